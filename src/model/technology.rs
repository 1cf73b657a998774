//! What a machine needs beyond the path: the settings of its chart row, and its rules for holes, thick plate and tipping.

use serde::{Deserialize, Serialize};

use super::is_default;

/// The rest of a chart's row, beside the speeds. What the row leaves blank is `None` or empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Technology {
    /// Of a plasma arc, A.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current: Option<f64>,
    /// Of a laser, W.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<f64>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub nozzle: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub gas: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pierce_height: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut_height: Option<f64>,
    /// That height control holds, V.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub voltage: Option<f64>,
    /// The row's number in the control's own table of materials.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material_number: Option<u32>,
    /// The grade's family, by which some controls choose their row: `carbon`, `stainless`, `aluminium`, `copper`…
    #[serde(skip_serializing_if = "String::is_empty")]
    pub family: String,
    /// The greatest thickness that can be pierced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pierce_limit: Option<f64>,
    /// The share of the feed used on holes that are not small; `None` is all of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub large_hole_feed: Option<f64>,
    /// mm/min; `None` is the cutting feed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marking_feed: Option<f64>,
    /// Current in A, or power in W.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marking_power: Option<f64>,
}

/// What an expert would do on this machine unasked. A size of 0 switches its rule off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct MachineRules {
    /// Holes of a smaller diameter are pierced at their centre and entered square to the edge, with no lead-out.
    #[serde(skip_serializing_if = "is_default")]
    pub centre_pierce: f64,
    /// How far the tool runs on round such a hole after it has closed.
    #[serde(skip_serializing_if = "is_default")]
    pub overcut: f64,
    /// Mark the centres of the holes that are left for drilling.
    #[serde(skip_serializing_if = "is_default")]
    pub spot: bool,
    /// Make all pierces before any cut.
    #[serde(skip_serializing_if = "is_default")]
    pub pre_pierce: bool,
    /// From one slat of the table to the next, along x. It tells what could tip.
    #[serde(skip_serializing_if = "is_default")]
    pub slat_pitch: f64,
    /// The metal left at the end of a cut to hold what could tip.
    #[serde(skip_serializing_if = "is_default")]
    pub joint: f64,
}
