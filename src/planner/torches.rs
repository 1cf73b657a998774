//! Nesting for several torches: one band of the sheet is nested, and repeated at the torches' pitch.

use super::contour::{self, Report};
use crate::control::{Control, Meter};
use crate::model::{Job, Layout, Placement, Plan, Quantity, Torches};

/// What the torches cannot share out evenly, or what is too wide for a band, is nested for one torch on further sheets.
pub(super) fn nest(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Vec<Layout> {
    let torches = job.cutting.as_ref().and_then(|cutting| cutting.torches).filter(|torches| torches.count > 1);
    let Some((torches, band)) = torches.and_then(|torches| Some((torches, band_job(job, torches)?))) else {
        return contour::nest(job, control, meter, report);
    };
    let spread = |bands: Vec<Layout>| bands.into_iter().map(|band| repeated(job, band, torches)).collect::<Vec<_>>();
    let mut own = meter.slice(0.8 * meter.left());
    let banded = spread(contour::nest(&band, control, &mut own, &|bands| report(spread(bands))));
    meter.charge(own.spent());
    let done = Plan { layouts: banded, ..Plan::new(job.clone()) };
    let mut rest = job.clone();
    for (part, placed) in rest.parts.iter_mut().zip(done.placed_counts()) {
        if placed > 0 {
            part.quantity = Quantity::Count(part.quantity.required().saturating_sub(placed));
        }
    }
    for stock in &mut rest.stock {
        let taken: u32 =
            done.layouts.iter().filter(|layout| layout.stock == stock.id).map(|layout| layout.repeat).sum();
        stock.count = stock.count.map(|count| count - taken);
    }
    let with_banded = |single: Vec<Layout>| done.layouts.iter().cloned().chain(single).collect::<Vec<_>>();
    with_banded(contour::nest(&rest, control, meter, &|single| report(with_banded(single))))
}

/// The job for the lowest torch, on the clean rectangular stock that is wide enough for all of them.
fn band_job(job: &Job, torches: Torches) -> Option<Job> {
    let mut band = job.clone();
    for part in band.parts.iter_mut().filter(|part| part.quantity != Quantity::Fill) {
        part.quantity = Quantity::Count(job.unpinned_count(part) / torches.count);
    }
    band.stock.retain_mut(|stock| {
        let lowest = |width: f64| {
            (width - f64::from(torches.count - 1) * torches.pitch).min(torches.pitch - job.gap() + 2.0 * job.margin)
        };
        stock.width = stock.width.map(lowest).filter(|width| *width > 2.0 * job.margin);
        stock.width.is_some() && stock.placed.is_empty() && stock.is_even()
    });
    (!band.stock.is_empty()).then_some(band)
}

fn repeated(job: &Job, band: Layout, torches: Torches) -> Layout {
    let blocks = band.placements.iter().filter_map(|placement| placement.block).max().map_or(0, |last| last + 1);
    let copy = |torch: u32, own: &Placement| Placement {
        y: own.y + f64::from(torch) * torches.pitch,
        block: own.block.map(|block| block + torch * blocks),
        ..own.clone()
    };
    let placements =
        (0..torches.count).flat_map(|torch| band.placements.iter().map(move |own| copy(torch, own))).collect();
    Layout {
        placements,
        route: None,
        width: job.stock_item(&band.stock).and_then(|stock| stock.width).unwrap_or(band.width),
        ..band
    }
}
