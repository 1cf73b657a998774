//! Where a plan can go from any workspace: to a printer, a drive, and the shop.

use std::sync::Arc;

use egui::Ui;

use super::delivery::print;
use super::{Session, posts, shop, widgets};
use crate::model::Plan;
use crate::report;
use crate::shop::{Paper, Subject};
use crate::text::tr;

/// Prints the map and the parts' labels, and saves the map. With no plan, which is one not fit to cut, they are off.
pub(super) fn paper_actions(ui: &mut Ui, session: &mut Session, plan: Option<Arc<Plan>>) {
    let (language, is_on) = (session.language, plan.is_some());
    let [map, labels] = ui.columns_const(|[left, right]| {
        let map = widgets::primary(left, &tr!(language, "print-map"));
        [widgets::wide(left, is_on, map), widgets::wide(right, is_on, widgets::plain(&tr!(language, "print-labels")))]
    });
    let title = tr!(language, "output-save-map");
    let save = widgets::wide(ui, is_on, widgets::plain(&title));
    let Some(plan) = plan else { return };
    if map.clicked() {
        print(session, move || report::cutting_map(&plan, language), |_| {});
    } else if labels.clicked() {
        session.in_shop(
            move |shop| shop.papers().document(Paper::PartLabels, Subject::Plan(&plan), language),
            |session, pdf| print(session, || Ok(pdf), |_| {}),
        );
    } else if save.clicked() {
        let name = format!("{}.pdf", session.document_name());
        session.save_file(title, &name, move || report::cutting_map(&plan, language));
    }
}

/// Things to do with a plan that is fit to cut, under the buttons of the Output step.
pub(super) fn output_actions(ui: &mut Ui, session: &mut Session) {
    program_actions(ui, session);
    shop::output_actions(ui, session);
}

/// Those that need only some of its sheets to be fit.
pub(super) fn program_actions(ui: &mut Ui, session: &mut Session) {
    posts::save_button(ui, session);
}
