//! A nest in the making: sheets chosen so far, and what is left to place and to place it on.

use super::fill::{by_size, top_up};
use super::placer::Placer;
use super::problem::Problem;
use super::sheet::Sheet;
use super::{skyline, tiling};
use crate::control::Meter;
use crate::model::Layout;

#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub problem: &'a Problem<'a>,
    /// Each with its number of repeats.
    pub sheets: Vec<(Sheet<'a>, u32)>,
    pub demand: Vec<u32>,
    /// Sheets left of each blank.
    pub supply: Vec<u32>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            sheets: Vec::new(),
            demand: problem.demand.clone(),
            supply: problem.blanks.iter().map(|blank| blank.count).collect(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.demand.iter().all(|&count| count == 0)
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
            .fold(self.supply[sheet.blank], u32::min)
    }

    pub fn take(&mut self, sheet: Sheet<'a>, repeat: u32) {
        for body in sheet.free() {
            self.demand[body.kind] = self.demand[body.kind].saturating_sub(repeat);
        }
        self.supply[sheet.blank] -= repeat;
        self.sheets.push((sheet, repeat));
    }

    /// Fills the gaps of the sheets from `first` on with what is still wanted. A sheet chosen at some prices may have
    /// room for parts that were worth little then, and any part placed here is one fewer for the later sheets.
    pub fn fill_gaps(&mut self, first: usize, placer: &mut Placer<'a>, meter: &mut Meter) {
        for (sheet, repeat) in self.sheets.split_off(first) {
            let counts = sheet.counts(self.demand.len());
            let allowed: Vec<u32> =
                counts.iter().zip(&self.demand).map(|(count, wanted)| count + wanted / repeat).collect();
            let known = sheet.bodies.len();
            placer.load(sheet);
            top_up(placer, &by_size(placer, &self.demand), &allowed, meter, Meter::is_over);
            placer.sheet.bodies[known..].iter().for_each(|body| self.demand[body.kind] -= repeat);
            self.sheets.push((placer.sheet.clone(), repeat));
        }
    }

    /// Takes the last sheet back.
    pub fn release_last(&mut self) -> Option<Sheet<'a>> {
        let (sheet, repeat) = self.sheets.pop()?;
        sheet.free().iter().for_each(|body| self.demand[body.kind] += repeat);
        self.supply[sheet.blank] += repeat;
        Some(sheet)
    }

    /// The blanks worth filling next. An open strip takes all that it can, so it waits for remnants and pinned sheets
    /// and leaves new sheets only what it cannot hold.
    pub fn open_blanks(&self) -> Vec<usize> {
        let problem = self.problem;
        let takes_any = |&number: &usize| {
            (0..self.demand.len()).any(|kind| self.demand[kind] > 0 && problem.fits(kind, problem.blanks[number].walls))
        };
        let mut open: Vec<usize> =
            (0..self.supply.len()).filter(|&number| self.supply[number] > 0).filter(takes_any).collect();
        let rank = |&number: &usize| {
            let blank = &problem.blanks[number];
            match (blank.stock.is_strip(), blank.pins.is_empty()) {
                (false, false) => 0,
                (false, true) if blank.stock.is_remnant() => 1,
                (true, false) => 2,
                (true, true) => 3,
                (false, true) => 4,
            }
        };
        let first = open.iter().map(rank).min();
        open.retain(|number| Some(rank(number)) == first);
        open
    }

    /// An empty sheet of a blank; of a strip, a stretch that surely holds all that is left.
    pub fn empty_sheet(&self, blank: usize) -> Sheet<'a> {
        let mut sheet = self.problem.empty_sheet(blank);
        if self.problem.blanks[blank].stock.is_strip() {
            let kinds: Vec<usize> = (0..self.demand.len()).collect();
            let boxed = skyline::pack(self.problem, sheet.clone(), &kinds, &self.demand);
            let pinned = sheet.bodies.iter().map(|body| body.bounds().max.x).fold(0.0, f64::max);
            sheet.walls.max.x = 1.3 * boxed.reach().max(pinned) + 4.0 * self.problem.cell;
        }
        sheet
    }

    /// What a sheet costs; a strip, by the length used.
    pub fn cost(&self, sheet: &Sheet) -> f64 {
        let blank = &self.problem.blanks[sheet.blank];
        if blank.stock.is_strip() {
            (sheet.reach() + self.problem.job.margin) * blank.stock.width.unwrap_or(0.0)
        } else {
            blank.cost
        }
    }

    /// Lower is better: the area left unplaced by priority, the new stock taken and how much of its emptiest sheet is
    /// used, then the same of remnants.
    pub fn rank(&self) -> [f64; 5] {
        let used = |sheet: &Sheet| {
            let walls = self.problem.blanks[sheet.blank].walls;
            (sheet.reach() - walls.min.x) / walls.size().x
        };
        let [new, remnants] = [false, true].map(|remnant| {
            let own =
                self.sheets.iter().filter(|(sheet, _)| self.problem.blanks[sheet.blank].stock.is_remnant() == remnant);
            own.fold((0.0, 1.0), |(cost, least), (sheet, repeat)| {
                (cost + self.cost(sheet) * f64::from(*repeat), used(sheet).min(least))
            })
        });
        let missing =
            self.demand.iter().zip(urgencies(self.problem)).map(|(&count, urgency)| f64::from(count) * urgency);
        [missing.sum(), new.0, new.1, remnants.0, remnants.1]
    }

    /// Places all the rest in one pass, large parts first. Once the meter runs out it packs bounding boxes.
    pub fn complete(&mut self, placer: &mut Placer<'a>, meter: &mut Meter) {
        self.place_rest(placer, true, meter);
    }

    /// The same without lattices, which take a while to find.
    pub fn complete_at_once(&mut self, placer: &mut Placer<'a>, meter: &mut Meter) {
        self.place_rest(placer, false, meter);
    }

    fn place_rest(&mut self, placer: &mut Placer<'a>, with_lattices: bool, meter: &mut Meter) {
        let values = urgencies(self.problem);
        while !meter.is_stopped() {
            let (open, kinds) = (self.open_blanks(), by_size(placer, &self.demand));
            let mut filled: Vec<Sheet> = Vec::new();
            for &blank in &open {
                let empty = self.empty_sheet(blank);
                let boxed = skyline::pack(self.problem, empty.clone(), &kinds, &self.demand);
                if !meter.is_over() || boxed.free().is_empty() {
                    placer.load(empty);
                    top_up(placer, &kinds, &self.demand, meter, |meter| {
                        meter.is_stopped() || (meter.is_over() && !boxed.free().is_empty())
                    });
                    filled.push(skyline::pack(self.problem, placer.sheet.clone(), &kinds, &self.demand));
                }
                if with_lattices {
                    filled.extend(tiling::of_order(placer, self.empty_sheet(blank), &kinds, &self.demand, meter));
                }
                filled.push(boxed);
            }
            filled.retain(|sheet| !sheet.free().is_empty());
            let merit = |sheet: &Sheet| {
                [f64::from(self.holds_all(sheet)), sheet.worth(&values) / self.cost(sheet), -sheet.reach()]
            };
            match filled.into_iter().max_by(|a, b| compare(merit(a), merit(b))) {
                Some(sheet) => self.take(sheet.clone(), self.repeats_of(&sheet)),
                None if open.is_empty() => break,
                None => open.into_iter().for_each(|blank| self.set_aside(blank)),
            }
        }
    }

    /// Gives up a blank that takes none of what is left.
    pub fn set_aside(&mut self, blank: usize) {
        self.supply[blank] = 0;
    }

    /// The sheets, after those that hold only pinned parts.
    pub fn with_pinned_sheets(&self) -> Vec<(Sheet<'a>, u32)> {
        let unused = |&number: &usize| {
            !self.problem.blanks[number].pins.is_empty() && self.sheets.iter().all(|(sheet, _)| sheet.blank != number)
        };
        let pinned = (0..self.supply.len()).filter(unused).map(|number| (self.problem.empty_sheet(number), 1));
        pinned.chain(self.sheets.iter().cloned()).collect()
    }

    pub fn layouts(&self) -> Vec<Layout> {
        self.with_pinned_sheets().iter().map(|(sheet, repeat)| self.problem.layout(sheet, *repeat)).collect()
    }
}

/// What it is worth to place each piece: its bulk, many times over for each step of priority.
pub(super) fn urgencies(problem: &Problem) -> Vec<f64> {
    let mut levels: Vec<i32> = problem.job.parts.iter().map(|part| part.priority).collect();
    levels.sort_unstable();
    levels.dedup();
    let step = 1e3_f64.min(1e9_f64.powf(1.0 / levels.len() as f64));
    let level = |priority: i32| levels.partition_point(|&lower| lower < priority) as i32;
    problem
        .job
        .parts
        .iter()
        .zip(&problem.pieces)
        .map(|(part, piece)| piece.bulk * step.powi(level(part.priority)))
        .collect()
}

/// By the first figure that differs by more than rounding.
pub(super) fn compare<const N: usize>(one: [f64; N], other: [f64; N]) -> std::cmp::Ordering {
    let differing = one.into_iter().zip(other).find(|(a, b)| (a - b).abs() > 1e-9 * a.abs().max(b.abs()));
    differing.map_or(std::cmp::Ordering::Equal, |(a, b)| a.total_cmp(&b))
}
