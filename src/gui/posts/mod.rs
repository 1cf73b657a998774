//! Posts and NC programs in the window: the viewer, the editor, learning from a sample, and saving to a drive.

mod editor;
mod form;
mod usb;
mod viewer;

use std::path::Path;

pub(super) use editor::Editor;
use egui::Ui;
pub(super) use usb::{ask as ask_for_drive, save_button};

use super::file_dialog::Choose;
use super::{Session, widgets};
use crate::post::{Library, Program};
use crate::text::tr;

pub(super) fn menu(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    for (title, learning) in [(tr!(language, "posts-learn"), true), (tr!(language, "posts-open-program"), false)] {
        if widgets::menu_item(ui, &title, None, true) {
            session.choose(title, Choose::Files(&[]), move |session, paths| open_program(&paths[0], session, learning));
        }
    }
}

/// Shows a program's path. When `learning`, it is read by a post proposed from it.
pub(super) fn open_program(path: &Path, session: &mut Session, learning: bool) {
    let file = path.to_owned();
    let path = path.to_owned();
    let library = Library::of_user();
    let read = move || {
        let program = Program::open(&path)?;
        let learnt = if learning { library.learn("sample", &program, None) } else { library.recognise(&program) };
        let learnt = learnt?.proven(&program);
        Ok((library, program, learnt))
    };
    session.background(read, move |session, (library, program, learnt)| {
        viewer::open(session, library, file, program, learnt, learning)
    });
}
