//! The archive of layouts: whole plans with their figures.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use crate::costing::{Estimate, MetalCost};
use crate::model::{Job, Layout, Plan, Totals};
use crate::setup::post_of;
use crate::shop::archive::items::cutting_code;
use crate::shop::archive::revision;
use crate::shop::database::failure::{Outcome, require};

use crate::shop::Register;
use crate::shop::database::register::{PlanState, parse};
use crate::shop::database::{Connection, Params, params};
use crate::shop::reference::data::reference_data;
use crate::shop::store::balance::Balance;
use crate::shop::store::stock;
use crate::text::fold;
use crate::text::msg;
use crate::{costing, import, remnant, verify};

/// A plan's row in the archive.
#[derive(Deserialize)]
pub(in crate::shop) struct ArchivedPlan {
    pub id: i64,
    pub number: String,
    pub state: PlanState,
    pub time: String,
}

impl ArchivedPlan {
    pub fn select(database: &Connection, test: &str, params: Params) -> Outcome<Option<Self>> {
        database.first(&format!("SELECT id, number, state, time FROM plans WHERE {test}"), params)
    }

    pub fn with_id(database: &Connection, id: i64) -> Outcome<Self> {
        Ok(Self::select(database, "id = :id", params![id])?.ok_or_else(|| msg!("shop-no-row"))?)
    }

    pub fn plan(&self, database: &Connection) -> Outcome<Plan> {
        let text: String = database.one("SELECT json FROM plan_files WHERE plan = :id", params![id = self.id])?;
        Ok(import::parse_plan(text.as_bytes(), Path::new(""))?)
    }

    pub fn named(database: &Connection, number: &str) -> Outcome<Self> {
        Self::with_id(database, parse::existing(database, Register::Plans, number)?)
    }

    pub fn of(database: &Connection, plan: &Plan) -> Outcome<Option<Self>> {
        Self::select(database, "fingerprint = :fingerprint", params![fingerprint = fingerprint(plan)])
    }
}

