//! A drawing of no format: what each reader fills, and all that healing knows of a file.

mod affine;
pub(super) mod arcs;
mod facets;
pub(super) mod measures;
mod path;
mod piece;
mod spline;
mod units;

pub(super) use affine::Affine;
pub(super) use measures::Measure;
pub(super) use path::Path;
pub(super) use piece::Piece;
pub(super) use spline::Spline;
pub(super) use units::StatedUnits;
pub use units::Units;

use std::collections::HashMap;
use std::fmt;

use super::particulars::Particulars;
use crate::geometry::{Bounds, Edge, Point};
use crate::model::{Bend, Inscription};
use crate::text::Message;

pub(super) const LATER_WORK: &str = "later work";

/// What a file, or one page or solid of it, draws: flat and with its blocks expanded, in the file's own units.
#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    pub units: StatedUnits,
    /// Those that the figures are drawn with.
    pub pens: Vec<Pen>,
    pen_numbers: HashMap<Pen, usize>,
    pub figures: Vec<Figure>,
    pub labels: Vec<Label>,
    /// Of the bend lines among the figures, where the file states them.
    pub bends: Vec<Bend>,
    /// The linear dimensions that are entities of their own.
    pub measures: Vec<Measure>,
    /// How many dimensions and other notes there are beside the labels. With those, they tell a drawing sheet from a part.
    pub other_notes: usize,
    /// Of the filled shapes, among which are the arrows of exploded dimensions.
    pub solid_corners: Vec<Point>,
    /// It is known to show one part in several views, although it has no border.
    pub is_of_views: bool,
    /// Ends that are meant to meet may lie this far apart, as on a printed page.
    pub precision: f64,
    /// What the file states of the part.
    pub particulars: Particulars,
    /// Where the curves are the path of a tool's centre and not the part's edge.
    pub kerf: Option<Kerf>,
    pub warnings: Vec<Warning>,
}

/// The width of the cut that a tool's path was offset for, as far as its file shows it.
#[derive(Clone, Debug)]
pub(super) struct Kerf {
    pub width: f64,
    /// Said until the user gives the width, unless the file states it.
    pub doubt: Option<Message>,
}

impl Sketch {
    pub fn new(units: StatedUnits) -> Self {
        Self { units, ..Self::default() }
    }

    pub fn in_millimetres() -> Self {
        Self::new(StatedUnits::Declared(Units::Mm))
    }

    pub fn draw(&mut self, pen: &Pen, pieces: Vec<Piece>) {
        if pieces.is_empty() {
            return;
        }
        let number = self.pen_numbers.get(pen).copied().unwrap_or_else(|| {
            self.pen_numbers.insert(pen.clone(), self.pens.len());
            self.pens.push(pen.clone());
            self.pens.len() - 1
        });
        self.figures.push(Figure { pen: number, pieces });
    }

    pub fn draw_edges(&mut self, pen: &Pen, edges: impl IntoIterator<Item = Edge>) {
        self.draw(pen, edges.into_iter().map(Piece::Edge).collect());
    }

    /// Of the figures, roughly.
    pub fn bounds(&self) -> Bounds {
        self.figures.iter().flat_map(|figure| &figure.pieces).map(Piece::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Moves and scales all that is drawn.
    pub fn carry(&mut self, map: &Affine) {
        for piece in self.figures.iter_mut().flat_map(|figure| &mut figure.pieces) {
            *piece = piece.mapped(map);
        }
        for label in &mut self.labels {
            label.text = map.carry(&label.text);
        }
        for bend in &mut self.bends {
            bend.at = map.apply(bend.at);
        }
        for measure in &mut self.measures {
            measure.ends = measure.ends.map(|end| map.apply(end));
        }
        self.precision *= map.x.length();
        for corner in &mut self.solid_corners {
            *corner = map.apply(*corner);
        }
        for warning in &mut self.warnings {
            if let Warning::LostAt(at, _) = warning {
                *at = map.apply(*at);
            }
        }
    }

    /// Puts each sketch but the first to the right of those before, so that one picture shows them all.
    pub fn line_up(sketches: &mut [Self]) {
        /// Between neighbours, as a share of the earlier one's size.
        const GAP: f64 = 0.1;
        let mut corner: Option<Point> = None;
        for sketch in sketches.iter_mut().filter(|sketch| !sketch.figures.is_empty()) {
            let bounds = sketch.bounds();
            let at = corner.unwrap_or(bounds.min);
            sketch.carry(&Affine::shift(at - bounds.min));
            corner = Some(Point::new(at.x + bounds.size().x + GAP * bounds.size().length(), at.y));
        }
    }

    /// As entities of their own, or exploded into lines and arrows.
    pub fn has_dimensions(&self) -> bool {
        self.other_notes > 0 || !self.solid_corners.is_empty()
    }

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
    /// One other than the layer's.
    pub colour: Option<Colour>,
    /// The layer is switched off.
    pub hidden: bool,
}

impl Pen {
    /// A plain line. The layer's name tells its role.
    pub fn on(layer: &str) -> Self {
        Self { layer: layer.to_owned(), linetype: String::new(), dashed: false, colour: None, hidden: false }
    }

    /// For what is cut, in a format with no layers.
    pub fn plain() -> Self {
        Self::on("0")
    }

    /// For lines and text to mark.
    pub fn marking() -> Self {
        Self::on("marking")
    }

    /// For the outlines of what a press or a drill makes after the cut.
    pub fn later_work() -> Self {
        Self { linetype: "PHANTOM".to_owned(), ..Self::on(LATER_WORK) }
    }

    pub fn bending() -> Self {
        Self::on("bends")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Colour {
    /// Of AutoCAD's palette.
    Number(i64),
    Rgb([u8; 3]),
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "{number}"),
            Self::Rgb([red, green, blue]) => write!(formatter, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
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
    /// The same with a place, which the message takes as `x` and `y`.
    LostAt(Point, Message),
    /// The reader has put it right, and only says so.
    Mended(Message),
    /// The file leaves its scale uncertain. It is said until the user sets or confirms the scale.
    Scale(Message),
}
