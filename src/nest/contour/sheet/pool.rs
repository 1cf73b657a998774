//! The threads of a search. They work in rounds and meet between them, so a counted budget gives the same result each
//! time.

use super::placer::Placer;
use super::separate::Separator;
use crate::control::{Meter, Threads};
use crate::nest::contour::problem::Problem;

/// A round is charged at least this many milliseconds, so that an idle search ends.
const LEAST_ROUND: f64 = 0.01;

pub(crate) struct WorkerPool<'a> {
    pub problem: &'a Problem<'a>,
    pub workers: Vec<Separator<'a>>,
    threads: Threads,
}

impl<'a> WorkerPool<'a> {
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

    /// Gives each worker one of `states` and `milliseconds` of the meter. With too few workers they take turns.
    pub fn work<S: Send>(
        &mut self,
        states: &mut [S],
        meter: &mut Meter,
        milliseconds: f64,
        task: impl Fn(&mut Separator<'a>, &mut S, &mut Meter) + Sync,
    ) {
        for batch in states.chunks_mut(self.workers.len()) {
            let slice = meter.slice(milliseconds);
            let spent = self.threads.run(self.workers.iter_mut().zip(batch), |(worker, state)| {
                let mut own = slice.clone();
                task(worker, state, &mut own);
                own.charge(worker.placer.take_effort());
                own.spent()
            });
            meter.charge(spent.into_iter().fold(LEAST_ROUND, f64::max));
        }
    }
}
