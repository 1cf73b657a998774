//! What the shape of a bar's section means for its mitred pieces.

use serde::{Deserialize, Serialize};

use super::Placement;

/// Which reflections leave a section as it is, with its depth upright. A mitred piece that is turned in a way that the
/// section does not allow comes off the saw as another part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Symmetry {
    /// Of a tube, a flat bar or an I-beam.
    Full,
    /// Of a channel that is mitred across its web.
    TopBottom,
    /// Of a channel that is mitred across its flanges.
    LeftRight,
    /// Of an angle.
    None,
}

impl Symmetry {
    /// Whether a piece is still itself when it lies so.
    pub fn allows(self, placement: &Placement) -> bool {
        match (placement.angle.rem_euclid(360.0) != 0.0, placement.mirror) {
            (false, false) => true,
            (true, false) => matches!(self, Self::Full | Self::TopBottom),
            (false, true) => matches!(self, Self::Full | Self::LeftRight),
            (true, true) => self == Self::Full,
        }
    }

    /// `Some` for the name of an angle, a channel, a tee or a zed. Which way up such a bar lies is not known.
    pub fn of_handed_name(section: &str) -> Option<Self> {
        const STEMS: [&str; 8] = ["угол", "кутн", "швел", "тавр", "зет", "angle", "channel", "zed"];
        const CODES: [&str; 13] = ["l", "rsa", "u", "upn", "unp", "upe", "uap", "pfc", "c", "mc", "t", "tee", "z"];
        let name = section.to_lowercase();
        let mut words = name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
        let has_code = words.clone().next().is_some_and(|first| CODES.contains(&first));
        let has_stem = words.any(|word| STEMS.iter().any(|stem| word.starts_with(stem)));
        (has_code || has_stem || name.starts_with(['∟', '['])).then_some(Self::None)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct CrossSection {
    /// The size in the plane of the mitres.
    pub depth: f64,
    pub symmetry: Symmetry,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_and_channels_are_told_by_their_names() {
        let is_handed = |name: &&str| Symmetry::of_handed_name(name).is_some();
        assert!(["Уголок 50×50×5", "Кутник 63", "L100*10", "UPN200", "Швеллер 10П", "PFC 150"].iter().all(is_handed));
        assert!(!["Двутавр 20", "HEA200", "Труба 40×40×3", "CHS 60", "Tube 40", "UB 203"].iter().any(is_handed));
    }
}
