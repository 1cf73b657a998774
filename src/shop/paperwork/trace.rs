//! From an order to the heats that its parts were cut from, and back.

use serde::Deserialize;

use crate::shop::Grid;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, QUANTITY, column};
use crate::shop::database::{Connection, params};
use crate::text::{fold, msg};

const COLUMNS: [Column; 9] = [
    column!("order", "column-order", Text),
    column!("customer", "column-customer", Text),
    column!("designation", "column-designation", Text),
    QUANTITY,
    column!("heat", "column-heat", Text),
    column!("certificate", "column-certificate", Text),
    column!("lot", "column-lot", Text),
    column!("plan", "column-plan", Text),
    column!("time", "column-time", Date),
];

/// Each order's cut pieces, with the lots that they come from. Where the pieces that were marked for the order are just
/// those that it has, the lots and counts are exact. Otherwise they are all the lots that the plan has cut, with no count.
const SOURCES: &str = "
    WITH marked AS (
        SELECT m.plan, m.\"order\", p.item, q.stock, sum(m.quantity * q.cut) AS pieces
        FROM plan_pieces m JOIN queue q ON q.plan = m.plan AND q.layout = m.layout AND q.cut > 0
        JOIN plan_parts p ON p.plan = m.plan AND p.part = m.part GROUP BY m.plan, m.\"order\", p.item, q.stock
    ), credited AS (
        SELECT c.plan, c.\"order\", c.item, c.cut, coalesce(sum(m.pieces), 0) AS marked
        FROM credits c LEFT JOIN marked m ON m.plan = c.plan AND m.\"order\" = c.\"order\" AND m.item = c.item
        WHERE c.cut > 0 GROUP BY c.plan, c.\"order\", c.item, c.cut
    ), taken AS (
        SELECT plan, stock FROM ledger WHERE plan IS NOT NULL GROUP BY plan, stock HAVING sum(quantity) < 0
    ), sources AS (
        SELECT c.plan, c.\"order\", c.item, m.stock, m.pieces FROM credited c
        JOIN marked m ON m.plan = c.plan AND m.\"order\" = c.\"order\" AND m.item = c.item WHERE c.cut = c.marked
        UNION ALL
        SELECT c.plan, c.\"order\", c.item, t.stock,
               CASE WHEN (SELECT count(*) FROM taken WHERE plan = c.plan) = 1 THEN c.cut END
        FROM credited c JOIN taken t ON t.plan = c.plan WHERE c.cut != c.marked
    )
    SELECT o.number AS \"order\", o.customer, i.designation, f.pieces, s.heat, s.certificate, s.number AS lot,
           p.number AS plan, p.time
    FROM sources f JOIN orders o ON o.id = f.\"order\" JOIN items i ON i.id = f.item JOIN stock s ON s.id = f.stock
    JOIN plans p ON p.id = f.plan ORDER BY o.id DESC, i.designation, p.id, s.id";

#[derive(Deserialize)]
struct Source {
    order: String,
    customer: Option<String>,
    designation: String,
    pieces: Option<i64>,
    heat: Option<String>,
    certificate: Option<String>,
    lot: String,
    plan: String,
    time: String,
}

/// `name` is that of an order, a heat, a certificate or a lot. An empty one stands for all.
pub(super) fn of(database: &Connection, name: &str) -> Outcome<Grid> {
    let wanted = fold::key(name);
    let mut rows = Vec::new();
    for row in database.all::<Source>(SOURCES, params![])? {
        let names = [Some(&row.order), row.heat.as_ref(), row.certificate.as_ref(), Some(&row.lot)];
        if wanted.is_empty() || names.into_iter().flatten().any(|name| fold::key(name) == wanted) {
            let Source { order, customer, designation, pieces, heat, certificate, lot, plan, time } = row;
            rows.push(cells![order, customer, designation, pieces, heat, certificate, lot, plan, time]);
        }
    }
    Ok(Grid::statement(msg!("shop-trace"), &COLUMNS, rows))
}
