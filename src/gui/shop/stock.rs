//! The selected lot: its outline, its ledger, and the storekeeper's entries.

use std::rc::Rc;

use egui::{CentralPanel, Panel, Ui};

use super::register::View;
use super::store::{self, Edition, Store};
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::task::Cached;
use crate::gui::{Session, theme, widgets};
use crate::shop::{Movement, Register};
use crate::text::tr;

#[derive(Default)]
pub(super) struct Details {
    outline: Cached<(String, Edition), Option<(Scene, Canvas)>>,
    ledger: Cached<String, View>,
}

impl Details {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, store: &Rc<Store>, lots: &[String]) {
        let (language, number) = (session.language, &lots[0]);
        let outline = self.outline.get((number.clone(), store.edition(ui)), || {
            Some((store.shop.lot(number).ok()?.picture()?.into(), Canvas::default()))
        });
        if let Some((scene, canvas)) = outline {
            Panel::right("shop-lot").default_size(360.0).show(ui, |ui| canvas.show(ui, scene));
        }
        CentralPanel::no_frame().show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(theme::bold(number));
                let movements = [
                    (Movement::Receipt, tr!(language, "entry-receipt")),
                    (Movement::Reserve, tr!(language, "entry-reserve")),
                    (Movement::Release, tr!(language, "entry-release")),
                    (Movement::WriteOff, tr!(language, "entry-write-off")),
                ];
                for (movement, name) in movements {
                    if ui.button(format!("{name}…")).clicked() {
                        ask(session, store.clone(), number.clone(), movement, name);
                    }
                }
                let title = tr!(language, "store-labels");
                if ui.button(format!("{title}…")).clicked() {
                    let (lots, name) = (lots.to_vec(), format!("{title} {number}.pdf"));
                    store::work(
                        session,
                        move |shop| shop.stock_labels(&lots, language),
                        move |session, bytes| session.save_file(title, &name, move || Ok(bytes)),
                    );
                }
            });
            self.ledger
                .get(number.clone(), || View::within(Register::Ledger, "stock", number))
                .show(ui, session, store);
        });
    }
}

fn ask(session: &mut Session, store: Rc<Store>, lot: String, movement: Movement, name: String) {
    let (language, mut count, mut note, mut outcome) = (session.language, 1_u32, String::new(), Ok(()));
    session.dialog(format!("{name}: {lot}"), 380.0, move |ui, _| {
        widgets::number_field(ui, &tr!(language, "column-quantity"), &mut count, 1..=1_000_000, "");
        let caption = tr!(language, "column-note");
        ui.add(egui::TextEdit::singleline(&mut note).hint_text(&caption).desired_width(f32::INFINITY))
            .accessible_name(&caption);
        store::shown(ui, &outcome);
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "store-save"), true);
        if answer == Some(true) {
            outcome = store.shop.move_stock(&lot, movement, count, &note);
            return outcome.is_err();
        }
        answer.is_none()
    });
}
