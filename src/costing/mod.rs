//! Utilisation, mass, time and cost. [`totals`] works the figures out, and an [`Estimate`] itemises the money in them.

mod estimate;
mod parts;
mod sums;
#[cfg(test)]
mod tests;
mod work;

pub(crate) use estimate::{Estimate, Item, MetalCost, Sum};
pub(crate) use parts::{PartFigures, part_figures};
use sums::Sums;

use crate::model::{Job, Layout, Plan, Totals};

/// The figures of one sheet of a layout, whatever its repeats.
pub fn sheet_totals(job: &Job, layout: &Layout) -> Totals {
    Sums::of(job, layout).totals(job)
}

/// The figures of a whole plan, every repeat counted.
pub fn totals(plan: &Plan) -> Totals {
    let mut sums = plan
        .layouts
        .iter()
        .fold(Sums::of_nothing(), |sums, layout| sums.plus(&Sums::of(&plan.job, layout), layout.repeat.into()));
    if plan.job.kind.cuts_strips() {
        let tallies = plan.job.parts.iter().zip(crate::kinds::coil::tallies(&plan.job, &plan.layouts));
        sums.parts_area -= tallies
            .filter(|(_, tally)| tally.by_length)
            .map(|(part, tally)| part.width() * tally.surplus())
            .sum::<f64>();
    }
    sums.totals(&plan.job)
}
