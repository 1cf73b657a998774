use super::{LayerRole, Remedy, Units};
use crate::geometry::{Bounds, Point};
use crate::import::sketch::Warning;
use crate::text::{Message, msg};

/// No sheet is longer, mm.
const LONGEST_PART: f64 = 13_000.0;
/// From here on a part in other units than millimetres is more often a wrong header than a large part, mm.
const LARGE_PART: f64 = 1600.0;
const SMALLEST_PART: f64 = 5.0;
/// The longest usual sheet, in inches.
const LONGEST_IN_INCHES: f64 = 144.0;
/// More faults of one kind are only counted.
const MOST_ALIKE: usize = 20;

/// Something in a drawing that the technologist should look at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Says the place too.
    pub message: Message,
    /// In mm; `None` for a fault of the whole file.
    pub at: Option<Point>,
    pub remedy: Option<Remedy>,
    /// Reading has put it right, and only says so.
    pub(crate) is_mended: bool,
}

impl Fault {
    pub(super) fn general(message: Message) -> Self {
        Self { message, at: None, remedy: None, is_mended: false }
    }

    fn placed(at: Point, message: Message) -> Self {
        Self { message: message.with("x", at.x).with("y", at.y), at: Some(at), remedy: None, is_mended: false }
    }

    pub(super) fn with(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    fn mended(self) -> Self {
        Self { is_mended: true, ..self }
    }

    /// With only the first few of each kind, and a count of the rest.
    pub(super) fn shortened(mut faults: Vec<Self>) -> Vec<Self> {
        let mut shown: Vec<Message> = Vec::new();
        let surplus = faults.extract_if(.., |fault| {
            let is_surplus = shown.iter().filter(|earlier| earlier.is_like(&fault.message)).count() >= MOST_ALIKE;
            if !is_surplus {
                shown.push(fault.message.clone());
            }
            is_surplus
        });
        let surplus: Vec<Self> = surplus.collect();
        if !surplus.is_empty() {
            let is_mended = surplus.iter().all(|fault| fault.is_mended);
            faults.push(Self { is_mended, ..Self::general(msg!("drawing-more-faults", count = surplus.len())) });
        }
        faults
    }

    pub(super) fn spike_removed(at: Point) -> Self {
        Self::placed(at, msg!("drawing-spike-removed")).mended()
    }

    pub(super) fn loop_removed(at: Point) -> Self {
        Self::placed(at, msg!("drawing-loop-removed")).mended()
    }

    pub(super) fn hole_touches(at: Point) -> Self {
        Self::placed(at, msg!("drawing-hole-touches")).mended()
    }

    pub(super) fn hole_repeated(at: Point) -> Self {
        Self::placed(at, msg!("drawing-hole-repeated")).mended()
    }

    pub(super) fn dimensions(at: Point) -> Self {
        Self::placed(at, msg!("drawing-dimensions")).mended()
    }

    /// `millimetres` are in one unit of the sketch.
    pub(super) fn of_reader(warning: &Warning, millimetres: f64) -> Self {
        match warning {
            Warning::Lost(message) => Self::general(message.clone()),
            Warning::LostAt(at, message) => Self::placed((at.to_vector() * millimetres).to_point(), message.clone()),
            Warning::Mended(message) => Self::general(message.clone()).mended(),
            Warning::Scale(message) => Self::general(message.clone()).mended().with(Remedy::ConfirmScale),
        }
    }

    pub(super) fn of_kerf(doubt: Message, width: f64) -> Self {
        Self::general(doubt).mended().with(Remedy::SetKerf(width))
    }

    pub(super) fn kerf_kept(at: Point, kerf: f64) -> Self {
        Self::placed(at, msg!("program-kerf-kept", kerf = kerf))
    }

    pub(super) fn no_curve(at: Point) -> Self {
        Self::placed(at, msg!("drawing-no-curve-here"))
    }

    pub(super) fn strokes_merged(at: Point, width: f64) -> Self {
        Self::placed(at, msg!("drawing-strokes-merged", gap = width)).mended()
    }

    pub(super) fn lines_doubled(at: Point, width: f64) -> Self {
        Self::placed(at, msg!("drawing-lines-doubled", gap = width))
    }

    pub(super) fn shared_edge(at: Point, parts: usize) -> Self {
        Self::placed(at, msg!("drawing-shared-edge", count = parts))
    }

    pub(super) fn title_block(at: Point, layer: &str) -> Self {
        Self::placed(at, msg!("drawing-title-block", layer = layer))
            .with(Remedy::SetLayer(layer.to_owned(), LayerRole::Ignore))
    }

    /// Doubts millimetres in a drawing that names no units but has inch settings, given its largest contour.
    pub(super) fn of_inch_settings(bounds: Bounds) -> Option<Self> {
        let size = bounds.size();
        let message = msg!("drawing-maybe-inches", length = size.x, width = size.y);
        (size.x.max(size.y) <= LONGEST_IN_INCHES).then(|| Self::general(message).with(Remedy::SetUnits(Units::Inch)))
    }

    pub(super) fn gap(at: Point, width: f64) -> Self {
        Self::placed(at, msg!("drawing-gap", gap = width))
    }

    pub(super) fn self_crossing(at: Point) -> Self {
        Self::placed(at, msg!("drawing-self-crossing"))
    }

    pub(super) fn contours_cross(at: Point) -> Self {
        Self::placed(at, msg!("drawing-contours-cross")).with(Remedy::JoinOverlaps)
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

    pub(super) fn border_left_out() -> Self {
        Self::general(msg!("drawing-border-left-out")).mended()
    }

    pub(super) fn view_taken(bounds: Bounds, is_flat_pattern: bool) -> Self {
        let [length, width] = in_tenths(bounds);
        if is_flat_pattern {
            Self::placed(bounds.centre(), msg!("drawing-flat-pattern-taken", length = length, width = width)).mended()
        } else {
            Self::placed(bounds.centre(), msg!("drawing-view-taken", length = length, width = width))
        }
    }

    pub(super) fn other_scale(drawn: Bounds, factor: f64) -> Self {
        let [length, width] = in_tenths(drawn);
        let written = drawn.size() * factor;
        let [a, b] = [written.x, written.y].map(f64::round);
        let message = msg!("drawing-other-scale", length = length, width = width, a = a, b = b);
        Self::placed(drawn.centre(), message).with(Remedy::Rescale(factor))
    }

    pub(super) fn lettering(at: Point, count: usize) -> Self {
        Self::placed(at, msg!("drawing-lettering", count = count))
    }

    pub(super) fn countersinks(at: Point, outer: f64, hole: f64, count: usize) -> Self {
        Self::placed(at, msg!("drawing-countersinks", outer = outer, hole = hole, count = count))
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

/// The sizes of a view, which is no more exact than its page.
fn in_tenths(bounds: Bounds) -> [f64; 2] {
    [bounds.size().x, bounds.size().y].map(|side| (side * 10.0).round() / 10.0)
}
