//! Finds a place for one piece: the raster names a few likely spots, and each is refined on the true outlines.

mod least_overlap;

use fastrand::Rng;

use super::body::Body;
use super::problem::Problem;
use super::raster::{Raster, Spot};
use super::refine::{Neighbour, Surroundings, pair_size};
use super::sheet::{Sheet, are_apart};
use crate::geometry::{Bounds, Vector};

/// On a sheet of more cells than this, one move looks at a band of it.
const SCANNED_CELLS: usize = 24_000;

/// Stands for the walls among body numbers.
pub(super) const WALLS: usize = usize::MAX;

/// A sheet with what is needed to search it.
pub(super) struct Placer<'a> {
    pub problem: &'a Problem<'a>,
    pub sheet: Sheet<'a>,
    pub random: Rng,
    /// In nanoseconds, roughly, since last taken.
    pub effort: usize,
    boxes: Vec<Bounds>,
    raster: Raster<'a>,
    /// For each piece, what the best place elsewhere has cost of late.
    elsewhere: Vec<f64>,
    spots: Vec<Spot>,
}

impl<'a> Placer<'a> {
    pub fn new(problem: &'a Problem<'a>, seed: u64) -> Self {
        let sheet = Sheet { blank: 0, walls: Bounds::EMPTY, bodies: Vec::new(), fixed: 0 };
        let raster = Raster::new(problem.cell, problem.border);
        Self {
            problem,
            sheet,
            random: Rng::with_seed(seed),
            effort: 0,
            boxes: Vec::new(),
            raster,
            elsewhere: vec![0.0; problem.pieces.len()],
            spots: Vec::new(),
        }
    }

    pub fn load(&mut self, sheet: Sheet<'a>) {
        self.boxes = sheet.bodies.iter().map(Body::halo_bounds).collect();
        self.effort += self.raster.redraw(sheet.walls, &sheet.bodies);
        self.sheet = sheet;
    }

    /// Milliseconds of work since the last call.
    pub fn take_effort(&mut self) -> f64 {
        std::mem::take(&mut self.effort) as f64 * 3e-6
    }

    pub fn add(&mut self, body: Body<'a>) {
        self.sheet.bodies.push(body);
        self.boxes.push(Bounds::EMPTY);
        self.put(self.boxes.len() - 1, body);
    }

