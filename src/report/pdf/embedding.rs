//! A font in a PDF file: only the glyphs that the document uses, with a table back to letters for search and copying.

use std::collections::{BTreeMap, BTreeSet};

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Name, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::file::File;
use super::font::Face;

/// PDF measures glyphs in thousandths of the font's size.
const GLYPH_UNITS: f32 = 1000.0;
/// Character codes are the numbers of the glyphs.
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The width of a vertical stem. Readers ask for it, but use it only where a font is not embedded.
const STEM: f32 = 80.0;

pub(super) struct EmbeddedFont {
    pub id: Ref,
    face: Face,
    /// For each letter that is shown, its glyph's number in the subset.
    codes: BTreeMap<char, u16>,
}

impl EmbeddedFont {
    pub fn new(file: &mut File, face: Face, letters: impl Iterator<Item = char>) -> Option<Self> {
        let letters: BTreeSet<char> = letters.chain([' ']).collect();
        let mut glyphs = GlyphRemapper::new();
        let coded = |letter: char| Some((letter, glyphs.remap(face.glyph(letter)?.0)));
        let codes = letters.into_iter().map(|letter| face.shown(letter)).filter_map(coded).collect();
        let font = Self { id: file.new_id(), face, codes };
        let outlines = file.compressed_stream(&subsetter::subset(face.bytes(), 0, &glyphs).ok()?)?;
        let descriptor = font.describe(file, outlines)?;
        let descendant = font.measure(file, descriptor);
        let letters = font.map_to_letters(file)?;
        let mut entry = file.pdf.type0_font(font.id);
        entry.base_font(font.name()).encoding_predefined(Name(b"Identity-H"));
        entry.descendant_font(descendant).to_unicode(letters);
        drop(entry);
        Some(font)
    }

    /// The text as the content of a hexadecimal string.
    pub fn in_hex(&self, text: &str) -> String {
        let code = |letter: char| self.codes.get(&self.face.shown(letter)).copied().unwrap_or_default();
        text.chars().map(|letter| format!("{:04X}", code(letter))).collect()
    }

    /// Six capitals before the name mark a subset.
    fn name(&self) -> Name<'static> {
        match self.face {
            Face::Regular => Name(b"RASKRA+DejaVuSansCondensed"),
            Face::Bold => Name(b"RASKRB+DejaVuSansCondensed-Bold"),
        }
    }

    fn describe(&self, file: &mut File, outlines: Ref) -> Option<Ref> {
        let font = self.face.parsed()?;
        let scaled = |units: i16| f32::from(units) * GLYPH_UNITS / f32::from(font.units_per_em());
        let reach = font.global_bounding_box();
        let id = file.new_id();
        file.pdf
            .font_descriptor(id)
            .name(self.name())
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(scaled(reach.x_min), scaled(reach.y_min), scaled(reach.x_max), scaled(reach.y_max)))
            .italic_angle(0.0)
            .ascent(scaled(font.ascender()))
            .descent(scaled(font.descender()))
            .cap_height(scaled(font.capital_height().unwrap_or(font.ascender())))
            .stem_v(STEM)
            .font_file2(outlines);
        Some(id)
    }

    fn measure(&self, file: &mut File, descriptor: Ref) -> Ref {
        let id = file.new_id();
        let mut font = file.pdf.cid_font(id);
        font.subtype(CidFontType::Type2).base_font(self.name()).system_info(IDENTITY).font_descriptor(descriptor);
        font.cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = font.widths();
        for (&letter, &code) in &self.codes {
            widths.consecutive(code, [self.face.advance(letter) as f32 * GLYPH_UNITS]);
        }
        id
    }

    fn map_to_letters(&self, file: &mut File) -> Option<Ref> {
        let mut map = UnicodeCmap::<u16>::new(Name(b"Letters"), IDENTITY);
        self.codes.iter().for_each(|(&letter, &code)| map.pair(code, letter));
        file.compressed_stream(&map.finish())
    }
}
