//! Bars for the saw, and the one-dimensional solver that coils share.

mod dated;
mod exact;
mod master;
mod order;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub(crate) use dated::solve as solve_by_dates;
pub(super) use order::{Item, Order, Selection, Source};
pub(super) use search::solve as solve_order;

use super::{Report, Solved, supply};
use crate::Control;
use crate::control::Meter;
use crate::kinds::linear;
use crate::model::{Job, Layout, Quantity};

/// Whether some bar can give this piece.
pub(crate) fn fits(job: &Job, part: usize) -> bool {
    let room = |length: f64| supply::room(linear::room(job, length) + job.kerf);
    let size = supply::size(linear::stride(job, part, 0.0));
    linear::can_swing(job, &job.parts[part])
        && job.stock.iter().filter_map(|stock| stock.length).any(|length| size <= room(length))
}

pub(crate) fn solve(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Solved {
    let wanted: Vec<u32> = job.parts.iter().map(|part| part.quantity.required()).collect();
    let in_stock: Vec<Option<u32>> = job.stock.iter().map(|stock| stock.count).collect();
    let plain = Sawn::new(job, &wanted, &in_stock, None);
    let baseline = Selection::new(&plain.order).finish_longest_first(&plain.order);
    let deepest = (0..job.parts.len())
        .flat_map(|part| linear::setbacks(job, part))
        .fold(0.0, |most: f64, setback| most.max(setback.abs()));

    let mut slice = meter.slice(meter.left() / if deepest > 0.0 { 3.0 } else { 1.0 });
    let outcome = solve_order(&plain.order, control, &mut slice, &|found| report(&|| plain.layouts(found)));
    meter.charge(slice.spent());
    let (mut layouts, mut bound) = (plain.layouts(&outcome.best), outcome.bound);
    if deepest > 0.0 {
        // Counting on every mitre to be shared gives the bound; keeping room for the two at the ends, a plan that
        // holds.
        for (reserve, share) in [(0.0, 0.5), (deepest, 1.0)] {
            let (hopeful, mut slice) =
                (Sawn::new(job, &wanted, &in_stock, Some(reserve)), meter.slice(meter.left() * share));
            let outcome = solve_order(&hopeful.order, control, &mut slice, &|_| {});
            meter.charge(slice.spent());
            bound = if reserve == 0.0 { outcome.bound } else { bound };
            let mended = mend(job, hopeful.layouts(&outcome.best));
            if supply::standing(job, &mended) < supply::standing(job, &layouts) {
                layouts = mended;
            }
        }
    }
    let (shortage, cost, _) = supply::standing(job, &layouts);
    let merit = (shortage == 0.0 && cost > 0.0).then(|| {
        let mut merit = supply::merit(cost, bound, supply::costs(job).into_iter());
        if baseline.shortage(&plain.order) == 0.0 {
            merit.baseline_stock = Some(baseline.stock_count());
            merit.saving = Some((1.0 - cost / baseline.stock_cost(&plain.order)).max(0.0));
        }
        merit
    });
    Solved { layouts: fill(job, layouts), merit }
}

/// Pieces of a job as an order. Parts that take the same length of bar are one item.
struct Sawn<'a> {
    job: &'a Job,
    order: Order,
    /// For each item, its parts with how many of each.
    members: Vec<Vec<(usize, u32)>>,
}

impl<'a> Sawn<'a> {
    /// With a `reserve`, mitres are taken as shared, and each bar as that much shorter.
    fn new(job: &'a Job, wanted: &[u32], in_stock: &[Option<u32>], reserve: Option<f64>) -> Self {
        let urgencies = supply::urgencies(job);
        let mut groups: BTreeMap<(u64, i32), Vec<(usize, u32)>> = BTreeMap::new();
        for part in (0..job.parts.len()).filter(|&part| wanted[part] > 0 && fits(job, part)) {
            let size = supply::size(linear::stride(job, part, if reserve.is_some() { 0.5 } else { 0.0 }));
            groups.entry((size, job.parts[part].priority)).or_default().push((part, wanted[part]));
        }
        let item = |(&(size, _), members): (&(u64, i32), &Vec<(usize, u32)>)| Item {
            size,
            demand: members.iter().map(|(_, count)| u64::from(*count)).sum(),
            by_run: false,
            urgency: urgencies[members[0].0],
        };
        let source = |((stock, cost), &count): ((&crate::model::Stock, f64), &Option<u32>)| {
            let room = linear::room(job, stock.length.unwrap_or(0.0)) + job.kerf - reserve.unwrap_or(0.0);
            Source { capacity: supply::room(room), cost, count, run: 1 }
        };
        let sources = job.stock.iter().zip(supply::costs(job)).zip(in_stock).map(source).collect();
        let order = Order { items: groups.iter().map(item).collect(), sources, most_pieces: None };
        Self { job, order, members: groups.into_values().collect() }
    }

