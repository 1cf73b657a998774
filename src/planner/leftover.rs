//! A part-filled sheet packed to its end, its side or a corner, whichever leaves the most valuable remnant.
//!
//! The search packs to the end. The other ways are nests of the same parts on a strip that lies across the sheet, or is
//! narrower than it.

use crate::control::{Control, Meter};
use crate::geometry::{Edge, Shape};
use crate::model::{Job, Layout, Part, Placement, Quantity, Stock};
use crate::nest::{contour, guillotine};
use crate::{remnant, verify};

/// The share of the time that is kept for this.
const SHARE: f64 = 0.04;
/// Another way must gain this share of the sheet. Packed to its end, a sheet is the easiest to cut and to crop.
const LEAST_GAIN: f64 = 0.04;
/// No nest is expected to be denser than this, with the spacing counted in.
const DENSEST: f64 = 0.95;
/// A nest in a corner is about this dense.
const USUAL_DENSITY: f64 = 0.75;
/// So many of the emptiest sheets are tried.
const MOST_SHEETS: usize = 3;
/// So few parts are laid square, if that costs no more than this share of the sheet. Each try takes so many milliseconds.
const FEW_PARTS: usize = 4;
const SQUARE_IS_WORTH: f64 = 0.02;
const SQUARING: f64 = 15.0;

/// A strip that stands for a part of the sheet.
#[derive(Clone, Copy, PartialEq)]
struct Band {
    width: f64,
    /// It runs along the sheet's width, and so packs to the side.
    is_across: bool,
}

/// Milliseconds to keep back from a nest that has so many.
pub(super) fn reserve(job: &Job, milliseconds: f64) -> f64 {
    if may_repack(job) && job.stock.iter().any(is_plain_sheet) { SHARE * milliseconds } else { 0.0 }
}

/// Fillers leave no remnant, and several torches need their bands.
fn may_repack(job: &Job) -> bool {
    job.parts.iter().all(|part| part.quantity != Quantity::Fill)
        && job.cutting.as_ref().and_then(|cutting| cutting.torches).is_none_or(|torches| torches.count <= 1)
}

fn is_plain_sheet(stock: &Stock) -> bool {
    stock.shape.is_none() && !stock.is_strip() && stock.is_even()
}

pub(super) fn improve(job: &Job, layouts: &mut [Layout], control: &Control, meter: &mut Meter) {
    let is_free = |layout: &&mut Layout| {
        job.stock_item(&layout.stock).is_some_and(is_plain_sheet)
            && layout.placements.iter().all(|placement| !placement.pinned && placement.block.is_none())
    };
    let measured = layouts.iter_mut().filter(is_free).map(|layout| (spare_area(job, layout), layout));
    let mut sheets: Vec<(f64, &mut Layout)> = measured.filter(|_| may_repack(job)).collect();
    sheets.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (spare, layout) in sheets.into_iter().take(MOST_SHEETS) {
        let mut to_beat = worth(job, layout) + LEAST_GAIN * layout.length * layout.width;
        let order = own_order(job, layout);
        let bands = bands(&order, layout);
        for (number, band) in bands.iter().enumerate() {
            if spare <= to_beat || meter.is_over() {
                break;
            }
            let mut own = meter.slice(meter.left() / (bands.len() - number) as f64);
            let repacked = repacked(&order, layout, *band, control, &mut own);
            meter.charge(own.spent());
            let valued = repacked.map(|repacked| (worth(job, &repacked), repacked));
            if let Some(better) =
                valued.filter(|(value, new)| *value > to_beat && verify::conflicts(job, new).is_empty())
            {
                (to_beat, *layout) = better;
            }
        }
        lay_square(job, &order, layout, control, meter);
    }
}

