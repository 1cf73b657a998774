//! Drawings before they join the order: their parts, units, layers and faults.

use std::path::Path;
use std::sync::Arc;

use egui::{Button, CentralPanel, Panel, RichText, ScrollArea, Ui, vec2};

use crate::geometry::Pose;
use crate::gui::canvas::{Canvas, Look, Scene};
use crate::gui::session::Latest;
use crate::gui::task::Cached;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, widgets};
use crate::import::{Drawing, DrawingOptions, LayerRole, Reading, Remedy, Units};
use crate::model::{Part, Quantity};
use crate::report::figures;
use crate::report::picture::{Form, Ink, Picture};
use crate::text::{Language, Message, msg, tr};
use crate::{Result, limits};

/// Rows of parts and of layers beyond this many are left as they are.
const MOST_ROWS: usize = 300;

pub(super) struct Entry {
    name: String,
    /// The same with its extension.
    file: String,
    drawing: Result<Arc<Drawing>>,
    options: DrawingOptions,
    /// Those that `reading` was made with.
    read_with: DrawingOptions,
    reading: Reading,
    /// One for each part; 0 leaves it out.
    quantities: Vec<u32>,
}

impl Entry {
    pub fn open(path: &Path) -> Self {
        let (drawing, options) = (Drawing::open(path).map(Arc::new), DrawingOptions::default());
        let reading = drawing.as_ref().map(|drawing| drawing.read(&options)).unwrap_or_default();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self {
            name,
            file,
            drawing,
            read_with: options.clone(),
            options,
            quantities: vec![1; reading.parts.len()],
            reading,
        }
    }

    fn needs_a_look(&self) -> bool {
        self.drawing.is_err() || !self.reading.faults.is_empty()
    }

    fn parts(&self) -> impl Iterator<Item = Part> {
        let counted = self.reading.to_parts_of_file(&self.name, &self.file).into_iter().zip(self.quantities.clone());
        counted.filter(|(_, count)| *count > 0).map(|(part, count)| Part { quantity: Quantity::Count(count), ..part })
    }

    /// Why it adds nothing to the order, if it holds no part to carry its faults.
    fn left_out(&self) -> Option<Message> {
        let cause = match &self.drawing {
            Ok(_) => self.reading.faults.first().filter(|_| self.reading.parts.is_empty())?.message.clone(),
            Err(error) => error.cause().clone(),
        };
        Some(msg!("drawing-left-out", file = &self.file, cause = cause))
    }

    /// What will be cut or is left out on purpose, and the lines at fault.
    fn scenes(&self) -> [Scene; 2] {
        let (mut sound, mut faulty) =
            (Picture { bounds: self.reading.bounds(), ..Picture::default() }, Picture::default());
        self.reading.ignored.iter().for_each(|line| sound.add(Ink::Idle, Form::Line(line.clone())));
        for (number, part) in self.reading.parts.iter().enumerate() {
            sound.add(Ink::Part(number), Form::Area(part.shape.clone(), Pose::IDENTITY));
            part.marks.iter().for_each(|mark| sound.add(Ink::Mark, Form::Line(mark.clone())));
            let (at, room) = part.shape.inner_point();
            sound.label(Ink::Part(number), (number + 1).to_string(), at, room);
        }
        self.reading.leftovers.iter().for_each(|line| faulty.add(Ink::Note, Form::Line(line.clone())));
        [sound.into(), faulty.into()]
    }
}

pub(super) struct Preview {
    entries: Vec<Entry>,
    current: usize,
    /// Of the folder, for an order that has no name yet.
    name: String,
    canvas: Cached<(usize, Units), Canvas>,
    scenes: Cached<(usize, DrawingOptions), [Scene; 2]>,
    reading: Latest<(usize, DrawingOptions), Reading>,
}

