//! The orders that one folder of drawings gave, one for each material: nested, checked and written out together.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use egui::{ScrollArea, Ui};

use super::common::drawings;
use super::common::long_run::LongRun;
use super::theme::{self, Palette};
use super::{Session, Workspace, delivery, posts, widgets};
use crate::import::{self, PlanFile, ReadingTables, Variants};
use crate::model::Plan;
use crate::planner::{self, Delivery, Progress};
use crate::post::Program;
use crate::report::{self, figures};
use crate::text::{Language, Severity, msg, tr};
use crate::{Control, Result, files};

/// The maps that go to a drive with the programs.
const MAPS_FILE: &str = "maps.pdf";

#[derive(Clone)]
struct Order {
    file: PathBuf,
    plan: Result<Arc<Plan>>,
}

#[derive(Default)]
struct Folder {
    orders: Vec<Order>,
    run: Option<LongRun>,
    /// The plans have been routed and their programs proved since they were read.
    is_checked: bool,
}

struct Screen(Rc<RefCell<Folder>>);

/// The files are what is planned, so the open document is saved first.
pub(super) fn open(session: &mut Session) {
    session.after_saving(|session| {
        let files = session.sibling_orders.clone();
        let tables = drawings::reference(session);
        let read = move |file: PathBuf| Order {
            plan: import::read_document(&file, &tables).map(|(plan, _)| Arc::new(plan)),
            file,
        };
        session.background(
            || Ok(files.into_iter().map(read).collect()),
            |session, orders| {
                let folder = Folder { orders, ..Folder::default() };
                session.open_screen(tr!(session.language, "folder-all-orders"), Screen(Rc::new(RefCell::new(folder))));
            },
        );
    });
}

impl Workspace for Screen {
    fn topic(&self, _: &Session) -> &'static str {
        "week.md#nest-a-folder-of-mixed-materials"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal_wrapped(|ui| self.toolbar(ui, session));
        ui.add_space(6.0);
        let folder = self.0.borrow();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for order in &folder.orders {
                ui.add_enabled_ui(folder.run.is_none(), |ui| show_order(ui, session, order, folder.is_checked));
                ui.separator();
            }
        });
    }
}

impl Screen {
    fn toolbar(&self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let folder = &mut *self.0.borrow_mut();
        if let Some(run) = &mut folder.run {
            return run.show(ui);
        }
        let name = tr!(language, "folder-nest-all");
        if ui.add(if folder.is_checked { widgets::plain(&name) } else { widgets::primary(ui, &name) }).clicked() {
            self.nest_all(folder, session);
        }
        let plans: Vec<Arc<Plan>> = folder.orders.iter().filter_map(|order| order.plan.clone().ok()).collect();
        if ui.add_enabled(folder.is_checked, widgets::plain(&tr!(language, "folder-print-all"))).clicked() {
            let plans = plans.clone();
            delivery::print(session, move || report::cutting_maps(plans.iter().map(|plan| &**plan), language), |_| {});
        }
        let name = tr!(language, "folder-save-all");
        let save = if folder.is_checked { widgets::primary(ui, &name) } else { widgets::plain(&name) };
        if ui.add_enabled(folder.is_checked, save).clicked() {
            posts::ask_for_drive(session, false, move |_, _| all_files(&plans, language), |_| {});
        }
    }

    fn nest_all(&self, folder: &mut Folder, session: &mut Session) {
        let orders = folder.orders.clone();
        let unplaced = orders.iter().flat_map(|order| &order.plan).flat_map(|plan| plan.unplaced.values());
        let run = LongRun::for_pieces(session, unplaced.copied().map(u64::from).sum());
        let control = run.control.clone();
        let progress = run.progress.clone();
        folder.run = Some(run);
        let tables = drawings::reference(session);
        // Leaving the screen drops the run, which stops it.
        let screen = Rc::downgrade(&self.0);
        session.background_result(
            move || Ok(plan_and_save(orders, &tables, &control, &progress)),
            move |session, planned| {
                let planned = session.checked(planned).flatten();
                planned.iter().flatten().for_each(|order| renew_document(session, order));
                let Some(folder) = screen.upgrade() else { return };
                let mut folder = folder.borrow_mut();
                folder.run = None;
                if let Some(orders) = planned {
                    *folder = Folder { orders, run: None, is_checked: true };
                }
            },
        );
    }
}

