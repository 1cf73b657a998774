//! Raskroy plans the cutting of sheet metal, bars and coils: from drawings to layouts, routes, NC programs and documents.
//!
//! [`import::read_job`] reads a job, [`planner::plan`] lays it out and routes it, [`planner::programs`] writes verified
//! NC programs, and [`report::cutting_map`] the map. Lengths are mm and angles degrees anticlockwise.

// Some of the library serves only the window. The default build still reports what is unused.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

#[doc(hidden)]
pub mod cli;
mod control;
mod costing;
mod desktop;
#[cfg(feature = "window")]
mod edit;
mod error;
mod files;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
pub mod geometry;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod gui;
mod heat;
pub mod import;
mod intake;
mod json;
mod kinds;
mod limits;
pub mod model;
mod nest;
mod number;
mod operations;
pub mod planner;
pub mod post;
mod remnant;
pub mod report;
mod route;
mod setup;
pub mod shop;
mod split;
pub mod text;
pub mod verify;

pub use control::{Budget, Control};
pub use error::{Error, ErrorKind, Result};
