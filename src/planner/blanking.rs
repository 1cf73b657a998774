//! Plans for saws, slitters, shears and dies. They are made whole, and have no routes.

use std::cell::LazyCell;

use super::pacer::Pacer;
use super::{OnBetter, refresh, steering};
use crate::control::{Control, Meter};
use crate::model::{Backlog, Job, Kind, Layout, Part, Plan};
use crate::nest::{Solved, coil, guillotine, linear, stamping};
use crate::text::msg;
use crate::{Result, kinds, verify};

/// The share of the budget kept for building and verifying the plan.
const RESERVE: f64 = 0.04;

pub(super) fn plan(before: &Plan, control: &Control, meter: &mut Meter, on_better: OnBetter) -> Result<Plan> {
    let job = &with_symmetry(&before.job);
    job.require_mass_of_strips()?;
    let assemble = |layouts| {
        let mut plan = Plan { layouts, warnings: before.warnings.clone(), ..Plan::new(job.clone()) };
        refresh(&mut plan);
        plan
    };
    let pacer = Pacer::new();
    let report = |layouts: &dyn Fn() -> Vec<Layout>| pacer.allow(|| on_better(&assemble(layouts())));
    let meter = &mut meter.slice(meter.left() * (1.0 - RESERVE));
    let by_dates = |backlog: Backlog, solver: steering::Solver, meter: &mut Meter| {
        let whole = |layouts: Vec<Layout>| pacer.allow(|| on_better(&assemble(layouts)));
        Solved { layouts: steering::nest(job, backlog, solver, control, meter, &whole), merit: None }
    };
    let Solved { layouts, merit } = match job.kind {
        Kind::Contour => unreachable!("kinds that are routed are nested by their true shapes"),
        Kind::Guillotine => match Backlog::of(job) {
            Some(backlog) => {
                by_dates(backlog, &|job, meter| guillotine::solve(job, control, meter, &|_| {}).layouts, meter)
            }
            None => guillotine::solve(job, control, meter, &report),
        },
        Kind::Linear => match Backlog::of(job) {
            // Only the plain solver counts on mitres that share a cut.
            Some(backlog) if job.parts.iter().any(Part::is_mitred) => {
                by_dates(backlog, &|job, meter| linear::solve(job, control, meter, &|_| {}).layouts, meter)
            }
            Some(backlog) => Solved { layouts: linear::solve_by_dates(job, &backlog, control, meter), merit: None },
            None => linear::solve(job, control, meter, &report),
        },
        Kind::Coil => coil::solve(job, control, meter, &report),
        Kind::Stamping => {
            // With no budget the sweep is coarse, and gives Stop something to keep.
            let mut none = meter.slice(0.0);
            on_better(&assemble(stamping::solve(job, &mut none).layouts));
            stamping::solve(job, meter)
        }
    };
    let mut plan = assemble(layouts);
    plan.totals.merit = merit.filter(|_| plan.unplaced.is_empty());
    explain(&mut plan);
    verify::layouts(&plan)?;
    Ok(plan)
}

/// A job of mitred pieces that no shop has completed still has its section's name to go by.
fn with_symmetry(job: &Job) -> Job {
    let mut job = job.clone();
    if job.parts.iter().any(Part::is_mitred) {
        job.sawing.symmetry = job.likely_symmetry();
    }
    job
}

fn explain(plan: &mut Plan) {
    let job = &plan.job;
    let sheared = LazyCell::new(|| guillotine::fitting(job));
    for (number, part) in job.parts.iter().enumerate().filter(|(_, part)| plan.unplaced.contains_key(&part.id)) {
        let unstamped =
            || plan.layouts.iter().all(|layout| layout.placements.iter().take(1).all(|blank| blank.part != part.id));
        let misfit = match job.kind {
            Kind::Contour => None,
            Kind::Guillotine => (!sheared[number]).then(|| msg!("unplaced-shears")),
            Kind::Linear if !kinds::linear::can_swing(job, part) => {
                Some(msg!("unplaced-mitre", most = job.sawing.most_mitre))
            }
            Kind::Linear => (!linear::fits(job, number)).then(|| msg!("unplaced-too-long", length = part.length())),
            Kind::Coil => (!coil::fits(job, number)).then(|| msg!("unplaced-too-wide", width = part.width())),
            Kind::Stamping => unstamped().then(|| msg!("unplaced-no-strip")),
        };
        plan.reasons.insert(part.id.clone(), misfit.unwrap_or_else(|| msg!("unplaced-no-stock")));
    }
}
