use std::sync::Arc;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::field::{Field, LEAST_SIZE, describe};
use super::{Bend, ContourEdit, CrossSection, Inscription, Marking, Placement, SourceFile, is_default};
use crate::geometry::{Curve, Edge, Point, Pose, Shape, Vector};
use crate::limits;
use crate::number::Unit;
use crate::text::{Message, Origin, Warning};

/// A point this near to an edge lies on it, mm.
const ON_EDGE: f64 = 1e-3;

/// One line of an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Part {
    pub id: String,
    #[serde(default)]
    pub quantity: Quantity,
    /// The shop's orders that the pieces are for, the earliest due first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) orders: Vec<OrderShare>,
    #[serde(rename = "contours")]
    pub shape: Shape,
    /// Bend and engraving lines: drawn or marked, never cut.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Curve>,
    /// The way and angle of those marks that are bend lines, where the drawing tells them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) bends: Vec<Bend>,
    /// Its drawing's text on layers of marks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) texts: Vec<Inscription>,
    /// What was wrong with its drawing, or was guessed in reading it. It stays in view wherever the part goes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) faults: Vec<Message>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) source: Option<Arc<SourceFile>>,
    /// How its contours are cut, on every piece that does not say otherwise.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) edits: Vec<ContourEdit>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) marking: Option<Box<Marking>>,
    /// The angles that the part may lie at, in degrees; `None` allows any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub angles: Option<Vec<f64>>,
    /// Whether the part may be flipped.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mirror: bool,
    /// When stock runs short, parts of a higher priority are placed first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub priority: i32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bevels: Vec<Bevel>,
    /// Whether it shares no cut with a neighbour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) cut_alone: bool,
    /// The edges of the outline nearest to these points share no cut.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unshared_edges: Vec<Point>,
    /// Of a piece of bar: how far its two ends are from square, degrees. Ends of one sign make a trapezoid.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mitres: [f64; 2],
    /// Of a mitred piece: what its own file says of the section. A job that states neither figure takes these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) section: Option<CrossSection>,
    /// Of a slit strip: the length ordered, in place of a quantity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metres: Option<f64>,
    /// Of a slit strip: the mass ordered, in place of a quantity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kg: Option<f64>,
}

describe!(Part {
    METRES metres: Field::new(Unit::Bare, LEAST_SIZE, limits::COORDINATE),
    KG kg: Field::new(Unit::Kilogram, LEAST_SIZE, limits::COORDINATE),
});

impl Part {
    /// Either end of a piece of bar.
    pub(crate) const MITRE: Field = Field::new(Unit::Degree, -75.0, 75.0).keyed("mitres");

    pub fn new(id: impl Into<String>, shape: Shape, quantity: Quantity) -> Self {
        Self {
            id: id.into(),
            quantity,
            orders: Vec::new(),
            shape,
            marks: Vec::new(),
            bends: Vec::new(),
            texts: Vec::new(),
            faults: Vec::new(),
            source: None,
            edits: Vec::new(),
            marking: None,
            angles: None,
            mirror: false,
            priority: 0,
            bevels: Vec::new(),
            cut_alone: false,
            unshared_edges: Vec::new(),
            mitres: [0.0; 2],
            section: None,
            metres: None,
            kg: None,
        }
    }

    /// A piece of bar, held as a rectangle 1 mm wide so that its area is its length.
    pub fn bar(id: impl Into<String>, length: f64, quantity: Quantity) -> Self {
        Self::new(id, Shape::rectangle(length, 1.0), quantity)
    }

    /// A strip to slit from a coil, held as a rectangle 1 mm long.
    pub fn strip(id: impl Into<String>, width: f64, quantity: Quantity) -> Self {
        Self::new(id, Shape::rectangle(1.0, width), quantity)
    }

    /// Along x.
    pub fn length(&self) -> f64 {
        self.shape.bounds().size().x
    }

    /// Along y.
    pub fn width(&self) -> f64 {
        self.shape.bounds().size().y
    }

    pub(crate) fn is_mitred(&self) -> bool {
        self.mitres != [0.0; 2]
    }

    /// Orders so many times as much of it.
    pub(crate) fn multiply(&mut self, kits: u32) {
        if let Quantity::Count(count) = &mut self.quantity {
            *count = count.saturating_mul(kits);
        }
        for amount in self.metres.iter_mut().chain(&mut self.kg) {
            *amount *= f64::from(kits);
        }
    }

