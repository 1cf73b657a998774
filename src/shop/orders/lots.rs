//! The store's lots as the stock of jobs.

use std::collections::BTreeMap;

use super::batches::Batch;
use crate::geometry::Vector;
use crate::model::{Kind, Part, Stock, StockForm};
use crate::setup::Machine;
use crate::shop::database::register::LotForm;
use crate::shop::store::stock::Lot;

pub(in crate::shop) fn table_of(machine: &Machine) -> Vector {
    Vector::new(machine.length.unwrap_or(f64::MAX), machine.width.unwrap_or(f64::MAX))
}

/// The size in which stock lies on the machine's table: as it is booked, or else turned if it `may_turn`.
pub(super) fn as_laid(size: Vector, may_turn: bool, machine: Option<&Machine>) -> Option<Vector> {
    let Some(table) = machine.map(table_of) else { return Some(size) };
    if size.x <= table.x && size.y <= table.y {
        Some(size)
    } else if may_turn && size.y <= table.x && size.x <= table.y {
        Some(Vector::new(size.y, size.x))
    } else {
        None
    }
}

/// The lots that this kind of cutting and this machine can take, each with the sizes in which it lies on the table.
pub(in crate::shop) fn usable(lots: &[Lot], kind: Kind, machine: Option<&Machine>) -> Vec<Lot> {
    let mut usable = Vec::new();
    for lot in lots.iter().filter(|lot| has_form_for(lot, kind)) {
        let is_rectangular_sheet = lot.width.is_some() && lot.shape.is_none() && lot.form != LotForm::Coil;
        if let Some(size) = as_laid(lot.size(), is_rectangular_sheet, machine) {
            let mut laid = lot.clone();
            laid.length = size.x;
            laid.width = lot.width.and(Some(size.y));
            usable.push(laid);
        }
    }
    usable
}

fn has_form_for(lot: &Lot, kind: Kind) -> bool {
    match kind.stock_form() {
        StockForm::AnyFlat => lot.form != LotForm::Coil,
        StockForm::Coil => lot.form == LotForm::Coil,
        StockForm::SheetOrFeed => lot.shape.is_none(),
        StockForm::Sheet | StockForm::Bar => lot.form != LotForm::Coil && lot.shape.is_none(),
    }
}

/// By its bounds, either way round.
pub(in crate::shop) fn holds(stock: Vector, part: &Part, margin: f64) -> bool {
    let size = part.shape.bounds().size();
    // A bar has a nominal width, and margins at its ends only.
    let across = if stock.y <= 1.0 { 0.0 } else { 2.0 * margin };
    size.x.max(size.y) + 2.0 * margin <= stock.x.max(stock.y) && size.x.min(size.y) + across <= stock.x.min(stock.y)
}

pub(in crate::shop) fn as_stock(lots: &[Lot], kind: Kind) -> Vec<Stock> {
    let stock = |lot: &Lot| Stock {
        id: lot.number.clone(),
        // A die is fed from a coil for as long as it needs.
        length: (lot.shape.is_none() && !(kind.uses_die() && lot.form == LotForm::Coil)).then_some(lot.length),
        width: if lot.shape.is_none() && !kind.cuts_bars() { lot.width } else { None },
        shape: lot.shape.clone(),
        count: Some(lot.free.try_into().unwrap_or(u32::MAX)),
        remnant: lot.is_remnant(),
        price_per_kg: lot.price,
        ..Stock::default()
    };
    let mut stock: Vec<Stock> = lots.iter().map(stock).collect();
    stock.sort_by_key(|stock| !stock.remnant);
    stock
}

/// Divides the lots that several batches could use, so that no piece of metal is counted on twice. `offered` has the
/// lots of each batch. Each gets what it needs in turn, and what is over goes by halves.
pub(super) fn divide(batches: &[&Batch], offered: &mut [Vec<Lot>], planning_kim: f64) {
    let mut users: BTreeMap<i64, Vec<(usize, usize)>> = BTreeMap::new();
    for (batch, lots) in offered.iter_mut().enumerate() {
        lots.retain(|lot| has_form_for(lot, batches[batch].kind));
        for (place, lot) in lots.iter().enumerate() {
            users.entry(lot.id).or_default().push((batch, place));
        }
    }
    let mut needs: Vec<f64> = batches.iter().map(|batch| batch.area() / planning_kim).collect();
    let mut users: Vec<Vec<(usize, usize)>> = users.into_values().collect();
    users.sort_by_key(Vec::len);
    for users in users {
        let lot = offered[users[0].0][users[0].1].clone();
        let mut left = lot.free;
        for &(batch, place) in &users {
            let taken = left.min((needs[batch] / lot.area()).ceil().max(0.0) as i64);
            offered[batch][place].free = taken;
            left -= taken;
            // A remnant may have the area and not the shape.
            if !lot.is_remnant() {
                needs[batch] -= taken as f64 * lot.area();
            }
        }
        for (number, &(batch, place)) in users.iter().enumerate() {
            let more = left / (users.len() - number) as i64;
            offered[batch][place].free += more;
            left -= more;
        }
    }
    for lots in offered {
        lots.retain(|lot| lot.free > 0);
    }
}
