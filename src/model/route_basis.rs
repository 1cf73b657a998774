//! The settings that a route follows from, and whether a stored route was made for those of its job.

use super::digest::Digest;
use super::{Cutting, Job, LeadShape, Route, Rules};

impl Job {
    /// Of the settings that shape a path. A setting at 0 adds nothing, so a new one outdates no stored route.
    pub(crate) fn route_basis(&self) -> String {
        let mut digest = Digest::new();
        if let Some(cutting) = &self.cutting {
            digest.add(&[self.kerf, f64::from(cutting.process as u8)]);
            for (name, value) in settings(cutting).into_iter().filter(|(_, value)| *value != 0.0) {
                digest.add_text(name);
                digest.add(&[value]);
            }
        }
        digest.finish()
    }
}

impl Route {
    /// A route of an earlier release has no basis, and only its torches tell.
    pub(crate) fn suits_settings_of(&self, job: &Job) -> bool {
        match (&self.basis, &job.cutting) {
            (Some(basis), _) => *basis == job.route_basis(),
            (None, Some(cutting)) => self.torches.is_none() || self.torches == cutting.torches,
            (None, None) => true,
        }
    }
}

fn settings(cutting: &Cutting) -> [(&'static str, f64); 30] {
    let tabs = cutting.tabs.unwrap_or_default();
    let torches = cutting.torches.unwrap_or_default();
    let rules = cutting.machine_rules.unwrap_or_default();
    let of_holes = cutting.hole_leads.unwrap_or_default();
    [
        ("lead_in", cutting.lead_in),
        ("lead_out", cutting.lead_out),
        ("straight_leads", f64::from(cutting.lead_shape == LeadShape::Straight)),
        ("thermal", f64::from(cutting.effective_rules() == Rules::Thermal)),
        ("least_hole", cutting.least_hole),
        ("small_hole", cutting.small_hole),
        ("marking", f64::from(cutting.marking)),
        ("marking_text", f64::from(cutting.marking_text)),
        ("tab_width", tabs.width),
        ("tab_count", f64::from(tabs.count)),
        ("tab_spacing", tabs.spacing),
        ("tab_size", tabs.below_size),
        ("chain", cutting.chain),
        ("snake", f64::from(cutting.snake)),
        ("bridge", cutting.bridge),
        ("edge_start", cutting.edge_start),
        ("corner_loop", cutting.corner_loop),
        ("crop", f64::from(cutting.crop)),
        ("skeleton", cutting.skeleton),
        ("torches", f64::from(torches.count)),
        ("pitch", torches.pitch),
        ("centre_pierce", rules.centre_pierce),
        ("overcut", rules.overcut),
        ("spot", f64::from(rules.spot)),
        ("pre_pierce", f64::from(rules.pre_pierce)),
        ("slat_pitch", rules.slat_pitch),
        ("joint", rules.joint),
        ("hole_leads", f64::from(cutting.hole_leads.is_some())),
        ("hole_lead_in", of_holes.lead_in),
        ("hole_lead_out", of_holes.lead_out),
    ]
}
