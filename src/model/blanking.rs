//! What saws, slitters and shears add to a job and its plan.

use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::{Symmetry, is_default};
use crate::geometry::{Bounds, Point};
use crate::limits;
use crate::number::Unit;

/// How a saw cuts bars. The job's `margin` is the trim at each end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Sawing {
    /// The far end of each bar that the vice holds, and that no piece may take.
    pub clamp: f64,
    /// Added to the length of each piece.
    pub allowance: f64,
    /// The section's size in the plane of the mitres.
    pub depth: f64,
    /// Which ways a mitred piece may be turned. `None` is by the section's shape or name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) symmetry: Option<Symmetry>,
    /// How far the saw swings either way, degrees; 0 for no limit.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) most_mitre: f64,
    /// How many like bars with square cuts are sawn at once; 0 for one.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) bundle: u32,
}

describe!(Sawing {
    CLAMP clamp: Field::length(limits::COORDINATE).typed_up_to(1e4).called("bars-clamp"),
    ALLOWANCE allowance: Field::length(limits::COORDINATE).typed_up_to(1e3).called("bars-allowance"),
    DEPTH depth: Field::length(limits::COORDINATE).typed_up_to(1e4).called("bars-depth"),
    MOST_MITRE most_mitre: Field::new(Unit::Degree, 0.0, 90.0).off_at_zero().called("bars-most-mitre"),
    BUNDLE bundle: Field::new(Unit::Piece, 0.0, 1e4).off_at_zero().called("bars-bundle"),
});

/// The times and the price of the work of a saw, shears or a press.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Rates {
    /// For each cut or stroke, with feeding and clamping.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut_seconds: Option<f64>,
    /// The section that a saw gets through, cm² a minute.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sawing_rate: Option<f64>,
    /// For each bar, bundle, sheet or strip.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_minutes: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hour_cost: Option<f64>,
}

describe!(Rates {
    CUT_SECONDS cut_seconds: Field::new(Unit::Second, 0.0, 1e4).called("rates-cut"),
    SAWING_RATE sawing_rate: Field::new(Unit::Bare, 0.1, 1e5).called("rates-sawing"),
    LOAD_MINUTES load_minutes: Field::new(Unit::Minute, 0.0, 1e3).called("rates-load"),
    HOUR_COST hour_cost: Field::money().called("rates-hour"),
});

/// How a line slits coils. The job's `margin` is the trim at each edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Slitting {
    /// The most knives in one set-up, those of the trim included; 0 for no limit.
    pub knives: u32,
    /// The share by which a strip may exceed its order.
    pub overrun: f64,
}

describe!(Slitting {
    KNIVES knives: Field::new(Unit::Piece, 2.0, 200.0).off_at_zero().called("coil-knives"),
    OVERRUN overrun: Field::new(Unit::Percent, 0.0, 1.0).called("coil-overrun"),
});

/// What the shears can do. A limit of 0 is none. The job's `margin` is the trim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Shearing {
    /// How many directions of cut may follow one another. Cutting scrap off a part does not count.
    pub stages: u32,
    /// The longest cut.
    pub blade: f64,
    /// The narrowest piece that may be cut off, part or scrap, other than the trim.
    pub least_strip: f64,
    /// The reach of the back gauge.
    pub gauge: f64,
    /// Each strip of the first stage holds one kind of part.
    pub like_strips: bool,
}

describe!(Shearing {
    STAGES stages: Field::new(Unit::Piece, 0.0, u32::MAX as f64).typed_up_to(8.0).off_at_zero().called("shears-stages"),
    BLADE blade: Field::length(limits::COORDINATE).typed_up_to(1e5).off_at_zero().called("shears-blade"),
    GAUGE gauge: Field::length(limits::COORDINATE).typed_up_to(1e5).off_at_zero().called("shears-gauge"),
    LEAST_STRIP least_strip: Field::length(limits::COORDINATE).typed_up_to(1e4).off_at_zero().called("shears-least"),
    LIKE_STRIPS like_strips: Field::switch().called("shears-like"),
});

/// One stroke of the shears. It parts a piece in two, so the cuts of a layout, in order, make a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cut {
    /// The corners of the piece that is cut.
    pub min: Point,
    pub max: Point,
    /// The blade lies across the sheet, and `at` is an x; otherwise `at` is a y.
    pub across: bool,
    /// Where the kerf starts.
    pub at: f64,
    /// The setting of the back gauge.
    pub gauge: f64,
    /// The gauge takes the far side of the piece, not the near one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from_far: bool,
}

impl Cut {
    pub fn piece(&self) -> Bounds {
        Bounds { min: self.min, max: self.max }
    }

    /// The pieces before and beyond the kerf. One may be empty, where the kerf takes all of a sliver.
    pub fn halves(&self, kerf: f64) -> [Bounds; 2] {
        let moved =
            |corner: Point, to: f64| if self.across { Point::new(to, corner.y) } else { Point::new(corner.x, to) };
        [
            Bounds { min: self.min, max: moved(self.max, self.at) },
            Bounds { min: moved(self.min, self.at + kerf), max: self.max },
        ]
    }

    pub fn length(&self) -> f64 {
        if self.across { self.max.y - self.min.y } else { self.max.x - self.min.x }
    }
}

/// How near a plan is known to be to the cheapest. An edit by hand removes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Merit {
    /// Proved: no plan takes less stock.
    pub optimal: bool,
    /// The plan's cost over the lower bound, less 1.
    pub gap: f64,
    /// The bound as a count, where all stock is alike.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_stock: Option<u64>,
    /// Bars that the longest-first method takes, where it places every piece.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline_stock: Option<u64>,
    /// The share of that method's cost that the plan saves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saving: Option<f64>,
}
