//! Chooses what goes on the next sheets, by column generation.
//!
//! A linear programme over the sheets found so far prices each part. The workers then look for sheets worth more than
//! they cost at those prices. So the parts that fill gaps are shared out among the parts that leave them, where taking
//! the densest sheet each time would use them up early.

use super::crew::Crew;
use super::draft::{Draft, compare, urgencies};
use super::fill::{Wishes, build, by_size, enrich};
use super::separate::Separator;
use super::sheet::Sheet;
use super::{skyline, tiling};
use crate::control::Meter;
use crate::nest::simplex::CoveringLp;

/// How often, at first, a worker builds a new sheet and does not improve a known one.
const FRESH_CHANCE: f64 = 0.25;
/// The share of a part's value that comes from the programme's duals.
const TRUST: f64 = 0.7;
/// With more kinds of part than this, too few sheets are found for the prices to mean anything.
const MOST_PRICED_KINDS: usize = 40;
const MOST_KEPT: usize = 400;
/// How often a worker starts from a lattice, while some part has not had its turns.
const TILE_CHANCE: f64 = 0.25;
const TILINGS_A_PART: usize = 2;

/// The sheets found so far, none with more of a part than is still wanted.
pub(super) struct Patterns<'a> {
    sheets: Vec<Sheet<'a>>,
    rounds: usize,
    /// The parts that a sheet has been tiled with.
    tiled: Vec<usize>,
}

/// What the parts are worth, and which patterns the programme uses how often.
struct Prices {
    values: Vec<f64>,
    usage: Vec<(usize, f64)>,
}

impl<'a> Patterns<'a> {
    pub fn new(sheets: impl IntoIterator<Item = Sheet<'a>>) -> Self {
        Self { sheets: sheets.into_iter().collect(), rounds: 0, tiled: Vec::new() }
    }

    /// Cuts the patterns down to what the draft still needs and has.
    pub fn trim(&mut self, draft: &Draft<'a>) {
        for mut sheet in std::mem::take(&mut self.sheets) {
            sheet.trim(&draft.demand);
            if draft.supply[sheet.blank] > 0 {
                self.add(sheet, draft);
            }
        }
    }

    /// Keeps a sheet unless another of its blank holds all that it does.
    pub fn add(&mut self, sheet: Sheet<'a>, draft: &Draft) {
        let kinds = draft.demand.len();
        let covers = |one: &[u32], other: &[u32]| one.iter().zip(other).all(|(one, other)| one >= other);
        let counts = sheet.counts(kinds);
        if sheet.free().is_empty()
            || self.sheets.iter().any(|other| other.blank == sheet.blank && covers(&other.counts(kinds), &counts))
        {
            return;
        }
        self.sheets.retain(|other| other.blank != sheet.blank || !covers(&counts, &other.counts(kinds)));
        if self.sheets.len() >= MOST_KEPT {
            self.sheets.remove(0);
        }
        self.sheets.push(sheet);
    }

