//! One drawing: its faults with their remedies, how it is read, its parts and its layers.

use egui::{ScrollArea, Ui};

use super::list;
use crate::gui::canvas::Canvas;
use crate::gui::common::scaling;
use crate::gui::theme::{self, Palette};
use crate::gui::widgets;
use crate::import::{Drawing, DrawingOptions, LayerRole, Reading, Remedy, Units};
use crate::intake::Entry;
use crate::limits;
use crate::report::figures;
use crate::text::{Message, tr};

/// Rows of faults, of parts and of layers beyond this many are left as they are.
const MOST_ROWS: usize = 300;
const MOST_REMARKS: usize = 4;

/// Returns whether a part's figures have changed. A change of options shows in the entry.
pub(super) fn show(ui: &mut Ui, entry: &mut Entry, canvas: &mut Canvas) -> bool {
    let language = widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    ui.add(egui::Label::new(theme::bold(&entry.file)).truncate());
    let drawing = match &entry.drawing {
        Ok(drawing) => drawing.clone(),
        Err(error) => {
            let cause = widgets::sentence(&error.clone().without_file().to_text(language));
            widgets::banner(ui, palette.fault, |ui| ui.label(cause));
            return false;
        }
    };
    let aside = if entry.is_set_aside() { entry.aside.clone() } else { None };
    let mut remarks: Vec<Message> =
        aside.into_iter().chain((0..entry.particulars.len()).flat_map(|part| entry.remarks(part))).collect();
    remarks.dedup();
    for remark in remarks.iter().take(MOST_REMARKS) {
        widgets::banner(ui, palette.warning, |ui| ui.label(widgets::sentence(&remark.to_text(language))));
    }
    let reading = &entry.reading;
    let options = &mut entry.options;
    ScrollArea::vertical().id_salt("faults").max_height(220.0).show(ui, |ui| faults(ui, reading, options, canvas));
    manner(ui, &drawing, reading, options);
    let is_changed = parts(ui, entry);
    widgets::section(ui, &tr!(language, "drawings-layers"));
    let roles = LayerRole::ALL.map(|role| (role, role.label().to_text(language)));
    for layer in entry.reading.layers.iter().take(MOST_ROWS) {
        let mut role = layer.role;
        widgets::choice_field(ui, &layer.caption(language), &mut role, &roles);
        if role != layer.role {
            entry.options.apply(&Remedy::SetLayer(layer.name.clone(), role));
        }
    }
    is_changed
}

fn faults(ui: &mut Ui, reading: &Reading, options: &mut DrawingOptions, canvas: &mut Canvas) {
    let language = widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    for fault in reading.faults.iter().take(MOST_ROWS) {
        widgets::banner(ui, palette.warning, |ui| {
            ui.label(widgets::sentence(&fault.message.to_text(language)));
            if fault.remedy.is_none() && fault.at.is_none() {
                return;
            }
            ui.horizontal_wrapped(|ui| {
                let is_taken =
                    |remedy: &&Remedy| ui.button(widgets::sentence(&remedy.label().to_text(language))).clicked();
                if let Some(remedy) = fault.remedy.as_ref().filter(is_taken) {
                    options.apply(remedy);
                }
                if let Some(at) = fault.at
                    && ui.link(tr!(language, "conflict-show")).clicked()
                {
                    canvas.look_at(at, reading.bounds().size().length() / 25.0);
                }
            });
        });
    }
}

