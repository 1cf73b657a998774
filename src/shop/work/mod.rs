//! Plans on the shop floor: released to the queue, reported cut, spoiled and reversed.

pub(super) mod acceptance;
mod allotment;
pub(super) mod booking;
mod schedule;
pub(super) mod spoilage;
