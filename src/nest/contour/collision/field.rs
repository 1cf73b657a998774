//! Signed distance to a polygon in constant time: a grid whose cells list the sides that can be nearest.

use std::collections::HashMap;

use fearless_simd::{f32x8, prelude::*};

use super::broad_phase::{BroadPhase, Cell};
use super::lanes::{LANES, Vectors, lane_numbers};
use super::side::{Hit, Side, sides_of};
use super::wedge::{Hits, Wedge};
use crate::geometry::polygon::Ring;
use crate::geometry::{Bounds, Point, Vector};

/// Deep in the metal only a rough distance is needed, so a cell there lists no more sides than this.
const DEEP_SIDES: usize = 2;
/// The grid has this many cells for each side of the polygon, within the limits that follow.
const CELLS_A_SIDE: usize = 16;
const FEWEST_CELLS: usize = 1200;
const MOST_CELLS: usize = 20_000;
const MOST_CELLS_ALONG: f64 = 5000.0;

pub(crate) struct Field {
    pub sides: Vec<Side>,
    area: Bounds,
    step: f64,
    cells_per_mm: f64,
    size: [usize; 2],
    pub broad_phase: BroadPhase,
    /// Where each different list of sides lies in `listed`.
    lists: Vec<std::ops::Range<u32>>,
    listed: Vec<u32>,
    /// For each list, the corner that stands for it.
    wedges: Vec<Wedge>,
    /// How far a wedge that is trusted may stray.
    tolerance: f64,
}

/// What cells share.
#[derive(PartialEq, Eq, Hash)]
struct Listing {
    sides: Vec<u32>,
    /// The side that starts at the corner of the wedge.
    corner: u32,
    is_trusted: bool,
}

impl Field {
    /// Distances are exact from a little inside the metal to `reach` outside it. Those of eight points at a time are
    /// true to `tolerance`.
    pub fn new(rings: &[Ring], reach: f64, tolerance: f64) -> Self {
        let mut sides = Vec::new();
        rings.iter().for_each(|ring| sides.extend(sides_of(ring, sides.len())));
        let covered = Bounds::around(rings.iter().flatten().copied()).grown(reach);
        let extent = covered.size();
        let step = (extent.x * extent.y / (sides.len() * CELLS_A_SIDE).clamp(FEWEST_CELLS, MOST_CELLS) as f64)
            .sqrt()
            .max(extent.x.max(extent.y) / MOST_CELLS_ALONG);
        // The centres of the outermost cells must lie outside the metal.
        let covered = covered.grown((0.5 * step - reach).max(0.0));
        let extent = covered.size();
        let size = [extent.x, extent.y].map(|side| (side / step) as usize + 1);
        let mut field = Self {
            area: Bounds {
                min: covered.min,
                max: covered.min + Vector::new(size[0] as f64, size[1] as f64) * (step * 0.999_999),
            },
            step,
            cells_per_mm: 1.0 / step,
            size,
            broad_phase: BroadPhase::new(covered.min, step, size),
            lists: Vec::new(),
            listed: Vec::new(),
            wedges: Vec::new(),
            tolerance,
            sides,
        };
        field.fill([0, 0], size, &(0..field.sides.len() as u32).collect::<Vec<_>>(), reach, &mut HashMap::new());
        field
    }

