//! Importing orders, bills of material, stock and reference data from tables.

mod alike;
mod body;
mod dates;
mod header;
pub(in crate::shop) mod listed;
mod metal_name;
mod rows;
mod specification;
mod stock;
mod titles;
mod units;
mod values;

use std::path::{Path, PathBuf};

use crate::shop::database::Connection;
use serde_json::Value;

use self::body::Body;
use self::header::Header;
use self::rows::Writer;
use self::specification::Section;
use self::stock::{Source, Stocktaking};
use crate::import::table::{self, Line, Table};
use crate::shop::database::failure::{Failure, Outcome};
use crate::shop::database::register::{Column, QUANTITY, Type, column};
use crate::shop::{Grid, Register};
use crate::text::fold;
use crate::text::{Message, msg};
use crate::{Error, Result, files};

/// More lines are not named in a note.
const MOST_NAMED: usize = 20;
/// So many digits of a table's digest tell it from others.
const DIGEST_DIGITS: usize = 10;

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportKind {
    /// Lines of orders. A row that gives a material adds its part to the archive.
    Orders,
    /// Items, each with the item that it goes into or its level in the tree.
    BillOfMaterials,
    /// Rows of a register; for stock, receipts and counts.
    Rows(Register),
}

/// A table that has been read, to preview and then to import.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    /// The order that rows go into when the table names none. If empty, that of its title, else the file's name.
    pub order: String,
    /// The assembly that the rows of a specification go into. If empty, that of its assembly drawing.
    pub assembly: String,
    /// The sheet of a workbook to read; `None` for the visible one with the best header.
    pub sheet: Option<String>,
    /// Receive stock from a table that has been received before.
    pub again: bool,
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
    /// What has been passed over, converted or guessed.
    pub notes: Vec<Message>,
    /// The sheets of a workbook that hold anything.
    #[cfg(feature = "window")]
    pub sheets: Vec<String>,
    /// It is a table of receipts that the store has had already.
    #[cfg(feature = "window")]
    pub is_repeat: bool,
}

impl Import {
    /// An XLSX, XLS, ODS or CSV file. Drawings that it names lie relative to it.
    pub fn open(path: &Path, kind: ImportKind) -> Result<Self> {
        let read = Self::parse(&files::read(path)?, kind).map_err(|error| error.in_file(path))?;
        Ok(Self { file: Some(path.to_owned()), ..read })
    }

    /// The contents of such a file, or text pasted from a spreadsheet.
    pub fn parse(bytes: &[u8], kind: ImportKind) -> Result<Self> {
        let mut tables = table::readings(bytes)?;
        tables.retain(|table| !table.lines.is_empty());
        Ok(Self { order: String::new(), assembly: String::new(), sheet: None, again: false, kind, tables, file: None })
    }

    fn located(&self, error: Error) -> Error {
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }

    /// It names the first bad row, if there is any.
    pub(super) fn refusal(&self, preview: &Preview) -> Option<Error> {
        let (line, cause) = preview.faults.first()?;
        let cause = msg!("shop-not-imported", cause = cause.clone(), count = preview.faults.len());
        Some(self.located(Error::input(cause).at_line(*line)))
    }

    fn sheets(&self, wanted: impl Fn(&Table) -> bool) -> Vec<String> {
        self.tables.iter().filter(|table| wanted(table)).filter_map(|table| table.sheet.clone()).collect()
    }

    fn hidden_sheets(&self, read: Option<&str>) -> Option<Message> {
        let sheets = self.sheets(|table| table.is_hidden && table.sheet.as_deref() != read);
        (!sheets.is_empty()).then(|| msg!("table-hidden-sheets", sheets = sheets.join(", ")))
    }

