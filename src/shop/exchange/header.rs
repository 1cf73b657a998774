//! Finding the header of a table among titles and empty rows, and reading the rows below it.

use std::collections::HashMap;

use super::numbers::Marks;
use crate::import::table::{Line, Table};
use crate::shop::register::{Column, Type};
use crate::shop::{Record, fold};
use crate::text::{Language, Message, msg};
use crate::{Error, Result};

/// The header is looked for among so many lines.
const MOST_TITLE_LINES: usize = 60;
/// What people and accounting programs call a column, beside its own titles. The likelier come first.
const SYNONYMS: [(&str, &str); 19] = [
    (
        "designation",
        "part number|part no|part id|обозначение детали|позначення деталі|децимальный номер|шифр|артикул|part|item|деталь|изделие|виріб|код|code|id",
    ),
    ("name", "part name|название|назва|наименование детали|номенклатура|description|товар"),
    ("item", "part|деталь|артикул"),
    (
        "quantity",
        "qty|кол-во|колич|кол|к-во|к-сть|кіл-ть|count|pcs|шт|штук|amount|on hand|в наличии|у наявності|остаток|залишок",
    ),
    (
        "order",
        "order number|order no|номер заказа|№ заказа|заказ №|номер замовлення|№ замовлення|замовлення №|заказ покупателя|заказ на производство",
    ),
    ("customer", "client|клиент|клієнт|контрагент|покупатель|покупець"),
    ("due", "due date|deadline|срок исполнения|срок сдачи|срок поставки|дата отгрузки|термін виконання|строк"),
    ("grade", "material|материал|матеріал|марка стали|марка сталі|марка материала|марка матеріалу|steel|сталь"),
    ("thickness", "толщ|товщ|thk|s"),
    ("section", "profile|сортамент|сечение|прокат"),
    ("length", "l|дл"),
    ("width", "b|w|шир"),
    ("dimensions", "size|размер|розмір|размеры|габарит|габариты|формат"),
    ("drawing", "dxf|file|файл|файл dxf|креслення"),
    ("revision", "rev|изм|ревизия|ревізія|версия"),
    ("parent", "assembly|сборка|узел|вузол|родитель|куда входит|сборочная единица|product"),
    ("number", "lot|партия|партія|номер партии|номер партії"),
    ("price", "цена|ціна"),
    ("note", "comment|комментарий|коментар"),
];
const UNITS: [&str; 12] = ["мм", "mm", "шт", "pcs", "кг", "kg", "м", "m", "см", "cm", "ед", "од"];
const TOTALS: [&str; 8] = ["итого", "всего", "total", "totals", "grand total", "разом", "усього", "всього"];

pub(super) struct Header<'a> {
    pub table: &'a Table,
    /// Its index among the table's lines.
    line: usize,
    /// Each known column with its place in a line.
    pub columns: Vec<(usize, Column)>,
    pub unused: Vec<String>,
}

impl<'a> Header<'a> {
    /// The line, in any reading of the file, that names the most columns and all that are required.
    pub fn find(tables: &'a [Table], wanted: &[Column]) -> Result<Self> {
        let titles = titles(wanted);
        let lines =
            tables.iter().flat_map(|table| (0..table.lines.len().min(MOST_TITLE_LINES)).map(move |line| (table, line)));
        let headers =
            lines.map(|(table, line)| Self::at(table, line, &titles)).filter(|header| header.columns.len() > 1);
        let lacking = |header: &Self| wanted.iter().find(|column| column.required && !header.has(column.key));
        let best = headers.min_by_key(|header| (lacking(header).is_some(), std::cmp::Reverse(header.columns.len())));
        let known = || {
            wanted
                .iter()
                .map(|column| (column.caption)())
                .reduce(|list, next| msg!("shop-list", first = list, next = next))
        };
        let header = best.ok_or_else(|| {
            Error::input(msg!("table-no-header", known = known().unwrap_or_else(|| msg!("table-no-rows"))))
        })?;
        match lacking(&header) {
            Some(column) => {
                Err(Error::input(msg!("table-no-column", column = (column.caption)()))
                    .at_line(header.own_line().number))
            }
            None => Ok(header),
        }
    }

    fn at(table: &'a Table, line: usize, titles: &HashMap<String, (usize, Column)>) -> Self {
        let cells = &table.lines[line].cells;
        let mut known: Vec<(usize, usize, Column)> = Vec::new();
        for (at, cell) in cells.iter().enumerate() {
            let found = titles.get(&fold::letters(&cell.text)).or_else(|| titles.get(&split_unit(&cell.text).0));
            known.extend(found.map(|(rank, column)| (*rank, at, *column)));
        }
        known.sort_by_key(|(rank, at, column)| (column.key, *rank, *at));
        known.dedup_by_key(|(_, _, column)| column.key);
        known.sort_by_key(|(_, at, _)| *at);
        let columns: Vec<(usize, Column)> = known.into_iter().map(|(_, at, column)| (at, column)).collect();
        let unused = cells
            .iter()
            .enumerate()
            .filter(|(at, cell)| !cell.text.is_empty() && columns.iter().all(|(used, _)| used != at));
        Self { table, line, unused: unused.map(|(_, cell)| cell.text.clone()).collect(), columns }
    }

