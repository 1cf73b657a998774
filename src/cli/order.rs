//! `raskroy order`: drawings of any formats in; one job for each material out.

use std::path::PathBuf;

use clap::{ArgAction, ArgMatches, Command};

use super::destination::{self, flag};
use super::run::reference_data;
use super::{Context, Outcome, path_argument, print};
use crate::intake::{self, Intake, Reference, Table};
use crate::model::{Part, Plan};
use crate::text::{Language, msg, tr};
use crate::{Error, Result, files, import};

pub(super) fn command(language: Language) -> Command {
    let option = |id: &'static str, value_name, help: String| path_argument(id, value_name).long(id).help(help);
    Command::new("order")
        .about(tr!(language, "cli-order-about"))
        .arg(
            path_argument("sources", "FILE|FOLDER")
                .required(true)
                .action(ArgAction::Append)
                .help(tr!(language, "cli-order-sources")),
        )
        .arg(option("out", "DIR", tr!(language, "cli-order-out")))
        .arg(option("like", "JOB", tr!(language, "cli-order-like")))
        .arg(option("table", "FILE", tr!(language, "cli-order-table")))
        .arg(flag("no-merge", tr!(language, "cli-order-no-merge")))
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let (language, shop) = (context.language, reference_data(context)?);
    let path = |id: &str| matches.get_one::<PathBuf>(id);
    let sources: Vec<PathBuf> = matches.get_many("sources").into_iter().flatten().cloned().collect();
    let like = match path("like") {
        Some(file) => intake::setup_for_sheets(&import::read_plan(file)?.job)
            .ok_or_else(|| Error::input(msg!("intake-like-needs-sheets")).at_field("kind").in_file(file))?,
        None => intake::first_job(Some(&shop)),
    };
    let mut intake = Intake::open(&sources, Reference::of(&shop)?)?;
    intake.merges = !matches.get_flag("no-merge");
    if let Some(file) = path("table") {
        intake.take_table(Table::read(&files::read(file)?).map_err(|error| error.in_file(file))?);
    }
    let batches = intake.batches(None);
    let mut plans = intake.plans(&batches, &like, &shop, language)?;
    // Nobody has approved what was made out from names and notes.
    for (plan, batch) in plans.iter_mut().zip(&batches) {
        let assumed = batch.assumptions(&plan.job).into_iter().filter(|warning| !plan.warnings.contains(warning));
        plan.warnings.extend(assumed.chain(batch.unapproved()).collect::<Vec<_>>());
    }
    let mut said = intake.omissions();
    said.iter().for_each(|warning| destination::warn(warning, language));
    if plans.is_empty() {
        return Err(Error::input(msg!("intake-no-parts")));
    }
    let saved = path("out").map(|folder| intake::save_all(&plans, folder, "json")).transpose()?.unwrap_or_default();
    for (number, plan) in plans.iter().enumerate() {
        print(&saved.get(number).map_or_else(|| plan.job.name.clone(), |file| file.display().to_string()))?;
        print(&lines(plan, language))?;
        for warning in plan.warnings.iter().chain(plan.drawing_faults()) {
            if !said.contains(warning) {
                destination::warn(warning, language);
                said.push(warning.clone());
            }
        }
    }
    Ok(Outcome::Done)
}

fn lines(plan: &Plan, language: Language) -> String {
    let line = |part: &Part| {
        let size = match plan.job.kind.cuts_bars() {
            true => language.number(part.length(), 1),
            false => crate::report::figures::size(part.shape.bounds().size(), language),
        };
        format!("  {}", tr!(language, "cli-order-line", part = &part.id, size = size, count = part.quantity.required()))
    };
    plan.job.parts.iter().map(line).collect::<Vec<_>>().join("\n")
}
