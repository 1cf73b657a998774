//! What a machine needs beyond the path: the settings of its chart row, and its rules for holes, thick plate and tipping.

use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::is_default;
use crate::number::Unit;
use crate::text::{Message, msg};

/// The rest of a chart's row, beside the speeds. What the row leaves blank is `None` or empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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

describe!(Technology {
    CURRENT current: Field::new(Unit::Ampere, 0.0, 1e6).typed_up_to(1e4).called("field-current"),
    POWER power: Field::new(Unit::Watt, 0.0, 1e6).called("field-power"),
    PIERCE_HEIGHT pierce_height: Field::length(1e6).typed_up_to(1e3).called("field-pierce-height"),
    CUT_HEIGHT cut_height: Field::length(1e6).typed_up_to(1e3).called("field-cut-height"),
    VOLTAGE voltage: Field::new(Unit::Volt, 0.0, 1e6).typed_up_to(1e3).called("field-voltage"),
    MATERIAL_NUMBER material_number: Field::new(Unit::Piece, 0.0, u32::MAX as f64).called("field-material-number"),
    PIERCE_LIMIT pierce_limit:
        Field::length(1e6).typed_up_to(1e4).called("rules-pierce-limit").explained("rules-pierce-limit-hint"),
    LARGE_HOLE_FEED large_hole_feed: Field::new(Unit::Percent, 0.05, 1.0).called("field-large-hole-feed"),
    MARKING_FEED marking_feed: Field::feed().called("field-marking-feed"),
    MARKING_POWER marking_power: Field::new(Unit::Bare, 0.0, 1e6).called("field-marking-power"),
});

/// One way in which a machine can cut a material. What it leaves out may be anything.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Mode {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nozzle: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gas: Option<String>,
}

impl Mode {
    /// Such as "65 A, Powermax 65 A, air". `None` if it states nothing.
    pub fn name(&self) -> Option<Message> {
        let gas = |gas: &String| if gas == "air" { msg!("figure-air") } else { msg!("verbatim", text = gas) };
        let words = [
            self.current.map(|current| msg!("mode-current", current = current)),
            self.power.map(|power| msg!("mode-power", power = power)),
            self.nozzle.as_ref().map(|nozzle| msg!("verbatim", text = nozzle)),
            self.gas.as_ref().map(gas),
        ];
        Message::list(words.into_iter().flatten())
    }
}

impl Technology {
    pub fn mode(&self) -> Mode {
        let stated = |text: &String| (!text.is_empty()).then(|| text.clone());
        Mode { current: self.current, power: self.power, nozzle: stated(&self.nozzle), gas: stated(&self.gas) }
    }
}

/// What an expert would do on this machine unasked. A size of 0 switches its rule off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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

describe!(MachineRules {
    CENTRE_PIERCE centre_pierce: Field::length(1e4).called("rules-centre-pierce").explained("rules-centre-pierce-hint"),
    OVERCUT overcut: Field::length(100.0).called("rules-overcut").explained("rules-overcut-hint"),
    SPOT spot: Field::switch().called("rules-spot"),
    SLAT_PITCH slat_pitch: Field::length(1e4).called("rules-slat-pitch").explained("rules-slat-pitch-hint"),
    JOINT joint: Field::length(100.0).called("rules-joint").explained("rules-joint-hint"),
    PRE_PIERCE pre_pierce: Field::switch().called("rules-pre-pierce").explained("rules-pre-pierce-hint"),
});

/// What a machine's moves take beyond length over feed. A figure that is left out is the usual one of its process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Timing {
    /// mm/s².
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acceleration: Option<f64>,
    /// What the control adds to each cut by itself: coming down, probing, lighting and rising again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_seconds: Option<f64>,
    /// From travel height all the way up and back, where the control lifts by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lift_seconds: Option<f64>,
}

describe!(Timing {
    ACCELERATION acceleration: Field::new(Unit::MillimetrePerSecondSquared, 10.0, 1e5).called("timing-acceleration"),
    START_SECONDS start_seconds: Field::new(Unit::Second, 0.0, 600.0).called("timing-start").explained("timing-start-hint"),
    LIFT_SECONDS lift_seconds: Field::new(Unit::Second, 0.0, 600.0).called("timing-lift").explained("timing-lift-hint"),
});
