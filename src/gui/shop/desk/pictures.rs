//! Small pictures of the desk's sheets, each drawn when it first comes into view.

use std::collections::HashMap;
use std::sync::Arc;

use crate::gui::Session;
use crate::gui::canvas::Scene;
use crate::gui::session::Asked;
use crate::gui::shop::plans;
use crate::model::Plan;
use crate::shop::{Proposal, SheetKey, Slot};

/// No more are drawn in one frame, or kept.
const NEW_IN_A_FRAME: usize = 2;
const MOST_KEPT: usize = 300;

#[derive(Default)]
pub(super) struct Pictures {
    /// By their numbers. A released plan changes only with its ticket's next plan, which has another number.
    released: HashMap<String, Arc<Plan>>,
    reading: Asked<String, Arc<Plan>>,
    /// Each with the plan that it shows.
    scenes: HashMap<SheetKey, (Arc<Plan>, Scene)>,
    drawn_in_frame: usize,
    has_asked_in_frame: bool,
}

impl Pictures {
    pub fn begin_frame(&mut self) {
        self.drawn_in_frame = 0;
        self.has_asked_in_frame = false;
        if self.scenes.len() > MOST_KEPT {
            self.scenes.clear();
            self.released.clear();
        }
    }

    pub fn known_plan(&self, proposal: &Proposal, slot: &Slot) -> Option<Arc<Plan>> {
        match &slot.plan {
            Some(number) => self.released.get(number).cloned(),
            None => proposal.plan(&slot.key.ticket).map(|proposed| proposed.plan.clone()),
        }
    }

    /// `None` until it is ready.
    pub fn of(&mut self, session: &mut Session, proposal: &Proposal, slot: &Slot) -> Option<&Scene> {
        if let Some(number) = slot.plan.as_ref().filter(|number| !self.released.contains_key(*number))
            && !std::mem::replace(&mut self.has_asked_in_frame, true)
        {
            let read =
                self.reading.get(session, number.clone(), |shop, number| shop.archive().plan(number).map(Arc::new));
            // One that cannot be read has no picture, and does not keep the others from theirs.
            if let Some(plan) = read.map(|plan| plan.clone().unwrap_or_default()) {
                self.released.insert(number.clone(), plan);
                session.context.request_repaint();
            }
        }
        let plan = self.known_plan(proposal, slot).filter(|plan| slot.key.layout < plan.layouts.len());
        if let Some(plan) = plan
            && self.scenes.get(&slot.key).is_none_or(|(shown, _)| !Arc::ptr_eq(shown, &plan))
        {
            if self.drawn_in_frame < NEW_IN_A_FRAME {
                self.drawn_in_frame += 1;
                let scene = plans::scene(&plan, slot.key.layout, session.language);
                self.scenes.insert(slot.key.clone(), (plan, scene));
            }
            session.context.request_repaint();
        }
        self.scenes.get(&slot.key).map(|(_, scene)| scene)
    }
}
