//! What the shop's other folders stand on: the description of each register, queries, and their results.

pub(super) mod failure;
pub(super) mod fold;
pub(super) mod grid;
pub(crate) mod register;
