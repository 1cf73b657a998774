//! Parts joining the open order, and new orders for those of other materials.

use crate::edit::revision;
use crate::gui::Session;
use crate::gui::document::Document;
use crate::gui::file_dialog::Choose;
use crate::gui::session::EXTENSION;
use crate::intake::{self, Batch, Intake};
use crate::model::Plan;
use crate::setup::{self, OUTDATED_BY_CHANGE};
use crate::text::{Warning, msg, tr};

/// One new order becomes the document. Several are saved in a folder that the user chooses, so that none can be lost.
/// `when_done` is not called if the user cancels that choice, or something fails.
pub(super) fn add(
    session: &mut Session,
    intake: &Intake,
    batches: Vec<Batch>,
    replaces: bool,
    when_done: impl FnOnce() + 'static,
) {
    let Some(data) = session.reference_data() else { return };
    let open = session.has_document.then(|| setup::like_for_sheets(&session.plan().job)).flatten();
    let like = open.map(setup::without_marking).map_or_else(|| super::starts::blank(session), setup::as_new_order);
    let is_alone = batches.len() == 1;
    let Some(mut plans) = session.checked(intake.plans(&batches, &like, &data, session.language)) else { return };
    let joining = batches.into_iter().find(|batch| batch.joins_open);
    let name = intake.name.clone();
    let omissions = intake.omissions();
    let keeps_document = joining.is_some();
    let join = move |session: &mut Session| {
        if let Some(batch) = joining {
            join_open(session, batch, replaces, omissions.clone(), &name);
        }
        when_done();
    };
    if is_alone {
        join(session);
        if let Some(plan) = plans.pop() {
            session.after_saving(|session| start(session, plan));
        }
        return;
    }
    session.choose(tr!(session.language, "intake-choose-folder"), Choose::Folder, move |session, folders| {
        let Some(files) = session.checked(intake::save_all(&plans, &folders[0], EXTENSION)) else { return };
        join(session);
        for file in files.iter().rev() {
            session.settings.remember(file);
        }
        session.notify(tr!(
            session.language,
            "intake-saved",
            count = files.len(),
            folder = folders[0].display().to_string()
        ));
        if !keeps_document {
            let first = Document::new(plans.swap_remove(0), files.first().cloned());
            session.after_saving(|session| session.set_document(first));
        }
        session.sibling_orders = files;
    });
}

/// A job for each batch that the user will not see, so each tells what was assumed for it. `None` after an error.
pub(super) fn apart(session: &mut Session, intake: &Intake, batches: &[Batch]) -> Option<Vec<Plan>> {
    let data = session.reference_data()?;
    let like = super::starts::blank(session);
    let mut plans = session.checked(intake.plans(batches, &like, &data, session.language))?;
    for (plan, batch) in plans.iter_mut().zip(batches) {
        plan.warn(batch.assumptions(&plan.job));
        plan.job.name.clone_from(&intake.name);
    }
    Some(plans)
}

/// As an edit, so that it counts as unsaved work.
fn start(session: &mut Session, plan: Plan) {
    let empty = Plan::new(crate::model::Job { parts: Vec::new(), ..plan.job.clone() });
    session.set_document(Document::new(empty, None));
    session.edit(msg!("change-add-parts"), |document| *document = plan);
}

fn join_open(session: &mut Session, batch: Batch, replaces: bool, said: Vec<Warning>, name: &str) {
    let mut job = session.plan().job.clone();
    let data = if job.parts.is_empty() { session.reference_data() } else { None };
    let of_material = data.and_then(|data| data.set_metal(&mut job, &batch.metal));
    session.screen = None;
    session.edit(msg!("change-add-parts"), |plan| {
        plan.job = job;
        if plan.job.name.is_empty() {
            name.clone_into(&mut plan.job.name);
        }
        if let Some(warnings) = of_material {
            plan.outdate(OUTDATED_BY_CHANGE);
            plan.warn(warnings);
        }
        plan.warn(said.into_iter().chain(batch.notes));
        revision::receive(plan, batch.lines, replaces);
    });
}
