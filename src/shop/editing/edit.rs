//! Adding, changing and deleting rows.

use std::collections::BTreeSet;

use crate::shop::database::grid::Row;
use crate::shop::database::{Connection, Value};

use super::rules;
use crate::Result;
use crate::shop::Shop;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::fold;
use crate::shop::database::register::{Column, Record, Register, Table, Type, index, known_column, parse, with_ids};
use crate::shop::orders::{changes, pricing};
use crate::text::msg;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    New,
    Row(i64),
    /// The row of the same name if there is one, else a new one.
    Matching,
}

/// How a change to a row that the user has looked at ends.
#[derive(Debug, PartialEq)]
pub(crate) enum Saving {
    Done(i64),
    /// Another seat has changed it meanwhile, to this. Nothing is saved.
    Overtaken(Row),
}

impl Shop {
    /// Changes the row that the record names, or adds it; returns its id. In [`Register::Stock`] this is a receipt
    /// of the record's `quantity`, which for a new lot is 1 if absent.
    pub fn put(&self, register: Register, record: &Record) -> Result<i64> {
        self.save(register, Target::Matching, record)
    }

    /// The same for many rows, all or none.
    pub fn put_all(&self, register: Register, records: impl IntoIterator<Item = Record>) -> Result<()> {
        self.write(|database| {
            let mut edits = Edits::new(database);
            for record in records {
                edits.save(register, Target::Matching, &record)?;
            }
            edits.finish()
        })
    }

    pub(crate) fn save(&self, register: Register, target: Target, record: &Record) -> Result<i64> {
        self.write(|database| save(database, register, target, record))
    }

    /// Changes a row only if what can be set in it is still as it was `seen`.
    pub(crate) fn save_over(&self, register: Register, seen: &Row, record: &Record) -> Result<Saving> {
        self.write(|database| {
            let now = with_ids(database, register, &[seen.id])?.pop().ok_or_else(|| msg!("shop-no-row"))?;
            let mut cells = register.table().columns.iter().zip(seen.cells.iter().zip(&now.cells));
            if cells.any(|(column, (seen, now))| column.formula.is_none() && seen != now) {
                return Ok(Saving::Overtaken(now));
            }
            save(database, register, Target::Row(seen.id), record).map(Saving::Done)
        })
    }

    /// Refuses a row that others depend on.
    pub fn delete(&self, register: Register, id: i64) -> Result<()> {
        self.write(|database| {
            let affected = rules::before_delete(database, register, id)?;
            let quote = "SELECT quote FROM quote_lines WHERE id = ?";
            let quote = if register == Register::QuoteLines { database.first(quote, [id])? } else { None };
            match database.execute(&format!("DELETE FROM {} WHERE id = ?", register.name()), [id]) {
                Ok(0) => Err(msg!("shop-no-row").into()),
                Ok(_) => {
                    quote.into_iter().try_for_each(|quote| pricing::reprice(database, quote))?;
                    Edits { orders: affected.into_iter().collect(), ..Edits::new(database) }.finish()
                }
                Err(failure) if failure.is_constraint() => Err(msg!("shop-in-use").into()),
                Err(failure) => Err(failure),
            }
        })
    }

    /// The id of the row that the record names.
    pub(crate) fn find(&self, register: Register, record: &Record) -> Result<Option<i64>> {
        self.read(|database| matching(database, register, record))
    }
}

pub(in crate::shop) fn matching(database: &Connection, register: Register, record: &Record) -> Outcome<Option<i64>> {
    let table = register.table();
    let (mut clauses, mut values) = (vec!["TRUE".to_owned()], Vec::new());
    for column in table.identity.iter().filter_map(|key| table.column(key)) {
        let text = record.get(column.key).unwrap_or_default();
        if let Type::Name = column.holds {
            return parse::named(database, register, text);
        }
        match parse::value(database, column, text)? {
            Value::Null => clauses.push(format!("\"{}\" IS NULL", column.key)),
            value => {
                clauses.push(format!("\"{}\" = ?", column.key));
                values.push(value);
            }
        }
    }
    database.first(&format!("SELECT id FROM {} WHERE {}", table.name, clauses.join(" AND ")), values)
}

