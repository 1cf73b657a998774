//! The shop's statements that have a page of their own: spare parts, orders and heats, and the turnover of metal.

use egui::Ui;

use super::table;
use crate::gui::session::Asked;
use crate::gui::{Session, widgets};
use crate::shop::Grid;
use crate::text::tr;

#[derive(Default)]
pub(super) struct Statements {
    spares: Asked<(), Grid>,
    /// Of an order, a heat, a certificate or a lot.
    traced: String,
    trace: Asked<String, Grid>,
    period: [String; 2],
    turnover: Asked<[String; 2], Grid>,
}

impl Statements {
    pub fn spares(&mut self, ui: &mut Ui, session: &mut Session) {
        let grid = self.spares.get(session, (), |shop, ()| shop.papers().spares());
        table::exportable(ui, session, grid);
    }

    pub fn trace(&mut self, ui: &mut Ui, session: &mut Session) {
        ask(ui, &tr!(session.language, "store-trace-search"), &mut self.traced, 300.0);
        let grid = self.trace.get(session, self.traced.clone(), |shop, name| shop.papers().trace(name));
        table::exportable(ui, session, grid);
    }

    pub fn turnover(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        let grid = self.turnover.get(session, self.period.clone(), |shop, [from, to]| shop.papers().turnover(from, to));
        ui.horizontal(|ui| {
            ask(ui, &tr!(language, "store-period-from"), &mut self.period[0], 110.0);
            ask(ui, &tr!(language, "store-period-to"), &mut self.period[1], 110.0);
            if let Some(Ok(grid)) = grid {
                ui.label(grid.title.to_text(language));
            }
        });
        table::exportable(ui, session, grid);
    }
}

/// The text is taken when the user has finished it, as half a date or a number means something else.
fn ask(ui: &mut Ui, name: &str, text: &mut String, width: f32) {
    let typed = widgets::committed_text(ui, name, text, |draft| {
        egui::TextEdit::singleline(draft).hint_text(name.to_owned()).desired_width(width)
    });
    if let Some(typed) = typed {
        *text = typed;
    }
}
