//! Each machine's queue, with the day on which each of its layouts will be finished.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime};
use serde::Deserialize;

use crate::model::Material;
use crate::setup::Machine;
use crate::shop::archive::items::cutting_code;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, QUEUE_STATES, QueueState, column, parse};
use crate::shop::database::{Connection, json_column, or_default, params};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::queue::{DUE, SheetCode};
use crate::shop::reference::{machines, materials};
use crate::shop::{Grid, Register};
use crate::text::msg;

/// Of a machine that does not state its own.
const USUAL_HOURS: f64 = 8.0;
const SHIFT_START_HOUR: f64 = 8.0;

const COLUMNS: [Column; 17] = [
    column!("machine", "column-machine", Text).of_machine(),
    column!("due", "column-due", Date),
    column!("finish", "column-finish", Date),
    column!("state", "column-state", Choice(QUEUE_STATES)),
    column!("orders", "column-order", Text),
    column!("plan", "column-plan", Text),
    column!("layout", "column-layout", Count),
    column!("waiting", "column-waiting", Count),
    column!("cut", "column-cut", Count),
    column!("minutes", "column-minutes", Number(1)),
    column!("program", "map-program", Text),
    column!("material", "column-material", Text),
    column!("size", "column-dimensions", Text),
    column!("lot", "column-lot", Text),
    column!("heat", "column-heat", Text),
    column!("location", "column-location", Text),
    column!("code", "column-code", Text),
];

/// The sheets of one layout that wait, and come from one lot.
#[derive(Deserialize)]
struct Waiting {
    /// Counted from 0.
    layout: i64,
    waiting: i64,
    cut: i64,
    /// For one sheet.
    minutes: Option<f64>,
    program: Option<String>,
    #[serde(deserialize_with = "json_column")]
    parts: Vec<String>,
    plan_id: i64,
    plan: String,
    machine: Option<String>,
    cutting: String,
    orders: Option<String>,
    outdated: Option<String>,
    #[serde(deserialize_with = "or_default")]
    grade: String,
    #[serde(deserialize_with = "or_default")]
    thickness: f64,
    section: Option<String>,
    lot: String,
    heat: Option<String>,
    location: Option<String>,
    /// The day on which its metal should arrive, if that is still on order.
    expected: Option<String>,
    length: Option<f64>,
    width: Option<f64>,
    due: Option<String>,
}

pub(super) fn at(database: &Connection, only: Option<&str>, now: DateTime) -> Outcome<Grid> {
    let only = only.map(|name| parse::existing(database, Register::Machines, name)).transpose()?;
    let machines = machines::machines(database)?;
    let work_days = materials::settings(database)?.work_days;
    let sql = format!(
        "SELECT q.layout, q.waiting, q.cut, q.minutes, q.program, q.parts, p.id AS plan_id, p.number AS plan,
                p.machine, p.cutting, p.orders, p.outdated, p.grade, p.thickness, p.section,
                s.number AS lot, s.heat, s.location, s.expected, s.length, s.width, {DUE} AS due
         FROM queue q CROSS JOIN plans p ON p.id = q.plan CROSS JOIN stock s ON s.id = q.stock
         WHERE q.waiting > 0 ORDER BY s.expected NULLS FIRST, due NULLS LAST, q.id"
    );
    let mut lines = Vec::new();
    for mut line in database.all::<Waiting>(&sql, params![])? {
        let machine = line.machine_among(database, &machines)?;
        if only.is_none() || only == machine.map(|machine| machine.id) {
            line.machine = machine.map(|machine| machine.name.clone()).or(line.machine);
            lines.push(line);
        }
    }
    lines.sort_by_key(|line| (line.machine.is_none(), line.machine.clone()));
    let mut rows = Vec::new();
    for own in lines.chunk_by(|one, next| one.machine == next.machine) {
        let machine = machines.iter().find(|machine| Some(&machine.name) == own[0].machine.as_ref());
        let hours = machine.and_then(|machine| machine.hours).unwrap_or(USUAL_HOURS);
        let mut calendar = Calendar::starting(now, hours, work_days);
        for line in own {
            if let Some(day) = line.expected.as_ref().and_then(|day| day.parse().ok()) {
                calendar.wait_until(day);
            }
            let finish = calendar.spend(line.all_minutes().unwrap_or(0.0)).to_string();
            rows.push(line.cells(&finish, line.state(database, &finish)?));
        }
    }
    Ok(Grid::statement(msg!("shop-queue"), &COLUMNS, rows).summed(&["waiting", "minutes"], &[]))
}

