//! The selected product or part: its picture, structure, process route and norms.

use egui::{CentralPanel, Panel, Ui};

use super::register::View;
use super::store::About;
use super::{part, table};
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::session::Asked;
use crate::gui::task::Cached;
use crate::gui::{Session, theme};
use crate::report::picture::Picture;
use crate::shop::{Grid, Register, Subject};
use crate::text::{Language, tr};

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
    item: Asked<(String, Language), (bool, Option<Picture>)>,
    picture: Cached<u64, Option<(Scene, Canvas)>>,
    rows: Cached<(String, Tab), View>,
    statement: Asked<(String, Tab), Grid>,
}

impl Details {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, designation: &str) {
        let language = session.language;
        let item = self.item.latest(session, (designation.to_owned(), language), |shop, (designation, language)| {
            shop.archive().item(designation).map(|item| (item.is_part, item.picture(*language)))
        });
        let (is_part, drawn) = &item.and_then(|(_, item)| item.clone().ok()).unwrap_or((true, None));
        let picture = self.picture.get(self.item.revision, || Some((drawn.clone()?.into(), Canvas::default())));
        if let Some((scene, canvas)) = picture {
            Panel::right("shop-item").default_size(280.0).show(ui, |ui| {
                let is_asked = ui.button(tr!(language, "editor-open")).clicked();
                if canvas.show(ui, scene).response.double_clicked() || is_asked {
                    part::edit(session, designation.to_owned(), |_| {});
                }
            });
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
                    let grid = self.statement.get(
                        session,
                        (designation.to_owned(), tab),
                        |shop, (designation, tab)| match tab {
                            Tab::Tree => shop.archive().structure(designation),
                            Tab::Route => shop.papers().route(designation),
                            _ => shop.papers().norms(Subject::Item(designation)).map(Grid::trimmed),
                        },
                    );
                    return table::exportable(ui, session, grid);
                }
            };
            self.rows
                .get((designation.to_owned(), tab), || View::within(register, column, designation))
                .show(ui, session);
        });
    }
}
