//! From the relaxation to whole patterns.
//!
//! A walk fixes patterns that the relaxation favours for as long as the rest can still beat the best plan. At a dead
//! end it lets go of some of them at random, which keeps that true, and dives again. Once the cost cannot fall, further
//! dives look for the same cost in fewer patterns.

use fastrand::Rng;
use rayon::prelude::*;

use super::order::{Item, Order, Pattern, Selection, Source};
use super::relaxation::{Relaxation, Relaxed, lagrangian};
use crate::Control;
use crate::control::Meter;
use crate::nest::supply::{granule, round_up};

/// A second is enough for an order of so many lengths, and the time needed grows as their cube. An order that has not
/// the time is solved in parts, as is one whose LP would take too much memory.
const ROWS_IN_A_SECOND: f64 = 400.0;
const MOST_ROWS: f64 = 2_000.0;
/// How many patterns are tried at one point before it counts as a dead end.
const TRIES: usize = 3;
/// On an order of so few pieces, so many dead ends in a row have shown all there is.
const FEW_PIECES: u64 = 20;
const DEAD_ENDS: usize = 3_000;
/// The search for fewer patterns ends after this many dives.
const TIDY_DIVES: usize = 12;
/// How often a walk that has met dead ends tries a pattern of its own.
const STRAY: f64 = 0.15;
/// The share of the budget that is kept for those dives.
const TIDY_SHARE: f64 = 0.1;
/// Threads compare their results this often, ms.
const ROUND: f64 = 100.0;

pub(in crate::nest) struct Outcome {
    pub best: Selection,
    /// No plan that cuts everything costs less.
    pub bound: f64,
}

/// Every item must fit some source.
pub(in crate::nest) fn solve(
    order: &Order,
    control: &Control,
    meter: &mut Meter,
    on_better: &dyn Fn(&Selection),
) -> Outcome {
    let mut best = Selection::new(order).finish_longest_first(order);
    on_better(&best);
    let mut bound = bound_by_size(order);
    if order.items.is_empty() || meter.is_over() {
        return Outcome { best, bound };
    }
    let most_rows = (ROWS_IN_A_SECOND * (meter.left() / 1e3).cbrt()).clamp(ROWS_IN_A_SECOND, MOST_ROWS) as usize;
    if order.items.len() > most_rows {
        let parted = in_parts(order, control, meter);
        return Outcome { best: if parted.rank(order) < best.rank(order) { parted } else { best }, bound };
    }
    let step = granule(order.sources.iter().map(|source| source.cost));
    let mut relaxation = Relaxation::new(order);
    let hints: Vec<Pattern> = best.patterns.keys().cloned().collect();
    let mut slice = meter.slice(meter.left() * 0.5);
    let enough = round_up(bound, step) - 0.2 * step;
    let root = relaxation.solve(&Selection::new(order), &hints, enough, &mut slice);
    if round_up(root.cost, step) > round_up(bound, step) {
        bound = bound.max(relaxation.bound(&root.duals, &mut slice));
    }
    meter.charge(slice.spent());

    let seeds = (0..control.threads() as u64)
        .map(|thread| Rng::with_seed(control.seed().wrapping_mul(1009).wrapping_add(thread)));
    let mut walks: Vec<Walk> = seeds.map(|random| Walk::new(order, relaxation.clone(), &root, random)).collect();
    drop(relaxation);
    let least = round_up(bound, step);
    let pieces = (0..order.items.len()).map(|item| order.items[item].demand.div_ceil(order.yield_of(item, 0)));
    let is_small = pieces.sum::<u64>() <= FEW_PIECES;
    let mut tidying = false;
    while !meter.is_over() {
        let stalled = is_small && walks.iter().all(|walk| walk.dead_ends > DEAD_ENDS);
        let late = meter.progress() > 1.0 - TIDY_SHARE && best.patterns.values().any(|repeats| *repeats > 1);
        if !tidying && (best.cost(order) < least + step / 2.0 || stalled || late) {
            tidying = true;
            walks.iter_mut().for_each(|walk| walk.restart(&root));
        }
        if tidying && walks.iter().all(|walk| walk.dives >= TIDY_DIVES) {
            break;
        }
        let target = best.cost(order) - if tidying { 0.0 } else { step } + 1e-6 * (1.0 + best.cost(order));
        let run = |walk: &mut Walk| {
            let mut slice = meter.slice(f64::MAX);
            (walk.run(target, tidying.then_some(&root), &mut slice), slice.spent())
        };
        let results: Vec<_> = walks.par_iter_mut().map(run).collect();
        meter.charge(results.iter().map(|(_, spent)| *spent).fold(0.01, f64::max));
        let found = results.into_iter().filter_map(|(found, _)| found).min_by_key(|found| found.rank(order));
        if let Some(found) = found.filter(|found| found.rank(order) < best.rank(order)) {
            best = found;
            walks.iter_mut().for_each(|walk| walk.dead_ends = 0);
            on_better(&best);
        }
    }
    if let Some(walk) = walks.first_mut() {
        best = walk.gather_leftover(best, meter);
    }
    Outcome { best, bound }
}

