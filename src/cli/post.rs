//! `raskroy post`: the programs of a saved plan, for any machine.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgMatches, Command};

use super::destination::{self, flag};
use super::{Context, Outcome, number_argument, path_argument};
use crate::planner::{Delivery, Extent};
use crate::post::{Pass, Post};
use crate::text::{Language, msg, tr};
use crate::{Budget, Control, Error, Result, import, planner};

/// For sheets that were saved without a route.
const ROUTING: Duration = Duration::from_secs(5);

pub(super) fn command(language: Language) -> Command {
    Command::new("post")
        .about(tr!(language, "cli-post"))
        .arg(path_argument("plan", "PLAN").required(true).help(tr!(language, "cli-post-plan")))
        .arg(Arg::new("post").long("post").value_name("NAME").help(tr!(language, "cli-post-post")))
        .arg(number_argument("sheet").help(tr!(language, "cli-post-sheet")))
        .arg(number_argument("from-contour").requires("sheet").help(tr!(language, "cli-post-from-contour")))
        .args(destination::arguments(language))
        .args(destination::plan_arguments(language))
        .args([flag("dry-run", tr!(language, "usb-dry-run")), flag("map", tr!(language, "usb-with-map"))])
}

fn extent(matches: &ArgMatches) -> Extent {
    let number = |name| matches.get_one::<u32>(name).map(|&number| number as usize);
    number("sheet").map_or(Extent::Plan, |sheet| Extent::Sheet { layout: sheet - 1, restart: number("from-contour") })
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let (language, path) = (context.language, matches.get_one::<PathBuf>("plan").cloned().unwrap_or_default());
    let mut plan = import::read_plan(&path)?;
    let cutting = plan.job.cutting.as_ref().filter(|_| !plan.layouts.is_empty());
    let cutting = cutting.ok_or_else(|| Error::input(msg!("post-nothing-to-post")).in_file(&path))?;
    let post = Post::find(matches.get_one::<String>("post").unwrap_or(&cutting.post))?;
    if cutting.machine.is_some() || cutting.chart.is_none() {
        super::run::shop_for_reference(context)?.reference_data()?.complete_plan(&mut plan);
    }
    let extent = extent(matches);
    let control = Control::new(Budget::Time(planner::routing_time(&plan, ROUTING)));
    planner::route_sound_sheets(&mut plan, extent, &control).map_err(|error| error.in_file(&path))?;
    destination::apply_plan_arguments(matches, &mut plan.job);
    let pass = if matches.get_flag("dry-run") { Pass::Dry } else { Pass::Cut };
    let mut delivery = Delivery::of_extent(plan, Some(&post), pass, extent).map_err(|error| error.in_file(&path))?;
    if matches.get_flag("map") {
        delivery.add_map(language)?;
    }
    for warning in delivery.plan.stored_warnings() {
        destination::warn(&warning, language);
    }
    destination::deliver(matches, &delivery, language)?;
    if let Some(refusal) = delivery.refusals.into_iter().next() {
        return Err(refusal.in_file(&path));
    }
    Ok(if delivery.plan.unplaced.is_empty() { Outcome::Done } else { Outcome::PartsUnplaced })
}
