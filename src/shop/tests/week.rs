//! Random weeks in the shop, through which the books must balance.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::model::{Layout, Placement};

const SHEETS: &str = "grade=Ст3;thickness=10;length=2000;width=800";
const PARTS: [&str; 2] = ["А", "Б"];
const ORDERS: [&str; 3] = ["1", "2", "3"];

/// Each must find nothing.
const FAULTS: [&str; 10] = [
    // Every lot is the sum of its entries, in pieces and in grams.
    "SELECT 1 FROM stock s WHERE (on_hand, reserved, on_hand * grams) !=
         (SELECT sum(quantity), sum(held), sum(grams) FROM ledger WHERE stock = s.id)",
    // What plans hold is what waits in the queue.
    "SELECT 1 FROM stock s WHERE on_order = 0 AND
         (SELECT coalesce(sum(held), 0) FROM ledger WHERE stock = s.id AND plan IS NOT NULL) !=
         (SELECT coalesce(sum(waiting), 0) FROM queue WHERE stock = s.id)",
    // The store has lost to a finished plan the value of its parts and its scrap.
    "SELECT 1 FROM plans p WHERE state = 'accepted' AND abs(net_metal_cost +
         (SELECT sum(l.grams * coalesce(s.price, g.price)) / 1000 FROM ledger l JOIN stock s ON s.id = l.stock
          JOIN grades g ON g.id = s.grade WHERE l.plan = p.id)) > 0.001",
    "SELECT 1 FROM plans WHERE stock_grams != parts_grams + remnant_grams + scrap_grams OR parts_grams < 0
         OR scrap_grams < spoiled_grams",
    // The store has lost to a finished plan its parts and its scrap, and to one that is not begun nothing.
    "SELECT 1 FROM plans p WHERE state != 'started' AND (SELECT coalesce(sum(grams), 0) FROM ledger WHERE plan = p.id) !=
         CASE WHEN state = 'accepted' THEN -parts_grams - scrap_grams ELSE 0 END",
    // To one that is partly cut it will have lost as much when the rest is: what waits is in `stock_grams` whole.
    "SELECT 1 FROM plans p WHERE state = 'started' AND stock_grams !=
         (SELECT sum((q.waiting + q.cut) * s.grams) FROM queue q JOIN stock s ON s.id = q.stock WHERE q.plan = p.id)",
    "SELECT 1 FROM plans p WHERE (state IN ('reserved', 'started')) != EXISTS (SELECT 1 FROM queue WHERE plan = p.id AND waiting > 0)",
    // Orders get no more than the good pieces of a plan.
    "SELECT 1 FROM plan_parts p WHERE
         (SELECT sum(quantity - cut) FROM credits WHERE plan = p.plan AND item = p.item) > quantity - cut OR
         (SELECT sum(cut) FROM credits WHERE plan = p.plan AND item = p.item) >
             cut - (SELECT coalesce(sum(quantity), 0) FROM spoilage WHERE plan = p.plan AND part = p.part)",
    "SELECT 1 FROM order_parts o WHERE (nested, cut) !=
         (SELECT coalesce(sum(quantity), 0), coalesce(sum(cut), 0) FROM credits WHERE \"order\" = o.\"order\" AND item = o.item)",
    // Nothing waits for an order that does not need it.
    "SELECT 1 FROM order_parts WHERE nested > greatest(ordered, cut)",
];

fn any<T: Clone>(random: &mut Rng, items: &[T]) -> Option<T> {
    random.choice(items).cloned()
}

/// Blanks in a row on each sheet or remnant, as many as are left to nest or as the stock holds.
fn laid_out(shop: &Shop, orders: &[&str], random: &mut Rng) -> Option<Plan> {
    let batch = shop.orders().batches(orders).unwrap().pop()?;
    let mut plan = Plan::new(Job { cutting: None, ..shop.orders().job(&batch, None).unwrap().job });
    let mut left: Vec<u32> = plan.job.parts.iter().map(|part| part.quantity.required()).collect();
    for stock in &plan.job.stock {
        let (Some(length), Some(width @ 340.0..)) = (stock.length, stock.width) else { continue };
        let mut layout = Layout::new(&stock.id, length, width);
        layout.repeat = random.u32(1..=stock.count.unwrap_or(3).min(3));
        let mut x = 20.0;
        for (part, left) in plan.job.parts.iter().zip(&mut left) {
            while *left >= layout.repeat && x + part.length() + 20.0 < length && random.u8(..4) > 0 {
                layout.placements.push(Placement::new(&part.id, x, 20.0, 0.0));
                (x, *left) = (x + part.length() + 20.0, *left - layout.repeat);
            }
        }
        plan.layouts.extend((!layout.placements.is_empty()).then_some(layout));
    }
    planner::refresh(&mut plan);
    Some(plan)
}

