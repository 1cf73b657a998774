//! The heat that a route leaves behind, as spots in the order of cutting.
//!
//! Old heat has spread so far that a run of spots acts as one. So runs of 2, 4, 8… spots are summed beforehand, and a
//! reading takes the longest runs that are small against their spread.

use std::ops::Range;

use super::Plate;
use crate::geometry::{Bounds, Point};
use crate::model::{Role, Tool};
use crate::operations::{Operation, Timed};

/// Of cut for one spot, mm.
const STEP: f64 = 8.0;
/// A longer route gets longer steps.
const MOST_SPOTS: f64 = 200_000.0;
/// A run acts as one spot while it lasted no more than this share of its age, and its own spread is no more than that
/// share of what its heat has spread since.
const BRIEF: f64 = 0.3;
const SMALL: f64 = 0.04;
/// Heat that distance and time have weakened by e to this power is left out.
pub(super) const NEGLIGIBLE: f64 = 9.0;

/// Heat put in round one place at about one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub at: Point,
    pub seconds: f64,
    /// K·mm².
    pub heat: f64,
    /// Its mean square distance from `at`, mm².
    pub spread: f64,
    /// It is a pierce, or on a lead-in.
    pub is_entry: bool,
}

impl Spot {
    /// Both as one, with the same sum, centre and spread.
    pub fn joined(self, other: Self) -> Self {
        let heat = self.heat + other.heat;
        let share = other.heat / heat;
        let mix = |own: f64, others: f64| own + share * (others - own);
        let apart = other.at - self.at;
        Self {
            at: self.at.lerp(other.at, share),
            seconds: mix(self.seconds, other.seconds),
            heat,
            spread: mix(self.spread, other.spread) + share * (1.0 - share) * apart.dot(apart),
            is_entry: self.is_entry && other.is_entry,
        }
    }
}

/// The heat of pierces and cuts. Marking brings too little to count.
pub(crate) fn spots(plate: &Plate, timeline: &[Timed]) -> Vec<Spot> {
    let cut_length = |timed: &Timed| if let Operation::Cut(cut) = timed.operation { cut.edge.length() } else { 0.0 };
    let step = STEP.max(timeline.iter().map(cut_length).sum::<f64>() / MOST_SPOTS);
    let mut spots = Vec::new();
    let mut head = Point::ORIGIN;
    let mut tool = Tool::Cutter;
    for &Timed { operation, begins, ends } in timeline {
        match operation {
            Operation::Select(next) => tool = next,
            Operation::Rapid(edge) => head = edge.end,
            Operation::Pierce(_) => spots.push(Spot {
                at: head,
                seconds: begins.midpoint(ends),
                heat: plate.heat_of_pierce(ends - begins),
                spread: plate.spread(ends - begins) / 4.0,
                is_entry: true,
            }),
            Operation::Cut(cut) if tool == Tool::Cutter => {
                let count = (cut.edge.length() / step).ceil().max(1.0);
                let length = cut.edge.length() / count;
                spots.extend((0..count as usize).map(|index| (index as f64 + 0.5) / count).map(|share| Spot {
                    at: cut.edge.point_at(share),
                    seconds: begins + share * (ends - begins),
                    heat: plate.heat_of_cut(length, (ends - begins) / count),
                    spread: length * length / 12.0,
                    is_entry: cut.role == Role::LeadIn,
                }));
            }
            _ => {}
        }
    }
    spots.retain(|spot| spot.heat > 0.0);
    spots
}

#[derive(Clone, Copy)]
struct Run {
    sum: Spot,
    bounds: Bounds,
}

pub(super) struct Trail {
    plate: Plate,
    /// Runs of one spot, then of two, and so on up to the one run of all.
    levels: Vec<Vec<Run>>,
}

/// Which heat is wanted.
pub(super) struct Reading<'r> {
    pub area: Bounds,
    pub seconds: f64,
    /// Younger heat is left out.
    pub least_age: f64,
    /// Detail finer than this spread is not needed, mm².
    pub blur: f64,
    /// The numbers of the spots that are left out, in rising order.
    pub without: &'r [usize],
}

impl Trail {
    pub fn new(plate: Plate, spots: Vec<Spot>) -> Self {
        let singles = spots.into_iter().map(|sum| Run { sum, bounds: Bounds::around([sum.at]) }).collect();
        let joined =
            |one: Run, other: Run| Run { sum: one.sum.joined(other.sum), bounds: one.bounds.union(other.bounds) };
        let doubled = |runs: &Vec<Run>| {
            (runs.len() > 1).then(|| runs.chunks(2).filter_map(|pair| pair.iter().copied().reduce(joined)).collect())
        };
        Self { plate, levels: std::iter::successors(Some(singles), doubled).collect() }
    }

    pub fn len(&self) -> usize {
        self.levels[0].len()
    }

    pub fn spot(&self, number: usize) -> &Spot {
        &self.levels[0][number].sum
    }

    /// Calls `take` with spots that add up to the heat wanted.
    pub fn read(&self, reading: &Reading, take: &mut impl FnMut(&Spot)) {
        self.descend(self.levels.len() - 1, 0, reading, take);
    }

    fn descend(&self, level: usize, index: usize, reading: &Reading, take: &mut impl FnMut(&Spot)) {
        let Some(run) = self.levels[level].get(index) else { return };
        let numbers = index << level..((index + 1) << level).min(self.len());
        let oldest = reading.seconds - self.spot(numbers.start).seconds;
        let youngest = reading.seconds - self.spot(numbers.end - 1).seconds;
        let distance = run.bounds.gap(reading.area);
        let weakening = distance * distance / (self.plate.spread(oldest) + reading.blur + run.sum.spread)
            + youngest.max(0.0) / self.plate.fading_seconds;
        if oldest <= reading.least_age || weakening > NEGLIGIBLE {
            return;
        }
        let is_small = level == 0 || run.sum.spread <= SMALL * (self.plate.spread(youngest) + reading.blur);
        let acts_as_one = youngest > reading.least_age && oldest - youngest <= BRIEF * youngest && is_small;
        if acts_as_one && !holds_any(&numbers, reading.without) {
            take(&run.sum);
        } else if level > 0 {
            self.descend(level - 1, 2 * index, reading, take);
            self.descend(level - 1, 2 * index + 1, reading, take);
        }
    }
}

fn holds_any(range: &Range<usize>, sorted: &[usize]) -> bool {
    sorted.get(sorted.partition_point(|number| *number < range.start)).is_some_and(|number| *number < range.end)
}
