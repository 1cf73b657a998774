//! DXF files, R12 to R2018, text and binary, read as far as their curves and texts in the plane.

mod blocks;
pub(super) mod code_page;
mod document;
mod entity;
mod groups;
mod record;
mod text;
mod view;

use self::document::Document;
pub(super) use self::document::{COLOUR_BY_BLOCK, COLOUR_BY_LAYER, EXTERNAL, FROZEN};
pub(super) use self::entity::{ALIGNED, POLYLINE_3D, POLYLINE_MESH, ROTATED};
pub(super) use self::groups::BINARY_MARK;
use self::groups::Groups;
use self::view::View;
use super::sketch::{Sketch, Warning};
use crate::Result;
use crate::text::msg;

pub(super) fn read(bytes: &[u8]) -> Result<Sketch> {
    let bytes = groups::narrowed(bytes);
    let document = Document::read(Groups::new(&bytes)?, &View::FROM_ABOVE)?;
    if let Some(view) = document.side_view() {
        let turned = Document::read(Groups::new(&bytes)?, &view)?;
        let mut sketch = blocks::expand(&turned, &turned.model)?;
        sketch.warnings.push(Warning::Mended(msg!("drawing-side-plane")));
        return Ok(sketch);
    }
    let model = blocks::expand(&document, &document.model)?;
    if !model.figures.is_empty() {
        return Ok(model);
    }
    for layout in document.paper_layouts() {
        let paper = blocks::expand(&document, layout)?;
        if !paper.figures.is_empty() {
            return Ok(paper);
        }
    }
    Ok(model)
}
