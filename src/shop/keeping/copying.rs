//! The rows of one database into another, whichever engine each has.

use crate::shop::Shop;
use crate::shop::database::failure::Outcome;
use crate::shop::database::format::{self, SCHEMA};
use crate::shop::database::{Cells, Connection, Value, params};

/// One statement takes up to so many rows, or bytes of text.
const MOST_ROWS: usize = 200;
const MOST_BYTES: usize = 4 << 20;

impl Shop {
    /// The reference data alone, in memory: quick to ask, wherever the shop is.
    #[cfg(any(test, feature = "window"))]
    pub(crate) fn reference_copy(&self) -> crate::Result<Self> {
        let copy = Self::connected(format::empty(&SCHEMA), None)?;
        let tables = crate::shop::editing::shipped::registers().into_iter().map(|register| register.name().to_owned());
        copy.write(|_| take_rows(&copy, self, &tables.collect::<Vec<_>>()))?;
        Ok(copy)
    }
}

/// Within a transaction of the target, which then holds exactly what the source does. Their formats are the same.
pub(super) fn take_all(target: &Shop, source: &Shop) -> Outcome<()> {
    take_rows(target, source, &format::tables(&SCHEMA[..source.format])?)
}

fn take_rows(target: &Shop, source: &Shop, tables: &[String]) -> Outcome<()> {
    let own = &target.connection;
    tables.iter().rev().try_for_each(|table| own.batch(&format!("DELETE FROM {table}")))?;
    source.read(|from| tables.iter().try_for_each(|table| copy_table(from, table, target)))?;
    // A server plans badly for tables that it still takes for empty.
    if own.file().is_none() {
        own.batch(&format!("ANALYZE {}", tables.join(", ")))?;
    }
    Ok(())
}

fn copy_table(from: &Connection, table: &str, target: &Shop) -> Outcome<()> {
    // An error in writing names the target, and not the source that is being read.
    let insert = |rows: Vec<Cells>| target.attempt(|| target.connection.insert_rows(table, rows));
    let mut rows = Vec::new();
    let mut bytes = 0;
    // By id, so that a sheet comes before its remnants.
    from.each(&format!("SELECT * FROM {table} ORDER BY 1"), params![], |cells| {
        for value in &cells.values {
            if let Value::Text(text) = value {
                bytes += text.len();
            }
        }
        rows.push(cells);
        if rows.len() == MOST_ROWS || bytes > MOST_BYTES {
            insert(std::mem::take(&mut rows))?;
            bytes = 0;
        }
        Ok(())
    })?;
    Ok(insert(rows)?)
}
