//! The options of the commands that write programs: where to, under what name, and what may be replaced.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches};

use super::{path_argument, print, say};
use crate::Result;
use crate::model::Job;
use crate::planner::{Delivery, Permission};
use crate::post::usb::Drive;
use crate::text::{Language, Severity, Subject, Warning, tr};

pub(super) fn flag(name: &'static str, help: String) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub(super) fn arguments(language: Language) -> [Arg; 2] {
    [
        path_argument("out", "DIR").long("out").required(true).help(tr!(language, "cli-post-out")),
        flag("overwrite", tr!(language, "cli-post-overwrite")),
    ]
}

/// For a command that writes the programs of a plan.
pub(super) fn plan_arguments(language: Language) -> [Arg; 5] {
    [
        Arg::new("program-name").long("program-name").value_name("NAME").help(tr!(language, "cli-program-name")),
        flag("remove-stale", tr!(language, "cli-remove-stale")),
        flag("map-a3", tr!(language, "cli-map-a3")),
        flag("map-route", tr!(language, "cli-map-route")),
        flag("map-costs", tr!(language, "cli-map-costs")),
    ]
}

/// What those arguments say of the programs' names and of the map.
pub(super) fn apply_plan_arguments(matches: &ArgMatches, job: &mut Job) {
    job.map.a3 |= matches.get_flag("map-a3");
    job.map.route |= matches.get_flag("map-route");
    job.map.costs |= matches.get_flag("map-costs");
    if let Some(name) = matches.get_one::<String>("program-name") {
        job.program_name.clone_from(name);
    }
}

pub(super) fn drive(matches: &ArgMatches) -> Drive {
    Drive::folder(matches.get_one::<PathBuf>("out").cloned().unwrap_or_default())
}

pub(super) fn permission(matches: &ArgMatches) -> Permission {
    let is_set = |flag| matches!(matches.try_get_one(flag), Ok(Some(true)));
    Permission { replace: is_set("overwrite"), remove_stale: is_set("remove-stale") }
}

pub(super) fn warn(warning: &Warning, language: Language) {
    say(&tr!(language, "cli-run-warning", text = warning.message.clone()));
    // The only thing to decide of a folder is what becomes of its stale programs.
    if warning.subject == Subject::Folder && warning.severity == Severity::Decision {
        say(&tr!(language, "cli-stale-advice"));
    }
}

/// Saves where the arguments say, and lists the files.
pub(super) fn deliver(matches: &ArgMatches, delivery: &Delivery, language: Language) -> Result<()> {
    let drive = drive(matches);
    delivery.save(&drive, permission(matches))?.inspect(|stale| warn(stale, language));
    delivery.files.iter().try_for_each(|file| print(&drive.path.join(&file.name).display().to_string()))?;
    print(&tr!(language, "usb-saved"))
}
