//! Several jobs within one budget. Each thread takes its own jobs, which gains more than two threads on one job do.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::control::{Control, Threads};
use crate::model::{Job, Kind, Stock};

/// Of a kilogram whose price is not known, and the kilograms of a square metre or a metre whose mass is not.
const USUAL_PRICE: f64 = 70.0;
const USUAL_KG: f64 = 40.0;
/// The share of a job's claim on the time that goes by the worth of its metal. The rest goes by its number of pieces.
const BY_WORTH: f64 = 0.5;

/// How many of the jobs are done, for another thread to show.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub done: AtomicUsize,
    pub all: AtomicUsize,
}

impl Progress {
    pub fn counts(&self) -> [usize; 2] {
        [&self.done, &self.all].map(|count| count.load(Ordering::Relaxed))
    }
}

/// A job's claim on the time, where it must make so many of each part: more for dearer metal, for more pieces, and
/// for a kind of cutting in which a longer search finds more.
pub(crate) fn weight(job: &Job, counts: &[u32]) -> f64 {
    let pieces: f64 = counts.iter().copied().map(f64::from).sum();
    let own = job.area_of(counts);
    // Later pieces fill the last sheet, as far as there are any.
    let all: Vec<u32> = job.parts.iter().map(|part| part.quantity.required()).collect();
    let sheet = job.stock.iter().filter_map(Stock::area).fold(0.0, f64::max);
    let area = (own + sheet / 2.0).min(job.area_of(&all)).max(own).max(1.0);
    let unit = if job.kind.cuts_bars() { 1e3 } else { 1e6 };
    let worth = job.mass(area).unwrap_or(USUAL_KG * area / unit) * job.material.price_per_kg.unwrap_or(USUAL_PRICE);
    let promise = match job.kind {
        Kind::Contour => 1.0,
        Kind::Guillotine => 0.3,
        Kind::Linear | Kind::Coil | Kind::Stamping => 0.1,
    };
    promise * worth.max(1.0).powf(BY_WORTH) * (pieces.max(1.0) * area / own.max(1.0)).powf(1.0 - BY_WORTH)
}

/// Does `work` for each task with its share of the budget, by its weight. What one leaves goes to those after it.
/// The results are in the order of the tasks.
pub(crate) fn in_lanes<T: Send, R: Send>(
    tasks: Vec<(f64, T)>,
    control: &Control,
    progress: &Progress,
    work: impl Fn(T, &Control) -> R + Sync,
) -> Vec<R> {
    progress.all.fetch_add(tasks.len(), Ordering::Relaxed);
    let count = control.threads().min(tasks.len()).max(1);
    let mut numbered: Vec<(usize, (f64, T))> = tasks.into_iter().enumerate().collect();
    numbered.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
    let mut lanes: Vec<Lane<T>> = (0..count).map(|_| Lane { weight: 0.0, threads: 1, tasks: Vec::new() }).collect();
    for (number, (weight, task)) in numbered {
        let Some(lightest) = lanes.iter_mut().min_by(|a, b| a.weight.total_cmp(&b.weight)) else { break };
        lightest.weight += weight;
        lightest.tasks.push((number, weight, task));
    }
    for _ in count..control.threads() {
        let busiest =
            lanes.iter_mut().max_by(|a, b| (a.weight / a.threads as f64).total_cmp(&(b.weight / b.threads as f64)));
        busiest.into_iter().for_each(|lane| lane.threads += 1);
    }
    let run = |mut lane: Lane<T>| {
        let control = control.clone().with_threads(lane.threads);
        let mut meter = control.meter();
        let mut results = Vec::new();
        // The lightest go first, as they are the likeliest to end early.
        while let Some((number, weight, task)) = lane.tasks.pop() {
            let share = if lane.tasks.is_empty() { 1.0 } else { weight / lane.weight };
            lane.weight -= weight;
            results.push((number, control.spend(&mut meter, share, |control| work(task, control))));
            progress.done.fetch_add(1, Ordering::Relaxed);
        }
        results
    };
    let mut results: Vec<(usize, R)> = Threads::new(count).run(lanes, run).into_iter().flatten().collect();
    results.sort_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The tasks of one thread, each with its number and its weight, and the threads that help it.
struct Lane<T> {
    weight: f64,
    threads: usize,
    tasks: Vec<(usize, f64, T)>,
}
