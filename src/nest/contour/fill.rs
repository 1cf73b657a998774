//! Puts as much value on one sheet as will go.

use super::placer::Placer;
use super::relax::relax;
use super::separate::{Outcome, Separator};
use super::sheet::{Sheet, are_apart};
use crate::control::Meter;

/// Sweeps without progress before a piece is given up: while building a sheet.
const BUILD_PATIENCE: usize = 35;
/// The same while enriching it.
const ENRICH_PATIENCE: usize = 50;
/// A change may lose this share of the best value, to get out of a dead end.
const DIP: f64 = 0.003;
/// Random changes compared for each one that is tried.
const DRAWS: usize = 12;

/// What may go on the sheet, and what each piece is worth.
#[derive(Clone, Copy)]
pub(super) struct Wishes<'w> {
    /// The most of each piece on the sheet, counting those already there.
    pub allowed: &'w [u32],
    pub values: &'w [f64],
    /// Whether bodies already on the sheet may be taken off for better ones.
    pub exchange: bool,
}

/// The pieces of which `counts` has any, the highest priority first and then the bulkiest.
pub(super) fn by_size(placer: &Placer, counts: &[u32]) -> Vec<usize> {
    let problem = placer.problem;
    let mut kinds: Vec<usize> = (0..counts.len()).filter(|&kind| counts[kind] > 0).collect();
    let size = |kind: usize| problem.job.parts[kind].shape.outline().area() + problem.pieces[kind].bulk;
    let mut keyed: Vec<(i32, f64, usize)> =
        kinds.drain(..).map(|kind| (problem.job.parts[kind].priority, size(kind), kind)).collect();
    keyed.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    keyed.into_iter().map(|entry| entry.2).collect()
}

/// Adds pieces to the placer's sheet, in the order of `kinds`, wherever they fit without moving anything.
pub(super) fn top_up(
    placer: &mut Placer,
    kinds: &[usize],
    allowed: &[u32],
    meter: &mut Meter,
    hurry: impl Fn(&Meter) -> bool,
) {
    let counts = placer.sheet.counts(allowed.len());
    let blank = &placer.problem.blanks[placer.sheet.blank];
    let mut room = blank.capacity - placer.sheet.area();
    for &kind in kinds {
        let (area, mut frontier) = (placer.problem.pieces[kind].area, 0);
        for _ in counts[kind]..allowed[kind] {
            if area > 1.05 * room + 1.0 || hurry(meter) {
                break;
            }
            let Some(body) = placer.free_place(kind, &mut frontier) else { break };
            placer.add(body);
            room -= area;
            meter.charge(placer.take_effort());
        }
    }
    meter.charge(placer.take_effort());
}

/// Builds on `sheet`, the large pieces first, making room by search for each that has no free place.
pub(super) fn build<'a>(
    separator: &mut Separator<'a>,
    mut sheet: Sheet<'a>,
    kinds: &[usize],
    quota: &[u32],
    meter: &mut Meter,
) -> Sheet<'a> {
    for &kind in kinds {
        loop {
            separator.placer.load(sheet);
            top_up(&mut separator.placer, &[kind], quota, meter, Meter::is_stopped);
            sheet = separator.placer.sheet.clone();
            let room = separator.placer.problem.blanks[sheet.blank].capacity - sheet.area();
            if sheet.counts(quota.len())[kind] >= quota[kind]
                || separator.placer.problem.pieces[kind].area > room
                || meter.is_over()
            {
                break;
            }
            match squeeze_in(separator, sheet.clone(), &[kind], BUILD_PATIENCE, meter) {
                Some(Outcome::Clear(fuller)) => sheet = fuller,
                _ => break,
            }
        }
    }
    sheet
}

fn squeeze_in<'a>(
    separator: &mut Separator<'a>,
    sheet: Sheet<'a>,
    kinds: &[usize],
    patience: usize,
    meter: &mut Meter,
) -> Option<Outcome<'a>> {
    separator.placer.load(sheet);
    for &kind in kinds {
        let mut weights = Vec::new();
        if separator.placer.random.f64() < 0.5 {
            separator
                .placer
                .overlook_small(&separator.placer.problem.body(kind, 0, crate::geometry::Point::ORIGIN), &mut weights);
        }
        let body = separator.placer.best_place(kind, None, &weights)?;
        separator.placer.add(body);
    }
    separator.begin(separator.placer.sheet.clone(), 0);
    separator.run(patience, meter)
}

