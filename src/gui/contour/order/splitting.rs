//! The dialog that splits a part along weld seams.

use std::rc::Rc;
use std::sync::Arc;

use egui::{Button, PointerButton, Ui};

use crate::edit::{order, part as edits};
use crate::geometry::{Edge, Point, Pose, Vector};
use crate::gui::base::figures;
use crate::gui::base::panels::form_and_picture;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::session::Latest;
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::{Part, Plan};
use crate::report::picture::Ink;
use crate::report::{self, layout_picture};
use crate::split::{self, Pieces, Split};
use crate::text::{Language, Message, msg, tr};
use crate::{limits, setup};

/// A seam drawn within this of level or upright is made so, degrees.
const SNAP: f64 = 7.0;

struct Outcome {
    pieces: Result<Pieces, Message>,
    /// For each piece.
    has_stock: Vec<bool>,
    scene: Scene,
}

struct Splitting {
    plan: Arc<Plan>,
    /// Moved so that its own zero is the origin.
    part: Part,
    can_mark: bool,
    split: Split,
    is_proposal_wanted: bool,
    proposal: Latest<(), Result<Split, Message>>,
    refusal: Option<Message>,
    outcome: Cached<Split, Rc<Outcome>>,
    canvas: Canvas,
    drawn_from: Option<Point>,
}

pub(super) fn ask(session: &mut Session, number: usize) {
    let plan = session.plan();
    let language = session.language;
    let part = &plan.job.parts[number];
    let mut splitting = Splitting {
        part: part.posed(&Pose::shift(-edits::zero(part).to_vector())),
        can_mark: setup::post_of(&plan.job).is_some_and(|post| post.can_mark()),
        plan: plan.clone(),
        split: Split::default(),
        is_proposal_wanted: true,
        proposal: Latest::default(),
        refusal: None,
        outcome: Cached::default(),
        canvas: Canvas::default(),
        drawn_from: None,
    };
    session.dialog(tr!(language, "split-title", part = &part.id), 1240.0, move |ui, session| {
        splitting.propose(session);
        form_and_picture(ui, 360.0, &mut splitting, |ui, own| own.form(ui), |ui, own| own.picture(ui));
        let is_ready = !splitting.split.is_open() && splitting.outcome().pieces.is_ok();
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "split-apply"), is_ready);
        if answer == Some(true)
            && let Ok(pieces) = splitting.split.pieces(&splitting.part, splitting.can_mark)
        {
            session.edit(msg!("split-apply"), |plan| order::split_part(plan, number, pieces));
        }
        answer.is_none()
    });
    session.set_dialog_topic("parts.md#split-a-part-that-is-too-large");
}

impl Splitting {
    fn propose(&mut self, session: &mut Session) {
        if !self.is_proposal_wanted {
            return;
        }
        let found = self.proposal.poll(session, (), || {
            let plan = self.plan.clone();
            let part = self.part.clone();
            let seaming = self.split.seaming;
            move || Ok(Split::proposed(&part, &plan.job, seaming))
        });
        let Some(found) = found else { return };
        self.is_proposal_wanted = false;
        self.refusal = None;
        match session.checked(found) {
            Some(Ok(split)) => self.split = split,
            Some(Err(reason)) => self.refusal = Some(reason),
            None => {}
        }
    }

    fn outcome(&mut self) -> Rc<Outcome> {
        let make = || {
            let pieces = self.split.pieces(&self.part, self.can_mark);
            let parts = pieces.as_ref().map_or(&[][..], |pieces| &pieces.parts);
            let mut picture = layout_picture::part(&self.part, 5);
            for (number, piece) in parts.iter().enumerate() {
                picture.figures.extend(layout_picture::part(piece, number).figures);
                let (at, room) = piece.shape.inner_point();
                picture.label(Ink::Part(number), (number + 1).to_string(), at, room);
            }
            for weld in pieces.iter().flat_map(|pieces| &pieces.welds) {
                picture.line(Ink::Bevel, &[*weld]);
            }
            let has_stock = parts.iter().map(|piece| split::has_stock(&self.plan.job, piece)).collect();
            Rc::new(Outcome { pieces, has_stock, scene: picture.into() })
        };
        self.outcome.get(self.split.clone(), make).clone()
    }

