use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::{
    CrossSection, Cutting, Die, Kind, LookedUp, MapOptions, Material, Mode, Part, Placement, Rates, Sawing, Shearing,
    Slitting, Stock, Symmetry, is_default,
};
use crate::geometry::{Pose, Vector};
use crate::number::Unit;
use crate::text::{Message, Severity, Warning};

/// An order for one material and one kind of cutting, with every drawing read in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Job {
    #[serde(default)]
    pub name: String,
    /// What the programs' file names begin with. Empty: the order's name and the thickness.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub program_name: String,
    #[serde(default)]
    pub kind: Kind,
    #[serde(default)]
    pub material: Material,
    pub parts: Vec<Part>,
    pub stock: Vec<Stock>,
    /// Least distance from part to part.
    #[serde(default)]
    pub spacing: f64,
    /// Least distance from a part to the edge of the stock.
    #[serde(default)]
    pub margin: f64,
    /// Width of the metal that a cut removes.
    #[serde(default)]
    pub kerf: f64,
    /// `None` asks for the layout only.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cutting: Option<Cutting>,
    /// The shop's saw, shears or press. A machine that cuts true shapes is named under `cutting`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) machine: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) rates: Rates,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sawing: Sawing,
    #[serde(default, skip_serializing_if = "is_default")]
    pub slitting: Slitting,
    #[serde(default, skip_serializing_if = "is_default")]
    pub shearing: Shearing,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub die: Option<Die>,
    /// The least length and width of a remnant worth keeping.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub least_remnant: Option<[f64; 2]>,
    /// The numbers of the shop's orders that accepting the plan credits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub orders: Vec<String>,
    /// Set by the shop on a job that it makes. Of all plans with the same ticket, one can be accepted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ticket: Option<String>,
    /// Sheets in the shop's queue that this job's take the place of. Booking its plan sends them back.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) replaces: Vec<Replaced>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) map: MapOptions,
    /// The warnings that the technologist has seen and accepted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) accepted: Vec<Message>,
    /// Which of the figures came from the reference data. `None` for a job that states all that it has. It is written
    /// even then, as a plan's file without it is one of an earlier version.
    #[serde(default)]
    pub(crate) looked_up: Option<Box<LookedUp>>,
}

/// The sheets of one layout that wait in the shop's queue.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct Replaced {
    /// Its number in the archive.
    pub plan: String,
    /// Counted from 1.
    pub layout: usize,
    /// So many were cut already. Any more, and their pieces would be made twice.
    pub cut: i64,
}

describe!(Job {
    KERF kerf: Field::length(100.0).called("setup-kerf").explained("setup-kerf-hint"),
    SPACING spacing: Field::length(1e4).called("setup-spacing").explained("setup-spacing-hint"),
    MARGIN margin: Field::length(1e4).called("setup-margin").explained("setup-margin-hint"),
});

