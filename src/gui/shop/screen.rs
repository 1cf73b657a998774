//! The shop's screen: the list of registers, the chosen one, and under it the details of the selected row.

use std::rc::Rc;

use egui::{CentralPanel, Panel, Ui};

use super::form::Form;
use super::register::View;
use super::store::{self, Edition, Store};
use super::{history, items, orders, plans, stock};
use crate::Result;
use crate::gui::task::Cached;
use crate::gui::{Session, Workspace, widgets};
use crate::shop::register::PlanState;
use crate::shop::{Query, Register};
use crate::text::{Language, tr};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Page {
    Rows(Register),
    History,
}

impl Page {
    pub const WORK: [Self; 6] = [
        Self::Rows(Register::Orders),
        Self::Rows(Register::Items),
        Self::Rows(Register::Stock),
        Self::Rows(Register::Ledger),
        Self::Rows(Register::Plans),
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
            Self::History => tr!(language, "shop-kim-history"),
        }
    }
}

struct Screen {
    store: Rc<Store>,
    page: Page,
    /// Each keeps its search and selection while the user looks at others.
    views: std::collections::HashMap<Register, View>,
    orders: orders::Details,
    items: items::Details,
    stock: stock::Details,
    plans: plans::Details,
    history: history::Chart,
    settings: Cached<(Edition, Language), Result<Form>>,
}

pub(super) fn open(session: &mut Session, page: Page) {
    if let Some(store) = Store::open(session) {
        let (views, orders, items, stock, plans, history, settings) = Default::default();
        session.open_screen(
            tr!(session.language, "menu-shop"),
            Screen { store, page, views, orders, items, stock, plans, history, settings },
        );
    }
}

pub(super) fn open_register(session: &mut Session, register: Register) {
    open(session, Page::Rows(register));
}

impl Workspace for Screen {
    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if let Some(register) = self.store.imported.take() {
            self.page = Page::Rows(register);
            self.views.remove(&register);
        }
        let language = session.language;
        let margin = |left, top| egui::Frame::new().inner_margin(egui::Margin { left, right: 6, top, bottom: 2 });
        Panel::left("shop-pages")
            .frame(margin(0, 0))
            .resizable(false)
            .exact_size(180.0)
            .show(ui, |ui| self.pages(ui, language));
        CentralPanel::no_frame().frame(margin(10, 0)).show(ui, |ui| match self.page {
            Page::History => self.history.show(ui, session, &self.store),
            Page::Rows(Register::Settings) => self.settings(ui, session),
            Page::Rows(register) => {
                session.hint = tr!(language, "store-hint");
                let view = self.views.entry(register).or_insert_with(|| View::new(register));
                let names = register.table().identity.first().map(|key| view.selected(key)).unwrap_or_default();
                let has_details =
                    [Register::Orders, Register::Items, Register::Stock, Register::Plans].contains(&register);
                if let Some(name) = names.first().filter(|_| has_details) {
                    let height = ui.available_height();
                    let panel = Panel::bottom("shop-details").frame(margin(0, 8)).resizable(true);
                    panel.default_size(0.5 * height).size_range(150.0..=(height - 130.0).max(150.0)).show(ui, |ui| {
                        ui.take_available_space();
                        match register {
                            Register::Orders => self.orders.show(ui, session, &self.store, &names),
                            Register::Items => self.items.show(ui, session, &self.store, name),
                            Register::Stock => self.stock.show(ui, session, &self.store, &names),
                            _ => {
                                if let Some(state) = PlanState::from_code(&view.selected("state")[0]) {
                                    self.plans.show(ui, session, &self.store, name, state);
                                }
                            }
                        }
                    });
                }
                CentralPanel::no_frame().show(ui, |ui| view.show(ui, session, &self.store));
            }
        });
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

    fn settings(&mut self, ui: &mut Ui, session: &mut Session) {
        let (store, language) = (&self.store, session.language);
        let form = self.settings.get((store.edition(ui), language), || {
            let rows = store.shop.list(Register::Settings, &Query::default())?.rows;
            Ok(Form::new(Register::Settings, rows.first(), None, language))
        });
        ui.set_max_width(620.0);
        store::shown(ui, form);
        let Ok(form) = form else { return };
        form.show(ui, session, store);
        form.show_error(ui);
        ui.add_space(8.0);
        if ui.add_enabled(form.is_changed(), widgets::primary(ui, &tr!(language, "store-save"))).clicked() {
            form.save(store);
        }
        ui.add_space(8.0);
        ui.weak(tr!(
            language,
            "store-file",
            file = store.shop.path().map(|path| path.display().to_string()).unwrap_or_default()
        ));
    }
}
