//! Packs bounding boxes in exact arithmetic. It finds the flush fits of rectangles that a search only nears, and it is
//! fast enough to finish any order when time has run out.

use super::{Sheet, are_apart};
use crate::geometry::{Bounds, Point, Vector};
use crate::nest::contour::collision::placed_item::TOUCH;
use crate::nest::contour::problem::Problem;

/// A box may exceed its room by this much, mm. Two such still only touch.
pub(super) const FLUSH: f64 = TOUCH / 4.0;

/// A stretch of the sheet's width that is free from `x` on.
#[derive(Clone, Copy)]
struct Ledge {
    x: f64,
    low: f64,
    high: f64,
}

/// How far boxes reach along the sheet. Each box includes one gap.
#[derive(Default)]
pub(super) struct Skyline {
    ledges: Vec<Ledge>,
    end: f64,
}

/// The ledge that reaches least far.
#[derive(Clone, Copy)]
pub(super) struct Notch {
    index: usize,
    pub room: Vector,
    /// How much farther what is below and above it reaches. A wall reaches to the end.
    pub sides: [f64; 2],
}

impl Skyline {
    pub fn clear(&mut self, room: Bounds, gap: f64) {
        self.ledges.clear();
        self.ledges.push(Ledge { x: room.min.x, low: room.min.y, high: room.max.y + gap });
        self.end = room.max.x + gap;
    }

    pub fn notch(&self) -> Notch {
        let ledges = &self.ledges;
        let index =
            (1..ledges.len()).fold(0, |least, next| if ledges[next].x < ledges[least].x { next } else { least });
        let Ledge { x, low, high } = ledges[index];
        let sides =
            [index.wrapping_sub(1), index + 1].map(|beside| ledges.get(beside).map_or(self.end, |ledge| ledge.x) - x);
        Notch { index, room: Vector::new(self.end - x, high - low), sides }
    }

    /// Puts a box in the notch, against its lower or its upper side, and returns the box's low corner.
    pub fn cover(&mut self, notch: Notch, size: Vector, is_high: bool) -> Point {
        let Ledge { x, low, high } = self.ledges[notch.index];
        let [below, above] = if is_high { [x, x + size.x] } else { [x + size.x, x] };
        let seam = if is_high { high - size.y } else { low + size.y };
        self.ledges[notch.index] = Ledge { x: below, low, high: seam };
        self.ledges.insert(notch.index + 1, Ledge { x: above, low: seam, high });
        self.join_level();
        Point::new(x, if is_high { seam } else { low })
    }

    /// Leaves a notch empty. False if it was the whole width.
    pub fn give_up(&mut self, notch: Notch) -> bool {
        let was_last = self.ledges.len() == 1;
        let beside =
            [notch.index.wrapping_sub(1), notch.index + 1].into_iter().filter_map(|index| self.ledges.get(index));
        self.ledges[notch.index].x = beside.map(|ledge| ledge.x).fold(f64::INFINITY, f64::min);
        self.join_level();
        !was_last
    }

    fn join_level(&mut self) {
        if self.ledges.len() > 1 && self.ledges[0].high - self.ledges[0].low < 1e-9 {
            self.ledges.remove(0);
        }
        self.ledges.dedup_by(|next, ledge| {
            let level = (next.x - ledge.x).abs() < 1e-9 || next.high - next.low < 1e-9;
            if level {
                ledge.high = next.high;
            }
            level
        });
    }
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
    let mut skyline = Skyline::default();
    skyline.clear(Bounds { min: Point::new(start, walls.min.y), ..walls }, gap);
    while !left.is_empty() {
        let notch @ Notch { room, .. } = skyline.notch();
        let fitting = left.iter().enumerate().filter(|(_, wanted)| wanted.least <= room.x.min(room.y)).find_map(
            |(index, &Wanted { item_id, count, .. })| {
                let item = &problem.items[item_id];
                let sizes = item.orientations.iter().map(|way| way.bounds.size() + Vector::new(gap, gap)).enumerate();
                let fitting = sizes.filter(|(_, size)| size.x <= room.x + FLUSH && size.y <= room.y + FLUSH);
                // The way up that takes the least of the sheet for each of a column of them.
                let taken =
                    |size: &Vector| size.x / ((room.y + FLUSH) / size.y).floor().min(f64::from(count)) + 1e-6 * size.y;
                let (orientation, size) = fitting.min_by(|a, b| taken(&a.1).total_cmp(&taken(&b.1)))?;
                Some((index, orientation, size))
            },
        );
        match fitting {
            Some((index, orientation, size)) => {
                let placed =
                    problem.place_by_corner(left[index].item_id, orientation, skyline.cover(notch, size, false));
                if obstacles.iter().all(|obstacle| are_apart(&placed, obstacle)) {
                    sheet.placed_items.push(placed);
                    left[index].count -= 1;
                    if left[index].count == 0 {
                        left.remove(index);
                    }
                }
            }
            None if skyline.give_up(notch) => {}
            None => break,
        }
    }
    sheet
}
