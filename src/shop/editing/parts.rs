//! A job's parts as rows of the archive.

use super::edit::{self, Target};
use crate::Result;
use crate::model::Job;
use crate::shop::archive::items::{Item, cutting_code, keep_drawing};
use crate::shop::database::register::parse;
use crate::shop::{Record, Register, Shop};

impl Shop {
    /// Keeps the parts of a job in the archive under their ids, with the job's material and kind of cutting.
    pub(crate) fn archive_parts(&self, job: &Job) -> Result<()> {
        self.write(|database| {
            for part in &job.parts {
                let mut record = Record::from([("designation", part.id.as_str()), ("grade", &job.material.grade)]);
                record.set("cutting", cutting_code(job.kind));
                record.set("section", job.material.section.clone().unwrap_or_default());
                if job.material.thickness > 0.0 {
                    record.set("thickness", job.material.thickness.to_string());
                }
                // A part that the archive gave to the job is a blank by now: its allowance must not be added twice.
                let known = parse::named(database, Register::Items, &part.id)?
                    .map(|id| Item::load(database, id))
                    .transpose()?;
                if known.and_then(|item| item.blank()).is_none_or(|blank| blank.shape != part.shape) {
                    keep_drawing(
                        database,
                        edit::save(database, Register::Items, Target::Matching, &record)?,
                        part,
                        &part.id,
                    )?;
                }
            }
            Ok(())
        })
    }
}
