//! The form for a post's usual choices. It edits the post's text.

use egui::{TextEdit, Ui};
use toml::Value;

use crate::gui::widgets;
use crate::post::choices::{self, Choice, Range};
use crate::text::Message;

const WIDTH: f32 = 400.0;

pub(super) fn show(ui: &mut Ui, usual: &[Choice], text: &mut String) {
    ui.set_max_width(ui.available_width().min(WIDTH));
    for choice in usual {
        let mut value = choice.value.clone();
        field(ui, choice, &mut value);
        if value != choice.value {
            *text = choices::with(text, choice.path, &value);
            ui.ctx().request_repaint();
        }
    }
}

fn field(ui: &mut Ui, choice: &Choice, value: &mut Value) {
    let language = widgets::language(ui);
    let label = choice.caption.to_text(language);
    match (choice.range, value) {
        (Range::YesOrNo, Value::Boolean(is_on)) => drop(ui.checkbox(is_on, label)),
        (Range::OneOf(codes), Value::String(code)) => {
            let named = codes.iter().map(|(code, name)| ((*code).to_owned(), Message::new(name).to_text(language)));
            widgets::choice_field(ui, &label, code, &named.collect::<Vec<_>>());
        }
        (Range::Whole { least, most }, Value::Integer(number)) => {
            widgets::number_field(ui, &label, number, least..=most, "");
        }
        (Range::Figure { most }, Value::Float(figure)) => {
            widgets::number_field(ui, &label, figure, 0.0..=most, "");
        }
        (Range::Word, Value::String(word)) => widgets::field(ui, &label, |ui| {
            if let Some(typed) = widgets::committed_text(ui, &label, word, |text| TextEdit::singleline(text)) {
                *word = typed;
            }
        }),
        _ => {}
    }
}
