//! The registers. Each is described once, by its columns; listing, editing, import and export all work from that.

mod choices;
mod column;
mod index;
pub(crate) mod parse;

mod tables;

use std::collections::BTreeMap;

#[cfg(feature = "window")]
pub(crate) use choices::Choice;
pub(in crate::shop) use choices::{
    BASES, Basis, CHARGES, CUTTING, EntryKind, ITEM_KINDS, LotForm, QUEUE_STATES, YES_OR_NO,
};
pub(crate) use choices::{CAUSES, PlanState, QueueState};
pub(in crate::shop) use column::column;
pub(crate) use column::{Column, Type};
pub(in crate::shop) use index::index;

pub(in crate::shop) use tables::CHART_SUITS_MACHINE;
pub(crate) use tables::QUANTITY;
pub(crate) use tables::Table;

use super::failure::Outcome;
use crate::text::{Message, msg};

/// A table of the shop database as the user sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Register {
    /// Products, assemblies and parts.
    Items,
    /// What each product or assembly consists of.
    Components,
    /// The steps of the parts' process routes.
    Operations,
    Orders,
    OrderLines,
    /// Orders unfolded into parts.
    OrderParts,
    Stock,
    Ledger,
    Plans,
    Grades,
    Sheets,
    Sections,
    Machines,
    Charts,
    /// Between the blanks of a stamping strip.
    Bridges,
    StripTolerances,
    Settings,
    /// For unfolding bent parts.
    KFactors,
    /// Parts that were cut and then rejected.
    Spoilage,
    Quotes,
    QuoteLines,
    /// Each time that a backup or another shop was put in this one's place.
    Restores,
}

impl Register {
    pub const ALL: &[Self] = &[
        Self::Items,
        Self::Components,
        Self::Operations,
        Self::Orders,
        Self::OrderLines,
        Self::OrderParts,
        Self::Stock,
        Self::Ledger,
        Self::Plans,
        Self::Grades,
        Self::Sheets,
        Self::Sections,
        Self::Machines,
        Self::Charts,
        Self::Bridges,
        Self::StripTolerances,
        Self::KFactors,
        Self::Settings,
        Self::Spoilage,
        Self::Quotes,
        Self::QuoteLines,
        Self::Restores,
    ];

    /// On the command line and in the database.
    pub fn name(self) -> &'static str {
        self.table().name
    }

    pub fn title(self) -> Message {
        (self.table().title)()
    }

    /// A quote's rows come from its nest, and can only be changed.
    pub(crate) fn takes_new_rows(self) -> bool {
        self.table().is_editable() && !matches!(self, Self::Quotes | Self::QuoteLines)
    }
}

pub(in crate::shop) fn known_column(table: &Table, key: &str) -> Outcome<&'static Column> {
    table.column(key).ok_or_else(|| {
        let known: Vec<&str> = table.columns.iter().map(|column| column.key).collect();
        msg!("json-unknown-field", name = key, known = known.join(", ")).into()
    })
}

/// Values for one row by the keys of its columns, as a person would type them. An empty one clears its column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record(pub(in crate::shop) BTreeMap<String, String>);

impl Record {
    pub fn set(&mut self, key: impl Into<String>, value: impl Into<String>) {
        self.0.insert(key.into(), value.into());
    }

    /// Removes a value and returns it, as [`get`](Self::get) would.
    pub(in crate::shop) fn take(&mut self, key: &str) -> Option<String> {
        self.0.remove(key).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
    }

    /// Trimmed; `None` if absent or empty.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(|value| value.trim()).filter(|value| !value.is_empty())
    }
}

impl<K: Into<String>, V: Into<String>> FromIterator<(K, V)> for Record {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(fields: I) -> Self {
        Self(fields.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
    }
}

impl<K: Into<String>, V: Into<String>, const COUNT: usize> From<[(K, V); COUNT]> for Record {
    fn from(fields: [(K, V); COUNT]) -> Self {
        fields.into_iter().collect()
    }
}
