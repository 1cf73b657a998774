//! What plans take from the store, with a remnant counted at its likely worth.

use crate::model::{Job, Layout, REMNANT_WORTH, Stock};
use crate::remnant;

/// The area of new metal that these layouts are worth: all that they take, less the remnants that they give back.
pub(super) fn area(job: &Job, layouts: &[Layout]) -> f64 {
    let of_layout = |layout: &Layout| {
        let worth = if job.stock_item(&layout.stock).is_some_and(Stock::is_remnant) { REMNANT_WORTH } else { 1.0 };
        let returned: f64 = remnant::of(job, layout).iter().map(|remnant| remnant.shape.area()).sum();
        f64::from(layout.repeat) * (worth * layout.sheet(job).area() - REMNANT_WORTH * returned)
    };
    layouts.iter().map(of_layout).sum()
}

/// How many sheets, bars and remnants are laid on the machine.
pub(super) fn loads(layouts: &[Layout]) -> u64 {
    layouts.iter().map(|layout| u64::from(layout.repeat)).sum()
}
