//! A shape as a few convex pieces that cover it, and the straight edges along which it may share a cut.

use std::f64::consts::TAU;

use crate::geometry::polygon::{self, Ring};
use crate::geometry::{Contour, Edge, Point, Vector};
use crate::model::{Job, Part};

/// The pieces stand out beyond an arc by at most this share of the outline's size.
const TOLERANCE: f64 = 0.004;
/// An outline of more corners, or of more pieces, is covered by one piece.
const MOST_CORNERS: usize = 64;
const MOST_PIECES: usize = 7;
/// That piece has sides in so many even directions, and along so many of the longest sides of the hull.
const EVEN_SIDES: usize = 16;
const OWN_SIDES: usize = 8;
/// Only so many edges of a part, the longest, are offered for sharing.
const MOST_FACES: usize = 12;
/// An edge that leaves a shared cut at a smaller angle than this would leave a sliver, radians.
const SLIVER_ANGLE: f64 = 0.25;
/// A corner this near to a line lies on it, mm.
const ON_LINE: f64 = 1e-4;

/// Anticlockwise pieces that together hold all that lies within the outline.
pub(super) fn of_outline(outline: &Contour) -> Vec<Ring> {
    let ring = around(outline, TOLERANCE * outline.bounds().span());
    if ring.len() > MOST_CORNERS {
        return vec![with_few_sides(&polygon::convex_hull(&ring))];
    }
    let pieces = of_region(std::slice::from_ref(&ring));
    if pieces.len() > MOST_PIECES { vec![with_few_sides(&polygon::convex_hull(&ring))] } else { pieces }
}

/// The first ring is the outline, and the others are holes.
pub(super) fn of_region(rings: &[Ring]) -> Vec<Ring> {
    let mut pieces: Vec<Ring> = polygon::triangles(rings).into_iter().map(Vec::from).collect();
    pieces.retain(|piece| polygon::signed_area(piece).abs() > ON_LINE);
    for piece in pieces.iter_mut().filter(|piece| polygon::signed_area(piece) < 0.0) {
        piece.reverse();
    }
    let mut done = Vec::new();
    while let Some(mut piece) = pieces.pop() {
        while let Some((other, whole)) =
            pieces.iter().enumerate().find_map(|(at, its)| Some((at, joined(&piece, its)?)))
        {
            pieces.swap_remove(other);
            piece = whole;
        }
        done.push(piece);
    }
    done
}

/// `None` unless the two make one convex piece.
fn joined(one: &Ring, other: &Ring) -> Option<Ring> {
    one.iter().find(|corner| other.contains(corner))?;
    let hull = polygon::convex_hull(&[&one[..], other].concat());
    let apart = polygon::signed_area(one) + polygon::signed_area(other);
    (polygon::signed_area(&hull) <= apart * (1.0 + 1e-7)).then_some(hull)
}

/// A polygon that holds the outline: tangents go round the arcs that bulge, and chords across the hollow ones.
fn around(outline: &Contour, tolerance: f64) -> Ring {
    let mut ring = Vec::new();
    for edge in outline.edges() {
        let Some(arc) = edge.arc().filter(|_| edge.bulge > 0.0) else {
            ring.extend(edge.flatten(tolerance));
            continue;
        };
        let widest = 2.0 * (arc.radius / (arc.radius + tolerance)).acos();
        let count = (edge.sweep() / widest.min(TAU / 4.0 + 1e-6)).ceil().max(1.0);
        let step = edge.sweep() / count;
        let spoke = (edge.start - arc.centre) / (step / 2.0).cos();
        ring.push(edge.start);
        ring.extend((0..count as u32).map(|number| arc.centre + spoke.turned(step * (f64::from(number) + 0.5))));
    }
    let is_corner = |at: &usize| {
        let skipping = Edge::line(ring[(at + ring.len() - 1) % ring.len()], ring[(at + 1) % ring.len()]);
        skipping.distance_to_point(ring[*at]) > 1e-7
    };
    (0..ring.len()).filter(is_corner).map(|at| ring[at]).collect()
}

