//! Reserving, accepting and reversing plans. Each is one transaction over stock, orders and the archive.

use super::allotment;
use super::booking::{Booking, Shortage};
use crate::model::Plan;
use crate::shop::Shop;
use crate::shop::archive::plans::{self, Archived};
use crate::shop::archive::revision;
use crate::shop::database::Connection;
use crate::shop::database::failure::{Failure, Outcome, require};
use crate::shop::database::register::{EntryKind, PlanState};
use crate::shop::orders::credits::{self, Credited};
use crate::shop::orders::progress::orders_by_due;
use crate::shop::orders::queue::{self, Sheets};
use crate::shop::store::balance::{Balance, Taken};
use crate::shop::store::stock::{self, Entry, Lot};
use crate::text::msg;
use crate::{Result, verify};

/// What is done to the sheets of a booking.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Reserve,
    /// They are free.
    Cut,
    CutReserved,
}

impl Shop {
    /// Takes the plan's stock, credits its orders, archives it and books its remnants: all, or on an error nothing.
    /// Of a plan that is partly cut or sent back, this concerns the sheets that still wait.
    pub fn accept(&self, plan: &Plan, shortage: Shortage) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write(|database| book(database, plan, Step::Cut, shortage))
    }

    /// Sets the plan's stock aside, counts its parts as nested, and puts its sheets in their machine's queue. It
    /// replaces an earlier reservation for the same job.
    pub(crate) fn reserve(&self, plan: &Plan, shortage: Shortage) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write(|database| book(database, plan, Step::Reserve, shortage))
    }

    /// What accepting would do, with any missing stock received. Nothing is changed.
    pub(crate) fn rehearse(&self, plan: &Plan) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write_if(|database| book(database, plan, Step::Cut, Shortage::Receive), |_| false)
    }

    /// Accepts some of the sheets that wait of the plan with this number. The booking is of those alone.
    pub(crate) fn report_cut(&self, number: &str, sheets: &Sheets) -> Result<Booking> {
        self.write(|database| cut(database, &Archived::named(database, number)?, sheets))
    }

    /// Undoes the reservation or acceptance of the plan with this number, as long as its remnants are untouched.
    pub fn reverse(&self, number: &str) -> Result<()> {
        self.write(|database| {
            let plan = Archived::named(database, number)?;
            require(plan.state.is_waiting() || plan.state.is_begun(), || msg!("shop-not-booked", plan = &plan.number))?;
            undo(database, &plan)
        })
    }
}

fn book(database: &Connection, plan: &Plan, step: Step, shortage: Shortage) -> Outcome<Booking> {
    let booked = "ticket = ? AND state IN ('reserved', 'started', 'accepted')";
    if let Some(earlier) = Archived::select(database, booked, plans::ticket(plan))? {
        let is_itself = step == Step::Cut && Archived::of(database, plan)?.is_some_and(|own| own.id == earlier.id);
        let sent_back = "SELECT 1 FROM ledger WHERE plan = ?1 AND entry = 'release'
                         AND id > (SELECT max(id) FROM ledger WHERE plan = ?1 AND entry = 'reserve')";
        match earlier.state {
            PlanState::Started if is_itself => return cut(database, &earlier, &Sheets::default()),
            PlanState::Started => return Err(msg!("shop-already-started", plan = earlier.number).into()),
            PlanState::Reserved if is_itself && database.exists(sent_back, [earlier.id])? => {
                return cut(database, &earlier, &Sheets::default());
            }
            PlanState::Reserved => undo(database, &earlier)?,
            _ => return Err(msg!("shop-already-accepted", plan = earlier.number, time = earlier.time).into()),
        }
    }
    let plan = &plans::completed(database, plan)?;
    let job = &plan.job;
    orders_by_due(database, &job.orders)?;
    let superseded = superseded(database, plan, &plan.placed_counts())?;
    // Sheets that have been cut must be booked even so, but none is set aside for a wrong part.
    require(step == Step::Cut || superseded.is_empty(), || msg!("shop-superseded", parts = superseded.join(", ")))?;
    let mut received = Vec::new();
    let taken = allotment::allot(database, plan, shortage, &mut received)?;
    let archived = plans::store(database, plan)?;
    queue::enter(database, archived.id, plan, &taken, step == Step::Cut)?;
    let booking = post(database, &archived, plan, &Balance::new(plan, taken), step)?;
    let credited = queue::settle(database, archived.id, plan)?;
    require(job.orders.is_empty() || !credited.is_empty() || !superseded.is_empty(), || {
        msg!("shop-nothing-ordered", orders = job.orders.join(", "))
    })?;
    let credited = credited.into_iter().map(|credited| (credited.order, credited.pieces)).collect();
    Ok(Booking { credited, superseded, received, ..booking })
}

fn cut(database: &Connection, archived: &Archived, sheets: &Sheets) -> Outcome<Booking> {
    let (chosen, plan) = (queue::choose(database, archived, sheets)?, &archived.plan(database)?);
    chosen.iter().try_for_each(|(run, count)| run.advance(database, *count, *count))?;
    let balance = Balance::new(plan, chosen.iter().map(|(run, count)| run.taken(*count)).collect());
    let booking = post(database, archived, plan, &balance, Step::CutReserved)?;
    let placed: Vec<u32> = balance.parts.iter().map(|part| part.pieces as u32).collect();
    let newly_cut = |credited: Credited| (credited.newly_cut > 0).then_some((credited.order, credited.newly_cut));
    let credited = queue::settle(database, archived.id, plan)?.into_iter().filter_map(newly_cut).collect();
    Ok(Booking { credited, superseded: superseded(database, plan, &placed)?, ..booking })
}

