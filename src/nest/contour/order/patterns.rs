//! Chooses what goes on the next sheets, by column generation.
//!
//! A linear programme over the sheets found so far prices each part. The workers then look for sheets worth more than
//! they cost at those prices. So the parts that fill gaps are shared out among the parts that leave them, where taking
//! the densest sheet each time would use them up early.

use super::boxes;
use super::draft::Draft;
use super::prices::{Prices, Usage, prices};
use super::rank::compare;
use crate::control::Meter;
use crate::nest::contour::problem::Container;
use crate::nest::contour::sheet::fill::{build, by_size, enrich};
use crate::nest::contour::sheet::goal::{Exchange, FillGoal};
use crate::nest::contour::sheet::pool::WorkerPool;
use crate::nest::contour::sheet::separate::Separator;
use crate::nest::contour::sheet::sequence::Sequence;
use crate::nest::contour::sheet::{Sheet, skyline, tiling};

/// How often, at first, a worker builds a new sheet and does not improve a known one.
const FRESH_CHANCE: f64 = 0.25;
const MOST_KEPT: usize = 400;
/// How often a worker starts from a lattice, while some part has not had its turns.
const TILE_CHANCE: f64 = 0.25;
const TILINGS_A_PART: usize = 2;
/// How often, on an order of rectangles, a worker starts by packing boxes, and for what share of its round.
const BOX_CHANCE: f64 = 0.6;
const BOX_SHARE: f64 = 0.8;
const MOST_BOXES_A_SHEET: f64 = 300.0;
/// So many sheets of the programme's solution are not settled with the rest.
const SHEETS_LEFT_OPEN: f64 = 2.0;
/// A sheet that the programme uses is preferred by up to this share.
const USAGE_BONUS: f64 = 0.02;
/// A fresh sheet favours parts by a random power of their value for their area, up to this one.
const MOST_GREED: f64 = 8.0;
/// The share of a fresh sheet that its quota of parts would fill.
const QUOTA_FILL: f64 = 0.93;
/// Packed boxes replace a built sheet if they are worth this many times more, and fill `BOXED_FILL` of it.
const BOXED_LEAD: f64 = 1.03;
const BOXED_FILL: f64 = 0.9;

/// The sheets found so far, none with more of a part than is still wanted.
#[derive(Clone)]
pub(super) struct Patterns<'a> {
    sheets: Vec<Sheet<'a>>,
    rounds: usize,
    /// The parts that a sheet has been tiled with.
    tiled: Vec<usize>,
}

/// What one worker begins a round with.
struct Start<'a> {
    sheet: Sheet<'a>,
    /// The part to tile it with.
    tile: Option<usize>,
    /// Whether it is filled with boxes first.
    is_boxed: bool,
}

impl<'a> Patterns<'a> {
    pub fn new(sheets: impl IntoIterator<Item = Sheet<'a>>) -> Self {
        Self { sheets: sheets.into_iter().collect(), rounds: 0, tiled: Vec::new() }
    }

    /// Cuts the patterns down to what the draft still needs and has.
    pub fn trim(&mut self, draft: &Draft<'a>) {
        for mut sheet in std::mem::take(&mut self.sheets) {
            sheet.trim(&draft.demand);
            if draft.supply[sheet.container] > 0 {
                self.add(sheet, draft);
            }
        }
    }

    /// Keeps a sheet unless another of its container holds all that it does.
    pub fn add(&mut self, sheet: Sheet<'a>, draft: &Draft) {
        let item_count = draft.demand.len();
        let covers = |one: &[u32], other: &[u32]| one.iter().zip(other).all(|(one, other)| one >= other);
        let counts = sheet.counts(item_count);
        if sheet.free().is_empty()
            || self
                .sheets
                .iter()
                .any(|other| other.container == sheet.container && covers(&other.counts(item_count), &counts))
        {
            return;
        }
        self.sheets.retain(|other| other.container != sheet.container || !covers(&counts, &other.counts(item_count)));
        if self.sheets.len() >= MOST_KEPT {
            self.sheets.remove(0);
        }
        self.sheets.push(sheet);
    }

