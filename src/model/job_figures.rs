//! A job's figures, gathered as the record of what was looked up.

use super::{Job, LookedUp, Material, ProcessFigures};

impl LookedUp {
    /// For the job's material and machine, with no figures yet.
    pub fn none_of(job: &Job) -> Self {
        let Material { grade, thickness, section, .. } = job.material.clone();
        Self {
            material: Material { grade, thickness, section, ..Material::default() },
            process: job.cutting.as_ref().map(|cutting| cutting.process),
            machine: job.cutting.as_ref().and_then(|cutting| cutting.machine.clone()),
            mode: job.mode().cloned(),
            ..Self::default()
        }
    }

    /// Counts every figure that the job has now as looked up.
    pub fn all_of(job: &Job) -> Self {
        let die = job.die.clone().unwrap_or_default();
        Self {
            material: job.material.clone(),
            spacing: job.spacing,
            margin: job.margin,
            cutting: ProcessFigures::of(job),
            group: die.group,
            bridges: die.bridges,
            tolerances: die.tolerances,
            ..Self::none_of(job)
        }
    }
}

impl ProcessFigures {
    pub fn of(job: &Job) -> Self {
        let cutting = job.cutting.clone().unwrap_or_default();
        Self {
            kerf: job.kerf,
            lead_in: cutting.lead_in,
            lead_out: cutting.lead_out,
            least_hole: cutting.least_hole,
            small_hole: cutting.small_hole,
            chart: cutting.chart,
            costs: cutting.costs,
            technology: cutting.technology,
            machine_rules: cutting.machine_rules,
        }
    }
}

impl Job {
    /// For a job that was stored before jobs told stated figures from those looked up. The versions that stored it
    /// renewed them all on a change, and so does this one.
    pub(crate) fn count_all_as_looked_up(&mut self) {
        self.looked_up = Some(Box::new(LookedUp::all_of(self)));
    }
}
