//! The store of parts: good pieces that were cut beside what was ordered. Orders get them before anything is nested.

use serde::Deserialize;

use super::credits;
use crate::shop::Grid;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, QUANTITY, column};
use crate::shop::database::{Connection, params};
use crate::shop::store::provenance::is_same_firm;
use crate::text::msg;

/// SQL for the spare pieces of the row `p` of `plan_parts`.
const SPARE: &str =
    "p.cut - (SELECT coalesce(sum(quantity), 0) FROM spoilage s WHERE s.plan = p.plan AND s.part = p.part)
                           - (SELECT coalesce(sum(cut), 0) FROM credits c WHERE c.plan = p.plan AND c.item = p.item)";

/// Gives an order the spare pieces that it can use, the oldest first.
pub(super) fn hand_to_order(database: &Connection, order: i64) -> Outcome<()> {
    hand_out(database, "o.id = :id", order)
}

/// Gives the spare pieces of a plan to the orders that still have them to nest, the earliest due first.
pub(in crate::shop) fn hand_out_of_plan(database: &Connection, plan: i64) -> Outcome<()> {
    hand_out(database, "p.plan = :id", plan)
}

fn hand_out(database: &Connection, test: &str, id: i64) -> Outcome<()> {
    #[derive(Deserialize)]
    struct Offer {
        plan: i64,
        number: String,
        order: String,
        customer: Option<String>,
    }
    let sql = format!(
        "SELECT DISTINCT p.plan, plans.number, o.number AS \"order\", o.customer, coalesce(o.due, '9') AS due
         FROM orders o JOIN order_parts n ON n.\"order\" = o.id JOIN plan_parts p ON p.item = n.item
         JOIN plans ON plans.id = p.plan
         WHERE {test} AND n.ordered > n.nested AND plans.keeps_spares = 1 AND p.superseded = 0 AND {SPARE} > 0
         ORDER BY 5, 3, 1"
    );
    for Offer { plan, number, order, customer } in database.all(&sql, params![id])? {
        let is_theirs = |owner: &String| customer.as_ref().is_some_and(|name| is_same_firm(owner, name));
        if !owners(database, plan)?.iter().all(is_theirs) {
            continue;
        }
        let credited = credits::renew(database, plan, std::slice::from_ref(&order))?;
        if let Some(given) = credited.iter().find(|given| given.order == order && given.newly_cut > 0) {
            database.notify(msg!("shop-spares-given", order = order, plan = number, count = given.newly_cut));
        }
    }
    Ok(())
}

/// The plans that have spare pieces of an item, which its revision makes useless.
pub(super) fn plans_with(database: &Connection, item: i64) -> Outcome<Vec<i64>> {
    let sql = format!(
        "SELECT p.plan FROM plan_parts p JOIN plans ON plans.id = p.plan
         WHERE p.item = :item AND plans.keeps_spares = 1 AND {SPARE} > 0"
    );
    database.all(&sql, params![item])
}

/// The customers whose own metal a plan has taken.
fn owners(database: &Connection, plan: i64) -> Outcome<Vec<String>> {
    let sql = "SELECT DISTINCT s.owner FROM queue q JOIN stock s ON s.id = q.stock
               WHERE q.plan = :plan AND s.owner IS NOT NULL";
    database.all(sql, params![plan])
}

/// A row for each part and plan.
pub(in crate::shop) fn list(database: &Connection) -> Outcome<Grid> {
    const COLUMNS: [Column; 7] = [
        column!("designation", "column-designation", Text),
        QUANTITY,
        column!("kg", "column-mass", Number(3)),
        column!("cost", "column-cost", Money),
        column!("plan", "column-plan", Text),
        column!("time", "column-time", Date),
        column!("owner", "column-owner", Text),
    ];
    #[derive(Deserialize)]
    struct Spare {
        part: String,
        pieces: i64,
        kg: f64,
        cost: Option<f64>,
        plan: i64,
        number: String,
        time: String,
    }
    let sql = format!(
        "SELECT p.part, {SPARE} AS pieces, p.blank_grams / p.quantity / 1000 AS kg, p.plan, plans.number, plans.time,
                (p.net_metal_cost + coalesce(p.cutting_cost, 0)) / p.quantity AS cost
         FROM plans JOIN plan_parts p ON p.plan = plans.id
         WHERE plans.keeps_spares = 1 AND p.item IS NOT NULL AND p.superseded = 0 AND {SPARE} > 0 ORDER BY p.part, p.plan"
    );
    let mut rows = Vec::new();
    for Spare { part, pieces, kg, cost, plan, number, time } in database.all(&sql, params![])? {
        let count = pieces as f64;
        let owner = owners(database, plan)?.pop();
        rows.push(cells![part, pieces, kg * count, cost.map(|each| each * count), number, time, owner]);
    }
    Ok(Grid::statement(msg!("shop-spares"), &COLUMNS, rows).summed(&["quantity", "kg", "cost"], &[]))
}
