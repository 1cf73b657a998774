//! Puts as much value on one sheet as will go.

use super::Sheet;
use super::frontiers::Frontiers;
use super::goal::FillGoal;
use super::placer::Placer;
use super::reserve::Reserve;
use super::separate::{Outcome, Separator};
use crate::control::Meter;

/// Sweeps without progress before an item is given up: while building a sheet.
const BUILD_PATIENCE: usize = 35;
/// The same while enriching it, divided by the number of different items: trades soon end what moves cannot.
const ENRICH_PATIENCE: usize = 200;
const ENRICH_PATIENCE_LIMITS: [usize; 2] = [6, 50];
/// Each try is to gain this share of the sheet's worth.
const STEP: f64 = 0.004;
/// What a try is charged at least, ms.
const LEAST_TRY: f64 = 0.01;
/// How often a try starts with a random change, beside the trades that gain most readily.
const CHANGE_CHANCE: f64 = 0.8;
/// A change may lose this share of the best value, to get out of a dead end.
const DIP: f64 = 0.007;
/// Random changes compared for each one that is tried.
const DRAWS: usize = 12;
/// After this many draws with no gain, there is none to be had.
const MOST_DRAWS: usize = 400;
/// One change in so many adds two items.
const PAIR_ONE_IN: u8 = 4;
/// A change draws fewer items than this to take off.
const REMOVALS: usize = 8;
/// A change is as hard as the area that the sheet gains, plus this share of the area added.
const ADDED_DIFFICULTY: f64 = 0.25;
/// Plus this share of the sheet.
const LEAST_DIFFICULTY: f64 = 0.002;
/// A change's promise is scaled at random, by this to one more.
const LEAST_LUCK: f64 = 0.2;
/// Areas with their spacing are estimates, so an item this much larger than the room left is still tried.
const ROOM_SLACK: f64 = 1.05;
/// How often an item that is squeezed in makes light of much smaller ones.
const OVERLOOK_CHANCE: f64 = 0.5;

/// The items of which `counts` has any, the highest priority first and then the bulkiest.
pub(crate) fn by_size(placer: &Placer, counts: &[u32]) -> Vec<usize> {
    let problem = placer.problem;
    let mut item_ids: Vec<usize> = (0..counts.len()).filter(|&item_id| counts[item_id] > 0).collect();
    let size = |item_id: usize| problem.job.parts[item_id].shape.outline().area() + problem.items[item_id].bulk;
    let priority = |item_id: usize| problem.job.parts[item_id].priority;
    let sizes: Vec<f64> =
        (0..counts.len()).map(|item_id| if counts[item_id] > 0 { size(item_id) } else { 0.0 }).collect();
    item_ids.sort_by(|&a, &b| priority(b).cmp(&priority(a)).then(sizes[b].total_cmp(&sizes[a])));
    item_ids
}

/// Adds items to the placer's sheet, in the order of `item_ids`, wherever they fit without moving anything.
pub(crate) fn top_up(
    placer: &mut Placer,
    item_ids: &[usize],
    allowed: &[u32],
    meter: &mut Meter,
    hurry: impl Fn(&Meter) -> bool,
) {
    let counts = placer.sheet.counts(allowed.len());
    let container = &placer.problem.containers[placer.sheet.container];
    let mut room = container.capacity - placer.sheet.area();
    let mut frontiers = Frontiers::new(item_ids.len());
    for &item_id in item_ids.iter().filter(|&&item_id| counts[item_id] < allowed[item_id]) {
        let area = placer.problem.items[item_id].area;
        let frontier = frontiers.of(&placer.problem.items[item_id]);
        for _ in counts[item_id]..allowed[item_id] {
            if area > ROOM_SLACK * room + 1.0 || hurry(meter) {
                break;
            }
            let Some(placed) = placer.free_place(item_id, frontier) else { break };
            placer.add(placed);
            room -= area;
            meter.charge(placer.take_effort());
        }
    }
    meter.charge(placer.take_effort());
}

/// Builds on `sheet`, the large items first, making room by search for each that has no free place.
pub(crate) fn build<'a>(
    separator: &mut Separator<'a>,
    mut sheet: Sheet<'a>,
    item_ids: &[usize],
    quota: &[u32],
    meter: &mut Meter,
) -> Sheet<'a> {
    for &item_id in item_ids.iter().filter(|&&item_id| quota[item_id] > 0) {
        loop {
            separator.placer.load(sheet);
            top_up(&mut separator.placer, &[item_id], quota, meter, Meter::is_stopped);
            sheet = separator.placer.sheet.clone();
            let room = separator.placer.problem.containers[sheet.container].capacity - sheet.area();
            if sheet.counts(quota.len())[item_id] >= quota[item_id]
                || separator.placer.problem.items[item_id].area > room
                || meter.is_over()
            {
                break;
            }
            let Some(crowded) = squeeze_in(&mut separator.placer, sheet.clone(), &[item_id]) else { break };
            separator.begin(crowded, 0);
            match separator.run(BUILD_PATIENCE, meter) {
                Some(Outcome::Clear(fuller)) => sheet = fuller,
                _ => break,
            }
        }
    }
    sheet
}

/// The sheet with the items added where they overlap least.
fn squeeze_in<'a>(placer: &mut Placer<'a>, sheet: Sheet<'a>, item_ids: &[usize]) -> Option<Sheet<'a>> {
    placer.load(sheet);
    for &item_id in item_ids {
        let mut weights = Vec::new();
        if placer.random.f64() < OVERLOOK_CHANCE {
            placer.overlook_small(&placer.problem.place(item_id, 0, crate::geometry::Point::ORIGIN), &mut weights);
        }
        let placed = placer.best_place(item_id, &weights)?.placed;
        placer.add(placed);
    }
    Some(placer.sheet.clone())
}

