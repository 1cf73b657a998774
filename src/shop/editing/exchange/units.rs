//! What a table counts its quantities in. Accounts keep metal by mass; the shop keeps it in pieces.

use crate::shop::database::fold;
use crate::shop::store::stock::Lot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Piece,
    /// So many grams.
    Mass(f64),
    Metre,
    SquareMetre,
}

/// With their codes in ОКЕИ, which 1С may print in their place.
const NAMES: [(Unit, &str); 6] = [
    (
        Unit::Piece,
        "шт|штук|штука|штуки|ед|од|лист|листы|листов|л|аркуш|арк|хлыст|рулон|компл|комплект|к-т|pcs|pc|piece|pieces|ea|each|\
         sheet|sheets|bar|bars|set|sets|unit|units|796|625",
    ),
    (Unit::Mass(1e3), "кг|килограмм|кілограм|kg|kgs|166"),
    (Unit::Mass(1e6), "т|тн|тонна|тонны|тонн|t|tonne|tonnes|168"),
    (Unit::Mass(453.592), "lb|lbs"),
    (Unit::Metre, "м|пм|мп|погм|метр|m|006|018"),
    (Unit::SquareMetre, "м2|м²|квм|sqm|055"),
];

impl Unit {
    pub fn named(name: &str) -> Option<Self> {
        let name = fold::letters(name);
        NAMES
            .iter()
            .find(|(_, names)| names.split('|').any(|known| fold::letters(known) == name))
            .map(|(unit, _)| *unit)
    }

    /// Whether it names a mass, a length or an area.
    pub fn is_measure(name: &str) -> bool {
        !name.is_empty() && Self::named(name).is_some_and(|unit| unit != Self::Piece)
    }

    /// How many of it one piece of a lot is.
    pub fn in_piece(self, lot: &Lot) -> Option<f64> {
        match self {
            Self::Piece => Some(1.0),
            Self::Mass(grams) => Some(lot.grams as f64 / grams),
            Self::Metre => Some(lot.length / 1e3),
            Self::SquareMetre => lot.width.map(|_| lot.area() / 1e6),
        }
    }
}
