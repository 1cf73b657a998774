//! Where each area of the product plugs into the window.

use std::path::Path;

use egui::Ui;

use super::{Session, Workspace, blanking, contour, posts};
use crate::Result;
use crate::model::{Job, Kind, Plan};
use crate::text::{Language, tr};

/// A kind of cutting, as the start page and the New menu offer it.
pub(super) struct Offer {
    pub name: String,
    /// One sentence on what it is for.
    pub about: String,
    pub blank: fn(&Session) -> Job,
    pub example: fn(Language) -> Result<Plan>,
}

pub(super) fn offers(language: Language) -> Vec<Offer> {
    let shaped = Offer {
        name: tr!(language, "window-kind-contour"),
        about: tr!(language, "window-kind-contour-about"),
        blank: contour::blank,
        example: contour::example,
    };
    [shaped].into_iter().chain(blanking::offers(language)).collect()
}

/// A new workspace for a document of this kind.
pub(super) fn workspace(kind: Kind) -> Box<dyn Workspace> {
    match kind {
        Kind::Contour => Box::<contour::Workbench>::default(),
        Kind::Guillotine | Kind::Linear | Kind::Coil | Kind::Stamping => Box::<blanking::Workbench>::default(),
    }
}

/// The entries of the Shop menu.
pub(super) fn shop_menu(ui: &mut Ui, session: &mut Session) {
    super::shop::menu(ui, session);
}

/// The entries of the Machine menu.
pub(super) fn machine_menu(ui: &mut Ui, session: &mut Session) {
    posts::menu(ui, session);
}

/// Opens a file that is neither a job, a plan nor a drawing. What is no table is taken for an NC program.
pub(super) fn open_other(path: &Path, session: &mut Session) {
    if !super::shop::open_table(path, session) {
        posts::open_program(path, session, false);
    }
}

/// Further things to do with a plan that is fit to cut, under the buttons of the Output step.
pub(super) fn output_actions(ui: &mut Ui, session: &mut Session) {
    posts::save_button(ui, session);
    super::shop::output_actions(ui, session);
}

/// Further ways to fill an order, as buttons beside those that add drawings.
pub(super) fn order_sources(ui: &mut Ui, session: &mut Session) {
    super::shop::order_sources(ui, session);
}
