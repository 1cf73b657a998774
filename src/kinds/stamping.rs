//! Strips for a die: their blanks, the layouts that fill an order with them, and what they leave of a sheet.

use crate::geometry::{Bounds, Point};
use crate::limits;
use crate::model::{Direction, Job, Layout, Part, Placement, Quantity, Stock, Strip};

/// From the feed to the sheet, degrees.
pub(crate) fn turn(direction: Direction) -> f64 {
    if direction == Direction::Across { 90.0 } else { 0.0 }
}

/// The blanks of a strip of this length, in the order stamped, with x along it.
pub(crate) fn blanks(part: &Part, strip: &Strip, length: f64) -> Vec<Placement> {
    let ends: Vec<f64> =
        strip.pattern.iter().map(|first| part.shape.outline().posed(&first.pose()).bounds().max.x).collect();
    let stroke = |number: u32| {
        let fed = f64::from(number) * strip.pitch;
        let fitting = strip.pattern.iter().zip(&ends).filter(move |(_, end)| *end + fed <= length - strip.edge + 2e-6);
        fitting.map(move |(first, _)| Placement { x: first.x + fed, ..first.clone() })
    };
    (0..=(length / strip.pitch) as u32).flat_map(stroke).take(limits::PIECES_ON_STOCK).collect()
}

/// One sheet; or of a coil, one pitch.
fn sheet(part: &Part, strip: &Strip, stock: &Stock) -> Layout {
    let width = stock.width.unwrap_or(0.0);
    let Some(length) = stock.length else {
        return Layout {
            placements: strip.pattern.clone(),
            strip: Some(strip.clone()),
            ..Layout::new(&stock.id, strip.pitch, strip.width)
        };
    };
    let mut placements = Vec::new();
    for (lane, direction) in strip.lanes(length, width) {
        let across = direction == Direction::Across;
        placements.extend(blanks(part, strip, if across { lane.size().y } else { lane.size().x }).into_iter().map(
            |blank| {
                let (x, y) = if across {
                    (lane.max.x - blank.y, lane.min.y + blank.x)
                } else {
                    (lane.min.x + blank.x, lane.min.y + blank.y)
                };
                Placement { x, y, angle: (blank.angle + turn(direction)).rem_euclid(360.0), ..blank }
            },
        ));
    }
    Layout { placements, strip: Some(strip.clone()), ..Layout::new(&stock.id, length, width) }
}

/// The same die on another sheet. Its strips run the other way if that gives more, unless the grain must be kept.
fn moved(job: &Job, part: &Part, strip: &Strip, stock: &Stock) -> Option<Strip> {
    let keeps_grain = part.angles.is_some() || job.die.as_ref().is_some_and(|die| die.angle_range.is_some());
    let direction = if strip.direction == Direction::Along { Direction::Across } else { Direction::Along };
    let turned = if keeps_grain { None } else { sheared_from(part, &Strip { direction, ..strip.clone() }, stock) };
    turned.into_iter().chain(sheared_from(part, strip, stock)).max_by_key(|strip| strip.blanks)
}

fn sheared_from(part: &Part, strip: &Strip, stock: &Stock) -> Option<Strip> {
    let length = stock.length.filter(|_| !stock.ready)?;
    let width = stock.width?;
    let (along, across) = if strip.direction == Direction::Along { (length, width) } else { (width, length) };
    let per_strip = blanks(part, strip, along).len() as u32;
    let strips = ((across + 1e-6) / strip.width) as u32;
    let blanks =
        per_strip.checked_mul(strips).filter(|blanks| (1..=limits::PIECES_ON_STOCK).contains(&(*blanks as usize)))?;
    let kim = f64::from(blanks) * part.shape.area() / (length * width);
    Some(Strip { stock: stock.id.clone(), per_strip, strips, offcut_strips: 0, blanks, kim, ..strip.clone() })
}

/// The strip on each stock that the die can be fed from, in the order used: the remnants that go first, the strip's own
/// stock, and then the others by their KIM.
fn sources<'a>(job: &'a Job, part: &Part, strip: &Strip) -> Vec<(Strip, &'a Stock)> {
    let Some(own) = job.stock_item(&strip.stock) else { return Vec::new() };
    let mut sources = Vec::new();
    for (stock, tariff) in job.stock.iter().zip(job.tariffs()) {
        let goes_first = tariff.goes_first && part.quantity != Quantity::Fill;
        if stock.id == own.id {
            sources.push(((!goes_first, false), strip.clone(), stock));
        } else if own.length.is_some() && (goes_first || own.count.is_some()) {
            sources.extend(moved(job, part, strip, stock).map(|strip| ((!goes_first, true), strip, stock)));
        }
    }
    sources.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.kim.total_cmp(&a.1.kim)));
    sources.into_iter().map(|(_, strip, stock)| (strip, stock)).collect()
}

/// Whole sheets, and a last one that is only begun. For a quantity of "fill", one sheet. The first layout keeps the
/// `alternatives`.
pub(crate) fn of_strip(job: &Job, part: usize, strip: &Strip, alternatives: Vec<Strip>) -> Vec<Layout> {
    let part = &job.parts[part];
    let mut left = if part.quantity == Quantity::Fill { strip.blanks } else { part.quantity.required() };
    let mut layouts = Vec::new();
    for (strip, stock) in sources(job, part, strip) {
        if left == 0 {
            break;
        }
        let mut layout = sheet(part, &strip, stock);
        let in_stock = stock.count.filter(|_| stock.length.is_some()).unwrap_or(u32::MAX);
        let each = (layout.placements.len() as u32).max(1);
        let repeat = (left / each).min(in_stock);
        left -= repeat * each;
        layouts.extend((repeat > 0).then(|| Layout { repeat, ..layout.clone() }));
        if left > 0 && repeat < in_stock {
            layout.placements.truncate(std::mem::take(&mut left) as usize);
            layouts.push(layout);
        }
    }
    if let Some(first) = layouts.first_mut() {
        first.alternatives = alternatives;
    }
    layouts
}

/// The strips that have to be sheared from a sheet for the blanks on it. A coil has none.
pub(crate) fn used_lanes(job: &Job, layout: &Layout) -> Vec<Bounds> {
    let is_sheet = job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_some());
    let last = layout
        .placements
        .last()
        .and_then(|last| Some(job.part(&last.part)?.shape.outline().posed(&last.pose()).bounds().centre()));
    let (Some(strip), Some(last), true) = (&layout.strip, last, is_sheet) else { return Vec::new() };
    let mut lanes: Vec<Bounds> = strip.lanes(layout.length, layout.width).map(|(lane, _)| lane).collect();
    if let Some(at) = lanes.iter().position(|lane| lane.contains(last)) {
        lanes.truncate(at + 1);
    }
    lanes
}

/// What is left of a sheet beyond the last strip that is stamped.
pub(super) fn offcut(job: &Job, layout: &Layout) -> Option<Bounds> {
    let used = used_lanes(job, layout).len();
    let strip = layout.strip.as_ref().filter(|strip| (1..=strip.strips as usize).contains(&used))?;
    let beyond = used as f64 * strip.width;
    let min = if strip.direction == Direction::Along { Point::new(0.0, beyond) } else { Point::new(beyond, 0.0) };
    Some(Bounds { min, max: Point::new(layout.length, layout.width) })
}
