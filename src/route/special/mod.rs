//! Cuts beyond "one contour, one pierce".

mod chain;
mod corners;
mod marks;
mod rapids;
mod skeleton;
pub(super) mod splice;
mod tabs;
pub(super) mod torches;

use super::site::Site;
use crate::geometry::{Curve, Edge};
use crate::model::{Move, Stroke, Tab};

/// Works the job's special cuts into the strokes that cut `placements`. `whole_sheet` is false where several torches
/// repeat them.
pub(super) fn finish(
    site: &Site,
    placements: &[usize],
    mut cuts: Vec<Stroke>,
    crop_lines: &[Curve],
    whole_sheet: bool,
    left_uncut: &mut Vec<Tab>,
) -> Vec<Stroke> {
    cuts = chain::link(site, cuts);
    cuts.iter_mut().for_each(|stroke| corners::shape(site, stroke));
    cuts = tabs::leave(site, placements, cuts, left_uncut);
    let mut strokes = marks::strokes(site, placements);
    strokes.append(&mut cuts);
    if whole_sheet {
        skeleton::append(site, crop_lines, &mut strokes);
    }
    if site.is_thermal() {
        rapids::steer(site, &mut strokes);
    }
    strokes
}

/// Each move of a stroke with its edge.
fn legs(stroke: &Stroke) -> Vec<(Edge, Move)> {
    stroke.edges().zip(stroke.moves.iter().copied()).collect()
}

/// The move that runs along `edge` and is otherwise like `model`.
fn like(model: Move, edge: &Edge) -> Move {
    Move { to: edge.end, bulge: edge.bulge, ..model }
}