/// Adds and exchanges items until the meter runs out or nothing more is wanted. Returns the most valuable sheet seen.
/// Packing the sheet shorter between changes gains nothing.
pub(crate) fn enrich<'a>(
    separator: &mut Separator<'a>,
    sheet: Sheet<'a>,
    goal: FillGoal,
    meter: &mut Meter,
) -> Sheet<'a> {
    let problem = separator.placer.problem;
    let mut item_ids = by_size(&separator.placer, goal.allowed);
    item_ids.retain(|&item_id| problem.fits(item_id, sheet.walls));
    let topped = |separator: &mut Separator<'a>, sheet: Sheet<'a>, meter: &mut Meter| {
        separator.placer.load(sheet);
        top_up(&mut separator.placer, &item_ids, goal.allowed, meter, Meter::is_over);
        separator.placer.sheet.clone()
    };
    let mut current = topped(separator, sheet, meter);
    let mut best = current.clone();
    let [least, most] = ENRICH_PATIENCE_LIMITS;
    let patience = (ENRICH_PATIENCE / item_ids.len().max(1)).clamp(least, most);
    while !meter.is_over() {
        let Some(change) = propose(&mut separator.placer, &current, &item_ids, goal) else { break };
        let start = if current.free().is_empty() || separator.placer.random.f64() < CHANGE_CHANCE {
            squeeze_in(&mut separator.placer, change.lighten(&current), &change.added)
        } else {
            Some(current.clone())
        };
        let next = start.and_then(|start| {
            let reserve = Reserve::new(problem, &start, goal, (1.0 + STEP) * current.worth(goal.values));
            separator.separate_trading(start, reserve, patience, meter)
        });
        meter.charge(separator.placer.take_effort() + LEAST_TRY);
        let Some(next) = next.map(|next| topped(separator, next, meter)) else { continue };
        if next.worth(goal.values) >= (1.0 - DIP) * best.worth(goal.values) {
            current = next;
        }
        if current.worth(goal.values) > best.worth(goal.values) {
            best = current.clone();
        }
    }
    best
}

/// Items to add to a sheet, and items to take off it for them.
struct Change {
    promise: f64,
    /// Their numbers on the sheet, rising.
    removed: Vec<usize>,
    added: Vec<usize>,
}

impl Change {
    /// The sheet less what it gives up.
    fn lighten<'a>(&self, sheet: &Sheet<'a>) -> Sheet<'a> {
        let mut lighter = sheet.clone();
        for &number in self.removed.iter().rev() {
            lighter.placed_items.swap_remove(number);
        }
        lighter
    }
}

/// The likeliest of some random changes that would add value.
fn propose<'a>(placer: &mut Placer<'a>, sheet: &Sheet<'a>, item_ids: &[usize], goal: FillGoal) -> Option<Change> {
    let problem = placer.problem;
    let random = &mut placer.random;
    let counts = sheet.counts(goal.allowed.len());
    let wanted: Vec<usize> =
        item_ids.iter().copied().filter(|&item_id| counts[item_id] < goal.allowed[item_id]).collect();
    let capacity = problem.containers[sheet.container].capacity;
    let room = capacity - sheet.area();
    let loose = loose_items(sheet, goal);
    let mut best: Option<Change> = None;
    for draw in 0..MOST_DRAWS {
        if draw >= DRAWS && best.is_some() {
            break;
        }
        let mut added = vec![*random.choice(&wanted)?];
        added.extend(random.choice(&wanted).filter(|&&item_id| {
            random.u8(..PAIR_ONE_IN) == 0 && (item_id != added[0] || counts[item_id] + 2 <= goal.allowed[item_id])
        }));
        let mut removed: Vec<usize> = Vec::new();
        let added_area: f64 = added.iter().map(|&item_id| problem.items[item_id].area).sum();
        let mut gain: f64 = added.iter().map(|&item_id| goal.values[item_id]).sum();
        let mut growth = added_area;
        for _ in 0..if loose.is_empty() { 0 } else { random.usize(..REMOVALS) } {
            let number = loose[random.usize(..loose.len())];
            let item_id = sheet.placed_items[number].item_id;
            let gone = removed.iter().filter(|other| sheet.placed_items[**other].item_id == item_id).count();
            let may_go = !removed.contains(&number) && goal.exchange.loose(item_id, counts[item_id]) > gone as u32;
            if may_go && !added.contains(&item_id) && goal.values[item_id] < gain * 0.999 {
                removed.push(number);
                gain -= goal.values[item_id];
                growth -= problem.items[item_id].area;
            }
        }
        let difficulty = growth.max(0.0) + ADDED_DIFFICULTY * added_area + LEAST_DIFFICULTY * capacity;
        let promise = gain / (difficulty * difficulty) * (LEAST_LUCK + random.f64());
        if growth < room && gain > 0.0 && best.as_ref().is_none_or(|best| promise > best.promise) {
            removed.sort_unstable();
            best = Some(Change { promise, removed, added });
        }
    }
    best
}

/// The numbers of the items on the sheet that may be taken off.
fn loose_items(sheet: &Sheet, goal: FillGoal) -> Vec<usize> {
    let counts = sheet.counts(goal.allowed.len());
    let is_loose = |number: &usize| {
        let item_id = sheet.placed_items[*number].item_id;
        goal.exchange.loose(item_id, counts[item_id]) > 0
    };
    (sheet.fixed..sheet.placed_items.len()).filter(is_loose).collect()
}
