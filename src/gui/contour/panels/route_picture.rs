//! The sheet with its route, its remnants and any conflicts.

use egui::Ui;

use super::overlays::Overlays;
use crate::gui::Session;
use crate::gui::canvas::{Look, Scene, Stage};
use crate::gui::contour::checks::Checks;
use crate::gui::contour::view::{Board, Focus, Visit};
use crate::gui::widgets;
use crate::report::layout_picture::{self, Layers};
use crate::text::tr;

/// It keeps the last route in view while the next is worked out.
#[derive(Default)]
pub(in crate::gui::contour) struct RoutePicture {
    drawn: Option<Drawn>,
    is_route_awaited: bool,
}

struct Drawn {
    visit: Visit,
    revision: u64,
    layers: Layers,
    scene: Scene,
}

impl RoutePicture {
    /// The switches for what the picture shows.
    pub fn layers_menu(ui: &mut Ui, layers: &mut Layers) {
        let language = widgets::language(ui);
        let stays_open =
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        let menu =
            egui::containers::menu::MenuButton::new(format!("{} ▾", tr!(language, "layers-title"))).config(stays_open);
        menu.ui(ui, |ui| {
            ui.checkbox(&mut layers.order, tr!(language, "layers-order"));
            ui.checkbox(&mut layers.directions, tr!(language, "layers-directions"));
            ui.checkbox(&mut layers.idle_moves, tr!(language, "layers-idle"));
            ui.checkbox(&mut layers.zones, tr!(language, "layers-zones"));
            ui.checkbox(&mut layers.weak_ends, tr!(language, "layers-weak"));
        });
    }

    /// Fills the rest of `ui` with an empty stage, on which something may be put under the picture.
    pub fn stage(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        focus: &mut Focus,
        checks: &Checks,
        board: &Board,
        layers: Layers,
    ) -> Stage {
        let visit = focus.visit();
        let revision = session.revision();
        self.is_route_awaited =
            board.layout().route.is_none() && checks.are_routing(session) && session.solver.is_none();
        self.drawn.take_if(|drawn| {
            drawn.visit != visit || ((drawn.revision, drawn.layers) != (revision, layers) && !self.is_route_awaited)
        });
        let drawn = self.drawn.get_or_insert_with(|| {
            let scene = layers.sift(layout_picture::with_route(&board.plan.job, board.layout())).into();
            Drawn { visit, revision, layers, scene }
        });
        focus.canvas.stage(ui, drawn.scene.picture.bounds)
    }

    /// Draws the route on what [`stage`](Self::stage) has returned.
    pub fn draw(&self, stage: &Stage, look: Look) {
        if let Some(drawn) = &self.drawn {
            stage.draw(&drawn.scene, look);
        }
    }

    /// Draws all that lies over the route.
    pub fn annotate(
        &self,
        ui: &mut Ui,
        stage: &Stage,
        session: &Session,
        board: &Board,
        checks: &Checks,
        overlays: &mut Overlays,
    ) {
        let conflicts = checks.conflicts(session, board.number);
        overlays.draw_remnants(stage, session, board);
        stage.draw_ruler(ui);
        overlays.draw_conflicts(stage, session, board, conflicts, &[]);
        Overlays::explain_conflict(stage, session, board, conflicts);
        if self.is_route_awaited {
            stage.callout(stage.view.rect.left_top(), tr!(session.language, "route-working"), stage.palette.accent);
        }
    }
}
