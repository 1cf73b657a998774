//! Packs bounding boxes in exact arithmetic. It finds the flush fits of rectangles that a search only nears, and it is
//! fast enough to finish any order when time has run out.

use super::body::TOUCH;
use super::problem::Problem;
use super::sheet::{Sheet, are_apart};
use crate::geometry::{Point, Vector};

/// A stretch of the sheet's width that is free from `x` on.
#[derive(Clone, Copy)]
struct Ledge {
    x: f64,
    low: f64,
    high: f64,
}

struct Wanted {
    kind: usize,
    count: u32,
    /// It needs this much room each way, whichever way up.
    least: f64,
}

/// Adds up to `allowed` of `kinds`, preferring the earlier, to the right of whatever is on the sheet.
pub(super) fn pack<'a>(problem: &'a Problem<'a>, mut sheet: Sheet<'a>, kinds: &[usize], allowed: &[u32]) -> Sheet<'a> {
    let (gap, walls) = (problem.job.gap(), sheet.walls);
    let counts = sheet.counts(allowed.len());
    let wanted = |&kind: &usize| {
        let sizes = problem.pieces[kind].attitudes.iter().map(|way| way.bounds.size());
        let least = sizes.fold(f64::INFINITY, |least, size| least.min(size.x).min(size.y));
        Wanted { kind, count: allowed[kind].saturating_sub(counts[kind]), least: least + gap - TOUCH }
    };
    let mut left: Vec<Wanted> = kinds.iter().map(wanted).filter(|wanted| wanted.count > 0).collect();
    let obstacles: Vec<_> = sheet.bodies.iter().copied().filter(|body| body.piece.area == 0.0).collect();
    let start = sheet
        .bodies
        .iter()
        .filter(|body| body.piece.area > 0.0)
        .map(|body| body.bounds().max.x + gap)
        .fold(walls.min.x, f64::max);
    let mut ledges = vec![Ledge { x: start, low: walls.min.y, high: walls.max.y + gap }];
    while let Some(lowest) =
        (0..ledges.len()).min_by(|&a, &b| ledges[a].x.total_cmp(&ledges[b].x)).filter(|_| !left.is_empty())
    {
        let Ledge { x, low, high } = ledges[lowest];
        let room = Vector::new(walls.max.x + gap - x, high - low);
        let fitting = left.iter().enumerate().filter(|(_, wanted)| wanted.least <= room.x.min(room.y)).find_map(
            |(index, &Wanted { kind, count, .. })| {
                let piece = &problem.pieces[kind];
                let sizes = piece.attitudes.iter().map(|way| way.bounds.size() + Vector::new(gap, gap)).enumerate();
                let fitting =
                    sizes.filter(|(_, size)| size.x <= room.x + TOUCH / 4.0 && size.y <= room.y + TOUCH / 4.0);
                // The way up that takes the least of the sheet for each of a column of them.
                let taken = |size: &Vector| {
                    size.x / ((room.y + TOUCH / 4.0) / size.y).floor().min(f64::from(count)) + 1e-6 * size.y
                };
                let (attitude, size) = fitting.min_by(|a, b| taken(&a.1).total_cmp(&taken(&b.1)))?;
                Some((index, problem.body_from_corner(kind, attitude, Point::new(x, low)), size))
            },
        );
        match fitting {
            Some((index, body, size)) => {
                if obstacles.iter().all(|obstacle| are_apart(&body, obstacle)) {
                    sheet.bodies.push(body);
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
