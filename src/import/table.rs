//! Tables as spreadsheets and accounting programs save them: XLSX, XLS, ODS, CSV, or pasted text.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xlsx};
use encoding_rs::{Encoding, IBM866, WINDOWS_1251, WINDOWS_1252};

use crate::text::msg;
use crate::{Error, Result, files, limits};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    /// Trimmed. A date is given as `2027-01-31`.
    pub text: String,
    /// A spreadsheet held it as a number, so a point in it is a decimal point.
    pub exact: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// From 1, as the user's editor shows it.
    pub number: usize,
    /// Up to the last that is filled.
    pub cells: Vec<Cell>,
    /// In a text file, how many fields the line has, filled or not.
    pub fields: usize,
}

/// Empty lines are left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub lines: Vec<Line>,
    /// `None` for a spreadsheet.
    pub separator: Option<u8>,
    /// Cells and bytes of text, with those of the workbook's earlier sheets.
    size: [usize; 2],
}

/// Every way to read the file: each sheet of a workbook, or text with each separator. The header tells which is right.
pub(crate) fn readings(bytes: &[u8]) -> Result<Vec<Table>> {
    if bytes.len() > limits::TABLE_BYTES {
        return Err(too_large());
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        // The library may panic on a damaged workbook.
        let read = std::panic::catch_unwind(|| workbook(bytes));
        return read.unwrap_or_else(|_| Err(damaged("")));
    }
    let texts = decodings(bytes);
    let mut tables = Vec::new();
    for text in texts.iter().map(|text| text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")) {
        for separator in b";\t,|".iter().filter(|separator| text.as_bytes().contains(separator)) {
            tables.push(separated(&text, *separator)?);
        }
    }
    Ok(tables)
}

/// One text where the bytes show their encoding, else those of the two Cyrillic code pages.
fn decodings(bytes: &[u8]) -> Vec<String> {
    if files::is_mostly_utf8(bytes) || bytes.iter().take(64).any(|byte| *byte == 0) {
        return vec![files::decode(bytes)];
    }
    let decode = |encoding: &'static Encoding| encoding.decode_without_bom_handling(bytes).0.into_owned();
    // Accented letters stand among Latin ones; Cyrillic letters among their own kind, or digits.
    let among_latin = |run: &[u8]| run[1] < 0xC0 || run[0].is_ascii_lowercase() || run[2].is_ascii_lowercase();
    if bytes.windows(3).all(among_latin) && bytes.windows(3).all(|run| run.iter().any(u8::is_ascii)) {
        return vec![decode(WINDOWS_1252)];
    }
    vec![decode(WINDOWS_1251), decode(IBM866)]
}

fn damaged(detail: impl ToString) -> Error {
    Error::input(msg!("table-damaged", detail = detail.to_string()))
}

fn too_large() -> Error {
    Error::input(msg!(
        "table-too-large",
        rows = limits::TABLE_ROWS,
        columns = limits::TABLE_COLUMNS,
        cells = limits::TABLE_CELLS,
        megabytes = limits::TABLE_BYTES >> 20
    ))
}

impl Table {
    fn sheet_after(earlier: &[Self]) -> Self {
        Self { size: earlier.last().map_or([0; 2], |last| last.size), ..Self::default() }
    }
    fn put(&mut self, line: usize, column: usize, cell: Cell) -> Result<()> {
        if cell.text.is_empty() {
            return Ok(());
        }
        if self.lines.len() > limits::TABLE_ROWS
            || (column >= limits::TABLE_COLUMNS && self.separator.is_none())
            || self.size[0] > limits::TABLE_CELLS
            || self.size[1] > limits::TABLE_BYTES
        {
            return Err(too_large().at_line(line));
        }
        if self.lines.last().is_none_or(|last| last.number != line) {
            self.lines.push(Line { number: line, ..Line::default() });
        }
        // Under a wrong separator a line may have any number of cells; one too many is enough to tell.
        if let Some(last) = self.lines.last_mut() {
            let column = column.min(limits::TABLE_COLUMNS);
            self.size[0] += (column + 1).saturating_sub(last.cells.len());
            self.size[1] += cell.text.len();
            last.cells.resize(last.cells.len().max(column + 1), Cell::default());
            last.cells[column] = cell;
        }
        Ok(())
    }
}

