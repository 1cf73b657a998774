//! The archive of layouts: whole plans with their figures.

use std::collections::HashMap;
use std::path::Path;

use crate::shop::database::Connection;
use rusqlite::params;
use serde_json::json;

use crate::costing::{Estimate, MetalCost};
use crate::model::{Job, Layout, Plan, Totals};
use crate::shop::archive::items::cutting_code;
use crate::shop::archive::revision;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::fold;
use crate::shop::database::grid::cells;
use crate::shop::database::register::PlanState;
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
        let found = database.first(&format!("SELECT id, number, state, time FROM plans WHERE {test}"), [value])?;
        Ok(found.map(|(id, number, state, time)| Self { id, number, state, time }))
    }

    pub fn with_id(database: &Connection, id: i64) -> Outcome<Self> {
        Ok(Self::select(database, "id = ?", id)?.ok_or_else(|| msg!("shop-no-row"))?)
    }

    pub fn plan(&self, database: &Connection) -> Outcome<Plan> {
        let text: String = database.one("SELECT json FROM plan_files WHERE plan = ?", [self.id])?;
        Ok(import::parse_plan(text.as_bytes(), Path::new(""))?)
    }

    pub fn named(database: &Connection, number: &str) -> Outcome<Self> {
        Self::with_id(database, parse::existing(database, Register::Plans, number)?)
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
                let archived = store(database, &plan)?;
                reckon(database, archived.id, &plan, &Balance::on_paper(&plan), &[], PlanState::Saved)?;
                Ok(archived.number)
            }
        })
    }

    /// The archived plan with this number.
    pub(crate) fn plan(&self, number: &str) -> Result<Plan> {
        self.read(|database| Archived::named(database, number)?.plan(database))
    }

    /// For each month, the plans accepted in it with their masses and KIM. `daily` asks for days instead.
    pub(crate) fn kim_history(&self, daily: bool) -> Result<Grid> {
        const COLUMNS: [Column; 8] = [
            column!("period", "column-time", Date),
            column!("plans", "column-plans", Count),
            column!("stock_kg", "column-stock-mass", Number(1)),
            column!("parts_kg", "column-parts-mass", Number(1)),
            column!("remnants_kg", "column-remnants-mass", Number(1)),
            column!("kim", "column-kim", Share),
            column!("net_kim", "column-net-kim", Share),
            column!("spoiled_kg", "column-spoiled-mass", Number(1)),
        ];
        self.read(|database| {
            let periods = format!(
                "SELECT substr(time, 1, {}), count(*), sum(stock_grams), sum(parts_grams), sum(remnant_grams), sum(spoiled_grams)
                 FROM plans WHERE state = 'accepted' GROUP BY 1 ORDER BY 1",
                if daily { 10 } else { 7 }
            );
            let row = |(period, plans, stock, parts, remnants, spoiled): (String, i64, f64, f64, f64, f64)| {
                let (kim, net_kim) = (parts / stock, parts / (stock - remnants));
                cells![period, plans, stock / 1e3, parts / 1e3, remnants / 1e3, kim, net_kim, spoiled / 1e3]
            };
            let rows = database.all(&periods, ())?.into_iter().map(row);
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

/// Keeps the plan's file. Its row is complete once it is [reckoned](reckon).
pub(in crate::shop) fn store(database: &Connection, plan: &Plan) -> Outcome<Archived> {
    let archived = match Archived::of(database, plan)? {
        Some(earlier) => earlier,
        None => {
            let number = stock::fresh_number(database, Register::Plans, "P")?;
            let values = (&number, fold::key(&number), fingerprint(plan), ticket(plan), PlanState::Saved, "");
            Archived::with_id(
                database,
                database.insert("plans", "number, key, fingerprint, ticket, state, time", values)?,
            )?
        }
    };
    let keep = "INSERT INTO plan_files VALUES (?, ?) ON CONFLICT (plan) DO UPDATE SET json = excluded.json";
    database.execute(keep, (archived.id, plan.to_json())).map(|_| archived)
}

/// Gives an archived plan the figures of the sheets in `balance`. Of each part, so many pieces are `cut`.
pub(in crate::shop) fn reckon(
    database: &Connection,
    id: i64,
    plan: &Plan,
    balance: &Balance,
    cut: &[i64],
    state: PlanState,
) -> Outcome<()> {
    let (job, masses) = (&plan.job, balance.masses);
    let sheets: i64 = balance.sheets.iter().map(|sheet| sheet.taken.count).sum();
    let totals = totals_of(plan, balance);
    let estimate = Estimate::of(job, &totals).with_metal(balance.metal);
    let figures =
        "UPDATE plans SET (state, time, name, orders, cutting, grade, thickness, section, machine, sheets, parts,
                       stock_grams, parts_grams, remnant_grams, scrap_grams, spoiled_grams, kim, net_kim, minutes,
                       metal_cost, net_metal_cost, cutting_cost, gross_cost, cost)
                   = (?, ?, ?, nullif(?, ''), ?, ?, nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?";
    database.execute(
        figures,
        params![
            state,
            stock::now(),
            job.name,
            job.orders.join(", "),
            cutting_code(job.kind),
            job.material.grade,
            job.material.thickness,
            job.material.section,
            job.cutting.as_ref().and_then(|cutting| cutting.machine.as_ref()),
            sheets,
            balance.parts.iter().map(|part| part.pieces).sum::<i64>(),
            masses.stock,
            masses.parts,
            masses.remnants,
            masses.scrap(),
            masses.kim(),
            masses.net_kim(),
            totals.minutes,
            balance.metal.map(|metal| metal.taken),
            balance.metal.map(MetalCost::net),
            totals.cutting_cost,
            estimate.gross().known(),
            estimate.net().known(),
            id,
        ],
    )?;
    let linked = database.all("DELETE FROM plan_parts WHERE plan = ? RETURNING part, item", [id])?;
    let linked: HashMap<String, Option<i64>> = linked.into_iter().collect();
    for (number, (part, made)) in
        job.parts.iter().zip(&balance.parts).enumerate().filter(|(_, (_, made))| made.pieces > 0)
    {
        database.execute(
            "INSERT INTO plan_parts (plan, part, item, quantity, cut, blank_grams, gross_grams, net_grams, minutes,
                                     cutting_cost, metal_cost, net_metal_cost) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                id,
                part.id,
                linked.get(&part.id).copied().flatten(),
                made.pieces,
                cut.get(number).copied().unwrap_or(0),
                made.blank_grams,
                made.gross_grams,
                made.net_grams,
                made.minutes,
                made.cutting_cost,
                made.metal.map(|metal| metal.taken),
                made.metal.map(MetalCost::net),
            ],
        )?;
    }
    write_off_spoiled(database, id)?;
    revision::mark(database, id, job)
}

/// Of the sheets in `balance`, which may be fewer than the plan's.
fn totals_of(plan: &Plan, balance: &Balance) -> Totals {
    let mut counts = vec![0; plan.layouts.len()];
    balance.sheets.iter().for_each(|sheet| counts[sheet.taken.layout] += sheet.taken.count as u32);
    if !plan.job.kind.is_routed() || plan.layouts.iter().zip(&counts).all(|(layout, count)| layout.repeat == *count) {
        return plan.totals.clone();
    }
    let kept = plan.layouts.iter().zip(counts).filter(|(_, count)| *count > 0);
    let layouts = kept.map(|(layout, repeat)| Layout { repeat, ..layout.clone() }).collect();
    costing::totals(&Plan { layouts, ..Plan::new(plan.job.clone()) })
}

/// Moves the metal of a plan's spoiled parts from its parts to its scrap.
pub(in crate::shop) fn write_off_spoiled(database: &Connection, plan: i64) -> Outcome<()> {
    let masses = "SELECT stock_grams, parts_grams + spoiled_grams, remnant_grams, spoiled_grams,
                         (SELECT coalesce(sum(grams), 0) FROM spoilage WHERE plan = ?1) FROM plans WHERE id = ?1";
    let (stock, cut, remnants, before, spoiled): (i64, i64, i64, i64, i64) = database.one(masses, [plan])?;
    let spoiled = spoiled.min(cut);
    if spoiled != before {
        let parts = cut - spoiled;
        let (kim, net_kim) = (parts as f64 / stock as f64, parts as f64 / (stock - remnants) as f64);
        database.execute(
            "UPDATE plans SET (parts_grams, scrap_grams, spoiled_grams, kim, net_kim) = (?, ?, ?, ?, ?) WHERE id = ?",
            (parts, stock - remnants - parts, spoiled, kim, net_kim, plan),
        )?;
    }
    Ok(())
}
