//! Slitting coils into strips.
//!
//! The order is solved in whole coils. What is ordered by length or mass is then solved again in short runs, as a
//! set-up may stop anywhere, and the plan that takes less metal is kept.

mod runs;

use super::linear::{Item, Order, Selection, Source, solve_order};
use super::{Report, Solved, supply};
use crate::Control;
use crate::control::Meter;
use crate::kinds::coil::{close_up, most_strips, tallies};
use crate::model::{Job, Layout, Merit, Quantity};

/// A short run is this fraction of a coil. A further set-up must save about one to be worth making.
const RUNS_A_COIL: u32 = 100;
/// The share of the time for whole coils, where short runs follow.
const WHOLE_SHARE: f64 = 0.4;
/// Each set-up opens a coil of its own. If the stock has too few, it is solved again with less, so many times in all.
const TRIES: u32 = 3;
/// A plan within this share of its bound is called optimal.
const NEGLIGIBLE: f64 = 1e-4;

/// The width that strips may take, with a kerf after each.
fn room(job: &Job, width: f64) -> f64 {
    width - 2.0 * job.margin + job.kerf
}

pub(crate) fn fits(job: &Job, part: usize) -> bool {
    let size = supply::size(job.parts[part].width() + job.kerf);
    job.stock.iter().filter_map(|stock| stock.width).any(|width| size <= supply::room(room(job, width)))
}

pub(crate) fn solve(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Solved {
    let whole = Slit::new(job, &[], &supply::left_in_stock(job, &[]), 1);
    let has_runs = whole.order.items.iter().any(|item| item.by_run);
    let outcome = meter.spend(meter.left() * if has_runs { WHOLE_SHARE } else { 1.0 }, |meter| {
        solve_order(&whole.order, control, meter, &|found| report(&|| finished(job, whole.layouts(found))))
    });
    let mut layouts = whole.layouts(&outcome.best);
    let is_complete = outcome.best.shortage(&whole.order) == 0.0 && !whole.parts.is_empty();
    let mut least_metal = has_runs.then(|| runs::least_by_area(job));
    if has_runs && is_complete {
        let counted: Vec<Layout> = layouts.iter().filter(|layout| !runs::may_stop(job, layout)).cloned().collect();
        if let Some(InShortRuns { layouts: others, bound }) = in_short_runs(job, &counted, control, meter) {
            if counted.is_empty() {
                least_metal = Some(bound);
            }
            let rival = [counted, others].concat();
            let rank = |layouts: &[Layout]| {
                let layouts = finished(job, layouts.to_vec());
                ((runs::metal(job, &layouts) / NEGLIGIBLE).round() as u64, layouts.len())
            };
            layouts = if rank(&rival) < rank(&layouts) { rival } else { layouts };
        }
    }
    let layouts = finished(job, layouts);
    let merit = is_complete.then(|| {
        let in_coils = supply::merit(supply::standing(job, &layouts).1, outcome.bound, supply::costs(job).into_iter());
        let gap =
            least_metal.filter(|bound| *bound > 0.0).map(|bound| (runs::metal(job, &layouts) / bound - 1.0).max(0.0));
        gap.map_or(in_coils, |gap| Merit { gap, optimal: gap < NEGLIGIBLE, ..in_coils })
    });
    Solved { layouts, merit }
}

struct InShortRuns {
    layouts: Vec<Layout>,
    /// No plan for the same strips takes less, in the measure of [`runs::metal`].
    bound: f64,
}

/// For what `done` leaves. `None` if the stock has too few coils.
fn in_short_runs(job: &Job, done: &[Layout], control: &Control, meter: &mut Meter) -> Option<InShortRuns> {
    let in_stock = supply::left_in_stock(job, done);
    let (mut allowed, mut bound) = (in_stock.clone(), None);
    for tried in 1..=TRIES {
        let slit = Slit::new(job, done, &allowed, RUNS_A_COIL);
        let may_lack = tried < TRIES && in_stock.iter().any(Option::is_some);
        let share = meter.left() * if may_lack { 0.5 } else { 1.0 };
        let outcome = meter.spend(share, |meter| solve_order(&slit.order, control, meter, &|_| {}));
        let (bound, layouts) =
            (*bound.get_or_insert(outcome.bound / f64::from(RUNS_A_COIL)), slit.layouts(&outcome.best));
        if outcome.best.shortage(&slit.order) > 0.0 {
            break;
        }
        let mut is_enough = true;
        for ((stock, count), allowed) in job.stock.iter().zip(&in_stock).zip(&mut allowed) {
            let opened: u32 =
                layouts.iter().filter(|layout| layout.stock == stock.id).map(|layout| layout.repeat).sum();
            let lacking = count.map_or(0, |count| opened.saturating_sub(count));
            *allowed = allowed.map(|allowed| allowed.saturating_sub(lacking));
            is_enough &= lacking == 0;
        }
        if is_enough {
            return Some(InShortRuns { layouts, bound });
        }
    }
    None
}

/// Strips as an order whose sources are runs of a coil.
struct Slit<'a> {
    job: &'a Job,
    /// For each item.
    parts: Vec<usize>,
    order: Order,
    runs_a_coil: u32,
}

impl<'a> Slit<'a> {
    /// Of what `done` leaves to make.
    fn new(job: &'a Job, done: &[Layout], in_stock: &[Option<u32>], runs_a_coil: u32) -> Self {
        let (tallies, urgencies) = (tallies(job, done), supply::urgencies(job));
        let parts: Vec<usize> =
            (0..job.parts.len()).filter(|&part| tallies[part].missing() > 0.0 && fits(job, part)).collect();
        let item = |&part: &usize| Item {
            size: supply::size(job.parts[part].width() + job.kerf),
            demand: tallies[part].missing().ceil() as u64,
            by_run: tallies[part].by_length,
            urgency: urgencies[part],
        };
        let sources = job.stock.iter().zip(supply::costs(job)).zip(in_stock).map(|((stock, cost), count)| Source {
            capacity: supply::room(room(job, stock.width.unwrap_or(0.0))),
            cost,
            count: count.map(|count| count.saturating_mul(runs_a_coil)),
            run: (stock.length.unwrap_or(0.0) as u64 / u64::from(runs_a_coil)).max(1),
        });
        let order = Order {
            items: parts.iter().map(item).collect(),
            sources: sources.collect(),
            most_pieces: most_strips(job),
        };
        Self { job, parts, order, runs_a_coil }
    }

    /// Each set-up on all the coils that it opens, to their ends.
    fn layouts(&self, selection: &Selection) -> Vec<Layout> {
        let layouts = selection.patterns.iter().map(|(pattern, &runs)| {
            let strips =
                pattern.counts.iter().flat_map(|&(item, count)| std::iter::repeat_n(self.parts[item], count as usize));
            Layout {
                repeat: runs.div_ceil(self.runs_a_coil),
                placements: close_up(self.job, &strips.collect::<Vec<_>>()),
                ..whole_coil(&self.job.stock[pattern.source])
            }
        });
        layouts.collect()
    }
}

fn finished(job: &Job, mut layouts: Vec<Layout>) -> Vec<Layout> {
    layouts.sort_by_key(|layout| std::cmp::Reverse(layout.repeat));
    let mut layouts = runs::shortest(job, layouts);
    layouts.extend(supply::stock_to_fill(job).map(whole_coil));
    pad(job, &mut layouts);
    layouts.retain(|layout| !layout.placements.is_empty());
    layouts
}

fn whole_coil(stock: &crate::model::Stock) -> Layout {
    Layout::new(&stock.id, stock.length.unwrap_or(0.0), stock.width.unwrap_or(0.0))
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
