//! How one contour is entered, cut and left: by the job's leads, its machine's rules and the technologist's edits.

use super::site::Site;
use crate::geometry::{Bounds, Point};
use crate::model::{ContourEdit, Leads};

/// For a joint set by hand where the machine has no width of its own, mm.
const JOINT_BY_HAND: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Approach {
    /// Whichever lead has room, the job's shape first.
    Usual,
    /// Straight and square to the edge. An arc would come in over the joint and cut it away.
    Square,
    /// Square to the edge, from as far as this point.
    FromCentre(Point),
}

#[derive(Clone, Copy)]
pub(super) struct CutSettings {
    pub approach: Approach,
    pub lead_in: f64,
    pub lead_out: f64,
    pub overcut: f64,
    /// The metal left uncut at the end; 0 for none.
    pub joint: f64,
    pub slow: bool,
}

/// What the settings for a closed path depend on.
pub(super) struct ClosedPath<'s> {
    /// Of the tool's path.
    pub bounds: Bounds,
    pub is_hole: bool,
    pub takes_joint: bool,
    pub edit: Option<&'s ContourEdit>,
}

impl CutSettings {
    pub fn of(site: &Site, subject: ClosedPath) -> Self {
        let cutting = site.cutting;
        let rules = cutting.machine_rules.unwrap_or_default();
        let edit = subject.edit.cloned().unwrap_or_default();
        let size = subject.bounds.size();
        let hole_below = |diameter: f64| subject.is_hole && size.x.max(size.y) + site.job.kerf < diameter;
        let by_rule = rules.joint > 0.0 && subject.takes_joint && cutting.could_tip(subject.bounds);
        let is_jointed = edit.joint.unwrap_or(by_rule);
        let is_small = hole_below(rules.centre_pierce);
        let overcut = edit.overcut.unwrap_or(if is_small { rules.overcut } else { 0.0 });
        let overcut = if subject.is_hole && !is_jointed { overcut } else { 0.0 };
        let approach = match (is_small, edit.lead_in) {
            (true, None) => Approach::FromCentre(subject.bounds.centre()),
            _ if is_small || is_jointed => Approach::Square,
            _ => Approach::Usual,
        };
        let width = if rules.joint > 0.0 { rules.joint } else { JOINT_BY_HAND };
        let of_outlines = Leads { lead_in: cutting.lead_in, lead_out: cutting.lead_out };
        let leads = if subject.is_hole { cutting.hole_leads.unwrap_or(of_outlines) } else { of_outlines };
        let usual_lead_out = if is_small { 0.0 } else { leads.lead_out };
        Self {
            approach,
            lead_in: edit.lead_in.unwrap_or(leads.lead_in),
            lead_out: if is_jointed || overcut > 0.0 { 0.0 } else { edit.lead_out.unwrap_or(usual_lead_out) },
            overcut,
            joint: if is_jointed { width } else { 0.0 },
            slow: subject.is_hole && edit.slow.unwrap_or(hole_below(cutting.small_hole)),
        }
    }
}
