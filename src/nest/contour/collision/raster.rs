//! A coarse picture of the sheet, on which an item's overlap is summed at every position at once.
//!
//! Cells are stored column after column. With running sums along x, an item's overlap is two lookups for each of its
//! rows, and neighbouring positions read neighbouring memory, so whole vector registers of positions go together.

use std::ops::Range;

use super::collider::Collider;
use super::effort;
use super::mask::Mask;
use super::placed_item::PlacedItem;
use crate::geometry::{Bounds, Point, Vector};
use crate::nest::simd::vectorised;

/// An item that has moved less than this share of a cell is not drawn again.
const UNSEEN_MOVE: f64 = 0.25;

/// The value of a wholly covered cell.
pub(crate) const FULL: u16 = 4;
const LANES: usize = 16;
/// Registers of positions summed in one pass over a mask.
const BATCH: usize = 6;
/// No item counts for more than this, so that sums keep to 16 bits.
const HEAVIEST: f64 = 12.0;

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

/// The cells that one item covers, and by how much.
#[derive(Default)]
struct Footprint<'a> {
    cells: Vec<(u32, u16)>,
    /// The collider, place and turn that were drawn.
    of: Option<(&'a Collider, Point, Vector)>,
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
    /// Where the runs of the mask last scanned start and end in `sums`, from its position.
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
        // A raster a little too long will do, and most of what is drawn on it then stays.
        if (self.corner, self.rows) != (walls.min, rows) || !(columns..columns + columns / 4).contains(&self.columns) {
            self.corner = walls.min;
            self.columns = columns;
            self.rows = rows;
            self.cover.clear();
            self.cover.resize(columns * rows, 0);
            self.footprints.clear();
        }
        (placed_items.len()..self.footprints.len()).for_each(|number| self.erase(number));
        placed_items.iter().enumerate().map(|(number, placed)| self.draw(number, placed)).sum()
    }

    fn erase(&mut self, number: usize) {
        self.footprints[number].of = None;
        self.footprints[number].cells.drain(..).for_each(|(index, cover)| self.cover[index as usize] -= cover);
    }

    /// Draws item `number` in place of what it was, unless that would hardly show. Returns the effort in nanoseconds.
    pub fn draw(&mut self, number: usize, placed: &PlacedItem<'a>) -> usize {
        if self.footprints.len() <= number {
            self.footprints.resize_with(number + 1, Footprint::default);
        }
        if self.footprints[number].of.is_some_and(|(collider, at, turn)| {
            let moved = at.distance(placed.at) + (turn - placed.turn).length() * collider.radius;
            std::ptr::eq(collider, placed.collider) && moved < UNSEEN_MOVE * self.cell
        }) {
            return effort::SKIPPED_DRAWING;
        }
        self.erase(number);
        let mut footprint = std::mem::take(&mut self.footprints[number].cells);
        let bounds = placed.halo_bounds();
        let span = |from: f64, to: f64, count: usize| {
            let index = |at: f64| (at / self.cell + self.border as f64).max(0.0) as usize;
            index(from)..(index(to) + 1).min(count)
        };
        let rows = span(bounds.min.y - self.corner.y, bounds.max.y - self.corner.y, self.rows);
        let up = placed.locate(placed.at + Vector::new(0.0, self.cell)).to_vector();
        let per_mm = f64::from(FULL) / self.cell;
        let half = f64::from(FULL) / 2.0 + 0.5;
        for column in span(bounds.min.x - self.corner.x, bounds.max.x - self.corner.x, self.columns) {
            let centre =
                Vector::new(column as f64 - self.border as f64 + 0.5, rows.start as f64 - self.border as f64 + 0.5);
            let mut point = placed.locate(self.corner + centre * self.cell);
            for row in rows.clone() {
                let cover =
                    (((placed.collider.halo - placed.collider.field.roughly(point)) * per_mm + half) as u16).min(FULL);
                if cover > 0 {
                    self.cover[column * self.rows + row] += cover;
                    footprint.push(((column * self.rows + row) as u32, cover));
                }
                point += up;
            }
        }
        self.footprints[number] = Footprint { cells: footprint, of: Some((placed.collider, placed.at, placed.turn)) };
        effort::DRAWING
    }

    pub fn column_of(&self, x: f64) -> usize {
        ((x - self.corner.x) / self.cell).max(0.0) as usize
    }

    pub fn corner_of(&self, spot: Spot) -> Point {
        self.corner + Vector::new(spot.column as f64, spot.row as f64) * self.cell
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
        self.sums.clear();
        self.sums.resize(rows, 0);
        self.sums.extend_from_slice(&self.cover[first..end * rows]);
        for Weight { number, times } in weights {
            let extra: [i16; FULL as usize + 1] =
                std::array::from_fn(|cover| (cover as f64 * (times.min(HEAVIEST) - 1.0)).round() as i16);
            for &(index, cover) in &self.footprints[number].cells {
                if let Some(sum) = (index as usize).checked_sub(first).and_then(|index| self.sums.get_mut(index + rows))
                {
                    *sum = sum.wrapping_add_signed(extra[usize::from(cover)]);
                }
            }
        }
        // Sums and scans run on past the last row, to the end of a register.
        self.sums.resize(self.sums.len() + rows + LANES, 0);
        let sums = &mut self.sums;
        let columns = self.window.len();
        vectorised(
            #[inline(always)]
            || {
                for column in 1..=columns {
                    let (before, own) = sums[(column - 1) * rows..][..2 * rows].split_at_mut(rows);
                    for (sum, earlier) in own.iter_mut().zip(before) {
                        *sum = sum.wrapping_add(*earlier);
                    }
                }
            },
        );
        effort::running_sums(self.sums.len())
    }

    /// The best position in every `stride`th prepared column, for a mask whose corner may go `play` from the walls'
    /// corner. The spots have no row yet. Returns the effort in nanoseconds.
    pub fn scan(&mut self, mask: &Mask, play: Vector, stride: usize, phase: usize, spots: &mut Vec<Spot>) -> usize {
        spots.clear();
        let end = self.aim(mask, play);
        let first = self.window.start;
        let step = f64::from(mask.row_step);
        let start = first + phase.min(end.saturating_sub(first + 1));
        vectorised(
            #[inline(always)]
            || {
                for column in (start..end).step_by(stride) {
                    let mut least = [u16::MAX; LANES];
                    self.score_column(
                        column,
                        #[inline(always)]
                        |_, scores| {
                            for lane in 0..LANES {
                                least[lane] = least[lane].min(scores[lane]);
                            }
                        },
                    );
                    spots.push(Spot {
                        score: f64::from(least.into_iter().fold(u16::MAX, u16::min)) * step,
                        column,
                        row: 0,
                    });
                }
            },
        );
        effort::scan(spots.len() * self.positions, self.offsets.len())
    }

    /// Takes up a mask, and returns the column after the last that it may take.
    fn aim(&mut self, mask: &Mask, play: Vector) -> usize {
        let [last_column, last_row] = [play.x, play.y].map(|side| (side / self.cell + 0.7) as usize);
        self.positions = last_row + 1;
        let rows = self.rows as u32;
        self.offsets.clear();
        self.offsets.extend(
            mask.runs.iter().map(|&[row, from, to]| [from, to].map(|column| u32::from(column) * rows + u32::from(row))),
        );
        (last_column + 1).min((self.window.end + 1).saturating_sub(mask.columns))
    }

    /// The best position within `slack` columns of a spot. Of equal rows the lowest is taken, or the highest if `high`.
    pub fn pinpoint(&mut self, spot: Spot, mask: &Mask, play: Vector, slack: usize, high: bool) -> Spot {
        let end = self.aim(mask, play).min(spot.column + slack + 1);
        let mut best = (u32::MAX, spot.column);
        vectorised(
            #[inline(always)]
            || {
                for column in spot.column.saturating_sub(slack).max(self.window.start)..end {
                    let mut least = u32::MAX;
                    self.score_column(
                        column,
                        #[inline(always)]
                        |first, scores| {
                            for (row, score) in (first as u16..).zip(scores) {
                                least = least.min(u32::from(score) << 16 | u32::from(if high { !row } else { row }));
                            }
                        },
                    );
                    best = best.min((least, column));
                }
            },
        );
        let row = if high { !best.0 as u16 } else { best.0 as u16 };
        let score = f64::from(best.0 >> 16) * f64::from(mask.row_step);
        Spot { score, column: best.1, row: usize::from(row).min(self.positions - 1) }
    }

    /// Gives the scores of a column a register at a time, each with its first row. Rows past the last score the most.
    #[inline(always)]
    fn score_column(&self, column: usize, mut visit: impl FnMut(usize, [u16; LANES])) {
        let sums = &self.sums[(column - self.window.start) * self.rows..];
        for first in (0..self.positions).step_by(BATCH * LANES) {
            match (self.positions - first).div_ceil(LANES) {
                1 => self.sum_runs::<1>(sums, first, &mut visit),
                2 => self.sum_runs::<2>(sums, first, &mut visit),
                3 => self.sum_runs::<3>(sums, first, &mut visit),
                4 => self.sum_runs::<4>(sums, first, &mut visit),
                5 => self.sum_runs::<5>(sums, first, &mut visit),
                _ => self.sum_runs::<BATCH>(sums, first, &mut visit),
            }
        }
    }

    #[inline(always)]
    fn sum_runs<const N: usize>(&self, sums: &[u16], first: usize, visit: &mut impl FnMut(usize, [u16; LANES])) {
        let mut totals = [[0_u16; LANES]; N];
        let sums = &sums[first..];
        let left = (self.positions - first - (N - 1) * LANES) as u16;
        for (lane, total) in totals[N - 1].iter_mut().enumerate() {
            *total = if (lane as u16) < left { 0 } else { u16::MAX };
        }
        for &[from, to] in &self.offsets {
            let before = &sums[from as usize..from as usize + N * LANES];
            let through = &sums[to as usize..to as usize + N * LANES];
            for (register, total) in totals.iter_mut().enumerate() {
                for (lane, score) in total.iter_mut().enumerate() {
                    let index = register * LANES + lane;
                    *score = score.saturating_add(through[index].wrapping_sub(before[index]));
                }
            }
        }
        for (register, scores) in totals.into_iter().enumerate() {
            visit(first + register * LANES, scores);
        }
    }
}
