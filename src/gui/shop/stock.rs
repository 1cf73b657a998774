//! The selected lot: its outline, its ledger, and the storekeeper's entries; and a stock-take of many.

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use super::register::View;
use super::store::{self, Question};
use crate::gui::canvas::{self, Canvas, Look, Scene};
use crate::gui::common::taping;
use crate::gui::session::Asked;
use crate::gui::task::Cached;
use crate::gui::{Session, theme, widgets};
use crate::model::Taped;
use crate::shop::{Grid, Lot, Movement, Query, Register};
use crate::text::tr;

#[derive(Default)]
pub(super) struct Details {
    lot: Asked<String, Lot>,
    outline: Cached<u64, Option<(Scene, Canvas)>>,
    ledger: Cached<String, View>,
}

impl Details {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, lots: &[String]) {
        let language = session.language;
        let number = &lots[0];
        let lot = self.lot.latest(session, number.clone(), |shop, number| shop.store().lot(number));
        let lot = lot.and_then(|(_, lot)| lot.clone().ok());
        let outline =
            self.outline.get(self.lot.revision, || Some((lot.as_ref()?.picture()?.into(), Canvas::default())));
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
                        ask_to_move(session, number.clone(), movement, &name);
                    }
                }
                if let Some(lot) = lot.filter(|lot| lot.is_remnant() && lot.number == *number)
                    && ui.button(format!("{}…", tr!(language, "entry-measure"))).clicked()
                {
                    ask_to_measure(session, lot);
                }
                if ui.button(format!("{}…", tr!(language, "store-labels"))).clicked() {
                    store::save_labels(session, lots.to_vec());
                }
            });
            self.ledger.get(number.clone(), || View::within(Register::Ledger, "stock", number)).show(ui, session);
        });
    }
}

fn ask_to_move(session: &mut Session, lot: String, movement: Movement, name: &str) {
    let language = session.language;
    let question = Question {
        title: format!("{name}: {lot}"),
        button: tr!(language, "store-save"),
        answer: (lot, movement, 1_u32, String::new()),
        change: |shop, (lot, movement, count, note)| shop.store().enter(lot, *movement, *count, note),
        then: |_, ()| {},
    };
    question.ask(session, 380.0, move |ui, (.., count, note)| {
        widgets::number_field(ui, &tr!(language, "column-quantity"), count, 1..=1_000_000, "");
        store::note_field(ui, note);
    });
}

fn ask_to_measure(session: &mut Session, mut lot: Lot) {
    let language = session.language;
    // The bounds of a shaped remnant are more than it holds, and must not be saved unawares.
    let taped = lot.shape.is_some().then(|| Taped::Steps(vec![[0.0; 2]; 2]));
    if taped.is_some() {
        lot.length = 0.0;
        lot.width = Some(0.0);
    }
    let question = Question {
        title: format!("{}: {}", tr!(language, "entry-measure"), lot.number),
        button: tr!(language, "store-save"),
        answer: (lot, taped, String::new()),
        change: |shop, (lot, taped, note)| match taped {
            Some(taped) => shop.store().tape(&lot.number, taped, note),
            None => shop.store().measure(&lot.number, lot.length, lot.width, note),
        },
        then: |session, number| session.notify(tr!(session.language, "store-measured", number = number)),
    };
    question.ask(session, 420.0, move |ui, (lot, taped, note)| {
        let mut is_shaped = taped.is_some();
        if lot.width.is_some() && ui.checkbox(&mut is_shaped, tr!(language, "taped-not-rectangle")).changed() {
            *taped = is_shaped.then(taping::example);
        }
        if let Some(taped) = taped {
            taped_fields(ui, taped);
        } else {
            widgets::number_field(ui, &tr!(language, "column-length"), &mut lot.length, 1.0..=1e7, "");
            if let Some(width) = &mut lot.width {
                widgets::number_field(ui, &tr!(language, "column-width"), width, 1.0..=1e7, "");
            }
        }
        store::note_field(ui, note);
    });
}

