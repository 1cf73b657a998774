//! A quote from the nest and route of each material.

use rusqlite::params;

use super::stored::Drawn;
use crate::Result;
use crate::costing::MetalCost;
use crate::model::{Job, Part, Plan, free_name};
use crate::shop::archive::plans;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{self, parse};
use crate::shop::database::{Connection, fold};
use crate::shop::editing::edit::{self, Target};
use crate::shop::orders::batches::{self, material_name};
use crate::shop::reference::materials;
use crate::shop::store::balance::{Balance, PartBalance};
use crate::shop::store::stock;
use crate::shop::{Batch, Record, Register, Shop};
use crate::text::{Message, msg};

const USUAL_QUANTITIES: &str = "1, 10, 100";

impl Shop {
    /// The same parts on new stock of the usual size, and on the machine named or else the one that suits them. A job
    /// for which the shop knows no stock stays as it is.
    pub(crate) fn on_bought_stock(&self, plan: &Plan, machine: Option<&str>) -> Result<Plan> {
        let Job { kind, material, parts, name, .. } = plan.job.clone();
        let batch = Batch { orders: Vec::new(), kind, material, parts, unready: Vec::new() };
        let machine = machine.filter(|_| kind.is_routed());
        let mut own = self.read(|database| batches::job(database, &batch, &[], machine))?;
        if own.job.stock.is_empty() {
            return Ok(plan.clone());
        }
        own.warnings.retain(|warning| warning.key() != "shop-stock-to-buy");
        let earlier =
            plan.warnings.iter().filter(|warning| warning.key() != "shop-no-chart" && !own.warnings.contains(warning));
        own.warnings.extend(earlier.cloned().collect::<Vec<_>>());
        Ok(Plan { job: Job { name, ticket: None, ..own.job }, ..own })
    }

    /// Prices the parts of nested and routed plans, and returns the new quote's number. `heading` has values for its own
    /// columns.
    pub(crate) fn quote(&self, plans: &[Plan], heading: &Record) -> Result<String> {
        self.write(|database| store(database, plans, heading))
    }
}

fn store(database: &Connection, plans: &[Plan], heading: &Record) -> Outcome<String> {
    let (settings, number) = (materials::settings(database)?, stock::fresh_number(database, Register::Quotes, "Q")?);
    let warnings = serde_json::json!(warnings(plans)).to_string();
    let values =
        params![number, fold::key(&number), stock::now(), settings.markup, settings.tax, USUAL_QUANTITIES, warnings];
    let quote = database.insert("quotes", "number, key, time, markup, tax, quantities, warnings", values)?;
    let mut names: Vec<String> = Vec::new();
    for plan in plans {
        let is_empty = plan.layouts.iter().all(|layout| layout.placements.is_empty());
        let plan = &if is_empty { plan.clone() } else { plans::completed(database, plan)? };
        let balance = Balance::on_paper(plan);
        let asked = plan.job.parts.iter().zip(&balance.parts).filter(|(part, _)| part.quantity.required() > 0);
        let setup = settings.setup_cost / asked.clone().count() as f64;
        for (part, made) in asked {
            let name = free_name(&part.id, |name| names.iter().any(|taken| fold::key(taken) == fold::key(name)));
            add_line(database, quote, &name, &plan.job, part, made, setup)?;
            names.push(name);
        }
    }
    require(!names.is_empty(), || msg!("paper-no-parts"))?;
    edit::save(database, Register::Quotes, Target::Row(quote), heading).map(|_| number)
}

/// All that the person who signs the quote should know of its drawings and nests, each once.
fn warnings(plans: &[Plan]) -> Vec<Message> {
    let mut warnings: Vec<Message> = Vec::new();
    for plan in plans {
        let unplaced = plan.unplaced.iter().map(|(part, count)| msg!("quote-unplaced", part = part, count = *count));
        for warning in plan.warnings.iter().chain(plan.drawing_faults()).cloned().chain(unplaced) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    warnings
}

/// Metal is charged net of the usable remnants, which the shop keeps.
fn add_line(
    database: &Connection,
    quote: i64,
    name: &str,
    job: &Job,
    part: &Part,
    made: &PartBalance,
    setup: f64,
) -> Outcome<()> {
    let each = |sum: Option<f64>| sum.filter(|_| made.pieces > 0).map(|sum| sum / made.pieces as f64);
    let kg = |grams: f64| each((grams > 0.0).then_some(grams / 1e3));
    let later = "SELECT sum(cost) FROM operations WHERE item = ? AND operation != 'cutting'";
    let later: Option<f64> = database.one(later, [parse::named(database, Register::Items, &part.id)?])?;
    let drawn = Drawn { kind: job.kind, material: job.material.clone(), part: part.clone() };
    let id = database.insert(
        "quote_lines",
        "quote, designation, material, quantity, drawn, blank_kg, metal_kg, minutes, pierces, metal_cost, cutting_cost,
         later_cost, setup_cost",
        params![
            quote,
            name,
            material_name(&job.material),
            part.quantity.required(),
            serde_json::json!(drawn).to_string(),
            kg(made.blank_grams),
            kg(made.net_grams),
            each(made.minutes),
            each(job.kind.is_routed().then_some(made.pierces)),
            each(made.metal.map(MetalCost::net)),
            each(made.cutting_cost),
            later,
            setup,
        ],
    )?;
    register::index(database, Register::QuoteLines, id)
}
