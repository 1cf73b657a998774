//! The archive of layouts: whole plans with their figures.

use std::path::Path;

use rusqlite::{Connection, OptionalExtension, params};
use serde_json::json;

use crate::costing::{Estimate, MetalCost};
use crate::model::{Job, Layout, Plan};
use crate::shop::archive::items::cutting_code;
use crate::shop::archive::revision::Standing;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::fold;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{self, PlanState};
use crate::shop::database::register::{Column, column, parse};
use crate::shop::reference::defaults;
use crate::shop::store::balance::Balance;
use crate::shop::store::stock;
use crate::shop::{Grid, Register, Shop};
use crate::text::msg;
use crate::{Result, costing, import, remnant, verify};

/// A plan's row in the archive.
pub(in crate::shop) struct Archived {
    pub id: i64,
    pub number: String,
    pub state: PlanState,
    pub time: String,
}

impl Archived {
    pub fn select(database: &Connection, test: &str, value: impl rusqlite::ToSql) -> Outcome<Option<Self>> {
        let mut rows = database.prepare_cached(&format!("SELECT id, number, state, time FROM plans WHERE {test}"))?;
        let archived =
            |row: &rusqlite::Row| row.try_into().map(|(id, number, state, time)| Self { id, number, state, time });
        Ok(rows.query_row([value], archived).optional()?)
    }

    pub fn named(database: &Connection, number: &str) -> Outcome<Self> {
        let id = parse::existing(database, Register::Plans, number)?;
        Ok(Self::select(database, "id = ?", id)?.ok_or_else(|| msg!("shop-no-row"))?)
    }

    pub fn of(database: &Connection, plan: &Plan) -> Outcome<Option<Self>> {
        Self::select(database, "fingerprint = ?", fingerprint(plan))
    }
}

impl Shop {
    /// Keeps a plan in the archive without touching stock or orders, and returns its number.
    pub(crate) fn save_plan(&self, plan: &Plan) -> Result<String> {
        plan.validate()?;
        self.write(|database| match Archived::of(database, plan)? {
            Some(booked) if booked.state != PlanState::Saved => Ok(booked.number),
            _ => {
                let plan = completed(database, plan)?;
                Ok(store(database, &plan, &Balance::on_paper(&plan), PlanState::Saved)?.number)
            }
        })
    }

    /// The archived plan with this number.
    pub(crate) fn plan(&self, number: &str) -> Result<Plan> {
        self.read(|database| {
            let id = Archived::named(database, number)?.id;
            let text: String =
                database.query_row("SELECT json FROM plan_files WHERE plan = ?", [id], |row| row.get(0))?;
            Ok(import::parse_plan(text.as_bytes(), Path::new(""))?)
        })
    }

    /// For each month, the plans accepted in it with their masses and KIM. `daily` asks for days instead.
    pub(crate) fn kim_history(&self, daily: bool) -> Result<Grid> {
        const COLUMNS: [Column; 7] = [
            column!("period", "column-time", Date),
            column!("plans", "column-plans", Count),
            column!("stock_kg", "column-stock-mass", Number(1)),
            column!("parts_kg", "column-parts-mass", Number(1)),
            column!("remnants_kg", "column-remnants-mass", Number(1)),
            column!("kim", "column-kim", Share),
            column!("net_kim", "column-net-kim", Share),
        ];
        self.read(|database| {
            let mut periods = database.prepare_cached(
                "SELECT substr(time, 1, ?) AS period, count(*), total(stock_grams), total(parts_grams), total(remnant_grams)
                 FROM plans WHERE state = 'accepted' GROUP BY period",
            )?;
            let row = |row: &rusqlite::Row| {
                let (period, plans, stock, parts, remnants): (String, i64, f64, f64, f64) = row.try_into()?;
                Ok(cells![period, plans, stock / 1e3, parts / 1e3, remnants / 1e3, parts / stock, parts / (stock - remnants)])
            };
            let rows: Vec<_> = periods.query_map([if daily { 10 } else { 7 }], row)?.collect::<Result<_, _>>()?;
            Ok(Grid::statement(msg!("shop-kim-history"), &COLUMNS, rows))
        })
    }
}

/// The same for the same parts in the same places, however they are routed and wherever the file has been.
fn fingerprint(plan: &Plan) -> String {
    let job = &plan.job;
    let layouts = plan.layouts.iter().map(|layout| {
        let places = layout.placements.iter().map(|at| json!([at.part, at.x, at.y, at.angle, at.mirror]));
        json!([layout.stock, layout.length, layout.width, layout.repeat, places.collect::<Vec<_>>()])
    });
    let material = json!([job.material.grade, job.material.thickness, job.material.section]);
    fold::digest(&json!([job.name, job.orders, job.ticket, material, layouts.collect::<Vec<_>>()]).to_string())
}

