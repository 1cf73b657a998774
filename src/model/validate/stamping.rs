//! The checks of a die and of its strips.

use super::within;
use crate::Result;
use crate::model::{Die, Strip};

/// A thinner bridge is no bridge, mm.
const LEAST_BRIDGE: f64 = 0.05;

pub(super) fn validate(die: &Die) -> Result<()> {
    let bridges = die.bridges.iter().flat_map(|row| [row.disc_bridge, row.disc_side, row.bridge, row.side]);
    bridges.into_iter().try_for_each(|bridge| within(bridge, LEAST_BRIDGE, 1e3, "die.bridges"))?;
    let tolerances = die.tolerances.iter();
    let tolerances =
        tolerances.flat_map(|row| [row.width_tolerance, row.guide_clearance, row.guide_tolerance, row.knife_tolerance]);
    tolerances.into_iter().try_for_each(|tolerance| within(tolerance, 0.0, 1e3, "die.tolerances"))?;
    let sizes = [
        ("bridge", die.bridge, LEAST_BRIDGE, 1e3),
        ("side_bridge", die.side_bridge, 0.0, 1e3),
        ("width_tolerance", die.width_tolerance, 0.0, 1e3),
        ("guide_clearance", die.guide_clearance, 0.0, 1e3),
        ("guide_tolerance", die.guide_tolerance, 0.0, 1e3),
        ("knife_tolerance", die.knife_tolerance, 0.0, 1e3),
        ("max_width", die.max_width, 1.0, 1e5),
        ("fineness", die.fineness, 0.25, 20.0),
        ("max_rows", die.max_rows.map(f64::from), 1.0, 12.0),
        ("angle_range", die.angle_range.map(|[from, _]| from), -360.0, 360.0),
        ("angle_range", die.angle_range.map(|[_, to]| to), die.angle_range.map_or(0.0, |[from, _]| from), 360.0),
    ];
    sizes.into_iter().try_for_each(|(name, value, least, most)| {
        value.map_or(Ok(()), |value| within(value, least, most, &format!("die.{name}")))
    })
}

pub(super) fn validate_strip(strip: &Strip, field: &str) -> Result<()> {
    [strip.width, strip.pitch, strip.bridge].into_iter().try_for_each(|size| within(size, LEAST_BRIDGE, 1e7, field))?;
    within(strip.pattern.len() as f64, 1.0, 24.0, field)?;
    within(f64::from(strip.strips) + f64::from(strip.offcut_strips), 1.0, crate::limits::PIECES_ON_STOCK as f64, field)
}
