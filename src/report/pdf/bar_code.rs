//! Code 128, drawn as rectangles.

use std::fmt::Write;

use barcoders::sym::code128::Code128;

use super::font::Face;
use super::{Document, SMALL};

/// The width of the narrowest bar where there is room, mm.
const MODULE: f64 = 0.33;
/// The blank that a scanner needs on either side, in such bars.
const QUIET: f64 = 10.0;
/// The crate's marks for the sets of pairs of digits, and of printable ASCII.
const DIGIT_PAIRS: char = 'Ć';
const LETTERS: char = 'Ɓ';

/// 1 for each narrowest bar and 0 for each gap. `None` for a text that the code cannot hold.
fn modules(text: &str) -> Option<Vec<u8>> {
    if text.is_empty() || !text.is_ascii() {
        return None;
    }
    let is_pairs = text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_digit());
    Some(Code128::new(format!("{}{text}", if is_pairs { DIGIT_PAIRS } else { LETTERS })).ok()?.encode())
}

impl Document {
    /// In the middle of a box, with its text under it. A text that cannot be coded is printed alone.
    pub(super) fn bar_code(&mut self, text: &str, [left, top]: [f64; 2], [width, height]: [f64; 2]) {
        let modules = modules(text).unwrap_or_default();
        let module = MODULE.min(width / (modules.len() as f64 + 2.0 * QUIET));
        let tall = height - SMALL - 0.4;
        let mut x = left + (width - module * modules.len() as f64) / 2.0;
        for run in modules.chunk_by(|a, b| a == b) {
            let wide = module * run.len() as f64;
            if run[0] == 1 {
                let _ = writeln!(self.current().graphics, "0 g {x:.3} {top:.2} {wide:.3} {tall:.2} re f");
            }
            x += wide;
        }
        let indent = (width - Face::Regular.width(text, SMALL)).max(0.0) / 2.0;
        self.fitted(text, [left + indent, top + height - 0.3], width, SMALL, Face::Regular);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_coded_in_pairs_and_cyrillic_not_at_all() {
        // A start, the data and a check of 11 modules each, and a stop of 13.
        let lengths = ["00120003", "R-31", "Л-1"].map(|text| modules(text).map(|modules| modules.len()));
        assert_eq!(lengths, [Some(6 * 11 + 13), Some(6 * 11 + 13), None]);
    }
}
