//! How soon true-shape nesting answers, how it uses threads, and how much memory it takes.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use raskroy::model::Stock;
use raskroy::{Budget, Control, planner};

use crate::orders::mixed;

pub fn run() {
    let (started, first) = (Instant::now(), OnceLock::new());
    let control = Control::new(Budget::Time(Duration::from_secs(5)));
    let plan =
        planner::plan(&mixed(50, 500), &control, &|better| _ = first.set((started.elapsed(), better.totals.parts)))
            .unwrap();
    let (elapsed, parts) = first.get().unwrap();
    println!("first valid layout of {parts} parts of 50 kinds: {elapsed:.2?}; {} sheets after 5 s", plan.totals.stock);

    let mut job = mixed(10, 60);
    job.stock = vec![Stock::sheet("strip", 1.0, 1000.0)];
    job.stock[0].length = None;
    // Each thread does the whole budget of work. What a unit takes varies with the course of a search, hence the seeds.
    let mut seconds = [0.0; 2];
    for (seed, threads) in (1..=6).flat_map(|seed| [(seed, 1), (seed, 2)]) {
        let (started, control) = (Instant::now(), Control::new(Budget::Work(4000)).with_seed(seed));
        planner::plan(&job, &control.with_threads(threads), &|_| {}).unwrap();
        seconds[threads - 1] += started.elapsed().as_secs_f64();
    }
    println!("two threads do {:.2} times the work of one", 2.0 * seconds[0] / seconds[1]);

    let plan =
        planner::plan(&mixed(20, 11_600), &Control::new(Budget::Time(Duration::from_secs(10))), &|_| {}).unwrap();
    let peak = crate::peak_memory();
    println!("{} parts on {} sheets in 10 s; peak memory {peak}", plan.totals.parts, plan.totals.stock);
}
