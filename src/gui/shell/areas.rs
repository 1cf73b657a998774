//! Where each area of the product plugs into the window.

use std::path::Path;

use egui::Ui;

use crate::gui::common::starts::{self, Offer};
use crate::gui::{Session, Workspace, blanking, contour, machines, posts, shop};
use crate::model::Kind;
use crate::text::{Language, tr};

pub(super) fn offers(language: Language) -> Vec<Offer> {
    let shaped = Offer {
        name: tr!(language, "window-kind-contour"),
        about: tr!(language, "window-kind-contour-about"),
        blank: starts::blank,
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
    shop::menu(ui, session);
}

pub(super) fn open_week(session: &mut Session) {
    shop::open_desk(session);
}

/// What the shop database has to tell, over the status line.
pub(super) fn shop_notices(ui: &mut Ui, session: &mut Session) {
    shop::notices(ui, session);
}

/// The entries of the Machine menu.
pub(super) fn machine_menu(ui: &mut Ui, session: &mut Session) {
    machines::menu(ui, session);
    posts::menu(ui, session);
}

/// Opens a file that is neither a job, a plan nor a drawing. What is no table is taken for an NC program.
pub(super) fn open_other(path: &Path, session: &mut Session) {
    if !shop::open_table(path, session) {
        posts::open_program(path, session, false);
    }
}
