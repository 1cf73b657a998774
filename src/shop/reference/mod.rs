//! Grades, sizes, machines and charts, and what they give a job.

pub(super) mod defaults;
mod die;
