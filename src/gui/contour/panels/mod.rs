//! What more than one step shows.

pub(super) mod editing;
pub(super) mod empty;
pub(super) mod obstacles;
mod overlays;
mod route_picture;
mod sheet_menu;
mod sheets;
pub(super) mod totals;

pub(super) use overlays::{Highlight, Overlays};
pub(super) use route_picture::RoutePicture;
pub(super) use sheets::Strip;
