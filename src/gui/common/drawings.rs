//! Adding drawings to the order, from files, folders and archives.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use egui::Ui;

use super::preview::{self, Purpose};
use crate::gui::file_dialog::Choose;
use crate::gui::{Session, widgets};
use crate::import::{DrawingOptions, ReadingTables};
use crate::intake::Intake;
use crate::model::{Part, Plan, SourceFile};
use crate::text::tr;

pub(in crate::gui) fn drawing_buttons(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    let name = tr!(session.language, "window-add-drawings");
    let is_first = session.plan().job.parts.is_empty();
    if ui.add(if is_first { widgets::primary(ui, &name) } else { widgets::plain(&name) }).clicked() {
        choose_drawings(session);
    }
    if ui.add(widgets::plain(&tr!(language, "drawings-folder"))).clicked() {
        session.choose(tr!(language, "drawings-title"), Choose::Folder, add_drawings);
    }
}

pub(in crate::gui) fn choose_drawings(session: &mut Session) {
    session.choose(
        tr!(session.language, "drawings-title"),
        Choose::Files(crate::import::DRAWING_EXTENSIONS),
        add_drawings,
    );
}

/// Reads files and folders in the background, then shows the preview.
pub(in crate::gui) fn add_drawings(session: &mut Session, paths: Vec<PathBuf>) {
    read(session, paths, Purpose::Order);
}

/// As [`add_drawings`], but `then` gets a job for each material and the document stays as it is.
pub(in crate::gui) fn to_quote(session: &mut Session, paths: Vec<PathBuf>, then: fn(&mut Session, Vec<Plan>)) {
    read(session, paths, Purpose::Quote(then));
}

/// Shows a part's drawing as it was read then. `found` gets its parts if the user takes them.
pub(super) fn read_again(session: &mut Session, source: &SourceFile, found: Rc<RefCell<Vec<Part>>>) {
    let reference = reference(session);
    let source = source.clone();
    let open = move || {
        let mut intake = Intake::open(&[source.file.clone().into()], reference)?;
        intake.merges = false;
        for entry in &mut intake.entries {
            entry.options = DrawingOptions::of_source(&source)?;
        }
        Ok(intake)
    };
    session.background(open, move |session, intake| preview::open(session, intake, Purpose::Again(found)));
}

fn read(session: &mut Session, paths: Vec<PathBuf>, purpose: Purpose) {
    if let Some(first) = paths.first() {
        // The orders are likeliest to be saved beside the drawings.
        session.settings.folder = if first.is_dir() { Some(first.clone()) } else { first.parent().map(Into::into) };
        let reference = reference(session);
        session.background(
            move || Intake::open(&paths, reference),
            move |session, intake| preview::open(session, intake, purpose),
        );
    }
}

pub(in crate::gui) fn reference(session: &mut Session) -> ReadingTables {
    session.reference().and_then(|shop| session.checked(shop.reading_tables())).unwrap_or_default()
}
