//! How long a solver may run, and how to stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// What a solver may spend.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    Time(Duration),
    /// Units of work, each about a millisecond of one thread. The result then depends only on the job, the seed and
    /// the number of threads.
    Work(u64),
}

/// A solver's budget, seed, threads and stop switch. Clones share the switch.
#[derive(Clone, Debug)]
pub struct Control {
    budget: Budget,
    started: Instant,
    seed: u64,
    threads: usize,
    stopped: Arc<AtomicBool>,
    hurried: Arc<AtomicBool>,
}

impl Control {
    /// Seed 1, on all cores. A budget in time counts from now.
    pub fn new(budget: Budget) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { budget, started: Instant::now(), seed: 1, threads, stopped: Arc::default(), hurried: Arc::default() }
    }

    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Makes the solver return the best that it has.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// Ends the budget now. Unlike a stop, it lets a solver finish what it must, in its quickest way.
    #[cfg(any(test, feature = "window"))]
    pub(crate) fn hurry(&self) {
        self.hurried.store(true, Ordering::Relaxed);
    }

    /// For one of several jobs: so many milliseconds or units of work from now, under the same switches.
    pub(crate) fn portion(&self, milliseconds: f64) -> Self {
        let budget = match self.budget {
            Budget::Time(_) => Budget::Time(Duration::from_secs_f64(milliseconds.max(0.0) / 1e3)),
            Budget::Work(_) => Budget::Work(milliseconds as u64),
        };
        Self { budget, started: Instant::now(), ..self.clone() }
    }

    /// Runs `work` on a portion that is this share of what `meter` has left. A counted budget is charged with all of it.
    pub(crate) fn spend<R>(&self, meter: &mut Meter, share: f64, work: impl FnOnce(&Self) -> R) -> R {
        let milliseconds = meter.left() * share.min(1.0);
        meter.charge(milliseconds);
        work(&self.portion(milliseconds))
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// A meter over the whole budget.
    pub(crate) fn meter(&self) -> Meter {
        let (allowed, started) = match self.budget {
            Budget::Time(time) => (time.as_secs_f64() * 1e3, Some(self.started)),
            Budget::Work(units) => (units as f64, None),
        };
        Meter { allowed, started, worked: 0.0, stopped: self.stopped.clone(), hurried: Some(self.hurried.clone()) }
    }
}

/// Measures a budget in milliseconds: of the clock, or of the work that a solver charges to it.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    allowed: f64,
    /// `None` where work is counted, not time.
    started: Option<Instant>,
    worked: f64,
    stopped: Arc<AtomicBool>,
    /// `None` for work that cannot be hurried.
    hurried: Option<Arc<AtomicBool>>,
}

impl Meter {
    /// Records work estimated at `milliseconds`. A meter on the clock ignores it.
    pub fn charge(&mut self, milliseconds: f64) {
        self.worked += milliseconds;
    }

    pub fn spent(&self) -> f64 {
        self.started.map_or(self.worked, |started| started.elapsed().as_secs_f64() * 1e3)
    }

    pub fn left(&self) -> f64 {
        let is_hurried = self.hurried.as_ref().is_some_and(|hurried| hurried.load(Ordering::Relaxed));
        if self.is_stopped() || is_hurried { 0.0 } else { (self.allowed - self.spent()).max(0.0) }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        if self.allowed > 0.0 { 1.0 - self.left() / self.allowed } else { 1.0 }
    }

    pub fn is_over(&self) -> bool {
        self.left() <= 0.0
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// A meter for one stage or thread, starting now. Charge this one with what that one spends.
    pub fn slice(&self, milliseconds: f64) -> Self {
        Self { hurried: self.hurried.clone(), ..self.extra(milliseconds.min(self.left())) }
    }

    /// Runs `work` on a slice, and charges this meter with it.
    pub fn spend<R>(&mut self, milliseconds: f64, work: impl FnOnce(&mut Self) -> R) -> R {
        let mut own = self.slice(milliseconds);
        let result = work(&mut own);
        self.charge(own.spent());
        result
    }

    /// A slice that goes beyond the budget, for work without which there is no result at all.
    pub fn extra(&self, milliseconds: f64) -> Self {
        Self {
            allowed: milliseconds,
            started: self.started.map(|_| Instant::now()),
            worked: 0.0,
            stopped: self.stopped.clone(),
            hurried: None,
        }
    }
}

/// Threads that last from one round of work to the next. New ones each round would often start on a busy core.
pub(crate) struct Threads(Option<rayon::ThreadPool>);

impl Threads {
    /// `count` includes the caller's. If no more can be started, it does all the work.
    pub fn new(count: usize) -> Self {
        Self((count > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(count - 1).build().ok()).flatten())
    }

    /// Runs `task` on each item, the first on this thread. A panic in any goes on to the caller.
    pub fn run<T: Send, R: Send>(&self, items: impl IntoIterator<Item = T>, task: impl Fn(T) -> R + Sync) -> Vec<R> {
        let Some(pool) = &self.0 else { return items.into_iter().map(task).collect() };
        let (items, task): (Vec<T>, _) = (items.into_iter().collect(), &task);
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        pool.in_place_scope(|scope| {
            let mut jobs = items.into_iter().zip(&mut results);
            let own = jobs.next();
            jobs.for_each(|(item, result)| scope.spawn(move |_| *result = Some(task(item))));
            own.into_iter().for_each(|(item, result)| *result = Some(task(item)));
        });
        results.into_iter().flatten().collect()
    }
}
