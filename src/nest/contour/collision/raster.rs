//! A coarse picture of the sheet, on which an item's overlap is summed at every position at once.
//!
//! Cells are stored column after column. With running sums along x, an item's overlap is two lookups for each of its
//! rows, and neighbouring positions read neighbouring memory, so whole vector registers of positions go together.

use std::ops::Range;

use fearless_simd::{prelude::*, u16x16};

use super::effort;
use super::footprint::{FULL, Footprint};
use super::mask::Mask;
use super::placed_item::PlacedItem;
use crate::geometry::{Bounds, Point, Vector};
use crate::nest::simd::vectorised;

const LANES: usize = 16;
/// Registers of positions summed in one pass over a mask.
const BATCH: usize = 6;
/// No item counts for more than this, so that sums keep to 16 bits.
const HEAVIEST: f64 = 12.0;
/// A search near a place takes every second column, up to so many to either side.
pub(crate) const NEAR_COLUMNS: usize = 4;

/// A position for a mask, with its weighted overlap in `FULL`ths of a cell.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub score: f64,
    pub column: usize,
    pub row: usize,
}

/// How many times an overlap with one item of the sheet counts.
#[derive(Clone, Copy)]
pub(crate) struct Weight {
    pub number: usize,
    pub times: f64,
}

pub(crate) struct Raster<'a> {
    pub cell: f64,
    pub border: usize,
    corner: Point,
    columns: usize,
    rows: usize,
    cover: Vec<u16>,
    footprints: Vec<Footprint<'a>>,
    /// The columns that `sums` is over.
    window: Range<usize>,
    sums: Vec<u16>,
    /// Where each run of the mask last scanned starts in `sums`, from its position, and how much farther it ends.
    offsets: Vec<[u32; 2]>,
    /// The rows that it may take.
    positions: usize,
}

impl<'a> Raster<'a> {
    pub fn new(cell: f64, border: usize) -> Self {
        Self {
            cell,
            border,
            corner: Point::ORIGIN,
            columns: 0,
            rows: 0,
            cover: Vec::new(),
            footprints: Vec::new(),
            window: 0..0,
            sums: Vec::new(),
            offsets: Vec::new(),
            positions: 0,
        }
    }

