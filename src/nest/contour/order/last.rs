//! Packs the emptiest sheet, or the strip, as short as it will go.

use super::boxes;
use super::draft::Repeated;
use super::record::Record;
use crate::control::Meter;
use crate::nest::contour::sheet::pool::WorkerPool;
use crate::nest::contour::sheet::sequence::{MOST_BOXES, Sequence};
use crate::nest::contour::sheet::{Sheet, shorten};

/// The share of the time in which rectangles are packed as boxes.
const BOXES_SHARE: f64 = 0.7;
/// Threads compare their results this often, ms.
const ROUND: f64 = 100.0;
/// Boxes are given up after this many milliseconds without a gain, times the cube of their number.
const ENDURANCE: f64 = 0.1;

pub(super) fn shorten<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let mut rest = record.promising.clone();
    let Some(Repeated { mut sheet, repeat }) = rest.release_emptiest() else { return };
    let mut offer = |shorter: &Sheet<'a>| {
        let mut draft = rest.clone();
        draft.take(shorter.clone(), repeat);
        record.offer(draft);
    };
    if sheet.fixed == 0 && sheet.free().len() <= MOST_BOXES as usize {
        let share = BOXES_SHARE * boxes::promise(pool.problem, &sheet.counts(rest.demand.len()));
        sheet = meter.spend(meter.left() * share, |meter| as_boxes(pool, sheet, meter, &mut offer));
    }
    shorten::shorten(pool, sheet, meter, offer);
}

fn as_boxes<'a>(
    pool: &mut WorkerPool<'a>,
    mut best: Sheet<'a>,
    meter: &mut Meter,
    mut on_better: impl FnMut(&Sheet<'a>),
) -> Sheet<'a> {
    let problem = pool.problem;
    let (counts, empty) = (best.counts(problem.items.len()), Sheet { placed_items: Vec::new(), ..best.clone() });
    let areas: Vec<f64> = problem.items.iter().map(|item| item.area).collect();
    let sequences = pool
        .workers
        .iter_mut()
        .map(|worker| Sequence::new(problem, empty.clone(), &counts, &areas, worker.placer.random.fork()));
    let mut searches: Vec<(Sequence, Option<Sheet>)> = sequences.map(|sequence| (sequence, None)).collect();
    let (floor, endurance) = (searches[0].0.least_reach(), ENDURANCE * (best.free().len() as f64).powi(3));
    let mut gained_at = meter.spent();
    while !meter.is_over() && best.reach() > floor + 1e-3 && meter.spent() < gained_at + endurance {
        let rival = best.reach();
        pool.work(&mut searches, meter, ROUND.min(endurance), |_, (sequence, found), meter| {
            *found = sequence.shorten(rival, meter)
        });
        let found = searches.iter_mut().filter_map(|(_, found)| found.take());
        if let Some(shorter) = found.min_by(|a, b| a.reach().total_cmp(&b.reach())) {
            (best, gained_at) = (shorter, meter.spent());
            on_better(&best);
        }
    }
    best
}
