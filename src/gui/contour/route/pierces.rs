//! Shows where the chosen contour may start, and moves its pierce by a drag or a click.

use egui::{CursorIcon, Ui, vec2};

use crate::edit::route::{self as edits, Copies, Target};
use crate::gui::canvas::Stage;
use crate::gui::contour::view::Board;
use crate::gui::session::Latest;
use crate::gui::{Session, widgets};
use crate::model::ContourRef;
use crate::route::{StartOption, start_options};
use crate::text::msg;

/// A revision of the document and a contour.
type Key = (u64, ContourRef);

#[derive(Default)]
pub(super) struct Pierces {
    is_dragging: bool,
    options: Option<(Key, Vec<StartOption>)>,
    judging: Latest<Key, Vec<StartOption>>,
}

impl Pierces {
    pub fn stop_dragging(&mut self) {
        self.is_dragging = false;
    }

    /// Returns whether it has a use for the mouse. A drag that starts on a pierce makes its contour the `chosen` one.
    pub fn take_mouse(
        &mut self,
        ui: &Ui,
        stage: &Stage,
        session: &mut Session,
        board: &Board,
        chosen: &mut Option<ContourRef>,
        copies: Copies,
    ) -> bool {
        let layout = board.layout();
        if stage.pointer().is_some_and(|pointer| edits::pierced_near(layout, pointer, stage.reach()).is_some()) {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        if let Some(at) = stage.drag_origin(ui).and_then(|origin| edits::pierced_near(layout, origin, stage.reach())) {
            *chosen = Some(at);
            self.is_dragging = true;
        }
        let was_dragging = self.is_dragging;
        let is_dropped = was_dragging && !stage.response.dragged();
        if is_dropped {
            self.stop_dragging();
        }
        let Some(contour) = chosen.filter(|at| !edits::is_in_block(layout, *at)) else { return false };
        let options = self.start_options(session, board, contour);
        draw_options(stage, options);
        let Some(pointer) = stage.pointer() else { return false };
        let nearest = options.iter().min_by(|a, b| a.at.distance(pointer).total_cmp(&b.at.distance(pointer)));
        let Some(option) = nearest.filter(|option| was_dragging || option.at.distance(pointer) < stage.reach()) else {
            return was_dragging;
        };
        let place = stage.view.screen(option.at);
        let colour = if option.forbidden.is_some() { stage.palette.warning } else { stage.palette.good };
        stage.painter.circle_stroke(place, 7.0, (2.0, colour));
        if let Some(reason) = &option.forbidden {
            stage.callout(place, widgets::sentence(&reason.to_text(session.language)), colour);
        }
        if is_dropped || stage.response.clicked() {
            // A weak end is the technologist's to choose, and the route will show it. Alt says that they mean it.
            let insists = ui.input(|input| input.modifiers.alt);
            if !insists && let Some(reason) = &option.forbidden {
                session.refuse(&msg!("route-forbidden", reason = reason.clone()));
            } else {
                session.edit(msg!("route-mode-pierce"), |plan| {
                    edits::set_start(plan, Target { sheet: board.number, at: contour, copies }, option.at);
                });
            }
        }
        true
    }

    /// There are none until they have been worked out.
    fn start_options(&mut self, session: &mut Session, board: &Board, contour: ContourRef) -> &[StartOption] {
        let key = (session.revision(), contour);
        self.options.take_if(|((_, known), _)| *known != contour);
        if board.layout().route.is_some() && self.options.as_ref().is_none_or(|(known, _)| *known != key) {
            let plan = board.plan.clone();
            let number = board.number;
            let judged = self
                .judging
                .poll(session, key, || move || Ok(start_options(&plan.job, &plan.layouts[number], contour)));
            if let Some(judged) = judged {
                self.options = Some((key, session.checked(judged).unwrap_or_default()));
            }
        }
        self.options.as_ref().map_or(&[], |(_, options)| options)
    }
}

/// Draws a dot where a cut may start, and a cross where it may not.
fn draw_options(stage: &Stage, options: &[StartOption]) {
    for option in options {
        let place = stage.view.screen(option.at);
        if option.forbidden.is_none() {
            stage.painter.circle(place, 3.0, stage.palette.sheet, (1.6, stage.palette.good));
            continue;
        }
        for arm in [vec2(3.0, 3.0), vec2(3.0, -3.0)] {
            stage.painter.line_segment([place - arm, place + arm], (1.6, stage.palette.warning));
        }
    }
}
