//! A drawing's picture, in which a click chooses a curve or a contour to cut, mark or ignore.

use egui::{Panel, Ui};

use super::details;
use crate::geometry::{Curve, Pose};
use crate::gui::canvas::{Canvas, Look, Scene};
use crate::gui::task::Cached;
use crate::gui::widgets;
use crate::import::{CurveRole, DrawingOptions, LayerRole, Reading, Selection, Units};
use crate::intake::Entry;
use crate::limits;
use crate::report::picture::{self, Form, Ink};
use crate::text::tr;

/// Of the bar under the picture, whatever it shows.
const BAR: f32 = 64.0;

/// Which drawing is shown, and at what size.
#[derive(Clone, Copy, Default, PartialEq)]
struct Subject {
    entry: usize,
    units: Units,
    scale: f64,
}

#[derive(Default)]
pub(super) struct Picture {
    subject: Subject,
    pub canvas: Canvas,
    scenes: Cached<(usize, DrawingOptions), [Scene; 2]>,
    selection: Option<Selection>,
}

impl Picture {
    pub fn turn_to(&mut self, number: usize, entry: &Entry) {
        let subject = Subject { entry: number, units: entry.reading.units, scale: entry.reading.scale };
        if std::mem::replace(&mut self.subject, subject) != subject {
            self.canvas = Canvas::default();
            self.selection = None;
        }
    }

    pub fn show(&mut self, ui: &mut Ui, entry: &mut Entry) {
        let bar = Panel::bottom("selection").frame(egui::Frame::new().inner_margin(4)).resizable(false);
        bar.show_separator_line(false).exact_size(BAR).show(ui, |ui| self.bar(ui, entry));
        let [sound, faulty] = self.scenes.get((self.subject.entry, entry.read_with.clone()), || scenes(&entry.reading));
        let stage = self.canvas.show(ui, sound);
        stage.draw(faulty, Look::Faulty);
        for at in entry.reading.faults.iter().filter_map(|fault| fault.at) {
            stage.alert(at, stage.palette.fault);
        }
        if let Some(at) = stage.pointer()
            && stage.response.clicked()
        {
            let contour = self.selection.as_ref().is_none_or(|last| last.choice.contour);
            self.selection = entry.reading.select(at, stage.reach(), contour, entry.options.tolerance);
        }
        for curve in self.selection.iter().flat_map(|selection| &selection.curves) {
            stage.trace(curve.edges(), (3.0, stage.palette.accent));
        }
    }

    fn bar(&mut self, ui: &mut Ui, Entry { reading, options, .. }: &mut Entry) {
        let language = widgets::language(ui);
        let Some(selection) = &mut self.selection else {
            ui.weak(tr!(language, "drawings-click-hint"));
            return;
        };
        let mut choice = selection.choice;
        ui.horizontal(|ui| {
            ui.selectable_value(&mut choice.contour, true, tr!(language, "drawings-whole-contour"));
            ui.selectable_value(&mut choice.contour, false, tr!(language, "drawings-one-curve"));
            ui.separator();
            for role in LayerRole::ALL {
                ui.radio_value(&mut choice.role, role, widgets::sentence(&role.label().to_text(language)));
            }
        });
        ui.allocate_ui(egui::vec2(360.0, BAR / 2.0), |ui| {
            details::known_size(ui, &tr!(language, "drawings-its-size"), selection.size(), reading, options)
        });
        let CurveRole { at, contour, role } = choice;
        if role != selection.choice.role && options.curves.len() < limits::CHOSEN_CURVES {
            selection.choice = choice;
            options.curves.retain(|earlier| (earlier.at, earlier.contour) != (at, contour));
            options.curves.push(choice);
        } else if contour != selection.choice.contour {
            self.selection = reading.select(at, options.tolerance, contour, options.tolerance);
        }
    }
}

/// What will be cut or is left out on purpose, and the lines at fault.
fn scenes(reading: &Reading) -> [Scene; 2] {
    let mut sound = picture::Picture { bounds: reading.bounds(), ..Default::default() };
    let mut faulty = picture::Picture::default();
    let line = |curve: &Curve| Form::Line(curve.clone());
    for curve in &reading.ignored {
        sound.add(Ink::Idle, line(curve));
    }
    for (number, part) in reading.parts.iter().enumerate() {
        sound.add(Ink::Part(number), Form::Area(part.shape.clone(), Pose::IDENTITY));
        for mark in &part.marks {
            sound.add(Ink::Mark, line(mark));
        }
        let (at, room) = part.shape.inner_point();
        sound.label(Ink::Part(number), (number + 1).to_string(), at, room);
        sound.add_bends(part.bends.iter().copied(), part.shape.bounds());
    }
    for curve in &reading.leftovers {
        faulty.add(Ink::Note, line(curve));
    }
    [sound.into(), faulty.into()]
}
