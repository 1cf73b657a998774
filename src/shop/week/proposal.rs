//! Plans that are worked out, and not yet released.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;

use crate::model::{Layout, Plan, Replaced};
use crate::text::{Message, Severity, msg};
use crate::{costing, setup};

/// A layout of a plan, released or not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SheetKey {
    pub ticket: String,
    /// Counted from 0.
    pub layout: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Proposal {
    pub plans: Vec<Proposed>,
    /// What is due and on no plan, and why.
    pub troubles: Vec<Message>,
    /// What was passed over for a reason of the user's own.
    pub notes: Vec<Message>,
    /// Outdated sheets, which leave the queue even if no plan takes their place.
    pub(super) withdrawn: Vec<Replaced>,
    /// The places that the planner has dragged sheets to.
    pub(super) turns: BTreeMap<SheetKey, f64>,
    /// By material, what the store had free.
    pub(super) free_kg: BTreeMap<String, f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Proposed {
    pub plan: Arc<Plan>,
    /// The day on which its metal should arrive, if that is on order.
    pub(super) expected: Option<Date>,
    /// For one sheet of each layout.
    pub(super) minutes: Vec<Option<f64>>,
}

impl Proposal {
    pub fn is_empty(&self) -> bool {
        self.plans.is_empty() && self.withdrawn.is_empty()
    }

    pub fn plan(&self, ticket: &str) -> Option<&Proposed> {
        self.plans.iter().find(|proposed| proposed.ticket() == ticket)
    }

    /// What somebody should look at in the plans, each said once, with the first plan that it concerns.
    pub fn decisions(&self) -> Vec<Message> {
        let mut said: Vec<Message> = Vec::new();
        let mut named = Vec::new();
        for Proposed { plan, .. } in &self.plans {
            for warning in plan.stored_warnings().filter(|warning| warning.severity != Severity::Note) {
                if !said.contains(&warning.message) {
                    said.push(warning.message.clone());
                    named.push(msg!("place-and-cause", place = &plan.job.name, cause = warning.message));
                }
            }
        }
        named
    }

    pub(super) fn add(&mut self, plan: Plan, expected: Option<Date>) {
        let post = setup::post_of(&plan.job);
        let minutes = |layout: &Layout| costing::sheet_totals(&plan.job, layout, post.as_ref()).minutes;
        let minutes = plan.layouts.iter().map(minutes).collect();
        self.plans.push(Proposed { plan: Arc::new(plan), expected, minutes });
    }

    pub(super) fn join(&mut self, other: Self) {
        self.plans.extend(other.plans);
        self.troubles.extend(other.troubles);
    }

    pub(super) fn remove(&mut self, ticket: &str) {
        self.plans.retain(|proposed| proposed.ticket() != ticket);
    }

    /// Takes a plan that has been edited by hand in place of its own, or a released sheet that has. It is routed and
    /// checked first.
    #[cfg(any(test, feature = "window"))]
    pub fn adopt(&mut self, plan: Plan, control: &crate::Control) -> crate::Result<()> {
        let ticket = plan.job.ticket.clone().unwrap_or_default();
        let plan = crate::planner::finish(plan, control)?;
        let expected = self.plan(&ticket).and_then(|proposed| proposed.expected);
        self.remove(&ticket);
        self.add(plan, expected);
        Ok(())
    }
}

impl Proposed {
    pub fn ticket(&self) -> &str {
        self.plan.job.ticket.as_deref().unwrap_or_default()
    }

    /// The lots of the store have counts, and metal to buy has none.
    pub(super) fn is_to_buy(&self, layout: &Layout) -> bool {
        self.plan.job.stock_item(&layout.stock).is_some_and(|stock| stock.count.is_none())
    }

    pub fn lacks_metal(&self) -> bool {
        self.plan.layouts.iter().any(|layout| self.is_to_buy(layout))
    }

    /// Why some sheet of it has no program.
    pub(super) fn refusal(&self) -> Option<Message> {
        self.plan.stored_warnings().find(|warning| warning.severity == Severity::Stop).map(|warning| warning.message)
    }
}
