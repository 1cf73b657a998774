//! Shapes and labels in millimetres of metal, which the window, PDF, SVG and DXF each draw.

use std::collections::HashSet;

use crate::geometry::{Bounds, Curve, Edge, Point, Pose, Shape, Vector};
use crate::model::Bend;

/// What a figure stands for. Each output chooses how that looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Stock,
    /// The part with this index in the job.
    Part(usize),
    /// Metal that goes back to stock.
    Remnant,
    /// A clamp or a defect of the plate.
    KeepOut,
    /// A bend or engraving line.
    Mark,
    /// The marker's path. It is solid, so that text can be read.
    Marked,
    Bevel,
    /// A hole left for drilling.
    Drill,
    /// The tool's path along a part. It lies on the part's edge, so paper leaves it out.
    Cut,
    /// Cutting in scrap: leads, links and loops.
    Lead,
    /// A cut across the stock: a crop line, a stroke of the shears or saw.
    Crop,
    Idle,
    Pierce,
    /// The way the tool travels.
    Direction,
    Tab,
    Zone,
    Warning,
    /// Sizes and other notes.
    Note,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// Like parts share one shape, so that an output can prepare it once.
    Area(Shape, Pose),
    Line(Curve),
    /// A symbol of a fixed size on paper or screen.
    Spot(Point),
    /// An arrowhead of a fixed size, left out where the edge that it marks is drawn too short for it.
    Arrow {
        at: Point,
        along: Vector,
        room: f64,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub ink: Ink,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub ink: Ink,
    pub text: String,
    /// The middle of the text.
    pub at: Point,
    /// The radius that the text should keep within.
    pub room: f64,
    /// The size of the thing named. A thing drawn hardly larger than a letter goes unnamed.
    pub extent: f64,
}

/// Later figures lie over earlier ones. Where labels would collide, the earlier one is kept.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub figures: Vec<Figure>,
    pub labels: Vec<Label>,
    /// What a view of the whole shows.
    pub bounds: Bounds,
}

impl Default for Picture {
    fn default() -> Self {
        Self { figures: Vec::new(), labels: Vec::new(), bounds: Bounds::EMPTY }
    }
}

/// The width of a digit over the size of its font.
const LETTER_WIDTH: f64 = 0.6;

impl Picture {
    pub fn add(&mut self, ink: Ink, form: Form) {
        self.figures.push(Figure { ink, form });
    }

    /// Adds a shape as it stands, and widens the bounds to it.
    pub fn area(&mut self, ink: Ink, shape: Shape) {
        self.bounds = self.bounds.union(shape.bounds());
        self.add(ink, Form::Area(shape, Pose::IDENTITY));
    }

    pub fn line(&mut self, ink: Ink, edges: &[Edge]) {
        if !edges.is_empty() {
            self.add(ink, Form::Line(Curve::from_edges(edges)));
        }
    }

    /// Their signs show only where the part, which has these bounds, is drawn large.
    pub fn add_bends(&mut self, bends: impl IntoIterator<Item = Bend>, part: Bounds) {
        for bend in bends {
            self.label(Ink::Mark, bend.sign(), bend.at, part.span() / 16.0);
        }
    }

    /// Adds text that names a thing about twice `room` across.
    pub fn label(&mut self, ink: Ink, text: impl Into<String>, at: Point, room: f64) {
        self.labels.push(Label { ink, text: text.into(), at, room, extent: 2.0 * room });
    }

    /// The labels within `view` that can be read at `scale` output units to the mm, each with its middle and its
    /// font size in those units, from `least` to `most`. None overlaps another.
    pub fn legible_labels(&self, view: Bounds, scale: f64, least: f64, most: f64) -> Vec<(&Label, Point, f64)> {
        let cell = least / 4.0;
        let mut taken = HashSet::new();
        let mut legible = Vec::new();
        for label in self.labels.iter().filter(|label| label.extent * scale >= 1.4 * least && view.contains(label.at)) {
            let width = label.text.chars().count() as f64 * LETTER_WIDTH;
            let size = (1.9 * label.room * scale / width.hypot(0.8)).clamp(least, most);
            // The number of a pierce stands beside its dot.
            let aside = if label.ink == Ink::Pierce { Vector::new(0.5 * width + 0.35, 0.8) } else { Vector::ZERO };
            let at = label.at + aside * (size / scale);
            let span = |middle: f64, across: f64| {
                let [from, to] = [-across, across].map(|reach| ((middle * scale + reach / 2.0) / cell).round() as i64);
                from..to
            };
            let rows = span(at.y, size * 0.9);
            let cells = span(at.x, size * (width + 0.15)).flat_map(|x| rows.clone().map(move |y| (x, y)));
            if !cells.clone().any(|cell| taken.contains(&cell)) {
                taken.extend(cells);
                legible.push((label, at, size));
            }
        }
        legible
    }
}

