//! What a part's preheat counts for: more for a hot part, a large one, and one that shrinks past the tolerance.

use crate::heat::SheetHeat;

/// A sheet that is cooler than this on average is hardly worth any time, K.
pub(super) const COOL: f64 = 5.0;
/// A kelvin counts double on a part that is this many times hotter than the plain route's mean.
const DOUBLING: f64 = 1.5;
/// The share of a part's weight that goes by its length.
const BY_LENGTH: f64 = 0.6;
/// How many times more a kelvin counts near the tolerance and past it.
const PAST_TOLERANCE: f64 = 3.0;
/// The share of the tolerance from which it does, as the search only estimates preheat.
const NEAR_TOLERANCE: f64 = 0.85;

/// The plain route's mean preheat on a part of the mean length counts about 1.
pub(super) struct Harm {
    usual_preheat: f64,
    usual_length: f64,
    /// The length times the preheat that is near the tolerance, mm·K.
    tolerated: f64,
}

impl Harm {
    pub fn new(plain: &SheetHeat, tolerance: f64) -> Self {
        let count = plain.parts.len().max(1) as f64;
        Self {
            usual_preheat: (plain.parts.iter().map(|part| part.preheat).sum::<f64>() / count).max(COOL),
            usual_length: plain.parts.iter().map(|part| part.length).sum::<f64>() / count,
            tolerated: if tolerance > 0.0 {
                NEAR_TOLERANCE * tolerance / plain.plate.shrinkage(1.0, 1.0)
            } else {
                f64::MAX
            },
        }
    }

    pub fn of(&self, length: f64, preheat: f64) -> f64 {
        let excess = (preheat - self.tolerated / length).max(0.0);
        let kelvins = preheat + preheat * preheat / (2.0 * DOUBLING * self.usual_preheat) + PAST_TOLERANCE * excess;
        (1.0 - BY_LENGTH + BY_LENGTH * length / self.usual_length) * kelvins / self.usual_preheat
    }

    pub fn of_sheet(&self, heat: &SheetHeat) -> f64 {
        heat.parts.iter().map(|part| self.of(part.length, part.preheat)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kelvin_counts_most_on_hot_parts_long_parts_and_those_past_the_tolerance() {
        let harm = Harm { usual_preheat: 80.0, usual_length: 200.0, tolerated: f64::MAX };
        let kelvin = |harm: &Harm, length: f64, preheat: f64| harm.of(length, preheat + 1.0) - harm.of(length, preheat);
        assert!(kelvin(&harm, 200.0, 160.0) > 1.5 * kelvin(&harm, 200.0, 40.0));
        assert!(kelvin(&harm, 1000.0, 80.0) > 3.0 * kelvin(&harm, 200.0, 80.0));
        let strict = Harm { tolerated: 200.0 * 60.0, ..harm };
        assert_eq!(kelvin(&strict, 200.0, 40.0), kelvin(&harm, 200.0, 40.0));
        assert!(kelvin(&strict, 200.0, 80.0) > 2.0 * kelvin(&harm, 200.0, 80.0));
    }
}
