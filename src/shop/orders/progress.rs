//! Orders unfolded into parts, and what is nested and cut of them.

use rusqlite::Connection;

use crate::shop::archive::items;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{Register, parse};

pub(in crate::shop) fn unfold(database: &Connection, order: i64) -> Outcome<()> {
    let mut lines = database.prepare_cached("SELECT item, quantity FROM order_lines WHERE \"order\" = ?")?;
    let lines: Vec<(i64, i64)> = lines.query_map([order], |row| row.try_into())?.collect::<Result<_, _>>()?;
    database.prepare_cached("UPDATE order_parts SET ordered = 0 WHERE \"order\" = ?")?.execute([order])?;
    let mut add = database.prepare_cached(
        "INSERT INTO order_parts (\"order\", item, ordered) VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET ordered = ?3",
    )?;
    for (item, count) in items::unfolded(database, &lines)? {
        add.execute([order, item, count])?;
    }
    recount(database, order)
}

/// Brings an order's figures up to date with its credits. Parts that were cut stay listed though no longer ordered.
pub(in crate::shop) fn recount(database: &Connection, order: i64) -> Outcome<()> {
    let steps = [
        "UPDATE order_parts AS t SET (nested, cut) = (
             SELECT total(c.quantity), total(c.quantity * (p.state = 'accepted')) FROM credits c JOIN plans p ON p.id = c.plan
             WHERE c.\"order\" = t.\"order\" AND c.item = t.item)
         WHERE \"order\" = ?1",
        "DELETE FROM order_parts WHERE \"order\" = ?1 AND ordered = 0 AND nested = 0",
        "UPDATE orders SET (ordered, nested, cut) = (
             SELECT total(ordered), total(min(nested, ordered)), total(min(cut, ordered)) FROM order_parts WHERE \"order\" = ?1)
         WHERE id = ?1",
        "UPDATE orders SET state = CASE WHEN nested = 0 THEN 'new' WHEN cut = ordered THEN 'done'
                                        WHEN nested = ordered THEN 'nested' ELSE 'started' END WHERE id = ?1",
    ];
    steps.into_iter().try_for_each(|step| Ok(database.prepare_cached(step)?.execute([order]).map(drop)?))
}

pub(in crate::shop) struct Order {
    pub id: i64,
    /// As the shop spells it.
    pub number: String,
}

/// The orders with these numbers, each once, the earliest due first.
pub(in crate::shop) fn orders_by_due(database: &Connection, numbers: &[impl AsRef<str>]) -> Outcome<Vec<Order>> {
    let mut facts = database.prepare_cached("SELECT coalesce(due, '9'), id, number FROM orders WHERE id = ?")?;
    let mut orders: Vec<(String, i64, String)> = Vec::new();
    for number in numbers {
        let id = parse::existing(database, Register::Orders, number.as_ref())?;
        orders.push(facts.query_row([id], |row| row.try_into())?);
    }
    orders.sort();
    orders.dedup();
    Ok(orders.into_iter().map(|(_, id, number)| Order { id, number }).collect())
}
