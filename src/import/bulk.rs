//! A look at a file before a library takes it whole: memory that runs out there ends the program, and cannot be caught.

use std::io::Read;

use crate::text::msg;
use crate::{Error, Result, limits};

/// The XML library lets one reference stand for so many others.
const MOST_NESTED_REFERENCES: usize = 255;

fn within_limit(items: usize) -> Result<()> {
    let too_many = || Error::input(msg!("format-too-intricate", most = limits::MARKUP_ITEMS));
    if items > limits::MARKUP_ITEMS { Err(too_many()) } else { Ok(()) }
}

pub(super) fn check_xml(text: &str) -> Result<()> {
    within_limit((text.matches('<').count() / 2).max(text.matches('=').count()))?;
    let values = || {
        let quoted = |rest: &str| {
            let (before, value) = rest.split_once(['"', '\''])?;
            let value = value.split(char::from(rest.as_bytes()[before.len()])).next()?;
            Some((value.len(), value.contains('&')))
        };
        text.split("<!ENTITY").skip(1).filter_map(quoted)
    };
    let nested = if values().any(|(_, refers)| refers) { MOST_NESTED_REFERENCES } else { 1 };
    let longest = values().map(|(length, _)| length).max().unwrap_or_default();
    if (longest * nested).saturating_mul(text.matches('&').count()) as u64 > limits::FILE_BYTES {
        return Err(Error::input(msg!("file-too-large", megabytes = limits::FILE_BYTES >> 20)));
    }
    Ok(())
}

/// Counts the values between its streams, and in those streams that hold objects.
pub(super) fn check_pdf(mut rest: &[u8]) -> Result<()> {
    let find = |bytes: &[u8], word: &[u8]| bytes.windows(word.len()).position(|window| window == word);
    let mut count = 0;
    while !rest.is_empty() {
        let (objects, after) = rest.split_at(find(rest, b"stream").unwrap_or(rest.len()));
        let after = after.get(b"stream".len()..).unwrap_or_default().trim_ascii_start();
        let (stream, after) = after.split_at(find(after, b"endstream").unwrap_or(0));
        count += values(objects);
        if find(objects, b"/ObjStm").is_some() {
            let mut unpacked = Vec::new();
            let most = limits::UNPACKED_BYTES as u64 / 8;
            let is_packed = flate2::read::ZlibDecoder::new(stream).take(most).read_to_end(&mut unpacked).is_ok();
            // Each byte unpacked counts a little, so that blanks cannot be had for nothing.
            count += if is_packed { values(&unpacked) + unpacked.len() / 100 } else { values(stream) };
        }
        within_limit(count)?;
        // With no end, there was no stream, and no other can follow.
        let Some(after) = after.strip_prefix(b"endstream") else { return within_limit(count + values(after)) };
        rest = after;
    }
    Ok(())
}

fn values(text: &[u8]) -> usize {
    let begins = |pair: &&[u8]| {
        b"/[(<".contains(&pair[1]) || (!pair[1].is_ascii_whitespace() && b" \t\r\n\x0c\0])>".contains(&pair[0]))
    };
    text.windows(2).filter(begins).count()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn files_that_would_fill_the_memory_are_refused_unread() {
        assert!(check_xml(&"=".repeat(limits::MARKUP_ITEMS + 1)).is_err());
        let entities =
            |inner: &str| format!("<!ENTITY a '{}'><!ENTITY b '{inner}'>{}", "x".repeat(9000), "&b;".repeat(999));
        assert!(check_xml(&entities("plain")).is_ok() && check_xml(&entities("&a;&a;")).is_err());

        let list = b"[".repeat(limits::MARKUP_ITEMS + 9);
        let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(&list).unwrap();
        let packed = packed.finish().unwrap();
        let with_stream = |kind: &[u8]| [b"<</Type", kind, b">>stream\n", &packed, b"\nendstream"].concat();
        assert!(check_pdf(&list).is_err() && check_pdf(&with_stream(b"/ObjStm")).is_err());
        assert!(check_pdf(&with_stream(b"/XObject")).is_ok());
    }
}
