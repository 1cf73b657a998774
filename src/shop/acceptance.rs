//! Reserving, accepting and reversing plans. Each is one transaction over stock, orders and the archive.

use rusqlite::Connection;
use serde::Serialize;

use crate::geometry::{Point, Pose, Shape};
use crate::model::{Job, Layout, Plan};
use crate::shop::archive::plans::{self, Archived};
use crate::shop::archive::revision;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::fold;
use crate::shop::database::register::{self, EntryKind, LotForm, PlanState};
use crate::shop::editing::edit::{self, Target};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::progress;
use crate::shop::orders::progress::orders_by_due;
use crate::shop::store::balance::{Balance, Taken};
use crate::shop::store::stock::{self, Entry, Lot};
use crate::shop::{Record, Register, Shop};
use crate::text::{Message, msg};
use crate::{Result, verify};

/// What to do when the store lacks stock that a plan uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortage {
    Refuse,
    /// Enter a receipt for the missing new sheets or bars. A missing remnant is always refused.
    Receive,
}

/// What a plan takes and gives. Stock is the sum of the other three masses.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Booking {
    /// The plan's number in the archive.
    pub plan: String,
    /// The numbers of lots, each with the count of pieces taken.
    pub taken: Vec<(String, i64)>,
    /// Those of them that had to be received first.
    pub received: Vec<(String, i64)>,
    /// The lots that acceptance has made.
    pub remnants: Vec<(String, i64)>,
    /// The numbers of orders, each with the count of parts credited.
    pub credited: Vec<(String, i64)>,
    /// Parts that the archive has changed since the plan was made for its orders. They are credited to none.
    pub(crate) superseded: Vec<String>,
    pub stock_grams: i64,
    pub parts_grams: i64,
    pub remnant_grams: i64,
    pub scrap_grams: i64,
}

impl Booking {
    /// In words, a line for each thing done, after any warning.
    pub fn summary(&self) -> Vec<Message> {
        self.warning().into_iter().chain(self.entries()).collect()
    }

    pub(crate) fn warning(&self) -> Option<Message> {
        (!self.superseded.is_empty()).then(|| msg!("booking-superseded", parts = self.superseded.join(", ")))
    }

    pub(crate) fn entries(&self) -> Vec<Message> {
        let listed = |lots: &[(String, i64)]| {
            let names: Vec<String> = lots.iter().map(|(number, count)| format!("{number} × {count}")).collect();
            (!names.is_empty()).then(|| names.join(", "))
        };
        let kg = |grams: i64| grams as f64 / 1000.0;
        let masses = msg!(
            "booking-masses",
            stock = kg(self.stock_grams),
            parts = kg(self.parts_grams),
            remnants = kg(self.remnant_grams),
            scrap = kg(self.scrap_grams)
        );
        let lots = [
            listed(&self.received).map(|lots| msg!("booking-received", lots = lots)),
            listed(&self.taken).map(|lots| msg!("booking-taken", lots = lots)),
            listed(&self.remnants).map(|lots| msg!("booking-remnants", lots = lots)),
        ];
        let credited =
            self.credited.iter().map(|(order, count)| msg!("booking-credited", order = order, count = *count));
        lots.into_iter().flatten().chain(credited).chain([masses]).collect()
    }
}

impl Shop {
    /// Takes the plan's stock, credits its orders, archives it and books its remnants: all, or on an error nothing.
    pub fn accept(&self, plan: &Plan, shortage: Shortage) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write(|database| book(database, plan, true, shortage))
    }

    /// Sets the plan's stock aside and counts its parts as nested. It replaces an earlier reservation for the same job.
    pub(crate) fn reserve(&self, plan: &Plan, shortage: Shortage) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write(|database| book(database, plan, false, shortage))
    }

    /// What accepting would do, with any missing stock received. Nothing is changed.
    pub(crate) fn rehearse(&self, plan: &Plan) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write_if(|database| book(database, plan, true, Shortage::Receive), |_| false)
    }

    /// Undoes the reservation or acceptance of the plan with this number, as long as its remnants are untouched.
    pub fn reverse(&self, number: &str) -> Result<()> {
        self.write(|database| {
            let plan = Archived::named(database, number)?;
            require(matches!(plan.state, PlanState::Reserved | PlanState::Accepted), || {
                msg!("shop-not-booked", plan = &plan.number)
            })?;
            undo(database, &plan)
        })
    }
}

