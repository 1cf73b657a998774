//! One corner of a polygon with its two sides run on without end. Near the corner it is as far from a point as the
//! polygon is, and that distance needs no branch.

use fearless_simd::{f32x4, f32x8, prelude::*};

use super::lanes::{LANES, Vectors};
use super::side::Side;
use crate::geometry::{Point, Vector};

/// The corner, the directions into it and out of it, 1 if it is convex or else -1, and 1 if it cannot be trusted.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Wedge([f32; LANES]);

/// How far eight points are outside the metal, and the ways in which that grows.
pub(super) struct Hits<S: Simd> {
    pub distance: f32x8<S>,
    pub outward: Vectors<S>,
}

impl Wedge {
    pub fn new(before: &Side, after: &Side) -> Self {
        let sign = if after.convex[0] { 1.0 } else { -1.0 };
        let (corner, into, out) = (after.start, before.along, after.along);
        Self([corner.x, corner.y, into.x, into.y, out.x, out.y, sign, 0.0].map(|figure| figure as f32))
    }

    pub fn doubted(mut self) -> Self {
        self.0[7] = 1.0;
        self
    }

    pub fn distance(&self, point: Point) -> f64 {
        let [x, y, into_x, into_y, out_x, out_y, sign, _] = self.0.map(f64::from);
        let offset = point - Point::new(x, y);
        let (into, out) = (Vector::new(into_x, into_y), Vector::new(out_x, out_y));
        let (back, on) = (-offset.dot(into), offset.dot(out));
        if back.max(on) > 0.0 { offset.cross(if back > on { into } else { out }) } else { sign * offset.length() }
    }

    /// Each point against its own wedge, and for each whether that is doubted.
    #[inline(always)]
    pub fn hits<S: Simd>(wedges: [&Self; LANES], points: Vectors<S>) -> (Hits<S>, f32x8<S>) {
        let simd = points.x.simd;
        let [x, y, into_x, into_y] = columns(simd, wedges, 0);
        let [out_x, out_y, sign, doubt] = columns(simd, wedges, 4);
        let offset = points.minus(Vectors { x, y });
        let back = -offset.dot(Vectors { x: into_x, y: into_y });
        let on = offset.dot(Vectors { x: out_x, y: out_y });
        let is_before = back.simd_gt(on);
        let normal = Vectors { x: is_before.select(into_y, out_y), y: -is_before.select(into_x, out_x) };
        let length = offset.dot(offset).sqrt();
        let is_at_corner = back.max(on).simd_le(0.0) & length.simd_gt(1e-6);
        let outward = Vectors::select(is_at_corner, offset.times(sign / length.max(1e-6)), normal);
        (Hits { distance: is_at_corner.select(sign * length, offset.dot(normal)), outward }, doubt)
    }
}

/// Four figures of each wedge from the `first`, a vector for each figure.
#[inline(always)]
fn columns<S: Simd>(simd: S, wedges: [&Wedge; LANES], first: usize) -> [f32x8<S>; 4] {
    let [a, b, c, d] = transposed(simd, &wedges[..4], first);
    let [e, f, g, h] = transposed(simd, &wedges[4..], first);
    [a.combine(e), b.combine(f), c.combine(g), d.combine(h)]
}

#[inline(always)]
fn transposed<S: Simd>(simd: S, wedges: &[&Wedge], first: usize) -> [f32x4<S>; 4] {
    let (even_low, even_high) = f32x4::from_slice(simd, &wedges[0].0[first..first + 4])
        .interleave(f32x4::from_slice(simd, &wedges[2].0[first..first + 4]));
    let (odd_low, odd_high) = f32x4::from_slice(simd, &wedges[1].0[first..first + 4])
        .interleave(f32x4::from_slice(simd, &wedges[3].0[first..first + 4]));
    let (a, b) = even_low.interleave(odd_low);
    let (c, d) = even_high.interleave(odd_high);
    [a, b, c, d]
}
