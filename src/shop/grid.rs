//! A table of results, which the window, JSON, spreadsheets and documents each show in their way.

use serde_json::{Map, Value};

use super::register::Column;
use crate::text::{Language, Message};

/// Rows of a register, or a statement worked out from them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grid {
    pub title: Message,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
    /// How many rows there are in all, of which these may be one page.
    pub total: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    /// In its register; 0 in a statement.
    pub id: i64,
    pub cells: Vec<Value>,
}

impl Grid {
    pub(super) fn statement(title: Message, columns: &[Column], rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        let rows: Vec<Row> = rows.into_iter().map(|cells| Row { id: 0, cells }).collect();
        Self { title, columns: columns.to_vec(), total: rows.len(), rows }
    }

    /// The value under a column's key; null if there is no such row or column.
    pub fn cell(&self, row: usize, key: &str) -> &Value {
        let column = self.columns.iter().position(|column| column.key == key);
        column.and_then(|column| self.rows.get(row)?.cells.get(column)).unwrap_or(&Value::Null)
    }

    /// A list of objects, with the same keys and codes in every language.
    pub fn to_json(&self) -> Value {
        let object = |row: &Row| {
            let id = (row.id != 0).then(|| ("id".to_owned(), row.id.into()));
            let cells = self.columns.iter().zip(&row.cells).map(|(column, cell)| (column.key.to_owned(), cell.clone()));
            id.into_iter().chain(cells).collect::<Map<_, _>>()
        };
        self.rows.iter().map(object).collect()
    }

    pub(crate) fn titles(&self, language: Language) -> Vec<String> {
        self.columns.iter().map(|column| column.title(language)).collect()
    }

    pub(crate) fn texts(&self, row: &Row, language: Language) -> Vec<String> {
        self.columns.iter().zip(&row.cells).map(|(column, cell)| column.show(cell, language)).collect()
    }
}