/// `wish`, or `wish (2)` and so on if that is taken.
pub(crate) fn free_name(wish: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let wish = if wish.trim().is_empty() { "1" } else { wish.trim() };
    let numbered = (2..).map(|number| format!("{wish} ({number})"));
    [wish.to_owned()].into_iter().chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

impl Job {
    /// What saws, slitters and shears call the margin.
    pub(crate) const TRIM: Field = Field::length(Self::MARGIN.field.most).keyed("margin").called("blanking-trim");
    /// Either side of the least remnant.
    pub(crate) const LEAST_REMNANT: Field = Field::new(Unit::Millimetre, 1.0, 1e6).keyed("least_remnant");

    /// Under names that no other part has.
    pub(crate) fn add_parts(&mut self, parts: impl IntoIterator<Item = Part>) {
        let mut taken: HashSet<String> = self.parts.iter().map(|part| part.id.clone()).collect();
        for part in parts {
            let id = free_name(&part.id, |name| taken.contains(name));
            taken.insert(id.clone());
            self.parts.push(Part { id, ..part });
        }
        self.take_section_from_parts();
    }

    /// Of any kind of cutting.
    pub(crate) fn machine_name(&self) -> Option<&str> {
        self.cutting.as_ref().and_then(|cutting| cutting.machine.as_deref()).or(self.machine.as_deref())
    }

    /// What the order is called on labels and in marking: the shop's numbers, or else the job's name.
    pub(crate) fn order_title(&self) -> String {
        if self.orders.is_empty() { self.name.clone() } else { self.orders.join(", ") }
    }

    pub fn part(&self, id: &str) -> Option<&Part> {
        self.parts.iter().find(|part| part.id == id)
    }

    /// The mass in kg of `area` mm² of the job's stock, where it is known. A bar's area is its length.
    pub fn mass(&self, area: f64) -> Option<f64> {
        self.material.mass_as(self.kind, area)
    }

    pub fn stock_item(&self, id: &str) -> Option<&Stock> {
        self.stock.iter().find(|stock| stock.id == id)
    }

    /// The metal in one piece, as an area. A mitre takes off half its setback, as it does of a symmetric section.
    pub(crate) fn net_area(&self, part: &Part) -> f64 {
        let setbacks: f64 = self.setbacks(part).iter().map(|setback| setback.abs()).sum();
        part.shape.area() - if self.kind.cuts_bars() { setbacks / 2.0 } else { 0.0 }
    }

    /// How far the upper corner of each mitred end lies back from the piece's extreme; negative, its lower corner.
    pub(crate) fn setbacks(&self, part: &Part) -> [f64; 2] {
        part.mitres.map(|angle| self.sawing.depth * angle.to_radians().tan())
    }

    /// Whether the section lets a piece of this part lie so. One with square ends may lie any way.
    pub(crate) fn section_allows(&self, part: &Part, placement: &Placement) -> bool {
        !part.is_mitred() || self.sawing.symmetry.is_none_or(|symmetry| symmetry.allows(placement))
    }

    /// Fills in the depth and the symmetry that the job leaves out, from the first part that knows them.
    pub(crate) fn take_section_from_parts(&mut self) {
        if let Some(section) = self.parts.iter().find_map(|part| part.section) {
            self.take_section(section);
        }
    }

    pub(crate) fn take_section(&mut self, section: CrossSection) {
        if self.sawing.depth == 0.0 {
            self.sawing.depth = section.depth;
        }
        self.sawing.symmetry.get_or_insert(section.symmetry);
    }

    /// The symmetry that the job states, or else that of its section's name.
    pub(crate) fn likely_symmetry(&self) -> Option<Symmetry> {
        self.sawing.symmetry.or_else(|| Symmetry::of_handed_name(self.material.section.as_deref()?))
    }

    /// The length in mm of a strip that is ordered by length or mass, not by count.
    pub fn ordered_length(&self, strip: &Part) -> Option<f64> {
        let by_mass = || Some(strip.kg? / self.material.mass(strip.width())?);
        strip.metres.map(|metres| metres * 1e3).or_else(by_mass)
    }

    /// The length and width of a stock's box, less its margins. A strip's length has no end.
    pub(crate) fn room_on(&self, stock: &Stock) -> Vector {
        let plain = Vector::new(stock.length.unwrap_or(f64::INFINITY), stock.width.unwrap_or(f64::INFINITY));
        let margins = stock.margins.or(self.margin);
        let size = stock.shape.as_ref().map_or(plain, |shape| shape.bounds().size());
        size - Vector::new(margins.left + margins.right, margins.bottom + margins.top)
    }

    /// Whether the box of a part at this angle lies within the margins of a stock's box.
    pub(crate) fn fits(&self, part: &Part, stock: &Stock, angle: f64) -> bool {
        let room = self.room_on(stock);
        let turned = part.shape.outline().posed(&Pose::new(Vector::ZERO, angle, false));
        let size = turned.bounds().grown(self.bevel_room(part)).size();
        size.x <= room.x + 1e-3 && size.y <= room.y + 1e-3
    }

    /// Whether a warning has been accepted. One that stops a program cannot be.
    pub(crate) fn has_accepted(&self, warning: &Warning) -> bool {
        warning.severity != Severity::Stop && self.accepted.contains(&warning.message)
    }

    /// How many of a part are pinned on the stock.
    pub(crate) fn pinned_count(&self, part: &Part) -> u32 {
        self.stock.iter().flat_map(|stock| &stock.placed).filter(|pin| pin.part == part.id).count() as u32
    }

    /// How many of a part a nest must still place; none of a filler.
    pub(crate) fn unpinned_count(&self, part: &Part) -> u32 {
        part.quantity.required().saturating_sub(self.pinned_count(part))
    }

    /// Each part's index in `parts`, by its id. Its position number on a map is one more.
    pub(crate) fn part_numbers(&self) -> HashMap<&str, usize> {
        self.parts.iter().enumerate().map(|(number, part)| (part.id.as_str(), number)).collect()
    }

    /// The machine's table; one with no limits where there is none.
    pub(crate) fn table(&self) -> super::Table {
        self.routed_cutting().and_then(|cutting| cutting.table).unwrap_or_default()
    }

    /// How the job is cut, if it is of a kind that has routes and asks for them.
    pub(crate) fn routed_cutting(&self) -> Option<&Cutting> {
        if self.kind.is_routed() { self.cutting.as_ref() } else { None }
    }

    pub(crate) fn mode(&self) -> Option<&Mode> {
        self.cutting.as_ref()?.mode.as_ref()
    }

    /// The pierce limit of the job's chart row, if its plate is thicker.
    pub(crate) fn exceeded_pierce_limit(&self) -> Option<f64> {
        let limit = self.cutting.as_ref()?.technology.as_ref()?.pierce_limit;
        limit.filter(|limit| *limit > 0.0 && self.material.thickness > *limit)
    }

    /// The chart's wait for a cut that starts at an edge or in a kerf. Only its rows past the pierce limit give one.
    pub(crate) fn edge_seconds(&self) -> f64 {
        let chart = self.cutting.as_ref().and_then(|cutting| cutting.chart);
        match (chart, self.exceeded_pierce_limit()) {
            (Some(chart), Some(_)) => chart.pierce_seconds,
            _ => 0.0,
        }
    }

    /// The chart's height for lighting the torch. Plate that cannot be pierced is entered at the cut height.
    pub(crate) fn pierce_height(&self) -> Option<f64> {
        let row = self.cutting.as_ref()?.technology.as_ref()?;
        row.pierce_height.or(self.exceeded_pierce_limit().and(row.cut_height))
    }

    /// The least distance from part to part outside a block: the tool must pass between them.
    pub fn gap(&self) -> f64 {
        self.spacing.max(if self.cutting.is_some() { self.kerf } else { 0.0 })
    }

    /// The thinnest metal between two kerfs that is trusted to hold anything once a post has rounded them, mm.
    pub(crate) fn least_web(&self) -> f64 {
        (0.2 * self.kerf).clamp(0.1, 0.3)
    }

    /// The least gap that leaves a web between the kerfs of two neighbours.
    pub(crate) fn webbed_gap(&self) -> f64 {
        2.0 * self.kerf + self.least_web()
    }

    /// Whether the kerfs of neighbours can run into each other, and so cut metal loose that neither would alone.
    pub(crate) fn kerfs_meet(&self) -> bool {
        self.cutting.is_some() && self.gap() < self.webbed_gap()
    }

    /// How much farther than `gap` and `margin` a part keeps from all else, for its bevelled edges.
    pub fn bevel_room(&self, part: &Part) -> f64 {
        part.bevels.iter().map(|bevel| bevel.reach(self.material.thickness)).fold(0.0, f64::max)
    }
}