    pub fn put(&mut self, number: usize, body: Body<'a>) {
        self.sheet.bodies[number] = body;
        self.boxes[number] = body.halo_bounds();
        self.effort += self.raster.draw(number, &body);
    }

    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        (0..self.boxes.len()).filter(move |&number| self.boxes[number].meets(bounds))
    }

    /// `weights` lists the bodies whose overlap counts other than once; a weight of 0 takes a body away.
    fn refine(&mut self, body: Body<'a>, weights: &[(usize, f64)], rival: f64) -> (Body<'a>, f64) {
        let range = 0.3 * body.form.size + self.problem.cell;
        let weight_of = |number: usize| weights.iter().find(|entry| entry.0 == number).map_or(1.0, |entry| entry.1);
        let neighbours = self.near(body.halo_bounds().grown(range)).filter_map(|number| {
            let other = &self.sheet.bodies[number];
            Some(Neighbour {
                body: other,
                bounds: self.boxes[number],
                weight: weight_of(number) * pair_size(&body, other),
            })
            .filter(|found| found.weight > 0.0)
        });
        let mut surroundings = Surroundings {
            neighbours: neighbours.collect(),
            walls: self.sheet.walls,
            wall_weight: weight_of(WALLS),
            scale: self.problem.scale,
            effort: 0,
        };
        let refined = surroundings.refine(body, range, rival);
        self.effort += surroundings.effort + 2 * self.boxes.len();
        refined
    }

    fn body_at(&self, kind: usize, attitude: usize, spot: Spot, play: Vector) -> Body<'a> {
        let (corner, last) = (self.raster.corner_of(spot), self.sheet.walls.min + play);
        self.problem.body_from_corner(
            kind,
            attitude,
            crate::geometry::Point::new(corner.x.min(last.x), corner.y.min(last.y)),
        )
    }

    /// Up to `most` attitudes that fit the walls: mostly squared ones, and some others.
    fn attitudes(&mut self, kind: usize, most: usize) -> Vec<(usize, Vector)> {
        let piece = &self.problem.pieces[kind];
        let fitting = (0..piece.attitudes.len())
            .filter_map(|attitude| Some((attitude, self.problem.play(kind, attitude, self.sheet.walls)?)));
        let mut fitting: Vec<_> = fitting.collect();
        self.random.shuffle(&mut fitting);
        let (mut squared, mut others): (Vec<_>, Vec<_>) = fitting.into_iter().partition(|way| way.0 < piece.squared);
        squared.truncate(if others.is_empty() { most } else { (most as f64 * 0.6).ceil() as usize });
        others.truncate(most - squared.len());
        squared.append(&mut others);
        squared
    }

    fn longest(&self, kind: usize, attitudes: &[(usize, Vector)]) -> f64 {
        attitudes.iter().map(|way| self.problem.pieces[kind].attitudes[way.0].bounds.size().x).fold(0.0, f64::max)
    }

    /// The leftmost place found where a piece overlaps nothing. `frontier` is the column before which earlier calls
    /// found no room for it.
    pub fn free_place(&mut self, kind: usize, frontier: &mut usize) -> Option<Body<'a>> {
        let attitudes = self
            .attitudes(kind, if self.problem.pieces[kind].area > 300.0 * self.problem.cell.powi(2) { 20 } else { 8 });
        let (band, longest) = (self.raster.columns_in(SCANNED_CELLS / 4), self.longest(kind, &attitudes));
        let last = attitudes.iter().map(|way| (way.1.x / self.raster.cell) as usize + 1).max()?;
        while *frontier <= last {
            self.effort += self.raster.prepare(*frontier..*frontier + band, longest, std::iter::empty());
            let mut likely: Vec<(f64, usize, Body)> = Vec::new();
            for &(attitude, play) in &attitudes {
                let mask = self.problem.mask(kind, attitude);
                self.effort += self.raster.scan(mask, play, 1, 0, &mut self.spots);
                let length = self.problem.pieces[kind].attitudes[attitude].bounds.size().x / self.raster.cell;
                // From a spot so tight that it may not do, to one so loose that it will.
                for (tightness, most) in [(1.2, 1), (0.5, 2), (0.15, 4), (0.0, 4)] {
                    let mut next_column = 0;
                    let apart = self.spots.iter().filter(|spot| {
                        let is_new = spot.score <= tightness * mask.graze() && spot.column >= next_column;
                        if is_new {
                            next_column = spot.column + 1 + (length / 3.0) as usize;
                        }
                        is_new
                    });
                    for spot in apart.take(most).copied().collect::<Vec<_>>() {
                        let spot = self.raster.pinpoint(spot, mask, play, 0, false);
                        let body = self.body_at(kind, attitude, spot, play);
                        likely.push((
                            spot.column as f64
                                + 0.7 * length
                                + 0.1 * (body.at.y - self.sheet.walls.min.y) / self.sheet.walls.size().y,
                            spot.column,
                            body,
                        ));
                    }
                }
            }
            likely.sort_by(|a, b| a.0.total_cmp(&b.0));
            likely.dedup_by(|a, b| a.2.at == b.2.at && a.2.attitude == b.2.attitude);
            for (_, column, body) in likely {
                let body = if self.is_free(&body) { body } else { self.refine(body, &[], 0.0).0 };
                if self.is_free(&body) {
                    *frontier = column.saturating_sub((longest / self.raster.cell) as usize).max(*frontier);
                    return Some(body);
                }
            }
            *frontier += band;
        }
        None
    }

    pub fn is_free(&self, body: &Body) -> bool {
        body.is_within(self.sheet.walls)
            && self.near(body.halo_bounds()).all(|other| are_apart(body, &self.sheet.bodies[other]))
    }
}
