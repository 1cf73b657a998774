//! Which of a job's figures came from the reference data.

use serde::{Deserialize, Serialize};

use super::{BridgeRow, Costs, CutChart, MachineRules, Material, MaterialGroup, Mode, Process, Technology};
use super::{ToleranceRow, is_default};

/// The figures that the reference data gave a job, and the material and machine that they were looked up for.
///
/// A figure of the job counts as looked up while it equals the one here. So whoever changes it, in a form, a file or a
/// program, has stated it by that alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct LookedUp {
    pub material: Material,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<Process>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    #[serde(skip_serializing_if = "is_default")]
    pub spacing: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub margin: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub cutting: ProcessFigures,
    #[serde(skip_serializing_if = "is_default")]
    pub group: MaterialGroup,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bridges: Vec<BridgeRow>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tolerances: Vec<ToleranceRow>,
}

/// The figures that hold for one process of cutting, and mean nothing for another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct ProcessFigures {
    #[serde(skip_serializing_if = "is_default")]
    pub kerf: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub lead_in: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub lead_out: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub least_hole: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub small_hole: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chart: Option<CutChart>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costs: Option<Costs>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub technology: Option<Technology>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine_rules: Option<MachineRules>,
}
