//! A nest in the making: sheets chosen so far, and what is left to place and to place it on.

use std::collections::HashMap;

use crate::model::Layout;
use crate::nest::contour::problem::Problem;
use crate::nest::contour::sheet::{Sheet, skyline};

/// A strip starts this many times as long as the bounding boxes need.
const STRIP_SLACK: f64 = 1.3;

/// A sheet, and how many times it is cut.
#[derive(Clone)]
pub(super) struct Repeated<'a> {
    pub sheet: Sheet<'a>,
    pub repeat: u32,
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