    pub fn own_line(&self) -> &'a Line {
        &self.table.lines[self.line]
    }

    fn has(&self, key: &str) -> bool {
        self.columns.iter().any(|(_, column)| column.key == key)
    }

    /// The number in a title such as "Заказ № 17 от 12.01.2027".
    pub fn order_in_title(&self) -> Option<String> {
        let cells = self.table.lines[..self.line].iter().flat_map(|line| &line.cells).map(|cell| cell.text.as_str());
        let title = cells.collect::<Vec<_>>().join(" ");
        let lower = title.to_lowercase();
        let (_, after) = title
            .split_once(['№', '#'])
            .filter(|_| ["заказ", "замовлення", "order"].iter().any(|word| lower.contains(word)))?;
        after.split_whitespace().next().map(|number| number.trim_end_matches([',', ';']).to_owned())
    }

    /// The lines of data, and the numbers of those that are totals, notes, or the header again on a new page.
    pub fn body(&self) -> (Vec<&'a Line>, Vec<usize>) {
        let below = &self.table.lines[self.line + 1..];
        let filled = |line: &'a Line| line.cells.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty());
        let is_total = |line| {
            filled(line)
                .next()
                .is_some_and(|first| TOTALS.iter().any(|word| fold::letters(word) == fold::letters(first)))
        };
        let has_quantity = |line: &Line| {
            let mut numeric = self.columns.iter().filter(|(_, column)| column.is_numeric());
            numeric.any(|(at, _)| {
                line.cells.get(*at).is_some_and(|cell| cell.text.starts_with(|letter: char| letter.is_ascii_digit()))
            })
        };
        // Signatures and notes stand under the last row of data, after the totals or an empty line.
        let last =
            below.iter().rposition(|line| has_quantity(line) && !is_total(line)).map_or(below.len(), |last| last + 1);
        let apart = |at: usize| {
            is_total(&below[at]) || (below[at].number > below[at - 1].number + 1 && filled(&below[at]).count() == 1)
        };
        let end = (last..below.len()).find(|at| apart(*at)).unwrap_or(below.len());
        let (mut lines, mut skipped) = (Vec::new(), Vec::new());
        for (at, line) in below.iter().enumerate() {
            let is_numbering = at == 0
                && filled(line).count() > 2
                && filled(line).zip(1..).all(|(text, number)| text == number.to_string());
            let is_rule = filled(line).all(|text| !text.contains(char::is_alphanumeric));
            if at >= end || is_numbering || is_rule || is_total(line) || line.cells == self.own_line().cells {
                skipped.push(line.number);
            } else {
                lines.push(line);
            }
        }
        (lines, skipped)
    }

    /// The line's filled cells, with numbers in their plain form and lengths in millimetres.
    pub fn record(&self, line: &Line, marks: Marks) -> Result<Record, Message> {
        if let Some(separator) = self.table.separator.map(char::from) {
            if line
                .cells
                .iter()
                .any(|cell| cell.text.contains('\n') && cell.text.matches(separator).count() + 1 >= self.columns.len())
            {
                return Err(msg!("table-open-quote"));
            }
            if line.cells.len() > self.own_line().fields {
                return Err(msg!("table-extra-cells"));
            }
        }
        let mut record = Record::default();
        for (at, column) in &self.columns {
            let Some(cell) = line.cells.get(*at).filter(|cell| !["", "-", "–", "—"].contains(&cell.text.as_str()))
            else {
                continue;
            };
            let in_column = |cause| msg!("place-and-cause", place = (column.caption)(), cause = cause);
            let scale = match (column.holds, split_unit(&self.own_line().cells[*at].text).1.as_str()) {
                (Type::Size, "м" | "m") if ["length", "width"].contains(&column.key) => 1000.0,
                (Type::Size, "см" | "cm") => 10.0,
                _ => 1.0,
            };
            // No sheet is a millimetre or two long, whatever the table's other numbers suggest.
            if ["length", "width"].contains(&column.key) && scale == 1.0 && marks.may_be_thousands(cell) {
                return Err(in_column(msg!("table-ambiguous-number", value = &cell.text)));
            }
            let value = match column.holds {
                Type::Share => cell.text.clone(),
                Type::Date => super::numbers::date(cell).map_err(in_column)?,
                _ if column.is_numeric() => {
                    ((marks.number(cell).map_err(in_column)? * scale * 1e6).round() / 1e6).to_string()
                }
                _ => cell.text.clone(),
            };
            record.set(column.key, value);
        }
        Ok(record)
    }
}

/// Every title that a column may have, with its rank among them.
fn titles(wanted: &[Column]) -> HashMap<String, (usize, Column)> {
    let mut titles = HashMap::new();
    for column in wanted {
        let own = Language::ALL.map(|language| column.title(language));
        for title in
            own.iter().flat_map(|title| [fold::letters(title), split_unit(title).0]).chain([fold::letters(column.key)])
        {
            titles.entry(title).or_insert((0, *column));
        }
    }
    for column in wanted {
        let synonyms = SYNONYMS.iter().filter(|(key, _)| *key == column.key).flat_map(|(_, names)| names.split('|'));
        for (rank, title) in synonyms.enumerate() {
            titles.entry(fold::letters(title)).or_insert((rank + 1, *column));
        }
    }
    titles
}

/// "Длина, мм" as its folded letters and its unit.
fn split_unit(title: &str) -> (String, String) {
    let lower = title.to_lowercase();
    let mut words: Vec<&str> =
        lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let has_name = words.len() > 1;
    let unit = words.pop_if(|last| has_name && UNITS.contains(last)).unwrap_or_default().to_owned();
    (fold::letters(&words.concat()), unit)
}
