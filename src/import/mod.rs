//! Reading what users bring: drawings, jobs and plans.

mod job;
pub(crate) mod json;
mod part_source;

pub use job::{parse_plan, read_job, read_plan};
