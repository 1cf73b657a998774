//! The collision shape of an item: a polygon near the true shape, points that probe other items, and a halo
//! that makes up the spacing and the polygon's error.

use geo::Simplify;

use super::broad_phase::{Bunches, Probe};
use super::field::Field;
use super::lanes::LANES;
use crate::geometry::polygon::{Ring, convex_hull, signed_area};
use crate::geometry::{Bounds, Contour, Point, Shape, Vector};

/// How far the polygon may stray from the shape, as a share of the shape's size.
const ROUGHNESS: f64 = 0.0005;
/// How far a quick distance may stray from the polygon's, as a share of that.
const WEDGE_ROUGHNESS: f64 = 0.2;
/// Probes along straight sides lie this share of the size apart.
const PROBE_PITCH: f64 = 0.35;
/// The polygon never strays farther than this, mm.
const MOST_ROUGHNESS: f64 = 0.5;
/// Arcs are flattened this many times more finely before the polygon is thinned.
const FINER: f64 = 8.0;
/// Of a probe that serves no length of the outline.
const LEAST_WEIGHT: f64 = 0.15;
/// A corner is a tip if the cosine of its angle is at least this.
const TIP_COSINE: f64 = 0.2;
/// Probes behind a tip lie between these shares of the size from it.
const TIP_DEPTHS: [f64; 2] = [0.02, 0.25];
/// Each lies farther than the last by the tangent of the tip's angle, within these limits.
const TIP_WIDENING: [f64; 2] = [0.4, 1.5];
const MOST_INNER_PROBES: usize = 6;
/// Inner probes lie at least this share of the size apart.
const INNER_PITCH: f64 = 0.4;

pub(crate) struct Collider {
    pub field: Field,
    pub probes: Vec<Probe>,
    pub bunches: Bunches,

    pub hull: Ring,
    /// Two colliders are apart when their polygons are the sum of their halos apart.
    pub halo: f64,
    /// How far the true shape may stand out of the polygon.
    pub error: f64,
    /// Of the circle about the origin that holds the polygon.
    pub radius: f64,
    /// The square root of the hull's area.
    pub size: f64,
}

impl Collider {
    /// `reach` is the greatest distance at which another collider matters.
    pub fn new(shape: &Shape, clearance: f64, reach: f64) -> Self {
        let tolerance = (ROUGHNESS * shape.outline().area().sqrt()).min(MOST_ROUGHNESS);
        let fine: Vec<Ring> = shape.contours().iter().map(|contour| contour.flatten(tolerance / FINER)).collect();
        let rings: Vec<Ring> = fine.iter().map(|ring| thinned(ring, tolerance)).collect();
        let hull = convex_hull(&rings[0]);
        let size = signed_area(&hull).abs().sqrt();
        let field = Field::new(&rings, reach + 2.0 * tolerance, WEDGE_ROUGHNESS * tolerance);
        let sides = fine.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let outside = sides
            .flat_map(|(start, end)| [*start, start.lerp(*end, 0.5)])
            .map(|point| field.within(point, 2.0 * tolerance).map_or(tolerance, |hit| hit.distance));
        let bulges = shape.edges().any(|edge| edge.bulge > 0.0 && !edge.is_line());
        let error = outside.fold(0.0, f64::max) + if bulges { tolerance / FINER } else { 0.0 };
        let mut probes = boundary_probes(&field, PROBE_PITCH * size);
        probes.extend(tip_probes(&field, size, clearance));
        probes.extend(inner_probes(&field, Bounds::around(hull.iter().copied()), size));
        bunch(&mut probes);
        let bunches = Bunches::new(&probes);
        let radius = hull.iter().map(|corner| corner.to_vector().length()).fold(0.0, f64::max);
        Self { field, probes, bunches, hull, halo: clearance + error, error, radius, size }
    }
}

/// Fewer of the ring's corners, where that leaves it a simple polygon.
fn thinned(ring: &[Point], tolerance: f64) -> Ring {
    let line = geo::LineString::from_iter(ring.iter().chain(&ring[..1]).map(|point| (point.x, point.y)));
    let kept: Ring = line.simplify(tolerance).coords().skip(1).map(|corner| Point::new(corner.x, corner.y)).collect();
    let is_sound =
        signed_area(&kept) * signed_area(ring) > 0.0 && Contour::polygon(kept.clone()).self_crossing().is_none();
    if is_sound { kept } else { ring.to_vec() }
}

/// Two polygons come nearest at a convex corner of one. Points between corners tell how deep an overlap is.
fn boundary_probes(field: &Field, pitch: f64) -> Vec<Probe> {
    let mut probes = Vec::new();
    let mut since_last = 0.0;
    for (side, next) in field.sides.iter().zip(field.sides.iter().cycle().skip(1)) {
        // The end of a bar can slide into its twin with both corners on the other's outline: only its middle is inside.
        let is_end = side.convex == [true; 2] && side.along.dot(next.along) < 0.5 && side.length > 0.03 * pitch;
        let steps = (side.length / pitch).ceil().max(if is_end { 2.0 } else { 1.0 });
        for step in 0..steps as usize {
            if step > 0 || side.convex[0] || since_last > pitch {
                let served = since_last + side.length / steps;
                probes.push(Probe {
                    at: side.start + side.along * (side.length * step as f64 / steps),
                    weight: (LEAST_WEIGHT + served / pitch).min(1.0),
                });
                since_last = 0.0;
            }
            since_last += side.length / steps;
        }
    }
    probes
}

/// Two tips can cross with both ends in the open. So probes lie behind a tip, on either side in turn, about as far apart
/// as it is thick there.
fn tip_probes(field: &Field, size: f64, clearance: f64) -> Vec<Probe> {
    let mut probes = Vec::new();
    for after in field.sides.iter().filter(|side| side.convex[0]) {
        let before = &field.sides[after.neighbours[0] as usize];
        let cosine = -before.along.dot(after.along);
        if cosine >= TIP_COSINE {
            let widening = (before.along.cross(after.along) / cosine).clamp(TIP_WIDENING[0], TIP_WIDENING[1]);
            // Nearer to the tip, the halos feel a crossing.
            let first = TIP_DEPTHS[0] * size + 4.0 * clearance.max(0.0);
            let depths = std::iter::successors(Some(first), |depth| Some(depth * (1.0 + widening)));
            let runs = depths.take_while(|depth| *depth < TIP_DEPTHS[1] * size).zip([1.0, -1.0].into_iter().cycle());
            probes.extend(
                runs.map(|(depth, way)| Probe { at: field.along_outline(after, way * depth), weight: LEAST_WEIGHT }),
            );
        }
    }
    probes
}

/// The centres of a few large inscribed circles. Without them an item lying exactly on its twin would feel nothing.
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
        if probes.len() < MOST_INNER_PROBES
            && distance < deep[0].0 / 2.0
            && probes.iter().all(|probe| probe.at.distance(point) > INNER_PITCH * size)
        {
            probes.push(Probe { at: point, weight: 1.0 });
        }
    }
    probes
}

/// Sorts the probes so that each run of `LANES` lies close together.
fn bunch(probes: &mut [Probe]) {
    if probes.len() > LANES {
        let size = Bounds::around(probes.iter().map(|probe| probe.at)).size();
        let key = |probe: &Probe| if size.x > size.y { probe.at.x } else { probe.at.y };
        probes.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let (lower, upper) = probes.split_at_mut(probes.len().div_ceil(2 * LANES) * LANES);
        bunch(lower);
        bunch(upper);
    }
}
