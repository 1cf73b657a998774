//! Bringing the books in line with what lies in the store: counts, and the sizes of remnants.

use super::stock::{self, Entry, Lot};
use crate::geometry::Shape;
use crate::shop::database::Connection;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{self, EntryKind};
use crate::shop::{Register, Shop};
use crate::text::msg;
use crate::{Result, limits};

impl Shop {
    /// Sets the counts of the lots with these numbers, all or none. Returns those that have changed, in words.
    pub(crate) fn count_stock(&self, counts: &[(String, i64)], note: &str) -> Result<Vec<String>> {
        self.write(|database| {
            let count =
                |(number, count): &(String, i64)| set_count(database, Lot::named(database, number)?.id, *count, note);
            Ok(counts.iter().map(count).collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect())
        })
    }

    /// One free piece of a remnant is this rectangle, or of a bar this long. Returns its number, which is a new one if
    /// the lot has other pieces.
    pub(crate) fn measure(&self, number: &str, length: f64, width: Option<f64>, note: &str) -> Result<String> {
        self.write(|database| {
            let lot = Lot::named(database, number)?;
            require(lot.is_remnant(), || msg!("shop-not-a-remnant", number = &lot.number))?;
            require(lot.free > 0, || msg!("shop-not-free", number = &lot.number, free = 0))?;
            let is_size = |size: f64| (1.0..=limits::COORDINATE).contains(&size);
            let shape = Shape::rectangle(length, width.unwrap_or(1.0));
            let grams = (lot.grams as f64 * shape.area() / lot.area()).round();
            let is_sound = is_size(length) && width.is_none_or(is_size) && grams < limits::PIECE_GRAMS;
            require(is_sound && width.is_some() == lot.width.is_some(), || msg!("shop-lot-needs-size"))?;
            let sizes =
                |length: f64, width: Option<f64>| width.map_or(length.to_string(), |width| format!("{length}×{width}"));
            let note = format!("{} → {} {note}", sizes(lot.length, lot.width), sizes(length, width));
            let entry =
                |lot: &Lot, quantity| Entry { kind: EntryKind::Measure, lot: lot.id, quantity, held: 0, plan: None };
            let is_shared = "SELECT 1 FROM ledger WHERE stock = ? AND (quantity > 1 OR quantity < 0) UNION ALL
                             SELECT 1 FROM stock WHERE id = ?1 AND on_hand > 1";
            if database.exists(is_shared, [lot.id])? {
                let piece = stock::add_remnant(database, &lot, &shape, grams as i64, None)?;
                entry(&lot, -1).post(database, &note)?;
                return entry(&piece, 1).post(database, &note).map(|()| piece.number);
            }
            let resize = "UPDATE stock SET length = ?, width = ?, contours = NULL, grams = ? WHERE id = ?";
            database
                .execute(resize, (stock::to_microns(length), width.map(stock::to_microns), grams as i64, lot.id))?;
            register::index(database, Register::Stock, lot.id)?;
            entry(&lot, 0).post_reweighed(database, &note, grams as i64 - lot.grams).map(|()| lot.number)
        })
    }
}

/// Returns the change in words, if there is one.
pub(in crate::shop) fn set_count(database: &Connection, lot: i64, count: i64, note: &str) -> Outcome<Option<String>> {
    let (number, on_hand, reserved): (String, i64, i64) =
        database.one("SELECT number, on_hand, reserved FROM stock WHERE id = ?", [lot])?;
    let most = limits::PIECES as i64;
    require((0..=most).contains(&count), || msg!("value-out-of-range", value = count, least = 0, most = most))?;
    require(count >= reserved, || msg!("table-below-reserved", number = &number, reserved = reserved))?;
    if count == on_hand {
        return Ok(None);
    }
    Entry { kind: EntryKind::Count, lot, quantity: count - on_hand, held: 0, plan: None }.post(database, note)?;
    Ok(Some(format!("{number}: {on_hand} → {count}")))
}
