//! The time that a saw, shears or a press takes.

use crate::kinds::{linear, stamping};
use crate::model::{Job, Kind, Layout};

/// For one bar, sheet or pitch of a layout. `None` for a job that states no time for a cut.
pub(super) fn minutes(job: &Job, layout: &Layout) -> Option<f64> {
    let for_cut = job.rates.cut_seconds? / 60.0;
    let for_load = job.rates.load_minutes.unwrap_or(0.0);
    match job.kind {
        Kind::Linear => {
            let cuts = linear::cuts(job, layout);
            let sections: f64 = cuts.iter().map(|cut| 1.0 / cut.swing.to_radians().cos()).sum();
            // The bars of a bundle are loaded, fed and clamped together, but each has to be sawn through.
            let bundles = layout.repeat.div_ceil(linear::bundle(job, layout));
            let share = f64::from(bundles) / f64::from(layout.repeat.max(1));
            Some(share * (for_load + for_cut * cuts.len() as f64) + sections * for_section(job).unwrap_or(0.0))
        }
        Kind::Guillotine => Some(for_load + for_cut * layout.cuts.len() as f64),
        Kind::Stamping => {
            let at_a_stroke = layout.strip.as_ref().map_or(1, |strip| strip.pattern.len().max(1));
            let strokes = layout.placements.len().div_ceil(at_a_stroke);
            Some(for_load * stamping::used_lanes(job, layout).len() as f64 + for_cut * strokes as f64)
        }
        Kind::Contour | Kind::Coil => None,
    }
}

/// To saw square through one bar.
fn for_section(job: &Job) -> Option<f64> {
    let square_metres = job.material.kg_per_m? / job.material.density?;
    Some(1e4 * square_metres / job.rates.sawing_rate?)
}

pub(super) fn cost(job: &Job, minutes: Option<f64>) -> Option<f64> {
    Some(minutes? / 60.0 * job.rates.hour_cost?)
}
