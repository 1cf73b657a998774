//! A rigid piece as the search sees it: a polygon near the true shape, points that probe other pieces, and a halo
//! that makes up the spacing and the polygon's error.

use geo::Simplify;

use super::field::Field;
use crate::geometry::polygon::{Ring, convex_hull, signed_area};
use crate::geometry::{Bounds, Contour, Point, Shape, Vector};

/// How far the polygon may stray from the shape, as a share of the shape's size.
const ROUGHNESS: f64 = 0.0005;
/// Probes along straight sides lie this share of the size apart.
const PROBE_PITCH: f64 = 0.25;
const LEAF_PROBES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub at: Point,
    /// Less where probes crowd, so that a finely drawn curve pushes no harder than a corner.
    pub weight: f64,
}

/// A circle round a run of probes. The list is a tree in depth-first order.
pub(super) struct Cluster {
    pub centre: Point,
    pub radius: f64,
    /// The next cluster that is not within this one.
    pub skip: u32,
    /// Empty unless this is a leaf.
    pub probes: std::ops::Range<u32>,
}

pub(super) struct Form {
    pub field: Field,
    pub probes: Vec<Probe>,
    pub clusters: Vec<Cluster>,
    pub hull: Ring,
    /// Two forms are apart when their polygons are the sum of their halos apart.
    pub halo: f64,
    /// How far the true shape may stand out of the polygon.
    pub error: f64,
    /// Of the circle about the origin that holds the polygon.
    pub radius: f64,
    /// The square root of the hull's area.
    pub size: f64,
}

impl Form {
    /// `reach` is the greatest distance at which another form matters.
    pub fn new(shape: &Shape, clearance: f64, reach: f64) -> Self {
        let tolerance = (ROUGHNESS * shape.outline().area().sqrt()).min(0.5);
        let (rings, errors): (Vec<Ring>, Vec<f64>) =
            shape.contours().iter().map(|contour| simplified(contour, tolerance)).unzip();
        let error = errors.into_iter().fold(0.0, f64::max);
        let hull = convex_hull(&rings[0]);
        let size = signed_area(&hull).abs().sqrt();
        let field = Field::new(&rings, reach + 2.0 * error);
        let mut probes = boundary_probes(&field, PROBE_PITCH * size);
        probes.extend(inner_probes(&field, Bounds::around(hull.iter().copied()), size));
        let mut clusters = Vec::new();
        cluster(&mut probes, 0, &mut clusters);
        let radius = hull.iter().map(|corner| corner.to_vector().length()).fold(0.0, f64::max);
        Self { field, probes, clusters, hull, halo: clearance + error, error, radius, size }
    }
}

/// The polygon, and how far the contour stands out of it on the side of the scrap.
fn simplified(contour: &Contour, tolerance: f64) -> (Ring, f64) {
    let fine = tolerance / 8.0;
    let mut points = contour.flatten(fine);
    points.push(points[0]);
    let line = geo::LineString::from_iter(points.iter().map(|point| (point.x, point.y)));
    let mut kept = line.simplify_idx(tolerance);
    let thinned = Contour::polygon(kept[1..].iter().map(|&index| points[index]));
    if kept.len() < 4 || thinned.self_crossing().is_some() {
        kept = (0..points.len()).collect();
    }
    let mut error: f64 = 0.0;
    for pair in kept.windows(2) {
        let chord = crate::geometry::Edge::line(points[pair[0]], points[pair[1]]);
        for &point in &points[pair[0] + 1..pair[1]] {
            // A point that overshoots the chord's end stands out whichever side it is on.
            if chord.chord().cross(point - chord.start) < 0.0 || !(1e-9..1.0 - 1e-9).contains(&chord.share_of(point)) {
                error = error.max(chord.distance_to_point(point));
            }
        }
    }
    let bulging = contour.edges().any(|edge| edge.bulge > 0.0 && !edge.is_line());
    (kept[1..].iter().map(|&index| points[index]).collect(), error + if bulging { fine } else { 0.0 })
}

/// Two polygons come nearest at a convex corner of one. Points between corners tell how deep an overlap is.
fn boundary_probes(field: &Field, pitch: f64) -> Vec<Probe> {
    let mut probes = Vec::new();
    let mut since_last = 0.0;
    for side in &field.sides {
        let steps = (side.length / pitch).ceil().max(1.0);
        for step in 0..steps as usize {
            if step > 0 || side.convex[0] || since_last > pitch {
                let served = since_last + side.length / steps;
                probes.push(Probe {
                    at: side.start + side.along * (side.length * step as f64 / steps),
                    weight: (0.15 + served / pitch).min(1.0),
                });
                since_last = 0.0;
            }
            since_last += side.length / steps;
        }
    }
    probes
}

/// The centres of a few large inscribed circles. Without them a piece lying exactly on its twin would feel nothing.
fn inner_probes(field: &Field, bounds: Bounds, size: f64) -> Vec<Probe> {
    const GRID: usize = 24;
    let at = |index: usize| {
        let share = |step: usize| (step as f64 + 0.5) / GRID as f64;
        bounds.min + Vector::new(bounds.size().x * share(index % GRID), bounds.size().y * share(index / GRID))
    };
    let mut deep: Vec<(f64, Point)> =
        (0..GRID * GRID).filter_map(|index| Some((field.within(at(index), 0.0)?.distance, at(index)))).collect();
    deep.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut probes: Vec<Probe> = Vec::new();
    for &(distance, point) in &deep {
        if probes.len() < 6
            && distance < deep[0].0 / 2.0
            && probes.iter().all(|probe| probe.at.distance(point) > 0.4 * size)
        {
            probes.push(Probe { at: point, weight: 1.0 });
        }
    }
    probes
}

fn cluster(probes: &mut [Probe], first: usize, clusters: &mut Vec<Cluster>) {
    let bounds = Bounds::around(probes.iter().map(|probe| probe.at));
    let centre = bounds.centre();
    let radius = probes.iter().map(|probe| probe.at.distance(centre)).fold(0.0, f64::max);
    let own = clusters.len();
    clusters.push(Cluster { centre, radius, skip: 0, probes: 0..0 });
    if probes.len() <= LEAF_PROBES {
        clusters[own].probes = first as u32..(first + probes.len()) as u32;
    } else {
        // Two halvings to a level: a lookup costs about what it saves in a binary tree.
        let (lower, upper) = halve(probes);
        let mut next = first;
        for half in [lower, upper] {
            let quarters = if half.len() > LEAF_PROBES { <[_; 2]>::from(halve(half)) } else { [half, &mut []] };
            for quarter in quarters.into_iter().filter(|quarter| !quarter.is_empty()) {
                cluster(quarter, next, clusters);
                next += quarter.len();
            }
        }
    }
    clusters[own].skip = clusters.len() as u32;
}

fn halve(probes: &mut [Probe]) -> (&mut [Probe], &mut [Probe]) {
    let size = Bounds::around(probes.iter().map(|probe| probe.at)).size();
    let key = |probe: &Probe| if size.x > size.y { probe.at.x } else { probe.at.y };
    probes.sort_by(|a, b| key(a).total_cmp(&key(b)));
    probes.split_at_mut(probes.len() / 2)
}
