//! The window. It shows one document, a [`Plan`](crate::model::Plan), and holds no domain logic.
//!
//! From the bottom: `base`, `session` and `common`, which the workspaces share; `shop` and `posts`; the
//! workspaces `machines`, `contour` and `blanking`; and `shell`, the frame round them.

mod base;
mod blanking;
mod common;
mod contour;
mod handover;
mod machines;
mod posts;
mod session;
mod shell;
mod shop;

use std::path::PathBuf;

pub use shell::App;

use self::base::{canvas, task, theme, widgets};
use self::common::delivery;
use self::session::{Session, document, file_dialog};
use crate::text::{Language, msg};
use crate::{Error, Result};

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

    /// Its entries of the Edit menu, below Undo and Redo.
    fn edit_menu(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}

    /// Its entries of the Nest menu.
    fn nest_menu(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}

    /// Its entries at the top of the View menu.
    fn view_menu(&mut self, _ui: &mut egui::Ui, _session: &mut Session) {}
}

/// Opens the window, and returns when it is closed.
pub(crate) fn run(launch: Launch) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("raskroy")
        .with_icon(theme::icon())
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([900.0, 560.0])
        .with_maximized(true)
        .with_drag_and_drop(true);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let language = launch.language.unwrap_or_else(Language::of_system);
    eframe::run_native("Raskroy", options, Box::new(|created| Ok(Box::new(App::new(&created.egui_ctx, launch)))))
        .map_err(|error| Error::system(msg!("window-failed", cause = error.to_string())))
        .inspect_err(|error| {
            // Started by a double click, the program has no console to complain to.
            if cfg!(windows) {
                let text = widgets::sentence(&error.to_text(language));
                rfd::MessageDialog::new().set_title("Raskroy").set_description(text).show();
            }
        })
}
