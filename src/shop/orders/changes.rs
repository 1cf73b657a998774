//! What follows for booked plans when an order shrinks or a part is revised.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::queue::SheetChoice;
use super::{credits, progress, queue, spares};

use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::archive::revision;
use crate::shop::archive::structure::ItemCount;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, id_list, params};
use crate::shop::store::balance::Balance;
use crate::shop::{Register, invariants};
use crate::text::msg;

pub(super) fn set_cancelled(database: &Connection, number: &str, cancelled: bool) -> Outcome<()> {
    let order = parse::existing(database, Register::Orders, number)?;
    database.update("orders", order, params![cancelled])?;
    follow_order(database, order)?;
    free_outdated_plans(database, order)
}

/// Unfolds an order anew, and frees the sheets that wait for parts it no longer needs. The latest plan gives way first.
pub(in crate::shop) fn follow_order(database: &Connection, order: i64) -> Outcome<()> {
    progress::unfold(database, order)?;
    let in_excess = "SELECT DISTINCT c.plan FROM order_parts p CROSS JOIN credits c ON c.\"order\" = p.\"order\" AND c.item = p.item
                     WHERE p.\"order\" = :order AND p.nested > p.ordered AND c.quantity > c.cut ORDER BY 1 DESC";
    for plan in database.all(in_excess, params![order])? {
        free_spare_sheets(database, &ArchivedPlan::with_id(database, plan)?)?;
    }
    spares::hand_to_order(database, order)?;
    invariants::debug_assert_order(database, order)
}

/// No order counts on a part that has been changed, so its sheets would outlast the last order that they were for.
fn free_outdated_plans(database: &Connection, order: i64) -> Outcome<()> {
    let outdated = "SELECT id FROM plans WHERE outdated IS NOT NULL AND state IN ('reserved', 'started')";
    for id in database.all(outdated, params![])? {
        let archived = ArchivedPlan::with_id(database, id)?;
        let plan = archived.plan(database)?;
        let named = plan.job.orders.iter().map(|name| parse::named(database, Register::Orders, name));
        let orders: Vec<i64> = named.collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect();
        let is_wanted = format!("SELECT 1 FROM orders WHERE cancelled = 0 AND id IN {}", id_list(&orders));
        if orders.contains(&order) && !database.exists(&is_wanted, params![])? {
            let count = queue::send_back(database, &archived, &SheetChoice::default())?;
            database.notify(msg!("shop-sheets-freed", plan = &archived.number, count = count));
        }
    }
    Ok(())
}

/// By item, the waiting pieces that orders count on.
fn awaited(database: &Connection, plan: i64) -> Outcome<BTreeMap<i64, i64>> {
    let sql = "SELECT item, sum(quantity - cut) AS quantity FROM credits WHERE plan = :plan GROUP BY item";
    let rows: Vec<ItemCount> = database.all(sql, params![plan])?;
    Ok(rows.iter().map(|row| (row.item, row.quantity)).collect())
}

/// A sheet goes if it has a part that is needed less than it was, and no order would miss any of its parts.
fn free_spare_sheets(database: &Connection, archived: &ArchivedPlan) -> Outcome<()> {
    #[derive(Deserialize)]
    struct Linked {
        part: String,
        item: i64,
        waiting: i64,
    }
    let plan = archived.plan(database)?;
    let before = awaited(database, archived.id)?;
    credits::renew(database, archived.id, &plan.job.orders)?;
    let needed = awaited(database, archived.id)?;
    let needs = |item: &i64| needed.get(item).copied().unwrap_or(0);
    let mut items = BTreeMap::new();
    let mut spare: BTreeMap<i64, i64> = BTreeMap::new();
    let linked = "SELECT part, item, quantity - cut AS waiting FROM plan_parts WHERE plan = :plan AND item IS NOT NULL";
    for Linked { part, item, waiting } in database.all(linked, params![plan = archived.id])? {
        items.insert(part, item);
        *spare.entry(item).or_insert(-needs(&item)) += waiting;
    }
    let mut freed = 0;
    for run in queue::runs(database, archived.id)?.iter().rev() {
        let mut on_sheet: BTreeMap<i64, i64> = BTreeMap::new();
        for (part, made) in plan.job.parts.iter().zip(Balance::new(&plan, vec![run.taken(1)]).parts) {
            if made.pieces > 0
                && let Some(item) = items.get(&part.id)
            {
                *on_sheet.entry(*item).or_default() += made.pieces;
            }
        }
        let count = on_sheet.iter().map(|(item, pieces)| spare[item] / pieces).fold(run.waiting, i64::min);
        if count > 0 && on_sheet.keys().any(|item| before.get(item).is_some_and(|before| *before > needs(item))) {
            run.send_back(database, archived.id, count)?;
            for (item, pieces) in &on_sheet {
                *spare.entry(*item).or_default() -= count * pieces;
            }
            freed += count;
        }
    }
    if freed > 0 {
        queue::settle(database, archived.id, &plan)?;
        database.notify(msg!("shop-sheets-freed", plan = &archived.number, count = freed));
    }
    let unwanted: i64 =
        before.keys().filter(|item| before[item] > needs(item)).filter_map(|item| spare.get(item)).sum();
    if unwanted > 0 {
        database.notify(msg!("shop-spare-parts", plan = &archived.number, count = unwanted));
    }
    Ok(())
}

/// Flags the plans still to cut that these items' changes outdate. Orders no longer count on their pieces.
pub(in crate::shop) fn follow_items(database: &Connection, items: &BTreeSet<i64>) -> Outcome<()> {
    let mut plans: BTreeSet<i64> = BTreeSet::new();
    for item in items {
        let uncut = "SELECT plan FROM plan_parts WHERE item = :item AND quantity > cut";
        plans.extend(database.all::<i64>(uncut, params![item])?);
        plans.extend(spares::plans_with(database, *item)?);
    }
    if !items.is_empty() {
        plans.extend(database.all::<i64>("SELECT id FROM plans WHERE outdated IS NOT NULL", params![])?);
    }
    for plan in plans {
        let before = outdated_parts(database, plan)?;
        let job = revision::review(database, plan)?;
        let after = outdated_parts(database, plan)?;
        if after != before {
            credits::renew(database, plan, &job.orders)?;
            if let Some(parts) = after {
                let number = ArchivedPlan::with_id(database, plan)?.number;
                database.notify(msg!("shop-plan-outdated", plan = number, parts = parts));
            }
        }
    }
    Ok(())
}

fn outdated_parts(database: &Connection, plan: i64) -> Outcome<Option<String>> {
    database.one("SELECT outdated FROM plans WHERE id = :plan", params![plan])
}
