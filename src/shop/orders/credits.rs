//! Which orders the parts of a plan are for.

use std::collections::BTreeMap;

use super::progress;
use crate::shop::Register;
use crate::shop::database::Connection;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;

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

/// Gives the plan's good parts to the orders that it has credited or `names`, the earliest due first. Parts beyond what
/// is ordered go to none. A piece that is cut stays with its order, whatever that needs now.
pub(in crate::shop) fn renew(database: &Connection, plan: i64, names: &[String]) -> Outcome<Vec<Credited>> {
    let rows = "SELECT \"order\", item, quantity - cut, cut FROM credits WHERE plan = ?";
    let earlier = database
        .all(rows, [plan])?
        .into_iter()
        .map(|(order, item, waiting, cut)| ((order, item), Pieces { waiting, cut }));
    let earlier: BTreeMap<(i64, i64), Pieces> = earlier.collect();
    let mut ids: Vec<i64> = earlier.keys().map(|(order, _)| *order).collect();
    ids.dedup();
    for name in names {
        ids.extend(parse::named(database, Register::Orders, name)?);
    }
    let orders = progress::by_due(database, &ids)?;
    let mut needs = Vec::new();
    for order in &orders {
        let open = "SELECT o.item, ordered - nested FROM plan_parts p CROSS JOIN order_parts o
                    ON o.item = p.item AND o.\"order\" = ? WHERE p.plan = ?";
        needs.push(database.all(open, [order.id, plan])?.into_iter().collect::<BTreeMap<i64, i64>>());
    }
    let mut renewed = BTreeMap::new();
    for (item, made, is_superseded) in made(database, plan)? {
        let own = |order: &progress::Order| earlier.get(&(order.id, item)).copied().unwrap_or_default();
        let room = |(order, needs): (&progress::Order, &BTreeMap<i64, i64>)| match is_superseded {
            true => -own(order).cut,
            false => needs.get(&item).unwrap_or(&0) + own(order).waiting,
        };
        let had: Vec<i64> = orders.iter().map(|order| own(order).cut).collect();
        let shares = share(made, &had, orders.iter().zip(&needs).map(room));
        let shares = orders.iter().zip(shares).filter(|(_, share)| *share != Pieces::default());
        renewed.extend(shares.map(|(order, share)| ((order.id, item), share)));
    }
    database.execute("DELETE FROM credits WHERE plan = ?", [plan])?;
    for ((order, item), share) in &renewed {
        let add = "INSERT INTO credits (plan, \"order\", item, quantity, cut) VALUES (?, ?, ?, ?, ?)";
        database.execute(add, [plan, *order, *item, share.waiting + share.cut, share.cut])?;
    }
    let mut credited = Vec::new();
    for order in orders {
        progress::recount(database, order.id)?;
        let sum = |shares: &BTreeMap<(i64, i64), Pieces>, of: fn(&Pieces) -> i64| -> i64 {
            shares.range((order.id, 0)..(order.id + 1, 0)).map(|(_, share)| of(share)).sum()
        };
        let pieces = sum(&renewed, |share| share.waiting + share.cut);
        let newly_cut = sum(&renewed, |share| share.cut) - sum(&earlier, |share| share.cut);
        credited.extend((pieces > 0).then_some(Credited { order: order.number, pieces, newly_cut }));
    }
    Ok(credited)
}

/// For each item its good pieces, and whether the archive has changed it since. A plan that is not booked makes none.
fn made(database: &Connection, plan: i64) -> Outcome<Vec<(i64, Pieces, bool)>> {
    let sql = "SELECT item, sum(p.quantity - p.cut),
                      sum(p.cut - (SELECT coalesce(sum(quantity), 0) FROM spoilage s WHERE s.plan = p.plan AND s.part = p.part)),
                      max(superseded)
               FROM plans CROSS JOIN plan_parts p ON p.plan = plans.id
               WHERE plans.id = ? AND item IS NOT NULL AND state IN ('reserved', 'started', 'accepted') GROUP BY item";
    let pieces = |(item, waiting, cut, is_superseded)| (item, Pieces { waiting, cut }, is_superseded);
    Ok(database.all(sql, [plan])?.into_iter().map(pieces).collect())
}

/// Each order `had` so many cut pieces, and has `room` for so many more of either kind.
fn share(made: Pieces, had: &[i64], room: impl Iterator<Item = i64>) -> Vec<Pieces> {
    let take = |from: &mut i64, most: i64| {
        let taken = most.min(*from);
        *from -= taken;
        taken
    };
    let mut left = made;
    let still: Vec<i64> = had.iter().map(|had| take(&mut left.cut, *had)).collect();
    let fill = |((had, still), room): ((&i64, i64), i64)| {
        // A piece that is spoiled leaves room for another.
        let room = (room + had - still).max(0);
        let more = take(&mut left.cut, room);
        Pieces { cut: still + more, waiting: take(&mut left.waiting, room - more) }
    };
    had.iter().zip(still).zip(room).map(fill).collect()
}
