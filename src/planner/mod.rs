//! From a job to a verified plan and its programs.

mod attempts;
mod blanking;
mod breaches;
mod contour;
mod cuttable;
mod delivery;
mod lanes;
mod leftover;
mod notes;
mod output;
mod pacer;
mod proof;
mod refusal;
mod routing;
mod scope;
mod steering;
pub(crate) mod table;
mod torches;
mod unplaced;
#[cfg(feature = "window")]
mod verdict;

pub(crate) use delivery::{Delivery, Permission};
pub(crate) use lanes::{Progress, in_lanes, weight};
#[cfg(feature = "window")]
pub(crate) use output::review;
#[cfg(feature = "window")]
pub(crate) use output::with_program_names;
pub(crate) use output::{Extent, programs_of};
pub use output::{programs, warnings};
pub(crate) use refusal::Refusal;
pub(crate) use routing::{has_unsound_route, routing_time};
pub use scope::Scope;
#[cfg(feature = "window")]
pub(crate) use verdict::{SheetPrograms, Verdict};

use crate::control::{Control, Meter};
use crate::model::{Backlog, Job, Layout, Plan, Totals};
use crate::post::Post;
use crate::text::Origin;
use crate::{Result, costing, remnant, setup, verify};

/// Among several orders, one that only needs its routes claims this share of the time that nesting it would.
const ROUTING_WEIGHT: f64 = 0.1;

/// Called with each better plan, from a solver's thread. The plan has layouts and totals, but no routes yet.
pub type OnBetter<'a> = &'a (dyn Fn(&Plan) + Sync);

/// Lays the job out, routes it if it says how it is cut, and verifies the result.
///
/// A sheet that cannot be routed keeps its nest and has no route. The plan's warnings say why, and [`programs`]
/// refuses.
///
/// ```
/// use raskroy::geometry::Shape;
/// use raskroy::model::{Job, Part, Quantity, Stock};
/// use raskroy::{Budget, Control, planner};
///
/// let mut job = Job::default();
/// job.parts.push(Part::new("pad", Shape::rectangle(500.0, 500.0), Quantity::Count(4)));
/// job.stock.push(Stock::sheet("sheet", 1000.0, 1000.0));
/// let plan = planner::plan(&job, &Control::new(Budget::Work(100)), &|_| {})?;
/// assert_eq!((plan.totals.stock, plan.totals.kim), (1, 1.0));
/// # Ok::<(), raskroy::Error>(())
/// ```
pub fn plan(job: &Job, control: &Control, on_better: OnBetter) -> Result<Plan> {
    plan_keeping_warnings(&Plan::new(job.clone()), control, on_better)
}

/// The same for a plan with nothing placed, whose warnings come first among the new plan's.
pub(crate) fn plan_keeping_warnings(order: &Plan, control: &Control, on_better: OnBetter) -> Result<Plan> {
    order.job.validate()?;
    cuttable::nest_and_route(order, &Scope::All, control, on_better)
}

/// Lays out again what `scope` names; other kinds than true shapes, always the whole. Sheets that change lose their
/// routes.
pub fn nest(plan: &Plan, scope: &Scope, control: &Control, on_better: OnBetter) -> Result<Plan> {
    plan.job.validate()?;
    plan.validate()?;
    // Only its routes show whether a nest with no webs between the kerfs can be cut.
    if plan.job.kind.is_routed() && plan.job.kerfs_meet() {
        return cuttable::nest_and_route(plan, scope, control, on_better);
    }
    nest_within(plan, scope, control, &mut control.meter(), on_better)
}

/// The share of a budget of so many milliseconds that the routes of a job need.
pub(crate) fn routing_share(job: &Job, milliseconds: f64) -> f64 {
    if milliseconds > 0.0 { routing::reserve(job, milliseconds) / milliseconds } else { 0.0 }
}

