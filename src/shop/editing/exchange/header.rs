//! Finding the header of a table among titles and empty rows.

use std::collections::HashMap;

use super::units;
use crate::import::table::{Line, Table};

use crate::shop::database::register::Column;
use crate::text::fold;
use crate::text::{Language, Message, msg};
use crate::{Error, Result};

/// The header is looked for among so many lines.
const MOST_TITLE_LINES: usize = 60;
/// What people and accounting programs call a column, beside its own titles. The likelier come first.
const SYNONYMS: [(&str, &str); 29] = [
    (
        "designation",
        "part number|part no|part id|обозначение детали|позначення деталі|децимальный номер|шифр|артикул|part|item|деталь|изделие|виріб|код|code|id",
    ),
    ("name", "part name|название|назва|наименование детали|номенклатура|description|товар"),
    ("item", "part|деталь|артикул"),
    (
        "quantity",
        "qty|кол-во|колич|кол|к-во|к-сть|кіл-ть|count|pcs|шт|штук|amount|on hand|в наличии|у наявності|остаток|залишок|конечный остаток|кінцевий залишок|остаток на конец|залишок на кінець",
    ),
    (
        "order",
        "order number|order no|номер заказа|№ заказа|заказ №|номер замовлення|№ замовлення|замовлення №|заказ покупателя|заказ на производство",
    ),
    ("customer", "client|клиент|клієнт|контрагент|покупатель|покупець"),
    (
        "due",
        "due date|deadline|срок исполнения|срок сдачи|срок поставки|дата отгрузки|срок изготовления|срок выполнения|дата выпуска|желаемая дата отгрузки|дата готовности|дата відвантаження|термін виконання|строк",
    ),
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
    ("unit", "ед|единица|единица измерения|ед измерения|од|одиниця|одиниця виміру|од виміру|units|uom|unit of measure"),
    ("position", "поз|pos|item no"),
    (
        "metal",
        "номенклатура|наименование|найменування|наименование номенклатуры|товар|материал|матеріал|тмц|description",
    ),
    ("variant", "характеристика|характеристика номенклатуры"),
    (
        "price",
        "цена|ціна|цена руб|ціна грн|цена за ед|цена за единицу|ціна за одиницю|цена без ндс|ціна без пдв|unit price",
    ),
    (
        "value",
        "сумма|сума|сумма руб|сума грн|стоимость|вартість|себестоимость|собівартість|сумма без ндс|сума без пдв|cost",
    ),
    ("heat", "номер плавки|№ плавки|плавка №|heat no|heat number"),
    (
        "certificate",
        "сертификат качества|№ сертификата|номер сертификата|сертифікат якості|№ сертифіката|номер сертифіката",
    ),
    ("owner", "владелец|давалец|собственник|власник|давалець"),
    ("expected", "ожидаемая дата|ожидаемая дата поступления|очікувана дата|expected date"),
    ("mitres", "углы торцов|кути торців|miters"),
    ("note", "comment|комментарий|коментар"),
];
const UNITS: &str = "мм mm шт pcs кг kg т t тн тонн lb lbs м m м2 m2 м² m² см cm in inch дюйм г g ед од";
/// Titles of a quantity that is what the store holds, not what it receives.
const BALANCES: [&str; 9] = [
    "on hand",
    "в наличии",
    "у наявності",
    "остаток",
    "залишок",
    "конечный остаток",
    "кінцевий залишок",
    "остаток на конец",
    "залишок на кінець",
];
/// Columns whose values are names, though they may look like numbers.
const NAMES: [&str; 11] =
    ["position", "order", "number", "designation", "name", "parent", "item", "grade", "heat", "certificate", "level"];

pub(super) struct Header<'a> {
    pub table: &'a Table,
    /// Its index among the table's lines.
    line: usize,
    /// Each known column with its place in a line.
    pub columns: Vec<(usize, Column)>,
    pub unused: Vec<String>,
    /// The places of the columns where whole numbers that are names have come as `18.0`.
    pub floated: Vec<usize>,
}

