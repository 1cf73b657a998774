//! The densest periodic packings of one item, alone or in pairs turned 180° to each other.
//!
//! A random cell is squeezed under a pressure that is then let off, many times over.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::descent::{Limits, Strain, System, descend};
use crate::control::Meter;
use crate::geometry::{Point, Vector};
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::lattice::{Lattice, LatticeSite};
use crate::nest::contour::problem::Problem;

/// What the search for one item may take, in milliseconds of counted work.
const WORK: f64 = 70.0;
const MOST_TRIALS: usize = 600;
/// A sheet's edges favour some lattices over others, so those this much looser than the best are kept too.
const LOOSEST: f64 = 1.12;
const MOST_KEPT: usize = 60;
/// A cell so slanted or so small that an item reaches over more than this many is given up.
const MOST_NEIGHBOURS: f64 = 14.0;
/// What a test of two items counts for, and each probe of theirs, in the milliseconds of `WORK`.
const PAIR_WORK: f64 = 3e-4;
const PROBE_WORK: f64 = 2e-6;
/// Lattices at one angle whose areas differ by less than this share are the same.
const ALIKE: f64 = 3e-4;
/// The falling pressures, each with the share of the energy at which its descent has stalled.
const SQUEEZES: [(f64, f64); 4] = [(2e-2, 0.995), (3e-3, 0.995), (2e-4, 0.998), (0.0, 0.9)];
const ITERATIONS: usize = 150;
/// Of a descent, as a share of the item's size.
const LONGEST_STEP: f64 = 0.1;

/// Those of an item, the densest first. They depend on nothing but the item, whichever thread comes to ask.
pub(crate) fn of<'a>(problem: &'a Problem<'a>, item_id: usize, meter: &Meter) -> &'a [Lattice] {
    problem.lattices[item_id].get_or_init(|| {
        let mut random = Rng::with_seed(1);
        let mut found = Vec::<Lattice>::new();
        let mut work = 0.0;
        let mut least = f64::INFINITY;
        let meter = meter.extra(f64::INFINITY);
        for _ in 0..MOST_TRIALS {
            let mut cell = Cell::random(problem, item_id, &mut random);
            let lattice = cell.squeeze(LOOSEST * least, &meter);
            if let Some(lattice) = lattice.filter(|new| found.iter().all(|old| !are_alike(new, old))) {
                least = least.min(lattice.area_each());
                if problem.items[item_id].turns && cell.rows == Rows::Free {
                    found.extend(lattice.squared());
                }
                found.push(lattice);
            }
            work += cell.contacts as f64 * (PAIR_WORK + PROBE_WORK * cell.placed_items[0].collider.probes.len() as f64);
            if work > WORK || meter.is_stopped() {
                break;
            }
        }
        found.retain(|lattice| lattice.area_each() < LOOSEST * least);
        found.sort_by(|a, b| a.area_each().total_cmp(&b.area_each()));
        found.truncate(MOST_KEPT * if problem.items[item_id].turns { 4 } else { 1 });
        found
    })
}

fn are_alike(one: &Lattice, other: &Lattice) -> bool {
    (one.area_each() / other.area_each() - 1.0).abs() < ALIKE && one.sites[0].degrees == other.sites[0].degrees
}

/// Which way on the sheet a cell's first step is held.
#[derive(Clone, Copy, PartialEq)]
enum Rows {
    Free,
    Across,
    Along,
}

/// A lattice under pressure. Its freedoms are the two steps and the place of the second item.
struct Cell<'a> {
    placed_items: Vec<PlacedItem<'a>>,
    steps: [Vector; 2],
    rows: Rows,
    pressure: f64,
    pad: f64,
    /// Pairs of items tested so far.
    contacts: usize,
}

impl<'a> Cell<'a> {
    fn random(problem: &'a Problem<'a>, item_id: usize, random: &mut Rng) -> Self {
        let item = &problem.items[item_id];
        let first = problem.place(item_id, random.usize(..item.squared), Point::ORIGIN);
        let aside = Vector::at_angle(TAU * random.f64()) * (first.collider.size * (0.3 + 0.7 * random.f64()));
        let twin = first.twin_at(first.degrees + 180.0, aside.to_point()).filter(|_| random.u8(..4) > 0);
        let placed_items: Vec<PlacedItem> = [first].into_iter().chain(twin).collect();
        let rows = [Rows::Free, Rows::Across, Rows::Along][random.usize(..3)];
        let along = match rows {
            Rows::Free => Vector::at_angle(TAU * random.f64()),
            Rows::Across => Vector::new(0.0, 1.0),
            Rows::Along => Vector::new(1.0, 0.0),
        };
        let area = placed_items.len() as f64 * item.bulk * (1.0 + 0.6 * random.f64());
        let pitch = area.sqrt() * (1.6 * random.f64() - 1.0).exp();
        let steps = [along * pitch, along.left() * (area / pitch) + along * (pitch * (random.f64() - 0.5))];
        Self { placed_items, steps, rows, pressure: 0.0, pad: problem.scale.pad, contacts: 0 }
    }

