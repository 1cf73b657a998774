//! The planner's desk: what is late or short, the proposed week, and each machine's sheets in the order of cutting.

mod actions;
mod lanes;
mod pictures;
mod state;

use std::sync::Arc;

use egui::{Button, CentralPanel, Panel, ScrollArea, Ui};
use jiff::ToSpan;
use jiff::civil::Date;

use self::lanes::Gesture;
pub(super) use self::state::Desk;
use self::state::Horizon;
use super::{store, table};
use crate::gui::common::long_run::LongRun;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, widgets};
use crate::report::figures;
use crate::shop::{Lane, Request, Slot, Stretch, Timeline};
use crate::text::{Language, day, machine_name, tr};

/// Of the list of what is late or short, before it scrolls.
const ALERTS_HEIGHT: f32 = 76.0;

impl Horizon {
    const ALL: [Self; 5] = [Self::Days(0), Self::Days(2), Self::Days(7), Self::Days(14), Self::AllOrders];

    fn last_day(self) -> Option<Date> {
        match self {
            Self::Days(days) => Some(jiff::ZonedDateTime::now().date().saturating_add(days.days())),
            Self::AllOrders => None,
        }
    }

    fn name(self, language: Language) -> String {
        match self.last_day() {
            Some(last) => tr!(language, "week-due-by", day = day(last)),
            None => tr!(language, "week-all-orders"),
        }
    }

    fn unplanned(self, timeline: &Timeline) -> u64 {
        timeline.unplanned.range(..=self.last_day().unwrap_or(Date::MAX)).map(|(_, pieces)| pieces).sum()
    }
}

