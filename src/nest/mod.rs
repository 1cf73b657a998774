//! The solvers that decide where parts lie, one for each kind of cutting.

pub(crate) mod blocks;
pub(crate) mod coil;
pub(crate) mod contour;
pub(crate) mod guillotine;
mod knapsack;
pub(crate) mod linear;
pub(crate) mod simplex;
pub(crate) mod stamping;
mod supply;
#[cfg(test)]
mod trials;

use crate::geometry::{Bounds, Point};
use crate::model::{Job, Kind, Layout, Merit};

/// What a solver of bars, coils, shears or stamping returns.
pub(crate) struct Solved {
    pub layouts: Vec<Layout>,
    pub merit: Option<Merit>,
}

/// Tells of a better result. Its layouts are built only if they are wanted.
pub(crate) type Report<'a> = &'a dyn Fn(&dyn Fn() -> Vec<Layout>);

/// What is left of one bar, coil or sheared sheet that holds the `least` length and width, the largest first.
pub(crate) fn offcuts(job: &Job, layout: &Layout, least: [f64; 2]) -> Vec<Bounds> {
    let corner = Point::new(layout.length, layout.width);
    let strips_end =
        || layout.placements.iter().filter_map(|strip| Some(strip.y + job.part(&strip.part)?.width())).reduce(f64::max);
    let mut pieces: Vec<Bounds> = match job.kind {
        Kind::Linear => Vec::from_iter(
            linear::bar::end(job, layout).map(|end| Bounds { min: Point::new(end + job.kerf, 0.0), max: corner }),
        ),
        Kind::Coil => {
            Vec::from_iter(strips_end().map(|end| Bounds { min: Point::new(0.0, end + job.kerf), max: corner }))
        }
        Kind::Stamping => Vec::from_iter(stamping::layouts::offcut(job, layout)),
        _ => guillotine::cuts::scrap(job, layout),
    };
    pieces.retain(|piece| match (job.kind, piece.size()) {
        (Kind::Linear, size) => size.x >= least[0],
        (_, size) => size.x.max(size.y) >= least[0].max(least[1]) && size.x.min(size.y) >= least[0].min(least[1]),
    });
    pieces.sort_by(|a, b| (b.size().x * b.size().y).total_cmp(&(a.size().x * a.size().y)));
    pieces
}
