//! Reporting a sheet by its bar code: the code shows the sheet, and Enter reports it cut.

use std::sync::Arc;

use egui::{Key, TextEdit, Ui};

use super::store::About;
use super::{booking, plans};
use crate::gui::canvas::{Canvas, Scene};
use crate::gui::session::Asked;
use crate::gui::task::Cached;
use crate::gui::{Session, theme};
use crate::model::Plan;
use crate::shop::{Grid, SheetChoice, SheetCode};
use crate::text::{msg, tr};

#[derive(Default)]
pub(super) struct Scanner {
    typed: String,
    /// The plan's number and the sheet that Enter will report.
    scanned: Option<(String, SheetChoice)>,
    /// The field has been given the keyboard since the last dialog, so that a scanner works without a click.
    has_asked_for_keys: bool,
    plan: Asked<String, Arc<Plan>>,
    picture: Cached<(String, usize), (Scene, Canvas)>,
}

impl Scanner {
    /// Returns the row of the queue whose code has just been entered.
    pub fn field(&mut self, ui: &mut Ui, session: &mut Session, queue: &Grid) -> Option<usize> {
        let name = tr!(session.language, "store-scan");
        let field = TextEdit::singleline(&mut self.typed).hint_text(&name).desired_width(150.0).margin(4);
        let field = ui.add(field).accessible_name(&name);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if session.has_dialog() {
            self.has_asked_for_keys = false;
        } else if is_entered || !self.has_asked_for_keys {
            self.has_asked_for_keys = true;
            field.request_focus();
        }
        if !is_entered {
            return None;
        }
        let text = std::mem::take(&mut self.typed).trim().to_owned();
        if text.is_empty() {
            self.report(session);
            return None;
        }
        let row = SheetCode::read(&text).and_then(|code| row_of(queue, code));
        match (row, &mut self.scanned) {
            (Some(row), _) => self.scanned = sheet_in(queue, row),
            (None, Some((_, sheet))) if SheetCode::read(&text).is_none() => sheet.used = Some(text),
            (None, _) => {
                self.scanned = None;
                session.refuse(&msg!("shop-unknown-code", code = text));
            }
        }
        row
    }

    /// The user has turned to another row.
    pub fn forget(&mut self) {
        self.scanned = None;
    }

    fn report(&mut self, session: &mut Session) {
        let Some((plan, sheet)) = self.scanned.take() else { return };
        session.in_shop(
            move |shop| shop.queue().report_cut(&plan, &sheet),
            |session, booking| {
                let title = tr!(session.language, "store-reported", plan = &booking.plan);
                // Only remnants need more of the operator: their labels.
                if booking.remnants.is_empty() && booking.warning().is_none() {
                    session.notify(title);
                } else {
                    booking::tell(session, title, booking);
                }
            },
        );
    }

    /// The picture of a layout, which is counted from 1, under what Enter will do.
    pub fn sheet(&mut self, ui: &mut Ui, session: &mut Session, number: &str, layout: usize) {
        let language = session.language;
        let plan = self.plan.get(session, number.to_owned(), |shop, number| shop.archive().plan(number).map(Arc::new));
        let plan = plan.and_then(|plan| plan.as_ref().ok()).cloned();
        let Some(plan) = plan.filter(|plan| (1..=plan.layouts.len()).contains(&layout)) else { return };
        ui.horizontal_wrapped(|ui| {
            ui.label(theme::bold(tr!(language, "store-sheets-of", plan = number, layout = layout)));
            About::Plan(plan.clone()).documents_menu(ui, session);
            if let Some((_, sheet)) = &self.scanned {
                ui.colored_label(theme::Palette::of(ui.ctx()).accent, tr!(language, "store-scanned"));
                if let Some(used) = &sheet.used {
                    ui.label(theme::bold(format!("{}: {used}", tr!(language, "store-sheet-used"))));
                }
            }
        });
        let drawn = || (plans::scene(&plan, layout - 1, language), Canvas::default());
        let (scene, canvas) = self.picture.get((number.to_owned(), layout), drawn);
        canvas.show(ui, scene);
    }
}

/// The code of a whole plan stands for its first sheet that waits.
fn row_of(queue: &Grid, wanted: SheetCode) -> Option<usize> {
    (0..queue.rows.len()).find(|row| {
        let code = queue.cell(*row, "code").as_str().and_then(SheetCode::read);
        code.is_some_and(|code| code.plan == wanted.plan && [0, code.layout].contains(&wanted.layout))
    })
}

fn sheet_in(queue: &Grid, row: usize) -> Option<(String, SheetChoice)> {
    let text = |key| queue.cell(row, key).as_str().map(str::to_owned);
    let layout = queue.cell(row, "layout").as_u64().map(|layout| layout as usize);
    Some((text("plan")?, SheetChoice { layout, lot: text("lot"), count: Some(1), ..SheetChoice::default() }))
}
