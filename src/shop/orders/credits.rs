//! Which orders the parts of a plan are for.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::progress::{self, Order};
use crate::shop::archive::structure::ItemCount;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, params};
use crate::shop::{Register, invariants};

/// What a plan gives one order.
pub(in crate::shop) struct Credited {
    pub order: String,
    /// Cut or waiting.
    pub pieces: i64,
    /// Those of them that were not counted as cut before.
    pub newly_cut: i64,
}

/// Pieces of one item.
#[derive(Clone, Copy, Default, PartialEq)]
struct Pieces {
    waiting: i64,
    cut: i64,
}

/// The pieces of one item that a plan gives one order.
#[derive(Clone, Copy, Deserialize)]
struct Credit {
    order: i64,
    item: i64,
    waiting: i64,
    cut: i64,
}

/// The good pieces of one item in a plan.
#[derive(Deserialize)]
struct Made {
    item: i64,
    waiting: i64,
    cut: i64,
    /// The archive has changed the item since.
    is_superseded: bool,
}

/// What one order may get of an item.
struct Claim {
    /// The cut pieces that it has had.
    had: i64,
    /// It has room for so many more, cut or waiting.
    room: i64,
    /// Those that are marked and labelled for it.
    meant: Pieces,
}

/// Gives the plan's good parts to the orders that it has credited or `names`: each piece to the order that it is for, and
/// the others to the earliest due. Parts beyond what is ordered go to none. A piece that is cut stays with its order, whatever that needs now.
pub(in crate::shop) fn renew(database: &Connection, plan: i64, names: &[String]) -> Outcome<Vec<Credited>> {
    let sql = "SELECT \"order\", item, quantity - cut AS waiting, cut FROM credits WHERE plan = :plan";
    let earlier: Vec<Credit> = database.all(sql, params![plan])?;
    let mut ids: BTreeSet<i64> = earlier.iter().map(|credit| credit.order).collect();
    for name in names {
        ids.extend(parse::named(database, Register::Orders, name)?);
    }
    let orders = progress::by_due(database, ids)?;
    let renewed = distribute(database, plan, &orders, &earlier)?;
    database.execute("DELETE FROM credits WHERE plan = :plan", params![plan])?;
    for Credit { order, item, waiting, cut } in &renewed {
        database.insert_keyed("credits", params![plan, order, item, quantity = waiting + cut, cut])?;
    }
    let mut credited = Vec::new();
    for order in orders {
        progress::recount(database, order.id)?;
        let now = total_for(order.id, &renewed);
        let pieces = now.waiting + now.cut;
        if pieces > 0 {
            credited.push(Credited {
                order: order.number,
                pieces,
                newly_cut: now.cut - total_for(order.id, &earlier).cut,
            });
        }
    }
    invariants::debug_assert_plan(database, plan)?;
    Ok(credited)
}

fn total_for(order: i64, credits: &[Credit]) -> Pieces {
    let mut total = Pieces::default();
    for credit in credits.iter().filter(|credit| credit.order == order) {
        total.waiting += credit.waiting;
        total.cut += credit.cut;
    }
    total
}

fn distribute(database: &Connection, plan: i64, orders: &[Order], earlier: &[Credit]) -> Outcome<Vec<Credit>> {
    let earlier: BTreeMap<(i64, i64), &Credit> =
        earlier.iter().map(|credit| ((credit.order, credit.item), credit)).collect();
    let open = "SELECT o.item, ordered - nested AS quantity FROM plan_parts p CROSS JOIN order_parts o
                ON o.item = p.item AND o.\"order\" = :order WHERE p.plan = :plan";
    let mut needs = BTreeMap::new();
    for order in orders {
        for ItemCount { item, quantity } in database.all(open, params![order = order.id, plan])? {
            needs.insert((order.id, item), quantity);
        }
    }
    let meant = meant(database, plan)?;
    let mut credits = Vec::new();
    for made in made(database, plan)? {
        let mut claims = Vec::new();
        for order in orders {
            let key = (order.id, made.item);
            let had = earlier.get(&key).map_or(0, |credit| credit.cut);
            let awaited = earlier.get(&key).map_or(0, |credit| credit.waiting);
            let room = if made.is_superseded { -had } else { needs.get(&key).unwrap_or(&0) + awaited };
            claims.push(Claim { had, room, meant: meant.get(&key).copied().unwrap_or_default() });
        }
        for (order, share) in orders.iter().zip(share(Pieces { waiting: made.waiting, cut: made.cut }, &claims)) {
            if share != Pieces::default() {
                credits.push(Credit { order: order.id, item: made.item, waiting: share.waiting, cut: share.cut });
            }
        }
    }
    Ok(credits)
}

/// By order and item, the pieces that the placements on the plan's sheets name.
fn meant(database: &Connection, plan: i64) -> Outcome<BTreeMap<(i64, i64), Pieces>> {
    let sql = "SELECT m.\"order\", p.item, sum(m.quantity * q.waiting) AS waiting, sum(m.quantity * q.cut) AS cut
               FROM plan_pieces m JOIN queue q ON q.plan = m.plan AND q.layout = m.layout
               JOIN plan_parts p ON p.plan = m.plan AND p.part = m.part
               WHERE m.plan = :plan AND p.item IS NOT NULL GROUP BY m.\"order\", p.item";
    let rows: Vec<Credit> = database.all(sql, params![plan])?;
    Ok(rows.iter().map(|row| ((row.order, row.item), Pieces { waiting: row.waiting, cut: row.cut })).collect())
}

/// A plan that is not booked makes nothing.
fn made(database: &Connection, plan: i64) -> Outcome<Vec<Made>> {
    let sql = "SELECT item, sum(p.quantity - p.cut) AS waiting, max(superseded) AS is_superseded,
                      sum(p.cut - (SELECT coalesce(sum(quantity), 0) FROM spoilage s
                                   WHERE s.plan = p.plan AND s.part = p.part)) AS cut
               FROM plans CROSS JOIN plan_parts p ON p.plan = plans.id
               WHERE plans.id = :plan AND item IS NOT NULL AND state IN ('reserved', 'started', 'accepted') GROUP BY item";
    database.all(sql, params![plan])
}

/// Each order first keeps the cut pieces that it had, and then gets those that are meant for it. The rest fill the orders'
/// room in turn, the cut ones first.
fn share(mut left: Pieces, claims: &[Claim]) -> Vec<Pieces> {
    let kept = |claim: &Claim| Pieces { cut: take(&mut left.cut, claim.had), waiting: 0 };
    let mut shares: Vec<Pieces> = claims.iter().map(kept).collect();
    let any = Pieces { waiting: i64::MAX, cut: i64::MAX };
    for takes_any in [false, true] {
        for (claim, share) in claims.iter().zip(&mut shares) {
            let most = if takes_any { any } else { claim.meant };
            // A piece that is spoiled leaves room for another.
            let room = |share: &Pieces| claim.room + claim.had - share.cut - share.waiting;
            share.cut += take(&mut left.cut, room(share).min(most.cut - share.cut).max(0));
            share.waiting += take(&mut left.waiting, room(share).min(most.waiting - share.waiting).max(0));
        }
    }
    shares
}

fn take(from: &mut i64, most: i64) -> i64 {
    let taken = most.min(*from);
    *from -= taken;
    taken
}
