//! The parts that wait beside a sheet, and the worth that the sheet is to keep while it trades with them.

use std::ops::Range;

use fastrand::Rng;

use super::Sheet;
use super::goal::FillGoal;
use super::placer::Bid;
use crate::nest::contour::problem::Problem;

pub(crate) struct Reserve {
    /// The items that the sheet may have, the least worth first.
    item_ids: Vec<usize>,
    /// In mm²: they add up to the area of the items on the sheet.
    values: Vec<f64>,
    /// How many more of each item the sheet may take.
    waiting: Vec<u32>,
    /// How many of each it may give up.
    loose: Vec<u32>,
    /// How much more the sheet is worth than it has to be.
    pub surplus: f64,
    /// Whether a deficit is made good at once.
    pub is_bound: bool,
}

impl Reserve {
    /// The sheet is to be worth `worth`, by the goal's values.
    pub fn new(problem: &Problem, sheet: &Sheet, goal: FillGoal, worth: f64) -> Self {
        let per_value = sheet.area() / sheet.worth(goal.values).max(1e-12);
        let values: Vec<f64> = goal.values.iter().map(|value| value * per_value).collect();
        let counts = sheet.counts(values.len());
        let mut item_ids: Vec<usize> = (0..values.len()).filter(|&item_id| goal.allowed[item_id] > 0).collect();
        item_ids.retain(|&item_id| problem.fits(item_id, sheet.walls));
        item_ids.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        Self {
            item_ids,
            waiting: goal.allowed.iter().zip(&counts).map(|(allowed, count)| allowed.saturating_sub(*count)).collect(),
            loose: counts.iter().enumerate().map(|(item_id, &count)| goal.exchange.loose(item_id, count)).collect(),
            surplus: sheet.area() - worth * per_value,
            is_bound: true,
            values,
        }
    }

    pub fn value(&self, item_id: usize) -> f64 {
        self.values[item_id]
    }

    /// The least that a waiting item is worth.
    pub fn least_waiting(&self) -> f64 {
        self.item_ids.iter().find(|&&item_id| self.waiting[item_id] > 0).map_or(0.0, |&item_id| self.values[item_id])
    }

    pub fn may_leave(&self, item_id: usize) -> bool {
        self.loose[item_id] > 0
    }

    pub fn put_on(&mut self, item_id: usize) {
        self.waiting[item_id] -= 1;
        self.loose[item_id] = self.loose[item_id].saturating_add(1);
        self.surplus += self.values[item_id];
    }

    pub fn take_off(&mut self, item_id: usize) {
        self.waiting[item_id] += 1;
        self.loose[item_id] -= 1;
        self.surplus -= self.values[item_id];
    }

    /// Up to `most` waiting items that are worth `gains` more than `value`.
    pub fn bids(&self, value: f64, gains: Range<f64>, most: usize, random: &mut Rng) -> Vec<Bid> {
        let [first, end] = [gains.start, gains.end]
            .map(|gain| self.item_ids.partition_point(|&item_id| self.values[item_id] < value + gain));
        let waiting = self.item_ids[first..end.max(first)].iter().filter(|&&item_id| self.waiting[item_id] > 0);
        let bids = waiting.map(|&item_id| Bid { item_id, gain: self.values[item_id] - value });
        random.choose_multiple(bids.filter(|bid| bid.gain != 0.0), most)
    }
}
