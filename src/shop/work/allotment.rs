//! Which lots the sheets of a plan come from.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::booking::Shortage;
use crate::Error;
use crate::error::Trouble;
use crate::model::{Job, Layout, Plan};
use crate::shop::database::Connection;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{EntryKind, LotForm};
use crate::shop::editing::edit::{self, Target};
use crate::shop::orders::batches::material_name;
use crate::shop::store::balance::{Requisition, fed_length};
use crate::shop::store::stock::{self, Entry, Lot};
use crate::shop::{Record, Register};
use crate::text::{Message, msg};

/// Sizes this near are the same, mm.
const SAME: f64 = 0.01;

/// So many of `lots` as each has free, and what they lack, with no lot. The lot that a layout names comes first, then
/// others of the same size: the customer's own, and then the oldest. Metal on order comes last.
pub(super) fn from_lots(plan: &Plan, mut lots: Vec<Lot>) -> Vec<Requisition> {
    let job = &plan.job;
    let mut taken = Vec::new();
    let numbered: Vec<_> =
        plan.layouts.iter().enumerate().filter(|(_, layout)| !layout.placements.is_empty()).collect();
    // The last pitch of a feed is a layout of its own if it is not full.
    let is_one_feed = |(_, one): &(usize, &Layout), (_, next): &(usize, &Layout)| {
        is_fed(job, one) && one.stock == next.stock && one.strip == next.strip
    };
    for layouts in numbered.chunk_by(is_one_feed) {
        let (number, layout) = layouts[0];
        let mut fitting: Vec<&mut Lot> =
            lots.iter_mut().filter(|lot| lot.free > 0 && is_stock_of(lot, job, layout)).collect();
        fitting.sort_by_key(|lot| {
            let width = is_fed(job, layout).then(|| lot.size().y as i64);
            (lot.expected.is_some(), lot.number != layout.stock, lot.owner.is_none(), lot.is_unconfirmed, width)
        });
        if is_fed(job, layout) {
            let blanks = layouts.iter().map(|(_, pitch)| pitch.placements.len() as i64 * i64::from(pitch.repeat)).sum();
            taken.extend(feed(number, layout, blanks, fitting));
            continue;
        }
        let mut missing = i64::from(layout.repeat);
        for lot in fitting {
            let count = missing.min(lot.free);
            lot.free -= count;
            missing -= count;
            taken.push(Requisition { layout: number, count, lot: Some(lot.clone()), blanks: None });
        }
        taken.push(Requisition { layout: number, count: missing, lot: None, blanks: None });
    }
    taken.retain(|taken| taken.count > 0);
    taken
}

/// Whether the layout is one pitch of a coil.
fn is_fed(job: &Job, layout: &Layout) -> bool {
    job.kind.uses_die() && job.stock_item(&layout.stock).is_some_and(|stock| stock.is_strip())
}

/// Coils are stamped to their ends, one after another, until there are so many blanks.
fn feed(number: usize, pitch: &Layout, mut blanks: i64, coils: Vec<&mut Lot>) -> Vec<Requisition> {
    let mut taken = Vec::new();
    for coil in coils {
        let yields = ((coil.length + 1e-6) / pitch.length) as i64 * pitch.placements.len() as i64;
        while coil.free > 0 && blanks.min(yields) > 0 {
            let each = blanks.min(yields);
            let count = coil.free.min(blanks / each);
            coil.free -= count;
            blanks -= count * each;
            taken.push(Requisition { layout: number, count, lot: Some(coil.clone()), blanks: Some(each) });
        }
    }
    if blanks > 0 {
        taken.push(Requisition { layout: number, count: 1, lot: None, blanks: Some(blanks) });
    }
    taken
}

fn same(one: f64, other: f64) -> bool {
    (one - other).abs() < SAME
}

fn is_stock_of(lot: &Lot, job: &Job, layout: &Layout) -> bool {
    let Some(stock) = job.stock_item(&layout.stock) else { return false };
    if stock.shape.is_some() || lot.shape.is_some() {
        return stock.shape == lot.outline();
    }

    match lot.width {
        None => same(lot.length, layout.length),
        // It may have been slit to the strip's width already.
        Some(width) if is_fed(job, layout) => {
            lot.form == LotForm::Coil && (layout.width - SAME..stock.width.unwrap_or(0.0) + SAME).contains(&width)
        }
        Some(width) if stock.is_strip() || job.kind.cuts_strips() => {
            same(width, layout.width) && lot.length > layout.length - SAME
        }
        Some(width) => {
            (same(lot.length, layout.length) && same(width, layout.width))
                || (same(width, layout.length) && same(lot.length, layout.width))
        }
    }
}

/// Free pieces for every sheet of a plan.
pub(super) struct Allotment {
    pub taken: Vec<Requisition>,
    /// The numbers of the lots that had to be received for that, with their counts.
    pub received: Vec<(String, i64)>,
}

