//! The cells of a raster that one item covers, and by how much.

use std::ops::Range;

use fearless_simd::{f32x8, i16x8, i32x8, prelude::*, u16x8};

use super::collider::Collider;
use super::lanes::{LANES, Vectors, lane_numbers};
use super::placed_item::PlacedItem;
use crate::geometry::{Point, Vector};
use crate::nest::simd::vectorised;

/// The value of a wholly covered cell.
pub(super) const FULL: f32 = 4.0;
/// An item that has moved less than this share of a cell is not drawn again.
const UNSEEN_MOVE: f64 = 0.25;
/// Weights are whole numbers of so many binary places.
const WEIGHT_BITS: u32 = 6;

#[derive(Default)]
pub(super) struct Footprint<'a> {
    columns: Range<usize>,
    first_row: usize,
    /// Column after column, each of `height` registers. Cells past the item's last row are empty.
    cells: Vec<[u16; LANES]>,
    height: usize,
    /// The collider, place and turn that were drawn.
    of: Option<(&'a Collider, Point, Vector)>,
}

impl<'a> Footprint<'a> {
    pub fn shows(&self, placed: &PlacedItem, cell: f64) -> bool {
        self.of.is_some_and(|(collider, at, turn)| {
            let moved = at.distance(placed.at) + (turn - placed.turn).length() * collider.radius;
            std::ptr::eq(collider, placed.collider) && moved < UNSEEN_MOVE * cell
        })
    }

    /// `origin` is the centre of the raster's first cell.
    pub fn draw(
        &mut self,
        placed: &PlacedItem<'a>,
        origin: Point,
        cell: f64,
        columns: Range<usize>,
        rows: Range<usize>,
    ) {
        self.of = Some((placed.collider, placed.at, placed.turn));
        self.columns = columns.clone();
        self.first_row = rows.start.min(rows.end);
        self.height = rows.len().div_ceil(LANES);
        self.cells.resize(columns.len() * self.height, [0; LANES]);
        let up = placed.locate(placed.at + Vector::new(0.0, cell)).to_vector();
        let Collider { field, halo, .. } = placed.collider;
        let per_mm = FULL / cell as f32;
        let at_outline = *halo as f32 * per_mm + FULL / 2.0 + 0.5;
        vectorised!(simd => {
            let up = Vectors::splat(simd, up);
            for (column, cells) in columns.zip(self.cells.chunks_exact_mut(self.height.max(1))) {
                let foot = placed.locate(origin + Vector::new(column as f64, rows.start as f64) * cell);
                let foot = Vectors::splat(simd, foot.to_vector());
                let mut row = lane_numbers(simd);
                for cells in cells {
                    let cover = -field.all_roughly(foot.plus(up.times(row))) * per_mm + at_outline;
                    let cover = row.simd_lt(rows.len() as f32).select(cover.max(0.0).min(FULL), f32x8::splat(simd, 0.0));
                    let (low, high) = cover.to_int::<i32x8<_>>().split();
                    *cells = low.narrow(high).cast_unsigned().to_array();
                    row += LANES as f32;
                }
            }
        });
    }

    /// Adds its cells so many times to `cover`, which holds the columns of `window`, each of `rows` cells, and a
    /// register more.
    pub fn add_to(&self, cover: &mut [u16], window: Range<usize>, rows: usize, times: f64) {
        let times = (times * f64::from(1 << WEIGHT_BITS)).round() as i16;
        vectorised!(simd => {
            for column in self.columns.start.max(window.start)..self.columns.end.min(window.end) {
                let own = &self.cells[(column - self.columns.start) * self.height..][..self.height];
                let theirs = cover[(column - window.start) * rows + self.first_row..].as_chunks_mut::<LANES>().0;
                for (sum, cells) in theirs.iter_mut().zip(own) {
                    let cells: i16x8<_> = u16x8::load_array_ref(simd, cells).cast_signed();
                    let extra = (cells * times + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS;
                    (u16x8::load_array_ref(simd, sum) + extra.cast_unsigned()).store_array(sum);
                }
            }
        });
    }
}
