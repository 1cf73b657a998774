//! Orders from whatever the customer sends: files, folders, ZIP archives and rows of a table.
//!
//! Each drawing is an [`Entry`], which the user may look at and correct. The entries then fall into one [`Batch`] for each
//! material, and each batch becomes a job.

mod batches;
mod entry;
mod jobs;
mod quoting;
mod rows;
mod sources;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::HashMap;
use std::path::PathBuf;

pub(crate) use batches::{Batch, Ordered, Stuff};
pub(crate) use entry::Entry;
pub(crate) use jobs::{as_new_order, first_cutting, first_job, save_all, setup_for_sheets, setup_of};
pub(crate) use quoting::quote;
use rayon::prelude::*;
pub(crate) use rows::Table;
pub(crate) use sources::format_of;

use crate::Result;
use crate::import::KFactors;
use crate::import::formats::Format;
use crate::shop::{GradeNames, Shop};
use crate::text::{Message, msg};

/// What the reference data adds to the reading of files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reference {
    pub k_factors: KFactors,
    grades: GradeNames,
}

impl Reference {
    pub fn of(shop: &Shop) -> Result<Self> {
        Ok(Self { k_factors: shop.k_factors()?, grades: shop.grade_names()? })
    }
}

pub(crate) struct Intake {
    /// Of the folder or archive, for an order that has none yet.
    pub name: String,
    pub entries: Vec<Entry>,
    /// Parts of one shape and material become one line of the order.
    pub merges: bool,
    /// Of files and rows that were passed over.
    pub notes: Vec<Message>,
    reference: Reference,
}

impl Intake {
    pub fn empty(reference: Reference) -> Self {
        Self { name: String::new(), entries: Vec::new(), merges: true, notes: Vec::new(), reference }
    }

    pub fn open(paths: &[PathBuf], reference: Reference) -> Result<Self> {
        let found = sources::gather(paths)?;
        let entries = found.files.into_par_iter().map(|file| Entry::open(file, &reference)).collect();
        let mut intake = Self { name: found.name, entries, notes: found.notes, ..Self::empty(reference) };
        intake.set_twins_aside();
        Ok(intake)
    }

    /// Takes a drawing's new reading, made with its changed options.
    pub fn take_reading(&mut self, entry: usize, reading: crate::import::Reading) {
        self.entries[entry].take_reading(reading, &self.reference);
    }

    /// One part often comes as DXF to cut, PDF to read and STEP to look at. The best format gives the shape, and the
    /// others what it does not state.
    fn set_twins_aside(&mut self) {
        let mut of_name: HashMap<String, Vec<usize>> = HashMap::new();
        for (number, entry) in self.entries.iter().enumerate().filter(|(_, entry)| !entry.reading.parts.is_empty()) {
            of_name.entry(entry.name.to_lowercase()).or_default().push(number);
        }
        for twins in of_name.into_values() {
            let format = |number: usize| self.entries[number].format.unwrap_or(Format::Dxf);
            let Some(best) = twins.iter().copied().min_by_key(|number| format(*number)) else { continue };
            let others: Vec<usize> = twins.into_iter().filter(|number| format(*number) != format(best)).collect();
            for other in others {
                let (file, stated) = (self.entries[best].file.clone(), self.entries[other].particulars.clone());
                if let ([own], [its]) = (&mut self.entries[best].particulars[..], &stated[..]) {
                    *own = own.clone().or(its);
                }
                self.entries[other].set_aside(msg!("intake-twin", file = file));
            }
        }
    }
}
