//! The technologist's changes to a route. They are kept with the part or with one piece of it, so they survive routing
//! again.

use crate::geometry::Point;
use crate::model::{ContourEdit, ContourRef, Job, Layout, Plan, Role, Tab, Tool};

/// Which pieces of a part a change is for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Copies {
    #[default]
    All,
    One,
}

/// A contour that is to be changed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    /// The index of its layout.
    pub sheet: usize,
    pub at: ContourRef,
    pub copies: Copies,
}

/// All that has been fixed about a contour, for its piece or for its part.
pub(crate) fn fixed(job: &Job, layout: &Layout, at: ContourRef) -> ContourEdit {
    let piece = &layout.placements[at.placement];
    let edits = job.part(&piece.part).map(|part| part.edits_of(piece)).unwrap_or_default();
    ContourEdit::find(&edits, at.contour).cloned().unwrap_or(ContourEdit::blank(at.contour))
}

/// Whether the contour is an outline that shares cuts. The router alone chooses where and which way those run.
pub(crate) fn is_in_block(layout: &Layout, at: ContourRef) -> bool {
    at.contour == 0 && layout.route.as_ref().is_some_and(|route| route.in_blocks.binary_search(&at.placement).is_ok())
}

/// The other cuts keep their order, on this sheet and on those that the change reaches.
pub(crate) fn change(plan: &mut Plan, Target { sheet, at, copies }: Target, change: impl FnOnce(&mut ContourEdit)) {
    let before = fixed(&plan.job, &plan.layouts[sheet], at);
    let mut after = before.clone();
    change(&mut after);
    if after == before {
        return;
    }
    let piece = &mut plan.layouts[sheet].placements[at.placement];
    let id = piece.part.clone();
    // A place in the order and a link to the contour before depend on the neighbours, so they are always the piece's.
    let of_piece = ContourEdit { rank: after.rank, chained: after.chained, ..ContourEdit::blank(at.contour) };
    let source = if copies == Copies::One { &after } else { &of_piece };
    ContourEdit::change(&mut piece.edits, at.contour, |own| own.take_changed([&before, &after], source));
    if let Some(part) = plan.job.parts.iter_mut().find(|part| part.id == id && copies == Copies::All) {
        let of_part = ContourEdit { rank: None, chained: None, ..after.clone() };
        ContourEdit::change(&mut part.edits, at.contour, |own| own.take_changed([&before, &after], &of_part));
    }
    for (number, layout) in plan.layouts.iter_mut().enumerate() {
        if number == sheet || copies == Copies::All && layout.placements.iter().any(|piece| piece.part == id) {
            remember_order(layout);
        }
    }
    if before.rank.is_some() && after.rank.is_none() {
        plan.layouts[sheet].former_order.clear();
    }
}

fn remember_order(layout: &mut Layout) {
    if let Some(route) = &layout.route {
        let cuts = route.numbered_strokes().map(|(_, stroke)| stroke);
        layout.former_order = cuts.flat_map(|cut| cut.contours.iter().map(|at| (*at, cut.start))).collect();
    }
}

/// Leaves the contour to the router again; on one piece, to what its part says.
pub(crate) fn reset(plan: &mut Plan, Target { sheet, at, copies }: Target) {
    let piece = &mut plan.layouts[sheet].placements[at.placement];
    piece.edits.retain(|edit| edit.contour != at.contour);
    if let Some(part) = plan.job.parts.iter_mut().find(|part| part.id == piece.part && copies == Copies::All) {
        part.edits.retain(|edit| edit.contour != at.contour);
    }
}

/// Whether some piece has changes of its own.
pub(crate) fn is_edited(layout: &Layout) -> bool {
    layout.placements.iter().any(|placement| !placement.edits.is_empty())
}

pub(crate) fn reset_all(layout: &mut Layout) {
    for placement in &mut layout.placements {
        placement.edits.clear();
    }
}

/// The contour whose pierce is nearest to `point`, if that is within `reach` and may be moved.
pub(crate) fn pierced_near(layout: &Layout, point: Point, reach: f64) -> Option<ContourRef> {
    let cuts = layout.route.as_ref()?.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter);
    let near = cuts.filter(|stroke| stroke.start.distance(point) < reach);
    let nearest = near.min_by(|a, b| a.start.distance(point).total_cmp(&b.start.distance(point)))?;
    nearest.contours.first().copied().filter(|at| !is_in_block(layout, *at))
}

