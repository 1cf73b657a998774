//! The search over the whole order: which stock to take, and which parts share a sheet.
//!
//! Several methods each offer whole nests to one record. The most promising then has its emptiest sheet emptied as far
//! as the others allow, and packed short.

mod boxes;
mod draft;
mod exact;
mod exchange;
mod fillers;
mod lanes;
mod last;
mod later;
mod one_pass;
mod patterns;
mod prices;
mod rank;
mod record;
mod stages;
mod turns;

use draft::Draft;
pub(crate) use later::fill_with_later;
use one_pass::Laying;
use record::Record;

use super::problem::Problem;
use super::sheet::pool::WorkerPool;
use super::sheet::{square, tiling};
use crate::control::{Control, Meter};
use crate::model::{Job, Layout, Quantity};

/// The share of the time that the counted parts get where there are fillers too.
const COUNTED_SHARE: f64 = 0.6;
/// The share of the time kept for squaring parts: on sheets, and on strips alone, where few can be.
const SQUARING_SHARE: f64 = 0.03;
const SQUARING_SHARE_OF_STRIPS: f64 = 0.005;
/// The share that the shears get on any order, and on one of rectangles.
const SHEARS_SHARES: [f64; 2] = [0.01, 0.3];
/// The share kept from the stages for exchanges, where a sheet has so many parts or fewer. It falls as they grow more.
const EXCHANGE_SHARE: f64 = 0.15;
const FEW_PARTS: f64 = 10.0;
/// Of the time left, the last sheet gets at least an even share, within these limits.
const LAST_SHARES: [f64; 2] = [0.06, 0.5];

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
    let mut record = Record { best: Draft::new(&problem), promising: Draft::new(&problem), report };
    let kept = meter.left() * squaring_share(&problem);
    if !record.best.is_complete() {
        meter.spend((meter.left() - kept) * if has_fillers { COUNTED_SHARE } else { 1.0 }, |meter| {
            first_nests(&mut pool, &mut record, meter);
            improve(&mut pool, &mut record, control, meter);
        });
    }
    if has_fillers {
        meter.spend(meter.left() - kept, |meter| fillers::add(&mut pool, &mut record.best, &fillers, meter, report));
    }
    square_all(&mut pool, &mut record.best, meter);
    record.best.layouts()
}

/// One in a single pass, and beside it one from lattices.
fn first_nests<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let (problem, report) = (pool.problem, record.report);
    let mut drafts = vec![(Draft::new(problem), Laying::Plain)];
    if !tiling::abundant(problem, &problem.demand).is_empty() {
        drafts.push((Draft::new(problem), Laying::Tiled));
    }
    pool.work(&mut drafts, meter, f64::MAX, |separator, (draft, laying), meter| {
        draft.place_rest(&mut separator.placer, *laying, meter);
        if *laying == Laying::Plain {
            report(draft.layouts());
        }
    });
    (record.best, record.promising) = (drafts[0].0.clone(), drafts[0].0.clone());
    drafts.into_iter().for_each(|(draft, _)| record.offer(draft));
}

fn improve<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, control: &Control, meter: &mut Meter) {
    let problem = pool.problem;
    if let Some(mut draft) = exact::cover(pool, meter) {
        draft.complete(&mut pool.workers[0].placer, meter);
        record.offer(draft);
    }
    let has_plain_sheets = problem.containers.iter().any(|container| container.is_plain_sheet());
    if has_plain_sheets && record.best.sheet_count() > 1 && !record.best.is_ideal() {
        let share = (SHEARS_SHARES[1] * boxes::promise(problem, &problem.demand)).max(SHEARS_SHARES[0]);
        let mut draft = record.best.on_odd_stock();
        meter.spend(meter.left() * share, |meter| boxes::add_sheared(&mut draft, control, meter));
        draft.complete(&mut pool.workers[0].placer, meter);
        record.offer(draft);
    }
    if record.best.is_ideal() {
        return;
    }
    let sheets = f64::from(record.best.sheet_count());
    let parts_a_sheet = f64::from(problem.demand.iter().sum::<u32>()) / sheets;
    let kept =
        if exchange::is_possible(&record.best) { EXCHANGE_SHARE * (FEW_PARTS / parts_a_sheet).min(1.0) } else { 0.0 };
    let kept = meter.left() * kept;
    meter.spend(meter.left() - kept, |meter| stages::improve(pool, record, meter));
    let for_last = meter.left() * sheets.recip().clamp(LAST_SHARES[0], LAST_SHARES[1]);
    meter.spend((meter.left() - for_last).min(kept), |meter| exchange::improve(pool, record, meter));
    last::shorten(pool, record, meter);
}

fn squaring_share(problem: &Problem) -> f64 {
    if !problem.items.iter().any(|item| item.turns && item.long_side.is_some()) {
        0.0
    } else if problem.containers.iter().all(|container| container.stock.is_strip()) {
        SQUARING_SHARE_OF_STRIPS
    } else {
        SQUARING_SHARE
    }
}

/// A sheet to a thread, each with its share of the time left.
fn square_all<'a>(pool: &mut WorkerPool<'a>, draft: &mut Draft<'a>, meter: &mut Meter) {
    let (problem, rounds) = (pool.problem, draft.sheets.len().div_ceil(pool.size()));
    for (round, sheets) in draft.sheets.chunks_mut(pool.size()).enumerate() {
        let share = meter.left() / (rounds - round) as f64;
        pool.work(sheets, meter, share, |_, taken, meter| square::square(problem, &mut taken.sheet, meter));
    }
}
