//! The tab for what is marked on a part.

use egui::{Button, TextEdit, Ui};

use crate::gui::base::figures;
use crate::gui::canvas::Stage;
use crate::gui::theme::Palette;
use crate::gui::widgets;
use crate::limits;
use crate::model::{Marking, Part};
use crate::text::{Warning, tr};

/// `notes` say what could not be marked as asked.
pub(super) fn form(ui: &mut Ui, part: &mut Part, notes: &[Warning]) {
    let language = widgets::language(ui);
    let before = part.marking.as_ref().map(|own| own.off);
    let mut is_off = before;
    ui.radio_value(&mut is_off, None, tr!(language, "marking-as-order"));
    ui.radio_value(&mut is_off, Some(true), tr!(language, "marking-none"));
    ui.radio_value(&mut is_off, Some(false), tr!(language, "marking-own"));
    if is_off != before {
        part.marking = is_off.map(|off| Box::new(Marking { off, ..Marking::default() }));
    }
    if let Some(marking) = part.marking.as_deref_mut().filter(|own| !own.off) {
        own_marking(ui, marking);
    }
    for note in notes {
        ui.colored_label(Palette::of(ui.ctx()).warning, widgets::sentence(&note.message.to_text(language)));
    }
}

fn own_marking(ui: &mut Ui, marking: &mut Marking) {
    let language = widgets::language(ui);
    let label = tr!(language, "marking-text");
    widgets::section(ui, &label);
    let typed = widgets::committed_text(ui, &label, &marking.text, |text| {
        let field = TextEdit::singleline(text).hint_text(tr!(language, "marking-usual-text"));
        field.char_limit(limits::MARKED_LETTERS).desired_width(f32::INFINITY)
    });
    if let Some(typed) = typed {
        marking.text = typed;
    }
    figures::row_or(ui, marking, &Marking::HEIGHT, &tr!(language, "route-automatic"));
    figures::row(ui, marking, &Marking::LINES);
    ui.weak(tr!(language, "marking-place-advice"));
    if marking.at.is_some() {
        figures::row(ui, marking, &Marking::ANGLE);
        if widgets::wide(ui, true, Button::new(tr!(language, "marking-any-place"))).clicked() {
            marking.at = None;
            marking.angle = 0.0;
        }
    }
}

/// A click gives the text its place, and so makes the marking the part's own.
pub(super) fn point(stage: &Stage, part: &mut Part) {
    if let Some(at) = stage.pointer().map(|pointer| stage.rounded(pointer))
        && stage.response.clicked()
        && part.shape.contains(at)
    {
        let marking = part.marking.get_or_insert_default();
        marking.off = false;
        marking.at = Some(at);
    }
    if let Some(at) = part.marking.as_ref().and_then(|marking| marking.at) {
        stage.painter.circle_stroke(stage.view.screen(at), 4.0, (1.5, stage.palette.accent));
    }
}
