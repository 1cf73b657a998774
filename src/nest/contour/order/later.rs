//! Fills the sheets that due parts have opened with parts that are due later.
//!
//! A sheet keeps the parts that it has, but they may move. Of the later ones it prefers those that are due soon, as the
//! next sheet is then opened as late as can be, and the awkward ones, as small parts are worth keeping for the gaps of
//! other sheets.

use super::SQUARING_SHARE;
use crate::control::{Control, Meter};
use crate::model::{Backlog, Job, Layout};
use crate::nest::contour::problem::Problem;
use crate::nest::contour::sheet::fill::{build, by_size, enrich, top_up};
use crate::nest::contour::sheet::goal::{Exchange, FillGoal};
use crate::nest::contour::sheet::pool::WorkerPool;
use crate::nest::contour::sheet::separate::Separator;
use crate::nest::contour::sheet::{Sheet, shorten, skyline, square};

/// A sheet's share of the time goes by the share of it that is free, less this, which stays free on a full one.
const FREE_WHEN_FULL: f64 = 0.1;
/// The best sheet so far goes to every worker this many times.
const ROUNDS: usize = 4;
/// Of a sheet's time, this share is kept for packing it short, in case the later parts cannot fill `WELL_FILLED` of it.
const SHORTENING_SHARE: f64 = 0.25;
const WELL_FILLED: f64 = 0.65;
/// A sheet with less than this share free is not built anew. Others are, for this share of their time.
const LEAST_ROOM_TO_REBUILD: f64 = 0.25;
const REBUILDING_SHARE: f64 = 0.25;
/// For that, pieces are drawn until they would cover between these shares of it. Chance adds up to `LUCK` to their values.
const DRAWN_SHARES: [f64; 2] = [0.7, 0.9];
const LUCK: f64 = 0.3;
/// The search chooses among the next so many sheets' worth of pieces. The very next are worth `HASTE` more.
const NEAR_SHEETS: f64 = 4.0;
const HASTE: f64 = 0.1;
/// A piece's value for its area grows with this power of its size.
const LARGENESS: f64 = 0.05;
/// No more pieces of one part are drawn for a sheet that is built anew.
const MOST_DRAWN: u32 = 500;

/// Takes from the backlog what it adds. The emptiest sheet must come last, as it is the one to keep a remnant.
pub(crate) fn fill_with_later(
    job: &Job,
    layouts: &mut [Layout],
    backlog: &mut Backlog,
    control: &Control,
    meter: &mut Meter,
) {
    let problem = Problem::new(job);
    let mut pool = WorkerPool::new(&problem, control.threads(), control.seed());
    let sheets: Vec<Option<Sheet>> = layouts.iter().map(|layout| sheet_of(&problem, layout)).collect();
    let claim = |sheet: &Sheet| (1.0 - filled(&problem, sheet) - FREE_WHEN_FULL).max(0.01);
    let mut claims: f64 = sheets.iter().flatten().map(claim).sum();
    for (layout, sheet) in layouts.iter_mut().zip(sheets) {
        let Some(sheet) = sheet else { continue };
        let share = meter.left() * claim(&sheet) / claims;
        claims -= claim(&sheet);
        let choice = Choice::new(&problem, &sheet, layout.repeat, backlog);
        if choice.all == choice.due || meter.is_stopped() {
            continue;
        }
        let fuller = meter.spend(share, |meter| fill(&mut pool, sheet, &choice, meter));
        let counts = fuller.counts(choice.due.len());
        let added: Vec<u32> = counts.iter().zip(&choice.due).map(|(now, due)| (now - due) * layout.repeat).collect();
        if counts != choice.due {
            backlog.take(&added);
            *layout = fuller.layout(&problem, layout.repeat);
        }
    }
}

/// `None` for an open strip, which has no room to fill.
fn sheet_of<'a>(problem: &'a Problem<'a>, layout: &Layout) -> Option<Sheet<'a>> {
    let pins = layout.placements.iter().filter(|placement| placement.pinned).count();
    let container = problem.containers.iter().position(|container| {
        container.stock.id == layout.stock && container.pins.len() == pins && !container.stock.is_strip()
    })?;
    let mut sheet = Sheet::empty(problem, container);
    let free = layout.part_numbers(problem.job).into_iter().zip(&layout.placements).filter(|(_, at)| !at.pinned);
    sheet.placed_items.extend(free.map(|(item_id, at)| problem.place_as(item_id, at)));
    Some(sheet)
}

fn filled(problem: &Problem, sheet: &Sheet) -> f64 {
    sheet.area() / problem.containers[sheet.container].capacity.max(1.0)
}

/// What may go on one sheet. Each count includes the due parts.
struct Choice {
    due: Vec<u32>,
    /// With the later parts that are needed soonest, among which the search chooses.
    near: Vec<u32>,
    /// With all later parts, for the gaps that the search leaves.
    all: Vec<u32>,
    values: Vec<f64>,
}

impl Choice {
    fn new(problem: &Problem, sheet: &Sheet, repeat: u32, backlog: &Backlog) -> Self {
        let due = sheet.counts(problem.items.len());
        let sheets = problem.containers[sheet.container].capacity * f64::from(repeat);
        let mut near = vec![0; due.len()];
        let mut haste = vec![0.0; due.len()];
        // In sheets, of the pieces that come before a line.
        let mut before = 0.0;
        for line in backlog.lines() {
            if before < NEAR_SHEETS {
                near[line.part] += line.count;
                haste[line.part] += f64::from(line.count) * HASTE * f64::exp(-before);
            }
            before += problem.items[line.part].area * f64::from(line.count) / sheets;
        }
        let value = |item_id: usize| {
            let bulk = problem.items[item_id].bulk;
            bulk * (bulk / sheets).powf(LARGENESS) * (1.0 + haste[item_id] / f64::from(near[item_id].max(1)))
        };
        let with_due = |later: &[u32]| due.iter().zip(later).map(|(due, later)| due + later / repeat).collect();
        Self {
            values: (0..due.len()).map(value).collect(),
            near: with_due(&near),
            all: with_due(&backlog.counts(|_| true)),
            due,
        }
    }

