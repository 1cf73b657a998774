//! Words for the user in English, Russian and Ukrainian.
//!
//! The library returns [`Message`]s; the window, a report or the command line puts them into a [`Language`].

mod catalogue;
pub(crate) mod fold;
mod language;
mod machines;
mod message;
mod warning;
mod warning_class;

pub use language::Language;
pub(crate) use machines::{machine_name, shipped_machine};
pub use message::Message;
pub(crate) use message::day;
pub(crate) use warning::Warning;
pub(crate) use warning_class::{Audience, Origin, Severity, Subject};

/// A [`Message`] with named arguments: `msg!("file-too-large", megabytes = 200)`.
macro_rules! msg {
    ($key:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::text::Message::new($key)$(.with(stringify!($name), $value))*
    };
}
pub(crate) use msg;

/// A message put straight into a language: `tr!(language, "sheet-number", number = 3)`.
macro_rules! tr {
    ($language:expr, $key:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::text::msg!($key $(, $name = $value)*).to_text($language)
    };
}
pub(crate) use tr;