impl Preview {
    /// Opens on the first drawing that needs a look.
    pub fn new(entries: Vec<Entry>, name: String) -> Self {
        let current = entries.iter().position(Entry::needs_a_look).unwrap_or_default();
        Self {
            entries,
            current,
            name,
            canvas: Cached::default(),
            scenes: Cached::default(),
            reading: Latest::default(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let (language, is_reading) = (session.language, self.read_again(session));
        ui.allocate_ui(vec2(ui.available_width(), (ui.ctx().content_rect().height() - 190.0).min(640.0)), |ui| {
            let frame = egui::Frame::new().inner_margin(egui::Margin::symmetric(6, 0));
            Panel::left("files")
                .frame(frame)
                .resizable(false)
                .show_separator_line(false)
                .exact_size(250.0)
                .show(ui, |ui| self.files(ui, language));
            let entry = &mut self.entries[self.current];
            let canvas = self.canvas.get((self.current, entry.reading.units), Canvas::default);
            Panel::right("reading").frame(frame).resizable(false).show_separator_line(false).exact_size(330.0).show(
                ui,
                |ui| {
                    ScrollArea::vertical().id_salt(self.current).auto_shrink(false).show(ui, |ui| {
                        ui.set_max_width(ui.available_width() - 8.0);
                        details(ui, entry, canvas, language);
                    });
                },
            );
            CentralPanel::no_frame().show(ui, |ui| {
                let [sound, faulty] = self.scenes.get((self.current, entry.read_with.clone()), || entry.scenes());
                let stage = canvas.show(ui, sound);
                stage.draw(faulty, Look::Faulty);
                entry
                    .reading
                    .faults
                    .iter()
                    .filter_map(|fault| fault.at)
                    .for_each(|at| stage.alert(at, stage.palette.fault));
            });
        });
        let count = self.entries.iter().flat_map(|entry| &entry.quantities).filter(|count| **count > 0).count();
        let doubtful = self.entries.iter().filter(|entry| entry.needs_a_look()).count();
        let answer = widgets::foot(ui, |ui| {
            let cancelled = ui.add(widgets::plain(&tr!(language, "window-cancel"))).clicked();
            let accepted = ui
                .add_enabled(
                    count > 0 && !is_reading && session.solver.is_none(),
                    widgets::primary(ui, &tr!(language, "drawings-add")),
                )
                .clicked();
            ui.label(tr!(language, "drawings-count", count = count));
            if doubtful > 0 {
                ui.colored_label(Palette::of(ui.ctx()).warning, tr!(language, "drawings-doubtful", count = doubtful));
            }
            (accepted || cancelled).then_some(accepted)
        });
        if answer == Some(true) {
            let parts = self.entries.iter().flat_map(Entry::parts).collect();
            let left_out = self.entries.iter().filter_map(Entry::left_out).collect();
            super::new_parts::add(session, parts, left_out, self.name.clone());
        }
        answer.is_none()
    }

    /// Reads a drawing whose options have changed. Returns whether one is being read.
    fn read_again(&mut self, session: &mut Session) -> bool {
        let Some((number, entry)) =
            self.entries.iter_mut().enumerate().find(|(_, entry)| entry.options != entry.read_with)
        else {
            return false;
        };
        let (drawing, options) = (entry.drawing.clone(), entry.options.clone());
        if let Some(reading) =
            self.reading.poll(session, (number, options.clone()), || move || Ok(drawing?.read(&options)))
        {
            (entry.reading, entry.read_with) = (session.checked(reading).unwrap_or_default(), entry.options.clone());
            if entry.quantities.len() != entry.reading.parts.len() {
                entry.quantities = vec![1; entry.reading.parts.len()];
            }
        }
        true
    }

    fn files(&mut self, ui: &mut Ui, language: Language) {
        let palette = Palette::of(ui.ctx());
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, 24.0, self.entries.len(), |ui, rows| {
            for number in rows {
                let entry = &mut self.entries[number];
                let sign = match (entry.reading.parts.is_empty(), entry.needs_a_look()) {
                    (true, _) => RichText::new("✕").color(palette.fault),
                    (_, true) => RichText::new("⚠").color(palette.warning),
                    _ => RichText::new("✓").color(palette.good),
                };
                ui.horizontal(|ui| {
                    let name = egui::AtomExt::atom_shrink(entry.name.as_str(), true);
                    let row = Button::selectable(number == self.current, (sign, name)).right_text("").truncate();
                    if ui.add_sized([178.0, 24.0], row).accessible_name(&entry.name).clicked() {
                        self.current = number;
                    }
                    if let [only] = &mut entry.quantities[..] {
                        quantity(ui, only, &entry.name, language);
                    }
                });
            }
        });
    }
}

fn quantity(ui: &mut Ui, count: &mut u32, name: &str, language: Language) {
    let field = ui.add_sized([48.0, 24.0], widgets::number(count, 0..=limits::PIECES as u32, language));
    field
        .accessible_name(format!("{}: {name}", tr!(language, "order-quantity")))
        .on_hover_text(tr!(language, "drawings-quantity-hint"));
}

fn details(ui: &mut Ui, entry: &mut Entry, canvas: &mut Canvas, language: Language) {
    let palette = Palette::of(ui.ctx());
    ui.add(egui::Label::new(theme::bold(&entry.name)).truncate());
    let declared = match &entry.drawing {
        Ok(drawing) => drawing.declared_units(),
        Err(error) => return widgets::banner(ui, palette.fault, |ui| drop(ui.label(error.to_text(language)))),
    };
    let (reading, options) = (&entry.reading, &mut entry.options);
    ScrollArea::vertical().id_salt("faults").max_height(240.0).show(ui, |ui| faults(ui, reading, options, canvas));
    let (mut units, choices) = (reading.units, Units::ALL.map(|units| (units, units.label().to_text(language))));
    let origin = declared.map_or_else(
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
    widgets::section(ui, &tr!(language, "parts-title"));
    for (number, (part, count)) in reading.parts.iter().zip(&mut entry.quantities).enumerate().take(MOST_ROWS) {
        let size = tr!(
            language,
            "drawings-part",
            number = number + 1,
            size = figures::size(part.shape.bounds().size(), language),
            holes = part.shape.holes().len()
        );
        egui::Sides::new().shrink_left().truncate().height(24.0).show(
            ui,
            |ui| ui.label(&size),
            |ui| quantity(ui, count, &size, language),
        );
    }
    widgets::section(ui, &tr!(language, "drawings-layers"));
    let roles = LayerRole::ALL.map(|role| (role, role.label().to_text(language)));
    for layer in reading.layers.iter().take(MOST_ROWS) {
        let mut role = layer.role;
        widgets::choice_field(ui, &layer.name, &mut role, &roles);
        if role != layer.role {
            options.apply(&Remedy::SetLayer(layer.name.clone(), role));
        }
    }
}

fn faults(ui: &mut Ui, reading: &Reading, options: &mut DrawingOptions, canvas: &mut Canvas) {
    let (language, palette) = (widgets::language(ui), Palette::of(ui.ctx()));
    for fault in &reading.faults {
        widgets::banner(ui, palette.warning, |ui| {
            ui.label(widgets::sentence(&fault.message.to_text(language)));
            ui.horizontal_wrapped(|ui| {
                if let Some(remedy) = fault
                    .remedy
                    .as_ref()
                    .filter(|remedy| ui.button(widgets::sentence(&remedy.label().to_text(language))).clicked())
                {
                    options.apply(remedy);
                }
                if let Some(at) = fault.at.filter(|_| ui.link(tr!(language, "conflict-show")).clicked()) {
                    canvas.look_at(at, reading.bounds().size().length() / 25.0);
                }
            });
        });
    }
}
