//! What the steps of the search count for against a budget of work, in units of roughly a nanosecond.
//!
//! A counted search ends its rounds by these, so a change to any of them changes its results.

pub(crate) const DRAWING: usize = 400;
pub(crate) const SKIPPED_DRAWING: usize = 10;
/// Finding the contacts of two items.
pub(crate) const PAIR_TEST: usize = 100;
/// Finding those of one item with the walls, for a step of its refinement.
pub(crate) const WALL_TEST: usize = 50;
/// The same with the search for its neighbours, once it has moved.
pub(crate) const RELINKING: usize = 100;
/// Scanning the raster near one place, at one orientation.
pub(crate) const NEAR_SCAN: usize = 60;
/// Listing one item's neighbours for a relaxation.
pub(crate) const LISTING: usize = 100;
/// Listing the probes of a pair that are about to touch.
pub(crate) const WATCHING: usize = 200;
/// One item's share of a step of relaxation, its pairs aside.
pub(crate) const RELAXING: usize = 80;

pub(crate) fn running_sums(cells: usize) -> usize {
    100 + cells / 30
}

pub(crate) fn scan(positions: usize, runs: usize) -> usize {
    100 + positions * (runs + 4) / 80
}

pub(crate) fn watched_probes(probes: usize) -> usize {
    3 + 14 * probes
}

/// As a meter counts it.
pub(crate) fn milliseconds(effort: usize) -> f64 {
    effort as f64 * 3e-6
}
