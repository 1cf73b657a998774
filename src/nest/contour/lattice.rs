//! The densest periodic packings of one piece, alone or in pairs turned 180° to each other.
//!
//! A random cell is squeezed under a pressure that is then let off, many times over.

use std::f64::consts::{FRAC_PI_2, TAU};

use fastrand::Rng;

use super::body::Body;
use super::descent::{Limits, Strain, System, descend};
use super::problem::Problem;
use crate::control::Meter;
use crate::geometry::{Point, Vector};

/// What the search for one piece may take, in milliseconds of counted work.
const WORK: f64 = 70.0;
const MOST_TRIALS: usize = 600;
/// A sheet's edges favour some lattices over others, so those this much looser than the best are kept too.
const LOOSEST: f64 = 1.12;
const MOST_KEPT: usize = 60;
/// A cell so slanted or so small that a piece reaches over more than this many is given up.
const MOST_NEIGHBOURS: f64 = 14.0;

/// One piece of a cell.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub attitude: usize,
    pub degrees: f64,
    pub at: Point,
}

#[derive(Clone)]
pub(super) struct Lattice {
    pub sites: Vec<Site>,
    /// From a cell to the next in its row, and to the next row.
    pub steps: [Vector; 2],
}

impl Lattice {
    fn area_each(&self) -> f64 {
        self.steps[0].cross(self.steps[1]).abs() / self.sites.len() as f64
    }

    fn turned(&self, radians: f64) -> Self {
        let turned = |site: &Site| Site {
            degrees: site.degrees + radians.to_degrees(),
            at: site.at.to_vector().turned(radians).to_point(),
            ..*site
        };
        Self { sites: self.sites.iter().map(turned).collect(), steps: self.steps.map(|step| step.turned(radians)) }
    }

    /// Turned so that each of its directions of rows runs along and across the sheet.
    fn squared(&self) -> impl Iterator<Item = Self> {
        let [mut short, mut long] = self.steps;
        for _ in 0..8 {
            (short, long) = (long - short * (long.dot(short) / short.dot(short)).round(), short);
        }
        [short, long, short + long, short - long]
            .into_iter()
            .flat_map(|row| [0.0, FRAC_PI_2].map(|quarter| self.turned(quarter - row.angle())))
    }
}

/// Those of a piece, the densest first. They depend on nothing but the piece, whichever thread comes to ask.
pub(super) fn of<'a>(problem: &'a Problem<'a>, kind: usize, meter: &Meter) -> &'a [Lattice] {
    problem.pieces[kind].lattices.get_or_init(|| {
        let (mut random, mut found, mut work) = (Rng::with_seed(1), Vec::<Lattice>::new(), 0.0);
        let (mut least, meter) = (f64::INFINITY, meter.extra(f64::INFINITY));
        for _ in 0..MOST_TRIALS {
            let mut cell = Cell::random(problem, kind, &mut random);
            let lattice = cell.squeeze(LOOSEST * least, &meter);
            if let Some(lattice) = lattice.filter(|new| found.iter().all(|old| !are_alike(new, old))) {
                least = least.min(lattice.area_each());
                if problem.pieces[kind].turns && cell.held.is_none() {
                    found.extend(lattice.squared());
                }
                found.push(lattice);
            }
            work += cell.contacts as f64 * (3e-4 + 2e-6 * cell.bodies[0].form.probes.len() as f64);
            if work > WORK || meter.is_stopped() {
                break;
            }
        }
        found.retain(|lattice| lattice.area_each() < LOOSEST * least);
        found.sort_by(|a, b| a.area_each().total_cmp(&b.area_each()));
        found.truncate(MOST_KEPT * if problem.pieces[kind].turns { 4 } else { 1 });
        found
    })
}

fn are_alike(one: &Lattice, other: &Lattice) -> bool {
    (one.area_each() / other.area_each() - 1.0).abs() < 3e-4 && one.sites[0].degrees == other.sites[0].degrees
}

/// A lattice under pressure. Its freedoms are the two steps and the place of the second body.
struct Cell<'a> {
    bodies: Vec<Body<'a>>,
    steps: [Vector; 2],
    /// The part of the first step that stays 0, so that the rows run along or across the sheet.
    held: Option<usize>,
    pressure: f64,
    pad: f64,
    /// Pairs of bodies tested so far.
    contacts: usize,
}

