//! Nesting of true shapes. Where cuts may be shared, a nest of blocks competes with a plain one on the whole cost.

use crate::control::{Control, Meter};
use crate::model::{Job, Layout, Plan, Quantity};
use crate::nest::blocks::Blocked;
use crate::nest::contour;
use crate::verify;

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

/// Lower is better: parts left out, then the cost of metal and cutting for each mm² of parts.
fn rank(job: &Job, layouts: &[Layout], control: &Control, meter: &mut Meter) -> (u32, f64) {
    let mut plan = Plan { layouts: layouts.to_vec(), ..Plan::new(job.clone()) };
    let mut own = meter.slice(0.3 * meter.left());
    let refusals = super::routing::route_within(&mut plan, control, &mut own);
    meter.charge(own.spent());
    if !refusals.is_empty() {
        return (u32::MAX, 0.0);
    }
    let areas = job.parts.iter().zip(plan.placed_counts()).map(|(part, count)| part.shape.area() * f64::from(count));
    let parts_area: f64 = areas.sum();
    let taken: f64 = layouts.iter().map(|layout| layout.sheet(job).area() * f64::from(layout.repeat)).sum();
    let metal = taken - returned_area(job, layouts);
    // Without prices metal decides, and the length of cut only breaks near ties.
    let cost = match (plan.totals.metal_cost, plan.totals.cutting_cost) {
        (Some(of_stock), Some(cutting)) => of_stock * metal / taken.max(1e-9) + cutting,
        _ => metal + 1000.0 * plan.totals.cut_m * job.gap().max(1.0),
    };
    (plan.unplaced.values().sum(), cost / parts_area.max(1e-9))
}

/// The largest free end, which goes back to the store. Filling leaves none.
fn returned_area(job: &Job, layouts: &[Layout]) -> f64 {
    let free_end = |layout: &Layout| {
        let reach = layout.shapes(job).iter().map(|shape| shape.bounds().max.x + job.margin).fold(0.0, f64::max);
        (layout.length - reach) / layout.length * layout.sheet(job).area()
    };
    let fills = job.parts.iter().any(|part| part.quantity == Quantity::Fill);
    layouts.iter().filter(|_| !fills).map(free_end).fold(0.0, f64::max)
}
