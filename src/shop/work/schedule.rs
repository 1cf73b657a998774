//! Each machine's queue, with the day on which each of its layouts will be finished.

use std::cmp::Ordering;

use jiff::civil::{Date, DateTime};
use serde::Deserialize;

use super::calendar::Calendar;
use crate::model::Material;
use crate::setup::Machine;
use crate::shop::archive::items::cutting_code;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, QUEUE_STATES, QueueState, YES_OR_NO, column, parse};
use crate::shop::database::{Connection, json_column, or_default, params};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::queue::{DUE, SheetCode};
use crate::shop::reference::{machines, materials};
use crate::shop::{Grid, Register};
use crate::text::msg;

const COLUMNS: [Column; 18] = [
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
    column!("locked", "column-locked", Choice(YES_OR_NO)),
];

/// Where a sheet stands in its machine's queue. Those whose metal is still on order come last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::shop) struct Place {
    pub expected: Option<Date>,
    pub due: Option<Date>,
    /// Given by the planner: the number of a day, and a fraction for the order within it.
    pub turn: Option<f64>,
}

impl Place {
    /// A sheet that the planner has not moved comes last in the day on which it is due.
    pub fn turn(self) -> f64 {
        let day = self.due.unwrap_or(Date::MAX);
        self.turn.unwrap_or(f64::from(day.year()) * 366.0 + f64::from(day.day_of_year()) + 0.999)
    }

    pub fn compare(self, other: Self) -> Ordering {
        self.expected.cmp(&other.expected).then(self.turn().total_cmp(&other.turn()))
    }

    /// What is wrong with sheets that will be cut on this day.
    pub fn state(self, is_outdated: bool, finish: Date) -> Option<QueueState> {
        if is_outdated {
            Some(QueueState::Outdated)
        } else if self.due.is_some_and(|due| due < finish) {
            Some(QueueState::Late)
        } else {
            self.expected.map(|_| QueueState::AwaitsMetal)
        }
    }
}

/// The sheets of one layout that wait, and come from one lot.
#[derive(Deserialize)]
pub(in crate::shop) struct Waiting {
    /// Counted from 0.
    pub layout: usize,
    pub waiting: i64,
    pub cut: i64,
    /// For one sheet.
    minutes: Option<f64>,
    pub program: Option<String>,
    #[serde(deserialize_with = "json_column")]
    parts: Vec<String>,
    pub plan_id: i64,
    pub plan: String,
    pub ticket: String,
    pub machine: Option<String>,
    pub cutting: String,
    pub orders: Option<String>,
    outdated: Option<String>,
    /// Those of its parts that the archive has changed since.
    #[serde(skip)]
    pub changed: Vec<String>,
    #[serde(deserialize_with = "or_default")]
    grade: String,
    #[serde(deserialize_with = "or_default")]
    thickness: f64,
    section: Option<String>,
    pub lot: String,
    pub owner: Option<String>,
    heat: Option<String>,
    pub location: Option<String>,
    /// The day on which its metal should arrive, if that is still on order.
    expected: Option<Date>,
    length: Option<f64>,
    width: Option<f64>,
    due: Option<Date>,
    turn: Option<f64>,
    pub locked: bool,
}

/// Machine by machine, in the order of cutting.
pub(in crate::shop) fn waiting(database: &Connection, machines: &[Machine]) -> Outcome<Vec<Waiting>> {
    let sql = format!(
        "SELECT q.layout, q.waiting, q.cut, q.minutes, q.program, q.parts, q.turn, q.locked, p.id AS plan_id,
                p.number AS plan, p.ticket, p.machine, p.cutting, p.orders, p.outdated, p.grade, p.thickness, p.section,
                s.number AS lot, s.owner, s.heat, s.location, s.expected, s.length, s.width, {DUE} AS due
         FROM queue q CROSS JOIN plans p ON p.id = q.plan CROSS JOIN stock s ON s.id = q.stock
         WHERE q.waiting > 0 ORDER BY q.id"
    );
    let mut lines: Vec<Waiting> = database.all(&sql, params![])?;
    for line in &mut lines {
        let machine = line.machine_among(database, machines)?;
        line.machine = machine.map(|machine| machine.name.clone()).or(line.machine.take());
        if line.outdated.is_some() {
            let sql = "SELECT part FROM plan_parts WHERE plan = :plan AND superseded = 1";
            line.changed = database.all(sql, params![plan = line.plan_id])?;
            line.changed.retain(|part| line.parts.contains(part));
        }
    }
    lines.sort_by(|a, b| a.place().compare(b.place()));
    lines.sort_by_key(|line| (line.machine.is_none(), line.machine.clone()));
    Ok(lines)
}

pub(super) fn at(database: &Connection, only: Option<&str>, now: DateTime) -> Outcome<Grid> {
    let only = only.map(|name| parse::existing(database, Register::Machines, name)).transpose()?;
    let machines = machines::machines(database)?;
    let work_days = materials::settings(database)?.work_days;
    let mut rows = Vec::new();
    for own in waiting(database, &machines)?.chunk_by(|one, next| one.machine == next.machine) {
        let machine = machines.iter().find(|machine| Some(&machine.name) == own[0].machine.as_ref());
        if only.is_some() && only != machine.map(|machine| machine.id) {
            continue;
        }
        let mut calendar = Calendar::starting(now, machine, work_days);
        for line in own {
            rows.push(line.cells(calendar.finish(line.expected, line.all_minutes())));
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

    pub fn all_minutes(&self) -> Option<f64> {
        self.minutes.map(|each| each * self.waiting as f64)
    }

    pub fn place(&self) -> Place {
        Place { expected: self.expected, due: self.due, turn: self.turn }
    }

    pub fn material(&self) -> Material {
        Material {
            grade: self.grade.clone(),
            thickness: self.thickness,
            section: self.section.clone(),
            ..Material::default()
        }
    }

    pub fn is_of_layout(&self, other: &Self) -> bool {
        self.plan_id == other.plan_id && self.layout == other.layout
    }

    /// Of the box round one sheet.
    pub fn area(&self) -> f64 {
        self.length.unwrap_or(0.0) * self.width.unwrap_or(1.0)
    }

    pub fn size(&self) -> String {
        let sizes = [self.length, self.width].into_iter().flatten().map(|size| format!("{size:.0}"));
        sizes.collect::<Vec<_>>().join(" × ")
    }

    fn cells(&self, finish: Date) -> Vec<serde_json::Value> {
        cells![
            self.machine.as_deref(),
            self.due.map(|due| due.to_string()),
            finish.to_string(),
            self.place().state(!self.changed.is_empty(), finish).map(QueueState::code),
            self.orders.as_deref(),
            self.plan.as_str(),
            self.layout + 1,
            self.waiting,
            self.cut,
            self.all_minutes(),
            self.program.as_deref(),
            material_name(&self.material()),
            self.size(),
            self.lot.as_str(),
            self.heat.as_deref(),
            self.location.as_deref(),
            SheetCode { plan: self.plan_id, layout: self.layout + 1 }.digits(),
            self.locked.then_some("yes"),
        ]
    }
}
