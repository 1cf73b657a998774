//! `raskroy post`: the programs of a saved plan, for any machine.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgMatches, Command};

use super::posts::{deliver, destination_arguments, flag};
use super::{Context, Outcome, path_argument, say};
use crate::planner::Delivery;
use crate::post::Post;
use crate::text::{Language, msg, tr};
use crate::{Budget, Control, Error, Result, import, planner};

/// For sheets that were saved without a route.
const ROUTING: Duration = Duration::from_secs(5);

pub(super) fn command(language: Language) -> Command {
    Command::new("post")
        .about(tr!(language, "cli-post"))
        .arg(path_argument("plan", "PLAN").required(true).help(tr!(language, "cli-post-plan")))
        .arg(Arg::new("post").long("post").value_name("NAME").help(tr!(language, "cli-post-post")))
        .args(destination_arguments(language))
        .args([flag("dry-run", tr!(language, "usb-dry-run")), flag("map", tr!(language, "usb-with-map"))])
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let (language, path) = (context.language, matches.get_one::<PathBuf>("plan").cloned().unwrap_or_default());
    let mut plan = import::read_plan(&path)?;
    let cutting = plan.job.cutting.as_ref().filter(|_| !plan.layouts.is_empty());
    let cutting = cutting.ok_or_else(|| Error::input(msg!("post-nothing-to-post")).in_file(&path))?;
    let post = Post::find(matches.get_one::<String>("post").unwrap_or(&cutting.post))?;
    planner::route(&mut plan, &Control::new(Budget::Time(ROUTING))).map_err(|error| error.in_file(&path))?;
    let map = matches.get_flag("map").then_some(language);
    let delivery =
        Delivery::new(&plan, &post, matches.get_flag("dry-run"), map).map_err(|error| error.in_file(&path))?;
    delivery.warnings.iter().for_each(|warning| say(&tr!(language, "cli-run-warning", text = warning.clone())));
    deliver(matches, &delivery.files, language)?;
    Ok(if plan.unplaced.is_empty() { Outcome::Done } else { Outcome::PartsUnplaced })
}
