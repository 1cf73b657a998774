//! Repeated patterns for large quantities.
//!
//! A dive takes the patterns that the relaxation uses whole, or else those that it leans on most, and relaxes the rest
//! again. The last few sheets go to the search. Dives differ by chance, and the best is kept.

use std::collections::HashSet;

use fastrand::Rng;

use super::order::Order;
use super::relaxation::{Relaxation, Relaxed};
use super::runs::Runs;
use super::search::Search;
use super::tree::CutTree;
use crate::Control;
use crate::control::{Meter, Threads};

/// The share of the time for the relaxation of the whole order.
const ROOT_SHARE: f64 = 0.55;
/// A dive leaves the search up to so many sheets.
const MOST_SHEETS_LEFT: u32 = 13;
/// Milliseconds of search for each part that a dive leaves.
const SEARCH_A_PART: f64 = 0.5;
/// Added at random to the amounts of patterns when one is chosen.
const NOISE: f64 = 0.3;
/// A dive that is short of time takes about this many more steps.
const HURRIED_STEPS: f64 = 12.0;

/// Dives until the meter runs out or the cost is at its bound. `best` is any plan of the whole order.
pub(super) fn improve(
    order: &Order,
    mut best: Runs,
    control: &Control,
    meter: &mut Meter,
    report: &dyn Fn(&Runs),
) -> Runs {
    let least = order.least_cost();
    let (threads, step) = (Threads::new(control.threads()), order.granule());
    let mut root = Relaxation::new(order);
    let mut known = HashSet::new();
    for (sheet, _) in best.sheets().filter(|(sheet, _)| known.insert((sheet.source, sheet.counts()))) {
        root.add(order, sheet.clone());
    }
    let mut slice = meter.slice(meter.left() * ROOT_SHARE);
    let relaxed = root.solve(order, &threads, &mut slice);
    meter.charge(slice.spent());
    let mut seeds = Rng::with_seed(control.seed());
    let mut rounds = 0;
    while !meter.is_over() && (rounds == 0 || !best.is_at_bound(least)) {
        let is_complete = best.packing.left_over.is_empty();
        // Where the relaxation shows no way to less stock, dives look for as much in fewer patterns.
        let lower = best.cost() - step / 2.0;
        let goal = if relaxed.cost < best.cost() - step { lower } else { lower + step };
        let slice = meter.slice(f64::MAX);
        let dives = (0..control.threads()).map(|thread| Dive {
            relaxation: root.clone(),
            random: seeds.fork(),
            noise: if rounds + thread == 0 { 0.0 } else { NOISE },
            goal: if is_complete && rounds > 0 { goal } else { f64::MAX },
            meter: slice.clone(),
        });
        let results = threads.run(dives, |mut dive| (dive.run(order, &relaxed), dive.meter.spent()));
        meter.charge(results.iter().map(|(_, spent)| *spent).fold(0.1, f64::max));
        results.into_iter().filter_map(|(found, _)| found).for_each(|found| best.challenge(found, report));
        rounds += 1;
    }
    best
}

struct Dive {
    relaxation: Relaxation,
    random: Rng,
    noise: f64,
    /// It is given up once it cannot end below this cost.
    goal: f64,
    meter: Meter,
}

impl Dive {
    fn run(&mut self, order: &Order, root: &Relaxed) -> Option<Runs> {
        let (mut rest, mut repeated, mut spent) = (order.clone(), Vec::<(CutTree, u32)>::new(), 0.0);
        let mut used = root.used.clone();
        if self.noise > 0.0 {
            self.relaxation.shake(order, &mut self.random, &mut self.meter);
            used = self.relaxation.solve(order, &Threads::new(1), &mut self.meter.slice(0.0)).used;
        }
        let all: f64 = used.iter().map(|(_, amount)| amount).sum();
        let left_to_search = f64::from(self.random.u32(..=MOST_SHEETS_LEFT.min(all as u32)));
        let (alone, mut step_time) = (Threads::new(1), 0.0);
        loop {
            let sheets: f64 = used.iter().map(|(_, amount)| amount).sum();
            let mut to_take = sheets - left_to_search + 1e-3;
            // Fractions are rounded up one at a time, or more at once where time is short.
            let has_whole = used.iter().any(|(_, amount)| *amount > 1.0 - 1e-6);
            let hurry = (2.0 * sheets * step_time / self.meter.left().max(1e-9)).min(sheets / 3.0) as usize;
            let mut to_round = hurry + usize::from(!has_whole);
            let mut ranked: Vec<_> =
                used.iter().map(|(sheet, amount)| (amount + self.noise * self.random.f64(), sheet, *amount)).collect();
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let before = spent;
            for (_, sheet, amount) in ranked {
                let whole = (amount + 1e-6) as u32;
                let wanted = if whole == 0 { u32::from(to_round > 0) } else { whole };
                let times = wanted.min(to_take as u32).min(rest.repeats_of(sheet));
                if times > 0 {
                    rest.book(sheet, times.into());
                    repeated.push((CutTree::clone(sheet), times));
                    spent += rest.sources[sheet.source].cost * f64::from(times);
                    (to_take, to_round) = (to_take - f64::from(times), to_round - usize::from(whole == 0));
                }
            }
            if spent == before || self.meter.is_over() {
                break;
            }
            let started = self.meter.spent();
            self.relaxation.narrow_to(&rest, &mut self.meter);
            let mut slice = self.meter.slice(self.meter.left() / HURRIED_STEPS);
            let relaxed = self.relaxation.solve(&rest, &alone, &mut slice);
            self.meter.charge(slice.spent());
            if spent + relaxed.cost > self.goal {
                return None;
            }
            (used, step_time) = (relaxed.used, self.meter.spent() - started);
        }
        let mut slice = self.meter.slice(SEARCH_A_PART * rest.part_count() as f64);
        let packing = Search::quick(&rest, self.random.fork(), &mut slice);
        self.meter.charge(slice.spent());
        Some(Runs::new(repeated, rest, packing))
    }
}
