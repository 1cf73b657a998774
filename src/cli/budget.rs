//! The time that a command may take, and its progress on a terminal.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use clap::{Arg, ArgMatches};
use indicatif::{ProgressBar, ProgressStyle};

use super::numbers;
use crate::number::Unit;
use crate::planner::Progress;
use crate::text::{Language, tr};
use crate::{Budget, Control};

const TICK: Duration = Duration::from_millis(200);

pub(super) fn time_argument(usual: &'static str, language: Language) -> Arg {
    let seconds = numbers::positive(Unit::Second, 1e6);
    Arg::new("time")
        .long("time")
        .value_name("S")
        .default_value(usual)
        .value_parser(seconds)
        .help(tr!(language, "cli-run-time"))
}

/// The limit is for the whole run, so some of it is kept for writing the results.
pub(super) fn of_time(matches: &ArgMatches, started: Instant) -> Control {
    let seconds = matches.get_one::<f64>("time").copied().unwrap_or_default();
    let solving = Duration::from_secs_f64(seconds - (0.2 + 0.01 * seconds).min(0.25 * seconds));
    Control::new(Budget::Time(solving.saturating_sub(started.elapsed())))
}

/// It shows only on a terminal.
pub(super) fn spinner() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {elapsed} {msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(TICK);
    }
    spinner
}

/// Shows how many of its jobs `work` has done.
pub(super) fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let spinner = spinner();
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let [done, all] = progress.counts();
                spinner.set_message(format!("{done} / {all}"));
            }
            spinner.finish_and_clear();
        });
        let _running = running;
        work(progress)
    })
}
