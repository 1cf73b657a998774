//! Changes to the registers: by hand, from the user's tables, and from the data that ships with the program.

pub(super) mod edit;
pub(super) mod exchange;
pub(super) mod parts;
mod rules;
pub(super) mod shipped;
mod varieties;

use self::edit::{Edits, SaveOutcome, Target};
use self::exchange::{Import, Preview};
use super::database::grid::Row;
use super::{Record, Register, Shop};
use crate::Result;
use crate::model::Job;

impl Shop {
    /// Changes the row that the record names, or adds it; returns its id. In [`Register::Stock`] this is a receipt
    /// of the record's `quantity`, which for a new lot is 1 if absent.
    pub fn put(&self, register: Register, record: &Record) -> Result<i64> {
        self.registers().save(register, Target::Matching, record)
    }

    /// The same for many rows, all or none.
    pub fn put_all(&self, register: Register, records: impl IntoIterator<Item = Record>) -> Result<()> {
        self.write(|database| {
            let mut edits = Edits::new(database);
            for record in records {
                edits.save(register, Target::Matching, &record)?;
            }
            edits.finish()
        })
    }

    /// Refuses a row that others depend on.
    pub fn delete(&self, register: Register, id: i64) -> Result<()> {
        self.write(|database| edit::delete(database, register, id))
    }
}

/// Changes to the registers, by the row or from a table.
pub(crate) struct Registers<'a> {
    shop: &'a Shop,
}

impl<'a> Registers<'a> {
    pub(super) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// The id of the row that the record names.
    pub fn find(&self, register: Register, record: &Record) -> Result<Option<i64>> {
        self.shop.read(|database| edit::matching(database, register, record))
    }

    pub fn save(&self, register: Register, target: Target, record: &Record) -> Result<i64> {
        self.shop.write(|database| edit::save(database, register, target, record))
    }

    /// Changes a row only if what can be set in it is still as it was `seen`.
    pub fn save_over(&self, register: Register, seen: &Row, record: &Record) -> Result<SaveOutcome> {
        self.shop.write(|database| edit::save_over(database, register, seen, record))
    }

    /// Keeps the parts of a job in the archive under their ids, with the job's material and kind of cutting.
    pub fn keep_parts(&self, job: &Job) -> Result<()> {
        self.shop.write(|database| parts::keep_all(database, job))
    }

    /// Stores an edited part as that of the item with its id.
    #[cfg(any(test, feature = "window"))]
    pub fn change_part(&self, part: &crate::model::Part) -> Result<()> {
        self.shop.write(|database| parts::change(database, part))
    }

    /// Takes one remnant of this shape into stock, and returns its number. The record gives its metal.
    #[cfg(any(test, feature = "window"))]
    pub fn receive_remnant(&self, mut record: Record, taped: &crate::model::Taped) -> Result<String> {
        use crate::shop::store::{corrections, stock::Lot};
        self.shop.write(|database| {
            let size = taped.shape()?.bounds().size();
            record.set("form", "remnant");
            record.set("length", format!("{:.1}", size.x));
            record.set("width", format!("{:.1}", size.y));
            let lot = edit::save(database, Register::Stock, Target::New, &record)?;
            corrections::tape(database, Lot::with_id(database, lot)?, taped, "")
        })
    }

    /// Tries every row of a table and changes nothing.
    pub fn preview(&self, import: &Import) -> Result<Preview> {
        self.shop.write_if(|database| import.apply(database), |_| false)
    }

    /// Imports every row, or if any is bad none; the error then names the first.
    pub fn import(&self, import: &Import) -> Result<Preview> {
        let preview = self.shop.write_if(|database| import.apply(database), |preview| preview.faults.is_empty())?;
        import.refusal(&preview).map_or(Ok(preview), Err)
    }
}