/// The place, from 1, of the last cut that runs along the contour.
pub(crate) fn cut_number(layout: &Layout, at: ContourRef) -> Option<usize> {
    let cuts = (1..).zip(layout.route.as_ref()?.numbered_strokes());
    cuts.filter(|(_, (_, stroke))| stroke.contours.contains(&at)).last().map(|(number, _)| number)
}

/// The length of the moves that have this role in the contour's first cut, mm.
pub(crate) fn routed_length(layout: &Layout, at: ContourRef, role: Role) -> f64 {
    let mut strokes = layout.route.iter().flat_map(|route| &route.strokes);
    let Some(stroke) = strokes.find(|stroke| stroke.contours.contains(&at)) else { return 0.0 };
    let legs = stroke.edges().zip(&stroke.moves).filter(|(_, step)| step.role == role);
    legs.fold(0.0, |sum, (edge, _)| sum + edge.length())
}

/// Starts the contour's cut at a point of the sheet.
pub(crate) fn set_start(plan: &mut Plan, target: Target, point: Point) {
    let own = plan.layouts[target.sheet].placements[target.at.placement].pose().undo(point);
    change(plan, target, |edit| edit.start = Some(own));
}

/// The way that the route now runs round a contour; `None` where it shares its cut, or is not cut.
pub(crate) fn is_clockwise(layout: &Layout, at: ContourRef) -> Option<bool> {
    let strokes = layout.route.as_ref()?.strokes.iter().filter(|stroke| stroke.contours == [at]);
    let edges =
        strokes.flat_map(|stroke| stroke.edges().zip(&stroke.moves)).filter(|(_, step)| step.role == Role::Contour);
    let contour = crate::geometry::Contour::from_edges(edges.map(|(edge, _)| edge));
    (contour.vertices().len() > 1).then(|| contour.signed_area() < 0.0)
}

pub(crate) fn reverse(plan: &mut Plan, target: Target) {
    let routed = is_clockwise(&plan.layouts[target.sheet], target.at).unwrap_or(target.at.contour == 0);
    change(plan, target, |edit| edit.clockwise = Some(!edit.clockwise.unwrap_or(routed)));
}

/// The contours that have a place in the order, in that order.
pub(crate) fn ranked(layout: &Layout) -> Vec<ContourRef> {
    let edits = layout
        .placements
        .iter()
        .enumerate()
        .flat_map(|(placement, placed)| placed.edits.iter().map(move |edit| (placement, edit)));
    let mut ranks: Vec<_> = edits
        .filter_map(|(placement, edit)| Some((edit.rank?, ContourRef { placement, contour: edit.contour })))
        .collect();
    ranks.sort_unstable();
    ranks.into_iter().map(|(_, contour)| contour).collect()
}

/// Makes the contour the next in the order set by hand, or takes it out of that order.
pub(crate) fn toggle_rank(plan: &mut Plan, target: Target) {
    let edits = plan.layouts[target.sheet].placements.iter().flat_map(|piece| &piece.edits);
    let next = edits.filter_map(|edit| edit.rank).max().map_or(1, |rank| rank.saturating_add(1));
    change(plan, Target { copies: Copies::One, ..target }, |edit| {
        edit.rank = if edit.rank.is_some() { None } else { Some(next) }
    });
}

/// Adds a tab to a part's outline at a point of the sheet, or removes the one within `reach` of it.
pub(crate) fn toggle_tab(plan: &mut Plan, target: Target, point: Point, reach: f64) {
    let job = &plan.job;
    let layout = &plan.layouts[target.sheet];
    let placement = target.at.placement;
    let pose = layout.placements[placement].pose();
    // The automatic tabs become the user's, so that one more does not take the others away.
    let outline = job.part(&layout.placements[placement].part).map(|part| part.shape.outline());
    let on_outline = |tab: &&Tab| {
        tab.placement == placement
            && outline.is_some_and(|own| own.distance_to_point(pose.undo(tab.at)) <= job.kerf + 0.01)
    };
    let routed = layout.route.iter().flat_map(|route| &route.tabs).filter(on_outline);
    let mut tabs = fixed(job, layout, target.at).tabs.unwrap_or_else(|| routed.map(|tab| pose.undo(tab.at)).collect());
    toggle_point(&mut tabs, pose.undo(point), reach + job.kerf);
    change(plan, target, |edit| edit.tabs = Some(tabs));
}

/// Takes out the point that is within `reach` of this one, or else adds it.
pub(crate) fn toggle_point(points: &mut Vec<Point>, point: Point, reach: f64) {
    match points.iter().position(|known| known.distance(point) <= reach) {
        Some(index) => _ = points.remove(index),
        None => points.push(point),
    }
}