/// Names a shape and all its clones, for as long as one of them lives.
pub(crate) fn shape_identity(shape: &Shape) -> usize {
    shape.contours().as_ptr().addr()
}

/// The corners of an arrowhead `size` long, centred on `at`.
pub(crate) fn arrowhead(at: Point, along: Vector, size: f64) -> [Point; 3] {
    let (half, wing) = (along * (size / 2.0), along.left() * (size * 0.32));
    [at + half, at - half + wing, at - half - wing]
}

/// How an [`Ink`] prints in black and white. Sizes are mm of paper; greys run from black, 0, to white, 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pen {
    pub width: f64,
    pub grey: f64,
    pub fill: f64,
    pub dashes: &'static [f64],
    /// The radius of a spot.
    pub spot: f64,
}

impl Ink {
    pub(super) fn pen(self) -> Pen {
        let plain = Pen { width: 0.22, grey: 0.0, fill: 0.0, dashes: &[], spot: 0.42 };
        match self {
            Self::Stock => Pen { width: 0.45, fill: 1.0, ..plain },
            Self::Part(_) => Pen { fill: 0.88, ..plain },
            Self::Remnant => Pen { fill: 0.96, dashes: &[2.5, 1.0], ..plain },
            Self::KeepOut => Pen { width: 0.35, fill: 0.55, ..plain },
            Self::Mark => Pen { width: 0.13, dashes: &[2.0, 0.6, 0.3, 0.6], ..plain },
            Self::Bevel => Pen { width: 0.7, ..plain },
            Self::Crop => Pen { width: 0.4, dashes: &[4.0, 1.0], ..plain },
            Self::Idle => Pen { width: 0.13, grey: 0.3, dashes: &[0.9, 0.7], ..plain },
            Self::Zone => Pen { width: 0.3, grey: 0.45, dashes: &[5.0, 1.0, 0.5, 1.0], ..plain },
            Self::Drill => Pen { width: 0.15, spot: 0.8, ..plain },
            Self::Tab => Pen { fill: 1.0, spot: 0.55, ..plain },
            Self::Warning => Pen { fill: 1.0, spot: 1.1, ..plain },
            Self::Note | Self::Marked => Pen { width: 0.13, ..plain },
            Self::Cut | Self::Lead | Self::Pierce | Self::Direction => plain,
        }
    }

    /// Whether its labels fall on other lines, and so need a plain ground.
    pub(crate) fn has_plate(self) -> bool {
        matches!(self, Self::Pierce | Self::Zone)
    }

    /// The outline of this ink's spot. Each has a shape of its own, so none depends on colour.
    pub(crate) fn symbol(self, at: Point, radius: f64) -> Vec<Point> {
        let star = |count: u32, turn: f64, waist: f64| {
            let corner = |step: u32| {
                let reach = if step.is_multiple_of(2) { radius } else { radius * waist };
                at + Vector::at_angle(turn.to_radians() + std::f64::consts::TAU * f64::from(step) / f64::from(count))
                    * reach
            };
            (0..count).map(corner).collect()
        };
        match self {
            Self::Drill => star(8, 45.0, 0.1),
            Self::Tab => star(4, 45.0, 1.0),
            Self::Warning => star(3, 90.0, 1.0),
            _ => star(8, 0.0, 1.0),
        }
    }

    /// The name of its layer in a drawing.
    pub(super) fn layer(self) -> &'static str {
        match self {
            Self::Stock => "SHEET",
            Self::Part(_) => "PARTS",
            Self::Remnant => "REMNANT",
            Self::KeepOut => "KEEP_OUT",
            Self::Mark | Self::Marked => "MARKS",
            Self::Bevel => "BEVELS",
            Self::Drill => "DRILL",
            Self::Cut | Self::Direction => "ROUTE",
            Self::Lead => "LEADS",
            Self::Crop => "CROP",
            Self::Idle => "IDLE",
            Self::Pierce => "PIERCES",
            Self::Tab => "TABS",
            Self::Zone => "ZONES",
            Self::Warning | Self::Note => "NOTES",
        }
    }
}
