//! The week: all that is due, in every material, nested in one go and laid out on the machines' timelines.
//!
//! `needs` reads the shop once. `machines` and `nesting` then work without it, on any thread, and give a [`Proposal`].
//! Nothing in the shop changes until `release` books that.

mod comparison;
mod machines;
mod needs;
mod nesting;
mod outlay;
mod pieces;
mod proposal;
mod purchase;
mod release;
#[cfg(any(test, feature = "window"))]
mod sheets;
#[cfg(any(test, feature = "window"))]
pub(super) mod timeline;

pub(crate) use comparison::Comparison;
pub(crate) use needs::Request;
pub(crate) use proposal::Proposal;
pub(crate) use release::{Handling, Kept};

use self::needs::Depth;
use super::Shop;
use crate::planner::Progress;
use crate::{Budget, Control, Result};

/// Units of work for each material of a list of metal to buy, and for all of them.
const PURCHASE_WORK: [u64; 2] = [300, 6000];

/// What the planner does.
pub(crate) struct Week<'a> {
    shop: &'a Shop,
}

impl<'a> Week<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// Nests and routes what is due, and proves its programs. It leaves some of the budget for keeping the result.
    pub fn propose(&self, request: &Request, control: &Control, progress: &Progress) -> Result<Proposal> {
        let mut survey = self.shop.read(|database| needs::survey(database, request, Depth::Programs))?;
        machines::assign(&mut survey);
        let left = control.meter().left();
        let control = control.portion(left - release::reserve(survey.due_pieces(), left));
        Ok(nesting::propose(survey, Depth::Programs, &control, progress))
    }

    /// The same with quick nests and no routes, which is enough to say what to buy.
    pub(super) fn estimate(&self, request: &Request) -> Result<Proposal> {
        let mut survey = self.shop.read(|database| needs::survey(database, request, Depth::Nests))?;
        machines::assign(&mut survey);
        let work = (PURCHASE_WORK[0] * survey.needs.len() as u64).min(PURCHASE_WORK[1]);
        let control = Control::new(Budget::Work(work)).with_threads(2);
        let proposal = nesting::propose(survey, Depth::Nests, &control, &Progress::default());
        for trouble in &proposal.troubles {
            self.shop.connection.notify(trouble.clone());
        }
        Ok(proposal)
    }

    /// Each plan is a transaction of its own, so one that is refused does not stop the others. What has been released
    /// leaves the proposal.
    pub fn keep(&self, proposal: &mut Proposal, handling: Handling) -> Kept {
        release::keep(self.shop, proposal, handling)
    }
}

#[cfg(any(test, feature = "window"))]
impl Week<'_> {
    /// Each machine's sheets, released and proposed, with what is late or short.
    pub fn timeline(&self, proposal: &Proposal) -> Result<timeline::Timeline> {
        self.shop.read(|database| timeline::Timeline::at(database, proposal, jiff::ZonedDateTime::now().datetime()))
    }

    /// Puts a sheet `before` another of its machine, or last. That is booked at once for released sheets.
    pub fn reorder(
        &self,
        proposal: &mut Proposal,
        sheet: &timeline::SheetKey,
        before: Option<&timeline::SheetKey>,
    ) -> Result<()> {
        let turns = self.timeline(proposal)?.turns_for(sheet, before);
        self.shop.write(|database| turns.iter().try_for_each(|(key, turn)| release::set_turn(database, key, *turn)))?;
        proposal.turns.extend(turns);
        Ok(())
    }

    /// A released layout as a plan of its own, which takes its place when it is booked.
    pub fn lifted(&self, number: &str, layout: usize) -> Result<crate::model::Plan> {
        self.shop.read(|database| sheets::lifted(database, number, layout))
    }

    /// Proposes to cut a sheet on another machine.
    pub fn move_sheet(
        &self,
        proposal: &mut Proposal,
        slot: &timeline::Slot,
        machine: &str,
        control: &Control,
    ) -> Result<()> {
        let (own, rest) = match &slot.plan {
            Some(number) => (self.lifted(number, slot.key.layout)?, None),
            None => sheets::parted(proposal, &slot.key, control)?,
        };
        let workshop = self.shop.read(super::orders::jobs::Workshop::of)?;
        let machine = self.shop.attempt(|| workshop.machine(machine))?;
        let moved = sheets::moved(own, &workshop.data, machine, control)?;
        if slot.plan.is_none() {
            proposal.remove(&slot.key.ticket);
        }
        for plan in rest.into_iter().chain([moved]) {
            proposal.add(plan, slot.expected);
        }
        Ok(())
    }
}
