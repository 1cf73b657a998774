//! DejaVu Sans Condensed: measuring text, and the few glyphs of it that a document embeds.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use allsorts::binary::read::ReadScope;
use allsorts::font_data::FontData;
use allsorts::subset::{CmapTarget, SubsetProfile, subset};
use printpdf::ParsedFont;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Face {
    Regular,
    Bold,
}

impl Face {
    fn bytes(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans_condensed::regular(),
            Self::Bold => dejavu::sans_condensed::bold(),
        }
    }

    fn parsed(self) -> Option<&'static ParsedFont> {
        static FONTS: [OnceLock<Option<ParsedFont>>; 2] = [const { OnceLock::new() }; 2];
        FONTS[self as usize].get_or_init(|| ParsedFont::from_bytes(self.bytes(), 0, &mut Vec::new())).as_ref()
    }

    fn glyph(self, letter: char) -> Option<u16> {
        self.parsed()?.lookup_glyph_index(letter.into()).filter(|glyph| *glyph != 0)
    }

    /// The letter itself, or what stands for one that the font cannot show.
    pub fn shown(self, letter: char) -> char {
        match letter {
            _ if letter.is_control() => ' ',
            ..='\u{ffff}' if self.glyph(letter).is_some() => letter,
            _ => '?',
        }
    }

    fn advance(self, letter: char) -> f64 {
        let measure = |font: &ParsedFont| {
            Some(f64::from(font.get_glyph_width(self.glyph(self.shown(letter))?)?) / f64::from(font.units_per_em))
        };
        self.parsed().and_then(measure).unwrap_or(0.5)
    }

    pub fn width(self, text: &str, size: f64) -> f64 {
        text.chars().map(|letter| self.advance(letter)).sum::<f64>() * size
    }

    /// How many bytes of the text fit in `width`: at least one letter.
    fn fitting(self, text: &str, size: f64, width: f64) -> usize {
        let mut used = 0.0;
        let overflows = |(index, letter): &(usize, char)| {
            used += self.advance(*letter) * size;
            used > width && *index > 0
        };
        text.char_indices().find(overflows).map_or(text.len(), |(index, _)| index)
    }

    pub fn shorten(self, text: &str, size: f64, width: f64) -> String {
        if self.fitting(text, size, width) == text.len() {
            return text.to_owned();
        }
        format!("{}…", &text[..self.fitting(text, size, width - self.width("…", size))])
    }

    /// Breaks at spaces where it can, and within a word where it must.
    pub fn wrap(self, text: &str, size: f64, width: f64) -> Vec<String> {
        let mut lines = Vec::new();
        for mut rest in text.lines() {
            loop {
                let fitting = self.fitting(rest, size, width);
                let whole = fitting == rest.len() || rest[fitting..].starts_with(' ');
                let end = rest[..fitting].rfind(' ').filter(|space| !whole && *space > 0).unwrap_or(fitting);
                lines.push(rest[..end].to_owned());
                rest = rest[end..].trim_start();
                if rest.is_empty() {
                    break;
                }
            }
        }
        lines
    }

    /// A font of these letters alone. printpdf would embed all 700 kB.
    pub fn subset(self, letters: impl Iterator<Item = char>) -> Option<ParsedFont> {
        let letters: BTreeSet<char> = letters.chain([' ']).collect();
        let glyphs: BTreeSet<u16> =
            letters.into_iter().filter_map(|letter| self.glyph(self.shown(letter))).chain([0]).collect();
        let tables = ReadScope::new(self.bytes()).read::<FontData<'_>>().ok()?.table_provider(0).ok()?;
        let bytes = subset(&tables, &Vec::from_iter(glyphs), &SubsetProfile::Pdf, CmapTarget::Unicode).ok()?;
        ParsedFont::from_bytes(&bytes, 0, &mut Vec::new())
    }
}
