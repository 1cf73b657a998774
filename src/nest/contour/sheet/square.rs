//! Turns parts that lie nearly square exactly so, wherever their neighbours can give way, and lines up like parts.

use super::Sheet;
use super::lines::line_up;
use super::relax::{Persistence, relax_holding};
use crate::control::Meter;
use crate::geometry::Bounds;
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::problem::{Problem, Scale};

/// A part that is off square by more than this is meant to be, degrees.
const NEARLY: f64 = 3.0;
/// On a sheet the nest may grow by this share of the sheet's size, which no remnant misses. A strip gets nothing.
const GIVE: f64 = 1e-3;
const RELAXING: Persistence = Persistence { stall: 0.9, iterations: 600 };

/// Takes many parts at a time while that succeeds, and fewer when it fails. Those that move least go first.
pub(crate) fn square<'a>(problem: &Problem, sheet: &mut Sheet<'a>, meter: &mut Meter) {
    let walls = sheet.walls;
    sheet.walls = room_for(problem, sheet);
    let mut is_held = vec![false; sheet.placed_items.len()];
    let mut askew: Vec<(usize, f64)> = Vec::new();
    for (number, placed) in sheet.placed_items.iter().enumerate().skip(sheet.fixed) {
        match off_square(placed) {
            Some(off) if off.abs() < 1e-9 => is_held[number] = true,
            Some(off) => askew.push((number, off.abs() * placed.collider.radius)),
            None => {}
        }
    }
    askew.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (mut waiting, mut batch) = (&askew[..], askew.len());
    while !waiting.is_empty() && !meter.is_over() {
        let (taken, rest) = waiting.split_at(batch.min(waiting.len()));
        let (mut trial, mut held) = (sheet.clone(), is_held.clone());
        for &(number, _) in taken {
            let placed = &mut trial.placed_items[number];
            let square = off_square(placed).and_then(|off| placed.twin_at(placed.degrees - off, placed.at));
            (*placed, held[number]) = (square.unwrap_or(*placed), true);
        }
        if settles(&mut trial, &held, problem.scale, meter) {
            (*sheet, is_held, waiting, batch) = (trial, held, rest, 2 * taken.len());
        } else if taken.len() == 1 {
            waiting = rest;
        } else {
            batch = taken.len() / 2;
        }
    }
    line_up(sheet, meter);
    sheet.walls = walls;
}

/// In degrees, for a straight-sided part that may turn and lies nearly square.
fn off_square(placed: &PlacedItem) -> Option<f64> {
    let side = placed.item.long_side.filter(|_| placed.item.turns)?;
    let side = placed.degrees + if placed.is_mirrored() { -side } else { side };
    Some((side + 45.0).rem_euclid(90.0) - 45.0).filter(|off| off.abs() <= NEARLY)
}

fn room_for(problem: &Problem, sheet: &Sheet) -> Bounds {
    let container = &problem.containers[sheet.container];
    let mut room = container.walls;
    if container.stock.is_strip() {
        room.max.x = sheet.reach();
    } else {
        let taken = sheet.free().iter().map(PlacedItem::bounds).fold(Bounds::EMPTY, Bounds::union);
        let most = taken.max + room.size() * GIVE;
        (room.max.x, room.max.y) = (room.max.x.min(most.x), room.max.y.min(most.y));
    }
    room
}

/// Parts that are squared often fit exactly, which leaves no room for the pad.
fn settles(sheet: &mut Sheet, is_held: &[bool], scale: Scale, meter: &mut Meter) -> bool {
    let mut strain = relax_holding(sheet, is_held, scale, RELAXING, meter);
    if !strain.is_clear() && strain.deepest < 2.0 * scale.pad {
        strain = relax_holding(sheet, is_held, Scale { pad: 0.0, ..scale }, RELAXING, meter);
    }
    strain.is_clear() && sheet.is_sound()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Shape};
    use crate::model::{Job, Part, Quantity, Stock};
    use crate::{Budget, Control};

    #[test]
    fn a_ragged_row_is_squared_and_lined_up() {
        let parts = vec![Part::new("pad", Shape::rectangle(200.0, 100.0), Quantity::Count(3))];
        let job = Job { parts, stock: vec![Stock::sheet("sheet", 1000.0, 500.0)], spacing: 5.0, ..Job::default() };
        let problem = Problem::new(&job);
        let places = [(110.0, 60.0, 0.4), (320.0, 63.0, 179.3), (530.0, 61.0, 0.0)];
        let placed_items =
            places.map(|(x, y, degrees)| problem.place(0, 0, Point::new(x, y)).turned_to(degrees)).into();
        let mut sheet = Sheet { placed_items, ..Sheet::empty(&problem, 0) };
        square(&problem, &mut sheet, &mut Control::new(Budget::Work(50)).meter());
        let found: Vec<_> = sheet.placed_items.iter().map(|placed| (placed.at.y, placed.degrees)).collect();
        assert_eq!(found, [(61.0, 0.0), (61.0, 180.0), (61.0, 0.0)]);
    }
}
