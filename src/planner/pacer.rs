//! Keeps reports of better plans from slowing the search that finds them.

use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Reports may take this long, and after that one part in `SHARE` of the time.
const HEAD_START: Duration = Duration::from_millis(40);
const SHARE: u32 = 25;

/// It counts what reports cost, not how often they come: one that is dropped may be the last for a long time, and Stop
/// would then keep a worse plan.
pub(super) struct Pacer {
    started: Instant,
    spent: Mutex<Duration>,
}

impl Pacer {
    pub fn new() -> Self {
        Self { started: Instant::now(), spent: Mutex::default() }
    }

    pub fn allow(&self, report: impl FnOnce()) {
        if let Ok(mut spent) = self.spent.lock()
            && *spent < HEAD_START + self.started.elapsed() / SHARE
        {
            let began = Instant::now();
            report();
            *spent += began.elapsed();
        }
    }
}
