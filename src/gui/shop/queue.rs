//! The machines' queues, from which sheets are reported cut or sent back.

use egui::{Button, CentralPanel, Panel, Ui};

use super::scanning::Scanner;
use super::store::{self, Question};
use super::{booking, spoilage, table};
use crate::gui::session::Asked;
use crate::gui::{Session, widgets};
use crate::shop::{Grid, SheetChoice};
use crate::text::{machine_name, tr};

#[derive(Default)]
pub(super) struct Queue {
    /// `None` shows all.
    machine: Option<String>,
    lines: Asked<Option<String>, Grid>,
    /// It follows its sheets when the rows move.
    selected: Option<Line>,
    scanner: Scanner,
}

/// What tells a row of the queue from the others.
#[derive(Clone, PartialEq)]
struct Line {
    plan: String,
    layout: usize,
    lot: String,
}

impl Line {
    fn of(grid: &Grid, row: usize) -> Option<Self> {
        let text = |key| grid.cell(row, key).as_str().map(str::to_owned);
        Some(Self { plan: text("plan")?, layout: grid.cell(row, "layout").as_u64()? as usize, lot: text("lot")? })
    }
}

impl Queue {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        session.hint = tr!(language, "store-queue-hint");
        let lines =
            self.lines.latest(session, self.machine.clone(), |shop, machine| shop.queue().schedule(machine.as_deref()));
        let grid = lines.and_then(|(_, lines)| store::shown(ui, lines)).cloned();
        let Some(grid) = grid else { return self.choose_machine(ui, session) };
        let is_selected = |row: &usize| Line::of(&grid, *row) == self.selected;
        let mut row = (0..grid.rows.len()).find(is_selected).unwrap_or(0);
        self.selected = Line::of(&grid, row);
        ui.horizontal_wrapped(|ui| {
            self.choose_machine(ui, session);
            if let Some(scanned) = self.scanner.field(ui, session, &grid) {
                row = scanned;
                self.selected = Line::of(&grid, row);
            }
            if let Some(line) = &self.selected {
                actions(ui, session, &grid, row, line);
                table::export_menu(ui, session, &grid.title.to_text(language), || {
                    let grid = grid.clone();
                    move || Ok(grid)
                });
            }
        });
        if grid.rows.is_empty() {
            return widgets::empty_state(
                ui,
                &tr!(language, "store-empty"),
                &tr!(language, "store-empty-queue"),
                |_| {},
            );
        }
        if let Some(line) = &self.selected {
            let panel = Panel::bottom("shop-sheet").resizable(true).default_size(0.45 * ui.available_height());
            panel.size_range(120.0..=600.0).show(ui, |ui| {
                ui.take_available_space();
                self.scanner.sheet(ui, session, &line.plan, line.layout);
            });
        }
        let is_marked = |row| !grid.cell(row, "state").is_null();
        let table = CentralPanel::no_frame().show(ui, |ui| table::selectable(ui, &grid, is_marked, Some(row)));
        if let Some(clicked) = table.inner {
            self.selected = Line::of(&grid, clicked);
            self.scanner.forget();
        }
    }

    fn choose_machine(&mut self, ui: &mut Ui, session: &Session) {
        let language = session.language;
        let machines = session.reference().and_then(|shop| shop.machines().ok()).unwrap_or_default();
        let named = machines
            .into_iter()
            .map(|machine| (Some(machine.name.clone()), machine_name(&machine.name).to_text(language)));
        let options: Vec<_> = [(None, tr!(language, "store-all-machines"))].into_iter().chain(named).collect();
        ui.spacing_mut().combo_width = 170.0;
        ui.allocate_ui(egui::vec2(175.0, 28.0), |ui| {
            widgets::choice(ui, &tr!(language, "column-machine"), &mut self.machine, &options)
        });
    }
}

fn actions(ui: &mut Ui, session: &mut Session, grid: &Grid, row: usize, line: &Line) {
    let language = session.language;
    let own = (0..grid.rows.len()).filter(|other| Line::of(grid, *other).as_ref() == Some(line));
    let waiting: i64 = own.filter_map(|row| grid.cell(row, "waiting").as_i64()).sum();
    let answer = |count| {
        let sheets = SheetChoice {
            layout: Some(line.layout),
            lot: Some(line.lot.clone()),
            count: Some(count),
            seen: Some(waiting),
            used: None,
        };
        (line.plan.clone(), sheets)
    };
    let title = tr!(language, "store-sheets-of", plan = &line.plan, layout = line.layout);
    let fields = move |about: String| {
        move |ui: &mut Ui, (_, sheets): &mut (String, SheetChoice)| {
            ui.weak(&about);
            let label = tr!(language, "store-how-many", waiting = waiting);
            widgets::number_field(ui, &label, sheets.count.get_or_insert(1), 1..=waiting, "");
        }
    };
    let name = tr!(language, "store-report-cut");
    if ui.add(widgets::primary(ui, &format!("{name}…"))).clicked() {
        let question = Question {
            title: title.clone(),
            button: name,
            answer: answer(1),
            change: |shop, (plan, sheets)| shop.queue().report_cut(plan, sheets),
            then: |session, booking| {
                booking::tell(session, tr!(session.language, "store-reported", plan = &booking.plan), booking)
            },
        };
        let count = fields(tr!(language, "store-cut-about"));
        let reserved = line.lot.clone();
        question.ask(session, 420.0, move |ui, answer| {
            count(ui, answer);
            let used = answer.1.used.get_or_insert_with(|| reserved.clone());
            widgets::field(ui, &tr!(language, "store-sheet-used"), |ui| ui.text_edit_singleline(used));
        });
    }
    let name = tr!(language, "store-send-back");
    if ui.button(format!("{name}…")).clicked() {
        let question = Question {
            title,
            button: name,
            answer: answer(waiting),
            change: |shop, (plan, sheets)| shop.queue().send_back(plan, sheets),
            then: |session, count| session.notify(tr!(session.language, "store-sent-back", count = count)),
        };
        question.ask(session, 420.0, fields(tr!(language, "store-send-back-about")));
    }
    ui.add_enabled_ui(grid.cell(row, "cut") != 0, |ui| spoilage::button(ui, session, &line.plan));
    if ui.add(Button::new(tr!(language, "store-open-plan"))).clicked() {
        let number = line.plan.clone();
        session.in_shop(move |shop| shop.archive().plan(&number), Session::open_plan);
    }
}
