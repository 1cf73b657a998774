//! STEP files (AP203, AP214, AP242): each solid that is a sheet part gives its blank, unfolded if it is bent.

mod assembly;
mod blank;
mod course;
mod exchange;
mod faces;
mod flange;
mod forming;
mod k_factors;
mod sheet;
mod skin;
mod solid;
mod strings;
mod true_cylinders;

use self::assembly::Placed;
use self::blank::Blank;
use self::course::Ruler;
use self::exchange::Exchange;
use self::faces::Machining;
pub(crate) use self::k_factors::{KFactor, KFactors};
use self::solid::Solid;
use super::clues;
use super::particulars::{Particulars, Source};
use super::sketch::{Affine, Pen, Sketch, Warning};
use crate::geometry::Point;
use crate::text::{Message, msg};
use crate::{Error, Result};

/// Why a solid gives no part. The later tell more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Refusal {
    /// A surface or a mesh.
    NoSolid,
    NoSheet,
    Closed,
    UnknownCurve,
    /// A standard washer or nut of an assembly.
    Bought,
}

/// The solids of a file. They are unfolded when it is read, as that depends on the K-factors.
#[derive(Clone, Debug)]
pub(super) struct Model(Vec<Body>);

#[derive(Clone, Debug)]
struct Body {
    solid: Result<Solid, Refusal>,
    name: String,
    material: String,
    count: u32,
    has_units: bool,
}

impl Model {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let file = Exchange::new(bytes)?;
        let bodies = assembly::bodies(&file)?;
        if bodies.is_empty() {
            return Err(Error::input(msg!("step-no-solids")));
        }
        bodies.into_iter().map(|placed| Body::read(&file, placed)).collect::<Result<_>>().map(Self)
    }

    pub fn sketches(&self, k_factors: &KFactors) -> Vec<Sketch> {
        let is_assembly = self.0.len() > 1 || self.0.iter().any(|body| body.count > 1);
        let mut sketches: Vec<Sketch> = self.0.iter().map(|body| body.sketch(k_factors, is_assembly)).collect();
        Sketch::line_up(&mut sketches);
        sketches
    }
}

impl Body {
    fn read(file: &Exchange, Placed { body, name, material, count, millimetres }: Placed) -> Result<Self> {
        let ruler = Ruler { millimetres: millimetres.unwrap_or(1.0) };
        let mut solid = match (body.kind, body.all_linked(1).as_deref()) {
            ("BREP_WITH_VOIDS", _) => Err(Refusal::NoSheet),
            ("MANIFOLD_SOLID_BREP" | "SHELL_BASED_SURFACE_MODEL", Err(error)) => return Err(error.clone()),
            ("MANIFOLD_SOLID_BREP" | "SHELL_BASED_SURFACE_MODEL", Ok([shell])) => {
                Solid::read(file, shell, ruler)?.ok_or(Refusal::NoSolid)
            }
            _ => Err(Refusal::NoSolid),
        };
        if let Ok(solid) = &mut solid {
            true_cylinders::recognise(solid);
        }
        let name = if name.trim().is_empty() { format!("#{}", body.number) } else { name.trim().to_owned() };
        Ok(Self { solid, name, material, count, has_units: millimetres.is_some() })
    }

    fn sketch(&self, k_factors: &KFactors, is_in_assembly: bool) -> Sketch {
        let mut sketch = Sketch::in_millimetres();
        let title = if is_in_assembly {
            msg!("step-named-solid", name = &self.name, count = self.count)
        } else {
            msg!("step-lone-solid")
        };
        let is_bought = is_in_assembly && clues::is_bought(&self.name);
        let solid = if is_bought { Err(Refusal::Bought) } else { self.solid.as_ref().map_err(|refusal| *refusal) };
        let blank = match solid.and_then(|solid| sheet::blank(solid, k_factors)) {
            Ok(blank) => blank,
            Err(refusal) => {
                let left_out = msg!("step-left-out", solid = title, cause = refusal.cause());
                sketch.warnings.push(Warning::Lost(left_out));
                return sketch;
            }
        };
        for edge in &blank.edges {
            sketch.draw_edges(&Pen::plain(), [*edge]);
        }
        for (line, bend) in &blank.bend_lines {
            sketch.draw_edges(&Pen::bending(), [*line]);
            sketch.bends.push(*bend);
        }
        for edge in &blank.marks {
            sketch.draw_edges(&Pen::later_work(), [*edge]);
        }
        sketch.warnings = self.warnings(&blank, &title);
        sketch.carry(&Affine::shift(Point::ORIGIN - blank.bounds().min));
        // A lone solid is often called "Part1" or by its program's name, so the file's name serves better.
        sketch.particulars = Particulars {
            name: is_in_assembly.then(|| self.name.clone()),
            thickness: Source::File.states((blank.thickness * 1e4).round() / 1e4),
            quantity: if is_in_assembly { Source::Assembly.states(self.count) } else { None },
            grade: clues::grade(&self.material).and_then(|grade| Source::File.states(grade)),
            ..Particulars::default()
        };
        sketch
    }

    fn warnings(&self, blank: &Blank, title: &Message) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for kind in [Machining::Countersink, Machining::Pocket, Machining::Slope, Machining::Forming] {
            let places: Vec<Point> =
                blank.features.iter().filter(|feature| feature.kind == kind).map(|feature| feature.at).collect();
            let uncut = |named| msg!("step-uncut", solid = title.clone(), features = named, count = places.len());
            let message = match kind {
                Machining::Countersink => uncut(msg!("step-countersinks")),
                Machining::Pocket => uncut(msg!("step-pockets")),
                Machining::Slope => uncut(msg!("step-slopes")),
                Machining::Forming => msg!("step-formed", solid = title.clone(), count = places.len()),
            };
            warnings.extend(places.first().map(|at| Warning::LostAt(*at, message)));
        }
        if !blank.bend_lines.is_empty() {
            let mut hundredths: Vec<u32> = blank.k_factors.iter().map(|share| (share * 100.0).round() as u32).collect();
            hundredths.sort_unstable();
            hundredths.dedup();
            let shares = hundredths.iter().map(|share| msg!("verbatim", text = f64::from(*share) / 100.0));
            let unfolded = |k| msg!("step-unfolded", solid = title.clone(), count = blank.bend_lines.len(), k = k);
            warnings.extend(Message::list(shares).map(unfolded).map(Warning::Mended));
            warnings.extend(blank.overlap().map(|at| Warning::LostAt(at, msg!("step-overlap", solid = title.clone()))));
        }
        if !self.has_units {
            warnings.push(Warning::Scale(msg!("step-no-units")));
        }
        warnings
    }
}

impl Refusal {
    fn cause(self) -> Message {
        match self {
            Self::NoSolid => msg!("step-no-solid"),
            Self::NoSheet => msg!("step-no-sheet"),
            Self::Closed => msg!("step-closed"),
            Self::UnknownCurve => msg!("step-unknown-curve"),
            Self::Bought => msg!("step-bought"),
        }
    }
}
