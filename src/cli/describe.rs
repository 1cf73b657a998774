//! `raskroy describe`: the manual page and shell completions, for packages to install.

use clap::{Arg, ArgMatches, Command};
use clap_complete::Shell;

use super::{Context, Outcome, print};
use crate::{Result, files};

pub(super) fn command() -> Command {
    let form = Arg::new("form").required(true).value_parser(["man", "bash", "zsh", "fish", "powershell"]);
    Command::new("describe").hide(true).arg(form)
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let (mut whole, mut text) = (super::command(context.language), Vec::new());
    match matches.get_one::<String>("form").and_then(|form| form.parse::<Shell>().ok()) {
        Some(shell) => clap_complete::generate(shell, &mut whole, "raskroy", &mut text),
        None => clap_mangen::Man::new(whole)
            .render(&mut text)
            .map_err(|error| files::write_error("stdout".as_ref(), &error))?,
    }
    print(String::from_utf8_lossy(&text).trim_end()).map(|()| Outcome::Done)
}
