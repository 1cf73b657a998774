//! Keeps a proposal's plans in the archive, and puts them in the queue.

use jiff::civil::Date;

use super::proposal::{Proposal, Proposed, SheetKey};
use crate::error::Trouble;
use crate::model::Plan;
use crate::shop::archive::plans::{self, ArchivedPlan};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::{Connection, params};
use crate::shop::orders::queue;
use crate::shop::store::stock;
use crate::shop::work::acceptance::{self, Step};
use crate::shop::work::allotment;
use crate::shop::{Register, Shop, Shortage};
use crate::text::{Message, day, msg};
use crate::{Error, Result, setup};

/// Milliseconds that booking takes, and more for each piece. No more than a share of a budget is kept for it.
const BOOKING: f64 = 60.0;
const BOOKING_A_PIECE: f64 = 0.5;
const BOOKING_SHARE: f64 = 0.25;
/// A program's name has room for so many digits of its plan's number on any control.
const NAMED_DIGITS: usize = 4;

/// What becomes of a proposal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Handling {
    Archive,
    /// Plans that lack metal or programs stay in the proposal.
    Release,
    /// Metal that is lacking is put on order, and its sheets wait for it in the queue.
    BuyAndRelease,
}

#[derive(Debug, Default)]
pub(crate) struct Kept {
    /// The plans' numbers, each with the plan as it is kept.
    pub plans: Vec<(String, Plan)>,
    /// Why each of the others was not.
    pub refusals: Vec<Message>,
}

/// Of a budget of so many milliseconds.
pub(super) fn reserve(pieces: u64, budget: f64) -> f64 {
    (BOOKING + BOOKING_A_PIECE * pieces as f64).min(BOOKING_SHARE * budget)
}

pub(super) fn keep(shop: &Shop, proposal: &mut Proposal, handling: Handling) -> Kept {
    let mut kept = Kept::default();
    // A plan for metal to buy must not take the sheets that another counts on.
    proposal.plans.sort_by_key(Proposed::lacks_metal);
    for proposed in proposal.plans.clone() {
        match keep_one(shop, &proposed, proposal, handling) {
            Ok(plan) => {
                kept.plans.push(plan);
                proposal.remove(proposed.ticket());
            }
            Err(error) => {
                let is_unbought = proposed.lacks_metal() && error.is(Trouble::MetalShort);
                let cause = if is_unbought { msg!("week-needs-purchase") } else { error.to_message() };
                kept.refusals.push(msg!("week-not-released", name = &proposed.plan.job.name, cause = cause));
            }
        }
    }
    if handling != Handling::Archive {
        for replaced in std::mem::take(&mut proposal.withdrawn) {
            let is_awaited = proposal.plans.iter().any(|proposed| proposed.plan.job.replaces.contains(&replaced));
            if !is_awaited && let Err(error) = shop.write(|database| queue::withdraw(database, &replaced)) {
                kept.refusals.push(error.to_message());
            }
        }
    }
    kept
}

fn keep_one(shop: &Shop, proposed: &Proposed, proposal: &Proposal, handling: Handling) -> Result<(String, Plan)> {
    if handling != Handling::Archive
        && let Some(refusal) = proposed.refusal()
    {
        return Err(Error::input(refusal));
    }
    shop.write(|database| {
        let plan = named_by_number(database, &proposed.plan)?;
        if handling == Handling::Archive {
            return Ok((plans::save(database, &plan)?, plan));
        }
        if handling == Handling::BuyAndRelease && proposed.lacks_metal() {
            buy(database, &plan)?;
        }
        let booking = acceptance::book(database, &plan, Step::Reserve, Shortage::Refuse)?;
        // Another seat may have planned the same orders meanwhile, or changed them.
        let credited: i64 = booking.credited.iter().map(|(_, pieces)| pieces).sum();
        let meant: u64 =
            plan.pieces_by_order().iter().filter(|((_, order), _)| order.is_some()).map(|(_, count)| count).sum();
        require(credited as u64 >= meant || !plan.job.replaces.is_empty(), || msg!("week-orders-changed"))?;
        for (key, turn) in proposal.turns.iter().filter(|(key, _)| key.ticket == proposed.ticket()) {
            set_turn(database, key, *turn)?;
        }
        Ok((booking.plan, plan))
    })
}

/// The metal is expected on the day when it is first needed, until the supplier says otherwise.
fn buy(database: &Connection, plan: &Plan) -> Outcome<()> {
    let today = jiff::ZonedDateTime::now().date();
    let needed: Option<Date> = plan.layouts.iter().filter_map(|layout| layout.due(&plan.job)).min();
    let expected = needed.unwrap_or(today).max(today);
    let lots = allotment::put_on_order(database, plan, expected)?;
    if !lots.is_empty() {
        database.notify(msg!("week-put-on-order", lots = lots.join(", "), day = day(expected)));
    }
    Ok(())
}

/// Programs are called after the plan's number, such as `P12-03`, so that no two of a week have one name.
fn named_by_number(database: &Connection, plan: &Plan) -> Outcome<Plan> {
    let mut named = plan.clone();
    let Some(post) = setup::post_of(&plan.job).filter(|_| plan.job.program_name.is_empty()) else { return Ok(named) };
    let number = match ArchivedPlan::of(database, plan)? {
        Some(archived) => archived.number,
        None => stock::fresh_number(database, Register::Plans, "P")?,
    };
    let digits = &number[number.len() - NAMED_DIGITS..];
    named.job.program_name = format!("P{}", digits.trim_start_matches('0'));
    let [old, new] = [plan, &named].map(|plan| post.naming(&plan.job));
    for (sheet, layout) in (1..).zip(&mut named.layouts) {
        let Some(former) = layout.program.take() else { continue };
        let name = new.in_place_of(&old, sheet, &former);
        named.warnings.iter_mut().for_each(|warning| warning.rename(&former, &name));
        layout.program = Some(name);
    }
    Ok(named)
}

/// Nothing happens to a sheet that is not released.
pub(super) fn set_turn(database: &Connection, key: &SheetKey, turn: f64) -> Outcome<()> {
    let sql = "UPDATE queue SET turn = :turn WHERE layout = :layout AND plan IN (SELECT id FROM plans WHERE ticket = :ticket)";
    database.execute(sql, params![turn, layout = key.layout as i64, ticket = key.ticket]).map(drop)
}
