//! Job and plan files. A plan file is a job file with its drawings read in and its results added.

use std::path::Path;

use serde_json::{Map, Value};

use super::{json, part_source};
use crate::model::{FORMAT, Job, Plan};
use crate::text::msg;
use crate::{Error, Result, files};

/// Reads a job, or the job of a plan, as a plan with nothing placed. Its warnings are those of the drawings.
pub fn read_job(path: &Path) -> Result<Plan> {
    let Plan { job, warnings, layouts, .. } = read_plan(path)?;
    job.validate().map_err(|error| error.in_file(path))?;
    Ok(Plan { warnings: if layouts.is_empty() { warnings } else { Vec::new() }, ..Plan::new(job) })
}

/// Reads a plan. A job reads as a plan with nothing placed.
pub fn read_plan(path: &Path) -> Result<Plan> {
    parse_plan(&files::read(path)?, path.parent().unwrap_or(Path::new(""))).map_err(|error| error.in_file(path))
}

/// Reads the text of a job or plan whose drawings, if it names any, lie relative to `folder`.
pub fn parse_plan(bytes: &[u8], folder: &Path) -> Result<Plan> {
    let Value::Object(mut fields) = json::parse(bytes)? else { return Err(Error::input(msg!("job-not-an-object"))) };
    check_format(fields.shift_remove("format"))?;
    fields.shift_remove("$schema");
    let mut plan = Plan {
        layouts: take(&mut fields, "layouts")?,
        unplaced: take(&mut fields, "unplaced")?,
        reasons: take(&mut fields, "reasons")?,
        warnings: take(&mut fields, "warnings")?,
        totals: take(&mut fields, "totals")?,
        job: Job::default(),
    };
    let sources = fields.get_mut("parts").map(|parts| std::mem::replace(parts, Value::Array(Vec::new())));
    plan.job = json::typed(Value::Object(fields), "")?;
    let sources: Vec<Map<String, Value>> = json::typed(sources.unwrap_or_default(), "parts")?;
    for (number, source) in sources.into_iter().enumerate() {
        plan.job.parts.extend(part_source::resolve(source, &format!("parts[{number}]"), folder, &mut plan.warnings)?);
    }
    plan.validate()?;
    Ok(plan)
}

fn take<T: serde::de::DeserializeOwned + Default>(fields: &mut Map<String, Value>, name: &str) -> Result<T> {
    fields.shift_remove(name).map_or_else(|| Ok(T::default()), |value| json::typed(value, name))
}

fn check_format(format: Option<Value>) -> Result<()> {
    match format.map_or(Ok(FORMAT), |format| json::typed(format, "format"))? {
        1..=FORMAT => Ok(()),
        found => Err(Error::input(msg!("job-newer-format", found = found, known = FORMAT)).at_field("format")),
    }
}
