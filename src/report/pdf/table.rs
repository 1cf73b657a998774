//! Tables that flow over pages, with their head repeated.

use super::font::Face;
use super::{Document, LEADING, MARGIN};
use crate::report::picture::Picture;

const SIZE: f64 = 2.8;
/// A table that is fitted to its contents is set no smaller.
const LEAST_SIZE: f64 = 1.8;
/// A longer word is broken, and a longer text is wrapped though there is room, mm.
const LONGEST_WORD: f64 = 40.0;
const LONGEST_TEXT: f64 = 70.0;
const PADDING: f64 = 1.0;
/// Between tables that stand side by side.
const GUTTER: f64 = 3.0;
/// A cell's text is cut off after so many lines, so that any row fits on a page.
const MOST_LINES: usize = 20;

pub(crate) struct Column {
    title: String,
    /// Its width, relative to the others'.
    share: f64,
    to_right: bool,
}

impl Column {
    pub fn text(title: impl Into<String>, share: f64) -> Self {
        Self { title: title.into(), share, to_right: false }
    }

    pub fn number(title: impl Into<String>, share: f64) -> Self {
        Self { to_right: true, ..Self::text(title, share) }
    }
}

pub(crate) enum Cell {
    /// Wrapped to the column.
    Text(String),
    Bold(String),
    /// A picture fitted to the column and to this height.
    Sketch(Picture, f64),
    /// A name in bold, over the bar code of another text.
    Coded {
        name: String,
        code: String,
    },
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Cell {
    fn text(&self) -> (&str, Face) {
        match self {
            Self::Text(text) => (text, Face::Regular),
            Self::Bold(text) | Self::Coded { name: text, .. } => (text, Face::Bold),
            Self::Sketch(..) => ("", Face::Regular),
        }
    }

    fn lines(&self, width: f64, size: f64) -> (Vec<String>, Face) {
        let (text, face) = self.text();
        let mut lines = face.wrap(text, size, width - 2.0 * PADDING);
        if lines.len() > MOST_LINES {
            lines.splice(MOST_LINES - 1.., ["…".to_owned()]);
        }
        (lines, face)
    }

    fn height(&self, width: f64, size: f64) -> f64 {
        match self {
            Self::Sketch(_, height) => *height,
            _ => self.lines(width, size).0.len().max(1) as f64 * size * LEADING + 0.9 + self.code_height(),
        }
    }

    fn code_height(&self) -> f64 {
        if matches!(self, Self::Coded { .. }) { 13.0 } else { 0.0 }
    }

    /// The widths of its longest word and of all of it.
    fn extent(&self) -> [f64; 2] {
        let (text, face) = self.text();
        let word = text.split_whitespace().map(|word| face.width(word, SIZE)).fold(0.0, f64::max);
        [word.min(LONGEST_WORD), face.width(text, SIZE).min(LONGEST_TEXT)]
    }
}

/// How a table is set on a page.
struct Setting {
    widths: Vec<f64>,
    /// Of its letters.
    size: f64,
}

impl Setting {
    fn row_height(&self, cells: &[Cell]) -> f64 {
        let heights = cells.iter().zip(&self.widths).map(|(cell, width)| cell.height(*width, self.size));
        heights.fold(self.size * LEADING, f64::max)
    }
}

pub(crate) struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
    across: usize,
    is_fitted: bool,
}

impl Table {
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns, rows: Vec::new(), across: 1, is_fitted: false }
    }

    /// Sets a narrow table in so many runs side by side.
    pub fn across(self, across: usize) -> Self {
        Self { across: across.max(1), ..self }
    }

    /// The columns take their widths from their contents, and the letters shrink until no number or word is broken.
    pub fn fitted(self) -> Self {
        Self { is_fitted: true, ..self }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    fn head(&self) -> Vec<Cell> {
        self.columns.iter().map(|column| Cell::Bold(column.title.clone())).collect()
    }

    fn setting(&self, page: f64) -> Setting {
        let run = (page + GUTTER) / self.across as f64 - GUTTER;
        if self.is_fitted {
            return self.fitted_to(run);
        }
        let shares: f64 = self.columns.iter().map(|column| column.share).sum();
        Setting { widths: self.columns.iter().map(|column| run * column.share / shares).collect(), size: SIZE }
    }

    fn fitted_to(&self, run: f64) -> Setting {
        // For each column, the width that it needs, and that at which nothing in it wraps.
        let extent = |(at, (column, title)): (usize, (&Column, Cell))| {
            let cells = self.rows.iter().filter_map(|row| row.get(at)).map(Cell::extent);
            let title = title.extent()[0].max(1.0);
            cells.fold([title; 2], |[needed, wanted], [word, whole]| {
                [needed.max(if column.to_right { whole } else { word }), wanted.max(whole)]
            })
        };
        let extents: Vec<[f64; 2]> = self.columns.iter().zip(self.head()).enumerate().map(extent).collect();
        let [needed, wanted] = [0, 1].map(|which| extents.iter().map(|extent| extent[which]).sum::<f64>());
        // A little more than the padding, so that rounding breaks nothing.
        let around = 2.0 * PADDING + 0.01;
        let room = (run - around * extents.len() as f64).max(1.0);
        let scale = (room / needed).min(1.0);
        let towards_wanted = ((room - needed) / (wanted - needed).max(1e-9)).clamp(0.0, 1.0);
        let spare = (room - wanted).max(0.0) / extents.len() as f64;
        let width = |[needed, wanted]: &[f64; 2]| scale * needed + towards_wanted * (wanted - needed) + spare + around;
        Setting { widths: extents.iter().map(width).collect(), size: (scale * SIZE).max(LEAST_SIZE) }
    }
}

