//! The workbench for true shapes, in four steps: order, nest, route and output.
//!
//! Each step keeps its own state, and works at the `desk`, which holds what they share: what is in `view`, the `checks`
//! that follow every edit, the `commands`, and the `panels` that more than one step shows. `setup` has the forms for the
//! material, stock and machine.

mod checks;
mod commands;
mod desk;
mod example;
mod nest;
mod order;
mod output;
mod panels;
mod route;
mod setup;
mod view;

use egui::Ui;
pub(super) use example::example;

use self::commands::Command;
use self::desk::Desk;
use self::nest::NestStep;
use self::order::OrderStep;
use self::output::OutputStep;
use self::route::RouteStep;
use self::view::Step;
use super::common::steps;
use super::common::warnings::WarningLine;
use super::{Session, Workspace};
use crate::text::tr;

#[derive(Default)]
pub(super) struct Workbench {
    desk: Desk,
    warnings: WarningLine,
    order: OrderStep,
    nest: NestStep,
    route: RouteStep,
    output: OutputStep,
}

impl Workspace for Workbench {
    fn topic(&self, _: &Session) -> &'static str {
        match self.desk.focus.step() {
            Step::Order => "order.md",
            Step::Nest => "nest.md",
            Step::Route => "route.md",
            Step::Output => "output.md",
        }
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let desk = &mut self.desk;
        desk.focus.open(session);
        let step = desk.focus.step();
        self.nest.catch_up(&desk.focus);
        self.route.catch_up(&desk.focus);
        let is_dragging = self.nest.is_dragging();
        desk.checks.keep_up(session, !is_dragging);
        let steps = [
            (Step::Order, tr!(language, "step-order")),
            (Step::Nest, tr!(language, "step-nest")),
            (Step::Route, tr!(language, "step-route")),
            (Step::Output, tr!(language, "step-output")),
        ];
        // The old step is drawn once more, so that a field being typed in takes its value.
        let mut next = step;
        steps::step_bar(ui, session, &mut next, &steps);
        let is_changing = session.solver.is_some() || is_dragging || desk.checks.are_routing(session);
        let asked_for = self.warnings.show(ui, session, is_changing);
        if session.takes_keys() && !is_dragging {
            desk.commands.listen(ui, session, &mut desk.focus);
        }
        desk.focus.fit_to_plan(session);
        match step {
            Step::Order => self.order.show(ui, session, desk),
            Step::Nest => self.nest.show(ui, session, desk),
            Step::Route => self.route.show(ui, session, desk),
            Step::Output => self.output.show(ui, session, desk),
        }
        if next != step {
            desk.focus.go_to(next, session);
        }
        if let Some(warning) = asked_for {
            desk.focus.show_place_of(&warning, session);
        }
    }

    fn edit_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        let Desk { commands, focus, .. } = &mut self.desk;
        ui.separator();
        commands.editing_items(ui, session, focus);
    }

    fn nest_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        let Desk { commands, focus, .. } = &mut self.desk;
        let scopes = [Command::NestAll, Command::NestRest, Command::NestSheet, Command::NestSelection];
        commands.items(ui, session, focus, &scopes);
        ui.separator();
        commands.items(ui, session, focus, &[Command::KeepVariant, Command::Variants]);
        ui.separator();
    }

    fn view_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        let Desk { commands, focus, .. } = &mut self.desk;
        let views = [Command::Fit, Command::ZoomIn, Command::ZoomOut, Command::PreviousSheet, Command::NextSheet];
        commands.items(ui, session, focus, &views);
        ui.separator();
    }
}
