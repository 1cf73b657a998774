//! One side of a collider's polygon, with the metal on its left.

use crate::geometry::{Point, Vector};

pub(crate) struct Side {
    pub start: Point,
    pub along: Vector,
    pub length: f64,
    /// Whether the corners at the start and the end point out of the metal.
    pub convex: [bool; 2],
    /// The numbers of the sides before and after it.
    pub neighbours: [u32; 2],
}

impl Side {
    pub fn end(&self) -> Point {
        self.start + self.along * self.length
    }

    /// From the side's nearest point to `point`, and how far along the side's line `point` lies.
    #[inline(always)]
    pub fn offset(&self, point: Point) -> (Vector, f64) {
        let from_start = point - self.start;
        let run = from_start.dot(self.along);
        (from_start - self.along * run.max(0.0).min(self.length), run)
    }

    #[inline(always)]
    pub fn hit(&self, point: Point) -> Hit {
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

/// `first` is the number that its first side gets.
pub(super) fn sides_of(ring: &[Point], first: usize) -> impl Iterator<Item = Side> + '_ {
    let chord = move |index: usize| ring[(index + 1) % ring.len()] - ring[index % ring.len()];
    (0..ring.len()).map(move |index| Side {
        start: ring[index],
        along: chord(index).unit(),
        length: chord(index).length(),
        convex: [index + ring.len() - 1, index].map(|before| chord(before).cross(chord(before + 1)) >= 0.0),
        neighbours: [index + ring.len() - 1, index + 1].map(|other| (first + other % ring.len()) as u32),
    })
}
