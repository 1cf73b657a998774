//! A view held against the overall dimensions that are written on its sheet.

use crate::geometry::Vector;
use crate::import::sketch::measures;
use crate::model::Inscription;

/// Dimensions are rounded to whole millimetres, and a page is drawn to this share of a size.
const ROUNDING: f64 = 0.5;
const SHARE: f64 = 0.003;
const MOST_TEXTS: usize = 2000;

/// The texts of a sheet that are bare sizes.
pub(in crate::import::drawing) struct Dimensions(Vec<f64>);

impl Dimensions {
    pub fn among(texts: &[Inscription]) -> Self {
        Self(texts.iter().take(MOST_TEXTS).filter_map(|text| measures::size_in(&text.text)).collect())
    }

    /// Whether both sizes of a view stand on the sheet.
    pub fn confirm(&self, size: Vector) -> bool {
        self.matching(size.x).is_some() && self.matching(size.y).is_some()
    }

    /// The usual factor that would give a view two of the dimensions, if it lacks its own.
    pub fn true_factor(&self, size: Vector) -> Option<f64> {
        if [size.x, size.y].iter().any(|side| self.matching(*side).is_some()) {
            return None;
        }
        measures::usual_factors().filter(|factor| self.confirm(size * *factor)).max_by(f64::total_cmp)
    }

    fn matching(&self, side: f64) -> Option<f64> {
        let slack = (SHARE * side).max(ROUNDING.min(10.0 * SHARE * side));
        self.0.iter().copied().find(|dimension| (dimension - side).abs() <= slack)
    }
}
