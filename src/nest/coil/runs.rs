//! How far each set-up runs.

use super::{fits, room};
use crate::kinds::coil::{Tally, tallies};
use crate::model::{Job, Layout, Stock};
use crate::nest::simplex::CoveringLp;
use crate::nest::supply;

/// A strip that is ordered by count needs the whole coil.
pub(super) fn may_stop(job: &Job, layout: &Layout) -> bool {
    layout.part_numbers(job).into_iter().all(|part| job.ordered_length(&job.parts[part]).is_some())
}

/// The cost of the lengths that are run, where the dearest coil costs 1.
pub(super) fn metal(job: &Job, layouts: &[Layout]) -> f64 {
    let costs = supply::costs(job);
    layouts.iter().map(|layout| rate(job, &costs, layout) * layout.length * f64::from(layout.repeat)).sum()
}

/// No plan takes less [`metal`]: the strips fill the cheapest coils with no width wasted, and those ordered by count are
/// as long as the shortest coil.
pub(super) fn least_by_area(job: &Job) -> f64 {
    let shortest = job.stock.iter().filter_map(|stock| stock.length).fold(f64::INFINITY, f64::min);
    let area = |(part, tally): (usize, &Tally)| {
        (job.parts[part].width() + job.kerf) * tally.missing() * if tally.by_length { 1.0 } else { shortest }
    };
    let mut left: f64 = tallies(job, &[]).iter().enumerate().filter(|(part, _)| fits(job, *part)).map(area).sum();
    let offer = |(stock, cost): (&Stock, f64)| {
        let each = stock.length? * room(job, stock.width?);
        (each > 0.0).then(|| Offer { rate: cost / each, area: stock.count.map_or(f64::INFINITY, f64::from) * each })
    };
    let mut offers: Vec<Offer> = job.stock.iter().zip(supply::costs(job)).filter_map(offer).collect();
    offers.sort_by(|a, b| a.rate.total_cmp(&b.rate));
    let mut cost = 0.0;
    for Offer { rate, area } in offers {
        cost += rate * left.min(area);
        left -= left.min(area);
    }
    cost
}

/// So much area for strips, at this cost for a unit of it.
struct Offer {
    rate: f64,
    area: f64,
}

/// The cost of a millimetre.
fn rate(job: &Job, costs: &[f64], layout: &Layout) -> f64 {
    let own = job.stock.iter().zip(costs).find(|(stock, _)| stock.id == layout.stock);
    own.and_then(|(stock, cost)| Some(cost / stock.length?)).unwrap_or(0.0)
}

/// Cuts set-ups on whole coils down to the cheapest runs that leave no order shorter.
pub(super) fn shortest(job: &Job, mut layouts: Vec<Layout>) -> Vec<Layout> {
    let all = tallies(job, &layouts);
    let stoppable: Vec<Layout> = layouts.extract_if(.., |layout| may_stop(job, layout)).collect();
    let (others, costs) = (tallies(job, &layouts), supply::costs(job));
    // Lengths count in metres, and a run is at most that of the coils that it opens.
    let wanted = all.iter().zip(&others).map(|(all, others)| (all.ordered.min(all.made) - others.made).max(0.0) / 1e3);
    let limits = stoppable.iter().map(|layout| -layout.length * f64::from(layout.repeat) / 1e3);
    let mut lp = CoveringLp::new(&wanted.chain(limits).map(|demand| (demand, 1e6)).collect::<Vec<_>>());
    let dearest = stoppable.iter().map(|layout| rate(job, &costs, layout)).fold(f64::MIN_POSITIVE, f64::max);
    for (number, layout) in stoppable.iter().enumerate() {
        let strips = layout.part_numbers(job).into_iter().map(|part| (part, 1.0));
        lp.add_column(rate(job, &costs, layout) / dearest, strips.chain([(job.parts.len() + number, -1.0)]));
    }
    lp.solve(|| false);
    let mut runs = lp.solution();
    runs.sort_by_key(|(number, _)| *number);
    for (number, metres) in runs {
        let layout = &stoppable[number];
        let run = (metres * 1e3 - 1e-4).ceil().min(layout.length * f64::from(layout.repeat));
        let whole = (run / layout.length + 1e-12) as u32;
        let rest = Layout { repeat: 1, length: run - layout.length * f64::from(whole), ..layout.clone() };
        let both = [Layout { repeat: whole, ..layout.clone() }, rest];
        layouts.extend(both.into_iter().filter(|layout| layout.repeat > 0 && layout.length > 1e-6));
    }
    layouts
}
