//! What the desk keeps while the planner looks at other things.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::pictures::Pictures;
use crate::gui::Session;
use crate::gui::common::long_run::LongRun;
use crate::gui::session::Asked;
use crate::gui::task::Task;
use crate::shop::{Comparison, Grid, Proposal, SheetKey, Slot, Timeline};
use crate::text::Message;
use crate::{Budget, Control};

/// Which orders are planned. Later pieces only fill their sheets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Horizon {
    /// Those that are due within so many days from today.
    Days(i64),
    AllOrders,
}

#[derive(Default)]
pub(in crate::gui::shop) struct Desk {
    pub(super) proposal: Arc<Proposal>,
    /// Changes with the proposal.
    pub(super) revision: u64,
    /// What is worked out from it: the metal to buy if there is any, and the warnings of its plans.
    pub(super) purchase: Option<Grid>,
    pub(super) decisions: Vec<Message>,
    comparison: Option<Comparison>,
    comparing: Option<(Task<Comparison>, Control)>,
    /// It has work of the planner's own hand in it.
    pub(super) is_edited: bool,
    /// The ticket of the plan that has been opened as the document, and the edition of that which the desk knows.
    pub(super) opened: Option<(String, u64)>,
    /// That edition has a conflict, so the proposal does not have it.
    pub(super) has_refused_edit: bool,
    /// Why the last release left plans out.
    pub(super) refusals: Vec<Message>,
    pub(super) horizon: Option<Horizon>,
    pub(super) run: Option<LongRun>,
    pub(super) is_changing: bool,
    pub(super) timeline: Asked<u64, Arc<Timeline>>,
    pub(super) selected: Option<SheetKey>,
    pub(super) pictures: Pictures,
}

impl Desk {
    pub(super) fn is_busy(&self) -> bool {
        self.run.is_some() || self.is_changing
    }

    pub(super) fn propose(&mut self, session: &mut Session, proposal: Proposal) {
        let plans =
            |proposal: &Proposal| proposal.plans.iter().map(|proposed| Arc::as_ptr(&proposed.plan)).collect::<Vec<_>>();
        if plans(&proposal) != plans(&self.proposal) {
            self.purchase = Some(proposal.purchase_by_day()).filter(|purchase| purchase.total > 0);
            self.decisions = proposal.decisions();
            self.comparison = None;
            if let Some((_, control)) = self.comparing.take() {
                control.stop();
            }
        }
        self.is_edited &= !proposal.is_empty();
        session.has_proposal = !proposal.is_empty();
        self.proposal = Arc::new(proposal);
        self.revision += 1;
    }

    /// `None` while it is being worked out.
    pub(super) fn comparison(&mut self, session: &mut Session) -> Option<Comparison> {
        if self.comparison.is_none() {
            let (task, _) = self.comparing.get_or_insert_with(|| {
                let control = Control::new(Budget::Work(0));
                let its_control = control.clone();
                let proposal = self.proposal.clone();
                (Task::spawn(&session.context, move || Ok(Comparison::of(&proposal, &its_control))), control)
            });
            match task.poll() {
                Some(compared) => self.comparison = compared.ok(),
                None => session.is_waiting = true,
            }
        }
        self.comparison
    }

    /// Those that have pieces on the sheet, once its plan has been read.
    pub(super) fn orders_of(&self, slot: &Slot) -> String {
        let plan = self.pictures.known_plan(&self.proposal, slot);
        let pieces =
            plan.iter().filter_map(|plan| plan.layouts.get(slot.key.layout)).flat_map(|layout| &layout.placements);
        let orders: BTreeSet<&str> = pieces.filter_map(|piece| piece.order.as_deref()).collect();
        Vec::from_iter(orders).join(", ")
    }
}
