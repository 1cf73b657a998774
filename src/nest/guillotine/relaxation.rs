//! The linear relaxation of a shearing order, by column generation.

use std::sync::{Arc, Mutex};

use fastrand::Rng;

use super::order::Order;
use super::pricing::{Values, richest_sheet};
use super::tree::{CutTree, area};
use crate::control::{Meter, Threads};
use crate::nest::knapsack::Knapsack;
use crate::nest::simplex::CoveringLp;

/// A pattern must save this share of its cost to enter.
const GAIN: f64 = 2e-5;
/// Patterns are sought at prices that keep this share of the last ones. The duals alone swing too wildly.
const STEADINESS: f64 = 0.8;
/// Prices are shaken so many times, by up to this share.
const SHAKES: usize = 3;
const MOST_SHAKE: f64 = 0.05;
/// Stands for stock without a count.
const ENDLESS: u32 = 2_000_000;

#[derive(Clone)]
pub(super) struct Relaxation {
    /// A row for each item, then for each source.
    lp: CoveringLp,
    /// `None` once retired.
    columns: Vec<Option<Arc<CutTree>>>,
    prices: Vec<f64>,
    /// Those not in use. Their tables are large, so clones share them, and there are no more than threads.
    knapsacks: Arc<Mutex<Vec<Knapsack>>>,
}

pub(super) struct Relaxed {
    pub cost: f64,
    pub used: Vec<(Arc<CutTree>, f64)>,
}

impl Relaxation {
    pub fn new(order: &Order) -> Self {
        let largest = order.sources.iter().map(|source| area(source.size)).fold(1.0, f64::max);
        let rates = order.sources.iter().map(|source| source.cost * largest / area(source.size).max(1.0));
        let dearest = rates.fold(0.0, f64::max).min(100.0);
        let prices: Vec<f64> = order.items.iter().map(|item| dearest * item.urgency * item.area / largest).collect();
        let penalties = prices.iter().map(|price| 4.5 * price).chain(order.sources.iter().map(|_| 1e9));
        let lp = CoveringLp::new(&demands(order).zip(penalties).collect::<Vec<_>>());
        Self { lp, columns: Vec::new(), prices, knapsacks: Default::default() }
    }

    pub fn add(&mut self, order: &Order, sheet: CutTree) {
        let made = sheet.counts().into_iter().map(|(item, count)| (item, f64::from(count)));
        self.lp.add_column(order.sources[sheet.source].cost, made.chain([(order.items.len() + sheet.source, -1.0)]));
        self.columns.push(Some(Arc::new(sheet)));
    }

    /// Takes up what is left of the order. Patterns in use that now make too much are cut down.
    pub fn narrow_to(&mut self, rest: &Order, meter: &mut Meter) {
        demands(rest).enumerate().for_each(|(row, demand)| self.lp.set_demand(row, demand));
        meter.charge(self.lp.solve(|| meter.is_stopped()));
        let used = self.lp.solution();
        for column in 0..self.columns.len() {
            let Some(sheet) = self.columns[column].take_if(|sheet| !rest.wants_all(sheet)) else { continue };
            self.lp.retire(column);
            if used.iter().any(|(number, _)| *number == column) {
                rest.trimmed(&sheet).into_iter().for_each(|trimmed| self.add(rest, trimmed));
            }
        }
        meter.charge(self.columns.len() as f64 * 3e-4);
    }

    /// Adds patterns until none gains or the meter runs out.
    pub fn solve(&mut self, order: &Order, threads: &Threads, meter: &mut Meter) -> Relaxed {
        let mut steadiness = STEADINESS;
        let duals = loop {
            meter.charge(0.005 + self.lp.solve(|| meter.is_stopped()));
            let duals = self.lp.duals();
            if meter.is_over() {
                break duals;
            }
            for (price, dual) in self.prices.iter_mut().zip(&duals) {
                *price = steadiness * *price + (1.0 - steadiness) * dual.max(0.0);
            }
            let gains = |sheet: &CutTree| {
                let price = order.sources[sheet.source].cost + duals[order.items.len() + sheet.source].max(0.0);
                sheet.items().map(|item| duals[item as usize]).sum::<f64>() > (1.0 + GAIN) * price
            };
            let found: Vec<CutTree> = self.price(order, threads, meter).into_iter().filter(gains).collect();
            if found.is_empty() && steadiness == 0.0 {
                break duals;
            }
            steadiness = if found.is_empty() { (steadiness - 0.3_f64).max(0.0) } else { STEADINESS };
            found.into_iter().for_each(|sheet| self.add(order, sheet));
        };
        let used = self.lp.solution().into_iter();
        Relaxed {
            cost: duals.iter().zip(demands(order)).map(|(dual, demand)| dual * demand).sum(),
            used: used.filter_map(|(column, amount)| Some((self.columns[column].clone()?, amount))).collect(),
        }
    }

    /// Adds the patterns that are richest at prices shaken a little. The knapsacks alone miss those that fill their
    /// gaps well.
    pub fn shake(&mut self, order: &Order, random: &mut Rng, meter: &mut Meter) {
        let (steady, alone, extent) = (self.prices.clone(), Threads::new(1), MOST_SHAKE * random.f64());
        for _ in 0..SHAKES {
            self.prices = steady.iter().map(|price| price * (1.0 + extent * random.f64())).collect();
            self.price(order, &alone, meter).into_iter().for_each(|sheet| self.add(order, sheet));
        }
        self.prices = steady;
    }

    /// The richest sheet of each source, each way round.
    fn price(&mut self, order: &Order, threads: &Threads, meter: &mut Meter) -> Vec<CutTree> {
        let (prices, slice) = (Values { all: &self.prices, in_strips: &self.prices }, meter.slice(f64::MAX));
        let results = threads.run(0..2, |axis| {
            let mut knapsack = self.knapsacks.lock().ok().and_then(|mut idle| idle.pop()).unwrap_or_default();
            let mut own = slice.clone();
            let in_stock = (0..order.sources.len()).filter(|&source| order.sources[source].count != Some(0));
            let sheets: Vec<CutTree> =
                in_stock.map(|source| richest_sheet(order, source, axis, prices, &mut knapsack, &mut own)).collect();
            self.knapsacks.lock().into_iter().for_each(|mut idle| idle.push(std::mem::take(&mut knapsack)));
            (sheets, own.spent())
        });
        meter.charge(results.iter().map(|(_, spent)| spent).sum());
        results.into_iter().flat_map(|(sheets, _)| sheets).collect()
    }
}

fn demands(order: &Order) -> impl Iterator<Item = f64> {
    let limits = order.sources.iter().map(|source| -f64::from(source.count.unwrap_or(ENDLESS)));
    order.items.iter().map(|item| f64::from(item.demand)).chain(limits)
}
