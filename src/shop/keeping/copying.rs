//! The rows of one database into another, whichever engine each has.

use crate::shop::Shop;
use crate::shop::database::failure::Outcome;
use crate::shop::database::format::{self, SCHEMA};
use crate::shop::database::{Connection, Value};
use crate::{Error, Result};

/// One statement takes up to so many rows, or bytes of text.
const MOST_ROWS: usize = 200;
const MOST_BYTES: usize = 4 << 20;

impl Shop {
    /// The reference data alone, in memory: quick to ask, wherever the shop is.
    #[cfg(any(test, feature = "window"))]
    pub(crate) fn reference_copy(&self) -> Result<Self> {
        let copy = Self::connected(format::empty(&SCHEMA), None)?;
        let tables = crate::shop::editing::shipped::registers().into_iter().map(|register| register.name().to_owned());
        copy.take_rows(self, &tables.collect::<Vec<_>>()).map(|()| copy)
    }

    /// Holds exactly what `source` does afterwards, or on an error what it held before. Their formats are the same.
    pub(super) fn take_all(&self, source: &Self) -> Result<()> {
        self.take_rows(source, &self.attempt(|| format::tables(&SCHEMA[..source.format]))?)
    }

    fn take_rows(&self, source: &Self, tables: &[String]) -> Result<()> {
        self.write(|own| {
            tables.iter().rev().try_for_each(|table| own.batch(&format!("DELETE FROM {table}")))?;
            // Each error names the database that it comes from.
            let insert = |rows: &mut Rows| rows.insert(own).map_err(|failure| failure.into_error(self.place()));
            source.read(|from| tables.iter().try_for_each(|table| copy_table(from, table, insert)))?;
            // A server plans badly for tables that it still takes for empty.
            if own.file().is_none() {
                own.batch(&format!("ANALYZE {}", tables.join(", ")))?;
            }
            Ok(())
        })
    }
}

/// Read and not yet written.
#[derive(Default)]
struct Rows {
    /// Of the table, with its columns.
    heading: String,
    count: usize,
    bytes: usize,
    values: Vec<Value>,
}

impl Rows {
    fn insert(&mut self, database: &Connection) -> Outcome<()> {
        let Self { heading, count, values, .. } = std::mem::take(self);
        let Some(width) = values.len().checked_div(count) else { return Ok(()) };
        let row = format!("({})", vec!["?"; width].join(", "));
        database.execute(&format!("INSERT INTO {heading} VALUES {}", vec![row; count].join(", ")), values).map(drop)
    }
}

fn copy_table(from: &Connection, table: &str, insert: impl Fn(&mut Rows) -> Result<(), Error>) -> Outcome<()> {
    let mut rows = Rows::default();
    // By id, so that a sheet comes before its remnants.
    from.each(&format!("SELECT * FROM {table} ORDER BY 1"), (), |cells| {
        if rows.count == 0 {
            rows.heading = format!("{table} (\"{}\")", cells.names.join("\", \""));
        }
        rows.count += 1;
        for value in cells.values {
            rows.bytes += if let Value::Text(text) = &value { text.len() } else { 0 };
            rows.values.push(value);
        }
        if rows.count == MOST_ROWS || rows.bytes > MOST_BYTES {
            insert(&mut rows)?;
        }
        Ok(())
    })?;
    Ok(insert(&mut rows)?)
}
