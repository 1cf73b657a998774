//! What a job's settings ask of one contour. The router follows these rules, and the verifier holds programs to them.

use super::{ContourEdit, Cutting, Part, Placement, Tabs};
use crate::geometry::{Bounds, Contour, Point, Shape};

/// A piece lies firmly on the table once it is this many slat pitches long.
const FIRM_PITCHES: f64 = 2.5;
/// A smaller piece than this share of the pitch drops through.
const DROPS_THROUGH: f64 = 0.5;
/// A slot narrower than this share of the least hole has no room for a pierce at all. Assumed.
const LEAST_SLOT: f64 = 0.5;

/// How much room a hole leaves the tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HoleRoom {
    Enough,
    /// A slot that is cut, but whose pierce may mark its sides.
    Tight,
    /// It is left for drilling or milling.
    TooLittle,
}

/// Where a contour's tabs come from.
#[derive(Clone, Copy)]
pub(crate) enum Tabbing<'a> {
    /// In the part's own coordinates.
    ByHand(&'a [Point]),
    ByRule(Tabs),
}

impl Cutting {
    pub(crate) fn room_in(&self, hole: &Contour) -> HoleRoom {
        if hole.bounds().span() < self.least_hole {
            return HoleRoom::TooLittle;
        }
        // The widest circle in a hole is never smaller than this, which spares the search for most holes.
        if 2.0 * hole.area() / hole.length() >= self.least_hole {
            return HoleRoom::Enough;
        }
        let width = 2.0 * Shape::new(hole.clone(), []).inner_point().1;
        if width < LEAST_SLOT * self.least_hole {
            HoleRoom::TooLittle
        } else if width < 0.9 * self.least_hole {
            HoleRoom::Tight
        } else {
            HoleRoom::Enough
        }
    }

    /// `None` for a contour with no tabs. The job's rule gives them only to outlines.
    pub(crate) fn tabbing<'a>(&self, part: &'a Part, placement: &'a Placement, contour: usize) -> Option<Tabbing<'a>> {
        let tabs_in = |edits: &'a [ContourEdit]| ContourEdit::find(edits, contour)?.tabs.as_deref();
        if let Some(points) = tabs_in(&placement.edits).or(tabs_in(&part.edits)) {
            return (!points.is_empty()).then_some(Tabbing::ByHand(points));
        }
        let rule = self.tabs?;
        let is_small = rule.below_size == 0.0 || part.shape.bounds().span() < rule.below_size;
        (contour == 0 && is_small).then_some(Tabbing::ByRule(rule))
    }

    pub(crate) fn marks_lines_of(&self, part: &Part) -> bool {
        part.marking.as_ref().map_or(self.marking, |own| !own.off && (own.lines || self.marking))
    }

    pub(crate) fn marks_text_on(&self, part: &Part) -> bool {
        part.marking.as_ref().map_or(self.marking_text, |own| !own.off)
    }

    /// Only then can it be told what could tip.
    pub(crate) fn knows_slats(&self) -> bool {
        self.slat_pitch() > 0.0
    }

    /// Whether a piece, once free, lies on too few slats to stay flat and is too large to drop between them.
    pub(crate) fn could_tip(&self, piece: Bounds) -> bool {
        let size = piece.size();
        size.x < FIRM_PITCHES * self.slat_pitch() && size.x.max(size.y) > DROPS_THROUGH * self.slat_pitch()
    }

    fn slat_pitch(&self) -> f64 {
        self.machine_rules.map_or(0.0, |rules| rules.slat_pitch)
    }
}
