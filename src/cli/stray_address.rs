//! Finds a server's address that stands where a file or a word should. A complaint would repeat it with its password.

use clap::ArgMatches;

use crate::shop::looks_like_address;

/// Other addresses, such as that of a web page, may well stand in a note.
fn is_address(word: &str) -> bool {
    let word = word.to_lowercase();
    (word.contains("postgres") || word.contains("password")) && looks_like_address(&word)
}

pub(super) fn is_refused_word(error: &clap::Error) -> bool {
    error.context().any(|(_, value)| is_address(&value.to_string()))
}

/// Only `--db` and `shop copy` take an address.
pub(super) fn is_among(matches: &ArgMatches) -> bool {
    let ids = matches.ids().filter(|id| *id != "db");
    let mut words = ids.filter_map(|id| matches.try_get_raw(id.as_str()).ok()?).flatten();
    words.any(|word| is_address(&word.to_string_lossy()))
        || matches.subcommand().is_some_and(|(name, matches)| name != "copy" && is_among(matches))
}
