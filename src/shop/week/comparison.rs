//! A proposal beside the same pieces nested order by order, each order leaving its remnants to the next.

use std::collections::BTreeMap;

use super::outlay;
use super::proposal::Proposal;
use crate::geometry::{Point, Pose};
use crate::model::{Job, Layout, Plan, Stock};
use crate::planner::{self, Progress, Scope};
use crate::shop::Grid;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, column};
use crate::text::{Language, msg, tr};
use crate::{Budget, Control, remnant};

/// Units of work for one order's nest, and for all of them.
const WORK: [f64; 2] = [60.0, 20_000.0];
/// The next order chooses among so many of the largest remnants.
const MOST_REMNANTS: usize = 6;

/// What some plans take. A remnant counts at its likely worth, whether it is used or made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outlay {
    pub kg: f64,
    pub loads: u64,
    /// Of that metal and of cutting. `None` if some metal has no price.
    pub cost: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Comparison {
    pub together: Outlay,
    pub order_by_order: Outlay,
}

impl Outlay {
    const NONE: Self = Self { kg: 0.0, loads: 0, cost: Some(0.0) };

    /// The cutting is that of the plan, whichever way its pieces are nested.
    fn of(plan: &Plan, area: f64, loads: u64) -> Self {
        let kg = plan.job.mass(area);
        let metal = kg.zip(plan.job.material.price_per_kg).map(|(kg, price)| kg * price);
        Self { kg: kg.unwrap_or(0.0), loads, cost: metal.map(|metal| metal + plan.totals.cutting_cost.unwrap_or(0.0)) }
    }

    fn plus(self, other: Self) -> Self {
        let cost = self.cost.zip(other.cost).map(|(one, other)| one + other);
        Self { kg: self.kg + other.kg, loads: self.loads + other.loads, cost }
    }
}

impl Comparison {
    /// The other nests are quick ones, so their figures are an estimate.
    pub fn of(proposal: &Proposal, control: &Control) -> Self {
        let plans: Vec<&Plan> = proposal.plans.iter().map(|proposed| &*proposed.plan).collect();
        let nests: usize = plans.iter().map(|plan| plan.job.orders.len()).sum();
        let work = WORK[0].min(WORK[1] / nests.max(1) as f64) as u64;
        let tasks = plans.iter().map(|plan| (plan.totals.parts as f64, *plan)).collect();
        let both = planner::in_lanes(tasks, control, &Progress::default(), |plan, control| {
            let together = Outlay::of(plan, outlay::area(&plan.job, &plan.layouts), outlay::loads(&plan.layouts));
            (together, order_by_order(plan, work, control).unwrap_or(together))
        });
        Self {
            together: both.iter().fold(Outlay::NONE, |sum, both| sum.plus(both.0)),
            order_by_order: both.iter().fold(Outlay::NONE, |sum, both| sum.plus(both.1)),
        }
    }

    pub fn grid(&self, language: Language) -> Grid {
        const COLUMNS: [Column; 4] = [
            column!("way", "column-way", Text),
            column!("kg", "column-metal-taken", Number(0)),
            column!("loads", "column-loads", Count),
            column!("cost", "column-cost", Money),
        ];
        let ways = [
            (tr!(language, "week-together"), self.together),
            (tr!(language, "week-order-by-order"), self.order_by_order),
        ];
        let rows = ways.map(|(way, outlay)| cells![way, outlay.kg, outlay.loads, outlay.cost]);
        Grid::statement(msg!("week-title"), &COLUMNS, rows)
    }
}

/// `None` where pooling makes no difference, or the orders cannot be nested apart.
fn order_by_order(plan: &Plan, work: u64, control: &Control) -> Option<Outlay> {
    let job = &plan.job;
    if job.orders.len() < 2 || !job.replaces.is_empty() || job.kind.uses_die() || job.kind.cuts_strips() {
        return None;
    }
    let largest = job.stock.iter().max_by(|a, b| a.area().unwrap_or(0.0).total_cmp(&b.area().unwrap_or(0.0)))?;
    let new = Stock { id: "\0new".to_owned(), count: None, remnant: false, ..largest.clone() };
    let mut store =
        Job { stock: job.stock.iter().filter(|stock| stock.is_remnant()).cloned().collect(), ..job.clone() };
    let mut counts: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
    for ((part, order), count) in plan.pieces_by_order() {
        counts.entry(order.unwrap_or_default()).or_insert_with(|| vec![0; job.parts.len()])[part] = count as u32;
    }
    let mut area = 0.0;
    let mut loads = 0;
    for order in &job.orders {
        if control.is_stopped() {
            return None;
        }
        let mut own = store.with_counts(counts.get(order.as_str())?);
        own.stock.truncate(MOST_REMNANTS);
        own.stock.push(new.clone());
        let quick = Control::new(Budget::Work(work)).with_threads(1);
        let nested = planner::nest(&Plan::new(own), &Scope::All, &quick, &|_| {}).ok()?;
        area += outlay::area(&nested.job, &nested.layouts);
        loads += outlay::loads(&nested.layouts);
        store.use_up(&nested.layouts);
        for (number, layout) in nested.layouts.iter().enumerate() {
            store.stock.extend(remnants(&nested.job, layout, &format!("\0{order} {number}")));
        }
        store.stock.sort_by(|a, b| b.area().unwrap_or(0.0).total_cmp(&a.area().unwrap_or(0.0)));
    }
    Some(Outlay::of(plan, area, loads))
}

fn remnants(job: &Job, layout: &Layout, name: &str) -> Vec<Stock> {
    let as_stock = |(number, remnant): (usize, &crate::model::Remnant)| {
        let bounds = remnant.shape.bounds();
        let stock =
            Stock { id: format!("{name} {number}"), count: Some(layout.repeat), remnant: true, ..Stock::default() };
        if job.kind.is_routed() {
            Stock { shape: Some(remnant.shape.posed(&Pose::shift(Point::ORIGIN - bounds.min))), ..stock }
        } else {
            Stock { length: Some(bounds.size().x), width: (!job.kind.cuts_bars()).then_some(bounds.size().y), ..stock }
        }
    };
    remnant::of(job, layout).iter().enumerate().map(as_stock).collect()
}