impl<'a> Cell<'a> {
    fn random(problem: &'a Problem<'a>, kind: usize, random: &mut Rng) -> Self {
        let piece = &problem.pieces[kind];
        let first = problem.body(kind, random.usize(..piece.squared), Point::ORIGIN);
        let aside = Vector::at_angle(TAU * random.f64()) * (first.form.size * (0.3 + 0.7 * random.f64()));
        let twin = first.twin_at(first.degrees + 180.0, aside.to_point()).filter(|_| random.u8(..4) > 0);
        let bodies: Vec<Body> = [first].into_iter().chain(twin).collect();
        let held = [None, Some(0), Some(1)][random.usize(..3)];
        let along = match held {
            None => Vector::at_angle(TAU * random.f64()),
            Some(0) => Vector::new(0.0, 1.0),
            Some(_) => Vector::new(1.0, 0.0),
        };
        let area = bodies.len() as f64 * piece.bulk * (1.0 + 0.6 * random.f64());
        let pitch = area.sqrt() * (1.6 * random.f64() - 1.0).exp();
        let steps = [along * pitch, along.left() * (area / pitch) + along * (pitch * (random.f64() - 0.5))];
        Self { bodies, steps, held, pressure: 0.0, pad: problem.scale.pad, contacts: 0 }
    }

    /// The lattice that it settles in, unless that takes more than `most` area for each piece.
    fn squeeze(&mut self, most: f64, meter: &Meter) -> Option<Lattice> {
        let size = self.bodies[0].form.size;
        for (pressure, stall) in [(2e-2, 0.995), (3e-3, 0.995), (2e-4, 0.998), (0.0, 0.9)] {
            self.pressure = pressure;
            let strain = descend(self, Limits { step: 0.1 * size, stall, iterations: 150 }, meter);
            let is_jammed = strain.energy > pressure * self.area() + ((2.0 * pressure + 0.003) * size).powi(2);
            if self.area() > most * self.bodies.len() as f64 || is_jammed || (pressure == 0.0 && !strain.is_clear()) {
                return None;
            }
        }
        let mut crosses = false;
        self.each_pair(|body, other, _| crosses |= body.crosses(other))?;
        let site = |body: &Body| Site { attitude: body.attitude, degrees: body.degrees, at: body.at };
        (!crosses).then(|| Lattice { sites: self.bodies.iter().map(site).collect(), steps: self.steps })
    }

    fn area(&self) -> f64 {
        self.steps[0].cross(self.steps[1])
    }

    /// Visits the first body with each that may touch it, and how that one follows the two steps and the second body.
    /// The second body's own neighbours lie likewise, turned about. `None` if the cell has collapsed.
    fn each_pair(&self, mut visit: impl FnMut(&Body, &Body, [f64; 3])) -> Option<()> {
        let (first, [row, next], area) = (&self.bodies[0], self.steps, self.area());
        let own = first.halo_bounds().grown(self.pad);
        let span = [next, row].map(|across| (own.size().x * across.y.abs() + own.size().y * across.x.abs()) / area);
        if !(area > 0.0 && span[0].max(span[1]) < MOST_NEIGHBOURS) {
            return None;
        }
        for (number, body) in self.bodies.iter().enumerate() {
            let bounds = body.halo_bounds();
            let away = own.centre() - bounds.centre();
            let middle = [away.cross(next) / area, row.cross(away) / area];
            let [columns, rows] = [0, 1]
                .map(|axis| (middle[axis] - span[axis]).ceil() as i32..=(middle[axis] + span[axis]).floor() as i32);
            for place in rows.flat_map(|j| columns.clone().map(move |i| [i, j])) {
                let [i, j] = place.map(f64::from);
                let shift = row * i + next * j;
                if (number > 0 || place > [0, 0]) && bounds.moved(shift).meets(own) {
                    visit(first, &Body { at: body.at + shift, ..*body }, [i, j, number as f64]);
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
        self.bodies.iter_mut().skip(1).for_each(|body| body.at += step(2));
    }

    fn evaluate(&mut self, gradient: &mut [f64]) -> Strain {
        let (mut strain, mut tested) = (Strain { energy: self.pressure * self.area(), ..Strain::default() }, 1);
        let mut slopes = [-self.steps[1].left() * self.pressure, self.steps[0].left() * self.pressure, Vector::ZERO];
        let is_sound = self.each_pair(|body, other, follows| {
            tested += 1;
            body.contacts(other, self.pad, |contact| {
                strain.energy += contact.weight * contact.depth * contact.depth;
                strain.deepest = strain.deepest.max(contact.depth - self.pad);
                for (slope, times) in slopes.iter_mut().zip(follows) {
                    *slope += contact.away * (2.0 * contact.weight * contact.depth * times);
                }
            });
        });
        self.contacts += tested;
        gradient.copy_from_slice(slopes.map(|slope| [slope.x, slope.y]).as_flattened());
        self.held.into_iter().for_each(|part| gradient[part] = 0.0);
        match is_sound {
            None => Strain { energy: 1e30, deepest: f64::INFINITY, ..strain },
            // Under pressure it is not enough to be clear.
            Some(()) if self.pressure > 0.0 => Strain { deepest: f64::INFINITY, ..strain },
            Some(()) => strain,
        }
    }
}
