//! The shop in the window: its registers, and what the workspaces can do with it.

mod backups;
mod booking;
mod database;
mod desk;
mod form;
mod history;
mod import;
mod items;
mod orders;
mod part;
mod plans;
mod queue;
mod quotes;
mod register;
mod scanning;
mod screen;
mod spoilage;
mod statements;
mod stock;
mod store;
mod table;

use std::path::Path;

pub(super) use booking::output_actions;
pub(super) use database::notices;
use egui::Ui;

pub(super) use self::form::Form;
pub(super) use self::register::View;
use self::screen::Page;
pub(super) use self::store::{confirm, shown};
use super::Session;
use super::widgets::{self, menu_item};
use crate::shop::{ImportKind, Register};
use crate::text::{msg, tr};

pub(super) fn menu(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    // The menu has no room for the statements and records, which the screen's own list has.
    let is_record = |page: &Page| matches!(page, Page::Rows(Register::Ledger | Register::Spoilage));
    let is_statement = |page: &Page| matches!(page, Page::Spares | Page::Trace | Page::Turnover | Page::History);
    for page in Page::WORK.into_iter().filter(|page| !is_record(page) && !is_statement(page)) {
        if menu_item(ui, &page.title(language), None, true) {
            screen::open(session, page);
        }
    }
    if menu_item(ui, &tr!(language, "store-reference"), None, true) {
        screen::open(session, Page::REFERENCE[0]);
    }
    ui.separator();
    if menu_item(ui, &tr!(language, "store-import"), None, true) {
        import::ask(session, ImportKind::Orders, None, screen::open_register);
    }
    let plan = session.plan();
    if menu_item(ui, &tr!(language, "store-take-stock"), None, session.has_document) {
        take_stock(session);
    }
    if menu_item(ui, &tr!(language, "store-keep-parts"), None, !plan.job.parts.is_empty()) {
        let count = plan.job.parts.len();
        session.confirm(
            tr!(language, "store-keep-parts-question", count = count),
            tr!(language, "store-save"),
            move |session| {
                session.in_shop(
                    move |shop| shop.registers().keep_parts(&plan.job),
                    move |session, ()| {
                        session.notify(tr!(language, "store-parts-kept", count = count));
                    },
                );
            },
        );
    }
    if menu_item(ui, &tr!(language, "quote-this-order"), None, !session.plan().job.parts.is_empty()) {
        quotes::of_document(session, screen::open_register);
    }
    // A plan that is hidden behind another screen is not booked by a slip of the hand.
    if session.screen.is_none() && session.plan().layouts.iter().any(|layout| !layout.placements.is_empty()) {
        ui.separator();
        booking::menu(ui, session);
    }
    ui.separator();
    if menu_item(ui, &format!("{}…", tr!(language, "store-backups")), None, true) {
        backups::ask(session);
    }
    if menu_item(ui, &format!("{}…", tr!(language, "store-database")), None, true) {
        database::ask(session);
    }
}

pub(super) fn order_sources(ui: &mut Ui, session: &mut Session) {
    if ui.add(widgets::plain(&tr!(session.language, "store-from-orders"))).clicked() {
        screen::open(session, Page::Rows(Register::Orders));
    }
}

pub(super) fn open_desk(session: &mut Session) {
    screen::open(session, Page::Desk);
}

/// Offers to import a table. False for any other file.
pub(super) fn open_table(path: &Path, session: &mut Session) -> bool {
    let is_table = import::EXTENSIONS[..5].contains(&crate::files::extension(path).as_str());
    if is_table {
        import::ask(session, ImportKind::Orders, Some(path.to_owned()), screen::open_register);
    }
    is_table
}

/// Adds what lies free in the store to the document's stock, or brings its counts up to date.
pub(super) fn take_stock(session: &mut Session) {
    let plan = session.plan();
    session.in_shop(
        move |shop| shop.orders().free_stock(&plan.job),
        |session, free| {
            session.notify(tr!(session.language, "store-stock-taken", count = free.len()));
            session.edit(msg!("store-take-stock"), |plan| {
                for lot in free {
                    match plan.job.stock.iter_mut().find(|stock| stock.id == lot.id) {
                        Some(known) => known.count = lot.count,
                        None => plan.job.stock.push(lot),
                    }
                }
            });
        },
    );
}
