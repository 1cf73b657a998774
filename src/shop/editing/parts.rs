//! A job's parts as rows of the archive.

use super::edit::{Edits, Target};

use crate::model::{CrossSection, Job, Part, Symmetry};
use crate::shop::archive::items::{Item, cutting_code, keep_drawing};
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, params};
use crate::shop::{Record, Register};

pub(super) fn keep_all(database: &Connection, job: &Job) -> Outcome<()> {
    let mut edits = Edits::new(database);
    for part in &job.parts {
        let part = &with_section(job, part);
        // A part that the archive gave to the job is a blank by now: its allowance must not be added twice.
        let known = parse::named(database, Register::Items, &part.id)?;
        let known = known.map(|id| Item::load(database, id)).transpose()?;
        match known.and_then(|item| Some((item.blank()?, item))) {
            Some((blank, item)) if blank.shape == part.shape => keep_technology(&mut edits, item, &blank, part)?,
            _ => keep(&mut edits, job, part)?,
        }
    }
    edits.finish()
}

/// A mitred piece takes the plane of its mitres with it.
fn with_section(job: &Job, part: &Part) -> Part {
    let depth = job.sawing.depth;
    let section = CrossSection { depth, symmetry: job.likely_symmetry().unwrap_or(Symmetry::Full) };
    let is_known = part.is_mitred() && depth > 0.0;
    Part { section: if is_known { Some(section) } else { part.section }, ..part.clone() }
}

/// How the job cuts the blank is noted on the finished part.
fn keep_technology(changes: &mut Edits, item: Item, blank: &Part, part: &Part) -> Outcome<()> {
    let is_same = blank.is_cut_like(part)
        && (blank.mitres, blank.section) == (part.mitres, part.section)
        && (blank.cut_alone, &blank.unshared_edges) == (part.cut_alone, &part.unshared_edges);
    let Some(drawn) = item.drawn.filter(|_| !is_same) else { return Ok(()) };
    let Part { edits, marking, bevels, cut_alone, unshared_edges, mitres, section, .. } =
        part.reshaped(drawn.shape.clone());
    changes.save(Register::Items, Target::Row(item.id), &Record::default())?;
    redraw(
        changes.database,
        item.id,
        &Part { edits, marking, bevels, cut_alone, unshared_edges, mitres, section, ..drawn },
    )
}

/// Changes an item's part and nothing else of it. Plans that cut its former shape are marked as after any revision.
#[cfg(any(test, feature = "window"))]
pub(super) fn change(database: &Connection, part: &Part) -> Outcome<()> {
    let item = parse::existing(database, Register::Items, &part.id)?;
    let mut edits = Edits::new(database);
    edits.save(Register::Items, Target::Row(item), &Record::default())?;
    redraw(database, item, part)?;
    edits.finish()
}

fn redraw(database: &Connection, item: i64, part: &Part) -> Outcome<()> {
    let name: Option<String> = database.one("SELECT drawing FROM items WHERE id = :item", params![item])?;
    keep_drawing(database, item, part, name.as_deref().unwrap_or(&part.id))
}

pub(in crate::shop) fn keep(edits: &mut Edits, job: &Job, part: &Part) -> Outcome<()> {
    let mut record = Record::from([("designation", part.id.as_str()), ("grade", &job.material.grade)]);
    record.set("variety", "");
    record.set("cutting", cutting_code(job.kind));
    record.set("section", job.material.section.clone().unwrap_or_default());
    if job.material.thickness > 0.0 {
        record.set("thickness", job.material.thickness.to_string());
    }
    let item = edits.save(Register::Items, Target::Matching, &record)?;
    keep_drawing(edits.database, item, part, &part.id)
}
