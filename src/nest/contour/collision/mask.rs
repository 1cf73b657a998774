//! An item as runs of raster cells.

use super::collider::Collider;
use crate::geometry::{Bounds, Point, Vector};

/// A taller mask is summed over every second or third row.
const MOST_ROWS: usize = 20;
const COLUMNS_A_STRIDE: f64 = 9.0;
const LONGEST_STRIDE: usize = 4;

/// An item at one orientation, with the low corner of its bounds on a corner of a cell.
pub(crate) struct Mask {
    /// Row, first column, and the column after the last.
    pub runs: Vec<[u16; 3]>,
    pub row_step: u16,
    pub columns: usize,
}

impl Mask {
    /// `locate` takes a point of `bounds` into the collider. `border` is how many cells a raster has outside its walls.
    pub fn new(collider: &Collider, bounds: Bounds, locate: impl Fn(Point) -> Point, cell: f64, border: usize) -> Self {
        let [columns, rows] = [bounds.size().x, bounds.size().y].map(|side| (side / cell).ceil() as usize + 2 * border);
        let row_step = rows.div_ceil(MOST_ROWS + 2 * border);
        let distance = |column: usize, row: usize| {
            let centre = Vector::new(column as f64 - border as f64 + 0.5, row as f64 - border as f64 + 0.5) * cell;
            collider.field.roughly(locate(bounds.min + centre))
        };
        let mut runs: Vec<[u16; 3]> = Vec::new();
        // An item thinner than a cell is thickened until it shows.
        for thickening in [0.0, 0.5 * cell, cell] {
            for row in (row_step / 2..rows).step_by(row_step) {
                for column in (0..columns).filter(|&column| distance(column, row) < collider.halo + thickening) {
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

    /// A long mask's score changes little from one column to the next, so a scan may take only every so many.
    pub fn stride(&self) -> usize {
        (1 + (self.columns as f64 / COLUMNS_A_STRIDE) as usize).min(LONGEST_STRIDE)
    }

    /// About the score of the item when it only touches its neighbours.
    pub fn graze(&self) -> f64 {
        (self.runs.len() * usize::from(self.row_step) + self.columns) as f64
    }
}
