//! Utilisation, mass, time and cost. [`totals`] works the figures out, and an [`Estimate`] itemises the money in them.

mod blanking;
mod estimate;
mod parts;
mod sums;
#[cfg(test)]
mod tests;
mod timed_sheet;
mod work;

pub(crate) use estimate::{Estimate, Item, MetalCost, Sum};
pub(crate) use parts::{PartFigures, part_figures};
use sums::Sums;
pub(crate) use timed_sheet::fitted_timing;

use crate::model::{Job, Layout, Plan, Totals};
use crate::post::Post;

/// The figures of one sheet of a layout, whatever its repeats. The work is that of the post's programs.
pub fn sheet_totals(job: &Job, layout: &Layout, post: Option<&Post>) -> Totals {
    Sums::of(job, layout, post).totals(job)
}

/// The figures of a whole plan, every repeat counted.
pub fn totals(plan: &Plan, post: Option<&Post>) -> Totals {
    let mut sums = Sums::of_nothing();
    for layout in &plan.layouts {
        sums = sums.plus(&Sums::of(&plan.job, layout, post), layout.repeat.into());
    }
    if plan.job.kind.cuts_strips() {
        let tallies = plan.job.parts.iter().zip(crate::kinds::coil::tallies(&plan.job, &plan.layouts));
        sums.parts_area -= tallies
            .filter(|(_, tally)| tally.by_length)
            .map(|(part, tally)| part.width() * tally.surplus())
            .sum::<f64>();
    }
    sums.totals(&plan.job)
}