    /// The cheapest sheet that holds all that is left.
    pub fn finishing(&self, draft: &Draft) -> Option<&Sheet<'a>> {
        let open = draft.open_blanks();
        self.sheets
            .iter()
            .filter(|sheet| open.contains(&sheet.blank) && draft.holds_all(sheet))
            .min_by(|a, b| draft.cost(a).total_cmp(&draft.cost(b)))
    }

    /// The blanks on which a better sheet may yet be found.
    pub fn hopeful_blanks(&self, draft: &Draft) -> Vec<usize> {
        let (mut open, area) = (draft.open_blanks(), draft.problem.area_of(&draft.demand));
        if let Some(finishing) = self.finishing(draft) {
            let blanks = &draft.problem.blanks;
            open.retain(|&blank| blanks[blank].cost < draft.cost(finishing) && blanks[blank].capacity > area);
        }
        open
    }

    /// One round: each worker starts a sheet afresh or improves a good one.
    pub fn search(&mut self, crew: &mut Crew<'a>, draft: &Draft<'a>, milliseconds: f64, meter: &mut Meter) {
        let (prices, blanks) = (self.prices(draft), self.hopeful_blanks(draft));
        let merit = |sheet: &Sheet| sheet.worth(&prices.values) / draft.cost(sheet);
        let mut starts = Vec::new();
        for worker in &mut crew.workers {
            let random = &mut worker.placer.random;
            let blank = blanks[self.rounds % blanks.len()];
            let afresh = self.rounds < blanks.len().max(2) || random.f64() < FRESH_CHANCE * (1.0 - meter.progress());
            let tile = self.part_to_tile(draft, blank).filter(|_| self.rounds > 0 && random.f64() < TILE_CHANCE);
            self.tiled.extend(tile);
            self.rounds += 1;
            let in_use = random
                .choice(&prices.usage)
                .map(|&(number, _)| &self.sheets[number])
                .filter(|sheet| blanks.contains(&sheet.blank));
            let best = self
                .sheets
                .iter()
                .filter(|sheet| blanks.contains(&sheet.blank))
                .max_by(|a, b| merit(a).total_cmp(&merit(b)));
            let known = in_use.or(best).filter(|_| !afresh && tile.is_none());
            starts.push((known.map_or_else(|| draft.empty_sheet(blank), Sheet::clone), tile));
        }
        let wishes = Wishes { allowed: &draft.demand, values: &prices.values, exchange: true };
        crew.work(&mut starts, meter, milliseconds, |separator, (sheet, tile), meter| {
            if let Some(kind) = *tile {
                *sheet = tiling::crowded(separator, sheet.clone(), kind, draft.demand[kind], meter);
            } else if sheet.free().is_empty() {
                *sheet = start_afresh(separator, draft, sheet.clone(), wishes, meter);
            }
            *sheet = enrich(separator, sheet.clone(), wishes, meter);
        });
        starts.into_iter().for_each(|(sheet, _)| self.add(sheet, draft));
    }

    /// The part to tile a sheet with next: of those that fill half a sheet and have a turn left, first the untried, then
    /// the one that there is most of.
    fn part_to_tile(&self, draft: &Draft, blank: usize) -> Option<usize> {
        let mass = |kind: &usize| draft.problem.pieces[*kind].area * f64::from(draft.demand[*kind]);
        let eligible = (0..draft.demand.len()).filter(|kind| {
            self.tiled.iter().filter(|tiled| *tiled == kind).count() < TILINGS_A_PART
                && draft.demand[*kind] >= tiling::LEAST_COUNT
        });
        let due = |kind: &usize| (!self.tiled.contains(kind), mass(kind));
        eligible
            .filter(|kind| mass(kind) > 0.5 * draft.problem.blanks[blank].capacity)
            .max_by(|a, b| due(a).0.cmp(&due(b).0).then(due(a).1.total_cmp(&due(b).1)))
    }

    /// Takes the sheets that the programme uses whole, or else the one that it leans on most. False if there is none.
    pub fn commit(&self, draft: &mut Draft<'a>) -> bool {
        let Prices { values, mut usage } = self.prices(draft);
        let before = draft.sheets.len();
        usage.sort_by(|a, b| b.1.total_cmp(&a.1));
        // The last sheets are left open, to be fitted to what the rounding leaves.
        let mut spare = usage.iter().map(|used| used.1).sum::<f64>() - 2.0;
        for &(number, amount) in &usage {
            let repeat = ((amount + 1e-3).min(spare) as u32).min(draft.repeats_of(&self.sheets[number]));
            if repeat > 0 {
                draft.take(self.sheets[number].clone(), repeat);
                spare -= f64::from(repeat);
            }
        }
        if draft.sheets.len() == before {
            let open = draft.open_blanks();
            let amount = |number: usize| usage.iter().find(|used| used.0 == number).map_or(0.0, |used| used.1.min(1.0));
            let merit = |&number: &usize| {
                let sheet = &self.sheets[number];
                [sheet.worth(&values) / draft.cost(sheet) * (1.0 + 0.02 * amount(number)), -sheet.reach()]
            };
            let usable = (0..self.sheets.len()).filter(|&number| open.contains(&self.sheets[number].blank));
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

    fn prices(&self, draft: &Draft) -> Prices {
        let (problem, open) = (draft.problem, draft.open_blanks());
        let (area, blanks) = (problem.area_of(&draft.demand), &problem.blanks);
        let in_stock: f64 =
            (0..blanks.len()).map(|blank| f64::from(draft.supply[blank]) * blanks[blank].capacity).sum();
        // Priorities matter only when something may be left out.
        let plain = if in_stock < 1.5 * area {
            urgencies(problem)
        } else {
            problem.pieces.iter().map(|piece| piece.bulk).collect()
        };
        let kinds: Vec<usize> = (0..plain.len()).filter(|&kind| draft.demand[kind] > 0).collect();
        let largest = open.iter().map(|&blank| blanks[blank].capacity).fold(0.0, f64::max);
        let open_stock: f64 = open.iter().map(|&blank| f64::from(draft.supply[blank]) * blanks[blank].capacity).sum();
        let pieces: u32 = draft.demand.iter().sum();
        if kinds.len() > MOST_PRICED_KINDS
            || area < 1.8 * largest
            || open_stock < 1.5 * area
            || (pieces as usize) < 3 * kinds.len()
        {
            let mean = area / f64::from(pieces);
            let values = plain.iter().zip(&problem.pieces).map(|(value, piece)| value * (piece.bulk / mean).powf(0.08));
            return Prices { values: values.collect(), usage: Vec::new() };
        }
        let unit = open.iter().map(|&blank| blanks[blank].cost).fold(0.0, f64::max);
        let wanted = kinds.iter().map(|&kind| (f64::from(draft.demand[kind]), (2.0 * plain[kind] / largest).max(1.1)));
        let limits = open.iter().map(|&blank| (-f64::from(draft.supply[blank].min(pieces)), 1e3));
        let mut programme = CoveringLp::new(&wanted.chain(limits).collect::<Vec<_>>());
        for sheet in &self.sheets {
            let counts = sheet.counts(plain.len());
            let made = kinds
                .iter()
                .enumerate()
                .filter(|(_, kind)| counts[**kind] > 0)
                .map(|(row, &kind)| (row, f64::from(counts[kind])));
            let limit = open.iter().position(|&blank| blank == sheet.blank).map(|row| (kinds.len() + row, -1.0));
            programme
                .add_column(draft.cost(sheet) / unit, limit.map_or(Vec::new(), |limit| made.chain([limit]).collect()));
        }
        programme.solve();
        // Raw duals swing from round to round; blending in the plain value steadies them.
        let duals = programme.duals();
        let total = |prices: &dyn Fn(usize, usize) -> f64| {
            kinds.iter().enumerate().map(|(row, &kind)| prices(row, kind) * f64::from(draft.demand[kind])).sum::<f64>()
        };
        let exchange = total(&|_, kind| plain[kind]) / total(&|row, _| duals[row]).max(1e-12);
        let mut values = plain.clone();
        for (row, &kind) in kinds.iter().enumerate() {
            values[kind] = TRUST * duals[row] * exchange + (1.0 - TRUST) * plain[kind];
        }
        Prices { values, usage: programme.solution() }
    }
}

/// Builds a sheet from its fair share of each part, or greedily from the parts worth most for their area.
fn start_afresh<'a>(
    separator: &mut Separator<'a>,
    draft: &Draft<'a>,
    empty: Sheet<'a>,
    wishes: Wishes,
    meter: &mut Meter,
) -> Sheet<'a> {
    let problem = draft.problem;
    let mut kinds = by_size(&separator.placer, &draft.demand);
    kinds.retain(|&kind| problem.fits(kind, empty.walls));
    let random = &mut separator.placer.random;
    let yields: Vec<f64> = kinds
        .iter()
        .map(|&kind| wishes.values[kind] / problem.pieces[kind].area * (0.9 + 0.2 * random.f64()))
        .collect();
    let (best_yield, greed) = (yields.iter().copied().fold(1e-12, f64::max), 8.0 * random.f64());
    let appetite = |index: usize| f64::from(draft.demand[kinds[index]]) * (yields[index] / best_yield).powf(greed);
    let wanted: f64 = (0..kinds.len()).map(|index| appetite(index) * problem.pieces[kinds[index]].area).sum();
    let share = 0.93 * problem.blanks[empty.blank].capacity / wanted;
    let mut quota = vec![0; draft.demand.len()];
    for (index, &kind) in kinds.iter().enumerate() {
        quota[kind] = ((appetite(index) * share + random.f64()) as u32).min(draft.demand[kind]);
    }
    let boxed = skyline::pack(problem, skyline::pack(problem, empty.clone(), &kinds, &quota), &kinds, &draft.demand);
    let built = build(separator, empty, &kinds, &quota, meter);
    if boxed.worth(wishes.values) > 1.03 * built.worth(wishes.values)
        && boxed.area() > 0.9 * problem.blanks[boxed.blank].capacity
    {
        boxed
    } else {
        built
    }
}
