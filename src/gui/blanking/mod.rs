//! The workspace for bars, coils, shears and stamping: an Order step and a Plan step.

mod blanks;
mod order;
mod patterns;
mod setup;
mod shears;
mod stamping;
mod starts;

use std::rc::Rc;

use egui::{Button, CentralPanel, Ui};
pub(super) use starts::offers;

use super::base::panels::{side_panel, toolbar};
use super::common::steps;
use super::common::warnings::WarningLine;
use super::task::Cached;
use super::theme::{self, Palette};
use super::{Session, Workspace, handover, widgets};
use crate::model::{Kind, Plan};
use crate::report::blanking::facts::{self, Facts};
use crate::text::{Subject, msg, tr};
use crate::verify::{self, Conflict};
use crate::{Result, edit, planner, report};

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Order,
    Plan,
}

#[derive(Default)]
pub(super) struct Workbench {
    step: Option<Step>,
    warnings: WarningLine,
    setup: setup::Setup,
    review: Cached<u64, Rc<Review>>,
    patterns: patterns::Patterns,
    shears: shears::Shears,
    stamping: stamping::Stamping,
}

const NEST: egui::KeyboardShortcut = egui::KeyboardShortcut::new(egui::Modifiers::NONE, egui::Key::F5);

/// What is known of the plan as it stands.
struct Review {
    /// For each layout.
    conflicts: Vec<Vec<Conflict>>,
    verdict: Result<()>,
    facts: Facts,
}

impl Workspace for Workbench {
    fn topic(&self, session: &Session) -> &'static str {
        match session.plan().job.kind {
            Kind::Linear => "blanking.md#bars-and-sections",
            Kind::Coil => "blanking.md#coils",
            Kind::Guillotine => "blanking.md#shears",
            Kind::Stamping => "blanking.md#stamping",
            Kind::Contour => "start.md",
        }
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        if self.step.is_none() {
            self.shears.sheet = session.first_sheet;
        }
        let step = *self.step.get_or_insert(if session.plan().layouts.is_empty() { Step::Order } else { Step::Plan });
        let mut next = step;
        steps::step_bar(
            ui,
            session,
            &mut next,
            &[(Step::Order, tr!(language, "step-order")), (Step::Plan, tr!(language, "step-nest"))],
        );
        if self
            .warnings
            .show(ui, session, session.solver.is_some())
            .is_some_and(|shown| matches!(shown.subject, Subject::Part(_)))
        {
            next = Step::Order;
        }
        if step == Step::Order {
            side_panel(ui, "blanking-setup", 370.0, |ui| {
                ui.add_space(6.0);
                self.nest_button(ui, session);
                self.setup.show(ui, session);
            });
            order::show(ui, session);
        } else {
            self.plan_step(ui, session);
        }
        if next != step {
            self.step = Some(next);
            session.context.request_repaint();
        }
        if session.takes_keys() && ui.input_mut(|input| input.consume_shortcut(&NEST)) {
            self.nest(session);
        }
    }

    fn nest_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        if widgets::menu_item(ui, &tr!(session.language, "command-nest-all"), Some(NEST), session.solver.is_none()) {
            self.nest(session);
        }
        ui.separator();
    }
}

impl Workbench {
    fn nest(&mut self, session: &mut Session) {
        if session.checked(session.plan().job.validate()).is_some() {
            session.solve(msg!("nest-start"), |plan, control, report| planner::plan(&plan.job, control, report));
            self.step = Some(Step::Plan);
        }
    }

    fn nest_button(&mut self, ui: &mut Ui, session: &mut Session) {
        let ready = !session.plan().job.parts.is_empty();
        let text = tr!(session.language, "nest-start");
        if ui.horizontal(|ui| steps::solve_button(ui, session, &text, ready)).inner {
            self.nest(session);
        }
    }

    fn plan_step(&mut self, ui: &mut Ui, session: &mut Session) {
        let plan = session.plan();
        let language = session.language;
        let make = || {
            let conflicts = plan.layouts.iter().map(|layout| verify::conflicts(&plan.job, layout)).collect();
            Rc::new(Review { conflicts, verdict: verify::plan(&plan), facts: facts::of_plan(&plan, language) })
        };
        let review = self.review.get(session.revision(), make).clone();
        side_panel(ui, "blanking-results", 300.0, |ui| self.results(ui, session, &plan, &review));
        // An edit above has made another plan; the views below draw it next frame.
        if !std::sync::Arc::ptr_eq(&plan, &session.plan()) {
            return;
        }
        if plan.layouts.is_empty() {
            CentralPanel::default().show(ui, |ui| {
                let title = if session.solver.is_some() {
                    tr!(language, "window-working")
                } else {
                    tr!(language, "nest-empty")
                };
                widgets::empty_state(ui, &title, &tr!(language, "blanking-empty-advice"), |ui| {
                    if !plan.job.kind.uses_die() {
                        add_stock_menu(ui, session);
                    }
                });
            });
            return;
        }
        match plan.job.kind {
            Kind::Contour => {}
            Kind::Guillotine => self.shears.show(ui, session, &review),
            Kind::Stamping => self.stamping.show(ui, session),
            Kind::Linear | Kind::Coil => self.patterns.show(ui, session, &review),
        }
    }