impl Waiting {
    /// A plan for shears, a saw or a press that names no machine goes to the first of its kind.
    fn machine_among<'a>(&self, database: &Connection, machines: &'a [Machine]) -> Outcome<Option<&'a Machine>> {
        if let Some(name) = &self.machine {
            let id = parse::named(database, Register::Machines, name)?;
            return Ok(machines.iter().find(|machine| Some(machine.id) == id));
        }
        Ok(machines.iter().find(|machine| machine.process.is_none() && cutting_code(machine.kind) == self.cutting))
    }

    fn all_minutes(&self) -> Option<f64> {
        self.minutes.map(|each| each * self.waiting as f64)
    }

    fn state(&self, database: &Connection, finish: &str) -> Outcome<Option<QueueState>> {
        if self.outdated.is_some() {
            let sql = "SELECT part FROM plan_parts WHERE plan = :plan AND superseded = 1";
            let changed: Vec<String> = database.all(sql, params![plan = self.plan_id])?;
            if changed.iter().any(|part| self.parts.contains(part)) {
                return Ok(Some(QueueState::Outdated));
            }
        }
        let late = self.due.as_deref().is_some_and(|due| due < finish).then_some(QueueState::Late);
        Ok(late.or(self.expected.is_some().then_some(QueueState::AwaitsMetal)))
    }

    fn cells(&self, finish: &str, state: Option<QueueState>) -> Vec<serde_json::Value> {
        let material = Material {
            grade: self.grade.clone(),
            thickness: self.thickness,
            section: self.section.clone(),
            ..Material::default()
        };
        let sizes = [self.length, self.width].into_iter().flatten().map(|size| format!("{size:.0}"));
        cells![
            self.machine.as_deref(),
            self.due.as_deref(),
            finish,
            state.map(QueueState::code),
            self.orders.as_deref(),
            self.plan.as_str(),
            self.layout + 1,
            self.waiting,
            self.cut,
            self.all_minutes(),
            self.program.as_deref(),
            material_name(&material),
            sizes.collect::<Vec<_>>().join(" × "),
            self.lot.as_str(),
            self.heat.as_deref(),
            self.location.as_deref(),
            SheetCode { plan: self.plan_id, layout: self.layout as usize + 1 }.digits(),
        ]
    }
}

/// A machine's working time from some moment on.
struct Calendar {
    day: Date,
    /// Of that day, minutes.
    left: f64,
    daily: f64,
    work_days: i8,
}

impl Calendar {
    fn starting(now: DateTime, hours: f64, work_days: i8) -> Self {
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

    fn wait_until(&mut self, day: Date) {
        if day > self.day {
            self.day = day;
            self.left = if self.is_working() { self.daily } else { 0.0 };
        }
    }

    /// Returns the day on which so much more work ends.
    fn spend(&mut self, minutes: f64) -> Date {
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
            let mut calendar = Calendar::starting(now.parse().unwrap(), 8.0, work_days);
            minutes.map(|minutes| calendar.spend(minutes).day())
        };
        // A Friday.
        assert_eq!(days("2027-01-08 15:00", 5, [60.0, 1.0, 480.0]), [8, 11, 12]);
        assert_eq!(days("2027-01-08 06:00", 6, [480.0, 480.0, 1.0]), [8, 9, 11]);
        assert_eq!(days("2027-01-10 09:00", 5, [0.0, 480.0, 1.0]), [11, 11, 12]);
    }
}
