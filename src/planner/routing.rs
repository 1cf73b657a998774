//! Shares a budget among the sheets to route, and verifies each route.

use std::time::Duration;

use super::{Refusal, attempts};
use crate::control::{Control, Meter};
use crate::model::{Job, Layout, Plan};
use crate::text::{Origin, Warning, msg};
use crate::verify::{Breach, Conflict};
use crate::{remnant, route, setup, verify};

/// Milliseconds that a contour needs whatever the search does: offsets, leads and verification.
const OVERHEAD: f64 = 0.15;

/// Milliseconds in which the search for a cooler order does most of what it can for a contour.
const COOLING: f64 = 3.0;
/// It takes no more than this share of a budget from nesting; where there is no budget, no longer than this.
const COOLING_SHARE: f64 = 0.15;
const LONGEST_COOLING: Duration = Duration::from_secs(15);

/// How much of a budget nesting should leave for routing.
pub(super) fn reserve(job: &Job, budget: f64) -> f64 {
    if job.cutting.is_none() || !job.kind.is_routed() {
        return 0.0;
    }
    let pieces = |part: &crate::model::Part| {
        if part.quantity == crate::model::Quantity::Fill { 1000.0 } else { f64::from(part.quantity.required()) }
    };
    let contours: f64 = job.parts.iter().map(|part| pieces(part) * part.shape.contours().len() as f64).sum();
    let cooling = cooling_time(job, contours).min(COOLING_SHARE * budget);
    (0.06 * budget + (2.0 * OVERHEAD * contours).min(0.3 * budget) + cooling).min(0.5 * budget)
}

/// The time to give the sheets that have no route: `usual`, or more where many contours are to be cooled.
pub(crate) fn routing_time(plan: &Plan, usual: Duration) -> Duration {
    let contours: f64 = plan.layouts.iter().map(|layout| unrouted_contours(&plan.job, layout)).sum();
    usual.max(Duration::from_secs_f64(cooling_time(&plan.job, contours) / 1e3).min(LONGEST_COOLING))
}

/// In milliseconds.
fn cooling_time(job: &Job, contours: f64) -> f64 {
    let cools = job.cutting.as_ref().is_some_and(|cutting| route::wants_cooling(job, cutting));
    if cools { COOLING * contours } else { 0.0 }
}

fn unrouted_contours(job: &Job, layout: &Layout) -> f64 {
    let contours = layout.part_numbers(job).into_iter().map(|part| job.parts[part].shape.contours().len() as f64);
    if layout.route.is_none() { contours.sum() } else { 0.0 }
}

/// Routes each sheet that has no route. Those that cannot be routed stay so, and their errors are returned.
#[must_use]
pub(super) fn route_within(plan: &mut Plan, control: &Control, meter: &mut Meter) -> Vec<Refusal> {
    route_chosen(plan, &vec![true; plan.layouts.len()], control, meter)
}

/// The same for the layouts that are `chosen`.
#[must_use]
pub(super) fn route_chosen(plan: &mut Plan, chosen: &[bool], control: &Control, meter: &mut Meter) -> Vec<Refusal> {
    plan.drop_misnumbered_routes();
    let job = &plan.job;
    let post = setup::post_of(job);
    let mut refusals = Vec::new();
    if let Some(cutting) = job.routed_cutting() {
        let size = |layout: &Layout| unrouted_contours(job, layout);
        let mut waiting: f64 =
            plan.layouts.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(layout, _)| size(layout)).sum();
        for (number, layout) in
            plan.layouts.iter_mut().enumerate().filter(|(number, layout)| chosen[*number] && layout.route.is_none())
        {
            remnant::decide(job, layout);
            let own = size(layout);
            let mut share = meter.slice(meter.left() * own / waiting.max(1.0) - 0.5 * OVERHEAD * own);
            let remnants = remnant::of(job, layout);
            let sheet = attempts::Sheet { job, layout, number: number + 1, remnants: &remnants, post: post.as_ref() };
            let found = attempts::verified_route(sheet, cutting, control, &mut share);
            meter.charge(share.spent());
            waiting -= own;
            match found {
                Ok(route) => layout.route = Some(route),
                Err(conflict) => refusals.push(Refusal { layout: number, error: conflict.into_error(number) }),
            }
            layout.program = None;
            layout.former_order.clear();
        }
    }
    super::refresh_for(plan, post.as_ref());
    refusals
}

/// Everything that a layout's route must pass, if it has one.
pub(super) fn check(job: &Job, layout: &Layout) -> Result<Vec<Breach>, Conflict> {
    if layout.route.is_none() {
        return Ok(Vec::new());
    }
    verify::own_route(job, layout, &remnant::of(job, layout))
}

pub(crate) fn has_unsound_route(job: &Job, layout: &Layout) -> bool {
    check(job, layout).is_err()
}

/// Drops the routes that verification refuses, as it may those of an earlier release, and calls `route`. Each route that
/// takes the place of one says why.
pub(super) fn renewing_unsound<T>(plan: &mut Plan, route: impl FnOnce(&mut Plan) -> T) -> T {
    let drop = |layout: &mut Layout| {
        let fault = check(&plan.job, layout).err()?;
        layout.route = None;
        Some(Warning::note(Origin::Output, msg!("route-renewed", cause = fault.reason)))
    };
    let notes: Vec<Option<Warning>> = plan.layouts.iter_mut().map(drop).collect();
    let outcome = route(plan);
    for (layout, note) in plan.layouts.iter_mut().zip(notes) {
        layout.route.iter_mut().for_each(|route| route.warn(note.clone()));
    }
    outcome
}