/// A few parts reach least far along a sheet when they lie askew, but that seldom leaves a better remnant, and nobody
/// would lay them so.
fn lay_square(job: &Job, order: &Job, layout: &mut Layout, control: &Control, meter: &Meter) {
    let is_askew = |shape: &Shape| slant(shape).is_some_and(|slant| (slant + 1e-3).rem_euclid(90.0) > 2e-3);
    if layout.placements.len() > FEW_PARTS || !layout.shapes(job).iter().any(is_askew) {
        return;
    }
    let mut squared = order.clone();
    for part in squared.parts.iter_mut().filter(|part| part.angles.is_none()) {
        part.angles = slant(&part.shape).map(|slant| [0.0, 90.0, 180.0, 270.0].map(|turn| turn - slant).into());
    }
    let to_beat = worth(job, layout) - SQUARE_IS_WORTH * layout.length * layout.width;
    let bands = [Band { width: layout.width, is_across: false }, Band { width: layout.length, is_across: true }];
    let repacked =
        bands.into_iter().filter_map(|band| repacked(&squared, layout, band, control, &mut meter.extra(SQUARING)));
    let sound = repacked.filter(|new| verify::conflicts(job, new).is_empty()).map(|new| (worth(job, &new), new));
    if let Some((value, best)) = sound.max_by(|a, b| a.0.total_cmp(&b.0))
        && value >= to_beat
    {
        *layout = best;
    }
}

/// Of the side that a part would be laid square by: its longest, but a long one that lies square comes first.
fn slant(shape: &Shape) -> Option<f64> {
    let weight = |edge: &Edge| {
        let is_square = (edge.chord().x * edge.chord().y).abs() < 1e-6 * edge.length().powi(2);
        edge.length() * if is_square { 2.0 } else { 1.0 }
    };
    let side = shape.outline().edges().filter(Edge::is_line).max_by(|a, b| weight(a).total_cmp(&weight(b)))?;
    (side.length() > shape.bounds().span() / 4.0).then(|| side.chord().angle().to_degrees())
}

/// Of the parts, with half the spacing round each.
fn covered_area(job: &Job, layout: &Layout) -> f64 {
    let parts = layout.part_numbers(job).into_iter().map(|number| &job.parts[number].shape);
    parts.map(|shape| shape.area() + shape.perimeter() * job.gap() / 2.0).sum()
}

/// The most that any packing is expected to leave.
fn spare_area(job: &Job, layout: &Layout) -> f64 {
    layout.length * layout.width - covered_area(job, layout) / DENSEST
}

/// The area of the remnants, less something for each piece and each step: one plain rectangle is the easiest to store
/// and to use again.
fn worth(job: &Job, layout: &Layout) -> f64 {
    let ([length, width], remnants) = (job.least_remnant_size(), remnant::of(job, layout));
    let corners: usize = remnants.iter().map(|remnant| remnant.shape.vertex_count()).sum();
    let area: f64 = remnants.iter().map(|remnant| remnant.shape.area()).sum();
    area - corners.saturating_sub(4) as f64 * length * width / 4.0
}

/// The job of one sheet's parts alone, with no stock yet.
fn own_order(job: &Job, layout: &Layout) -> Job {
    Job { stock: Vec::new(), ..job.with_counts(&layout.counts(job)) }
}

/// The side, and for each direction a corner about as wide as it is deep.
fn bands(order: &Job, layout: &Layout) -> Vec<Band> {
    let [least_length, least_width] = order.least_remnant_size();
    let mut bands = vec![Band { width: layout.length, is_across: true }];
    for (is_across, whole) in [(false, layout.width), (true, layout.length)] {
        let narrowest = |part: &Part| {
            let sizes = guillotine::lies(part).into_iter().map(|lie| lie.bounds.size());
            sizes.map(|size| if is_across { size.x } else { size.y }).fold(f64::INFINITY, f64::min)
                + 2.0 * order.bevel_room(part)
        };
        let even = (covered_area(order, layout) / USUAL_DENSITY).sqrt();
        let width = order.parts.iter().map(narrowest).fold(even, f64::max) + 2.0 * order.margin + order.gap();
        bands.extend((whole - width >= least_length.min(least_width)).then_some(Band { width, is_across }));
    }
    bands
}

