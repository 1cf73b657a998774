//! The argument parser's own words in the user's language. Its error messages cannot be changed, and stay English.

use clap::{Arg, ArgAction, Command};

use crate::text::{Language, tr};

pub(super) fn translated(command: Command, language: Language) -> Command {
    let help = Arg::new("help").short('h').long("help").global(true).action(ArgAction::Help);
    let version = Arg::new("version").short('V').long("version").action(ArgAction::Version);
    let flags = [help.help(tr!(language, "cli-help")), version.help(tr!(language, "cli-version"))];
    with_headings(command.disable_help_flag(true).disable_version_flag(true).args(flags), language)
}

fn with_headings(command: Command, language: Language) -> Command {
    let heading = |argument: Arg| match argument.is_positional() {
        true => argument.help_heading(tr!(language, "cli-arguments")),
        false => argument.help_heading(tr!(language, "cli-options")),
    };
    command
        .help_template(format!(
            "{{about-with-newline}}\n{} {{usage}}\n\n{{all-args}}{{after-help}}",
            tr!(language, "cli-usage")
        ))
        .subcommand_help_heading(tr!(language, "cli-commands"))
        .mut_args(heading)
        .mut_subcommands(|subcommand| with_headings(subcommand, language))
}
