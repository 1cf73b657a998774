use serde::{Deserialize, Serialize};

use super::is_default;

/// What the cutting map of true shapes has beyond what the operator needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct MapOptions {
    /// In place of A4.
    #[serde(skip_serializing_if = "is_default")]
    pub a3: bool,
    /// Idle moves, directions and zones.
    #[serde(skip_serializing_if = "is_default")]
    pub route: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub costs: bool,
}