    /// Returns the effort in nanoseconds.
    pub fn redraw(&mut self, walls: Bounds, placed_items: &[PlacedItem<'a>]) -> usize {
        let [columns, rows] = [walls.size().x, walls.size().y]
            .map(|side| (side.max(0.0) / self.cell).ceil() as usize + 2 * self.border + 2);
        let rows = rows.next_multiple_of(LANES);
        // A raster a little too long will do, and most of what is drawn on it then stays.
        if (self.corner, self.rows) != (walls.min, rows) || !(columns..columns + columns / 4).contains(&self.columns) {
            self.corner = walls.min;
            self.columns = columns;
            self.rows = rows;
            self.cover.clear();
            self.cover.resize(columns * rows + LANES, 0);
            self.footprints.clear();
        }
        for gone in self.footprints.drain(placed_items.len().min(self.footprints.len())..) {
            gone.add_to(&mut self.cover, 0..self.columns, self.rows, -1.0);
        }
        placed_items.iter().enumerate().map(|(number, placed)| self.draw(number, placed)).sum()
    }

    /// Draws item `number` in place of what it was, unless that would hardly show. Returns the effort in nanoseconds.
    pub fn draw(&mut self, number: usize, placed: &PlacedItem<'a>) -> usize {
        if self.footprints.len() <= number {
            self.footprints.resize_with(number + 1, Footprint::default);
        }
        let footprint = &mut self.footprints[number];
        if footprint.shows(placed, self.cell) {
            return effort::SKIPPED_DRAWING;
        }
        let bounds = placed.halo_bounds();
        let span = |from: f64, to: f64, count: usize| {
            let index = |at: f64| (at / self.cell + self.border as f64).max(0.0) as usize;
            index(from)..(index(to) + 1).min(count)
        };
        let columns = span(bounds.min.x - self.corner.x, bounds.max.x - self.corner.x, self.columns);
        let rows = span(bounds.min.y - self.corner.y, bounds.max.y - self.corner.y, self.rows);
        let origin = self.corner + Vector::new(self.cell, self.cell) * (0.5 - self.border as f64);
        footprint.add_to(&mut self.cover, 0..self.columns, self.rows, -1.0);
        footprint.draw(placed, origin, self.cell, columns, rows);
        footprint.add_to(&mut self.cover, 0..self.columns, self.rows, 1.0);
        effort::DRAWING
    }

    pub fn column_of(&self, x: f64) -> usize {
        ((x - self.corner.x) / self.cell).max(0.0) as usize
    }

    pub fn corner_of(&self, spot: Spot) -> Point {
        self.corner + Vector::new(spot.column as f64, spot.row as f64) * self.cell
    }

    /// The score of an overlap of so many square millimetres.
    pub fn score_of(&self, area: f64) -> f64 {
        f64::from(FULL) * area / (self.cell * self.cell)
    }

    /// How many columns make up `cells`.
    pub fn columns_in(&self, cells: usize) -> usize {
        cells.div_ceil(self.rows)
    }

    /// Makes ready to scan positions in `columns` for an item no longer than `length`. Items not among
    /// `weights` count once. Returns the effort in nanoseconds.
    pub fn prepare(&mut self, columns: Range<usize>, length: f64, weights: impl Iterator<Item = Weight>) -> usize {
        let end = (columns.end + (length / self.cell) as usize + 2 * self.border + 2).min(self.columns);
        self.window = columns.start.min(end)..end;
        let rows = self.rows;
        let first = self.window.start * self.rows;
        let cells = self.window.len() * rows;
        // The first column stays empty. Scans run on past the last row, to the end of a register.
        self.sums.resize(self.sums.len().max(cells + 2 * rows + LANES), 0);
        self.sums[..rows].fill(0);
        let sums = &mut self.sums[rows..];
        sums[..cells].copy_from_slice(&self.cover[first..first + cells]);
        for Weight { number, times } in weights {
            self.footprints[number].add_to(sums, self.window.clone(), rows, times.min(HEAVIEST) - 1.0);
        }
        let sums = sums[..cells].as_chunks_mut::<LANES>().0;
        let height = rows / LANES;
        vectorised!(simd => {
            for register in height..sums.len() {
                let sum = u16x16::load_array_ref(simd, &sums[register]) + u16x16::load_array_ref(simd, &sums[register - height]);
                sum.store_array(&mut sums[register]);
            }
        });
        effort::running_sums(cells)
    }

    /// The best position in every `stride`th prepared column, for a mask whose corner may go `play` from the walls'
    /// corner. The spots have no row yet. Returns the effort in nanoseconds.
    pub fn scan(&mut self, mask: &Mask, play: Vector, stride: usize, phase: usize, spots: &mut Vec<Spot>) -> usize {
        spots.clear();
        let end = self.aim(mask, play);
        let first = self.window.start;
        let step = f64::from(mask.row_step);
        let start = first + phase.min(end.saturating_sub(first + 1));
        vectorised!(simd => {
            for column in (start..end).step_by(stride) {
                let least = self.least_score(simd, column);
                spots.push(Spot { score: f64::from(least) * step, column, row: 0 });
            }
        });
        effort::scan(spots.len() * self.positions, self.offsets.len())
    }

    /// Takes up a mask, and returns the column after the last that it may take.
    fn aim(&mut self, mask: &Mask, play: Vector) -> usize {
        let [last_column, last_row] = [play.x, play.y].map(|side| (side / self.cell + 0.7) as usize);
        self.positions = last_row + 1;
        let rows = self.rows as u32;
        self.offsets.clear();
        self.offsets.extend(
            mask.runs
                .iter()
                .map(|&[row, from, to]| [u32::from(from) * rows + u32::from(row), u32::from(to - from) * rows]),
        );
        (last_column + 1).min((self.window.end + 1).saturating_sub(mask.columns))
    }

    /// The best position within `slack` columns of a spot. Of equal rows the lowest is taken, or the highest if `high`.
    pub fn pinpoint(&mut self, spot: Spot, mask: &Mask, play: Vector, slack: usize, high: bool) -> Spot {
        let end = self.aim(mask, play).min(spot.column + slack + 1);
        let columns = spot.column.saturating_sub(slack).max(self.window.start)..end;
        self.best_of(mask, columns, 0, high).unwrap_or(Spot { score: f64::INFINITY, ..spot })
    }

    /// The best position within `NEAR_COLUMNS` and half a register of rows of `corner`.
    pub fn best_near(&mut self, corner: Point, mask: &Mask, play: Vector) -> Option<Spot> {
        let end = self.aim(mask, play);
        let column = self.column_of(corner.x).min(end.checked_sub(1)?);
        let row = ((corner.y - self.corner.y) / self.cell).max(0.0) as usize;
        let first_row = row.min(self.positions - 1).saturating_sub(LANES / 2 - 1);
        self.positions = self.positions.min(first_row + LANES);
        let columns = column.saturating_sub(NEAR_COLUMNS).max(self.window.start)..end.min(column + NEAR_COLUMNS + 1);
        self.best_of(mask, columns.step_by(2), first_row, false)
    }

    fn best_of(&self, mask: &Mask, columns: impl Iterator<Item = usize>, first_row: usize, high: bool) -> Option<Spot> {
        let mut best: Option<(u16, Spot)> = None;
        vectorised!(simd => {
            for column in columns {
                self.score_column(simd, column, first_row, #[inline(always)] |first, scores| {
                    let least = scores.reduce_min();
                    if best.is_none_or(|(score, spot)| least < score || high && least == score && spot.column == column) {
                        let lanes = scores.simd_eq(least).to_bitmask();
                        let lane = if high { lanes.ilog2() } else { lanes.trailing_zeros() };
                        let row = (first + lane as usize).min(self.positions - 1);
                        best = Some((least, Spot { score: f64::from(least) * f64::from(mask.row_step), column, row }));
                    }
                });
            }
        });
        best.map(|(_, spot)| spot)
    }

