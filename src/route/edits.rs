//! What the technologist or the job's rules ask of one contour.

use super::site::Site;
use crate::model::{ContourEdit, ContourRef, Tabbing};

pub(super) fn edit_of<'s>(site: &'s Site, at: ContourRef) -> Option<&'s ContourEdit> {
    ContourEdit::find(&site.edits[at.placement], at.contour)
}

pub(super) fn tabbing<'s>(site: &Site<'s>, at: ContourRef) -> Option<Tabbing<'s>> {
    let part = &site.job.parts[site.parts[at.placement]];
    site.cutting.tabbing(part, &site.layout.placements[at.placement], at.contour)
}

pub(super) fn has_tabs(site: &Site, at: ContourRef) -> bool {
    tabbing(site, at).is_some()
}
