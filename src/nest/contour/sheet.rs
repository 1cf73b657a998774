//! Bodies on one piece of stock.

use super::body::{Body, TOUCH};
use crate::geometry::Bounds;

#[derive(Clone)]
pub(super) struct Sheet<'a> {
    /// The blank's number in the problem.
    pub blank: usize,
    /// Where bodies may lie: the stock less its margins, or a shorter stretch of it.
    pub walls: Bounds,
    pub bodies: Vec<Body<'a>>,
    /// The first so many bodies never move: pinned parts and the surroundings of a remnant.
    pub fixed: usize,
}

impl<'a> Sheet<'a> {
    pub fn free(&self) -> &[Body<'a>] {
        &self.bodies[self.fixed..]
    }

    /// How many free bodies there are of each of `kinds` pieces.
    pub fn counts(&self, kinds: usize) -> Vec<u32> {
        let mut counts = vec![0; kinds];
        self.free().iter().for_each(|body| counts[body.kind] += 1);
        counts
    }

    pub fn worth(&self, values: &[f64]) -> f64 {
        self.free().iter().map(|body| values[body.kind]).sum()
    }

    pub fn area(&self) -> f64 {
        self.free().iter().map(|body| body.piece.area).sum()
    }

    /// The greatest x of any free body.
    pub fn reach(&self) -> f64 {
        self.free().iter().map(|body| body.bounds().max.x).fold(self.walls.min.x, f64::max)
    }

    /// Drops bodies, the rightmost first, until there are no more of each piece than `allowed`.
    pub fn trim(&mut self, allowed: &[u32]) {
        let mut free = self.bodies.split_off(self.fixed);
        free.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
        let mut kept = vec![0; allowed.len()];
        self.bodies.extend(free.into_iter().filter(|body| {
            kept[body.kind] += 1;
            kept[body.kind] <= allowed[body.kind]
        }));
    }

    /// Moves the right wall, and the free bodies in proportion.
    pub fn stretch_to(&mut self, right: f64) {
        let (left, change) = (self.walls.min.x, right - self.walls.max.x);
        for body in &mut self.bodies[self.fixed..] {
            let bounds = body.bounds();
            let play = self.walls.max.x - left - bounds.size().x;
            body.at.x += change * ((bounds.min.x - left) / play.max(1e-9)).clamp(0.0, 1.0);
        }
        self.walls.max.x = right;
    }

    /// Moves the right wall, and with it the free bodies beyond some share of the length. Most neighbours stay as they lie.
    pub fn cut_to(&mut self, right: f64, share: f64) {
        let (seam, change) = (self.walls.min.x + share * self.walls.size().x, right - self.walls.max.x);
        self.bodies[self.fixed..].iter_mut().filter(|body| body.at.x > seam).for_each(|body| body.at.x += change);
        self.walls.max.x = right;
    }

    /// The pairs, not both fixed, whose halos' boxes come within `skin`. The lower number is first.
    pub fn near_pairs(&self, skin: f64) -> Vec<(usize, usize)> {
        let mut boxes: Vec<(Bounds, usize)> =
            self.bodies.iter().map(|body| body.halo_bounds().grown(skin / 2.0)).zip(0..).collect();
        boxes.sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        let mut pairs = Vec::new();
        for (rank, &(bounds, one)) in boxes.iter().enumerate() {
            let ahead = boxes[rank + 1..].iter().take_while(|other| other.0.min.x <= bounds.max.x);
            let meeting = ahead.filter(|other| other.0.meets(bounds) && one.max(other.1) >= self.fixed);
            pairs.extend(meeting.map(|&(_, other)| (one.min(other), one.max(other))));
        }
        pairs
    }

    /// Whether every free body is within the walls and clear of every other body.
    pub fn is_sound(&self) -> bool {
        self.free().iter().all(|body| body.is_within(self.walls))
            && self.near_pairs(0.0).into_iter().all(|(one, other)| are_apart(&self.bodies[one], &self.bodies[other]))
    }
}

pub(super) fn are_apart(one: &Body, other: &Body) -> bool {
    let mut deepest: f64 = 0.0;
    one.contacts(other, 0.0, |contact| deepest = deepest.max(contact.depth));
    deepest <= TOUCH && !one.crosses(other)
}
