//! Bars for pieces that are due on different days.
//!
//! A pass cuts the whole backlog bar by bar. Each bar is opened by a piece that is due first, and a knapsack fills it.
//! After a pass, the pieces that lay on wasteful bars gain in value, so that the next pass finds company for them while
//! there is a choice. The bars that only later pieces would open are not cut, but their waste counts against the pass:
//! it should not use up the short pieces that the long ones will need.

use super::fits;
use crate::Control;
use crate::control::Meter;
use crate::kinds::linear;
use crate::model::{Backlog, BacklogLine, HANDLING_SHARE, Job, Layout, REMNANT_WORTH};
use crate::nest::knapsack::{Knapsack, KnapsackItem};
use crate::nest::supply;

/// The knapsack counts the longest bar in no more than so many steps, and chooses among so many lines.
const STEPS: u64 = 12_500;
const MOST_LINES: usize = 80;
/// Micrometres. A round step keeps round lengths exact.
const STEP_SIZES: [u64; 3] = [100, 500, 1000];
/// So many bars beyond those that must be cut are looked at, and their waste counts this much.
const BARS_AHEAD: usize = 8;
const AHEAD_WEIGHT: f64 = 0.5;
/// In handlings of a bar: the loss for a bar that is cut days before others, and for each piece that is used up. The
/// second keeps short pieces for the ends of bars to come.
const EARLY_BAR: f64 = 0.25;
const A_PIECE: f64 = 0.05;
/// Each pass draws how far it shakes the pieces' values, and how much it favours those that are due soon.
const MOST_NOISE: f64 = 0.1;
const MOST_HASTE: f64 = 0.1;
/// How far a pass moves a piece's value towards what the piece has cost in it.
const CORRECTION: f64 = 0.2;
/// The search ends after so many passes without a gain.
const PATIENCE: usize = 1500;
/// Of the knapsack's table, in a millisecond.
const CELLS_A_MILLISECOND: f64 = 2e6;

/// One item of the job's stock. Lengths and costs are in steps.
#[derive(Clone, Copy)]
struct Source {
    room: usize,
    cost: f64,
    count: u32,
}

#[derive(Clone, PartialEq)]
struct Bar {
    source: usize,
    /// The index of each piece's part, rising.
    pieces: Vec<usize>,
    repeat: u32,
}

#[derive(Default)]
struct Pass {
    /// Those that must be cut.
    bars: Vec<Bar>,
    /// The length of due pieces that found no bar.
    shortage: usize,
    loss: f64,
}

struct Search {
    sizes: Vec<usize>,
    sources: Vec<Source>,
    least_offcut: usize,
    handling: f64,
    /// Of each part, for each step of its length.
    values: Vec<f64>,
    knapsack: Knapsack,
    random: fastrand::Rng,
}

/// Mitres are taken as unshared.
pub(crate) fn solve(job: &Job, backlog: &Backlog, control: &Control, meter: &mut Meter) -> Vec<Layout> {
    let mut search = Search::new(job, control.seed());
    let mut backlog = backlog.clone();
    backlog.take(&backlog.counts(|line| !fits(job, line.part)));
    let mut best = search.pass(backlog.clone(), meter);
    let mut idle = 0;
    while idle < PATIENCE && !meter.is_over() {
        let pass = search.pass(backlog.clone(), meter);
        idle += 1;
        if (pass.shortage, pass.loss + 1e-6) < (best.shortage, best.loss) {
            best = pass;
            idle = 0;
        }
    }
    let layout = |bar: &Bar| {
        let stock = &job.stock[bar.source];
        let placements = linear::arrange(job, &bar.pieces);
        Layout { repeat: bar.repeat, placements, ..Layout::new(&stock.id, stock.length.unwrap_or(0.0), 1.0) }
    };
    best.bars.iter().map(layout).collect()
}

