//! DXF files, R12 to R2018, text and binary, read as far as their curves in the plane.

mod affine;
mod blocks;
mod code_page;
mod document;
mod entity;
mod groups;
mod piece;
mod record;
mod spline;
mod view;

use std::collections::BTreeMap;

pub(super) use piece::Piece;

use self::document::Document;
use self::groups::Groups;
use self::view::View;
use crate::Result;
use crate::geometry::Point;

/// What a file draws, with blocks expanded, in the file's own units.
#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    /// The header's `$INSUNITS`.
    pub units_code: i64,
    /// The header's `$MEASUREMENT` names the inch system. It often does so by default, so it is only a hint.
    pub imperial: bool,
    pub pens: Vec<Pen>,
    pub figures: Vec<Figure>,
    /// How many texts and dimensions there are.
    pub notes: usize,
    /// Of the filled shapes, among which are the arrows of exploded dimensions.
    pub solid_corners: Vec<Point>,
    /// Entities that may hold a contour but cannot be read as curves, counted by type.
    pub unread: BTreeMap<String, usize>,
    /// Blocks that are inserted but not defined, as external references are.
    pub missing_blocks: Vec<String>,
    /// Some curve does not lie parallel to the plane that the sketch is read in.
    pub tilted: bool,
    /// All of it lies in a plane other than XY, and is read in that.
    pub in_side_plane: bool,
}

/// How a curve is drawn, which tells what it means.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pen {
    pub layer: String,
    /// In capitals.
    pub linetype: String,
    pub dashed: bool,
    /// A colour number other than the layer's.
    pub colour: Option<i64>,
    /// The layer is off or frozen.
    pub hidden: bool,
}

/// The curve of one entity.
#[derive(Clone, Debug)]
pub(super) struct Figure {
    pub pen: usize,
    pub pieces: Vec<Piece>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Sketch> {
    let bytes = groups::narrowed(bytes);
    let document = Document::read(Groups::new(&bytes)?, &View::FROM_ABOVE)?;
    if let Some(view) = document.side_view() {
        let turned = Document::read(Groups::new(&bytes)?, &view)?;
        return Ok(Sketch { in_side_plane: true, ..blocks::expand(&turned, &turned.model)? });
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