/// The height of the tallest run, when the rows are dealt evenly among `across` runs.
fn dealt_height(heights: &[f64], across: usize) -> f64 {
    heights.chunks(heights.len().div_ceil(across).max(1)).map(|run| run.iter().sum()).fold(0.0, f64::max)
}

impl Document {
    /// What the table takes if it stays on one page.
    pub fn table_height(&self, table: &Table) -> f64 {
        let setting = table.setting(self.width());
        let heights: Vec<f64> = table.rows.iter().map(|row| setting.row_height(row)).collect();
        setting.row_height(&table.head()) + dealt_height(&heights, table.across)
    }

    pub fn table(&mut self, table: &Table) {
        let setting = table.setting(self.width());
        let head = table.head();
        let head_height = setting.row_height(&head);
        let heights: Vec<f64> = table.rows.iter().map(|row| setting.row_height(row)).collect();
        let mut next = 0;
        while next < heights.len() {
            self.make_room(head_height + heights[next]);
            let even = dealt_height(&heights[next..heights.len().min(next + 80 * table.across)], table.across);
            let top = self.cursor;
            let limit = self.cursor + self.room().min(head_height + even) + 1e-6;
            for run in 0..table.across {
                if next == heights.len() || (run > 0 && top + head_height + heights[next] > limit) {
                    break;
                }
                let left = MARGIN + run as f64 * (setting.widths.iter().sum::<f64>() + GUTTER);
                self.table_row(table, &setting, &head, [left, top], head_height, Some(0.92));
                let first = next;
                let mut bottom = top + head_height;
                while next < heights.len() && (next == first || bottom + heights[next] <= limit) {
                    self.table_row(table, &setting, &table.rows[next], [left, bottom], heights[next], None);
                    bottom += heights[next];
                    next += 1;
                }
                self.cursor = self.cursor.max(bottom);
            }
            if next < heights.len() {
                self.cursor = self.paper[1];
            }
        }
        self.cursor += 2.0;
    }

    fn table_row(
        &mut self,
        table: &Table,
        setting: &Setting,
        cells: &[Cell],
        [mut left, top]: [f64; 2],
        height: f64,
        fill: Option<f64>,
    ) {
        let size = setting.size;
        let line_height = setting.size * LEADING;
        for (number, (column, &width)) in table.columns.iter().zip(&setting.widths).enumerate() {
            self.frame([left, top], [width, height], 0.15, fill);
            if let Some(Cell::Sketch(picture, _)) = cells.get(number) {
                self.sketch(picture, [left + PADDING, top + PADDING], [width - 2.0 * PADDING, height - 2.0 * PADDING]);
            } else if let Some((lines, face)) = cells.get(number).map(|cell| cell.lines(width, size)) {
                let for_code = cells[number].code_height();
                if let Cell::Coded { code, .. } = &cells[number] {
                    self.bar_code(code, [left, top + height - for_code], [width, for_code - PADDING]);
                }
                let mut baseline = top + (height - for_code - lines.len() as f64 * line_height) / 2.0 + 0.97 * size;
                for line in lines {
                    let indent = if column.to_right { width - PADDING - face.width(&line, size) } else { PADDING };
                    self.text(line, [left + indent, baseline], size, face);
                    baseline += line_height;
                }
            }
            left += width;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fitted_table_breaks_no_number_and_no_word() {
        let mut table = Table::new((0..14).map(|_| Column::number("Количество, шт.", 1.0)).collect()).fitted();
        table.row((0..14).map(|_| Cell::Bold("1 258 068,76".into())));
        let setting = table.setting(277.0);
        let lines = |cell: &Cell| cell.lines(setting.widths[0], setting.size).0;
        assert_eq!(
            [lines(&table.rows[0][0]), lines(&table.head()[0])].concat(),
            ["1 258 068,76", "Количество,", "шт."]
        );
        assert!(setting.size < SIZE && (setting.widths.iter().sum::<f64>() - 277.0).abs() < 1e-6);
    }
}
