//! Nesting of true shapes. Where cuts may be shared, a nest of blocks competes with a plain one on the whole cost.

use crate::control::{Control, Meter};
use crate::costing::Estimate;
use crate::model::{Job, Layout, Plan};
use crate::nest::blocks::Blocked;
use crate::nest::contour;
use crate::verify;

/// The share of the parts with a weak end that the comparison counts as spoilt. Assumed.
const SPOILT_BY_WEAK_END: f64 = 0.1;

pub(super) type Report<'a> = &'a (dyn Fn(Vec<Layout>) + Sync);

pub(super) fn nest(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Vec<Layout> {
    let Some(blocked) = job.cutting.as_ref().filter(|cutting| cutting.multi_contour).and_then(|_| Blocked::new(job))
    else {
        return contour::nest(job, control, meter, report);
    };
    let mut own = meter.slice(0.45 * meter.left());
    let searched = if blocked.needs_search() {
        contour::nest(&blocked.job, control, &mut own, &|layouts| report(blocked.expand(layouts)))
    } else {
        Vec::new()
    };
    meter.charge(own.spent());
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
    let mut own = meter.slice(0.8 * meter.left());
    let plain = contour::nest(job, control, &mut own, &|_| {});
    meter.charge(own.spent());
    let [blocks_rank, plain_rank] = [&in_blocks, &plain].map(|layouts| rank(job, layouts, control, meter));
    if plain_rank < blocks_rank { plain } else { in_blocks }
}

/// Lower is better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    unplaced: u32,
    /// The estimate's net total for each mm² of sound parts.
    cost: f64,
}

fn rank(job: &Job, layouts: &[Layout], control: &Control, meter: &mut Meter) -> Rank {
    let mut plan = Plan { layouts: layouts.to_vec(), ..Plan::new(job.clone()) };
    // Cooling would add the same share to both.
    plan.job.cutting.iter_mut().for_each(|cutting| cutting.cooling = 0.0);
    let mut own = meter.slice(0.3 * meter.left());
    let refusals = super::routing::route_within(&mut plan, control, &mut own);
    meter.charge(own.spent());
    if !refusals.is_empty() {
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
    let sound_area = parts_area - SPOILT_BY_WEAK_END * weakly_ended_area(&plan);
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
