//! The command line. Each command is a module with a `command` that declares it and an `execute` that carries it out.

mod budget;
mod describe;
mod destination;
mod draw;
mod help;
mod inspect;
mod numbers;
mod order;
mod plot;
mod post;
mod posts;
mod run;
mod shop;
mod stray_address;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::shop::Shop;
use crate::text::{Language, Origin, Warning, tr};
use crate::{ErrorKind, Result, files};

/// How a command ended, other than by an error.
enum Outcome {
    Done,
    /// A valid plan was written, but some parts are not in it.
    PartsUnplaced,
}

/// What every command may ask for.
struct Context {
    language: Language,
    /// The shop database; `None` is the user's own.
    database: Option<PathBuf>,
}

impl Context {
    fn tell_notices(&self, shop: &Shop) {
        for notice in shop.take_notices() {
            destination::warn(&Warning::note(Origin::Store, notice), self.language);
        }
    }

    fn open_shop(&self) -> Result<Shop> {
        Shop::open_or_default(self.database.as_deref()).inspect(|shop| self.tell_notices(shop))
    }
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let language = chosen_language();
    let parsed = command(language).try_get_matches();
    if parsed.as_ref().map_or_else(stray_address::is_refused_word, stray_address::is_among) {
        say(&format!("raskroy: {}", tr!(language, "cli-stray-address")));
        return ExitCode::from(2);
    }
    let matches = match parsed {
        Ok(matches) => matches,
        Err(error) => {
            let Some(complaint) = help::complaint(&error, language) else { error.exit() };
            say(&format!("raskroy: {complaint}"));
            return ExitCode::from(2);
        }
    };
    let context = Context { language, database: matches.get_one("db").cloned() };
    match execute(&matches, &context) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::PartsUnplaced) => ExitCode::from(3),
        Err(error) => {
            say(&format!("raskroy: {}", error.to_text(language)));
            ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
        }
    }
}

/// The help must be in the chosen language, so the choice is read before the arguments are parsed.
fn chosen_language() -> Language {
    let arguments: Vec<String> = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    let separate = arguments.windows(2).find(|pair| pair[0] == "--lang").map(|pair| pair[1].as_str());
    let joined = arguments.iter().find_map(|argument| argument.strip_prefix("--lang="));
    separate.or(joined).and_then(Language::from_code).unwrap_or_else(Language::of_system)
}

fn command(language: Language) -> Command {
    let codes = Language::ALL.map(Language::code);
    let command = Command::new("raskroy")
        .version(env!("CARGO_PKG_VERSION"))
        .about(tr!(language, "cli-about"))
        .arg(path_argument("files", "FILE").action(ArgAction::Append).help(tr!(language, "cli-files")))
        .arg(Arg::new("lang").long("lang").global(true).value_parser(codes).help(tr!(language, "cli-lang")))
        .arg(path_argument("db", "FILE|URL").long("db").global(true).help(tr!(language, "cli-db")))
        .subcommand(run::command(language))
        .subcommands([inspect::command(language), order::command(language)])
        .subcommand(shop::command(language))
        .subcommands([
            draw::command(language),
            plot::command(language),
            post::command(language),
            posts::command(language),
        ])
        .subcommand(describe::command());
    help::translated(command, language)
}

fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    match matches.subcommand() {
        Some(("run", matches)) => run::execute(matches, context),
        Some(("order", matches)) => order::execute(matches, context),
        Some(("draw", matches)) => draw::execute(matches),
        Some(("plot", matches)) => plot::execute(matches, context),
        Some(("post", matches)) => post::execute(matches, context),
        Some(("posts", matches)) => posts::execute(matches, context),
        Some(("describe", matches)) => describe::execute(matches, context),
        Some(("shop", matches)) => shop::execute(matches, context),
        Some(("inspect", matches)) => inspect::execute(matches, context),
        _ => open_window(matches, context),
    }
}

#[cfg(feature = "window")]
fn open_window(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let files = matches.get_many("files").into_iter().flatten().cloned().collect();
    let language = matches.contains_id("lang").then_some(context.language);
    crate::gui::run(crate::gui::Launch { files, language, database: context.database.clone(), home: None })?;
    Ok(Outcome::Done)
}

#[cfg(not(feature = "window"))]
fn open_window(_matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    print(&command(context.language).render_help().to_string()).map(|()| Outcome::Done)
}

fn path_argument(id: &'static str, value_name: &'static str) -> Arg {
    Arg::new(id).value_name(value_name).value_parser(value_parser!(PathBuf))
}

/// Of a sheet or a contour, counted from 1 as on the map.
fn number_argument(name: &'static str) -> Arg {
    Arg::new(name).long(name).value_name("N").value_parser(value_parser!(u32).range(1..))
}

/// Writes a result to standard output. A reader that has gone away is no fault.
fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(files::write_error("stdout".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// Tells the user on standard error. If that fails there is nobody left to tell.
fn say(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}
