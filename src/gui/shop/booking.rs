//! Handing a plan over to the shop: accepting it, reserving its metal, archiving it.

use std::sync::Arc;

use egui::Ui;

use super::store::{self, About};
use crate::error::Trouble;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::Plan;
use crate::planner::with_program_names;
use crate::shop::{Booking, Shortage};
use crate::text::{Language, tr};

pub(in crate::gui) fn output_actions(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    widgets::section(ui, &tr!(language, "menu-shop"));
    if widgets::wide(ui, is_final(session), widgets::plain(&tr!(language, "store-accept"))).clicked() {
        ask_to_accept(session, session.plan());
    }
    ui.horizontal_wrapped(|ui| {
        About::Plan(session.plan()).documents_menu(ui, session);
        ui.menu_button(tr!(language, "store-more"), |ui| without_accepting(ui, session));
    });
}

/// While a search runs, the plan on show is only the best so far, and must not be booked.
fn is_final(session: &Session) -> bool {
    session.solver.is_none()
}

pub(super) fn menu(ui: &mut Ui, session: &mut Session) {
    if !is_final(session) {
        ui.weak(tr!(session.language, "store-search-runs"));
    }
    if widgets::menu_item(ui, &tr!(session.language, "store-accept"), None, is_final(session)) {
        ask_to_accept(session, session.plan());
    }
    without_accepting(ui, session);
    About::Plan(session.plan()).documents_menu(ui, session);
}

fn without_accepting(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    let plan = session.plan();
    if widgets::menu_item(ui, &tr!(language, "store-reserve"), None, is_final(session)) {
        release(session, plan.clone());
    }
    if widgets::menu_item(ui, &tr!(language, "store-archive"), None, is_final(session)) {
        session.in_shop(
            move |shop| shop.archive().save_plan(&plan),
            move |session, number| {
                session.notify(tr!(language, "store-archived", plan = number));
            },
        );
    }
}

pub(super) fn ask_to_accept(session: &mut Session, plan: Arc<Plan>) {
    let tried = plan.clone();
    session.in_shop(
        move |shop| shop.queue().rehearse(&tried),
        move |session, rehearsed| confirm_acceptance(session, plan, rehearsed),
    );
}

/// Shows what accepting would do, and asks.
fn confirm_acceptance(session: &mut Session, plan: Arc<Plan>, rehearsed: Booking) {
    let language = session.language;
    let mut receive = false;
    session.dialog(tr!(language, "store-accept-title"), 560.0, move |ui, session| {
        summary(ui, &rehearsed, language);
        let unplaced: u32 = plan.unplaced.values().sum();
        if unplaced > 0 {
            ui.colored_label(Palette::of(ui.ctx()).warning, tr!(language, "store-unplaced", count = unplaced));
        }
        if !rehearsed.received.is_empty() {
            widgets::banner(ui, Palette::of(ui.ctx()).warning, |ui| {
                ui.checkbox(&mut receive, tr!(language, "cli-shop-receive"))
            });
        }
        let answer = widgets::accept_or_cancel(
            ui,
            &tr!(language, "store-accept-button"),
            receive || rehearsed.received.is_empty(),
        );
        if answer == Some(true) {
            let plan = plan.clone();
            let shortage = if receive { Shortage::Receive } else { Shortage::Refuse };
            session.in_shop(
                move |shop| shop.accept(&plan, shortage),
                move |session, booking| tell(session, tr!(language, "store-accepted", plan = &booking.plan), booking),
            );
        }
        answer.is_none()
    });
}

/// Reserves the plan's metal, and puts its sheets in the queue. Sheets that the store lacks may be received first.
pub(super) fn release(session: &mut Session, plan: Arc<Plan>) {
    let tried = plan.clone();
    let language = session.language;
    let done = move |session: &mut Session, booking: Booking| {
        session.notify(tr!(language, "store-reserved", plan = booking.plan))
    };
    session.in_shop(
        move |shop| match shop.queue().reserve(&with_program_names(&tried), Shortage::Refuse) {
            // A receipt is offered only where it would help: none brings back a remnant.
            Err(shortage) if shortage.is(Trouble::MetalShort) => shop.queue().rehearse(&tried).map(|_| Err(shortage)),
            other => other.map(Ok),
        },
        move |session, result| match result {
            Ok(booking) => done(session, booking),
            Err(shortage) => {
                let question = format!(
                    "{}.\n\n{}?",
                    widgets::sentence(&shortage.to_text(language)),
                    tr!(language, "cli-shop-receive")
                );
                session.confirm(question, tr!(language, "entry-receipt"), move |session| {
                    session
                        .in_shop(move |shop| shop.queue().reserve(&with_program_names(&plan), Shortage::Receive), done);
                });
            }
        },
    );
}

/// Shows what has been booked, and offers labels for its remnants.
pub(super) fn tell(session: &mut Session, title: String, booking: Booking) {
    let language = session.language;
    session.dialog(title, 560.0, move |ui, session| {
        summary(ui, &booking, language);
        if !booking.remnants.is_empty() && ui.button(format!("{}…", tr!(language, "paper-remnant-labels"))).clicked()
        {
            store::save_labels(session, booking.remnants.iter().map(|(number, _)| number.clone()).collect());
        }
        !widgets::close_button(ui)
    });
}

fn summary(ui: &mut Ui, booking: &Booking, language: Language) {
    if let Some(warning) = booking.warning() {
        widgets::banner(ui, Palette::of(ui.ctx()).warning, |ui| ui.label(warning.to_text(language)));
    }
    egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
        for line in booking.entries() {
            ui.label(line.to_text(language));
        }
    });
}
