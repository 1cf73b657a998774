//! Repeated patterns for large quantities, by column generation. A pattern is strips chosen by two knapsacks, one along
//! a strip and one across the sheet, with its gaps then filled part by part.

use super::order::Order;
use super::tree::{CutTree, Size, Way, area};
use crate::control::Meter;
use crate::nest::knapsack::{Good, Knapsack};
use crate::nest::simplex::CoveringLp;
use crate::nest::supply::gcd;

/// The search does better by itself on fewer parts than this, or fewer of a kind.
const LEAST_PARTS: u64 = 200;
const LEAST_OF_A_KIND: u64 = 3;
const MOST_KINDS: usize = 500;
/// The most steps of a knapsack.
const GRID: u64 = 3_000;
/// A pattern must save this share of its cost to enter.
const GAIN: f64 = 1e-3;

/// Sheets with their repeats. What they make and take is struck from the order.
pub(super) fn take_patterns(order: &mut Order, meter: &mut Meter) -> Vec<(CutTree, u32)> {
    let (mut taken, mut pool, mut knapsack) = (Vec::new(), Vec::new(), Knapsack::default());
    let kinds = order.items.iter().filter(|item| item.demand > 0).count();
    let parts = |order: &Order| order.items.iter().map(|item| u64::from(item.demand)).sum::<u64>();
    if kinds > MOST_KINDS || parts(order) < LEAST_OF_A_KIND * kinds as u64 {
        return taken;
    }
    while parts(order) > LEAST_PARTS && !meter.is_over() {
        let mut slice = meter.slice(meter.left() * if taken.is_empty() { 0.6 } else { 0.2 });
        let mut used = relax(order, &mut pool, &mut knapsack, &mut slice);
        meter.charge(slice.spent() + 0.1);
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (before, sheets) = (taken.len(), used.iter().map(|(_, amount)| amount).sum::<f64>());
        for (column, amount) in used {
            let (sheet, counts) = &pool[column];
            // Where no pattern is used whole, the most used one is, unless only a few sheets remain.
            let wanted = ((amount + 1e-6) as u32).max(u32::from(taken.len() == before && sheets > 4.0));
            let limits = counts
                .iter()
                .map(|&(item, count)| order.items[item].demand / count)
                .chain(order.sources[sheet.source].count);
            let times = limits.fold(wanted, u32::min);
            if times > 0 {
                counts.iter().for_each(|&(item, count)| order.items[item].demand -= count * times);
                order.sources[sheet.source].count.iter_mut().for_each(|count| *count -= times);
                taken.push((sheet.clone(), times));
            }
        }
        if taken.len() == before {
            break;
        }
    }
    taken
}

/// A sheet, with the count of each item on it.
type Column = (CutTree, Vec<(usize, u32)>);

/// The columns of the pool that the relaxation uses, each with its amount.
fn relax(order: &Order, pool: &mut Vec<Column>, knapsack: &mut Knapsack, meter: &mut Meter) -> Vec<(usize, f64)> {
    let open: Vec<usize> = (0..order.items.len()).filter(|&item| order.items[item].demand > 0).collect();
    let largest = order.sources.iter().map(|source| area(source.size)).fold(1.0, f64::max);
    let dearest = order
        .sources
        .iter()
        .map(|source| source.cost * largest / area(source.size).max(1.0))
        .fold(0.0, f64::max)
        .min(100.0);
    let demands = open
        .iter()
        .map(|&item| &order.items[item])
        .map(|item| (item.demand.into(), 4.5 * dearest * item.urgency * item.area / largest));
    let limits = order.sources.iter().map(|source| (-f64::from(source.count.unwrap_or(2_000_000)), 1e9));
    let mut lp = CoveringLp::new(&demands.chain(limits).collect::<Vec<_>>());
    let add = |lp: &mut CoveringLp, (sheet, counts): &Column| {
        let entries =
            counts.iter().filter_map(|(item, count)| Some((open.binary_search(item).ok()?, f64::from(*count))));
        lp.add_column(order.sources[sheet.source].cost, entries.chain([(open.len() + sheet.source, -1.0)]).collect());
    };
    pool.retain(|(_, counts)| counts.iter().all(|&(item, count)| count <= order.items[item].demand));
    pool.iter().for_each(|column| add(&mut lp, column));
    loop {
        lp.solve();
        let (duals, known) = (lp.duals(), pool.len());
        let mut values = vec![0.0; order.items.len()];
        open.iter().zip(&duals).for_each(|(&item, dual)| values[item] = dual.max(0.0));
        for source in (0..order.sources.len()).filter(|&source| order.sources[source].count != Some(0)) {
            for axis in 0..if meter.is_over() { 0 } else { 2 } {
                let column = pattern(order, source, axis, &values, knapsack, meter);
                let worth: f64 = column.1.iter().map(|&(item, count)| values[item] * f64::from(count)).sum();
                if worth > (1.0 + GAIN) * (order.sources[source].cost + duals[open.len() + source].max(0.0)) {
                    add(&mut lp, &column);
                    pool.push(column);
                }
            }
        }
        if pool.len() == known {
            return lp.solution();
        }
    }
}

