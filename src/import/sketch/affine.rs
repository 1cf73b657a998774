use crate::geometry::{Point, Vector};
use crate::model::Inscription;

/// Any linear map of the plane and a shift: where the axes and the origin go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import) struct Affine {
    pub x: Vector,
    pub y: Vector,
    pub origin: Point,
}

impl Affine {
    pub const IDENTITY: Self = Self::scale(1.0, 1.0);

    pub const fn scale(x: f64, y: f64) -> Self {
        Self { x: Vector::new(x, 0.0), y: Vector::new(0.0, y), origin: Point::ORIGIN }
    }

    pub fn shift(by: Vector) -> Self {
        Self { origin: by.to_point(), ..Self::IDENTITY }
    }

    pub fn turn(radians: f64) -> Self {
        let x = Vector::at_angle(radians);
        Self { x, y: x.left(), origin: Point::ORIGIN }
    }

    pub fn direct(&self, vector: Vector) -> Vector {
        self.x * vector.x + self.y * vector.y
    }

    pub fn apply(&self, point: Point) -> Point {
        self.origin + self.direct(point.to_vector())
    }

    /// Under a map that mirrors, a text covers the mirrored place and stays readable.
    pub fn carry(&self, inscription: &Inscription) -> Inscription {
        let baseline = Vector::at_angle(inscription.angle.to_radians());
        let [along, up] = inscription.anchor;
        Inscription {
            text: inscription.text.clone(),
            at: self.apply(inscription.at),
            anchor: [if self.handedness() < 0.0 { 1.0 - along } else { along }, up],
            height: inscription.height * self.direct(baseline.left()).length(),
            angle: (self.direct(baseline) * self.handedness()).angle().to_degrees(),
        }
    }

    /// `inner` first, then this.
    pub fn after(&self, inner: &Self) -> Self {
        Self { x: self.direct(inner.x), y: self.direct(inner.y), origin: self.apply(inner.origin) }
    }

    /// Whether circles stay circles.
    pub fn keeps_circles(&self) -> bool {
        (self.x.left() * self.handedness() - self.y).length() <= 1e-9 * self.x.length()
    }

    /// -1 for a map that mirrors, else 1.
    pub fn handedness(&self) -> f64 {
        self.x.cross(self.y).signum()
    }
}
