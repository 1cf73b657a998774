use super::{LayerRole, Remedy, Units};
use crate::geometry::{Bounds, Point};
use crate::text::{Message, msg};

/// No sheet is longer, mm.
const LONGEST_PART: f64 = 13_000.0;
/// From here on a part in other units than millimetres is more often a wrong header than a large part, mm.
const LARGE_PART: f64 = 1600.0;
const SMALLEST_PART: f64 = 5.0;

/// Something in a drawing that the technologist should look at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Says the place too.
    pub message: Message,
    /// In mm; `None` for a fault of the whole file.
    pub at: Option<Point>,
    pub remedy: Option<Remedy>,
}

impl Fault {
    pub(super) fn general(message: Message) -> Self {
        Self { message, at: None, remedy: None }
    }

    fn placed(at: Point, message: Message) -> Self {
        Self { message: message.with("x", at.x).with("y", at.y), at: Some(at), remedy: None }
    }

    pub(super) fn with(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    pub(super) fn gap(at: Point, width: f64) -> Self {
        Self::placed(at, msg!("drawing-gap", gap = width))
    }

    pub(super) fn self_crossing(at: Point) -> Self {
        Self::placed(at, msg!("drawing-self-crossing"))
    }

    pub(super) fn contours_cross(at: Point) -> Self {
        Self::placed(at, msg!("drawing-contours-cross"))
    }

    pub(super) fn lines_in_part(at: Point, count: usize) -> Self {
        Self::placed(at, msg!("drawing-lines-in-part", count = count)).with(Remedy::MarkOpenLines)
    }

    pub(super) fn open_line(start: Point, end: Point) -> Self {
        Self::placed(start, msg!("drawing-open-line", end_x = end.x, end_y = end.y, gap = start.distance(end)))
    }

    pub(super) fn marked_rings(at: Point, layer: &str) -> Self {
        Self::placed(at, msg!("drawing-marked-rings", layer = layer))
            .with(Remedy::SetLayer(layer.to_owned(), LayerRole::Cut))
    }

    pub(super) fn frame(bounds: Bounds) -> Self {
        let message = msg!("drawing-frame", length = bounds.size().x, width = bounds.size().y);
        Self::placed(bounds.min, message).with(Remedy::DiscardFrame)
    }

    /// Doubts the units, given the bounds of the largest contour. Units that the user chose get more trust.
    pub(super) fn of_size(bounds: Bounds, units: Units, chosen: bool) -> Option<Self> {
        let size = bounds.size().x.max(bounds.size().y);
        let enlarged = units.millimetres() > 1.0 && !chosen;
        let plausible = |size: f64| (SMALLEST_PART..=LONGEST_PART).contains(&size);
        if plausible(size) && !(enlarged && size > LARGE_PART) {
            return None;
        }
        let likelier = [Units::Mm, Units::Inch, Units::M, Units::Micron]
            .into_iter()
            .find(|other| *other != units && plausible(size / units.millimetres() * other.millimetres()));
        let message =
            msg!("drawing-odd-size", length = bounds.size().x, width = bounds.size().y, units = units.label());
        Some(Self { remedy: likelier.map(Remedy::SetUnits), ..Self::placed(bounds.centre(), message) })
    }
}
