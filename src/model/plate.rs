//! A plate as it really is: the margins of its edges, what must be kept off, and its shape as it is taped.

use serde::{Deserialize, Serialize};

use super::field::{Field, LEAST_SIZE, describe};
use super::is_default;
use crate::geometry::{Bounds, Contour, Point, Shape, Vector};
use crate::limits;
use crate::text::{Message, msg};

/// In place of the job's margin, along the edges that face each way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct EdgeMargins {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub right: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bottom: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<f64>,
}

describe!(EdgeMargins {
    LEFT left: Field::length(1e4).called("plate-left"),
    RIGHT right: Field::length(1e4).called("plate-right"),
    BOTTOM bottom: Field::length(1e4).called("plate-bottom"),
    TOP top: Field::length(1e4).called("plate-top"),
});

impl EdgeMargins {
    pub fn or(self, usual: f64) -> Margins {
        let [left, right, bottom, top] = [self.left, self.right, self.bottom, self.top].map(|own| own.unwrap_or(usual));
        Margins { left, right, bottom, top }
    }
}

/// The least distance from a part to each side of one plate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Margins {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Margins {
    /// Along an edge from which the metal lies `inwards`.
    pub fn facing(&self, inwards: Vector) -> f64 {
        match (inwards.x.abs() >= inwards.y.abs(), inwards.x + inwards.y > 0.0) {
            (true, _) if inwards.x > 0.0 => self.left,
            (true, _) => self.right,
            (false, true) => self.bottom,
            (false, false) => self.top,
        }
    }

    pub fn least(&self) -> f64 {
        self.left.min(self.right).min(self.bottom).min(self.top)
    }

    pub fn most(&self) -> f64 {
        self.left.max(self.right).max(self.bottom).max(self.top)
    }

    /// What they leave of a rectangular plate.
    pub fn within(&self, plate: Bounds) -> Bounds {
        Bounds {
            min: plate.min + Vector::new(self.left, self.bottom),
            max: plate.max - Vector::new(self.right, self.top),
        }
    }
}

/// A rectangle of a plate that no part and no cut may enter: a defect, or a clamp, which the head also goes round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct KeepOut {
    /// Of its lower left corner.
    pub x: f64,
    pub y: f64,
    pub length: f64,
    pub width: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub clamp: bool,
    /// Kept free all round it, as for the body of the torch.
    #[serde(default, skip_serializing_if = "is_default")]
    pub room: f64,
}

describe!(KeepOut {
    X x: Field::size().at_least(-limits::COORDINATE).called("selection-x"),
    Y y: Field::size().at_least(-limits::COORDINATE).called("selection-y"),
    LENGTH length: Field::size().called("field-length"),
    WIDTH width: Field::size().called("field-width"),
    ROOM room: Field::length(1e3).called("plate-room").explained("plate-room-hint"),
});

impl KeepOut {
    /// Half the width of a usual torch with its holder, mm. Assumed.
    const TORCH_ROOM: f64 = 30.0;

    pub fn new(drawn: Bounds, clamp: bool) -> Self {
        let size = drawn.size();
        let room = if clamp { Self::TORCH_ROOM } else { 0.0 };
        Self { x: drawn.min.x, y: drawn.min.y, length: size.x, width: size.y, clamp, room }
    }

    /// The clamp or the defect itself.
    pub fn body(&self) -> Bounds {
        let min = Point::new(self.x, self.y);
        Bounds { min, max: min + Vector::new(self.length, self.width) }
    }

    /// With its room.
    pub fn bounds(&self) -> Bounds {
        self.body().grown(self.room)
    }

    pub fn name(&self) -> Message {
        if self.clamp { msg!("plate-clamp") } else { msg!("plate-defect") }
    }
}

/// The shape of a remnant by the sizes that a tape gives. Its lower left corner is the zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, rename_all = "lowercase")]
pub(crate) enum Taped {
    /// The length and the width of each step, from left to right along one straight edge. An L has two.
    Steps(Vec<[f64; 2]>),
    /// The bottom, right, top and left sides, and the diagonal from the zero.
    Sides([f64; 5]),
}

impl Taped {
    const MOST_STEPS: usize = 50;

    pub fn shape(&self) -> Result<Shape, Message> {
        let sizes = match self {
            Self::Steps(steps) => steps.concat(),
            Self::Sides(sides) => sides.to_vec(),
        };
        sizes.iter().try_for_each(|size| Field::size().check(*size))?;
        let corners = match self {
            Self::Steps(steps) if (1..=Self::MOST_STEPS).contains(&steps.len()) => stepped(steps),
            Self::Steps(_) => return Err(msg!("taped-steps", most = Self::MOST_STEPS)),
            Self::Sides(sides) => four_sided(*sides).ok_or(msg!("taped-no-such-shape"))?,
        };
        let least = Bounds::around(corners.iter().copied()).min.to_vector();
        let outline = Contour::polygon(corners.into_iter().map(|corner| corner - least));
        if outline.self_crossing().is_some() || outline.area() < LEAST_SIZE {
            return Err(msg!("taped-no-such-shape"));
        }
        Ok(Shape::new(outline, []))
    }
}

fn stepped(steps: &[[f64; 2]]) -> Vec<Point> {
    let mut x: f64 = steps.iter().map(|[length, _]| length).sum();
    let mut corners = vec![Point::ORIGIN, Point::new(x, 0.0)];
    for run in steps.chunk_by(|a, b| a[1] == b[1]).rev() {
        let width = run[0][1];
        corners.push(Point::new(x, width));
        x = (x - run.iter().map(|[length, _]| length).sum::<f64>()).max(0.0);
        corners.push(Point::new(x, width));
    }
    corners
}

fn four_sided([bottom, right, top, left, diagonal]: [f64; 5]) -> Option<Vec<Point>> {
    // The angle of a triangle between two sides, by the law of cosines.
    let between = |one: f64, other: f64, opposite: f64| {
        let cosine = (one * one + other * other - opposite * opposite) / (2.0 * one * other);
        (cosine.abs() < 1.0).then(|| cosine.acos())
    };
    let to_far = between(bottom, diagonal, right)?;
    let to_upper = to_far + between(diagonal, left, top)?;
    let corner = |angle: f64, reach: f64| (Vector::at_angle(angle) * reach).to_point();
    Some(vec![Point::ORIGIN, Point::new(bottom, 0.0), corner(to_far, diagonal), corner(to_upper, left)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taped_sizes_give_their_shapes() {
        let steps = Taped::Steps(vec![[1000.0, 800.0], [200.0, 800.0], [600.0, 300.0]]).shape().unwrap();
        assert_eq!((steps.area(), steps.vertex_count()), (1200.0 * 800.0 + 600.0 * 300.0, 6));
        let rectangle = Taped::Sides([400.0, 300.0, 400.0, 300.0, 500.0]).shape().unwrap();
        assert!((rectangle.area() - 120_000.0).abs() < 1e-6);
        let leaning = Taped::Sides([400.0, 300.0, 400.0, 300.0, 450.0]).shape().unwrap();
        assert!(leaning.bounds().min.distance(Point::ORIGIN) < 1e-9 && leaning.area() < 120_000.0);
        assert_eq!(Taped::Sides([400.0, 300.0, 400.0, 300.0, 800.0]).shape(), Err(msg!("taped-no-such-shape")));
    }
}
