//! Norms, statements and documents. They read the other folders, and only a packet changes anything.

pub(super) mod documents;
pub(super) mod export;
mod money;
pub(super) mod norms;
mod route;
mod statements;
mod trace;

use self::documents::Paper;
use self::documents::packet::{self, Packet, Stretch};
use self::norms::Subject;
use super::archive::plans::{self, ArchivedPlan};
use super::orders::spares;
use super::{Grid, Request, SheetChoice, Shop};
use crate::Result;
use crate::model::Plan;
use crate::text::Language;

/// Statements as tables, and documents as PDF files.
pub(crate) struct Papers<'a> {
    shop: &'a Shop,
}

impl<'a> Papers<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// A row for each part. Its norm comes from the subject's own plans, else from the part's accepted plans,
    /// else from the shop's KIM for estimates.
    pub fn norms(&self, subject: Subject) -> Result<Grid> {
        self.shop.read(|database| Ok(statements::of_norms(&norms::norms(database, subject)?)))
    }

    /// A row for each layout of a plan, with the masses of all its sheets.
    pub fn sheet_balance(&self, plan: &Plan) -> Result<Grid> {
        plan.validate()?;
        self.shop.read(|database| Ok(statements::sheet_balance(&plans::completed(database, plan)?)))
    }

    /// A row for each material of what is asked for and not yet nested: the metal that its nests take, and the sheets
    /// or bars to buy for them.
    pub fn purchase(&self, request: &Request) -> Result<Grid> {
        Ok(self.shop.week().estimate(request)?.purchase())
    }

    /// The same with a row for each day and size.
    pub fn purchase_by_day(&self, request: &Request) -> Result<Grid> {
        Ok(self.shop.week().estimate(request)?.purchase_by_day())
    }

    /// The papers and programs of the sheets that a machine will cut next, or all machines.
    pub fn packet(&self, machine: Option<&str>, stretch: &Stretch, language: Language) -> Result<Packet> {
        self.shop.read(|database| packet::of(database, machine, stretch, language))
    }

    /// Locks the sheets of a packet that has been printed or saved, as the operator now has them.
    pub fn hand_over(&self, sheets: &[(String, SheetChoice)]) -> Result<()> {
        self.shop.write(|database| packet::lock(database, sheets))
    }

    /// The good pieces that no order has, by part and plan.
    pub fn spares(&self) -> Result<Grid> {
        self.shop.read(spares::list)
    }

    /// The cut parts of the order, heat, certificate or lot of this name, each with its order and its heat.
    pub fn trace(&self, name: &str) -> Result<Grid> {
        self.shop.read(|database| trace::of(database, name))
    }

    /// A row for each material, from one day to another as a person would type them.
    pub fn turnover(&self, from: &str, to: &str) -> Result<Grid> {
        self.shop.read(|database| money::turnover(database, from, to))
    }

    /// The cost of the booked plan with this number, as it falls on its orders, its spares and its spoilage.
    pub fn charges(&self, number: &str) -> Result<Grid> {
        self.shop.read(|database| money::charges(database, &ArchivedPlan::named(database, number)?))
    }

    /// The process route of the item with this designation. Only a part has a cutting step.
    pub fn route(&self, designation: &str) -> Result<Grid> {
        self.shop.read(|database| route::of_item(database, designation))
    }

    pub fn document(&self, paper: Paper, subject: Subject, language: Language) -> Result<Vec<u8>> {
        // Nests take too long to be made within a transaction.
        let purchase = match (paper, subject) {
            (Paper::Norms, Subject::Orders(numbers)) => Some(self.purchase(&Request::for_orders(numbers))?),
            _ => None,
        };
        self.shop.read(|database| documents::document(database, paper, subject, purchase, language))
    }

    /// Labels for the lots with these numbers.
    pub fn stock_labels(&self, numbers: &[impl AsRef<str>], language: Language) -> Result<Vec<u8>> {
        self.shop.read(|database| documents::stock_labels(database, numbers, language))
    }
}
