//! A part of the order made ready for the search: its collision shapes, and the orientations at which it is tried.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::collider::Collider;
use super::mask::Mask;
use crate::geometry::polygon::{convex_hull, signed_area};
use crate::geometry::{Bounds, Edge, Point, Pose, Shape, Vector};
use crate::model::Part;

/// Evenly spread angles tried for a part that may lie at any.
const SPREAD_ANGLES: u32 = 36;
/// They start this many degrees from the axis, so that they repeat no squared angle.
const SPREAD_OFFSET: f64 = 5.0;
/// Squared angles nearer than this are one, degrees.
const LEAST_ANGLE_APART: f64 = 0.5;
/// The longest so many sides of the hull are tried for its tightest box.
const SIDES_TRIED: usize = 64;
/// A part is tried as drawn if its box is then within this factor of the tightest.
const DRAWN_BOX_SLACK: f64 = 1.02;
/// A straight side of this share of the outline shows whether a part lies square.
const LONG_SIDE: f64 = 0.1;
/// How closely the hull follows arcs, mm.
const HULL_TOLERANCE: f64 = 0.05;
/// [`Item::bulk`] counts these shares of the scrap within a part's hull, and of that between its hull and its box.
const BULK_OF_HULL: f64 = 0.55;
const BULK_OF_BOX: f64 = 0.1;

/// An angle and a side up for an item.
pub(crate) struct Orientation {
    pub degrees: f64,
    pub mirror: bool,
    /// Of the true shape about the item's centre, with any room that it keeps for bevels.
    pub bounds: Bounds,
    pub mask: OnceLock<Mask>,
}

pub(crate) struct Item {
    /// The shape about its centre, less the holes that nothing fits in.
    pub shape: Shape,
    /// Where the centre lies in the part's own drawing.
    pub centre: Point,
    pub orientations: Vec<Orientation>,
    /// The first so many orientations put a long side of the hull along an edge of the sheet.
    pub squared: usize,
    /// Whether it may leave its orientation by any angle.
    pub turns: bool,
    /// The direction of its longest side as it is drawn, in degrees, if that is straight and long enough to show.
    pub long_side: Option<f64>,
    /// Kept clear beyond spacing and margin.
    pub room: f64,
    /// Metal taken, with half the spacing all round.
    pub area: f64,
    /// The area weighted towards the hull and the box: awkward parts count for more.
    pub bulk: f64,
    clearance: f64,
    reach: f64,
    colliders: [OnceLock<Collider>; 2],
}

/// What all items of a job are made to.
#[derive(Clone, Copy)]
pub(crate) struct Allowances {
    pub gap: f64,
    /// The greatest distance at which two colliders matter to each other.
    pub reach: f64,
    /// A hole of less area holds no part.
    pub least_hole: f64,
}

impl Item {
    /// `sizes` are those of the stock within its margins, for a part that fits only aslant.
    pub fn new(part: &Part, room: f64, allowances: Allowances, sizes: &[Vector]) -> Self {
        let centre = part.shape.bounds().centre();
        let cut = part.cut_shape();
        let holes = cut.holes().iter().filter(|hole| hole.area() > allowances.least_hole).cloned();
        let shape = Shape::new(part.shape.outline().clone(), holes).posed(&Pose::shift(-centre.to_vector()));
        let hull = convex_hull(&shape.outline().flatten(HULL_TOLERANCE));
        let bounds_at =
            |degrees, mirror| shape.outline().posed(&Pose::new(Vector::ZERO, degrees, mirror)).bounds().grown(room);
        let round = shape.edges().all(|edge| edge.arc().is_some_and(|arc| arc.centre.distance(Point::ORIGIN) < 1e-4));
        let (mut angles, turns) = match &part.angles {
            Some(angles) => (angles[..if round { 1 } else { angles.len() }].to_vec(), false),
            None if round => (vec![0.0], false),
            None => (squared_angles(&hull), true),
        };
        let sides = 1 + usize::from(part.mirror && !round);
        let squared = angles.len() * sides;
        if turns {
            angles.extend((0..SPREAD_ANGLES).map(|step| f64::from(step * 360 / SPREAD_ANGLES) + SPREAD_OFFSET));
            for size in sizes {
                let excess = |degrees: &f64| {
                    let own = bounds_at(*degrees, false).size();
                    (own.x - size.x).max(own.y - size.y)
                };
                if angles.iter().all(|degrees| excess(degrees) > 0.0) {
                    angles.push(snuggest_angle(&hull, *size));
                }
            }
        }
        let orientation = |degrees: f64, mirror: bool| {
            // The mirror image of a squared orientation is squared too.
            let degrees = if mirror && turns { (360.0 - degrees) % 360.0 } else { degrees };
            Orientation { degrees, mirror, bounds: bounds_at(degrees, mirror), mask: OnceLock::new() }
        };
        let orientations = angles
            .iter()
            .flat_map(|&degrees| [false, true].into_iter().take(sides).map(move |mirror| (degrees, mirror)));
        let orientations = orientations.map(|(degrees, mirror)| orientation(degrees, mirror)).collect();
        let clearance = allowances.gap / 2.0 + room;
        let rim = shape.perimeter() * clearance + TAU / 2.0 * clearance * clearance;
        let area = shape.area() + rim;
        let hull_area = signed_area(&hull).abs();
        let box_area = hull_box_area(&hull);
        let bulk = area + BULK_OF_HULL * (hull_area - shape.area()) + BULK_OF_BOX * (box_area - hull_area);
        Self {
            shape,
            centre,
            orientations,
            squared,
            turns,
            long_side: long_side(&part.shape),
            room,
            area,
            bulk,
            clearance,
            reach: allowances.reach,
            colliders: Default::default(),
        }
    }

