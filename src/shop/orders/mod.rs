//! What is ordered, how much of it is nested, waiting and cut, and the jobs that the rest makes.

pub(super) mod batches;
pub(super) mod changes;
pub(super) mod credits;
pub(super) mod jobs;
pub(super) mod lots;
pub(super) mod pricing;
pub(super) mod progress;
pub(super) mod queue;
pub(super) mod spares;

use self::batches::Batch;
use super::Shop;
use crate::Result;
use crate::model::{Job, Plan, Stock};

/// What is left to nest of the orders.
pub(crate) struct Orders<'a> {
    shop: &'a Shop,
}

impl<'a> Orders<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// What is not yet nested of the orders with these numbers.
    pub fn batches(&self, orders: &[impl AsRef<str>]) -> Result<Vec<Batch>> {
        self.shop.read(|database| batches::batches(database, orders))
    }

    /// The job of a batch as a plan with nothing placed. Its stock is what lies free in the store, remnants first, and
    /// where that may not be enough, a size to buy. With no machine named, the one that suits the material and stock is taken.
    #[cfg(any(test, feature = "window"))]
    pub fn job(&self, batch: &Batch, machine: Option<&str>) -> Result<Plan> {
        Ok(self.jobs(&[batch], machine)?.swap_remove(0))
    }

    /// The same for several batches, no two of which count on the same metal.
    pub fn jobs(&self, batches: &[&Batch], machine: Option<&str>) -> Result<Vec<Plan>> {
        self.shop.read(|database| jobs::jobs(database, batches, machine))
    }

    /// What lies free in the store of a job's material and fits its machine, remnants first.
    pub fn free_stock(&self, job: &Job) -> Result<Vec<Stock>> {
        self.shop.read(|database| jobs::free_stock(database, job))
    }

    /// Cancels the order with this number, or takes it up again. What is cut stays cut.
    pub fn set_cancelled(&self, number: &str, is_cancelled: bool) -> Result<()> {
        self.shop.write(|database| changes::set_cancelled(database, number, is_cancelled))
    }
}
