//! Drives the overlap on a sheet to zero by guided local search.
//!
//! Each sweep moves every overlapping item to its best place, or swaps it with another. Pairs that stay in each other's
//! way grow heavier until one of them leaves. The method is that of Gardeyn, Vanden Berghe and Wauters
//! (arXiv:2509.13329), with swaps and trades added; and promising states are relaxed as a whole, which finishes in one go what
//! single moves approach slowly.

use super::Sheet;
use super::descent::Strain;
use super::links::{Links, WALLS};
use super::placer::Placer;
use super::refine::pair_size;
use super::relax::{Persistence, relax};
use super::reserve::Reserve;
use crate::control::Meter;
use crate::nest::contour::collision::effort;
use crate::nest::contour::collision::pressure::Pressure;
use crate::nest::contour::problem::Scale;

/// Each sweep that brings no promising state makes the next easier to count as one.
const RISING_BAR: f64 = 1.03;
/// How often a moving item makes light of much smaller ones. Making light of one at random gains nothing.
const OVERLOOK_CHANCE: f64 = 0.12;
/// An exchange of places is made even if it costs up to this many times what the two items would without it.
const EXCHANGE_BIAS: f64 = 1.15;
/// A state in which tips cross counts as an overlap of so many skins, worse than any that is worth keeping.
const CROSSED_DEPTH: f64 = 180.0;
/// After a relaxation that fails, a state must have less than this share of its overlap to count as promising.
const LOWERED_BAR: f64 = 0.95;
/// The first relaxation of a promising state.
const TRIAL: Persistence = Persistence { stall: 0.68, iterations: 400 };
/// The second, if the first left less than `NEAR_RECORD` times the least energy so far.
const THOROUGH: Persistence = Persistence { stall: 0.96, iterations: 1000 };
const NEAR_RECORD: f64 = 2.0;
/// The last, if only the pad is in the way.
const UNPADDED: Persistence = Persistence { stall: 0.9, iterations: 200 };
/// Only an energy below this share of the record renews the search's patience.
const PROGRESS: f64 = 0.97;
/// What a sweep is charged even if nothing moves.
const SWEEP_MILLISECONDS: f64 = 0.002;

pub(crate) struct Separator<'a> {
    pub placer: Placer<'a>,
    /// All that it has made.
    pub sweeps: usize,
    pub(super) links: Links,
    /// What the sheet may trade with.
    pub(super) reserve: Option<Reserve>,
    /// The least strained state so far.
    best: Option<Strained<'a>>,
    /// The total overlap below which a state is worth relaxing.
    promising: f64,
    /// Sweeps since `best` last improved.
    stalled: usize,
    /// Sweeps before the first relaxation.
    warm_up: usize,
}

/// How a separation ended, and the state that it ended in.
pub(crate) enum Outcome<'a> {
    Clear(Sheet<'a>),
    Stuck(Strained<'a>),
}

/// A relaxed sheet on which items still overlap.
pub(crate) struct Strained<'a> {
    pub sheet: Sheet<'a>,
    pub strain: Strain,
}

impl<'a> Separator<'a> {
    pub fn new(placer: Placer<'a>) -> Self {
        Self {
            placer,
            sweeps: 0,
            links: Links::new(0),
            reserve: None,
            best: None,
            promising: f64::INFINITY,
            stalled: 0,
            warm_up: 0,
        }
    }

    /// A relaxation spreads overlap over the whole sheet, so it waits `warm_up` sweeps for single moves to end it.
    pub fn begin(&mut self, sheet: Sheet<'a>, warm_up: usize) {
        self.warm_up = warm_up;
        self.reserve = None;
        self.links = Links::new(sheet.placed_items.len());
        self.best = None;
        self.promising = f64::INFINITY;
        self.stalled = 0;
        self.adopt(sheet);
    }

