//! The threads of a search. They work in rounds and meet between them, so a counted budget gives the same result each time.

use super::placer::Placer;
use super::problem::Problem;
use super::separate::Separator;
use crate::control::{Meter, Threads};

pub(super) struct Crew<'a> {
    pub problem: &'a Problem<'a>,
    pub workers: Vec<Separator<'a>>,
    threads: Threads,
}

impl<'a> Crew<'a> {
    pub fn new(problem: &'a Problem<'a>, threads: usize, seed: u64) -> Self {
        let mut seeds = fastrand::Rng::with_seed(seed);
        Self {
            problem,
            workers: (0..threads).map(|_| Separator::new(Placer::new(problem, seeds.u64(..)))).collect(),
            threads: Threads::new(threads),
        }
    }

    pub fn size(&self) -> usize {
        self.workers.len()
    }

    /// Gives each worker one of `states` and `milliseconds` of the meter.
    pub fn work<S: Send>(
        &mut self,
        states: &mut [S],
        meter: &mut Meter,
        milliseconds: f64,
        task: impl Fn(&mut Separator<'a>, &mut S, &mut Meter) + Sync,
    ) {
        let slice = meter.slice(milliseconds);
        let spent = self.threads.run(self.workers.iter_mut().zip(states), |(worker, state)| {
            let mut own = slice.clone();
            task(worker, state, &mut own);
            own.charge(worker.placer.take_effort());
            own.spent()
        });
        meter.charge(spent.into_iter().fold(0.01, f64::max));
    }
}
