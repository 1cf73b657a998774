//! The shop's own database: reference data, the archive of products, orders, stock and accepted plans.
//!
//! Each of these uses only those before it: `database`, `reference`, `store`, `archive`, `orders`, `editing`, and then
//! `acceptance`, `paperwork` and `open`.

mod acceptance;
mod archive;
mod database;
mod editing;
mod open;
mod orders;
mod paperwork;
mod reference;
mod store;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::path::{Path, PathBuf};

pub use acceptance::{Booking, Shortage};
pub use database::grid::Grid;
#[cfg(feature = "window")]
pub(crate) use database::grid::Row;
pub(crate) use database::register;
pub use database::register::{Query, Record, Register};
#[cfg(feature = "window")]
pub(crate) use editing::edit::Target;
pub(crate) use editing::exchange::listed::listed_parts;
pub(crate) use editing::exchange::{Import, ImportKind, Preview};
pub(crate) use orders::batches::Batch;
pub(crate) use paperwork::documents::Paper;
pub(crate) use paperwork::norms::Subject;
pub(crate) use reference::grade_names::GradeNames;
pub(crate) use reference::machines::Machine;
pub(crate) use reference::materials::{Grade, Section};
use rusqlite::{Connection, Transaction, TransactionBehavior};
pub(crate) use store::stock::Movement;

use self::database::failure::Outcome;
use crate::Result;

/// An open shop database. Every change is one transaction, so several programs may use the file at once.
///
/// ```
/// use raskroy::shop::{Query, Register, Shop};
///
/// let shop = Shop::in_memory()?;
/// shop.put(Register::Stock, &[("grade", "09Г2С"), ("thickness", "10"), ("length", "6000"), ("width", "1500")].into())?;
/// assert_eq!(shop.list(Register::Stock, &Query::search("09г2с"))?.total, 1);
/// # Ok::<(), raskroy::Error>(())
/// ```
#[derive(Debug)]
pub struct Shop {
    connection: Connection,
    path: Option<PathBuf>,
    /// The whole file has been checked for damage.
    checked: Cell<bool>,
}

impl Shop {
    /// `None` for a shop in memory.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Changes when another connection has changed the database.
    #[cfg(feature = "window")]
    pub(crate) fn outside_changes(&self) -> i64 {
        self.connection.query_row("PRAGMA data_version", [], |row| row.get(0)).unwrap_or_default()
    }

    #[cfg(feature = "window")]
    pub(crate) fn own_changes(&self) -> u64 {
        self.connection.total_changes()
    }

    /// Reads from one state of the database.
    fn read<T>(&self, action: impl FnOnce(&Connection) -> Outcome<T>) -> Result<T> {
        self.attempt(|| action(&*self.connection.unchecked_transaction()?))
    }

    /// All or nothing. Other writers wait, so what `action` reads stays true until it ends.
    fn write<T>(&self, action: impl FnOnce(&Connection) -> Outcome<T>) -> Result<T> {
        self.write_if(action, |_| true)
    }

    fn write_if<T>(&self, action: impl FnOnce(&Connection) -> Outcome<T>, keep: impl FnOnce(&T) -> bool) -> Result<T> {
        self.attempt(|| {
            self.check()?;
            let transaction = Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate)?;
            let done = action(&transaction)?;
            if keep(&done) {
                transaction.commit()?;
            }
            Ok(done)
        })
    }

    fn attempt<T>(&self, action: impl FnOnce() -> Outcome<T>) -> Result<T> {
        action().map_err(|failure| failure.into_error(self.path()))
    }
}
