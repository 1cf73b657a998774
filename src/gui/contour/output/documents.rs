//! The buttons for the map, and for the picture of one sheet.

use std::sync::Arc;

use egui::{Button, Ui};

use crate::gui::{Session, handover, widgets};
use crate::model::Plan;
use crate::text::{msg, tr};
use crate::{Result, report};

type Writer = fn(&Plan, usize) -> Result<Vec<u8>>;

const PICTURES: [(&str, Writer); 2] =
    [("DXF", report::layout_dxf), ("SVG", |plan, sheet| report::layout_svg(plan, sheet).map(String::into_bytes))];

/// The buttons are disabled while there is no `plan` that may be printed.
pub(super) fn show(ui: &mut Ui, session: &mut Session, plan: Option<&Arc<Plan>>, sheet: usize) {
    let language = session.language;
    let name = session.document_name();
    widgets::section(ui, &tr!(language, "map-title"));
    let before = session.plan().job.map;
    let mut options = before;
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut options.a3, tr!(language, "map-with-a3"));
        ui.checkbox(&mut options.route, tr!(language, "map-with-route"));
        ui.checkbox(&mut options.costs, tr!(language, "map-with-costs"));
    });
    if options != before {
        session.edit(msg!("map-title"), |plan| plan.job.map = options);
    }
    // The map prints the names of the programs, so it waits for one that is being typed.
    let is_typing = ui.ctx().text_edit_focused();
    handover::paper_actions(ui, session, if is_typing { None } else { plan.cloned() });
    ui.columns_const::<2, _>(|columns| {
        for (ui, (format, write)) in columns.iter_mut().zip(PICTURES) {
            let title = tr!(language, "output-save-sheet", format = format);
            if widgets::wide(ui, plan.is_some(), Button::new(&title)).clicked()
                && let Some(plan) = plan.cloned()
            {
                let file = format!("{name}-{}.{}", sheet + 1, format.to_lowercase());
                session.save_file(title, &file, move || write(&plan, sheet));
            }
        }
    });
}
