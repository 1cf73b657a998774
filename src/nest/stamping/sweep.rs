//! The search over angle and the offset between rows.
//!
//! The count of blanks on a sheet is a staircase with narrow peaks, which a grid alone would step over. So each cell of
//! the grid is judged by what it would yield from a slightly larger sheet, and the promising cells are divided again
//! and again as that slack is taken away.

use std::collections::{BTreeMap, HashSet};

use super::Study;
use super::rows::{Array, Pair, Partner};
use super::target::{Fitted, Target};
use crate::control::Meter;
use crate::model::Scheme;

/// Degrees between the angles of the grid, and its offsets on each side of level.
const ANGLE_STEP: f64 = 0.5;
const LEVELS: f64 = 16.0;
/// The share by which a cell of the grid may hide a shorter pitch or a narrower strip.
const SLACK: f64 = 0.03;
const HALVINGS: u32 = 10;
/// Cells followed at once, over all targets.
const BEAM: usize = 120;

/// For each target, scheme and number of rows, the densest array.
pub(super) type Records = BTreeMap<(usize, Scheme, u32), (f64, Array)>;

/// One family of arrays on the targets that allow the same angles.
pub(super) struct Sweep<'a> {
    pub study: &'a Study,
    pub targets: Vec<usize>,
    pub partner: Partner,
    pub in_one_row: bool,
    pub records: Records,
    /// Each angle with the greatest density there.
    pub curve: Vec<(f64, f64)>,
}

#[derive(Clone, Copy)]
struct Cell {
    angle: f64,
    /// The rise of the second row, as a share of the most.
    level: f64,
    promise: f64,
}

