//! The form for a remnant's sizes as a tape gives them.

use egui::{Button, Ui};

use crate::geometry::Shape;
use crate::gui::widgets;
use crate::limits;
use crate::model::Taped;
use crate::report::picture::{Ink, Label, Picture};
use crate::text::{Language, tr};

const MOST: f64 = limits::COORDINATE / 100.0;

/// An L, to be typed over.
pub(in crate::gui) fn example() -> Taped {
    Taped::Steps(vec![[1000.0, 1500.0], [800.0, 600.0]])
}

pub(in crate::gui) fn form(ui: &mut Ui, taped: &mut Taped) {
    let language = widgets::language(ui);
    let had_steps = matches!(taped, Taped::Steps(_));
    let mut has_steps = had_steps;
    ui.horizontal_wrapped(|ui| {
        ui.radio_value(&mut has_steps, true, tr!(language, "taped-by-steps"));
        ui.radio_value(&mut has_steps, false, tr!(language, "taped-by-sides"));
    });
    if has_steps != had_steps {
        *taped = if has_steps { example() } else { Taped::Sides([1600.0, 900.0, 1600.0, 1200.0, 1835.0]) };
    }
    match taped {
        Taped::Steps(steps) => steps_form(ui, steps),
        Taped::Sides(sides) => {
            let names = [
                tr!(language, "plate-bottom"),
                tr!(language, "plate-right"),
                tr!(language, "plate-top"),
                tr!(language, "plate-left"),
                tr!(language, "taped-diagonal"),
            ];
            for (name, side) in names.iter().zip(sides) {
                widgets::length_field(ui, name, side, MOST);
            }
        }
    }
    if let Err(reason) = taped.shape() {
        widgets::refusal(ui, &reason);
    }
}

fn steps_form(ui: &mut Ui, steps: &mut Vec<[f64; 2]>) {
    let language = widgets::language(ui);
    ui.weak(tr!(language, "taped-steps-advice"));
    let captions = [tr!(language, "setup-length"), tr!(language, "setup-width")];
    let mut removed = None;
    egui::Grid::new("steps").min_col_width(20.0).show(ui, |ui| {
        ui.label("");
        captions.iter().for_each(|caption| drop(ui.weak(caption)));
        ui.end_row();
        for (number, step) in steps.iter_mut().enumerate() {
            let name = tr!(language, "taped-step", number = number + 1);
            ui.label(&name);
            for (caption, size) in captions.iter().zip(step) {
                let field = widgets::number(size, 0.0..=MOST, language).speed(5);
                ui.add_sized([90.0, 24.0], field).accessible_name(format!("{name}: {caption}"));
            }
            if number > 0 && widgets::symbol_button(ui, "✕", &tr!(language, "store-delete")).clicked() {
                removed = Some(number);
            }
            ui.end_row();
        }
    });
    if let Some(number) = removed {
        steps.remove(number);
    }
    if ui.add(Button::new(tr!(language, "taped-add-step"))).clicked() {
        steps.push(steps.last().map_or([500.0; 2], |[_, width]| [500.0, (width / 2.0).round()]));
    }
}

/// The plate with the length of each side beside it, to hold against the tape.
pub(in crate::gui) fn picture(shape: &Shape, language: Language) -> Picture {
    const MOST_SIDES: usize = 40;
    let mut picture = Picture::default();
    picture.area(Ink::Stock, shape.clone());
    let aside = shape.bounds().span() / 28.0;
    for side in shape.outline().edges().filter(|side| side.is_line()).take(MOST_SIDES) {
        let at = side.middle() + side.chord().unit().left() * aside;
        let text = language.number(side.length(), 0);
        picture.labels.push(Label { ink: Ink::Note, text, at, room: aside, extent: side.length() });
    }
    picture
}
