//! Plans on the shop floor: released to the queue, reported cut, spoiled and reversed.

pub(super) mod acceptance;
pub(super) mod allotment;
pub(super) mod booking;
pub(super) mod calendar;
pub(super) mod schedule;
pub(super) mod spoilage;

use self::acceptance::Step;
use self::booking::{Booking, Shortage};
use self::spoilage::Spoiled;
use super::archive::plans::ArchivedPlan;
use super::database::params;
use super::orders::queue::{self, SheetChoice, SheetCode};
use super::{Grid, Shop};
use crate::model::Plan;
use crate::text::msg;
use crate::{Error, Result, verify};

impl Shop {
    /// Takes the plan's stock, credits its orders, archives it and books its remnants: all, or on an error nothing.
    /// Of a plan that is partly cut or sent back, this concerns the sheets that still wait.
    pub fn accept(&self, plan: &Plan, shortage: Shortage) -> Result<Booking> {
        verify::layouts(plan)?;
        self.write(|database| acceptance::book(database, plan, Step::Cut, shortage))
    }

    /// Undoes the reservation or acceptance of the plan with this number, as long as its remnants are untouched.
    pub fn reverse(&self, number: &str) -> Result<()> {
        self.write(|database| acceptance::undo(database, &ArchivedPlan::named(database, number)?))
    }
}

/// The sheets that are set aside for their machines, until they are cut.
pub(crate) struct Queue<'a> {
    shop: &'a Shop,
}

impl<'a> Queue<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// Sets the plan's stock aside, counts its parts as nested, and puts its sheets in their machine's queue. It
    /// replaces an earlier reservation for the same job.
    pub fn reserve(&self, plan: &Plan, shortage: Shortage) -> Result<Booking> {
        verify::layouts(plan)?;
        self.shop.write(|database| acceptance::book(database, plan, Step::Reserve, shortage))
    }

    /// What accepting would do, with any missing stock received. Nothing is changed.
    pub fn rehearse(&self, plan: &Plan) -> Result<Booking> {
        verify::layouts(plan)?;
        self.shop.write_if(|database| acceptance::book(database, plan, Step::Cut, Shortage::Receive), |_| false)
    }

    /// Accepts some of the sheets that wait of the plan with this number. The booking is of those alone.
    pub fn report_cut(&self, number: &str, sheets: &SheetChoice) -> Result<Booking> {
        self.shop.write(|database| acceptance::cut(database, &ArchivedPlan::named(database, number)?, sheets))
    }

    /// The number of the plan, and one of its sheets, for the digits of a bar code. `None` for any other text.
    pub fn sheet_with_code(&self, text: &str) -> Result<Option<(String, SheetChoice)>> {
        let Some(code) = SheetCode::read(text) else { return Ok(None) };
        let plan = self.shop.read(|database| ArchivedPlan::select(database, "id = :id", params![id = code.plan]))?;
        let plan = plan.ok_or_else(|| Error::input(msg!("shop-unknown-code", code = text)))?;
        let layout = (code.layout > 0).then_some(code.layout);
        Ok(Some((plan.number, SheetChoice { layout, count: Some(1), ..SheetChoice::default() })))
    }

    /// Takes sheets out of the queue: their metal is free, and their parts are left to nest. Returns how many.
    pub fn send_back(&self, number: &str, sheets: &SheetChoice) -> Result<i64> {
        self.shop.write(|database| queue::send_back(database, &ArchivedPlan::named(database, number)?, sheets))
    }

    /// Planning leaves locked sheets as they are. Returns how many sheets that concerns.
    pub fn lock(&self, number: &str, sheets: &SheetChoice, is_locked: bool) -> Result<i64> {
        self.shop.write(|database| queue::lock(database, &ArchivedPlan::named(database, number)?, sheets, is_locked))
    }

    /// The sheets that wait, for each machine or for the one named, the earliest due first.
    pub fn schedule(&self, machine: Option<&str>) -> Result<Grid> {
        self.schedule_at(machine, jiff::ZonedDateTime::now().datetime())
    }

    pub(super) fn schedule_at(&self, machine: Option<&str>, now: jiff::civil::DateTime) -> Result<Grid> {
        self.shop.read(|database| schedule::at(database, machine, now))
    }
}

/// The records of parts that were cut and then rejected.
pub(crate) struct Spoilage<'a> {
    shop: &'a Shop,
}

impl<'a> Spoilage<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// Each part of the plan with this number that has good pieces cut, with their count.
    #[cfg(feature = "window")]
    pub fn good_parts(&self, number: &str) -> Result<Vec<(String, i64)>> {
        let parts =
            self.shop.read(|database| spoilage::good_parts(database, ArchivedPlan::named(database, number)?.id))?;
        Ok(parts.into_iter().map(|good| (good.part, good.pieces)).collect())
    }

    /// The pieces are left to nest again, and their metal becomes the plan's scrap. Returns the record's number.
    pub fn record(&self, plan: &str, spoiled: &Spoiled) -> Result<String> {
        self.shop.write(|database| spoilage::record(database, &ArchivedPlan::named(database, plan)?, spoiled))
    }

    /// Takes back a record that was made in error.
    pub fn take_back(&self, record: &str) -> Result<()> {
        self.shop.write(|database| spoilage::take_back(database, record))
    }
}
