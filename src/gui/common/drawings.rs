//! Adding drawings to the order, from files and folders.

use std::path::{Path, PathBuf};

use egui::Ui;
use rayon::prelude::*;

use super::preview::{Entry, Preview};
use crate::gui::file_dialog::{Choose, extension};
use crate::gui::{Session, widgets};
use crate::text::{msg, tr};
use crate::{Error, limits};

/// A folder is searched this deep.
const DEPTH: usize = 4;

pub(in crate::gui) fn drawing_buttons(ui: &mut Ui, session: &mut Session) {
    let (language, name) = (session.language, tr!(session.language, "window-add-drawings"));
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
    let Some(first) = paths.first().cloned() else { return };
    let name = if first.is_dir() {
        first.file_name().unwrap_or_default().to_string_lossy().into_owned()
    } else {
        String::new()
    };
    let read = move || {
        let mut files = Vec::new();
        paths
            .iter()
            .for_each(|path| if path.is_dir() { gather(path, DEPTH, &mut files) } else { files.push(path.clone()) });
        match files.len() {
            0 => Err(Error::input(msg!("drawings-none")).in_file(&first)),
            count if count > limits::DRAWINGS_AT_ONCE => {
                Err(Error::input(msg!("drawings-too-many", most = limits::DRAWINGS_AT_ONCE)))
            }
            _ => Ok(files.par_iter().map(|file| Entry::open(file)).collect::<Vec<_>>()),
        }
    };
    session.background(read, move |session, entries| {
        let mut preview = Preview::new(entries, name);
        session.dialog(tr!(session.language, "drawings-title"), 1220.0, move |ui, session| preview.show(ui, session));
    });
}

fn gather(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    let mut paths: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for path in paths {
        if !path.is_dir() {
            files.extend(crate::import::DRAWING_EXTENSIONS.contains(&extension(&path).as_str()).then_some(path));
        } else if depth > 0 && files.len() <= limits::DRAWINGS_AT_ONCE {
            gather(&path, depth - 1, files);
        }
    }
}
