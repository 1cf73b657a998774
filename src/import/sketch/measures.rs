//! What the dimensions of a drawing say of its scale.

use crate::geometry::Point;
use crate::number::{Notation, Unit, read_as};

/// Those of ГОСТ 2.302 and ISO 5455, as reductions and as enlargements.
const SCALES: [f64; 12] = [2.0, 2.5, 4.0, 5.0, 10.0, 15.0, 20.0, 25.0, 40.0, 50.0, 75.0, 100.0];
/// A written figure is rounded by no more than this share.
const ROUNDING: f64 = 0.02;

/// A length as it is drawn, with the figure that is written for it.
#[derive(Clone, Copy, Debug)]
pub(in crate::import) struct Measure {
    /// The first lies on what is measured.
    pub ends: [Point; 2],
    pub written: f64,
}

/// The factors that bring a drawing at a usual scale to its true size.
pub(in crate::import) fn usual_factors() -> impl Iterator<Item = f64> {
    SCALES.into_iter().flat_map(|scale| [scale, 1.0 / scale])
}

/// The figure of a text that is a bare size. A star marks one that is for reference.
pub(in crate::import) fn size_in(text: &str) -> Option<f64> {
    read_as(text.trim_matches(['*', ' ', '⌀', 'Ø']), Unit::Bare, Notation::Ungrouped).ok()
}

/// The usual factor, other than 1, by which most of these dimensions, and at least two, differ from what is drawn.
/// `millimetres` are in one unit of their ends.
pub(in crate::import) fn agreed_factor(measures: &[Measure], millimetres: f64) -> Option<f64> {
    let ratio = |measure: &Measure| measure.written / (millimetres * measure.ends[0].distance(measure.ends[1]));
    usual_factors().find(|factor| {
        let agreeing = measures.iter().filter(|measure| (ratio(measure) / factor - 1.0).abs() <= ROUNDING).count();
        agreeing >= 2 && 2 * agreeing > measures.len()
    })
}
