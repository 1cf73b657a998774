use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::{MachineRules, Mode, Technology, Timing, is_default};
use crate::geometry::{Point, Vector};
use crate::number::Unit;
use crate::text::{Message, msg};

/// How a thermal or waterjet machine cuts the job.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Cutting {
    pub process: Process,
    /// The machine's name in the shop database.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine: Option<String>,
    /// The largest sheet that the machine takes. For a machine that the database knows, it comes from there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) table: Option<Table>,
    /// For a machine that the database knows, it comes from there too.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) timing: Timing,
    /// The rows of the machine's cut chart to take. `None` leaves the choice to the shop's data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mode: Option<Mode>,
    /// The name of the post that writes the programs.
    pub post: String,
    pub lead_in: f64,
    pub lead_out: f64,
    /// `None` gives holes the leads of outlines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) hole_leads: Option<Leads>,
    #[serde(skip_serializing_if = "is_default")]
    pub lead_shape: LeadShape,
    /// `None` is `Thermal`, but `Shortest` for waterjet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Rules>,
    /// Under the thermal rules, the share of machine time that may be added so that parts are cut from cooler metal.
    #[serde(skip_serializing_if = "is_default")]
    pub cooling: f64,
    /// A part that is expected to shrink by more than this as it cools gets a warning; 0 for no such check.
    #[serde(skip_serializing_if = "is_default")]
    pub shrinkage_tolerance: f64,
    /// Parts may form blocks, one kerf apart, with shared or linked cuts.
    pub multi_contour: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costs: Option<Costs>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chart: Option<CutChart>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) technology: Option<Technology>,
    /// Set when a machine is chosen. A job with none is routed by its other fields alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) machine_rules: Option<MachineRules>,
    /// Figures that no row of the cut chart gave, and that nobody has set or accepted since.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) uncharted: Vec<ChartFigure>,
    /// Holes of a smaller diameter are left for drilling, as are those that the kerf does not fit.
    #[serde(skip_serializing_if = "is_default")]
    pub least_hole: f64,
    /// Holes of a smaller diameter are cut at the chart's `small_hole_feed`.
    #[serde(skip_serializing_if = "is_default")]
    pub small_hole: f64,
    /// Mark the parts' bend and engraving lines before cutting.
    #[serde(skip_serializing_if = "is_default")]
    pub marking: bool,
    /// Mark each part's designation, order and own text, and a name on each remnant.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) marking_text: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tabs: Option<Tabs>,
    /// Run on from one outline to the next without a new pierce, where the link is shorter than this.
    #[serde(skip_serializing_if = "is_default")]
    pub chain: f64,
    /// Cut a row of like parts with one pierce: out along one side, back along the other.
    #[serde(skip_serializing_if = "is_default")]
    pub snake: bool,
    /// Join neighbouring parts by a bridge this wide, and cut them as one contour.
    #[serde(skip_serializing_if = "is_default")]
    pub bridge: f64,
    /// Start from the sheet's edge in place of a pierce, where the edge is nearer than this.
    #[serde(skip_serializing_if = "is_default")]
    pub edge_start: f64,
    /// Run past sharp outer corners in a loop of this size, where there is room.
    #[serde(skip_serializing_if = "is_default")]
    pub corner_loop: f64,
    /// Cut the usable remnant off, after the parts.
    #[serde(skip_serializing_if = "is_default")]
    pub crop: bool,
    /// Cut the skeleton into pieces about this long, last of all.
    #[serde(skip_serializing_if = "is_default")]
    pub skeleton: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub torches: Option<Torches>,
}

