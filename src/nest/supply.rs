//! What the solvers of bars, coils and shears share: whole micrometres, the cost of stock, and the cost of a shortage.

use std::collections::HashMap;

use crate::model::{Job, Layout, Merit, Stock, Tariff};

/// A remnant costs this share of new metal, so it is taken first, yet not wasted.
const REMNANT_SHARE: f64 = 0.05;

/// Rounded up, so that what fits in micrometres fits in fact.
pub(super) fn size(mm: f64) -> u64 {
    (mm * 1e3 - 1e-5).ceil().max(1.0) as u64
}

pub(super) fn room(mm: f64) -> u64 {
    (mm * 1e3 + 1e-5).floor().max(0.0) as u64
}

pub(super) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// What each of the job's stock costs, the dearest 1.
pub(super) fn costs(job: &Job) -> Vec<f64> {
    let cost = |(stock, tariff): (&Stock, Tariff)| {
        let metal = stock.length.unwrap_or(1.0) * stock.width.unwrap_or(1.0);
        metal * tariff.dearness * if tariff.goes_first { REMNANT_SHARE } else { 1.0 }
    };
    let costs: Vec<f64> = job.stock.iter().zip(job.tariffs()).map(cost).collect();
    let dearest = costs.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    costs.into_iter().map(|cost| cost / dearest).collect()
}

/// The greatest amount of which every cost is a multiple: two plans differ by at least this.
pub(super) fn granule(costs: impl Iterator<Item = f64> + Clone) -> f64 {
    const FINEST: f64 = 1e-5;
    let least = costs.clone().fold(1.0, f64::min);
    let divides = |step: &f64| costs.clone().all(|cost| (cost / step - (cost / step).round()).abs() < 1e-7);
    (1..2000).map(|parts| least / f64::from(parts)).take_while(|step| *step > FINEST).find(divides).unwrap_or(FINEST)
}

/// For each part, how much more it matters than one of the lowest priority.
pub(super) fn urgencies(job: &Job) -> Vec<f64> {
    let mut levels: Vec<i32> = job.parts.iter().map(|part| part.priority).collect();
    levels.sort_unstable();
    levels.dedup();
    let top = (levels.len() as f64 - 1.0).max(1.0);
    let rank = |priority: i32| levels.partition_point(|level| *level < priority) as f64;
    job.parts.iter().map(|part| 20_f64.powf(rank(part.priority) * (3.0 / top).min(1.0))).collect()
}

/// `bound` is a cost that no plan can beat.
pub(super) fn merit(cost: f64, bound: f64, costs: impl Iterator<Item = f64> + Clone) -> Merit {
    let (step, least) = (granule(costs.clone()), costs.clone().fold(1.0, f64::min));
    let bound = round_up(bound, step).min(cost);
    let alike = costs.into_iter().all(|cost| cost == least);
    Merit {
        optimal: cost - bound < step / 2.0,
        gap: if bound > 0.0 { cost / bound - 1.0 } else { 0.0 },
        least_stock: alike.then(|| (bound / least).round() as u64),
        ..Merit::default()
    }
}

/// A bound rounded up to a whole number of granules, after allowing for the error of the arithmetic behind it.
pub(super) fn round_up(bound: f64, granule: f64) -> f64 {
    (bound * (1.0 - 1e-6) / granule - 1e-6).ceil().max(0.0) * granule
}

/// For each part, how many the layouts leave to make.
pub(super) fn missing(job: &Job, layouts: &[Layout]) -> Vec<u32> {
    let (numbers, mut missing) =
        (job.part_numbers(), job.parts.iter().map(|part| part.quantity.required()).collect::<Vec<_>>());
    for layout in layouts {
        for placement in &layout.placements {
            let left = &mut missing[numbers[placement.part.as_str()]];
            *left = left.saturating_sub(layout.repeat);
        }
    }
    missing
}

pub(super) fn left_in_stock(job: &Job, layouts: &[Layout]) -> Vec<Option<u32>> {
    let taken =
        |stock: &Stock| layouts.iter().filter(|layout| layout.stock == stock.id).map(|layout| layout.repeat).sum();
    job.stock.iter().map(|stock| Some(stock.count?.saturating_sub(taken(stock)))).collect()
}

/// Less is better: the area left out by its urgency, the cost of the stock, the number of layouts.
pub(super) fn standing(job: &Job, layouts: &[Layout]) -> (f64, f64, usize) {
    let parts = job.parts.iter().zip(missing(job, layouts)).zip(urgencies(job));
    let shortage = parts.map(|((part, missing), urgency)| part.shape.area() * f64::from(missing) * urgency).sum();
    let prices: HashMap<&str, f64> = job.stock.iter().map(|stock| stock.id.as_str()).zip(costs(job)).collect();
    let cost: f64 = layouts.iter().map(|layout| prices[layout.stock.as_str()] * f64::from(layout.repeat)).sum();
    (shortage, (cost * 1e9).round() / 1e9, layouts.len())
}

/// What an order of fillers alone is cut from.
pub(super) fn stock_to_fill(job: &Job) -> Option<&Stock> {
    let only_fillers = job.parts.iter().all(|part| part.quantity.required() == 0 && job.ordered_length(part).is_none());
    job.stock.iter().find(|stock| stock.count != Some(0)).filter(|_| only_fillers)
}
