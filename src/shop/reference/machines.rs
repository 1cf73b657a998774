//! The shop's machines, and the rows of the cut charts that each can use.

use serde::Deserialize;

use crate::Result;
use crate::model::{Cutting, Described, Field, Kind, MachineRules, Rates, Timing};
use crate::setup::{BlankingLimits, ChartRow, Machine, OwnRules, Scope};
use crate::shop::Shop;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::CHART_SUITS_MACHINE;
use crate::shop::database::{Cells, Connection, params};

impl Shop {
    pub(crate) fn machines(&self) -> Result<Vec<Machine>> {
        self.read(machines)
    }
}

pub(in crate::shop) fn machines(database: &Connection) -> Outcome<Vec<Machine>> {
    database.rows("SELECT * FROM machines ORDER BY id", params![])?.iter().map(machine).collect()
}

fn machine(cells: &Cells) -> Outcome<Machine> {
    #[derive(Deserialize)]
    struct Row {
        id: i64,
        name: String,
        process: String,
        post: Option<String>,
        length: Option<f64>,
        width: Option<f64>,
        hours: Option<f64>,
        rapid: Option<f64>,
    }
    let Row { id, name, process, post, length, width, hours, rapid } = cells.read()?;
    let kind = match process.as_str() {
        "saw" => Kind::Linear,
        "shears" => Kind::Guillotine,
        "press" => Kind::Stamping,
        _ => Kind::Contour,
    };
    let rules = OwnRules {
        least_hole: rule(cells, &Cutting::LEAST_HOLE.field)?,
        small_hole: rule(cells, &Cutting::SMALL_HOLE.field)?,
        figures: MachineRules::FIGURES.iter().map(|figure| rule(cells, &figure.field)).collect::<Outcome<_>>()?,
    };
    let mut timing = Timing::default();
    for figure in Timing::FIGURES {
        (figure.set)(&mut timing, cells.named(figure.field.key)?);
    }
    let mut rates = Rates::default();
    for figure in Rates::FIGURES {
        (figure.set)(&mut rates, cells.named(figure.field.key)?);
    }
    let limits: BlankingLimits = cells.read()?;
    let process = serde_json::from_value(process.into()).ok();
    Ok(Machine { id, name, kind, process, post, length, width, hours, rapid, rules, timing, limits, rates })
}

/// Each rule has the column of its key.
fn rule(cells: &Cells, field: &Field) -> Outcome<Option<f64>> {
    if !field.is_switch {
        return cells.named(field.key);
    }
    let code: Option<String> = cells.named(field.key)?;
    Ok(code.map(|code| f64::from(code == "yes")))
}

/// The highest rating first, and within one the thinnest first.
pub(super) fn chart_rows(database: &Connection, machine: &Machine) -> Outcome<Vec<ChartRow>> {
    let sql = format!(
        "SELECT t.* FROM charts t, machines m WHERE m.id = :machine AND {CHART_SUITS_MACHINE}
         ORDER BY coalesce(t.current, t.power) DESC NULLS LAST, t.thickness NULLS LAST, t.id"
    );
    database.rows(&sql, params![machine = machine.id])?.iter().map(chart_row).collect()
}

fn chart_row(cells: &Cells) -> Outcome<ChartRow> {
    #[derive(Deserialize)]
    struct Row {
        machine: Option<i64>,
        family: Option<String>,
        thickness: Option<f64>,
        current: Option<f64>,
        power: Option<f64>,
        nozzle: Option<String>,
        gas: Option<String>,
        material_number: Option<u32>,
        pierce_limit: Option<f64>,
        source: Option<String>,
    }
    let row: Row = cells.read()?;
    let scope = match row.machine {
        Some(_) => Scope::Machine,
        None if row.current.is_some() || row.power.is_some() || row.nozzle.is_some() => Scope::Equipment,
        None => Scope::General,
    };
    Ok(ChartRow {
        scope,
        family: row.family,
        thickness: row.thickness,
        current: row.current,
        power: row.power,
        nozzle: row.nozzle,
        gas: row.gas,
        material_number: row.material_number,
        pierce_limit: row.pierce_limit,
        is_the_shops: row.source.is_none_or(|source| source == "user"),
        figures: cells.read()?,
    })
}