    fn goal(&self) -> FillGoal<'_> {
        FillGoal { allowed: &self.near, values: &self.values, exchange: Exchange::Beyond(&self.due) }
    }

    fn best<'a>(&self, sheets: impl IntoIterator<Item = Sheet<'a>>) -> Option<Sheet<'a>> {
        sheets.into_iter().max_by(|a, b| a.worth(&self.values).total_cmp(&b.worth(&self.values)))
    }

    fn is_spent_on(&self, sheet: &Sheet) -> bool {
        sheet.counts(self.due.len()) == self.near
    }
}

fn fill<'a>(pool: &mut WorkerPool<'a>, due: Sheet<'a>, choice: &Choice, meter: &mut Meter) -> Sheet<'a> {
    let problem = pool.problem;
    let squaring = SQUARING_SHARE * meter.left();
    let shortening = SHORTENING_SHARE * meter.left();
    let mut best = topped_up(&mut pool.workers[0], due.clone(), &choice.near, meter);
    if 1.0 - filled(problem, &due) > LEAST_ROOM_TO_REBUILD && !choice.is_spent_on(&best) {
        let mut starts = vec![best.clone(); pool.size()];
        pool.work(&mut starts, meter, REBUILDING_SHARE * meter.left(), |separator, start, meter| {
            while !meter.is_over() && !choice.is_spent_on(start) {
                let built = built_anew(separator, &due, choice, meter);
                *start = choice.best(built.into_iter().chain([start.clone()])).unwrap_or_else(|| due.clone());
            }
        });
        best = choice.best(starts).unwrap_or(best);
    }
    best = meter.spend(meter.left() - shortening, |meter| enriched(pool, best, choice, ROUNDS - 1, meter));
    let leaves_remnant = choice.is_spent_on(&best) && choice.near == choice.all || filled(problem, &best) < WELL_FILLED;
    if !leaves_remnant {
        best = meter.spend(meter.left() - 2.0 * squaring, |meter| enriched(pool, best, choice, 1, meter));
    }
    best = topped_up(&mut pool.workers[0], best, &choice.all, meter);
    if leaves_remnant {
        let start = best.clone();
        let mut keep = |shorter: &Sheet<'a>| best = shorter.clone();
        meter.spend(meter.left() - squaring, |meter| shorten::shorten(pool, start, meter, &mut keep));
    }
    square::square(problem, &mut best, meter);
    best
}

/// With what fits without moving anything. Once time is up, that is only boxes.
fn topped_up<'a>(separator: &mut Separator<'a>, sheet: Sheet<'a>, allowed: &[u32], meter: &mut Meter) -> Sheet<'a> {
    let placer = &mut separator.placer;
    let item_ids = by_size(placer, allowed);
    placer.load(sheet);
    top_up(placer, &item_ids, allowed, meter, Meter::is_over);
    skyline::pack(placer.problem, placer.sheet.clone(), &item_ids, allowed)
}

/// From an empty sheet, the large parts first whenever they are due. `None` if a due part is left without a place.
fn built_anew<'a>(
    separator: &mut Separator<'a>,
    due: &Sheet<'a>,
    choice: &Choice,
    meter: &mut Meter,
) -> Option<Sheet<'a>> {
    let problem = separator.placer.problem;
    let random = &mut separator.placer.random;
    let mut pieces = Vec::new();
    for (item_id, item) in problem.items.iter().enumerate() {
        for _ in choice.due[item_id]..choice.near[item_id].min(choice.due[item_id] + MOST_DRAWN) {
            pieces.push((item_id, choice.values[item_id] / item.area * (1.0 + LUCK * random.f64())));
        }
    }
    pieces.sort_by(|a, b| b.1.total_cmp(&a.1));
    let share = DRAWN_SHARES[0] + (DRAWN_SHARES[1] - DRAWN_SHARES[0]) * random.f64();
    let mut room = share * problem.containers[due.container].capacity - due.area();
    let mut quota = choice.due.clone();
    for (item_id, _) in pieces {
        if problem.items[item_id].area <= room {
            room -= problem.items[item_id].area;
            quota[item_id] += 1;
        }
    }
    let item_ids = by_size(&separator.placer, &quota);
    let built = build(separator, Sheet::empty(problem, due.container), &item_ids, &quota, meter);
    let has_due = built.counts(quota.len()).iter().zip(&choice.due).all(|(count, due)| count >= due);
    has_due.then(|| topped_up(separator, built, &choice.near, meter))
}

fn enriched<'a>(
    pool: &mut WorkerPool<'a>,
    mut best: Sheet<'a>,
    choice: &Choice,
    rounds: usize,
    meter: &mut Meter,
) -> Sheet<'a> {
    for round in 0..rounds {
        let mut sheets = vec![best.clone(); pool.size()];
        pool.work(&mut sheets, meter, meter.left() / (rounds - round) as f64, |separator, sheet, meter| {
            *sheet = enrich(separator, sheet.clone(), choice.goal(), meter);
        });
        best = choice.best(sheets).unwrap_or(best);
    }
    best
}
