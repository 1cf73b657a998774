//! Numbers and dates as a table spells them. `1,000` is one in 1С and a thousand in an English Excel.

use jiff::ToSpan;

use super::header::Header;
use crate::import::table::{Cell, Line};
use crate::shop::database::register::parse;
use crate::text::{Message, msg};

/// The decimal mark of a table, where it can be told.
#[derive(Clone, Copy)]
pub(super) struct Marks(Option<char>);

impl Marks {
    /// By the numbers that can be read in one way only, else by the separator and the header's language.
    pub fn of(header: &Header, lines: &[&Line]) -> Self {
        let numeric = header.columns.iter().filter(|(_, column)| column.is_numeric());
        let cells = numeric.flat_map(|(at, _)| lines.iter().filter_map(|line| line.cells.get(*at)));
        let mut plain = cells
            .filter(|cell| !cell.exact && doubtful(&cell.text).is_none())
            .filter_map(|cell| decimal_mark(&cell.text));
        if let Some(first) = plain.next() {
            return Self(plain.all(|mark| mark == first).then_some(first));
        }
        let is_cyrillic = header.own_line().cells.iter().any(|cell| !cell.text.is_ascii());
        Self(match (header.table.separator, is_cyrillic) {
            (Some(b','), false) => Some('.'),
            (Some(b','), true) => None,
            (Some(b';'), _) | (_, true) => Some(','),
            _ => None,
        })
    }

    /// Whether it reads as a number below ten, but could be thousands.
    pub fn may_be_thousands(self, cell: &Cell) -> bool {
        !cell.exact && doubtful(&cell.text).is_some() && self.number(cell).is_ok_and(|number| number < 10.0)
    }

    pub fn number(self, cell: &Cell) -> Result<f64, Message> {
        let text = &cell.text;
        let decimal = match (doubtful(text), self.0) {
            _ if cell.exact => Some('.'),
            (None, _) => decimal_mark(text),
            (Some(mark), Some(decimal)) if mark == decimal || decimal == '.' => Some(decimal),
            (Some(_), _) => return Err(msg!("table-ambiguous-number", value = text)),
        };
        // The other mark sets thousands apart, as a space does.
        let spaced = text.replace(|letter| ".,".contains(letter) && Some(letter) != decimal, " ");
        parse::number(&spaced).or_else(|_| parse::number(text))
    }
}

/// The mark in a number such as `1,250`, which may be either a decimal mark or a separator of thousands.
fn doubtful(text: &str) -> Option<char> {
    let (whole, rest) = text.split_once(['.', ','])?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let either =
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3 && digits(whole) && digits(rest);
    text[whole.len()..].chars().next().filter(|_| either)
}

/// The last mark between digits, unless it occurs more than once.
fn decimal_mark(text: &str) -> Option<char> {
    let number = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    number.chars().rfind(|letter| ".,".contains(*letter)).filter(|mark| number.matches(*mark).count() == 1)
}

/// As `2027-01-31`. A bare number is a day as spreadsheets count them.
pub(super) fn date(cell: &Cell) -> Result<String, Message> {
    let serial = cell.text.parse::<f64>().ok().filter(|days| (30_000.0..100_000.0).contains(days));
    let counted =
        serial.and_then(|days| "1899-12-30".parse::<jiff::civil::Date>().ok()?.checked_add((days as i64).days()).ok());
    counted.map_or_else(|| parse::date(&cell.text), Ok).map(|date| date.to_string())
}
