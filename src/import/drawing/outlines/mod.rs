//! Traces the closed contours to be cut, and sets aside frames, dimensions and the sides of thick strokes.

pub(super) mod countersinks;
mod dimensions;
pub(super) mod frame;
pub(super) mod lettering;
pub(super) mod outline;
mod shared_edges;
mod strokes;
pub(super) mod tracing;