    fn results(&mut self, ui: &mut Ui, session: &mut Session, plan: &std::sync::Arc<Plan>, review: &Review) {
        let language = session.language;
        let palette = Palette::of(ui.ctx());
        ui.add_space(6.0);
        self.nest_button(ui, session);
        if let Err(error) = &review.verdict {
            widgets::banner(ui, palette.fault, |ui| ui.label(widgets::sentence(&error.to_text(language))));
        }
        if !plan.unplaced.is_empty() && (!plan.layouts.is_empty() || !plan.reasons.is_empty()) {
            widgets::banner(ui, palette.warning, |ui| {
                ui.label(theme::bold(tr!(language, "map-unplaced")));
                for (part, count) in plan.unplaced.iter().take(8) {
                    let reason = plan.reasons.get(part).map(|reason| format!(": {}", reason.to_text(language)));
                    ui.label(format!("{part} × {count}{}", reason.unwrap_or_default()));
                }
            });
        }
        if plan.layouts.is_empty() {
            return;
        }
        for (caption, value) in &review.facts {
            widgets::fact(ui, caption, value);
        }
        ui.add_space(8.0);
        let sound = review.verdict.is_ok() && session.solver.is_none();
        let name = session.document_name();
        handover::paper_actions(ui, session, sound.then(|| plan.clone()));
        let (title, layout) = match plan.job.kind {
            Kind::Stamping => (tr!(language, "stamping-save-strip"), self.stamping.layout(plan)),
            Kind::Guillotine => (tr!(language, "output-save-sheet", format = "DXF"), Some(self.shears.sheet)),
            Kind::Contour | Kind::Linear | Kind::Coil => (String::new(), None),
        };
        if let Some(layout) = layout
            && widgets::wide(ui, sound, Button::new(&title)).clicked()
        {
            let plan = plan.clone();
            session.save_file(title, &format!("{name}.dxf"), move || report::layout_dxf(&plan, layout));
        }
        if sound {
            handover::output_actions(ui, session);
        }
        if plan.job.kind.uses_die() {
            self.stamping.figures(ui, session);
        }
    }
}

fn add_stock_menu(ui: &mut Ui, session: &mut Session) {
    let plan = session.plan();
    ui.menu_button(tr!(session.language, "blanking-add-layout"), |ui| {
        for (number, stock) in plan.job.stock.iter().enumerate() {
            if ui.button(&stock.id).clicked()
                && let Some(Err(reason)) =
                    session.edit(msg!("blanking-add-layout"), |plan| edit::layouts::add(plan, number))
            {
                session.refuse(&reason);
            }
        }
    });
}

/// The repeats of one layout, and what can be done with it as a whole.
fn layout_controls(ui: &mut Ui, session: &mut Session, plan: &Plan, number: usize) {
    let language = session.language;
    let mut repeat = plan.layouts[number].repeat;
    if ui
        .add(widgets::number(&mut repeat, 1..=1_000_000, language).prefix("× "))
        .accessible_name(tr!(language, "blanking-repeats"))
        .changed()
    {
        session.edit(msg!("blanking-repeats"), |plan| plan.layouts[number].repeat = repeat);
    }
    ui.menu_button(tr!(language, "blanking-add-piece"), |ui| {
        egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
            let mut parts: Vec<usize> = (0..plan.job.parts.len()).collect();
            parts.sort_by_key(|&part| !plan.unplaced.contains_key(&plan.job.parts[part].id));
            for (index, part) in parts.into_iter().map(|index| (index, &plan.job.parts[index])) {
                let missing = plan.unplaced.get(&part.id).map(|count| format!("−{count}")).unwrap_or_default();
                let name = format!("{}. {} ({})", index + 1, part.id, facts::part_size(&plan.job, part, language));
                if ui.add(Button::new(&name).right_text(missing)).accessible_name(&name).clicked() {
                    session.edit(msg!("change-place"), |plan| edit::blanking::add_piece(plan, number, index));
                }
            }
        });
    });
    if repeat > 1 && ui.button(tr!(language, "blanking-split")).clicked() {
        session.edit(msg!("blanking-split"), |plan| edit::layouts::split_off(plan, number));
    }
    if widgets::symbol_button(ui, "×", &tr!(language, "blanking-remove-layout")).clicked() {
        session.edit(msg!("blanking-remove-layout"), |plan| drop(plan.layouts.remove(number)));
    }
}

/// The menu of one placed piece.
fn piece_menu(ui: &mut Ui, session: &mut Session, (layout, piece): (usize, usize)) {
    if !session.plan().job.kind.cuts_strips() && ui.button(tr!(session.language, "change-turn")).clicked() {
        session.edit(msg!("change-turn"), |plan| edit::blanking::turn_piece(plan, layout, piece));
    }
    if ui.button(tr!(session.language, "blanking-remove-piece")).clicked() {
        session.edit(msg!("blanking-remove-piece"), |plan| drop(plan.layouts[layout].placements.remove(piece)));
    }
}
