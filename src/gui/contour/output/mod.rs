//! The Output step: the programs beside their picture, and the files. Nothing is offered until it has been verified.

mod documents;
mod programs;
mod timed;
mod uncharted;

use std::sync::Arc;

use egui::{CentralPanel, Ui};

use self::programs::ProgramsForm;
use super::checks::Checks;
use super::desk::Desk;
use super::panels::{RoutePicture, empty, obstacles};
use super::view::Board;
use crate::Result;
use crate::gui::base::panels::{side_panel, toolbar};
use crate::gui::canvas::Look;
use crate::gui::common::listing::Listing;
use crate::gui::session::Latest;
use crate::gui::task::Cached;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, handover, widgets};
use crate::model::Plan;
use crate::planner::Verdict;
use crate::text::tr;

const MOST_REFUSALS: usize = 200;

#[derive(Default)]
pub(super) struct OutputStep {
    /// With the revision that it holds for.
    verdict: Option<(u64, Result<Arc<Verdict>>)>,
    verifying: Latest<u64, Verdict>,
    picture: RoutePicture,
    /// By the revision and the sheet.
    listing: Cached<(u64, usize), Listing>,
    uncharted: Cached<u64, uncharted::Form>,
    programs: ProgramsForm,
    timed: timed::TimedForm,
}

impl OutputStep {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk) {
        let verdict = self.verdict(session, &desk.checks);
        let Some(board) = desk.focus.board(session) else {
            CentralPanel::no_frame().show(ui, |ui| empty::show(ui, session, &mut desk.focus, &mut desk.commands));
            return;
        };
        side_panel(ui, "output", 304.0, |ui| self.panel(ui, session, desk, &board, verdict.as_ref()));
        desk.strip.show(ui, session, &mut desk.focus, &desk.checks, &mut desk.commands);
        let Some(board) = desk.focus.board(session) else { return };
        let sheet = verdict.and_then(|verdict| verdict.ok()?.programs_of(board.number));
        let mut listing =
            sheet.map(|sheet| self.listing.get((session.revision(), board.number), || Listing::new(sheet)));
        if let Some(listing) = &mut listing {
            listing.show(ui, session);
        }
        toolbar(ui, |ui| {
            RoutePicture::layers_menu(ui, &mut desk.layers);
            desk.commands.fit_button(ui, session, &mut desk.focus);
        });
        CentralPanel::no_frame().show(ui, |ui| {
            let stage = self.picture.stage(ui, session, &mut desk.focus, &desk.checks, &board, desk.layers);
            self.picture.draw(&stage, Look::Pale);
            self.picture.annotate(ui, &stage, session, &board, &desk.checks, &mut desk.overlays);
            if let Some(listing) = listing {
                listing.draw(&stage);
            }
            self.programs.draw_first_contour(&stage, &board);
        });
    }

    /// `None` while there is no verdict on the plan as it is now.
    fn verdict(&mut self, session: &mut Session, checks: &Checks) -> Option<Result<Arc<Verdict>>> {
        let plan = session.plan();
        let revision = session.revision();
        self.verdict.take_if(|(judged, _)| *judged != revision);
        let is_settled = checks.are_current(session) && !checks.are_routing(session);
        if self.verdict.is_none() && is_settled && !plan.layouts.is_empty() {
            let verdict = self.verifying.poll(session, revision, || move || Verdict::of(Plan::clone(&plan)))?;
            if let Ok(verdict) = &verdict {
                session.document.amend(Plan::clone(&verdict.plan));
            }
            self.verdict = Some((session.revision(), verdict.map(Arc::new)));
        }
        self.verdict.as_ref().map(|(_, verdict)| verdict.clone())
    }

    fn panel(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        desk: &mut Desk,
        board: &Board,
        verdict: Option<&Result<Arc<Verdict>>>,
    ) {
        ui.add_space(6.0);
        let is_blocked = obstacles::show(ui, session, &mut desk.focus, &desk.checks);
        let verified = verdict.and_then(|verdict| verdict.as_deref().ok());
        let written = verified.filter(|verified| verified.programs.is_ok());
        match written {
            Some(written) => self.success(ui, session, board, written, is_blocked),
            None => hindrance(ui, verdict, is_blocked),
        }
        obstacles::shortfall(ui, session, &mut desk.focus, &mut desk.commands);
        let printable = verified.filter(|verified| verified.is_sound && !is_blocked);
        documents::show(ui, session, printable.map(|verified| &verified.with_warnings), board.number);
        self.programs.show(ui, session, board, written, &mut desk.focus.canvas);
        if written.is_some_and(|written| written.can_restart) {
            self.timed.show(ui, session, board);
        }
        if let Some(written) = written {
            let actions =
                if written.refusals.is_empty() { handover::output_actions } else { handover::program_actions };
            ui.add_enabled_ui(written.uncharted.is_empty(), |ui| actions(ui, session));
        }
    }

    /// Says how far the programs that have been written are ready.
    fn success(&mut self, ui: &mut Ui, session: &mut Session, board: &Board, written: &Verdict, is_blocked: bool) {
        let language = session.language;
        let palette = Palette::of(ui.ctx());
        if !written.uncharted.is_empty() {
            let form = self
                .uncharted
                .get(session.revision(), || uncharted::Form::new(&board.plan.job, written.uncharted.clone()));
            form.show(ui, session);
        } else if written.refusals.is_empty() {
            widgets::banner(ui, palette.good, |ui| {
                ui.label(theme::bold(format!("✓ {}", tr!(language, "output-verified"))).color(palette.good))
                    .on_hover_text(tr!(language, "output-verified-hint"))
            });
        } else {
            widgets::banner(ui, palette.warning, |ui| {
                ui.label(theme::bold(tr!(language, "output-some-sheets")));
                // What blocks the plan is listed above.
                if !is_blocked {
                    for refusal in written.refusals.iter().take(MOST_REFUSALS) {
                        ui.label(widgets::sentence(&refusal.to_text(language)));
                    }
                }
            });
        }
    }
}

/// Says why there are no programs.
fn hindrance(ui: &mut Ui, verdict: Option<&Result<Arc<Verdict>>>, is_blocked: bool) {
    let language = widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    let error = match verdict {
        Some(Ok(verified)) => verified.programs.as_ref().err(),
        Some(Err(error)) => Some(error),
        None => None,
    };
    if is_blocked {
        ui.label(tr!(language, "output-blocked"));
    } else if let Some(error) = error {
        widgets::banner(ui, palette.fault, |ui| ui.label(widgets::sentence(&error.to_text(language))));
    } else {
        widgets::banner(ui, palette.accent, |ui| ui.label(tr!(language, "output-verifying")));
    }
}
