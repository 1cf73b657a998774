//! The database's tables, and the number of their format.

use serde::Deserialize;

use super::failure::{Outcome, unusable};
use super::{Connection, params};
use crate::text::msg;

/// One step for each format. A step that has been released is never changed.
pub(in crate::shop) const SCHEMA: [&str; 8] = [
    include_str!("../../../assets/schema/1.sql"),
    include_str!("../../../assets/schema/2.sql"),
    include_str!("../../../assets/schema/3.sql"),
    include_str!("../../../assets/schema/4.sql"),
    include_str!("../../../assets/schema/5.sql"),
    include_str!("../../../assets/schema/6.sql"),
    include_str!("../../../assets/schema/7.sql"),
    include_str!("../../../assets/schema/8.sql"),
];
/// Earlier steps are in SQLite's own words. A server starts with the tables that they leave.
const FIRST_ON_SERVER: usize = 4;
/// As the schema sets it.
const APPLICATION_ID: i64 = 1_381_191_257;

#[derive(Deserialize)]
struct FileHeader {
    application_id: i64,
    user_version: i64,
    tables: i64,
}

/// 0 for an empty database. One that is not a shop's is refused.
pub(in crate::shop) fn of(database: &Connection) -> Outcome<usize> {
    if database.file().is_none() {
        let is_made = "SELECT 1 FROM pg_tables WHERE schemaname = 'raskroy' AND tablename = 'shop_format'";
        return if database.exists(is_made, params![])? { stated(database) } else { Ok(0) };
    }
    let facts = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) AS tables
                 FROM pragma_application_id, pragma_user_version";
    let FileHeader { application_id, user_version, tables } = database.one(facts, params![])?;
    let is_empty = application_id == 0 && user_version == 0 && tables == 0;
    let is_a_shop = application_id == APPLICATION_ID && user_version >= 1;
    if !is_empty && !is_a_shop {
        return Err(unusable(msg!("shop-foreign")).into());
    }
    Ok(user_version as usize)
}

/// Of a database that is known to be a shop's.
pub(in crate::shop) fn stated(database: &Connection) -> Outcome<usize> {
    let sql = if database.file().is_some() { "PRAGMA user_version" } else { "SELECT format FROM raskroy.shop_format" };
    Ok(database.one::<i64>(sql, params![])? as usize)
}

/// Takes the steps after `format`.
pub(in crate::shop) fn advance(database: &Connection, mut format: usize, schema: &[&str]) -> Outcome<()> {
    if format == 0 && database.file().is_none() {
        format = FIRST_ON_SERVER;
        // Even with IF NOT EXISTS it would take a right that the owner of a ready-made schema need not have.
        if !database.exists("SELECT 1 FROM pg_namespace WHERE nspname = 'raskroy'", params![])? {
            database.batch("CREATE SCHEMA raskroy")?;
        }
        database.batch(
            "CREATE TABLE raskroy.shop_format AS SELECT 0::bigint AS format;
             CREATE FUNCTION lower_case(text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT lower($1 COLLATE \"default\")'",
        )?;
        let definitions = "SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY rowid";
        database.define(&empty(&schema[..format])?.all::<String>(definitions, params![])?.join(";\n"))?;
    }
    schema[format..].iter().try_for_each(|step| database.define(step))?;
    let set = if database.file().is_some() { "PRAGMA user_version" } else { "UPDATE shop_format SET format" };
    database.batch(&format!("{set} = {}", schema.len()))
}

/// In memory, with no rows.
pub(in crate::shop) fn empty(schema: &[&str]) -> Outcome<Connection> {
    let database = Connection::to_file(None)?;
    advance(&database, 0, schema)?;
    Ok(database)
}

/// Each after those that it refers to.
pub(in crate::shop) fn tables(schema: &[&str]) -> Outcome<Vec<String>> {
    empty(schema)?.all("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY rowid", params![])
}
