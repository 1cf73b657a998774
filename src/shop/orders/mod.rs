//! What is ordered, how much of it is nested and cut, and the jobs that the rest makes.

pub(super) mod batches;
pub(super) mod progress;
