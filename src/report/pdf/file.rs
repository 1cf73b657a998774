//! Finished pages into the bytes of a PDF file.

use std::fmt::Write as _;
use std::io::Write as _;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, TextStr};

use super::Page;
use super::embedding::EmbeddedFont;
use super::font::Face;
use crate::text::msg;
use crate::{Error, Result};

const POINTS_PER_MM: f64 = 72.0 / 25.4;
const FACES: [Face; 2] = [Face::Regular, Face::Bold];

/// A PDF file in the making, which numbers its objects.
pub(super) struct File {
    pub pdf: Pdf,
    next: Ref,
}

impl File {
    pub fn new_id(&mut self) -> Ref {
        self.next.bump()
    }

    pub fn compressed_stream(&mut self, content: &[u8]) -> Option<Ref> {
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::new(3));
        packer.write_all(content).ok()?;
        let id = self.new_id();
        self.pdf.stream(id, &packer.finish().ok()?).filter(Filter::FlateDecode);
        Some(id)
    }
}

pub(super) fn write(title: &str, paper: [f64; 2], pages: &[Page]) -> Result<Vec<u8>> {
    assemble(title, paper, pages).ok_or_else(|| Error::system(msg!("report-pdf-failed")))
}

fn assemble(title: &str, paper: [f64; 2], pages: &[Page]) -> Option<Vec<u8>> {
    let mut file = File { pdf: Pdf::new(), next: Ref::new(1) };
    let [catalogue, tree, about] = [(); 3].map(|()| file.new_id());
    let mut fonts = Vec::new();
    for face in FACES {
        let texts = pages.iter().flat_map(|page| &page.texts).filter(|text| text.face == face);
        fonts.push(EmbeddedFont::new(&mut file, face, texts.flat_map(|text| text.text.chars()))?);
    }
    let [width, height] = paper.map(|side| (side * POINTS_PER_MM) as f32);
    let mut page_ids = Vec::new();
    for page in pages {
        let content = file.compressed_stream(operators(page, paper[1], &fonts).as_bytes())?;
        let id = file.new_id();
        let mut entry = file.pdf.page(id);
        entry.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(content);
        let named = FACES.iter().zip(&fonts).map(|(face, font)| (Name(font_name(*face).as_bytes()), font.id));
        entry.resources().fonts().pairs(named);
        page_ids.push(id);
    }
    file.pdf.pages(tree).count(page_ids.len() as i32).kids(page_ids);
    file.pdf.catalog(catalogue).pages(tree);
    file.pdf.document_info(about).title(TextStr(title)).producer(TextStr("Raskroy"));
    Some(file.pdf.finish())
}

fn font_name(face: Face) -> &'static str {
    match face {
        Face::Regular => "Regular",
        Face::Bold => "Bold",
    }
}

/// The graphics, in mm down from the top, and the text over them, in points up from the bottom.
fn operators(page: &Page, height: f64, fonts: &[EmbeddedFont]) -> String {
    let top = height * POINTS_PER_MM;
    let mut content = format!("q {POINTS_PER_MM:.5} 0 0 -{POINTS_PER_MM:.5} 0 {top:.3} cm 1 j\n{}\nQ\n", page.graphics);
    for text in page.texts.iter().filter(|text| !text.text.is_empty()) {
        let [size, x, y] = [text.size, text.at[0], height - text.at[1]].map(|mm| mm * POINTS_PER_MM);
        let glyphs = fonts[text.face as usize].in_hex(&text.text);
        let _ = writeln!(content, "BT /{} {size:.2} Tf {x:.2} {y:.2} Td <{glyphs}> Tj ET", font_name(text.face));
    }
    content
}