describe!(Cutting {
    LEAD_IN lead_in: Field::length(1e4).called("cutting-lead-in"),
    LEAD_OUT lead_out: Field::length(1e4).called("cutting-lead-out"),
    COOLING cooling: Field::new(Unit::Percent, 0.0, 1.0).called("heat-cooling").explained("heat-cooling-hint"),
    SHRINKAGE_TOLERANCE shrinkage_tolerance:
        Field::length(1e4).typed_up_to(100.0).called("heat-tolerance").explained("heat-tolerance-hint"),
    MULTI_CONTOUR multi_contour: Field::switch().called("cutting-blocks").explained("cutting-blocks-hint"),
    LEAST_HOLE least_hole: Field::length(1e4).called("cutting-least-hole").explained("cutting-least-hole-hint"),
    SMALL_HOLE small_hole: Field::length(1e4).called("cutting-small-hole").explained("cutting-small-hole-hint"),
    MARKING marking: Field::switch().called("cutting-marking").explained("cutting-marking-hint"),
    MARKING_TEXT marking_text: Field::switch().called("cutting-marking-text").explained("cutting-marking-text-hint"),
    CHAIN chain: Field::length(1e4).called("cutting-chain-length"),
    SNAKE snake: Field::switch().called("cutting-snake").explained("cutting-snake-hint"),
    BRIDGE bridge: Field::length(1e4).called("cutting-bridge-width"),
    EDGE_START edge_start: Field::length(1e4).called("cutting-edge-reach"),
    CORNER_LOOP corner_loop: Field::length(1e4).called("cutting-loop-size"),
    CROP crop: Field::switch().called("cutting-crop").explained("cutting-crop-hint"),
    SKELETON skeleton: Field::length(1e4).called("cutting-skeleton-length"),
});

impl Cutting {
    pub fn effective_rules(&self) -> Rules {
        self.rules.unwrap_or(if self.process == Process::Waterjet { Rules::Shortest } else { Rules::Thermal })
    }

    /// The length of cut that costs as much as a pierce with its lead-in.
    pub(crate) fn pierce_length(&self) -> f64 {
        let by_cost =
            self.costs.filter(|costs| costs.cut_per_m > 0.0).map(|costs| 1000.0 * costs.pierce / costs.cut_per_m);
        let by_time = self.chart.map(|chart| chart.feed * chart.pierce_seconds / 60.0);
        by_cost.or(by_time).unwrap_or(100.0) + self.lead_in
    }

    pub(crate) fn asks_for_cooling(&self) -> bool {
        self.cooling > 0.0 && self.effective_rules() == Rules::Thermal
    }

    /// Whether a figure has neither a chart nor the user behind it.
    pub(crate) fn lacks(&self, figure: ChartFigure) -> bool {
        let is_of_speeds = matches!(figure, ChartFigure::Feed | ChartFigure::Dwell);
        self.uncharted.contains(&figure) || is_of_speeds && self.chart.is_none()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct Leads {
    pub lead_in: f64,
    pub lead_out: f64,
}

describe!(Leads {
    LEAD_IN lead_in: Field::length(1e3).called("cutting-lead-in"),
    LEAD_OUT lead_out: Field::length(1e3).called("cutting-lead-out"),
});

/// What a row of the cut chart gives a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum ChartFigure {
    Feed,
    Dwell,
    Kerf,
    /// With the spacing and the margin that make room for them.
    Leads,
}

/// A machine's working area, along the sheet's length and width. A size that is not known sets no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Table {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
}

describe!(Table {
    LENGTH length: Field::size().called("field-length"),
    WIDTH width: Field::size().called("field-width"),
});

impl Table {
    /// For sizes that were computed, mm.
    const SLACK: f64 = 1e-3;

    /// For a sheet that reaches from the zero to this corner.
    pub fn holds(&self, corner: Point) -> bool {
        let within = |size: f64, limit: Option<f64>| limit.is_none_or(|limit| size <= limit + Self::SLACK);
        within(corner.x, self.length) && within(corner.y, self.width)
    }