fn book(database: &Connection, plan: &Plan, cut: bool, shortage: Shortage) -> Outcome<Booking> {
    let ticket = plans::ticket(plan);
    if let Some(done) = Archived::select(database, "ticket = ? AND state = 'accepted'", &ticket)? {
        return Err(msg!("shop-already-accepted", plan = done.number, time = done.time).into());
    }
    if let Some(held) = Archived::select(database, "ticket = ? AND state = 'reserved'", &ticket)? {
        undo(database, &held)?;
    }
    let plan = &plans::completed(database, plan)?;
    // The parts of a job that is for no order are its own, whatever the archive calls by their names.
    let superseded = if plan.job.orders.is_empty() {
        Vec::new()
    } else {
        revision::superseded(database, &plan.job, &plan.placed_counts())?
    };
    // Sheets that have been cut must be booked even so, but none is set aside for a wrong part.
    require(cut || superseded.is_empty(), || msg!("shop-superseded", parts = superseded.join(", ")))?;
    let mut received = Vec::new();
    let balance = Balance::new(plan, allot(database, plan, shortage, &mut received)?);
    let archived = plans::store(database, plan, &balance, if cut { PlanState::Accepted } else { PlanState::Reserved })?;
    let (mut taken, mut remnants): (Vec<(String, i64)>, _) = (Vec::new(), Vec::new());
    for sheet in &balance.sheets {
        let (Some(lot), count) = (&sheet.taken.lot, sheet.taken.count) else { continue };
        let (kind, quantity, held) = if cut { (EntryKind::Cut, -count, 0) } else { (EntryKind::Reserve, 0, count) };
        Entry { kind, lot: lot.id, quantity, held, plan: Some(archived.id) }.post(database, "")?;
        match taken.iter_mut().find(|(number, _)| *number == lot.number) {
            Some((_, sum)) => *sum += count,
            None => taken.push((lot.number.clone(), count)),
        }
        for (shape, grams) in sheet.remnants.iter().chain(&sheet.tail).filter(|_| cut) {
            let remnant = add_remnant(database, lot, shape, *grams, archived.id)?;
            let mut marks = plan.layouts[sheet.taken.layout].route.iter().flat_map(|route| &route.remnant_marks);
            let marked = marks.find(|mark| shape.contains(mark.at)).map_or("", |mark| &mark.name);
            Entry { kind: EntryKind::Remnant, lot: remnant.id, quantity: count, held: 0, plan: Some(archived.id) }
                .post(database, marked)?;
            remnants.push((remnant.number, count));
        }
    }
    let masses = balance.masses;
    let credited = credit(database, &plan.job, archived.id)?;
    require(plan.job.orders.is_empty() || !credited.is_empty() || !superseded.is_empty(), || {
        msg!("shop-nothing-ordered", orders = plan.job.orders.join(", "))
    })?;
    Ok(Booking {
        credited,
        superseded,
        plan: archived.number,
        taken,
        received,
        remnants,
        stock_grams: masses.stock,
        parts_grams: masses.parts,
        remnant_grams: masses.remnants,
        scrap_grams: masses.scrap(),
    })
}