    fn form(&mut self, ui: &mut Ui) {
        let language = widgets::language(ui);
        figures::all(ui, &mut self.split.seaming);
        if widgets::wide(ui, !self.is_proposal_wanted, Button::new(tr!(language, "split-propose"))).clicked() {
            self.is_proposal_wanted = true;
        }
        if Split::is_for_ring(&self.part) {
            let mut has_sectors = self.split.sectors.is_some();
            if ui.checkbox(&mut has_sectors, tr!(language, "split-in-sectors")).changed() {
                self.split = Split { sectors: has_sectors.then_some(4), seams: Vec::new(), ..self.split };
            }
        }
        match &mut self.split.sectors {
            Some(count) => {
                _ = widgets::number_field(
                    ui,
                    &tr!(language, "split-sectors"),
                    count,
                    2..=limits::SPLIT_PIECES as u32,
                    "",
                )
            }
            None => self.seams_form(ui, language),
        }
        let outcome = self.outcome();
        match (&outcome.pieces, self.refusal.as_ref().filter(|_| self.split.is_open())) {
            (Err(reason), _) | (_, Some(reason)) => widgets::refusal(ui, reason),
            (Ok(pieces), None) => list(ui, pieces, &outcome.has_stock),
        }
    }

    fn seams_form(&mut self, ui: &mut Ui, language: Language) {
        widgets::section(ui, &tr!(language, "split-seams"));
        ui.weak(tr!(language, "split-seams-advice"));
        let mut number = 0_usize;
        self.split.seams.retain_mut(|seam| {
            number += 1;
            let row = ui.horizontal(|ui| {
                seam_fields(ui, seam, &tr!(language, "split-seam", number = number));
                !widgets::symbol_button(ui, "✕", &tr!(language, "store-delete")).clicked()
            });
            row.inner
        });
    }

    fn picture(&mut self, ui: &mut Ui) {
        let outcome = self.outcome();
        let stage = self.canvas.show(ui, &outcome.scene);
        stage.draw_zero();
        if let Err(reason) = &outcome.pieces {
            for [start, end] in &self.split.seams {
                stage.trace([Edge::line(*start, *end)], (2.0, stage.palette.fault));
            }
            reason.place().into_iter().for_each(|at| stage.alert(at.into(), stage.palette.fault));
        }
        self.drawn_from = stage.drag_origin(ui).or(self.drawn_from);
        let Some((from, to)) = self.drawn_from.zip(stage.pointer()) else { return };
        let seam = squared(stage.rounded(from), stage.rounded(to));
        stage.trace([Edge::line(seam[0], seam[1])], (2.5, stage.palette.accent));
        if !stage.response.dragged_by(PointerButton::Primary) {
            self.drawn_from = None;
            self.split.sectors = None;
            self.split.seams.push(seam);
        }
    }
}

fn squared(from: Point, to: Point) -> [Point; 2] {
    let slope = (to - from).angle().to_degrees().rem_euclid(180.0);
    if (slope - 90.0).abs() < SNAP {
        [from, Point::new(from.x, to.y)]
    } else if slope.min(180.0 - slope) < SNAP {
        [from, Point::new(to.x, from.y)]
    } else {
        [from, to]
    }
}

/// The one figure of an upright or level seam, or else both its ends.
fn seam_fields(ui: &mut Ui, [start, end]: &mut [Point; 2], name: &str) {
    let language = widgets::language(ui);
    ui.label(name);
    let is_upright = (start.x - end.x).abs() < 1e-6;
    let is_level = (start.y - end.y).abs() < 1e-6;
    let mut field = |axis: &str, value: &mut f64| {
        let most = limits::COORDINATE / 100.0;
        let control = widgets::number(value, -most..=most, language).speed(2).prefix(format!("{axis} "));
        ui.add(control).accessible_name(format!("{name}: {axis}")).changed()
    };
    if is_upright {
        end.x = if field("X", &mut start.x) { start.x } else { end.x };
    } else if is_level {
        end.y = if field("Y", &mut start.y) { start.y } else { end.y };
    } else {
        for point in [start, end] {
            field("X", &mut point.x);
            field("Y", &mut point.y);
        }
    }
}

fn list(ui: &mut Ui, pieces: &Pieces, has_stock: &[bool]) {
    let language = widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    let metres = language.number(pieces.welds.iter().map(Edge::length).sum::<f64>().abs() / 1e3, 2);
    widgets::section(
        ui,
        &tr!(language, "split-outcome", count = pieces.parts.len() * pieces.copies as usize, metres = metres),
    );
    for (piece, has_stock) in pieces.parts.iter().zip(has_stock) {
        let size = piece.shape.bounds().size();
        let size = report::figures::size(Vector::new(size.x.round(), size.y.round()), language);
        let copies = if pieces.copies > 1 { format!(" (× {})", pieces.copies) } else { String::new() };
        let text = format!("{}{copies}: {size}", piece.id);
        match has_stock {
            true => ui.colored_label(palette.good, format!("✓ {text}")),
            false => ui.colored_label(palette.fault, tr!(language, "split-too-large", piece = text)),
        };
    }
}
