//! The form for a plan's programs: their post and name, and saving all of them or one sheet's.

use std::sync::Arc;

use egui::{Button, TextEdit, Ui};

use crate::geometry::Bounds;
use crate::gui::canvas::{Canvas, Stage};
use crate::gui::contour::setup;
use crate::gui::contour::view::Board;
use crate::gui::file_dialog::Choose;
use crate::gui::task::Cached;
use crate::gui::{Session, delivery, widgets};
use crate::model::{Plan, Route, Stroke};
use crate::planner::{Delivery, Extent, Verdict};
use crate::post::usb::Drive;
use crate::post::{Pass, Post};
use crate::text::{msg, tr};

/// Of the sheet shown round a contour, so that it can be told where it lies, mm.
const AROUND_CONTOUR: f64 = 300.0;

#[derive(Default)]
pub(super) struct ProgramsForm {
    /// For the layout shown, the contour that its own program is to start from.
    first_contour: Cached<usize, usize>,
    /// That number, while its field is in view.
    shown_contour: Option<usize>,
}

impl ProgramsForm {
    /// `written` is the verdict on the plan, if its programs could be written.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        board: &Board,
        written: Option<&Verdict>,
        canvas: &mut Canvas,
    ) {
        self.shown_contour = None;
        let Some(cutting) = &board.plan.job.cutting else { return };
        let language = session.language;
        widgets::section(ui, &tr!(language, "output-programs"));
        let mut post = cutting.post.clone();
        setup::post_field(ui, &mut post);
        if post != cutting.post {
            session.edit(msg!("setup-post"), |plan| {
                if let Some(cutting) = &mut plan.job.cutting {
                    cutting.post.clone_from(&post);
                }
            });
        }
        program_name(ui, session, written.map(|written| &*written.plan));
        let ready = written.filter(|written| written.uncharted.is_empty());
        if widgets::wide(ui, ready.is_some(), widgets::plain(&tr!(language, "output-save-programs"))).clicked() {
            // The same click may have ended the typing of a name.
            save_programs(session, session.plan(), post.clone(), Extent::Plan);
        }
        if let Some(ready) = ready {
            self.one_sheet(ui, session, ready, board.number, post, canvas);
        }
    }

    /// Marks the contour whose number has been typed.
    pub fn draw_first_contour(&self, stage: &Stage, board: &Board) {
        let Some((route, number)) = board.layout().route.as_ref().zip(self.shown_contour) else { return };
        if let Some(stroke) = contour(route, number) {
            stage.trace(stroke.edges(), (4.0, stage.palette.accent));
            stage.callout(stage.view.screen(stroke.start), number.to_string(), stage.palette.accent);
        }
    }

    /// The program of the sheet on show, whole or from one of its contours.
    fn one_sheet(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        ready: &Verdict,
        layout: usize,
        post: String,
        canvas: &mut Canvas,
    ) {
        let language = session.language;
        let written = ready.plan.layouts.get(layout).filter(|own| own.program.is_some());
        let Some(route) = written.and_then(|own| own.route.as_ref()) else { return };
        let count = route.numbered_strokes().count().max(1);
        let first = self.first_contour.get(layout, || 1);
        *first = if ready.can_restart { count.min(*first) } else { 1 };
        widgets::folding(ui, &tr!(language, "output-one-sheet"), false, |ui| {
            if ready.can_restart {
                let field = widgets::number_field(ui, &tr!(language, "output-from-contour"), first, 1..=count, "")
                    .on_hover_text(tr!(language, "output-from-contour-hint"));
                self.shown_contour = Some(*first);
                if field.changed()
                    && let Some(stroke) = contour(route, *first)
                {
                    let bounds =
                        stroke.edges().map(|edge| edge.bounds()).fold(Bounds::around([stroke.start]), Bounds::union);
                    canvas.look_at(bounds.centre(), bounds.span() + AROUND_CONTOUR);
                }
            }
            if widgets::wide(ui, true, Button::new(tr!(language, "output-save-one", sheet = layout + 1))).clicked() {
                let restart = (*first > 1).then_some(*first);
                save_programs(session, session.plan(), post, Extent::Sheet { layout, restart });
            }
        });
    }
}

/// By its number on the map.
fn contour(route: &Route, number: usize) -> Option<&Stroke> {
    route.numbered_strokes().nth(number.checked_sub(1)?).map(|(_, stroke)| stroke)
}

/// The field is empty while the names follow from the order. Under it stand the names that come of it.
fn program_name(ui: &mut Ui, session: &mut Session, verified: Option<&Plan>) {
    let language = session.language;
    let label = tr!(language, "output-program-name");
    let typed = widgets::field(ui, &label, |ui| {
        widgets::committed_text(ui, &label, &session.plan().job.program_name, |text| {
            TextEdit::singleline(text).hint_text(tr!(language, "output-program-name-hint"))
        })
    });
    if let Some(typed) = typed {
        session.edit(msg!("output-program-name"), |plan| plan.job.program_name = typed.trim().to_owned());
    }
    let layouts = verified.into_iter().flat_map(|plan| &plan.layouts);
    let names: Vec<&str> = layouts.filter_map(|layout| layout.program.as_deref()).collect();
    ui.weak(match names[..] {
        [first, _, .., last] => format!("{first} … {last}"),
        _ => names.join(", "),
    });
}

fn save_programs(session: &mut Session, plan: Arc<Plan>, post: String, extent: Extent) {
    session.choose_for_output(tr!(session.language, "output-programs"), Choose::Folder, move |session, folders| {
        let language = session.language;
        let folder = folders[0].display().to_string();
        let make = move || Delivery::of_extent(Plan::clone(&plan), Some(&Post::find(&post)?), Pass::Cut, extent);
        delivery::save(session, Drive::folder(&folders[0]), make, move |session, delivery, stale| {
            let saved = tr!(language, "output-programs-saved", count = delivery.files.len(), folder = folder);
            let restart = extent.restart().map(|contour| msg!("post-warning-restart", contour = contour));
            session.notify_with(saved, stale.or(restart));
        });
    });
}
