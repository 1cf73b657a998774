//! The search over the whole order: which stock to take, and which parts share a sheet.

mod draft;
mod fillers;
mod patterns;

use draft::{Draft, Repeated, compare};
use patterns::Patterns;

use super::problem::Problem;
use super::sheet::pool::WorkerPool;
use super::sheet::{Sheet, shorten, tiling};
use crate::control::{Control, Meter};
use crate::model::{Job, Layout, Quantity};

const ROUNDS_A_STAGE: f64 = 22.0;
/// The limits of a round, in milliseconds.
const SHORTEST_ROUND: f64 = 60.0;
const LONGEST_ROUND: f64 = 600.0;
/// The share of the time that the counted parts get where there are fillers too.
const COUNTED_SHARE: f64 = 0.6;
/// A stage lasts at most this many milliseconds times the cube of the number of parts left.
const ENDURANCE: f64 = 4.0;
/// A stage gets this many times one sheet's even share of the time left, up to `LARGEST_STAGE` of it.
const STAGE_LEAD: f64 = 1.2;
const LARGEST_STAGE: f64 = 0.7;
/// A stage that settles all sheets at once gets this share.
const BULK_STAGE: f64 = 0.6;
/// A draft is completed and offered when this share of the time left has passed, and at each of the last sheets.
const OFFER_INTERVAL: f64 = 0.2;
const LAST_SHEETS: f64 = 4.0;

/// Keeps the best complete nest, and tells the caller of each.
struct Record<'a, 'r> {
    best: Draft<'a>,
    report: &'r (dyn Fn(Vec<Layout>) + Sync),
}

impl<'a> Record<'a, '_> {
    fn offer(&mut self, draft: Draft<'a>) {
        debug_assert!(draft.accounts_for_every_part());
        if compare(draft.rank(), self.best.rank()).is_lt() {
            (self.report)(draft.layouts());
            self.best = draft;
        }
    }
}

/// Nests the job's parts on its stock. `report` gets the first valid nest and each better one.
pub(crate) fn nest(
    job: &Job,
    control: &Control,
    meter: &mut Meter,
    report: &(dyn Fn(Vec<Layout>) + Sync),
) -> Vec<Layout> {
    let problem = Problem::new(job);
    let mut pool = WorkerPool::new(&problem, control.threads(), control.seed());
    let fillers: Vec<u32> = job
        .parts
        .iter()
        .map(|part| if part.quantity == Quantity::Fill { crate::limits::PIECES_ON_STOCK as u32 } else { 0 })
        .collect();
    let has_fillers = fillers.iter().any(|&count| count > 0);
    let mut record = Record { best: Draft::new(&problem), report };
    if !record.best.is_complete() {
        let mut own = meter.slice(meter.left() * if has_fillers { COUNTED_SHARE } else { 1.0 });
        record.best.complete_at_once(&mut pool.workers[0].placer, &mut own);
        report(record.best.layouts());
        // A strip is tiled by `improve`. Tiled sheets must be among the patterns that it starts from.
        if job.stock.iter().any(|stock| !stock.is_strip()) && !tiling::abundant(&problem, &problem.demand).is_empty() {
            let mut tiled = Draft::new(&problem);
            tiled.complete(&mut pool.workers[0].placer, &mut own);
            record.offer(tiled);
        }
        improve(&mut pool, &mut record, &mut own);
        meter.charge(own.spent());
    }
    if has_fillers {
        fillers::add(&mut pool, &mut record.best, &fillers, meter, report);
    }
    record.best.layouts()
}

/// Makes the nest again sheet by sheet, giving each its share of the time, and shortens the last.
fn improve<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let problem = pool.problem;
    let mut draft = Draft::new(problem);
    let mut patterns = Patterns::new(record.best.sheets.iter().map(|taken| taken.sheet.clone()));
    let sheet_area = record.best.sheets.iter().map(|taken| taken.sheet.area()).fold(1.0, f64::max);
    let mut last_offer = meter.spent();
    while !meter.is_over() && !draft.open_containers().is_empty() {
        patterns.trim(&draft);
        let open = draft.open_containers();
        if problem.containers[open[0]].stock.is_strip() {
            draft.complete(&mut pool.workers[0].placer, meter);
            break;
        }
        let sheets_left = problem.area_of(&draft.demand) / sheet_area;
        let mut stage = meter.slice(meter.left() * stage_share(&draft, sheets_left));
        let round = (stage.left() / ROUNDS_A_STAGE).clamp(SHORTEST_ROUND, LONGEST_ROUND);
        // With few parts the search soon has seen all there is.
        let endurance = ENDURANCE * f64::from(draft.demand.iter().sum::<u32>()).powi(3);
        while !stage.is_over() && stage.spent() < endurance && !patterns.hopeful_containers(&draft).is_empty() {
            patterns.search(pool, &draft, round.min(endurance), &mut stage);
        }
        meter.charge(stage.spent());
        let settled = draft.sheets.len();
        if let Some(sheet) = patterns.finishing(&draft) {
            draft.take(sheet.clone(), 1);
        } else if !patterns.commit(&mut draft) {
            open.into_iter().for_each(|container| draft.set_aside(container));
        }
        draft.fill_gaps(settled, &mut pool.workers[0].placer, meter);
        // Completing a draft takes a while on a large order, so it is done only now and then.
        if sheets_left < LAST_SHEETS || meter.spent() > last_offer + OFFER_INTERVAL * meter.left() {
            let mut completed = draft.clone();
            completed.complete(&mut pool.workers[0].placer, meter);
            completed.sheets[draft.sheets.len()..].iter().for_each(|taken| patterns.add(taken.sheet.clone(), &draft));
            record.offer(completed);
            last_offer = meter.spent();
        }
    }
    draft.complete(&mut pool.workers[0].placer, meter);
    record.offer(draft);
    shorten_last(pool, record, meter);
}

/// The share of the time left that goes to choosing the next sheets.
fn stage_share(draft: &Draft, sheets_left: f64) -> f64 {
    let item_count = draft.demand.iter().filter(|&&count| count > 0).count() as f64;
    // A programme's solution has about a pattern for each item, and all but their fractions are settled at once.
    let settled_at_once = (sheets_left - 0.5 * item_count) / sheets_left;
    (STAGE_LEAD / (sheets_left + 0.5)).min(LARGEST_STAGE).max(BULK_STAGE * settled_at_once)
}

fn shorten_last<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let mut rest = record.best.clone();
    // The end to save is that of a strip, or else of new metal.
    let emptiness = |sheet: &Sheet| {
        let container = &pool.problem.containers[sheet.container];
        4.0 * f64::from(container.stock.is_strip())
            - 2.0 * f64::from(container.tariff.goes_first)
            - sheet.area() / container.capacity
    };
    let Some(last) = (0..rest.sheets.len())
        .max_by(|&a, &b| emptiness(&rest.sheets[a].sheet).total_cmp(&emptiness(&rest.sheets[b].sheet)))
    else {
        return;
    };
    rest.sheets[last..].rotate_left(1);
    let Some(Repeated { sheet, repeat }) = rest.release_last() else { return };
    shorten::shorten(pool, sheet, meter, |shorter| {
        let mut draft = rest.clone();
        draft.take(shorter.clone(), repeat);
        record.offer(draft);
    });
}
