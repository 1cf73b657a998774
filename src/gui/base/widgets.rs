//! The controls that every workspace and dialog is made of.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{Align, Button, Color32, DragValue, Id, KeyboardShortcut, Layout, Response, RichText, Ui, vec2};

use super::theme::{self, Palette};
use crate::number::{Notation, Unit, read_as};
use crate::text::{Language, Message, tr};

/// The width of the control in a row of a form.
pub(in crate::gui) const FIELD_WIDTH: f32 = 140.0;

pub(in crate::gui) fn set_language(context: &egui::Context, language: Language) {
    context.data_mut(|data| data.insert_temp(Id::NULL, language));
}

pub(in crate::gui) fn language(ui: &Ui) -> Language {
    ui.data(|data| data.get_temp(Id::NULL)).unwrap_or_default()
}

/// The library's messages start in lower case, to follow a file and a place.
pub(in crate::gui) fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    let is_file = text
        .split(": ")
        .next()
        .is_some_and(|first| first.len() < text.len() && first.contains('.') && !first.contains(". "));
    match letters.next() {
        Some(first) if !is_file => first.to_uppercase().chain(letters).collect(),
        _ => text.to_owned(),
    }
}

/// What is typed into a field of this unit. A field keeps its value if the text is refused.
fn typed<T: Numeric>(text: &str, unit: Unit, language: Language) -> Option<f64> {
    let notation = if T::INTEGRAL { Notation::Unknown } else { Notation::of_language(language) };
    read_as(text, unit, notation).ok()
}

/// A field for a number, typed with a comma or a point. It changes the value on Enter or on leaving.
pub(in crate::gui) fn number<'a, T: Numeric>(
    value: &'a mut T,
    range: RangeInclusive<T>,
    language: Language,
) -> DragValue<'a> {
    let speed = if T::INTEGRAL { 0.1 } else { 0.25 };
    DragValue::new(value)
        .range(range)
        .clamp_existing_to_range(false)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(move |value, _| language.number(value, 3))
        .custom_parser(move |text| typed::<T>(text, Unit::Bare, language))
}

/// The same for a number in this unit, which may also be typed in another of its kind.
pub(in crate::gui) fn number_in<'a, T: Numeric>(
    value: &'a mut T,
    range: RangeInclusive<T>,
    unit: Unit,
    language: Language,
) -> DragValue<'a> {
    let control = number(value, range, language);
    match unit {
        Unit::Piece => control.speed(0.1).custom_parser(move |text| typed::<u32>(text, unit, language)),
        _ => control.custom_parser(move |text| typed::<T>(text, unit, language)),
    }
}

/// A unit as it follows a number.
pub(in crate::gui) fn suffix(unit: &str) -> String {
    if unit.is_empty() || unit == "°" { unit.to_owned() } else { format!(" {unit}") }
}

/// The section that every workspace's settings begin with.
pub(in crate::gui) fn order_name(ui: &mut Ui, name: &mut String) {
    let language = language(ui);
    section(ui, &tr!(language, "map-order"));
    let label = tr!(language, "setup-name");
    ui.add(egui::TextEdit::singleline(name).hint_text(&label).desired_width(f32::INFINITY).margin(4))
        .accessible_name(label);
}

/// A row of a form: the label on the left, and on the right a control `FIELD_WIDTH` wide, named by the label.
pub(in crate::gui) fn field<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        let width = (ui.available_width() - FIELD_WIDTH - ui.spacing().item_spacing.x).max(40.0);
        ui.allocate_ui_with_layout(vec2(width, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_width(width);
            ui.add(egui::Label::new(label).wrap());
        });
        ui.spacing_mut().combo_width = FIELD_WIDTH;
        ui.spacing_mut().text_edit_width = FIELD_WIDTH;
        ui.allocate_ui(vec2(FIELD_WIDTH, 24.0), |ui| ui.name_inputs(label, control)).inner
    });
    row.inner
}

