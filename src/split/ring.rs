//! A ring in equal sectors.

use std::f64::consts::TAU;

use super::division::{Division, Piece};
use super::{is_opening, proposal};
use crate::geometry::congruence::Outlines;
use crate::geometry::{Edge, Point, Pose, Shape, Vector};
use crate::limits;
use crate::model::{Job, Part, Seaming};

/// So many places of the first seam are tried within one sector.
const TURNS: u32 = 720;

pub(super) struct Ring {
    centre: Point,
}

impl Ring {
    /// A circle with an opening about the same centre.
    pub fn of(shape: &Shape) -> Option<Self> {
        let rim = shape.outline().as_circle()?;
        let mut bores = shape.holes().iter().filter(|hole| is_opening(hole)).filter_map(|hole| hole.as_circle());
        bores.any(|bore| bore.centre.distance(rim.centre) < 0.1).then_some(Self { centre: rim.centre })
    }

    pub fn fewest_sectors(&self, part: &Part, job: &Job, seaming: Seaming) -> Option<u32> {
        let rooms = proposal::rooms(job, part);
        (2..=limits::SPLIT_PIECES as u32).find(|count| {
            let division = self.divided(&part.shape, *count);
            let blanks = division.blanks(&part.shape, seaming.allowance).unwrap_or_default();
            !blanks.is_empty()
                && division.hole_near_weld(&part.shape, seaming.room()).is_none()
                && blanks.iter().all(|blank| proposal::has_room(&rooms, part, blank))
        })
    }

    /// Whether each sector is the first, turned about the centre.
    pub fn are_alike(&self, sectors: &[Shape]) -> bool {
        let first = Outlines::new(sectors[0].edges());
        let arm = self.centre.to_vector();
        (0..).zip(sectors).all(|(number, sector)| {
            let back = -TAU * f64::from(number) / sectors.len() as f64;
            let pose = Pose::new(arm - arm.turned(back), back.to_degrees(), false);
            sector.holes().len() == sectors[0].holes().len() && sector.edges().all(|edge| first.cover(&edge, &pose))
        })
    }

    /// The seams lie as far from the holes as they can.
    pub fn divided(&self, shape: &Shape, count: u32) -> Division {
        let sweep = TAU / f64::from(count);
        let holes: Vec<(Vector, f64)> = (shape.holes().iter().filter(|hole| !is_opening(hole)))
            .map(|hole| (hole.bounds().centre() - self.centre, hole.bounds().span() / 2.0))
            .collect();
        let room = |first: f64| {
            let aside = |(arm, radius): &(Vector, f64)| {
                let past = (arm.angle() - first).rem_euclid(sweep);
                arm.length() * past.min(sweep - past).sin() - radius
            };
            holes.iter().map(aside).fold(f64::INFINITY, f64::min)
        };
        // The first of equals puts the first sector upright, where it takes least of a sheet's width.
        let upright = (TAU / 2.0 - sweep) / 2.0;
        let firsts = (0..TURNS).rev().map(|turn| upright + sweep * f64::from(turn) / f64::from(TURNS));
        let first = firsts.max_by_key(|first| (room(*first) * 100.0).round() as i64).unwrap_or(upright);
        let spoke =
            |number: u32| Edge::line(self.centre, self.centre + Vector::at_angle(first + sweep * f64::from(number)));
        let sector = |number: u32| {
            let half = Piece::whole(shape).left_of(spoke(number));
            half.into_iter().flat_map(move |half| half.left_of(spoke(number + 1).reversed()))
        };
        Division::of((0..count).flat_map(sector).collect())
    }
}