/// `None`, with no file changed, if it has been stopped.
fn plan_and_save(
    mut orders: Vec<Order>,
    tables: &ReadingTables,
    control: &Control,
    progress: &Progress,
) -> Option<Vec<Order>> {
    let plans = orders.iter().flat_map(|order| &order.plan).map(|plan| Plan::clone(plan)).collect();
    let planned = planner::plan_all(plans, control, progress);
    if control.is_stopped() {
        return None;
    }
    for (order, plan) in orders.iter_mut().filter(|order| order.plan.is_ok()).zip(planned) {
        order.plan = plan.and_then(|plan| save(&plan, &order.file, tables).map(|()| Arc::new(plan)));
    }
    Some(orders)
}

/// The file keeps its variants.
fn save(plan: &Plan, file: &Path, tables: &ReadingTables) -> Result<()> {
    let (_, variants): (Plan, Variants) = import::read_document(file, tables)?;
    files::write(file, &PlanFile::with_variants(plan, &variants)?.bytes)
}

fn renew_document(session: &mut Session, order: &Order) {
    if let Ok(plan) = &order.plan
        && session.document.path() == Some(&order.file)
    {
        session.document.replace(msg!("folder-nest-all"), plan.clone());
        session.document.mark_saved(order.file.clone());
        session.needs_workspace = true;
    }
}

/// The programs of the sheets that have one, and all the maps.
fn all_files(plans: &[Arc<Plan>], language: Language) -> Result<Delivery> {
    let mut files = Vec::new();
    for plan in plans {
        let proven: Vec<usize> =
            (0..plan.layouts.len()).filter(|sheet| plan.layouts[*sheet].program.is_some()).collect();
        files.extend(planner::programs_of(&mut Plan::clone(plan), &proven)?);
    }
    files.push(Program::new(MAPS_FILE, report::cutting_maps(plans.iter().map(|plan| &**plan), language)?));
    Delivery::of_files(files)
}

fn show_order(ui: &mut Ui, session: &mut Session, order: &Order, is_checked: bool) {
    let language = session.language;
    let palette = Palette::of(ui.ctx());
    let name = order.file.file_stem().unwrap_or_default().to_string_lossy();
    let mut faults = Vec::new();
    ui.horizontal(|ui| {
        let open = tr!(language, "window-open");
        if ui.button(&open).accessible_name(format!("{open}: {name}")).clicked() {
            session.open_files(vec![order.file.clone()]);
        }
        ui.label(theme::bold(&*name));
        let plan = match &order.plan {
            Ok(plan) => plan,
            Err(error) => return faults.push((palette.fault, error.to_text(language))),
        };
        if plan.layouts.is_empty() && !is_checked {
            ui.weak(tr!(language, "folder-not-nested"));
            return;
        }
        let kim = figures::percent(plan.totals.kim, language);
        ui.label(tr!(language, "folder-totals", parts = plan.totals.parts, stock = plan.totals.stock, kim = kim));
        for (id, reason) in &plan.reasons {
            let unplaced =
                tr!(language, "cli-run-unplaced", part = id, count = plan.unplaced[id], reason = reason.clone());
            faults.push((palette.fault, unplaced));
        }
        for warning in plan.stored_warnings().filter(|warning| warning.severity != Severity::Note) {
            let colour = if warning.severity == Severity::Stop { palette.fault } else { palette.warning };
            faults.push((colour, warning.message.to_text(language)));
        }
        if is_checked && faults.iter().all(|(colour, _)| *colour != palette.fault) {
            ui.colored_label(palette.good, format!("✓ {}", tr!(language, "folder-checked")));
        }
    });
    for (colour, text) in faults {
        ui.colored_label(colour, widgets::sentence(&text));
    }
}
