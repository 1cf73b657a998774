//! Nesting of true shapes. Where cuts may be shared, a nest of blocks competes with a plain one on the whole cost.

use crate::control::{Control, Meter};
use crate::costing::Estimate;
use crate::model::{Job, Layout, Plan};
use crate::nest::blocks::Blocked;
use crate::nest::contour;
use crate::{route, verify};

/// The share of the parts with a weak end that the comparison counts as spoilt. Assumed.
const SPOILT_BY_WEAK_END: f64 = 0.1;
/// The share of the time for the nest of blocks, and of the rest for the plain one. What is left routes them.
const BLOCKS_SHARE: f64 = 0.45;
const PLAIN_SHARE: f64 = 0.8;

pub(super) type Report<'a> = &'a (dyn Fn(Vec<Layout>) + Sync);

pub(super) fn nest(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Vec<Layout> {
    let Some(blocked) = job.cutting.as_ref().filter(|cutting| cutting.multi_contour).and_then(|_| Blocked::new(job))
    else {
        return contour::nest(job, control, meter, report);
    };
    let search =
        |meter: &mut Meter| contour::nest(&blocked.job, control, meter, &|layouts| report(blocked.expand(layouts)));
    let searched = if blocked.needs_search() { meter.spend(BLOCKS_SHARE * meter.left(), search) } else { Vec::new() };
    let mut in_blocks = blocked.expand(searched);
    in_blocks.iter_mut().for_each(|layout| layout.fit_strip(job));
    // Pinned parts may be in conflict through no fault of the blocks.
    let is_sound = |layout: &Layout| {
        verify::conflicts(job, layout)
            .iter()
            .all(|conflict| conflict.placements.iter().all(|&at| layout.placements[at].pinned))
    };
    if !in_blocks.iter().all(is_sound) {
        return contour::nest(job, control, meter, report);
    }
    report(in_blocks.clone());
    if meter.is_stopped() || (blocked.is_dense && !blocked.needs_search()) {
        return in_blocks;
    }
    let plain = meter.spend(PLAIN_SHARE * meter.left(), |meter| contour::nest(job, control, meter, &|_| {}));
    let in_blocks = meter.spend(meter.left() / 2.0, |meter| routed(job, in_blocks, control, meter));
    let plain = routed(job, plain, control, meter);
    let mut winner = if rank(&plain) < rank(&in_blocks) { plain } else { in_blocks }.layouts;
    // The routes that decided are kept, unless they are still to be cooled.
    if job.cutting.as_ref().is_some_and(|cutting| route::wants_cooling(job, cutting)) {
        winner.iter_mut().for_each(|layout| layout.route = None);
    }
    winner
}

/// Without cooling, which would add the same share to any nest.
fn routed(job: &Job, layouts: Vec<Layout>, control: &Control, meter: &mut Meter) -> Plan {
    let mut plan = Plan { layouts, ..Plan::new(job.clone()) };
    plan.job.cutting.iter_mut().for_each(|cutting| cutting.cooling = 0.0);
    let _refusals = super::routing::route_within(&mut plan, control, meter);
    plan
}

/// Lower is better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    unplaced: u32,
    /// The estimate's net total for each mm² of sound parts.
    cost: f64,
}

fn rank(plan: &Plan) -> Rank {
    let job = &plan.job;
    if plan.layouts.iter().any(|layout| layout.route.is_none()) {
        return Rank { unplaced: u32::MAX, cost: 0.0 };
    }
    let areas = job.parts.iter().zip(plan.placed_counts()).map(|(part, count)| part.shape.area() * f64::from(count));
    let parts_area = areas.sum::<f64>().max(1e-9);
    // Without prices the metal consumed decides, and the length of cut only breaks near ties.
    let unpriced = || {
        let consumed = parts_area / plan.totals.net_kim.unwrap_or(1.0).max(1e-9);
        consumed + 1000.0 * plan.totals.cut_m * job.gap().max(1.0)
    };
    let cost = Estimate::of(job, &plan.totals).net().whole().unwrap_or_else(unpriced);
    let sound_area = parts_area - SPOILT_BY_WEAK_END * weakly_ended_area(plan);
    Rank { unplaced: plan.unplaced.values().sum(), cost: cost / sound_area }
}

/// Of the parts whose cuts end weakly, repeats counted.
fn weakly_ended_area(plan: &Plan) -> f64 {
    let of_layout = |layout: &Layout| {
        let parts = layout.part_numbers(&plan.job);
        let ends = layout.route.iter().flat_map(|route| &route.weak_ends);
        f64::from(layout.repeat) * ends.map(|end| plan.job.parts[parts[end.placement]].shape.area()).sum::<f64>()
    };
    plan.layouts.iter().map(of_layout).sum()
}
