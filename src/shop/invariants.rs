//! What must hold of the books after each change. Debug builds assert it of the lot, plan or order that has changed.

use super::database::failure::Outcome;
use super::database::{Connection, params};

struct Invariant {
    name: &'static str,
    /// Finds a row if it does not hold of the lot, plan or order `:id`.
    breach: &'static str,
}

const OF_LOT: [Invariant; 3] = [
    Invariant {
        name: "what is on hand and reserved is the sum of the lot's entries",
        breach: "SELECT 1 FROM stock WHERE id = :id AND (on_hand, reserved) !=
                     (SELECT coalesce(sum(quantity), 0), coalesce(sum(held), 0) FROM ledger WHERE stock = :id)",
    },
    Invariant {
        name: "the mass on hand is the sum of the lot's entries",
        breach: "SELECT 1 FROM stock WHERE id = :id
                     AND on_hand * grams != (SELECT coalesce(sum(grams), 0) FROM ledger WHERE stock = :id)",
    },
    Invariant {
        name: "nothing is negative, and no more is reserved than is on hand",
        breach: "SELECT 1 FROM stock WHERE id = :id AND (grams < 0 OR reserved < 0 OR reserved > on_hand)",
    },
];

const OF_PLAN: [Invariant; 5] = [
    Invariant {
        name: "the stock's mass is that of the parts, the remnants and the scrap, which includes what is spoiled",
        breach: "SELECT 1 FROM plans WHERE id = :id AND (stock_grams != parts_grams + remnant_grams + scrap_grams
                     OR parts_grams < 0 OR remnant_grams < 0 OR scrap_grams < spoiled_grams)",
    },
    Invariant {
        name: "the store has lost its parts and scrap to a plan that is all cut, and nothing to one that is not begun",
        breach: "SELECT 1 FROM plans WHERE id = :id AND state != 'started'
                     AND (SELECT coalesce(sum(grams), 0) FROM ledger WHERE plan = :id) !=
                         CASE WHEN state = 'accepted' THEN -parts_grams - scrap_grams ELSE 0 END",
    },
    Invariant {
        name: "the plan holds of each lot that has arrived what waits in the queue",
        breach: "SELECT 1 FROM (SELECT stock, held FROM ledger WHERE plan = :id
                                UNION ALL SELECT q.stock, -q.waiting FROM queue q JOIN stock s ON s.id = q.stock
                                          WHERE q.plan = :id AND s.on_order = 0) AS holdings
                 GROUP BY stock HAVING sum(held) != 0",
    },
    Invariant {
        name: "the plan's state says whether any of its sheets wait",
        breach: "SELECT 1 FROM plans WHERE id = :id
                     AND (state IN ('reserved', 'started')) != EXISTS (SELECT 1 FROM queue WHERE plan = :id AND waiting > 0)",
    },
    Invariant {
        name: "orders are credited with no more pieces than wait or are cut",
        breach: "SELECT 1 FROM credits c WHERE plan = :id GROUP BY item
                 HAVING sum(cut) > (SELECT sum(p.cut) FROM plan_parts p WHERE p.plan = :id AND p.item = c.item)
                     OR sum(quantity - cut) >
                         (SELECT sum(p.quantity - p.cut) FROM plan_parts p WHERE p.plan = :id AND p.item = c.item)",
    },
];

const OF_ORDER: [Invariant; 2] = [
    Invariant {
        name: "what is nested and cut of each part is the sum of its credits",
        breach: "SELECT 1 FROM order_parts p WHERE \"order\" = :id AND (nested, cut) !=
                     (SELECT coalesce(sum(c.quantity), 0), coalesce(sum(c.cut), 0) FROM credits c
                      WHERE c.\"order\" = :id AND c.item = p.item)",
    },
    Invariant {
        name: "nothing waits for an order that does not need it",
        breach: "SELECT 1 FROM order_parts WHERE \"order\" = :id AND nested > greatest(ordered, cut)",
    },
];

pub(super) fn debug_assert_lot(database: &Connection, id: i64) -> Outcome<()> {
    debug_assert_all(database, &OF_LOT, "lot", id)
}

pub(super) fn debug_assert_plan(database: &Connection, id: i64) -> Outcome<()> {
    debug_assert_all(database, &OF_PLAN, "plan", id)
}

pub(super) fn debug_assert_order(database: &Connection, id: i64) -> Outcome<()> {
    debug_assert_all(database, &OF_ORDER, "order", id)
}

fn debug_assert_all(database: &Connection, invariants: &[Invariant], subject: &str, id: i64) -> Outcome<()> {
    for Invariant { name, breach } in invariants {
        debug_assert!(!database.exists(breach, params![id])?, "it does not hold of {subject} {id} that {name}");
    }
    Ok(())
}
