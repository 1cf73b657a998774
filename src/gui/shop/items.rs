//! The selected product or part: its picture, structure, process route and norms.

use std::rc::Rc;

use egui::{CentralPanel, Panel, Ui};

use super::register::View;
use super::store::{About, Edition, Store};
use super::table;
use crate::Result;
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::task::Cached;
use crate::gui::{Session, theme};
use crate::shop::{Grid, Register, Subject};
use crate::text::tr;

type Key = (String, Edition);

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Components,
    Tree,
    Operations,
    Route,
    Norms,
    UsedIn,
}

#[derive(Default)]
pub(super) struct Details {
    tab: Tab,
    /// Whether the item is a part, and its picture if it has a shape.
    item: Cached<Key, (bool, Option<(Scene, Canvas)>)>,
    rows: Cached<(String, Tab), View>,
    statement: Cached<(Key, Tab), Result<Grid>>,
}

impl Details {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, store: &Rc<Store>, designation: &str) {
        let (language, key) = (session.language, (designation.to_owned(), store.edition(ui)));
        let (is_part, picture) = self.item.get(key.clone(), || match store.shop.item(designation) {
            Ok(item) => (item.is_part, item.picture(language).map(|picture| (picture.into(), Canvas::default()))),
            Err(_) => (true, None),
        });
        if let Some((scene, canvas)) = picture {
            Panel::right("shop-item").default_size(280.0).show(ui, |ui| canvas.show(ui, scene));
        }
        let tabs = [
            (Tab::Components, tr!(language, "register-components"), !*is_part),
            (Tab::Tree, tr!(language, "store-tree"), !*is_part),
            (Tab::Operations, tr!(language, "store-operations"), true),
            (Tab::Route, tr!(language, "store-route"), *is_part),
            (Tab::Norms, tr!(language, "store-norms"), true),
            (Tab::UsedIn, tr!(language, "store-used-in"), true),
        ];
        let tab =
            if tabs.iter().any(|(tab, _, offered)| *tab == self.tab && *offered) { self.tab } else { Tab::Operations };
        CentralPanel::no_frame().show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                About::Item(designation.to_owned()).documents_menu(ui, session);
                ui.separator();
                ui.label(theme::bold(designation));
                for (option, name, _) in tabs.into_iter().filter(|(_, _, offered)| *offered) {
                    if ui.selectable_label(option == tab, name).clicked() {
                        self.tab = option;
                    }
                }
            });
            let (register, column) = match tab {
                Tab::Components => (Register::Components, "parent"),
                Tab::Operations => (Register::Operations, "item"),
                Tab::UsedIn => (Register::Components, "item"),
                _ => {
                    let grid = self.statement.get((key, tab), || match tab {
                        Tab::Tree => store.shop.structure(designation),
                        Tab::Route => store.shop.route(designation),
                        _ => store.shop.norms(Subject::Item(designation)).map(Grid::trimmed),
                    });
                    return table::exportable(ui, session, grid);
                }
            };
            self.rows
                .get((designation.to_owned(), tab), || View::within(register, column, designation))
                .show(ui, session, store);
        });
    }
}
