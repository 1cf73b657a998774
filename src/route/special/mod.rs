//! Cuts beyond "one contour, one pierce".

mod chain;
mod corners;
mod lines;
mod marking;
mod piercing;
mod rapids;
mod skeleton;
pub(super) mod splice;
mod tabs;
pub(super) mod torches;

pub(super) use tabs::has_tabs;

use super::site::Site;
use crate::geometry::Edge;
use crate::model::{Move, Route, Stroke};
use crate::text::msg;

/// Works the job's special cuts into a route that cuts `placements`.
pub(super) fn finish(site: &Site, placements: &[usize], route: &mut Route) {
    let mut cuts = chain::link(site, std::mem::take(&mut route.strokes));
    let unlooped = corners::shape(site, &mut cuts);
    route.notes.extend((unlooped > 0).then(|| msg!("route-no-loops", count = unlooped)));
    marking::begin(site, placements, route);
    route.strokes.extend(piercing::spots(site, &route.drilled));
    route.strokes.extend(tabs::leave(site, placements, cuts, &mut route.tabs));
    // Several torches would repeat these cuts through each other's parts.
    if route.torches.is_none() {
        skeleton::append(site, &mut route.strokes);
    }
    piercing::pierce_ahead(site, &mut route.strokes);
    rapids::steer(site, route);
}

/// Each move of a stroke with its edge.
fn legs(stroke: &Stroke) -> Vec<(Edge, Move)> {
    stroke.edges().zip(stroke.moves.iter().copied()).collect()
}

/// The move that runs along `edge` and is otherwise like `model`.
fn like(model: Move, edge: &Edge) -> Move {
    Move { to: edge.end, bulge: edge.bulge, ..model }
}