/// The parts of a job that is for no order are its own, whatever the archive calls by their names.
fn superseded(database: &Connection, plan: &Plan, placed: &[u32]) -> Outcome<Vec<String>> {
    if plan.job.orders.is_empty() { Ok(Vec::new()) } else { revision::superseded(database, &plan.job, placed) }
}

/// Enters the sheets in the ledger, and if they are cut their remnants. The booking has nothing of orders yet.
fn post(database: &Connection, archived: &Archived, plan: &Plan, balance: &Balance, step: Step) -> Outcome<Booking> {
    let (mut taken, mut remnants): (Vec<(String, i64)>, _) = (Vec::new(), Vec::new());
    for sheet in &balance.sheets {
        let (Some(lot), count) = (&sheet.taken.lot, sheet.taken.count) else { continue };
        let (kind, quantity, held) = match step {
            Step::Reserve => (EntryKind::Reserve, 0, count),
            Step::Cut => (EntryKind::Cut, -count, 0),
            Step::CutReserved => (EntryKind::Cut, -count, -count),
        };
        Entry { kind, lot: lot.id, quantity, held, plan: Some(archived.id) }.post(database, "")?;
        match taken.iter_mut().find(|(number, _)| *number == lot.number) {
            Some((_, sum)) => *sum += count,
            None => taken.push((lot.number.clone(), count)),
        }
        for (shape, grams) in sheet.remnants.iter().chain(&sheet.tail).filter(|_| step != Step::Reserve) {
            let remnant = stock::add_remnant(database, lot, shape, *grams, Some(archived.id))?;
            let mut marks = plan.layouts[sheet.taken.layout].route.iter().flat_map(|route| &route.remnant_marks);
            let marked = marks.find(|mark| shape.contains(mark.at)).map_or("", |mark| &mark.name);
            Entry { kind: EntryKind::Remnant, lot: remnant.id, quantity: count, held: 0, plan: Some(archived.id) }
                .post(database, marked)?;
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
struct Effect {
    lot: Lot,
    quantity: i64,
    held: i64,
}

fn effects(database: &Connection, plan: i64) -> Outcome<Vec<Effect>> {
    let sums = "SELECT stock, sum(quantity), sum(held) FROM ledger WHERE plan = ?
                GROUP BY stock HAVING sum(quantity) != 0 OR sum(held) != 0 ORDER BY stock";
    let effect = |(lot, quantity, held)| Ok(Effect { lot: Lot::with_id(database, lot)?, quantity, held });
    database.all(sums, [plan])?.into_iter().map(effect).collect()
}

/// Enters the opposite of all that the plan has done to each lot.
fn undo(database: &Connection, plan: &Archived) -> Outcome<()> {
    let is_cut = plan.state.is_begun();
    let spoiled: Option<String> = database.first("SELECT number FROM spoilage WHERE plan = ? LIMIT 1", [plan.id])?;
    if let Some(record) = spoiled {
        return Err(msg!("shop-has-spoilage", plan = &plan.number, record = record).into());
    }
    for Effect { lot, quantity, held } in effects(database, plan.id)? {
        let measured = "SELECT 1 FROM ledger WHERE stock = ? AND entry = 'measure'";
        let is_untouched = quantity <= 0 || (quantity <= lot.free && !database.exists(measured, [lot.id])?);
        require(is_untouched, || msg!("shop-remnant-used", plan = &plan.number, remnant = &lot.number))?;
        let kind = if is_cut { EntryKind::Reversal } else { EntryKind::Release };
        Entry { kind, lot: lot.id, quantity: -quantity, held: -held, plan: Some(plan.id) }.post(database, "")?;
    }
    let state = if is_cut { PlanState::Reversed } else { PlanState::Saved };
    database.execute("UPDATE plans SET state = ? WHERE id = ?", (state, plan.id))?;
    database.execute("UPDATE plan_parts SET cut = 0 WHERE plan = ?", [plan.id])?;
    database.execute("DELETE FROM queue WHERE plan = ?", [plan.id])?;
    credits::renew(database, plan.id, &[]).map(drop)
}

/// For a database from before the queue, whose ledger alone says which sheets are reserved.
pub(in crate::shop) fn queue_reservations(database: &Connection) -> Outcome<()> {
    for id in database.all("SELECT id FROM plans WHERE state = 'reserved' ORDER BY id", ())? {
        let archived = Archived::with_id(database, id)?;
        let held = effects(database, id)?.into_iter().map(|effect| (effect.lot, effect.held));
        let lots = held.map(|(mut lot, held)| {
            lot.free = held;
            lot
        });
        let found = archived.plan(database).map(|plan| (allotment::from_lots(&plan, lots.collect()), plan));
        let is_whole = |taken: &[Taken]| taken.iter().all(|taken| taken.lot.is_some());
        match found {
            Ok((taken, plan)) if is_whole(&taken) => queue::enter(database, id, &plan, &taken, false)?,
            Ok(_) | Err(Failure::Refused(_)) => database.notify(msg!("shop-not-queued", plan = archived.number)),
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}