impl<'a> Header<'a> {
    /// The line, in any reading of the file, that names the most columns and all that are required.
    pub fn find(tables: impl Iterator<Item = &'a Table>, wanted: &[Column]) -> Result<Self> {
        let titles = titles(wanted);
        let lines =
            tables.flat_map(|table| (0..table.lines.len().min(MOST_TITLE_LINES)).map(move |line| (table, line)));
        let headers =
            lines.map(|(table, line)| Self::at(table, line, &titles)).filter(|header| header.columns.len() > 1);
        let lacking = |header: &Self| wanted.iter().find(|column| column.required && !header.has(column.key));
        let best = headers.min_by_key(|header| {
            (lacking(header).is_some(), header.own_line().is_hidden, std::cmp::Reverse(header.columns.len()))
        });
        let known = || {
            wanted
                .iter()
                .map(|column| column.caption())
                .reduce(|list, next| msg!("shop-list", first = list, next = next))
        };
        let header = best.ok_or_else(|| {
            Error::input(msg!("table-no-header", known = known().unwrap_or_else(|| msg!("table-no-rows"))))
        })?;
        let Some(column) = lacking(&header) else { return Ok(Self { floated: header.floated_columns(), ..header }) };
        let cause = msg!("table-no-column", column = column.caption());
        let cause = header
            .hidden_columns()
            .into_iter()
            .fold(cause, |cause, note| msg!("table-cause-and-note", cause = cause, note = note));
        Err(Error::input(cause).at_line(header.own_line().number))
    }

    pub fn hidden_columns(&self) -> Option<Message> {
        let titles = &self.own_line().hidden_cells;
        (!titles.is_empty()).then(|| msg!("table-hidden-columns", columns = titles.join("; ")))
    }

    /// Programs that hold every number as a fraction write 18 as `18.0`. Beside `18.1` it is a name of its own.
    fn floated_columns(&self) -> Vec<usize> {
        let is_floated = |at: &usize| {
            let cells = self.lines_below().iter().filter_map(|line| line.cells.get(*at));
            let mut fractions = cells.filter_map(|cell| split_fraction(&cell.text)).peekable();
            fractions.peek().is_some() && fractions.all(|(_, fraction)| matches!(fraction, "0" | "00"))
        };
        let names = self.columns.iter().filter(|(_, column)| NAMES.contains(&column.key));
        names.map(|(at, _)| *at).filter(is_floated).collect()
    }

