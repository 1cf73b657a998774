//! The views and dialogs that more than one workspace shows.

pub(super) mod contour_rules;
pub(super) mod delivery;
pub(super) mod drawings;
pub(super) mod listing;
pub(super) mod long_run;
mod new_parts;
pub(super) mod part_editor;
pub(super) mod pasting;
pub(super) mod playback;
pub(super) mod post_list;
mod preview;
mod scaling;
pub(super) mod setup;
pub(super) mod starts;
pub(super) mod steps;
pub(super) mod taping;
pub(super) mod typing;
pub(super) mod warnings;
