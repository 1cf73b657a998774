//! The broad phase of a collision test: which probes of one collider may be near another. It takes eight points at a
//! time, in single precision.

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*};

use super::lanes::{Bunch, Frame, LANES, Vectors};
use crate::geometry::{Bounds, Point};

/// So few bunches are tested sooner than the circles round them.
const FEW_BUNCHES: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub at: Point,
    /// Less where probes crowd, so that a finely drawn curve pushes no harder than a corner.
    pub weight: f64,
}

/// Probes in bunches of eight, with a circle round each bunch.
pub(crate) struct Bunches {
    probes: Vec<Bunch>,
    covers: Vec<Bunch>,
}

impl Bunches {
    /// Each run of eight probes should lie close together.
    pub fn new(probes: &[Probe]) -> Self {
        let cover = |bunch: &[Probe]| {
            let centre = Bounds::around(bunch.iter().map(|probe| probe.at)).centre();
            (centre, bunch.iter().map(|probe| probe.at.distance(centre)).fold(0.0, f64::max))
        };
        let bunch = |probes: &[Probe]| Bunch::new(probes.iter().map(|probe| (probe.at, probe.weight)));
        Self {
            probes: probes.chunks(LANES).map(bunch).collect(),
            covers: probes.chunks(LANES * LANES).map(|block| Bunch::new(block.chunks(LANES).map(cover))).collect(),
        }
    }
}

/// The distance from a cell's centre to the metal, in eighths of a cell, and the number of its list of sides. The two
/// share a word, so that the narrow phase finds it in the cache.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cell(i32);

impl Cell {
    const LIST_BITS: u32 = 20;
    const EIGHTH: f32 = 0.125;
    /// Half a diagonal, half an eighth, and a little for single precision.
    const SLACK: f32 = 0.78;

    pub fn new(distance: f64, list: usize) -> Self {
        Self(
            ((distance / f64::from(Self::EIGHTH)).round().clamp(-2047.0, 2047.0) as i32) << Self::LIST_BITS
                | list as i32,
        )
    }

    #[inline(always)]
    pub fn distance(self) -> f32 {
        (self.0 >> Self::LIST_BITS) as f32 * Self::EIGHTH
    }

    /// No point of the cell is nearer to the metal.
    #[inline(always)]
    pub fn least(self) -> f32 {
        self.distance() - Self::SLACK
    }

    #[inline(always)]
    pub fn is_within_metal(self) -> bool {
        self.distance() < -Self::SLACK
    }

    #[inline(always)]
    pub fn list(self) -> usize {
        self.0 as usize & ((1 << Self::LIST_BITS) - 1)
    }
}

/// A grid of distances to the metal. All is measured in cells.
pub(crate) struct BroadPhase {
    /// The centre of the first cell, mm.
    origin: [f32; 2],
    cells_per_mm: f32,
    last: [f32; 2],
    /// Its length is a power of two, so that a mask does for a bounds check.
    pub cells: Vec<Cell>,
}

/// The cells nearest to eight points.
pub(super) struct Nearest<S: Simd> {
    pub cells: [Cell; LANES],
    /// The square of how far each point lies outside the centres of the outermost cells.
    beyond: f32x8<S>,
}

impl<S: Simd> Nearest<S> {
    /// Which points lie in the grid: within half a diagonal of a centre.
    #[inline(always)]
    pub fn is_inside(&self) -> mask32x8<S> {
        self.beyond.simd_le(0.5)
    }

    /// [`Cell::distance`] of each.
    #[inline(always)]
    pub fn distances(&self) -> f32x8<S> {
        let mut words = [0; LANES];
        for (word, cell) in words.iter_mut().zip(self.cells) {
            *word = cell.0;
        }
        (i32x8::load_array(self.beyond.simd, words) >> Cell::LIST_BITS).to_float::<f32x8<S>>() * Cell::EIGHTH
    }
}

impl BroadPhase {
    pub fn new(corner: Point, step: f64, size: [usize; 2]) -> Self {
        Self {
            origin: [corner.x, corner.y].map(|edge| (edge + step / 2.0) as f32),
            cells_per_mm: step.recip() as f32,
            last: size.map(|cells| cells as f32 - 1.0),
            cells: vec![Cell::default(); (size[0] * size[1]).next_power_of_two()],
        }
    }

    /// Calls `visit` with each bunch of probes that may come within `reach` of the metal, and its number.
    #[inline(always)]
    pub(super) fn sift<S: Simd>(
        &self,
        bunches: &Bunches,
        frame: Frame<S>,
        reach: f64,
        mut visit: impl FnMut(usize, &Bunch),
    ) {
        for (block, cover) in bunches.covers.iter().enumerate() {
            let mut near = if bunches.probes.len() <= FEW_BUNCHES {
                (1 << bunches.probes.len()) - 1
            } else {
                let radii = f32x8::load_array_ref(frame.shift.x.simd, &cover.figures);
                self.near(frame.apply(cover), radii + reach.max(0.0) as f32)
            };
            while near != 0 {
                let number = block * LANES + near.trailing_zeros() as usize;
                visit(number, &bunches.probes[number]);
                near &= near - 1;
            }
        }
    }

    /// A bit for each point that may be within its reach of the metal.
    #[inline(always)]
    pub(super) fn near<S: Simd>(&self, points: Vectors<S>, reaches: f32x8<S>) -> u64 {
        let nearest = self.nearest(points);
        let clear = (nearest.distances() - Cell::SLACK).max(0.0);
        let reaches = reaches * self.cells_per_mm;
        // The metal lies within the grid, so a step out of it and the distance from there add as two legs.
        (clear * clear + nearest.beyond).simd_le(reaches * reaches).to_bitmask()
    }

    #[inline(always)]
    pub(super) fn nearest<S: Simd>(&self, points: Vectors<S>) -> Nearest<S> {
        let place = Vectors {
            x: (points.x - self.origin[0]) * self.cells_per_mm,
            y: (points.y - self.origin[1]) * self.cells_per_mm,
        };
        let inside = Vectors { x: place.x.max(0.0).min(self.last[0]), y: place.y.max(0.0).min(self.last[1]) };
        let numbers = inside.y.round_ties_even() * (self.last[0] + 1.0) + inside.x.round_ties_even();
        let numbers = numbers.to_int::<i32x8<S>>().to_array();
        let mask = self.cells.len() - 1;
        let all = &self.cells[..=mask];
        let mut cells = [Cell(0); LANES];
        for lane in 0..LANES {
            cells[lane] = all[numbers[lane] as usize & mask];
        }
        let step = place.minus(inside);
        Nearest { cells, beyond: step.dot(step) }
    }
}
