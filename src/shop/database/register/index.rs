//! The text that a search looks in.

use rusqlite::Connection;

use super::{Column, Register, Type};
use crate::shop::database::failure::Outcome;

/// Brings up to date the text that a row is found by.
pub(in crate::shop) fn index(database: &Connection, register: Register, id: i64) -> Outcome<()> {
    let own = |column: &&Column| column.formula.is_none_or(|formula| !formula.starts_with("SELECT"));
    let searched = |column: &&Column| {
        matches!(column.holds, Type::Text | Type::Name) || ["thickness", "length", "width"].contains(&column.key)
    };
    let text = |column: &Column| match column.is_numeric() {
        true => format!("rtrim(rtrim(round({}, 3), '0'), '.')", column.stored()),
        false => column.stored(),
    };
    let texts: Vec<String> = register.table().columns.iter().filter(own).filter(searched).map(text).collect();
    if !texts.is_empty() {
        let sql = format!(
            "UPDATE {} AS t SET search = fold(concat_ws(' ', {})) WHERE id = ?",
            register.name(),
            texts.join(", ")
        );
        database.prepare_cached(&sql)?.execute([id])?;
    }
    Ok(())
}
