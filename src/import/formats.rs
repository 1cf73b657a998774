//! The one place where a file's reader is chosen. It goes by the content, never by the name.

use super::dxf;
use super::sketch::Sketch;
use crate::text::msg;
use crate::{Error, Result};

/// Of the files that are offered, and looked for in a folder, as drawings.
#[cfg(feature = "window")]
pub(crate) const DRAWING_EXTENSIONS: &[&str] = &["dxf"];

enum Format {
    Dwg,
    Dxf,
}

impl Format {
    /// DXF has no signature, so it takes what no other format claims.
    fn of(bytes: &[u8]) -> Self {
        if bytes.starts_with(b"AC1") || bytes.starts_with(b"AC2") { Self::Dwg } else { Self::Dxf }
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Sketch> {
    match Format::of(bytes) {
        Format::Dwg => Err(Error::input(msg!("dxf-is-dwg"))),
        Format::Dxf => dxf::read(bytes),
    }
}
