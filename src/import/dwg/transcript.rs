//! A decoded drawing as binary DXF, with only the groups that our reader of DXF looks at.

use acadrust::CadDocument;
use acadrust::types::{Color, Vector3};
use encoding_rs::WINDOWS_1252;

use super::entities;
use crate::import::dxf::{BINARY_MARK, COLOUR_BY_BLOCK, COLOUR_BY_LAYER, EXTERNAL, FROZEN};

pub(super) struct Transcript {
    bytes: Vec<u8>,
    /// The library took the text for western because the header says so. It goes back to its bytes, which have the
    /// last word.
    doubts_code_page: bool,
}

pub(super) fn of(document: &CadDocument, has_code_page: bool) -> Vec<u8> {
    let doubts_code_page = has_code_page && document.header.code_page.ends_with("1252");
    let mut out = Transcript { bytes: BINARY_MARK.to_vec(), doubts_code_page };
    out.section("HEADER", |out| {
        out.text(9, "$INSUNITS").whole(70, document.header.insertion_units);
        out.text(9, "$MEASUREMENT").whole(70, document.header.measurement);
    });
    out.section("TABLES", |out| {
        for linetype in document.line_types.iter() {
            out.text(0, "LTYPE").text(2, &linetype.name);
            linetype.elements.iter().for_each(|element| _ = out.real(49, element.length));
        }
        for layer in document.layers.iter() {
            let colour = colour_number(layer.color).max(1) * if layer.flags.off { -1 } else { 1 };
            out.text(0, "LAYER").text(2, &layer.name).text(6, &layer.line_type).whole(62, colour);
            out.whole(70, if layer.flags.frozen { FROZEN } else { 0 });
        }
    });
    let is_model = |name: &str| name.eq_ignore_ascii_case("*Model_Space");
    out.section("BLOCKS", |out| {
        for block in document.block_records.iter().filter(|block| !is_model(&block.name)) {
            let is_external = block.flags.is_xref || block.flags.is_xref_overlay;
            out.text(0, "BLOCK")
                .text(2, &block.name)
                .point(10, block.base_point)
                .whole(70, if is_external { EXTERNAL } else { 0 });
            document.entities_in_block(&block.name).for_each(|entity| entities::write(entity, out));
        }
    });
    out.section("ENTITIES", |out| document.model_space_entities().for_each(|entity| entities::write(entity, out)));
    out.text(0, "EOF");
    out.bytes
}

/// A true colour counts as the nearest of the palette.
pub(super) fn colour_number(colour: Color) -> i64 {
    match colour {
        Color::ByLayer | Color::None => COLOUR_BY_LAYER,
        Color::ByBlock => COLOUR_BY_BLOCK,
        own => own.approximate_index().into(),
    }
}

impl Transcript {
    fn section(&mut self, name: &str, write: impl FnOnce(&mut Self)) {
        write(self.text(0, "SECTION").text(2, name));
        self.text(0, "ENDSEC");
    }

    pub fn text(&mut self, code: i16, text: &str) -> &mut Self {
        let western =
            self.doubts_code_page.then(|| WINDOWS_1252.encode(text)).filter(|(_, _, lacks_letters)| !lacks_letters);
        let bytes = western.map_or(text.as_bytes().into(), |(bytes, ..)| bytes);
        self.bytes.extend(code.to_le_bytes());
        self.bytes.extend(bytes.iter().filter(|byte| **byte != 0).chain(&[0]));
        self
    }

    pub fn real(&mut self, code: i16, value: f64) -> &mut Self {
        self.bytes.extend(code.to_le_bytes());
        self.bytes.extend(value.to_le_bytes());
        self
    }

    pub fn whole(&mut self, code: i16, value: impl Into<i64>) -> &mut Self {
        self.bytes.extend(code.to_le_bytes());
        self.bytes.extend(i16::try_from(value.into()).unwrap_or(i16::MAX).to_le_bytes());
        self
    }

    /// `code` is that of x.
    pub fn point(&mut self, code: i16, point: Vector3) -> &mut Self {
        self.real(code, point.x).real(code + 10, point.y).real(code + 20, point.z)
    }
}
