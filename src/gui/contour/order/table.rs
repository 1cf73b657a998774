//! The table of the order's parts, with the quantity and the rules of each.

use std::collections::BTreeSet;

use egui::{Align, Button, Key, Layout, Modifiers, Sense, Ui};
use egui_extras::{Column, TableBuilder, TableRow};

use crate::edit::order;
use crate::gui::canvas::{self, Scene};
use crate::gui::contour::desk::Desk;
use crate::gui::contour::panels::editing;
use crate::gui::contour::view::{Rows, SortBy};
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::limits;
use crate::model::{Part, Plan, Quantity};
use crate::report::figures;
use crate::text::{Language, msg, tr};

const ROW: f32 = 40.0;
const COMPACT_ROW: f32 = 24.0;
/// A narrower table leaves the mass out, so that all that can be changed stays in view.
const FULL_WIDTH: f32 = 880.0;

/// The parts whose rows are marked. The one in focus is always among them.
#[derive(Default)]
pub(super) struct Choice {
    parts: BTreeSet<usize>,
    /// How many parts the order had. Adding or removing some changes their numbers.
    among: usize,
}

impl Choice {
    pub fn parts(&self) -> &BTreeSet<usize> {
        &self.parts
    }

    pub fn keep_up(&mut self, plan: &Plan, in_focus: usize) {
        if self.among != plan.job.parts.len() || !self.parts.contains(&in_focus) {
            *self = Self { parts: [in_focus].into(), among: plan.job.parts.len() };
        }
    }

    /// Follows a click on the row of this index among those `shown`.
    fn click(&mut self, shown: &[usize], row: usize, in_focus: &mut usize, keys: Modifiers) {
        let part = shown[row];
        if keys.shift {
            let from = shown.iter().position(|other| other == in_focus).unwrap_or(row);
            self.parts = shown[from.min(row)..=from.max(row)].iter().copied().collect();
        } else if !keys.command {
            self.parts = [part].into();
        } else if !self.parts.insert(part) && self.parts.len() > 1 {
            self.parts.remove(&part);
        }
        if !self.parts.contains(in_focus) {
            *in_focus = self.parts.first().copied().unwrap_or(part);
        }
    }
}

/// With `seeks_focus` it scrolls to the part in focus.
pub(super) fn show(ui: &mut Ui, session: &mut Session, desk: &mut Desk, choice: &mut Choice, seeks_focus: bool) {
    let plan = session.plan();
    let language = session.language;
    let shown = desk.rows.shown(session);
    if session.takes_keys() && !shown.is_empty() && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::A))
    {
        choice.parts = shown.iter().copied().collect();
        desk.focus.part = shown[0];
    }
    let height = if desk.rows.are_compact(&plan) { COMPACT_ROW } else { ROW };
    ui.spacing_mut().item_spacing.y = 2.0;
    let sought = shown.iter().position(|part| seeks_focus && *part == desk.focus.part);
    let mut changed = None;
    let mut removed = None;
    let mut opened = None;
    let has_mass = ui.available_width() >= FULL_WIDTH;
    headed_table(ui, &mut desk.rows, sought, has_mass).body(|body| {
        body.rows(height, shown.len(), |mut row| {
            let number = shown[row.index()];
            let mut part = plan.job.parts[number].clone();
            row.set_selected(choice.parts.contains(&number));
            describe(&mut row, number, &part, desk.thumbnails.of_part(session, number), language);
            if has_mass {
                let mass = plan.job.material.mass(part.shape.area());
                row.col(|ui| drop(ui.label(mass.map_or("—".to_owned(), |kg| figures::mass(kg, language)))));
            }
            rules(&mut row, &mut part, language);
            row.col(|ui| {
                if widgets::symbol_button(ui, "✕", &tr!(language, "order-remove")).clicked() {
                    removed = Some(number);
                }
            });
            let (is_pressed, keys) = session.context.input(|input| (input.pointer.primary_pressed(), input.modifiers));
            if row.response().contains_pointer() && is_pressed {
                choice.click(&shown, row.index(), &mut desk.focus.part, keys);
            }
            if row.response().double_clicked() {
                opened = Some(number);
            }
            if part != plan.job.parts[number] {
                changed = Some((number, part));
            }
        });
    });
    if let Some((number, part)) = changed {
        session.edit(msg!("change-part"), |plan| plan.job.parts[number] = part);
    }
    if let Some(number) = removed {
        session.edit(msg!("order-remove"), |plan| order::remove_part(plan, number));
    } else if let Some(number) = opened {
        editing::edit_part(session, number);
    }
}