    #[inline(always)]
    fn least_score<S: Simd>(&self, simd: S, column: usize) -> u16 {
        let mut least = u16x16::splat(simd, u16::MAX);
        self.score_column(
            simd,
            column,
            0,
            #[inline(always)]
            |_, scores| least = least.min(scores),
        );
        least.reduce_min()
    }

    /// Gives the scores of a column a register at a time, each with its first row. Rows past the last score the most.
    #[inline(always)]
    fn score_column<S: Simd>(&self, simd: S, column: usize, first_row: usize, mut visit: impl FnMut(usize, u16x16<S>)) {
        let sums = &self.sums[(column - self.window.start) * self.rows..];
        for first in (first_row..self.positions).step_by(BATCH * LANES) {
            match (self.positions - first).div_ceil(LANES) {
                1 => self.sum_runs::<S, 1>(simd, sums, first, &mut visit),
                2 => self.sum_runs::<S, 2>(simd, sums, first, &mut visit),
                3 => self.sum_runs::<S, 3>(simd, sums, first, &mut visit),
                4 => self.sum_runs::<S, 4>(simd, sums, first, &mut visit),
                5 => self.sum_runs::<S, 5>(simd, sums, first, &mut visit),
                _ => self.sum_runs::<S, BATCH>(simd, sums, first, &mut visit),
            }
        }
    }

    #[inline(always)]
    fn sum_runs<S: Simd, const N: usize>(
        &self,
        simd: S,
        sums: &[u16],
        first: usize,
        visit: &mut impl FnMut(usize, u16x16<S>),
    ) {
        let zero = u16x16::splat(simd, 0);
        let mut totals = [zero; N];
        let sums = &sums[first..];
        let left = (self.positions - first - (N - 1) * LANES) as u16;
        totals[N - 1] = u16x16::from_fn(simd, |lane| lane as u16).simd_lt(left).select(zero, !zero);
        for &[from, length] in &self.offsets {
            let span = &sums[from as usize..from as usize + length as usize + N * LANES];
            let before = span[..N * LANES].as_chunks::<LANES>().0;
            let through = span[length as usize..][..N * LANES].as_chunks::<LANES>().0;
            for register in 0..N {
                let run =
                    u16x16::load_array_ref(simd, &through[register]) - u16x16::load_array_ref(simd, &before[register]);
                totals[register] = totals[register].saturating_add(run);
            }
        }
        for (register, scores) in totals.into_iter().enumerate() {
            visit(first + register * LANES, scores);
        }
    }
}
