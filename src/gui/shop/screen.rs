//! The shop's screen: the list of registers, the chosen one, and under it the details of the selected row.

use std::cell::RefCell;
use std::rc::Rc;

use egui::{CentralPanel, Panel, Ui};

use super::desk::Desk;
use super::form::Form;
use super::register::View;
use super::{history, items, orders, plans, queue, quotes, spoilage, statements, stock, store};
use crate::gui::session::Asked;
use crate::gui::{Session, Workspace, widgets};
use crate::shop::register::PlanState;
use crate::shop::{Query, Register, Row};
use crate::text::{Language, tr};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Page {
    #[default]
    Desk,
    Rows(Register),
    Queue,
    Spares,
    Trace,
    Turnover,
    History,
}

impl Page {
    pub const WORK: [Self; 13] = [
        Self::Desk,
        Self::Rows(Register::Orders),
        Self::Rows(Register::Quotes),
        Self::Queue,
        Self::Rows(Register::Items),
        Self::Rows(Register::Stock),
        Self::Spares,
        Self::Rows(Register::Ledger),
        Self::Turnover,
        Self::Rows(Register::Plans),
        Self::Rows(Register::Spoilage),
        Self::Trace,
        Self::History,
    ];
    pub const REFERENCE: [Self; 7] = [
        Self::Rows(Register::Grades),
        Self::Rows(Register::Sheets),
        Self::Rows(Register::Sections),
        Self::Rows(Register::Bridges),
        Self::Rows(Register::StripTolerances),
        Self::Rows(Register::KFactors),
        Self::Rows(Register::Settings),
    ];

    pub fn title(self, language: Language) -> String {
        match self {
            Self::Rows(register) => register.title().to_text(language),
            Self::Desk => tr!(language, "week-title"),
            Self::Queue => tr!(language, "shop-queue"),
            Self::Spares => tr!(language, "shop-spares"),
            Self::Trace => tr!(language, "shop-trace"),
            Self::Turnover => tr!(language, "shop-turnover"),
            Self::History => tr!(language, "shop-kim-history"),
        }
    }
}

/// It keeps its searches and selections while the user is elsewhere.
#[derive(Default)]
struct Screen {
    page: Page,
    views: std::collections::HashMap<Register, View>,
    details: Details,
    queue: queue::Queue,
    history: history::Chart,
    statements: statements::Statements,
    /// The only row, and where the shop is kept.
    settings: Asked<(), (Vec<Row>, String)>,
    settings_form: Option<Form>,
}

/// Of the rows that are selected.
#[derive(Default)]
struct Details {
    orders: orders::Details,
    quotes: quotes::Details,
    items: items::Details,
    stock: stock::Details,
    plans: plans::Details,
}

pub(super) fn open(session: &mut Session, page: Page) {
    session.link.filled = None;
    let shown = Shown { screen: session.lasting(), wanted: Some(page) };
    session.open_screen(tr!(session.language, "menu-shop"), shown);
}

/// For a register that has just got new rows, which no earlier search may hide.
pub(super) fn open_register(session: &mut Session, register: Register) {
    open(session, Page::Rows(register));
    session.link.filled = Some(register);
}

struct Shown {
    screen: Rc<RefCell<Screen>>,
    /// The page to turn to in the first frame.
    wanted: Option<Page>,
}

impl Workspace for Shown {
    fn topic(&self, _: &Session) -> &'static str {
        self.screen.borrow().topic()
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        // Another shop may have been opened meanwhile.
        self.screen = session.lasting();
        let mut screen = self.screen.borrow_mut();
        screen.page = self.wanted.take().unwrap_or(screen.page);
        screen.show(ui, session);
    }
}