/// Routes what has no route, and proves the programs of every sheet. The plan's warnings then say all that the technologist
/// should know, and why any sheet has no program.
pub(crate) fn finish(mut plan: Plan, control: &Control) -> Result<Plan> {
    let post = plan.job.routed_cutting().map(|cutting| Post::find(&cutting.post)).transpose()?;
    verify::layouts(&plan)?;
    plan.outdate(&[Origin::Routing]);
    let refusals = routing::route_within(&mut plan, control, &mut control.meter());
    plan.warn(refusals.iter().map(Refusal::warning));
    Ok(Delivery::of_sound_sheets(plan, post.as_ref())?.plan)
}

/// Plans several orders within one budget, and proves their programs. One that is nested whole keeps its nest. One that
/// fails does not stop the others.
pub(crate) fn plan_all(orders: Vec<Plan>, control: &Control, progress: &Progress) -> Vec<Result<Plan>> {
    let is_nested = |order: &Plan| !order.layouts.is_empty() && order.unplaced.is_empty();
    let weighed = |order: Plan| {
        let counts: Vec<u32> = order.job.parts.iter().map(|part| part.quantity.required()).collect();
        (weight(&order.job, &counts) * if is_nested(&order) { ROUTING_WEIGHT } else { 1.0 }, order)
    };
    in_lanes(orders.into_iter().map(weighed).collect(), control, progress, |mut order, control| {
        order.job.validate()?;
        table::check(&order.job)?;
        let mut meter = control.meter();
        if !is_nested(&order) {
            let scope = if order.layouts.is_empty() { Scope::All } else { Scope::Rest };
            order =
                control.spend(&mut meter, 1.0, |control| cuttable::nest_and_route(&order, &scope, control, &|_| {}))?;
        }
        control.spend(&mut meter, 1.0, |control| finish(order, control))
    })
}

/// Routes every layout that has no route, or one that verification refuses, and verifies each.
/// The error names the first sheet that cannot be routed; the others have their routes even then.
pub fn route(plan: &mut Plan, control: &Control) -> Result<()> {
    verify::layouts(plan)?;
    routing::renewing_unsound(plan, |plan| route_missing(plan, control))
}

/// The same where the routes that the plan has are known to be sound.
pub(crate) fn route_missing(plan: &mut Plan, control: &Control) -> Result<()> {
    verify::layouts(plan)?;
    plan.outdate(&[Origin::Routing]);
    let refusals = routing::route_within(plan, control, &mut control.meter());
    refusals.into_iter().next().map_or(Ok(()), |refusal| Err(refusal.error))
}

/// As [`route`] for the sheets of `extent`, where one with a conflict is passed over. The plan's warnings say why
/// others have no route.
pub(crate) fn route_sound_sheets(plan: &mut Plan, extent: Extent, control: &Control) -> Result<()> {
    verify::quantities(plan)?;
    let is_chosen = |number| extent.includes(number) && verify::sheet(plan, number).is_ok();
    let chosen: Vec<bool> = (0..plan.layouts.len()).map(is_chosen).collect();
    plan.outdate(&[Origin::Routing]);
    let refusals =
        routing::renewing_unsound(plan, |plan| routing::route_chosen(plan, &chosen, control, &mut control.meter()));
    plan.warn(refusals.iter().map(Refusal::warning));
    Ok(())
}

/// Brings up to date what follows from the layouts: the orders of pieces, lengths of strips, remnants, unplaced
/// parts and totals. The layouts must belong to the job, as [`Plan::validate`] checks.
pub fn refresh(plan: &mut Plan) {
    plan.deal_pieces();
    let has_routes = plan.layouts.iter().any(|layout| layout.route.is_some());
    let post = if has_routes { setup::post_of(&plan.job) } else { None };
    refresh_for(plan, post.as_ref());
}

/// The same with the work that this post's programs do.
fn refresh_for(plan: &mut Plan, post: Option<&Post>) {
    for layout in &mut plan.layouts {
        layout.fit_strip(&plan.job);
        remnant::decide(&plan.job, layout);
    }
    let missing = plan.job.parts.iter().zip(crate::kinds::missing(plan)).filter(|(_, count)| *count > 0);
    plan.unplaced = missing.map(|(part, count)| (part.id.clone(), count)).collect();
    plan.reasons.retain(|id, _| plan.unplaced.contains_key(id));
    plan.totals = Totals { merit: plan.totals.merit, ..costing::totals(plan, post) };
}

