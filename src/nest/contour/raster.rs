//! A coarse picture of the sheet, on which a piece's overlap is summed at every position at once.
//!
//! Cells are stored column after column. With running sums along x, a piece's overlap is two lookups for each of its
//! rows, and neighbouring positions read neighbouring memory, so whole vector registers of positions go together.

use std::ops::Range;

use super::body::Body;
use crate::geometry::{Bounds, Point, Vector};

/// The value of a wholly covered cell.
pub(super) const FULL: u16 = 4;
const LANES: usize = 64;
/// A taller mask is summed over every second or third row.
const MOST_ROWS: usize = 24;

/// A piece at one attitude, with the low corner of its bounds on a corner of a cell.
pub(super) struct Mask {
    /// Row, first column, and the column after the last.
    runs: Vec<[u16; 3]>,
    row_step: u16,
    columns: usize,
}

impl Mask {
    /// `border` is how many cells a raster has outside its walls.
    pub fn new(body: &Body, cell: f64, border: usize) -> Self {
        let bounds = body.bounds();
        let [columns, rows] = [bounds.size().x, bounds.size().y].map(|side| (side / cell).ceil() as usize + 2 * border);
        let row_step = rows.div_ceil(MOST_ROWS + 2 * border);
        let distance = |column: usize, row: usize| {
            let centre = Vector::new(column as f64 - border as f64 + 0.5, row as f64 - border as f64 + 0.5) * cell;
            body.form.field.roughly(body.locate(bounds.min + centre))
        };
        let mut runs: Vec<[u16; 3]> = Vec::new();
        // A piece thinner than a cell is thickened until it shows.
        for thickening in [0.0, 0.5 * cell, cell] {
            for row in (row_step / 2..rows).step_by(row_step) {
                for column in (0..columns).filter(|&column| distance(column, row) < body.form.halo + thickening) {
                    match runs.last_mut() {
                        Some([last_row, _, end]) if (*last_row, *end) == (row as u16, column as u16) => *end += 1,
                        _ => runs.push([row as u16, column as u16, column as u16 + 1]),
                    }
                }
            }
            if !runs.is_empty() {
                break;
            }
        }
        Self { runs, row_step: row_step as u16, columns }
    }

    /// About the score of the piece when it only touches its neighbours.
    pub fn graze(&self) -> f64 {
        (self.runs.len() * usize::from(self.row_step) + self.columns) as f64
    }
}

/// A position for a mask, with its weighted overlap in `FULL`ths of a cell.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub score: f64,
    pub column: usize,
    pub row: usize,
}

/// The cells that one body covers, and by how much.
type Footprint = Vec<(u32, u16)>;

pub(super) struct Raster {
    pub cell: f64,
    pub border: usize,
    corner: Point,
    columns: usize,
    rows: usize,
    cover: Vec<u16>,
    footprints: Vec<Footprint>,
    /// The columns that `sums` is over.
    window: Range<usize>,
    sums: Vec<u16>,
    scores: Vec<u16>,
    simd: pulp::Arch,
}

impl Raster {
    pub fn new(cell: f64, border: usize) -> Self {
        let (cover, footprints, sums, scores) = Default::default();
        Self {
            cell,
            border,
            corner: Point::ORIGIN,
            columns: 0,
            rows: 0,
            cover,
            footprints,
            window: 0..0,
            sums,
            scores,
            simd: pulp::Arch::new(),
        }
    }

    pub fn redraw(&mut self, walls: Bounds, bodies: &[Body]) {
        self.corner = walls.min;
        [self.columns, self.rows] = [walls.size().x, walls.size().y]
            .map(|side| (side.max(0.0) / self.cell).ceil() as usize + 2 * self.border + 2);
        self.cover.clear();
        self.cover.resize(self.columns * self.rows, 0);
        self.footprints.iter_mut().for_each(Vec::clear);
        bodies.iter().enumerate().for_each(|(number, body)| self.draw(number, body));
    }

