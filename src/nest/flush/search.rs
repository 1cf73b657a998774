//! Ruin and recreate: takes the figures out of a window or two, and lays them again one by one.
//!
//! What finds no place goes to the open end of the last sheet, so every nest on the way is whole. Annealing decides
//! which are kept.

use super::Problem;
use super::nest::{Nest, saved};
use super::sheet::{Laid, Sheet};
use super::spot::{Finder, Spot, Wish};
use crate::control::Meter;
use crate::geometry::{Bounds, Point, Vector};

/// A figure is tried in so many of its ways at a time.
const MOST_WAYS: usize = 8;
/// The temperature at the start and at the end, as a share of the mean area of a part.
const HEAT: [f64; 2] = [0.03, 0.002];
/// How much of the last sheet's strain is its true cost, at the start and at the end.
const EXACTNESS: [f64; 2] = [0.3, 0.8];
/// Chances: that the first window is put on the last sheet, that there is a second, and that this is on the last sheet.
const FIRST_ON_LAST: f64 = 0.15;
const TWO_WINDOWS: f64 = 0.7;
const SECOND_ON_LAST: f64 = 0.4;
/// Chances: that a window on the last sheet is at its end, that places at the spacing are sought too, and that a figure
/// is tried in one way only.
const AT_THE_END: f64 = 0.25;
const AT_SPACING: f64 = 0.2;
const IN_ONE_WAY: f64 = 0.1;
/// From its middle to its side, in mean sizes of a part.
const LARGEST_WINDOW: f64 = 1.7;
/// See [`Search::sort`].
const MOST_DISORDER: f64 = 1.5;
/// A window is tilted by chance, so that a part loses up to this share of its area for each mean size that it lies uphill.
const MOST_TILT: f64 = 0.03;
/// [`Wish::luck`], as a share of the temperature.
const LUCK: f64 = 0.3;
/// A step is given up early once the last sheet would get this share of a mean part more than annealing allows.
const SLACK: f64 = 0.1;
/// The work of trying a line against a piece, ms.
const EFFORT: f64 = 3e-5;

/// A window of a sheet, whose figures are taken out.
struct Ruin {
    /// Among the sheets that are being changed.
    sheet: usize,
    window: Bounds,
}

pub(super) struct Search<'p> {
    finder: Finder<'p>,
    pub nest: Nest,
    pub best: Nest,
    pub least_cost: f64,
    /// From 0 to 1 over the whole search.
    progress: f64,
    /// Whether the last sheet counts by its true cost alone.
    is_exact: bool,
}

impl<'p> Search<'p> {
    pub fn new(problem: &'p Problem, nest: Nest, seed: u64) -> Self {
        let least_cost = nest.cost(problem);
        Self {
            finder: Finder::new(problem, seed),
            best: nest.clone(),
            nest,
            least_cost,
            progress: 0.0,
            is_exact: false,
        }
    }

    /// Goes on from a nest that is laid anew, the large figures first, if they all find a place on the same sheets.
    pub fn start_anew(&mut self, meter: &mut Meter) {
        let problem = self.finder.problem;
        let mut sheets = self.nest.sheets.clone();
        let last = sheets.remove(self.nest.last);
        sheets.push(last);
        let mut loose = Vec::new();
        for sheet in &mut sheets {
            let repeat = sheet.repeat;
            let taken = sheet.take_out(|laid| problem.figures.of_way(laid.way).may_move());
            loose.extend(taken.into_iter().map(|laid| (repeat, laid)));
        }
        for sheet in &mut sheets {
            let mut own: Vec<Laid> = loose.extract_if(.., |own| own.0 == sheet.repeat).map(|own| own.1).collect();
            self.sort(&mut own, 0.2);
            let slope = Vector::new(1.0, 0.1) / sheet.walls.size().x;
            let wish = Wish { window: sheet.walls, slope, end: f64::MAX, luck: 0.0 };
            self.fill(sheet, &mut own, wish, true, meter);
            loose.extend(own.into_iter().map(|laid| (sheet.repeat, laid)));
        }
        if loose.is_empty() {
            self.nest = Nest::new(problem, sheets);
            self.note_if_best();
        }
    }

    /// For a search that has strayed, as it does where curved parts lay closer than it can lay them again.
    pub fn go_back_to(&mut self, nest: &Nest) {
        self.nest.clone_from(nest);
        self.is_exact = true;
    }

    /// Anneals through the stretch of the whole search that lies between two shares of it.
    pub fn run(&mut self, [from, to]: [f64; 2], meter: &mut Meter) {
        while !meter.is_over() {
            self.progress = from + (to - from) * meter.progress();
            self.step(meter);
            meter.charge(EFFORT);
        }
    }

    /// What the search minimises, of the whole nest.
    pub fn strain(&self) -> f64 {
        let sheets = self.nest.sheets.iter().enumerate();
        sheets.map(|(number, sheet)| f64::from(sheet.repeat) * self.strain_of(sheet, number == self.nest.last)).sum()
    }