    /// Halves the block of cells, and passes on only the sides that can be nearest somewhere in it.
    fn fill(
        &mut self,
        from: [usize; 2],
        size: [usize; 2],
        candidates: &[u32],
        reach: f64,
        known: &mut HashMap<Listing, usize>,
    ) {
        let half = Vector::new(size[0] as f64, size[1] as f64) * (self.step / 2.0);
        let centre = self.area.min + Vector::new(from[0] as f64, from[1] as f64) * self.step + half;
        let radius = half.length();
        let measure = |&side: &u32| {
            let offset = self.sides[side as usize].offset(centre).0;
            let distance = offset.length();
            (distance, offset * (1.0 / distance.max(1e-12)), side)
        };
        let mut near: Vec<(f64, Vector, u32)> = candidates.iter().map(measure).collect();
        let Some(&(least, way, nearest)) = near.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        // Distance to a segment is convex, with curvature at most 1/distance: so two of them can differ from their
        // tangent planes by no more than this within the block.
        let bend = radius * radius / (2.0 * least.max(1e-12));
        near.retain(|&(distance, other, _)| {
            distance - least <= ((other - way).length() * radius + bend).min(2.0 * radius) + 1e-9
        });
        if size == [1, 1] {
            let distance = self.sides[nearest as usize].hit(centre).distance;
            if distance > reach + radius || distance < -2.0 * radius {
                near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                near.truncate(if distance < 0.0 { DEEP_SIDES } else { 1 });
            }
            let sides: Vec<u32> = near.iter().map(|entry| entry.2).collect();
            let side = &self.sides[nearest as usize];
            let corner = if side.offset(centre).1 < side.length / 2.0 { nearest } else { side.neighbours[1] };
            let is_trusted = !(-radius..reach + radius).contains(&distance) || self.is_true(corner, &sides, centre);
            let list =
                *known.entry(Listing { sides, corner, is_trusted }).or_insert_with_key(|listing| self.add(listing));
            self.broad_phase.cells[from[1] * self.size[0] + from[0]] = Cell::new(distance * self.cells_per_mm, list);
            return;
        }
        let kept: Vec<u32> = near.iter().map(|entry| entry.2).collect();
        let axis = usize::from(size[1] > size[0]);
        let mut lower = size;
        let mut upper = size;
        let mut middle = from;
        lower[axis] /= 2;
        upper[axis] -= lower[axis];
        middle[axis] += lower[axis];
        self.fill(from, lower, &kept, reach, known);
        self.fill(middle, upper, &kept, reach, known);
    }