fn nest_within(plan: &Plan, scope: &Scope, control: &Control, meter: &mut Meter, on_better: OnBetter) -> Result<Plan> {
    if !plan.job.kind.is_routed() {
        return blanking::plan(plan, control, meter, on_better);
    }
    let mut task = scope::Task::new(plan, scope)?;
    table::restrict(&mut task.job)?;
    let assemble = |layouts: Vec<Layout>| {
        let mut result =
            Plan { layouts: task.merge(layouts), warnings: plan.warnings.clone(), ..Plan::new(plan.job.clone()) };
        refresh(&mut result);
        result
    };
    let pacer = pacer::Pacer::new();
    let report = |layouts: Vec<Layout>| pacer.allow(|| on_better(&assemble(layouts)));
    let for_nesting = meter.left() - leftover::reserve(&task.job, meter.left());
    let backlog = if *scope == Scope::All { Backlog::of(&task.job) } else { None };
    let is_steered = backlog.is_some();
    let solver = |job: &Job, meter: &mut Meter| torches::nest(job, control, meter, &|_| {});
    let mut layouts = meter.spend(for_nesting, |meter| match backlog {
        Some(backlog) => steering::nest(&task.job, backlog, &solver, control, meter, &report),
        None => torches::nest(&task.job, control, meter, &report),
    });
    // A route that the nesting has made holds for the job that it was given.
    if task.job != plan.job || is_steered {
        layouts.iter_mut().for_each(|layout| layout.route = None);
    }
    leftover::improve(&task.job, &mut layouts, control, meter);
    let mut result = assemble(layouts);
    unplaced::explain(&mut result, control.is_stopped());
    // Parts that the technologist left in conflict elsewhere are for the window to show, not a reason to lose the nest.
    if plan.layouts.is_empty()
        && let Err(fault) = verify::layouts(&result)
    {
        // Tests must see a fault of the search, not have it mended.
        debug_assert!(task.job.stock.iter().any(|stock| !stock.placed.is_empty()), "{fault}");
        return mended(result, control, meter).ok_or(fault);
    }
    Ok(result)
}

/// The search judges by polygons, and the verifier by the true shapes. Should they ever disagree, the parts at fault
/// are taken off and placed again, which is better than no plan. `None` if the fault is in pinned parts, or stays.
fn mended(mut plan: Plan, control: &Control, meter: &Meter) -> Option<Plan> {
    for layout in &mut plan.layouts {
        let conflicts = verify::conflicts(&plan.job, layout);
        let culprits = conflicts
            .iter()
            .map(|conflict| conflict.placements.iter().copied().rfind(|&at| !layout.placements[at].pinned));
        for culprit in culprits.collect::<Option<std::collections::BTreeSet<usize>>>()?.into_iter().rev() {
            layout.placements.remove(culprit);
        }
    }
    nest_within(&plan, &Scope::Rest, control, &mut meter.extra(100.0), &|_| {})
        .ok()
        .filter(|plan| verify::layouts(plan).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;
    use crate::geometry::Shape;
    use crate::model::{Part, Placement, Quantity, Stock};

    #[test]
    fn parts_that_the_verifier_refuses_are_placed_again_unless_pinned() {
        let control = Control::new(Budget::Work(20)).with_threads(1);
        let overlapping = |pinned| {
            let parts = vec![Part::new("pad", Shape::rectangle(100.0, 100.0), Quantity::Count(2))];
            let job = Job { parts, stock: vec![Stock::sheet("sheet", 500.0, 200.0)], ..Job::default() };
            let placements = [0.0, 99.0].map(|x| Placement { pinned, ..Placement::new("pad", x, 0.0, 0.0) }).into();
            Plan { layouts: vec![Layout { placements, ..Layout::new("sheet", 500.0, 200.0) }], ..Plan::new(job) }
        };
        let plan = mended(overlapping(false), &control, &control.meter()).unwrap();
        assert_eq!((plan.totals.parts, plan.totals.stock, plan.layouts[0].placements[0].x), (2, 1, 0.0));
        assert!(mended(overlapping(true), &control, &control.meter()).is_none());
    }
}
