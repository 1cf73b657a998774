//! The broad phase of a collision test: which probes of one collider may be near another. It takes eight points at a
//! time, in single precision and with no branch, so that it compiles to vector instructions.

use crate::geometry::{Bounds, Point, Vector};

pub(crate) const LANES: usize = 8;
/// Adding this to a small number leaves it, rounded, in the low bits.
const ROUNDER: f32 = 8_388_608.0;

/// Eight circles. Unused lanes lie far away.
#[derive(Clone, Copy)]
struct Circles {
    x: [f32; LANES],
    y: [f32; LANES],
    radius: [f32; LANES],
}

impl Circles {
    fn new(circles: impl Iterator<Item = (Point, f64)>) -> Self {
        let mut own = Self { x: [1e12; LANES], y: [0.0; LANES], radius: [0.0; LANES] };
        for (lane, (centre, radius)) in circles.enumerate() {
            own.x[lane] = centre.x as f32;
            own.y[lane] = centre.y as f32;
            own.radius[lane] = radius as f32;
        }
        own
    }
}

/// Points in bunches of eight, with a circle round each bunch.
pub(crate) struct Bunches {
    points: Vec<Circles>,
    covers: Vec<Circles>,
}

impl Bunches {
    /// Each run of eight points should lie close together.
    pub fn new(points: &[Point]) -> Self {
        let cover = |bunch: &[Point]| {
            let centre = Bounds::around(bunch.iter().copied()).centre();
            (centre, bunch.iter().map(|point| point.distance(centre)).fold(0.0, f64::max))
        };
        Self {
            points: points.chunks(LANES).map(|bunch| Circles::new(bunch.iter().map(|point| (*point, 0.0)))).collect(),
            covers: points
                .chunks(LANES * LANES)
                .map(|bunches| Circles::new(bunches.chunks(LANES).map(cover)))
                .collect(),
        }
    }

    /// How many times [`BroadPhase::sift`] must be called.
    pub fn blocks(&self) -> usize {
        self.covers.len()
    }
}

/// The distance from a cell's centre to the metal, in eighths of a cell, and the number of its list of sides. The two
/// share a word, so that the narrow phase finds it in the cache.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cell(i32);

impl Cell {
    const LIST_BITS: u32 = 20;
    /// Half a diagonal, half an eighth, and a little for single precision.
    const SLACK: f32 = 0.78;

    pub fn new(distance: f64, list: usize) -> Self {
        Self(((8.0 * distance).round().clamp(-2047.0, 2047.0) as i32) << Self::LIST_BITS | list as i32)
    }

    #[inline(always)]
    pub fn distance(self) -> f32 {
        (self.0 >> Self::LIST_BITS) as f32 / 8.0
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
    /// The centre of the first cell.
    origin: Point,
    cells_per_mm: f64,
    last: [f32; 2],
    columns: u32,
    /// Its length is a power of two, so that a mask does for a bounds check.
    pub cells: Vec<Cell>,
}

impl BroadPhase {
    pub fn new(corner: Point, step: f64, size: [usize; 2]) -> Self {
        let cells = vec![Cell::default(); (size[0] * size[1]).next_power_of_two()];
        let origin = corner + Vector::new(step, step) / 2.0;
        let last = size.map(|cells| cells as f32 - 1.0);
        Self { origin, cells_per_mm: 1.0 / step, last, columns: size[0] as u32, cells }
    }

    /// A bit for each of the 64 points of `block` that, turned and shifted, may be within `reach` of the metal.
    #[inline(always)]
    pub fn sift(&self, bunches: &Bunches, block: usize, turn: Vector, shift: Point, reach: f64) -> u64 {
        let turn = turn * self.cells_per_mm;
        let shift = (shift - self.origin) * self.cells_per_mm;
        let pose = [turn.x, turn.y, shift.x, shift.y, self.cells_per_mm, reach.max(0.0) * self.cells_per_mm]
            .map(|value| value as f32);
        let points = &bunches.points[block * LANES..];
        let mut near = if bunches.points.len() == 1 { 1 } else { self.near(&bunches.covers[block], pose) };
        let mut found = 0;
        while near != 0 {
            let bunch = near.trailing_zeros() as usize;
            found |= u64::from(self.near(&points[bunch], pose)) << (bunch * LANES);
            near &= near - 1;
        }
        found
    }

    #[inline(always)]
    fn near(&self, circles: &Circles, [cos, sin, shift_x, shift_y, scale, reach]: [f32; 6]) -> u32 {
        let clamp = |value: f32, most: f32| {
            let above = if value > 0.0 { value } else { 0.0 };
            if above < most { above } else { most }
        };
        let mut cells = [0_u32; LANES];
        let mut room = [0.0_f32; LANES];
        for lane in 0..LANES {
            let x = circles.x[lane] * cos - circles.y[lane] * sin + shift_x;
            let y = circles.x[lane] * sin + circles.y[lane] * cos + shift_y;
            let inside_x = clamp(x, self.last[0]);
            let inside_y = clamp(y, self.last[1]);
            let wanted = circles.radius[lane] * scale + reach;
            // The metal lies within the grid, so a step out of it and the distance from there add as two legs.
            room[lane] = wanted * wanted - (x - inside_x) * (x - inside_x) - (y - inside_y) * (y - inside_y);
            cells[lane] =
                ((inside_y + ROUNDER).to_bits() & 0xFFFF) * self.columns + ((inside_x + ROUNDER).to_bits() & 0xFFFF);
        }
        let Some(mask) = self.cells.len().checked_sub(1) else { return 0 };
        let all = &self.cells[..=mask];
        let mut found = [Cell(0); LANES];
        for lane in 0..LANES {
            found[lane] = all[cells[lane] as usize & mask];
        }
        let mut near = [0; LANES];
        for lane in 0..LANES {
            let clear = if found[lane].least() > 0.0 { found[lane].least() } else { 0.0 };
            near[lane] = if clear * clear <= room[lane] { 1 << lane } else { 0 };
        }
        near.into_iter().fold(0, |bits, bit| bits | bit)
    }
}
