use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::is_default;
use crate::geometry::Point;
use crate::number::Unit;

/// How one part is marked, whatever its job says of the others.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Marking {
    /// Nothing at all is marked on it.
    #[serde(skip_serializing_if = "is_default")]
    pub off: bool,
    /// Empty for its designation and order.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub text: String,
    /// Of a capital letter; `None` is the largest usual one that fits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
    /// The middle of the text; `None` is wherever it has room.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<Point>,
    /// Of the text at that place.
    #[serde(skip_serializing_if = "is_default")]
    pub angle: f64,
    /// Its bend and engraving lines are marked even if the job marks none.
    #[serde(skip_serializing_if = "is_default")]
    pub lines: bool,
}

describe!(Marking {
    HEIGHT height: Field::new(Unit::Millimetre, 1.0, 500.0).called("marking-height"),
    ANGLE angle: Field::new(Unit::Degree, -360.0, 360.0).called("selection-angle"),
    LINES lines: Field::switch().called("marking-lines"),
});
