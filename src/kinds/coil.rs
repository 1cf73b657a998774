//! Coils for the slitter: strips side by side, and how their orders stand.
//!
//! A layout is one set-up of the knives, run for `length` on each of `repeat` coils. A strip ordered by count is as long
//! as its coil. One ordered by length or mass adds up over all runs, and what exceeds its overrun is surplus.

use crate::geometry::{Bounds, Point};
use crate::model::{Job, Layout, Placement, Quantity};

/// An order that is missed or passed by less than this is met.
const ROUNDING: f64 = 1e-6;

/// The most strips of one set-up. An edge that is not trimmed needs no knife.
pub(crate) fn most_strips(job: &Job) -> Option<u32> {
    (job.slitting.knives > 0).then(|| job.slitting.knives - u32::from(job.margin > 0.0))
}

/// How a strip's order stands, in strips or in mm of length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    pub by_length: bool,
    pub ordered: f64,
    /// With the overrun.
    pub allowed: f64,
    pub made: f64,
}

impl Tally {
    pub fn of_one(&self, layout: &Layout) -> f64 {
        f64::from(layout.repeat) * if self.by_length { layout.length } else { 1.0 }
    }

    pub fn missing(&self) -> f64 {
        (self.ordered - self.made - ROUNDING).max(0.0)
    }

    pub fn surplus(&self) -> f64 {
        (self.made - self.allowed - ROUNDING).max(0.0)
    }
}

pub(crate) fn tallies(job: &Job, layouts: &[Layout]) -> Vec<Tally> {
    let tally = |part| {
        let length = job.ordered_length(part);
        let ordered = length.unwrap_or(part.quantity.required().into());
        let allowed = if part.quantity == Quantity::Fill { f64::MAX } else { ordered * (1.0 + job.slitting.overrun) };
        Tally { by_length: length.is_some(), ordered, allowed, made: 0.0 }
    };
    let mut tallies: Vec<Tally> = job.parts.iter().map(tally).collect();
    for layout in layouts {
        layout.part_numbers(job).into_iter().for_each(|part| tallies[part].made += tallies[part].of_one(layout));
    }
    tallies
}

/// For each part, how many strips are missing; of one ordered by length or mass, how many metres.
pub(super) fn missing(job: &Job, layouts: &[Layout]) -> Vec<u32> {
    tallies(job, layouts)
        .iter()
        .map(|tally| (tally.missing() / if tally.by_length { 1e3 } else { 1.0 }).ceil() as u32)
        .collect()
}

/// Sets strips side by side from the trim.
pub(crate) fn close_up(job: &Job, parts: &[usize]) -> Vec<Placement> {
    let mut y = job.margin;
    let place = |&part: &usize| {
        let next = y + job.parts[part].width() + job.kerf;
        Placement::new(&job.parts[part].id, 0.0, std::mem::replace(&mut y, next), 0.0)
    };
    parts.iter().map(place).collect()
}

/// The width beyond the last strip.
pub(super) fn offcut(job: &Job, layout: &Layout) -> Option<Bounds> {
    let far_edges = layout.placements.iter().filter_map(|strip| Some(strip.y + job.part(&strip.part)?.width()));
    let end = far_edges.reduce(f64::max)?;
    Some(Bounds { min: Point::new(0.0, end + job.kerf), max: Point::new(layout.length, layout.width) })
}