    /// The point of the outline that lies so far on from the start of a side, or back from it.
    pub fn along_outline<'s>(&'s self, mut side: &'s Side, mut run: f64) -> Point {
        while run < 0.0 {
            side = &self.sides[side.neighbours[0] as usize];
            run += side.length;
        }
        while run > side.length {
            run -= side.length;
            side = &self.sides[side.neighbours[1] as usize];
        }
        side.start + side.along * run
    }

    fn wedge(&self, corner: u32) -> Wedge {
        let after = &self.sides[corner as usize];
        Wedge::new(&self.sides[after.neighbours[0] as usize], after)
    }

    /// Whether a corner's wedge does for `sides` all over the cell about `centre`.
    fn is_true(&self, corner: u32, sides: &[u32], centre: Point) -> bool {
        let own = [self.sides[corner as usize].neighbours[0], corner];
        let wedge = self.wedge(corner);
        sides.iter().all(|side| own.contains(side))
            || [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].into_iter().all(|[x, y]| {
                let point = centre + Vector::new(x, y) * self.step;
                (wedge.distance(point) - self.hit(sides, point).distance).abs() <= self.tolerance
            })
    }

    fn add(&mut self, listing: &Listing) -> usize {
        self.lists.push(self.listed.len() as u32..(self.listed.len() + listing.sides.len()) as u32);
        self.listed.extend(&listing.sides);
        let wedge = self.wedge(listing.corner);
        self.wedges.push(if listing.is_trusted { wedge } else { wedge.doubted() });
        self.lists.len() - 1
    }

    #[inline(always)]
    fn sides_near(&self, cell: Cell) -> &[u32] {
        let range = &self.lists[cell.list()];
        &self.listed[range.start as usize..range.end as usize]
    }

    /// Of the nearest of some sides.
    #[inline(always)]
    fn hit(&self, sides: &[u32], point: Point) -> Hit {
        let mut nearest = (f64::INFINITY, sides[0]);
        if sides.len() > 1 {
            for &side in sides {
                let offset = self.sides[side as usize].offset(point).0;
                if offset.dot(offset) < nearest.0 {
                    nearest = (offset.dot(offset), side);
                }
            }
        }
        self.sides[nearest.1 as usize].hit(point)
    }

    #[inline(always)]
    fn cell(&self, inside: Point) -> Cell {
        let index = (inside - self.area.min) * self.cells_per_mm;
        self.broad_phase.cells[index.y as i32 as usize * self.size[0] + index.x as i32 as usize]
    }

    /// Whether the metal is surely farther from `point` than `reach`.
    #[inline(always)]
    pub fn is_clear(&self, point: Point, reach: f64) -> bool {
        let clamp = |value: f64, least: f64, most: f64| {
            if value < least {
                least
            } else if value > most {
                most
            } else {
                value
            }
        };
        let inside = Point::new(
            clamp(point.x, self.area.min.x, self.area.max.x),
            clamp(point.y, self.area.min.y, self.area.max.y),
        );
        let within = f64::from(self.cell(inside).least()) * self.step;
        let beyond = point - inside;
        let within = if within > 0.0 { within } else { 0.0 };
        within * within + beyond.dot(beyond) > reach * reach
    }

    /// The distance, if it is below `reach`.
    #[inline(always)]
    pub fn within(&self, point: Point, reach: f64) -> Option<Hit> {
        if !self.area.contains(point) {
            return None;
        }
        let cell = self.cell(point);
        if f64::from(cell.least()) * self.step > reach {
            return None;
        }
        let mut hit = self.hit(self.sides_near(cell), point);
        // A shortened list can miss the side that gives the sign.
        if cell.is_within_metal() && hit.distance > 0.0 {
            hit = Hit { distance: -hit.distance, outward: -hit.outward };
        }
        (hit.distance < reach).then_some(hit)
    }

    /// The distances of eight points, to within the tolerance. Those past `reach` may be given as `reach`.
    #[inline(always)]
    pub(super) fn hits<S: Simd>(&self, points: Vectors<S>, reach: f32x8<S>) -> Hits<S> {
        let nearest = self.broad_phase.nearest(points);
        let (cells, is_inside) = (nearest.cells, nearest.is_inside());
        let mut wedges = [&self.wedges[0]; LANES];
        for lane in 0..LANES {
            wedges[lane] = &self.wedges[cells[lane].list()];
        }
        let (mut hits, doubt) = Wedge::hits(wedges, points);
        hits.distance = is_inside.select(hits.distance, reach);
        // A wedge is true at the centre of its cell, so it errs by no more than the cell's diagonal.
        let is_near = hits.distance.simd_lt(reach + 1.5 * self.step as f32);
        let mut doubted = (is_inside & is_near & doubt.simd_gt(0.0)).to_bitmask();
        while doubted != 0 {
            let lane = doubted.trailing_zeros() as usize;
            let point = Point::new(f64::from(points.x[lane]), f64::from(points.y[lane]));
            let hit = self.hit(self.sides_near(cells[lane]), point);
            let is_own = lane_numbers(reach.simd).simd_eq(lane as f32);
            hits.distance = is_own.select(f32x8::splat(reach.simd, hit.distance as f32), hits.distance);
            hits.outward = Vectors::select(is_own, Vectors::splat(reach.simd, hit.outward), hits.outward);
            doubted &= doubted - 1;
        }
        hits
    }

    /// The distance to within half a cell.
    #[inline(always)]
    pub fn roughly(&self, point: Point) -> f64 {
        if self.area.contains(point) { f64::from(self.cell(point).distance()) * self.step } else { f64::INFINITY }
    }

    /// The same of eight points.
    #[inline(always)]
    pub(super) fn all_roughly<S: Simd>(&self, points: Vectors<S>) -> f32x8<S> {
        let nearest = self.broad_phase.nearest(points);
        let far = f32x8::splat(points.x.simd, 1e12);
        nearest.is_inside().select(nearest.distances() * self.step as f32, far)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polygon::flatten;
    use crate::geometry::samples::random_shape;

    #[test]
    fn distances_near_the_outline_are_exact() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20 {
            let rings = flatten(&random_shape(&mut random, 100.0), 0.2);
            let contours: Vec<_> = rings.iter().map(|ring| crate::geometry::Contour::polygon(ring.clone())).collect();
            let field = Field::new(&rings, 8.0, 0.01);
            for _ in 0..300 {
                let point = Point::new(random.f64() * 140.0 - 70.0, random.f64() * 140.0 - 70.0);
                let inside = contours.iter().filter(|contour| contour.contains(point)).count() % 2 == 1;
                let away =
                    contours.iter().map(|contour| contour.distance_to_point(point)).fold(f64::INFINITY, f64::min);
                let truth = if inside { -away } else { away };
                assert!(truth > 3.0 || !field.is_clear(point, 3.0));
                if (-1.0..8.0).contains(&truth) {
                    assert!((field.within(point, 8.0).unwrap().distance - truth).abs() < 1e-9);
                }
            }
        }
    }
}
