//! The selected orders: their lines and parts, what is left to nest, norms, and the metal to buy.

use egui::Ui;

use super::register::View;
use super::store::{self, About};
use super::table;
use crate::gui::session::Asked;
use crate::gui::task::Cached;
use crate::gui::{Session, theme, widgets};
use crate::model::Plan;
use crate::setup::Machine;
use crate::shop::{Batch, Grid, Register, Request, Subject};
use crate::text::{machine_name, tr};

/// More selected orders are only counted.
const MOST_NAMED: usize = 4;

#[derive(Default)]
pub(super) struct Details {
    tab: usize,
    rows: Cached<(String, usize), View>,
    statement: Asked<(Vec<String>, usize), Grid>,
}

impl Details {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, orders: &[String], is_cancelled: bool) {
        let language = session.language;
        ui.horizontal_wrapped(|ui| {
            if ui.add(widgets::primary(ui, &tr!(language, "store-nest"))).clicked() {
                ask_what_to_nest(session, orders.to_vec());
            }
            About::Orders(orders.to_vec()).documents_menu(ui, session);
            if let [order] = orders {
                cancel_button(ui, session, order.clone(), is_cancelled);
            }
            ui.separator();
            let selected = tr!(language, "week-orders-selected", count = orders.len());
            ui.label(theme::bold(if orders.len() > MOST_NAMED { selected } else { orders.join(" + ") }));
            let names = [
                tr!(language, "register-order-lines"),
                tr!(language, "register-order-parts"),
                tr!(language, "store-norms"),
                tr!(language, "shop-purchase"),
            ];
            table::tabs(ui, &mut self.tab, &names);
        });
        if let Some(register) = [Register::OrderLines, Register::OrderParts].get(self.tab) {
            return self
                .rows
                .get((orders[0].clone(), self.tab), || View::within(*register, "order", &orders[0]))
                .show(ui, session);
        }
        let grid = self.statement.get(session, (orders.to_vec(), self.tab), |shop, (orders, tab)| {
            if *tab == 2 {
                shop.papers().norms(Subject::Orders(orders))
            } else {
                shop.papers().purchase(&Request::for_orders(orders))
            }
            .map(Grid::trimmed)
        });
        table::exportable(ui, session, grid);
    }
}

fn cancel_button(ui: &mut Ui, session: &mut Session, order: String, is_cancelled: bool) {
    let language = session.language;
    let name = if is_cancelled { tr!(language, "store-resume-order") } else { tr!(language, "store-cancel-order") };
    if !ui.button(&name).clicked() {
        return;
    }
    let question = tr!(language, "store-cancel-question", order = &order);
    let change = move |shop: &crate::shop::Shop| shop.orders().set_cancelled(&order, !is_cancelled);
    if is_cancelled { session.in_shop(change, |_, ()| {}) } else { store::confirm(session, question, name, change) }
}

fn ask_what_to_nest(session: &mut Session, orders: Vec<String>) {
    session.in_shop(
        move |shop| Ok((shop.orders().batches(&orders)?, shop.machines()?)),
        |session, (batches, machines)| {
            let language = session.language;
            let grid = Batch::grid(&batches);
            let mut chosen = vec![None; batches.len()];
            session.dialog(tr!(language, "shop-batches"), 720.0, move |ui, session| {
                let mut started = false;
                if batches.is_empty() {
                    ui.label(widgets::sentence(&tr!(language, "shop-nothing-to-nest")));
                }
                egui::ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
                    for (number, batch) in batches.iter().enumerate() {
                        let texts = grid.texts(&grid.rows[number], language);
                        started |= ui
                            .push_id(number, |ui| offer(ui, session, batch, &texts, &machines, &mut chosen[number]))
                            .inner;
                        ui.separator();
                    }
                });
                !widgets::foot(ui, |ui| ui.add(widgets::plain(&tr!(language, "window-close"))).clicked()) && !started
            });
        },
    );
}

/// `texts` are the batch's row of [`Batch::grid`]. Returns whether it was opened as a job.
fn offer(
    ui: &mut Ui,
    session: &mut Session,
    batch: &Batch,
    texts: &[String],
    machines: &[Machine],
    machine: &mut Option<String>,
) -> bool {
    let language = session.language;
    let describe = |ui: &mut Ui| {
        ui.label(theme::bold(&texts[1]));
        ui.label(tr!(language, "store-batch", cutting = &texts[2], count = &texts[4], mass = &texts[5]));
    };
    let choose = |ui: &mut Ui| {
        let clicked = ui.add(widgets::primary(ui, &tr!(language, "store-open-job"))).clicked();
        let suited = machines
            .iter()
            .filter(|machine| machine.kind == batch.kind)
            .map(|machine| (Some(machine.name.clone()), machine_name(&machine.name).to_text(language)));
        let options: Vec<_> = [(None, tr!(language, "store-any-machine"))].into_iter().chain(suited).collect();
        ui.spacing_mut().combo_width = 170.0;
        ui.allocate_ui(egui::vec2(175.0, 28.0), |ui| {
            widgets::choice(ui, &tr!(language, "column-machine"), machine, &options)
        });
        clicked
    };
    let clicked = !batch.parts.is_empty()
        && egui::Sides::new().height(28.0).shrink_left().truncate().show(ui, describe, choose).1;
    if !batch.unready.is_empty() {
        let warning = widgets::sentence(&tr!(language, "shop-unready", parts = batch.unready.join(", ")));
        ui.colored_label(theme::Palette::of(ui.ctx()).warning, warning);
    }
    if clicked {
        let batch = batch.clone();
        let machine = machine.clone();
        session.in_shop(
            move |shop| shop.orders().job(&batch, machine.as_deref()),
            |session, plan| session.open_plan(Plan { job: crate::setup::as_new_order(plan.job), ..plan }),
        );
    }
    clicked
}
