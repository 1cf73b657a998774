//! Saving the document, with a question before any work is lost.

use std::path::PathBuf;
use std::sync::Arc;

use crate::files;
use crate::gui::document::Document;
use crate::gui::file_dialog::Choose;
use crate::gui::{Session, widgets};
use crate::import::PlanFile;
use crate::text::tr;

/// A document is a plan file under an extension of its own.
pub(in crate::gui) const EXTENSION: &str = "raskroy";

impl Session {
    pub fn document_name(&self) -> String {
        let stem =
            self.document.path().and_then(|path| path.file_stem()).map(|stem| stem.to_string_lossy().into_owned());
        let order = Some(self.document.plan().job.name.clone()).filter(|name| !name.trim().is_empty());
        stem.or(order).unwrap_or_else(|| tr!(self.language, "window-untitled"))
    }

    /// A running solver's result counts.
    pub fn has_unsaved_work(&self) -> bool {
        self.document.is_modified() || self.solver.is_some()
    }

    /// Does `then` at once if nothing would be lost, and otherwise after the user has saved or declined to.
    pub fn after_saving(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        if !self.has_unsaved_work() {
            return then(self);
        }
        let language = self.language;
        let mut then = Some(then);
        self.dialog(tr!(language, "window-unsaved"), 460.0, move |ui, session| {
            ui.label(tr!(language, "window-unsaved-question", name = session.document_name()));
            let [cancel, discard, save] = widgets::foot(ui, |ui| {
                let cancel = tr!(language, "window-cancel");
                let discard = tr!(language, "window-discard");
                let save = widgets::primary(ui, &tr!(language, "window-save"));
                [widgets::plain(&cancel), widgets::plain(&discard), save].map(|button| ui.add(button).clicked())
            });
            match then.take_if(|_| save || discard) {
                Some(then) if save => session.save(false, then),
                Some(then) => then(session),
                None => {}
            }
            !(cancel || discard || save)
        });
    }

    /// Writes the document, asking where if it has no file yet or `elsewhere` is set. `then` follows only a success.
    pub fn save(&mut self, elsewhere: bool, then: impl FnOnce(&mut Self) + 'static) {
        let write = |session: &mut Self, path: PathBuf| {
            let plan = session.plan();
            let written = PlanFile::with_variants(&plan, session.document.variants())
                .and_then(|file| files::write(&path, &file.bytes).map(|()| file.omission));
            if let Some(omission) = session.checked(written) {
                let saved = tr!(session.language, "window-saved", file = path.display().to_string());
                session.notify_with(saved, omission);
                session.settings.remember(&path);
                if Arc::ptr_eq(&plan, session.document.plan()) {
                    session.document.mark_saved(path);
                } else {
                    session.document.mark_overwritten(path);
                }
                then(session);
            }
        };
        match self.document.path().filter(|_| !elsewhere) {
            Some(path) => write(self, path.to_owned()),
            None => {
                let name = Choose::Save(files::safe_name(&format!("{}.{EXTENSION}", self.document_name())));
                self.choose(tr!(self.language, "window-save-document"), name, |session, mut paths| {
                    write(session, paths.swap_remove(0))
                });
            }
        }
    }

    pub fn quit(&mut self) {
        if !self.has_proposal {
            return self.close();
        }
        self.confirm(tr!(self.language, "week-quit-question"), tr!(self.language, "week-quit"), Self::close);
    }

    fn close(&mut self) {
        self.after_saving(|session| {
            // Nothing that is still being worked out may ask the question again.
            session.set_document(Document::new(crate::model::Plan::default(), None));
            session.has_document = false;
            session.has_proposal = false;
            session.context.send_viewport_cmd(egui::ViewportCommand::Close);
        });
    }
}