    /// The faults of its drawing.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.faults.iter().map(|fault| Warning::decision(Origin::Drawing, fault.clone()).of_part(&self.id))
    }

    /// The edge of the outline nearest to a point of the drawing.
    pub(crate) fn edge_near(&self, point: Point) -> Option<Edge> {
        self.shape.outline().edges().min_by(|a, b| a.distance_to_point(point).total_cmp(&b.distance_to_point(point)))
    }

    /// Whether the technologist has barred some of this stretch of its outline from sharing a cut.
    pub(crate) fn is_barred(&self, stretch: &Edge) -> bool {
        let mut barred = self.unshared_edges.iter().filter_map(|point| self.edge_near(*point));
        self.cut_alone || barred.any(|edge| stretch.distance_to_point(edge.middle()) < ON_EDGE)
    }

    /// Whether nesting may have this stretch cut together with a neighbour's. A block has no use for a fixed start or way round.
    pub(crate) fn may_share(&self, stretch: &Edge) -> bool {
        let fixes_cut = |edit: &ContourEdit| edit.contour == 0 && (edit.start.is_some() || edit.clockwise.is_some());
        self.bevels.is_empty() && !self.edits.iter().any(fixes_cut) && !self.is_barred(stretch)
    }

    /// All that is fixed about the cut of one piece: by its own edits, and else by the part's.
    pub(crate) fn edits_of(&self, piece: &Placement) -> Vec<ContourEdit> {
        let mut edits = piece.edits.clone();
        for of_part in &self.edits {
            ContourEdit::change(&mut edits, of_part.contour, |own| *own = own.clone().or(of_part));
        }
        edits
    }

    /// The numbers of the holes that are left for drilling on every piece.
    pub(crate) fn drilled_holes(&self) -> impl Iterator<Item = usize> {
        self.edits.iter().filter(|edit| edit.contour > 0 && edit.drill == Some(true)).map(|edit| edit.contour)
    }

    /// As it leaves the machine, with no such holes.
    pub(crate) fn cut_shape(&self) -> Shape {
        let drilled: Vec<usize> = self.drilled_holes().collect();
        if drilled.is_empty() {
            return self.shape.clone();
        }
        let cut = self.shape.contours().iter().enumerate().filter(|(number, _)| !drilled.contains(number));
        Shape::from_oriented(cut.map(|(_, contour)| contour.clone()))
    }

    /// With another shape in the same place, and the edits that still apply to it.
    pub(crate) fn reshaped(&self, shape: Shape) -> Self {
        Self { edits: ContourEdit::carried(&self.edits, &self.shape, &shape), shape, ..self.clone() }
    }

    /// Moved and turned in its own drawing, with all that is drawn on it.
    pub(crate) fn posed(&self, pose: &Pose) -> Self {
        let turn = pose.direct(Vector::new(1.0, 0.0)).angle().to_degrees();
        let turned = |angle: f64| (angle + turn) % 360.0;
        let mut part = self.clone();
        part.shape = self.shape.posed(pose);
        part.marks = self.marks.iter().map(|mark| mark.posed(pose)).collect();
        part.carry_points(|point| pose.apply(point));
        for text in &mut part.texts {
            text.angle = turned(text.angle);
        }
        if let Some(marking) = part.marking.as_mut().filter(|marking| marking.at.is_some()) {
            marking.angle = turned(marking.angle);
        }
        part
    }

    /// Takes elsewhere the points that name its edges and places.
    pub(crate) fn carry_points(&mut self, map: impl Fn(Point) -> Point) {
        let of_bends = self.bends.iter_mut().map(|bend| &mut bend.at);
        let of_texts = self.texts.iter_mut().map(|text| &mut text.at);
        let of_bevels = self.bevels.iter_mut().map(|bevel| &mut bevel.at);
        let of_marking = self.marking.iter_mut().flat_map(|marking| &mut marking.at);
        for point in of_bends.chain(of_texts).chain(of_bevels).chain(of_marking).chain(&mut self.unshared_edges) {
            *point = map(*point);
        }
        self.edits = self.edits.iter().map(|edit| edit.mapped(&map)).collect();
    }

    /// Whether a route for one serves the other.
    pub(crate) fn is_cut_like(&self, other: &Self) -> bool {
        (&self.shape, &self.marks, &self.texts, &self.bevels)
            == (&other.shape, &other.marks, &other.texts, &other.bevels)
            && (&self.edits, &self.marking) == (&other.edits, &other.marking)
    }

    pub fn allows_angle(&self, degrees: f64) -> bool {
        let same = |allowed: &f64| ((allowed - degrees + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-6;
        self.angles.as_ref().is_none_or(|angles| angles.iter().any(same))
    }
}

/// So many pieces of a part are for the order with this number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct OrderShare {
    pub order: String,
    pub quantity: u32,
    /// Pieces that are due sooner go on earlier sheets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, schemars(with = "Option<String>"))]
    pub due: Option<Date>,
    /// While a week is planned: the pieces are not due yet, and only fill the sheets that others open.
    #[serde(skip)]
    pub may_wait: bool,
}

/// In JSON, a count or `"fill"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(try_from = "serde_json::Value", into = "serde_json::Value")]
#[non_exhaustive]
pub enum Quantity {
    Count(u32),
    /// As many as fit once the counted parts are placed.
    Fill,
}

impl Quantity {
    /// How many must be made: none of a filler.
    pub fn required(self) -> u32 {
        match self {
            Self::Count(count) => count,
            Self::Fill => 0,
        }
    }
}

impl Default for Quantity {
    fn default() -> Self {
        Self::Count(1)
    }
}

impl TryFrom<serde_json::Value> for Quantity {
    type Error = String;
    fn try_from(value: serde_json::Value) -> Result<Self, String> {
        match value.as_f64() {
            Some(count) if count.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&count) => {
                Ok(Self::Count(count as u32))
            }
            None if value == "fill" => Ok(Self::Fill),
            _ => Err(format!("invalid value: {value}, expected a count or \"fill\"")),
        }
    }
}

impl From<Quantity> for serde_json::Value {
    fn from(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Count(count) => count.into(),
            Quantity::Fill => "fill".into(),
        }
    }
}

/// An edge of the outline that a three-torch head cuts aslant for welding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bevel {
    /// The bevel is on the outline's edge nearest to this point of the part's drawing.
    pub at: Point,
    /// Tilt of the upper face from the vertical, degrees; 0 for none.
    #[serde(default)]
    pub top: f64,
    /// Tilt of the lower face.
    #[serde(default)]
    pub bottom: f64,
}

describe!(Bevel {
    TOP top: Field::new(Unit::Degree, 0.0, 60.0),
    BOTTOM bottom: Field::new(Unit::Degree, 0.0, 60.0),
});

impl Bevel {
    /// How far into the scrap a tilted torch cuts through `thickness`.
    pub fn reach(&self, thickness: f64) -> f64 {
        thickness * self.top.max(self.bottom).to_radians().tan()
    }
}
