//! Whether, where and how deeply two items overlap.
//!
//! An `item` is a part made ready for the search, and a `placed_item` is one at a position and angle. Its `collider`
//! has probes, and a distance `field` that other items' probes are tested in, after a `broad_phase`. That test is
//! exact; the `pressure` that steers the search comes sooner, from the field's `wedge`s. The `raster` sums the overlap
//! of an item's `mask` with the others' `footprint`s at all positions of a sheet at once.

pub(super) mod boxes;
mod broad_phase;
mod collider;
pub(super) mod effort;
mod field;
mod footprint;
pub(super) mod item;
mod lanes;
pub(super) mod mask;
pub(super) mod placed_item;
pub(super) mod pressure;
pub(super) mod raster;
mod side;
#[cfg(test)]
mod tests;
mod wedge;
