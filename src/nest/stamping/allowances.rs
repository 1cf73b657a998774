//! Bridges and tolerances, and the strip width that follows from them.

use crate::model::{BridgeRow, Die, DieKind, Field, Job, ToleranceRow};

const BRIDGES: &str = include_str!("../../../assets/reference/bridges.csv");
const TOLERANCES: &str = include_str!("../../../assets/reference/strip_tolerances.csv");

/// The numbers of those rows that start with `prefix` and are for the least thickness not under the job's, or else for
/// the greatest.
fn shipped(table: &str, prefix: &str, thickness: f64) -> Vec<Vec<f64>> {
    let lines =
        table.lines().filter(|line| !line.starts_with('#')).skip(1).filter_map(|line| line.strip_prefix(prefix));
    let rows: Vec<Vec<f64>> =
        lines.map(|line| line.split(';').filter_map(|cell| cell.parse().ok()).collect()).collect();
    let chosen = serving(&rows, |row| row[0], thickness).map_or(0.0, |row| row[0]);
    rows.into_iter().filter(|row| row[0] == chosen).collect()
}

/// The row with the least limit that is not under `value`, or else with the greatest.
pub(crate) fn serving<Row>(rows: &[Row], limit: impl Fn(&Row) -> f64, value: f64) -> Option<&Row> {
    let by_limit = |a: &&Row, b: &&Row| limit(a).total_cmp(&limit(b));
    rows.iter().filter(|row| limit(row) >= value - 1e-9).min_by(by_limit).or_else(|| rows.iter().max_by(by_limit))
}

#[derive(Clone, Debug)]
pub(crate) struct Allowances {
    pub bridge: f64,
    pub side: f64,
    kind: DieKind,
    /// With the job's own values put in.
    tolerances: Vec<ToleranceRow>,
}

impl Allowances {
    /// For a blank whose greater size is `size`.
    pub fn new(job: &Job, die: &Die, size: f64, is_disc: bool) -> Self {
        let (mut bridges, mut tolerances) = (die.bridges.clone(), die.tolerances.clone());
        if bridges.is_empty() {
            let row = |row: Vec<f64>| BridgeRow {
                size: row[1],
                disc_bridge: row[2],
                disc_side: row[3],
                bridge: row[4],
                side: row[5],
            };
            bridges.extend(
                shipped(BRIDGES, &format!("{};", die.group.code()), job.material.thickness).into_iter().map(row),
            );
        }
        if tolerances.is_empty() {
            tolerances.extend(shipped(TOLERANCES, "", job.material.thickness).into_iter().map(|row| ToleranceRow {
                width: row[1],
                width_tolerance: row[2],
                guide_clearance: row[3],
                guide_tolerance: row[4],
                knife_tolerance: row[5],
            }));
        }
        for row in &mut tolerances {
            row.width_tolerance = die.width_tolerance.unwrap_or(row.width_tolerance);
            row.guide_clearance = die.guide_clearance.unwrap_or(row.guide_clearance);
            row.guide_tolerance = die.guide_tolerance.unwrap_or(row.guide_tolerance);
            row.knife_tolerance = die.knife_tolerance.unwrap_or(row.knife_tolerance);
        }
        let row = serving(&bridges, |row| row.size, size).copied().unwrap_or_default();
        let (bridge, side) = if is_disc { (row.disc_bridge, row.disc_side) } else { (row.bridge, row.side) };
        Self { bridge: die.bridge.unwrap_or(bridge), side: die.side_bridge.unwrap_or(side), kind: die.kind, tolerances }
    }

    /// For blanks that span `extent` across the strip.
    pub fn tolerances(&self, extent: f64) -> ToleranceRow {
        serving(&self.tolerances, |row| row.width, extent + 2.0 * self.side).copied().unwrap_or_default()
    }

    /// Each size that goes into the pitch or the strip's width for this kind of die.
    pub fn in_use(&self, extent: f64) -> Vec<(Field, f64)> {
        let row = self.tolerances(extent);
        let mut sizes = vec![
            (Die::BRIDGE.field, self.bridge),
            (Die::SIDE_BRIDGE.field, self.side),
            (Die::WIDTH_TOLERANCE.field, row.width_tolerance),
        ];
        if self.kind != DieKind::SidePressure {
            sizes.push((Die::GUIDE_CLEARANCE.field, row.guide_clearance));
            sizes.push((Die::GUIDE_TOLERANCE.field, row.guide_tolerance));
        }
        if matches!(self.kind, DieKind::OneKnife | DieKind::TwoKnives) {
            sizes.push((Die::KNIFE_TOLERANCE.field, row.knife_tolerance));
        }
        sizes
    }

    /// What blanks keep from each edge, and what guides and knives add to the width.
    pub fn edge_and_play(&self, extent: f64) -> (f64, f64) {
        let row = self.tolerances(extent);
        let guides = row.guide_clearance + row.guide_tolerance;
        let play = match self.kind {
            DieKind::SidePressure => 0.0,
            DieKind::Guides => guides,
            DieKind::OneKnife => guides + self.side + row.knife_tolerance,
            DieKind::TwoKnives => guides + 2.0 * self.side + row.knife_tolerance,
        };
        (self.side + row.width_tolerance, play)
    }
}