pub(super) fn sides(ring: &[Point]) -> impl Iterator<Item = Edge> + '_ {
    (0..ring.len()).map(|at| Edge::line(ring[at], ring[(at + 1) % ring.len()]))
}

/// Of an edge of an anticlockwise outline.
pub(super) fn outward(edge: &Edge) -> Vector {
    -edge.chord().unit().left()
}

/// How far the corners reach in a direction.
pub(super) fn reach(corners: &[Point], direction: Vector) -> f64 {
    corners.iter().map(|corner| corner.to_vector().dot(direction)).fold(f64::MIN, f64::max)
}

fn with_few_sides(hull: &Ring) -> Ring {
    if hull.len() <= EVEN_SIDES + OWN_SIDES {
        return hull.clone();
    }
    let mut own: Vec<Edge> = sides(hull).collect();
    own.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let mut normals: Vec<Vector> = own.iter().take(OWN_SIDES).map(outward).collect();
    for even in (0..EVEN_SIDES).map(|number| Vector::at_angle(TAU * number as f64 / EVEN_SIDES as f64)) {
        if normals.iter().all(|normal| normal.dot(even) < 0.999) {
            normals.push(even);
        }
    }
    normals.sort_by(|a, b| a.angle().total_cmp(&b.angle()));
    normals.dedup_by(|a, b| a.dot(*b) > 1.0 - 1e-9);
    let corner = |at: usize| {
        let one = normals[at];
        let next = normals[(at + 1) % normals.len()];
        let foot = one * reach(hull, one);
        (foot + one.left() * ((reach(hull, next) - foot.dot(next)) / one.left().dot(next))).to_point()
    };
    polygon::convex_hull(&(0..normals.len()).map(corner).collect::<Vec<_>>())
}

/// The edges of a part's outline that may lie one kerf from a neighbour's, the longest first.
pub(super) fn faces(job: &Job, part: &Part) -> Vec<Edge> {
    let lines = straight_runs(part.shape.outline());
    let mut faces: Vec<Edge> = lines.iter().copied().filter(|line| line.length() > job.gap()).collect();
    faces.sort_by(|a, b| b.length().total_cmp(&a.length()));
    faces.truncate(MOST_FACES);
    faces.retain(|face| part.may_share(face) && !lines.iter().any(|line| leaves_sliver(face, line, job.gap())));
    faces
}

/// The straight edges, of which those that continue one another are one.
fn straight_runs(outline: &Contour) -> Vec<Edge> {
    let joined = |one: &Edge, next: &Edge| {
        let whole = Edge::line(one.start, next.end);
        (one.end == next.start && whole.distance_to_point(one.end) < ON_LINE).then_some(whole)
    };
    let mut runs: Vec<Edge> = Vec::new();
    for line in outline.edges().filter(Edge::is_line) {
        match runs.last_mut().and_then(|last| Some((joined(last, &line)?, last))) {
            Some((whole, last)) => *last = whole,
            None => runs.push(line),
        }
    }
    if let [first, .., last] = &runs[..]
        && let Some(whole) = joined(last, first)
    {
        runs[0] = whole;
        runs.pop();
    }
    runs
}

/// Whether `line` would run close beside a neighbour that shares `face`, without sharing its cut.
fn leaves_sliver(face: &Edge, line: &Edge, spacing: f64) -> bool {
    let normal = outward(face);
    let depths = [line.start, line.end].map(|end| (face.start - end).dot(normal));
    let is_alongside = line.length() > spacing && outward(line).dot(normal) > SLIVER_ANGLE.cos();
    let is_on_it = depths.iter().all(|depth| depth.abs() < ON_LINE);
    is_alongside && !is_on_it && depths.iter().any(|depth| (-ON_LINE..spacing).contains(depth))
}
