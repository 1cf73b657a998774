//! Drives the overlap on a sheet to zero by guided local search.
//!
//! Each sweep moves every overlapping body to its best place. Pairs that stay in each other's way grow heavier until
//! one of them leaves. The method is that of Gardeyn, Vanden Berghe and Wauters (arXiv:2509.13329); here promising
//! states are also relaxed as a whole, which finishes in one go what single moves approach slowly.

use super::descent::Strain;
use super::placer::{Placer, WALLS};
use super::refine::{Pressure, pair_size};
use super::relax::relax;
use super::sheet::Sheet;
use crate::control::Meter;

/// Each sweep that brings no promising state makes the next easier to count as one.
const RISING_BAR: f64 = 1.03;
/// How often a moving body makes light of much smaller ones.
const OVERLOOK_CHANCE: f64 = 0.17;
/// After a sweep an overlapping pair's weight grows by this much at least.
const LEAST_GROWTH: f64 = 1.18;
/// The worst pair grows by this much.
const MOST_GROWTH: f64 = 1.45;
/// The weight of a pair that is clear falls by this.
const DECAY: f64 = 0.96;

/// What a body knows of another that it overlaps, or did lately.
#[derive(Clone, Copy)]
struct Link {
    other: usize,
    weight: f64,
    cost: f64,
}

pub(super) struct Separator<'a> {
    pub placer: Placer<'a>,
    links: Vec<Vec<Link>>,
    /// The least strained state so far.
    best: Option<(Sheet<'a>, Strain)>,
    /// The total overlap below which a state is worth relaxing.
    promising: f64,
    /// Sweeps since `best` last improved.
    stalled: usize,
    /// Sweeps before the first relaxation.
    warm_up: usize,
}

/// How a separation ended, and the state that it ended in.
pub(super) enum Outcome<'a> {
    Clear(Sheet<'a>),
    Stuck(Sheet<'a>, Strain),
}

impl<'a> Separator<'a> {
    pub fn new(placer: Placer<'a>) -> Self {
        Self { placer, links: Vec::new(), best: None, promising: f64::INFINITY, stalled: 0, warm_up: 0 }
    }

    /// A relaxation spreads overlap over the whole sheet, so it waits `warm_up` sweeps for single moves to end it.
    pub fn begin(&mut self, sheet: Sheet<'a>, warm_up: usize) {
        self.warm_up = warm_up;
        self.links = vec![Vec::new(); sheet.bodies.len()];
        (self.best, self.promising, self.stalled) = (None, f64::INFINITY, 0);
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
                self.promising = total * 0.95;
            }
            self.promising = self.promising * RISING_BAR + 1e-9;
            self.stalled += 1;
            if self.stalled > patience {
                return self.best.take().map(|(sheet, strain)| Outcome::Stuck(sheet, strain));
            }
            self.sweep(meter);
            self.reweigh();
        }
        None
    }

    fn adopt(&mut self, sheet: Sheet<'a>) {
        self.placer.load(sheet);
        (self.placer.sheet.fixed..self.links.len()).for_each(|number| self.relink(number));
    }

    fn try_relaxing(&mut self, meter: &mut Meter) -> Option<Sheet<'a>> {
        let (mut sheet, scale) = (self.placer.sheet.clone(), self.placer.problem.scale);
        let record = self.best.as_ref().map_or(f64::INFINITY, |best| best.1.energy);
        let mut strain = relax(&mut sheet, scale, 0.68, 400, meter);
        if strain.energy < 2.0 * record {
            strain = relax(&mut sheet, scale, 0.96, 1000, meter);
        }
        if !strain.is_clear() && strain.deepest < 2.0 * scale.pad {
            // An exact fit leaves no room for the pad.
            strain = relax(&mut sheet, super::relax::Scale { pad: 0.0, ..scale }, 0.9, 200, meter);
        }
        if strain.is_clear() {
            if sheet.is_sound() {
                return Some(sheet);
            }
            strain.energy = strain.energy.max(scale.skin * scale.skin);
            self.uncross();
        }
        if strain.energy < record {
            if strain.energy < 0.97 * record {
                self.stalled = 0;
            }
            self.adopt(sheet.clone());
            self.best = Some((sheet, strain));
        }
        None
    }

    /// Sends away one of each pair that crosses where no probe feels it.
    fn uncross(&mut self) {
        for (one, other) in self.placer.sheet.near_pairs(0.0) {
            let bodies = &self.placer.sheet.bodies;
            if bodies[one].crosses(&bodies[other])
                && let Some(body) = self.placer.best_place(bodies[other].kind, None, &[])
            {
                self.placer.put(other, body);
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
                let body = self.placer.sheet.bodies[number];
                let mut weights: Vec<_> =
                    self.links[number].iter().map(|link| (link.other, link.weight)).chain([(number, 0.0)]).collect();
                if self.placer.random.f64() < OVERLOOK_CHANCE {
                    self.placer.overlook_small(&body, &mut weights);
                }
                let moved = self.placer.best_place(body.kind, Some(body), &weights).unwrap_or(body);
                if moved.at != body.at || moved.degrees != body.degrees || moved.attitude != body.attitude {
                    self.placer.put(number, moved);
                    self.relink(number);
                }
            }
        }
        meter.charge(self.placer.take_effort() + 0.002);
    }

    /// Brings the costs between a body and all others up to date.
    fn relink(&mut self, number: usize) {
        for link in std::mem::take(&mut self.links[number]) {
            self.links[number].push(Link { cost: 0.0, ..link });
            if link.other != WALLS && link.cost > 0.0 {
                set_cost(&mut self.links[link.other], number, 0.0);
            }
        }
        let (sheet, scale) = (&self.placer.sheet, self.placer.problem.scale);
        let body = &sheet.bodies[number];
        let mut pressure = Pressure::default();
        body.wall_contacts(sheet.walls, scale.pad, |contact| pressure.add(body, contact));
        set_cost(&mut self.links[number], WALLS, pressure.cost(scale, body.form.size));
        let mut effort = 200;
        for other in self.placer.near(body.halo_bounds()).filter(|&other| other != number) {
            let mut pressure = Pressure::default();
            body.contacts(&sheet.bodies[other], scale.pad, |contact| pressure.add(body, contact));
            let cost = pressure.cost(scale, pair_size(body, &sheet.bodies[other]));
            set_cost(&mut self.links[number], other, cost);
            set_cost(&mut self.links[other], number, cost);
            effort += 220;
        }
        self.placer.effort += effort;
    }

    fn reweigh(&mut self) {
        let worst = self.links.iter().flatten().map(|link| link.cost).fold(0.0, f64::max);

        for links in &mut self.links {
            links.retain_mut(|link| {
                link.weight = (link.weight
                    * if link.cost > 0.0 {
                        LEAST_GROWTH + (MOST_GROWTH - LEAST_GROWTH) * link.cost / worst
                    } else {
                        DECAY
                    })
                .min(1e9);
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
