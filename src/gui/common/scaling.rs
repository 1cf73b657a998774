//! The form that scales a whole part or drawing by one known size.

use egui::Ui;

use crate::gui::widgets;
use crate::limits;
use crate::text::tr;

/// `size` is to become `wanted`. Returns the factor once the user has confirmed it.
pub(super) fn form(ui: &mut Ui, size: f64, wanted: &mut f64, longest_side: Option<f64>) -> Option<f64> {
    let language = widgets::language(ui);
    let range = (size / limits::SCALE).max(0.01)..=(size * limits::SCALE).min(limits::COORDINATE / 10.0);
    widgets::number_field(ui, &tr!(language, "scale-true-size"), wanted, range, &tr!(language, "unit-mm"));
    let factor = *wanted / size;
    let side = longest_side.unwrap_or(size);
    let [before, after] = [side, side * factor].map(|side| language.number(side, 1));
    ui.label(tr!(language, "scale-outcome", factor = language.number(factor, 4), before = before, after = after));
    let is_other = (factor - 1.0).abs() > 1e-9;
    widgets::wide(ui, is_other, widgets::plain(&tr!(language, "scale-apply"))).clicked().then_some(factor)
}
