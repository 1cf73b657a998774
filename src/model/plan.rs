use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    ContourRef, CropLines, Cut, EdgeMargins, Job, KeepOut, Margins, Merit, Placement, Remnants, Route, Stock, Strip,
    is_default, one,
};
use crate::geometry::{Point, Shape};
use crate::text::Message;

/// A job with its layouts. It is complete in itself, and is the document that the window edits.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    #[serde(flatten)]
    pub job: Job,
    pub layouts: Vec<Layout>,
    /// How many of each part are ordered but not placed.
    pub unplaced: BTreeMap<String, u32>,
    /// Why, for each unplaced part.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub reasons: BTreeMap<String, Message>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Message>,
    pub totals: Totals,
}

impl Plan {
    /// With nothing placed yet.
    pub fn new(job: Job) -> Self {
        Self { job, ..Self::default() }
    }

    /// The text of the plan's file.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct File<'a> {
            format: u32,
            #[serde(flatten)]
            plan: &'a Plan,
        }
        // Plain data with text keys cannot fail to serialise.
        serde_json::to_string(&File { format: super::FORMAT, plan: self }).unwrap_or_default()
    }

    /// How many of each of the job's parts the layouts make, repeats counted.
    pub fn placed_counts(&self) -> Vec<u32> {
        let numbers = self.job.part_numbers();
        let mut counts = vec![0_u32; self.job.parts.len()];
        for layout in &self.layouts {
            for &number in layout.placements.iter().filter_map(|placement| numbers.get(placement.part.as_str())) {
                counts[number] = counts[number].saturating_add(layout.repeat);
            }
        }
        counts
    }

    /// Drops the routes that would mark remnants with a number that their sheet no longer has.
    pub(crate) fn drop_misnumbered_routes(&mut self) {
        for (sheet, layout) in (1..).zip(&mut self.layouts) {
            layout.route.take_if(|route| route.remnant_marks.iter().any(|mark| mark.sheet != sheet));
        }
    }
}

/// One way to cut one sheet or bar.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Layout {
    pub stock: String,
    /// Of a strip, the used length with its margin; of a remnant, its greatest x.
    pub length: f64,
    #[serde(default)]
    pub width: f64,
    /// How many identical sheets are cut.
    #[serde(default = "one")]
    pub repeat: u32,
    /// The file name of the NC program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    pub placements: Vec<Placement>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub route: Option<Route>,
    /// The strokes of the shears, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<Cut>,
    /// How the blanks are stamped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub strip: Option<Strip>,
    /// On a blank's first layout: the best strip for each stock, direction, scheme and number of rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<Strip>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) remnants: Option<Remnants>,
    /// In place of the crop lines that leave the most.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) crop: CropLines,
    /// While a route waits to be made again after an edit of its cuts: where each cut of the last one began, in order.
    #[serde(skip)]
    pub(crate) former_order: Vec<(ContourRef, Point)>,
}

impl Layout {
    /// An empty layout of `length` by `width` on the stock with this id.
    pub fn new(stock: impl Into<String>, length: f64, width: f64) -> Self {
        Self { stock: stock.into(), length, width, repeat: 1, ..Self::default() }
    }

    /// The metal that the layout is cut from.
    pub fn sheet(&self, job: &Job) -> Shape {
        let remnant = job.stock_item(&self.stock).and_then(|stock| stock.shape.clone());
        remnant.unwrap_or_else(|| Shape::rectangle(self.length, self.width))
    }

    pub(crate) fn margins(&self, job: &Job) -> Margins {
        job.stock_item(&self.stock).map_or(EdgeMargins::default(), |stock| stock.margins).or(job.margin)
    }

    pub(crate) fn keep_outs<'a>(&self, job: &'a Job) -> &'a [KeepOut] {
        job.stock_item(&self.stock).map_or(&[], |stock| &stock.zones)
    }

    /// On an open strip, makes the length what the parts and the margin need.
    pub(crate) fn fit_strip(&mut self, job: &Job) {
        if job.kind.is_routed() && job.stock_item(&self.stock).is_some_and(Stock::is_strip) {
            let numbered = self.part_numbers(job).into_iter().map(|number| &job.parts[number]).zip(&self.placements);
            let ends =
                numbered.map(|(part, at)| part.shape.outline().posed(&at.pose()).bounds().max.x + job.bevel_room(part));
            let margins = self.margins(job);
            self.length = ends.fold(margins.left, f64::max) + margins.right;
        }
    }

    /// For each placement, the index of its part in the job. The plan must have passed [`Plan::validate`].
    pub(crate) fn part_numbers(&self, job: &Job) -> Vec<usize> {
        let numbers = job.part_numbers();
        self.placements.iter().map(|placement| numbers[placement.part.as_str()]).collect()
    }

    /// For each placement, the part as it lies on the sheet.
    pub(crate) fn shapes(&self, job: &Job) -> Vec<Shape> {
        let numbered = self.part_numbers(job).into_iter().zip(&self.placements);
        numbered.map(|(number, placement)| job.parts[number].shape.posed(&placement.pose())).collect()
    }
}

/// The figures of a plan or of one sheet. A plan's count every repeat.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// The parts' net area over that of all stock taken.
    pub kim: f64,
    /// The same over the stock less the remnants that go back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub net_kim: Option<f64>,
    pub parts: u64,
    /// Sheets or bars taken.
    pub stock: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parts_kg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_kg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remnants_kg: Option<f64>,
    /// All travel with the tool on.
    pub cut_m: f64,
    /// All travel with it off, from (0, 0) and back.
    pub idle_m: f64,
    pub pierces: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minutes: Option<f64>,
    /// The share of `minutes` spent on idle moves, in minutes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle_minutes: Option<f64>,
    /// Of all stock taken, each item at its own price or else by mass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metal_cost: Option<f64>,
    /// The share of `metal_cost` that goes back to stock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remnants_value: Option<f64>,
    /// Of cutting, idle moves and pierces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cutting_cost: Option<f64>,
    /// The share of `cutting_cost` due to travel with the tool on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut_cost: Option<f64>,
    /// The share due to idle moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle_cost: Option<f64>,
    /// The share due to pierces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pierce_cost: Option<f64>,
    /// What `cutting_cost` would be with each contour cut alone, with its own pierce and leads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_by_one_cost: Option<f64>,
    /// Of bars, coils and shears.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub merit: Option<Merit>,
}