    /// What a line holds in a column of text, if the table has both.
    pub fn text<'b>(&self, line: &'b Line, key: &str) -> Option<&'b str> {
        let at = self.place(key)?;
        let text = line.cells.get(at).map(|cell| cell.text.as_str()).filter(|text| !text.is_empty())?;
        match split_fraction(text) {
            Some((whole, _)) if self.floated.contains(&at) => Some(whole),
            _ => Some(text),
        }
    }

    pub fn title(&self, at: usize) -> &'a str {
        &self.own_line().cells[at].text
    }

    pub fn states_balance(&self) -> bool {
        let title = self.place("quantity").map(|at| split_unit(self.title(at)).letters);
        BALANCES.iter().any(|name| Some(fold::letters(name)) == title)
    }

    fn at(table: &'a Table, line: usize, titles: &HashMap<String, (usize, Column)>) -> Self {
        let cells = &table.lines[line].cells;
        struct Match {
            rank: usize,
            at: usize,
            column: Column,
        }
        let mut known = Vec::new();
        for (at, cell) in cells.iter().enumerate() {
            let found = titles.get(&fold::letters(&cell.text)).or_else(|| titles.get(&split_unit(&cell.text).letters));
            known.extend(found.map(|&(rank, column)| Match { rank, at, column }));
        }
        // «Формат» is a sheet's size in a store's list, and that of a drawing's paper in a specification.
        let is_specification = known.iter().any(|found| found.column.key == "position");
        known.retain(|found| {
            let is_format = found.column.key == "dimensions" && fold::letters(&cells[found.at].text) == "ФОРМАТ";
            let mut below = table.lines[line + 1..].iter().filter_map(|line| line.cells.get(found.at));
            !(is_format && (is_specification || below.any(|cell| is_paper_format(&cell.text))))
        });
        known.sort_by_key(|found| {
            // A count of pieces is surer than the same stock by mass.
            let is_measured =
                found.column.key == "quantity" && units::is_measure(&split_unit(&cells[found.at].text).unit);
            (found.column.key, is_measured, found.rank, found.at)
        });
        known.dedup_by_key(|found| found.column.key);
        known.sort_by_key(|found| found.at);
        let columns: Vec<(usize, Column)> = known.into_iter().map(|found| (found.at, found.column)).collect();
        let unused = cells
            .iter()
            .enumerate()
            .filter(|(at, cell)| !cell.text.is_empty() && columns.iter().all(|(used, _)| used != at));
        Self { table, line, unused: unused.map(|(_, cell)| cell.text.clone()).collect(), columns, floated: Vec::new() }
    }

    pub fn own_line(&self) -> &'a Line {
        &self.table.lines[self.line]
    }

    fn place(&self, key: &str) -> Option<usize> {
        self.columns.iter().find(|(_, column)| column.key == key).map(|(at, _)| *at)
    }

    pub fn has(&self, key: &str) -> bool {
        self.place(key).is_some()
    }

    /// The column that gives each row's place in a tree. Positions do if they are outline numbers such as 1.2.
    pub fn level_key(&self) -> Option<&'static str> {
        let mut positions = self.lines_below().iter().filter_map(|line| self.text(line, "position"));
        if self.has("level") { Some("level") } else { positions.any(is_outline_number).then_some("position") }
    }

    pub fn lines_below(&self) -> &'a [Line] {
        &self.table.lines[self.line + 1..]
    }

    /// The lines that stand above it.
    pub fn titles(&self) -> &'a [Line] {
        &self.table.lines[..self.line]
    }
}

/// "Длина, мм" taken apart.
pub(super) struct Title {
    /// Folded.
    letters: String,
    pub unit: String,
}

/// The one of `wanted` that has this title.
pub(super) fn known_as(title: &str, wanted: &[Column]) -> Option<Column> {
    titles(wanted).get(&fold::letters(title)).map(|(_, column)| *column)
}

/// Every title that a column may have, with its rank among them.
fn titles(wanted: &[Column]) -> HashMap<String, (usize, Column)> {
    let mut titles = HashMap::new();
    for column in wanted {
        let own = Language::ALL.map(|language| column.title(language));
        for title in own
            .iter()
            .flat_map(|title| [fold::letters(title), split_unit(title).letters])
            .chain([fold::letters(column.key)])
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

/// The digits before and after the only decimal mark, if the text is nothing else.
fn split_fraction(text: &str) -> Option<(&str, &str)> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain = |whole: &str| whole == "0" || !whole.starts_with('0');
    text.split_once(['.', ',']).filter(|(whole, fraction)| is_digits(whole) && is_plain(whole) && is_digits(fraction))
}

pub(super) fn split_unit(title: &str) -> Title {
    let lower = title.to_lowercase();
    let mut words: Vec<&str> =
        lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let has_name = words.len() > 1;
    let unit =
        words.pop_if(|last| has_name && UNITS.split(' ').any(|unit| unit == *last)).unwrap_or_default().to_owned();
    Title { letters: fold::letters(&words.concat()), unit }
}

/// Such as `А3`, `А4×3`, `БЧ` or `*)`: the paper that a part is drawn on.
fn is_paper_format(text: &str) -> bool {
    let text = fold::key(text);
    let is_of_series_a = text.strip_prefix('А').is_some_and(|rest| rest.starts_with(['0', '1', '2', '3', '4', '5']));
    is_of_series_a || ["БЧ", "БК", "Х)", "Х"].contains(&text.as_str())
}

pub(super) fn is_outline_number(text: &str) -> bool {
    let text = text.trim_matches('.');
    text.contains('.') && text.split('.').all(|number| number.parse::<u32>().is_ok())
}