pub(in crate::shop) fn save(
    database: &Connection,
    register: Register,
    target: Target,
    record: &Record,
) -> Outcome<i64> {
    let mut edits = Edits::new(database);
    let id = edits.save(register, target, record)?;
    edits.finish().map(|()| id)
}

/// A run of changes. The orders and plans that they touch follow once, at the end.
pub(in crate::shop) struct Edits<'a> {
    pub database: &'a Connection,
    orders: BTreeSet<i64>,
    changed_items: BTreeSet<i64>,
}

impl<'a> Edits<'a> {
    pub fn new(database: &'a Connection) -> Self {
        Self { database, orders: BTreeSet::new(), changed_items: BTreeSet::new() }
    }

    pub fn save(&mut self, register: Register, target: Target, record: &Record) -> Outcome<i64> {
        let saved = save_row(self.database, register, target, record)?;
        self.orders.extend(saved.orders);
        self.changed_items.extend((register == Register::Items && !saved.is_new).then_some(saved.id));
        Ok(saved.id)
    }

    pub fn finish(self) -> Outcome<()> {
        changes::follow_items(self.database, &self.changed_items)?;
        self.orders.into_iter().try_for_each(|order| changes::follow_order(self.database, order))
    }
}

struct Saved {
    id: i64,
    is_new: bool,
    /// To unfold again.
    orders: Vec<i64>,
}

fn save_row(database: &Connection, register: Register, target: Target, record: &Record) -> Outcome<Saved> {
    let table = register.table();
    require(table.is_editable(), || msg!("shop-read-only", register = register.title()))?;
    let mut fields = record.clone();
    let old = match target {
        Target::New => None,
        Target::Row(id) => Some(id),
        Target::Matching => matching(database, register, record)?,
    };
    require(old.is_some() || register.takes_new_rows(), || msg!("shop-no-row"))?;
    if target == Target::Matching && old.is_some() {
        // The row keeps its own spelling of its name.
        fields.0.retain(|key, _| !table.identity.contains(&key.as_str()));
    }
    let earlier = rules::before_save(database, register, old, &mut fields)?;
    let values = values(database, &table, &fields, old.is_none())?;
    let id = store(database, &table, old, values)?;
    let orders = rules::after_save(database, register, id, record, earlier)?;
    index(database, register, id)?;
    Ok(Saved { id, is_new: old.is_none(), orders })
}

fn values(database: &Connection, table: &Table, record: &Record, new: bool) -> Outcome<Vec<(&'static str, Value)>> {
    for key in record.0.keys() {
        require(known_column(table, key)?.formula.is_none(), || msg!("shop-worked-out", name = key))?;
    }
    let given = |column: &&Column| column.formula.is_none() && (new || record.0.contains_key(column.key));
    let mut values = Vec::new();
    for column in table.columns.iter().filter(given) {
        let text = record.get(column.key).unwrap_or_default();
        let (value, is_name) = (parse::value(database, column, text)?, matches!(column.holds, Type::Name));
        require(value != Value::Null || !(column.required || is_name), || {
            msg!("shop-required", column = (column.caption)())
        })?;
        values.push((column.key, value));
        values.extend(is_name.then(|| ("key", fold::key(text).into())));
    }
    Ok(values)
}

fn store(database: &Connection, table: &Table, old: Option<i64>, values: Vec<(&str, Value)>) -> Outcome<i64> {
    let (keys, mut values): (Vec<String>, Vec<Value>) =
        values.into_iter().map(|(key, value)| (format!("\"{key}\""), value)).unzip();
    let exists = || msg!("shop-exists", register = (table.title)());
    let Some(id) = old else {
        return Ok(database.insert_new(table.name, &keys.join(", "), values)?.ok_or_else(exists)?);
    };
    let settings: String = keys.iter().map(|key| format!("{key} = ?, ")).collect();
    values.push(id.into());
    // `search` is there so that the list is never empty.
    match database
        .one(&format!("UPDATE {} SET {settings}search = search WHERE id = ? RETURNING id", table.name), values)
    {
        Err(failure) if failure.is_constraint() => Err(exists().into()),
        done => done,
    }
}
