//! Choosing files: by the system's dialog, or by our own where the desktop has none.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Button, Key, ScrollArea, TextEdit, Ui};

use super::Settings;
use crate::files::{self, extension};
use crate::gui::task::{Cached, Task};
use crate::gui::{Session, widgets};
use crate::text::tr;

/// A system dialog that ends sooner than this with no answer was never shown.
const TOO_SOON: Duration = Duration::from_millis(700);

/// What to choose. Extensions are in lower case; none means any file.
#[derive(Clone)]
pub(in crate::gui) enum Choose {
    Files(&'static [&'static str]),
    Folder,
    /// A file to write, with the name to offer. The user is asked before one is overwritten.
    Save(String),
}

type Then = Box<dyn FnOnce(&mut Session, Vec<PathBuf>)>;

impl Session {
    /// Calls `then` with at least one path, unless the user cancels.
    pub fn choose(&mut self, title: String, what: Choose, then: impl FnOnce(&mut Self, Vec<PathBuf>) + 'static) {
        self.choose_from(|settings| &mut settings.folder, title, what, then);
    }

    /// The same for programs, maps and other output. Where those go, often a USB stick, is no place for documents.
    pub fn choose_for_output(
        &mut self,
        title: String,
        what: Choose,
        then: impl FnOnce(&mut Self, Vec<PathBuf>) + 'static,
    ) {
        self.choose_from(|settings| &mut settings.output_folder, title, what, then);
    }

    /// Starts in the folder that a setting remembers, and remembers the next there.
    fn choose_from(
        &mut self,
        remembered: fn(&mut Settings) -> &mut Option<PathBuf>,
        title: String,
        what: Choose,
        then: impl FnOnce(&mut Self, Vec<PathBuf>) + 'static,
    ) {
        let then: Then = Box::new(move |session, paths| {
            let Some(first) = paths.first() else { return };
            *remembered(&mut session.settings) =
                if first.is_dir() { Some(first.clone()) } else { first.parent().map(Path::to_owned) };
            then(session, paths);
        });
        let own = remembered(&mut self.settings).clone().filter(|folder| folder.is_dir());
        let folder = own.unwrap_or_else(|| self.usual_folder());
        if self.settings.own_file_dialog {
            self.browse(title, what, folder, then)
        } else {
            self.ask_system(title, what, folder, then)
        }
    }

    /// Asks where to save, then makes the contents and writes them in the background.
    pub fn save_file(
        &mut self,
        title: String,
        name: &str,
        contents: impl FnOnce() -> crate::Result<Vec<u8>> + Send + 'static,
    ) {
        self.choose_for_output(title, Choose::Save(files::safe_name(name)), |session, mut paths| {
            let path = paths.swap_remove(0);
            let done = tr!(session.language, "window-saved", file = path.display().to_string());
            session.background(move || files::write(&path, &contents()?), |session, ()| session.notify(done));
        });
    }

    fn usual_folder(&self) -> PathBuf {
        let home =
            || directories::UserDirs::new().map(|user| user.document_dir().unwrap_or(user.home_dir()).to_owned());
        self.settings.folder.clone().filter(|folder| folder.is_dir()).or_else(home).unwrap_or_default()
    }

    fn ask_system(&mut self, title: String, what: Choose, folder: PathBuf, then: Then) {
        let name = title.clone();
        let start = folder.clone();
        let asked = what.clone();
        let any_file = tr!(self.language, "window-any-file");
        let task = Task::spawn(&self.context, move || {
            let started = Instant::now();
            let dialog = rfd::FileDialog::new().set_title(name).set_directory(start);
            let paths = match asked {
                Choose::Files([]) => dialog.pick_files(),
                Choose::Files(extensions) => {
                    let cases: Vec<String> =
                        extensions.iter().flat_map(|lower| [lower.to_string(), lower.to_uppercase()]).collect();
                    dialog.add_filter(extensions.join(", "), &cases).add_filter(any_file, &["*"]).pick_files()
                }
                Choose::Folder => dialog.pick_folder().map(|folder| vec![folder]),
                Choose::Save(name) => {
                    let extension = extension(name.as_ref());
                    dialog.add_filter(&extension, &[&extension]).set_file_name(name).save_file().map(|file| vec![file])
                }
            };
            Ok(paths.or((started.elapsed() > TOO_SOON).then(Vec::new)))
        });
        let mut then = Some(then);
        self.dialog(title.clone(), 420.0, move |ui, session| {
            ui.label(tr!(session.language, "window-system-dialog"));
            let own =
                widgets::foot(ui, |ui| ui.add(widgets::plain(&tr!(session.language, "window-own-dialog")))).clicked();
            let answer = if own { Some(None) } else { task.poll().map(|paths| paths.ok().flatten()) };
            match answer.and_then(|answer| Some((answer, then.take()?))) {
                Some((Some(paths), then)) => then(session, paths),
                Some((None, then)) => session.browse(title.clone(), what.clone(), folder.clone(), then),
                None => {}
            }
            then.is_some()
        });
    }

    fn browse(&mut self, title: String, what: Choose, folder: PathBuf, then: Then) {
        let typed = if let Choose::Save(name) = &what { name.clone() } else { String::new() };
        let picked = BTreeSet::new();
        let listing = Cached::default();
        let mut browser = Browser { what, folder, typed, picked, listing, focused: false };
        let mut then = Some(then);
        self.dialog(title, 680.0, move |ui, session| {
            let Some((paths, then)) = browser.show(ui).and_then(|paths| Some((paths, then.take()?))) else {
                return true;
            };
            match (&browser.what, &paths[..]) {
                (Choose::Save(_), [path]) if path.exists() => {
                    let question =
                        tr!(session.language, "window-overwrite-question", file = path.display().to_string());
                    session
                        .confirm(question, tr!(session.language, "window-overwrite"), |session| then(session, paths));
                }
                _ => then(session, paths),
            }
            false
        });
    }
}