/// Returns the plan's number. One that is booked stays as it is.
pub(in crate::shop) fn save(database: &Connection, plan: &Plan) -> Outcome<String> {
    if let Some(booked) = ArchivedPlan::of(database, plan)?.filter(|archived| archived.state != PlanState::Saved) {
        return Ok(booked.number);
    }
    let plan = completed(database, plan)?;
    let archived = store(database, &plan)?;
    set_figures(database, archived.id, &plan, &Balance::on_paper(&plan), &[], PlanState::Saved)?;
    Ok(archived.number)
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
    reference_data(database)?.complete_plan(&mut plan);
    for layout in &mut plan.layouts {
        keep_whole_remnants(&plan.job, layout);
    }
    plan.totals = costing::totals(&plan, post_of(&plan.job).as_ref());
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

/// Keeps the plan's file. Its row is complete once its [figures are set](set_figures).
pub(in crate::shop) fn store(database: &Connection, plan: &Plan) -> Outcome<ArchivedPlan> {
    let archived = match ArchivedPlan::of(database, plan)? {
        Some(earlier) => earlier,
        None => {
            let number = stock::fresh_number(database, Register::Plans, "P")?;
            let row = params![
                number,
                key = fold::key(&number),
                fingerprint = fingerprint(plan),
                ticket = ticket(plan),
                state = PlanState::Saved,
                time = ""
            ];
            ArchivedPlan::with_id(database, database.insert("plans", row)?)?
        }
    };
    let keep = "INSERT INTO plan_files VALUES (:id, :json) ON CONFLICT (plan) DO UPDATE SET json = excluded.json";
    database.execute(keep, params![id = archived.id, json = plan.to_json()])?;
    Ok(archived)
}

/// Gives an archived plan the figures of the sheets in `balance`. Of each part, so many pieces are `cut`.
pub(in crate::shop) fn set_figures(
    database: &Connection,
    id: i64,
    plan: &Plan,
    balance: &Balance,
    cut: &[i64],
    state: PlanState,
) -> Outcome<()> {
    let job = &plan.job;
    let masses = balance.masses;
    let totals = totals_of(plan, balance);
    let estimate = Estimate::of(job, &totals).with_metal(balance.metal);
    let orders = job.orders.join(", ");
    let figures = params![
        state,
        time = stock::now(),
        name = job.name,
        orders = (!orders.is_empty()).then_some(&orders),
        cutting = cutting_code(job.kind),
        grade = job.material.grade,
        thickness = (job.material.thickness != 0.0).then_some(job.material.thickness),
        section = job.material.section,
        machine = job.machine_name(),
        sheets = balance.sheets.iter().map(|sheet| sheet.taken.count).sum::<i64>(),
        parts = balance.pieces().iter().sum::<i64>(),
        stock_grams = masses.stock,
        parts_grams = masses.parts,
        remnant_grams = masses.remnants,
        scrap_grams = masses.scrap(),
        spoiled_grams = 0,
        kim = masses.kim(),
        net_kim = masses.net_kim(),
        minutes = totals.minutes,
        metal_cost = balance.metal.map(|metal| metal.taken),
        net_metal_cost = balance.metal.map(MetalCost::net),
        cutting_cost = totals.cutting_cost,
        gross_cost = estimate.gross().known(),
        cost = estimate.net().known(),
    ];
    database.update("plans", id, figures)?;
    set_part_figures(database, id, job, balance, cut)?;
    write_off_spoiled(database, id)?;
    revision::mark(database, id, job)
}

/// Each part keeps its link to its item in the archive.
fn set_part_figures(database: &Connection, plan: i64, job: &Job, balance: &Balance, cut: &[i64]) -> Outcome<()> {
    #[derive(Deserialize)]
    struct Link {
        part: String,
        item: Option<i64>,
    }
    let links: Vec<Link> =
        database.all("DELETE FROM plan_parts WHERE plan = :plan RETURNING part, item", params![plan])?;
    let items: HashMap<String, Option<i64>> = links.into_iter().map(|link| (link.part, link.item)).collect();
    for (number, (part, made)) in job.parts.iter().zip(&balance.parts).enumerate() {
        if made.pieces == 0 {
            continue;
        }
        let row = params![
            plan,
            part = part.id,
            item = items.get(&part.id).copied().flatten(),
            quantity = made.pieces,
            cut = cut.get(number).copied().unwrap_or(0),
            blank_grams = made.blank_grams,
            gross_grams = made.gross_grams,
            net_grams = made.net_grams,
            minutes = made.minutes,
            cutting_cost = made.cutting_cost,
            metal_cost = made.metal.map(|metal| metal.taken),
            net_metal_cost = made.metal.map(MetalCost::net),
        ];
        database.insert_keyed("plan_parts", row)?;
    }
    Ok(())
}

/// Of the sheets in `balance`, which may be fewer than the plan's.
fn totals_of(plan: &Plan, balance: &Balance) -> Totals {
    if !plan.job.kind.is_routed() {
        let minutes = balance.parts.iter().filter_map(|part| part.minutes).reduce(|a, b| a + b);
        let cost = balance.parts.iter().filter_map(|part| part.cutting_cost).reduce(|a, b| a + b);
        return Totals { minutes, cutting_cost: cost, cut_cost: cost, ..plan.totals.clone() };
    }
    let mut counts = vec![0; plan.layouts.len()];
    for sheet in &balance.sheets {
        counts[sheet.taken.layout] += sheet.taken.count as u32;
    }
    if plan.layouts.iter().zip(&counts).all(|(layout, count)| layout.repeat == *count) {
        return plan.totals.clone();
    }
    let kept = plan.layouts.iter().zip(counts).filter(|(_, count)| *count > 0);
    let layouts = kept.map(|(layout, repeat)| Layout { repeat, ..layout.clone() }).collect();
    costing::totals(&Plan { layouts, ..Plan::new(plan.job.clone()) }, post_of(&plan.job).as_ref())
}

/// Moves the metal of a plan's spoiled parts from its parts to its scrap.
pub(in crate::shop) fn write_off_spoiled(database: &Connection, plan: i64) -> Outcome<()> {
    #[derive(Deserialize)]
    struct Grams {
        stock: i64,
        cut: i64,
        remnants: i64,
        written_off: i64,
        spoiled: i64,
    }
    let sql = "SELECT stock_grams AS stock, parts_grams + spoiled_grams AS cut, remnant_grams AS remnants,
                      spoiled_grams AS written_off, (SELECT coalesce(sum(grams), 0) FROM spoilage WHERE plan = :plan) AS spoiled
               FROM plans WHERE id = :plan";
    let Grams { stock, cut, remnants, written_off, spoiled } = database.one(sql, params![plan])?;
    let spoiled = spoiled.min(cut);
    if spoiled == written_off {
        return Ok(());
    }
    let parts = cut - spoiled;
    let figures = params![
        parts_grams = parts,
        scrap_grams = stock - remnants - parts,
        spoiled_grams = spoiled,
        kim = parts as f64 / stock as f64,
        net_kim = parts as f64 / (stock - remnants) as f64,
    ];
    database.update("plans", plan, figures)
}
