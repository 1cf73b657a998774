//! Text that is typed or pasted, to be read as rows.

use egui::{Event, ScrollArea, TextEdit, Ui};

use crate::Result;
use crate::gui::theme::Palette;
use crate::gui::widgets;
use crate::text::tr;

/// What Ctrl+V has brought in this frame.
pub(in crate::gui) fn pasted(ui: &Ui) -> Option<String> {
    ui.input(|input| {
        input.events.iter().find_map(|event| if let Event::Paste(text) = event { Some(text.clone()) } else { None })
    })
}

/// A box to type or paste into, with what is wrong with its text beneath. Gives what `read` makes of it.
pub(in crate::gui) fn typed<T>(ui: &mut Ui, text: &mut String, read: impl FnOnce(&str) -> Result<T>) -> Option<T> {
    let language = widgets::language(ui);
    ScrollArea::vertical().max_height(220.0).show(ui, |ui| {
        ui.add(TextEdit::multiline(text).code_editor().desired_rows(10).desired_width(f32::INFINITY))
            .accessible_name(tr!(language, "paste-text"));
    });
    let read = (!text.trim().is_empty()).then(|| read(text))?;
    read.inspect_err(|error| {
        drop(ui.colored_label(Palette::of(ui.ctx()).fault, widgets::sentence(&error.to_text(language))))
    })
    .ok()
}
