//! What is ordered, how much of it is nested, waiting and cut, and the jobs that the rest makes.

pub(super) mod batches;
pub(super) mod changes;
pub(super) mod credits;
pub(super) mod pricing;
pub(super) mod progress;
pub(super) mod queue;