/// Finds free pieces for every sheet: in the lot that the layout names, then in others of the same size, oldest first.
fn allot(
    database: &Connection,
    plan: &Plan,
    shortage: Shortage,
    received: &mut Vec<(String, i64)>,
) -> Outcome<Vec<Taken>> {
    let job = &plan.job;
    let (mut lots, mut taken) = (Lot::free_of(database, job.kind, &job.material)?, Vec::new());
    for (number, layout) in plan.layouts.iter().enumerate().filter(|(_, layout)| !layout.placements.is_empty()) {
        let is_open = job.stock_item(&layout.stock).is_some_and(|stock| stock.is_strip());
        require(!job.kind.uses_die() || !is_open, || msg!("shop-stamping-coil"))?;
        let mut fitting: Vec<&mut Lot> =
            lots.iter_mut().filter(|lot| lot.free > 0 && is_stock_of(lot, job, layout)).collect();
        fitting.sort_by_key(|lot| lot.number != layout.stock);
        let mut missing = i64::from(layout.repeat);
        for lot in fitting {
            let count = missing.min(lot.free);
            (lot.free, missing) = (lot.free - count, missing - count);
            taken.extend((count > 0).then(|| Taken { layout: number, count, lot: Some(lot.clone()) }));
        }
        if missing > 0 {
            let is_remnant = job.stock_item(&layout.stock).is_some_and(|stock| stock.is_remnant());
            require(shortage == Shortage::Receive && !is_remnant, || {
                let size = if job.kind.cuts_bars() {
                    layout.length.to_string()
                } else {
                    format!("{} × {}", layout.length, layout.width)
                };
                msg!(
                    "shop-short",
                    missing = missing,
                    stock = &layout.stock,
                    size = size,
                    material = material_name(&job.material)
                )
            })?;
            let lot = receive(database, job, layout, missing, received)?;
            taken.push(Taken { layout: number, count: missing, lot: Some(lot) });
        }
    }
    Ok(taken)
}

fn is_stock_of(lot: &Lot, job: &Job, layout: &Layout) -> bool {
    let Some(stock) = job.stock_item(&layout.stock) else { return false };
    if stock.shape.is_some() || lot.shape.is_some() {
        return stock.shape == lot.outline();
    }
    let same = |one: f64, other: f64| (one - other).abs() < 0.01;
    match lot.width {
        None => same(lot.length, layout.length),
        Some(width) if stock.is_strip() || job.kind.cuts_strips() => {
            same(width, layout.width) && lot.length > layout.length - 0.01
        }
        Some(width) => {
            (same(lot.length, layout.length) && same(width, layout.width))
                || (same(width, layout.length) && same(lot.length, layout.width))
        }
    }
}

/// Sheets of one size that several layouts lack go into one new lot.
fn receive(
    database: &Connection,
    job: &Job,
    layout: &Layout,
    count: i64,
    received: &mut Vec<(String, i64)>,
) -> Outcome<Lot> {
    for (number, sum) in received.iter_mut() {
        let lot = Lot::named(database, number)?;
        if lot.length == layout.length && is_stock_of(&lot, job, layout) {
            *sum += count;
            return Entry { kind: EntryKind::Receipt, lot: lot.id, quantity: count, held: 0, plan: None }
                .post(database, "")
                .map(|()| lot);
        }
    }
    let number = stock::fresh_number(database, Register::Stock, "S")?;
    let mut record = Record::from([
        ("number", number.clone()),
        ("grade", job.material.grade.clone()),
        ("quantity", count.to_string()),
    ]);
    record.set("length", layout.length.to_string());
    if job.kind.cuts_bars() {
        record.set("section", job.material.section.clone().ok_or_else(|| msg!("shop-lot-needs-size"))?);
    } else {
        record.set("form", if job.kind.cuts_strips() { LotForm::Coil } else { LotForm::Sheet }.code());
        record.set("thickness", job.material.thickness.to_string());
        record.set("width", layout.width.to_string());
    }
    edit::save(database, Register::Stock, Target::New, &record)?;
    received.push((number.clone(), count));
    Lot::named(database, &number)
}

