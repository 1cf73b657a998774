//! Drives the overlap on a sheet to zero by guided local search.
//!
//! Each sweep moves every overlapping item to its best place. Pairs that stay in each other's way grow heavier until
//! one of them leaves. The method is that of Gardeyn, Vanden Berghe and Wauters (arXiv:2509.13329); here promising
//! states are also relaxed as a whole, which finishes in one go what single moves approach slowly.

use super::Sheet;
use super::descent::Strain;
use super::placer::{Placer, WALLS};
use super::refine::{Pressure, pair_size};
use super::relax::{Persistence, relax};
use crate::control::Meter;
use crate::nest::contour::collision::effort;
use crate::nest::contour::collision::raster::Weight;
use crate::nest::contour::problem::Scale;

/// Each sweep that brings no promising state makes the next easier to count as one.
const RISING_BAR: f64 = 1.03;
/// How often a moving item makes light of much smaller ones. Making light of one at random gains nothing.
const OVERLOOK_CHANCE: f64 = 0.17;
/// After a sweep an overlapping pair's weight grows by this much at least. Weights that grow and fade slowly give
/// denser nests than quick ones.
const LEAST_GROWTH: f64 = 1.18;
/// The worst pair grows by this much.
const MOST_GROWTH: f64 = 1.45;
/// The weight of a pair that is clear falls by this.
const DECAY: f64 = 0.96;
const HEAVIEST: f64 = 1e9;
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

/// What an item knows of another that it overlaps, or did lately.
#[derive(Clone, Copy)]
struct Link {
    other: usize,
    weight: f64,
    cost: f64,
}

pub(crate) struct Separator<'a> {
    pub placer: Placer<'a>,
    links: Vec<Vec<Link>>,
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
        Self { placer, links: Vec::new(), best: None, promising: f64::INFINITY, stalled: 0, warm_up: 0 }
    }

    /// A relaxation spreads overlap over the whole sheet, so it waits `warm_up` sweeps for single moves to end it.
    pub fn begin(&mut self, sheet: Sheet<'a>, warm_up: usize) {
        self.warm_up = warm_up;
        self.links = vec![Vec::new(); sheet.placed_items.len()];
        self.best = None;
        self.promising = f64::INFINITY;
        self.stalled = 0;
        self.adopt(sheet);
    }

    /// Searches on until the sheet is clear or `patience` sweeps bring nothing. `None` if the meter ran out first; the
    /// search can then be resumed.
    pub fn run(&mut self, patience: usize, meter: &mut Meter) -> Option<Outcome<'a>> {
        while !meter.is_over() {
            let total: f64 = self.links.iter().flatten().map(|link| link.cost).sum();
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
            self.reweigh();
            debug_assert!(self.overlaps_are_mutual());
        }
        None
    }

    /// Whether both items of each overlapping pair know of it, at the same cost.
    fn overlaps_are_mutual(&self) -> bool {
        self.links.iter().enumerate().all(|(number, links)| {
            let mut overlaps = links.iter().filter(|link| link.other != WALLS && link.cost > 0.0);
            overlaps
                .all(|link| self.links[link.other].iter().any(|back| back.other == number && back.cost == link.cost))
        })
    }

    fn adopt(&mut self, sheet: Sheet<'a>) {
        self.placer.load(sheet);
        (self.placer.sheet.fixed..self.links.len()).for_each(|number| self.relink(number));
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
            strain.energy = strain.energy.max(scale.skin * scale.skin);
            self.uncross();
        }
        if strain.energy < record {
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
                && let Some(placed) = self.placer.best_place(placed_items[other].item_id, None, &[])
            {
                self.placer.put(other, placed);
                self.relink(other);
            }
        }
    }

    fn sweep(&mut self, meter: &mut Meter) {
        let burden = |links: &[Link]| links.iter().map(|link| link.cost * link.weight).sum::<f64>();
        let free = self.placer.sheet.fixed..self.links.len();
        let mut order: Vec<usize> = free.filter(|&number| burden(&self.links[number]) > 0.0).collect();
        self.placer.random.shuffle(&mut order);
        for (turn, number) in order.into_iter().enumerate() {
            if turn % 32 == 31 && meter.is_stopped() {
                break;
            }
            if burden(&self.links[number]) > 0.0 {
                let placed = self.placer.sheet.placed_items[number];
                let mut weights: Vec<_> = self.links[number]
                    .iter()
                    .map(|link| Weight { number: link.other, times: link.weight })
                    .chain([Weight { number, times: 0.0 }])
                    .collect();
                if self.placer.random.f64() < OVERLOOK_CHANCE {
                    self.placer.overlook_small(&placed, &mut weights);
                }
                let moved = self.placer.best_place(placed.item_id, Some(placed), &weights).unwrap_or(placed);
                if moved.at != placed.at || moved.degrees != placed.degrees || moved.orientation != placed.orientation {
                    self.placer.put(number, moved);
                    self.relink(number);
                }
            }
        }
        meter.charge(self.placer.take_effort() + SWEEP_MILLISECONDS);
    }

    /// Brings the costs between an item and all others up to date.
    fn relink(&mut self, number: usize) {
        for link in std::mem::take(&mut self.links[number]) {
            self.links[number].push(Link { cost: 0.0, ..link });
            if link.other != WALLS && link.cost > 0.0 {
                set_cost(&mut self.links[link.other], number, 0.0);
            }
        }
        let sheet = &self.placer.sheet;
        let scale = self.placer.problem.scale;
        let placed = &sheet.placed_items[number];
        let mut pressure = Pressure::default();
        placed.wall_contacts(sheet.walls, scale.pad, |contact| pressure.add(placed, contact));
        set_cost(&mut self.links[number], WALLS, pressure.cost(scale, placed.collider.size));
        let mut spent = effort::RELINKING;
        for other in self.placer.near(placed.halo_bounds()).filter(|&other| other != number) {
            let mut pressure = Pressure::default();
            placed.contacts(&sheet.placed_items[other], scale.pad, |contact| pressure.add(placed, contact));
            let cost = pressure.cost(scale, pair_size(placed, &sheet.placed_items[other]));
            set_cost(&mut self.links[number], other, cost);
            set_cost(&mut self.links[other], number, cost);
            spent += effort::PAIR_TEST;
        }
        self.placer.effort += spent;
    }

    fn reweigh(&mut self) {
        let worst = self.links.iter().flatten().map(|link| link.cost).fold(0.0, f64::max);

        for links in &mut self.links {
            links.retain_mut(|link| {
                let growth = if link.cost > 0.0 {
                    LEAST_GROWTH + (MOST_GROWTH - LEAST_GROWTH) * link.cost / worst
                } else {
                    DECAY
                };
                link.weight = (link.weight * growth).min(HEAVIEST);
                link.weight > 1.0
            });
        }
    }
}

fn set_cost(links: &mut Vec<Link>, other: usize, cost: f64) {
    match links.iter_mut().find(|link| link.other == other) {
        Some(link) => link.cost = cost,
        None if cost > 0.0 => links.push(Link { other, weight: 1.0, cost }),
        None => {}
    }
}