impl Screen {
    fn topic(&self) -> &'static str {
        match self.page {
            Page::Desk => "week.md",
            Page::Queue | Page::Rows(Register::Spoilage) => "floor.md",
            Page::Rows(Register::Quotes) => "quotes.md",
            Page::Spares | Page::Trace | Page::Turnover | Page::History => "shop.md#find-norms-costs-and-heats",
            Page::Rows(_) => "shop.md",
        }
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if let Some(register) = session.link.filled.take() {
            self.page = Page::Rows(register);
            self.views.remove(&register);
        }
        let language = session.language;
        let margin = |left, top| egui::Frame::new().inner_margin(egui::Margin { left, right: 6, top, bottom: 2 });
        Panel::left("shop-pages")
            .frame(margin(0, 0))
            .resizable(false)
            .exact_size(180.0)
            .show(ui, |ui| egui::ScrollArea::vertical().show(ui, |ui| self.pages(ui, language)));
        CentralPanel::no_frame().frame(margin(10, 0)).show(ui, |ui| match self.page {
            Page::Desk => session.lasting::<Desk>().borrow_mut().show(ui, session),
            Page::Queue => self.queue.show(ui, session),
            Page::Spares => self.statements.spares(ui, session),
            Page::Trace => self.statements.trace(ui, session),
            Page::Turnover => self.statements.turnover(ui, session),
            Page::History => self.history.show(ui, session),
            Page::Rows(Register::Settings) => self.settings(ui, session),
            Page::Rows(register) => self.rows(ui, session, register),
        });
    }
}

impl Details {
    const REGISTERS: [Register; 5] =
        [Register::Orders, Register::Quotes, Register::Items, Register::Stock, Register::Plans];

    fn show(&mut self, ui: &mut Ui, session: &mut Session, register: Register, view: &View, names: &[String]) {
        let first = |key| view.selected(key).into_iter().next();
        let state = first("state").unwrap_or_default();
        match (register, PlanState::from_code(&state)) {
            (Register::Orders, _) => self.orders.show(ui, session, names, state == "cancelled"),
            (Register::Quotes, _) => self.quotes.show(ui, session, &names[0], first("order").is_some()),
            (Register::Items, _) => self.items.show(ui, session, &names[0]),
            (Register::Stock, _) => self.stock.show(ui, session, names),
            (Register::Plans, Some(state)) => {
                self.plans.show(ui, session, &names[0], state, first("outdated").as_deref())
            }
            _ => {}
        }
    }
}

impl Screen {
    fn pages(&mut self, ui: &mut Ui, language: Language) {
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
            for page in Page::WORK.into_iter().chain(Page::REFERENCE) {
                if page == Page::REFERENCE[0] {
                    widgets::section(ui, &tr!(language, "store-reference"));
                }
                ui.selectable_value(&mut self.page, page, page.title(language));
            }
        });
    }

    fn rows(&mut self, ui: &mut Ui, session: &mut Session, register: Register) {
        session.hint = tr!(session.language, "store-hint");
        let view = self.views.entry(register).or_insert_with(|| View::new(register));
        let names = register.table().identity.first().map(|key| view.selected(key)).unwrap_or_default();
        if !names.is_empty() && Details::REGISTERS.contains(&register) {
            let height = ui.available_height();
            let margin = egui::Margin { left: 0, right: 6, top: 8, bottom: 2 };
            let panel = Panel::bottom(if register == Register::Quotes { "shop-quote" } else { "shop-details" })
                .frame(egui::Frame::new().inner_margin(margin))
                .resizable(true);
            panel
                .default_size(if register == Register::Quotes { 0.72 } else { 0.5 } * height)
                .size_range(150.0..=(height - 130.0).max(150.0))
                .show(ui, |ui| {
                    ui.take_available_space();
                    self.details.show(ui, session, register, view, &names);
                });
        }
        let query = view.whole_query();
        let own_buttons = |ui: &mut Ui, session: &mut Session| match register {
            Register::Quotes => quotes::new_buttons(ui, session),
            Register::Stock => {
                stock::stock_take_button(ui, session, query);
                stock::taped_remnant_button(ui, session);
            }
            Register::Spoilage => spoilage::undo_button(ui, session, names.first().cloned()),
            _ => {}
        };
        CentralPanel::no_frame().show(ui, |ui| view.show_with(ui, session, own_buttons));
    }

    fn settings(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let found = self.settings.get(session, (), |shop, ()| {
            let place = shop.place().map(|place| place.display().to_string());
            Ok((shop.list(Register::Settings, &Query::default())?.rows, place.unwrap_or_default()))
        });
        let Some((rows, place)) = found.and_then(|found| store::shown(ui, found)) else { return };
        let Some(row) = rows.first() else { return };
        ui.set_max_width(620.0);
        let form = Form::kept(&mut self.settings_form, Register::Settings, row, language);
        form.show(ui, session);
        form.save_button(ui, session);
        ui.add_space(8.0);
        ui.weak(tr!(language, "store-file", file = place));
    }
}
