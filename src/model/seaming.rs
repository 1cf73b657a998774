use serde::{Deserialize, Serialize};

use super::field::{Field, describe};

/// The figures of the welds in a part that is split.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Seaming {
    /// Each piece runs on past a seam by this much. A negative one leaves a gap for the weld.
    pub allowance: f64,
    /// The least metal between a hole and the edge of a piece.
    pub clearance: f64,
}

describe!(Seaming {
    ALLOWANCE allowance: Field::length(200.0).at_least(-20.0).called("split-allowance").explained("split-allowance-hint"),
    CLEARANCE clearance: Field::length(1e3).called("split-clearance"),
});

impl Default for Seaming {
    /// The clearance is assumed.
    fn default() -> Self {
        Self { allowance: 0.0, clearance: 50.0 }
    }
}

impl Seaming {
    /// From a seam to a hole.
    pub fn room(&self) -> f64 {
        self.clearance + self.allowance.abs()
    }
}
