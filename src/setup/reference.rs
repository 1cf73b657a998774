//! The shop's reference data, as far as jobs take figures from it.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::chart_row::ChartRow;
use super::grades::{Grade, Grades};
use super::machine::Machine;
use super::metal::is_same_section;
use crate::model::{BridgeRow, CrossSection, Job, MaterialGroup, Symmetry, ToleranceRow};
use crate::text::{fold, shipped_machine};

/// The masses of rolled sections are listed for this, kg/m³.
pub(crate) const STEEL_DENSITY: f64 = 7850.0;

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub(crate) struct Section {
    pub name: String,
    /// In steel.
    pub kg_per_m: f64,
    /// Of a bar as it is sold.
    pub length: f64,
    /// The code of its shape.
    pub profile: String,
    /// Its diameter, height or first side.
    pub size: Option<f64>,
}

impl Section {
    /// For mitres across its first size.
    pub(super) fn cross_section(&self) -> Option<CrossSection> {
        let symmetry = match self.profile.as_str() {
            "angle" | "channel" => Symmetry::None,
            "other" => Symmetry::of_handed_name(&self.name).unwrap_or(Symmetry::Full),
            _ => Symmetry::Full,
        };
        Some(CrossSection { depth: self.size?, symmetry })
    }
}

/// The mass of a metre of a section in metal of this density.
pub(crate) fn kg_per_m(in_steel: f64, density: f64) -> f64 {
    in_steel * density / STEEL_DENSITY
}

/// A row of a stamping table, for sheet up to a thickness.
#[derive(Clone, Debug)]
pub(crate) struct DieRow<T> {
    pub thickness: f64,
    pub row: T,
}

/// A copy of the registers, read at one moment.
#[derive(Clone, Debug)]
pub(crate) struct ReferenceData {
    pub grades: Grades,
    pub sections: Vec<Section>,
    pub machines: Vec<Machine>,
    /// The rows that each machine can use, by its id: the highest rating first, and within one the thinnest first.
    pub charts: BTreeMap<i64, Vec<ChartRow>>,
    /// By the code of the material group, the smallest blanks first.
    pub bridges: BTreeMap<String, Vec<DieRow<BridgeRow>>>,
    /// The narrowest strips first.
    pub tolerances: Vec<DieRow<ToleranceRow>>,
    pub least_remnant: [f64; 2],
    pub least_bar: f64,
}

impl ReferenceData {
    pub(super) fn grade(&self, name: &str) -> Option<&Grade> {
        self.grades.find(name).map(|named| named.grade)
    }

    pub fn section(&self, name: &str) -> Option<&Section> {
        let key = fold::key(name);
        let exact = self.sections.iter().find(|section| fold::key(&section.name) == key);
        exact.or_else(|| self.sections.iter().find(|section| is_same_section(&section.name, name)))
    }

    /// A machine of the shop's own comes before a shipped one that is so called in translation.
    pub fn machine(&self, name: &str) -> Option<&Machine> {
        let mut keys = [Some(name), shipped_machine(name)].into_iter().flatten().map(fold::key);
        keys.find_map(|key| self.machines.iter().find(|machine| fold::key(&machine.name) == key))
    }

    pub fn named_machine(&self, job: &Job) -> Option<&Machine> {
        self.machine(job.machine_name()?)
    }

    /// The machine that the job names, if it is of the job's process.
    pub(super) fn chosen_machine(&self, job: &Job) -> Option<&Machine> {
        let process = job.cutting.as_ref()?.process;
        self.named_machine(job).filter(|machine| machine.process == Some(process))
    }

    /// The machine whose charts serve a job that has none of its own: one with its process, and with its post first.
    pub(super) fn stand_in_machine(&self, job: &Job) -> Option<&Machine> {
        let cutting = job.cutting.as_ref()?;
        let of_process = self.machines.iter().filter(|machine| machine.process == Some(cutting.process));
        of_process.min_by_key(|machine| machine.post.as_ref() != Some(&cutting.post))
    }

    pub(super) fn bridges(&self, group: MaterialGroup, thickness: f64) -> Vec<BridgeRow> {
        self.bridges.get(&group.code()).map(|table| rows_for(table, thickness)).unwrap_or_default()
    }

    pub(super) fn tolerances(&self, thickness: f64) -> Vec<ToleranceRow> {
        rows_for(&self.tolerances, thickness)
    }
}

/// Those of the least thickness in the table that is not below the sheet's, or else of the greatest.
fn rows_for<T: Copy>(table: &[DieRow<T>], thickness: f64) -> Vec<T> {
    let listed = table.iter().map(|row| row.thickness);
    let covering = listed.clone().filter(|own| *own >= thickness).reduce(f64::min);
    let chosen = covering.or(listed.reduce(f64::max));
    table.iter().filter(|row| Some(row.thickness) == chosen).map(|row| row.row).collect()
}

/// The group of the stamping tables for a grade's family.
pub(super) fn material_group(grade: Option<&Grade>) -> MaterialGroup {
    match grade.map(|grade| grade.family.as_str()) {
        Some("stainless") => MaterialGroup::HardSteel,
        Some("aluminium") => MaterialGroup::Aluminium,
        Some("copper") => MaterialGroup::Brass,
        Some("magnesium") => MaterialGroup::Magnesium,
        Some("titanium") => MaterialGroup::Titanium,
        _ => MaterialGroup::MildSteel,
    }
}