fn text_cell(text: &str) -> Cell {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || "\u{feff}\u{200b}\x1a".contains(letter));
    // The two ways in which a CSV file tells a spreadsheet that a cell is text.
    let guarded = text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    let quoted = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    Cell { text: guarded.or(quoted).unwrap_or(text).to_owned(), exact: false }
}

fn separated(text: &str, separator: u8) -> Result<Table> {
    let mut table = Table { separator: Some(separator), ..Table::default() };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    for record in reader.records() {
        let record = record.map_err(damaged)?;
        // A record's position is where reading began, which is before any empty lines.
        let (line, start) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let line = line + text.bytes().skip(start).take_while(|byte| *byte == b'\n').count();
        for (column, field) in record.iter().enumerate() {
            let spaced_quotes = field
                .trim()
                .strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'))
                .filter(|_| field.starts_with(' '));
            table.put(line, column, text_cell(spaced_quotes.unwrap_or(field)))?;
        }
        table
            .lines
            .last_mut()
            .into_iter()
            .filter(|last| last.number == line)
            .for_each(|last| last.fields = record.len());
    }
    Ok(table)
}

/// The sizes that an archive states may be false, so it is unpacked to be measured.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let (Ok(mut archive), mut left) = (zip::ZipArchive::new(Cursor::new(bytes)), limits::FILE_BYTES + 1) else {
        return Ok(());
    };
    for number in 0..archive.len() {
        let mut entry = archive.by_index(number).map_err(damaged)?.take(left);
        left -= std::io::copy(&mut entry, &mut std::io::sink()).map_err(damaged)?;
        if left == 0 {
            return Err(Error::input(msg!("table-unpacks-too-large", megabytes = limits::FILE_BYTES >> 20)));
        }
    }
    Ok(())
}

fn workbook(bytes: &[u8]) -> Result<Vec<Table>> {
    check_unpacked_size(bytes)?;
    let mut tables = Vec::new();
    // Cell by cell where that is possible, since a range with one far cell would fill the memory.
    if let Ok(mut book) = Xlsx::new(Cursor::new(bytes)) {
        for name in book.sheet_names() {
            let (mut table, Ok(mut cells)) = (Table::sheet_after(&tables), book.worksheet_cells_reader(&name)) else {
                continue;
            };
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                table.put(row as usize + 1, column as usize, typed_cell(&cell.get_value().clone().into()))?;
            }
            tables.push(table);
        }
        return Ok(tables);
    }
    for (_, range) in calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?.worksheets() {
        let (mut table, (top, _)) = (Table::sheet_after(&tables), range.start().unwrap_or_default());
        for (row, column, value) in range.used_cells() {
            table.put(top as usize + row + 1, column, typed_cell(value))?;
        }
        tables.push(table);
    }
    Ok(tables)
}

fn typed_cell(value: &Data) -> Cell {
    match value {
        Data::Int(_) => Cell { text: value.to_string(), exact: true },
        // A formula's result may be a hair off a round number.
        Data::Float(number) => Cell { text: ((number * 1e6).round() / 1e6).to_string(), exact: true },
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            text_cell(&format!("{year:04}-{month:02}-{day:02}"))
        }
        _ => text_cell(&value.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_small_file_cannot_fill_the_memory() {
        let sparse = format!("a{}b\n", ";".repeat(250)).repeat(25_000);
        assert_eq!(readings(sparse.as_bytes()).unwrap_err().cause().key(), "table-too-large");

        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file("0", zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&[b' '; 1 << 20]).unwrap();
        (1..=200).for_each(|copy| archive.deep_copy_file("0", &copy.to_string()).unwrap());
        let packed = archive.finish().unwrap().into_inner();
        assert_eq!(readings(&packed).unwrap_err().cause().key(), "table-unpacks-too-large");
    }
}
