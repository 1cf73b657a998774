//! One sheet after another, for orders of many kinds: each is the richest that the parts left can make.
//!
//! Alone, that leaves the awkward parts to the last sheets. So after each pass a part's value moves towards its share
//! of the cost of the sheets that it lay on, and the order is laid out again (sequential value correction).

use fastrand::Rng;

use super::order::Order;
use super::pricing::{Values, richest_sheet};
use super::runs::Runs;
use super::search::Search;
use super::tree::{CutTree, area};
use crate::Control;
use crate::control::{Meter, Threads};
use crate::nest::knapsack::Knapsack;

/// The strips of a sheet are made from so many kinds, drawn by their number times this power of their value.
const KINDS_A_SHEET: usize = 140;
const DRAWING_POWER: f64 = 0.3;
/// At first a part's value grows faster than its area by this power.
const SIZE_BONUS: f64 = 0.01;
/// The share of the way that a value moves after a pass.
const CORRECTION: f64 = 0.6;
/// The search gets the parts for so many sheets, and so many milliseconds for each.
const SHEETS_LEFT: f64 = 4.0;
const SEARCH_A_PART: f64 = 0.3;

/// One thread's state.
struct Passes {
    values: Vec<f64>,
    knapsack: Knapsack,
    random: Rng,
}

/// `best` is any plan of the whole order.
pub(super) fn improve(
    order: &Order,
    mut best: Runs,
    control: &Control,
    meter: &mut Meter,
    report: &dyn Fn(&Runs),
) -> Runs {
    let (threads, mut seeds) = (Threads::new(control.threads()), Rng::with_seed(control.seed()));
    let largest = order.sources.iter().map(|source| area(source.size)).fold(1.0, f64::max);
    let values: Vec<f64> =
        order.items.iter().map(|item| item.urgency * (item.area / largest).powf(1.0 + SIZE_BONUS)).collect();
    let passes = |_| Passes { values: values.clone(), knapsack: Knapsack::default(), random: seeds.fork() };
    let mut all: Vec<Passes> = (0..control.threads()).map(passes).collect();
    let least = order.least_cost();
    while !meter.is_over() && !best.is_at_bound(least) {
        let slice = meter.slice(f64::MAX);
        let results = threads.run(&mut all, |passes| {
            let mut own = slice.clone();
            (passes.pass(order, largest, &mut own), own.spent())
        });
        meter.charge(results.iter().map(|(_, spent)| *spent).fold(0.1, f64::max));
        results.into_iter().for_each(|(found, _)| best.challenge(found, report));
    }
    best
}

impl Passes {
    fn pass(&mut self, order: &Order, largest: f64, meter: &mut Meter) -> Runs {
        let (mut rest, mut repeated) = (order.clone(), Vec::new());
        while rest.parts_area() > SHEETS_LEFT * largest
            && !meter.is_over()
            && let Some(sheet) = self.next_sheet(&rest, meter)
        {
            let times = rest.repeats_of(&sheet).div_ceil(2);
            rest.book(&sheet, times.into());
            repeated.push((sheet, times));
        }
        let packing = meter
            .spend(SEARCH_A_PART * rest.part_count() as f64, |meter| Search::quick(&rest, self.random.fork(), meter));
        let runs = Runs::new(repeated, rest, packing);
        self.correct(order, &runs, largest);
        runs
    }

    fn next_sheet(&mut self, rest: &Order, meter: &mut Meter) -> Option<CutTree> {
        let wanted = (0..rest.items.len()).filter(|&item| rest.items[item].demand > 0);
        let weight = |item: usize| self.values[item].powf(DRAWING_POWER) * f64::from(rest.items[item].demand);
        let mut drawn: Vec<(f64, usize)> = wanted.map(|item| (-self.random.f64().ln() / weight(item), item)).collect();
        drawn.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut in_strips = vec![0.0; rest.items.len()];
        drawn.iter().take(KINDS_A_SHEET).for_each(|&(_, item)| in_strips[item] = self.values[item]);
        meter.charge(1e-4 * drawn.len() as f64);
        let values = Values { all: &self.values, in_strips: &in_strips };
        let in_stock = (0..rest.sources.len()).filter(|&source| rest.sources[source].count != Some(0));
        let ways = in_stock.flat_map(|source| [(source, 0), (source, 1)]);
        let sheets = ways.map(|(source, axis)| richest_sheet(rest, source, axis, values, &mut self.knapsack, meter));
        let merit = |sheet: &CutTree| {
            sheet.items().map(|item| values.all[item as usize]).sum::<f64>() / rest.sources[sheet.source].cost
        };
        sheets.filter(|sheet| !sheet.nodes.is_empty()).max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }

    fn correct(&mut self, order: &Order, runs: &Runs, largest: f64) {
        let mut shares = vec![0.0; order.items.len()];
        let last = runs.packing.emptiest(order).map(|last| &runs.packing.sheets[last]);
        for (sheet, repeat) in runs.sheets() {
            let worth: f64 =
                sheet.items().map(|item| self.values[item as usize] / order.items[item as usize].urgency).sum();
            // The last sheet is not meant to be full.
            let dearness = if last.is_some_and(|last| std::ptr::eq(last, sheet)) {
                1.0
            } else {
                area(sheet.size) / largest / worth
            };
            sheet.items().for_each(|item| shares[item as usize] += f64::from(repeat) * (dearness - 1.0));
        }
        for ((value, share), item) in self.values.iter_mut().zip(shares).zip(&order.items) {
            *value *= 1.0 + CORRECTION * (share / f64::from(item.demand.max(1))).min(1.0);
        }
    }
}
