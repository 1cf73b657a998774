//! Plans for saws, slitters, shears and dies. They are made whole, and have no routes.

use super::pacer::Pacer;
use super::{OnBetter, refresh};
use crate::control::{Control, Meter};
use crate::model::{Job, Kind, Layout, Plan};
use crate::nest::{Solved, coil, guillotine, linear, stamping};
use crate::text::msg;
use crate::{Result, kinds, verify};

/// The share of the budget kept for building and verifying the plan.
const RESERVE: f64 = 0.04;

pub(super) fn plan(before: &Plan, control: &Control, meter: &mut Meter, on_better: OnBetter) -> Result<Plan> {
    let job = &before.job;
    job.require_mass_of_strips()?;
    let assemble = |layouts| {
        let mut plan = Plan { layouts, warnings: before.warnings.clone(), ..Plan::new(job.clone()) };
        refresh(&mut plan);
        plan
    };
    let pacer = Pacer::new();
    let report = |layouts: &dyn Fn() -> Vec<Layout>| pacer.allow(|| on_better(&assemble(layouts())));
    let meter = &mut meter.slice(meter.left() * (1.0 - RESERVE));
    let Solved { layouts, merit } = match job.kind {
        Kind::Linear => linear::solve(job, control, meter, &report),
        Kind::Coil => coil::solve(job, control, meter, &report),
        Kind::Stamping => {
            // With no budget the sweep is coarse, and gives Stop something to keep.
            let mut none = meter.slice(0.0);
            on_better(&assemble(stamping::solve(job, &mut none).layouts));
            stamping::solve(job, meter)
        }
        _ => guillotine::solve(job, control, meter, &report),
    };
    let mut plan = assemble(layouts);
    plan.totals.merit = merit.filter(|_| plan.unplaced.is_empty());
    explain(&mut plan);
    verify::layouts(&plan)?;
    Ok(plan)
}

/// For each part of a coil job, how many strips are missing; of one ordered by length or mass, how many metres.
pub(super) fn missing_strips(job: &Job, layouts: &[Layout]) -> Vec<u32> {
    kinds::coil::tallies(job, layouts)
        .iter()
        .map(|tally| (tally.missing() / if tally.by_length { 1e3 } else { 1.0 }).ceil() as u32)
        .collect()
}

fn explain(plan: &mut Plan) {
    let job = &plan.job;
    let sheared =
        if job.kind == Kind::Guillotine && !plan.unplaced.is_empty() { guillotine::fitting(job) } else { Vec::new() };
    for (number, part) in job.parts.iter().enumerate().filter(|(_, part)| plan.unplaced.contains_key(&part.id)) {
        let unstamped =
            || plan.layouts.iter().all(|layout| layout.placements.iter().take(1).all(|blank| blank.part != part.id));
        let reason = match job.kind {
            Kind::Linear if !linear::fits(job, number) => msg!("unplaced-too-long", length = part.length()),
            Kind::Coil if !coil::fits(job, number) => msg!("unplaced-too-wide", width = part.width()),
            Kind::Guillotine if !sheared[number] => msg!("unplaced-shears"),
            Kind::Stamping if unstamped() => msg!("unplaced-no-strip"),
            _ => msg!("unplaced-no-stock"),
        };
        plan.reasons.insert(part.id.clone(), reason);
    }
}
