//! The search on one sheet.
//!
//! All rests on two operations, `shorten` and `fill`, which both let items overlap and then `separate` them. The
//! `placer` moves one item, and `relax` all at once. `skyline`, `sequence`, `jigsaw` and `tiling` work in exact
//! arithmetic and give orderly starts, and `square` an orderly end.

mod descent;
pub(super) mod fill;
mod frontiers;
pub(super) mod goal;
pub(super) mod jigsaw;
pub(super) mod lattices;
mod lines;
mod links;
pub(super) mod placer;
pub(super) mod pool;
mod refine;
mod relax;
mod reserve;
pub(super) mod separate;
pub(super) mod sequence;
pub(super) mod shorten;
pub(super) mod skyline;
pub(super) mod square;
pub(super) mod tiling;
mod trade;

use super::collision::placed_item::{PlacedItem, TOUCH};
use super::problem::Problem;
use crate::geometry::{Bounds, Pose, Vector};
use crate::model::{Layout, Placement};

/// Items placed on one piece of stock.
#[derive(Clone)]
pub(crate) struct Sheet<'a> {
    /// The container's number in the problem.
    pub container: usize,
    /// Where items may lie: the stock less its margins, or a shorter stretch of it.
    pub walls: Bounds,
    pub placed_items: Vec<PlacedItem<'a>>,
    /// The first so many items never move: pinned parts and the surroundings of a remnant.
    pub fixed: usize,
}

impl<'a> Sheet<'a> {
    /// A sheet of the container with only what never moves.
    pub fn empty(problem: &'a Problem<'a>, number: usize) -> Self {
        let container = &problem.containers[number];
        let mut placed_items: Vec<PlacedItem> =
            container.surroundings.iter().map(|item| PlacedItem::new(item, usize::MAX, 0, item.centre)).collect();
        let numbers = problem.job.part_numbers();
        placed_items.extend(container.pins.iter().map(|pin| problem.place_as(numbers[pin.part.as_str()], pin)));
        Self { container: number, walls: container.walls, fixed: placed_items.len(), placed_items }
    }

    pub fn layout(&self, problem: &Problem, repeat: u32) -> Layout {
        let container = &problem.containers[self.container];
        let pins = container.pins.iter().map(|pin| Placement { pinned: true, ..pin.clone() });
        let free = self.free().iter().map(|placed| {
            let angle = if placed.item.turns { placed.degrees.rem_euclid(360.0) } else { placed.degrees };
            let origin =
                placed.at - Pose::new(Vector::ZERO, angle, placed.is_mirrored()).direct(placed.item.centre.to_vector());
            Placement {
                mirror: placed.is_mirrored(),
                ..Placement::new(&problem.job.parts[placed.item_id].id, origin.x, origin.y, angle)
            }
        });
        let size = container.far_corner();
        let mut layout = Layout {
            repeat,
            placements: pins.chain(free).collect(),
            ..Layout::new(&container.stock.id, size.x, size.y)
        };
        layout.fit_strip(problem.job);
        layout
    }

    pub fn free(&self) -> &[PlacedItem<'a>] {
        &self.placed_items[self.fixed..]
    }

    /// How many free items there are of each item.
    pub fn counts(&self, item_count: usize) -> Vec<u32> {
        let mut counts = vec![0; item_count];
        self.free().iter().for_each(|placed| counts[placed.item_id] += 1);
        counts
    }

    pub fn worth(&self, values: &[f64]) -> f64 {
        self.free().iter().map(|placed| values[placed.item_id]).sum()
    }

    pub fn area(&self) -> f64 {
        self.free().iter().map(|placed| placed.item.area).sum()
    }

    /// The greatest x of any free item.
    pub fn reach(&self) -> f64 {
        self.free().iter().map(|placed| placed.bounds().max.x).fold(self.walls.min.x, f64::max)
    }

    /// Drops items, the rightmost first, until there are no more of each item than `allowed`.
    pub fn trim(&mut self, allowed: &[u32]) {
        let mut free = self.placed_items.split_off(self.fixed);
        free.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
        let mut kept = vec![0; allowed.len()];
        self.placed_items.extend(free.into_iter().filter(|placed| {
            kept[placed.item_id] += 1;
            kept[placed.item_id] <= allowed[placed.item_id]
        }));
        debug_assert!(self.counts(allowed.len()).iter().zip(allowed).all(|(count, most)| count <= most));
    }

    /// Moves the right wall, and the free items in proportion.
    pub fn stretch_to(&mut self, right: f64) {
        let left = self.walls.min.x;
        let change = right - self.walls.max.x;
        for placed in &mut self.placed_items[self.fixed..] {
            let bounds = placed.bounds();
            let play = self.walls.max.x - left - bounds.size().x;
            placed.at.x += change * ((bounds.min.x - left) / play.max(1e-9)).clamp(0.0, 1.0);
        }
        self.walls.max.x = right;
    }

    /// Moves the right wall, and with it the free items beyond some share of the length. Most neighbours stay as they
    /// lie, which makes this a better start for a separation than squeezing the whole sheet.
    pub fn cut_to(&mut self, right: f64, share: f64) {
        let seam = self.walls.min.x + share * self.walls.size().x;
        let change = right - self.walls.max.x;
        self.placed_items[self.fixed..]
            .iter_mut()
            .filter(|placed| placed.at.x > seam)
            .for_each(|placed| placed.at.x += change);
        self.walls.max.x = right;
    }

    /// The pairs, not both fixed, whose halos' boxes come within `skin`. The lower number is first.
    pub fn near_pairs(&self, skin: f64) -> Vec<(usize, usize)> {
        let mut boxes: Vec<(Bounds, usize)> =
            self.placed_items.iter().map(|placed| placed.halo_bounds().grown(skin / 2.0)).zip(0..).collect();
        boxes.sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        let mut pairs = Vec::new();
        for (rank, &(bounds, one)) in boxes.iter().enumerate() {
            let ahead = boxes[rank + 1..].iter().take_while(|other| other.0.min.x <= bounds.max.x);
            let meeting = ahead.filter(|other| other.0.meets(bounds) && one.max(other.1) >= self.fixed);
            pairs.extend(meeting.map(|&(_, other)| (one.min(other), one.max(other))));
        }
        pairs
    }

    /// Whether every free item is within the walls and clear of every other item.
    pub fn is_sound(&self) -> bool {
        self.free().iter().all(|placed| placed.is_within(self.walls))
            && self
                .near_pairs(0.0)
                .into_iter()
                .all(|(one, other)| are_apart(&self.placed_items[one], &self.placed_items[other]))
    }
}

fn are_apart(one: &PlacedItem, other: &PlacedItem) -> bool {
    let mut deepest: f64 = 0.0;
    one.contacts(other, 0.0, |contact| deepest = deepest.max(contact.depth));
    deepest <= TOUCH && !one.crosses(other)
}
