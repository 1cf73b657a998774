//! Drawings as parts: a file is parsed once, and can then be read under any options.

mod arcs;
mod chain;
mod clean;
mod contact;
mod dimensions;
mod fault;
mod frame;
mod gaps;
mod given;
mod layer_names;
mod layers;
mod network;
mod options;
mod outline;
mod parts;
mod reading;
mod rings;
mod shared_edges;
mod spikes;
mod strokes;
#[cfg(test)]
mod tests;
mod texts;
mod tracing;

use std::path::Path;

pub use fault::Fault;
pub(super) use given::heal;
pub use layers::Layer;
pub use options::{DrawingOptions, LayerRole, Remedy};
pub use reading::{DrawnPart, Reading};

use super::formats;
use super::sketch::{Sketch, Units};
use crate::model::validate::within;
use crate::text::msg;
use crate::{Error, Result, files};

/// A parsed drawing file.
///
/// ```
/// use raskroy::import::{Drawing, DrawingOptions};
///
/// let file = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n25\n0\nENDSEC\n0\nEOF\n";
/// let reading = Drawing::parse(file.as_bytes())?.read(&DrawingOptions::default());
/// assert_eq!(reading.parts[0].shape.bounds().size().x, 50.0);
/// # Ok::<(), raskroy::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Drawing(Sketch);

impl Drawing {
    pub fn open(path: &Path) -> Result<Self> {
        Self::parse(&files::read(path)?).map_err(|error| error.in_file(path))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        formats::read(bytes).map(Self)
    }

    /// The units that the header names, if it does.
    pub fn declared_units(&self) -> Option<Units> {
        self.0.units.declared()
    }

    /// Finds the parts. Whatever stands in the way is among the reading's faults.
    pub fn read(&self, options: &DrawingOptions) -> Reading {
        let tolerance = if options.tolerance > rings::WELD {
            options.tolerance.min(crate::limits::JOIN_TOLERANCE)
        } else {
            rings::WELD
        };
        let units = options.units.or(self.declared_units()).unwrap_or_default();
        Reading::new(&self.0, units, &DrawingOptions { tolerance, ..options.clone() })
    }

    /// The same where nobody is looking on: options that make no sense and a drawing with no part are errors.
    pub(crate) fn read_strictly(&self, options: &DrawingOptions) -> Result<Reading> {
        within(options.tolerance, 0.0, crate::limits::JOIN_TOLERANCE, "tolerance")?;
        let reading = self.read(options);
        let known = |name: &str| {
            let pens = self.0.pens.iter().chain(self.0.labels.iter().map(|label| &label.pen));
            let names = reading.layers.iter().map(|layer| &layer.name).chain(pens.map(|pen| &pen.layer));
            names.into_iter().any(|known| known.to_lowercase() == name.to_lowercase())
        };
        if let Some(name) = options.layers.keys().find(|name| !known(name)) {
            let names: Vec<&str> = reading.layers.iter().take(30).map(|layer| layer.name.as_str()).collect();
            return Err(Error::input(msg!("drawing-unknown-layer", layer = name, known = names.join(", "))));
        }
        match reading.faults.first() {
            Some(fault) if reading.parts.is_empty() => {
                Err(Error::input(msg!("drawing-no-parts", cause = fault.message.clone())))
            }
            _ => Ok(reading),
        }
    }
}