/// The options that bear on this drawing.
fn manner(ui: &mut Ui, drawing: &Drawing, reading: &Reading, options: &mut DrawingOptions) {
    let language = widgets::language(ui);
    if let Some(mut kerf) = reading.kerf
        && widgets::length_field(ui, &tr!(language, "drawings-program-kerf"), &mut kerf, limits::PROGRAM_KERF).changed()
    {
        options.apply(&Remedy::SetKerf(kerf));
    }
    if drawing.is_of_solids() && reading.parts.iter().any(|part| !part.marks.is_empty()) {
        let label = tr!(language, "column-k-factor");
        let mut share = options.k_factor.unwrap_or(0.0);
        let shown = |share: f64, _| {
            if share > 0.0 { language.number(share, 3) } else { tr!(language, "drawings-k-by-reference") }
        };
        let field = widgets::number(&mut share, 0.0..=1.0, language).speed(0.005).custom_formatter(shown);
        widgets::field(ui, &label, |ui| ui.add_sized([widgets::FIELD_WIDTH, 24.0], field).accessible_name(&label));
        options.k_factor = (share > 0.0).then_some(share);
    }
    if let Some(side) = reading.longest_side() {
        known_size(ui, &tr!(language, "drawings-longest-side"), side, reading, options);
    }
    let choices = Units::ALL.map(|units| (units, units.label().to_text(language)));
    let mut units = reading.units;
    let origin = drawing.declared_units().map_or_else(
        || tr!(language, "drawings-no-units"),
        |units| tr!(language, "drawings-declared-units", units = units.label()),
    );
    widgets::choice_field(ui, &tr!(language, "drawings-units"), &mut units, &choices).on_hover_text(origin);
    if units != reading.units {
        options.apply(&Remedy::SetUnits(units));
    }
    widgets::length_field(ui, &tr!(language, "drawings-tolerance"), &mut options.tolerance, limits::JOIN_TOLERANCE);
    ui.checkbox(&mut options.discard_frame, tr!(language, "drawings-discard-frame"));
    if *options != DrawingOptions::default() && ui.link(tr!(language, "drawings-reset")).clicked() {
        *options = DrawingOptions::default();
    }
}

/// A size as it was read, with the command that scales the whole drawing to a true one.
pub(super) fn known_size(ui: &mut Ui, label: &str, size: f64, reading: &Reading, options: &mut DrawingOptions) {
    let language = widgets::language(ui);
    ui.horizontal(|ui| {
        ui.label(format!("{label}: {}", language.number(size, 2)));
        let button = ui.button(tr!(language, "scale-command")).on_hover_text(tr!(language, "drawings-known-size-hint"));
        let id = button.id.with("true size");
        if button.clicked() {
            ui.data_mut(|data| data.insert_temp(id, size));
        }
        let popup = egui::Popup::from_toggle_button_response(&button);
        popup.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).width(330.0).show(|ui| {
            let mut wanted = ui.data(|data| data.get_temp(id)).unwrap_or(size);
            if let Some(factor) = scaling::form(ui, size, &mut wanted, reading.longest_side()) {
                options.rescale(factor * reading.scale / options.scale.unwrap_or(1.0));
                ui.close();
            }
            ui.data_mut(|data| data.insert_temp(id, wanted));
        });
    });
}

fn parts(ui: &mut Ui, entry: &mut Entry) -> bool {
    let language = widgets::language(ui);
    let are_several = entry.particulars.len() > 1;
    widgets::section(ui, &tr!(language, "parts-title"));
    if are_several {
        ui.horizontal(list::titles);
    }
    let mut is_changed = false;
    let mut moves_on = false;
    for (number, (part, own)) in (1_usize..).zip(entry.reading.parts.iter().zip(&mut entry.particulars)).take(MOST_ROWS)
    {
        let size = part.shape.bounds().size();
        let mut about = match &own.section {
            Some(section) => tr!(language, "drawings-bar", section = section, length = size.x),
            None => tr!(
                language,
                "drawings-part",
                number = number,
                size = figures::size(size, language),
                holes = part.shape.holes().len()
            ),
        };
        if let Some(name) = own.name.as_ref()
            && are_several
        {
            about = format!("{about} — {name}");
        }
        ui.add(egui::Label::new(&about).truncate());
        if are_several {
            is_changed |= ui
                .push_id(number, |ui| {
                    ui.horizontal(|ui| list::figures(ui, std::slice::from_mut(own), &[], &about, &mut moves_on)).inner
                })
                .inner;
        }
    }
    is_changed
}
