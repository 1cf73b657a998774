//! Bringing the books in line with what lies in the store: counts, and the sizes of remnants.

use super::stock::{self, Entry, Lot};
use crate::geometry::Shape;
use crate::limits;
use crate::model::Taped;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{self, EntryKind, Register};
use crate::shop::database::{Connection, params};
use crate::text::msg;

/// Gives one free piece of a remnant its true size, and returns the number of its lot.
pub(super) fn measure(database: &Connection, lot: Lot, length: f64, width: Option<f64>, note: &str) -> Outcome<String> {
    let is_sound = is_size(length) && width.is_none_or(is_size) && width.is_some() == lot.width.is_some();
    require(is_sound, || msg!("shop-lot-needs-size"))?;
    reshape(database, lot, &Shape::rectangle(length, width.unwrap_or(1.0)), note)
}

/// The same for a plate that is no rectangle.
pub(in crate::shop) fn tape(database: &Connection, lot: Lot, taped: &Taped, note: &str) -> Outcome<String> {
    require(lot.width.is_some(), || msg!("shop-lot-needs-size"))?;
    reshape(database, lot, &taped.shape()?, note)
}

fn reshape(database: &Connection, lot: Lot, shape: &Shape, note: &str) -> Outcome<String> {
    require(lot.is_remnant(), || msg!("shop-not-a-remnant", number = &lot.number))?;
    require(lot.free > 0, || msg!("shop-not-free", number = &lot.number, free = 0))?;
    let grams = (lot.grams as f64 * shape.area() / lot.area()).round();
    require(grams < limits::PIECE_GRAMS, || msg!("shop-lot-needs-size"))?;
    let grams = grams as i64;
    let length = stock::to_microns(shape.bounds().size().x);
    let width = lot.width.map(|_| stock::to_microns(shape.bounds().size().y));
    let note = format!("{} → {} {note}", sizes(lot.length, lot.width), sizes(length, width));
    let others = "SELECT 1 FROM ledger WHERE stock = :lot AND (quantity > 1 OR quantity < 0)";
    if lot.on_hand > 1 || database.exists(others, params![lot = lot.id])? {
        // The lot's other pieces, past or present, keep their size.
        let piece = stock::add_remnant(database, &lot, shape, grams, None)?;
        Entry::moving(EntryKind::Measure, lot.id, -1).post(database, &note)?;
        Entry::moving(EntryKind::Measure, piece.id, 1).post(database, &note)?;
        return Ok(piece.number);
    }
    let resized = params![length, width, contours = stock::stored_contours(shape), grams];
    database.update("stock", lot.id, resized)?;
    register::index(database, Register::Stock, lot.id)?;
    Entry::moving(EntryKind::Measure, lot.id, 0).post_reweighed(database, &note, grams - lot.grams)?;
    Ok(lot.number)
}

fn is_size(size: f64) -> bool {
    (1.0..=limits::COORDINATE).contains(&size)
}

fn sizes(length: f64, width: Option<f64>) -> String {
    width.map_or(length.to_string(), |width| format!("{length}×{width}"))
}

/// Returns the change in words, if there is one.
pub(in crate::shop) fn set_count(database: &Connection, lot: &Lot, count: i64, note: &str) -> Outcome<Option<String>> {
    let most = limits::PIECES as i64;
    let reserved = lot.on_hand - lot.free;
    require((0..=most).contains(&count), || msg!("value-out-of-range", value = count, least = 0, most = most))?;
    require(count >= reserved, || msg!("table-below-reserved", number = &lot.number, reserved = reserved))?;
    if count == lot.on_hand {
        return Ok(None);
    }
    Entry::moving(EntryKind::Count, lot.id, count - lot.on_hand).post(database, note)?;
    Ok(Some(format!("{}: {} → {count}", lot.number, lot.on_hand)))
}

/// Enters that each piece of a lot weighs so many grams.
pub(in crate::shop) fn reweigh(database: &Connection, lot: &Lot, grams: i64, note: &str) -> Outcome<()> {
    database.update("stock", lot.id, params![grams])?;
    Entry::moving(EntryKind::Measure, lot.id, 0).post_reweighed(database, note, lot.on_hand * (grams - lot.grams))
}
