//! Pieces as they pass from the orders to plans, each with its order and its day.

use std::collections::{BTreeMap, HashSet};

use crate::model::{Job, Layout, OrderShare, Part, Plan, Quantity, Replaced, Stock};
use crate::planner;
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::Connection;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::jobs::fresh_ticket;
use crate::shop::orders::progress::orders_by_due;
use crate::shop::orders::queue;
use crate::text::msg;

/// A plan's name and a message have room for so many orders.
const MOST_NAMED: usize = 3;
const MOST_LISTED: usize = 12;

/// Those that cannot wait.
pub(super) fn due(part: &Part) -> u32 {
    let later: u32 = part.orders.iter().filter(|share| share.may_wait).map(|share| share.quantity).sum();
    part.quantity.required().saturating_sub(later)
}

pub(super) fn any_due(parts: &[Part]) -> bool {
    parts.iter().any(|part| due(part) > 0)
}

pub(super) fn due_area(parts: &[Part]) -> f64 {
    parts.iter().map(|part| part.shape.area() * f64::from(due(part))).sum()
}

/// Without the pieces that may wait, and without dates.
pub(super) fn due_parts(parts: &[Part]) -> Vec<Part> {
    let due_only = |part: &Part| Part { quantity: Quantity::Count(due(part)), orders: Vec::new(), ..part.clone() };
    parts.iter().filter(|part| due(part) > 0).map(due_only).collect()
}

pub(super) fn recount(part: &mut Part) {
    part.quantity = Quantity::Count(part.orders.iter().fold(0, |sum, share| share.quantity.saturating_add(sum)));
}

/// Takes the first so many pieces from a part, and returns them.
pub(super) fn take(part: &mut Part, count: u32) -> Part {
    let count = count.min(part.quantity.required());
    let mut taken = Part { quantity: Quantity::Count(count), orders: Vec::new(), ..part.clone() };
    let mut left = count;
    for share in &mut part.orders {
        let quantity = left.min(share.quantity);
        left -= quantity;
        share.quantity -= quantity;
        match taken.orders.iter_mut().find(|known| known.order == share.order) {
            Some(known) => known.quantity += quantity,
            None if quantity > 0 => taken.orders.push(OrderShare { quantity, may_wait: false, ..share.clone() }),
            None => {}
        }
    }
    part.orders.retain(|share| share.quantity > 0);
    part.quantity = Quantity::Count(part.quantity.required() - count);
    taken
}

/// Makes the plan's job that of its own pieces and sheets. `parts` are those of its job with their true orders, and lose
/// what it has placed.
pub(super) fn close(plan: &mut Plan, parts: &mut Vec<Part>) {
    plan.layouts.retain(|layout| !layout.placements.is_empty());
    // A route may have marked the parts with their numbers in the larger job.
    plan.layouts.iter_mut().for_each(|layout| layout.route = None);
    let placed = parts.iter_mut().zip(plan.placed_counts()).filter(|(_, count)| *count > 0);
    plan.job.parts = placed.map(|(part, count)| take(part, count)).collect();
    parts.retain(|part| part.quantity != Quantity::Count(0));
    keep_used_stock(plan);
    name_after_orders(&mut plan.job);
    planner::refresh(plan);
}

/// Metal to buy keeps its lack of a count, by which it is known.
fn keep_used_stock(plan: &mut Plan) {
    let used = |stock: &Stock| -> u32 {
        plan.layouts.iter().filter(|layout| layout.stock == stock.id).map(|layout| layout.repeat).sum()
    };
    plan.job.stock.retain(|stock| used(stock) > 0);
    for stock in plan.job.stock.iter_mut().filter(|stock| !stock.is_strip()) {
        stock.count = stock.count.map(|_| used(stock));
    }
}

/// A job whose pieces name no orders keeps those that it has.
fn name_after_orders(job: &mut Job) {
    let mut shares: Vec<&OrderShare> = job.parts.iter().flat_map(|part| &part.orders).collect();
    if shares.is_empty() {
        return;
    }
    shares.sort_by_key(|share| (share.due.is_none(), share.due));
    let mut named = HashSet::new();
    job.orders =
        shares.into_iter().filter(|share| named.insert(&share.order)).map(|share| share.order.clone()).collect();
    let more = if job.orders.len() > MOST_NAMED { "…" } else { "" };
    let first = job.orders[..job.orders.len().min(MOST_NAMED)].join("+");
    job.name = format!("{first}{more} {}", material_name(&job.material));
}

/// The first few of some names.
pub(super) fn listed(names: impl IntoIterator<Item = String>) -> String {
    let mut names: Vec<String> = names.into_iter().take(MOST_LISTED + 1).collect();
    if let Some(last) = names.get_mut(MOST_LISTED) {
        "…".clone_into(last);
    }
    names.join(", ")
}

/// A new plan of these layouts of a plan, whose pieces keep their orders.
pub(super) fn of_layouts(whole: &Plan, layouts: Vec<Layout>) -> Plan {
    let job = Job { ticket: fresh_ticket(), program_name: String::new(), ..whole.job.clone() };
    let mut plan = Plan { layouts, ..Plan::new(job) };
    plan.warn(whole.warnings_of_job());
    let mut shares: BTreeMap<usize, Vec<OrderShare>> = BTreeMap::new();
    for ((part, order), count) in plan.pieces_by_order() {
        let Some(order) = order else { continue };
        let due = whole.job.parts[part].orders.iter().find(|share| share.order == order).and_then(|share| share.due);
        let share = OrderShare { order: order.to_owned(), quantity: count as u32, due, may_wait: false };
        shares.entry(part).or_default().push(share);
    }
    let counts = plan.placed_counts();
    for (number, part) in plan.job.parts.iter_mut().enumerate() {
        part.quantity = Quantity::Count(counts[number]);
        part.orders = shares.remove(&number).unwrap_or_default();
    }
    plan.job.stock.iter_mut().for_each(|stock| stock.placed.clear());
    plan.layouts.iter_mut().for_each(|layout| layout.program = None);
    let mut parts = plan.job.parts.clone();
    close(&mut plan, &mut parts);
    plan
}

/// The same for the sheets that wait of a released plan's layout, which is counted from 0. It replaces them.
pub(super) fn of_released(database: &Connection, whole: &Plan, number: &str, layout: usize) -> Outcome<Plan> {
    let mut runs = queue::runs(database, ArchivedPlan::named(database, number)?.id)?;
    runs.retain(|run| run.layout == layout);
    let waiting: i64 = runs.iter().map(|run| run.waiting).sum();
    require(waiting > 0, || msg!("shop-not-waiting", plan = number, waiting = 0))?;
    // A coil that is fed a pitch at a time is one sheet of the queue, whatever its layout's repeats.
    let is_fed = runs.iter().any(|run| run.blanks.is_some());
    let own = &whole.layouts[layout];
    let mut plan =
        of_layouts(whole, vec![Layout { repeat: if is_fed { own.repeat } else { waiting as u32 }, ..own.clone() }]);
    let cut = runs.iter().map(|run| run.cut).sum();
    plan.job.replaces = vec![Replaced { plan: number.to_owned(), layout: layout + 1, cut }];
    for stock in plan.job.stock.iter_mut().filter(|stock| !stock.is_strip()) {
        stock.count = Some(waiting as u32);
    }
    let orders = orders_by_due(database, &plan.job.orders)?;
    for share in plan.job.parts.iter_mut().flat_map(|part| &mut part.orders) {
        share.due = orders.iter().find(|order| order.number == share.order).and_then(|order| order.due());
    }
    Ok(plan)
}
