//! Tables that flow over pages, with their head repeated.

use super::font::Face;
use super::{Document, LEADING, MARGIN};
use crate::report::picture::Picture;

const SIZE: f64 = 2.8;
const LINE: f64 = SIZE * LEADING;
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
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Cell {
    fn lines(&self, width: f64) -> (Vec<String>, Face) {
        let (text, face) = match self {
            Self::Text(text) => (text.as_str(), Face::Regular),
            Self::Bold(text) => (text.as_str(), Face::Bold),
            Self::Sketch(..) => ("", Face::Regular),
        };
        let mut lines = face.wrap(text, SIZE, width - 2.0 * PADDING);
        if lines.len() > MOST_LINES {
            lines.splice(MOST_LINES - 1.., ["…".to_owned()]);
        }
        (lines, face)
    }

    fn height(&self, width: f64) -> f64 {
        match self {
            Self::Sketch(_, height) => *height,
            _ => self.lines(width).0.len().max(1) as f64 * LINE + 0.9,
        }
    }
}

pub(crate) struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
    across: usize,
}

impl Table {
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns, rows: Vec::new(), across: 1 }
    }

    /// Sets a narrow table in so many runs side by side.
    pub fn across(self, across: usize) -> Self {
        Self { across: across.max(1), ..self }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    fn head(&self) -> Vec<Cell> {
        self.columns.iter().map(|column| Cell::Bold(column.title.clone())).collect()
    }

    fn widths(&self, page: f64) -> Vec<f64> {
        let run = (page + GUTTER) / self.across as f64 - GUTTER;
        let shares: f64 = self.columns.iter().map(|column| column.share).sum();
        self.columns.iter().map(|column| run * column.share / shares).collect()
    }
}

fn row_height(cells: &[Cell], widths: &[f64]) -> f64 {
    cells.iter().zip(widths).map(|(cell, width)| cell.height(*width)).fold(LINE, f64::max)
}

/// The height of the tallest run, when the rows are dealt evenly among `across` runs.
fn dealt_height(heights: &[f64], across: usize) -> f64 {
    heights.chunks(heights.len().div_ceil(across).max(1)).map(|run| run.iter().sum()).fold(0.0, f64::max)
}

impl Document {
    /// What the table takes if it stays on one page.
    pub fn table_height(&self, table: &Table) -> f64 {
        let widths = table.widths(self.width());
        let heights: Vec<f64> = table.rows.iter().map(|row| row_height(row, &widths)).collect();
        row_height(&table.head(), &widths) + dealt_height(&heights, table.across)
    }

    pub fn table(&mut self, table: &Table) {
        let (widths, head) = (table.widths(self.width()), table.head());
        let head_height = row_height(&head, &widths);
        let heights: Vec<f64> = table.rows.iter().map(|row| row_height(row, &widths)).collect();
        let mut next = 0;
        while next < heights.len() {
            self.make_room(head_height + heights[next]);
            let even = dealt_height(&heights[next..heights.len().min(next + 80 * table.across)], table.across);
            let (top, limit) = (self.cursor, self.cursor + self.room().min(head_height + even) + 1e-6);
            for run in 0..table.across {
                if next == heights.len() || (run > 0 && top + head_height + heights[next] > limit) {
                    break;
                }
                let left = MARGIN + run as f64 * (widths.iter().sum::<f64>() + GUTTER);
                self.table_row(table, &head, [left, top], head_height, Some(0.92));
                let (first, mut bottom) = (next, top + head_height);
                while next < heights.len() && (next == first || bottom + heights[next] <= limit) {
                    self.table_row(table, &table.rows[next], [left, bottom], heights[next], None);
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

    fn table_row(&mut self, table: &Table, cells: &[Cell], [mut left, top]: [f64; 2], height: f64, fill: Option<f64>) {
        for (number, (column, width)) in table.columns.iter().zip(table.widths(self.width())).enumerate() {
            self.frame([left, top], [width, height], 0.15, fill);
            if let Some(Cell::Sketch(picture, _)) = cells.get(number) {
                self.sketch(picture, [left + PADDING, top + PADDING], [width - 2.0 * PADDING, height - 2.0 * PADDING]);
            } else if let Some((lines, face)) = cells.get(number).map(|cell| cell.lines(width)) {
                let mut baseline = top + (height - lines.len() as f64 * LINE) / 2.0 + 0.97 * SIZE;
                for line in lines {
                    let indent = if column.to_right { width - PADDING - face.width(&line, SIZE) } else { PADDING };
                    self.text(line, [left + indent, baseline], SIZE, face);
                    baseline += LINE;
                }
            }
            left += width;
        }
    }
}
