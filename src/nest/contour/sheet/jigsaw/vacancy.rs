//! What is still free of a sheet that is being covered exactly.

use std::f64::consts::{PI, TAU};

use crate::geometry::{Bounds, Contour, Edge, Point};

/// Points nearer than this are one, mm.
pub(super) const NEAR: f64 = 1e-4;
/// Directions nearer than this are one, radians.
pub(super) const PARALLEL: f64 = 2e-7;

/// Its border in no order, with the free metal on the left.
#[derive(Clone)]
pub(super) struct Vacancy(Vec<Edge>);

/// A corner, of the vacancy or of a part, between two sides that leave it.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    pub at: Point,
    /// The directions of the sides: the inside is anticlockwise from the first.
    pub headings: [f64; 2],
    pub lengths: [f64; 2],
    pub angle: f64,
}

impl Wedge {
    pub fn between(arriving: &Edge, leaving: &Edge) -> Self {
        let sides = [leaving.chord(), -arriving.chord()];
        let headings = sides.map(|side| heading(side.angle()));
        let angle = (headings[1] - headings[0] - PARALLEL).rem_euclid(TAU) + PARALLEL;
        Self { at: leaving.start, headings, lengths: sides.map(|side| side.length()), angle }
    }
}

/// From a little below 0 to as little below a full turn, so that rounding never parts like directions along an axis.
fn heading(radians: f64) -> f64 {
    (radians + 1e-3).rem_euclid(TAU) - 1e-3
}

impl Vacancy {
    pub fn new(room: Bounds) -> Self {
        Self(Contour::rectangle(room).edges().collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The corners that point outwards. Only the corner of a part can fill one.
    pub fn corners(&self) -> impl Iterator<Item = Wedge> {
        let wedge_at = |leaving: &Edge| {
            let arriving = self.0.iter().filter(|side| are_one(side.end, leaving.start));
            arriving.map(|side| Wedge::between(side, leaving)).min_by(|a, b| a.angle.total_cmp(&b.angle))
        };
        self.0.iter().filter_map(wedge_at).filter(|wedge| wedge.angle < PI - 1e-5)
    }

    /// For a polygon that starts inside: whether no side of the vacancy runs through it.
    pub fn holds(&self, polygon: &[Edge]) -> bool {
        let bounds = Bounds::around(polygon.iter().map(|side| side.start)).grown(-NEAR);
        let mut near = self.0.iter().filter(|side| Bounds::around([side.start, side.end]).meets(bounds));
        near.clone().all(|side| !polygon.iter().any(|own| straddles(own, side) && straddles(side, own)))
            && near.all(|side| !enters(side, polygon))
    }

    /// Less a polygon that it holds.
    pub fn without(&self, polygon: &[Edge]) -> Self {
        let mut border = self.0.clone();
        let mut added: Vec<Edge> = polygon.iter().map(Edge::reversed).collect();
        while let Some(new) = added.pop() {
            let Some(index) = border.iter().position(|old| doubles_back(old, &new)) else {
                border.push(new);
                continue;
            };
            // Where they run together both end. What is left runs from the start of each to the end of the other.
            let old = border.swap_remove(index);
            let rests = [Edge::line(old.start, new.end), Edge::line(new.start, old.end)];
            added.extend(rests.into_iter().filter(|rest| !are_one(rest.start, rest.end)));
        }
        Self(border)
    }
}

fn are_one(one: Point, other: Point) -> bool {
    (one.x - other.x).abs() < NEAR && (one.y - other.y).abs() < NEAR
}

/// How far a point is to the left of a side's line, and how far along it.
fn place_of(point: Point, side: &Edge) -> [f64; 2] {
    let along = side.chord().unit();
    [along.cross(point - side.start), along.dot(point - side.start)]
}

fn straddles(line: &Edge, across: &Edge) -> bool {
    let [start, end] = [across.start, across.end].map(|point| line.chord().cross(point - line.start));
    start * end < 0.0 && start.abs().min(end.abs()) > NEAR * line.chord().length()
}

/// Whether two sides share a stretch and run opposite ways.
fn doubles_back(one: &Edge, other: &Edge) -> bool {
    one.chord().dot(other.chord()) < 0.0 && {
        let ([start_off, last], [end_off, first]) = (place_of(other.start, one), place_of(other.end, one));
        start_off.abs().max(end_off.abs()) < NEAR && last.min(one.length()) - first.max(0.0) > NEAR
    }
}

/// For a side that crosses none of the polygon's: whether a stretch of it between the polygon's corners is inside.
fn enters(side: &Edge, polygon: &[Edge]) -> bool {
    let length = side.length();
    let places = polygon.iter().map(|own| place_of(own.start, side));
    let on_side = places.filter(|[off, along]| off.abs() < NEAR && (0.0..length).contains(along));
    let mut marks: Vec<f64> = on_side.map(|[_, along]| along / length).chain([0.0, 1.0]).collect();
    marks.sort_by(f64::total_cmp);
    marks.windows(2).map(|pair| side.start.lerp(side.end, pair[0].midpoint(pair[1]))).any(|middle| {
        polygon.iter().filter(|own| own.crosses_ray(middle)).count() % 2 == 1
            && polygon.iter().all(|own| own.distance_to_point(middle) > NEAR)
    })
}
