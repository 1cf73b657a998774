//! Reading what users bring: drawings, jobs and plans.

mod drawing;
mod dxf;
mod formats;
mod job;
pub(crate) mod json;
mod part_source;
pub(crate) mod point_table;
#[cfg(test)]
mod schemas;
mod sketch;
pub(crate) mod table;

pub use drawing::{Drawing, DrawingOptions, DrawnPart, Fault, Layer, LayerRole, Reading, Remedy};
#[cfg(feature = "window")]
pub(crate) use formats::DRAWING_EXTENSIONS;
pub use job::{parse_plan, read_job, read_plan};
pub use sketch::Units;
