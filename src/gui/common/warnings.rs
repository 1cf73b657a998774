//! What was said of the drawings when the order was read.

use egui::Ui;

use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::planner;
use crate::text::{Message, msg, tr};

const MOST_WARNINGS: usize = 200;

/// The faults that parts carry, which stay as long as the parts do, and what else was said when the job was read.
pub(in crate::gui) fn drawing_warnings(ui: &mut Ui, session: &mut Session) {
    let (plan, language) = (session.plan(), session.language);
    let is_carried = |warning: &&Message| plan.job.parts.iter().any(|part| part.faults.contains(warning));
    let lasting: Vec<&Message> = plan.drawing_faults().take(MOST_WARNINGS).filter(is_carried).collect();
    let passing: Vec<&Message> =
        planner::own_warnings(&plan).take(MOST_WARNINGS).filter(|warning| !is_carried(warning)).collect();
    let colour = Palette::of(ui.ctx()).warning;
    if !passing.is_empty() {
        widgets::banner(ui, colour, |ui| {
            warning_list(ui, "passing", &passing);
            if ui.button(tr!(language, "order-dismiss-warnings")).clicked() {
                session.edit(msg!("order-dismiss-warnings"), |plan| plan.warnings.clear());
            }
        });
    }
    if !lasting.is_empty() {
        widgets::banner(ui, colour, |ui| warning_list(ui, "lasting", &lasting));
    }
}

fn warning_list(ui: &mut Ui, name: &str, warnings: &[&Message]) {
    let language = widgets::language(ui);
    egui::ScrollArea::vertical().id_salt(name).max_height(110.0).auto_shrink([false, true]).show(ui, |ui| {
        warnings.iter().for_each(|warning| drop(ui.label(widgets::sentence(&warning.to_text(language)))));
    });
}