    /// Draws body `number` in place of what it was.
    pub fn draw(&mut self, number: usize, body: &Body) {
        if self.footprints.len() <= number {
            self.footprints.resize_with(number + 1, Vec::new);
        }
        let mut footprint = std::mem::take(&mut self.footprints[number]);
        footprint.drain(..).for_each(|(index, cover)| self.cover[index as usize] -= cover);
        let bounds = body.halo_bounds();
        let span = |from: f64, to: f64, count: usize| {
            let index = |at: f64| (at / self.cell + self.border as f64).max(0.0) as usize;
            index(from)..(index(to) + 1).min(count)
        };
        let rows = span(bounds.min.y - self.corner.y, bounds.max.y - self.corner.y, self.rows);
        let up = body.locate(body.at + Vector::new(0.0, self.cell)).to_vector();
        let (per_mm, half) = (f64::from(FULL) / self.cell, f64::from(FULL) / 2.0 + 0.5);
        for column in span(bounds.min.x - self.corner.x, bounds.max.x - self.corner.x, self.columns) {
            let centre =
                Vector::new(column as f64 - self.border as f64 + 0.5, rows.start as f64 - self.border as f64 + 0.5);
            let mut point = body.locate(self.corner + centre * self.cell);
            for row in rows.clone() {
                let cover = (((body.form.halo - body.form.field.roughly(point)) * per_mm + half) as u16).min(FULL);
                if cover > 0 {
                    self.cover[column * self.rows + row] += cover;
                    footprint.push(((column * self.rows + row) as u32, cover));
                }
                point += up;
            }
        }
        self.footprints[number] = footprint;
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

    /// Makes ready to scan positions in `columns` for a piece no longer than `length`. Each of `weights` is a body and
    /// how many times it counts. Returns the effort in nanoseconds.
    pub fn prepare(
        &mut self,
        columns: Range<usize>,
        length: f64,
        weights: impl Iterator<Item = (usize, f64)>,
    ) -> usize {
        let end = (columns.end + (length / self.cell) as usize + 2 * self.border + 2).min(self.columns);
        self.window = columns.start.min(end)..end;
        let (rows, first) = (self.rows, self.window.start * self.rows);
        self.sums.clear();
        self.sums.resize(rows, 0);
        self.sums.extend_from_slice(&self.cover[first..end * rows]);
        for (body, weight) in weights {
            let extra: [i16; FULL as usize + 1] =
                std::array::from_fn(|cover| (cover as f64 * (weight.min(12.0) - 1.0)).round() as i16);
            for &(index, cover) in &self.footprints[body] {
                if let Some(sum) = (index as usize).checked_sub(first).and_then(|index| self.sums.get_mut(index + rows))
                {
                    *sum = sum.wrapping_add_signed(extra[usize::from(cover)]);
                }
            }
        }
        for column in 1..=self.window.len() {
            let (before, own) = self.sums[(column - 1) * rows..][..2 * rows].split_at_mut(rows);
            own.iter_mut().zip(before).for_each(|(sum, earlier)| *sum = sum.wrapping_add(*earlier));
        }
        // Scans run on past the last position, to the end of a register.
        self.sums.resize(self.sums.len() + rows + LANES, 0);
        500 + self.sums.len() / 6
    }

    /// The best position in each prepared column, for a mask whose corner may go `play` from the walls' corner.
    /// Of equal rows the lowest is taken, or the highest if `high`. Returns the effort in nanoseconds.
    pub fn scan(&mut self, mask: &Mask, play: Vector, high: bool, spots: &mut Vec<Spot>) -> usize {
        spots.clear();
        let [last_column, last_row] = [play.x, play.y].map(|side| (side / self.cell + 0.7) as usize);
        let end = (last_column + 1).min((self.window.end + 1).saturating_sub(mask.columns));
        let (rows, columns) = (self.rows, end.saturating_sub(self.window.start));
        self.scores.resize((columns * rows).next_multiple_of(LANES), 0);
        let offsets = mask
            .runs
            .iter()
            .map(|&[row, from, to]| [from, to].map(|column| usize::from(column) * rows + usize::from(row)));
        let offsets: Vec<[usize; 2]> = offsets.collect();
        let (sums, scores, first) = (&self.sums, &mut self.scores, self.window.start);
        self.simd.dispatch(
            #[inline(always)]
            || {
                sum_runs(sums, &offsets, scores);
                for (column, scores) in scores.chunks_exact(rows).take(columns).enumerate() {
                    let scores = &scores[..=last_row];
                    let least = scores.iter().fold(u16::MAX, |least, &score| least.min(score));
                    spots.push(Spot {
                        score: f64::from(least) * f64::from(mask.row_step),
                        column: first + column,
                        row: usize::from(high) * last_row,
                    });
                }
            },
        );
        200 + columns * rows * (offsets.len() + 4) / 40
    }

    /// Finds the row of a spot of the last scan, which starts as the end to search from.
    pub fn pinpoint(&self, spot: Spot, mask: &Mask) -> Spot {
        let scores = &self.scores[(spot.column - self.window.start) * self.rows..][..self.rows];
        let matches = |score: &u16| f64::from(*score) * f64::from(mask.row_step) <= spot.score;
        let row =
            if spot.row > 0 { scores[..=spot.row].iter().rposition(matches) } else { scores.iter().position(matches) };
        Spot { row: row.unwrap_or(0), ..spot }
    }
}

#[inline(always)]
fn sum_runs(sums: &[u16], offsets: &[[usize; 2]], scores: &mut [u16]) {
    for (block, scores) in scores.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let mut total = [0_u16; LANES];
        for &[from, to] in offsets {
            let (before, through) = (&sums[block * LANES + from..][..LANES], &sums[block * LANES + to..][..LANES]);
            for lane in 0..LANES {
                total[lane] = total[lane].saturating_add(through[lane].wrapping_sub(before[lane]));
            }
        }
        *scores = total;
    }
}
