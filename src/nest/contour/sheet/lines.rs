//! Lines up like parts, where nothing is in the way.

use super::{Sheet, are_apart};
use crate::control::Meter;
use crate::geometry::{Bounds, Vector};
use crate::nest::contour::collision::placed_item::PlacedItem;

/// Like parts are nearly in line within this share of their size.
const NEARLY: f64 = 0.05;
/// A line of straight-sided parts joins another within this share.
const JOINING: f64 = 0.35;
/// Places this near are the same, mm.
const SAME: f64 = 1e-9;

pub(super) fn line_up(sheet: &mut Sheet, meter: &Meter) {
    let boxes = sheet.placed_items.iter().map(PlacedItem::halo_bounds).collect();
    let mut lining = Lining { sheet, boxes };
    for axis in [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)] {
        lining.straighten(axis, meter);
        lining.join(axis, meter);
    }
}

struct Lining<'s, 'a> {
    sheet: &'s mut Sheet<'a>,
    boxes: Vec<Bounds>,
}

/// A free item, and where it lies along an axis.
#[derive(Clone, Copy)]
struct Member {
    number: usize,
    /// The item, its side up and its angle, either way round.
    likeness: (usize, bool, u64),
    place: f64,
    size: f64,
}

impl Member {
    fn is_followed_by(&self, next: &Self, within: f64) -> bool {
        self.likeness == next.likeness && next.place - self.place <= within
    }
}

impl<'a> Lining<'_, 'a> {
    /// Like ones together, in order of place.
    fn members(&self, axis: Vector) -> Vec<Member> {
        let member = |(number, placed): (usize, &PlacedItem)| Member {
            number,
            likeness: (placed.item_id, placed.is_mirrored(), (placed.degrees.rem_euclid(180.0) * 1e6).round() as u64),
            place: placed.at.to_vector().dot(axis),
            size: placed.collider.size,
        };
        let mut members: Vec<Member> =
            self.sheet.placed_items.iter().enumerate().skip(self.sheet.fixed).map(member).collect();
        members.sort_by(|a, b| a.likeness.cmp(&b.likeness).then(a.place.total_cmp(&b.place)));
        members
    }

    /// Parts that lie nearly in a line slide onto that of their middle one.
    fn straighten(&mut self, axis: Vector, meter: &Meter) {
        let members = self.members(axis);
        let lines = members.chunk_by(|a, b| a.is_followed_by(b, NEARLY * a.size));
        for line in lines.take_while(|_| !meter.is_stopped()) {
            let target = line[(line.len() - 1) / 2].place;
            for &member in line.iter().filter(|member| (member.place - target).abs() > SAME) {
                self.slide(&[member], axis, target);
            }
        }
    }

    /// A whole line slides onto the one before it. That is towards the zero, and so never into the remnant.
    fn join(&mut self, axis: Vector, meter: &Meter) {
        let mut members = self.members(axis);
        members.retain(|member| self.sheet.placed_items[member.number].item.long_side.is_some());
        let mut before: Option<Member> = None;
        for line in members.chunk_by(|a, b| a.is_followed_by(b, SAME)).take_while(|_| !meter.is_stopped()) {
            let near = before.filter(|before| before.is_followed_by(&line[0], JOINING * before.size));
            if !near.is_some_and(|near| self.slide(line, axis, near.place)) {
                before = Some(line[0]);
            }
        }
    }

    /// Moves all the members of a line, or none.
    fn slide(&mut self, line: &[Member], axis: Vector, target: f64) -> bool {
        let moved = |member: &Member| {
            let placed = self.sheet.placed_items[member.number];
            let placed = PlacedItem { at: placed.at + axis * (target - member.place), ..placed };
            self.is_free(member.number, &placed).then_some(placed)
        };
        let Some(moved) = line.iter().map(moved).collect::<Option<Vec<_>>>() else { return false };
        for (member, placed) in line.iter().zip(moved) {
            (self.sheet.placed_items[member.number], self.boxes[member.number]) = (placed, placed.halo_bounds());
        }
        true
    }

    fn is_free(&self, number: usize, placed: &PlacedItem<'a>) -> bool {
        let bounds = placed.halo_bounds();
        let mut near = (0..self.boxes.len()).filter(|&other| other != number && self.boxes[other].meets(bounds));
        placed.is_within(self.sheet.walls) && near.all(|other| are_apart(placed, &self.sheet.placed_items[other]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Shape};
    use crate::model::{Job, Part, Quantity, Stock};
    use crate::nest::contour::problem::Problem;
    use crate::{Budget, Control};

    #[test]
    fn loose_parts_join_the_column_before_them_unless_something_is_in_the_way() {
        let parts = vec![
            Part::new("pad", Shape::rectangle(200.0, 100.0), Quantity::Count(4)),
            Part::new("stop", Shape::rectangle(20.0, 20.0), Quantity::Count(1)),
        ];
        let job = Job { parts, stock: vec![Stock::sheet("sheet", 1000.0, 500.0)], spacing: 5.0, ..Job::default() };
        let problem = Problem::new(&job);
        let places = [(0, 110.0, 60.0), (0, 130.0, 170.0), (0, 140.0, 280.0), (0, 155.0, 390.0), (1, 20.0, 390.0)];
        let placed_items = places.map(|(item_id, x, y)| problem.place(item_id, 0, Point::new(x, y))).into();
        let mut sheet = Sheet { placed_items, ..Sheet::empty(&problem, 0) };
        line_up(&mut sheet, &Control::new(Budget::Work(50)).meter());
        let found: Vec<f64> = sheet.placed_items.iter().map(|placed| placed.at.x).collect();
        assert_eq!(found, [110.0, 110.0, 110.0, 155.0, 20.0]);
        assert!(sheet.is_sound());
    }
}
