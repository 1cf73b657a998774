//! Finds the best place for a figure within a window of a sheet.
//!
//! The figure slides along each line on which it would share an edge with a neighbour, and along the walls. It can stop
//! wherever it meets another figure, and wherever the ends of the two shared edges are level.

use std::collections::HashMap;
use std::sync::Arc;

use super::nofit::{Barred, Line, NoFit, Pair};
use super::sheet::{Blocks, Contact, Laid, Sheet};
use super::{Problem, TOUCH};
use crate::geometry::{Bounds, Point, Vector};

/// Pairs are forgotten once so many are known.
const MOST_PAIRS: usize = 30_000;

/// What a place is chosen by, beside what it saves.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// The middle of the figure lies in it.
    pub window: Bounds,
    /// What each mm of the figure's way from the origin costs, for each mm² of it.
    pub slope: Vector,
    /// Beyond this x the sheet would be used further, at its full cost.
    pub end: f64,
    /// Chance adds up to this to what a place is worth.
    pub luck: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub laid: Laid,
    pub worth: f64,
}

struct Neighbour {
    number: usize,
    at: Vector,
    pair: Arc<Pair>,
    /// Of the places at which it matters.
    bounds: Bounds,
}

pub(super) struct Finder<'p> {
    pub problem: &'p Problem,
    pub random: fastrand::Rng,
    pairs: HashMap<[usize; 2], Arc<Pair>>,
    /// The lines tried against a piece so far.
    pub effort: usize,
}

/// The search for one way of one figure.
struct Trial<'t> {
    problem: &'t Problem,
    sheet: &'t Sheet,
    blocks: &'t Blocks,
    wish: Wish,
    way: usize,
    neighbours: &'t [Neighbour],
    /// With the place of the fixed figure, and their bounds on the sheet.
    nofits: Vec<(&'t NoFit, Vector, Bounds)>,
    barred: Vec<Barred>,
    random: &'t mut fastrand::Rng,
    best: Option<Spot>,
    effort: usize,
}

impl<'p> Finder<'p> {
    pub fn new(problem: &'p Problem, seed: u64) -> Self {
        Self { problem, random: fastrand::Rng::with_seed(seed), pairs: HashMap::new(), effort: 0 }
    }

    /// `at_spacing` adds the lines along which the figure just keeps the spacing from a neighbour.
    pub fn find(&mut self, sheet: &Sheet, blocks: &Blocks, way: usize, wish: Wish, at_spacing: bool) -> Option<Spot> {
        let problem = self.problem;
        let own = &problem.figures.ways[way];
        let play = Bounds {
            min: sheet.walls.min - own.bounds.min.to_vector(),
            max: sheet.walls.max - own.bounds.max.to_vector(),
        };
        let window = wish.window.moved(-own.bounds.centre().to_vector());
        let places = Bounds {
            min: Point::new(play.min.x.max(window.min.x), play.min.y.max(window.min.y)),
            max: Point::new(play.max.x.min(window.max.x), play.max.y.min(window.max.y)),
        };
        if places.min.x > places.max.x + TOUCH || places.min.y > places.max.y + TOUCH {
            return None;
        }
        let neighbours = self.neighbours(sheet, way, places);
        let of_all = neighbours.iter().flat_map(|near| near.pair.nofits.iter().map(|nofit| (nofit, near.at)));
        let nofits = of_all.map(|(nofit, at)| (nofit, at, nofit.bounds.moved(at))).filter(|own| own.2.meets(places));
        let mut trial = Trial {
            problem,
            sheet,
            blocks,
            wish,
            way,
            neighbours: &neighbours,
            nofits: nofits.collect(),
            barred: Vec::new(),
            random: &mut self.random,
            best: None,
            effort: 0,
        };
        trial.slide_along_faces(places);
        trial.slide_along_walls(play, places);
        if at_spacing && trial.best.is_none() {
            trial.slide_at_spacing(places);
        }
        self.effort += trial.effort + sheet.laid.len();
        trial.best
    }

    pub fn lay(&mut self, sheet: &mut Sheet, laid: Laid) {
        let number = sheet.laid.len();
        for near in self.neighbours(sheet, laid.way, Bounds::around([laid.at.to_point()])) {
            if let Some(shared) = near.shared_with(laid.at) {
                sheet.contacts.push(Contact { figures: [near.number, number], shared });
            }
        }
        sheet.laid.push(laid);
    }

    /// Those that matter to a figure at any of these places.
    fn neighbours(&mut self, sheet: &Sheet, way: usize, places: Bounds) -> Vec<Neighbour> {
        let Problem { figures, gaps, .. } = self.problem;
        let own = figures.ways[way].bounds.grown(gaps.spacing + TOUCH);
        if self.pairs.len() > MOST_PAIRS {
            self.pairs.clear();
        }
        let mut neighbours = Vec::new();
        for (number, laid) in sheet.laid.iter().enumerate() {
            let bounds =
                Bounds { min: laid.bounds.min - own.max.to_vector(), max: laid.bounds.max - own.min.to_vector() };
            if bounds.meets(places) {
                let new_pair = || Arc::new(Pair::new(&figures.ways[laid.way], &figures.ways[way], *gaps));
                let pair = self.pairs.entry([laid.way, way]).or_insert_with(new_pair).clone();
                neighbours.push(Neighbour { number, at: laid.at, pair, bounds });
            }
        }
        neighbours
    }
}

