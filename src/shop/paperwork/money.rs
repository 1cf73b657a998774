//! Where the money goes: the turnover of the store in a period, and the cost of a plan by order.

use std::collections::BTreeMap;

use jiff::civil::Date;
use serde::Deserialize;

use crate::model::Material;
use crate::shop::Grid;
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::grid::cells;
use crate::shop::database::register::{CHARGES, Column, QUANTITY, column, parse};
use crate::shop::database::{Connection, or_default, params};
use crate::shop::orders::batches::material_name;
use crate::shop::store::stock::STATED_PRICE;
use crate::text::msg;

const TURNOVER: [Column; 10] = [
    column!("material", "column-material", Text),
    column!("owner", "column-owner", Text),
    column!("opening_kg", "column-opening-mass", Number(3)),
    column!("in_kg", "column-in-mass", Number(3)),
    column!("out_kg", "column-out-mass", Number(3)),
    column!("closing_kg", "column-closing-mass", Number(3)),
    column!("opening_value", "column-opening-value", Money),
    column!("in_value", "column-in-value", Money),
    column!("out_value", "column-out-value", Money),
    column!("closing_value", "column-closing-value", Money),
];

/// Of one lot, in grams. A reversal takes back what its plan has entered, and is neither in nor out.
#[derive(Deserialize)]
struct Movements {
    grade: String,
    #[serde(deserialize_with = "or_default")]
    thickness: f64,
    section: Option<String>,
    owner: Option<String>,
    price: Option<f64>,
    opening: i64,
    came: i64,
    went: i64,
}

/// Opening, in, out and closing.
struct Turnover {
    grams: [i64; 4],
    /// `None` if some lot has no price.
    value: Option<[f64; 4]>,
}

/// Both days count. An empty last one is today, and an empty first one the start of the last one's month.
pub(super) fn turnover(database: &Connection, from: &str, to: &str) -> Outcome<Grid> {
    let day = |text: &str, usual: Date| if text.trim().is_empty() { Ok(usual) } else { parse::date(text) };
    let to = day(to, jiff::ZonedDateTime::now().date())?;
    let from = day(from, Date::new(to.year(), to.month(), 1).unwrap_or(to))?;
    require(from <= to, || msg!("shop-period-reversed"))?;
    let sql = format!(
        "SELECT g.name || coalesce(s.variety, '') AS grade, s.thickness, c.name AS section, s.owner,
                coalesce({STATED_PRICE}, g.price) AS price, m.opening, m.came, m.went
         FROM (SELECT stock, sum(CASE WHEN time < :first THEN grams ELSE 0 END) AS opening,
                      sum(CASE WHEN time >= :first AND (grams > 0) != (entry = 'reversal') THEN grams ELSE 0 END) AS came,
                      sum(CASE WHEN time >= :first AND (grams > 0) = (entry = 'reversal') THEN -grams ELSE 0 END) AS went
               FROM ledger WHERE substr(time, 1, 10) <= :last GROUP BY stock) AS m
         JOIN stock s ON s.id = m.stock JOIN grades g ON g.id = s.grade LEFT JOIN sections c ON c.id = s.section
         WHERE m.opening != 0 OR m.came != 0 OR m.went != 0"
    );
    let mut materials: BTreeMap<(String, Option<String>), Turnover> = BTreeMap::new();
    for lot in database.all::<Movements>(&sql, params![first = from.to_string(), last = to.to_string()])? {
        let material =
            Material { grade: lot.grade, thickness: lot.thickness, section: lot.section, ..Material::default() };
        let none = Turnover { grams: [0; 4], value: Some([0.0; 4]) };
        let sums = materials.entry((material_name(&material), lot.owner)).or_insert(none);
        let grams = [lot.opening, lot.came, lot.went, lot.opening + lot.came - lot.went];
        sums.grams = std::array::from_fn(|at| sums.grams[at] + grams[at]);
        let priced = sums.value.zip(lot.price);
        sums.value = priced.map(|(value, price)| std::array::from_fn(|at| value[at] + price * grams[at] as f64 / 1e3));
    }
    let rows = materials.into_iter().map(|((material, owner), Turnover { grams, value })| {
        let mut row = cells![material, owner];
        row.extend(grams.map(|grams| (grams as f64 / 1e3).into()));
        row.extend((0..4).map(|at| value.map(|value| value[at]).into()));
        row
    });
    let title = msg!(
        "shop-turnover-of",
        from = from.strftime("%d.%m.%Y").to_string(),
        to = to.strftime("%d.%m.%Y").to_string()
    );
    let summed: Vec<&str> = TURNOVER[2..].iter().map(|column| column.key).collect();
    Ok(Grid::statement(title, &TURNOVER, rows).summed(&summed, &[]))
}

/// Each piece of a part costs the same, so the rows add up to the plan's net cost.
pub(super) fn charges(database: &Connection, plan: &ArchivedPlan) -> Outcome<Grid> {
    const COLUMNS: [Column; 6] = [
        column!("charged_to", "column-charged-to", Choice(CHARGES)),
        column!("order", "column-order", Text),
        QUANTITY,
        column!("metal_cost", "column-net-metal-cost", Money),
        column!("cutting_cost", "column-work-cost", Money),
        column!("cost", "column-cost", Money),
    ];
    #[derive(Deserialize)]
    struct Charge {
        kind: String,
        order: Option<String>,
        pieces: i64,
        metal: Option<f64>,
        cutting: Option<f64>,
    }
    require(plan.state.is_waiting() || plan.state.is_begun(), || msg!("shop-not-booked", plan = &plan.number))?;
    let sql = "WITH known AS (
                   SELECT 'order' AS kind, o.number, p.part, c.quantity AS pieces
                   FROM credits c JOIN orders o ON o.id = c.\"order\"
                   JOIN plan_parts p ON p.plan = c.plan AND p.item = c.item WHERE c.plan = :plan
                   UNION ALL SELECT 'spoilage', NULL, part, quantity FROM spoilage WHERE plan = :plan
               ), shares AS (
                   SELECT * FROM known UNION ALL
                   SELECT 'spares', NULL, part, quantity - (SELECT coalesce(sum(pieces), 0) FROM known k WHERE k.part = p.part)
                   FROM plan_parts p WHERE plan = :plan
               )
               SELECT s.kind, s.number AS \"order\", sum(s.pieces) AS pieces,
                      sum(p.net_metal_cost * s.pieces / p.quantity) AS metal,
                      sum(p.cutting_cost * s.pieces / p.quantity) AS cutting
               FROM shares s JOIN plan_parts p ON p.plan = :plan AND p.part = s.part WHERE s.pieces != 0
               GROUP BY s.kind, s.number ORDER BY 1, 2";
    let rows = database.all::<Charge>(sql, params![plan = plan.id])?.into_iter().map(|charge| {
        let cost = charge.metal.into_iter().chain(charge.cutting).reduce(|a, b| a + b);
        cells![charge.kind, charge.order, charge.pieces, charge.metal, charge.cutting, cost]
    });
    let summed = ["quantity", "metal_cost", "cutting_cost", "cost"];
    Ok(Grid::statement(msg!("shop-charges"), &COLUMNS, rows).summed(&summed, &[]))
}