struct Browser {
    what: Choose,
    folder: PathBuf,
    /// A name in the folder, or a whole path.
    typed: String,
    picked: BTreeSet<PathBuf>,
    /// Each entry with whether it is a file, the folders first.
    listing: Cached<PathBuf, Vec<(bool, PathBuf)>>,
    focused: bool,
}

impl Browser {
    /// The choice once it is made: empty for Cancel.
    fn show(&mut self, ui: &mut Ui) -> Option<Vec<PathBuf>> {
        let language = widgets::language(ui);
        self.places(ui);
        let mut accepted = egui::Frame::canvas(ui.style()).inner_margin(4).show(ui, |ui| self.entries(ui)).inner;
        let name = tr!(language, "window-file-name");
        let typing = ui
            .add(TextEdit::singleline(&mut self.typed).hint_text(&name).desired_width(f32::INFINITY).margin(5))
            .accessible_name(name);
        if !ui.is_sizing_pass() && !std::mem::replace(&mut self.focused, true) {
            typing.request_focus();
            // Typing replaces the name that is offered.
            let mut state = TextEdit::load_state(ui.ctx(), typing.id).unwrap_or_default();
            let [start, end] = [0, self.typed.chars().count()].map(egui::text::CCursor::new);
            state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
            state.store(ui.ctx(), typing.id);
        }
        if typing.changed() {
            self.picked.clear();
        }
        accepted |= typing.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let action = match self.what {
            Choose::Files(_) => tr!(language, "window-open"),
            Choose::Folder => tr!(language, "window-choose-folder"),
            Choose::Save(_) => tr!(language, "window-save"),
        };
        match widgets::accept_or_cancel(ui, &action, true) {
            Some(false) => Some(Vec::new()),
            answer if answer.is_some() || accepted => self.accept(),
            _ => None,
        }
    }

    fn accept(&mut self) -> Option<Vec<PathBuf>> {
        let path = self.folder.join(self.typed.trim().trim_matches('"'));
        self.focused = false;
        match &self.what {
            Choose::Folder => return Some(vec![path]),
            Choose::Files(_) if !self.picked.is_empty() => return Some(self.picked.iter().cloned().collect()),
            _ if path.is_dir() => {
                self.typed = if let Choose::Save(name) = &self.what { name.clone() } else { String::new() };
                self.folder = path;
            }
            Choose::Save(name) if extension(&path) != extension(name.as_ref()) && extension(&path) != "json" => {
                return Some(vec![path.with_added_extension(extension(name.as_ref()))]);
            }
            _ => return Some(vec![path]),
        }
        None
    }

    fn places(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            let drives = ('A'..='Z').filter(|_| cfg!(windows) && self.folder.parent().is_none());
            let drives = drives
                .map(|letter| PathBuf::from(format!("{letter}:\\")))
                .filter(|drive| *drive != self.folder && drive.is_dir());
            let trail: Vec<PathBuf> = drives.chain(self.folder.ancestors().map(Path::to_owned)).collect();
            for place in trail.into_iter().rev() {
                let name = place.file_name().unwrap_or(place.as_os_str()).to_string_lossy().into_owned();
                if ui.add(Button::new(format!("{name} ›")).frame_when_inactive(false)).clicked() {
                    self.folder = place;
                    self.picked = BTreeSet::new();
                }
            }
        });
    }

    /// Returns whether a file was double-clicked.
    fn entries(&mut self, ui: &mut Ui) -> bool {
        let entries = self.listing.get(self.folder.clone(), || list(&self.folder, &self.what));
        let mut accepted = false;
        let height = (ui.ctx().content_rect().height() - 280.0).clamp(120.0, 340.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical()
            .id_salt(&self.folder)
            .auto_shrink(false)
            .min_scrolled_height(height)
            .max_height(height);
        area.show_rows(ui, 24.0, entries.len(), |ui, rows| {
            for row in rows {
                let (is_file, path) = &entries[row];
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let shown = format!("{} {name}", if *is_file { "   " } else { "▸" });
                let entry = ui.add(
                    Button::selectable(self.picked.contains(path), shown)
                        .right_text("")
                        .min_size([ui.available_width(), 24.0].into()),
                );
                if !entry.clicked() {
                    continue;
                }
                let held = ui.input(|input| input.modifiers);
                let anchor =
                    entries.iter().position(|(_, path)| held.shift && self.picked.contains(path)).unwrap_or(row);
                if !held.command || !is_file {
                    self.picked.clear();
                }
                if *is_file {
                    self.picked.extend(entries[anchor.min(row)..=anchor.max(row)].iter().map(|(_, path)| path.clone()));
                    self.typed = name.into_owned();
                    accepted = entry.double_clicked();
                } else {
                    self.folder.clone_from(path);
                }
            }
        });
        accepted
    }
}

fn list(folder: &Path, what: &Choose) -> Vec<(bool, PathBuf)> {
    let wanted = |path: &Path| match what {
        Choose::Files(extensions) => extensions.is_empty() || extensions.contains(&extension(path).as_str()),
        Choose::Folder => false,
        Choose::Save(name) => extension(path) == extension(name.as_ref()),
    };
    let visible = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut entries: Vec<_> = visible
        .map(|entry| (!entry.path().is_dir(), entry.path()))
        .filter(|(is_file, path)| !is_file || wanted(path))
        .collect();
    entries.sort_by_cached_key(|(is_file, path)| (*is_file, path.to_string_lossy().to_lowercase()));
    entries
}
