//! Edits of a job's material and machine, and what the reference data then gives it.

use crate::gui::Session;
use crate::model::{Job, Plan};
use crate::setup::{self, OUTDATED_BY_CHANGE};
use crate::text::{Message, Origin, Warning, msg};

/// An edit from a form. Figures that were looked up follow a new material or machine.
pub(in crate::gui) fn edit(session: &mut Session, title: Message, change: impl FnOnce(&mut Job)) {
    let data = session.reference_data();
    let mut job = session.plan().job.clone();
    change(&mut job);
    let before = &session.plan().job;
    setup::note_typed(before, &mut job);
    if let Some(data) = &data {
        data.take_section(&mut job);
    }
    match data.and_then(|data| data.follow(before, &mut job)) {
        Some(warnings) => take(session, job, warnings),
        None => _ = session.edit(title, |plan| plan.job = job),
    }
}

/// Makes a job that has been set up anew the document's.
pub(in crate::gui) fn take(session: &mut Session, job: Job, mut warnings: Vec<Warning>) {
    // The line of warnings says that a chart is missing for as long as it is.
    for missing in warnings.extract_if(.., |warning| warning.origin == Origin::Chart) {
        session.refuse(&missing.message);
    }
    session.edit(msg!("change-setup"), |plan: &mut Plan| {
        plan.job = job;
        plan.outdate(OUTDATED_BY_CHANGE);
        plan.warn(warnings);
    });
}

/// Replaces the figures that the user has stated by the reference data's.
pub(super) fn restore(session: &mut Session) {
    let Some(data) = session.reference_data() else { return };
    let mut job = session.plan().job.clone();
    let warnings = data.restore(&mut job);
    take(session, job, warnings);
}
