//! The Nest step: the sheet with its toolbar, between the parts and the properties.

mod array;
mod cropping;
mod gesture;
mod held;
mod parts_list;
mod properties;
mod shared_edges;
mod tools;

use egui::{CentralPanel, Color32, Rect, Ui, vec2};

use self::gesture::Mouse;
use self::shared_edges::SharedEdges;
use self::tools::Tool;
use super::commands::Command;
use super::desk::Desk;
use super::panels::{Highlight, Overlays, empty};
use super::view::{Board, Focus, Visit};
use crate::gui::Session;
use crate::gui::base::panels::{side_panel, toolbar};
use crate::gui::canvas::{Look, Stage};
use crate::gui::common::steps;
use crate::report::picture::Ink;
use crate::text::tr;

/// Parts held this long over a thumbnail open its sheet, seconds.
const DWELL: f32 = 0.5;

#[derive(Default)]
pub(super) struct NestStep {
    visit: Visit,
    mouse: Mouse,
    tool: Tool,
    selected: Highlight,
    shared_edges: SharedEdges,
}

impl NestStep {
    pub fn is_dragging(&self) -> bool {
        self.mouse.is_dragging()
    }

    /// Puts the tool away after a change of step, and forgets its picks after a change of sheet.
    pub fn catch_up(&mut self, focus: &Focus) {
        let visit = focus.visit();
        if visit.step != self.visit.step {
            self.mouse = Mouse::default();
            self.tool = Tool::default();
        } else if visit.sheet != self.visit.sheet {
            self.tool.start_over();
        }
        self.visit = visit;
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk) {
        if desk.commands.take_array_request() {
            self.tool = Tool::Array(Box::default());
        }
        let list = parts_list::show(ui, session, desk, &mut self.mouse);
        side_panel(ui, "properties", 284.0, |ui| {
            properties::show(ui, session, desk, &mut self.tool, &mut self.shared_edges)
        });
        desk.strip.show(ui, session, &mut desk.focus, &desk.checks, &mut desk.commands);
        self.open_sheet_under_parts(ui, desk);
        toolbar(ui, |ui| self.toolbar(ui, session, desk));
        self.catch_up(&desk.focus);
        CentralPanel::no_frame().show(ui, |ui| match desk.focus.board(session) {
            Some(board) => self.canvas(ui, session, desk, &board, list),
            None => empty::show(ui, session, &mut desk.focus, &mut desk.commands),
        });
    }

    fn open_sheet_under_parts(&self, ui: &Ui, desk: &mut Desk) {
        if self.mouse.is_carrying()
            && let Some(sheet) = desk.strip.hovered()
        {
            ui.ctx().request_repaint_after_secs(DWELL);
            if ui.input(|input| input.pointer.time_since_last_movement() >= DWELL) {
                desk.focus.show_sheet(sheet);
            }
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk) {
        let Desk { commands, focus, .. } = desk;
        let language = session.language;
        let can_nest = commands.can(Command::NestAll, session, focus);
        if steps::solve_button(ui, session, &tr!(language, "nest-start"), can_nest) {
            commands.run(Command::NestAll, session, focus);
        }
        if session.solver.is_some() {
            return;
        }
        let scopes =
            [Command::NestRest, Command::NestSheet, Command::NestSelection, Command::KeepVariant, Command::Variants];
        ui.menu_button(format!("{} ▾", tr!(language, "nest-more")), |ui| commands.items(ui, session, focus, &scopes));
        ui.separator();
        self.tool.buttons(ui, language);
        ui.separator();
        commands.fit_button(ui, session, focus);
    }

    /// `list` is the place of the list of parts.
    fn canvas(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk, board: &Board, list: Rect) {
        let stage = desk.focus.canvas.show(ui, &board.scene);
        self.draw_over_sheet(&stage, session, desk, board);
        if session.solver.is_some() {
            session.hint = tr!(session.language, "nest-running-hint");
            return;
        }
        if !stage.response.context_menu_opened() {
            desk.commands.pointer = stage.pointer();
        }
        if !self.tool.take_mouse(ui, &stage, session, &mut desk.focus, board) {
            self.mouse.point(ui, &stage, session, &mut desk.focus, board);
        }
        self.mouse.go_on(ui, &stage, session, desk, list);
        stage.response.context_menu(|ui| {
            desk.commands.editing_items(ui, session, &mut desk.focus);
            ui.separator();
            desk.commands.items(ui, session, &mut desk.focus, &[Command::NestSelection]);
        });
    }

    fn draw_over_sheet(&mut self, stage: &Stage, session: &Session, desk: &mut Desk, board: &Board) {
        let selection = desk.focus.selection();
        let is_lifted = self.mouse.lifts_selection();
        let lifted = if is_lifted { selection } else { &[] };
        let conflicts = desk.checks.conflicts(session, board.number);
        desk.overlays.draw_remnants(stage, session, board);
        self.shared_edges.draw(stage, session, board);
        self.selected.draw(stage, session, board, selection, if is_lifted { Look::Pale } else { Look::Selected });
        desk.overlays.draw_conflicts(stage, session, board, conflicts, lifted);
        if !self.mouse.is_dragging() {
            Overlays::explain_conflict(stage, session, board, conflicts);
        }
        draw_pins(stage, board);
    }
}

/// Draws a pin beside the number of each pinned part that is shown large enough.
fn draw_pins(stage: &Stage, board: &Board) {
    let labels = board.scene.picture.labels.iter().filter(|label| matches!(label.ink, Ink::Part(_)));
    for (placement, label) in board.layout().placements.iter().zip(labels) {
        if !placement.pinned || label.extent * stage.view.scale <= 18.0 {
            continue;
        }
        let point = stage.view.screen(label.at) + vec2(7.0, -3.0);
        if stage.view.rect.contains(point) {
            let head = point + vec2(4.0, -7.0);
            stage.painter.line_segment([point, head], (1.5, stage.palette.text));
            stage.painter.circle(head, 3.4, stage.palette.text, (1.0, Color32::from_white_alpha(160)));
        }
    }
}
