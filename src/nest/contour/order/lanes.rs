//! Fills a sheet on each thread at once, for a kit: an order of many different parts, with a few of each.
//!
//! Threads that search for the same sheet find little more than one would. Here each has its own, and the parts that are
//! left are dealt out among them anew for each round.

use super::draft::Draft;
use super::patterns::{Patterns, start_afresh};
use super::prices::{can_be_had, prices};
use super::turns::{Turn, deal};
use crate::control::Meter;
use crate::nest::contour::sheet::Sheet;
use crate::nest::contour::sheet::fill::enrich;
use crate::nest::contour::sheet::goal::{Exchange, FillGoal};
use crate::nest::contour::sheet::pool::WorkerPool;
use crate::nest::contour::sheet::separate::Separator;

/// A kit has at least so many different parts left.
const LEAST_KINDS: usize = 20;
/// So many sheets' worth of parts is left over for the lanes to choose from.
const SPARE_SHEETS: f64 = 0.6;
const ROUNDS: usize = 10;
/// In so many rounds a lane starts afresh, for this share of the round: how the large parts lie decides most, and
/// the search seldom changes that.
const FRESH_ROUNDS: usize = 5;
const BUILDING_SHARE: f64 = 0.5;

/// How many sheets to fill at once. `None` if the order is no kit, or has a choice of stock.
pub(super) fn count(pool: &WorkerPool, draft: &Draft, sheet_area: f64) -> Option<usize> {
    let [container] = draft.open_containers()[..] else { return None };
    let kinds = draft.demand.iter().filter(|&&count| count > 0).count();
    let sheets = draft.area_left() / sheet_area - SPARE_SHEETS;
    let count = pool.size().min(sheets as usize).min(draft.supply[container] as usize);
    // Where a programme prices the parts, it shares them out better.
    (kinds >= LEAST_KINDS && count > 0 && !can_be_had(draft)).then_some(count)
}

/// Takes up to `count` sheets.
pub(super) fn settle<'a>(
    pool: &mut WorkerPool<'a>,
    patterns: &Patterns<'a>,
    draft: &mut Draft<'a>,
    count: usize,
    meter: &mut Meter,
) {
    let container = draft.open_containers()[0];
    let values = prices(&[], draft).values;
    let mut lanes = Draft { sheets: Vec::new(), ..draft.clone() };
    for _ in 0..count {
        let known = patterns.best_for(&lanes, container, &values);
        lanes.take(known.unwrap_or_else(|| lanes.empty_sheet(container)), 1);
    }
    let numbers: Vec<usize> = (0..count).collect();
    let mut random = pool.workers[0].placer.random.fork();
    for round in 0..ROUNDS {
        let mut turns = deal(&lanes, &numbers, pool.size(), &mut random);
        let share = meter.left() / (ROUNDS - round) as f64;
        pool.work(&mut turns, meter, share, |separator, Turn { sheet, allowed, .. }, meter| {
            let goal = FillGoal { allowed, values: &values, exchange: Exchange::Any };
            if round < FRESH_ROUNDS && !meter.is_over() {
                *sheet = best_fresh(separator, container, goal, meter);
            }
            *sheet = enrich(separator, sheet.clone(), goal, meter);
        });
        for Turn { number, sheet, .. } in turns {
            if sheet.worth(&values) > lanes.sheets[number].sheet.worth(&values) {
                lanes.replace(number, sheet);
            }
        }
    }
    for taken in lanes.sheets.into_iter().filter(|taken| !taken.sheet.free().is_empty()) {
        draft.take(taken.sheet, 1);
    }
}

fn best_fresh<'a>(separator: &mut Separator<'a>, container: usize, goal: FillGoal, meter: &mut Meter) -> Sheet<'a> {
    let own = Draft { demand: goal.allowed.to_vec(), ..Draft::new(separator.placer.problem) };
    let mut best = own.empty_sheet(container);
    loop {
        let built = start_afresh(separator, &own, own.empty_sheet(container), goal, meter);
        if built.worth(goal.values) > best.worth(goal.values) {
            best = built;
        }
        if best.free().is_empty() || meter.progress() > BUILDING_SHARE {
            return best;
        }
    }
}