/// `None` unless all the parts go into the band.
fn repacked(order: &Job, layout: &Layout, band: Band, control: &Control, meter: &mut Meter) -> Option<Layout> {
    let mut job = order.clone();
    job.stock.push(Stock { length: None, ..Stock::sheet("band", 0.0, band.width) });
    if band.is_across {
        job.parts.iter_mut().flat_map(|part| part.angles.iter_mut().flatten()).for_each(|angle| *angle -= 90.0);
    }
    let strip = contour::nest(&job, control, meter, &|_| {}).pop()?;
    let depth = if band.is_across { layout.width } else { layout.length };
    let on_sheet = |placement: Placement| {
        let (x, y) = (band.width - placement.y, placement.x);
        if band.is_across {
            Placement { x, y, angle: (placement.angle + 90.0).rem_euclid(360.0), ..placement }
        } else {
            placement
        }
    };
    (strip.placements.len() == layout.placements.len() && strip.length <= depth).then(|| Layout {
        placements: strip.placements.into_iter().map(on_sheet).collect(),
        repeat: layout.repeat,
        ..Layout::new(&layout.stock, layout.length, layout.width)
    })
}

#[cfg(test)]
mod tests {
    use crate::{Budget, Control, import, planner};

    /// On one sheet of 2000 by 1000: the sizes of each remnant's box, and their whole area in m².
    fn remnants(parts: &str) -> (Vec<[f64; 2]>, f64) {
        let text = format!(
            r#"{{"parts": [{parts}], "stock": [{{"id": "s", "length": 2000, "width": 1000}}], "spacing": 10, "margin": 10}}"#
        );
        let job = import::parse_plan(text.as_bytes(), "".as_ref()).unwrap().job;
        let plan = planner::plan(&job, &Control::new(Budget::Work(300)).with_threads(1), &|_| {}).unwrap();
        let remnants = crate::remnant::of(&job, &plan.layouts[0]);
        let size = |remnant: &crate::model::Remnant| [remnant.shape.bounds().size().x, remnant.shape.bounds().size().y];
        (remnants.iter().map(size).collect(), remnants.iter().map(|remnant| remnant.shape.area() / 1e6).sum())
    }

    #[test]
    fn long_parts_lie_along_the_side_whether_or_not_they_may_turn() {
        for angles in ["", r#", "angles": [0, 180]"#] {
            let (sizes, area) = remnants(&format!(r#"{{"id": "rail", "quantity": 2, "rect": [1900, 200]{angles}}}"#));
            assert!(sizes.len() == 1 && sizes[0][0] == 2000.0 && area > 1.13, "{sizes:?}");
        }
    }

    #[test]
    fn a_lone_part_lies_square() {
        for shape in [r#""rect": [1300, 600]"#, r#""contours": [[[0, 0], [900, 0], [700, 350], [0, 500]]]"#] {
            let stock = r#""stock": [{"id": "s", "length": 3000, "width": 1250}], "spacing": 10, "margin": 10"#;
            let text = format!(r#"{{"parts": [{{"id": "rush", {shape}}}], {stock}}}"#);
            let job = import::parse_plan(text.as_bytes(), "".as_ref()).unwrap().job;
            let plan = planner::plan(&job, &Control::new(Budget::Work(200)).with_threads(1), &|_| {}).unwrap();
            let side = |edge: crate::geometry::Edge| {
                edge.length() > 450.0 && edge.chord().x.abs().min(edge.chord().y.abs()) < 1e-6
            };
            assert!(plan.layouts[0].shapes(&job)[0].edges().any(side), "{shape}");
        }
    }

    #[test]
    fn parts_that_fill_the_end_stay_there() {
        let (sizes, _) = remnants(r#"{"id": "pad", "quantity": 8, "rect": [237, 237]}"#);
        assert!(sizes.len() == 1 && sizes[0][1] == 1000.0 && sizes[0][0] > 1490.0, "{sizes:?}");
    }
}