/// The bound from the amount of metal alone.
fn bound_by_size(order: &Order) -> f64 {
    let shortest = order.sources.iter().map(|source| source.run).min().unwrap_or(1) as f64;
    let metal = |item: &Item| item.size as f64 * item.demand as f64 * if item.by_run { 1.0 } else { shortest };
    let worths: Vec<f64> = order.sources.iter().map(|source| source.capacity as f64 * source.run as f64).collect();
    lagrangian(order, order.items.iter().map(metal).sum(), &worths)
}

/// Deals the items by size into orders that the LP can take, and solves each from the stock that is left.
fn in_parts(order: &Order, control: &Control, meter: &mut Meter) -> Selection {
    let mut by_size: Vec<usize> = (0..order.items.len()).collect();
    by_size.sort_by_key(|&item| order.items[item].size);
    let (mut whole, parts) = (Selection::new(order), by_size.len().div_ceil(ROWS_IN_A_SECOND as usize / 2));
    for part in 0..parts {
        let members: Vec<usize> = by_size.iter().copied().skip(part).step_by(parts).collect();
        let left =
            |(number, source): (usize, &Source)| Source { count: whole.in_stock(order, number), ..source.clone() };
        let small = Order {
            items: members.iter().map(|&item| order.items[item].clone()).collect(),
            sources: order.sources.iter().enumerate().map(left).collect(),
            most_pieces: order.most_pieces,
        };
        let mut slice = meter.slice(meter.left() / (parts - part) as f64);
        let mut patterns: Vec<_> = solve(&small, control, &mut slice, &|_| {}).best.patterns.into_iter().collect();
        meter.charge(slice.spent());
        // The emptiest bar of each part is left to be cut with those of the others.
        if let Some((_, repeats)) = patterns.iter_mut().max_by_key(|(pattern, _)| small.free(pattern)) {
            *repeats -= 1;
        }
        for (mut pattern, repeats) in patterns {
            pattern.counts.iter_mut().for_each(|(item, _)| *item = members[*item]);
            pattern.counts.sort_unstable();
            whole.take(order, &pattern, repeats);
        }
    }
    whole.finish_longest_first(order)
}

struct Walk<'a> {
    order: &'a Order,
    relaxation: Relaxation<'a>,
    random: Rng,
    fixed: Selection,
    /// The relaxation of what `fixed` leaves.
    relaxed: Relaxed,
    /// Patterns that have failed at this point.
    refused: Vec<Pattern>,
    /// Until its first plan, a walk dives to the bottom whatever the cost.
    has_plan: bool,
    dead_ends: usize,
    dives: usize,
}

impl<'a> Walk<'a> {
    fn new(order: &'a Order, relaxation: Relaxation<'a>, root: &Relaxed, random: Rng) -> Self {
        let (fixed, relaxed) = (Selection::new(order), root.clone());
        Self { order, relaxation, random, fixed, relaxed, refused: Vec::new(), has_plan: false, dead_ends: 0, dives: 0 }
    }

    fn restart(&mut self, root: &Relaxed) {
        (self.fixed, self.relaxed) = (Selection::new(self.order), root.clone());
        self.refused.clear();
    }

    /// Walks for one round, or to a plan within `target`. With a `tidy` root, it favours patterns that repeat.
    fn run(&mut self, target: f64, tidy: Option<&Relaxed>, meter: &mut Meter) -> Option<Selection> {
        let order = self.order;
        while meter.spent() < ROUND && (tidy.is_none() || self.dives < TIDY_DIVES) {
            let limit = if self.has_plan || tidy.is_some() { target } else { f64::MAX };
            if self.relaxed.used.is_empty() || meter.is_over() {
                let plan = self.rounded_down().finish_longest_first(order);
                self.has_plan = true;
                match tidy {
                    Some(root) => {
                        self.dives += 1;
                        self.restart(root);
                    }
                    None => self.let_go(target, meter),
                }
                if plan.cost(order) <= target || meter.is_over() {
                    return Some(plan);
                }
            } else if self.relaxed.cost > limit || self.refused.len() >= TRIES {
                self.dives += usize::from(tidy.is_some() && self.dead_ends % 8 == 7);
                self.let_go(target, meter);
            } else {
                self.advance(limit, tidy.is_some(), meter);
            }
            meter.charge(0.01);
        }
        None
    }

    fn rounded_down(&self) -> Selection {
        let mut rounded = self.fixed.clone();
        for (pattern, amount) in &self.relaxed.used {
            rounded.take(self.order, pattern, (amount + 1e-4) as u32);
        }
        rounded
    }

    fn relax(&mut self, fixed: &Selection, more: Vec<Pattern>, enough: f64, meter: &mut Meter) -> Relaxed {
        let hints: Vec<Pattern> = self.relaxed.used.iter().map(|(pattern, _)| pattern.clone()).chain(more).collect();
        self.relaxation.solve(fixed, &hints, enough, meter)
    }