/// A row of a form with a number. `unit` follows the number, and may be empty.
pub(in crate::gui) fn number_field<T: Numeric>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    range: RangeInclusive<T>,
    unit: &str,
) -> Response {
    let control = number_in(value, range, Unit::named(unit).unwrap_or(Unit::Bare), language(ui)).suffix(suffix(unit));
    field(ui, label, |ui| ui.add_sized([FIELD_WIDTH, 24.0], control).accessible_name(label))
}

/// A row of a form with a length from 0 to `most` mm.
pub(in crate::gui) fn length_field(ui: &mut Ui, label: &str, value: &mut f64, most: f64) -> Response {
    number_field(ui, label, value, 0.0..=most, &tr!(language(ui), "unit-mm"))
}

/// A drop-down list of values with their names.
pub(in crate::gui) fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: &[(T, String)],
) -> Response {
    let chosen = options.iter().find(|(option, _)| option == value).map_or("", |(_, name)| name);
    let list = egui::ComboBox::from_id_salt(label).selected_text(chosen).truncate().show_ui(ui, |ui| {
        for (option, name) in options {
            ui.selectable_value(value, option.clone(), name);
        }
    });
    list.response.accessible_name(label)
}

pub(in crate::gui) fn choice_field<T: PartialEq + Clone>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: &[(T, String)],
) -> Response {
    field(ui, label, |ui| choice(ui, label, value, options))
}

/// A text field that gives its text only when the user leaves it, changed. Esc restores the text.
pub(in crate::gui) fn committed_text(
    ui: &mut Ui,
    name: &str,
    text: &str,
    build: impl FnOnce(&mut String) -> egui::TextEdit,
) -> Option<String> {
    let id = ui.next_auto_id().with("draft");
    let mut draft = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| text.to_owned());
    let response = ui.add(build(&mut draft).margin(4)).accessible_name(name);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, draft.clone()));
    }
    (response.lost_focus() && draft != text && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(draft)
}

/// A row that only shows a value.
pub(in crate::gui) fn fact(ui: &mut Ui, label: &str, value: &str) {
    egui::Sides::new().height(17.0).shrink_left().truncate().show(ui, |ui| ui.weak(label), |ui| ui.label(value));
}

/// The title of a group of rows.
pub(in crate::gui) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(theme::bold(title));
}

/// A section that folds away.
pub(in crate::gui) fn folding(ui: &mut Ui, title: &str, open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(theme::bold(title)).default_open(open).show_unindented(ui, contents);
}

/// The same with a line that tells, while it is folded, what is switched on in it.
pub(in crate::gui) fn folding_with_summary(
    ui: &mut Ui,
    title: &str,
    summary: &[String],
    contents: impl FnOnce(&mut Ui),
) {
    let section = egui::CollapsingHeader::new(theme::bold(title)).show_unindented(ui, contents);
    if section.body_returned.is_none() && !summary.is_empty() {
        let text = RichText::new(format!("✓ {}", summary.join("; "))).small().color(Palette::of(ui.ctx()).accent);
        ui.indent(title, |ui| ui.label(text));
    }
}

/// With a rail that shows against the panel.
pub(in crate::gui) fn slider(ui: &mut Ui, slider: egui::Slider) -> Response {
    let scope = ui.scope(|ui| {
        ui.visuals_mut().widgets.inactive.bg_fill = Palette::of(ui.ctx()).line;
        ui.add(slider)
    });
    scope.inner
}

/// Why something cannot be done, in a red box.
pub(in crate::gui) fn refusal(ui: &mut Ui, reason: &Message) {
    banner(ui, Palette::of(ui.ctx()).fault, |ui| ui.label(sentence(&reason.to_text(language(ui)))));
}

/// The button of the one action that a view leads to.
pub(in crate::gui) fn primary(ui: &Ui, text: &str) -> Button<'static> {
    let palette = Palette::of(ui.ctx());
    Button::new(theme::bold(text).color(palette.on_accent))
        .fill(palette.accent)
        .stroke((1.0, palette.accent))
        .min_size(vec2(90.0, 28.0))
}

