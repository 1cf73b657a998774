//! Sheets that parts cover with no waste, as many as the order has in it.

use super::draft::Draft;
use crate::control::Meter;
use crate::nest::contour::sheet::Sheet;
use crate::nest::contour::sheet::jigsaw::{Attempt, Jigsaw};
use crate::nest::contour::sheet::pool::WorkerPool;

/// The share of the time in which a first such sheet must be found, and the share that the search may then take.
const TRIAL_SHARE: f64 = 0.02;
const SHARE: f64 = 0.3;
/// Exact covers of more parts than this are not found.
const MOST_PARTS_A_SHEET: f64 = 40.0;
const MOST_ITEMS: usize = 400;
/// The steps of an attempt at first; each that fails allows the next a little more, up to the second figure.
const STEPS: [usize; 2] = [200, 3_000];
/// Each time that a part is left out, it is tried earlier by this share.
const URGING: f64 = 0.1;
/// After a failure up to so many sheets are taken apart.
const MOST_UNDONE: usize = 3;

/// One thread's state.
#[derive(Clone)]
struct Covering<'a> {
    now: Draft<'a>,
    best: Draft<'a>,
    priorities: Vec<f64>,
    steps: usize,
    is_finished: bool,
}

/// The sheets found, with the rest of the order still to place. `None` if there are none.
pub(super) fn cover<'a>(pool: &mut WorkerPool<'a>, meter: &mut Meter) -> Option<Draft<'a>> {
    let draft = Draft::new(pool.problem);
    if draft.demand.len() > MOST_ITEMS
        || draft.open_containers().iter().all(|&open| !pool.problem.containers[open].is_plain_sheet())
    {
        return None;
    }
    let jigsaw = Jigsaw::new(pool.problem);
    let start = Covering {
        now: draft.clone(),
        best: draft,
        priorities: jigsaw.areas.clone(),
        steps: STEPS[0],
        is_finished: false,
    };
    let mut coverings = vec![start; pool.size()];
    let (trial, until) = (meter.left() * TRIAL_SHARE, meter.spent() + meter.left() * SHARE);
    loop {
        pool.work(&mut coverings, meter, trial, |separator, covering, meter| {
            while !covering.is_finished && !meter.is_over() {
                covering.step(&jigsaw, &mut separator.placer.random, meter);
            }
        });
        let best =
            coverings.iter().map(|covering| &covering.best).min_by(|a, b| a.area_left().total_cmp(&b.area_left()))?;
        if best.sheets.is_empty()
            || meter.is_over()
            || meter.spent() > until
            || coverings.iter().any(|covering| covering.is_finished)
        {
            return Some(best.clone()).filter(|best| !best.sheets.is_empty());
        }
    }
}

impl<'a> Covering<'a> {
    /// Covers one more sheet, or else takes some apart.
    fn step(&mut self, jigsaw: &Jigsaw<'a>, random: &mut fastrand::Rng, meter: &mut Meter) {
        let (problem, demand) = (self.now.problem, &self.now.demand);
        let area: f64 = jigsaw.areas.iter().zip(demand).map(|(area, &count)| area * f64::from(count)).sum();
        let count: u32 = jigsaw.areas.iter().zip(demand).filter(|(area, _)| **area > 0.0).map(|(_, count)| count).sum();
        let mut open = self.now.open_containers();
        open.retain(|&number| {
            let container = &problem.containers[number];
            let share = container.capacity / area;
            container.is_plain_sheet() && share < 1.0 + 1e-6 && share * f64::from(count) < MOST_PARTS_A_SHEET
        });
        let Some(&container) = random.choice(&open) else {
            self.is_finished = true;
            return;
        };
        let mut attempt =
            Attempt { left: demand.clone(), priorities: &self.priorities, steps_left: self.steps, random, meter };
        if let Some(sheet) = jigsaw.cover(Sheet::empty(problem, container), &mut attempt) {
            self.now.take(sheet.clone(), self.now.repeats_of(&sheet));
            if self.now.area_left() < self.best.area_left() {
                self.best = self.now.clone();
            }
            return;
        }
        let is_impossible = attempt.steps_left > 0;
        self.is_finished = is_impossible && self.now.sheets.is_empty() && open.len() == 1;
        if !is_impossible {
            self.steps = (self.steps + self.steps / 16).min(STEPS[1]);
        }
        for (item_id, priority) in self.priorities.iter_mut().enumerate().filter(|_| !self.now.sheets.is_empty()) {
            *priority += if demand[item_id] > 0 { URGING * jigsaw.areas[item_id] } else { 0.0 };
        }
        random.shuffle(&mut self.now.sheets);
        (0..random.usize(usize::from(is_impossible)..=MOST_UNDONE)).for_each(|_| _ = self.now.release_last());
    }
}
