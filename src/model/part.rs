use serde::{Deserialize, Serialize};

use super::field::{Field, LEAST_SIZE, describe};
use super::{Bend, Inscription, is_default};
use crate::geometry::{Curve, Edge, Point, Shape};
use crate::limits;
use crate::number::Unit;
use crate::text::{Message, Origin, Warning};

/// One line of an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Part {
    pub id: String,
    #[serde(default)]
    pub quantity: Quantity,
    #[serde(rename = "contours")]
    pub shape: Shape,
    /// Bend and engraving lines: drawn or marked, never cut.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Curve>,
    /// The way and angle of those marks that are bend lines, where the drawing tells them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) bends: Vec<Bend>,
    /// Its drawing's text on layers of marks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) texts: Vec<Inscription>,
    /// What was wrong with its drawing, or was guessed in reading it. It stays in view wherever the part goes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) faults: Vec<Message>,
    /// The angles that the part may lie at, in degrees; `None` allows any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub angles: Option<Vec<f64>>,
    /// Whether the part may be flipped.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mirror: bool,
    /// When stock runs short, parts of a higher priority are placed first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub priority: i32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bevels: Vec<Bevel>,
    /// Of a piece of bar: how far its two ends are from square, degrees. Ends of one sign make a trapezoid.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mitres: [f64; 2],
    /// Of a slit strip: the length ordered, in place of a quantity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metres: Option<f64>,
    /// Of a slit strip: the mass ordered, in place of a quantity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kg: Option<f64>,
}

describe!(Part {
    METRES metres: Field::new(Unit::Bare, LEAST_SIZE, limits::COORDINATE),
    KG kg: Field::new(Unit::Kilogram, LEAST_SIZE, limits::COORDINATE),
});

impl Part {
    /// Either end of a piece of bar.
    pub(crate) const MITRE: Field = Field::new(Unit::Degree, -75.0, 75.0).keyed("mitres");

    pub fn new(id: impl Into<String>, shape: Shape, quantity: Quantity) -> Self {
        Self {
            id: id.into(),
            quantity,
            shape,
            marks: Vec::new(),
            bends: Vec::new(),
            texts: Vec::new(),
            faults: Vec::new(),
            angles: None,
            mirror: false,
            priority: 0,
            bevels: Vec::new(),
            mitres: [0.0; 2],
            metres: None,
            kg: None,
        }
    }

    /// A piece of bar, held as a rectangle 1 mm wide so that its area is its length.
    pub fn bar(id: impl Into<String>, length: f64, quantity: Quantity) -> Self {
        Self::new(id, Shape::rectangle(length, 1.0), quantity)
    }

    /// A strip to slit from a coil, held as a rectangle 1 mm long.
    pub fn strip(id: impl Into<String>, width: f64, quantity: Quantity) -> Self {
        Self::new(id, Shape::rectangle(1.0, width), quantity)
    }

    /// Along x.
    pub fn length(&self) -> f64 {
        self.shape.bounds().size().x
    }

    /// Along y.
    pub fn width(&self) -> f64 {
        self.shape.bounds().size().y
    }

    /// The faults of its drawing.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.faults.iter().map(|fault| Warning::decision(Origin::Drawing, fault.clone()).of_part(&self.id))
    }

    /// The edge of the outline nearest to a point of the drawing.
    pub(crate) fn edge_near(&self, point: Point) -> Option<Edge> {
        self.shape.outline().edges().min_by(|a, b| a.distance_to_point(point).total_cmp(&b.distance_to_point(point)))
    }

    pub fn allows_angle(&self, degrees: f64) -> bool {
        let same = |allowed: &f64| ((allowed - degrees + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-6;
        self.angles.as_ref().is_none_or(|angles| angles.iter().any(same))
    }
}

/// In JSON, a count or `"fill"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(try_from = "serde_json::Value", into = "serde_json::Value")]
#[non_exhaustive]
pub enum Quantity {
    Count(u32),
    /// As many as fit once the counted parts are placed.
    Fill,
}

impl Quantity {
    /// How many must be made: none of a filler.
    pub fn required(self) -> u32 {
        match self {
            Self::Count(count) => count,
            Self::Fill => 0,
        }
    }
}

impl Default for Quantity {
    fn default() -> Self {
        Self::Count(1)
    }
}

impl TryFrom<serde_json::Value> for Quantity {
    type Error = String;
    fn try_from(value: serde_json::Value) -> Result<Self, String> {
        match value.as_f64() {
            Some(count) if count.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&count) => {
                Ok(Self::Count(count as u32))
            }
            None if value == "fill" => Ok(Self::Fill),
            _ => Err(format!("invalid value: {value}, expected a count or \"fill\"")),
        }
    }
}

impl From<Quantity> for serde_json::Value {
    fn from(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Count(count) => count.into(),
            Quantity::Fill => "fill".into(),
        }
    }
}

/// An edge of the outline that a three-torch head cuts aslant for welding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bevel {
    /// The bevel is on the outline's edge nearest to this point of the part's drawing.
    pub at: Point,
    /// Tilt of the upper face from the vertical, degrees; 0 for none.
    #[serde(default)]
    pub top: f64,
    /// Tilt of the lower face.
    #[serde(default)]
    pub bottom: f64,
}

describe!(Bevel {
    TOP top: Field::new(Unit::Degree, 0.0, 60.0),
    BOTTOM bottom: Field::new(Unit::Degree, 0.0, 60.0),
});

impl Bevel {
    /// How far into the scrap a tilted torch cuts through `thickness`.
    pub fn reach(&self, thickness: f64) -> f64 {
        thickness * self.top.max(self.bottom).to_radians().tan()
    }
}
