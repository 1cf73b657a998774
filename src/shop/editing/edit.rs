//! Adding, changing and deleting rows.

use std::collections::BTreeSet;

use rusqlite::types::Value;
use rusqlite::{Connection, OptionalExtension, params_from_iter};

use super::rules;
use crate::Result;
use crate::shop::Shop;
use crate::shop::database::failure::{Failure, Outcome, require};
use crate::shop::database::fold;
use crate::shop::database::register::{Column, Record, Register, Table, Type, index, known_column, parse};
use crate::shop::orders::progress;
use crate::text::msg;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    New,
    Row(i64),
    /// The row of the same name if there is one, else a new one.
    Matching,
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

    /// Refuses a row that others depend on.
    pub fn delete(&self, register: Register, id: i64) -> Result<()> {
        self.write(|database| {
            let affected = rules::before_delete(database, register, id)?;
            match database
                .execute(&format!("DELETE FROM {} WHERE id = ?", register.name()), [id])
                .map_err(Failure::from)
            {
                Ok(0) => Err(msg!("shop-no-row").into()),
                Ok(_) => Edits { database, orders: affected.into_iter().collect() }.finish(),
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
    let (mut clauses, mut values) = (vec!["1".to_owned()], Vec::new());
    for column in table.identity.iter().filter_map(|key| table.column(key)) {
        let text = record.get(column.key).unwrap_or_default();
        if let Type::Name = column.holds {
            return parse::named(database, register, text);
        }
        clauses.push(format!("\"{}\" IS ?", column.key));
        values.push(parse::value(database, column, text)?);
    }
    let mut find =
        database.prepare_cached(&format!("SELECT id FROM {} WHERE {}", table.name, clauses.join(" AND ")))?;
    Ok(find.query_row(params_from_iter(values), |row| row.get(0)).optional()?)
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

/// A run of changes. The orders that they touch are unfolded once, at the end.
pub(in crate::shop) struct Edits<'a> {
    pub database: &'a Connection,
    orders: BTreeSet<i64>,
}

impl<'a> Edits<'a> {
    pub fn new(database: &'a Connection) -> Self {
        Self { database, orders: BTreeSet::new() }
    }

    pub fn save(&mut self, register: Register, target: Target, record: &Record) -> Outcome<i64> {
        let saved = save_row(self.database, register, target, record)?;
        self.orders.extend(saved.orders);
        Ok(saved.id)
    }

    pub fn finish(self) -> Outcome<()> {
        self.orders.into_iter().try_for_each(|order| progress::unfold(self.database, order))
    }
}

struct Saved {
    id: i64,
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
    if target == Target::Matching && old.is_some() {
        // The row keeps its own spelling of its name.
        fields.0.retain(|key, _| !table.identity.contains(&key.as_str()));
    }
    let earlier = rules::before_save(database, register, old, &mut fields)?;
    let values = values(database, &table, &fields, old.is_none())?;
    let id = store(database, &table, old, values).map_err(|failure| match failure.is_constraint() {
        true => msg!("shop-exists", register = register.title()).into(),
        false => failure,
    })?;
    let orders = rules::after_save(database, register, id, record, earlier)?;
    index(database, register, id)?;
    Ok(Saved { id, orders })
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
    let keys: Vec<String> =
        ["id"].into_iter().chain(values.iter().map(|(key, _)| *key)).map(|key| format!("\"{key}\"")).collect();
    let (keys, marks) = (keys.join(", "), vec!["?"; keys.len()].join(", "));
    let sql = match old {
        Some(_) => format!("UPDATE {} SET ({keys}) = ({marks}) WHERE id = ?1 RETURNING id", table.name),
        None => format!("INSERT INTO {} ({keys}) VALUES ({marks}) RETURNING id", table.name),
    };
    let values = [old.into()].into_iter().chain(values.into_iter().map(|(_, value)| value));
    let id = database.prepare_cached(&sql)?.query_row(params_from_iter(values), |row| row.get(0)).optional()?;
    Ok(id.ok_or_else(|| msg!("shop-no-row"))?)
}