fn taped_fields(ui: &mut Ui, taped: &mut Taped) {
    ScrollArea::vertical().max_height(250.0).show(ui, |ui| taping::form(ui, taped));
    let (rect, _) = ui.allocate_exact_size(egui::vec2(ui.available_width(), 170.0), egui::Sense::hover());
    if let Ok(shape) = taped.shape() {
        let scene = Scene::from(taping::picture(&shape, widgets::language(ui)));
        scene.paint(&ui.painter_at(rect), canvas::View::fitting(shape.bounds(), rect, 6.0), Look::Plain);
    }
}

/// Takes a remnant into stock by its taped sizes.
pub(super) fn taped_remnant_button(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    if !ui.button(tr!(language, "taped-remnant")).clicked() {
        return;
    }
    let material = session.plan().job.material.clone();
    let texts = [material.grade, language.number(material.thickness, 2), String::new(), String::new()];
    const KEYS: [&str; 4] = ["grade", "thickness", "heat", "location"];
    let question = Question {
        title: tr!(language, "taped-remnant").trim_end_matches('…').to_owned(),
        button: tr!(language, "store-save"),
        answer: (texts, taping::example()),
        change: |shop, (texts, taped)| {
            let record = KEYS.into_iter().map(str::to_owned).zip(texts.clone()).collect();
            shop.registers().receive_remnant(record, taped)
        },
        then: |session, number| session.notify(tr!(session.language, "taped-received", number = number)),
    };
    question.ask(session, 420.0, move |ui, (texts, taped)| {
        let columns = KEYS.iter().filter_map(|key| Register::Stock.table().column(key));
        for (column, text) in columns.zip(texts) {
            widgets::field(ui, &column.title(language), |ui| ui.text_edit_singleline(text));
        }
        taped_fields(ui, taped);
    });
}

/// A lot as a stock-take lists it.
#[derive(Clone)]
struct Counted {
    number: String,
    about: String,
    booked: i64,
    found: i64,
}

/// For the lots that the query finds.
pub(super) fn stock_take_button(ui: &mut Ui, session: &mut Session, query: Query) {
    if ui.button(format!("{}…", tr!(session.language, "entry-count"))).clicked() {
        session.in_shop(move |shop| shop.list(Register::Stock, &query), ask_for_counts);
    }
}

fn ask_for_counts(session: &mut Session, lots: Grid) {
    let language = session.language;
    let counted = |(at, row)| {
        let texts = lots.columns.iter().zip(lots.texts(row, language));
        let told = texts.filter(|(column, text)| {
            ["grade", "variety", "thickness", "section", "length", "width", "location"].contains(&column.key)
                && !text.is_empty()
        });
        let about = told.map(|(_, text)| text).collect::<Vec<_>>().join(" · ");
        let booked = lots.cell(at, "on_hand").as_i64()?;
        Some(Counted { number: lots.cell(at, "number").as_str()?.to_owned(), about, booked, found: booked })
    };
    let question = Question {
        title: tr!(language, "entry-count"),
        button: tr!(language, "store-save"),
        answer: (lots.rows.iter().enumerate().filter_map(counted).collect::<Vec<_>>(), String::new()),
        // A count that is left as it stood must not undo what another seat has cut meanwhile.
        change: |shop, (lots, note)| {
            let changed = lots.iter().filter(|lot| lot.found != lot.booked);
            shop.store().count(&changed.map(|lot| (lot.number.clone(), lot.found)).collect::<Vec<_>>(), note)
        },
        then: |session, changes| session.notify(tr!(session.language, "store-counted", count = changes.len())),
    };
    question.ask(session, 620.0, move |ui, (lots, note)| {
        ui.weak(tr!(language, "store-count-about"));
        ScrollArea::vertical().max_height(380.0).auto_shrink([false, true]).show_rows(
            ui,
            24.0,
            lots.len(),
            |ui, shown| {
                for lot in &mut lots[shown] {
                    let was = if lot.found == lot.booked { String::new() } else { format!("{} →", lot.booked) };
                    let describe = |ui: &mut Ui| (ui.label(theme::bold(&lot.number)), ui.label(&lot.about));
                    let count = |ui: &mut Ui| {
                        let field = widgets::number(&mut lot.found, 0..=1_000_000, language);
                        ui.add_sized([70.0, 24.0], field).accessible_name(&lot.number);
                        ui.weak(was);
                    };
                    egui::Sides::new().height(24.0).shrink_left().truncate().show(ui, describe, count);
                }
            },
        );
        store::note_field(ui, note);
    });
}
