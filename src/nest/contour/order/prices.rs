//! Prices the parts by a linear programme over the sheets found so far.

use super::draft::Draft;
use super::rank::{final_worths, size_bonuses, urgencies};
use crate::nest::contour::sheet::Sheet;
use crate::nest::simplex::CoveringLp;

/// The share of a part's value that comes from the programme's duals.
const TRUST: f64 = 0.7;
/// With more different parts than this, too few sheets are found for the prices to mean anything.
const MOST_PRICED_ITEMS: usize = 40;
/// Prices need an order of at least so many sheets, and on average so many of each part.
const FEWEST_PRICED_SHEETS: f64 = 1.8;
const FEWEST_OF_EACH: usize = 3;
/// Stock of this many times the order's area surely holds it.
const AMPLE_STOCK: f64 = 1.5;

/// What the parts are worth, and which patterns the programme uses how often.
pub(super) struct Prices {
    pub values: Vec<f64>,
    pub usage: Vec<Usage>,
}

/// A pattern's number, and how many of it the programme takes.
pub(super) struct Usage {
    pub number: usize,
    pub amount: f64,
}

/// Whether the order is one that a programme can price.
pub(super) fn can_be_had(draft: &Draft) -> bool {
    let open = draft.open_containers();
    let capacity = |container: usize| draft.problem.containers[container].capacity;
    let largest = open.iter().map(|&container| capacity(container)).fold(0.0, f64::max);
    let in_stock: f64 = open.iter().map(|&container| f64::from(draft.supply[container]) * capacity(container)).sum();
    let kinds = draft.demand.iter().filter(|&&count| count > 0).count();
    kinds <= MOST_PRICED_ITEMS
        && draft.area_left() >= FEWEST_PRICED_SHEETS * largest
        && in_stock >= AMPLE_STOCK * draft.area_left()
        && draft.demand.iter().sum::<u32>() as usize >= FEWEST_OF_EACH * kinds
}

pub(super) fn prices(sheets: &[Sheet], draft: &Draft) -> Prices {
    let problem = draft.problem;
    if draft.supply.iter().copied().map(u64::from).sum::<u64>() == 1 {
        return Prices { values: final_worths(problem), usage: Vec::new() };
    }
    let open = draft.open_containers();
    let area = problem.area_of(&draft.demand);
    let containers = &problem.containers;
    let in_stock: f64 = (0..containers.len())
        .map(|container| f64::from(draft.supply[container]) * containers[container].capacity)
        .sum();
    // Priorities matter only when something may be left out.
    let plain = if in_stock < AMPLE_STOCK * area {
        urgencies(problem)
    } else {
        problem.items.iter().map(|item| item.bulk).collect()
    };
    let item_ids: Vec<usize> = (0..plain.len()).filter(|&item_id| draft.demand[item_id] > 0).collect();
    let largest = open.iter().map(|&container| containers[container].capacity).fold(0.0, f64::max);
    if !can_be_had(draft) {
        let values = plain.iter().zip(size_bonuses(problem)).map(|(value, bonus)| value * bonus);
        return Prices { values: values.collect(), usage: Vec::new() };
    }
    let ordered: u32 = draft.demand.iter().sum();
    let unit = open.iter().map(|&container| containers[container].cost).fold(0.0, f64::max);
    let wanted =
        item_ids.iter().map(|&item_id| (f64::from(draft.demand[item_id]), (2.0 * plain[item_id] / largest).max(1.1)));
    let limits = open.iter().map(|&container| (-f64::from(draft.supply[container].min(ordered)), 1e3));
    let mut programme = CoveringLp::new(&wanted.chain(limits).collect::<Vec<_>>());
    for sheet in sheets {
        let counts = sheet.counts(plain.len());
        let made = item_ids
            .iter()
            .enumerate()
            .filter(|(_, item_id)| counts[**item_id] > 0)
            .map(|(row, &item_id)| (row, f64::from(counts[item_id])));
        let limit =
            open.iter().position(|&container| container == sheet.container).map(|row| (item_ids.len() + row, -1.0));
        programme.add_column(draft.cost(sheet) / unit, limit.map_or(Vec::new(), |limit| made.chain([limit]).collect()));
    }
    programme.solve(|| false);
    // Raw duals swing from round to round; blending in the plain value steadies them.
    let duals = programme.duals();
    let total = |prices: &dyn Fn(usize, usize) -> f64| {
        item_ids
            .iter()
            .enumerate()
            .map(|(row, &item_id)| prices(row, item_id) * f64::from(draft.demand[item_id]))
            .sum::<f64>()
    };
    let exchange = total(&|_, item_id| plain[item_id]) / total(&|row, _| duals[row]).max(1e-12);
    let mut values = plain.clone();
    for (row, &item_id) in item_ids.iter().enumerate() {
        values[item_id] = TRUST * duals[row] * exchange + (1.0 - TRUST) * plain[item_id];
    }
    let usage = programme.solution().into_iter().map(|(number, amount)| Usage { number, amount }).collect();
    Prices { values, usage }
}
