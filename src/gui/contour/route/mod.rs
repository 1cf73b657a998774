//! The Route step: the tool's path, and changes to it by hand.

mod contour_form;
mod heat;
mod panel;
mod pierces;
mod pointing;

use egui::{CentralPanel, Ui};

use self::panel::Panel;
use self::pointing::Picker;
use super::desk::Desk;
use super::panels::{RoutePicture, empty};
use super::view::{Board, Focus, Visit};
use crate::gui::Session;
use crate::gui::base::panels::{side_panel, toolbar};
use crate::gui::canvas::Look;
use crate::gui::common::playback::Playback;
use crate::gui::task::Cached;

#[derive(Default)]
pub(super) struct RouteStep {
    visit: Visit,
    picker: Picker,
    heat: heat::Layer,
    panel: Panel,
    picture: RoutePicture,
    /// By the revision and the sheet.
    playback: Cached<(u64, usize), Playback>,
}

impl RouteStep {
    /// Forgets all but the user's switches after a change of sheet or step.
    pub fn catch_up(&mut self, focus: &Focus) {
        if self.visit != focus.visit() {
            *self = Self {
                visit: focus.visit(),
                picker: self.picker.renewed(),
                heat: self.heat.renewed(),
                ..Self::default()
            };
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk) {
        self.catch_up(&desk.focus);
        let Some(board) = desk.focus.board(session) else {
            CentralPanel::no_frame().show(ui, |ui| empty::show(ui, session, &mut desk.focus, &mut desk.commands));
            return;
        };
        self.picker.fit_to(&board);
        side_panel(ui, "route", 304.0, |ui| {
            self.panel.show(ui, session, desk, &board, &mut self.picker, &mut self.heat)
        });
        desk.strip.show(ui, session, &mut desk.focus, &desk.checks, &mut desk.commands);
        self.catch_up(&desk.focus);
        toolbar(ui, |ui| self.toolbar(ui, session, desk, &board));
        let Some(board) = desk.focus.board(session) else { return };
        playback_of(&mut self.playback, session, &board).controls(ui, session);
        CentralPanel::no_frame().show(ui, |ui| self.canvas(ui, session, desk, &board));
    }

    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk, board: &Board) {
        self.picker.mode_buttons(ui, session);
        ui.separator();
        RoutePicture::layers_menu(ui, &mut desk.layers);
        desk.commands.fit_button(ui, session, &mut desk.focus);
        self.heat.switch(ui, board);
    }

    fn canvas(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk, board: &Board) {
        let playback = playback_of(&mut self.playback, session, board);
        let heat = self.heat.shown(session, board);
        let layer = if self.heat.is_switched_on() { heat.as_deref() } else { None };
        let moment = layer.and_then(|heat| heat.moment(playback));
        let stage = self.picture.stage(
            ui,
            session,
            &mut desk.focus,
            &desk.checks,
            board,
            self.picker.with_own_layers(desk.layers),
        );
        if let Some(heat) = layer {
            self.heat.draw(&stage, heat, moment, board);
        }
        self.picture.draw(&stage, if layer.is_some() { Look::Unfilled } else { Look::Pale });
        self.picture.annotate(ui, &stage, session, board, &desk.checks, &mut desk.overlays);
        if let Some(heat) = &heat {
            heat.mark_past_tolerance(&stage, board);
        }
        playback.draw(&stage);
        if layer.is_some() {
            heat::draw_legend(&stage, moment, session.language);
        }
        if session.solver.is_none() && board.plan.job.cutting.is_some() {
            self.picker.point(ui, &stage, session, board, heat.as_deref());
        }
    }
}

fn playback_of<'a>(
    cache: &'a mut Cached<(u64, usize), Playback>,
    session: &Session,
    board: &Board,
) -> &'a mut Playback {
    cache.get((session.revision(), board.number), || match &board.layout().route {
        Some(route) => Playback::of_route(route),
        None => Playback::new(Vec::new()),
    })
}
