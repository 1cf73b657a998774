//! The metal on hand: its lots, their ledger, and where the metal of a plan goes.

pub(super) mod balance;
pub(super) mod corrections;
mod deliveries;
pub(super) mod provenance;
pub(super) mod section_mass;
pub(super) mod stock;

use self::stock::{Lot, Movement};
use super::Shop;
use crate::Result;
use crate::model::Taped;

/// What the storekeeper does.
pub(crate) struct Store<'a> {
    shop: &'a Shop,
}

impl<'a> Store<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    #[cfg(any(test, feature = "window"))]
    pub fn lot(&self, number: &str) -> Result<Lot> {
        self.shop.read(|database| Lot::named(database, number))
    }

    /// Enters a movement of so many pieces of the lot with this number.
    pub fn enter(&self, number: &str, movement: Movement, count: u32, note: &str) -> Result<()> {
        self.shop.write(|database| stock::enter(database, &Lot::named(database, number)?, movement, count, note))
    }

    /// Sets the counts of the lots with these numbers, all or none. Returns those that have changed, in words.
    pub fn count(&self, counts: &[(String, i64)], note: &str) -> Result<Vec<String>> {
        self.shop.write(|database| {
            let mut changes = Vec::new();
            for (number, count) in counts {
                changes.extend(corrections::set_count(database, &Lot::named(database, number)?, *count, note)?);
            }
            Ok(changes)
        })
    }

    /// Says that one free piece of a remnant is this rectangle, or of a bar this long. Returns its number, which is a
    /// new one if the lot has other pieces.
    pub fn measure(&self, number: &str, length: f64, width: Option<f64>, note: &str) -> Result<String> {
        self.shop.write(|database| corrections::measure(database, Lot::named(database, number)?, length, width, note))
    }

    /// The same for a plate of any shape that a tape gives.
    pub fn tape(&self, number: &str, taped: &Taped, note: &str) -> Result<String> {
        self.shop.write(|database| corrections::tape(database, Lot::named(database, number)?, taped, note))
    }
}
