use serde::{Deserialize, Serialize};

use crate::geometry::{Curve, Shape};

/// Metal that goes back to stock, where it lies on its sheet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Remnant {
    #[serde(rename = "contours")]
    pub shape: Shape,
    /// The paths of the tool's centre that free it, once those of the earlier remnants are cut.
    /// Each runs from an edge of the metal to an edge.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub crop: Vec<Curve>,
}

/// The remnants of one sheet, as they were decided.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Remnants {
    /// The largest first.
    pub pieces: Vec<Remnant>,
    /// A digest of all that they follow from. Whoever changes the layout, or its file, outdates them by that alone.
    pub basis: String,
}