    /// The cheapest sheet that holds all that is left.
    pub fn finishing(&self, draft: &Draft) -> Option<&Sheet<'a>> {
        let open = draft.open_containers();
        self.sheets
            .iter()
            .filter(|sheet| open.contains(&sheet.container) && draft.holds_all(sheet))
            .min_by(|a, b| draft.cost(a).total_cmp(&draft.cost(b)))
    }

    /// The one worth most, once it is cut down to what the draft needs.
    pub fn best_for(&self, draft: &Draft, container: usize, values: &[f64]) -> Option<Sheet<'a>> {
        let mut sheets: Vec<Sheet> = self.sheets.iter().filter(|sheet| sheet.container == container).cloned().collect();
        sheets.iter_mut().for_each(|sheet| sheet.trim(&draft.demand));
        sheets.into_iter().max_by(|a, b| a.worth(values).total_cmp(&b.worth(values)))
    }

    /// The containers on which a better sheet may yet be found.
    pub fn hopeful_containers(&self, draft: &Draft) -> Vec<usize> {
        let mut open = draft.open_containers();
        let area = draft.problem.area_of(&draft.demand);
        if let Some(finishing) = self.finishing(draft) {
            let containers = &draft.problem.containers;
            open.retain(|&container| {
                containers[container].cost < draft.cost(finishing) && containers[container].capacity > area
            });
        }
        open
    }

    /// One round: each worker starts a sheet afresh or improves a good one.
    pub fn search(&mut self, pool: &mut WorkerPool<'a>, draft: &Draft<'a>, milliseconds: f64, meter: &mut Meter) {
        let prices = prices(&self.sheets, draft);
        let containers = self.hopeful_containers(draft);
        let merit = |sheet: &Sheet| sheet.worth(&prices.values) / draft.cost(sheet);
        let boxing = BOX_CHANCE * boxes::promise(draft.problem, &draft.demand);
        let mean_area = draft.area_left() / f64::from(draft.demand.iter().sum::<u32>());
        let takes_boxes =
            |container: &Container| container.is_plain_sheet() && container.capacity < MOST_BOXES_A_SHEET * mean_area;
        let mut starts = Vec::new();
        for worker in &mut pool.workers {
            let random = &mut worker.placer.random;
            let container = containers[self.rounds % containers.len()];
            let afresh =
                self.rounds < containers.len().max(2) || random.f64() < FRESH_CHANCE * (1.0 - meter.progress());
            let tile = self.part_to_tile(draft, container).filter(|_| self.rounds > 0 && random.f64() < TILE_CHANCE);
            self.tiled.extend(tile);
            self.rounds += 1;
            let in_use = random
                .choice(&prices.usage)
                .map(|used| &self.sheets[used.number])
                .filter(|sheet| containers.contains(&sheet.container));
            let best = self
                .sheets
                .iter()
                .filter(|sheet| containers.contains(&sheet.container))
                .max_by(|a, b| merit(a).total_cmp(&merit(b)));
            let is_boxed = tile.is_none() && takes_boxes(&draft.problem.containers[container]) && random.f64() < boxing;
            let known = in_use.or(best).filter(|_| !afresh && tile.is_none() && !is_boxed);
            let sheet = known.map_or_else(|| draft.empty_sheet(container), Sheet::clone);
            starts.push(Start { sheet, tile, is_boxed });
        }
        let goal = FillGoal { allowed: &draft.demand, values: &prices.values, exchange: Exchange::Any };
        pool.work(&mut starts, meter, milliseconds, |separator, Start { sheet, tile, is_boxed }, meter| {
            if let Some(item_id) = *tile {
                *sheet = tiling::crowded(separator, sheet.clone(), item_id, draft.demand[item_id], meter);
            } else if *is_boxed {
                let random = separator.placer.random.fork();
                let mut sequence = Sequence::new(draft.problem, sheet.clone(), goal.allowed, goal.values, random);
                *sheet = meter.spend(meter.left() * BOX_SHARE, |meter| sequence.fill(meter));
            } else if sheet.free().is_empty() {
                *sheet = start_afresh(separator, draft, sheet.clone(), goal, meter);
            }
            *sheet = enrich(separator, sheet.clone(), goal, meter);
        });
        starts.into_iter().for_each(|start| self.add(start.sheet, draft));
    }

    /// The part to tile a sheet with next: of those that fill half a sheet and have a turn left, first the untried,
    /// then the one that there is most of.
    fn part_to_tile(&self, draft: &Draft, container: usize) -> Option<usize> {
        let mass = |item_id: &usize| draft.problem.items[*item_id].area * f64::from(draft.demand[*item_id]);
        let eligible = (0..draft.demand.len()).filter(|item_id| {
            self.tiled.iter().filter(|tiled| *tiled == item_id).count() < TILINGS_A_PART
                && draft.demand[*item_id] >= tiling::LEAST_COUNT
        });
        let due = |item_id: &usize| (!self.tiled.contains(item_id), mass(item_id));
        eligible
            .filter(|item_id| mass(item_id) > 0.5 * draft.problem.containers[container].capacity)
            .max_by(|a, b| due(a).0.cmp(&due(b).0).then(due(a).1.total_cmp(&due(b).1)))
    }

    /// Takes the sheets that the programme uses whole, or else the one that it leans on most. False if there is none.
    pub fn commit(&self, draft: &mut Draft<'a>) -> bool {
        let Prices { values, mut usage } = prices(&self.sheets, draft);
        let before = draft.sheets.len();
        usage.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        // The last sheets are left open, to be fitted to what the rounding leaves.
        let mut spare = usage.iter().map(|used| used.amount).sum::<f64>() - SHEETS_LEFT_OPEN;
        for &Usage { number, amount } in &usage {
            let repeat = ((amount + 1e-3).min(spare) as u32).min(draft.repeats_of(&self.sheets[number]));
            if repeat > 0 {
                draft.take(self.sheets[number].clone(), repeat);
                spare -= f64::from(repeat);
            }
        }
        if draft.sheets.len() == before {
            let open = draft.open_containers();
            let amount = |number: usize| {
                usage.iter().find(|used| used.number == number).map_or(0.0, |used| used.amount.min(1.0))
            };
            let merit = |&number: &usize| {
                let sheet = &self.sheets[number];
                [sheet.worth(&values) / draft.cost(sheet) * (1.0 + USAGE_BONUS * amount(number)), -sheet.reach()]
            };
            let usable = (0..self.sheets.len()).filter(|&number| open.contains(&self.sheets[number].container));
            let Some(sheet) =
                usable.max_by(|a, b| compare(merit(a), merit(b))).map(|number| self.sheets[number].clone())
            else {
                return false;
            };
            let repeat = if usage.is_empty() { draft.repeats_of(&sheet).saturating_sub(1).max(1) } else { 1 };
            draft.take(sheet, repeat);
        }
        true
    }
}

