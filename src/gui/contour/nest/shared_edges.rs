//! The edges that neighbours share on the sheet, and what that saves.

use egui::Ui;

use crate::geometry::Edge;
use crate::gui::canvas::Stage;
use crate::gui::contour::view::Board;
use crate::gui::task::Cached;
use crate::gui::{Session, widgets};
use crate::text::tr;

/// Shorter edges than this on the screen are not drawn, points.
const LEAST_DRAWN: f64 = 6.0;

#[derive(Default)]
pub(super) struct SharedEdges(Cached<(u64, usize), Vec<Edge>>);

impl SharedEdges {
    fn of(&mut self, session: &Session, board: &Board) -> &[Edge] {
        if session.solver.is_some() {
            return &[];
        }
        self.0.get((session.revision(), board.number), || board.layout().shared_edges(&board.plan.job))
    }

    pub fn draw(&mut self, stage: &Stage, session: &Session, board: &Board) {
        for edge in self.of(session, board).iter().filter(|edge| edge.length() * stage.view.scale > LEAST_DRAWN) {
            stage.trace([*edge], (2.0, stage.palette.accent));
        }
    }

    pub fn facts(&mut self, ui: &mut Ui, session: &Session, board: &Board) {
        let language = session.language;
        let metres = self.of(session, board).iter().map(Edge::length).sum::<f64>() / 1000.0;
        if metres <= 0.0 {
            return;
        }
        widgets::fact(ui, &tr!(language, "sheet-shared-edges"), &language.number(metres, 2));
        if let Some(costs) = board.plan.job.cutting.as_ref().and_then(|cutting| cutting.costs) {
            widgets::fact(ui, &tr!(language, "sheet-shared-saving"), &language.number(metres * costs.cut_per_m, 2));
        }
    }
}
