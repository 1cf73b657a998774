//! Job and plan files. A plan file is a job file with its drawings read in and its results added.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::part_source::Sources;
use super::{ReadingTables, drawing, old_warnings};
use crate::geometry::Shape;
use crate::model::validate::within;
use crate::model::{FORMAT, Job, Part, Plan, Stock};
use crate::split::Split;
use crate::text::{Message, Origin, Warning, msg};
use crate::{Error, Result, files, json, limits, setup};

/// The field of a document that holds its other nests.
pub(super) const VARIANTS: &str = "variants";

/// Reads a job, or the job of a plan, as a plan with nothing placed. Its warnings are those of the drawings and of the
/// order, and none of a former nest.
pub fn read_job(path: &Path) -> Result<Plan> {
    read_job_with(path, &ReadingTables::default())
}

/// The same with a shop's own tables.
pub(crate) fn read_job_with(path: &Path, tables: &ReadingTables) -> Result<Plan> {
    let plan = read_plan_with(path, tables)?;
    plan.job.validate().map_err(|error| error.in_file(path))?;
    let warnings = Warning::messages(plan.warnings_of_job());
    Ok(Plan { warnings, ..Plan::new(plan.job) })
}

/// Reads a plan. A job reads as a plan with nothing placed.
pub fn read_plan(path: &Path) -> Result<Plan> {
    read_plan_with(path, &ReadingTables::default())
}

pub(crate) fn read_plan_with(path: &Path, tables: &ReadingTables) -> Result<Plan> {
    read_text(path, |text, folder| parse(json::fields(text)?, folder, tables))
}

/// `take` gets the text of a job or plan, and its folder.
pub(super) fn read_text<T>(path: &Path, take: impl FnOnce(&str, &Path) -> Result<T>) -> Result<T> {
    let text = json::text(&files::read_up_to(path, limits::PLAN_BYTES)?);
    text.and_then(|text| take(&text, path.parent().unwrap_or(Path::new("")))).map_err(|error| error.in_file(path))
}

/// Reads the text of a job or plan whose drawings, if it names any, lie relative to `folder`.
pub fn parse_plan(bytes: &[u8], folder: &Path) -> Result<Plan> {
    parse(json::fields(&json::text(bytes)?)?, folder, &ReadingTables::default())
}

pub(super) fn parse(mut fields: BTreeMap<String, &RawValue>, folder: &Path, tables: &ReadingTables) -> Result<Plan> {
    check_format(take(&mut fields, "format")?)?;
    fields.remove("$schema");
    fields.remove(VARIANTS);
    let is_of_earlier_version = fields.contains_key("totals") && !fields.contains_key("looked_up");
    let kits: Option<u32> = take(&mut fields, "kits")?;
    let sources: Vec<&RawValue> = take(&mut fields, "parts")?;
    let mut plan = Plan {
        layouts: take(&mut fields, "layouts")?,
        unplaced: take(&mut fields, "unplaced")?,
        reasons: take(&mut fields, "reasons")?,
        warnings: take(&mut fields, "warnings")?,
        totals: take(&mut fields, "totals")?,
        job: Job::default(),
    };
    let values = json::tree(&fields.values().copied().collect::<Vec<_>>(), "")?;
    let no_parts = ("parts".to_owned(), Value::Array(Vec::new()));
    plan.job = json::typed(Value::Object(fields.into_keys().zip(values).chain([no_parts]).collect()), "")?;
    if is_of_earlier_version {
        plan.job.count_all_as_looked_up();
    }
    shape_taped_remnants(&mut plan.job)?;
    old_warnings::classify(&mut plan);
    let mut warnings = Vec::new();
    // Layouts and routes were made for the contours as they stand, so those of a plan are never touched.
    let is_job = plan.layouts.is_empty();
    let mut vertices = 0;
    let mut splits = Vec::new();
    let given = Sources { folder, tables, kind: plan.job.kind, material: &plan.job.material };
    for (number, source) in sources.into_iter().enumerate() {
        let path = format!("parts[{number}]");
        let mut entry: Map<String, Value> = json::typed(json::tree(&[source], &path)?.remove(0), &path)?;
        let split_field = format!("{path}.split");
        let split: Option<Split> = json::typed(entry.shift_remove("split").unwrap_or_default(), &split_field)?;
        let is_spelt_out = entry.contains_key("contours") || entry.contains_key("points");
        let mut parts = given.resolve(entry, &path, &mut warnings)?;
        vertices += parts.iter().map(|part| part.shape.vertex_count() as u64).sum::<u64>();
        if vertices > limits::JOB_VERTICES {
            return Err(Error::input(msg!("job-too-many-vertices", most = limits::JOB_VERTICES)).at_field(path));
        }
        if is_job && is_spelt_out {
            for part in &mut parts {
                heal_part(part, &mut warnings);
            }
        }
        if let Some(split) = split {
            splits.extend(parts.iter().map(|part| (part.id.clone(), split.clone(), split_field.clone())));
        }
        plan.job.parts.extend(parts);
    }
    if is_job {
        warnings.extend(plan.job.stock.iter_mut().flat_map(heal_remnant));
    }
    plan.job.take_section_from_parts();
    plan.validate()?;
    for (id, split, field) in &splits {
        warnings.extend(split_part(&mut plan.job, id, split).map_err(|cause| Error::input(cause).at_field(field))?);
    }
    if let Some(kits) = kits {
        within(kits.into(), 1.0, limits::PIECES as f64, "kits")?;
        plan.job.parts.iter_mut().for_each(|part| part.multiply(kits));
    }
    if kits.is_some() || !splits.is_empty() {
        plan.validate()?;
    }
    plan.warn(warnings);
    Ok(plan)
}

