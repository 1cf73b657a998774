//! What the four steps share.

use super::checks::Checks;
use super::commands::Commands;
use super::panels::{Overlays, Strip};
use super::view::{Focus, Rows, Thumbnails};
use crate::report::layout_picture::Layers;

#[derive(Default)]
pub(super) struct Desk {
    pub focus: Focus,
    pub checks: Checks,
    pub commands: Commands,
    pub strip: Strip,
    pub overlays: Overlays,
    pub thumbnails: Thumbnails,
    /// Of the table of the order and the list beside the sheet alike.
    pub rows: Rows,
    pub layers: Layers,
}