    /// Deals the parts out to the patterns. A pattern divides where one part of an item runs out and the next begins.
    fn layouts(&self, selection: &Selection) -> Vec<Layout> {
        let mut left = self.members.clone();
        left.iter_mut().for_each(|members| members.reverse());
        let mut patterns: Vec<_> = selection.patterns.iter().collect();
        patterns.sort_by_key(|(pattern, repeats)| (std::cmp::Reverse(**repeats), self.order.free(pattern)));
        let mut layouts = Vec::new();
        for (pattern, &repeats) in patterns {
            let mut to_deal = repeats;
            while to_deal > 0 {
                let alike = pattern.counts.iter().filter_map(|&(item, count)| Some(left[item].last()?.1 / count));
                let repeat = alike.fold(to_deal, u32::min).max(1);
                let mut pieces = Vec::new();
                for item in pattern.counts.iter().flat_map(|&(item, count)| std::iter::repeat_n(item, count as usize)) {
                    if let Some((part, count)) = left[item].last_mut() {
                        pieces.push(*part);
                        *count -= repeat;
                    }
                    left[item].pop_if(|(_, count)| *count == 0);
                }
                let stock = &self.job.stock[pattern.source];
                let placements = linear::arrange(self.job, &pieces);
                layouts.push(Layout { repeat, placements, ..Layout::new(&stock.id, stock.length.unwrap_or(0.0), 1.0) });
                to_deal -= repeat;
            }
        }
        layouts
    }
}

/// Takes off the pieces that run past their bars, and cuts whatever is then missing from further bars.
fn mend(job: &Job, mut layouts: Vec<Layout>) -> Vec<Layout> {
    for layout in &mut layouts {
        let mut parts = layout.part_numbers(job);
        while linear::free(job, layout) < -1e-7 {
            parts.pop();
            layout.placements = linear::arrange(job, &parts);
        }
    }
    layouts.retain(|layout| !layout.placements.is_empty());
    let rest = Sawn::new(job, &supply::missing(job, &layouts), &supply::left_in_stock(job, &layouts), None);
    layouts.extend(rest.layouts(&Selection::new(&rest.order).finish_longest_first(&rest.order)));
    layouts
}

/// Adds fillers to the bars' leftovers, the longest first. An order of fillers alone takes one bar.
fn fill(job: &Job, mut layouts: Vec<Layout>) -> Vec<Layout> {
    let mut fillers: Vec<usize> =
        (0..job.parts.len()).filter(|&part| job.parts[part].quantity == Quantity::Fill).collect();
    fillers.sort_by(|a, b| job.parts[*b].length().total_cmp(&job.parts[*a].length()));
    if let Some(stock) = supply::stock_to_fill(job) {
        layouts.push(Layout::new(&stock.id, stock.length.unwrap_or(0.0), 1.0));
    }
    for layout in layouts.iter_mut().filter(|_| !fillers.is_empty()) {
        let (mut parts, mut free) = (layout.part_numbers(job), linear::free(job, layout));
        for &part in &fillers {
            let stride = linear::stride(job, part, 0.0);
            let count = (((free + 1e-7) / stride) as usize).min(crate::limits::PIECES_ON_STOCK);
            parts.extend(std::iter::repeat_n(part, count));
            free -= stride * count as f64;
        }
        let filled = Layout { placements: linear::arrange(job, &parts), ..layout.clone() };
        if linear::free(job, &filled) > -1e-7 {
            *layout = filled;
        }
    }
    layouts.retain(|layout| !layout.placements.is_empty());
    layouts
}
