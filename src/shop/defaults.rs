//! What the reference data gives a job: densities, prices, and the machine's cut chart.

use rusqlite::{Connection, OptionalExtension};

use super::failure::Outcome;
use super::register::parse;
use super::{Register, Shop};
use crate::Result;
use crate::model::{Costs, CutChart, Job, Kind, Process};
use crate::text::{Message, msg};

/// The masses of rolled sections are listed for this, kg/m³.
pub(super) const STEEL_DENSITY: f64 = 7850.0;
/// For a machine that does not state its own, mm/min.
const USUAL_RAPID: f64 = 10_000.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grade {
    pub name: String,
    /// kg/m³.
    pub density: f64,
    pub price_per_kg: Option<f64>,
    /// The group that cut charts go by: `carbon`, `stainless`, `aluminium`, `copper`, `magnesium`, `titanium` or `other`.
    pub family: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    pub name: String,
    /// In steel.
    pub kg_per_m: f64,
    /// Of a bar as it is sold.
    pub length: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Machine {
    pub name: String,
    /// The kind of job that it does.
    pub kind: Kind,
    /// `None` for saws and shears.
    pub process: Option<Process>,
    pub post: Option<String>,
    /// Of the largest stock that it takes.
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub(super) id: i64,
    process_code: String,
    rapid: f64,
}

pub(super) struct Settings {
    pub company: String,
    pub currency: String,
    pub least_remnant: [f64; 2],
    pub least_bar: f64,
    pub planning_kim: f64,
}

impl Shop {
    pub(crate) fn grades(&self) -> Result<Vec<Grade>> {
        self.read(|database| grades(database, None))
    }

    /// Lengths and widths of sheets as they are sold, the smallest first.
    pub(crate) fn sheet_sizes(&self) -> Result<Vec<[f64; 2]>> {
        self.read(sheet_sizes)
    }

    pub(crate) fn sections(&self) -> Result<Vec<Section>> {
        self.read(|database| sections(database, None))
    }

    pub(crate) fn machines(&self) -> Result<Vec<Machine>> {
        self.read(machines)
    }

    /// Fills in what the job leaves out: density, price, mass per metre, least remnant, and the cutting's chart and
    /// costs. Nothing that the job states is changed. Returns warnings of what the database does not know.
    pub fn complete(&self, job: &mut Job) -> Result<Vec<Message>> {
        self.read(|database| complete(database, job))
    }

    /// Sets a job up for a machine: its process and post, and the kerf, spacing, margin, leads, speeds and costs of its
    /// chart for the job's material. Where there is no such chart, warns and leaves the gaps and leads as they were.
    pub(crate) fn equip(&self, job: &mut Job, machine: &Machine) -> Result<Vec<Message>> {
        self.read(|database| equip(database, job, machine))
    }
}

pub(super) fn settings(database: &Connection) -> Outcome<Settings> {
    let sql = "SELECT coalesce(company, ''), coalesce(currency, ''), least_length, least_width, least_bar, planning_kim FROM settings";
    let (company, currency, length, width, least_bar, planning_kim) =
        database.prepare_cached(sql)?.query_row([], |row| row.try_into())?;
    Ok(Settings { company, currency, least_remnant: [length, width], least_bar, planning_kim })
}

fn grades(database: &Connection, only: Option<i64>) -> Outcome<Vec<Grade>> {
    let mut rows =
        database.prepare_cached("SELECT name, density, price, family FROM grades WHERE id = coalesce(?, id)")?;
    let grade = |row: &rusqlite::Row| {
        Ok(Grade { name: row.get(0)?, density: row.get(1)?, price_per_kg: row.get(2)?, family: row.get(3)? })
    };
    Ok(rows.query_map([only], grade)?.collect::<Result<_, _>>()?)
}

pub(super) fn grade(database: &Connection, name: &str) -> Outcome<Option<Grade>> {
    parse::named(database, Register::Grades, name)?.map_or(Ok(None), |id| Ok(grades(database, Some(id))?.pop()))
}

fn sections(database: &Connection, only: Option<i64>) -> Outcome<Vec<Section>> {
    let mut rows = database.prepare_cached("SELECT name, kg_per_m, length FROM sections WHERE id = coalesce(?, id)")?;
    let section = |row: &rusqlite::Row| Ok(Section { name: row.get(0)?, kg_per_m: row.get(1)?, length: row.get(2)? });
    Ok(rows.query_map([only], section)?.collect::<Result<_, _>>()?)
}

pub(super) fn section(database: &Connection, name: &str) -> Outcome<Option<Section>> {
    parse::named(database, Register::Sections, name)?.map_or(Ok(None), |id| Ok(sections(database, Some(id))?.pop()))
}

pub(super) fn sheet_sizes(database: &Connection) -> Outcome<Vec<[f64; 2]>> {
    let mut rows = database.prepare_cached("SELECT length, width FROM sheets ORDER BY length * width")?;
    Ok(rows.query_map([], |row| Ok([row.get(0)?, row.get(1)?]))?.collect::<Result<_, _>>()?)
}

pub(super) fn machines(database: &Connection) -> Outcome<Vec<Machine>> {
    let mut rows = database.prepare_cached("SELECT id, name, process, post, length, width, rapid FROM machines")?;
    let machine = |row: &rusqlite::Row| {
        let (id, name, process_code, post, length, width, rapid): (_, _, String, _, _, _, Option<f64>) =
            row.try_into()?;
        let kind = match process_code.as_str() {
            "saw" => Kind::Linear,
            "shears" => Kind::Guillotine,
            _ => Kind::Contour,
        };
        let process = serde_json::from_value(process_code.as_str().into()).ok();
        Ok(Machine { name, kind, process, post, length, width, id, process_code, rapid: rapid.unwrap_or(USUAL_RAPID) })
    };
    Ok(rows.query_map([], machine)?.collect::<Result<_, _>>()?)
}

pub(super) fn complete(database: &Connection, job: &mut Job) -> Outcome<Vec<Message>> {
    let (mut warnings, material, settings) = (Vec::new(), &mut job.material, settings(database)?);
    let grade = grade(database, &material.grade)?;
    material.density = material.density.or(grade.as_ref().map(|grade| grade.density));
    material.price_per_kg = material.price_per_kg.or(grade.as_ref().and_then(|grade| grade.price_per_kg));
    if material.density.is_none() && !material.grade.trim().is_empty() {
        warnings.push(msg!("shop-unknown-grade", grade = &material.grade));
    }
    if let (Some(name), None) = (&material.section, material.kg_per_m) {
        match section(database, name)? {
            Some(section) => {
                material.kg_per_m = material.density.map(|density| section.kg_per_m * density / STEEL_DENSITY)
            }
            None => warnings.push(msg!("shop-unknown-name", name = name, register = Register::Sections.title())),
        }
    }
    if job.kind == Kind::Stamping {
        super::die::complete(database, job, grade.as_ref())?;
    }
    job.least_remnant.get_or_insert(if job.kind == Kind::Linear {
        [settings.least_bar, 1.0]
    } else {
        settings.least_remnant
    });
    let Some(cutting) = job.cutting.as_ref().filter(|cutting| cutting.chart.is_none() || cutting.costs.is_none())
    else {
        return Ok(warnings);
    };
    let named = cutting.machine.as_ref().map(|name| parse::named(database, Register::Machines, name)).transpose()?;
    if let (Some(name), Some(None)) = (&cutting.machine, named) {
        warnings.push(msg!("shop-unknown-name", name = name, register = Register::Machines.title()));
    }
    let candidates = machines(database)?.into_iter().filter(|machine| machine.process == Some(cutting.process));
    let likeliest = candidates
        .min_by_key(|machine| (Some(Some(machine.id)) != named, machine.post.as_ref() != Some(&cutting.post)));
    let chart = likeliest.map(|machine| Chart::find(database, &machine, job)).transpose()?.flatten();
    match (chart, &mut job.cutting) {
        (Some(chart), Some(cutting)) => {
            cutting.chart = cutting.chart.or(chart.speeds);
            cutting.costs = cutting.costs.or(chart.costs);
        }
        _ if grade.is_some() => warnings.push(no_chart(job)),
        _ => {}
    }
    Ok(warnings)
}

pub(super) fn equip(database: &Connection, job: &mut Job, machine: &Machine) -> Outcome<Vec<Message>> {
    let chart = Chart::find(database, machine, job)?;
    if let Some(chart) = &chart {
        (job.kerf, job.spacing, job.margin) = (chart.kerf, chart.spacing, chart.margin);
    }
    job.cutting = machine.process.map(|process| {
        let mut cutting = job.cutting.take().unwrap_or_default();
        (cutting.process, cutting.machine) = (process, Some(machine.name.clone()));
        cutting.post = machine.post.clone().unwrap_or(cutting.post);
        (cutting.chart, cutting.costs) = chart.as_ref().map_or((None, None), |chart| (chart.speeds, chart.costs));
        [cutting.lead_in, cutting.lead_out] =
            chart.as_ref().map_or([cutting.lead_in, cutting.lead_out], |chart| chart.leads);
        cutting
    });
    Ok(chart.is_none().then(|| no_chart(job)).into_iter().collect())
}

fn no_chart(job: &Job) -> Message {
    msg!("shop-no-chart", grade = &job.material.grade, thickness = job.material.thickness)
}

pub(super) struct Chart {
    kerf: f64,
    spacing: f64,
    margin: f64,
    leads: [f64; 2],
    speeds: Option<CutChart>,
    costs: Option<Costs>,
}

impl Chart {
    /// Rows of the machine itself come before those of its process, and rows of the material's family before those for
    /// any. Between two thicknesses the figures are interpolated; above the greatest there is no chart.
    pub fn find(database: &Connection, machine: &Machine, job: &Job) -> Outcome<Option<Self>> {
        let (family, thickness) =
            (grade(database, &job.material.grade)?.map(|grade| grade.family), job.material.thickness);
        let row = |test: &str, order: &str, owner: Option<i64>, family: Option<&str>| {
            let sql = format!(
                "SELECT thickness, kerf, spacing, margin, lead_in, lead_out, feed, pierce_seconds, cut_per_m, idle_per_m, pierce_cost
                 FROM charts WHERE process = ?1 AND machine IS ?2 AND family IS ?3 AND {test} ORDER BY {order} LIMIT 1"
            );
            let figures =
                |row: &rusqlite::Row| (0..11).map(|column| row.get(column)).collect::<Result<Vec<Option<f64>>, _>>();
            database
                .prepare_cached(&sql)?
                .query_row((&machine.process_code, owner, family, thickness), figures)
                .optional()
        };
        for (owner, family) in
            [Some(machine.id), None].into_iter().flat_map(|owner| [(owner, family.as_deref()), (owner, None)])
        {
            let Some(above) = row("coalesce(thickness, ?4) >= ?4", "thickness NULLS LAST", owner, family)? else {
                continue;
            };
            let below = row("thickness < ?4", "thickness DESC", owner, family)?.unwrap_or_else(|| above.clone());
            let span = below[0].zip(above[0]).filter(|(thin, thick)| thin < thick);
            // A machine's own row for a thick plate says nothing about thin sheet, which the process's rows may cover.
            if owner.is_some() && span.is_none() && above[0].is_some_and(|thick| thick > 1.5 * thickness) {
                continue;
            }
            let share = span.map_or(1.0, |(thin, thick)| (thickness - thin) / (thick - thin));
            let figure = |column: usize| {
                let between = below[column].zip(above[column]).map(|(thin, thick)| thin + (thick - thin) * share);
                between.or(above[column]).map(|figure| (figure * 100.0).round() / 100.0)
            };
            let or_zero = |column| figure(column).unwrap_or(0.0);
            let speeds =
                |feed| CutChart { feed, rapid: machine.rapid, pierce_seconds: or_zero(7), ..CutChart::default() };
            return Ok(Some(Self {
                kerf: or_zero(1),
                spacing: or_zero(2),
                margin: or_zero(3),
                leads: [or_zero(4), or_zero(5)],
                speeds: figure(6).map(speeds),
                costs: figure(8).map(|cut_per_m| Costs { cut_per_m, idle_per_m: or_zero(9), pierce: or_zero(10) }),
            }));
        }
        Ok(None)
    }
}
