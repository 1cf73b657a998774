//! Grades, sizes, machines and charts, and what they give a job.

pub(super) mod charts;
pub(super) mod defaults;
mod die;
pub(super) mod grade_names;
pub(super) mod machines;
pub(super) mod materials;
