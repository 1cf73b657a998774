//! Whether, where and how deeply two items overlap.
//!
//! An `item` is a part made ready for the search, and a `placed_item` is one at a position and angle. Its `collider`
//! has probes, and a distance `field` that other items' probes are tested in, after a `broad_phase`. The `raster` sums
//! the overlap of an item's `mask` at all positions of a sheet at once.

mod broad_phase;
mod collider;
pub(super) mod effort;
mod field;
pub(super) mod item;
pub(super) mod mask;
pub(super) mod placed_item;
pub(super) mod raster;
