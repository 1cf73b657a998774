//! Searching, filtering, sorting and paging a register.

use std::collections::HashMap;

use super::failure::Outcome;
use super::grid::{Grid, Row};
use super::register::{CHART_SUITS_MACHINE, Column, Register, Table, Type, known_column, parse};
use super::{Connection, Params, Value, id_list, params};
use crate::setup::Fit;
use crate::text::fold;

/// More words than this narrow nothing down.
const MOST_WORDS: usize = 12;
/// One statement reads the cells of so many rows.
const ROWS_AT_ONCE: usize = 500;

/// Which rows of a register to list.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// Each word must occur in the row, or in a row that it refers to, in any case.
    pub search: String,
    /// A column's key and what it must hold. Numbers and dates take `>10`, `<=10` and `5..10` too.
    pub filters: Vec<(String, String)>,
    /// The key of the column to sort by.
    pub sort: Option<String>,
    pub descending: bool,
    pub offset: usize,
    pub limit: Option<usize>,
    /// Keeps the chart rows that the machine of this id can use.
    pub(crate) for_machine: Option<i64>,
    /// The filter for stock that is on hand keeps the lots on order too.
    pub(crate) with_ordered: bool,
}

impl Query {
    pub fn search(words: impl Into<String>) -> Self {
        Self { search: words.into(), ..Self::default() }
    }

    pub fn filter(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.filters.push((key.into(), value.into()));
        self
    }
}

pub(in crate::shop) fn list(database: &Connection, register: Register, query: &Query) -> Outcome<Grid> {
    let table = register.table();
    let mut conditions = Conditions::default();
    for word in query.search.split_whitespace().take(MOST_WORDS) {
        conditions.search(database, &table, word)?;
    }
    if let Some(machine) = query.for_machine {
        let machine = conditions.bind(machine);
        conditions
            .clauses
            .push(format!("EXISTS (SELECT 1 FROM machines m WHERE m.id = {machine} AND {CHART_SUITS_MACHINE})"));
    }
    for (key, wanted) in query.filters.iter().filter(|(_, wanted)| !wanted.trim().is_empty()) {
        let column = known_column(&table, key)?;
        if query.with_ordered && key == "on_hand" && wanted.trim() == ">0" {
            conditions.clauses.push("t.on_hand + t.on_order > 0".to_owned());
            continue;
        }
        conditions
            .filter(database, &table, column, wanted.trim())
            .map_err(|failure| parse::in_column(failure, column))?;
    }
    let order = match &query.sort {
        Some(key) => sort_key(known_column(&table, key)?, query.descending),
        None => table.order.to_owned(),
    };
    // A search reads every row, which is much quicker in the order stored than by way of the index that sorts them.
    let scans = query.filters.iter().all(|(_, wanted)| wanted.trim().is_empty()) && !query.search.trim().is_empty();
    let rows = format!(
        "FROM {} t {} WHERE {}",
        table.name,
        if scans { "NOT INDEXED" } else { "" },
        conditions.clauses.join(" AND ")
    );
    let limit = query.limit.unwrap_or(usize::MAX).min(i64::MAX as usize);
    let offset = query.offset.min(i64::MAX as usize);
    // Only the ids are sorted; the cells are then worked out for one page.
    let sorted = format!("SELECT t.id {rows} ORDER BY {order} LIMIT {limit} OFFSET {offset}");
    let ids: Vec<i64> = database.all(&sorted, conditions.values.clone())?;
    let total = if ids.len() < limit && (offset == 0 || !ids.is_empty()) {
        offset + ids.len()
    } else {
        database.one::<i64>(&format!("SELECT count(*) {rows}"), conditions.values)? as usize
    };
    let rows = with_ids(database, register, &ids)?;
    Ok(Grid { rows, total, ..Grid::statement(register.title(), table.columns, []) })
}

/// Those that exist, in the same order.
pub(in crate::shop) fn with_ids(database: &Connection, register: Register, ids: &[i64]) -> Outcome<Vec<Row>> {
    let shown: Vec<String> = register.table().columns.iter().map(Column::shown).collect();
    let mut found = HashMap::new();
    for ids in ids.chunks(ROWS_AT_ONCE) {
        let sql =
            format!("SELECT t.id, {} FROM {} t WHERE t.id IN {}", shown.join(", "), register.name(), id_list(ids));
        for row in database.rows(&sql, params![])? {
            found.insert(row.named::<i64>("id")?, row.values.into_iter().skip(1).map(json).collect());
        }
    }
    Ok(ids.iter().filter_map(|id| Some(Row { id: *id, cells: found.remove(id)? })).collect())
}

