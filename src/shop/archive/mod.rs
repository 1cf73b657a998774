//! Products and parts, and the plans that have cut them.

pub(super) mod items;
pub(super) mod plans;
pub(super) mod revision;
