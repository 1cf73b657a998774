//! Slitting coils into strips.

use super::linear::{Item, Order, Selection, Source, solve_order};
use super::{Report, Solved, supply};
use crate::Control;
use crate::control::Meter;
use crate::kinds::coil::{close_up, most_strips, tallies};
use crate::model::{Job, Layout, Quantity};

/// The width that strips may take, with a kerf after each.
fn room(job: &Job, width: f64) -> f64 {
    width - 2.0 * job.margin + job.kerf
}

pub(crate) fn fits(job: &Job, part: usize) -> bool {
    let size = supply::size(job.parts[part].width() + job.kerf);
    job.stock.iter().filter_map(|stock| stock.width).any(|width| size <= supply::room(room(job, width)))
}

pub(crate) fn solve(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Solved {
    let (tallies, urgencies) = (tallies(job, &[]), supply::urgencies(job));
    let parts: Vec<usize> =
        (0..job.parts.len()).filter(|&part| tallies[part].ordered > 0.0 && fits(job, part)).collect();
    let item = |&part: &usize| Item {
        size: supply::size(job.parts[part].width() + job.kerf),
        demand: (tallies[part].ordered - 1e-6).ceil() as u64,
        by_run: tallies[part].by_length,
        urgency: urgencies[part],
    };
    let sources = job.stock.iter().zip(supply::costs(job)).map(|(stock, cost)| Source {
        capacity: supply::room(room(job, stock.width.unwrap_or(0.0))),
        cost,
        count: stock.count,
        run: (stock.length.unwrap_or(0.0) as u64).max(1),
    });
    let order =
        Order { items: parts.iter().map(item).collect(), sources: sources.collect(), most_pieces: most_strips(job) };
    let layouts = |selection: &Selection| {
        let layouts = selection.patterns.iter().map(|(pattern, &repeat)| {
            let strips =
                pattern.counts.iter().flat_map(|&(item, count)| std::iter::repeat_n(parts[item], count as usize));
            Layout {
                repeat,
                placements: close_up(job, &strips.collect::<Vec<_>>()),
                ..whole_coil(&job.stock[pattern.source])
            }
        });
        let mut layouts: Vec<Layout> = layouts.chain(supply::stock_to_fill(job).map(whole_coil)).collect();
        layouts.sort_by_key(|layout| std::cmp::Reverse(layout.repeat));
        shorten(job, &mut layouts);
        pad(job, &mut layouts);
        layouts.retain(|layout| !layout.placements.is_empty());
        layouts
    };
    let outcome = solve_order(&order, control, meter, &|found| report(&|| layouts(found)));
    let complete = outcome.best.shortage(&order) == 0.0 && !parts.is_empty();
    let costs = order.sources.iter().map(|source| source.cost);
    Solved {
        layouts: layouts(&outcome.best),
        merit: complete.then(|| supply::merit(outcome.best.stock_cost(&order), outcome.bound, costs)),
    }
}

fn whole_coil(stock: &crate::model::Stock) -> Layout {
    Layout::new(&stock.id, stock.length.unwrap_or(0.0), stock.width.unwrap_or(0.0))
}

/// Stops the last coil of a set-up early where that avoids a surplus and leaves no order short.
fn shorten(job: &Job, layouts: &mut Vec<Layout>) {
    let mut standing = tallies(job, layouts);
    for number in (0..layouts.len()).rev() {
        let parts = layouts[number].part_numbers(job);
        let spare = |&part: &usize| {
            let (tally, strips) = (standing[part], parts.iter().filter(|other| **other == part).count());
            if tally.by_length { ((tally.made - tally.ordered) / strips as f64).floor() } else { 0.0 }
        };
        let saved = parts.iter().map(spare).fold(layouts[number].length, f64::min);
        if saved > 0.0 && parts.iter().any(|&part| standing[part].surplus() > 0.0) {
            parts.iter().for_each(|&part| standing[part].made -= saved);
            layouts[number].repeat -= 1;
            layouts.insert(
                number + 1,
                Layout { repeat: 1, length: layouts[number].length - saved, ..layouts[number].clone() },
            );
        }
    }
    layouts.retain(|layout| layout.repeat > 0 && layout.length > 0.0);
}

/// Fills spare width with strips that the overrun allows, and then with fillers, the widest first. Set-ups that are
/// alike stay alike.
fn pad(job: &Job, layouts: &mut [Layout]) {
    let mut standing = tallies(job, layouts);
    let mut widest: Vec<usize> = (0..job.parts.len()).collect();
    widest.sort_by_key(|&part| {
        (job.parts[part].quantity == Quantity::Fill, std::cmp::Reverse(supply::size(job.parts[part].width())))
    });
    let most = most_strips(job).map_or(crate::limits::PIECES_ON_STOCK, |most| most as usize);
    for alike in layouts.chunk_by_mut(|a, b| a.stock == b.stock && a.placements == b.placements) {
        let mut parts = alike[0].part_numbers(job);
        let mut free =
            room(job, alike[0].width) - parts.iter().map(|&part| job.parts[part].width() + job.kerf).sum::<f64>();
        let whole = alike
            .iter()
            .all(|layout| job.stock_item(&layout.stock).is_some_and(|stock| stock.length == Some(layout.length)));
        for &part in &widest {
            let (tally, size) = (&mut standing[part], job.parts[part].width() + job.kerf);
            let adds: f64 = alike.iter().map(|layout| tally.of_one(layout)).sum();
            let suits = whole || tally.by_length || job.parts[part].quantity == Quantity::Fill;
            while suits && size <= free + 1e-7 && parts.len() < most && tally.made + adds <= tally.allowed + 1e-9 {
                parts.push(part);
                (free, tally.made) = (free - size, tally.made + adds);
            }
        }
        parts.sort_by_key(|&part| (std::cmp::Reverse(supply::size(job.parts[part].width())), part));
        alike.iter_mut().for_each(|layout| layout.placements = close_up(job, &parts));
    }
}
