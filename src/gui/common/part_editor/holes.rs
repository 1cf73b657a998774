//! The tab for a part's holes.

use std::collections::BTreeSet;

use egui::{Button, CursorIcon, Key, Ui};

use crate::edit::part::holes::{self as edits, Opening, Pattern};
use crate::geometry::{Point, Pose, Vector};
use crate::gui::canvas::Stage;
use crate::gui::widgets;
use crate::limits;
use crate::model::{ContourEdit, Part};
use crate::text::{Message, tr};

const MOST: f64 = limits::COORDINATE / 100.0;
const LEAST_SIZE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Outline {
    Round,
    Slot,
    Rectangle,
}

pub(super) struct Holes {
    chosen: BTreeSet<usize>,
    /// The next click makes a hole like this.
    adding: Option<Opening>,
    /// While the chosen holes are dragged: the point that they have followed so far.
    held: Option<Point>,
    pattern: Pattern,
    shows_pattern: bool,
}

const GRID: Pattern = Pattern::Grid { columns: 2, rows: 1, pitch: Vector::new(50.0, 50.0) };

impl Default for Holes {
    fn default() -> Self {
        Self { chosen: BTreeSet::new(), adding: None, held: None, pattern: GRID, shows_pattern: false }
    }
}

impl Holes {
    pub fn forget(&mut self) {
        *self = Self { pattern: self.pattern, ..Self::default() };
    }

    pub fn form(&mut self, ui: &mut Ui, part: &mut Part) -> Result<(), Message> {
        let language = widgets::language(ui);
        self.shows_pattern = false;
        let first = self.chosen.first().copied();
        if widgets::wide(ui, true, Button::new(tr!(language, "editor-add-hole")).selected(self.adding.is_some()))
            .clicked()
        {
            let like = first.and_then(|hole| Opening::of(&part.shape.contours()[hole]));
            self.adding = if self.adding.is_some() { None } else { like.or(Some(Opening::round(20.0))) };
        }
        if let Some(opening) = &mut self.adding {
            ui.weak(tr!(language, "editor-add-advice"));
            opening_fields(ui, opening);
            return Ok(());
        }
        let Some(first) = first else {
            ui.weak(tr!(language, "editor-holes-advice"));
            return Ok(());
        };
        widgets::section(ui, &tr!(language, "editor-chosen-holes", count = self.chosen.len()));
        let alike = edits::alike(part, first);
        if !alike.is_subset(&self.chosen) && ui.button(tr!(language, "editor-all-alike", count = alike.len())).clicked()
        {
            self.chosen.extend(alike);
        }
        self.figures(ui, part, first);
        let mut outcome = Ok(());
        widgets::folding(ui, &tr!(language, "array-title"), false, |ui| outcome = self.pattern_form(ui, part));
        let is_deleted = !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(Key::Delete));
        if widgets::wide(ui, true, Button::new(tr!(language, "editor-remove-holes"))).clicked() || is_deleted {
            edits::remove(part, &std::mem::take(&mut self.chosen));
        }
        outcome
    }

    /// Those of the first hole. A change goes to all that are chosen.
    fn figures(&self, ui: &mut Ui, part: &mut Part, first: usize) {
        let language = widgets::language(ui);
        let hole = part.shape.contours()[first].clone();
        if let Some(before) = Opening::of(&hole) {
            let mut opening = before;
            opening_fields(ui, &mut opening);
            if opening != before {
                edits::resize(part, &self.chosen, opening, opening.angle != before.angle);
            }
        }
        let before = edits::middle(&hole);
        let mut middle = before;
        point_fields(ui, &mut middle);
        if middle != before {
            edits::shift(part, &self.chosen, middle - before);
        }
        let mut is_drilled = self.chosen.iter().all(|hole| part.drilled_holes().any(|drilled| drilled == *hole));
        if ui.checkbox(&mut is_drilled, tr!(language, "rules-drill")).changed() {
            for &hole in &self.chosen {
                ContourEdit::change(&mut part.edits, hole, |edit| edit.drill = is_drilled.then_some(true));
            }
        }
    }

    fn pattern_form(&mut self, ui: &mut Ui, part: &mut Part) -> Result<(), Message> {
        let language = widgets::language(ui);
        self.shows_pattern = true;
        let was_grid = matches!(self.pattern, Pattern::Grid { .. });
        let mut is_grid = was_grid;
        ui.horizontal(|ui| {
            ui.radio_value(&mut is_grid, true, tr!(language, "editor-in-rows"));
            ui.radio_value(&mut is_grid, false, tr!(language, "editor-in-circle"));
        });
        if is_grid != was_grid {
            self.pattern =
                if is_grid { GRID } else { Pattern::Circle { count: 4, centre: part.shape.bounds().centre() } };
        }
        let mm = tr!(language, "unit-mm");
        match &mut self.pattern {
            Pattern::Grid { columns, rows, pitch } => {
                widgets::number_field(ui, &tr!(language, "editor-columns"), columns, 1..=100, "");
                widgets::number_field(ui, &tr!(language, "editor-pitch-x"), &mut pitch.x, -MOST..=MOST, &mm);
                widgets::number_field(ui, &tr!(language, "editor-rows"), rows, 1..=100, "");
                widgets::number_field(ui, &tr!(language, "editor-pitch-y"), &mut pitch.y, -MOST..=MOST, &mm);
            }
            Pattern::Circle { count, centre } => {
                widgets::number_field(ui, &tr!(language, "editor-count"), count, 2..=360, "");
                widgets::number_field(ui, &tr!(language, "editor-about-x"), &mut centre.x, -MOST..=MOST, &mm);
                widgets::number_field(ui, &tr!(language, "editor-about-y"), &mut centre.y, -MOST..=MOST, &mm);
            }
        }
        if widgets::wide(ui, true, Button::new(tr!(language, "editor-make-array"))).clicked() {
            edits::repeat(part, &self.chosen, self.pattern)?;
            self.chosen.clear();
        }
        Ok(())
    }

    pub fn point(&mut self, ui: &Ui, stage: &Stage, part: &mut Part) {
        self.draw(stage, part);
        let Some(pointer) = stage.pointer() else { return };
        if let Some(opening) = self.adding {
            let hole = opening.contour(stage.rounded(pointer));
            stage.trace(hole.edges(), (1.5, stage.palette.good));
            if stage.response.clicked() {
                self.chosen = BTreeSet::from([edits::add(part, hole)]);
                self.adding = None;
            }
            return;
        }
        if let Some(origin) = stage.drag_origin(ui)
            && let Some(hole) = hole_at(part, origin, stage.reach())
        {
            if !self.chosen.contains(&hole) {
                self.chosen = BTreeSet::from([hole]);
            }
            self.held = Some(stage.rounded(origin));
        }
        self.held.take_if(|_| !stage.response.dragged());
        if let Some(held) = &mut self.held {
            let to = stage.rounded(pointer);
            edits::shift(part, &self.chosen, to - std::mem::replace(held, to));
            return;
        }
        let hovered = hole_at(part, pointer, stage.reach());
        if let Some(hole) = hovered {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
            stage.trace(part.shape.contours()[hole].edges(), (2.0, stage.palette.accent));
        }
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        match hovered {
            Some(hole) if stage.response.double_clicked() => self.chosen = edits::alike(part, hole),
            Some(hole) if stage.response.clicked() && adds => super::edges::toggle(&mut self.chosen, [hole]),
            _ if stage.response.clicked() => self.chosen = hovered.into_iter().collect(),
            _ => {}
        }
    }

    fn draw(&self, stage: &Stage, part: &Part) {
        /// More copies than this would only slow the picture.
        const MOST_SHOWN: usize = 2000;
        let chosen = || self.chosen.iter().map(|hole| &part.shape.contours()[*hole]);
        for hole in chosen() {
            stage.trace(hole.edges(), (3.0, stage.palette.accent));
        }
        let poses: Vec<Pose> = if self.shows_pattern { self.pattern.poses() } else { Vec::new() };
        for copy in poses.iter().flat_map(|pose| chosen().map(|hole| hole.posed(pose))).take(MOST_SHOWN) {
            stage.trace(copy.edges(), (1.5, stage.palette.good));
        }
    }
}

