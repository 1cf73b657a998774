//! The one place where a file's reader is chosen. It goes by the content, never by the name.

use std::io::Read;

use super::guard::contained;
use super::sketch::Sketch;
use super::{dstv, dwg, dxf, pdf, program, step, svg};
use crate::text::msg;
use crate::{Error, Result, files, limits};

/// Of the files that are offered, and looked for in a folder, as drawings.
pub(crate) const DRAWING_EXTENSIONS: &[&str] =
    &["dxf", "dwg", "step", "stp", "nc1", "svg", "svgz", "pdf", "zip", "nc", "ngc", "tap", "cnc", "gcode"];
/// Those of them that a program usually has.
pub(crate) const PROGRAM_EXTENSIONS: &[&str] = DRAWING_EXTENSIONS.split_at(9).1;
/// A signature stands within so many bytes of the start.
pub(crate) const HEAD_BYTES: usize = 8192;
const IMAGES: [&[u8]; 6] = [b"\x89PNG", b"\xFF\xD8\xFF", b"II*\0", b"MM\0*", b"GIF8", b"RIFF"];

/// Where one part comes in several, the earlier is the better to cut from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Format {
    Dstv,
    Dxf,
    Dwg,
    Step,
    Svg,
    /// SVG in gzip.
    Svgz,
    Pdf,
    Program,
    Image,
    Zip,
}

/// What a reader makes of a file.
#[derive(Clone, Debug)]
pub(super) enum Content {
    /// One for each page.
    Sketches(Vec<Sketch>),
    Solids(step::Model),
}

impl Format {
    /// By the first [`HEAD_BYTES`] of a file.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        let text = files::decode(head);
        let text = text.trim_start();
        let mut lines =
            text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("**"));
        let first = lines.next().unwrap_or_default();
        Some(match head {
            [b'A', b'C', b'1' | b'2', b'0'..=b'9' | b'.', ..] => Self::Dwg,
            [0x1F, 0x8B, ..] => Self::Svgz,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => Self::Image,
            _ if IMAGES.iter().any(|signature| head.starts_with(signature)) => Self::Image,
            _ if head.starts_with(dxf::BINARY_MARK) => Self::Dxf,
            _ if matches!(first.parse(), Ok(0 | 999)) && lines.any(|line| line.eq_ignore_ascii_case("SECTION")) => {
                Self::Dxf
            }
            _ if text.starts_with("ISO-10303-21") => Self::Step,
            _ if text.starts_with('<')
                && (text.contains("<svg") || text.contains(":svg") || text.starts_with("<?xml")) =>
            {
                Self::Svg
            }
            _ if head.windows(5).take(1024).any(|mark| mark == b"%PDF-") => Self::Pdf,
            _ if first == "ST" => Self::Dstv,
            _ if text.split(['\r', '\n']).filter(|line| is_block(line)).nth(1).is_some() => Self::Program,
            _ => return None,
        })
    }
}

/// Whether a line looks like a move of an NC program: `X12.5` after other words, or ESSI's `+125-30`.
fn is_block(line: &str) -> bool {
    let line = line.trim().as_bytes();
    let is_essi = matches!(line, [b'+' | b'-', ..]) && line.iter().all(|byte| b"+-0123456789".contains(byte));
    let is_word = |pair: &[u8]| b"XYxy".contains(&pair[0]) && b"+-.0123456789".contains(&pair[1]);
    let starts_well =
        matches!(line, [b'G' | b'N' | b'X' | b'Y' | b'g' | b'n' | b'x' | b'y', b'+' | b'-' | b'.' | b'0'..=b'9', ..]);
    is_essi || (starts_well && line.windows(2).any(is_word))
}

pub(super) fn read(bytes: &[u8]) -> Result<Content> {
    let sketch = match Format::of(bytes) {
        Some(Format::Step) => return step::Model::read(bytes).map(Content::Solids),
        Some(Format::Pdf) => return contained(bytes, pdf::read).map(Content::Sketches),
        Some(Format::Dwg) => contained(bytes, dwg::read),
        Some(Format::Svg) => contained(bytes, svg::read),
        Some(Format::Svgz) => contained(&unpacked(flate2::read::GzDecoder::new(bytes))?, svg::read),
        Some(Format::Dstv) => dstv::read(bytes),
        Some(Format::Program) => program::read(bytes),
        Some(Format::Image) => Err(Error::input(msg!("format-scan"))),
        Some(Format::Zip) => Err(Error::input(msg!("format-is-zip"))),
        // The reader of DXF forgives more than its signature does, and refuses the rest.
        Some(Format::Dxf) | None => dxf::read(bytes),
    };
    Ok(Content::Sketches(vec![sketch?]))
}

/// A packed file, which may be no larger than any other.
pub(crate) fn unpacked(packed: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let damaged = |error: std::io::Error| Error::input(msg!("format-bad-packing", detail = error.to_string()));
    packed.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::input(msg!("file-too-large", megabytes = limits::FILE_BYTES >> 20)));
    }
    Ok(bytes)
}
