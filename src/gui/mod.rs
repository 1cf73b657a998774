//! The window. It shows one document, a [`Plan`](crate::model::Plan), and holds no domain logic.
//!
//! From the bottom: `base`, `session` and `common`, which the workspaces share; `shop` and `posts`; the
//! workspaces `machines`, `folder`, `contour` and `blanking`; and `shell`, the frame round them.

mod base;
mod blanking;
mod common;
mod contour;
mod folder;
mod handover;
mod machines;
mod native;
mod posts;
mod session;
mod shell;
mod shop;

use std::path::PathBuf;

pub(crate) use native::run;
pub use shell::App;

use self::base::{canvas, task, theme, widgets};
use self::common::delivery;
use self::session::{Session, document, file_dialog};
use crate::text::Language;

/// How the window starts.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    /// Jobs, plans, drawings or programs to open.
    pub files: Vec<PathBuf>,
    /// Overrides the user's setting for this run.
    pub language: Option<Language>,
    /// The shop database; `None` is the user's own.
    pub database: Option<PathBuf>,
    /// Where settings and recovery files are kept; `None` is the user's data folder.
    pub home: Option<PathBuf>,
}

/// What fills the window between the menus and the status line.
trait Workspace {
    fn show(&mut self, ui: &mut egui::Ui, session: &mut Session);

    /// The place in the English guide for what it shows, such as `blanking.md#coils`.
    fn topic(&self, session: &Session) -> &'static str;

    /// Its entries of the Edit menu, below Undo and Redo.
    fn edit_menu(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}

    /// Its entries of the Nest menu.
    fn nest_menu(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}

    /// Its entries at the top of the View menu.
    fn view_menu(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}
}