    /// The cost of a sheet, made smooth: on the last one each part counts, and the more the farther out it lies.
    fn strain_of(&self, sheet: &Sheet, is_last: bool) -> f64 {
        let problem = self.finder.problem;
        let figures = &problem.figures;
        let along_walls: f64 =
            sheet.laid.iter().map(|laid| sheet.along_walls(&figures.ways[laid.way], laid.bounds)).sum();
        let gain = saved(problem, sheet) + problem.prices.wall * along_walls;
        if !is_last {
            return sheet.cost - gain;
        }
        let used = sheet.cost_of_length * sheet.reach(figures).unwrap_or(0.0);
        let weights = sheet.laid.iter().map(|laid| {
            problem.bulk(laid.way) * (1.0 + problem.slope(sheet) * (laid.bounds.centre().x - sheet.walls.min.x))
        });
        let exactness = if self.is_exact { 1.0 } else { EXACTNESS[0] + (EXACTNESS[1] - EXACTNESS[0]) * self.progress };
        exactness * used + (1.0 - exactness) * weights.sum::<f64>() - gain
    }

    fn step(&mut self, meter: &mut Meter) {
        let problem = self.finder.problem;
        let heat = problem.mean_area * HEAT[0] * (HEAT[1] / HEAT[0]).powf(self.progress);
        let allowance = -heat * self.finder.random.f64().max(1e-9).ln();
        let (numbers, mut ruins) = self.choose_ruins();
        let mut sheets: Vec<Sheet> = numbers.iter().map(|&number| self.nest.sheets[number].clone()).collect();
        let last = numbers.iter().position(|&number| number == self.nest.last);
        let mut loose = Vec::new();
        // What the last sheet gives, it can be expected to take back.
        let mut from_last = 0.0;
        for ruin in &mut ruins {
            let is_taken = |laid: &Laid| laid.bounds.meets(ruin.window) && problem.figures.of_way(laid.way).may_move();
            let taken = sheets[ruin.sheet].take_out(is_taken);
            ruin.window = taken.iter().map(|laid| laid.bounds).fold(ruin.window, Bounds::union);
            if Some(ruin.sheet) == last {
                from_last += taken.iter().map(|laid| problem.bulk(laid.way)).sum::<f64>();
            }
            loose.extend(taken);
        }
        let disorder = self.finder.random.f64() * MOST_DISORDER;
        self.sort(&mut loose, disorder);
        let at_spacing = self.finder.random.f64() < AT_SPACING;
        for ruin in ruins.iter().filter(|ruin| Some(ruin.sheet) != last) {
            let slope = Vector::at_angle(self.finder.random.f64() * std::f64::consts::TAU)
                * (MOST_TILT / problem.mean_area.sqrt() * self.finder.random.f64());
            let wish = Wish { window: ruin.window, slope, end: f64::MAX, luck: LUCK * heat };
            self.fill(&mut sheets[ruin.sheet], &mut loose, wish, at_spacing, meter);
        }
        let for_last: f64 = loose.iter().map(|laid| problem.bulk(laid.way)).sum();
        if for_last > from_last + allowance + SLACK * problem.mean_area {
            return;
        }
        if let Some(last) = last {
            let windows = ruins.iter().filter(|ruin| ruin.sheet == last).map(|ruin| ruin.window);
            self.fill_last(&mut sheets[last], &mut loose, windows.collect(), LUCK * heat, meter);
        }
        if !loose.is_empty() || sheets.iter().any(|sheet| !sheet.is_sound(&sheet.blocks())) {
            return;
        }
        let rises = numbers.iter().zip(&sheets).map(|(&number, sheet)| {
            let is_last = number == self.nest.last;
            self.strain_of(sheet, is_last) - self.strain_of(&self.nest.sheets[number], is_last)
        });
        if rises.sum::<f64>() <= allowance {
            self.accept(&numbers, sheets);
        }
    }

    fn accept(&mut self, numbers: &[usize], sheets: Vec<Sheet>) {
        let problem = self.finder.problem;
        let has_emptied = sheets.iter().any(|sheet| sheet.reach(&problem.figures).is_none());
        for (&number, sheet) in numbers.iter().zip(sheets) {
            self.nest.sheets[number] = sheet;
        }
        if has_emptied {
            self.nest = Nest::new(problem, std::mem::take(&mut self.nest.sheets));
        }
        self.note_if_best();
    }

    fn note_if_best(&mut self) {
        let cost = self.nest.cost(self.finder.problem);
        if cost < self.least_cost {
            self.least_cost = cost;
            self.best.clone_from(&self.nest);
        }
    }

