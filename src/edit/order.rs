//! Changes to the order and its stock, and keeping the rest of a plan in step with any change.

use std::collections::{BTreeSet, HashSet};

use crate::geometry::Point;
use crate::model::{
    Bevel, ContourEdit, Cutting, Job, Layout, Part, Placement, Plan, Quantity, Stock, Timing, free_name,
};
use crate::split::Pieces;
use crate::text::{Message, msg};
use crate::{limits, planner};

/// Brings all that is derived up to date after an edit that made `after` from `before`.
pub(crate) fn settle(before: &Plan, after: &mut Plan) {
    if after.job.kind.is_routed() {
        fit_layouts_to_stock(after);
        super::kerf::follow(&before.job, after);
        let same_cutting = cuts_alike(&before.job, &after.job);
        let recut = recut_parts(&before.job, &after.job);
        for layout in &mut after.layouts {
            let same_plate = same_cutting && is_same_plate(&before.job, &after.job, &layout.stock);
            let alike = || before.layouts.iter().filter(|old| same_plate && lies_alike(old, layout));
            let keeps_order = alike().next().is_some();
            let keeps_route = layout.placements.iter().all(|placement| !recut.contains(&placement.part))
                && alike().any(|old| old.route == layout.route && edits(old).eq(edits(layout)));
            if !keeps_order {
                layout.former_order.clear();
            }
            if !keeps_route {
                layout.route = None;
            }
            layout.program = None;
        }
        after.drop_misnumbered_routes();
    } else {
        super::blanking::settle(before, after);
    }
    planner::refresh(after);
}

/// Whether the same parts lie in the same places.
fn lies_alike(old: &Layout, new: &Layout) -> bool {
    let place = |at: &Placement| (at.x, at.y, at.angle, at.mirror, at.block);
    (&old.stock, old.length, old.width, old.crop) == (&new.stock, new.length, new.width, new.crop)
        && old.placements.len() == new.placements.len()
        && old.placements.iter().zip(&new.placements).all(|(old, new)| old.part == new.part && place(old) == place(new))
}

fn edits(layout: &Layout) -> impl Iterator<Item = &Vec<ContourEdit>> {
    layout.placements.iter().map(|placement| &placement.edits)
}

fn is_same_plate(old: &Job, new: &Job, id: &str) -> bool {
    let both = old.stock_item(id).zip(new.stock_item(id));
    both.is_some_and(|(old, new)| (&old.shape, old.margins, &old.zones) == (&new.shape, new.margins, &new.zones))
}

/// The ids of the parts that their former routes no longer serve.
fn recut_parts(old: &Job, new: &Job) -> HashSet<String> {
    let numbers = old.part_numbers();
    let is_recut =
        |part: &&Part| numbers.get(part.id.as_str()).is_some_and(|number| !old.parts[*number].is_cut_like(part));
    new.parts.iter().filter(is_recut).map(|part| part.id.clone()).collect()
}

/// Whether the settings of one job give the routes of the other.
fn cuts_alike(old: &Job, new: &Job) -> bool {
    let sizes = |job: &Job| [job.kerf, job.spacing, job.margin, job.material.thickness];
    let marks_text =
        new.cutting.as_ref().is_some_and(|cutting| new.parts.iter().any(|part| cutting.marks_text_on(part)));
    let wording = |job: &Job| [job.order_title(), job.material.grade.clone()];
    // A post only spells a route, and its program is verified anew. The timing only tells how long it takes.
    let of_path = |job: &Job| {
        job.cutting.clone().map(|cutting| Cutting { post: String::new(), timing: Timing::default(), ..cutting })
    };
    of_path(old) == of_path(new)
        && (!marks_text || wording(old) == wording(new))
        && old.material.thermal == new.material.thermal
        && old.least_remnant == new.least_remnant
        && sizes(old) == sizes(new)
}

fn fit_layouts_to_stock(plan: &mut Plan) {
    for layout in &mut plan.layouts {
        if let Some(stock) = plan.job.stock_item(&layout.stock) {
            let far = stock.far_corner();
            layout.length = if stock.is_strip() { layout.length } else { far.x };
            layout.width = far.y;
        }
    }
}

pub(super) fn placement_lists(plan: &mut Plan) -> impl Iterator<Item = &mut Vec<Placement>> {
    let pinned = plan.job.stock.iter_mut().map(|stock| &mut stock.placed);
    pinned.chain(plan.layouts.iter_mut().map(|layout| &mut layout.placements))
}

