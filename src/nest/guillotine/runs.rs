//! A plan for the shears in the solvers' terms.

use std::collections::HashSet;

use fastrand::Rng;

use super::order::Order;
use super::packing::Packing;
use super::search::Search;
use super::tree::CutTree;
use crate::control::Meter;

/// The search is at its best on no more parts than this.
pub(super) const PARTS_TO_SEARCH: u64 = 200;

/// Sheets with their repeats, and the rest of the order on single sheets.
#[derive(Clone)]
pub(super) struct Runs {
    pub repeated: Vec<(CutTree, u32)>,
    /// What `repeated` leaves of the order and the stock.
    pub rest: Order,
    pub packing: Packing,
}

impl Runs {
    pub fn new(repeated: Vec<(CutTree, u32)>, rest: Order, packing: Packing) -> Self {
        Self { repeated: joined(repeated), rest, packing }
    }

    /// The largest parts first, each in its best place.
    pub fn first(order: &Order, random: Rng, meter: &mut Meter) -> Self {
        Self { repeated: Vec::new(), rest: order.clone(), packing: Search::first(order, random, meter) }
    }

    pub fn sheets(&self) -> impl Iterator<Item = (&CutTree, u32)> {
        let singles = self.packing.sheets.iter().map(|sheet| (sheet, 1));
        self.repeated.iter().map(|(sheet, repeat)| (sheet, *repeat)).chain(singles)
    }

    pub fn cost(&self) -> f64 {
        self.sheets().map(|(sheet, repeat)| self.rest.sources[sheet.source].cost * f64::from(repeat)).sum()
    }

    /// `least` is a cost that no plan can beat.
    pub fn is_at_bound(&self, least: f64) -> bool {
        self.packing.left_over.is_empty() && self.cost() < least + self.rest.granule() / 2.0
    }

    /// Becomes the rival if that is better.
    pub fn challenge(&mut self, rival: Self, report: &dyn Fn(&Self)) {
        if rival.rank() < self.rank() {
            *self = rival;
            report(self);
        }
    }

    /// Less is better: the shortage, the cost, the number of different sheets.
    fn rank(&self) -> (f32, f64, usize) {
        let different: HashSet<_> = self.sheets().map(|(sheet, _)| (sheet.source, sheet.counts())).collect();
        (self.packing.shortage(&self.rest) as f32, (self.cost() * 1e6).round(), different.len())
    }

    /// Hands the search the sheets that are cut once, the emptiest first, until it has enough to work with.
    pub fn loosen(&mut self) {
        self.repeated.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.worth.total_cmp(&b.0.worth)));
        while self.rest.part_count() < PARTS_TO_SEARCH
            && let Some((sheet, _)) = self.repeated.pop_if(|(_, repeat)| *repeat == 1)
        {
            self.rest.book(&sheet, -1);
            self.packing.sheets.push(sheet);
        }
    }
}

/// Sheets that hold the same parts become one with their repeats added.
fn joined(mut repeated: Vec<(CutTree, u32)>) -> Vec<(CutTree, u32)> {
    repeated.sort_by_cached_key(|(sheet, _)| (sheet.source, sheet.counts()));
    repeated.dedup_by(|(sheet, repeat), (kept, total)| {
        let alike = sheet.source == kept.source && sheet.counts() == kept.counts();
        *total += if alike { *repeat } else { 0 };
        alike
    });
    repeated
}