/// The smallest hole that the point is in or near.
fn hole_at(part: &Part, point: Point, reach: f64) -> Option<usize> {
    let holes = (1..).zip(part.shape.holes()).filter(|(_, hole)| hole.bounds().grown(reach).contains(point));
    let under = holes.filter(|(_, hole)| hole.contains(point) || hole.distance_to_point(point) < reach);
    under.min_by(|a, b| a.1.area().total_cmp(&b.1.area())).map(|(number, _)| number)
}

fn point_fields(ui: &mut Ui, point: &mut Point) {
    let language = widgets::language(ui);
    let mm = tr!(language, "unit-mm");
    widgets::number_field(ui, &tr!(language, "editor-centre-x"), &mut point.x, -MOST..=MOST, &mm);
    widgets::number_field(ui, &tr!(language, "editor-centre-y"), &mut point.y, -MOST..=MOST, &mm);
}

fn opening_fields(ui: &mut Ui, opening: &mut Opening) {
    let language = widgets::language(ui);
    let before = match opening.has_round_ends() {
        true if opening.is_round() => Outline::Round,
        true => Outline::Slot,
        false => Outline::Rectangle,
    };
    let mut outline = before;
    let choices = [
        (Outline::Round, tr!(language, "editor-round")),
        (Outline::Slot, tr!(language, "editor-slot")),
        (Outline::Rectangle, tr!(language, "shape-rectangle")),
    ];
    widgets::choice_field(ui, &tr!(language, "editor-hole-shape"), &mut outline, &choices);
    let mm = tr!(language, "unit-mm");
    let size =
        |ui: &mut Ui, label: String, value: &mut f64| widgets::number_field(ui, &label, value, LEAST_SIZE..=MOST, &mm);
    if outline == Outline::Round {
        size(ui, tr!(language, "shape-diameter"), &mut opening.width);
        *opening = Opening::round(opening.width);
        return;
    }
    if outline == Outline::Slot && before != Outline::Slot && opening.length == opening.width {
        opening.length *= 2.0;
    }
    size(ui, tr!(language, "shape-length"), &mut opening.length);
    size(ui, tr!(language, "shape-width"), &mut opening.width);
    let greatest = opening.length.min(opening.width) / 2.0;
    match outline {
        Outline::Rectangle if before != outline => opening.corner_radius = 0.0,
        Outline::Rectangle => {
            _ = widgets::length_field(ui, &tr!(language, "shape-corner-radius"), &mut opening.corner_radius, greatest)
        }
        Outline::Slot | Outline::Round => opening.corner_radius = greatest,
    }
    widgets::number_field(ui, &tr!(language, "shape-angle"), &mut opening.angle, -180.0..=180.0, "°");
}