    /// Says that such a sheet does not fit, if it does not.
    pub fn misfit(&self, corner: Point) -> Option<Message> {
        let side = |limit: Option<f64>| limit.map_or("…".to_owned(), |limit| limit.to_string());
        let table = format!("{} × {}", side(self.length), side(self.width));
        let sheet = format!("{} × {}", corner.x.ceil(), corner.y.ceil());
        if self.holds(corner) {
            None
        } else if self.holds(Point::new(corner.y, corner.x)) {
            Some(msg!("table-misfit-turned", sheet = sheet, table = table))
        } else {
            Some(msg!("table-misfit", sheet = sheet, table = table))
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Process {
    #[default]
    Laser,
    Plasma,
    Oxyfuel,
    Waterjet,
}

impl Process {
    /// How far unlike parts may hang together by shared cuts, mm. Heat moves the plate while a block is cut, and the cuts
    /// that close it then miss those that opened it. Assumed.
    pub(crate) fn longest_block(self) -> f64 {
        match self {
            Self::Oxyfuel => 1500.0,
            Self::Plasma => 3000.0,
            Self::Laser => 6000.0,
            Self::Waterjet => f64::INFINITY,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rules {
    /// Rigidity first, then the shortest idle path that keeps it.
    Thermal,
    Shortest,
}

/// The lead tried first. Where it has no room the other is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LeadShape {
    #[default]
    Arc,
    Straight,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Costs {
    pub cut_per_m: f64,
    pub idle_per_m: f64,
    pub pierce: f64,
}

describe!(Costs {
    CUT cut_per_m: Field::money().called("cutting-cut-price"),
    IDLE idle_per_m: Field::money().called("cutting-idle-price"),
    PIERCE pierce: Field::money().called("cutting-pierce-price"),
});

/// A machine's speeds for one material and thickness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CutChart {
    /// mm/min.
    pub feed: f64,
    /// mm/min.
    pub rapid: f64,
    pub pierce_seconds: f64,
    /// The share of `feed` used on small holes; `None` is 0.6.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub small_hole_feed: Option<f64>,
}

describe!(CutChart {
    FEED feed: Field::feed().called("cutting-feed"),
    RAPID rapid: Field::feed().called("cutting-rapid"),
    PIERCE_SECONDS pierce_seconds: Field::new(Unit::Second, 0.0, 1e4).called("cutting-pierce-time"),
    SMALL_HOLE_FEED small_hole_feed: Field::new(Unit::Percent, 0.05, 1.0).called("cutting-small-hole-feed"),
});

/// Stretches of an outline left uncut, to hold the part in the sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Tabs {
    /// Of the metal left.
    pub width: f64,
    /// At least this many on a part.
    pub count: u32,
    /// At least one for each such length of outline; 0 for no such rule.
    pub spacing: f64,
    /// Only on parts whose greater size is below this; 0 for all parts.
    pub below_size: f64,
}

describe!(Tabs {
    WIDTH width: Field::new(Unit::Millimetre, 0.05, 1e3).called("cutting-tab-width"),
    COUNT count: Field::new(Unit::Piece, 0.0, 1e4).typed_up_to(100.0).called("cutting-tab-count"),
    SPACING spacing: Field::length(1e4).called("cutting-tab-spacing").explained("cutting-zero-is-off"),
    BELOW_SIZE below_size: Field::length(1e4).called("cutting-tab-size").explained("cutting-zero-is-off"),
});

/// Torches that cut at once, side by side across the sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Torches {
    pub count: u32,
    /// From one torch to the next, along y.
    pub pitch: f64,
}

impl Torches {
    /// From the lowest torch to each. With `None` one torch works alone.
    pub(crate) fn shifts(torches: Option<Self>) -> Vec<Vector> {
        let Self { count, pitch } = torches.unwrap_or_default();
        (0..count.max(1)).map(|torch| Vector::new(0.0, f64::from(torch) * pitch)).collect()
    }
}

describe!(Torches {
    COUNT count: Field::new(Unit::Piece, 1.0, 24.0).called("cutting-torch-count"),
    PITCH pitch: Field::size().typed_up_to(1e4).called("cutting-torch-pitch"),
});