    /// Searches on until the sheet is clear or `patience` sweeps bring nothing. `None` if the meter ran out first; the
    /// search can then be resumed.
    pub fn run(&mut self, patience: usize, meter: &mut Meter) -> Option<Outcome<'a>> {
        while !meter.is_over() {
            if !self.keep_worth() {
                return self.best.take().map(Outcome::Stuck);
            }
            let total = self.links.total_cost();
            if total < self.promising && (self.best.is_some() || total == 0.0 || self.stalled >= self.warm_up) {
                if let Some(clear) = self.try_relaxing(meter) {
                    return Some(Outcome::Clear(clear));
                }
                self.promising = total * LOWERED_BAR;
            }
            self.promising = self.promising * RISING_BAR + 1e-9;
            self.stalled += 1;
            if self.stalled > patience {
                return self.best.take().map(Outcome::Stuck);
            }
            self.sweep(meter);
            self.links.reweigh();
        }
        None
    }

    fn adopt(&mut self, sheet: Sheet<'a>) {
        self.placer.load(sheet);
        self.free_numbers().for_each(|number| self.relink(number));
    }

    pub(super) fn free_numbers(&self) -> std::ops::Range<usize> {
        self.placer.sheet.fixed..self.placer.sheet.placed_items.len()
    }

    fn try_relaxing(&mut self, meter: &mut Meter) -> Option<Sheet<'a>> {
        let mut sheet = self.placer.sheet.clone();
        let scale = self.placer.problem.scale;
        let record = self.best.as_ref().map_or(f64::INFINITY, |best| best.strain.energy);
        let mut strain = relax(&mut sheet, scale, TRIAL, meter);
        if strain.energy < NEAR_RECORD * record {
            strain = relax(&mut sheet, scale, THOROUGH, meter);
        }
        if !strain.is_clear() && strain.deepest < 2.0 * scale.pad {
            // An exact fit leaves no room for the pad.
            strain = relax(&mut sheet, Scale { pad: 0.0, ..scale }, UNPADDED, meter);
        }
        if strain.is_clear() {
            if sheet.is_sound() {
                return Some(sheet);
            }
            self.adopt(sheet.clone());
            self.uncross();
            strain.energy = (CROSSED_DEPTH * scale.skin).powi(2);
            self.best.get_or_insert(Strained { sheet, strain });
        } else if strain.energy < record {
            if strain.energy < PROGRESS * record {
                self.stalled = 0;
            }
            self.adopt(sheet.clone());
            self.best = Some(Strained { sheet, strain });
        }
        None
    }

    /// Sends away one of each pair that crosses where no probe feels it.
    fn uncross(&mut self) {
        for (one, other) in self.placer.sheet.near_pairs(0.0) {
            let placed_items = &self.placer.sheet.placed_items;
            if placed_items[one].crosses(&placed_items[other])
                && let Some(found) = self.placer.best_place(placed_items[other].item_id, &[])
            {
                self.placer.put(other, found.placed);
                self.relink(other);
            }
        }
    }

    fn sweep(&mut self, meter: &mut Meter) {
        let mut order: Vec<usize> =
            self.free_numbers().filter(|&number| self.links.burden(number, None) > 0.0).collect();
        self.placer.random.shuffle(&mut order);
        for (turn, number) in order.into_iter().enumerate() {
            if turn % 32 == 31 && meter.is_stopped() {
                break;
            }
            // A trade may have taken items off.
            if self.free_numbers().contains(&number) && self.links.burden(number, None) > 0.0 {
                self.relieve(number);
            }
        }
        self.sweeps += 1;
        meter.charge(self.placer.take_effort() + SWEEP_MILLISECONDS);
    }

    fn relieve(&mut self, number: usize) {
        let placed = self.placer.sheet.placed_items[number];
        let mut weights = self.links.weights(number, &[number]);
        if self.placer.random.f64() < OVERLOOK_CHANCE {
            self.placer.overlook_small(&placed, &mut weights);
        }
        let found = self.placer.best_move(placed, &weights);
        if (!found.is_content && self.swap(number, found.to.cost)) || self.trade(number, found.to.cost) {
            return;
        }
        let moved = found.to.placed;
        if moved.at != placed.at || moved.degrees != placed.degrees || moved.orientation != placed.orientation {
            self.placer.put(number, moved);
            self.relink(number);
        }
    }

    /// Swaps an item with another, if that beats its best single move, which costs `alone`.
    fn swap(&mut self, number: usize, alone: f64) -> bool {
        for swap in self.placer.likely_swaps(number).into_iter().flatten() {
            let partner = swap.partner;
            let own = self.links.weights(number, &[number, partner]);
            let partners = self.links.weights(partner, &[partner]);
            let bias = if swap.partners.is_some() { EXCHANGE_BIAS } else { 1.0 };
            let rival = bias * (alone + self.links.burden(partner, Some(number)));
            if self.placer.try_swap(number, swap, [&own, &partners], rival) {
                self.relink(number);
                self.relink(partner);
                return true;
            }
        }
        false
    }

    /// Brings the costs between an item and all others up to date.
    pub(super) fn relink(&mut self, number: usize) {
        self.links.release(number);
        let sheet = &self.placer.sheet;
        let scale = self.placer.problem.scale;
        let placed = &sheet.placed_items[number];
        let on_walls = Pressure::of_walls(placed, sheet.walls, scale.pad).cost(scale, placed.collider.size);
        self.links.set_cost(number, WALLS, on_walls);
        let mut spent = effort::RELINKING;
        for other in self.placer.near(placed.halo_bounds()).filter(|&other| other != number) {
            let neighbour = &sheet.placed_items[other];
            let cost = Pressure::between(placed, neighbour, scale.pad).cost(scale, pair_size(placed, neighbour));
            self.links.set_cost(number, other, cost);
            spent += effort::PAIR_TEST;
        }
        self.placer.effort += spent;
    }
}
