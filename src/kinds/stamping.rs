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

/// The same die on another sheet, in the same direction so that the grain is kept.
fn moved(part: &Part, strip: &Strip, stock: &Stock) -> Option<Strip> {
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

/// Whole sheets of the strip's stock, then of the others by their KIM, and a last sheet that is only begun. For a
/// quantity of "fill", one sheet. The first layout keeps the `alternatives`.
pub(crate) fn of_strip(job: &Job, part: usize, strip: &Strip, alternatives: Vec<Strip>) -> Vec<Layout> {
    let part = &job.parts[part];
    let Some(own) = job.stock_item(&strip.stock) else { return Vec::new() };
    let others = job.stock.iter().filter(|stock| stock.id != own.id && own.length.is_some() && own.count.is_some());
    let mut sources: Vec<(Strip, &Stock)> =
        others.filter_map(|stock| Some((moved(part, strip, stock)?, stock))).collect();
    sources.sort_by(|a, b| b.0.kim.total_cmp(&a.0.kim));
    sources.insert(0, (strip.clone(), own));
    let mut left = if part.quantity == Quantity::Fill { strip.blanks } else { part.quantity.required() };
    let mut layouts = Vec::new();
    for (strip, stock) in sources {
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

/// What is left of a sheet beyond the last strip that is stamped.
pub(super) fn offcut(job: &Job, layout: &Layout) -> Option<Bounds> {
    let strip = layout.strip.as_ref().filter(|strip| strip.offcut_strips == 0)?;
    let last = layout.placements.last()?;
    let centre = job.part(&last.part)?.shape.outline().posed(&last.pose()).bounds().centre();
    let beyond = |at: f64| (at / strip.width).ceil() * strip.width;
    let min = if strip.direction == Direction::Along {
        Point::new(0.0, beyond(centre.y))
    } else {
        Point::new(beyond(centre.x), 0.0)
    };
    Some(Bounds { min, max: Point::new(layout.length, layout.width) })
}
