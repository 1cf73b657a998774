//! Metal on order. Such a lot has nothing in the ledger, and the queue alone says which plans wait for it.

use serde::Deserialize;

use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::{Connection, params};
use crate::text::{Message, msg};

/// A lot that has not arrived.
#[derive(Deserialize)]
pub(super) struct Delivery {
    id: i64,
    number: String,
    on_order: i64,
}

/// So many of its pieces are for this plan.
#[derive(Deserialize)]
pub(super) struct Claim {
    pub plan: i64,
    pub waiting: i64,
}

impl Delivery {
    /// `None` for a lot that is not on order.
    pub fn of(database: &Connection, lot: i64) -> Outcome<Option<Self>> {
        database.first("SELECT id, number, on_order FROM stock WHERE id = :lot AND on_order > 0", params![lot])
    }

    /// Why nothing can be done with it yet.
    pub fn refusal(&self) -> Message {
        msg!("shop-not-arrived", number = &self.number)
    }

    pub fn reduce(&self, database: &Connection, count: i64) -> Outcome<()> {
        let sql = "UPDATE stock SET on_order = :left, expected = CASE WHEN :left > 0 THEN expected END WHERE id = :lot";
        database.execute(sql, params![left = self.on_order - count, lot = self.id]).map(drop)
    }

    /// Ends the order, as so many pieces have come. Returns the sheets that have waited for them.
    pub fn arrive(&self, database: &Connection, count: i64) -> Outcome<Vec<Claim>> {
        let sql = "SELECT plan, waiting FROM queue WHERE stock = :lot AND waiting > 0 ORDER BY id";
        let claims: Vec<Claim> = database.all(sql, params![lot = self.id])?;
        let waiting: i64 = claims.iter().map(|claim| claim.waiting).sum();
        require(waiting <= count, || msg!("shop-delivery-short", number = &self.number, waiting = waiting))?;
        if count < self.on_order {
            let ordered = self.on_order;
            database.notify(msg!("shop-delivery-differs", number = &self.number, count = count, ordered = ordered));
        }
        self.reduce(database, self.on_order)?;
        Ok(claims)
    }
}

/// Puts the pieces of a new lot that has a day on order. Returns those that are received now.
pub(super) fn settle(database: &Connection, lot: i64, is_new: bool, pieces: Option<i64>) -> Outcome<Option<i64>> {
    let if_expected = "SELECT number FROM stock WHERE id = :lot AND expected IS NOT NULL";
    match (database.first::<String>(if_expected, params![lot])?, Delivery::of(database, lot)?) {
        (Some(_), _) if is_new => database.update("stock", lot, params![on_order = pieces]).map(|()| None),
        (Some(number), None) => Err(msg!("shop-already-arrived", number = number).into()),
        (None, Some(delivery)) if pieces.is_none() => Err(delivery.refusal().into()),
        _ => Ok(pieces),
    }
}
