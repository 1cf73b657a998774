//! The heat of a whole plan, by sheet and by part.

use std::collections::BTreeSet;

use super::{PartHeat, Plate, SheetHeat, Unmodelled};
use crate::model::{HeatFigures, Plan};

pub(crate) struct PlanHeat {
    /// For each layout that is routed. The minutes are those of the route alone.
    pub sheets: Vec<Option<HeatFigures>>,
    /// For each part of the job that lies on such a layout.
    pub parts: Vec<Option<WorstPieces>>,
}

/// The worst of all pieces of one part.
#[derive(Clone, Default)]
pub(crate) struct WorstPieces {
    pub heat: PartHeat,
    /// How many shrink past the tolerance, repeats counted, and the numbers of their sheets, from 1.
    pub past_tolerance: u32,
    pub sheets: BTreeSet<usize>,
}

impl PlanHeat {
    pub fn new(plan: &Plan) -> Result<Self, Unmodelled> {
        let job = &plan.job;
        let cutting = job.cutting.as_ref().filter(|_| job.kind.is_routed()).ok_or(Unmodelled::Cold)?;
        Plate::new(job, cutting)?;
        let mut all = Self { sheets: vec![None; plan.layouts.len()], parts: vec![None; job.parts.len()] };
        for (number, layout) in plan.layouts.iter().enumerate() {
            let Some(route) = &layout.route else { continue };
            let heat = SheetHeat::new(job, layout, route)?;
            all.sheets[number] = Some(heat.figures(heat.seconds() / 60.0));
            for (piece, part) in heat.parts.iter().zip(layout.part_numbers(job)) {
                let worst = all.parts[part].get_or_insert_default();
                if piece.preheat >= worst.heat.preheat {
                    worst.heat = *piece;
                }
                if piece.is_past(cutting.shrinkage_tolerance) {
                    worst.past_tolerance = worst.past_tolerance.saturating_add(layout.repeat);
                    worst.sheets.insert(number + 1);
                }
            }
        }
        Ok(all)
    }
}
