//! Each machine's queue, with the day on which each of its layouts will be finished.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime};

use crate::Result;
use crate::model::Material;
use crate::shop::archive::items::cutting_code;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, QUEUE_STATES, QueueState, column, parse};
use crate::shop::database::{Cells, Connection};
use crate::shop::orders::batches::material_name;
use crate::shop::reference::{machines, materials};
use crate::shop::{Grid, Machine, Register, Shop};
use crate::text::msg;

/// Of a machine that does not state its own.
const USUAL_HOURS: f64 = 8.0;
const SHIFT_START_HOUR: f64 = 8.0;

const COLUMNS: [Column; 14] = [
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
];

impl Shop {
    /// The sheets that wait, for each machine or for the one named, the earliest due first.
    pub(crate) fn queue(&self, machine: Option<&str>) -> Result<Grid> {
        self.queue_at(machine, jiff::ZonedDateTime::now().datetime())
    }

    pub(in crate::shop) fn queue_at(&self, machine: Option<&str>, now: DateTime) -> Result<Grid> {
        self.read(|database| queue(database, machine, now))
    }
}

fn queue(database: &Connection, only: Option<&str>, now: DateTime) -> Outcome<Grid> {
    let only = only.map(|name| parse::existing(database, Register::Machines, name)).transpose()?;
    let (machines, work_days) = (machines::machines(database)?, materials::settings(database)?.work_days);
    let waiting =
        "SELECT q.layout, q.waiting, q.cut, q.minutes, q.program, q.parts, p.id, p.number AS plan, p.machine, p.cutting, p.orders,
                          p.outdated, p.grade, p.thickness, p.section, s.number AS lot, s.length, s.width,
                          (SELECT min(o.due) FROM credits c CROSS JOIN orders o ON o.id = c.\"order\"
                           WHERE c.plan = p.id AND c.quantity > c.cut) AS due
                   FROM queue q CROSS JOIN plans p ON p.id = q.plan CROSS JOIN stock s ON s.id = q.stock
                   WHERE q.waiting > 0 ORDER BY due NULLS LAST, q.id";
    let mut lines = Vec::new();
    for row in database.rows(waiting, ())? {
        let machine = machine_of(database, &row, &machines)?;
        let name = machine.map(|machine| machine.name.clone()).or(row.named("machine")?);
        lines.extend((only.is_none() || only == machine.map(|machine| machine.id)).then_some((name, machine, row)));
    }
    lines.sort_by_key(|(name, ..)| (name.is_none(), name.clone()));
    let mut rows = Vec::new();
    for own in lines.chunk_by(|one, next| one.0 == next.0) {
        let hours = own[0].1.and_then(|machine| machine.hours).unwrap_or(USUAL_HOURS);
        let mut calendar = Calendar::starting(now, hours, work_days);
        for (name, _, row) in own {
            let count: f64 = row.named("waiting")?;
            let minutes = row.named::<Option<f64>>("minutes")?.map(|each| each * count);
            rows.push(line(
                name.as_deref(),
                row,
                is_outdated(database, row)?,
                minutes,
                calendar.spend(minutes.unwrap_or(0.0)),
            )?);
        }
    }
    Ok(Grid::statement(msg!("shop-queue"), &COLUMNS, rows).summed(&["waiting", "minutes"], &[]))
}

/// A plan for shears or a saw names no machine, and goes to the first of its kind.
fn machine_of<'a>(database: &Connection, row: &Cells, machines: &'a [Machine]) -> Outcome<Option<&'a Machine>> {
    if let Some(name) = row.named::<Option<String>>("machine")? {
        let id = parse::named(database, Register::Machines, &name)?;
        return Ok(machines.iter().find(|machine| Some(machine.id) == id));
    }
    let cutting: String = row.named("cutting")?;
    Ok(machines.iter().find(|machine| machine.process.is_none() && cutting_code(machine.kind) == cutting))
}

fn is_outdated(database: &Connection, row: &Cells) -> Outcome<bool> {
    if row.named::<Option<String>>("outdated")?.is_none() {
        return Ok(false);
    }
    let parts: Vec<String> = serde_json::from_str(&row.named::<String>("parts")?)?;
    let changed = "SELECT part FROM plan_parts WHERE plan = ? AND superseded = 1";
    Ok(database.all(changed, [row.named::<i64>("id")?])?.iter().any(|part| parts.contains(part)))
}

fn line(
    machine: Option<&str>,
    row: &Cells,
    is_outdated: bool,
    minutes: Option<f64>,
    finish: Date,
) -> Outcome<Vec<serde_json::Value>> {
    let (text, number) = (|key| row.named::<Option<String>>(key), |key| row.named::<Option<f64>>(key));
    let (due, finish) = (text("due")?, finish.to_string());
    let is_late = due.as_ref().is_some_and(|due| *due < finish);
    let state = is_outdated.then_some(QueueState::Outdated).or(is_late.then_some(QueueState::Late));
    let material = Material {
        grade: text("grade")?.unwrap_or_default(),
        thickness: number("thickness")?.unwrap_or(0.0),
        section: text("section")?,
        ..Material::default()
    };
    let sizes = [number("length")?, number("width")?].into_iter().flatten().map(|size| format!("{size:.0}"));
    Ok(cells![
        machine,
        due,
        finish,
        state.map(QueueState::code),
        text("orders")?,
        text("plan")?,
        row.named::<i64>("layout")? + 1,
        row.named::<i64>("waiting")?,
        row.named::<i64>("cut")?,
        minutes,
        text("program")?,
        material_name(&material),
        sizes.collect::<Vec<_>>().join(" × "),
        text("lot")?,
    ])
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
        let (daily, clock) = (60.0 * hours, 60.0 * f64::from(now.hour()) + f64::from(now.minute()));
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
