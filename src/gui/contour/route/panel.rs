//! The panel right of the route: what stands in its way, the chosen contour, figures and settings.

use std::rc::Rc;

use egui::{Button, RichText, Ui};

use super::pointing::Picker;
use super::{contour_form, heat};
use crate::costing;
use crate::edit::route as edits;
use crate::geometry::Point;
use crate::gui::base::panels::steady;
use crate::gui::contour::desk::Desk;
use crate::gui::contour::panels::{obstacles, totals};
use crate::gui::contour::setup::cutting;
use crate::gui::contour::view::{Board, Step};
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::{Route, Totals};
use crate::report::figures;
use crate::setup::post_of;
use crate::text::{msg, tr};

/// The opacity of figures that are being worked out anew.
const DIMMED: f32 = 0.45;
const MOST_WEAK_ENDS: usize = 50;

#[derive(Default)]
pub(super) struct Panel {
    /// They stay while the next route is worked out.
    figures: Option<Figures>,
}

/// What the panel tells of a route.
#[derive(Clone)]
struct Figures {
    board: Rc<Board>,
    totals: Totals,
    heat: Option<Rc<heat::Shown>>,
}

/// A place on a part that the user has asked to be shown.
struct Place {
    placement: usize,
    at: Point,
}

impl Panel {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        desk: &mut Desk,
        board: &Rc<Board>,
        picker: &mut Picker,
        heat: &mut heat::Layer,
    ) {
        if session.solver.is_some() {
            ui.disable();
        }
        steady(ui, "figures", |ui| {
            heading(ui, session, desk, board);
            picker.copies_switch(ui);
            if edits::is_edited(board.layout()) && ui.button(tr!(session.language, "route-reset-sheet")).clicked() {
                session.edit(msg!("route-reset-sheet"), |plan| edits::reset_all(&mut plan.layouts[board.number]));
            }
            let figures = self.figures(session, desk, board, heat);
            if let Some(contour) = picker.chosen() {
                contour_form::show(ui, session, board, figures.board.layout(), picker.target(board, contour));
            }
            if !Rc::ptr_eq(&figures.board, board) {
                ui.multiply_opacity(DIMMED);
            }
            if let Some(Place { placement, at }) = figures.show(ui, picker.chosen().map(|at| at.placement)) {
                picker.choose_outline(placement);
                desk.layers.weak_ends = true;
                desk.focus.canvas.look_at(at, board.sheet.bounds[placement].size().length());
            }
        });
        cutting::show(ui, session);
    }

    fn figures(
        &mut self,
        session: &mut Session,
        desk: &mut Desk,
        board: &Rc<Board>,
        layer: &mut heat::Layer,
    ) -> Figures {
        let heat = layer.shown(session, board);
        let is_awaited = match board.layout().route {
            Some(_) => !layer.is_known(),
            None => desk.checks.are_routing(session),
        };
        self.figures.take_if(|old| !is_awaited || !contour_counts(&old.board).eq(contour_counts(board)));
        let totals = desk.strip.totals(session, &board.plan, board.number);
        self.figures.get_or_insert_with(|| Figures { board: board.clone(), totals, heat }).clone()
    }
}

impl Figures {
    /// Shows those of the `chosen` placement, or else of the sheet. Returns a place that was clicked in the lists.
    fn show(&self, ui: &mut Ui, chosen: Option<usize>) -> Option<Place> {
        let language = widgets::language(ui);
        let board = &self.board;
        let mut clicked = None;
        if chosen.is_none() {
            totals::show(ui, &board.plan.job, &self.totals);
        }
        if let Some(heat) = &self.heat {
            for (caption, value) in chosen.into_iter().flat_map(|placement| heat.of_part(placement, language)) {
                widgets::fact(ui, &caption, &value);
            }
            clicked =
                heat.panel(ui, board).map(|placement| Place { placement, at: board.sheet.bounds[placement].centre() });
        }
        if let Some(route) = &board.layout().route {
            notes(ui, route);
            clicked = weak_ends(ui, board, route).or(clicked);
            widgets::folding(ui, &tr!(language, "route-by-part"), false, |ui| by_part(ui, board));
        }
        clicked
    }
}

fn contour_counts(board: &Board) -> impl Iterator<Item = usize> {
    board.sheet.shapes.iter().map(|shape| shape.contours().len())
}

/// The sheet's title, and what keeps it from being routed.
fn heading(ui: &mut Ui, session: &mut Session, desk: &mut Desk, board: &Board) {
    let language = session.language;
    widgets::section(ui, &tr!(language, "sheet-title", number = board.number + 1, count = board.plan.layouts.len()));
    obstacles::show(ui, session, &mut desk.focus, &desk.checks);
    if board.plan.job.cutting.is_none() {
        ui.label(tr!(language, "route-no-machine"));
        if ui.button(tr!(language, "nest-to-order")).clicked() {
            desk.focus.go_to(Step::Order, session);
        }
    }
}

fn notes(ui: &mut Ui, route: &Route) {
    let language = widgets::language(ui);
    if let Some(proof) = route.proof {
        ui.weak(if proof.optimal {
            tr!(language, "route-optimal")
        } else {
            tr!(language, "route-searched", bound = language.number(proof.bound_m, 1))
        });
    }
    if !route.drilled.is_empty() {
        ui.label(format!("✕ {}", tr!(language, "route-holes-to-drill", count = route.drilled.len())));
    }
}

/// Returns the end that was clicked.
fn weak_ends(ui: &mut Ui, board: &Board, route: &Route) -> Option<Place> {
    if route.weak_ends.is_empty() {
        return None;
    }
    let language = widgets::language(ui);
    let title = format!("▲ {}", tr!(language, "route-weak-count", count = route.weak_ends.len()));
    let header = egui::CollapsingHeader::new(RichText::new(title).color(Palette::of(ui.ctx()).warning));
    let mut clicked = None;
    header.id_salt("weak").show_unindented(ui, |ui| {
        for end in route.weak_ends.iter().take(MOST_WEAK_ENDS) {
            let text = format!("{}: {}", board.layout().placements[end.placement].part, end.reason.to_text(language));
            if ui.add(Button::new(text).frame(false).wrap()).on_hover_text(tr!(language, "conflict-show")).clicked() {
                clicked = Some(Place { placement: end.placement, at: end.at });
            }
        }
    });
    clicked
}

/// The time and cost of cutting one piece of each part.
fn by_part(ui: &mut Ui, board: &Board) {
    let language = widgets::language(ui);
    for entry in costing::part_figures(&board.plan.job, board.layout(), post_of(&board.plan.job).as_ref()) {
        let pieces = f64::from(entry.pieces);
        let mut values = vec![tr!(language, "route-metres", length = language.number(entry.cut_m / pieces, 2))];
        values.extend(entry.minutes.map(|minutes| figures::duration(minutes / pieces, language)));
        values.extend(entry.cost.map(|cost| figures::money(cost / pieces, language)));
        widgets::fact(ui, &board.plan.job.parts[entry.part].id, &values.join(" · "));
    }
}
