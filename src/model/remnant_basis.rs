//! What a layout's remnants follow from, and whether those stored with it still hold.

use super::digest::Digest;
use super::{Job, Layout, Remnant, Remnants};

/// The least usable length and width where neither the job nor the shop sets them, mm.
const USUAL_LEAST: [f64; 2] = [500.0, 200.0];

impl Job {
    /// The job's least usable length and width, or the usual ones.
    pub(crate) fn least_remnant_size(&self) -> [f64; 2] {
        self.least_remnant.unwrap_or(USUAL_LEAST)
    }

    /// From a part to a remnant: the part's cut with its leads, then the crop line's own kerf.
    pub(crate) fn remnant_clearance(&self) -> f64 {
        match &self.cutting {
            Some(cutting) => {
                let leads = cutting.lead_in.max(cutting.lead_out).max(2.0 * cutting.corner_loop);
                self.gap().max(leads + self.kerf) + self.kerf
            }
            None => self.spacing.max(self.kerf),
        }
    }
}

impl Layout {
    /// The remnants stored with it, unless it has changed since.
    pub(crate) fn decided_remnants(&self, job: &Job) -> Option<&[Remnant]> {
        let stored = self.remnants.as_ref().filter(|remnants| remnants.basis == self.remnant_basis(job));
        stored.map(|remnants| remnants.pieces.as_slice())
    }

    pub(crate) fn store_remnants(&mut self, job: &Job, pieces: Vec<Remnant>) {
        self.remnants = Some(Remnants { pieces, basis: self.remnant_basis(job) });
    }

    fn remnant_basis(&self, job: &Job) -> String {
        let mut digest = Digest::new();
        digest.add(&job.least_remnant_size());
        digest.add(&[job.remnant_clearance(), job.kerf, job.margin, self.length, self.width]);
        digest.add(&[job.sawing.clamp, job.sawing.allowance, job.sawing.depth]);
        digest.add_outline(&self.sheet(job));
        let mut is_added = vec![false; job.parts.len()];
        for (placement, number) in self.placements.iter().zip(self.part_numbers(job)) {
            let part = &job.parts[number];
            digest.add(&[placement.x, placement.y, placement.angle, placement.mirror.into()]);
            digest.add_text(&part.id);
            if !std::mem::replace(&mut is_added[number], true) {
                digest.add_outline(&part.shape);
                digest.add(&[job.bevel_room(part), part.mitres[0], part.mitres[1]]);
            }
        }
        self.cuts.iter().for_each(|cut| digest.add(&[cut.at, cut.across.into()]));
        self.strip.iter().for_each(|strip| digest.add(&[strip.width]));
        for zone in self.keep_outs(job) {
            digest.add(&[zone.x, zone.y, zone.length, zone.width, zone.room, zone.clamp.into()]);
        }
        if self.crop.are_set() {
            digest.add(&self.crop.coordinates().map(|at| at.unwrap_or(-1.0)));
        }
        digest.finish()
    }
}
