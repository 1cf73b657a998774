//! Reserving, accepting and reversing plans. Each is one transaction over stock, orders and the archive.

use serde::Deserialize;

use super::allotment::{self, Allotment};
use super::booking::{Booking, Shortage};
use crate::model::Plan;

use crate::shop::archive::plans::{self, ArchivedPlan};
use crate::shop::archive::revision;
use crate::shop::database::failure::{Failure, Outcome, require};
use crate::shop::database::register::{EntryKind, PlanState};
use crate::shop::database::{Connection, params};
use crate::shop::orders::progress::orders_by_due;
use crate::shop::orders::queue::{self, SheetChoice};
use crate::shop::orders::{credits, spares};
use crate::shop::store::balance::{Balance, Leftover};
use crate::shop::store::stock::{self, Entry, Lot};
use crate::text::msg;

/// What is done to the sheets of a booking.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::shop) enum Step {
    Reserve,
    /// They are free.
    Cut,
    CutReserved,
}

pub(in crate::shop) fn book(database: &Connection, plan: &Plan, step: Step, shortage: Shortage) -> Outcome<Booking> {
    let booked = "ticket = :ticket AND state IN ('reserved', 'started', 'accepted')";
    if let Some(earlier) = ArchivedPlan::select(database, booked, params![ticket = plans::ticket(plan)])? {
        let is_itself = step == Step::Cut && ArchivedPlan::of(database, plan)?.is_some_and(|own| own.id == earlier.id);
        let sent_back = "SELECT 1 FROM ledger WHERE plan = :plan AND entry = 'release'
                         AND id > (SELECT max(id) FROM ledger WHERE plan = :plan AND entry = 'reserve')";
        match earlier.state {
            PlanState::Started if is_itself => return cut(database, &earlier, &SheetChoice::default()),
            PlanState::Started => return Err(msg!("shop-already-started", plan = earlier.number).into()),
            PlanState::Reserved if is_itself && database.exists(sent_back, params![plan = earlier.id])? => {
                return cut(database, &earlier, &SheetChoice::default());
            }
            PlanState::Reserved => undo(database, &earlier)?,
            _ => return Err(msg!("shop-already-accepted", plan = earlier.number, time = earlier.time).into()),
        }
    }
    plan.job.replaces.iter().try_for_each(|replaced| queue::withdraw(database, replaced))?;
    let plan = &plans::completed(database, plan)?;
    let job = &plan.job;
    orders_by_due(database, &job.orders)?;
    let superseded = superseded(database, plan, &plan.placed_counts())?;
    // Sheets that have been cut must be booked even so, but none is set aside for a wrong part.
    require(step == Step::Cut || superseded.is_empty(), || msg!("shop-superseded", parts = superseded.join(", ")))?;
    let Allotment { taken, received } = allotment::allot(database, plan, shortage)?;
    let archived = plans::store(database, plan)?;
    queue::enter(database, archived.id, plan, &taken, step == Step::Cut)?;
    let booking = post(database, &archived, plan, &Balance::new(plan, taken), step)?;
    let credited = queue::settle(database, archived.id, plan)?;
    require(job.orders.is_empty() || !credited.is_empty() || !superseded.is_empty(), || {
        msg!("shop-nothing-ordered", orders = job.orders.join(", "))
    })?;
    spares::hand_out_of_plan(database, archived.id)?;
    let credited = credited.into_iter().map(|credited| (credited.order, credited.pieces)).collect();
    Ok(Booking { credited, superseded, received, ..booking })
}

pub(super) fn cut(database: &Connection, archived: &ArchivedPlan, sheets: &SheetChoice) -> Outcome<Booking> {
    let mut chosen = queue::choose(database, archived, sheets)?;
    let plan = &archived.plan(database)?;
    if let Some(number) = &sheets.used {
        let used = Lot::named(database, number)?;
        for (run, count) in chosen.iter_mut().filter(|(run, _)| run.lot.id != used.id) {
            let lot = allotment::stand_in(database, plan, &run.taken(*count), &used)?;
            *run = run.move_to(database, archived.id, lot, *count)?;
        }
    }
    chosen.iter().try_for_each(|(run, count)| run.advance(database, *count, *count))?;
    let balance = Balance::new(plan, chosen.iter().map(|(run, count)| run.taken(*count)).collect());
    let booking = post(database, archived, plan, &balance, Step::CutReserved)?;
    let placed: Vec<u32> = balance.parts.iter().map(|part| part.pieces as u32).collect();
    let mut credited = queue::settle(database, archived.id, plan)?;
    spares::hand_out_of_plan(database, archived.id)?;
    credited.retain(|credited| credited.newly_cut > 0);
    let credited = credited.into_iter().map(|credited| (credited.order, credited.newly_cut)).collect();
    Ok(Booking { credited, superseded: superseded(database, plan, &placed)?, ..booking })
}

/// The parts of a job that is for no order are its own, whatever the archive calls by their names.
fn superseded(database: &Connection, plan: &Plan, placed: &[u32]) -> Outcome<Vec<String>> {
    if plan.job.orders.is_empty() { Ok(Vec::new()) } else { revision::superseded(database, &plan.job, placed) }
}

