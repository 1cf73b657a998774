//! Parts that were cut and then rejected.

use rusqlite::params;

use crate::Result;
use crate::shop::archive::plans::{self, Archived};
use crate::shop::archive::revision;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{self, CAUSES, parse};
use crate::shop::database::{Connection, fold};
use crate::shop::orders::credits;
use crate::shop::store::stock;
use crate::shop::{Register, Shop};
use crate::text::msg;

/// So many pieces of one part of a plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spoiled {
    pub part: String,
    pub count: i64,
    /// Its code, or its name in any language.
    pub cause: String,
    pub note: String,
}

impl Shop {
    /// Each part of the plan with this number that has good pieces cut, with their count.
    #[cfg(feature = "window")]
    pub(crate) fn good_parts(&self, number: &str) -> Result<Vec<(String, i64)>> {
        self.read(|database| good_parts(database, Archived::named(database, number)?.id))
    }

    /// The pieces are left to nest again, and their metal becomes the plan's scrap. Returns the record's number.
    pub(crate) fn spoil(&self, number: &str, spoiled: &Spoiled) -> Result<String> {
        self.write(|database| {
            let (plan, cause) = (Archived::named(database, number)?, parse::choice(CAUSES, &spoiled.cause)?);
            let parts = good_parts(database, plan.id)?;
            let exact = parts.iter().find(|(part, _)| *part == spoiled.part);
            let found = exact.or_else(|| parts.iter().find(|(part, _)| fold::key(part) == fold::key(&spoiled.part)));
            let (part, good) = found.map_or((&spoiled.part, 0), |(part, good)| (part, *good));
            require((1..=good).contains(&spoiled.count), || {
                msg!("shop-not-cut", plan = &plan.number, part = part, good = good)
            })?;
            let figures = "SELECT blank_grams / quantity, (net_metal_cost + coalesce(cutting_cost, 0)) / quantity
                           FROM plan_parts WHERE plan = ? AND part = ?";
            let (grams, cost): (f64, Option<f64>) = database.one(figures, (plan.id, part))?;
            let count = spoiled.count;
            let (grams, cost) = ((grams * count as f64).round() as i64, cost.map(|cost| cost * count as f64));
            let record = stock::fresh_number(database, Register::Spoilage, "D")?;
            let (key, note, who) = (fold::key(&record), stock::checked_note(&spoiled.note)?, database.user());
            let id = database.insert(
                "spoilage",
                "number, key, time, plan, part, quantity, cause, grams, cost, note, who",
                params![record, key, stock::now(), plan.id, part, count, cause, grams, cost, note, who],
            )?;
            register::index(database, Register::Spoilage, id)?;
            follow(database, plan.id).map(|()| record)
        })
    }

    /// Takes back a record that was made in error.
    pub(crate) fn unspoil(&self, record: &str) -> Result<()> {
        self.write(|database| {
            let id = parse::existing(database, Register::Spoilage, record)?;
            follow(database, database.one("DELETE FROM spoilage WHERE id = ? RETURNING plan", [id])?)
        })
    }
}

fn good_parts(database: &Connection, plan: i64) -> Outcome<Vec<(String, i64)>> {
    let sql = "SELECT part, cut - (SELECT coalesce(sum(quantity), 0) FROM spoilage s WHERE s.plan = p.plan AND s.part = p.part)
               FROM plan_parts p WHERE plan = ? ORDER BY part";
    Ok(database.all(sql, [plan])?.into_iter().filter(|(_, good)| *good > 0).collect())
}

/// Spare pieces of the plan stand in for spoiled ones, unless the part has been changed since.
fn follow(database: &Connection, plan: i64) -> Outcome<()> {
    plans::write_off_spoiled(database, plan)?;
    let job = revision::review(database, plan)?;
    credits::renew(database, plan, &job.orders).map(drop)
}
