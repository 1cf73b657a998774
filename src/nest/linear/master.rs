//! The LP over the patterns found so far. It has a row for each missing item, and for each source that is counted.

use std::collections::HashMap;

use super::order::{Order, Pattern, Selection};
use crate::control::Meter;
use crate::nest::simplex::CoveringLp;

/// It is quicker built anew once less than this share of its rows are open, or it has so many columns for each.
const LEAST_OPEN: f64 = 0.7;
const MOST_COLUMNS_A_ROW: usize = 20;

#[derive(Clone)]
pub(super) struct Master<'a> {
    order: &'a Order,
    /// What is cut already.
    pub fixed: Selection,
    lp: CoveringLp,
    /// Each row's demand, in its own unit.
    demands: Vec<f64>,
    item_rows: Vec<Option<usize>>,
    /// How many of an item's units make one of its row's.
    units: Vec<f64>,
    source_rows: Vec<Option<usize>>,
    columns: Vec<Pattern>,
    /// The columns that are not retired, with their numbers.
    live: HashMap<Pattern, usize>,
    pub duals: Vec<f64>,
    scarcities: Vec<f64>,
    /// With that of `fixed`.
    pub cost: f64,
}

impl<'a> Master<'a> {
    pub fn new(order: &'a Order, fixed: &Selection) -> Self {
        let (items, sources, mut rows) = (0..order.items.len(), 0..order.sources.len(), Vec::new());
        let unit = |item| {
            let most = sources.clone().map(|source| order.yield_of(item, source)).max().unwrap_or(1);
            most.min(fixed.missing(order, item))
        };
        let units: Vec<f64> = items.clone().map(|item| unit(item) as f64).collect();
        let mut row = |demand: f64, penalty: f64| {
            rows.push((demand, penalty));
            rows.len() - 1
        };
        let item_row = |item: usize| {
            // Leaving a piece out need never look dearer than cutting it alone, which keeps the first duals sane.
            let roomy = sources.clone().filter(|&source| {
                order.sources[source].count.is_none() && order.sources[source].capacity >= order.items[item].size
            });
            let alone = roomy.map(|source| {
                1.01 * order.sources[source].cost * (units[item] / order.yield_of(item, source) as f64).max(1.0)
            });
            let penalty = alone.reduce(f64::min).unwrap_or(order.penalty(item) * units[item]);
            (units[item] > 0.0).then(|| row(fixed.missing(order, item) as f64 / units[item], penalty))
        };
        let item_rows = items.map(item_row).collect();
        let counts = sources.map(|source| fixed.in_stock(order, source).filter(|count| *count > 0));
        let source_rows = counts.map(|count| Some(row(-f64::from(count?), 1e9))).collect();
        Self {
            order,
            fixed: fixed.clone(),
            lp: CoveringLp::new(&rows),
            demands: rows.iter().map(|(demand, _)| *demand).collect(),
            item_rows,
            units,
            source_rows,
            columns: Vec::new(),
            live: HashMap::new(),
            duals: Vec::new(),
            scarcities: Vec::new(),
            cost: 0.0,
        }
    }

    /// The same LP and basis for another selection. `None` where its rows do not suit that.
    pub fn moved_to(mut self, fixed: &Selection) -> Option<Self> {
        let order = self.order;
        self.fixed = fixed.clone();
        if order.items.iter().any(|item| item.by_run)
            || (self.open_items() as f64) < LEAST_OPEN * self.item_rows.iter().flatten().count() as f64
            || self.columns.len() > MOST_COLUMNS_A_ROW * self.demands.len()
        {
            return None;
        }
        let of_items =
            (0..order.items.len()).map(|item| (self.item_rows[item], Some(fixed.missing(order, item) as f64)));
        let limit = |source: usize| fixed.in_stock(order, source).map(|count| -f64::from(count));
        let of_sources = (0..order.sources.len()).map(|source| (self.source_rows[source], limit(source)));
        for (row, demand) in of_items.chain(of_sources).filter_map(|(row, demand)| Some((row, demand?))) {
            if demand != 0.0 || row.is_some() {
                self.demands[row?] = demand;
                self.lp.set_demand(row?, demand);
            }
        }
        // The basis is mended first: without the patterns that now make too much, the dual method has less to go on.
        self.lp.solve(|| false);
        let is_excess = |&(item, count): &(usize, u32)| u64::from(count) > fixed.missing(order, item);
        let mut stale: Vec<usize> =
            self.live.extract_if(|pattern, _| pattern.counts.iter().any(is_excess)).map(|(_, column)| column).collect();
        stale.sort_unstable();
        stale.into_iter().for_each(|column| self.lp.retire(column));
        Some(self)
    }

    pub fn open_items(&self) -> usize {
        (0..self.order.items.len()).filter(|&item| self.fixed.missing(self.order, item) > 0).count()
    }

    /// How much of each item the pattern covers.
    fn covers(&self, pattern: &Pattern) -> impl Iterator<Item = (usize, f64)> {
        pattern.counts.iter().map(|&(item, count)| {
            let made = u64::from(count) * self.order.yield_of(item, pattern.source);
            (item, made.min(self.fixed.missing(self.order, item)) as f64)
        })
    }

    /// Whether what is still wanted of the pattern is new.
    pub fn add(&mut self, pattern: &Pattern) -> bool {
        let Some(pattern) = self.fixed.clipped(self.order, pattern).filter(|new| !self.live.contains_key(new)) else {
            return false;
        };
        let items =
            self.covers(&pattern).filter_map(|(item, amount)| Some((self.item_rows[item]?, amount / self.units[item])));
        let entries: Vec<_> = items.chain(self.source_rows[pattern.source].map(|row| (row, -1.0))).collect();
        self.lp.add_column(self.order.sources[pattern.source].cost, entries);
        self.live.insert(pattern.clone(), self.columns.len());
        self.columns.push(pattern);
        true
    }

    pub fn solve(&mut self, meter: &mut Meter) {
        let effort = self.lp.solve(|| meter.is_stopped());
        meter.charge(0.005 + effort);
        let duals = self.lp.duals();
        let of_row = |row: &Option<usize>| row.map_or(0.0, |row| duals[row].max(0.0));
        self.duals = self.item_rows.iter().zip(&self.units).map(|(row, unit)| of_row(row) / unit.max(1.0)).collect();
        self.scarcities = self.source_rows.iter().map(of_row).collect();
        self.cost = self.fixed.stock_cost(self.order)
            + duals.iter().zip(&self.demands).map(|(dual, demand)| dual * demand).sum::<f64>();
    }

    pub fn used(&self) -> Vec<(Pattern, f64)> {
        self.lp.solution().into_iter().map(|(column, amount)| (self.columns[column].clone(), amount)).collect()
    }

    /// Endless for a source that is used up.
    pub fn price(&self, source: usize) -> f64 {
        let is_left = self.fixed.in_stock(self.order, source) != Some(0);
        if is_left { self.order.sources[source].cost + self.scarcities[source] } else { f64::INFINITY }
    }

    pub fn saving(&self, pattern: &Pattern) -> f64 {
        self.covers(pattern).map(|(item, amount)| self.duals[item] * amount).sum::<f64>() - self.price(pattern.source)
    }
}