    /// With the numbers of the sheets that may change. Parts cross only between sheets that are cut as many times.
    fn choose_ruins(&mut self) -> (Vec<usize>, Vec<Ruin>) {
        let Nest { sheets, last } = &self.nest;
        let random = &mut self.finder.random;
        let first = if random.f64() < FIRST_ON_LAST { *last } else { random.usize(..sheets.len()) };
        let second = if random.f64() < SECOND_ON_LAST { *last } else { random.usize(..sheets.len()) };
        let is_alike = |number: usize| sheets[number].repeat == sheets[first].repeat;
        let mut numbers = vec![first];
        for number in [second, *last] {
            if is_alike(number) && !numbers.contains(&number) {
                numbers.push(number);
            }
        }
        let ruined = if is_alike(second) && random.f64() < TWO_WINDOWS { vec![first, second] } else { vec![first] };
        let problem = self.finder.problem;
        let ruin = |number: usize| {
            let sheet = &sheets[number];
            let reach = sheet.reach(&problem.figures).unwrap_or(0.0);
            let length = if number == *last { reach } else { sheet.walls.size().x };
            // The end of the last sheet is what its cost hangs on.
            let share = if number == *last && random.f64() < AT_THE_END { 1.0 } else { random.f64() };
            let middle = sheet.walls.min + Vector::new(length * share, sheet.walls.size().y * random.f64());
            let half =
                Vector::new(random.f64().powi(2), random.f64().powi(2)) * (LARGEST_WINDOW * problem.mean_area.sqrt());
            let window = Bounds::around([middle - half, middle + half]);
            Ruin { sheet: numbers.iter().position(|&own| own == number).unwrap_or(0), window }
        };
        let ruins = ruined.into_iter().map(ruin).collect();
        (numbers, ruins)
    }

    /// The largest first, each larger by chance up to `disorder` times its size.
    fn sort(&mut self, loose: &mut [Laid], disorder: f64) {
        let Finder { problem, random, .. } = &mut self.finder;
        loose.sort_by_cached_key(|laid| -(problem.bulk(laid.way) * (1.0 + disorder * random.f64())) as i64);
    }

    /// Lays what fits, in order, and leaves the rest loose.
    fn fill(&mut self, sheet: &mut Sheet, loose: &mut Vec<Laid>, wish: Wish, at_spacing: bool, meter: &mut Meter) {
        let problem = self.finder.problem;
        let mut unfit = Vec::new();
        loose.retain(|laid| {
            let figure = problem.figures.ways[laid.way].figure;
            if unfit.contains(&figure) || meter.is_over() {
                return true;
            }
            let spot = self.best_spot(sheet, laid.way, &[wish], at_spacing, meter);
            match spot {
                Some(spot) => self.finder.lay(sheet, spot.laid),
                None => unfit.push(figure),
            }
            spot.is_none()
        });
    }

    /// In the windows, or else at the open end. Stops at a figure that finds no place.
    fn fill_last(
        &mut self,
        sheet: &mut Sheet,
        loose: &mut Vec<Laid>,
        windows: Vec<Bounds>,
        luck: f64,
        meter: &mut Meter,
    ) {
        let problem = self.finder.problem;
        let former_end = sheet.walls.min.x + self.nest.sheets[self.nest.last].reach(&problem.figures).unwrap_or(0.0);
        let slope = Vector::new(problem.slope(sheet), 0.0);
        loose.reverse();
        while let Some(laid) = loose.last() {
            let end = sheet.walls.min.x + sheet.reach(&problem.figures).unwrap_or(0.0);
            let size = laid.bounds.span();
            let open_end = Bounds {
                min: Point::new(end - size, sheet.walls.min.y),
                max: Point::new(end + size, sheet.walls.max.y),
            };
            let wish = |window: &Bounds| Wish { window: *window, slope, end: end.max(former_end), luck };
            let wishes: Vec<Wish> = windows.iter().map(wish).collect();
            let within = self.best_spot(sheet, laid.way, &wishes, true, meter);
            let Some(spot) = within.or_else(|| self.best_spot(sheet, laid.way, &[wish(&open_end)], true, meter)) else {
                return;
            };
            self.finder.lay(sheet, spot.laid);
            loose.pop();
        }
    }

    /// `former` is the way in which the figure lay.
    fn best_spot(
        &mut self,
        sheet: &Sheet,
        former: usize,
        wishes: &[Wish],
        at_spacing: bool,
        meter: &mut Meter,
    ) -> Option<Spot> {
        let figures = &self.finder.problem.figures;
        let figure = figures.of_way(former);
        let taken: f64 = sheet.laid.iter().map(|laid| figures.of_way(laid.way).metal).sum();
        if taken + figure.metal > sheet.walls.size().x * sheet.walls.size().y {
            return None;
        }
        let mut ways: Vec<usize> = figure.ways.clone().collect();
        self.finder.random.shuffle(&mut ways);
        ways.truncate(if self.finder.random.f64() < IN_ONE_WAY { 1 } else { MOST_WAYS });
        if !figure.ways.contains(&former) {
            ways.push(former);
        }
        let blocks = sheet.blocks();
        let at_spacing = at_spacing || figures.ways[former].faces.is_empty();
        let tries = wishes.iter().flat_map(|wish| ways.iter().map(move |way| (*way, *wish)));
        let spots = tries.filter_map(|(way, wish)| self.finder.find(sheet, &blocks, way, wish, at_spacing));
        let best = spots.max_by(|a, b| a.worth.total_cmp(&b.worth));
        meter.charge(EFFORT * std::mem::take(&mut self.finder.effort) as f64);
        best
    }
}
