//! A quote from the nest and route of each material.

use super::stored::QuotedPart;

use crate::costing::MetalCost;
use crate::model::{Job, Part, Plan, free_name};
use crate::setup::OUTDATED_BY_CHANGE;
use crate::shop::archive::plans;
use crate::shop::archive::revision::{self, ArchiveMatch};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register;
use crate::shop::database::{Connection, Params, params};
use crate::shop::editing::edit::{self, Target};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::jobs::Workshop;
use crate::shop::reference::materials;
use crate::shop::store::balance::{Balance, PartBalance};
use crate::shop::store::stock;
use crate::shop::{Batch, Record, Register};
use crate::text::msg;
use crate::text::{Origin, Warning, fold};

const USUAL_QUANTITIES: &str = "1, 10, 100";

pub(super) fn on_bought_stock(database: &Connection, plan: &Plan, machine: Option<&str>) -> Outcome<Plan> {
    let Job { kind, material, parts, name, .. } = plan.job.clone();
    let batch = Batch { orders: Vec::new(), kind, material, parts, unready: Vec::new() };
    let machine = if kind.is_routed() { machine } else { plan.job.machine.as_deref() };
    let mut own = Workshop::of(database)?.job(&batch, &[], machine)?;
    if plan.job.sawing.depth > 0.0 {
        own.job.sawing.depth = plan.job.sawing.depth;
    }
    if own.job.stock.is_empty() {
        return Ok(plan.clone());
    }
    // A quote is for metal to buy, and its machine has just been chosen.
    own.outdate(&[Origin::Store]);
    own.warn(plan.stored_warnings().filter(|warning| !OUTDATED_BY_CHANGE.contains(&warning.origin)));
    Ok(Plan { job: Job { name, ticket: None, ..own.job }, ..own })
}

pub(super) fn store(database: &Connection, plans: &[Plan], heading: &Record) -> Outcome<String> {
    let settings = materials::settings(database)?;
    let number = stock::fresh_number(database, Register::Quotes, "Q")?;
    let row = params![
        number,
        key = fold::key(&number),
        time = stock::now(),
        markup = settings.markup,
        tax = settings.tax,
        quantities = USUAL_QUANTITIES,
        warnings = "[]"
    ];
    let quote = database.insert("quotes", row)?;
    let mut warnings = warnings(plans);
    let mut names: Vec<String> = Vec::new();
    for plan in plans {
        let is_empty = plan.layouts.iter().all(|layout| layout.placements.is_empty());
        let plan = &if is_empty { plan.clone() } else { plans::completed(database, plan)? };
        let balance = Balance::on_paper(plan);
        let asked = plan.job.parts.iter().zip(&balance.parts).filter(|(part, _)| part.quantity.required() > 0);
        let setup = settings.setup_cost / asked.clone().count() as f64;
        for (part, made) in asked {
            let name = free_name(&part.id, |name| names.iter().any(|taken| fold::key(taken) == fold::key(name)));
            let later_cost = later_cost(database, &plan.job, part, &mut warnings)?;
            let line = line(&plan.job, part, made).with("later_cost", &later_cost).with("setup_cost", &setup);
            let id = database.insert("quote_lines", line.with("quote", &quote).with("designation", &name))?;
            register::index(database, Register::QuoteLines, id)?;
            names.push(name);
        }
    }
    require(!names.is_empty(), || msg!("paper-no-parts"))?;
    database.update("quotes", quote, params![warnings = serde_json::json!(Warning::messages(warnings)).to_string()])?;
    edit::save(database, Register::Quotes, Target::Row(quote), heading)?;
    Ok(number)
}

/// All that the person who signs the quote should know of its drawings and nests, each once.
fn warnings(plans: &[Plan]) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for plan in plans {
        warnings.extend(plan.stored_warnings().chain(plan.drawing_faults()));
        for (part, count) in &plan.unplaced {
            let unplaced = msg!("quote-unplaced", part = part, count = *count);
            warnings.push(Warning::decision(Origin::Nest, unplaced).of_part(part));
        }
    }
    Warning::distinct(warnings)
}

/// Of the operations after cutting in the part's route. An archived part that only shares its name is not charged for.
fn later_cost(database: &Connection, job: &Job, part: &Part, warnings: &mut Vec<Warning>) -> Outcome<Option<f64>> {
    let sql = "SELECT sum(cost) FROM operations WHERE item = :item AND operation != 'cutting'";
    match ArchiveMatch::of(database, job, part)? {
        ArchiveMatch::Unknown => Ok(None),
        ArchiveMatch::Current(item) => database.one(sql, params![item = item.id]),
        ArchiveMatch::Superseded(item) => {
            let cost: Option<f64> = database.one(sql, params![item = item.id])?;
            if cost.is_none() || revision::is_finished_part(database, &item, job, part)? {
                return Ok(cost);
            }
            warnings
                .push(Warning::decision(Origin::Intake, msg!("quote-other-route", part = &part.id)).of_part(&part.id));
            Ok(None)
        }
    }
}

/// The columns of a line that its nest gives. Metal is charged net of the usable remnants, which the shop keeps.
fn line(job: &Job, part: &Part, made: &PartBalance) -> Params {
    let each = |sum: f64| (made.pieces > 0).then(|| sum / made.pieces as f64);
    let kg = |grams: f64| if grams > 0.0 { each(grams / 1e3) } else { None };
    let drawn = QuotedPart { kind: job.kind, material: job.material.clone(), part: part.clone() };
    params![
        material = material_name(&job.material),
        quantity = part.quantity.required(),
        drawn = serde_json::json!(drawn).to_string(),
        blank_kg = kg(made.blank_grams),
        metal_kg = kg(made.net_grams),
        minutes = made.minutes.and_then(each),
        pierces = if job.kind.is_routed() { each(made.pierces) } else { None },
        metal_cost = made.metal.map(MetalCost::net).and_then(each),
        cutting_cost = made.cutting_cost.and_then(each),
    ]
}
