//! DejaVu Sans Condensed, and the measuring of text in it.

use std::sync::OnceLock;

use ttf_parser::GlyphId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Face {
    Regular,
    Bold,
}

impl Face {
    pub fn bytes(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans_condensed::regular(),
            Self::Bold => dejavu::sans_condensed::bold(),
        }
    }

    pub fn parsed(self) -> Option<&'static ttf_parser::Face<'static>> {
        static FONTS: [OnceLock<Option<ttf_parser::Face>>; 2] = [const { OnceLock::new() }; 2];
        FONTS[self as usize].get_or_init(|| ttf_parser::Face::parse(self.bytes(), 0).ok()).as_ref()
    }

    pub fn glyph(self, letter: char) -> Option<GlyphId> {
        self.parsed()?.glyph_index(letter).filter(|glyph| glyph.0 != 0)
    }

    /// The letter itself, or what stands for one that the font cannot show.
    pub fn shown(self, letter: char) -> char {
        match letter {
            _ if letter.is_control() => ' ',
            ..='\u{ffff}' if self.glyph(letter).is_some() => letter,
            _ => '?',
        }
    }

    /// As a share of the font's size.
    pub fn advance(self, letter: char) -> f64 {
        let measure = |font: &ttf_parser::Face| {
            Some(f64::from(font.glyph_hor_advance(self.glyph(self.shown(letter))?)?) / f64::from(font.units_per_em()))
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
}
