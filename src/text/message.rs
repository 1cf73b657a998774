use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use fluent_bundle::{FluentArgs, FluentValue};
use serde::{Deserialize, Serialize};

use super::warning_class::Class;
use super::{Language, catalogue};

/// Something to tell the user, not yet in any language. `Display` gives it in English.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Message {
    key: Cow<'static, str>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    arguments: BTreeMap<Cow<'static, str>, Argument>,
    /// Of a message that is a warning.
    #[serde(default, rename = "warning", skip_serializing_if = "Option::is_none")]
    pub(super) class: Option<Box<Class>>,
}

/// Messages are equal if they say the same.
impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.arguments == other.arguments
    }
}

/// A value that fills a gap in a [`Message`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub(crate) enum Argument {
    /// Selects plural forms.
    Count(i64),
    /// Shown with up to three decimals.
    Number(f64),
    Text(String),
    Nested(Message),
}

impl Message {
    pub(crate) fn new(key: &'static str) -> Self {
        Self { key: key.into(), arguments: BTreeMap::new(), class: None }
    }

    pub(crate) fn with(mut self, name: &'static str, value: impl Into<Argument>) -> Self {
        self.arguments.insert(name.into(), value.into());
        self
    }

    /// The items one after another; `None` if there are none.
    pub(crate) fn list(items: impl IntoIterator<Item = Self>) -> Option<Self> {
        items.into_iter().reduce(|first, next| super::msg!("list-of-two", first = first, next = next))
    }

    /// Whether it says what kind of warning it is.
    pub(crate) fn is_warning(&self) -> bool {
        self.class.is_some()
    }

    /// Wherever it or a message within it names the one, it names the other.
    pub(crate) fn rename(&mut self, old: &str, new: &str) {
        for argument in self.arguments.values_mut() {
            match argument {
                Argument::Text(text) if text == old => new.clone_into(text),
                Argument::Nested(inner) => inner.rename(old, new),
                Argument::Count(_) | Argument::Number(_) | Argument::Text(_) => {}
            }
        }
    }

    /// Whether both say the same of different things.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.key == other.key
    }

    /// The x and y that it or a message within it names.
    #[cfg(feature = "window")]
    pub(crate) fn place(&self) -> Option<[f64; 2]> {
        if let [Some(Argument::Number(x)), Some(Argument::Number(y))] = ["x", "y"].map(|name| self.arguments.get(name))
        {
            return Some([*x, *y]);
        }
        self.arguments
            .values()
            .find_map(|argument| if let Argument::Nested(inner) = argument { inner.place() } else { None })
    }

    /// Names the kind of message, the same in every language.
    pub fn key(&self) -> &str {
        &self.key
    }

    pub fn to_text(&self, language: Language) -> String {
        let mut arguments = FluentArgs::new();
        for (name, argument) in &self.arguments {
            let value: FluentValue = match argument {
                Argument::Count(count) => (*count).into(),
                Argument::Number(number) => language.number(*number, 3).into(),
                Argument::Text(text) => text.as_str().into(),
                Argument::Nested(message) => message.to_text(language).into(),
            };
            arguments.set(name.as_ref(), value);
        }
        catalogue::format(language, &self.key, &arguments)
    }
}

/// A day as each language writes it.
pub(crate) fn day(date: jiff::civil::Date) -> Message {
    let [year, month, day] = ["%Y", "%m", "%d"].map(|field| date.strftime(field).to_string());
    super::msg!("date", year = year, month = month, day = day)
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.to_text(Language::English))
    }
}

macro_rules! argument_from {
    ($($source:ty => $convert:expr;)*) => {$(
        impl From<$source> for Argument {
            fn from(value: $source) -> Self {
                $convert(value)
            }
        }
    )*};
}

argument_from! {
    i64 => Argument::Count;
    i32 => |count| Argument::Count(i64::from(count));
    u32 => |count| Argument::Count(i64::from(count));
    u64 => |count| Argument::Count(i64::try_from(count).unwrap_or(i64::MAX));
    usize => |count| Argument::Count(i64::try_from(count).unwrap_or(i64::MAX));
    f64 => Argument::Number;
    String => Argument::Text;
    &String => |text: &String| Argument::Text(text.clone());
    &str => |text: &str| Argument::Text(text.to_owned());
    Message => Argument::Nested;
}
