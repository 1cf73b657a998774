//! Cuts beyond "one contour, one pierce".

mod chain;
mod corners;
mod footing;
mod lines;
mod marking;
mod piercing;
mod rapids;
mod skeleton;
pub(super) mod splice;
mod tabs;
pub(super) mod torches;

#[cfg(feature = "window")]
pub(crate) use self::marking::texts_of;
use super::invariants;
use super::site::Site;
use crate::geometry::Edge;
use crate::model::{Move, Route, Stroke};
use crate::text::{Origin, Warning, msg};

/// Works the job's special cuts into a route that cuts `placements`.
pub(super) fn finish(site: &Site, placements: &[usize], route: &mut Route) {
    let ordered = std::mem::take(&mut route.strokes);
    let to_cut = if cfg!(debug_assertions) { ordered.clone() } else { Vec::new() };
    let mut cuts = chain::link(site, ordered);
    debug_assert!(invariants::cut_the_same_contours(&to_cut, &cuts));
    let unlooped = corners::shape(site, &mut cuts);
    debug_assert!(invariants::cut_the_same_contours(&to_cut, &cuts));
    if unlooped > 0 {
        route.warn([Warning::note(Origin::Output, msg!("route-no-loops", count = unlooped))]);
    }
    marking::begin(site, placements, route);
    route.strokes.extend(piercing::spots(site, &route.drilled));
    let placed = footing::place_tabs(site, placements, &cuts);
    route.strokes.extend(tabs::break_strokes(site, cuts, &placed));
    route.tabs.extend(placed);
    // Several torches would repeat these cuts through each other's parts.
    if route.torches.is_none() {
        skeleton::append(site, &mut route.strokes, &route.tabs);
    }
    piercing::pierce_where_closed(site, route);
    piercing::pierce_ahead(site, &mut route.strokes);
    rapids::steer(site, route);
    debug_assert!(invariants::cuts_no_drilled_hole(route));
}

/// Each move of a stroke with its edge.
fn legs(stroke: &Stroke) -> Vec<(Edge, Move)> {
    stroke.edges().zip(stroke.moves.iter().copied()).collect()
}

/// The move that runs along `edge` and is otherwise like `model`.
fn like(model: Move, edge: &Edge) -> Move {
    Move { to: edge.end, bulge: edge.bulge, ..model }
}