    fn header(&self) -> Result<Header<'_>> {
        let columns = self.kind.columns();
        let Some(name) = &self.sheet else {
            return Header::find(self.tables.iter().filter(|table| !table.is_hidden), &columns).map_err(|error| {
                let with_note =
                    |note| Error::input(msg!("table-cause-and-note", cause = error.to_message(), note = note));
                self.hidden_sheets(None).map(with_note).unwrap_or(error)
            });
        };
        let is_named =
            |table: &&Table| table.sheet.as_ref().is_some_and(|own| own.to_lowercase() == name.to_lowercase());
        let unknown =
            || Error::input(msg!("table-unknown-sheet", sheet = name, known = self.sheets(|_| true).join(", ")));
        Header::find([self.tables.iter().find(is_named).ok_or_else(unknown)?].into_iter(), &columns)
    }

    fn writer<'a>(&'a self, database: &'a Connection, header: &Header, lines: &[&Line]) -> Outcome<Writer<'a>> {
        let file = self.file.as_deref().unwrap_or(Path::new(""));
        let order = Some(self.order.clone()).filter(|order| !order.is_empty()).or_else(|| titles::order_number(header));
        let order = order.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        let mut writer = Writer::new(database, self.kind, &order, file.parent().unwrap_or(Path::new("")));
        writer.level_key = header.level_key();
        writer.outlined =
            lines.iter().filter_map(|line| header.text(line, writer.level_key?)).any(header::is_outline_number);
        if self.kind == ImportKind::Orders {
            writer.heading = titles::order_heading(header, &mut writer.notes);
        }
        if self.kind == ImportKind::BillOfMaterials {
            let given = Some(self.assembly.trim().to_owned()).filter(|assembly| !assembly.is_empty());
            writer.assembly = given.or_else(|| specification::assembly(header, lines));
            writer.notes.extend(writer.assembly.iter().map(|assembly| msg!("table-into", assembly = assembly)));
        }
        if self.kind == ImportKind::Rows(Register::Stock) {
            // With the titles, whose number and date tell one delivery from another of the same metal.
            let shown = header.table.lines.iter().filter(|line| !line.is_hidden);
            let texts: Vec<&str> = shown.flat_map(|line| &line.cells).map(|cell| cell.text.as_str()).collect();
            let source = Source {
                is_balance: header.states_balance(),
                file: file.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                digest: fold::digest(&texts.join("\t"))[..DIGEST_DIGITS].to_owned(),
            };
            writer.stock.insert(Stocktaking::new(database, source)?).may_repeat = self.again;
        }
        Ok(writer)
    }

    pub(super) fn apply(&self, database: &Connection) -> Outcome<Preview> {
        let header = self.header().map_err(|error| self.located(error))?;
        let Body { lines, mut skipped_lines } = Body::under(&header);
        let mut writer = self.writer(database, &header, &lines)?;
        let notation = values::notation(&header, &lines);
        let mut shown = Vec::new();
        let mut faults = Vec::new();
        let mut not_items = Vec::new();
        let mut section = None;
        let mut rest = lines.iter().peekable();
        let has_sections = matches!(self.kind, ImportKind::BillOfMaterials | ImportKind::Orders);
        while let Some(line) = rest.next() {
            if has_sections && let Some(heading) = specification::heading(&header, line) {
                section = Some(heading);
                skipped_lines.push(line.number);
                continue;
            }
            if matches!(section, Some(Section::Documents | Section::Materials)) {
                not_items.push(line.number);
                continue;
            }
            if line.is_hidden && !reads_hidden_rows(&header) {
                if let Some(order) = header.text(line, "order") {
                    writer.pass_over(order);
                }
                continue;
            }
            let mut record = values::record(&header, line, notation);
            while let Some(more) = rest.peek().and_then(|next| specification::run_on(&header, next)) {
                rest.next();
                if let Ok(record) = &mut record {
                    record.set("name", format!("{} {more}", record.get("name").unwrap_or("")));
                }
            }
            if let Some(Section::Of(kind)) = section {
                writer.section_kind = Some(kind);
            }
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
        if shown.is_empty() {
            let cause = if lines.is_empty() { msg!("table-no-rows") } else { msg!("table-only-hidden-rows") };
            return Err(self.located(Error::input(cause)).into());
        }
        let stock = writer.stock.take();
        let own_notes = writer.take_notes();
        skipped_lines.sort_unstable();
        if faults.is_empty() {
            writer.finish()?;
        }
        let mut notes = self.sheet_notes(header.table);
        notes.extend(table_notes(&header, &lines, &skipped_lines));
        notes.extend(listed(&not_items).map(|lines| msg!("table-skipped-sections", lines = lines)));
        notes.extend(own_notes);
        notes.extend(stock.iter().flat_map(Stocktaking::notes));
        let as_read = header.columns.iter().map(|(_, column)| Column { holds: Type::Text, ..*column });
        let titles: Vec<Column> = [column!("line", "column-line", Count)].into_iter().chain(as_read).collect();
        Ok(Preview {
            rows: Grid::statement(msg!("shop-preview"), &titles, shown),
            faults,
            notes,
            #[cfg(feature = "window")]
            sheets: self.sheets(|_| true),
            #[cfg(feature = "window")]
            is_repeat: stock.is_some_and(|stock| stock.received_before.is_some()) && !header.states_balance(),
        })
    }

    fn sheet_notes(&self, read: &Table) -> Vec<Message> {
        let Some(name) = read.sheet.as_deref() else { return Vec::new() };
        if self.tables.len() == 1 {
            return Vec::new();
        }
        let others = self.sheets(|table| !table.is_hidden && table.sheet != read.sheet);
        let notes = [
            Some(msg!("table-sheet-read", sheet = name)),
            (!others.is_empty()).then(|| msg!("table-other-sheets", sheets = others.join(", "))),
            self.hidden_sheets(Some(name)),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// In a tree they are branches folded away, and a row's place depends on all those above it.
fn reads_hidden_rows(header: &Header) -> bool {
    header.level_key().is_some()
}

/// The first few; `None` if there are none.
fn listed(items: &[impl ToString]) -> Option<String> {
    let named: Vec<String> = items.iter().take(MOST_NAMED).map(ToString::to_string).collect();
    (!named.is_empty()).then(|| named.join(", ") + if items.len() > MOST_NAMED { ", …" } else { "" })
}

fn table_notes(header: &Header, lines: &[&Line], skipped: &[usize]) -> impl Iterator<Item = Message> + use<> {
    let hidden: Vec<usize> = lines.iter().filter(|line| line.is_hidden).map(|line| line.number).collect();
    let hidden_rows = listed(&hidden).map(|lines| {
        if reads_hidden_rows(header) {
            msg!("table-hidden-rows-read", lines = lines)
        } else {
            msg!("table-hidden-rows", lines = lines)
        }
    });
    let floated: Vec<&str> = header.floated.iter().map(|at| header.title(*at)).collect();
    let notes = [
        values::guess_note(header, lines),
        hidden_rows,
        header.hidden_columns(),
        (!header.unused.is_empty()).then(|| msg!("table-unused-columns", columns = header.unused.join("; "))),
        listed(skipped).map(|lines| msg!("table-skipped-lines", lines = lines)),
        (!floated.is_empty()).then(|| msg!("table-whole-numbers", columns = floated.join(", "))),
    ];
    notes.into_iter().flatten()
}

impl ImportKind {
    fn columns(self) -> Vec<Column> {
        const SIZE: Column = column!("dimensions", "column-dimensions", Text);
        const UNIT: Column = column!("unit", "column-unit", Text);
        const VALUE: Column = column!("value", "column-value", Money);
        const POSITION: Column = column!("position", "column-position", Text);
        const METAL: [Column; 2] =
            [column!("metal", "column-metal-name", Text), column!("variant", "column-variant", Text)];
        let editable =
            |register: Register| register.table().columns.iter().copied().filter(|column| column.formula.is_none());
        let optional = |column: Column| Column { required: false, ..column };
        let item = editable(Register::Items).map(optional).chain([SIZE]);
        match self {
            Self::Orders => {
                let order = editable(Register::Orders).map(|column| {
                    if column.key == "number" { Column { key: "order", ..optional(column) } } else { column }
                });
                item.chain(order).chain([QUANTITY, UNIT, POSITION]).collect()
            }
            Self::BillOfMaterials => item
                .chain([
                    column!("parent", "column-parent", Text),
                    column!("level", "column-level", Text),
                    POSITION,
                    optional(QUANTITY),
                    UNIT,
                ])
                .collect(),
            Self::Rows(Register::Stock) => {
                editable(Register::Stock).map(optional).chain(METAL).chain([SIZE, QUANTITY, UNIT, VALUE]).collect()
            }
            Self::Rows(Register::Grades) => {
                editable(Register::Grades).map(|column| Column { required: column.key == "name", ..column }).collect()
            }
            Self::Rows(register) => editable(register).collect(),
        }
    }
}
