//! A nest in the making: sheets chosen so far, and what is left to place and to place it on.

use std::collections::HashMap;

use crate::control::Meter;
use crate::model::Layout;
use crate::nest::contour::problem::Problem;
use crate::nest::contour::sheet::fill::{by_size, top_up};
use crate::nest::contour::sheet::placer::Placer;
use crate::nest::contour::sheet::{Sheet, skyline, tiling};

/// A strip starts this many times as long as the bounding boxes need.
const STRIP_SLACK: f64 = 1.3;
/// A step of priority multiplies a part's worth by this.
const PRIORITY_STEP: f64 = 1e3;
/// All steps together multiply it by no more than this, so that the lowest still counts.
const PRIORITY_SPAN: f64 = 1e9;

/// A sheet, and how many times it is cut.
#[derive(Clone)]
pub(super) struct Repeated<'a> {
    pub sheet: Sheet<'a>,
    pub repeat: u32,
}

/// How sheets are filled in one pass.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Laying {
    /// Part by part.
    Plain,
    /// From lattices, which take a while to find, wherever there are enough like parts.
    Tiled,
    /// By whichever of these does better.
    Either,
}

/// The order in which stock is used up.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    PinnedSheet,
    Remnant,
    PinnedStrip,
    Strip,
    NewSheet,
}