pub(super) fn allot(database: &Connection, plan: &Plan, shortage: Shortage) -> Outcome<Allotment> {
    let job = &plan.job;
    let mut taken = from_lots(plan, Lot::free_for(database, job.kind, &job.material, &job.orders)?);
    let is_refused = |missing: &&Requisition| {
        let stock = job.stock_item(&plan.layouts[missing.layout].stock);
        missing.lot.is_none() && (shortage == Shortage::Refuse || stock.is_some_and(|stock| stock.is_remnant()))
    };
    if let Some(missing) = lacking(plan, taken.iter().filter(is_refused)) {
        let cause = msg!("shop-short", missing = missing, material = material_name(&job.material));
        return Err(Error::input(cause).because_of(Trouble::MetalShort).into());
    }
    for caution in Lot::cautions(taken.iter().filter_map(|taken| taken.lot.as_ref()), &job.material) {
        database.notify(caution);
    }
    let mut received = Vec::new();
    for missing in taken.iter_mut().filter(|taken| taken.lot.is_none()) {
        let layout = &plan.layouts[missing.layout];
        missing.lot =
            Some(receive(database, job, layout, needed_length(layout, missing), missing.count, &mut received)?);
    }
    Ok(Allotment { taken, received })
}

/// The lot that was `used`, if these sheets may be booked to it in place of their own.
pub(super) fn stand_in(database: &Connection, plan: &Plan, sheets: &Requisition, used: &Lot) -> Outcome<Lot> {
    let job = &plan.job;
    let layout = &plan.layouts[sheets.layout];
    let serves = |lot: &Lot| {
        let is_long_enough = sheets.blanks.is_none() || lot.length + 1.0 >= needed_length(layout, sheets);
        lot.id == used.id && lot.free >= sheets.count && is_stock_of(lot, job, layout) && is_long_enough
    };
    let lot = Lot::free_for(database, job.kind, &job.material, &job.orders)?.into_iter().find(serves);
    let lot = lot.ok_or_else(|| msg!("shop-other-sheet", number = &used.number, count = sheets.count))?;
    if let Some(doubt) = Lot::doubt_of([&lot], &job.material) {
        database.notify(doubt);
    }
    Ok(lot)
}

fn needed_length(layout: &Layout, taken: &Requisition) -> f64 {
    taken.blanks.map_or(layout.length, |blanks| fed_length(layout, blanks).ceil())
}

/// Each size once, with the count that all its layouts lack. `None` if nothing is missing.
fn lacking<'a>(plan: &Plan, missing: impl Iterator<Item = &'a Requisition>) -> Option<Message> {
    let mut counts: BTreeMap<(&String, String), i64> = BTreeMap::new();
    for taken in missing {
        let layout = &plan.layouts[taken.layout];
        let length = stock::to_microns(needed_length(layout, taken));
        let width = stock::to_microns(layout.width);
        let size = if plan.job.kind.cuts_bars() { length.to_string() } else { format!("{length} × {width}") };
        *counts.entry((&layout.stock, size)).or_default() += taken.count;
    }
    let line = |((stock, size), count)| msg!("shop-short-of", count = count, stock = stock, size = size);
    Message::list(counts.into_iter().map(line))
}

/// Sheets of one size that several layouts lack go into one new lot.
fn receive(
    database: &Connection,
    job: &Job,
    layout: &Layout,
    length: f64,
    count: i64,
    received: &mut Vec<(String, i64)>,
) -> Outcome<Lot> {
    for (number, sum) in received.iter_mut() {
        let lot = Lot::named(database, number)?;
        if lot.length == length && is_stock_of(&lot, job, layout) {
            *sum += count;
            Entry::moving(EntryKind::Receipt, lot.id, count).post(database, "")?;
            return Ok(lot);
        }
    }
    let number = new_lot(database, job, layout, length, count, None)?;
    received.push((number.clone(), count));
    Lot::named(database, &number)
}

/// Puts the new sheets that the store lacks for a plan on order, as expected on this day. Returns the lots' numbers.
pub(in crate::shop) fn put_on_order(database: &Connection, plan: &Plan, day: Date) -> Outcome<Vec<String>> {
    let job = &plan.job;
    let mut lacking: BTreeMap<&String, Requisition> = BTreeMap::new();
    for missing in from_lots(plan, Lot::free_for(database, job.kind, &job.material, &job.orders)?) {
        let stock = &plan.layouts[missing.layout].stock;
        if missing.lot.is_none() && job.stock_item(stock).is_some_and(|stock| !stock.is_remnant()) {
            lacking.entry(stock).or_insert(Requisition { count: 0, ..missing.clone() }).count += missing.count;
        }
    }
    let order = |missing: Requisition| {
        let layout = &plan.layouts[missing.layout];
        new_lot(database, job, layout, needed_length(layout, &missing), missing.count, Some(day))
    };
    lacking.into_values().map(order).collect()
}

/// Returns its number. One that is `expected` is on order.
fn new_lot(
    database: &Connection,
    job: &Job,
    layout: &Layout,
    length: f64,
    count: i64,
    expected: Option<Date>,
) -> Outcome<String> {
    let number = stock::fresh_number(database, Register::Stock, "S")?;
    let mut record = Record::from([
        ("number", number.clone()),
        ("grade", job.material.grade.clone()),
        ("quantity", count.to_string()),
    ]);
    record.set("length", length.to_string());
    if job.kind.cuts_bars() {
        record.set("section", job.material.section.clone().ok_or_else(|| msg!("shop-lot-needs-size"))?);
    } else {
        record.set(
            "form",
            if job.kind.cuts_strips() || is_fed(job, layout) { LotForm::Coil } else { LotForm::Sheet }.code(),
        );
        record.set("thickness", job.material.thickness.to_string());
        record.set("width", layout.width.to_string());
    }
    if let Some(day) = expected {
        record.set("expected", day.to_string());
    }
    edit::save(database, Register::Stock, Target::New, &record)?;
    Ok(number)
}
