//! What parts are worth, and which of two nests is the better.

use super::draft::Draft;
use crate::nest::contour::problem::Problem;
use crate::nest::contour::sheet::Sheet;

/// A step of priority multiplies a part's worth by this.
const PRIORITY_STEP: f64 = 1e3;
/// All steps together multiply it by no more than this, so that the lowest still counts.
const PRIORITY_SPAN: f64 = 1e9;
/// A part's worth grows faster than its bulk by this power.
const SIZE_BONUS: f64 = 0.2;
/// The smallest part loses this share of its worth. The loss fades over so much of the order's area.
const SMALLEST_DISCOUNT: f64 = 0.3;
const SMALL_SHARE: f64 = 0.1;

impl Draft<'_> {
    /// Lower is better: the area left unplaced by priority, the new stock taken and how much of its emptiest sheet is
    /// used, then the same of remnants, then the number of layouts.
    pub fn rank(&self) -> [f64; 6] {
        self.rank_by(|sheet| {
            let walls = self.problem.containers[sheet.container].walls;
            (sheet.reach() - walls.min.x) / walls.size().x
        })
    }

    /// The same where a sheet is used as far as its parts' area goes.
    pub fn prospect(&self) -> [f64; 6] {
        self.rank_by(|sheet| sheet.area() / self.problem.containers[sheet.container].capacity)
    }

    fn rank_by(&self, used: impl Fn(&Sheet) -> f64) -> [f64; 6] {
        let of_stock = |remnant: bool| {
            self.sheets
                .iter()
                .filter(move |taken| self.problem.containers[taken.sheet.container].tariff.goes_first == remnant)
        };
        let cost =
            |remnant| of_stock(remnant).fold(0.0, |sum, taken| sum + self.cost(&taken.sheet) * f64::from(taken.repeat));
        let emptiest = |remnant| of_stock(remnant).map(|taken| used(&taken.sheet)).fold(1.0, f64::min);
        let missing =
            self.demand.iter().zip(final_worths(self.problem)).map(|(&count, urgency)| f64::from(count) * urgency);
        [missing.sum(), cost(false), emptiest(false), cost(true), emptiest(true), self.sheets.len() as f64]
    }
}

/// What it is worth to place each item: its bulk, many times over for each step of priority.
pub(super) fn urgencies(problem: &Problem) -> Vec<f64> {
    let mut levels: Vec<i32> = problem.job.parts.iter().map(|part| part.priority).collect();
    levels.sort_unstable();
    levels.dedup();
    let step = PRIORITY_STEP.min(PRIORITY_SPAN.powf(1.0 / levels.len() as f64));
    let level = |priority: i32| levels.partition_point(|&lower| lower < priority) as i32;
    problem
        .job
        .parts
        .iter()
        .zip(&problem.items)
        .map(|(part, item)| item.bulk * step.powi(level(part.priority)))
        .collect()
}

/// What each item's bulk counts for where no programme prices it. Large parts go first, and the smallest of an order
/// count for little, since they find room in the gaps of any sheet.
pub(super) fn size_bonuses(problem: &Problem) -> Vec<f64> {
    let items = &problem.items;
    let total = problem.area_of(&problem.demand);
    let mean = total / f64::from(problem.demand.iter().sum::<u32>().max(1));
    let mut item_ids: Vec<usize> = (0..items.len()).collect();
    item_ids.sort_by(|&a, &b| items[a].bulk.total_cmp(&items[b].bulk));
    let mut bonuses = vec![1.0; items.len()];
    let mut smaller = 0.0;
    for item_id in item_ids {
        let share = items[item_id].area * f64::from(problem.demand[item_id]) / total;
        let discount = SMALLEST_DISCOUNT * (-(smaller + share / 2.0) / SMALL_SHARE).exp();
        bonuses[item_id] = (1.0 - discount) * (items[item_id].bulk / mean).powf(SIZE_BONUS);
        smaller += share;
    }
    bonuses
}

/// The same by area alone, which is what counts once no later sheet is left to suffer from awkward parts.
pub(super) fn final_worths(problem: &Problem) -> Vec<f64> {
    urgencies(problem).into_iter().zip(&problem.items).map(|(urgency, item)| urgency * item.area / item.bulk).collect()
}

/// By the first figure that differs by more than rounding.
pub(super) fn compare<const N: usize>(one: [f64; N], other: [f64; N]) -> std::cmp::Ordering {
    let differing = one.into_iter().zip(other).find(|(a, b)| (a - b).abs() > 1e-9 * a.abs().max(b.abs()));
    differing.map_or(std::cmp::Ordering::Equal, |(a, b)| a.total_cmp(&b))
}