#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub problem: &'a Problem<'a>,
    pub sheets: Vec<Repeated<'a>>,
    pub demand: Vec<u32>,
    /// Sheets left of each container.
    pub supply: Vec<u32>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            sheets: Vec::new(),
            demand: problem.demand.clone(),
            supply: problem.containers.iter().map(|container| container.count).collect(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.demand.iter().all(|&count| count == 0)
    }

    pub fn area_left(&self) -> f64 {
        self.problem.area_of(&self.demand)
    }

    pub fn sheet_count(&self) -> u32 {
        self.sheets.iter().map(|taken| taken.repeat).sum()
    }

    /// Whether no nest can beat it: all its sheets are full, and there is no choice of stock.
    pub fn is_ideal(&self) -> bool {
        let [container] = &self.problem.containers[..] else { return false };
        (self.is_complete() || self.supply[0] == 0 && self.problem.job.parts.iter().all(|part| part.priority == 0))
            && !self.sheets.is_empty()
            && self.sheets.iter().all(|taken| taken.sheet.area() > (1.0 - 1e-6) * container.capacity)
    }

    /// Whether what the sheets make and what is left add up to the order.
    pub fn accounts_for_every_part(&self) -> bool {
        let mut counts = self.demand.clone();
        for taken in &self.sheets {
            taken.sheet.free().iter().for_each(|placed| counts[placed.item_id] += taken.repeat);
        }
        counts == self.problem.demand
    }

    pub fn holds_all(&self, sheet: &Sheet) -> bool {
        sheet.counts(self.demand.len()) == self.demand
    }

    /// How many times a sheet can be cut without making too many of anything.
    pub fn repeats_of(&self, sheet: &Sheet) -> u32 {
        let counts = sheet.counts(self.demand.len());
        counts
            .iter()
            .zip(&self.demand)
            .filter_map(|(&count, &demand)| demand.checked_div(count))
            .fold(self.supply[sheet.container], u32::min)
    }

    pub fn take(&mut self, sheet: Sheet<'a>, repeat: u32) {
        debug_assert!(repeat <= self.repeats_of(&sheet), "no more is cut than is ordered and in stock");
        for placed in sheet.free() {
            self.demand[placed.item_id] = self.demand[placed.item_id].saturating_sub(repeat);
        }
        self.supply[sheet.container] -= repeat;
        self.sheets.push(Repeated { sheet, repeat });
    }

    /// Fills the gaps of the sheets from `first` on with what is still wanted. A sheet chosen at some prices may have
    /// room for parts that were worth little then, and any part placed here is one fewer for the later sheets.
    pub fn fill_gaps(&mut self, first: usize, placer: &mut Placer<'a>, meter: &mut Meter) {
        for Repeated { sheet, repeat } in self.sheets.split_off(first) {
            let counts = sheet.counts(self.demand.len());
            let allowed: Vec<u32> =
                counts.iter().zip(&self.demand).map(|(count, wanted)| count + wanted / repeat).collect();
            let known = sheet.placed_items.len();
            placer.load(sheet);
            top_up(placer, &by_size(placer, &self.demand), &allowed, meter, Meter::is_over);
            placer.sheet.placed_items[known..].iter().for_each(|placed| self.demand[placed.item_id] -= repeat);
            self.sheets.push(Repeated { sheet: placer.sheet.clone(), repeat });
        }
        debug_assert!(self.accounts_for_every_part());
    }

    /// Takes the last sheet back.
    pub fn release_last(&mut self) -> Option<Repeated<'a>> {
        let Repeated { sheet, repeat } = self.sheets.pop()?;
        sheet.free().iter().for_each(|placed| self.demand[placed.item_id] += repeat);
        self.supply[sheet.container] += repeat;
        Some(Repeated { sheet, repeat })
    }

    /// Takes back the sheet whose end is most worth saving: a strip, or else the emptiest of new metal.
    pub fn release_emptiest(&mut self) -> Option<Repeated<'a>> {
        let emptiness = |number: usize| {
            let sheet = &self.sheets[number].sheet;
            let container = &self.problem.containers[sheet.container];
            4.0 * f64::from(container.stock.is_strip())
                - 2.0 * f64::from(container.tariff.goes_first)
                - sheet.area() / container.capacity
        };
        let emptiest = (0..self.sheets.len()).max_by(|&a, &b| emptiness(a).total_cmp(&emptiness(b)))?;
        self.sheets[emptiest..].rotate_left(1);
        self.release_last()
    }

    /// Puts another sheet of the same container in the place of one that is cut once.
    pub fn replace(&mut self, number: usize, sheet: Sheet<'a>) {
        self.sheets[number].sheet.free().iter().for_each(|placed| self.demand[placed.item_id] += 1);
        sheet.free().iter().for_each(|placed| self.demand[placed.item_id] -= 1);
        self.sheets[number].sheet = sheet;
    }

    /// Sheets that hold the same parts become repeats of the shortest: each layout is a program to prove.
    pub fn join_alike(&mut self) {
        let mut known = HashMap::new();
        for taken in std::mem::take(&mut self.sheets) {
            let mut item_ids: Vec<usize> = taken.sheet.free().iter().map(|placed| placed.item_id).collect();
            item_ids.sort_unstable();
            let number = *known.entry((taken.sheet.container, item_ids)).or_insert(self.sheets.len());
            let Some(first) = self.sheets.get_mut(number) else {
                self.sheets.push(taken);
                continue;
            };
            first.repeat += taken.repeat;
            if taken.sheet.reach() < first.sheet.reach() {
                first.sheet = taken.sheet;
            }
        }
    }

    /// One of so many equal shares of what is left to place and of the stock, with no sheets yet.
    pub fn portion(&self, shares: u32) -> Self {
        let share = |counts: &[u32]| counts.iter().map(|count| count / shares).collect();
        Self { problem: self.problem, sheets: Vec::new(), demand: share(&self.demand), supply: share(&self.supply) }
    }

    /// Only the sheets that are not plain rectangles.
    pub fn on_odd_stock(&self) -> Self {
        let mut odd = Self::new(self.problem);
        let sheets =
            self.sheets.iter().filter(|taken| !self.problem.containers[taken.sheet.container].is_plain_sheet());
        sheets.for_each(|taken| odd.take(taken.sheet.clone(), taken.repeat));
        odd
    }

    /// The containers worth filling next. An open strip takes all that it can, so it waits for remnants and pinned
    /// sheets and leaves new sheets only what it cannot hold.
    pub fn open_containers(&self) -> Vec<usize> {
        let problem = self.problem;
        let takes_any = |&number: &usize| {
            (0..self.demand.len())
                .any(|item_id| self.demand[item_id] > 0 && problem.fits(item_id, problem.containers[number].walls))
        };
        let mut open: Vec<usize> =
            (0..self.supply.len()).filter(|&number| self.supply[number] > 0).filter(takes_any).collect();
        let rank = |&number: &usize| {
            let container = &problem.containers[number];
            match (container.stock.is_strip(), container.pins.is_empty()) {
                (false, false) => Precedence::PinnedSheet,
                (false, true) if container.tariff.goes_first => Precedence::Remnant,
                (true, false) => Precedence::PinnedStrip,
                (true, true) => Precedence::Strip,
                (false, true) => Precedence::NewSheet,
            }
        };
        let first = open.iter().map(rank).min();
        open.retain(|number| Some(rank(number)) == first);
        open
    }

    /// An empty sheet of a container; of a strip, a stretch that surely holds all that is left.
    pub fn empty_sheet(&self, container: usize) -> Sheet<'a> {
        let mut sheet = Sheet::empty(self.problem, container);
        if self.problem.containers[container].stock.is_strip() {
            let item_ids: Vec<usize> = (0..self.demand.len()).collect();
            let boxed = skyline::pack(self.problem, sheet.clone(), &item_ids, &self.demand);
            let pinned = sheet.placed_items.iter().map(|placed| placed.bounds().max.x).fold(0.0, f64::max);
            sheet.walls.max.x = STRIP_SLACK * boxed.reach().max(pinned) + 4.0 * self.problem.cell;
        }
        sheet
    }

    /// What a sheet costs; a strip, by the length used.
    pub fn cost(&self, sheet: &Sheet) -> f64 {
        let container = &self.problem.containers[sheet.container];
        if container.stock.is_strip() {
            (sheet.reach() + self.problem.job.margin) * container.stock.width.unwrap_or(0.0) * container.tariff.dearness
        } else {
            container.cost
        }
    }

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

    /// Places all the rest in one pass, large parts first. Once the meter runs out it packs bounding boxes.
    pub fn complete(&mut self, placer: &mut Placer<'a>, meter: &mut Meter) {
        self.place_rest(placer, Laying::Either, meter);
    }

    pub fn place_rest(&mut self, placer: &mut Placer<'a>, laying: Laying, meter: &mut Meter) {
        let values = urgencies(self.problem);
        while !meter.is_stopped() {
            let open = self.open_containers();
            let item_ids = by_size(placer, &self.demand);
            let mut filled: Vec<Sheet> = Vec::new();
            for &container in &open {
                let empty = self.empty_sheet(container);
                let boxed = skyline::pack(self.problem, empty.clone(), &item_ids, &self.demand);
                let tiled = (laying != Laying::Plain)
                    .then(|| tiling::of_order(placer, empty.clone(), &item_ids, &self.demand, meter))
                    .flatten();
                let wants_plain = laying != Laying::Tiled || tiled.as_ref().is_none_or(|tiled| tiled.free().is_empty());
                if wants_plain && (!meter.is_over() || boxed.free().is_empty()) {
                    placer.load(empty);
                    top_up(placer, &item_ids, &self.demand, meter, |meter| {
                        meter.is_stopped() || (meter.is_over() && !boxed.free().is_empty())
                    });
                    filled.push(skyline::pack(self.problem, placer.sheet.clone(), &item_ids, &self.demand));
                }
                filled.extend(tiled);
                filled.push(boxed);
            }
            filled.retain(|sheet| !sheet.free().is_empty());
            let merit = |sheet: &Sheet| {
                [f64::from(self.holds_all(sheet)), sheet.worth(&values) / self.cost(sheet), -sheet.reach()]
            };
            match filled.into_iter().max_by(|a, b| compare(merit(a), merit(b))) {
                Some(sheet) => self.take(sheet.clone(), self.repeats_of(&sheet)),
                None if open.is_empty() => break,
                None => open.into_iter().for_each(|container| self.set_aside(container)),
            }
        }
    }

    /// Gives up a container that takes none of what is left.
    pub fn set_aside(&mut self, container: usize) {
        self.supply[container] = 0;
    }

    /// The sheets, after those that hold only pinned parts.
    pub fn with_pinned_sheets(&self) -> Vec<Repeated<'a>> {
        let unused = |&number: &usize| {
            !self.problem.containers[number].pins.is_empty()
                && self.sheets.iter().all(|taken| taken.sheet.container != number)
        };
        let pinned = (0..self.supply.len())
            .filter(unused)
            .map(|number| Repeated { sheet: Sheet::empty(self.problem, number), repeat: 1 });
        pinned.chain(self.sheets.iter().cloned()).collect()
    }

    pub fn layouts(&self) -> Vec<Layout> {
        self.with_pinned_sheets().iter().map(|taken| taken.sheet.layout(self.problem, taken.repeat)).collect()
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

/// The same by area alone, which is what counts once no later sheet is left to suffer from awkward parts.
pub(super) fn final_worths(problem: &Problem) -> Vec<f64> {
    urgencies(problem).into_iter().zip(&problem.items).map(|(urgency, item)| urgency * item.area / item.bulk).collect()
}

/// By the first figure that differs by more than rounding.
pub(super) fn compare<const N: usize>(one: [f64; N], other: [f64; N]) -> std::cmp::Ordering {
    let differing = one.into_iter().zip(other).find(|(a, b)| (a - b).abs() > 1e-9 * a.abs().max(b.abs()));
    differing.map_or(std::cmp::Ordering::Equal, |(a, b)| a.total_cmp(&b))
}