impl Search {
    fn new(job: &Job, seed: u64) -> Self {
        let room = |length: Option<f64>| supply::room(linear::room(job, length.unwrap_or(0.0)) + job.kerf);
        let longest = job.stock.iter().map(|stock| room(stock.length)).max().unwrap_or(0);
        let step = STEP_SIZES.into_iter().find(|step| longest / step <= STEPS).unwrap_or(longest.div_ceil(STEPS));
        let mut sources = Vec::new();
        for (stock, tariff) in job.stock.iter().zip(job.tariffs()) {
            let length = supply::room(stock.length.unwrap_or(0.0)) as f64 / step as f64;
            let cost = length * tariff.dearness * if tariff.goes_first { REMNANT_WORTH } else { 1.0 };
            sources.push(Source {
                room: (room(stock.length) / step) as usize,
                cost,
                count: stock.count.unwrap_or(u32::MAX),
            });
        }
        let size = |part: usize| supply::size(linear::stride(job, part, 0.0)).div_ceil(step) as usize;
        Self {
            sizes: (0..job.parts.len()).map(size).collect(),
            sources,
            least_offcut: (supply::size(job.least_remnant_size()[0]) / step) as usize,
            handling: HANDLING_SHARE * (longest / step) as f64,
            values: vec![1.0; job.parts.len()],
            knapsack: Knapsack::default(),
            random: fastrand::Rng::with_seed(seed),
        }
    }

    fn pass(&mut self, mut backlog: Backlog, meter: &mut Meter) -> Pass {
        let mut pass = Pass::default();
        let mut in_stock: Vec<u32> = self.sources.iter().map(|source| source.count).collect();
        let noise = MOST_NOISE * self.random.f64();
        let values: Vec<f64> = self.values.iter().map(|value| value * (1.0 + noise * self.random.f64())).collect();
        let haste = MOST_HASTE * self.random.f64();
        let mut ahead = 0;
        while ahead < BARS_AHEAD
            && let Some(first) = self.opening_line(&backlog)
        {
            let mut counts = vec![0; self.sizes.len()];
            let Some(mut bar) = self.best_bar(&backlog, first, &values, haste, &in_stock, meter) else {
                counts[first.part] = first.count;
                backlog.take(&counts);
                pass.shortage += if first.may_wait { 0 } else { self.sizes[first.part] * first.count as usize };
                continue;
            };
            bar.pieces.iter().for_each(|part| counts[*part] += 1);
            let left = backlog.counts(|_| true);
            let possible = counts.iter().zip(&left).filter_map(|(count, left)| left.checked_div(*count));
            bar.repeat = possible.fold(first.count / counts[first.part], u32::min).clamp(1, in_stock[bar.source]);
            counts.iter_mut().for_each(|count| *count *= bar.repeat);
            backlog.take(&counts);
            in_stock[bar.source] -= bar.repeat;
            let is_last = backlog.lines().is_empty();
            let loss = self.loss_of(&bar, is_last) * f64::from(bar.repeat);
            if first.may_wait {
                ahead += 1;
                // Orders still to come will fill the last bar.
                pass.loss += if is_last { 0.0 } else { AHEAD_WEIGHT * loss };
                continue;
            }
            // Of two passes that lose the same, the better cuts fewer bars for the early days.
            let days_after = backlog.lines().chunk_by(|a, b| a.due == b.due).count().min(5) as f64;
            pass.loss += A_PIECE * self.handling * bar.pieces.len() as f64 * f64::from(bar.repeat);
            pass.loss += loss + EARLY_BAR * self.handling * f64::from(bar.repeat) * days_after / 5.0;
            match pass.bars.last_mut().filter(|last| last.source == bar.source && last.pieces == bar.pieces) {
                Some(last) => last.repeat += bar.repeat,
                None => pass.bars.push(bar),
            }
        }
        pass
    }

