//! Where one figure may not lie beside another, and the lines along which the two share an edge.
//!
//! Two convex pieces are apart if a side of either has the other wholly beyond it. So the places at which the moving
//! piece is too near form a convex polygon, with a side for each side of the two. Places are relative to the fixed
//! figure's own.

use super::figure::Way;
use super::{TOUCH, cover};
use crate::geometry::{Bounds, Point, Vector};

/// Directions that differ by less than this are one, radians.
const PARALLEL: f64 = 3e-7;

#[derive(Clone, Copy)]
pub(super) struct Gaps {
    pub kerf: f64,
    pub spacing: f64,
}

/// The places `at` with `normal · at = limit` keep just the spacing.
pub(super) struct Side {
    pub normal: Vector,
    pub limit: f64,
    /// How much nearer the figures come where they share a cut along this side; else 0.
    relief: f64,
}

/// Of two convex pieces.
pub(super) struct NoFit {
    pub sides: Vec<Side>,
    pub bounds: Bounds,
}

/// A stretch of a straight line of places.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub origin: Vector,
    /// Of unit length.
    pub along: Vector,
    pub from: f64,
    pub to: f64,
}

/// The places at which two faces lie one kerf apart.
pub(super) struct Slide {
    pub line: Line,
    /// The length of the shorter face.
    pub most: f64,
}

pub(super) struct Pair {
    pub nofits: Vec<NoFit>,
    pub slides: Vec<Slide>,
}

/// The stretch of a line that a [`NoFit`] bars, but for the places on it at which the two figures share a cut.
pub(super) struct Barred {
    pub from: f64,
    pub to: f64,
    pub except: Option<[f64; 2]>,
}

impl Pair {
    pub fn new(fixed: &Way, moving: &Way, gaps: Gaps) -> Self {
        let mut slides = Vec::new();
        for its in &fixed.faces {
            for own in moving.faces.iter().filter(|own| is_same_way(-own.normal, its.normal)) {
                // The faces run opposite ways, so they first meet start to start.
                let origin = (its.edge.start - own.edge.start) + its.normal * gaps.kerf;
                let to = its.edge.length() + own.edge.length();
                let line = Line { origin, along: its.normal.left(), from: 0.0, to };
                slides.push(Slide { line, most: its.edge.length().min(own.edge.length()) });
            }
        }
        let clear = gaps.spacing + fixed.room + moving.room;
        let pieces = fixed.pieces.iter().flat_map(|its| moving.pieces.iter().map(move |own| (its, own)));
        Self { nofits: pieces.map(|(its, own)| NoFit::new(its, own, clear, &slides, gaps)).collect(), slides }
    }

    /// The length of cut that the two share.
    pub fn shared(&self, at: Vector) -> f64 {
        let on_line = self.slides.iter().filter(|slide| (at - slide.line.origin).cross(slide.line.along).abs() < TOUCH);
        let overlaps = on_line.map(|Slide { line, most }| {
            let travel = (at - line.origin).dot(line.along);
            travel.min(line.to - travel).min(*most)
        });
        overlaps.filter(|overlap| *overlap > TOUCH).sum()
    }

    /// Whether the two may be nearer than the spacing.
    pub fn is_near(&self, at: Vector) -> bool {
        self.nofits.iter().any(|nofit| nofit.sides.iter().all(|side| side.normal.dot(at) < side.limit - TOUCH))
    }
}

impl NoFit {
    fn new(fixed: &[Point], moving: &[Point], clear: f64, slides: &[Slide], gaps: Gaps) -> Self {
        let of_fixed = cover::sides(fixed).map(|side| cover::outward(&side));
        let of_moving = cover::sides(moving).map(|side| -cover::outward(&side));
        // These cut off the long tips that the spacing would give to sharp corners.
        let axes = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].map(|(x, y)| Vector::new(x, y));
        let mut sides: Vec<Side> = Vec::new();
        for normal in of_fixed.chain(of_moving).chain(axes) {
            if sides.iter().any(|known| is_same_way(known.normal, normal)) {
                continue;
            }
            let touching = cover::reach(fixed, normal) + cover::reach(moving, -normal);
            let is_on_it = |slide: &Slide| {
                is_same_way(-slide.line.along.left(), normal)
                    && (slide.line.origin.dot(normal) - touching - gaps.kerf).abs() < TOUCH
            };
            let relief = if slides.iter().any(is_on_it) { clear - gaps.kerf } else { 0.0 };
            sides.push(Side { normal, limit: touching + clear, relief });
        }
        let its = Bounds::around(fixed.iter().copied());
        let own = Bounds::around(moving.iter().copied());
        let bounds = Bounds { min: its.min - own.max.to_vector(), max: its.max - own.min.to_vector() };
        Self { sides, bounds: bounds.grown(clear) }
    }

    /// Along the line through `origin`.
    pub fn bars(&self, origin: Vector, along: Vector) -> Option<Barred> {
        let mut barred = [f64::MIN, f64::MAX];
        let mut core = barred;
        for side in &self.sides {
            let depth = side.limit - side.normal.dot(origin);
            let rate = side.normal.dot(along);
            if rate.abs() < PARALLEL {
                if depth < TOUCH || (depth - side.relief).abs() < TOUCH {
                    return None;
                }
                if depth < side.relief {
                    core = [f64::MAX, f64::MIN];
                }
            } else if rate > 0.0 {
                barred[1] = barred[1].min(depth / rate);
                core[1] = core[1].min((depth - side.relief) / rate);
            } else {
                barred[0] = barred[0].max(depth / rate);
                core[0] = core[0].max((depth - side.relief) / rate);
            }
        }
        let [from, to] = barred;
        (to - from > TOUCH).then_some(Barred { from, to, except: (core[0] <= core[1]).then_some(core) })
    }
}

impl Barred {
    pub fn holds(&self, travel: f64) -> bool {
        travel > self.from + TOUCH
            && travel < self.to - TOUCH
            && self.except.is_none_or(|[one, other]| (travel - one).abs() > TOUCH && (travel - other).abs() > TOUCH)
    }
}

impl Line {
    pub fn at(&self, travel: f64) -> Vector {
        self.origin + self.along * travel
    }

    /// What lies of it within the bounds.
    pub fn within(mut self, bounds: Bounds) -> Option<Self> {
        let across_x = (self.origin.x, self.along.x, bounds.min.x, bounds.max.x);
        let across_y = (self.origin.y, self.along.y, bounds.min.y, bounds.max.y);
        for (start, rate, low, high) in [across_x, across_y] {
            if rate.abs() >= PARALLEL {
                let ends = [(low - start) / rate, (high - start) / rate];
                self.from = self.from.max(ends[0].min(ends[1]));
                self.to = self.to.min(ends[0].max(ends[1]));
            } else if start < low - TOUCH || start > high + TOUCH {
                return None;
            }
        }
        (self.from <= self.to + TOUCH).then_some(self)
    }
}

fn is_same_way(one: Vector, other: Vector) -> bool {
    one.dot(other) > 0.0 && one.cross(other).abs() < PARALLEL
}
