//! The solvers that decide where parts lie, one for each kind of cutting.

pub(crate) mod blocks;
pub(crate) mod coil;
pub(crate) mod contour;
pub(crate) mod flush;
pub(crate) mod guillotine;
mod knapsack;
pub(crate) mod linear;
mod simd;
pub(crate) mod simplex;
pub(crate) mod stamping;
mod supply;
#[cfg(test)]
mod trials;

use crate::model::{Layout, Merit};

/// What a solver of bars, coils, shears or stamping returns.
pub(crate) struct Solved {
    pub layouts: Vec<Layout>,
    pub merit: Option<Merit>,
}

/// Tells of a better result. Its layouts are built only if they are wanted.
pub(crate) type Report<'a> = &'a dyn Fn(&dyn Fn() -> Vec<Layout>);
