//! One row of a cut chart.

use serde::Deserialize;

use crate::model::Mode;
use crate::text::fold;

/// Whom a row is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Machine,
    Equipment,
    General,
}

#[derive(Clone, Debug)]
pub(crate) struct ChartRow {
    pub scope: Scope,
    /// `None` serves every family.
    pub family: Option<String>,
    /// `None` serves every thickness.
    pub thickness: Option<f64>,
    pub current: Option<f64>,
    pub power: Option<f64>,
    pub nozzle: Option<String>,
    pub gas: Option<String>,
    pub material_number: Option<u32>,
    pub pierce_limit: Option<f64>,
    /// Entered or changed by the user.
    pub is_the_shops: bool,
    pub figures: RowFigures,
}

impl ChartRow {
    /// How many times thicker or thinner than the sheet it is.
    pub(super) fn distance(&self, thickness: f64) -> f64 {
        self.thickness.map_or(1.0, |own| own.max(thickness) / own.min(thickness))
    }

    pub(super) fn is_of(&self, mode: &Mode) -> bool {
        let agree = |wanted: &Option<String>, own: &Option<String>| {
            wanted.as_ref().is_none_or(|wanted| own.as_ref().is_some_and(|own| fold::key(own) == fold::key(wanted)))
        };
        mode.current.is_none_or(|current| self.current == Some(current))
            && mode.power.is_none_or(|power| self.power == Some(power))
            && agree(&mode.nozzle, &self.nozzle)
            && agree(&mode.gas, &self.gas)
    }

    /// Its current or power.
    pub(super) fn rating(&self) -> Option<f64> {
        self.current.or(self.power)
    }
}

macro_rules! figures {
    ($($name:ident),*) => {
        /// The columns of a row that are interpolated.
        #[derive(Clone, Copy, Debug, Default, Deserialize)]
        pub(crate) struct RowFigures {
            $(pub(super) $name: Option<f64>),*
        }

        impl RowFigures {
            pub(super) fn combined(self, other: Self, by: impl Fn(Option<f64>, Option<f64>) -> Option<f64>) -> Self {
                Self { $($name: by(self.$name, other.$name)),* }
            }
        }
    };
}

figures! {
    kerf, spacing, margin, lead_in, lead_out, feed, pierce_seconds, cut_per_m, idle_per_m, pierce_cost, pierce_height,
    cut_height, voltage, large_hole_feed, small_hole_feed, marking_feed, marking_power
}