impl Sweep<'_> {
    /// `fineness` multiplies the grid.
    pub fn run(&mut self, fineness: f64, meter: &mut Meter) {
        let (study, levels) = (self.study, if self.in_one_row { 0 } else { (LEVELS * fineness) as i32 });
        let first = &study.targets[self.targets[0]];
        let width = (BEAM / self.targets.len()).max(16);
        let mut beams: Vec<Vec<Cell>> = vec![Vec::new(); self.targets.len()];
        let mut angles = study.angles(first, ANGLE_STEP / fineness);
        angles.retain(|angle| study.allows(first, self.partner, *angle));
        // In an order that covers the circle coarsely first, should the time run out.
        let mut order: Vec<usize> = (0..angles.len()).collect();
        order.sort_by_key(|index| std::cmp::Reverse(index.trailing_zeros().min(4)));
        for (done, index) in order.into_iter().enumerate() {
            if meter.is_over() && done * 16 > angles.len() {
                break;
            }
            let (pair, mut peak, mut tightest) = (study.blank.pair(self.partner, angles[index]), 0.0_f64, Vec::new());
            for level in (-levels..=levels).map(|level| f64::from(level) / f64::from(levels.max(1))) {
                let arrays = self.arrays(&pair, level);
                for (beam, target) in beams.iter_mut().zip(self.targets.clone()) {
                    let (density, promise) = self.judge(&arrays, target, SLACK / fineness);
                    peak = peak.max(density);
                    beam.extend((promise > 0.0).then_some(Cell { angle: angles[index], level, promise }));
                }
                tightest.extend(arrays.into_iter().next().filter(|_| level != 0.0 && index % 4 == 0));
            }
            beams.iter_mut().filter(|beam| beam.len() > 20 * width).for_each(|beam| narrow(beam, width));
            self.add_rows(&pair, &tightest);
            self.curve.push((angles[index], peak));
            meter.charge(study.blank.effort() * f64::from(12 + 2 * levels));
        }
        for (beam, target) in beams.into_iter().zip(self.targets.clone()) {
            self.refine(beam, target, width, fineness, meter);
        }
        let pairs: Vec<Array> =
            self.records.values().map(|(_, array)| array.clone()).filter(|array| array.rows() == 2).collect();
        pairs
            .iter()
            .for_each(|array| self.add_rows(&study.blank.pair(self.partner, array.angle), std::slice::from_ref(array)));
    }

    /// Tries one angle only, at many levels.
    pub fn run_at(&mut self, angle: f64) {
        let (pair, levels) = (self.study.blank.pair(self.partner, angle), if self.in_one_row { 0 } else { 200 });
        let mut tightest = Vec::new();
        for level in -levels..=levels {
            let arrays = self.arrays(&pair, f64::from(level) / 200.0);
            self.note(&arrays);
            tightest.extend(arrays.into_iter().next().filter(|_| level != 0));
        }
        self.add_rows(&pair, &tightest);
    }

    fn arrays(&self, pair: &Pair, level: f64) -> Vec<Array> {
        match self.in_one_row {
            true => pair.arrays(None),
            // Two rows on one line are one row.
            false if level.abs() < 0.01 => Vec::new(),
            false => pair.arrays(Some(level * pair.reach())),
        }
    }

    pub fn note(&mut self, arrays: &[Array]) {
        for target in self.targets.clone() {
            self.judge(arrays, target, 0.0);
        }
    }

    /// Records the arrays, and returns their best density and their promise: 0 if even the slack sets no record.
    fn judge(&mut self, arrays: &[Array], number: usize, slack: f64) -> (f64, f64) {
        let (target, mut result): (&Target, _) = (&self.study.targets[number], (0.0_f64, 0.0_f64));
        for array in arrays {
            let (strip, key) = (Fitted::new(array, &self.study.allowances), (number, array.scheme, array.rows()));
            let (density, record) =
                (target.yield_of(&strip, 0.0).density, self.records.get(&key).map_or(0.0, |(record, _)| *record));
            if density > record * (1.0 + 1e-9) {
                self.records.insert(key, (density, array.clone()));
            }
            let hope = if slack > 0.0 { target.yield_of(&strip, slack).density } else { 0.0 };
            if hope > record.max(density) * (1.0 + 1e-9) {
                let between: f64 = [0.5, 0.25].iter().map(|share| target.yield_of(&strip, slack * share).density).sum();
                // Of equal counts, the tighter array has more to give.
                let tightness = array.corners.len() as f64 / (array.pitch * strip.width);
                result.1 = result.1.max(hope + between + density + 0.2 * tightness);
            }
            result.0 = result.0.max(density);
        }
        result
    }

    fn refine(&mut self, mut beam: Vec<Cell>, number: usize, width: usize, fineness: f64, meter: &mut Meter) {
        let (study, target) = (self.study, &self.study.targets[number]);
        let (turns, rises): (&[f64], &[f64]) = (
            if study.turns_freely() { &[-1.0, 0.0, 1.0] } else { &[0.0] },
            if self.in_one_row { &[0.0] } else { &[-1.0, 0.0, 1.0] },
        );
        for halving in 1..=HALVINGS {
            narrow(&mut beam, width);
            let scale = 1.0 / (fineness * f64::from(1 << halving));
            let mut spots: Vec<(f64, f64)> = Vec::new();
            let mut seen = HashSet::new();
            for cell in beam.drain(..) {
                for (turn, rise) in turns.iter().flat_map(|turn| rises.iter().map(move |rise| (turn, rise))) {
                    let (angle, level) = (cell.angle + turn * ANGLE_STEP * scale, cell.level + rise * scale / LEVELS);
                    if study.allows(target, self.partner, angle)
                        && seen.insert([angle, level].map(|value| (value * 1e8).round() as i64))
                    {
                        spots.push((angle, level));
                    }
                }
            }
            spots.sort_by(|a, b| a.0.total_cmp(&b.0));
            for run in spots.chunk_by(|a, b| a.0 == b.0).take(if meter.is_over() { 0 } else { usize::MAX }) {
                let pair = study.blank.pair(self.partner, run[0].0);
                for &(angle, level) in run {
                    let (_, promise) = self.judge(
                        &self.arrays(&pair, level),
                        number,
                        SLACK * fineness.recip() / 1.8_f64.powi(halving as i32),
                    );
                    beam.extend((promise > 0.0).then_some(Cell { angle, level, promise }));
                }
                meter.charge(study.blank.effort() * (12 + run.len()) as f64);
            }
        }
    }

    /// Builds further rows on the pair that takes least metal, and on the nearest pair that keeps the least pitch.
    fn add_rows(&mut self, pair: &Pair, pairs: &[Array]) {
        let least = |key: fn(&Array) -> f64| pairs.iter().min_by(|a, b| key(a).total_cmp(&key(b)));
        let starts = [least(|array| array.pitch * array.extent()), least(|array| array.pitch * 1e4 + array.extent())];
        for mut array in starts.into_iter().flatten().filter(|_| self.study.most_rows > 2).cloned().collect::<Vec<_>>()
        {
            while array.rows() < self.study.most_rows {
                array = pair.extended(&array);
                self.note(std::slice::from_ref(&array));
            }
        }
    }
}

fn narrow(beam: &mut Vec<Cell>, width: usize) {
    beam.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    beam.truncate(width);
}
