//! Points in space, and the plane that they are seen in.

use crate::geometry::{Point, Vector};
use crate::import::sketch::Affine;

/// A point or a direction: x, y and z.
pub(super) type Spatial = [f64; 3];

pub(super) const UP: Spatial = [0.0, 0.0, 1.0];
/// A direction that leaves a plane by less than this share of its length lies in it.
const SLOPE: f64 = 0.01;
/// So does one that leaves it by less than this, in the file's units.
const ROUNDING: f64 = 1e-3;

/// A plane with its own x and y axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct View {
    pub across: Spatial,
    pub up: Spatial,
}

impl View {
    pub const FROM_ABOVE: Self = Self { across: [1.0, 0.0, 0.0], up: [0.0, 1.0, 0.0] };

    /// Facing a unit normal, by the DXF reference's "arbitrary axis algorithm".
    pub fn facing(normal: Spatial) -> Self {
        let [x, y, z] = normal;
        let across = if x.abs() < 1.0 / 64.0 && y.abs() < 1.0 / 64.0 { [z, 0.0, -x] } else { [-y, x, 0.0] };
        let across = unit(across).unwrap_or(Self::FROM_ABOVE.across);
        Self { across, up: cross(normal, across) }
    }

    /// The one plane that all these directions lie in, seen from above, else from the front, else from the right.
    pub fn common_to(directions: &[Spatial]) -> Option<Self> {
        let longer = |one: &Spatial, other: &Spatial| length(*one).total_cmp(&length(*other));
        let longest = directions.iter().copied().max_by(longer)?;
        let normal = unit(directions.iter().map(|other| cross(longest, *other)).max_by(longer)?)?;
        let towards_viewer = [normal[2], -normal[1], normal[0]].into_iter().find(|share| share.abs() > SLOPE)?;
        let normal = normal.map(|value| value * towards_viewer.signum());
        directions.iter().all(|direction| lies_flat(*direction, normal)).then(|| Self::facing(normal))
    }

    pub fn vector(&self, direction: Spatial) -> Vector {
        Vector::new(dot(direction, self.across), dot(direction, self.up))
    }

    pub fn point(&self, point: Spatial) -> Point {
        self.vector(point).to_point()
    }

    /// How an entity's own plane appears in this view.
    pub fn of_plane(&self, normal: Spatial, elevation: f64) -> Affine {
        let own = Self::facing(normal);
        Affine {
            x: self.vector(own.across),
            y: self.vector(own.up),
            origin: self.point(normal.map(|value| value * elevation)),
        }
    }
}

/// Whether a direction lies in the plane that has this unit normal.
pub(super) fn lies_flat(direction: Spatial, normal: Spatial) -> bool {
    dot(direction, normal).abs() <= ROUNDING.max(SLOPE * length(direction))
}

pub(super) fn unit(direction: Spatial) -> Option<Spatial> {
    let length = length(direction);
    length.is_normal().then(|| direction.map(|value| value / length))
}

pub(super) fn between(from: Spatial, to: Spatial) -> Spatial {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

pub(super) fn cross(one: Spatial, other: Spatial) -> Spatial {
    [
        one[1] * other[2] - one[2] * other[1],
        one[2] * other[0] - one[0] * other[2],
        one[0] * other[1] - one[1] * other[0],
    ]
}

fn dot(one: Spatial, other: Spatial) -> f64 {
    one[0] * other[0] + one[1] * other[1] + one[2] * other[2]
}

fn length(direction: Spatial) -> f64 {
    dot(direction, direction).sqrt()
}
