//! The shop's own database: reference data, the archive of products, orders, stock and accepted plans.
//!
//! Each of these uses only those before it: `database`, `invariants`, `reference`, `store`, `archive`, `orders`, `editing`, and then
//! `work`, `week`, `paperwork`, `quotes` and `keeping`.
//!
//! [`Shop`] holds the connection and runs the transactions. Apart from its public methods, what it does is divided among
//! small objects that borrow it, such as `shop.store()` and `shop.queue()`. Each stands in its folder's `mod.rs`.

mod archive;
mod database;
mod editing;
mod invariants;
mod keeping;
mod orders;
mod paperwork;
mod quotes;
mod reference;
mod store;
#[cfg(test)]
mod tests;
mod timed_sheet;
mod week;
mod work;

use std::cell::Cell;
use std::path::PathBuf;

pub use database::grid::Grid;
#[cfg(feature = "window")]
pub(crate) use database::grid::Row;
pub(crate) use database::looks_like_address;
pub use database::query::Query;
pub(crate) use database::register;
pub use database::register::{Record, Register};
#[cfg(feature = "window")]
pub(crate) use editing::edit::{SaveOutcome, Target};
pub(crate) use editing::exchange::listed::listed_parts;
pub(crate) use editing::exchange::{Import, ImportKind, Preview};
#[cfg(feature = "window")]
pub(crate) use keeping::backups::Backup;
pub(crate) use keeping::backups::Backups;
pub(crate) use orders::batches::Batch;
pub(crate) use orders::queue::SheetChoice;
#[cfg(feature = "window")]
pub(crate) use orders::queue::SheetCode;
pub(crate) use paperwork::documents::Paper;
pub(crate) use paperwork::documents::packet::Stretch;
pub(crate) use paperwork::norms::Subject;
pub(crate) use store::stock::Lot;
pub(crate) use store::stock::Movement;
pub(crate) use timed_sheet::fit_timing;
#[cfg(any(test, feature = "window"))]
pub(crate) use week::timeline::{Lane, SheetKey, Slot, Timeline};
pub(crate) use week::{Comparison, Handling, Kept, Proposal, Request};
pub use work::booking::{Booking, Shortage};
pub(crate) use work::spoilage::Spoiled;

use self::database::failure::{Outcome, require};
use self::database::{Access, Connection, Place, format, query};
use self::keeping::backups::Daily;
use crate::Result;
use crate::text::{Message, msg};

/// An open shop database, in a file or on a server. Every change is one transaction, so several programs may use it
/// at once.
///
/// ```
/// use raskroy::shop::{Query, Register, Shop};
///
/// let shop = Shop::in_memory()?;
/// shop.put(Register::Stock, &[("grade", "09Г2С"), ("thickness", "10"), ("length", "6000"), ("width", "1500")].into())?;
/// assert_eq!(shop.list(Register::Stock, &Query::search("09г2с"))?.total, 1);
/// # Ok::<(), raskroy::Error>(())
/// ```
pub struct Shop {
    connection: Connection,
    /// `None` for a shop in memory.
    place: Option<Place>,
    /// As it was opened.
    format: usize,
    /// Opening it has made it.
    is_new: Cell<bool>,
    /// The whole file has been checked for damage.
    checked: Cell<bool>,
    daily_backup: Cell<Daily>,
    own_changes: Cell<u64>,
}

impl std::fmt::Debug for Shop {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Shop").field("place", &self.place).finish_non_exhaustive()
    }
}

impl Shop {
    pub fn list(&self, register: Register, query: &Query) -> Result<Grid> {
        self.read(|database| query::list(database, register, query))
    }

    pub(crate) fn registers(&self) -> editing::Registers<'_> {
        editing::Registers::of(self)
    }

    pub(crate) fn store(&self) -> store::Store<'_> {
        store::Store::of(self)
    }

    pub(crate) fn archive(&self) -> archive::Archive<'_> {
        archive::Archive::of(self)
    }

    pub(crate) fn orders(&self) -> orders::Orders<'_> {
        orders::Orders::of(self)
    }

    pub(crate) fn queue(&self) -> work::Queue<'_> {
        work::Queue::of(self)
    }

    pub(crate) fn week(&self) -> week::Week<'_> {
        week::Week::of(self)
    }

    pub(crate) fn spoilage(&self) -> work::Spoilage<'_> {
        work::Spoilage::of(self)
    }

    pub(crate) fn quotes(&self) -> quotes::Quotes<'_> {
        quotes::Quotes::of(self)
    }

    pub(crate) fn papers(&self) -> paperwork::Papers<'_> {
        paperwork::Papers::of(self)
    }

    pub(crate) fn backups(&self) -> Backups<'_> {
        Backups::of(self)
    }

    /// The file, or the server's address without its password.
    pub(crate) fn place(&self) -> Option<PathBuf> {
        self.place.as_ref().map(Place::shown)
    }

    /// What it has done or found beside what was asked, since the last call.
    pub(crate) fn take_notices(&self) -> Vec<Message> {
        self.connection.take_notices()
    }

    /// Changes when another connection has changed the database.
    #[cfg(any(test, feature = "window"))]
    pub(crate) fn outside_changes(&self) -> Result<i64> {
        self.attempt(|| self.connection.outside_changes())
    }

    #[cfg(feature = "window")]
    pub(crate) fn own_changes(&self) -> u64 {
        self.own_changes.get()
    }

    /// Reads from one state of the database.
    fn read<T>(&self, action: impl FnOnce(&Connection) -> Outcome<T>) -> Result<T> {
        self.attempt(|| {
            let _transaction = self.connection.begin(Access::Read)?;
            action(&self.connection)
        })
    }

    /// All or nothing. Other writers wait, so what `action` reads stays true until it ends.
    fn write<T>(&self, action: impl FnOnce(&Connection) -> Outcome<T>) -> Result<T> {
        self.write_if(action, |_| true)
    }

    fn write_if<T>(&self, action: impl FnOnce(&Connection) -> Outcome<T>, keep: impl FnOnce(&T) -> bool) -> Result<T> {
        self.check()?;
        self.backups().once_a_day();
        self.attempt(|| {
            let transaction = self.connection.begin(Access::Write)?;
            // Another seat may have upgraded it since.
            let found = format::stated(&self.connection)?;
            require(found == self.format, || msg!("job-newer-format", found = found, known = self.format))?;
            let done = action(&self.connection)?;
            if keep(&done) {
                transaction.commit()?;
                self.own_changes.update(|count| count + 1);
            }
            Ok(done)
        })
    }

    fn attempt<T>(&self, action: impl FnOnce() -> Outcome<T>) -> Result<T> {
        action().map_err(|failure| failure.into_error(self.place().as_deref()))
    }
}
