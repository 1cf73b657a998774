//! A writer of A4 and A3 documents in black and white. Blocks follow one another down the page and flow on to the next.
//! Lengths are mm of paper, and y runs down from the top.

mod bar_code;
mod drawing;
mod file;
mod font;
mod table;

use std::fmt::Write;

pub(crate) use table::{Cell, Column, Table};

use self::font::Face;
use crate::Result;
use crate::text::{Language, tr};

const MARGIN: f64 = 10.0;
const TEXT: f64 = 3.1;
const SMALL: f64 = 2.3;
/// From baseline to baseline, over the size of the font.
const LEADING: f64 = 1.25;
const PARAGRAPH_GAP: f64 = 1.5;

pub(crate) struct Document {
    title: String,
    language: Language,
    /// Width and height.
    paper: [f64; 2],
    pages: Vec<Page>,
    heading: String,
    /// The top of the next block.
    cursor: f64,
}

#[derive(Default)]
struct Page {
    /// PDF path operators. All text lies over them.
    graphics: String,
    texts: Vec<Text>,
}

struct Text {
    text: String,
    /// The left end of the baseline.
    at: [f64; 2],
    size: f64,
    face: Face,
}

impl Document {
    /// With no page yet.
    pub fn new(title: impl Into<String>, language: Language, landscape: bool) -> Self {
        let paper = if landscape { [297.0, 210.0] } else { [210.0, 297.0] };
        Self { title: title.into(), language, paper, pages: Vec::new(), heading: String::new(), cursor: f64::MAX }
    }

    /// On paper twice as large, before it has a page.
    pub fn on_a3(self) -> Self {
        Self { paper: self.paper.map(|side| (side * std::f64::consts::SQRT_2).round()), ..self }
    }

    /// Starts a page. Pages that its blocks flow on to repeat the heading.
    pub fn page(&mut self, heading: impl Into<String>) {
        self.heading = heading.into();
        self.open_page(&self.heading.clone());
    }

    /// The height still free on this page.
    pub fn room(&self) -> f64 {
        self.paper[1] - MARGIN - 2.0 - self.cursor
    }

    /// A row of boxes across the page, each a caption over a value, as wide as its text needs.
    pub fn title_block(&mut self, fields: &[(String, String)]) {
        self.boxes(fields, self.width());
    }

    /// The same with a bar code to the right of the boxes.
    pub fn title_block_with_code(&mut self, fields: &[(String, String)], code: &str) {
        const CODE: f64 = 40.0;
        self.boxes(fields, self.width() - CODE);
        self.bar_code(code, [MARGIN + self.width() - CODE, self.cursor - 11.0], [CODE, 10.0]);
    }

    fn boxes(&mut self, fields: &[(String, String)], across: f64) {
        let need = |(caption, value): &(String, String)| {
            Face::Regular.width(caption, SMALL).max(Face::Bold.width(value, 3.5)).min(90.0) + 3.0
        };
        let total: f64 = fields.iter().map(need).sum();
        if total > across && fields.len() > 1 {
            let (first, second) = fields.split_at(fields.len().div_ceil(2));
            self.boxes(first, across);
            self.cursor -= 2.0;
            return self.boxes(second, across);
        }
        let top = self.reserve(11.0);
        let mut left = MARGIN;
        let spare = (across - total) / fields.len() as f64;
        for field in fields {
            let width = need(field) + spare;
            self.frame([left, top], [width, 9.0], 0.3, None);
            self.fitted(&field.0, [left + 1.3, top + 3.0], width - 2.6, SMALL, Face::Regular);
            self.fitted(&field.1, [left + 1.3, top + 7.4], width - 2.6, 3.5, Face::Bold);
            left += width;
        }
    }

    /// Empty boxes to sign in, right of the page's heading.
    pub fn signatures(&mut self, captions: &[String]) {
        const WIDTH: f64 = 50.0;
        for (from_right, caption) in (1..).zip(captions.iter().rev()) {
            let corner = [self.paper[0] - MARGIN - f64::from(from_right) * WIDTH, MARGIN - 3.5];
            self.frame(corner, [WIDTH, 9.0], 0.3, None);
            self.fitted(caption, [corner[0] + 1.3, corner[1] + 3.0], WIDTH - 2.6, SMALL, Face::Regular);
        }
    }

    /// The title of a section, kept with what follows it.
    pub fn heading(&mut self, text: &str) {
        self.make_room(25.0);
        let top = self.reserve(7.5);
        self.fitted(text, [MARGIN, top + 5.3], self.width(), 3.7, Face::Bold);
    }

    pub fn paragraph(&mut self, text: &str) {
        for line in Face::Regular.wrap(text, TEXT, self.width()) {
            let top = self.reserve(TEXT * LEADING);
            self.text(line, [MARGIN, top + TEXT], TEXT, Face::Regular);
        }
        self.cursor += PARAGRAPH_GAP;
    }

    pub fn paragraph_height(&self, text: &str) -> f64 {
        Face::Regular.wrap(text, TEXT, self.width()).len() as f64 * TEXT * LEADING + PARAGRAPH_GAP
    }

    /// Numbers the pages and writes the file.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.make_room(0.0);
        let count = self.pages.len();
        let baseline = self.paper[1] - MARGIN + 2.0;
        let made = format!("Raskroy · {}", jiff::ZonedDateTime::now().strftime("%d.%m.%Y %H:%M"));
        for (number, page) in self.pages.iter_mut().enumerate() {
            let folio = tr!(self.language, "report-page", number = number + 1, count = count);
            let right = self.paper[0] - MARGIN - Face::Regular.width(&folio, SMALL);
            for (text, left) in [(made.clone(), MARGIN), (folio, right)] {
                page.texts.push(Text { text, at: [left, baseline], size: SMALL, face: Face::Regular });
            }
        }
        file::write(&self.title, self.paper, &self.pages)
    }

    pub fn width(&self) -> f64 {
        self.paper[0] - 2.0 * MARGIN
    }

    fn open_page(&mut self, heading: &str) {
        self.pages.push(Page::default());
        self.fitted(heading, [MARGIN, MARGIN + 4.0], self.width(), 4.8, Face::Bold);
        self.cursor = MARGIN + 6.5;
    }

    fn make_room(&mut self, height: f64) {
        if self.pages.is_empty() {
            self.page(self.title.clone());
        } else if self.room() < height - 1e-6 && height > 0.0 {
            self.open_page(&tr!(self.language, "report-continued", heading = &self.heading));
        }
    }

    /// Takes a band of this page or the next, and returns its top.
    fn reserve(&mut self, height: f64) -> f64 {
        self.make_room(height);
        self.cursor += height;
        self.cursor - height
    }

    fn current(&mut self) -> &mut Page {
        self.make_room(0.0);
        let last = self.pages.len() - 1;
        &mut self.pages[last]
    }

    fn text(&mut self, text: String, at: [f64; 2], size: f64, face: Face) {
        self.current().texts.push(Text { text, at, size, face });
    }

    /// One line, made smaller and then cut short to fit `width`.
    fn fitted(&mut self, text: &str, at: [f64; 2], width: f64, size: f64, face: Face) {
        let size = (0.999 * width / face.width(text, 1.0)).clamp(SMALL.min(size), size);
        self.text(face.shorten(text, size, width), at, size, face);
    }

    fn frame(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], line: f64, fill: Option<f64>) {
        let paint = if fill.is_some() { "B" } else { "S" };
        let fill = fill.unwrap_or(1.0);
        let _ = writeln!(self.current().graphics, "{line} w {fill} g {x:.2} {y:.2} {width:.2} {height:.2} re {paint}");
    }
}
