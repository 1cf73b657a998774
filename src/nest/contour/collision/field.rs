//! Signed distance to a polygon in constant time: a grid whose cells list the sides that can be nearest.

use std::collections::HashMap;

use super::broad_phase::{BroadPhase, Cell};
use crate::geometry::polygon::Ring;
use crate::geometry::{Bounds, Point, Vector};

/// Deep in the metal only a rough distance is needed, so a cell there lists no more sides than this.
const DEEP_SIDES: usize = 2;
/// The grid has this many cells for each side of the polygon, within the limits that follow.
const CELLS_A_SIDE: usize = 16;
const FEWEST_CELLS: usize = 1200;
const MOST_CELLS: usize = 20_000;
const MOST_CELLS_ALONG: f64 = 5000.0;

pub(crate) struct Side {
    pub start: Point,
    pub along: Vector,
    pub length: f64,
    /// Whether the corners at the start and the end point out of the metal.
    pub convex: [bool; 2],
}

impl Side {
    pub fn end(&self) -> Point {
        self.start + self.along * self.length
    }

    /// From the side's nearest point to `point`, and how far along the side's line `point` lies.
    #[inline(always)]
    fn offset(&self, point: Point) -> (Vector, f64) {
        let from_start = point - self.start;
        let run = from_start.dot(self.along);
        (from_start - self.along * run.max(0.0).min(self.length), run)
    }

    #[inline(always)]
    fn hit(&self, point: Point) -> Hit {
        let (offset, run) = self.offset(point);
        let outward = -self.along.left();
        if run > 0.0 && run < self.length {
            return Hit { distance: offset.dot(outward), outward };
        }
        let distance = if self.convex[usize::from(run > 0.0)] { offset.length() } else { -offset.length() };
        Hit { distance, outward: if distance.abs() > 1e-12 { offset * (1.0 / distance) } else { outward } }
    }
}

/// How far a point is outside the metal, and the way in which that grows.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub distance: f64,
    pub outward: Vector,
}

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
}

impl Field {
    /// Distances are exact from a little inside the metal to `reach` outside it.
    pub fn new(rings: &[Ring], reach: f64) -> Self {
        let sides: Vec<Side> = rings.iter().flat_map(|ring| sides_of(ring)).collect();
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
        known: &mut HashMap<Vec<u32>, usize>,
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
            let list = *known.entry(near.iter().map(|entry| entry.2).collect()).or_insert_with_key(|sides| {
                self.lists.push(self.listed.len() as u32..(self.listed.len() + sides.len()) as u32);
                self.listed.extend(sides);
                self.lists.len() - 1
            });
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
        let range = &self.lists[cell.list()];
        let list = &self.listed[range.start as usize..range.end as usize];
        let mut nearest = (f64::INFINITY, list[0]);
        if list.len() > 1 {
            for &side in list {
                let offset = self.sides[side as usize].offset(point).0;
                if offset.dot(offset) < nearest.0 {
                    nearest = (offset.dot(offset), side);
                }
            }
        }
        let mut hit = self.sides[nearest.1 as usize].hit(point);
        // A shortened list can miss the side that gives the sign.
        if cell.is_within_metal() && hit.distance > 0.0 {
            hit = Hit { distance: -hit.distance, outward: -hit.outward };
        }
        (hit.distance < reach).then_some(hit)
    }

    /// The distance to within half a cell.
    #[inline(always)]
    pub fn roughly(&self, point: Point) -> f64 {
        if self.area.contains(point) { f64::from(self.cell(point).distance()) * self.step } else { f64::INFINITY }
    }
}

fn sides_of(ring: &[Point]) -> impl Iterator<Item = Side> + '_ {
    let chord = move |index: usize| ring[(index + 1) % ring.len()] - ring[index % ring.len()];
    (0..ring.len()).map(move |index| Side {
        start: ring[index],
        along: chord(index).unit(),
        length: chord(index).length(),
        convex: [index + ring.len() - 1, index].map(|before| chord(before).cross(chord(before + 1)) >= 0.0),
    })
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
            let field = Field::new(&rings, 8.0);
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