/// Enters the sheets in the ledger, and if they are cut their remnants. The booking has nothing of orders yet.
fn post(
    database: &Connection,
    archived: &ArchivedPlan,
    plan: &Plan,
    balance: &Balance,
    step: Step,
) -> Outcome<Booking> {
    let mut taken: Vec<(String, i64)> = Vec::new();
    let mut remnants = Vec::new();
    for sheet in &balance.sheets {
        let Some(lot) = &sheet.taken.lot else { continue };
        let count = sheet.taken.count;
        let entry = match step {
            Step::Reserve => Entry::holding(EntryKind::Reserve, lot.id, count),
            Step::Cut => Entry::moving(EntryKind::Cut, lot.id, -count),
            Step::CutReserved => Entry { held: -count, ..Entry::moving(EntryKind::Cut, lot.id, -count) },
        };
        entry.for_plan(archived.id).post(database, "")?;
        match taken.iter_mut().find(|(number, _)| *number == lot.number) {
            Some((_, sum)) => *sum += count,
            None => taken.push((lot.number.clone(), count)),
        }
        if step == Step::Reserve {
            continue;
        }
        for Leftover { shape, grams } in sheet.remnants.iter().chain(&sheet.tail) {
            let remnant = stock::add_remnant(database, lot, shape, *grams, Some(archived.id))?;
            let mut marks = plan.layouts[sheet.taken.layout].route.iter().flat_map(|route| &route.remnant_marks);
            let marked = marks.find(|mark| shape.contains(mark.at)).map_or("", |mark| &mark.name);
            Entry::moving(EntryKind::Remnant, remnant.id, count).for_plan(archived.id).post(database, marked)?;
            remnants.push((remnant.number, count));
        }
    }
    Ok(Booking {
        plan: archived.number.clone(),
        taken,
        remnants,
        received: Vec::new(),
        credited: Vec::new(),
        superseded: Vec::new(),
        stock_grams: balance.masses.stock,
        parts_grams: balance.masses.parts,
        remnant_grams: balance.masses.remnants,
        scrap_grams: balance.masses.scrap(),
    })
}

/// What a plan has done to one lot, all told.
#[derive(Deserialize)]
struct Effect {
    stock: i64,
    quantity: i64,
    held: i64,
}

fn effects(database: &Connection, plan: i64) -> Outcome<Vec<Effect>> {
    let sums = "SELECT stock, sum(quantity) AS quantity, sum(held) AS held FROM ledger WHERE plan = :plan
                GROUP BY stock HAVING sum(quantity) != 0 OR sum(held) != 0 ORDER BY stock";
    database.all(sums, params![plan])
}

/// Enters the opposite of all that the plan has done to each lot.
pub(super) fn undo(database: &Connection, plan: &ArchivedPlan) -> Outcome<()> {
    let is_cut = plan.state.is_begun();
    require(is_cut || plan.state.is_waiting(), || msg!("shop-not-booked", plan = &plan.number))?;
    let spoiled: Option<String> =
        database.first("SELECT number FROM spoilage WHERE plan = :id LIMIT 1", params![id = plan.id])?;
    if let Some(record) = spoiled {
        return Err(msg!("shop-has-spoilage", plan = &plan.number, record = record).into());
    }
    for Effect { stock, quantity, held } in effects(database, plan.id)? {
        let lot = Lot::with_id(database, stock)?;
        let measured = "SELECT 1 FROM ledger WHERE stock = :stock AND entry = 'measure'";
        let is_untouched = quantity <= 0 || (quantity <= lot.free && !database.exists(measured, params![stock])?);
        require(is_untouched, || msg!("shop-remnant-used", plan = &plan.number, remnant = &lot.number))?;
        let kind = if is_cut { EntryKind::Reversal } else { EntryKind::Release };
        Entry { kind, lot: lot.id, quantity: -quantity, held: -held, plan: Some(plan.id) }.post(database, "")?;
    }
    let state = if is_cut { PlanState::Reversed } else { PlanState::Saved };
    database.update("plans", plan.id, params![state])?;
    database.execute("UPDATE plan_parts SET cut = 0 WHERE plan = :id", params![id = plan.id])?;
    database.execute("DELETE FROM queue WHERE plan = :id", params![id = plan.id])?;
    credits::renew(database, plan.id, &[]).map(drop)
}

/// For a database from before the queue, whose ledger alone says which sheets are reserved.
pub(in crate::shop) fn queue_reservations(database: &Connection) -> Outcome<()> {
    for id in database.all("SELECT id FROM plans WHERE state = 'reserved' ORDER BY id", params![])? {
        let archived = ArchivedPlan::with_id(database, id)?;
        let mut lots = Vec::new();
        for effect in effects(database, id)? {
            let mut lot = Lot::with_id(database, effect.stock)?;
            lot.free = effect.held;
            lots.push(lot);
        }
        match archived.plan(database).map(|plan| (allotment::from_lots(&plan, lots), plan)) {
            Ok((taken, plan)) if taken.iter().all(|taken| taken.lot.is_some()) => {
                queue::enter(database, id, &plan, &taken, false)?
            }
            Ok(_) | Err(Failure::Refused(_)) => database.notify(msg!("shop-not-queued", plan = archived.number)),
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}
