//! The rules that a machine of each process follows unless the shop sets its own.
//!
//! Plasma's figures for holes are those of the QtPlasmaC manual and its primer. All the others are assumed.

use super::{Job, MachineRules, Process};

/// Plasma cuts smaller holes slowly, from their centre, mm.
const PLASMA_SMALL_HOLE: f64 = 32.0;
const PLASMA_OVERCUT: f64 = 4.0;
/// On thicker plate a plasma part is too heavy to be flipped by the gas, and a joint too hard to break, mm.
const PLASMA_JOINTS_UP_TO: f64 = 4.0;
const PLASMA_SLAT_PITCH: f64 = 75.0;
const PLASMA_JOINT: f64 = 1.0;
const LASER_SLAT_PITCH: f64 = 60.0;
/// A pierce by oxy-fuel blows a crater about this wide, mm.
const OXYFUEL_LEAST_HOLE: f64 = 15.0;

impl Job {
    /// Sets `machine_rules`, `least_hole` and `small_hole` from the process and the thickness.
    pub(crate) fn apply_usual_rules(&mut self) {
        let thickness = self.material.thickness;
        let Some(cutting) = &mut self.cutting else { return };
        // A hole with no room for the usual lead is best entered from its centre.
        let mut rules = MachineRules { centre_pierce: 3.0 * cutting.lead_in, ..MachineRules::default() };
        cutting.least_hole = 0.0;
        cutting.small_hole = 0.0;
        match cutting.process {
            Process::Plasma => {
                cutting.least_hole = thickness;
                cutting.small_hole = PLASMA_SMALL_HOLE;
                rules.centre_pierce = PLASMA_SMALL_HOLE;
                rules.overcut = PLASMA_OVERCUT;
                rules.spot = true;
                rules.slat_pitch = PLASMA_SLAT_PITCH;
                rules.joint = if thickness <= PLASMA_JOINTS_UP_TO { PLASMA_JOINT } else { 0.0 };
            }
            Process::Laser => {
                cutting.least_hole = 0.5 * thickness;
                cutting.small_hole = 2.0 * thickness;
                rules.spot = true;
                rules.slat_pitch = LASER_SLAT_PITCH;
                // From 0.3 mm in thin sheet to 1 mm in thick, in tenths.
                rules.joint = (2.0 + 0.6 * thickness).round().clamp(3.0, 10.0) / 10.0;
            }
            Process::Oxyfuel => cutting.least_hole = thickness.max(OXYFUEL_LEAST_HOLE),
            Process::Waterjet => {}
        }
        cutting.machine_rules = Some(rules);
    }

    /// The pierce limit of the job's chart row, if its plate is thicker.
    pub(crate) fn exceeded_pierce_limit(&self) -> Option<f64> {
        let limit = self.cutting.as_ref()?.technology.as_ref()?.pierce_limit;
        limit.filter(|limit| *limit > 0.0 && self.material.thickness > *limit)
    }
}

impl Process {
    /// The share of machine time for cooling that a new order starts with.
    pub(crate) fn usual_cooling(self) -> f64 {
        match self {
            Self::Plasma | Self::Oxyfuel => 0.05,
            Self::Laser | Self::Waterjet => 0.0,
        }
    }
}