/// A click on a title sorts the rows. The table scrolls to the `sought` one.
fn headed_table<'a>(ui: &'a mut Ui, rows: &mut Rows, sought: Option<usize>, has_mass: bool) -> egui_extras::Table<'a> {
    let language = widgets::language(ui);
    let mut columns = vec![
        (Column::exact(34.0), tr!(language, "map-position"), Some(SortBy::Position), None),
        (Column::exact(50.0), String::new(), None, None),
        (Column::remainder().at_least(80.0).clip(true), tr!(language, "map-part"), Some(SortBy::Name), None),
        (Column::exact(104.0), tr!(language, "map-size"), Some(SortBy::Size), None),
        (Column::exact(80.0), tr!(language, "order-mass"), Some(SortBy::Mass), None),
        (Column::exact(100.0), tr!(language, "order-quantity"), Some(SortBy::Quantity), None),
        (Column::exact(148.0), tr!(language, "order-angles"), None, Some(tr!(language, "order-angles-hint"))),
        (Column::exact(62.0), tr!(language, "order-mirror"), None, Some(tr!(language, "order-mirror-hint"))),
        (
            Column::exact(76.0),
            tr!(language, "order-priority"),
            Some(SortBy::Priority),
            Some(tr!(language, "order-priority-hint")),
        ),
        (Column::exact(26.0), String::new(), None, None),
    ];
    columns.retain(|(_, _, sort_by, _)| has_mass || !matches!(sort_by, Some(SortBy::Mass)));
    let mut table = TableBuilder::new(ui)
        .striped(true)
        .sense(Sense::click())
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .cell_layout(Layout::left_to_right(Align::Center));
    for (column, ..) in &columns {
        table = table.column(*column);
    }
    if let Some(row) = sought {
        table = table.scroll_to_row(row, Some(Align::Center));
    }
    table.header(22.0, |mut header| {
        for (_, title, sort_by, hint) in columns {
            let (_, cell) = header.col(|ui| drop(ui.weak(sort_by.map_or(title.clone(), |by| rows.title(by, &title)))));
            if let Some(by) = sort_by.filter(|_| cell.clicked()) {
                rows.sort(by);
            }
            if let Some(hint) = hint {
                cell.on_hover_text(hint);
            }
        }
    })
}

fn describe(row: &mut TableRow, number: usize, part: &Part, thumbnail: &Scene, language: Language) {
    row.col(|ui| drop(ui.label((number + 1).to_string())));
    row.col(|ui| canvas::thumbnail(ui, thumbnail, ui.max_rect()));
    row.col(|ui| {
        let palette = Palette::of(ui.ctx());
        if !part.faults.is_empty() {
            let faults: Vec<String> = part.faults.iter().map(|fault| fault.to_text(language)).collect();
            ui.colored_label(palette.warning, "⚠").on_hover_text(faults.join("\n"));
        }
        if !part.edits.is_empty() || part.marking.is_some() {
            ui.colored_label(palette.accent, "✎").on_hover_text(tr!(language, "order-own-technology"));
        }
        ui.add(egui::Label::new(&part.id).truncate());
    });
    row.col(|ui| drop(ui.label(figures::size(part.shape.bounds().size(), language))));
}

fn rules(row: &mut TableRow, part: &mut Part, language: Language) {
    let id = part.id.clone();
    let named = |caption: String| format!("{caption}: {id}");
    row.col(|ui| {
        let mut count = part.quantity.required();
        let fills = part.quantity == Quantity::Fill;
        ui.add_enabled_ui(!fills, |ui| {
            let field = widgets::number(&mut count, 0..=limits::PIECES as u32, language);
            let field = if fills { field.custom_formatter(|_, _| "∞".to_owned()) } else { field };
            ui.add_sized([62.0, 24.0], field).accessible_name(named(tr!(language, "order-quantity")));
        });
        let toggled = ui
            .add(Button::selectable(fills, "∞"))
            .accessible_name(named(tr!(language, "order-fill")))
            .on_hover_text(tr!(language, "order-fill"))
            .clicked();
        part.quantity = if fills != toggled { Quantity::Fill } else { Quantity::Count(count.max(u32::from(toggled))) };
    });
    row.col(|ui| {
        ui.spacing_mut().combo_width = 144.0;
        let choices = angle_choices(language, part.angles.as_ref());
        widgets::choice(ui, &named(tr!(language, "order-angles")), &mut part.angles, &choices);
    });
    row.col(|ui| drop(ui.checkbox(&mut part.mirror, "").accessible_name(named(tr!(language, "order-mirror")))));
    row.col(|ui| {
        drop(
            ui.add_sized([56.0, 24.0], widgets::number(&mut part.priority, -99..=99, language))
                .accessible_name(named(tr!(language, "order-priority"))),
        )
    });
}

/// The usual limits on turning. The grain of a sheet runs along its length, and so does a part's x axis at 0°.
pub(super) fn angle_choices(language: Language, current: Option<&Vec<f64>>) -> Vec<(Option<Vec<f64>>, String)> {
    let mut choices = vec![
        (None, tr!(language, "angles-any")),
        (Some(vec![0.0, 90.0, 180.0, 270.0]), tr!(language, "angles-square")),
        (Some(vec![0.0, 180.0]), tr!(language, "angles-along-grain")),
        (Some(vec![90.0, 270.0]), tr!(language, "angles-across-grain")),
        (Some(vec![0.0]), tr!(language, "angles-fixed")),
    ];
    if let Some(own) = current.filter(|own| !choices.iter().any(|(angles, _)| angles.as_ref() == Some(own))) {
        choices.push((Some(own.clone()), angle_list(own, language)));
    }
    choices
}

pub(super) fn angle_list(angles: &[f64], language: Language) -> String {
    angles.iter().map(|angle| language.number(*angle, 3)).collect::<Vec<_>>().join("; ")
}
