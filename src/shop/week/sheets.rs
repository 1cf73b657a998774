//! One sheet of the week, taken out of its plan to be edited or cut on another machine.

use super::pieces;
use super::proposal::{Proposal, SheetKey};
use crate::model::Plan;
use crate::planner::{self, Scope};
use crate::setup::{Machine, OUTDATED_BY_CHANGE, ReferenceData};
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::Connection;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::orders::queue;
use crate::text::{machine_name, msg};
use crate::{Control, Error, Result, verify};

/// Of a budget, for a nest that the other machine's gaps call for.
const NESTING_SHARE: f64 = 0.8;

pub(super) fn lifted(database: &Connection, number: &str, layout: usize) -> Outcome<Plan> {
    let archived = ArchivedPlan::named(database, number)?;
    let is_locked = queue::runs(database, archived.id)?.iter().any(|run| run.layout == layout && run.is_locked);
    require(!is_locked, || msg!("week-replaced-is-locked", plan = number, layout = layout + 1))?;
    pieces::of_released(database, &archived.plan(database)?, number, layout)
}

/// A proposed layout as a plan of its own, and the plan of the others if there are any.
pub(super) fn parted(proposal: &Proposal, key: &SheetKey, control: &Control) -> Result<(Plan, Option<Plan>)> {
    let whole = &proposal.plan(&key.ticket).ok_or_else(|| Error::input(msg!("shop-no-row")))?.plan;
    let mut others = whole.layouts.clone();
    let own = pieces::of_layouts(whole, vec![others.remove(key.layout)]);
    if others.is_empty() {
        return Ok((own, None));
    }
    let rest = control.spend(&mut control.meter(), 1.0 - NESTING_SHARE, |control| {
        planner::finish(pieces::of_layouts(whole, others), control)
    });
    Ok((own, Some(rest?)))
}

/// The nest stays if it keeps the machine's gaps. Otherwise the same pieces are nested again on the same metal.
pub(super) fn moved(mut plan: Plan, data: &ReferenceData, machine: &Machine, control: &Control) -> Result<Plan> {
    let name = machine_name(&machine.name);
    if machine.kind != plan.job.kind {
        return Err(Error::input(msg!("shop-wrong-machine", machine = name)));
    }
    if machine.kind.is_routed() && !data.is_charted(machine, &plan.job.material) {
        return Err(Error::input(msg!("week-no-chart", machine = name)));
    }
    if machine.table().is_some_and(|table| plan.job.stock.iter().any(|stock| !table.holds(stock.far_corner()))) {
        return Err(Error::input(msg!("week-off-table", machine = name)));
    }
    let warnings = data.equip(&mut plan.job, machine);
    plan.outdate(OUTDATED_BY_CHANGE);
    plan.warn(warnings);
    let mut meter = control.meter();
    if verify::layouts(&plan).is_err() {
        let mut order = Plan { layouts: Vec::new(), ..plan.clone() };
        let sheets = plan.layouts.iter().map(|layout| layout.repeat).sum();
        order.job.stock.iter_mut().for_each(|stock| stock.count = Some(sheets));
        let nested =
            control.spend(&mut meter, NESTING_SHARE, |control| planner::nest(&order, &Scope::All, control, &|_| {}))?;
        if !nested.unplaced.is_empty() {
            return Err(Error::input(msg!("week-no-room-there", machine = name)));
        }
        plan.layouts = nested.layouts;
    }
    control.spend(&mut meter, 1.0, |control| planner::finish(plan, control))
}