fn sort_key(column: &Column, descending: bool) -> String {
    let direction = if descending { "DESC NULLS LAST" } else { "ASC NULLS FIRST" };
    match column.holds {
        Type::Text | Type::Name => format!("lower_case({}) {direction}, t.id", column.shown()),
        _ => format!("{} {direction}, t.id", column.shown()),
    }
}

fn json(value: Value) -> serde_json::Value {
    match value {
        Value::Integer(number) => number.into(),
        Value::Real(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Null | Value::Blob(_) => serde_json::Value::Null,
    }
}

/// The user's text goes into `values` only, never into the SQL.
struct Conditions {
    clauses: Vec<String>,
    values: Params,
}

impl Default for Conditions {
    fn default() -> Self {
        Self { clauses: vec!["TRUE".to_owned()], values: params![] }
    }
}

impl Conditions {
    fn bind(&mut self, value: impl Into<Value>) -> String {
        self.values.mark(&value.into())
    }

    fn search(&mut self, database: &Connection, table: &Table, written: &str) -> Outcome<()> {
        let word = self.bind(fold::fold(written));
        let mut places = vec![format!("instr(t.search, {word}) > 0")];
        for column in table.columns {
            let Type::Link(other) = column.holds else { continue };
            // A remnant is not found by the size of the sheet that it came from.
            if other.name() == table.name {
                continue;
            }
            let found = format!("SELECT id FROM {} WHERE instr(search, {word}) > 0", other.name());
            if database.exists(&found, self.values.clone())? {
                places.push(format!("{} IN ({found})", column.stored()));
            }
        }
        places.extend(self.of_variety(database, table, written)?);
        self.clauses.push(format!("({})", places.join(" OR ")));
        Ok(())
    }

    /// If the text is a grade with its variety, a test for the rows that do not contradict it.
    fn of_variety(&mut self, database: &Connection, table: &Table, text: &str) -> Outcome<Option<String>> {
        if table.column("variety").is_none() {
            return Ok(None);
        }
        let grades = parse::grades(database)?;
        let Some(wanted) = grades.find(text).filter(|wanted| wanted.variety.is_stated()) else { return Ok(None) };
        let sql = format!("SELECT DISTINCT variety FROM {} WHERE grade = :grade AND variety IS NOT NULL", table.name);
        let mut tests = vec!["t.variety IS NULL".to_owned()];
        for variety in database.all::<String>(&sql, params![grade = wanted.grade.id])? {
            if wanted.fit(Some(&variety)) != Fit::Other {
                tests.push(format!("t.variety = {}", self.bind(variety)));
            }
        }
        Ok(Some(format!("t.grade = {} AND ({})", self.bind(wanted.grade.id), tests.join(" OR "))))
    }

    fn filter(&mut self, database: &Connection, table: &Table, column: &Column, wanted: &str) -> Outcome<()> {
        if column.key == "grade"
            && let Some(test) = self.of_variety(database, table, wanted)?
        {
            self.clauses.push(test);
            return Ok(());
        }
        let stored = column.stored();
        let clause = match column.holds {
            Type::Text => database.holds_text(&stored, wanted, |text| self.bind(text)),
            Type::Name => format!("t.key = {}", self.bind(fold::key(wanted))),
            Type::Choice(choices) => format!("{stored} = {}", self.bind(parse::choice(choices, wanted)?.to_owned())),
            Type::Link(other) => format!("{stored} = {}", self.bind(parse::existing(database, other, wanted)?)),
            _ => return self.compare(column, wanted),
        };
        self.clauses.push(clause);
        Ok(())
    }

    fn compare(&mut self, column: &Column, wanted: &str) -> Outcome<()> {
        let signed = [">=", "<=", ">", "<", "="].into_iter().find_map(|sign| Some((sign, wanted.strip_prefix(sign)?)));
        let tests = match (signed, wanted.split_once("..")) {
            (Some(test), _) => vec![test],
            (None, Some((least, most))) => vec![(">=", least), ("<=", most)],
            (None, None) => vec![("=", wanted)],
        };
        for (sign, bound) in tests {
            let mut held = column.stored();
            let bound = match column.holds {
                Type::Date => {
                    held = format!("substr({held}, 1, 10)");
                    self.bind(parse::date(bound)?.to_string())
                }
                Type::Share => self.bind(parse::share(bound)?),
                _ => self.bind(parse::figure(column, bound)?),
            };
            self.clauses.push(format!("{held} {sign} {bound}"));
        }
        Ok(())
    }
}
