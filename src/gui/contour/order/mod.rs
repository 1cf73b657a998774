//! The Order step: the table of parts, beside the material, stock and machine.

mod bulk;
mod part_details;
mod shapes;
mod splitting;
mod table;

use egui::{Align, CentralPanel, Layout, Panel, Ui, vec2};

use self::part_details::Details;
use self::table::Choice;
use super::commands::Command;
use super::desk::Desk;
use super::panels::obstacles;
use super::setup::Setup;
use crate::gui::base::panels::{side_panel, toolbar};
use crate::gui::common::{drawings, pasting};
use crate::gui::{Session, shop, widgets};
use crate::text::tr;

#[derive(Default)]
pub(super) struct OrderStep {
    setup: Setup,
    details: Details,
    choice: Choice,
}

impl OrderStep {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, desk: &mut Desk) {
        if session.solver.is_some() {
            ui.disable();
        }
        side_panel(ui, "setup", 330.0, |ui| {
            self.setup
                .show(ui, session, |ui, session| obstacles::offer_spreading(ui, session, &mut desk.focus, &desk.checks))
        });
        if session.plan().job.parts.is_empty() {
            CentralPanel::default_margins().show(ui, |ui| invitation(ui, session));
            return;
        }
        toolbar(ui, |ui| {
            sources(ui, session);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| nest_button(ui, session, desk));
        });
        let wanted = desk.focus.wanted.take();
        if wanted.is_some() {
            desk.rows.show_all();
        }
        self.choice.keep_up(&session.plan(), desk.focus.part);
        let details = Panel::bottom("details").resizable(true).default_size(190.0).size_range(120.0..=480.0);
        details.show(ui, |ui| match self.choice.parts().len() {
            1 => self.details.show(ui, session, desk.focus.part, wanted.and_then(|wanted| wanted.place)),
            _ => bulk::show(ui, session, self.choice.parts()),
        });
        self.choice.keep_up(&session.plan(), desk.focus.part);
        CentralPanel::default_margins().show(ui, |ui| {
            ui.horizontal(|ui| {
                desk.rows.search_field(ui, 220.0);
                desk.rows.compact_switch(ui, &session.plan());
                if ui
                    .button(tr!(session.language, "kits-button"))
                    .on_hover_text(tr!(session.language, "kits-hint"))
                    .clicked()
                {
                    bulk::ask_for_kits(session, (0..session.plan().job.parts.len()).collect());
                }
            });
            table::show(ui, session, desk, &mut self.choice, wanted.is_some());
        });
        session.hint = tr!(session.language, "order-hint");
    }
}

/// What stands in place of the table while the order has no parts.
fn invitation(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    widgets::empty_state(ui, &tr!(language, "order-empty"), &tr!(language, "window-start-advice"), |ui| {
        ui.spacing_mut().interact_size.x = 230.0;
        let column = Layout::top_down_justified(Align::Center);
        ui.allocate_ui_with_layout(vec2(230.0, 200.0), column, |ui| {
            sources(ui, session);
            shop::order_sources(ui, session);
        });
    });
}

/// Offers to nest the order, or the rest of it. There is no button once all is placed.
fn nest_button(ui: &mut Ui, session: &mut Session, desk: &mut Desk) {
    let plan = session.plan();
    let (command, text) = if plan.layouts.is_empty() {
        (Command::NestAll, tr!(session.language, "nest-start"))
    } else if !plan.unplaced.is_empty() {
        (Command::NestRest, Command::NestRest.name().to_text(session.language))
    } else {
        return;
    };
    desk.commands.button(ui, session, &mut desk.focus, command, widgets::primary(ui, &format!("{text} →")));
}

fn sources(ui: &mut Ui, session: &mut Session) {
    drawings::drawing_buttons(ui, session);
    if ui.add(widgets::plain(&tr!(session.language, "shape-add"))).clicked() {
        shapes::ask(session);
    }
    pasting::rows_button(ui, session);
}
