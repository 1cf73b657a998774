use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::{EdgeMargins, KeepOut, Placement, Taped};
use crate::geometry::{Point, Shape};
use crate::number::Unit;

/// Metal to cut from: a sheet (`length` and `width`), an open strip (`width`), a remnant (`shape`) or a bar (`length`).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stock {
    pub id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    #[serde(default, rename = "contours", skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    /// The sizes that the remnant's shape was made from. A job may give these alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) taped: Option<Taped>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub(crate) margins: EdgeMargins,
    /// Clamps and defects, the same on each sheet of this stock.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) zones: Vec<KeepOut>,
    /// `None` is unlimited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub count: Option<u32>,
    /// Parts pinned on one sheet of this stock. They count toward their quantities.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub placed: Vec<Placement>,
    /// A leftover of earlier work, used before new metal unless it has a price. Stock with a `shape` always is one.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub remnant: bool,
    /// Of one sheet, bar, coil or remnant. Without it the metal is priced by its mass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// Of its lot, in place of the material's. It prices the plan, and does not sway the choice of stock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) price_per_kg: Option<f64>,
    /// For stamping: a strip that is fed as it is, not sheared or slit.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub ready: bool,
}

describe!(Stock {
    LENGTH length: Field::size().called("field-length"),
    WIDTH width: Field::size().called("field-width"),
    COUNT count: Field::new(Unit::Piece, 0.0, u32::MAX as f64).typed_up_to(1e6).called("map-quantity"),
    PRICE price: Field::new(Unit::Bare, 0.01, 1e10).called("blanking-price"),
    PRICE_PER_KG price_per_kg: Field::money().called("column-price"),
});

impl Stock {
    pub fn sheet(id: impl Into<String>, length: f64, width: f64) -> Self {
        Self { id: id.into(), length: Some(length), width: Some(width), ..Self::default() }
    }

    pub fn is_remnant(&self) -> bool {
        self.remnant || self.shape.is_some()
    }

    /// It has the job's margin all round, and nothing to keep off.
    pub(crate) fn is_even(&self) -> bool {
        self.zones.is_empty() && self.margins == EdgeMargins::default()
    }

    /// The greatest x and y of the metal. A strip has no length of its own.
    pub(crate) fn far_corner(&self) -> Point {
        let plain = Point::new(self.length.unwrap_or_default(), self.width.unwrap_or_default());
        self.shape.as_ref().map_or(plain, |shape| shape.bounds().max)
    }

    /// Whether the length is open, to be kept as short as can be.
    pub fn is_strip(&self) -> bool {
        self.shape.is_none() && self.length.is_none()
    }
}
