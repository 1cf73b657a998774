//! Packs bounding boxes in exact arithmetic. It finds the flush fits of rectangles that a search only nears, and it is
//! fast enough to finish any order when time has run out.

use super::{Sheet, are_apart};
use crate::geometry::{Point, Vector};
use crate::nest::contour::collision::placed_item::TOUCH;
use crate::nest::contour::problem::Problem;

/// A box may exceed its room by this much, mm. Two such still only touch.
const FLUSH: f64 = TOUCH / 4.0;

/// A stretch of the sheet's width that is free from `x` on.
#[derive(Clone, Copy)]
struct Ledge {
    x: f64,
    low: f64,
    high: f64,
}

struct Wanted {
    item_id: usize,
    count: u32,
    /// It needs this much room each way, whichever way up.
    least: f64,
}

/// Adds up to `allowed` of `item_ids`, preferring the earlier, to the right of whatever is on the sheet.
pub(crate) fn pack<'a>(
    problem: &'a Problem<'a>,
    mut sheet: Sheet<'a>,
    item_ids: &[usize],
    allowed: &[u32],
) -> Sheet<'a> {
    let gap = problem.job.gap();
    let walls = sheet.walls;
    let counts = sheet.counts(allowed.len());
    let wanted = |&item_id: &usize| {
        let sizes = problem.items[item_id].orientations.iter().map(|way| way.bounds.size());
        let least = sizes.fold(f64::INFINITY, |least, size| least.min(size.x).min(size.y));
        Wanted { item_id, count: allowed[item_id].saturating_sub(counts[item_id]), least: least + gap - TOUCH }
    };
    let mut left: Vec<Wanted> = item_ids.iter().map(wanted).filter(|wanted| wanted.count > 0).collect();
    let obstacles: Vec<_> = sheet.placed_items.iter().copied().filter(|placed| placed.item.is_obstacle()).collect();
    let start = sheet
        .placed_items
        .iter()
        .filter(|placed| !placed.item.is_obstacle())
        .map(|placed| placed.bounds().max.x + gap)
        .fold(walls.min.x, f64::max);
    let mut ledges = vec![Ledge { x: start, low: walls.min.y, high: walls.max.y + gap }];
    while let Some(lowest) =
        (0..ledges.len()).min_by(|&a, &b| ledges[a].x.total_cmp(&ledges[b].x)).filter(|_| !left.is_empty())
    {
        let Ledge { x, low, high } = ledges[lowest];
        let room = Vector::new(walls.max.x + gap - x, high - low);
        let fitting = left.iter().enumerate().filter(|(_, wanted)| wanted.least <= room.x.min(room.y)).find_map(
            |(index, &Wanted { item_id, count, .. })| {
                let item = &problem.items[item_id];
                let sizes = item.orientations.iter().map(|way| way.bounds.size() + Vector::new(gap, gap)).enumerate();
                let fitting = sizes.filter(|(_, size)| size.x <= room.x + FLUSH && size.y <= room.y + FLUSH);
                // The way up that takes the least of the sheet for each of a column of them.
                let taken =
                    |size: &Vector| size.x / ((room.y + FLUSH) / size.y).floor().min(f64::from(count)) + 1e-6 * size.y;
                let (orientation, size) = fitting.min_by(|a, b| taken(&a.1).total_cmp(&taken(&b.1)))?;
                Some((index, problem.place_by_corner(item_id, orientation, Point::new(x, low)), size))
            },
        );
        match fitting {
            Some((index, placed, size)) => {
                if obstacles.iter().all(|obstacle| are_apart(&placed, obstacle)) {
                    sheet.placed_items.push(placed);
                    left[index].count -= 1;
                    if left[index].count == 0 {
                        left.remove(index);
                    }
                }
                ledges[lowest].low += size.y;
                ledges.insert(lowest, Ledge { x: x + size.x, low, high: low + size.y });
            }
            None if ledges.len() == 1 => break,
            None => {
                let beside = [lowest.wrapping_sub(1), lowest + 1].into_iter().filter_map(|index| ledges.get(index));
                ledges[lowest].x = beside.map(|ledge| ledge.x).fold(f64::INFINITY, f64::min);
            }
        }
        ledges.dedup_by(|next, ledge| {
            let level = (next.x - ledge.x).abs() < 1e-9 || next.high - next.low < 1e-9;
            if level {
                ledge.high = next.high;
            }
            level
        });
    }
    sheet
}
