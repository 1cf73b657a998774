//! A drawing of no format: what each reader fills, and all that healing knows of a file.

mod affine;
mod piece;
mod spline;
mod units;

pub(super) use affine::Affine;
pub(super) use piece::Piece;
pub(super) use spline::Spline;
pub(super) use units::StatedUnits;
pub use units::Units;

use crate::geometry::Point;
use crate::model::Inscription;
use crate::text::Message;

/// What a file draws, flat and with its blocks expanded, in the file's own units.
#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    pub units: StatedUnits,
    /// Those that the figures are drawn with.
    pub pens: Vec<Pen>,
    pub figures: Vec<Figure>,
    pub labels: Vec<Label>,
    /// How many dimensions and other notes there are beside the labels. With those, they tell a drawing sheet from a part.
    pub other_notes: usize,
    /// Of the filled shapes, among which are the arrows of exploded dimensions.
    pub solid_corners: Vec<Point>,
    pub warnings: Vec<Warning>,
}

impl Sketch {
    /// How many texts and dimensions there are.
    pub fn notes(&self) -> usize {
        self.labels.len() + self.other_notes
    }
}

/// How something is drawn, which tells what it means. A format with no layers names one for all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pen {
    pub layer: String,
    /// In capitals; empty for a plain line.
    pub linetype: String,
    pub dashed: bool,
    /// A colour number other than the layer's.
    pub colour: Option<i64>,
    /// The layer is switched off.
    pub hidden: bool,
}

/// The curve of one entity.
#[derive(Clone, Debug)]
pub(super) struct Figure {
    /// An index into the sketch's pens.
    pub pen: usize,
    pub pieces: Vec<Piece>,
}

/// A text on its layer.
#[derive(Clone, Debug)]
pub(super) struct Label {
    pub pen: Pen,
    pub text: Inscription,
}

/// What a reader has to say of a file that it could read.
#[derive(Clone, Debug)]
pub(super) enum Warning {
    /// Something is left out or distorted, which may be why a part is missing.
    Lost(Message),
    /// The reader has put it right, and only says so.
    Mended(Message),
}
