//! What the mouse does to the route: it chooses a contour, and changes its cut as the mode says.

use egui::{Align2, Key, Ui};

use super::heat;
use super::pierces::Pierces;
use crate::edit::route::{self as edits, Copies, Target};
use crate::geometry::{Contour, Point};
use crate::gui::canvas::Stage;
use crate::gui::contour::view::Board;
use crate::gui::{Session, theme, widgets};
use crate::model::ContourRef;
use crate::report::layout_picture::Layers;
use crate::text::{Language, msg, tr};

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Pierce,
    Reverse,
    Order,
    Tab,
}

#[derive(Default)]
pub(super) struct Picker {
    mode: Mode,
    copies: Copies,
    chosen: Option<ContourRef>,
    pierces: Pierces,
}

impl Picker {
    /// A picker in the same mode, with nothing chosen.
    pub fn renewed(&self) -> Self {
        Self { mode: self.mode, copies: self.copies, ..Self::default() }
    }

    pub fn chosen(&self) -> Option<ContourRef> {
        self.chosen
    }

    /// A contour of the sheet in view, with the pieces that a change to it is for.
    pub fn target(&self, board: &Board, at: ContourRef) -> Target {
        Target { sheet: board.number, at, copies: self.copies }
    }

    /// With the layer that the mode changes switched on.
    pub fn with_own_layers(&self, layers: Layers) -> Layers {
        Layers {
            order: layers.order || self.mode == Mode::Order,
            directions: layers.directions || self.mode == Mode::Reverse,
            ..layers
        }
    }

    pub fn copies_switch(&mut self, ui: &mut Ui) {
        let language = widgets::language(ui);
        let mut is_for_all = self.copies == Copies::All;
        ui.checkbox(&mut is_for_all, tr!(language, "route-all-copies"))
            .on_hover_text(tr!(language, "route-all-copies-hint"));
        self.copies = if is_for_all { Copies::All } else { Copies::One };
    }

    pub fn choose_outline(&mut self, placement: usize) {
        self.chosen = Some(ContourRef { placement, contour: 0 });
    }

    /// Drops a choice that an edit has left without its contour.
    pub fn fit_to(&mut self, board: &Board) {
        let shapes = &board.sheet.shapes;
        self.chosen.take_if(|at| shapes.get(at.placement).is_none_or(|shape| at.contour >= shape.contours().len()));
    }

    pub fn mode_buttons(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let modes = [
            (Mode::Pierce, tr!(language, "route-mode-pierce"), tr!(language, "route-pierce-hint")),
            (Mode::Reverse, tr!(language, "route-mode-reverse"), tr!(language, "route-reverse-hint")),
            (Mode::Order, tr!(language, "route-mode-order"), tr!(language, "route-order-hint")),
            (Mode::Tab, tr!(language, "route-mode-tab"), tr!(language, "route-tab-hint")),
        ];
        for (mode, name, hint) in modes {
            ui.selectable_value(&mut self.mode, mode, name).on_hover_text(&hint);
            if mode == self.mode {
                session.hint = hint;
            }
        }
    }

    pub fn point(&mut self, ui: &Ui, stage: &Stage, session: &mut Session, board: &Board, heat: Option<&heat::Shown>) {
        if session.takes_keys() && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.chosen = None;
            self.pierces.stop_dragging();
        }
        if let Some(at) = self.chosen {
            stage.trace(contour(board, at).edges(), (2.5, stage.palette.accent));
        }
        draw_ranks(stage, board);
        if self.mode == Mode::Pierce
            && self.pierces.take_mouse(ui, stage, session, board, &mut self.chosen, self.copies)
        {
            return;
        }
        let Some(pointer) = stage.pointer() else { return };
        // A tab goes on the edge of an outline. In the other modes a part's metal stands for its outline.
        let pick = board.sheet.edge_at(pointer, 1.5 * stage.reach(), |pick| {
            pick.contour.is_some_and(|at| self.mode != Mode::Tab || at.contour == 0)
        });
        let hovered = match pick {
            Some(pick) => pick.contour,
            None if self.mode == Mode::Tab => None,
            None => board.sheet.part_at(pointer, 0.0).map(|placement| ContourRef { placement, contour: 0 }),
        };
        if let Some(at) = hovered {
            stage.trace(contour(board, at).edges(), (2.0, stage.palette.accent));
        }
        explain(stage, board, heat, pointer, session.language);
        if stage.response.clicked() {
            self.chosen = hovered;
            if let Some(at) = hovered {
                self.change_cut(session, board, at, pick.map_or(pointer, |pick| pick.at), stage.reach());
            }
        }
    }

    /// Does what a click at `point` of the contour means in this mode.
    fn change_cut(&self, session: &mut Session, board: &Board, at: ContourRef, point: Point, reach: f64) {
        let target = self.target(board, at);
        match self.mode {
            Mode::Pierce => {}
            Mode::Reverse if edits::is_in_block(board.layout(), at) => session.refuse(&msg!("route-in-block")),
            Mode::Reverse => {
                session.edit(msg!("route-reverse"), |plan| edits::reverse(plan, target));
            }
            Mode::Order => {
                session.edit(msg!("route-mode-order"), |plan| edits::toggle_rank(plan, target));
            }
            Mode::Tab => {
                session.edit(msg!("route-mode-tab"), |plan| {
                    edits::toggle_tab(plan, target, point, reach);
                });
            }
        }
    }
}

fn contour(board: &Board, at: ContourRef) -> &Contour {
    &board.sheet.shapes[at.placement].contours()[at.contour]
}

/// Numbers the contours whose order has been set by hand.
fn draw_ranks(stage: &Stage, board: &Board) {
    for (number, at) in (1..).zip(edits::ranked(board.layout())) {
        let place = stage.view.screen(contour(board, at).edges().next().map_or(Point::ORIGIN, |edge| edge.middle()));
        stage.painter.circle_filled(place, 9.0, stage.palette.accent);
        stage.painter.text(place, Align2::CENTER_CENTER, number, theme::bold_font(11.0), stage.palette.on_accent);
    }
}

/// Tells of the weak end under the mouse, or else of the heat of the part there.
fn explain(stage: &Stage, board: &Board, heat: Option<&heat::Shown>, pointer: Point, language: Language) {
    let mut weak_ends = board.layout().route.iter().flat_map(|route| &route.weak_ends);
    if let Some(end) = weak_ends.find(|end| end.at.distance(pointer) < 1.5 * stage.reach()) {
        let reason = widgets::sentence(&end.reason.to_text(language));
        stage.callout(stage.view.screen(end.at), reason, stage.palette.warning);
    } else if let Some(heat) = heat
        && let Some(placement) = board.sheet.part_at(pointer, 0.0)
    {
        heat.callout(stage, board, placement, pointer, language);
    }
}
