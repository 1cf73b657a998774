//! Sheets for the shears: the strokes in order, from the solver's tree or from parts placed by hand, and their scrap.

use std::collections::HashSet;

use crate::geometry::{Bounds, Point, Shape};
use crate::model::{Cut, Job, Layout};

/// Nearer than this, a piece's edge is a part's edge. Sizes are rounded up to a micrometre.
const FLUSH: f64 = 2e-3;
/// A layout that needs more changes of direction is not one for the shears.
const MOST_DEPTH: usize = 64;

/// A slice of its parent, sliced the other way by its children. With none it is a part.
pub(crate) struct Group {
    pub bounds: Bounds,
    pub children: Vec<Group>,
}

fn along(point: Point, across: bool) -> f64 {
    if across { point.x } else { point.y }
}

fn whole(layout: &Layout) -> Bounds {
    Bounds { min: Point::ORIGIN, max: Point::new(layout.length, layout.width) }
}

pub(crate) fn of_groups(job: &Job, layout: &Layout, strips: &[Group], across: bool) -> Vec<Cut> {
    let mut cuts = Vec::new();
    slice(job, whole(layout), strips, across, &mut cuts);
    cuts
}

/// Cuts all slices off a piece before it goes into any of them, as an operator does.
fn slice(job: &Job, mut piece: Bounds, groups: &[Group], across: bool, cuts: &mut Vec<Cut>) {
    let slices: Vec<Bounds> = groups.iter().map(|group| cut_out(job, &mut piece, group.bounds, across, cuts)).collect();
    for (group, mut piece) in groups.iter().zip(slices) {
        if group.children.is_empty() {
            cut_out(job, &mut piece, group.bounds, !across, cuts);
        } else {
            slice(job, piece, &group.children, !across, cuts);
        }
    }
}

/// Cuts off the scrap before `wanted`, then `wanted` itself, which it returns. `piece` becomes what is beyond.
fn cut_out(job: &Job, piece: &mut Bounds, wanted: Bounds, across: bool, cuts: &mut Vec<Cut>) -> Bounds {
    let mut cut = |piece: &mut Bounds, at: f64| {
        let near = (at - along(piece.min, across)).max(0.0);
        let far = (along(piece.max, across) - at - job.kerf).max(0.0);
        let from_far = job.shearing.gauge > 0.0 && near > job.shearing.gauge + FLUSH && far < near;
        let gauge = ((if from_far { far } else { near }) * 1e3).round() / 1e3;
        let cut = Cut { min: piece.min, max: piece.max, across, at, gauge, from_far };
        cuts.push(cut);
        let [before, beyond] = cut.halves(job.kerf);
        *piece = beyond;
        before
    };
    if along(wanted.min, across) > along(piece.min, across) + FLUSH {
        cut(piece, along(wanted.min, across) - job.kerf);
    }
    if along(wanted.max, across) < along(piece.max, across) - FLUSH {
        cut(piece, along(wanted.max, across))
    } else {
        *piece
    }
}

/// The cuts that free the parts where they lie, with the first stage across the sheet or along it.
/// Parts that no edge-to-edge cut separates are left together.
pub(crate) fn of_placements(job: &Job, layout: &Layout, across: bool) -> Vec<Cut> {
    let boxes = layout.shapes(job).iter().map(Shape::bounds).collect();
    of_groups(job, layout, &bands(boxes, across, job.kerf, MOST_DEPTH), across)
}

fn bands(mut boxes: Vec<Bounds>, across: bool, kerf: f64, depth: usize) -> Vec<Group> {
    boxes.sort_by(|a, b| along(a.min, across).total_cmp(&along(b.min, across)));
    let mut runs = Vec::<Vec<Bounds>>::new();
    let mut reach = f64::MIN;
    for bounds in boxes {
        match runs.last_mut().filter(|_| along(bounds.min, across) < reach + kerf - 1e-6) {
            Some(run) => run.push(bounds),
            None => runs.push(vec![bounds]),
        }
        reach = reach.max(along(bounds.max, across));
    }
    // Only the whole sheet may fail to divide one way and still divide the other.
    let stuck = depth == 0 || runs.len() == 1 && depth < MOST_DEPTH;
    let group = |run: Vec<Bounds>| Group {
        bounds: run.iter().copied().fold(Bounds::EMPTY, Bounds::union),
        children: if run.len() == 1 || stuck { Vec::new() } else { bands(run, !across, kerf, depth - 1) },
    };
    runs.into_iter().map(group).collect()
}

/// The pieces that are neither cut further nor parts.
pub(crate) fn scrap(job: &Job, layout: &Layout) -> Vec<Bounds> {
    let key = |bounds: Bounds| [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(f64::to_bits);
    let cut: HashSet<_> = layout.cuts.iter().map(|cut| key(cut.piece())).collect();
    let parts =
        crate::geometry::BoxIndex::new(layout.shapes(job).iter().map(|shape| shape.bounds().grown(-2.0 * FLUSH)));
    let ends = layout
        .cuts
        .iter()
        .flat_map(|cut| cut.halves(job.kerf))
        .filter(|piece| !piece.is_empty() && !cut.contains(&key(*piece)));
    ends.filter(|piece| parts.meeting(*piece).next().is_none()).collect()
}
