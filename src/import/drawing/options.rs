use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::geometry::Point;
use crate::import::sketch::Units;
use crate::model::SourceFile;
use crate::model::validate::within;
use crate::text::{Message, msg};
use crate::{Error, Result, limits};

/// How to read a [`Drawing`](super::Drawing). In a job these are fields of the part, beside `drawing`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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
    /// Closed contours that cross each other become one.
    pub(crate) join_overlaps: bool,
    /// Every size is multiplied by it. Setting it, even to 1, settles a doubt of the scale.
    pub(crate) scale: Option<f64>,
    /// The true length of the largest part's longer side, mm, which sets the scale.
    pub(crate) longest_side: Option<f64>,
    /// That an NC program was offset for, in place of what it shows, mm.
    pub(crate) program_kerf: Option<f64>,
    /// For every bend of a solid, in place of the reference data.
    pub(crate) k_factor: Option<f64>,
    /// The later of two that name one curve holds.
    pub(crate) curves: Vec<CurveRole>,
}

/// The role of the curve that passes through a place.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct CurveRole {
    pub at: Point,
    pub role: LayerRole,
    /// With all the curves that follow on from it.
    #[serde(default)]
    pub contour: bool,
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
            join_overlaps: false,
            scale: None,
            longest_side: None,
            program_kerf: None,
            k_factor: None,
            curves: Vec::new(),
        }
    }
}

impl DrawingOptions {
    pub(in crate::import) const FIELDS: [&str; 12] = [
        "units",
        "tolerance",
        "layers",
        "discard_frame",
        "close_gaps",
        "mark_open_lines",
        "join_overlaps",
        "scale",
        "longest_side",
        "program_kerf",
        "k_factor",
        "curves",
    ];

    /// `prefix` goes before the name of a field that is at fault.
    pub(in crate::import) fn validate(&self, prefix: &str) -> Result<()> {
        let ranges = [
            ("tolerance", Some(self.tolerance), 0.0, limits::JOIN_TOLERANCE),
            ("scale", self.scale, 1.0 / limits::SCALE, limits::SCALE),
            ("longest_side", self.longest_side, 1.0, limits::COORDINATE),
            ("program_kerf", self.program_kerf, 0.0, limits::PROGRAM_KERF),
            ("k_factor", self.k_factor, 0.0, 1.0),
        ];
        for (name, value, least, most) in ranges {
            value.map_or(Ok(()), |value| within(value, least, most, &format!("{prefix}{name}")))?;
        }
        if self.curves.len() > limits::CHOSEN_CURVES {
            let cause = msg!("drawing-too-many-choices", most = limits::CHOSEN_CURVES);
            return Err(Error::input(cause).at_field(format!("{prefix}curves")));
        }
        Ok(())
    }

    /// As a part keeps them: the fields that are not the usual ones, with the drawing's whole path.
    pub(crate) fn source(&self, file: &Path) -> Arc<SourceFile> {
        let fields = |options: &Self| match serde_json::json!(options) {
            Value::Object(fields) => fields,
            _ => Map::new(),
        };
        let usual = fields(&Self::default());
        let options = fields(self).into_iter().filter(|(name, value)| usual.get(name) != Some(value)).collect();
        let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        Arc::new(SourceFile { file: file.to_string_lossy().into_owned(), options })
    }

    #[cfg(feature = "window")]
    pub(crate) fn of_source(source: &SourceFile) -> Result<Self> {
        let options: Self = crate::json::typed(Value::Object(source.options.clone()), "source.options")?;
        options.validate("source.options.")?;
        Ok(options)
    }

    /// Makes everything `factor` times as large as it is now. Chosen places go with their curves.
    pub(crate) fn rescale(&mut self, factor: f64) {
        let before = self.scale.unwrap_or(1.0);
        let scale = *self.scale.insert((before * factor).clamp(1.0 / limits::SCALE, limits::SCALE));
        let places = self.close_gaps.iter_mut().chain(self.curves.iter_mut().map(|choice| &mut choice.at));
        for at in places {
            *at = (at.to_vector() * (scale / before)).to_point();
        }
    }

    pub fn apply(&mut self, remedy: &Remedy) {
        match remedy {
            Remedy::CloseGap(at) => self.close_gaps.push(*at),
            Remedy::SetUnits(units) => {
                self.units = Some(*units);
                self.close_gaps.clear();
                self.curves.clear();
            }
            Remedy::ConfirmScale => self.rescale(1.0),
            Remedy::Rescale(factor) => self.rescale(*factor),
            Remedy::SetKerf(width) => self.program_kerf = Some(*width),
            Remedy::DiscardFrame => self.discard_frame = true,
            Remedy::MarkOpenLines => self.mark_open_lines = true,
            Remedy::JoinOverlaps => self.join_overlaps = true,
            Remedy::SetLayer(name, role) => drop(self.layers.insert(name.clone(), *role)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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
    ConfirmScale,
    /// Makes everything so many times as large.
    Rescale(f64),
    /// That of an NC program, mm.
    SetKerf(f64),
    JoinOverlaps,
}

impl Remedy {
    /// The words for its button.
    pub(crate) fn label(&self) -> Message {
        match self {
            Self::CloseGap(_) => msg!("remedy-close-gap"),
            Self::SetUnits(units) => msg!("remedy-units", units = units.label()),
            Self::ConfirmScale => msg!("remedy-confirm-scale"),
            Self::Rescale(_) => msg!("remedy-rescale"),
            Self::SetKerf(width) => msg!("remedy-kerf", kerf = *width),
            Self::JoinOverlaps => msg!("remedy-join-overlaps"),
            Self::DiscardFrame => msg!("remedy-discard-frame"),
            Self::MarkOpenLines => msg!("remedy-mark-open-lines"),
            Self::SetLayer(name, role) => msg!("remedy-layer", layer = name, role = role.label()),
        }
    }
}