    /// Fixes one more pattern, with those that the relaxation already uses whole, unless that spoils the rest.
    fn advance(&mut self, limit: f64, tidy: bool, meter: &mut Meter) {
        let strays = !tidy && self.has_plan && self.dead_ends > 2 && self.random.f64() < STRAY;
        let repeated = if tidy {
            self.repeated(limit, meter)
        } else if strays {
            self.stray(meter)
        } else {
            None
        };
        let mut next = if repeated.is_some() { self.fixed.clone() } else { self.rounded_down() };
        let (pattern, times) = repeated.unwrap_or_else(|| {
            let noise = if self.has_plan { 0.3 } else { 0.0 };
            let open = self.relaxed.used.iter().filter(|(pattern, _)| !self.refused.contains(pattern));
            let scored = open.map(|(pattern, amount)| ((amount + 1e-4).fract() + noise * self.random.f64(), pattern));
            (
                scored
                    .max_by(|a, b| a.0.total_cmp(&b.0))
                    .map_or(&self.relaxed.used[0].0, |(_, pattern)| pattern)
                    .clone(),
                1,
            )
        });
        next.take(self.order, &pattern, times);
        let relaxed = self.relax(&next, Vec::new(), limit, meter);
        if relaxed.cost <= limit && !meter.is_over() {
            (self.fixed, self.relaxed) = (next, relaxed);
            self.refused.clear();
        } else {
            self.refused.push(pattern);
        }
    }

    /// The best pattern at duals shaken a little. An optimum may need one that no relaxation uses.
    fn stray(&mut self, meter: &mut Meter) -> Option<(Pattern, u32)> {
        let (shake, scale) = (self.random.f64().powi(3), 0.7 + 0.4 * self.random.f64());
        let duals: Vec<f64> = self
            .relaxed
            .duals
            .iter()
            .map(|dual| dual * scale * (1.0 + shake * (2.0 * self.random.f64() - 1.0)))
            .collect();
        Some((self.relaxation.repeatable(&self.fixed, &duals, 1, meter)?.0, 1))
    }

    /// The pattern that can be repeated most often for a share of what is left to spend.
    fn repeated(&mut self, limit: f64, meter: &mut Meter) -> Option<(Pattern, u32)> {
        let to_spend =
            (limit - self.relaxed.cost) * (0.05 + 0.6 * self.random.f64()) / (1 + 4 * self.refused.len()) as f64;
        let mut repeats = self.relaxed.used.iter().map(|(_, amount)| amount).sum::<f64>().ceil() as u32;
        while repeats > 1 && self.refused.len() + 1 < TRIES {
            let found = self.relaxation.repeatable(&self.fixed, &self.relaxed.duals, repeats, meter);
            if let Some((pattern, _)) =
                found.filter(|(pattern, loss)| loss * f64::from(repeats) <= to_spend && !self.refused.contains(pattern))
            {
                return Some((pattern, if self.refused.is_empty() { i32::MAX as u32 } else { repeats }));
            }
            repeats = (f64::from(repeats) * (0.7 + 0.25 * self.random.f64())) as u32;
        }
        None
    }

    fn let_go(&mut self, target: f64, meter: &mut Meter) {
        self.dead_ends += 1;
        self.refused.clear();
        let share = self.random.f64().powi(2).max(2.0 / (1 + self.fixed.patterns.len()) as f64);
        let (mut fixed, mut freed) = (self.fixed.clone(), Vec::new());
        for (pattern, &repeats) in &self.fixed.patterns {
            if self.random.f64() < share {
                fixed.release(
                    self.order,
                    pattern,
                    if self.random.u8(..4) == 0 { repeats } else { self.random.u32(1..=repeats.min(3)) },
                );
                freed.push(pattern.clone());
            }
        }
        self.relaxed = self.relax(&fixed, freed, target, meter);
        self.fixed = fixed;
    }

    /// Moves pieces from the emptiest bar into the others, for as long as that lengthens its leftover.
    fn gather_leftover(&mut self, mut best: Selection, meter: &mut Meter) -> Selection {
        let order = self.order;
        let mut others: Vec<Pattern> = Vec::new();
        let mut improved = best.shortage(order) == 0.0 && order.items.iter().all(|item| !item.by_run);
        while !meter.is_over() {
            if others.is_empty() && std::mem::take(&mut improved) {
                others = best.patterns.keys().filter(|pattern| order.free(pattern) > 0).cloned().collect();
            }
            let Some((other, emptiest)) =
                others.pop().zip(best.patterns.keys().max_by_key(|pattern| order.free(pattern)))
            else {
                break;
            };
            if !best.patterns.contains_key(&other) || other == *emptiest {
                continue;
            }
            let mut trial = best.clone();
            [&other, emptiest].into_iter().for_each(|pattern| trial.release(order, pattern, 1));
            for source in [other.source, emptiest.source] {
                let pattern = self.relaxation.fullest(&trial, source, meter);
                trial.take(order, &pattern, 1);
            }
            if trial.rank(order) < best.rank(order) {
                (best, improved) = (trial, true);
            }
        }
        best
    }
}