impl Desk {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        session.hint = tr!(session.language, "week-hint");
        actions::adopt_document(self, session);
        let proposal = self.proposal.clone();
        let found =
            self.timeline.latest(session, self.revision, move |shop, _| shop.week().timeline(&proposal).map(Arc::new));
        let Some(timeline) = found.and_then(|(_, timeline)| store::shown(ui, timeline)).cloned() else { return };
        ui.horizontal_wrapped(|ui| self.toolbar(ui, session, &timeline));
        self.alerts(ui, &timeline);
        if !self.proposal.plans.is_empty() {
            self.figures(ui, session);
        }
        if timeline.lanes.iter().all(|lane| lane.slots.is_empty()) {
            if self.run.is_some() {
                return;
            }
            let language = session.language;
            let advice = if timeline.unplanned.is_empty() {
                tr!(language, "week-no-orders")
            } else {
                tr!(language, "week-advice")
            };
            return widgets::empty_state(ui, &tr!(language, "week-nothing-planned"), &advice, |_| {});
        }
        let chosen = timeline.lanes.iter().find_map(|lane| {
            lane.slots.iter().find(|slot| Some(&slot.key) == self.selected.as_ref()).map(|slot| (lane, slot))
        });
        if let Some((lane, slot)) = chosen {
            Panel::bottom("desk-sheet").resizable(false).show(ui, |ui| {
                ui.add_space(4.0);
                ui.horizontal_wrapped(|ui| self.sheet_bar(ui, session, &timeline, lane, slot));
            });
        }
        let gesture = CentralPanel::no_frame().show(ui, |ui| lanes::show(ui, session, self, &timeline)).inner;
        match gesture {
            Some(Gesture::Select(key)) => self.selected = Some(key),
            Some(_) if self.is_busy() => {}
            Some(Gesture::Open(slot)) => actions::open(self, session, &slot),
            Some(Gesture::Reorder { sheet, before }) => actions::reorder(self, session, sheet, before),
            Some(Gesture::Move { slot, machine }) => actions::move_sheet(self, session, slot, machine),
            Some(Gesture::Print(machine)) => actions::print(session, Some(machine), Stretch::Shift),
            Some(Gesture::Save(machine)) => actions::save(session, machine),
            None => {}
        }
    }

    /// Until the user chooses, a week; or all orders where nothing is due within one.
    fn horizon(&self, timeline: &Timeline) -> Horizon {
        let week = Horizon::Days(7);
        let is_idle = week.unplanned(timeline) == 0 && !timeline.unplanned.is_empty();
        let has_queue = timeline.lanes.iter().flat_map(|lane| &lane.slots).any(|slot| slot.plan.is_some());
        self.horizon.unwrap_or(if is_idle && !has_queue { Horizon::AllOrders } else { week })
    }

    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session, timeline: &Timeline) {
        let language = session.language;
        if let Some(run) = &mut self.run {
            return run.show(ui);
        }
        let mut horizon = self.horizon(timeline);
        let has_proposal = !self.proposal.is_empty();
        let name = tr!(language, "week-plan");
        let button = if has_proposal { widgets::plain(&name) } else { widgets::primary(ui, &name) };
        if ui.add_enabled(!self.is_busy(), button).clicked() {
            let request = Request { through: horizon.last_day().map(|day| day.to_string()), ..Request::default() };
            let pieces = horizon.unplanned(timeline);
            actions::plan(self, session, request, move |session| LongRun::for_pieces(session, pieces));
        }
        let options = Horizon::ALL.map(|horizon| (horizon, horizon.name(language)));
        ui.spacing_mut().combo_width = 190.0;
        ui.allocate_ui(egui::vec2(195.0, 28.0), |ui| {
            widgets::choice(ui, &tr!(language, "week-horizon"), &mut horizon, &options)
        });
        if horizon != self.horizon(timeline) {
            self.horizon = Some(horizon);
        }
        ui.separator();
        if has_proposal {
            if ui.add_enabled(!self.is_busy(), widgets::primary(ui, &tr!(language, "week-release"))).clicked() {
                actions::release(self, session);
            }
            if ui.add_enabled(!self.is_busy(), widgets::plain(&tr!(language, "week-discard"))).clicked() {
                actions::discard(session);
            }
        } else if timeline.lanes.iter().any(|lane| !lane.slots.is_empty())
            && ui.add(widgets::plain(&tr!(language, "week-print"))).clicked()
        {
            actions::print(session, None, Stretch::All);
        }
        if self.is_changing {
            ui.spinner();
        }
    }

    fn alerts(&self, ui: &mut Ui, timeline: &Timeline) {
        let language = widgets::language(ui);
        let palette = Palette::of(ui.ctx());
        let faults = timeline.alerts.iter().chain(&self.proposal.troubles).chain(&self.refusals);
        let mut lines: Vec<_> = faults.map(|fault| (palette.fault, fault.to_text(language))).collect();
        let unplanned = self.horizon(timeline).unplanned(timeline);
        if unplanned > 0 && self.proposal.is_empty() {
            lines.push((palette.text, tr!(language, "week-unplanned", count = unplanned)));
        }
        lines.extend(
            self.proposal.notes.iter().chain(&self.decisions).map(|note| (palette.text, note.to_text(language))),
        );
        let Some((gravest, _)) = lines.first() else { return };
        widgets::banner(ui, if *gravest == palette.fault { palette.fault } else { palette.warning }, |ui| {
            ScrollArea::vertical().id_salt("desk-alerts").max_height(ALERTS_HEIGHT).show(ui, |ui| {
                ui.take_available_width();
                ui.spacing_mut().item_spacing.y = 2.0;
                for (colour, text) in &lines {
                    ui.colored_label(*colour, widgets::sentence(text));
                }
            });
        });
    }

    /// The proposal beside planning order by order, and what must be bought for it.
    fn figures(&mut self, ui: &mut Ui, session: &mut Session) {
        let language = session.language;
        ui.add_space(4.0);
        ui.horizontal_top(|ui| {
            match self.comparison(session) {
                Some(comparison) => small_table(ui, &comparison.grid(language)),
                None => drop(ui.weak(tr!(language, "week-comparing"))),
            }
            let Some(purchase) = self.purchase.clone() else { return };
            ui.add_space(24.0);
            let total = |key: &str| (0..purchase.total).filter_map(|row| purchase.cell(row, key).as_f64()).sum::<f64>();
            ui.vertical(|ui| {
                let amount = tr!(
                    language,
                    "week-to-buy",
                    count = total("count") as u64,
                    kg = figures::mass(total("buy_kg"), language)
                );
                ui.colored_label(Palette::of(ui.ctx()).warning, amount);
                if ui.button(format!("{}…", purchase.title.to_text(language))).clicked() {
                    let listed = Ok(purchase.clone());
                    session.dialog(purchase.title.to_text(language), 760.0, move |ui, session| {
                        ui.allocate_ui(egui::vec2(ui.available_width(), 340.0), |ui| {
                            table::exportable(ui, session, Some(&listed))
                        });
                        !widgets::close_button(ui)
                    });
                }
            });
        });
    }

    fn sheet_bar(&mut self, ui: &mut Ui, session: &mut Session, timeline: &Timeline, lane: &Lane, slot: &Slot) {
        let language = session.language;
        if self.is_busy() {
            ui.disable();
        }
        if ui.add_enabled(!slot.is_locked, Button::new(tr!(language, "week-edit"))).clicked() {
            actions::open(self, session, slot);
        }
        ui.add_enabled_ui(!slot.is_locked, |ui| {
            ui.menu_button(tr!(language, "week-move"), |ui| {
                let others =
                    timeline.lanes.iter().filter(|other| other.kind == lane.kind && other.machine != lane.machine);
                for machine in others.filter_map(|other| other.machine.clone()) {
                    if widgets::menu_item(ui, &machine_name(&machine).to_text(language), None, true) {
                        actions::move_sheet(self, session, slot.clone(), machine);
                    }
                }
            });
        });
        let lock = if slot.is_locked { tr!(language, "week-unlock") } else { tr!(language, "week-lock") };
        if slot.plan.is_some() && ui.button(lock).on_hover_text(tr!(language, "week-lock-hint")).clicked() {
            actions::lock(session, slot);
        }
        ui.separator();
        ui.label(theme::bold(lanes::title(slot, language)));
        ui.label(format!("{} · {}", slot.material, figures::duration(slot.minutes, language)));
        ui.add(egui::Label::new(tr!(language, "week-for-orders", orders = self.orders_of(slot))).truncate());
    }
}

fn small_table(ui: &mut Ui, grid: &crate::shop::Grid) {
    let language = widgets::language(ui);
    egui::Grid::new("desk-comparison").spacing([22.0, 2.0]).min_row_height(16.0).show(ui, |ui| {
        for title in grid.titles(language) {
            ui.weak(title);
        }
        ui.end_row();
        for (number, row) in grid.rows.iter().enumerate() {
            for text in grid.texts(row, language) {
                ui.label(if number == 0 { theme::bold(text) } else { text.into() });
            }
            ui.end_row();
        }
    });
}
