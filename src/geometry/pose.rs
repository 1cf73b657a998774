use super::{Point, Vector};

/// Mirrors x to -x if it says so, turns about the origin, then moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    shift: Vector,
    turn: Vector,
    mirror: bool,
}

impl Pose {
    pub(crate) const IDENTITY: Self = Self::shift(Vector::ZERO);

    /// `degrees` run anticlockwise. Right angles are exact.
    pub fn new(shift: Vector, degrees: f64, mirror: bool) -> Self {
        let mut turn = Vector::at_angle(degrees.to_radians());
        if degrees % 90.0 == 0.0 {
            turn = Vector::new(turn.x.round(), turn.y.round());
        }
        Self { shift, turn, mirror }
    }

    pub(crate) const fn shift(shift: Vector) -> Self {
        Self { shift, turn: Vector::new(1.0, 0.0), mirror: false }
    }

    pub(crate) fn is_mirrored(&self) -> bool {
        self.mirror
    }

    pub fn apply(&self, point: Point) -> Point {
        (self.direct(point.to_vector()) + self.shift).to_point()
    }

    /// Where a direction points afterwards.
    pub(crate) fn direct(&self, vector: Vector) -> Vector {
        self.flip(vector).turned_by(self.turn)
    }

    /// The point that [`apply`](Self::apply) takes to `point`.
    pub(crate) fn undo(&self, point: Point) -> Point {
        self.flip((point.to_vector() - self.shift).turned_by(Vector::new(self.turn.x, -self.turn.y))).to_point()
    }

    fn flip(&self, vector: Vector) -> Vector {
        if self.mirror { Vector::new(-vector.x, vector.y) } else { vector }
    }
}
