//! Reading what users bring: drawings, jobs and plans.

mod drawing;
mod dxf;
mod job;
pub(crate) mod json;
mod part_source;
pub(crate) mod point_table;
#[cfg(test)]
mod schemas;
pub(crate) mod table;

pub use drawing::{Drawing, DrawingOptions, DrawnPart, Fault, Layer, LayerRole, Reading, Remedy, Units};
pub use job::{parse_plan, read_job, read_plan};
