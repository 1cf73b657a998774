//! The names of the shipped machines. Each is stored under one name, and shown and understood in every language.

use super::{Language, Message, msg};

const SHIPPED: [(&str, &str); 8] = [
    ("Laser 3015", "machine-laser"),
    ("Хебр-1А", "machine-hebar"),
    ("Plasma 3015", "machine-plasma"),
    ("Комета", "machine-kometa"),
    ("Waterjet 3015", "machine-waterjet"),
    ("Shears 3200", "machine-shears"),
    ("Band saw", "machine-saw"),
    ("Blanking press", "machine-press"),
];

/// A name that the user gave is the same in all languages.
pub(crate) fn machine_name(stored: &str) -> Message {
    let shipped = SHIPPED.iter().find(|(name, _)| *name == stored);
    shipped.map_or_else(|| msg!("verbatim", text = stored), |(_, key)| Message::new(key))
}

/// The stored name of the shipped machine that is so called in some language.
pub(crate) fn shipped_machine(shown: &str) -> Option<&'static str> {
    let shown = shown.trim().to_lowercase();
    let is_called = |key| Language::ALL.iter().any(|own| Message::new(key).to_text(*own).to_lowercase() == shown);
    SHIPPED.iter().find(|(_, key)| is_called(key)).map(|(name, _)| *name)
}
