//! What follows every edit in the background: first the search for conflicts, then routing.

use std::sync::Arc;
use std::time::Duration;

use crate::gui::Session;
use crate::gui::task::Latest;
use crate::model::Plan;
use crate::verify::{self, Conflict};
use crate::{Budget, Control, Error, planner};

/// For the routes of one edit. The search ends sooner when it cannot improve.
const ROUTING_TIME: Duration = Duration::from_secs(2);

/// The conflicts of each layout of a plan.
struct Findings {
    plan: Arc<Plan>,
    edition: u64,
    conflicts: Vec<Vec<Conflict>>,
}

#[derive(Default)]
pub(super) struct Checks {
    findings: Option<Arc<Findings>>,
    search: Latest<u64, Findings>,
    routing: Latest<u64, Plan>,
    /// Stops the routing of a plan that has since changed.
    control: Option<(u64, Control)>,
    /// Why this edition could not be checked or routed.
    failure: Option<(u64, Error)>,
}

impl Checks {
    pub fn keep_up(&mut self, session: &mut Session, may_route: bool) {
        let (plan, edition, revision) =
            (session.document.plan().clone(), session.document.edition(), session.document.revision());
        if let Some((_, control)) = self.control.take_if(|(routed, _)| *routed != revision || session.solver.is_some())
        {
            control.stop();
            self.routing = Default::default();
        }
        if session.solver.is_some() || self.failure(session).is_some() {
            return;
        }
        let result = if !self.are_current(session) {
            let earlier = self.findings.clone();
            let found = self.search.poll(session, edition, || move || Ok(search(plan, edition, earlier.as_deref())));
            found.map(|found| found.map(|findings| self.findings = Some(Arc::new(findings))))
        } else if may_route && self.count() == 0 && lacks_routes(&plan) {
            let routed = self.routing.poll(session, revision, || {
                let control = self.control.insert((revision, Control::new(Budget::Time(ROUTING_TIME)))).1.clone();
                move || {
                    let mut plan = Plan::clone(&plan);
                    planner::route(&mut plan, &control)?;
                    planner::refresh(&mut plan);
                    Ok(plan)
                }
            });
            routed.map(|routed| routed.map(|plan| session.document.amend(plan)))
        } else {
            None
        };
        if let Some(Err(error)) = result {
            self.failure = Some((edition, error));
        }
    }

    /// Whether the conflicts are those of the document as it is now.
    pub fn are_current(&self, session: &Session) -> bool {
        session.solver.is_none()
            && self.findings.as_ref().is_some_and(|findings| findings.edition == session.document.edition())
    }

    /// Those of one layout. While the next search runs, the last one's stand in if they can be of the same parts.
    pub fn conflicts(&self, session: &Session, layout: usize) -> &[Conflict] {
        let count = |plan: &Plan| plan.layouts.get(layout).map(|layout| layout.placements.len());
        let usable = self
            .findings
            .as_ref()
            .filter(|findings| session.solver.is_none() && count(&findings.plan) == count(session.document.plan()));
        usable.and_then(|findings| findings.conflicts.get(layout)).map_or(&[], Vec::as_slice)
    }

    /// Of all layouts.
    pub fn count(&self) -> usize {
        self.findings.iter().flat_map(|findings| &findings.conflicts).map(Vec::len).sum()
    }

    pub fn failure(&self, session: &Session) -> Option<&Error> {
        self.failure.as_ref().filter(|(edition, _)| *edition == session.document.edition()).map(|(_, error)| error)
    }

    /// Whether routes are on their way.
    pub fn are_routing(&self, session: &Session) -> bool {
        let may_come = !self.are_current(session) || self.count() == 0;
        may_come && self.failure(session).is_none() && lacks_routes(&session.plan())
    }
}

fn lacks_routes(plan: &Plan) -> bool {
    plan.job.cutting.is_some()
        && plan.layouts.iter().any(|layout| layout.route.is_none() && !layout.placements.is_empty())
}

/// Looks again only at layouts that have changed.
fn search(plan: Arc<Plan>, edition: u64, earlier: Option<&Findings>) -> Findings {
    let earlier = earlier.filter(|earlier| earlier.plan.job == plan.job);
    let conflicts = plan.layouts.iter().enumerate().map(|(number, layout)| {
        let same = earlier.filter(|earlier| {
            earlier
                .plan
                .layouts
                .get(number)
                .is_some_and(|old| old.stock == layout.stock && old.placements == layout.placements)
        });
        same.map_or_else(|| verify::conflicts(&plan.job, layout), |earlier| earlier.conflicts[number].clone())
    });
    Findings { conflicts: conflicts.collect(), plan, edition }
}
