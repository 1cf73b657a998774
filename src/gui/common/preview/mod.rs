//! Drawings before they join the order: their parts, materials and faults, and the orders that they will make.

mod details;
mod list;
mod picture;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use egui::{CentralPanel, Panel, ScrollArea, Ui, vec2};

use self::picture::Picture;
use super::{new_parts, typing};
use crate::edit::revision;
use crate::gui::session::Latest;
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::import::{DrawingOptions, Reading};
use crate::intake::{Batch, Entry, Intake, Table};
use crate::model::{Part, Plan};
use crate::text::{Language, tr};

const WIDTH: f32 = 1290.0;

/// What the drawings are read for.
#[derive(Clone)]
pub(super) enum Purpose {
    Order,
    /// For the editor of a part, which finds the drawing's parts here.
    Again(Rc<RefCell<Vec<Part>>>),
    Quote(fn(&mut Session, Vec<Plan>)),
}

struct Preview {
    purpose: Purpose,
    intake: Intake,
    current: usize,
    /// Whether a part takes the place of the order's part of the same name, once the user has said.
    replaces: Option<bool>,
    /// Counts the changes to `intake`.
    revision: u64,
    outcome: Cached<u64, Outcome>,
    picture: Picture,
    reading: Latest<(usize, DrawingOptions), Reading>,
    /// The orders have been made. Until then the preview stays, also under the choice of their folder.
    is_done: Rc<Cell<bool>>,
}

/// What accepting would do.
struct Outcome {
    batches: Vec<Batch>,
    /// How many parts have a namesake in the open order.
    namesakes: usize,
    /// Each of them is plainly a revision of its namesake.
    are_revisions: bool,
}

/// Opens on the first drawing that needs a look.
pub(super) fn open(session: &mut Session, intake: Intake, purpose: Purpose) {
    let mut preview = Preview {
        purpose,
        current: intake.entries.iter().position(Entry::needs_a_look).unwrap_or_default(),
        intake,
        replaces: None,
        revision: 0,
        outcome: Cached::default(),
        picture: Picture::default(),
        reading: Latest::default(),
        is_done: Rc::default(),
    };
    session.dialog(tr!(session.language, "drawings-title"), WIDTH, move |ui, session| preview.show(ui, session));
    session.set_dialog_topic("order.md#add-drawings");
}

impl Preview {
    fn show(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let is_reading = self.read_again(session);
        let mut is_changed = false;
        ui.allocate_ui(vec2(ui.available_width(), (ui.ctx().content_rect().height() - 230.0).min(640.0)), |ui| {
            let frame = egui::Frame::new().inner_margin(egui::Margin::symmetric(6, 0));
            let side =
                |panel: Panel, width| panel.frame(frame).resizable(false).show_separator_line(false).exact_size(width);
            side(Panel::left("files"), list::WIDTH)
                .show(ui, |ui| is_changed |= list::show(ui, &mut self.intake, &mut self.current));
            let entry = &mut self.intake.entries[self.current];
            self.picture.turn_to(self.current, entry);
            side(Panel::right("reading"), 330.0).show(ui, |ui| {
                ScrollArea::vertical().id_salt(self.current).auto_shrink(false).show(ui, |ui| {
                    ui.set_max_width(ui.available_width() - 8.0);
                    is_changed |= details::show(ui, entry, &mut self.picture.canvas);
                });
            });
            CentralPanel::no_frame().show(ui, |ui| self.picture.show(ui, entry));
        });
        if !matches!(self.purpose, Purpose::Again(_)) {
            is_changed |= self.choices(ui, session);
        }
        self.revision += u64::from(is_changed);
        self.foot(ui, session, is_reading) && !self.is_done.get()
    }

    /// Reads a drawing whose options have changed. Returns whether one is being read.
    fn read_again(&mut self, session: &mut Session) -> bool {
        let mut entries = self.intake.entries.iter().enumerate();
        let Some((number, entry)) = entries.find(|(_, entry)| entry.options != entry.read_with) else { return false };
        let drawing = entry.drawing.clone();
        let options = entry.options.clone();
        if let Some(reading) =
            self.reading.poll(session, (number, options.clone()), || move || Ok(drawing?.read(&options)))
        {
            self.intake.take_reading(number, session.checked(reading).unwrap_or_default());
            self.revision += 1;
        }
        true
    }

    fn outcome(&mut self, session: &Session) -> &Outcome {
        self.outcome.get(self.revision, || {
            let plan = session.plan();
            let batches = self
                .intake
                .batches((session.has_document && matches!(self.purpose, Purpose::Order)).then_some(&plan.job));
            let joining = batches.iter().filter(|batch| batch.joins_open);
            let pairs =
                joining.flat_map(|batch| batch.lines.iter().zip(revision::predecessors(&plan.job, &batch.lines)));
            let revised: Vec<bool> = pairs
                .filter_map(|(line, namesake)| Some(revision::is_revision(line, &plan.job.parts[namesake?])))
                .collect();
            Outcome { namesakes: revised.len(), are_revisions: !revised.contains(&false), batches }
        })
    }

