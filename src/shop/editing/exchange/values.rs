//! The values of one row of a table, in their plain form and in the units of their columns.

use super::dates;
use super::header::{Header, split_unit};
use crate::import::table::{Cell, Line};
use crate::number::{self, Amount, Notation, Unit};
use crate::shop::Record;
use crate::shop::database::register::{Column, Type};
use crate::text::fold;
use crate::text::{Language, Message, msg};

/// By the numbers that can be read in one way only, else by the separator and the header's language. `1,000` is one
/// in 1С and a thousand in an English Excel.
pub(super) fn notation(header: &Header, lines: &[&Line]) -> Notation {
    if let Some(shown) = Notation::shown_by(written_numbers(header, lines)) {
        return shown;
    }
    let is_cyrillic = header.own_line().cells.iter().any(|cell| !cell.text.is_ascii());
    match (header.table.separator, is_cyrillic) {
        (Some(b','), false) => Notation::DecimalPoint,
        (Some(b','), true) | (_, false) => Notation::Unknown,
        (_, true) => Notation::DecimalComma,
    }
}

/// Says how a number such as `1,000` is read, where no other number of the table shows how.
pub(super) fn guess_note(header: &Header, lines: &[&Line]) -> Option<Message> {
    if Notation::shown_by(written_numbers(header, lines)).is_some() {
        return None;
    }
    let notation = notation(header, lines);
    let text = written_numbers(header, lines).find(|text| number::is_doubtful(text) && text.contains(','))?;
    let amount = Amount::read(text, notation).ok()?;
    Some(msg!("table-comma-guessed", text = text, value = amount.value))
}

/// The cells of numeric columns that hold text, and not a workbook's true number.
fn written_numbers<'a>(header: &'a Header, lines: &'a [&Line]) -> impl Iterator<Item = &'a str> {
    let numeric = header.columns.iter().filter(|(_, column)| column.is_numeric());
    let cells = numeric.flat_map(|(at, _)| lines.iter().filter_map(|line| line.cells.get(*at)));
    cells.filter(|cell| !cell.exact).map(|cell| cell.text.as_str())
}

/// The line's filled cells, with numbers in their plain form and lengths in millimetres.
pub(super) fn record(header: &Header, line: &Line, notation: Notation) -> Result<Record, Message> {
    check_fields(header, line)?;
    let mut record = Record::default();
    let mut own_unit = String::new();
    for (at, column) in &header.columns {
        let Some(cell) = line.cells.get(*at).filter(|cell| !["", "-", "–", "—"].contains(&cell.text.as_str()))
        else {
            continue;
        };
        let in_column = |cause| msg!("place-and-cause", place = column.caption(), cause = cause);
        if cell.is_error() {
            return Err(in_column(msg!("table-error-cell", value = &cell.text)));
        }
        let notation = if cell.exact { Notation::DecimalPoint } else { notation };
        let value = match column.holds {
            Type::Date => dates::date(cell).map_err(in_column)?,
            _ if column.key == "quantity" => {
                own_unit = match number::written_unit(&cell.text) {
                    "" => split_unit(header.title(*at)).unit,
                    written => written.to_owned(),
                };
                Amount::read(&cell.text, notation).map_err(in_column)?.value.to_string()
            }
            Type::Share => {
                let share = number::read_as(&cell.text, Unit::Percent, notation).map_err(in_column)?;
                format!("{share}{}", number::written_unit(&cell.text))
            }
            _ if column.is_numeric() => {
                figure(cell, column, header.title(*at), notation).map_err(in_column)?.to_string()
            }
            _ => header.text(line, column.key).unwrap_or_default().to_owned(),
        };
        let is_for_unit = column.key == "price" && header.has("quantity") && !names_mass(header.title(*at));
        record.set(if is_for_unit { "unit_price" } else { column.key }, value);
    }
    // "Ед." in a title stands for whatever the column of units says.
    if !["", "ед", "од"].contains(&own_unit.as_str()) {
        record.set("unit", own_unit);
    }
    Ok(record)
}

/// A price beside a quantity is for one of that quantity's units, unless its title names a mass.
fn names_mass(title: &str) -> bool {
    Unit::named(&split_unit(title).unit).is_some_and(|unit| Unit::Kilogram.factor_to(unit).is_some())
}

/// In a CSV file, a stray quotation mark swallows the next rows, and a stray separator shifts the cells after it.
fn check_fields(header: &Header, line: &Line) -> Result<(), Message> {
    let Some(separator) = header.table.separator.map(char::from) else { return Ok(()) };
    let mut multiline = line.cells.iter().filter(|cell| cell.text.contains('\n'));
    if multiline.any(|cell| cell.text.matches(separator).count() + 1 >= header.columns.len()) {
        return Err(msg!("table-open-quote"));
    }
    if line.cells.len() > header.own_line().fields {
        return Err(msg!("table-extra-cells"));
    }
    Ok(())
}

/// A cell's number in its column's unit. The cell's own unit comes before that of the column's `title`.
fn figure(cell: &Cell, column: &Column, title: &str, notation: Notation) -> Result<f64, Message> {
    let amount = Amount::read(&cell.text, notation)?;
    let unit = amount.unit.or_else(|| foreign_unit(title, column));
    let value = match unit {
        None => Some(amount.value),
        // A price is for one of the title's unit, and is kept for a kilogram.
        Some(per) if column.key == "price" && amount.unit.is_none() => {
            Unit::Kilogram.factor_to(per).map(|factor| amount.value * factor)
        }
        Some(_) => Amount { unit, ..amount }.in_unit(column.unit()),
    };
    let Some(value) = value else {
        let written = if amount.unit.is_some() { cell.text.clone() } else { format!("{} ({title})", cell.text) };
        return Err(column.unit().refusal(&written));
    };
    // No sheet is a millimetre or two long, whatever the table's other numbers suggest.
    if ["length", "width"].contains(&column.key) && value < 10.0 && !cell.exact && number::is_doubtful(&cell.text) {
        return Err(number::refusal_as_doubtful(&cell.text));
    }
    Ok((value * 1e6).round() / 1e6)
}

/// The unit that ends a title, unless the title is the column's own.
fn foreign_unit(title: &str, column: &Column) -> Option<Unit> {
    let unit = Unit::named(&split_unit(title).unit)?;
    if unit == column.unit() {
        return None;
    }
    let letters = fold::letters(title);
    let is_own = Language::ALL.iter().any(|language| fold::letters(&column.title(*language)) == letters);
    if is_own || letters == fold::letters(column.key) { None } else { Some(unit) }
}
