use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::import::sketch::Units;
use crate::text::{Message, msg};

/// How to read a [`Drawing`](super::Drawing). In a job these are fields of the part, beside `dxf`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct DrawingOptions {
    /// `None` trusts the header, and takes millimetres where it says nothing.
    pub units: Option<Units>,
    /// Ends nearer than this are joined, and lines nearer than this are one line, mm.
    pub tolerance: f64,
    /// By [`Layer::name`](super::Layer::name), in any case. Other layers keep the role that their names suggest.
    pub layers: BTreeMap<String, LayerRole>,
    /// Leave out the frame or sheet outline, with its title block.
    pub discard_frame: bool,
    /// Places of gaps to close, however wide they are.
    pub close_gaps: Vec<Point>,
    /// Open lines inside a part become its marks.
    pub mark_open_lines: bool,
}

impl Default for DrawingOptions {
    fn default() -> Self {
        Self {
            units: None,
            tolerance: 0.1,
            layers: BTreeMap::new(),
            discard_frame: false,
            close_gaps: Vec::new(),
            mark_open_lines: false,
        }
    }
}

impl DrawingOptions {
    pub(in crate::import) const FIELDS: [&str; 6] =
        ["units", "tolerance", "layers", "discard_frame", "close_gaps", "mark_open_lines"];

    pub fn apply(&mut self, remedy: &Remedy) {
        match remedy {
            Remedy::CloseGap(at) => self.close_gaps.push(*at),
            Remedy::SetUnits(units) => {
                self.units = Some(*units);
                self.close_gaps.clear();
            }
            Remedy::DiscardFrame => self.discard_frame = true,
            Remedy::MarkOpenLines => self.mark_open_lines = true,
            Remedy::SetLayer(name, role) => drop(self.layers.insert(name.clone(), *role)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LayerRole {
    Cut,
    /// Bend and engraving lines, which stay with their part.
    Mark,
    Ignore,
}

impl LayerRole {
    pub(crate) const ALL: [Self; 3] = [Self::Cut, Self::Mark, Self::Ignore];

    pub(crate) fn label(self) -> Message {
        match self {
            Self::Cut => msg!("drawing-role-cut"),
            Self::Mark => msg!("drawing-role-mark"),
            Self::Ignore => msg!("drawing-role-ignore"),
        }
    }
}

/// A change of [`DrawingOptions`] that mends a [`Fault`](super::Fault).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remedy {
    CloseGap(Point),
    SetUnits(Units),
    DiscardFrame,
    MarkOpenLines,
    SetLayer(String, LayerRole),
}

impl Remedy {
    /// The words for its button.
    pub(crate) fn label(&self) -> Message {
        match self {
            Self::CloseGap(_) => msg!("remedy-close-gap"),
            Self::SetUnits(units) => msg!("remedy-units", units = units.label()),
            Self::DiscardFrame => msg!("remedy-discard-frame"),
            Self::MarkOpenLines => msg!("remedy-mark-open-lines"),
            Self::SetLayer(name, role) => msg!("remedy-layer", layer = name, role = role.label()),
        }
    }
}
