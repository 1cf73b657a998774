//! The linear relaxation of what a selection leaves to cut, by column generation (Gilmore and Gomory).

use std::collections::HashSet;

use super::order::{Order, Pattern, Selection};
use crate::control::Meter;
use crate::nest::knapsack::{Good, Knapsack};
use crate::nest::simplex::CoveringLp;
use crate::nest::supply::gcd;

/// Patterns are sought on grids of these many steps first, with sizes rounded up, and last on the finest that fits.
const COARSE_GRIDS: [u64; 2] = [2_000, 16_000];
const MOST_STEPS: usize = 130_000;
const MOST_CELLS: usize = 24_000_000;
/// A pattern must save more than this to enter.
const GAIN: f64 = 2e-6;
const COLUMNS_PER_PRICING: usize = 8;
const POOL: usize = 6_000;

#[derive(Clone)]
pub(super) struct Relaxed {
    /// With the selection's own cost.
    pub cost: f64,
    pub used: Vec<(Pattern, f64)>,
    /// For each item, the worth of one unit.
    pub duals: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    order: &'a Order,
    /// Micrometres in one step of each grid, the coarsest first.
    grids: Vec<u64>,
    most_pieces: Option<u32>,
    knapsack: Knapsack,
    /// Patterns found earlier, to try before the knapsack.
    pool: Vec<Pattern>,
}

impl<'a> Relaxation<'a> {
    pub fn new(order: &'a Order) -> Self {
        let longest = order.longest().max(1);
        let smallest = order.items.iter().map(|item| item.size).min().unwrap_or(1);
        let most_pieces = order.most_pieces.filter(|most| u64::from(*most) < longest / smallest);
        let goods = order.items.iter().map(|item| (item.size, item.demand.min(u32::MAX.into()) as u32));
        let finest = (MOST_CELLS / Knapsack::depth(goods, longest, most_pieces)).clamp(100, MOST_STEPS) as u64;
        let exact = order.items.iter().map(|item| item.size).fold(0, gcd).max(1);
        let steps = (longest / exact).min(finest);
        let grid = |steps: u64| longest.div_ceil(steps).next_multiple_of(exact);
        let mut grids: Vec<u64> = COARSE_GRIDS.into_iter().filter(|coarse| coarse * 4 < steps).map(grid).collect();
        grids.push(if longest / exact <= finest { exact } else { grid(finest) });
        Self { order, grids, most_pieces, knapsack: Knapsack::default(), pool: Vec::new() }
    }

    /// Starts from the patterns `hints`. The finer grids are tried only while the cost is above `enough`.
    pub fn solve(&mut self, fixed: &Selection, hints: &[Pattern], enough: f64, meter: &mut Meter) -> Relaxed {
        let order = self.order;
        let mut master = Master::new(order, fixed);
        hints.iter().filter_map(|hint| fixed.clipped(order, hint)).for_each(|hint| _ = master.add(hint));
        let mut pool: Vec<Pattern> = self.pool.iter().filter_map(|pattern| fixed.clipped(order, pattern)).collect();
        let mut level = 0;
        loop {
            master.solve(meter);
            let saving = |pattern: &Pattern| master.saving(pattern);
            let mut ranked: Vec<(f64, usize)> =
                pool.iter().map(saving).zip(0..).filter(|(saving, _)| *saving > GAIN).collect();
            ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            ranked.truncate(3 * COLUMNS_PER_PRICING);
            ranked.sort_unstable_by_key(|(_, index)| std::cmp::Reverse(*index));
            meter.charge(pool.len() as f64 * 2e-5);
            if meter.is_over() {
                break;
            }
            if ranked.into_iter().filter(|&(_, index)| master.add(pool.swap_remove(index))).count() > 0 {
                continue;
            }
            let found = self.price(&master, self.grids[level], meter);
            let fresh: Vec<Pattern> = found.into_iter().filter(|pattern| master.add(pattern.clone())).collect();
            if fresh.is_empty() {
                level += 1;
                if level == self.grids.len() || master.cost <= enough {
                    break;
                }
            }
            self.pool.extend(fresh);
        }
        if self.pool.len() > POOL {
            self.pool.drain(..self.pool.len() - POOL / 2);
        }
        let used = master.lp.solution().into_iter().map(|(column, amount)| (master.columns[column].clone(), amount));
        Relaxed { used: used.collect(), cost: master.cost, duals: master.duals }
    }

    /// The goods that one source could yield, each piece worth what it covers.
    fn goods(&self, fixed: &Selection, duals: &[f64], source: usize, steps: impl Fn(u64) -> u64) -> Vec<Good> {
        let good = |(item, dual): (usize, &f64)| Good {
            size: steps(self.order.items[item].size) as usize,
            most: fixed.wanted(self.order, item, source),
            value: (dual * self.order.yield_of(item, source).min(fixed.missing(self.order, item)) as f64) as f32,
        };
        duals.iter().enumerate().map(good).collect()
    }