fn shape_taped_remnants(job: &mut Job) -> Result<()> {
    for (number, stock) in job.stock.iter_mut().enumerate() {
        let Some(taped) = &stock.taped else { continue };
        let refused = |cause| Error::input(cause).at_field(format!("stock[{number}].taped"));
        let shape = taped.shape().map_err(refused)?;
        let is_same = |given: &Shape| given.poses_on(&shape).next().is_some();
        if stock.length.is_some() || stock.width.is_some() || !stock.shape.as_ref().is_none_or(is_same) {
            return Err(refused(msg!("taped-and-other-shape")));
        }
        if stock.shape.is_none() {
            stock.shape = Some(shape);
            // What has been taped is one plate.
            stock.count.get_or_insert(1);
        }
    }
    Ok(())
}

/// Puts the pieces in the place of their part, and returns what there is to say of that.
fn split_part(job: &mut Job, id: &str, split: &Split) -> Result<Vec<Warning>, Message> {
    let number =
        job.part_numbers().get(id).copied().filter(|_| job.kind.is_routed()).ok_or(msg!("split-only-shapes"))?;
    let part = &job.parts[number];
    let split = if split.is_open() { Split::proposed(part, job, split.seaming)? } else { split.clone() };
    let pieces = split.pieces(part, setup::post_of(job).is_some_and(|post| post.can_mark()))?;
    let notes = pieces.notes(id);
    job.parts.splice(number..=number, pieces.parts);
    Ok(notes)
}

fn heal_part(part: &mut Part, warnings: &mut Vec<Warning>) {
    for mending in drawing::heal(&mut part.shape) {
        let fault = msg!("drawing-part-warning", part = &part.id, text = mending);
        warnings.push(Warning::decision(Origin::Drawing, fault.clone()).of_part(&part.id));
        part.faults.push(fault);
    }
}

fn heal_remnant(stock: &mut Stock) -> Vec<Warning> {
    let mendings = stock.shape.as_mut().map(drawing::heal).unwrap_or_default();
    let faults = mendings.into_iter().map(|text| msg!("drawing-remnant-warning", stock = &stock.id, text = text));
    faults.map(|fault| Warning::decision(Origin::Intake, fault)).collect()
}

pub(super) fn take<'a, T: Deserialize<'a> + Default>(
    fields: &mut BTreeMap<String, &'a RawValue>,
    name: &str,
) -> Result<T> {
    fields.remove(name).map_or_else(|| Ok(T::default()), |raw| json::direct(raw, name))
}

fn check_format(format: Option<u32>) -> Result<()> {
    match format.unwrap_or(FORMAT) {
        1..=FORMAT => Ok(()),
        found => Err(Error::input(msg!("job-newer-format", found = found, known = FORMAT)).at_field("format")),
    }
}
