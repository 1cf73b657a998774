//! Nesting of true shapes. Where cuts may be shared, a nest laid edge to edge competes with one of blocks of like parts.

use crate::control::{Control, Meter};
use crate::costing::Estimate;
use crate::model::{Job, Layout, Plan};
use crate::nest::blocks::Blocked;
use crate::nest::{contour, flush};
use crate::{route, verify};

/// The share of the parts with a weak end that the comparison counts as spoilt. Assumed.
const SPOILT_BY_WEAK_END: f64 = 0.1;
/// The share of the time for the nest of blocks: where it alone can share cuts, and where any straight edges can.
const BLOCKS_SHARES: [f64; 2] = [0.45, 0.08];
/// Of the time left, the share for the nest of single parts. The rest routes the nests.
const SINGLES_SHARE: f64 = 0.75;
/// Of the time for routing, the share for the nest of blocks, whose routes need less search.
const BLOCKS_ROUTING_SHARE: f64 = 0.2;
/// Of the time for single parts, the share for the plain nest that is then laid edge to edge: where all outlines are straight, and where none is.
const PLAIN_SHARES: [f64; 2] = [0.12, 0.85];

pub(super) type Report<'a> = &'a (dyn Fn(Vec<Layout>) + Sync);

pub(super) fn nest(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Vec<Layout> {
    if !job.cutting.as_ref().is_some_and(|cutting| cutting.multi_contour) {
        return contour::nest(job, control, meter, report);
    }
    let can_share = flush::is_possible(job);
    let mut in_blocks = None;
    if let Some(blocked) = Blocked::new(job) {
        let share = BLOCKS_SHARES[usize::from(can_share && !blocked.has_discs)];
        in_blocks = meter.spend(share * meter.left(), |meter| nest_in_blocks(job, &blocked, control, meter, report));
        let is_final = meter.is_stopped() || (blocked.is_dense && !blocked.needs_search());
        if let Some(layouts) = in_blocks.take_if(|_| is_final) {
            return layouts;
        }
    }
    if in_blocks.is_none() && !can_share {
        return contour::nest(job, control, meter, report);
    }
    let report: Report = if in_blocks.is_some() { &|_| {} } else { report };
    let [plain, sharing] =
        meter.spend(SINGLES_SHARE * meter.left(), |meter| nest_singly(job, can_share, control, meter, report));
    let in_blocks = in_blocks
        .map(|layouts| meter.spend(meter.left() * BLOCKS_ROUTING_SHARE, |meter| routed(job, layouts, control, meter)));
    let has_choice = plain != sharing;
    let mut singles = routed(job, sharing, control, meter);
    if has_choice && !has_all_routes(&singles) {
        singles = routed(job, plain, control, meter);
    }
    let mut winner = in_blocks.filter(|in_blocks| rank(in_blocks) <= rank(&singles)).unwrap_or(singles).layouts;
    // The routes that decided are kept, unless they are still to be cooled.
    if job.cutting.as_ref().is_some_and(|cutting| route::wants_cooling(job, cutting)) {
        winner.iter_mut().for_each(|layout| layout.route = None);
    }
    winner
}

/// `None` if its parts are in conflict.
fn nest_in_blocks(
    job: &Job,
    blocked: &Blocked,
    control: &Control,
    meter: &mut Meter,
    report: Report,
) -> Option<Vec<Layout>> {
    let report_blocks = |layouts| report(blocked.expand(layouts));
    let searched =
        if blocked.needs_search() { contour::nest(&blocked.job, control, meter, &report_blocks) } else { Vec::new() };
    let mut layouts = blocked.expand(searched);
    layouts.iter_mut().for_each(|layout| layout.fit_strip(job));
    if !is_sound(job, &layouts) {
        return None;
    }
    report(layouts.clone());
    Some(layouts)
}

/// A plain nest, and the same with its parts laid edge to edge wherever that pays.
fn nest_singly(job: &Job, can_share: bool, control: &Control, meter: &mut Meter, report: Report) -> [Vec<Layout>; 2] {
    let [least, most] = PLAIN_SHARES;
    let share = if can_share { most - (most - least) * flush::straight_share(job) } else { 1.0 };
    let plain = meter.spend(share * meter.left(), |meter| contour::nest(job, control, meter, report));
    if !can_share || meter.is_over() {
        return [plain.clone(), plain];
    }
    let report_sound = |layouts: Vec<Layout>| {
        if is_sound(job, &layouts) {
            report(layouts);
        }
    };
    let sharing = flush::improve(job, &plain, control, meter, &report_sound);
    let sharing = if is_sound(job, &sharing) { sharing } else { plain.clone() };
    [plain, sharing]
}

fn has_all_routes(plan: &Plan) -> bool {
    plan.layouts.iter().all(|layout| layout.route.is_some())
}

/// Pinned parts may be in conflict through no fault of the nest.
fn is_sound(job: &Job, layouts: &[Layout]) -> bool {
    layouts.iter().all(|layout| {
        let conflicts = verify::conflicts(job, layout);
        conflicts.iter().flat_map(|conflict| &conflict.placements).all(|&at| layout.placements[at].pinned)
    })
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
    if !has_all_routes(plan) {
        return Rank { unplaced: u32::MAX, cost: 0.0 };
    }
    let areas = job.parts.iter().zip(plan.placed_counts()).map(|(part, count)| part.shape.area() * f64::from(count));
    let parts_area = areas.sum::<f64>().max(1e-9);
    // Without prices the metal consumed decides, and the length of cut only breaks near ties.
    let unpriced = || {
        let consumed = parts_area / plan.totals.net_kim.unwrap_or(1.0).max(1e-9);
        consumed + 1000.0 * plan.totals.cut_m * job.cut_in_metal()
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
