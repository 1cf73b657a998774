//! `raskroy order`: drawings of any formats in; one job for each material out, and if asked for, its results.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::destination::{self, flag};
use super::run::{shop_for_reference, summary};
use super::{Context, Outcome, budget, path_argument, print, say};
use crate::intake::{self, Intake, Table};
use crate::model::{Part, Plan};
use crate::planner::{self, Delivery, Permission};
use crate::post::usb::Drive;
use crate::shop::Shop;
use crate::text::{Language, Severity, Warning, msg, tr};
use crate::{Error, Result, files, import, setup};

pub(super) fn command(language: Language) -> Command {
    Command::new("order")
        .about(tr!(language, "cli-order-about"))
        .args(source_arguments(language))
        .arg(path_argument("out", "DIR").long("out").help(tr!(language, "cli-order-out")))
        .arg(flag("nest", tr!(language, "cli-order-nest")).requires("out"))
        .arg(budget::time_argument("60", language))
}

/// Those that [`plans`] reads.
pub(super) fn source_arguments(language: Language) -> [Arg; 4] {
    [
        path_argument("sources", "FILE|FOLDER")
            .required(true)
            .action(ArgAction::Append)
            .help(tr!(language, "cli-order-sources")),
        path_argument("like", "JOB").long("like").help(tr!(language, "cli-order-like")),
        path_argument("table", "FILE").long("table").help(tr!(language, "cli-order-table")),
        flag("no-merge", tr!(language, "cli-order-no-merge")),
    ]
}

/// One for each material, with nothing placed; and what was left out of all, which has been told.
pub(super) fn plans(matches: &ArgMatches, shop: &Shop, language: Language) -> Result<(Vec<Plan>, Vec<Warning>)> {
    let path = |id: &str| matches.get_one::<PathBuf>(id);
    let sources: Vec<PathBuf> = matches.get_many("sources").into_iter().flatten().cloned().collect();
    let data = shop.reference_data()?;
    let like = match path("like") {
        Some(file) => setup::like_for_sheets(&import::read_plan_with(file, &shop.reading_tables()?)?.job)
            .ok_or_else(|| Error::input(msg!("intake-like-needs-sheets")).at_field("kind").in_file(file))?,
        None => setup::first_job(Some(&data)),
    };
    let mut intake = Intake::open(&sources, shop.reading_tables()?)?;
    intake.merges = !matches.get_flag("no-merge");
    if let Some(file) = path("table") {
        intake.take_table(Table::read(&files::read(file)?).map_err(|error| error.in_file(file))?);
    }
    let batches = intake.batches(None);
    let mut plans = intake.plans(&batches, &like, &data, language)?;
    // Nobody has approved what was made out from names and notes.
    for (plan, batch) in plans.iter_mut().zip(&batches) {
        plan.warn(batch.assumptions(&plan.job).into_iter().chain(batch.unapproved()));
    }
    let said = intake.omissions();
    said.iter().for_each(|warning| destination::warn(warning, language));
    if plans.is_empty() {
        return Err(Error::input(msg!("intake-no-parts")));
    }
    Ok((plans, said))
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let started = Instant::now();
    let language = context.language;
    let (plans, mut said) = plans(matches, &shop_for_reference(context)?, language)?;
    let saved = matches
        .get_one::<PathBuf>("out")
        .map(|folder| intake::save_all(&plans, folder, "json"))
        .transpose()?
        .unwrap_or_default();
    for (number, plan) in plans.iter().enumerate() {
        print(&saved.get(number).map_or_else(|| plan.job.name.clone(), |file| file.display().to_string()))?;
        print(&lines(plan, language))?;
        for warning in plan.stored_warnings().chain(plan.drawing_faults()) {
            if said.iter().all(|earlier| earlier.message != warning.message) {
                destination::warn(&warning, language);
                said.push(warning);
            }
        }
    }
    if !matches.get_flag("nest") {
        return Ok(Outcome::Done);
    }
    let control = budget::of_time(matches, started);
    let planned = budget::with_progress(|progress| planner::plan_all(plans, &control, progress));
    save_results(planned, &saved, said, language)
}

/// Each order's results go into a folder that is named after its job's file. A failure ends the run as its
/// error, once all the others are saved.
fn save_results(
    planned: Vec<Result<Plan>>,
    jobs: &[PathBuf],
    mut said: Vec<Warning>,
    language: Language,
) -> Result<Outcome> {
    let mut failures = Vec::new();
    let mut outcome = Outcome::Done;
    for (plan, job) in planned.into_iter().zip(jobs) {
        let drive = Drive::folder(job.with_extension(""));
        let saved = plan.and_then(|plan| {
            let post = setup::post_of(&plan.job);
            Delivery::of_sound_sheets(plan, post.as_ref())?.save_results(&drive, Permission::default(), language)
        });
        let plan = match saved {
            Ok(plan) => plan,
            Err(error) => {
                failures.push(error.in_file(job));
                continue;
            }
        };
        print(&format!("{}: {}", drive.path.display(), summary(&plan, language)))?;
        for warning in plan.stored_warnings() {
            if warning.severity == Severity::Stop {
                failures.push(Error::input(warning.message).in_file(job));
            } else if said.iter().all(|earlier| earlier.message != warning.message) {
                destination::warn(&warning, language);
                said.push(warning);
            }
        }
        for (id, reason) in &plan.reasons {
            say(&tr!(language, "cli-run-unplaced", part = id, count = plan.unplaced[id], reason = reason.clone()));
            outcome = Outcome::PartsUnplaced;
        }
    }
    let last = failures.pop();
    failures.iter().for_each(|failure| say(&format!("raskroy: {}", failure.to_text(language))));
    last.map_or(Ok(outcome), Err)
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