/// A new lot of the parent's metal, with its corner moved to the origin.
fn add_remnant(database: &Connection, parent: &Lot, shape: &Shape, grams: i64, plan: i64) -> Outcome<Lot> {
    let (bounds, number) = (shape.bounds(), stock::fresh_number(database, Register::Stock, "R")?);
    let size = bounds.size();
    let is_rectangle = shape.area() > size.x * size.y * (1.0 - 1e-9);
    let contours =
        (!is_rectangle).then(|| serde_json::json!(shape.posed(&Pose::shift(Point::ORIGIN - bounds.min))).to_string());
    let form = match parent.form {
        LotForm::Bar | LotForm::Offcut => LotForm::Offcut,
        LotForm::Coil if is_rectangle => LotForm::Coil,
        LotForm::Coil | LotForm::Sheet | LotForm::Remnant => LotForm::Remnant,
    };
    let add = "INSERT INTO stock (number, key, form, grade, thickness, section, length, width, contours, grams, heat, parent, plan)
               SELECT ?, ?, ?, grade, thickness, section, round(?, 3), iif(section IS NULL, round(?, 3), NULL), ?, ?, heat, id, ?
               FROM stock WHERE id = ?";
    let id = database.prepare_cached(add)?.insert((
        &number,
        fold::key(&number),
        form,
        size.x,
        size.y,
        contours,
        grams,
        plan,
        parent.id,
    ))?;
    register::index(database, Register::Stock, id)?;
    Lot::with_id(database, id)
}

/// Gives the plan's parts to its orders, the earliest due first. Parts beyond what is ordered go to none.
fn credit(database: &Connection, job: &Job, plan: i64) -> Outcome<Vec<(String, i64)>> {
    let mut give = database.prepare_cached(
        "INSERT INTO credits SELECT * FROM (
             SELECT ?1, ?2, made.item, min(o.ordered - o.nested, made.pieces
                 - (SELECT coalesce(sum(quantity), 0) FROM credits WHERE plan = ?1 AND item = made.item)) AS given
             FROM (SELECT item, sum(quantity) AS pieces FROM plan_parts WHERE plan = ?1 GROUP BY item) made
             CROSS JOIN order_parts o ON o.item = made.item AND o.\"order\" = ?2)
         WHERE given > 0 RETURNING quantity",
    )?;
    let mut credited = Vec::new();
    for order in orders_by_due(database, &job.orders)? {
        let count: i64 = give.query_map([plan, order.id], |row| row.get::<_, i64>(0))?.sum::<Result<_, _>>()?;
        progress::recount(database, order.id)?;
        credited.extend((count > 0).then_some((order.number, count)));
    }
    Ok(credited)
}

/// Enters the opposite of all that the plan has done to each lot.
fn undo(database: &Connection, plan: &Archived) -> Outcome<()> {
    let mut effects = database.prepare_cached(
        "SELECT s.id, s.number, s.on_hand - s.reserved, sum(l.quantity), sum(l.held) FROM ledger l JOIN stock s ON s.id = l.stock
         WHERE l.plan = ? GROUP BY s.id HAVING sum(l.quantity) != 0 OR sum(l.held) != 0",
    )?;
    let effects: Vec<(i64, String, i64, i64, i64)> =
        effects.query_map([plan.id], |row| row.try_into())?.collect::<Result<_, _>>()?;
    let accepted = plan.state == PlanState::Accepted;
    for (lot, number, free, quantity, held) in effects {
        require(quantity <= free, || msg!("shop-remnant-used", plan = &plan.number, remnant = number))?;
        let kind = if accepted { EntryKind::Reversal } else { EntryKind::Release };
        Entry { kind, lot, quantity: -quantity, held: -held, plan: Some(plan.id) }.post(database, "")?;
    }
    database.execute(
        "UPDATE plans SET state = ? WHERE id = ?",
        (if accepted { PlanState::Reversed } else { PlanState::Saved }, plan.id),
    )?;
    let mut credits = database.prepare_cached("DELETE FROM credits WHERE plan = ? RETURNING \"order\"")?;
    let credited: std::collections::BTreeSet<i64> =
        credits.query_map([plan.id], |row| row.get(0))?.collect::<Result<_, _>>()?;
    credited.into_iter().try_for_each(|order| progress::recount(database, order))
}
