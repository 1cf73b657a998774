//! Shares a budget among the sheets to route, and verifies each route.

use std::collections::{BTreeMap, BTreeSet};

use crate::control::{Control, Meter};
use crate::geometry::Curve;
use crate::model::{Cutting, Job, Kind, Layout, Plan, Route};
use crate::text::{Message, msg};
use crate::{Result, remnant, route, verify};

/// Milliseconds that a contour needs whatever the search does: offsets, leads and verification.
const OVERHEAD: f64 = 0.15;

/// How much of a budget nesting should leave for routing.
pub(super) fn reserve(job: &Job, budget: f64) -> f64 {
    if job.cutting.is_none() || job.kind != Kind::Contour {
        return 0.0;
    }
    let pieces = |part: &crate::model::Part| {
        if part.quantity == crate::model::Quantity::Fill { 1000.0 } else { f64::from(part.quantity.required()) }
    };
    let contours: f64 = job.parts.iter().map(|part| pieces(part) * part.shape.contours().len() as f64).sum();
    (0.06 * budget + (2.0 * OVERHEAD * contours).min(0.3 * budget)).min(0.5 * budget)
}

pub(super) fn route_within(plan: &mut Plan, control: &Control, meter: &mut Meter) -> Result<()> {
    let job = &plan.job;
    if let Some(cutting) = job.cutting.as_ref().filter(|_| job.kind == Kind::Contour) {
        let size = |layout: &Layout| {
            let contours =
                layout.part_numbers(job).into_iter().map(|part| job.parts[part].shape.contours().len() as f64);
            if layout.route.is_none() { contours.sum() } else { 0.0 }
        };
        let mut waiting: f64 = plan.layouts.iter().map(size).sum();
        for (number, layout) in plan.layouts.iter_mut().enumerate().filter(|(_, layout)| layout.route.is_none()) {
            let own = size(layout);
            let mut share = meter.slice(meter.left() * own / waiting.max(1.0) - 0.5 * OVERHEAD * own);
            let found = verified_route(job, cutting, layout, control, &mut share);
            meter.charge(share.spent());
            waiting -= own;
            layout.route = Some(found.map_err(|conflict| conflict.into_error(number))?);
            layout.program = None;
        }
    }
    super::refresh(plan);
    Ok(())
}

/// Where kerfs run into each other an order can cut an island loose. Then others are tried, at last with no special cuts.
fn verified_route(
    job: &Job,
    cutting: &Cutting,
    layout: &mut Layout,
    control: &Control,
    meter: &mut Meter,
) -> Result<Route, verify::Conflict> {
    let remnants = if cutting.crop { remnant::find(job, layout, remnant::least_size(job)) } else { Vec::new() };
    let crop_lines: Vec<Curve> = remnants.into_iter().flat_map(|remnant| remnant.crop).collect();
    let mut attempt = |cutting: &Cutting, seed: u64, meter: &mut Meter| {
        layout.route = Some(route::route(job, cutting, layout, &crop_lines, &control.clone().with_seed(seed), meter));
        let verdict = layout.route.iter().try_for_each(|found| verify::route(job, layout, found, 0.0));
        let found = layout.route.take().unwrap_or_default();
        verdict.map(|()| found)
    };
    attempt(cutting, control.seed(), meter).or_else(|fault| {
        let cautious = Cutting { chain: 0.0, corner_loop: 0.0, edge_start: 0.0, ..cutting.clone() };
        let mut retries = [(cutting, 1), (&cautious, 2), (&cautious, 3)].into_iter();
        retries
            .find_map(|(how, step)| attempt(how, control.seed().wrapping_add(step), &mut meter.extra(100.0)).ok())
            .ok_or(fault)
    })
}

/// Holes left for drilling, weak ends, and torches that stand idle.
pub(super) fn warnings(plan: &Plan) -> Vec<Message> {
    let (mut drilled, mut warnings) = (BTreeMap::<&str, BTreeSet<usize>>::new(), Vec::new());
    let wants_torches =
        plan.job.cutting.as_ref().and_then(|cutting| cutting.torches).is_some_and(|torches| torches.count > 1);
    for (number, layout) in plan.layouts.iter().enumerate() {
        let Some(route) = &layout.route else { continue };
        for hole in &route.drilled {
            drilled.entry(&layout.placements[hole.placement].part).or_default().insert(hole.contour);
        }
        warnings.extend(
            (!route.weak_ends.is_empty())
                .then(|| msg!("route-weak-ends", sheet = number + 1, count = route.weak_ends.len())),
        );
        warnings
            .extend((wants_torches && route.torches.is_none()).then(|| msg!("route-one-torch", sheet = number + 1)));
    }
    drilled
        .into_iter()
        .map(|(part, holes)| msg!("route-drill", part = part, count = holes.len()))
        .chain(warnings)
        .collect()
}