/// What all plans for one piece of work share.
pub(in crate::shop) fn ticket(plan: &Plan) -> String {
    plan.job.ticket.clone().unwrap_or_else(|| fingerprint(plan))
}

/// With what the job leaves out filled in, so that its figures never change with the reference data.
pub(in crate::shop) fn completed(database: &Connection, plan: &Plan) -> Outcome<Plan> {
    require(plan.layouts.iter().any(|layout| !layout.placements.is_empty()), || msg!("shop-empty-plan"))?;
    let mut plan = plan.clone();
    // Remnants that have been decided are on the map, and the shop's least size must not change them.
    if plan.layouts.iter().any(|layout| layout.decided_remnants(&plan.job).is_some()) {
        plan.job.least_remnant = Some(plan.job.least_remnant_size());
    }
    defaults::complete_figures(database, &mut plan.job)?;
    plan.layouts.iter_mut().for_each(|layout| keep_whole_remnants(&plan.job, layout));
    plan.totals = costing::totals(&plan);
    Ok(plan)
}

/// A route of an earlier release may slice a remnant, which then does not go back to stock.
fn keep_whole_remnants(job: &Job, layout: &mut Layout) {
    let mut remnants = remnant::of(job, layout).into_owned();
    if let Some(route) = &layout.route {
        remnants.retain(|remnant| verify::remnants(job, std::slice::from_ref(remnant), route, 0.0).is_ok());
    }
    layout.store_remnants(job, remnants);
}

pub(in crate::shop) fn store(
    database: &Connection,
    plan: &Plan,
    balance: &Balance,
    state: PlanState,
) -> Outcome<Archived> {
    let (job, masses, time) = (&plan.job, balance.masses, stock::now());
    let (id, number) = match Archived::of(database, plan)? {
        Some(earlier) => (earlier.id, earlier.number),
        None => {
            let number = stock::fresh_number(database, Register::Plans, "P")?;
            let add =
                "INSERT INTO plans (number, key, fingerprint, ticket, state, time) VALUES (?, ?, ?, ?, 'saved', '')";
            (
                database.prepare_cached(add)?.insert((&number, fold::key(&number), fingerprint(plan), ticket(plan)))?,
                number,
            )
        }
    };
    let estimate = Estimate::of(job, &plan.totals).with_metal(balance.metal);
    let figures =
        "UPDATE plans SET (state, time, name, orders, cutting, grade, thickness, section, machine, sheets, parts,
                       stock_grams, parts_grams, remnant_grams, scrap_grams, kim, net_kim, minutes,
                       metal_cost, net_metal_cost, cutting_cost, gross_cost, cost)
                   = (?, ?, ?, nullif(?, ''), ?, ?, nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?";
    database.prepare_cached(figures)?.execute(params![
        state,
        time,
        job.name,
        job.orders.join(", "),
        cutting_code(job.kind),
        job.material.grade,
        job.material.thickness,
        job.material.section,
        job.cutting.as_ref().and_then(|cutting| cutting.machine.as_ref()),
        balance.sheets.iter().map(|sheet| sheet.taken.count).sum::<i64>(),
        balance.parts.iter().map(|part| part.pieces).sum::<i64>(),
        masses.stock,
        masses.parts,
        masses.remnants,
        masses.scrap(),
        masses.kim(),
        masses.net_kim(),
        plan.totals.minutes,
        balance.metal.map(|metal| metal.taken),
        balance.metal.map(MetalCost::net),
        plan.totals.cutting_cost,
        estimate.gross().known(),
        estimate.net().known(),
        id,
    ])?;
    register::index(database, Register::Plans, id)?;
    database.prepare_cached("REPLACE INTO plan_files VALUES (?, ?)")?.execute((id, plan.to_json()))?;
    database.prepare_cached("DELETE FROM plan_parts WHERE plan = ?")?.execute([id])?;
    let mut add = database.prepare_cached("INSERT INTO plan_parts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
    for (part, made) in job.parts.iter().zip(&balance.parts).filter(|(_, made)| made.pieces > 0) {
        let item = match Standing::of(database, job, part)? {
            Standing::Current(item) => Some(item.id),
            Standing::Superseded(_) | Standing::Unknown => None,
        };
        add.execute((
            id,
            &part.id,
            item,
            made.pieces,
            made.blank_grams,
            made.gross_grams,
            made.net_grams,
            made.minutes,
            made.cutting_cost,
            made.metal.map(|metal| metal.taken),
            made.metal.map(MetalCost::net),
        ))?;
    }
    Ok(Archived { id, number, state, time })
}