/// Adds and exchanges pieces until the meter runs out or nothing more is wanted. Returns the most valuable sheet seen.
pub(super) fn enrich<'a>(
    separator: &mut Separator<'a>,
    sheet: Sheet<'a>,
    wishes: Wishes,
    meter: &mut Meter,
) -> Sheet<'a> {
    let problem = separator.placer.problem;
    let mut kinds = by_size(&separator.placer, wishes.allowed);
    kinds.retain(|&kind| problem.fits(kind, sheet.walls));
    let topped = |separator: &mut Separator<'a>, sheet: Sheet<'a>, meter: &mut Meter| {
        separator.placer.load(sheet);
        top_up(&mut separator.placer, &kinds, wishes.allowed, meter, Meter::is_over);
        separator.placer.sheet.clone()
    };
    let mut current = topped(separator, sheet, meter);
    let mut best = current.clone();
    while !meter.is_over() {
        let Some((lighter, added)) = propose(&mut separator.placer, &current, &kinds, wishes) else { break };
        let next = match squeeze_in(separator, lighter, &added, ENRICH_PATIENCE, meter) {
            Some(Outcome::Clear(fuller)) => Some(fuller),
            Some(Outcome::Stuck(strained, _)) if wishes.exchange => {
                shed(&separator.placer, strained, wishes.values, meter)
            }
            _ => None,
        };
        let Some(next) = next.map(|next| topped(separator, next, meter)) else { continue };
        if next.worth(wishes.values) >= (1.0 - DIP) * best.worth(wishes.values) {
            current = next;
        }
        if current.worth(wishes.values) > best.worth(wishes.values) {
            best = current.clone();
        }
    }
    best
}

/// The likeliest of some random changes that would add value: the sheet less what it gives up, and the pieces to add.
fn propose<'a>(
    placer: &mut Placer<'a>,
    sheet: &Sheet<'a>,
    kinds: &[usize],
    wishes: Wishes,
) -> Option<(Sheet<'a>, Vec<usize>)> {
    let (problem, random) = (placer.problem, &mut placer.random);
    let counts = sheet.counts(wishes.allowed.len());
    let wanted: Vec<usize> = kinds.iter().copied().filter(|&kind| counts[kind] < wishes.allowed[kind]).collect();
    let capacity = problem.blanks[sheet.blank].capacity;
    let room = capacity - sheet.area();
    let mut best: Option<(f64, Vec<usize>, Vec<usize>)> = None;
    for draw in 0..400 {
        if draw >= DRAWS && best.is_some() {
            break;
        }
        let mut added = vec![*random.choice(&wanted)?];
        added.extend(
            random
                .choice(&wanted)
                .filter(|&&kind| random.u8(..4) == 0 && (kind != added[0] || counts[kind] + 2 <= wishes.allowed[kind])),
        );
        let mut removed: Vec<usize> = Vec::new();
        let area_of = |kinds: &mut dyn Iterator<Item = usize>| {
            kinds.fold((0.0, 0.0), |sum, kind| (sum.0 + problem.pieces[kind].area, sum.1 + wishes.values[kind]))
        };
        let (added_area, mut gain) = area_of(&mut added.iter().copied());
        let mut growth = added_area;
        for _ in 0..if wishes.exchange && !sheet.free().is_empty() { random.usize(..8) } else { 0 } {
            let number = random.usize(sheet.fixed..sheet.bodies.len());
            let kind = sheet.bodies[number].kind;
            if !removed.contains(&number) && !added.contains(&kind) && wishes.values[kind] < gain * 0.999 {
                removed.push(number);
                gain -= wishes.values[kind];
                growth -= problem.pieces[kind].area;
            }
        }
        let difficulty = growth.max(0.0) + 0.25 * added_area + 0.002 * capacity;
        let promise = gain / (difficulty * difficulty) * (0.2 + random.f64());
        if growth < room && gain > 0.0 && best.as_ref().is_none_or(|best| promise > best.0) {
            best = Some((promise, removed, added));
        }
    }
    let (_, mut removed, added) = best?;
    let mut lighter = sheet.clone();
    removed.sort_unstable();
    for number in removed.into_iter().rev() {
        lighter.bodies.swap_remove(number);
    }
    Some((lighter, added))
}

/// Takes off the bodies that overlap most for their value, until the rest are clear.
fn shed<'a>(placer: &Placer, mut sheet: Sheet<'a>, values: &[f64], meter: &mut Meter) -> Option<Sheet<'a>> {
    for _ in 0..4 {
        let mut blame = vec![0.0; sheet.bodies.len()];
        for (one, other) in sheet
            .near_pairs(0.0)
            .into_iter()
            .filter(|&(one, other)| !are_apart(&sheet.bodies[one], &sheet.bodies[other]))
        {
            let mut energy = 1e-9;
            sheet.bodies[one].contacts(&sheet.bodies[other], 0.0, |contact| {
                energy += contact.weight * contact.depth * contact.depth
            });
            blame[one] += energy;
            blame[other] += energy;
        }
        let rank = |number: &usize| blame[*number].sqrt() / (values[sheet.bodies[*number].kind] + 1e-12);
        sheet.bodies.swap_remove((sheet.fixed..blame.len()).max_by(|a, b| rank(a).total_cmp(&rank(b)))?);
        if relax(&mut sheet, placer.problem.scale, 0.9, 400, meter).is_clear() && sheet.is_sound() {
            return Some(sheet);
        }
    }
    None
}