    /// Of the lines that are due first, mostly that of the longest pieces.
    fn opening_line(&mut self, backlog: &Backlog) -> Option<BacklogLine> {
        let first = backlog.lines().first()?;
        let is_as_urgent = |line: &&BacklogLine| first.may_wait || (!line.may_wait && line.due == first.due);
        let lines = backlog.lines().iter().take_while(is_as_urgent);
        let drawn = lines.map(|line| (self.sizes[line.part] as f64 * (1.0 + self.random.f64()), line));
        drawn.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, line)| *line)
    }

    /// The bar with a piece of `first` whose pieces are worth most for its cost. `None` if no stock holds that piece.
    fn best_bar(
        &mut self,
        backlog: &Backlog,
        first: BacklogLine,
        values: &[f64],
        haste: f64,
        in_stock: &[u32],
        meter: &mut Meter,
    ) -> Option<Bar> {
        let opening = self.sizes[first.part];
        let holds = |source: &usize| in_stock[*source] > 0 && self.sources[*source].room >= opening;
        let sources: Vec<usize> = (0..self.sources.len()).filter(holds).collect();
        let longest = sources.iter().map(|source| self.sources[*source].room).max()?;
        let mut lines: Vec<BacklogLine> = backlog.lines().to_vec();
        lines.iter_mut().find(|line| **line == first)?.count -= 1;
        lines.retain(|line| line.count > 0 && self.sizes[line.part] <= longest - opening);
        lines.truncate(MOST_LINES);
        let mut goods = Vec::new();
        // In bars, of the pieces that come before a line.
        let mut before = 0.0;
        for line in &lines {
            let size = self.sizes[line.part];
            let is_due = !line.may_wait && line.due == first.due;
            let urgency = if is_due { 2.0 } else { f64::exp(-before / 3.0) };
            let value = size as f64 * values[line.part] * (1.0 + haste * urgency) - A_PIECE * self.handling;
            goods.push(KnapsackItem { size, most: line.count, value: value.max(1.0) as f32 });
            before += if is_due { 0.0 } else { (size * line.count as usize) as f64 / longest as f64 };
        }
        let cells = self.knapsack.solve(&goods, longest - opening, None);
        meter.charge(0.01 + cells as f64 / CELLS_A_MILLISECOND);
        let mut best: Option<(f64, Bar)> = None;
        for source in sources {
            let chosen = self.knapsack.choice(goods.len(), self.sources[source].room - opening, 0);
            let mut pieces = vec![first.part];
            for (good, count) in chosen {
                pieces.extend(std::iter::repeat_n(lines[good].part, count as usize));
            }
            pieces.sort_unstable();
            let bar = Bar { source, pieces, repeat: 1 };
            let loss = (self.waste_of(&bar) + self.handling * 2.0 * self.random.f64()) / self.length_of(&bar);
            if best.as_ref().is_none_or(|(least, _)| loss < *least) {
                best = Some((loss, bar));
            }
        }
        best.map(|(_, bar)| bar)
    }

    fn length_of(&self, bar: &Bar) -> f64 {
        bar.pieces.iter().map(|part| self.sizes[*part] as f64).sum()
    }

    /// What the bar costs beyond its pieces and the worth of its offcut. Using up an offcut makes it negative.
    fn waste_of(&self, bar: &Bar) -> f64 {
        let Source { room, cost, .. } = self.sources[bar.source];
        let free = room as f64 - self.length_of(bar);
        let kept = if free >= self.least_offcut as f64 { REMNANT_WORTH * free } else { 0.0 };
        cost - self.length_of(bar) - kept
    }

    /// The same with its handling. Its pieces learn what it has wasted, unless it is the last, which had no choice.
    fn loss_of(&mut self, bar: &Bar, is_last: bool) -> f64 {
        let waste = self.waste_of(bar);
        if !is_last {
            let dearness = 1.0 + waste.max(0.0) / self.length_of(bar);
            for part in &bar.pieces {
                self.values[*part] += CORRECTION * (dearness - self.values[*part]);
            }
        }
        let longest = self.sources.iter().map(|source| source.room).max().unwrap_or(1) as f64;
        // A full bar has to be handled whenever its pieces are cut.
        waste + self.handling * (1.0 - self.length_of(bar) / longest)
    }
}