    /// The orders to be, and what bears on all drawings. Returns whether that has changed them.
    fn choices(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let language = session.language;
        let Outcome { batches, namesakes, are_revisions } = self.outcome(session);
        let orders = batches.iter().map(|batch| summary(batch, language)).collect::<Vec<_>>().join("   •   ");
        let namesakes = *namesakes;
        let are_revisions = *are_revisions;
        ui.add_space(4.0);
        ui.add(egui::Label::new(crate::gui::theme::bold(orders)).truncate());
        let pasted = typing::pasted(ui).filter(|_| !ui.ctx().text_edit_focused());
        let table = pasted.and_then(|text| session.checked(Table::read(text.as_bytes())));
        let mut is_changed = table.map(|table| self.intake.take_table(table)).is_some();
        ui.horizontal(|ui| {
            is_changed |= ui.checkbox(&mut self.intake.merges, tr!(language, "intake-merge")).changed();
            if namesakes > 0 {
                let mut replaces = self.replaces.unwrap_or(are_revisions);
                let tick = ui.checkbox(&mut replaces, tr!(language, "intake-replace", count = namesakes));
                if tick.on_hover_text(tr!(language, "intake-replace-hint")).changed() {
                    self.replaces = Some(replaces);
                }
            }
            let notes: Vec<String> = self
                .intake
                .notes
                .iter()
                .rev()
                .take(20)
                .map(|note| widgets::sentence(&note.to_text(language)))
                .collect();
            match notes.is_empty() {
                true => {
                    ui.add(egui::Label::new(egui::RichText::new(tr!(language, "intake-paste-hint")).weak()).truncate())
                }
                false => ui.add(
                    egui::Label::new(egui::RichText::new(notes.join("; ")).color(Palette::of(ui.ctx()).warning))
                        .truncate(),
                ),
            };
        });
        is_changed
    }

    /// Returns whether the preview stays.
    fn foot(&mut self, ui: &mut Ui, session: &mut Session, is_reading: bool) -> bool {
        let language = session.language;
        let doubtful = self.intake.entries.iter().filter(|entry| entry.needs_a_look()).count();
        let purpose = self.purpose.clone();
        let chosen = self.replaces;
        let Outcome { batches, are_revisions, .. } = self.outcome(session);
        let replaces = chosen.unwrap_or(*are_revisions);
        let count: usize = batches.iter().map(|batch| batch.lines.len()).sum();
        let action = match batches.len() {
            _ if matches!(purpose, Purpose::Quote(_)) => tr!(language, "quote-make"),
            _ if matches!(purpose, Purpose::Again(_)) => tr!(language, "editor-take-drawing"),
            0 | 1 => tr!(language, "drawings-add"),
            orders => tr!(language, "intake-make-orders", count = orders),
        };
        let [cancelled, accepted] = widgets::foot(ui, |ui| {
            let cancelled = ui.add(widgets::plain(&tr!(language, "window-cancel"))).clicked();
            let is_ready = count > 0 && !is_reading && session.solver.is_none();
            let accepted = ui.add_enabled(is_ready, widgets::primary(ui, &action)).clicked();
            ui.label(tr!(language, "drawings-count", count = count));
            if doubtful > 0 {
                ui.colored_label(Palette::of(ui.ctx()).warning, tr!(language, "drawings-doubtful", count = doubtful));
            }
            [cancelled, accepted]
        });
        if accepted {
            let batches = batches.clone();
            let is_done = self.is_done.clone();
            match purpose {
                Purpose::Order => new_parts::add(session, &self.intake, batches, replaces, move || is_done.set(true)),
                Purpose::Again(found) => {
                    found.replace(batches.into_iter().flat_map(|batch| batch.lines).map(|line| line.part).collect());
                    is_done.set(true);
                }
                Purpose::Quote(then) => {
                    if let Some(plans) = new_parts::apart(session, &self.intake, &batches) {
                        is_done.set(true);
                        then(session, plans);
                    }
                }
            }
        }
        !cancelled
    }
}

fn summary(batch: &Batch, language: Language) -> String {
    let material = match batch.metal.to_text(language) {
        _ if batch.joins_open => tr!(language, "intake-this-order"),
        known if known.is_empty() => tr!(language, "intake-material-unknown"),
        known => known,
    };
    tr!(language, "intake-batch", material = material, parts = batch.lines.len(), pieces = batch.pieces())
}