/// A sheet of much value whose first stage slices along `axis`.
fn pattern(
    order: &Order,
    source: usize,
    axis: usize,
    values: &[f64],
    knapsack: &mut Knapsack,
    meter: &mut Meter,
) -> Column {
    let mut sheet = CutTree::new(source, order.sources[source].size, axis);
    let mut left: Vec<u32> = order.items.iter().map(|item| item.demand).collect();
    // A strip that calls for more parts than are left ends the plan, and the rest of the sheet is planned anew.
    for _ in 0..6 {
        let Some(rest) = sheet.spaces.iter().find(|space| space.depth == 0).map(|space| space.size) else { break };
        let mut placed = false;
        for strip in strips(order, rest, axis, values, &left, knapsack, meter) {
            if placed && strip.iter().any(|&(item, _, count)| count > left[item]) {
                break;
            }
            let mut depth = 0;
            for (item, size) in
                strip.iter().flat_map(|&(item, size, count)| std::iter::repeat_n((item, size), count as usize))
            {
                let fit = sheet.last_space(depth).filter(|_| left[item] > 0).and_then(|space| {
                    Some((space, sheet.spaces[space].fit(item as u32, size, &order.limits, Way::Plain)?.0))
                });
                if let Some((space, fit)) = fit {
                    sheet.insert(space, item as u32, fit, &order.limits);
                    (left[item], depth, placed) = (left[item] - 1, 1, true);
                }
            }
        }
        if !placed {
            break;
        }
    }
    let mut richest: Vec<usize> = (0..left.len()).filter(|&item| left[item] > 0 && values[item] > 0.0).collect();
    richest.sort_by(|a, b| values[*b].total_cmp(&values[*a]));
    for item in richest {
        while left[item] > 0 && order.put(&mut sheet, item as u32) {
            left[item] -= 1;
        }
    }
    meter.charge(0.02 + sheet.nodes.len() as f64 * 1e-3);
    let counts = order.items.iter().zip(left).map(|(item, left)| item.demand - left).enumerate();
    (sheet, counts.filter(|(_, count)| *count > 0).collect())
}

/// Items with their sizes and counts, the thickest first.
type Strip = Vec<(usize, Size, u32)>;

/// The strips of most value that fill `room`, those with the most value for their thickness first.
fn strips(
    order: &Order,
    room: Size,
    axis: usize,
    values: &[f64],
    left: &[u32],
    knapsack: &mut Knapsack,
    meter: &mut Meter,
) -> Vec<Strip> {
    let fresh = CutTree::new(0, room, axis).spaces[0];
    let all =
        order.items.iter().enumerate().flat_map(|(item, known)| known.sizes.iter().map(move |size| (item, *size)));
    let usable = |&(item, size): &(usize, Size)| {
        left[item] > 0 && values[item] > 0.0 && fresh.fit(0, size, &order.limits, Way::Plain).is_some()
    };
    let mut lying: Vec<_> = all.filter(usable).collect();
    lying.sort_by_key(|(_, size)| size[axis]);
    let grid = [0, 1].map(|side| {
        let exact = lying.iter().map(|(_, size)| size[side]).fold(0, gcd).max(1);
        if room[side] / exact <= 2 * GRID { exact } else { room[side].div_ceil(GRID) }
    });
    let steps = |size: Size, side: usize| size[side].div_ceil(grid[side]).min(room[side] / grid[side]) as usize;
    let good = |&(item, size): &(usize, Size)| Good {
        size: steps(size, 1 - axis),
        most: left[item],
        value: values[item] as f32,
    };
    let (goods, length): (Vec<Good>, _) = (lying.iter().map(good).collect(), steps(room, 1 - axis));
    let mut cells = if order.limits.like_strips { 0 } else { knapsack.solve(&goods, length, None) };
    let mut options: Vec<(Good, Strip)> = Vec::new();
    for (last, good) in goods.iter().enumerate() {
        let chosen = match order.limits.stages {
            1 => vec![(last, 1)],
            _ if order.limits.like_strips => vec![(last, good.most.min((length / good.size) as u32))],
            _ if knapsack.value(last + 1, length, 0) > knapsack.value(last, length, 0) => {
                knapsack.choice(last + 1, length, 0)
            }
            _ => continue,
        };
        let strip: Strip = chosen.iter().rev().map(|&(good, count)| (lying[good].0, lying[good].1, count)).collect();
        let value = chosen.iter().map(|&(good, count)| goods[good].value * count as f32).sum();
        let most = strip.iter().map(|&(item, _, count)| left[item] / count).min().unwrap_or(0);
        options.push((Good { size: steps(lying[last].1, axis), most, value }, strip));
    }
    cells += knapsack.solve(&options.iter().map(|(good, _)| *good).collect::<Vec<_>>(), steps(room, axis), None);
    meter.charge(cells as f64 * 3e-7);
    let mut chosen = knapsack.choice(usize::MAX, steps(room, axis), 0);
    let richness = |&(option, _): &(usize, u32)| options[option].0.value / options[option].0.size as f32;
    chosen.sort_by(|a, b| richness(b).total_cmp(&richness(a)));
    chosen
        .into_iter()
        .flat_map(|(option, count)| std::iter::repeat_n(options[option].1.clone(), count as usize))
        .collect()
}
