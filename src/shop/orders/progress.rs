//! Orders unfolded into parts, and what is nested and cut of them.

use crate::shop::database::Connection;

use crate::shop::archive::items;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{Register, parse};

/// A cancelled order keeps its lines, and needs no parts.
pub(in crate::shop) fn unfold(database: &Connection, order: i64) -> Outcome<()> {
    let lines =
        "SELECT item, quantity FROM order_lines l, orders o WHERE o.id = ? AND l.\"order\" = o.id AND cancelled = 0";
    let lines: Vec<(i64, i64)> = database.all(lines, [order])?;
    database.execute("UPDATE order_parts SET ordered = 0 WHERE \"order\" = ?", [order])?;
    for (item, count) in items::unfolded(database, &lines)? {
        let values = [count, order, item];
        if database.execute("UPDATE order_parts SET ordered = ? WHERE \"order\" = ? AND item = ?", values)? == 0 {
            database.insert("order_parts", "ordered, \"order\", item", values)?;
        }
    }
    recount(database, order)
}

/// Brings an order's figures up to date with its credits. Parts that were cut stay listed though no longer ordered.
pub(in crate::shop) fn recount(database: &Connection, order: i64) -> Outcome<()> {
    let steps = [
        "UPDATE order_parts AS t SET (nested, cut) = (
             SELECT coalesce(sum(c.quantity), 0), coalesce(sum(c.cut), 0) FROM credits c
             WHERE c.\"order\" = t.\"order\" AND c.item = t.item)
         WHERE \"order\" = ?1",
        "DELETE FROM order_parts WHERE \"order\" = ?1 AND ordered = 0 AND nested = 0",
        "UPDATE orders SET (ordered, nested, cut) = (
             SELECT coalesce(sum(p.ordered), 0), coalesce(sum(least(p.nested, p.ordered)), 0),
                    coalesce(sum(least(p.cut, p.ordered)), 0) FROM order_parts p WHERE \"order\" = ?1)
         WHERE id = ?1",
        "UPDATE orders SET state = CASE WHEN cancelled = 1 THEN 'cancelled' WHEN nested = 0 THEN 'new'
                                        WHEN cut = ordered THEN 'done' WHEN nested = ordered THEN 'nested'
                                        ELSE 'started' END WHERE id = ?1",
    ];
    steps.into_iter().try_for_each(|step| database.execute(step, [order]).map(drop))
}

pub(in crate::shop) struct Order {
    pub id: i64,
    /// As the shop spells it.
    pub number: String,
}

/// The orders with these numbers, each once, the earliest due first.
pub(in crate::shop) fn orders_by_due(database: &Connection, numbers: &[impl AsRef<str>]) -> Outcome<Vec<Order>> {
    let id = |number: &_| parse::existing(database, Register::Orders, AsRef::<str>::as_ref(number));
    by_due(database, &numbers.iter().map(id).collect::<Outcome<Vec<_>>>()?)
}

/// The same by their ids.
pub(super) fn by_due(database: &Connection, ids: &[i64]) -> Outcome<Vec<Order>> {
    let mut orders: Vec<(String, i64, String)> = Vec::new();
    for id in ids {
        orders.push(database.one("SELECT coalesce(due, '9'), id, number FROM orders WHERE id = ?", [id])?);
    }
    orders.sort();
    orders.dedup();
    Ok(orders.into_iter().map(|(_, id, number)| Order { id, number }).collect())
}