/// A button as wide as its panel.
pub(in crate::gui) fn wide(ui: &mut Ui, enabled: bool, button: Button) -> Response {
    ui.add_enabled_ui(enabled, |ui| ui.add_sized([ui.available_width(), 28.0], button.truncate())).inner
}

/// A small button that shows a symbol, with its name as a tooltip.
pub(in crate::gui) fn symbol_button(ui: &mut Ui, symbol: &str, name: &str) -> Response {
    ui.add(Button::new(RichText::new(symbol).size(17.0)).small().frame_when_inactive(false))
        .accessible_name(name)
        .on_hover_text(name)
}

/// An entry of a menu. It shows its shortcut, but does not listen for it.
pub(in crate::gui) fn menu_item(ui: &mut Ui, text: &str, shortcut: Option<KeyboardShortcut>, enabled: bool) -> bool {
    let keys = shortcut.map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
    ui.add_enabled(enabled, Button::new(text).shortcut_text(keys)).accessible_name(text).clicked()
}

/// The buttons at the foot of a dialog: `Some(true)` to go ahead, `Some(false)` for Cancel.
pub(in crate::gui) fn accept_or_cancel(ui: &mut Ui, action: &str, enabled: bool) -> Option<bool> {
    foot(ui, |ui| {
        let cancelled = ui.add(plain(&tr!(language(ui), "window-cancel"))).clicked();
        let accepted = ui.add_enabled(enabled, primary(ui, action)).clicked();
        (accepted || cancelled).then_some(accepted)
    })
}

/// The one button at the foot of a dialog that only tells something.
pub(in crate::gui) fn close_button(ui: &mut Ui) -> bool {
    foot(ui, |ui| ui.add(primary(ui, &tr!(language(ui), "window-close"))).clicked())
}

/// A button of the size of [`primary`].
pub(in crate::gui) fn plain(text: &str) -> Button<'static> {
    Button::new(text.to_owned()).min_size(vec2(90.0, 28.0))
}

/// A row of buttons at the foot of a dialog, from the right.
pub(in crate::gui) fn foot<T>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> T) -> T {
    ui.add_space(10.0);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 28.0), Layout::right_to_left(Align::Center), buttons).inner
}

/// A tinted box for a fault, a warning or good news.
pub(in crate::gui) fn banner<T>(ui: &mut Ui, colour: Color32, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let fill = Palette::of(ui.ctx()).panel.lerp_to_gamma(colour, 0.12);
    let frame =
        egui::Frame::new().fill(fill).stroke((1.0, fill.lerp_to_gamma(colour, 0.45))).corner_radius(5).inner_margin(8);
    let shown = frame.show(ui, |ui| {
        ui.take_available_width();
        contents(ui)
    });
    shown.inner
}

/// What a view shows while it has nothing to show: why, and the way on.
pub(in crate::gui) fn empty_state(ui: &mut Ui, title: &str, advice: &str, actions: impl FnOnce(&mut Ui)) {
    ui.vertical_centered(|ui| {
        ui.add_space((ui.available_height() / 2.0 - 110.0).max(8.0));
        ui.set_max_width(ui.available_width().min(460.0));
        ui.heading(title);
        ui.label(RichText::new(advice).weak());
        ui.add_space(10.0);
        actions(ui);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_take_a_comma_or_a_point() {
        let read = ["12,5", " 12.5 ", "1\u{a0}250,5", "−3", "1,2,3", "inf", ""]
            .map(|text| typed::<f64>(text, Unit::Bare, Language::English));
        assert_eq!(read, [Some(12.5), Some(12.5), Some(1250.5), Some(-3.0), None, None, None]);
    }

    #[test]
    fn a_field_reads_back_what_it_shows_and_takes_no_doubtful_count() {
        assert_eq!(typed::<f64>("1,125", Unit::Millimetre, Language::Russian), Some(1.125));
        assert_eq!(typed::<f64>("1,125", Unit::Millimetre, Language::English), None);
        assert_eq!(typed::<u32>("1,000", Unit::Bare, Language::Russian), None);
    }
}
