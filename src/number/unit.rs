//! The units that people write after a number, in three languages.

use crate::text::{Message, msg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    /// Of a figure that takes no unit, such as a ratio or a price.
    Bare,
    Piece,
    Percent,
    Degree,
    Millimetre,
    Centimetre,
    Metre,
    Inch,
    SquareMetre,
    Gram,
    Kilogram,
    Tonne,
    Pound,
    KilogramPerMetre,
    KilogramPerCubicMetre,
    GramPerCubicCentimetre,
    Second,
    Minute,
    Hour,
    MillimetrePerMinute,
    MetrePerMinute,
    MillimetrePerSecondSquared,
    MetrePerSecondSquared,
    Ampere,
    Volt,
    Watt,
    Kilowatt,
}

/// In lower case, without spaces and points.
const NAMES: [(Unit, &str); 26] = [
    (
        Unit::Piece,
        "pcs pc piece pieces ea each sheet sheets bar bars set sets unit units \
         шт штук штука штуки ед од лист листы листов л аркуш арк хлыст рулон компл комплект к-т",
    ),
    (Unit::Percent, "%"),
    (Unit::Degree, "° deg град"),
    (Unit::Millimetre, "mm мм"),
    (Unit::Centimetre, "cm см"),
    (Unit::Metre, "m м пм п/м мп м/п погм метр"),
    (Unit::Inch, "in inch inches \" ″ дюйм дюйма дюймов"),
    (Unit::SquareMetre, "m2 m² sqm м2 м² квм"),
    (Unit::Gram, "g г"),
    (Unit::Kilogram, "kg kgs кг килограмм кілограм"),
    (Unit::Tonne, "t tonne tonnes т тн тонна тонны тонн"),
    (Unit::Pound, "lb lbs"),
    (Unit::KilogramPerMetre, "kg/m кг/м"),
    (Unit::KilogramPerCubicMetre, "kg/m³ kg/m3 кг/м³ кг/м3"),
    (Unit::GramPerCubicCentimetre, "g/cm³ g/cm3 г/см³ г/см3"),
    (Unit::Second, "s sec с сек"),
    (Unit::Minute, "min мин хв"),
    (Unit::Hour, "h ч год"),
    (Unit::MillimetrePerMinute, "mm/min мм/мин мм/хв"),
    (Unit::MetrePerMinute, "m/min м/мин м/хв"),
    (Unit::MillimetrePerSecondSquared, "mm/s² mm/s2 мм/с² мм/с2"),
    (Unit::MetrePerSecondSquared, "m/s² m/s2 м/с² м/с2"),
    (Unit::Ampere, "a а"),
    (Unit::Volt, "v в"),
    (Unit::Watt, "w вт"),
    (Unit::Kilowatt, "kw квт"),
];

impl Unit {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace(|letter: char| letter.is_whitespace() || letter == '.', "");
        NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == name)).map(|(unit, _)| *unit)
    }

    /// How many of `other` one of this unit is. `None` if they measure different things.
    pub fn factor_to(self, other: Self) -> Option<f64> {
        (self.base() == other.base()).then(|| self.size() / other.size())
    }

    /// The unit that stands for all those that measure the same thing.
    fn base(self) -> Self {
        match self {
            Self::Centimetre | Self::Metre | Self::Inch => Self::Millimetre,
            Self::Kilogram | Self::Tonne | Self::Pound => Self::Gram,
            Self::GramPerCubicCentimetre => Self::KilogramPerCubicMetre,
            Self::Minute | Self::Hour => Self::Second,
            Self::MetrePerMinute => Self::MillimetrePerMinute,
            Self::MetrePerSecondSquared => Self::MillimetrePerSecondSquared,
            Self::Kilowatt => Self::Watt,
            base => base,
        }
    }

    /// Measured in its base.
    fn size(self) -> f64 {
        match self {
            Self::Centimetre => 10.0,
            Self::Inch => 25.4,
            Self::Minute => 60.0,
            Self::Pound => 453.592_37,
            Self::Metre | Self::Kilogram | Self::GramPerCubicCentimetre | Self::Kilowatt => 1e3,
            Self::MetrePerMinute | Self::MetrePerSecondSquared => 1e3,
            Self::Hour => 3600.0,
            Self::Tonne => 1e6,
            _ => 1.0,
        }
    }

    /// As it follows a caption or a number. Counts and bare figures have none.
    pub fn symbol(self) -> Option<Message> {
        Some(match self {
            Self::Bare | Self::Piece => return None,
            Self::Millimetre => msg!("unit-mm"),
            Self::MillimetrePerMinute => msg!("unit-mm-a-minute"),
            Self::MillimetrePerSecondSquared => msg!("unit-mm-a-second-squared"),
            Self::Second => msg!("unit-seconds"),
            Self::Minute => msg!("unit-minutes"),
            Self::Kilogram => msg!("unit-kg"),
            Self::KilogramPerMetre => msg!("unit-kg-a-metre"),
            Self::KilogramPerCubicMetre => msg!("unit-kg-a-cubic-metre"),
            Self::Ampere => msg!("unit-amperes"),
            Self::Watt => msg!("unit-watts"),
            Self::Volt => msg!("unit-volts"),
            other => msg!("verbatim", text = other.first_name()?),
        })
    }

    fn first_name(self) -> Option<&'static str> {
        NAMES.iter().find(|(unit, _)| *unit == self).and_then(|(_, names)| names.split(' ').next())
    }

    /// The refusal of a text that is in some other unit than this.
    pub fn refusal(self, text: &str) -> Message {
        match (self, self.first_name()) {
            (Self::Piece, _) => msg!("number-not-pieces", value = text),
            (_, Some(symbol)) => msg!("number-other-unit", value = text, unit = symbol),
            (_, None) => msg!("number-takes-no-unit", value = text),
        }
    }
}
