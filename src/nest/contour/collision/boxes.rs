//! The boxes of a sheet's items, laid out so that eight are tested at a time.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::LANES;
use crate::geometry::Bounds;
use crate::nest::simd::vectorised;

#[derive(Default)]
pub(crate) struct Boxes {
    /// [`edges`] of eight boxes. Unused lanes meet nothing.
    rough: Vec<[[f32; LANES]; 4]>,
}

impl Boxes {
    pub fn clear(&mut self) {
        self.rough.clear();
    }

    /// `number` may be the next after the last.
    pub fn set(&mut self, number: usize, bounds: Bounds) {
        if number / LANES == self.rough.len() {
            self.rough.push([[f32::NAN; LANES]; 4]);
        }
        for (lanes, edge) in self.rough[number / LANES].iter_mut().zip(edges(bounds)) {
            lanes[number % LANES] = edge;
        }
    }

    /// The numbers of those that meet `bounds`, and perhaps of some that miss it by a rounding.
    pub fn meeting(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        let [left, bottom, right, top] = edges(bounds);
        self.rough.chunks(64 / LANES).enumerate().flat_map(move |(block, rough)| {
            let mut found = vectorised!(simd => {
                let mut found = 0;
                for (bunch, edges) in rough.iter().enumerate() {
                    let meets = f32x8::load_array_ref(simd, &edges[0]).simd_le(right)
                        & f32x8::load_array_ref(simd, &edges[1]).simd_le(top)
                        & f32x8::load_array_ref(simd, &edges[2]).simd_ge(left)
                        & f32x8::load_array_ref(simd, &edges[3]).simd_ge(bottom);
                    found |= meets.to_bitmask() << (bunch * LANES);
                }
                found
            });
            std::iter::from_fn(move || {
                let number = (found != 0).then(|| 64 * block + found.trailing_zeros() as usize);
                found &= found.wrapping_sub(1);
                number
            })
        })
    }
}

/// Rounding keeps the order of numbers, so boxes that meet still do.
fn edges(bounds: Bounds) -> [f32; 4] {
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|edge| edge as f32)
}