    /// Sources of one run share a table.
    fn groups(&self, fixed: &Selection) -> Vec<Vec<usize>> {
        let sources = &self.order.sources;
        let mut open: Vec<usize> =
            (0..sources.len()).filter(|&source| fixed.in_stock(self.order, source) != Some(0)).collect();
        open.sort_by_key(|&source| (sources[source].run, std::cmp::Reverse(sources[source].capacity)));
        open.chunk_by(|a, b| sources[*a].run == sources[*b].run).map(<[usize]>::to_vec).collect()
    }

    fn fill(&mut self, goods: &[Good], source: usize, grid: u64, meter: &mut Meter) {
        let capacity = (self.order.sources[source].capacity / grid) as usize;
        meter.charge(self.knapsack.solve(goods, capacity, self.most_pieces) as f64 * 3e-7);
    }

    /// The best pattern of each source, and the best few that are made to hold one given item.
    fn price(&mut self, master: &Master, grid: u64, meter: &mut Meter) -> Vec<Pattern> {
        let mut found = Vec::new();
        for group in self.groups(master.fixed) {
            let goods = self.goods(master.fixed, &master.duals, group[0], |size| size.div_ceil(grid));
            self.fill(&goods, group[0], grid, meter);
            let (all, mut options) = (goods.len(), Vec::new());
            for source in group {
                let (capacity, price) = ((self.order.sources[source].capacity / grid) as usize, master.price(source));
                found.push(Pattern { source, counts: self.knapsack.choice(all, capacity, 0) });
                for (item, good) in
                    goods.iter().enumerate().filter(|(_, good)| good.value > 0.0 && good.size <= capacity)
                {
                    // With only earlier goods beside it, each item leads a different pattern, and is not taken twice.
                    let worth = f64::from(good.value + self.knapsack.value(item, capacity - good.size, 1));
                    options.extend((worth - price > GAIN).then_some((
                        worth - price,
                        source,
                        item,
                        capacity - good.size,
                    )));
                }
            }
            options.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            for &(_, source, item, room) in options.iter().take(COLUMNS_PER_PRICING) {
                found.push(Pattern { source, counts: [self.knapsack.choice(item, room, 1), vec![(item, 1)]].concat() });
            }
        }
        found.retain(|pattern| master.saving(pattern) > GAIN);
        found
    }

    /// The pattern worth most at these duals among those that can be cut `repeats` times, with what it loses each time.
    pub fn repeatable(
        &mut self,
        fixed: &Selection,
        duals: &[f64],
        repeats: u32,
        meter: &mut Meter,
    ) -> Option<(Pattern, f64)> {
        let (order, grid, mut options) = (self.order, self.grids[self.grids.len().saturating_sub(2)], Vec::new());
        for group in self.groups(fixed) {
            let mut goods = self.goods(fixed, duals, group[0], |size| size.div_ceil(grid));
            for good in &mut goods {
                // Of patterns that are worth the same, the fullest.
                (good.most, good.value) = (
                    good.most / repeats,
                    good.value + (1e-3 * (good.size as u64 * grid) as f64 / order.longest() as f64) as f32,
                );
            }
            self.fill(&goods, group[0], grid, meter);
            for source in
                group.into_iter().filter(|&source| fixed.in_stock(order, source).is_none_or(|count| count >= repeats))
            {
                let capacity = (order.sources[source].capacity / grid) as usize;
                let loss = order.sources[source].cost - f64::from(self.knapsack.value(goods.len(), capacity, 0)) + 1e-3;
                options.push((Pattern { source, counts: self.knapsack.choice(goods.len(), capacity, 0) }, loss));
            }
        }
        options.into_iter().filter(|(pattern, _)| !pattern.counts.is_empty()).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The fullest pattern of a source from what is missing.
    pub fn fullest(&mut self, fixed: &Selection, source: usize, meter: &mut Meter) -> Pattern {
        let (order, grid) = (self.order, self.grids[self.grids.len() - 1]);
        let good = |item: usize| {
            let size = order.items[item].size.div_ceil(grid) as usize;
            Good { size, most: fixed.wanted(order, item, source), value: size as f32 }
        };
        self.fill(&(0..order.items.len()).map(good).collect::<Vec<_>>(), source, grid, meter);
        Pattern {
            source,
            counts: self.knapsack.choice(usize::MAX, (order.sources[source].capacity / grid) as usize, 0),
        }
    }

    /// A cost that no plan can beat, from any duals. Sizes are rounded down here, so the bound holds on any grid.
    pub fn bound(&mut self, duals: &[f64], meter: &mut Meter) -> f64 {
        let (order, grid, nothing) = (self.order, self.grids[self.grids.len() - 1], Selection::new(self.order));
        if order.items.iter().any(|item| item.size < grid) {
            return 0.0;
        }
        let mut worths = vec![0.0; order.sources.len()];
        for group in self.groups(&nothing) {
            self.fill(&self.goods(&nothing, duals, group[0], |size| size / grid), group[0], grid, meter);
            for source in group {
                worths[source] =
                    self.knapsack.value(usize::MAX, (order.sources[source].capacity / grid) as usize, 0).into();
            }
        }
        lagrangian(order, order.items.iter().zip(duals).map(|(item, dual)| dual * item.demand as f64).sum(), &worths)
    }
}

/// The bound from an order worth `worth` in all, where no source can hold more than its entry of `worths`.
pub(super) fn lagrangian(order: &Order, worth: f64, worths: &[f64]) -> f64 {
    let sources = || order.sources.iter().zip(worths).filter(|(_, worth)| **worth > 0.0);
    let ceiling = sources()
        .filter(|(source, _)| source.count.is_none())
        .map(|(source, worth)| source.cost / worth)
        .fold(f64::MAX, f64::min);
    let at = |scale: f64| {
        let gains = sources()
            .filter_map(|(source, worth)| Some(f64::from(source.count?) * (source.cost - scale * worth).min(0.0)));
        scale * worth + gains.sum::<f64>()
    };
    sources().map(|(source, worth)| at((source.cost / worth).min(ceiling))).fold(0.0, f64::max)
}

/// The LP over the patterns found so far. It has a row for each missing item, and for each source that is counted.
struct Master<'a> {
    order: &'a Order,
    fixed: &'a Selection,
    lp: CoveringLp,
    /// Each row's demand, in its own unit.
    demands: Vec<f64>,
    item_rows: Vec<Option<usize>>,
    /// How many of an item's units make one of its row's.
    units: Vec<f64>,
    source_rows: Vec<Option<usize>>,
    columns: Vec<Pattern>,
    known: HashSet<Pattern>,
    duals: Vec<f64>,
    scarcities: Vec<f64>,
    cost: f64,
}

