//! `raskroy post`: the programs of a saved plan, for any machine.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgMatches, Command};

use super::destination::{self, flag};
use super::{Context, Outcome, path_argument};
use crate::planner::Delivery;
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
        .args(destination::arguments(language))
        .args(destination::plan_arguments(language))
        .args([flag("dry-run", tr!(language, "usb-dry-run")), flag("map", tr!(language, "usb-with-map"))])
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let (language, path) = (context.language, matches.get_one::<PathBuf>("plan").cloned().unwrap_or_default());
    let mut plan = import::read_plan(&path)?;
    let cutting = plan.job.cutting.as_ref().filter(|_| !plan.layouts.is_empty());
    let cutting = cutting.ok_or_else(|| Error::input(msg!("post-nothing-to-post")).in_file(&path))?;
    let post = Post::find(matches.get_one::<String>("post").unwrap_or(&cutting.post))?;
    if cutting.machine.is_some() || cutting.chart.is_none() {
        let shop = super::run::reference_data(context)?;
        shop.take_table(&mut plan.job)?;
        shop.take_missing_speeds(&mut plan.job)?;
    }
    planner::route(&mut plan, &Control::new(Budget::Time(ROUTING))).map_err(|error| error.in_file(&path))?;
    destination::name_programs(matches, &mut plan.job);
    let pass = if matches.get_flag("dry-run") { Pass::Dry } else { Pass::Cut };
    let mut delivery = Delivery::new(plan, Some(&post), pass).map_err(|error| error.in_file(&path))?;
    if matches.get_flag("map") {
        delivery.add_map(language)?;
    }
    delivery.plan.warnings.iter().for_each(|warning| destination::warn(warning, language));
    destination::deliver(matches, &delivery, language)?;
    Ok(if delivery.plan.unplaced.is_empty() { Outcome::Done } else { Outcome::PartsUnplaced })
}
