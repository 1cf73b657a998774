//! Cutting in one dimension, stripped of what is cut. Sizes are micrometres and include the kerf.

use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(in crate::nest) struct Item {
    pub size: u64,
    /// Pieces; or with `by_run`, length of strip.
    pub demand: u64,
    /// A piece yields the `run` of the stock that it is cut from.
    pub by_run: bool,
    pub urgency: f64,
}

#[derive(Clone, Debug)]
pub(in crate::nest) struct Source {
    pub capacity: u64,
    pub cost: f64,
    pub count: Option<u32>,
    pub run: u64,
}

#[derive(Clone, Debug)]
pub(in crate::nest) struct Order {
    pub items: Vec<Item>,
    pub sources: Vec<Source>,
    pub most_pieces: Option<u32>,
}

/// One way to cut one source: items in order, each with its count.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::nest) struct Pattern {
    pub source: usize,
    pub counts: Vec<(usize, u32)>,
}

/// Patterns with their repeats, and what is left of the order and the stock after them.
#[derive(Clone, Debug)]
pub(in crate::nest) struct Selection {
    pub patterns: BTreeMap<Pattern, u32>,
    made: Vec<u64>,
    taken: Vec<u32>,
}

impl Order {
    pub fn yield_of(&self, item: usize, source: usize) -> u64 {
        if self.items[item].by_run { self.sources[source].run } else { 1 }
    }

    pub fn longest(&self) -> u64 {
        self.sources.iter().map(|source| source.capacity).max().unwrap_or(0)
    }

    /// What it costs to leave out one unit of an item: far more than the stock for it would.
    pub fn penalty(&self, item: usize) -> f64 {
        let Item { size, by_run, urgency, .. } = self.items[item];
        let run = self.sources.iter().map(|source| source.run).max().filter(|_| by_run).unwrap_or(1);
        urgency * (2.0 + 50.0 * size as f64 / self.longest().max(size) as f64) / run as f64
    }

    pub fn free(&self, pattern: &Pattern) -> u64 {
        let used = pattern.counts.iter().map(|&(item, count)| self.items[item].size * u64::from(count));
        self.sources[pattern.source].capacity.saturating_sub(used.sum())
    }
}

impl Selection {
    pub fn new(order: &Order) -> Self {
        Self { patterns: BTreeMap::new(), made: vec![0; order.items.len()], taken: vec![0; order.sources.len()] }
    }

    pub fn missing(&self, order: &Order, item: usize) -> u64 {
        order.items[item].demand.saturating_sub(self.made[item])
    }

    /// How many more pieces of an item are wanted from this source.
    pub fn wanted(&self, order: &Order, item: usize, source: usize) -> u32 {
        self.missing(order, item).div_ceil(order.yield_of(item, source)).min(u32::MAX.into()) as u32
    }

    /// `None` is unlimited.
    pub fn in_stock(&self, order: &Order, source: usize) -> Option<u32> {
        order.sources[source].count.map(|count| count - self.taken[source])
    }

    /// The pattern without the pieces that are no longer wanted, unless nothing is left of it or its source.
    pub fn clipped(&self, order: &Order, pattern: &Pattern) -> Option<Pattern> {
        let counts =
            pattern.counts.iter().map(|&(item, count)| (item, count.min(self.wanted(order, item, pattern.source))));
        let counts: Vec<_> = counts.filter(|(_, count)| *count > 0).collect();
        (!counts.is_empty() && self.in_stock(order, pattern.source) != Some(0))
            .then_some(Pattern { source: pattern.source, counts })
    }

    /// Takes a pattern up to `most` times, as far as it makes nothing unwanted. Returns what was taken.
    pub fn take(&mut self, order: &Order, pattern: &Pattern, most: u32) -> Option<(Pattern, u32)> {
        let pattern = self.clipped(order, pattern).filter(|_| most > 0)?;
        let limits = pattern.counts.iter().map(|&(item, count)| self.wanted(order, item, pattern.source) / count);
        let times = limits.chain(self.in_stock(order, pattern.source)).fold(most, u32::min);
        self.book(order, &pattern, times.into());
        Some((pattern, times))
    }

    pub fn release(&mut self, order: &Order, pattern: &Pattern, times: u32) {
        self.book(order, pattern, -i64::from(times));
    }

    fn book(&mut self, order: &Order, pattern: &Pattern, times: i64) {
        for &(item, count) in &pattern.counts {
            let amount =
                times.saturating_mul(i64::from(count)).saturating_mul(order.yield_of(item, pattern.source) as i64);
            self.made[item] = self.made[item].saturating_add_signed(amount);
        }
        self.taken[pattern.source] = self.taken[pattern.source].saturating_add_signed(times as i32);
        let repeats = self.patterns.entry(pattern.clone()).or_default();
        *repeats = repeats.saturating_add_signed(times as i32);
        if *repeats == 0 {
            self.patterns.remove(pattern);
        }
    }

    pub fn stock_count(&self) -> u64 {
        self.taken.iter().copied().map(u64::from).sum()
    }

    pub fn stock_cost(&self, order: &Order) -> f64 {
        self.taken.iter().zip(&order.sources).map(|(taken, source)| f64::from(*taken) * source.cost).sum()
    }

    pub fn shortage(&self, order: &Order) -> f64 {
        let short = (0..order.items.len()).filter(|&item| self.missing(order, item) > 0);
        short.fold(0.0, |sum, item| sum + self.missing(order, item) as f64 * order.penalty(item))
    }

    pub fn cost(&self, order: &Order) -> f64 {
        self.stock_cost(order) + self.shortage(order)
    }

    /// Less is better: the cost, then the number of patterns, then the longest leftover.
    pub fn rank(&self, order: &Order) -> (u64, usize, std::cmp::Reverse<u64>) {
        let longest = self.patterns.keys().map(|pattern| order.free(pattern)).max().unwrap_or(0);
        ((self.cost(order) * 1e6).round() as u64, self.patterns.len(), std::cmp::Reverse(longest))
    }

    /// Cuts what is missing by the longest-first method: the shortest source first, and in it, again and again, the
    /// longest piece that fits.
    pub fn finish_longest_first(mut self, order: &Order) -> Self {
        let wanted = (0..order.items.len()).filter(|&item| self.missing(order, item) > 0);
        let mut open: std::collections::BTreeSet<(u64, usize)> =
            wanted.map(|item| (order.items[item].size, item)).collect();
        let mut sources: Vec<usize> = (0..order.sources.len()).collect();
        sources.sort_by_key(|&source| order.sources[source].capacity);
        for source in sources {
            loop {
                let (mut free, mut pieces) = (order.sources[source].capacity, order.most_pieces.unwrap_or(u32::MAX));
                let (mut counts, mut below) = (Vec::new(), (u64::MAX, 0));
                while let Some(&(size, item)) =
                    open.range(..below.min((free, usize::MAX))).next_back().filter(|_| pieces > 0)
                {
                    let count = (free / size).min(self.wanted(order, item, source).min(pieces).into()) as u32;
                    counts.push((item, count));
                    (free, pieces, below) = (free - size * u64::from(count), pieces - count, (size, item));
                }
                counts.sort_unstable();
                let Some((pattern, _)) = self.take(order, &Pattern { source, counts }, i32::MAX as u32) else { break };
                for (item, _) in pattern.counts.into_iter().filter(|(item, _)| self.missing(order, *item) == 0) {
                    open.remove(&(order.items[item].size, item));
                }
            }
        }
        self
    }
}
