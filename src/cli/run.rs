//! `raskroy run`: a job in; the plan, the map and the programs out.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::destination::{self, flag};
use super::{Context, Outcome, budget, path_argument, print, say};
use crate::model::Plan;
use crate::planner::Delivery;
use crate::post::Post;
use crate::report::figures;
use crate::shop::Shop;
use crate::text::{Language, Severity, tr};
use crate::{Budget, Control, Error, Result, files, import, planner};

pub(super) fn command(language: Language) -> Command {
    let option = |id: &'static str, value_name: &'static str| Arg::new(id).long(id).value_name(value_name);
    Command::new("run")
        .about(tr!(language, "cli-run-about"))
        .arg(path_argument("job", "JOB").required(true).help(tr!(language, "cli-run-job")))
        .arg(path_argument("out", "DIR").long("out").required(true).help(tr!(language, "cli-run-out")))
        .args(destination::plan_arguments(language))
        .arg(flag("overwrite", tr!(language, "cli-run-overwrite")))
        .arg(budget::time_argument("20", language))
        .arg(
            option("work", "N")
                .conflicts_with("time")
                .value_parser(value_parser!(u64))
                .help(tr!(language, "cli-run-work")),
        )
        .arg(
            option("seed", "N").default_value("1").value_parser(value_parser!(u64)).help(tr!(language, "cli-run-seed")),
        )
        .arg(
            option("threads", "N")
                .value_parser(value_parser!(u16).range(1..=256))
                .help(tr!(language, "cli-run-threads")),
        )
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let (started, language) = (Instant::now(), context.language);
    let job_file = matches.get_one::<PathBuf>("job").cloned().unwrap_or_default();
    let drive = destination::drive(matches);
    let permission = destination::permission(matches);
    let shop = shop_for_reference(context)?;
    let mut order = import::read_job_with(&job_file, &shop.reading_tables()?)?;
    shop.reference_data()?.complete_plan(&mut order);
    drop(shop);
    destination::apply_plan_arguments(matches, &mut order.job);
    let job = &order.job;
    // What can fail without a nest fails before the wait for one.
    let cutting = job.routed_cutting();
    let post = cutting
        .map(|cutting| Post::find(&cutting.post))
        .transpose()
        .map_err(|error| error.at_field("cutting.post").in_file(&job_file))?;
    planner::table::check(job).map_err(|error| error.at_field("stock").in_file(&job_file))?;
    let said_early = planner::table::warnings(job);
    said_early.iter().for_each(|warning| destination::warn(warning, language));
    if let Some(post) = post.as_ref().filter(|_| !permission.replace) {
        Delivery::check_folder(job, post, &drive)?;
    }
    files::create_folder(&drive.path)?;
    let progress = budget::spinner();
    let planned = planner::plan_keeping_warnings(&order, &control(matches, started), &|better| {
        progress.set_message(summary(better, language))
    });
    progress.finish_and_clear();
    let plan = planned.map_err(|error| error.in_file(&job_file))?;
    let plan = Delivery::of_sound_sheets(plan, post.as_ref())
        .and_then(|delivery| delivery.save_results(&drive, permission, language))
        .map_err(|error| error.in_file(&job_file))?;
    // The first refusal ends the run as its error.
    let refusal = plan.stored_warnings().find(|warning| warning.severity == Severity::Stop);
    for warning in plan.stored_warnings() {
        if !said_early.contains(&warning) && Some(&warning) != refusal.as_ref() {
            destination::warn(&warning, language);
        }
    }
    for (id, reason) in &plan.reasons {
        say(&tr!(language, "cli-run-unplaced", part = id, count = plan.unplaced[id], reason = reason.clone()));
    }
    print(&summary(&plan, language))?;
    for (sheet, layout) in (1_usize..).zip(&plan.layouts) {
        if let Some(cooling) = layout.route.as_ref().and_then(|route| route.cooling) {
            let figures = figures::heat(&cooling.after, Some(&cooling.before), language);
            let figures: Vec<String> = figures.iter().map(|(caption, value)| format!("{caption}: {value}")).collect();
            print(&tr!(language, "heat-of-sheet", sheet = sheet, figures = figures.join("; ")))?;
        }
    }
    if let Some(refusal) = refusal {
        return Err(Error::input(refusal.message).in_file(&job_file));
    }
    Ok(if plan.unplaced.is_empty() { Outcome::Done } else { Outcome::PartsUnplaced })
}

/// A user with no data folder to write to still gets the shipped densities and charts.
pub(super) fn shop_for_reference(context: &Context) -> Result<Shop> {
    context.open_shop().or_else(|error| {
        let never_made = context.database.is_none() && !Shop::has_default();
        if never_made { Shop::in_memory() } else { Err(error) }
    })
}

fn control(matches: &ArgMatches, started: Instant) -> Control {
    let work = matches.get_one("work").map(|units| Control::new(Budget::Work(*units)));
    let control = work.unwrap_or_else(|| budget::of_time(matches, started));
    let threads = matches.get_one::<u16>("threads").map_or(control.threads(), |&threads| threads.into());
    control.with_seed(matches.get_one("seed").copied().unwrap_or_default()).with_threads(threads)
}

pub(super) fn summary(plan: &Plan, language: Language) -> String {
    tr!(
        language,
        "cli-run-summary",
        parts = plan.totals.parts,
        stock = plan.totals.stock,
        kim = language.fixed(100.0 * plan.totals.kim, 1)
    )
}
