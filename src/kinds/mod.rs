//! What a layout of each kind of cutting is made of, however it was found. Solvers, editors and reports share it.

pub(crate) mod coil;
pub(crate) mod guillotine;
pub(crate) mod linear;
pub(crate) mod stamping;

use crate::geometry::Bounds;
use crate::model::{Job, Kind, Layout, Plan};

/// For each part, how many the layouts leave unmade; of a strip ordered by length or mass, how many metres.
pub(crate) fn missing(plan: &Plan) -> Vec<u32> {
    match plan.job.kind {
        Kind::Coil => coil::missing(&plan.job, &plan.layouts),
        Kind::Contour | Kind::Guillotine | Kind::Linear | Kind::Stamping => {
            let counts = plan.job.parts.iter().zip(plan.placed_counts());
            counts.map(|(part, placed)| part.quantity.required().saturating_sub(placed)).collect()
        }
    }
}

/// The rectangles left of one bar, coil or sheared sheet that hold the `least` length and width, the largest first.
/// True shapes leave none: their remnants must be cropped from the skeleton.
pub(crate) fn offcuts(job: &Job, layout: &Layout, least: [f64; 2]) -> Vec<Bounds> {
    let mut offcuts = match job.kind {
        Kind::Contour => Vec::new(),
        Kind::Guillotine => guillotine::scrap(job, layout),
        Kind::Linear => Vec::from_iter(linear::offcut(job, layout)),
        Kind::Coil => Vec::from_iter(coil::offcut(job, layout)),
        Kind::Stamping => Vec::from_iter(stamping::offcut(job, layout)),
    };
    let [length, width] = least;
    offcuts.retain(|offcut| {
        let size = offcut.size();
        if size.x * size.y <= 0.0 {
            false
        } else if job.kind.cuts_bars() {
            size.x >= length
        } else {
            size.x.max(size.y) >= length.max(width) && size.x.min(size.y) >= length.min(width)
        }
    });
    let area = |offcut: &Bounds| offcut.size().x * offcut.size().y;
    offcuts.sort_by(|a, b| area(b).total_cmp(&area(a)));
    offcuts
}
