//! `raskroy describe`: manual pages and shell completions, for packages to install.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command};
use clap_complete::Shell;

use super::{Context, Outcome, path_argument, print};
use crate::{Result, files};

pub(super) fn command() -> Command {
    let form = Arg::new("form").required(true).value_parser(["man", "bash", "zsh", "fish", "powershell"]);
    let folder = path_argument("folder", "DIR").required_if_eq("form", "man");
    Command::new("describe").hide(true).args([form, folder])
}

/// Prints completions, or writes a page for each command to a folder.
pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let mut whole = super::command(context.language);
    if let Some(shell) = matches.get_one::<String>("form").and_then(|form| form.parse::<Shell>().ok()) {
        let mut text = Vec::new();
        clap_complete::generate(shell, &mut whole, "raskroy", &mut text);
        print(String::from_utf8_lossy(&text).trim_end())?;
    } else if let Some(folder) = matches.get_one::<PathBuf>("folder") {
        files::create_folder(folder)?;
        clap_mangen::generate_to(whole, folder).map_err(|error| files::write_error(folder, &error))?;
    }
    Ok(Outcome::Done)
}