impl Neighbour {
    /// `None` if a figure at this place keeps the spacing from it, and 0 if only their corners meet.
    fn shared_with(&self, at: Vector) -> Option<f64> {
        if !self.bounds.contains(at.to_point()) {
            return None;
        }
        let shared = self.pair.shared(at - self.at);
        (shared > 0.0 || self.pair.is_near(at - self.at)).then_some(shared)
    }
}

impl Trial<'_> {
    fn slide_along_faces(&mut self, places: Bounds) {
        for near in self.neighbours {
            for slide in &near.pair.slides {
                let level = [slide.most, slide.line.to - slide.most];
                let line = Line { origin: slide.line.origin + near.at, ..slide.line };
                self.slide(line.within(places), &level);
            }
        }
    }

    fn slide_along_walls(&mut self, play: Bounds, places: Bounds) {
        for origin in [play.min, play.max].map(Point::to_vector) {
            for along in [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)] {
                let line = Line { origin, along, from: f64::MIN, to: f64::MAX };
                self.slide(line.within(places), &[]);
            }
        }
    }

    fn slide_at_spacing(&mut self, places: Bounds) {
        for number in 0..self.nofits.len() {
            let (nofit, at, bounds) = self.nofits[number];
            for side in &nofit.sides {
                let origin = at + side.normal * side.limit;
                let line = Line { origin, along: side.normal.left(), from: f64::MIN, to: f64::MAX };
                self.slide(line.within(bounds).and_then(|line| line.within(places)), &[]);
            }
        }
    }

    /// Tries the line's ends, its `stops`, and each place on it where the figure meets another.
    fn slide(&mut self, line: Option<Line>, stops: &[f64]) {
        let Some(line) = line else { return };
        let span = Bounds::around([line.from, line.to].map(|travel| line.at(travel).to_point()));
        let mut barred = std::mem::take(&mut self.barred);
        barred.clear();
        // What is still open shrinks from both ends, and mostly to nothing before all pieces are seen.
        let mut open = [line.from - TOUCH, line.to + TOUCH];
        for (nofit, at, _) in self.nofits.iter().filter(|own| own.2.meets(span)) {
            self.effort += 1;
            let Some(found) = nofit.bars(line.origin - *at, line.along) else { continue };
            let [from, to] = found.except.unwrap_or([found.from, found.to]);
            if from + 2.0 * TOUCH < open[0] {
                open[0] = open[0].max(to - TOUCH);
            }
            if to - 2.0 * TOUCH > open[1] {
                open[1] = open[1].min(from + TOUCH);
            }
            if open[0] > open[1] {
                break;
            }
            barred.push(found);
        }
        if open[0] <= open[1] {
            let meetings =
                barred.iter().flat_map(|own| [own.from, own.to].into_iter().chain(own.except.into_iter().flatten()));
            for travel in meetings.chain([line.from, line.to]).chain(stops.iter().copied()) {
                if (open[0]..=open[1]).contains(&travel) && !barred.iter().any(|own| own.holds(travel)) {
                    self.offer(line.at(travel));
                }
            }
        }
        self.barred = barred;
    }

    fn offer(&mut self, at: Vector) {
        let Problem { figures, prices, .. } = self.problem;
        let laid = Laid::new(figures, self.way, at);
        let own = &figures.ways[self.way];
        self.effort += self.neighbours.len();
        let Some(saved) = self.saved(&laid) else { return };
        let worth = saved + prices.wall * self.sheet.along_walls(own, laid.bounds)
            - figures.of_way(self.way).area * self.wish.slope.dot(laid.bounds.centre().to_vector())
            - self.sheet.cost_of_length * (laid.bounds.max.x - self.wish.end).max(0.0)
            + self.wish.luck * self.random.f64();
        if self.best.is_none_or(|best| worth > best.worth) {
            self.best = Some(Spot { laid, worth });
        }
    }

    /// `None` if the figure would meet a corner of another block, or make its own too large.
    fn saved(&self, laid: &Laid) -> Option<f64> {
        let prices = self.problem.prices;
        let mut of_cuts = 0.0;
        let mut joined = Vec::new();
        let mut met = Vec::new();
        for near in self.neighbours {
            let Some(shared) = near.shared_with(laid.at) else { continue };
            let block = self.blocks.of(near.number);
            of_cuts += prices.of_shared(shared);
            if shared == 0.0 {
                met.push(block);
            } else if !joined.contains(&block) {
                joined.push(block);
            }
        }
        let size = joined.iter().map(|&block| self.blocks.bounds[block]).fold(laid.bounds, Bounds::union).size();
        let is_small = joined.is_empty() || size.x.max(size.y) <= self.problem.longest_block;
        (is_small && met.iter().all(|block| joined.contains(block)))
            .then_some(of_cuts + prices.pierce * joined.len() as f64)
    }
}
