//! Which items of a sheet overlap, at what cost, and how heavy each pair has grown.

use crate::nest::contour::collision::raster::Weight;

/// Stands for the walls among item numbers.
pub(super) const WALLS: usize = usize::MAX;
/// After a sweep an overlapping pair's weight grows by this much at least. Quicker growth churns the sheet, and slower
/// leaves it stuck.
const LEAST_GROWTH: f64 = 1.14;
/// The worst pair grows by this much.
const MOST_GROWTH: f64 = 1.36;
/// The weight of a pair that is clear falls by this.
const DECAY: f64 = 0.92;
const HEAVIEST: f64 = 1e9;

/// What an item knows of another that it overlaps, or did lately.
#[derive(Clone, Copy)]
struct Link {
    other: usize,
    weight: f64,
    cost: f64,
}

/// The links of each item.
pub(super) struct Links(Vec<Vec<Link>>);

impl Links {
    pub fn new(items: usize) -> Self {
        Self(vec![Vec::new(); items])
    }

    /// Makes room for one more item.
    pub fn push(&mut self) {
        self.0.push(Vec::new());
    }

    /// Forgets an item. The last takes its number.
    pub fn swap_remove(&mut self, number: usize) {
        self.0.swap_remove(number);
        let last = self.0.len();
        for links in &mut self.0 {
            links.retain(|link| link.other != number);
            links.iter_mut().filter(|link| link.other == last).for_each(|link| link.other = number);
        }
    }

    /// Unweighted.
    pub fn total_cost(&self) -> f64 {
        self.0.iter().flatten().map(|link| link.cost).sum()
    }

    /// The weighted cost of an item's overlaps, less any with `except`.
    pub fn burden(&self, number: usize, except: Option<usize>) -> f64 {
        self.0[number].iter().filter(|link| Some(link.other) != except).map(|link| link.cost * link.weight).sum()
    }

    /// What others count for to an item that moves, once the items of `gone` have left their places.
    pub fn weights(&self, number: usize, gone: &[usize]) -> Vec<Weight> {
        let staying = self.0[number].iter().filter(|link| !gone.contains(&link.other));
        let left = gone.iter().map(|&number| Weight { number, times: 0.0 });
        left.chain(staying.map(|link| Weight { number: link.other, times: link.weight })).collect()
    }

    /// Forgets what an item overlaps, but not the weights.
    pub fn release(&mut self, number: usize) {
        for index in 0..self.0[number].len() {
            let Link { other, cost, .. } = self.0[number][index];
            if cost > 0.0 {
                self.set_cost(number, other, 0.0);
            }
        }
    }

    pub fn set_cost(&mut self, number: usize, other: usize, cost: f64) {
        for (own, other) in [(number, other), (other, number)].into_iter().filter(|(own, _)| *own != WALLS) {
            match self.0[own].iter_mut().find(|link| link.other == other) {
                Some(link) => link.cost = cost,
                None if cost > 0.0 => self.0[own].push(Link { other, weight: 1.0, cost }),
                None => {}
            }
        }
    }

    pub fn reweigh(&mut self) {
        let worst = self.0.iter().flatten().map(|link| link.cost).fold(0.0, f64::max);
        for links in &mut self.0 {
            links.retain_mut(|link| {
                let growth = if link.cost > 0.0 {
                    LEAST_GROWTH + (MOST_GROWTH - LEAST_GROWTH) * link.cost / worst
                } else {
                    DECAY
                };
                link.weight = (link.weight * growth).min(HEAVIEST);
                link.weight > 1.0
            });
        }
    }
}