/// Builds a sheet from its fair share of each part, or greedily from the parts worth most for their area.
pub(super) fn start_afresh<'a>(
    separator: &mut Separator<'a>,
    draft: &Draft<'a>,
    empty: Sheet<'a>,
    goal: FillGoal,
    meter: &mut Meter,
) -> Sheet<'a> {
    let problem = draft.problem;
    let mut item_ids = by_size(&separator.placer, &draft.demand);
    item_ids.retain(|&item_id| problem.fits(item_id, empty.walls));
    let random = &mut separator.placer.random;
    let yields: Vec<f64> = item_ids
        .iter()
        .map(|&item_id| goal.values[item_id] / problem.items[item_id].area * (0.9 + 0.2 * random.f64()))
        .collect();
    let best_yield = yields.iter().copied().fold(1e-12, f64::max);
    let greed = MOST_GREED * random.f64();
    let appetite = |index: usize| f64::from(draft.demand[item_ids[index]]) * (yields[index] / best_yield).powf(greed);
    let wanted: f64 = (0..item_ids.len()).map(|index| appetite(index) * problem.items[item_ids[index]].area).sum();
    let share = QUOTA_FILL * problem.containers[empty.container].capacity / wanted;
    let mut quota = vec![0; draft.demand.len()];
    for (index, &item_id) in item_ids.iter().enumerate() {
        quota[item_id] = ((appetite(index) * share + random.f64()) as u32).min(draft.demand[item_id]);
    }
    let boxed =
        skyline::pack(problem, skyline::pack(problem, empty.clone(), &item_ids, &quota), &item_ids, &draft.demand);
    let built = build(separator, empty, &item_ids, &quota, meter);
    if boxed.worth(goal.values) > BOXED_LEAD * built.worth(goal.values)
        && boxed.area() > BOXED_FILL * problem.containers[boxed.container].capacity
    {
        boxed
    } else {
        built
    }
}
