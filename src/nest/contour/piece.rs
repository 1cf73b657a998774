//! A part of the order made ready for the search: its forms, and the attitudes at which it is tried.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::form::Form;
use super::lattice::Lattice;
use super::mask::Mask;
use crate::geometry::polygon::convex_hull;
use crate::geometry::{Bounds, Point, Pose, Shape, Vector};
use crate::model::Part;

/// Evenly spread angles tried for a part that may lie at any.
const SPREAD_ANGLES: u32 = 36;

/// One way up for a piece.
pub(super) struct Attitude {
    pub degrees: f64,
    pub mirror: bool,
    /// Of the true shape about the piece's centre, with any room that it keeps for bevels.
    pub bounds: Bounds,
    pub mask: OnceLock<Mask>,
}

pub(super) struct Piece {
    /// The shape about its centre, less the holes that nothing fits in.
    pub shape: Shape,
    /// Where the centre lies in the part's own drawing.
    pub centre: Point,
    pub attitudes: Vec<Attitude>,
    /// The first so many attitudes put a long side of the hull along an edge of the sheet.
    pub squared: usize,
    /// Whether it may leave its attitude by any angle.
    pub turns: bool,
    /// Kept clear beyond spacing and margin.
    pub room: f64,
    /// Metal taken, with half the spacing all round.
    pub area: f64,
    /// The area weighted towards the hull: awkward parts count for more.
    pub bulk: f64,
    /// Its densest periodic packings, found when first needed.
    pub lattices: OnceLock<Vec<Lattice>>,
    clearance: f64,
    reach: f64,
    forms: [OnceLock<Form>; 2],
}

/// What all pieces of a job are made to.
#[derive(Clone, Copy)]
pub(super) struct Allowances {
    pub gap: f64,
    /// The greatest distance at which two forms matter to each other.
    pub reach: f64,
    /// A hole of less area holds no part.
    pub least_hole: f64,
}

impl Piece {
    /// `sizes` are those of the stock within its margins, for a part that fits only aslant.
    pub fn new(part: &Part, room: f64, allowances: Allowances, sizes: &[Vector]) -> Self {
        let centre = part.shape.bounds().centre();
        let holes = part.shape.holes().iter().filter(|hole| hole.area() > allowances.least_hole).cloned();
        let shape = Shape::new(part.shape.outline().clone(), holes).posed(&Pose::shift(-centre.to_vector()));
        let hull = convex_hull(&shape.outline().flatten(0.05));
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
            angles.extend((0..SPREAD_ANGLES).map(|step| f64::from(step * 360 / SPREAD_ANGLES) + 5.0));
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
        let attitude = |degrees: f64, mirror: bool| {
            // The mirror image of a squared attitude is squared too.
            let degrees = if mirror && turns { (360.0 - degrees) % 360.0 } else { degrees };
            Attitude { degrees, mirror, bounds: bounds_at(degrees, mirror), mask: OnceLock::new() }
        };
        let attitudes = angles
            .iter()
            .flat_map(|&degrees| [false, true].into_iter().take(sides).map(move |mirror| (degrees, mirror)));
        let attitudes = attitudes.map(|(degrees, mirror)| attitude(degrees, mirror)).collect();
        let clearance = allowances.gap / 2.0 + room;
        let rim = shape.perimeter() * clearance + TAU / 2.0 * clearance * clearance;
        let area = shape.area() + rim;
        let bulk = 0.7 * area + 0.3 * (crate::geometry::polygon::signed_area(&hull).abs() + rim);
        Self {
            shape,
            centre,
            attitudes,
            squared,
            turns,
            room,
            area,
            bulk,
            clearance,
            reach: allowances.reach,
            lattices: OnceLock::new(),
            forms: Default::default(),
        }
    }

    /// Something that never moves and keeps parts `clearance` plus their half of the gap away.
    pub fn obstacle(shape: Shape, clearance: f64, allowances: Allowances) -> Self {
        let centre = shape.bounds().centre();
        let shape = shape.posed(&Pose::shift(-centre.to_vector()));
        let attitudes = vec![Attitude { degrees: 0.0, mirror: false, bounds: shape.bounds(), mask: OnceLock::new() }];
        let reach = allowances.reach;
        Self {
            shape,
            centre,
            attitudes,
            squared: 1,
            turns: false,
            room: 0.0,
            area: 0.0,
            bulk: 0.0,
            clearance,
            reach,
            lattices: OnceLock::new(),
            forms: Default::default(),
        }
    }

    pub fn form(&self, mirror: bool) -> &Form {
        self.forms[usize::from(mirror)].get_or_init(|| {
            Form::new(&self.shape.posed(&Pose::new(Vector::ZERO, 0.0, mirror)), self.clearance, self.reach)
        })
    }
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
        .take(64)
        .map(levelling)
        .map(|degrees| (box_area(degrees), degrees))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let long = sides.iter().take(3).filter(|side| side.length() > 0.5 * sides[0].length()).map(levelling);
    let drawn = (box_area(0.0) < 1.02 * tightest.map_or(f64::INFINITY, |found| found.0)).then_some(0.0);
    let mut bases: Vec<f64> = Vec::new();
    for base in drawn.into_iter().chain(tightest.map(|found| found.1)).chain(long) {
        if bases.iter().all(|other| ((base - other + 45.0).rem_euclid(90.0) - 45.0).abs() > 0.5) {
            bases.push(base);
        }
    }
    bases.into_iter().flat_map(|base| [0.0, 180.0, 90.0, 270.0].map(|quarter| base + quarter)).collect()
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
