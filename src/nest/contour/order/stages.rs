//! Makes the nest again sheet by sheet, giving each its share of the time.

use super::draft::Draft;
use super::lanes;
use super::patterns::Patterns;
use super::record::Record;
use crate::control::Meter;
use crate::nest::contour::sheet::pool::WorkerPool;

/// The end of a round drops the separations under way, so a few long rounds fill a sheet better than many short ones.
const ROUNDS_A_STAGE: f64 = 10.0;
/// The limits of a round, in milliseconds.
const SHORTEST_ROUND: f64 = 60.0;
const LONGEST_ROUND: f64 = 600.0;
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
/// Between those, completing takes no more than this share of the time.
const OFFERS_SHARE: f64 = 0.03;
/// A sheet that is to be repeated chooses its parts from at least so many sheets' worth.
const LEAST_CHOICE: f64 = 1.2;
/// It is done only where this share of the order divides among the repeats, and so few sheets are left. On more, the
/// programme's prices share the parts out better.
const LEAST_PORTIONED: f64 = 0.55;
const MOST_BATCHED_SHEETS: f64 = 12.0;

/// It ends early where the last sheet is found to hold all that is left.
pub(super) fn improve<'a>(pool: &mut WorkerPool<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let problem = pool.problem;
    let mut draft = Draft::new(problem);
    let mut patterns = Patterns::new(record.best.sheets.iter().map(|taken| taken.sheet.clone()));
    let sheet_area = record.best.sheets.iter().map(|taken| taken.sheet.area()).fold(1.0, f64::max);
    let mut next_offer = meter.spent() + OFFER_INTERVAL * meter.left();
    while !meter.is_over() && !draft.open_containers().is_empty() {
        patterns.trim(&draft);
        let open = draft.open_containers();
        if problem.containers[open[0]].stock.is_strip() {
            break;
        }
        let sheets_left = draft.area_left() / sheet_area;
        let settled = draft.sheets.len();
        let batch = batch_size(&draft, sheet_area);
        if batch > 1 {
            let mut portion = draft.portion(batch);
            let mut own = patterns.clone();
            own.trim(&portion);
            let lanes = lanes::count(pool, &portion, sheet_area);
            let share = share_of(&draft, batch * lanes.unwrap_or(1) as u32, sheets_left);
            meter.spend(meter.left() * share, |meter| match lanes {
                Some(count) => lanes::settle(pool, &own, &mut portion, count, meter),
                None => settle_next(pool, &mut own, &mut portion, meter),
            });
            portion.sheets.into_iter().for_each(|taken| draft.take(taken.sheet, taken.repeat * batch));
        }
        if draft.sheets.len() == settled
            && let Some(count) = lanes::count(pool, &draft, sheet_area)
        {
            let share = share_of(&draft, count as u32, sheets_left);
            meter.spend(meter.left() * share, |meter| lanes::settle(pool, &patterns, &mut draft, count, meter));
        }
        if draft.sheets.len() == settled {
            let share = stage_share(&draft, sheets_left);
            meter.spend(meter.left() * share, |meter| settle_next(pool, &mut patterns, &mut draft, meter));
        }
        draft.fill_gaps(settled, &mut pool.workers[0].placer, meter);
        // Completing a draft takes a while on a large order, so it is done only now and then.
        if sheets_left < LAST_SHEETS || meter.spent() > next_offer {
            let begun = meter.spent();
            let mut completed = draft.clone();
            completed.complete(&mut pool.workers[0].placer, meter);
            completed.sheets[draft.sheets.len()..].iter().for_each(|taken| patterns.add(taken.sheet.clone(), &draft));
            record.offer(completed);
            next_offer = meter.spent() + (OFFER_INTERVAL * meter.left()).max((meter.spent() - begun) / OFFERS_SHARE);
        }
    }
    // With no sheet settled, it would be the first nest again.
    if !draft.sheets.is_empty() {
        draft.complete(&mut pool.workers[0].placer, meter);
        record.offer(draft);
    }
}

/// Searches for patterns, and takes one or more.
fn settle_next<'a>(pool: &mut WorkerPool<'a>, patterns: &mut Patterns<'a>, draft: &mut Draft<'a>, meter: &mut Meter) {
    let round = (meter.left() / ROUNDS_A_STAGE).clamp(SHORTEST_ROUND, LONGEST_ROUND);
    // With few parts the search soon has seen all there is.
    let endurance = ENDURANCE * f64::from(draft.demand.iter().sum::<u32>()).powi(3);
    while !meter.is_over() && meter.spent() < endurance && !patterns.hopeful_containers(draft).is_empty() {
        patterns.search(pool, draft, round.min(endurance), meter);
    }
    if let Some(sheet) = patterns.finishing(draft) {
        draft.take(sheet.clone(), 1);
    } else if !patterns.commit(draft) {
        draft.open_containers().into_iter().for_each(|container| draft.set_aside(container));
    }
}

/// How many times the next sheet is to be cut. One sheet that gets the time of several is denser than they would be,
/// and is one program to prove.
fn batch_size(draft: &Draft, sheet_area: f64) -> u32 {
    let sheets_left = draft.area_left() / sheet_area;
    let in_stock = draft.open_containers().into_iter().map(|container| draft.supply[container]).min().unwrap_or(0);
    let leaves_choice = |&batch: &u32| {
        let area = draft.portion(batch).area_left();
        area >= LEAST_CHOICE * sheet_area && area * f64::from(batch) >= LEAST_PORTIONED * draft.area_left()
    };
    let most = if sheets_left > MOST_BATCHED_SHEETS { 0 } else { in_stock.min(sheets_left as u32) };
    (2..=most).rev().find(leaves_choice).unwrap_or(1)
}

/// The share of the time left that goes to choosing the next sheets.
fn stage_share(draft: &Draft, sheets_left: f64) -> f64 {
    let item_count = draft.demand.iter().filter(|&&count| count > 0).count() as f64;
    // A programme's solution has about a pattern for each item, and all but their fractions are settled at once.
    let settled_at_once = (sheets_left - 0.5 * item_count) / sheets_left;
    share_of(draft, 1, sheets_left).max(BULK_STAGE * settled_at_once)
}

/// The share of the time left for so many sheets. Where the stock runs out, there is no last sheet to keep time for.
fn share_of(draft: &Draft, sheets: u32, sheets_left: f64) -> f64 {
    let in_stock: f64 = draft.supply.iter().copied().map(f64::from).sum();
    if in_stock <= sheets_left.ceil() {
        f64::from(sheets) / in_stock
    } else {
        (STAGE_LEAD * f64::from(sheets) / (sheets_left + 0.5)).min(LARGEST_STAGE)
    }
}
