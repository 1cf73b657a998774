//! Plane geometry for eight points at a time, in single precision.

use fearless_simd::{f32x8, mask32x8, prelude::*};

use crate::geometry::{Point, Vector};

pub(super) const LANES: usize = 8;

/// 0 to 7.
#[inline(always)]
pub(super) fn lane_numbers<S: Simd>(simd: S) -> f32x8<S> {
    f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
}

/// Eight points, each with a figure. Unused lanes lie far away.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Bunch {
    x: [f32; LANES],
    y: [f32; LANES],
    /// The weights of probes, or the radii of circles.
    pub figures: [f32; LANES],
}

impl Bunch {
    pub fn new(points: impl Iterator<Item = (Point, f64)>) -> Self {
        let mut own = Self { x: [1e12; LANES], y: [0.0; LANES], figures: [0.0; LANES] };
        for (lane, (point, figure)) in points.enumerate() {
            own.x[lane] = point.x as f32;
            own.y[lane] = point.y as f32;
            own.figures[lane] = figure as f32;
        }
        own
    }
}

/// Eight points or vectors.
#[derive(Clone, Copy)]
pub(super) struct Vectors<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vector) -> Self {
        Self { x: f32x8::splat(simd, vector.x as f32), y: f32x8::splat(simd, vector.y as f32) }
    }

    #[inline(always)]
    fn of(simd: S, bunch: &Bunch) -> Self {
        Self { x: f32x8::load_array_ref(simd, &bunch.x), y: f32x8::load_array_ref(simd, &bunch.y) }
    }

    #[inline(always)]
    pub fn select(wanted: mask32x8<S>, own: Self, other: Self) -> Self {
        Self { x: wanted.select(own.x, other.x), y: wanted.select(own.y, other.y) }
    }

    #[inline(always)]
    pub fn times(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> f32x8<S> {
        self.x * other.y - self.y * other.x
    }

    #[inline(always)]
    pub fn turned_by(self, turn: Self) -> Self {
        Self { x: self.x * turn.x - self.y * turn.y, y: self.x * turn.y + self.y * turn.x }
    }
}

/// Takes points of one collider into another's, eight at a time.
#[derive(Clone, Copy)]
pub(super) struct Frame<S: Simd> {
    pub turn: Vectors<S>,
    pub shift: Vectors<S>,
}

impl<S: Simd> Frame<S> {
    #[inline(always)]
    pub fn apply(&self, bunch: &Bunch) -> Vectors<S> {
        Vectors::of(self.shift.x.simd, bunch).turned_by(self.turn).plus(self.shift)
    }
}
