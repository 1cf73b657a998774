//! Importing orders, bills of material, stock and reference data from tables.

mod header;
mod numbers;
mod rows;

use std::path::{Path, PathBuf};

use rusqlite::Connection;
use serde_json::Value;

use self::header::Header;
use super::failure::{Failure, Outcome};
use super::register::{Column, QUANTITY, Type, column};
use super::{Grid, Register, Shop};
use crate::import::table::{self, Table};
use crate::text::{Message, msg};
use crate::{Error, Result, files};

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportKind {
    /// Lines of orders. A row that gives a material adds its part to the archive.
    Orders,
    /// Items, each with the item that it goes into or its level in the tree.
    BillOfMaterials,
    /// Rows of a register; for stock, receipts.
    Rows(Register),
}

/// A table that has been read, to preview and then to import.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    /// The order that rows go into when the table names none.
    pub order: String,
    pub kind: ImportKind,
    tables: Vec<Table>,
    file: Option<PathBuf>,
}

/// What an import does or would do.
#[derive(Clone, Debug)]
pub(crate) struct Preview {
    /// Each row's line and the values read from it.
    pub rows: Grid,
    /// The line and the cause of each bad row. With any, nothing is imported.
    pub faults: Vec<(usize, Message)>,
    /// Titles of columns that are not understood.
    pub unused_columns: Vec<String>,
    /// Lines below the header that are taken for totals or notes.
    pub skipped_lines: Vec<usize>,
}

impl Preview {
    /// What has been passed over, in words.
    pub fn notes(&self) -> Vec<Message> {
        let lines: Vec<String> = self.skipped_lines.iter().take(20).map(usize::to_string).collect();
        let columns = (!self.unused_columns.is_empty())
            .then(|| msg!("table-unused-columns", columns = self.unused_columns.join(", ")));
        columns
            .into_iter()
            .chain((!lines.is_empty()).then(|| msg!("table-skipped-lines", lines = lines.join(", "))))
            .collect()
    }
}

impl Import {
    /// An XLSX, XLS, ODS or CSV file. Drawings that it names lie relative to it.
    pub fn open(path: &Path, kind: ImportKind) -> Result<Self> {
        let read = Self::parse(&files::read(path)?, kind).map_err(|error| error.in_file(path))?;
        let order = if read.order.is_empty() {
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
        } else {
            read.order
        };
        Ok(Self { order, file: Some(path.to_owned()), ..read })
    }

    /// The contents of such a file, or text pasted from a spreadsheet.
    pub fn parse(bytes: &[u8], kind: ImportKind) -> Result<Self> {
        let tables = table::readings(bytes)?;
        let order =
            Header::find(&tables, &ImportKind::Orders.columns()).ok().and_then(|header| header.order_in_title());
        Ok(Self { order: order.unwrap_or_default(), kind, tables, file: None })
    }

    fn located(&self, error: Error) -> Error {
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }

    fn apply(&self, database: &Connection) -> Outcome<Preview> {
        let columns = self.kind.columns();
        let header = Header::find(&self.tables, &columns).map_err(|error| self.located(error))?;
        let folder = self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let mut writer = rows::Writer::new(database, self.kind, &self.order, folder);
        let (lines, skipped_lines) = header.body();
        let levels = header.columns.iter().filter(|(_, column)| column.key == "level");
        let mut levels = levels.flat_map(|(at, _)| lines.iter().filter_map(|line| line.cells.get(*at)));
        writer.outlined = levels.any(|level| level.text.trim_matches('.').contains('.'));
        let marks = numbers::Marks::of(&header, &lines);
        let (mut shown, mut faults) = (Vec::new(), Vec::new());
        for line in &lines {
            let record = header.record(line, marks);
            let cell = |(at, column): &(usize, Column)| match &record {
                Ok(record) => record.get(column.key).into(),
                Err(_) => line.cells.get(*at).map(|cell| cell.text.as_str()).into(),
            };
            shown.push([Value::from(line.number)].into_iter().chain(header.columns.iter().map(cell)).collect());
            match record.map_err(Failure::from).and_then(|record| writer.write(record)) {
                Err(Failure::Refused(error)) => faults.push((line.number, error.to_message())),
                other => other?,
            }
        }
        if lines.is_empty() {
            return Err(self.located(Error::input(msg!("table-no-rows"))).into());
        }
        if faults.is_empty() {
            writer.finish()?;
        }
        let as_read = header.columns.iter().map(|(_, column)| Column { holds: Type::Text, ..*column });
        let titles: Vec<Column> = [column!("line", "column-line", Count)].into_iter().chain(as_read).collect();
        Ok(Preview {
            rows: Grid::statement(msg!("shop-preview"), &titles, shown),
            faults,
            unused_columns: header.unused,
            skipped_lines,
        })
    }
}

impl ImportKind {
    fn columns(self) -> Vec<Column> {
        const SIZE: Column = column!("dimensions", "column-dimensions", Text);
        let editable =
            |register: Register| register.table().columns.iter().copied().filter(|column| column.formula.is_none());
        let optional = |column: Column| Column { required: false, ..column };
        let item = editable(Register::Items).map(optional).chain([SIZE]);
        match self {
            Self::Orders => {
                let order = editable(Register::Orders).map(|column| {
                    if column.key == "number" { Column { key: "order", ..optional(column) } } else { column }
                });
                item.chain(order).chain([QUANTITY]).collect()
            }
            Self::BillOfMaterials => item
                .chain([
                    column!("parent", "column-parent", Text),
                    column!("level", "column-level", Text),
                    optional(QUANTITY),
                ])
                .collect(),
            Self::Rows(Register::Stock) => editable(Register::Stock).chain([SIZE, QUANTITY]).collect(),
            Self::Rows(Register::Grades) => {
                editable(Register::Grades).map(|column| Column { required: column.key == "name", ..column }).collect()
            }
            Self::Rows(register) => editable(register).collect(),
        }
    }
}

impl Shop {
    /// Tries every row and changes nothing.
    pub(crate) fn preview(&self, import: &Import) -> Result<Preview> {
        self.write_if(|database| import.apply(database), |_| false)
    }

    /// Imports every row, or if any is bad none; the error then names the first.
    pub(crate) fn import(&self, import: &Import) -> Result<Preview> {
        let preview = self.write_if(|database| import.apply(database), |preview| preview.faults.is_empty())?;
        match preview.faults.first() {
            Some((line, cause)) => {
                let cause = msg!("shop-not-imported", cause = cause.clone(), count = preview.faults.len());
                Err(import.located(Error::input(cause).at_line(*line)))
            }
            None => Ok(preview),
        }
    }
}