impl<'a> Master<'a> {
    fn new(order: &'a Order, fixed: &'a Selection) -> Self {
        let (items, sources, mut rows) = (0..order.items.len(), 0..order.sources.len(), Vec::new());
        let unit = |item| {
            sources
                .clone()
                .map(|source| order.yield_of(item, source))
                .max()
                .unwrap_or(1)
                .min(fixed.missing(order, item))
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
            fixed,
            lp: CoveringLp::new(&rows),
            demands: rows.iter().map(|(demand, _)| *demand).collect(),
            item_rows,
            units,
            source_rows,
            columns: Vec::new(),
            known: HashSet::new(),
            duals: Vec::new(),
            scarcities: Vec::new(),
            cost: 0.0,
        }
    }

    /// How much of each item the pattern covers.
    fn covers(&self, pattern: &Pattern) -> impl Iterator<Item = (usize, f64)> {
        pattern.counts.iter().map(|&(item, count)| {
            let made = u64::from(count) * self.order.yield_of(item, pattern.source);
            (item, made.min(self.fixed.missing(self.order, item)) as f64)
        })
    }

    /// Whether the pattern is new.
    fn add(&mut self, pattern: Pattern) -> bool {
        let new = self.known.insert(pattern.clone());
        if new {
            let items = self
                .covers(&pattern)
                .filter_map(|(item, amount)| Some((self.item_rows[item]?, amount / self.units[item])));
            let entries = items.chain(self.source_rows[pattern.source].map(|row| (row, -1.0))).collect();
            self.lp.add_column(self.order.sources[pattern.source].cost, entries);
            self.columns.push(pattern);
        }
        new
    }

    fn solve(&mut self, meter: &mut Meter) {
        self.lp.solve();
        meter.charge(0.005 + (self.demands.len() as f64).powi(2) * 1e-5);
        let duals = self.lp.duals();
        let of_row = |row: &Option<usize>| row.map_or(0.0, |row| duals[row].max(0.0));
        self.duals = self.item_rows.iter().zip(&self.units).map(|(row, unit)| of_row(row) / unit.max(1.0)).collect();
        self.scarcities = self.source_rows.iter().map(of_row).collect();
        self.cost = self.fixed.stock_cost(self.order)
            + duals.iter().zip(&self.demands).map(|(dual, demand)| dual * demand).sum::<f64>();
    }

    fn price(&self, source: usize) -> f64 {
        self.order.sources[source].cost + self.scarcities[source]
    }

    fn saving(&self, pattern: &Pattern) -> f64 {
        self.covers(pattern).map(|(item, amount)| self.duals[item] * amount).sum::<f64>() - self.price(pattern.source)
    }
}
