//! Where a plan can go from any workspace: to a drive, and to the shop.

use egui::Ui;

use super::{Session, posts, shop};

/// Things to do with a plan that is fit to cut, under the buttons of the Output step.
pub(super) fn output_actions(ui: &mut Ui, session: &mut Session) {
    program_actions(ui, session);
    shop::output_actions(ui, session);
}

/// Those that need only some of its sheets to be fit.
pub(super) fn program_actions(ui: &mut Ui, session: &mut Session) {
    posts::save_button(ui, session);
}
