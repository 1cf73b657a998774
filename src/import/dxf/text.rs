//! `TEXT`, `ATTRIB` and `MTEXT` as plain text with its place.

use encoding_rs::Encoding;

use super::code_page;
use super::record::Record;
use super::view::View;
use crate::Result;
use crate::import::sketch::Affine;
use crate::model::Inscription;

/// Values of group 72: stretched or scaled between two points, and centred both ways.
const ALIGNED: i64 = 3;
const MIDDLE: i64 = 4;
const FITTED: i64 = 5;

/// A `TEXT` or an `ATTRIB`, whose points are given in `plane`.
pub(super) fn single_line(record: &Record, plane: &Affine, encoding: &'static Encoding) -> Result<Inscription> {
    let horizontal = record.integer(72)?;
    let vertical = record.integer(if record.kind == "ATTRIB" { 74 } else { 73 })?;
    let first = record.point(10)?;
    let second = record.point(11).unwrap_or(first);
    let along = match horizontal {
        0 => 0.0,
        2 => 1.0,
        _ => 0.5,
    };
    let up = match vertical {
        3 => 1.0,
        2 => 0.5,
        _ if horizontal == MIDDLE => 0.5,
        _ => 0.0,
    };
    let at = match horizontal {
        0 if vertical == 0 => first,
        ALIGNED | FITTED => first + (second - first) * 0.5,
        _ => second,
    };
    let text = Inscription {
        text: with_signs(&code_page::decode(record.bytes(1), encoding)).into(),
        at,
        anchor: [along, up],
        height: record.number(40)?,
        angle: record.number_or(50, 0.0)?,
    };
    Ok(plane.carry(&text))
}

/// An `MTEXT`, which is given in world coordinates. Its lines are not wrapped to its width.
pub(super) fn paragraphs(record: &Record, view: &View, encoding: &'static Encoding) -> Result<Inscription> {
    let leading = record.groups.iter().filter(|group| group.code == 3).flat_map(|group| group.bytes());
    let bytes: Vec<u8> = leading.chain(record.bytes(1)).copied().collect();
    // Attachment points count from the upper left, row by row.
    let attachment = record.integer(71)?.clamp(1, 9) - 1;
    let angle = match record.spatial(11).map(|direction| view.vector(direction)) {
        Ok(baseline) => baseline.angle().to_degrees(),
        Err(_) => record.number_or(50, 0.0)?,
    };
    Ok(Inscription {
        text: with_signs(&unformatted(&code_page::decode(&bytes, encoding))).into(),
        at: view.point(record.spatial(10)?),
        anchor: [(attachment % 3) as f64 / 2.0, 1.0 - (attachment / 3) as f64 / 2.0],
        height: record.number(40)?,
        angle,
    })
}

/// With the signs that `%%` codes stand for, and without those that underline and overline.
fn with_signs(text: &str) -> String {
    let signs = [('c', "Ø"), ('d', "°"), ('p', "±"), ('u', ""), ('o', ""), ('%', "%")];
    signs.into_iter().fold(text.to_owned(), |text, (code, sign)| {
        text.replace(&format!("%%{code}"), sign).replace(&format!("%%{}", code.to_ascii_uppercase()), sign)
    })
}

/// Without the codes of fonts, colours and the like.
fn unformatted(text: &str) -> String {
    let mut plain = String::new();
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '{' | '}' => {}
            '\\' => match letters.next() {
                Some('P' | 'N') => plain.push('\n'),
                Some('~') => plain.push(' '),
                Some(literal @ ('\\' | '{' | '}')) => plain.push(literal),
                Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
                Some('S') => {
                    let stacked = letters.by_ref().take_while(|letter| *letter != ';');
                    plain.extend(stacked.map(|letter| if matches!(letter, '^' | '#') { '/' } else { letter }));
                }
                Some(_) => letters.by_ref().take_while(|letter| *letter != ';').for_each(drop),
            },
            other => plain.push(other),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formatting_codes_leave_plain_text() {
        let written = r"\A1;{\fArial|b0|c204;\LК-12\l}\P%%c20\~\S1#2; \{a\}";
        assert_eq!(with_signs(&unformatted(written)), "К-12\nØ20 1/2 {a}");
    }
}
