//! Where the heat of cutting is, at any moment of a route.
//!
//! The tool is a source that moves through an unbounded plate, which loses heat from both faces. Kerfs and the sheet's
//! edges are ignored, and nothing is calibrated on a machine: the kelvins compare routes, and predict no thermometer.

mod field;
mod plan;
mod plate;
mod preheat;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use plan::PlanHeat;
pub(crate) use plate::{Plate, Unmodelled};
pub(crate) use preheat::{PartHeat, SheetHeat};
pub(crate) use trail::{Spot, spots};
