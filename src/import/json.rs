//! JSON with errors that name the place and the cause in the user's language.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::error::Category;

use crate::text::{Message, msg};
use crate::{Error, Result, files};

pub(crate) fn parse(bytes: &[u8]) -> Result<Value> {
    serde_json::from_str(&files::decode(bytes)).map_err(|error| {
        let cause = match error.classify() {
            Category::Eof => msg!("json-truncated"),
            _ => msg!("json-syntax", detail = error.to_string().split(" at line").next().unwrap_or_default()),
        };
        Error::input(cause).at(msg!("place-line-column", line = error.line(), column = error.column()))
    })
}

/// Converts the value that stands at `path` in its file; the path is empty for the whole file.
pub(crate) fn typed<T: DeserializeOwned>(value: Value, path: &str) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let inner = error.path().to_string();
        let joint = if path.is_empty() || inner.starts_with('[') { "" } else { "." };
        let place = if inner == "." { path.to_owned() } else { format!("{path}{joint}{inner}") };
        let fault = Error::input(explain(&error.inner().to_string()));
        if place.is_empty() { fault } else { fault.at_field(place) }
    })
}

/// Serde words its few kinds of complaint in English, with names in backquotes.
pub(crate) fn explain(complaint: &str) -> Message {
    let names: Vec<&str> = complaint.split('`').skip(1).step_by(2).collect();
    match names.split_first() {
        Some((name, known)) if complaint.starts_with("unknown field") => unknown_field(name, known),
        Some((name, known)) if complaint.starts_with("unknown variant") => {
            msg!("json-unknown-choice", value = *name, known = known.join(", "))
        }
        Some((name, _)) if complaint.starts_with("missing field") => msg!("json-missing-field", name = *name),
        _ => msg!("json-wrong-value", detail = complaint),
    }
}

pub(super) fn unknown_field(name: &str, known: &[&str]) -> Message {
    let nearest = known.iter().map(|field| (strsim::damerau_levenshtein(&name.to_lowercase(), field), *field)).min();
    match nearest {
        Some((slips, meant)) if slips <= 2 => msg!("json-misspelt-field", name = name, meant = meant),
        _ => msg!("json-unknown-field", name = name, known = known.join(", ")),
    }
}