pub(crate) fn rename_part(plan: &mut Plan, part: usize, wish: &str) {
    let old = plan.job.parts[part].id.clone();
    if !wish.trim().is_empty() {
        let new = free_name(wish, |name| name != old && plan.job.part(name).is_some());
        placement_lists(plan)
            .flatten()
            .filter(|placement| placement.part == old)
            .for_each(|placement| placement.part.clone_from(&new));
        plan.job.parts[part].id = new;
    }
}

/// Takes it off the sheets too.
pub(crate) fn remove_part(plan: &mut Plan, part: usize) {
    remove_parts(plan, &BTreeSet::from([part]));
}

pub(crate) fn remove_parts(plan: &mut Plan, parts: &BTreeSet<usize>) {
    let ids: HashSet<String> = parts.iter().map(|part| plan.job.parts[*part].id.clone()).collect();
    plan.job.parts.retain(|part| !ids.contains(&part.id));
    for placements in placement_lists(plan) {
        placements.retain(|placement| !ids.contains(&placement.part));
    }
}

/// Puts the pieces of a part in its place in the order.
pub(crate) fn split_part(plan: &mut Plan, part: usize, pieces: Pieces) {
    let notes = pieces.notes(&plan.job.parts[part].id);
    remove_part(plan, part);
    let count = pieces.parts.len();
    plan.job.add_parts(pieces.parts);
    plan.job.parts[part..].rotate_right(count);
    plan.warn(notes);
}

/// Makes one change to each of these parts, unless the order would then have too many pieces.
pub(crate) fn change_parts(
    plan: &mut Plan,
    parts: &BTreeSet<usize>,
    change: impl Fn(&mut Part),
) -> Result<(), Message> {
    let mut changed = plan.job.parts.clone();
    parts.iter().for_each(|part| change(&mut changed[*part]));
    let count: u64 = changed.iter().map(|part| u64::from(part.quantity.required())).sum();
    if count > limits::PIECES {
        return Err(msg!("job-too-many-pieces", count = count, most = limits::PIECES));
    }
    plan.job.parts = changed;
    Ok(())
}

/// Orders so many pieces of each of these parts, which are given by their numbers.
pub(crate) fn set_counts(plan: &mut Plan, counts: impl IntoIterator<Item = (usize, u32)>) {
    for (part, count) in counts {
        plan.job.parts[part].quantity = Quantity::Count(count);
    }
}

/// The parts of which the layouts hold more than were ordered.
pub(crate) fn placed_beyond_order(plan: &Plan) -> impl Iterator<Item = &Part> {
    let counted = plan.job.parts.iter().zip(plan.placed_counts());
    let beyond =
        counted.filter(|(part, placed)| matches!(part.quantity, Quantity::Count(ordered) if *placed > ordered));
    beyond.map(|(part, _)| part)
}

/// Raises each ordered quantity that the layouts exceed.
pub(crate) fn order_as_placed(plan: &mut Plan) {
    for (placed, part) in plan.placed_counts().into_iter().zip(&mut plan.job.parts) {
        if let Quantity::Count(ordered) = &mut part.quantity {
            *ordered = placed.max(*ordered);
        }
    }
}

/// Bars the edge nearest to a point from sharing a cut, or lifts that bar.
pub(crate) fn toggle_unshared(part: &mut Part, point: Point) {
    let Some(edge) = part.edge_near(point) else { return };
    match part.unshared_edges.iter().position(|at| part.edge_near(*at) == Some(edge)) {
        Some(index) => _ = part.unshared_edges.remove(index),
        None => part.unshared_edges.push(edge.middle()),
    }
}

/// Bevels the edge nearest to a point like the part's last bevel, or takes its bevel away.
pub(crate) fn toggle_bevel(part: &mut Part, point: Point) {
    let like = part.bevels.last().copied().unwrap_or(Bevel { top: 30.0, ..Bevel::default() });
    let Some(edge) = part.edge_near(point) else { return };
    match part.bevels.iter().position(|bevel| part.edge_near(bevel.at) == Some(edge)) {
        Some(index) => _ = part.bevels.remove(index),
        None => part.bevels.push(Bevel { at: edge.middle(), ..like }),
    }
}

pub(crate) fn add_stock(job: &mut Job, stock: Stock) {
    let id = free_name(&stock.id, |name| job.stock_item(name).is_some());
    job.stock.push(Stock { id, ..stock });
}

/// Takes its layouts away too.
pub(crate) fn remove_stock(plan: &mut Plan, stock: usize) {
    let id = plan.job.stock.remove(stock).id;
    plan.layouts.retain(|layout| layout.stock != id);
}
