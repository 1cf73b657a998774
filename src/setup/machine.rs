//! The shop's machines: their tables, ratings and rules.

use serde::Deserialize;

use super::usual_rules::Ruling;
use crate::model::{Cutting, Described, Field, Job, Kind, MachineRules, Process, Rates, Table, Timing};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Machine {
    /// Its row in the shop's register.
    pub id: i64,
    pub name: String,
    /// The kind of job that it does.
    pub kind: Kind,
    /// `None` for saws, shears and presses.
    pub process: Option<Process>,
    pub post: Option<String>,
    /// Of the largest stock that it takes.
    pub length: Option<f64>,
    pub width: Option<f64>,
    /// Of cutting in a working day, if it states them.
    pub hours: Option<f64>,
    /// mm/min, if it states it.
    pub rapid: Option<f64>,
    pub rules: OwnRules,
    pub timing: Timing,
    pub limits: BlankingLimits,
    pub rates: Rates,
}

/// What a saw, shears or a press states of itself. Each has the column of its name in the register of machines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
pub(crate) struct BlankingLimits {
    pub kerf: Option<f64>,
    pub clamp: Option<f64>,
    pub most_mitre: Option<f64>,
    pub bundle: Option<f64>,
    pub blade: Option<f64>,
    pub gauge: Option<f64>,
    pub least_strip: Option<f64>,
    pub max_width: Option<f64>,
}

/// Where a machine departs from the usual rules of its process.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OwnRules {
    pub least_hole: Option<f64>,
    pub small_hole: Option<f64>,
    /// One for each figure of [`MachineRules`], in their order.
    pub figures: Vec<Option<f64>>,
}

/// The rules that a machine may set for itself. Each has the column of its key in the register of machines.
pub(crate) fn rule_fields() -> impl Iterator<Item = Field> {
    let of_holes = [Cutting::LEAST_HOLE.field, Cutting::SMALL_HOLE.field];
    of_holes.into_iter().chain(MachineRules::FIGURES.iter().map(|figure| figure.field))
}

impl Machine {
    pub fn table(&self) -> Option<Table> {
        let length = self.length.filter(|length| *length > 0.0);
        let width = self.width.filter(|width| *width > 0.0);
        (length.is_some() || width.is_some()).then_some(Table { length, width })
    }

    /// `None` for a saw, shears or a press.
    pub fn equipment(&self) -> Option<Equipment> {
        Some(Equipment { machine: Some(self.name.clone()), process: self.process? })
    }
}

impl OwnRules {
    pub(super) fn over(&self, usual: Ruling) -> Ruling {
        let mut rules = usual.rules;
        for (figure, own) in MachineRules::FIGURES.iter().zip(&self.figures) {
            if own.is_some() {
                (figure.set)(&mut rules, *own);
            }
        }
        Ruling {
            least_hole: self.least_hole.unwrap_or(usual.least_hole),
            small_hole: self.small_hole.unwrap_or(usual.small_hole),
            rules,
        }
    }
}

/// What a job is cut on: a process, and perhaps a machine of the shop.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Equipment {
    pub machine: Option<String>,
    pub process: Process,
}

impl Equipment {
    /// `None` for a job that asks for the layout only.
    pub fn of(job: &Job) -> Option<Self> {
        let cutting = job.cutting.as_ref()?;
        Some(Self { machine: cutting.machine.clone(), process: cutting.process })
    }

    pub(super) fn write_to(self, cutting: Cutting) -> Cutting {
        Cutting { machine: self.machine, process: self.process, ..cutting }
    }
}
