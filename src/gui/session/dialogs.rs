//! Modal dialogs: questions, errors and forms.

use egui::{Key, Modifiers, Ui};

use super::Session;
use crate::gui::{theme, widgets};
use crate::text::tr;
use crate::{Error, Result};

/// Draws a dialog's contents, and returns whether it stays open.
type Contents = Box<dyn FnMut(&mut Ui, &mut Session) -> bool>;

pub(super) struct Dialog {
    title: String,
    width: f32,
    contents: Contents,
    /// The place in the guide that F1 opens over it.
    topic: Option<&'static str>,
}

impl Session {
    /// Opens a modal dialog. `contents` runs each frame, and returns whether it stays open; Esc closes it too.
    pub fn dialog(&mut self, title: String, width: f32, contents: impl FnMut(&mut Ui, &mut Self) -> bool + 'static) {
        self.dialogs.push(Dialog { title, width, contents: Box::new(contents), topic: None });
        self.context.request_repaint();
    }

    /// Gives the dialog that was just opened its place in the guide.
    pub fn set_dialog_topic(&mut self, topic: &'static str) {
        if let Some(dialog) = self.dialogs.last_mut() {
            dialog.topic = Some(topic);
        }
    }

    pub fn dialog_topic(&self) -> Option<&'static str> {
        self.dialogs.last()?.topic
    }

    /// Asks before doing something that cannot be undone. `action` names it on the button.
    pub fn confirm(&mut self, question: String, action: String, then: impl FnOnce(&mut Self) + 'static) {
        let mut then = Some(then);
        self.dialog(tr!(self.language, "window-confirm"), 440.0, move |ui, session| {
            ui.label(&question);
            let answer = widgets::accept_or_cancel(ui, &action, true);
            if answer == Some(true)
                && let Some(then) = then.take()
            {
                then(session);
            }
            answer.is_none()
        });
    }

    pub fn fail(&mut self, error: &Error) {
        let text = widgets::sentence(&error.to_text(self.language));
        self.dialog(tr!(self.language, "window-error"), 520.0, move |ui, _| {
            egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| ui.label(&text));
            !widgets::close_button(ui)
        });
    }

    /// Reports a panic of the window's own code in place of any dialogs, and keeps that report on screen.
    pub fn recover_from(&mut self, error: &Error) {
        if self.dialog_shown || self.dialogs.is_empty() {
            self.fail(error);
        }
        self.show_dialogs();
    }

    /// The value, or `None` after showing the error.
    pub fn checked<T>(&mut self, result: Result<T>) -> Option<T> {
        result.inspect_err(|error| self.fail(error)).ok()
    }

    /// Whether keys are commands now, and not meant for a dialog, a menu or a text field.
    pub fn takes_keys(&self) -> bool {
        !self.has_dialog() && !self.context.text_edit_focused() && !self.context.any_popup_open()
    }

    pub fn has_dialog(&self) -> bool {
        self.dialog_shown || !self.dialogs.is_empty()
    }

    pub fn show_dialogs(&mut self) {
        let context = self.context.clone();
        let mut dialogs = std::mem::take(&mut self.dialogs);
        self.dialog_shown = !dialogs.is_empty();
        let mut depth = 0;
        dialogs.retain_mut(|dialog| {
            depth += 1;
            let frame = egui::Frame::window(&context.global_style()).inner_margin(16);
            let modal = egui::Modal::new(egui::Id::unique((depth, &dialog.title))).frame(frame).show(&context, |ui| {
                ui.set_width(dialog.width.min(context.content_rect().width() - 60.0));
                ui.label(theme::bold(&dialog.title).size(17.0));
                ui.add_space(6.0);
                (dialog.contents)(ui, self)
            });
            let escapes = modal.is_top_modal && !modal.any_popup_open;
            modal.inner && !(escapes && context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)))
        });
        if dialogs.len() < depth {
            context.request_repaint();
        }
        dialogs.append(&mut self.dialogs);
        self.dialogs = dialogs;
        self.dialog_shown = false;
    }
}
