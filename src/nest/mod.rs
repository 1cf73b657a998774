//! The solvers that decide where parts lie, one for each kind of cutting.

pub(crate) mod contour;
pub(crate) mod simplex;