    /// The lattice that it settles in, unless that takes more than `most` area for each item.
    fn squeeze(&mut self, most: f64, meter: &Meter) -> Option<Lattice> {
        let size = self.placed_items[0].collider.size;
        for (pressure, stall) in SQUEEZES {
            self.pressure = pressure;
            let strain = descend(self, Limits { step: LONGEST_STEP * size, stall, iterations: ITERATIONS }, meter);
            let is_jammed = strain.energy > pressure * self.area() + ((2.0 * pressure + 0.003) * size).powi(2);
            if self.area() > most * self.placed_items.len() as f64
                || is_jammed
                || (pressure == 0.0 && !strain.is_clear())
            {
                return None;
            }
        }
        let mut crosses = false;
        self.each_pair(|placed, other, _| crosses |= placed.crosses(other))?;
        let site = |placed: &PlacedItem| LatticeSite {
            orientation: placed.orientation,
            degrees: placed.degrees,
            at: placed.at,
        };
        (!crosses).then(|| Lattice { sites: self.placed_items.iter().map(site).collect(), steps: self.steps })
    }

    fn area(&self) -> f64 {
        self.steps[0].cross(self.steps[1])
    }

    /// Visits the first item with each that may touch it, and how that one follows the two steps and the second item.
    /// The second item's own neighbours lie likewise, turned about. `None` if the cell has collapsed.
    fn each_pair(&self, mut visit: impl FnMut(&PlacedItem, &PlacedItem, [f64; 3])) -> Option<()> {
        let first = &self.placed_items[0];
        let [row, next] = self.steps;
        let area = self.area();
        let own = first.halo_bounds().grown(self.pad);
        let span = [next, row].map(|across| (own.size().x * across.y.abs() + own.size().y * across.x.abs()) / area);
        if !(area > 0.0 && span[0].max(span[1]) < MOST_NEIGHBOURS) {
            return None;
        }
        for (number, placed) in self.placed_items.iter().enumerate() {
            let bounds = placed.halo_bounds();
            let away = own.centre() - bounds.centre();
            let middle = [away.cross(next) / area, row.cross(away) / area];
            let [columns, rows] = [0, 1]
                .map(|axis| (middle[axis] - span[axis]).ceil() as i32..=(middle[axis] + span[axis]).floor() as i32);
            for place in rows.flat_map(|j| columns.clone().map(move |i| [i, j])) {
                let [i, j] = place.map(f64::from);
                let shift = row * i + next * j;
                if (number > 0 || place > [0, 0]) && bounds.moved(shift).meets(own) {
                    visit(first, &PlacedItem { at: placed.at + shift, ..*placed }, [i, j, number as f64]);
                }
            }
        }
        Some(())
    }
}

impl System for Cell<'_> {
    fn freedoms(&self) -> usize {
        6
    }

    fn advance(&mut self, direction: &[f64], length: f64) {
        let step = |index: usize| Vector::new(direction[2 * index], direction[2 * index + 1]) * length;
        self.steps = [self.steps[0] + step(0), self.steps[1] + step(1)];
        self.placed_items.iter_mut().skip(1).for_each(|placed| placed.at += step(2));
    }

    fn evaluate(&mut self, gradient: &mut [f64]) -> Strain {
        let mut strain = Strain { energy: self.pressure * self.area(), ..Strain::default() };
        let mut tested = 1;
        let mut slopes = [-self.steps[1].left() * self.pressure, self.steps[0].left() * self.pressure, Vector::ZERO];
        let is_sound = self.each_pair(|placed, other, follows| {
            tested += 1;
            placed.contacts(other, self.pad, |contact| {
                strain.energy += contact.weight * contact.depth * contact.depth;
                strain.deepest = strain.deepest.max(contact.depth - self.pad);
                for (slope, times) in slopes.iter_mut().zip(follows) {
                    *slope += contact.away * (2.0 * contact.weight * contact.depth * times);
                }
            });
        });
        self.contacts += tested;
        gradient.copy_from_slice(slopes.map(|slope| [slope.x, slope.y]).as_flattened());
        match self.rows {
            Rows::Free => {}
            Rows::Across => gradient[0] = 0.0,
            Rows::Along => gradient[1] = 0.0,
        }
        match is_sound {
            None => Strain { energy: 1e30, deepest: f64::INFINITY, ..strain },
            // Under pressure it is not enough to be clear.
            Some(()) if self.pressure > 0.0 => Strain { deepest: f64::INFINITY, ..strain },
            Some(()) => strain,
        }
    }
}
