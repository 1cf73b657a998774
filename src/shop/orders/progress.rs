//! Orders unfolded into parts, and what is nested and cut of them.

use jiff::civil::Date;
use serde::Deserialize;

use crate::shop::archive::structure::{self, ItemCount};
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{Register, parse};
use crate::shop::database::{Connection, params};

/// A cancelled order keeps its lines, and needs no parts.
pub(in crate::shop) fn unfold(database: &Connection, order: i64) -> Outcome<()> {
    let lines = "SELECT item, quantity FROM order_lines l, orders o WHERE o.id = :order AND l.\"order\" = o.id AND cancelled = 0";
    let lines: Vec<ItemCount> = database.all(lines, params![order])?;
    database.execute("UPDATE order_parts SET ordered = 0 WHERE \"order\" = :order", params![order])?;
    for (item, ordered) in structure::unfolded(database, &lines)? {
        let set = "UPDATE order_parts SET ordered = :ordered WHERE \"order\" = :order AND item = :item";
        if database.execute(set, params![ordered, order, item])? == 0 {
            database.insert("order_parts", params![ordered, order, item])?;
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
         WHERE \"order\" = :order",
        "DELETE FROM order_parts WHERE \"order\" = :order AND ordered = 0 AND nested = 0",
        "UPDATE orders SET (ordered, nested, cut) = (
             SELECT coalesce(sum(p.ordered), 0), coalesce(sum(least(p.nested, p.ordered)), 0),
                    coalesce(sum(least(p.cut, p.ordered)), 0) FROM order_parts p WHERE \"order\" = :order)
         WHERE id = :order",
        "UPDATE orders SET (nested, cut) = (
             SELECT coalesce(sum(p.nested), 0), coalesce(sum(p.cut), 0) FROM order_parts p WHERE \"order\" = :order)
         WHERE id = :order AND cancelled = 1",
        "UPDATE orders SET state = CASE WHEN cancelled = 1 THEN 'cancelled' WHEN nested = 0 THEN 'new'
                                        WHEN cut = ordered THEN 'done' WHEN nested = ordered THEN 'nested'
                                        ELSE 'started' END WHERE id = :order",
    ];
    steps.into_iter().try_for_each(|step| database.execute(step, params![order]).map(drop))
}

/// Orders sort by their due dates.
#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::shop) struct Order {
    /// One with no date comes last.
    due: String,
    pub id: i64,
    /// As the shop spells it.
    pub number: String,
    pub customer: Option<String>,
    /// Some of its pieces are nested.
    pub is_begun: bool,
}

impl Order {
    pub fn due(&self) -> Option<Date> {
        self.due.parse().ok()
    }
}

/// The numbers of the orders that have pieces left to nest.
pub(in crate::shop) fn open_orders(database: &Connection) -> Outcome<Vec<String>> {
    database.all("SELECT number FROM orders WHERE cancelled = 0 AND ordered > nested ORDER BY id", params![])
}

/// The orders with these numbers, each once, the earliest due first.
pub(in crate::shop) fn orders_by_due(database: &Connection, numbers: &[impl AsRef<str>]) -> Outcome<Vec<Order>> {
    let mut ids = Vec::new();
    for number in numbers {
        ids.push(parse::existing(database, Register::Orders, number.as_ref())?);
    }
    by_due(database, ids)
}

/// The same by their ids.
pub(super) fn by_due(database: &Connection, ids: impl IntoIterator<Item = i64>) -> Outcome<Vec<Order>> {
    let mut orders: Vec<Order> = Vec::new();
    for id in ids {
        orders.push(database.one(
            "SELECT coalesce(due, '9') AS due, id, number, customer, nested > 0 AS is_begun FROM orders WHERE id = :id",
            params![id],
        )?);
    }
    orders.sort();
    orders.dedup();
    Ok(orders)
}
