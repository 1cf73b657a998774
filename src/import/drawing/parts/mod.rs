//! Makes parts of closed contours, and gives each its holes and its texts.

pub(super) mod bends;
pub(super) mod kerf;
pub(super) mod sorting;
pub(super) mod texts;
