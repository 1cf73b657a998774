//! Rows pasted from a spreadsheet into an order of drawn parts.

use egui::{Event, ScrollArea, TextEdit, Ui};

use super::{drawings, preview};
use crate::Result;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::intake::{Intake, Table};
use crate::model::Quantity;
use crate::text::{msg, tr};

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

/// The button that asks for rows. Ctrl+V does without it.
pub(in crate::gui) fn rows_button(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    let direct = pasted(ui).filter(|_| session.takes_keys() && session.solver.is_none());
    if let Some(table) = direct.and_then(|text| session.checked(Table::read(text.as_bytes()))) {
        take(session, table);
    }
    if ui.add(widgets::plain(&tr!(language, "paste-rows"))).clicked() {
        let mut text = String::new();
        session.dialog(tr!(language, "paste-rows"), 560.0, move |ui, session| {
            ui.label(tr!(language, "paste-parts"));
            let table = typed(ui, &mut text, |text| Table::read(text.as_bytes()));
            let answer = widgets::accept_or_cancel(ui, &tr!(language, "drawings-add"), table.is_some());
            table.filter(|_| answer == Some(true)).into_iter().for_each(|table| take(session, table));
            answer.is_none()
        });
    }
}

/// Rows that only count the order's own parts set their quantities. The others go to the preview.
fn take(session: &mut Session, mut table: Table) {
    let counts = table.take_counts(&session.plan().job.parts);
    if !counts.is_empty() {
        session.notify(tr!(session.language, "paste-counted", count = counts.len()));
        let set = |plan: &mut crate::model::Plan| {
            counts.into_iter().for_each(|(part, count)| plan.job.parts[part].quantity = Quantity::Count(count))
        };
        session.edit(msg!("change-part"), set);
    }
    let mut intake = Intake::empty(drawings::reference(session));
    intake.take_table(table);
    if !intake.entries.is_empty() {
        preview::open(session, intake);
    } else if !intake.notes.is_empty() {
        session.edit(msg!("change-part"), |plan| plan.warnings.append(&mut intake.notes));
    }
}