/// Returns the event's name, and whether it was allowed.
fn happen(shop: &Shop, random: &mut Rng) -> Option<(&'static str, Result<()>)> {
    let [plan, lot, record] = [Register::Plans, Register::Stock, Register::Spoilage].map(|register| {
        let numbers = column(shop, register, "number");
        any(random, &numbers[..numbers.len().min(4)])
    });
    let order = any(random, &ORDERS)?;
    let part = any(random, &PARTS)?;
    let count = random.i64(1..=3);
    let set = |register, fields: String| shop.put(register, &super::record(&fields)).map(drop);
    let orders = [order, any(random, &ORDERS)?];
    Some(match random.u8(..23) {
        0..=2 => {
            ("order", set(Register::OrderLines, format!("order={order};item={part};quantity={}", random.u8(1..25))))
        }
        3..=6 => ("reserve", shop.queue().reserve(&laid_out(shop, &orders, random)?, Shortage::Receive).map(drop)),
        7 => ("accept", shop.accept(&laid_out(shop, &orders, random)?, Shortage::Receive).map(drop)),
        8 => ("accept the rest", shop.accept(&shop.archive().plan(&plan?).unwrap(), Shortage::Refuse).map(drop)),
        9..=11 => ("cut", shop.queue().report_cut(&plan?, &so_many(count.min(2))).map(drop)),
        12 => ("send back", shop.queue().send_back(&plan?, &so_many(count)).map(drop)),
        13 | 14 if record.is_none() || random.u8(..3) > 0 => {
            ("spoil", shop.spoilage().record(&plan?, &spoiled(part, count)).map(drop))
        }
        13 | 14 => ("unspoil", shop.spoilage().take_back(&record?)),
        15 => ("measure", shop.store().measure(&lot?, f64::from(random.u16(400..900)), Some(380.0), "").map(drop)),
        16 => ("cancel", shop.orders().set_cancelled(order, random.bool())),
        17 => ("revise", set(Register::Items, format!("designation={part};length={}", any(random, &[400, 450])?))),
        18 => ("count", shop.store().count(&[(lot?, random.i64(..).rem_euclid(6))], "").map(drop)),
        19 => (
            "put on order",
            set(Register::Stock, format!("{SHEETS};quantity={count};price=9{count};expected=2031-01-01")),
        ),
        20 => ("receive", shop.store().enter(&lot?, Movement::Receipt, 3, "")),
        21 => {
            let sheets = SheetChoice { used: Some("Other".into()), ..so_many(1) };
            ("cut from another lot", shop.queue().report_cut(&plan?, &sheets).map(drop))
        }
        _ => ("reverse", shop.reverse(&plan?)),
    })
}

/// Each booked plan's cost is charged in full, and the turnover closes with the value of what is on hand.
fn assert_money_adds_up(shop: &Shop) {
    let plans = shop.list(Register::Plans, &Query::default()).unwrap();
    for row in 0..plans.rows.len() {
        if let Ok(charges) = shop.papers().charges(plans.cell(row, "number").as_str().unwrap()) {
            assert!(cells_of(&charges, "quantity").iter().all(|count| !count.starts_with('-')));
            assert!((charges.sum("cost").unwrap() - plans.cell(row, "cost").as_f64().unwrap()).abs() < 1e-3);
        }
    }
    let on_hand =
        "SELECT sum(on_hand * grams * coalesce(s.price, g.price)) / 1000 FROM stock s JOIN grades g ON g.id = s.grade";
    let closing = shop.papers().turnover("", "").unwrap().sum("closing_value").unwrap();
    assert!((closing - sum(shop, on_hand) as f64).abs() < 1.01);
    assert!(shop.papers().trace("").is_ok() && shop.papers().spares().is_ok());
}

#[test]
fn stock_is_parts_and_remnants_and_scrap_whatever_happens() {
    let mut allowed = BTreeSet::new();
    for seed in 0..6 {
        let shop = new_shop();
        let mut random = Rng::with_seed(seed);
        put(&shop, Register::Stock, &[&format!("{SHEETS};quantity=8;price=71.3")]);
        put(&shop, Register::Stock, &[&format!("{SHEETS};quantity=4;price=88;number=Other")]);
        for part in PARTS {
            put(&shop, Register::Items, &[&format!("designation={part};grade=Ст3;thickness=10;length=400;width=300")]);
            ORDERS.iter().for_each(|number| order(&shop, number, part, 9));
        }
        for step in 0..120 {
            let entries = sum(&shop, "SELECT count(*) FROM ledger");
            let Some((event, result)) = happen(&shop, &mut random) else { continue };
            match result {
                Ok(()) => drop(allowed.insert(event)),
                Err(error) => {
                    let is_refusal = error.kind() == crate::ErrorKind::Input && error.cause().key() != "shop-damaged";
                    assert!(
                        is_refusal && entries == sum(&shop, "SELECT count(*) FROM ledger"),
                        "{seed}, {step}, {event}: {error}"
                    );
                }
            }
            for fault in FAULTS {
                assert!(!shop.connection.exists(fault, params![]).unwrap(), "{seed}, {step}, {event}: {fault}");
            }
        }
        assert_money_adds_up(&shop);
    }
    assert_eq!(allowed.len(), 16, "{allowed:?}");
}
