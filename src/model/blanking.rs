//! What saws, slitters and shears add to a job and its plan.

use serde::{Deserialize, Serialize};

use super::validate::{not_negative, size, within};
use super::{Job, Kind, Part, Quantity, is_default};
use crate::geometry::{Bounds, Point, Shape};
use crate::text::msg;
use crate::{Error, Result};

/// How a saw cuts bars. The job's `margin` is the trim at each end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Sawing {
    /// The far end of each bar that the vice holds, and that no piece may take.
    pub clamp: f64,
    /// Added to the length of each piece.
    pub allowance: f64,
    /// The section's size in the plane of the mitres.
    pub depth: f64,
}

/// How a line slits coils. The job's `margin` is the trim at each edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Slitting {
    /// The most knives in one set-up, those of the trim included; 0 for no limit.
    pub knives: u32,
    /// The share by which a strip may exceed its order.
    pub overrun: f64,
}

/// What the shears can do. A limit of 0 is none. The job's `margin` is the trim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Shearing {
    /// How many directions of cut may follow one another. Cutting scrap off a part does not count.
    pub stages: u32,
    /// The longest cut.
    pub blade: f64,
    /// The narrowest piece that may be cut off, part or scrap, other than the trim.
    pub least_strip: f64,
    /// The reach of the back gauge.
    pub gauge: f64,
    /// Each strip of the first stage holds one kind of part.
    pub like_strips: bool,
}

/// One stroke of the shears. It parts a piece in two, so the cuts of a layout, in order, make a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cut {
    /// The corners of the piece that is cut.
    pub min: Point,
    pub max: Point,
    /// The blade lies across the sheet, and `at` is an x; otherwise `at` is a y.
    pub across: bool,
    /// Where the kerf starts.
    pub at: f64,
    /// The setting of the back gauge.
    pub gauge: f64,
    /// The gauge takes the far side of the piece, not the near one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from_far: bool,
}

impl Cut {
    pub fn piece(&self) -> Bounds {
        Bounds { min: self.min, max: self.max }
    }

    /// The pieces before and beyond the kerf. One may be empty, where the kerf takes all of a sliver.
    pub fn halves(&self, kerf: f64) -> [Bounds; 2] {
        let moved =
            |corner: Point, to: f64| if self.across { Point::new(to, corner.y) } else { Point::new(corner.x, to) };
        [
            Bounds { min: self.min, max: moved(self.max, self.at) },
            Bounds { min: moved(self.min, self.at + kerf), max: self.max },
        ]
    }

    pub fn length(&self) -> f64 {
        if self.across { self.max.y - self.min.y } else { self.max.x - self.min.x }
    }
}

/// How near a plan is known to be to the cheapest. An edit by hand removes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Merit {
    /// Proved: no plan takes less stock.
    pub optimal: bool,
    /// The plan's cost over the lower bound, less 1.
    pub gap: f64,
    /// The bound as a count, where all stock is alike.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_stock: Option<u64>,
    /// Bars that the longest-first method takes, where it places every piece.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline_stock: Option<u64>,
    /// The share of that method's cost that the plan saves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saving: Option<f64>,
}

impl Part {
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
}

impl Job {
    /// Not part of validation, as the shop database may yet supply the density.
    pub(crate) fn require_mass_of_strips(&self) -> Result<()> {
        let unknown = |part: &Part| part.kg.is_some() && !self.ordered_length(part).is_some_and(|length| length < 1e12);
        self.parts
            .iter()
            .position(unknown)
            .map_or(Ok(()), |number| refuse(msg!("coil-needs-density"), format!("parts[{number}].kg")))
    }

    /// The length in mm of a strip that is ordered by length or mass, not by count.
    pub fn ordered_length(&self, strip: &Part) -> Option<f64> {
        let by_mass = || Some(strip.kg? / self.material.mass(strip.width())?);
        strip.metres.map(|metres| metres * 1e3).or_else(by_mass)
    }
}

fn refuse(cause: crate::text::Message, field: String) -> Result<()> {
    Err(Error::input(cause).at_field(field))
}

pub(super) fn validate(job: &Job) -> Result<()> {
    let (sawing, shearing) = (job.sawing, job.shearing);
    let lengths = [
        ("sawing.clamp", sawing.clamp),
        ("sawing.allowance", sawing.allowance),
        ("sawing.depth", sawing.depth),
        ("shearing.blade", shearing.blade),
        ("shearing.least_strip", shearing.least_strip),
        ("shearing.gauge", shearing.gauge),
    ];
    lengths.into_iter().try_for_each(|(field, length)| not_negative(length, field))?;
    within(job.slitting.overrun, 0.0, 1.0, "slitting.overrun")?;
    within(job.slitting.knives.into(), if job.slitting.knives == 0 { 0.0 } else { 2.0 }, 200.0, "slitting.knives")?;
    for (number, part) in job.parts.iter().enumerate() {
        let field = |name: &str| format!("parts[{number}].{name}");
        part.mitres.into_iter().try_for_each(|angle| within(angle, -75.0, 75.0, &field("mitres")))?;
        part.metres.map_or(Ok(()), |metres| size(metres, &field("metres")))?;
        part.kg.map_or(Ok(()), |kg| size(kg, &field("kg")))?;
        if job.kind != Kind::Coil && part.metres.or(part.kg).is_some() || part.metres.and(part.kg).is_some() {
            return refuse(msg!("coil-one-amount"), field(if part.kg.is_some() { "kg" } else { "metres" }));
        }
    }
    for (number, stock) in job.stock.iter().enumerate() {
        let field = format!("stock[{number}]");
        stock.price.map_or(Ok(()), |price| within(price, 0.01, 1e10, &format!("{field}.price")))?;
        let sizes = (stock.length.is_some(), stock.width.is_some(), stock.shape.is_some());
        match job.kind {
            Kind::Contour => {}
            _ if !stock.placed.is_empty() => return refuse(msg!("stock-no-pinning"), field),
            Kind::Linear if sizes != (true, false, false) => return refuse(msg!("stock-needs-length"), field),
            Kind::Coil | Kind::Guillotine if sizes != (true, true, false) => {
                return refuse(msg!("stock-needs-rectangle"), field);
            }
            Kind::Stamping if !sizes.1 || sizes.2 => return refuse(msg!("stock-needs-width"), field),
            _ => {}
        }
    }
    Ok(())
}

/// What a job being filled in may still lack, and a job to be planned may not.
pub(super) fn validate_complete(job: &Job) -> Result<()> {
    for (number, part) in job.parts.iter().enumerate() {
        let field = |name: &str| format!("parts[{number}].{name}");
        let setbacks = part.mitres.map(|angle| job.sawing.depth * angle.to_radians().tan());
        if job.kind == Kind::Linear && part.mitres != [0.0; 2] && job.sawing.depth == 0.0 {
            return refuse(msg!("bars-need-depth"), field("mitres"));
        }
        if (setbacks[0] + setbacks[1]).abs().max(setbacks[0].abs()).max(setbacks[1].abs()) > part.length() + 1e-6 {
            return refuse(msg!("bars-mitres-cross"), field("mitres"));
        }
    }
    Ok(())
}
