//! How hard an item is pressed by another or by the walls. Most of the search's time goes here.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::Vectors;
use super::placed_item::PlacedItem;
use crate::geometry::Bounds;
use crate::nest::simd::vectorised;

/// The sum of squared depths of some contacts, with its slope and Gauss-Newton curvature.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pressure {
    pub energy: f64,
    pub deepest: f64,
    pub force: [f64; 3],
    /// xx, xy, xt, yy, yt, tt.
    pub stiffness: [f64; 6],
}

/// The same for each of eight lanes.
struct Lanes<S: Simd> {
    energy: f32x8<S>,
    deepest: f32x8<S>,
    force: [f32x8<S>; 3],
    stiffness: [f32x8<S>; 6],
}

impl Pressure {
    /// Of the edges of `walls`, brought in by `pad`.
    pub fn of_walls(placed: &PlacedItem, walls: Bounds, pad: f64) -> Self {
        let mut total = Self::default();
        placed.wall_contacts(walls, pad, |contact| {
            let [x, y, turn] = placed.easing(contact.at, contact.away);
            let force = [x, y, turn].map(|part| part * contact.depth);
            let stiffness = [x * x, x * y, x * turn, y * y, y * turn, turn * turn];
            total.add_scaled(contact.weight, &Self { force, stiffness, ..Self::default() });
            total.energy += contact.weight * contact.depth * contact.depth;
            total.deepest = total.deepest.max(contact.depth);
        });
        total
    }

    /// On `placed`, with `pad` added to the halos of the two. It is true to the tolerance of their fields: enough to
    /// steer the search, not to pass a nest.
    pub fn between(placed: &PlacedItem, other: &PlacedItem, pad: f64) -> Self {
        let wanted = placed.collider.halo + other.collider.halo + pad;
        vectorised!(simd => {
            let zero = f32x8::splat(simd, 0.0);
            let mut lanes = Lanes { energy: zero, deepest: zero, force: [zero; 3], stiffness: [zero; 6] };
            lanes.add::<true>(placed, other, wanted);
            lanes.add::<false>(other, placed, wanted);
            lanes.total(placed)
        })
    }

    /// Adds the slope and curvature of another.
    #[inline(always)]
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        self.force.iter_mut().zip(other.force).for_each(|(sum, term)| *sum += factor * term);
        self.stiffness.iter_mut().zip(other.stiffness).for_each(|(sum, term)| *sum += factor * term);
    }
}

impl<S: Simd> Lanes<S> {
    /// The probes of one item in the field of another, as the first feels them if `IS_OWN`, or else the second.
    #[inline(always)]
    fn add<const IS_OWN: bool>(&mut self, probing: &PlacedItem, probed: &PlacedItem, wanted: f64) {
        let simd = self.energy.simd;
        let (zero, reach) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, wanted as f32));
        let frame = probing.seen_from(probed).frame(simd);
        let to_sheet = Vectors::splat(simd, if IS_OWN { probed.turn } else { -probed.turn });
        let field = &probed.collider.field;
        field.broad_phase.sift(
            &probing.collider.bunches,
            frame,
            wanted,
            #[inline(always)]
            |_, bunch| {
                let points = frame.apply(bunch);
                let hits = field.hits(points, reach);
                let depth = (reach - hits.distance).max(0.0);
                let weight = depth.simd_gt(0.0).select(f32x8::load_array_ref(simd, &bunch.figures), zero);
                let Vectors { x, y } = hits.outward.turned_by(to_sheet);
                let turn =
                    if IS_OWN { points.minus(frame.shift).cross(hits.outward) } else { hits.outward.cross(points) };
                let (weighted_x, weighted_y, weighted_turn) = (weight * x, weight * y, weight * turn);
                self.energy += weight * depth * depth;
                self.deepest = self.deepest.max(depth);
                self.force[0] += weighted_x * depth;
                self.force[1] += weighted_y * depth;
                self.force[2] += weighted_turn * depth;
                self.stiffness[0] += weighted_x * x;
                self.stiffness[1] += weighted_x * y;
                self.stiffness[2] += weighted_x * turn;
                self.stiffness[3] += weighted_y * y;
                self.stiffness[4] += weighted_y * turn;
                self.stiffness[5] += weighted_turn * turn;
            },
        );
    }

    #[inline(always)]
    fn total(&self, placed: &PlacedItem) -> Pressure {
        if self.deepest.simd_eq(0.0).all_true() {
            return Pressure::default();
        }
        let per_lever = if placed.item.turns { placed.lever().recip() } else { 0.0 };
        let ([x, y, turn], [xx, xy, xt, yy, yt, tt]) = (self.force, self.stiffness);
        Pressure {
            energy: sum(self.energy),
            deepest: f64::from(self.deepest.reduce_max()),
            force: [sum(x), sum(y), sum(turn) * per_lever],
            stiffness: [
                sum(xx),
                sum(xy),
                sum(xt) * per_lever,
                sum(yy),
                sum(yt) * per_lever,
                sum(tt) * per_lever * per_lever,
            ],
        }
    }
}

#[inline(always)]
fn sum<S: Simd>(lanes: f32x8<S>) -> f64 {
    f64::from(lanes.reduce_sum())
}
