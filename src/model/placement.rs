use serde::{Deserialize, Serialize};

use super::field::{Field, describe};
use super::is_default;
use crate::geometry::{Contour, Point, Pose, Shape, Vector};

/// Where one part lies: mirrored if it says so, turned about its origin, then moved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Placement {
    pub part: String,
    pub x: f64,
    #[serde(default)]
    pub y: f64,
    #[serde(default)]
    pub angle: f64,
    #[serde(default)]
    pub mirror: bool,
    /// The number of the shop's order that the piece is for, on every repeat of its layout. A spare piece has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) order: Option<String>,
    /// Automatic nesting leaves it where it is.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pinned: bool,
    /// Parts of a layout with the same number lie one kerf apart and share cuts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<u32>,
    /// The technologist's changes to the cut of this piece alone. They go before those of its part.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<ContourEdit>,
}

impl Placement {
    pub fn new(part: impl Into<String>, x: f64, y: f64, angle: f64) -> Self {
        Self { part: part.into(), x, y, angle, ..Self::default() }
    }

    pub fn pose(&self) -> Pose {
        Pose::new(Vector::new(self.x, self.y), self.angle, self.mirror)
    }
}

/// What the technologist has fixed about the cut of one contour. Points are in the part's own drawing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct ContourEdit {
    /// 0 is the outline, then come the holes.
    pub contour: usize,
    /// The cut starts at the point of the contour nearest to this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Point>,
    /// As seen on the sheet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clockwise: Option<bool>,
    /// Contours with a rank are cut before all others, the lowest first, each after whatever lies inside it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rank: Option<u32>,
    /// Tabs here, in place of the automatic ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tabs: Option<Vec<Point>>,
    /// Whether the tool runs on to this contour from the one before, whatever the job's `chain` says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chained: Option<bool>,
    /// In place of what the job and its machine's rules give this contour.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lead_in: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lead_out: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) overcut: Option<f64>,
    /// Whether a hole is cut at the feed for small holes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) slow: Option<bool>,
    /// Whether a hole is left for drilling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) drill: Option<bool>,
    /// Whether the cut stops short, to leave a micro-joint.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) joint: Option<bool>,
}

describe!(ContourEdit {
    LEAD_IN lead_in: Field::length(1e3).called("cutting-lead-in"),
    LEAD_OUT lead_out: Field::length(1e3).called("cutting-lead-out"),
    OVERCUT overcut: Field::length(1e3).called("rules-overcut"),
});

impl ContourEdit {
    /// With nothing fixed.
    pub(crate) fn blank(contour: usize) -> Self {
        Self { contour, ..Self::default() }
    }

    /// With what it leaves open taken from `other`.
    pub(crate) fn or(self, other: &Self) -> Self {
        Self {
            contour: self.contour,
            start: self.start.or(other.start),
            clockwise: self.clockwise.or(other.clockwise),
            rank: self.rank.or(other.rank),
            tabs: self.tabs.or_else(|| other.tabs.clone()),
            chained: self.chained.or(other.chained),
            lead_in: self.lead_in.or(other.lead_in),
            lead_out: self.lead_out.or(other.lead_out),
            overcut: self.overcut.or(other.overcut),
            slow: self.slow.or(other.slow),
            drill: self.drill.or(other.drill),
            joint: self.joint.or(other.joint),
        }
    }

    /// Takes from `source` each thing in which `after` differs from `before`.
    #[cfg(feature = "window")]
    pub(crate) fn take_changed(&mut self, [before, after]: [&Self; 2], source: &Self) {
        macro_rules! of_each {
            ($($field:ident)*) => {$(
                if before.$field != after.$field {
                    self.$field.clone_from(&source.$field);
                }
            )*};
        }
        of_each!(start clockwise rank tabs chained lead_in lead_out overcut slow drill joint);
    }

    pub(crate) fn find(edits: &[Self], contour: usize) -> Option<&Self> {
        edits.iter().find(|edit| edit.contour == contour)
    }

    /// Changes the edit of one contour in a list, which keeps no blank ones.
    pub(crate) fn change(edits: &mut Vec<Self>, contour: usize, change: impl FnOnce(&mut Self)) {
        let mut edit = Self::find(edits, contour).cloned().unwrap_or(Self::blank(contour));
        change(&mut edit);
        edits.retain(|other| other.contour != contour);
        if edit != Self::blank(contour) {
            edits.push(edit);
        }
        edits.sort_by_key(|edit| edit.contour);
    }

    /// With its points taken elsewhere.
    pub(crate) fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        let tabs = self.tabs.as_ref().map(|tabs| tabs.iter().copied().map(&map).collect());
        Self { start: self.start.map(&map), tabs, ..self.clone() }
    }

    /// The edits of a part whose shape has changed. That of a hole goes to the hole that now lies in its place, and a
    /// pierce point or tab stays if its edge does.
    pub(crate) fn carried(edits: &[Self], old: &Shape, new: &Shape) -> Vec<Self> {
        const SAME_EDGE: f64 = 25.0;
        let carry = |edit: &Self| {
            let contour = if edit.contour == 0 { 0 } else { hole_in_place(old.contours().get(edit.contour)?, new)? };
            let stays = |point: &Point| new.contours()[contour].distance_to_point(*point) <= SAME_EDGE;
            let tabs = edit.tabs.as_ref().map(|tabs| tabs.iter().copied().filter(stays).collect());
            Some(Self { contour, start: edit.start.filter(stays), tabs, ..edit.clone() })
        };
        let mut carried: Vec<Self> = edits.iter().filter_map(carry).collect();
        carried.retain(|edit| *edit != Self::blank(edit.contour));
        carried.sort_by_key(|edit| edit.contour);
        carried.dedup_by_key(|edit| edit.contour);
        carried
    }
}

/// The number of the shape's hole that has its middle within the former one.
fn hole_in_place(former: &Contour, shape: &Shape) -> Option<usize> {
    let bounds = former.bounds();
    let middles = (1..).zip(shape.holes()).map(|(number, hole)| (number, hole.bounds().centre()));
    let near = middles.filter(|(_, middle)| bounds.contains(*middle));
    near.min_by(|a, b| a.1.distance(bounds.centre()).total_cmp(&b.1.distance(bounds.centre())))
        .map(|(number, _)| number)
}
