//! A nest with its routes. Where the spacing leaves no web between kerfs, and no order of cutting lets scrap hold every
//! part, the nest is made again with a wider one.

use super::{OnBetter, Refusal, Scope, nest_within, routing};
use crate::control::{Control, Meter};
use crate::model::{Job, Plan};
use crate::text::{Origin, Warning, msg};
use crate::{Result, verify};

/// The share of the budget kept for the wider nest, where one may be needed.
const KEPT_FOR_WIDENING: f64 = 0.25;
/// The wider nest gets at least this many milliseconds.
const LEAST_FOR_WIDENING: f64 = 100.0;

struct Routed {
    plan: Plan,
    refusals: Vec<Refusal>,
}

/// Fewer are better, the first counting most.
#[derive(PartialEq, PartialOrd)]
struct Flaws {
    unrouted_sheets: usize,
    unplaced_parts: u32,
    /// Those on which some part is held only by its neighbour.
    sheets_without_scrap: usize,
}

impl Routed {
    fn flaws(&self) -> Flaws {
        let routes = self.plan.layouts.iter().flat_map(|layout| &layout.route);
        Flaws {
            unrouted_sheets: self.refusals.len(),
            unplaced_parts: self.plan.unplaced.values().sum(),
            sheets_without_scrap: routes.filter(|route| route.without_scrap > 0).count(),
        }
    }
}

pub(super) fn nest_and_route(before: &Plan, scope: &Scope, control: &Control, on_better: OnBetter) -> Result<Plan> {
    let mut meter = control.meter();
    let may_widen = before.job.kerfs_meet();
    let mut first = meter.slice(meter.left() * if may_widen { 1.0 - KEPT_FOR_WIDENING } else { 1.0 });
    let mut routed = within(before, &before.job, scope, control, &mut first, on_better)?;
    meter.charge(first.spent());
    routed.plan.outdate(&[Origin::Routing]);
    if *scope == Scope::All {
        routed.plan.outdate(&[Origin::Nest]);
    }
    let flaws = routed.flaws();
    if may_widen && flaws.unrouted_sheets + flaws.sheets_without_scrap > 0 && !control.is_stopped() {
        let spacing = (10.0 * before.job.webbed_gap()).ceil() / 10.0 + 0.1;
        let wider = Job { spacing, ..before.job.clone() };
        let mut second = meter.extra(meter.left().max(LEAST_FOR_WIDENING));
        let widened = within(before, &wider, scope, control, &mut second, &|_| {}).ok();
        if let Some(mut widened) = widened.filter(|widened| widened.flaws() < flaws) {
            widened.plan.warnings = routed.plan.warnings;
            let note = msg!("nest-spacing-widened", asked = before.job.spacing, spacing = spacing);
            widened.plan.warn([Warning::note(Origin::Nest, note)]);
            routed = widened;
        }
    }
    let Routed { mut plan, refusals } = routed;
    plan.warn(refusals.iter().map(Refusal::warning));
    Ok(plan)
}

/// Nests by the gaps of `nested_as`. The plan keeps its own job, which wider gaps satisfy too.
fn within(
    before: &Plan,
    nested_as: &Job,
    scope: &Scope,
    control: &Control,
    meter: &mut Meter,
    on_better: OnBetter,
) -> Result<Routed> {
    let mut nesting = meter.slice(meter.left() - routing::reserve(nested_as, meter.left()));
    let start = Plan { job: nested_as.clone(), ..before.clone() };
    let mut plan = nest_within(&start, scope, control, &mut nesting, on_better)?;
    meter.charge(nesting.spent());
    if *nested_as != before.job {
        plan.job = before.job.clone();
        plan.layouts
            .iter_mut()
            .filter(|layout| !before.layouts.contains(layout))
            .for_each(|layout| layout.route = None);
    }
    // Parts that the technologist left in conflict have no route until they are moved.
    let may_route = before.layouts.is_empty() || verify::layouts(&plan).is_ok();
    let refusals = if may_route { routing::route_within(&mut plan, control, meter) } else { Vec::new() };
    Ok(Routed { plan, refusals })
}
