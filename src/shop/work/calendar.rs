//! When a machine will have done so much work.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime};

use crate::setup::Machine;

/// Of a machine that does not state its own.
const USUAL_HOURS: f64 = 8.0;
const SHIFT_START_HOUR: f64 = 8.0;

/// A machine's working time from some moment on.
#[derive(Clone)]
pub(in crate::shop) struct Calendar {
    day: Date,
    /// Of that day, minutes.
    left: f64,
    daily: f64,
    work_days: i8,
}

impl Calendar {
    pub fn starting(now: DateTime, machine: Option<&Machine>, work_days: i8) -> Self {
        let hours = machine.and_then(|machine| machine.hours).unwrap_or(USUAL_HOURS);
        let daily = 60.0 * hours;
        let clock = 60.0 * f64::from(now.hour()) + f64::from(now.minute());
        // Fewer hours of cutting than a shift has are spread over all of it.
        let end = (60.0 * (SHIFT_START_HOUR + hours.max(USUAL_HOURS))).min(24.0 * 60.0);
        let share_left = ((end - clock) / (60.0 * hours.max(USUAL_HOURS))).clamp(0.0, 1.0);
        let mut calendar = Self { day: now.date(), left: share_left * daily, daily, work_days };
        if !calendar.is_working() {
            calendar.left = 0.0;
        }
        calendar
    }

    fn is_working(&self) -> bool {
        self.day.weekday().to_monday_one_offset() <= self.work_days
    }

    /// Returns the day on which sheets are cut that take so long, and whose metal may still be `expected`.
    pub fn finish(&mut self, expected: Option<Date>, minutes: Option<f64>) -> Date {
        if let Some(day) = expected {
            self.wait_until(day);
        }
        self.spend(minutes.unwrap_or(0.0))
    }

    fn wait_until(&mut self, day: Date) {
        if day > self.day {
            self.day = day;
            self.left = if self.is_working() { self.daily } else { 0.0 };
        }
    }

    /// Returns the day on which so much more work ends.
    pub fn spend(&mut self, minutes: f64) -> Date {
        self.left -= minutes;
        while (self.left < 0.0 || !self.is_working())
            && let Ok(next) = self.day.checked_add(1.day())
        {
            self.day = next;
            self.left += if self.is_working() { self.daily } else { 0.0 };
        }
        self.day
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_runs_on_over_the_end_of_a_shift_and_a_weekend() {
        let days = |now: &str, work_days, minutes: [f64; 3]| {
            let mut calendar = Calendar::starting(now.parse().unwrap(), None, work_days);
            minutes.map(|minutes| calendar.spend(minutes).day())
        };
        // A Friday.
        assert_eq!(days("2027-01-08 15:00", 5, [60.0, 1.0, 480.0]), [8, 11, 12]);
        assert_eq!(days("2027-01-08 06:00", 6, [480.0, 480.0, 1.0]), [8, 9, 11]);
        assert_eq!(days("2027-01-10 09:00", 5, [0.0, 480.0, 1.0]), [11, 11, 12]);
    }
}
