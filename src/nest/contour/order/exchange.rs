//! Empties the least filled sheet into the others.
//!
//! Its parts wait in a heap. Each other sheet in turn takes what it can of them, if need be in exchange for parts of
//! less worth. A part's worth grows while it waits, so one that is hard to place drives out easier ones in the end.

use super::boxes;
use super::draft::{Draft, Repeated};
use super::record::Record;
use super::turns::{Turn, deal};
use crate::control::Meter;
use crate::nest::contour::sheet::Sheet;
use crate::nest::contour::sheet::fill::enrich;
use crate::nest::contour::sheet::goal::{Exchange, FillGoal};
use crate::nest::contour::sheet::pool::WorkerPool;
use crate::nest::contour::sheet::sequence::Sequence;

/// A sheet's turn lasts this many milliseconds for each of its parts, within `TURN`.
const TURN_A_PART: f64 = 3.0;
const TURN: [f64; 2] = [10.0, 400.0];
/// How often, on an order of rectangles, a sheet is packed anew as boxes, and in what share of a turn.
const BOX_CHANCE: f64 = 0.98;
const BOXED_TURN: f64 = 0.05;
/// A part's worth grows faster than its bulk by this power: small parts are the easier to place.
const SIZE_BONUS: f64 = 0.08;
/// While every sheet has a turn, a waiting part's worth grows by about this share, and what any has gained fades by
/// this.
const URGING: f64 = 0.1;
const FADING: f64 = 0.05;
/// The share of the time that is kept for putting the heap back on a sheet.
const CLOSING_SHARE: f64 = 0.05;

/// Whether the draft has sheets to exchange with. One that is cut several times stays as it is: a change would add a
/// layout.
pub(super) fn is_possible(draft: &Draft) -> bool {
    draft.is_complete() && draft.sheets.iter().filter(|taken| takes_turns(draft, taken)).count() > 1
}

fn takes_turns(draft: &Draft, taken: &Repeated) -> bool {
    taken.repeat == 1 && !draft.problem.containers[taken.sheet.container].stock.is_strip()
}

pub(super) fn improve<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let closing = meter.left() * CLOSING_SHARE;
    while is_possible(&record.promising) && !meter.is_over() {
        let mut draft = record.promising.clone();
        let Some(Repeated { sheet: mut last, repeat: 1 }) = draft.release_emptiest() else { return };
        let mut draft = meter.spend(meter.left() - closing, |meter| least_heap(pool, draft, meter));
        if draft.is_complete() {
            record.offer(draft);
            continue;
        }
        last.trim(&draft.demand);
        last.walls = draft.empty_sheet(last.container).walls;
        let values: Vec<f64> = pool.problem.items.iter().map(|item| item.bulk).collect();
        let goal = FillGoal { allowed: &draft.demand, values: &values, exchange: Exchange::Any };
        let mut tries = [last.clone(), draft.empty_sheet(last.container)];
        pool.work(&mut tries, meter, closing, |separator, sheet, meter| {
            *sheet = enrich(separator, sheet.clone(), goal, meter)
        });
        if let Some(sheet) = tries.into_iter().find(|sheet| draft.holds_all(sheet)) {
            draft.take(sheet, 1);
            record.offer(draft);
        }
        return;
    }
}

/// The draft that leaves least to place.
fn least_heap<'a>(pool: &mut WorkerPool<'a>, mut draft: Draft<'a>, meter: &mut Meter) -> Draft<'a> {
    let (problem, mut best) = (pool.problem, draft.clone());
    let mut random = pool.workers[0].placer.random.fork();
    let members: Vec<usize> =
        (0..draft.sheets.len()).filter(|&number| takes_turns(&draft, &draft.sheets[number])).collect();
    let boxing = BOX_CHANCE * boxes::promise(problem, &problem.demand).powi(2);
    let (mut urges, mut queue) = (vec![0.0; problem.items.len()], Vec::new());
    while !best.is_complete() && !members.is_empty() && !meter.is_over() {
        if queue.is_empty() {
            queue.clone_from(&members);
            random.shuffle(&mut queue);
        }
        let numbers = queue.split_off(queue.len().saturating_sub(pool.size()));
        let mut turns = deal(&draft, &numbers, pool.size(), &mut random);
        let worth = |(item_id, urge): (usize, &f64)| problem.items[item_id].bulk.powf(1.0 + SIZE_BONUS) * (1.0 + urge);
        let values: Vec<f64> = urges.iter().enumerate().map(worth).collect();
        let parts = turns.iter().map(|turn| turn.sheet.free().len()).max().unwrap_or(0);
        let is_boxed =
            random.f64() < boxing && turns.iter().all(|turn| problem.containers[turn.sheet.container].is_plain_sheet());
        let turn = (TURN_A_PART * parts as f64).clamp(TURN[0], TURN[1]) * if is_boxed { BOXED_TURN } else { 1.0 };
        pool.work(&mut turns, meter, turn, |separator, Turn { sheet, allowed, .. }, meter| {
            sheet.walls = problem.containers[sheet.container].walls;
            *sheet = if is_boxed {
                let empty = Sheet::empty(problem, sheet.container);
                Sequence::new(problem, empty, allowed, &values, separator.placer.random.fork()).fill(meter)
            } else {
                enrich(separator, sheet.clone(), FillGoal { allowed, values: &values, exchange: Exchange::Any }, meter)
            };
        });
        for Turn { number, sheet, .. } in turns {
            if sheet.worth(&values) > draft.sheets[number].sheet.worth(&values) {
                draft.replace(number, sheet);
            }
        }
        let pace = numbers.len() as f64 / members.len() as f64;
        for (urge, &waiting) in urges.iter_mut().zip(&draft.demand) {
            *urge += pace * (if waiting > 0 { 2.0 * URGING * random.f64() } else { 0.0 } - FADING * *urge);
        }
        if draft.area_left() < best.area_left() {
            best = draft.clone();
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Shape};
    use crate::model::{Job, Part, Quantity, Stock};
    use crate::nest::contour::problem::Problem;
    use crate::{Budget, Control};

    #[test]
    fn a_sheet_is_saved_where_parts_must_change_places_for_it() {
        let lengths = [600.0, 300.0, 500.0, 200.0, 380.0];
        let part = |length: f64| Part::new(length.to_string(), Shape::rectangle(length, 490.0), Quantity::Count(1));
        let job = Job {
            parts: lengths.map(part).into(),
            stock: vec![Stock::sheet("sheet", 1002.0, 500.0)],
            ..Job::default()
        };
        let problem = Problem::new(&job);
        let mut draft = Draft::new(&problem);
        for places in [&[(0, 0.0), (1, 600.0)][..], &[(2, 0.0), (3, 500.0)], &[(4, 0.0)]] {
            let placed_items =
                places.iter().map(|&(item_id, x)| problem.place_by_corner(item_id, 0, Point::new(x, 0.0)));
            draft.take(Sheet { placed_items: placed_items.collect(), ..Sheet::empty(&problem, 0) }, 1);
        }
        let mut record = Record { best: draft.clone(), promising: draft, report: &|_| {} };
        improve(&mut WorkerPool::new(&problem, 2, 1), &mut record, &mut Control::new(Budget::Work(200)).meter());
        assert!(record.best.sheet_count() == 2 && record.best.sheets.iter().all(|taken| taken.sheet.is_sound()));
    }
}