    /// Something that never moves and keeps parts `clearance` plus their half of the gap away.
    pub fn obstacle(shape: Shape, clearance: f64, allowances: Allowances) -> Self {
        let centre = shape.bounds().centre();
        let shape = shape.posed(&Pose::shift(-centre.to_vector()));
        let orientations =
            vec![Orientation { degrees: 0.0, mirror: false, bounds: shape.bounds(), mask: OnceLock::new() }];
        let reach = allowances.reach;
        Self {
            shape,
            centre,
            orientations,
            squared: 1,
            turns: false,
            long_side: None,
            room: 0.0,
            area: 0.0,
            bulk: 0.0,
            clearance,
            reach,
            colliders: Default::default(),
        }
    }

    pub fn is_obstacle(&self) -> bool {
        self.area == 0.0
    }

    pub fn collider(&self, mirror: bool) -> &Collider {
        self.colliders[usize::from(mirror)].get_or_init(|| {
            Collider::new(&self.shape.posed(&Pose::new(Vector::ZERO, 0.0, mirror)), self.clearance, self.reach)
        })
    }
}

fn long_side(shape: &Shape) -> Option<f64> {
    let longest = shape.outline().edges().filter(Edge::is_line).max_by(|a, b| a.length().total_cmp(&b.length()))?;
    (longest.length() >= LONG_SIDE * shape.outline().length()).then(|| longest.chord().angle().to_degrees())
}

/// The right angles, and those that lay the hull's longest sides, or its narrowest way, along an axis.
fn squared_angles(hull: &[Point]) -> Vec<f64> {
    let mut sides: Vec<Vector> = (0..hull.len()).map(|index| hull[(index + 1) % hull.len()] - hull[index]).collect();
    sides.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let levelling = |side: &Vector| (-side.angle().to_degrees()).rem_euclid(90.0);
    let box_area = |degrees: f64| {
        let size = turned_size(hull, degrees);
        size.x * size.y
    };
    let tightest = sides
        .iter()
        .take(SIDES_TRIED)
        .map(levelling)
        .map(|degrees| (box_area(degrees), degrees))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let long = sides.iter().take(3).filter(|side| side.length() > 0.5 * sides[0].length()).map(levelling);
    let drawn = (box_area(0.0) < DRAWN_BOX_SLACK * tightest.map_or(f64::INFINITY, |found| found.0)).then_some(0.0);
    let mut bases: Vec<f64> = Vec::new();
    for base in drawn.into_iter().chain(tightest.map(|found| found.1)).chain(long) {
        if bases.iter().all(|other| ((base - other + 45.0).rem_euclid(90.0) - 45.0).abs() > LEAST_ANGLE_APART) {
            bases.push(base);
        }
    }
    bases.into_iter().flat_map(|base| [0.0, 180.0, 90.0, 270.0].map(|quarter| base + quarter)).collect()
}

/// Of about the tightest box.
fn hull_box_area(hull: &[Point]) -> f64 {
    let size = turned_size(hull, squared_angles(hull).first().copied().unwrap_or(0.0));
    size.x * size.y
}

fn turned_size(hull: &[Point], degrees: f64) -> Vector {
    let pose = Pose::new(Vector::ZERO, degrees, false);
    Bounds::around(hull.iter().map(|corner| pose.apply(*corner))).size()
}

/// The angle at which the hull stands least out of a rectangle.
fn snuggest_angle(hull: &[Point], size: Vector) -> f64 {
    let excess = |degrees: f64| {
        let own = turned_size(hull, degrees);
        (own.x - size.x).max(own.y - size.y)
    };
    [(180.0, 720), (0.5, 100), (0.01, 100)].into_iter().fold(90.0, |middle, (span, steps)| {
        let angles = (0..=steps).map(|step| middle + span * (f64::from(step) / f64::from(steps) - 0.5));
        angles
            .map(|degrees| (excess(degrees), degrees))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(middle, |best| best.1)
    })
}
