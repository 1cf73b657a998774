//! The shop's bridges and strip tolerances for a stamping job.

use rusqlite::Connection;

use crate::model::{BridgeRow, Die, Job, MaterialGroup, ToleranceRow};
use crate::shop::Grade;
use crate::shop::database::failure::Outcome;

/// Gives the job's die the rows for its thickness: the least in the table that is not below it, else the greatest.
pub(in crate::shop) fn complete(database: &Connection, job: &mut Job, grade: Option<&Grade>) -> Outcome<()> {
    let group = match grade.map(|grade| grade.family.as_str()) {
        Some("stainless") => MaterialGroup::HardSteel,
        Some("aluminium") => MaterialGroup::Aluminium,
        Some("copper") => MaterialGroup::Brass,
        Some("magnesium") => MaterialGroup::Magnesium,
        Some("titanium") => MaterialGroup::Titanium,
        _ => MaterialGroup::MildSteel,
    };
    let (die, thickness) = (job.die.get_or_insert_with(|| Die { group, ..Die::default() }), job.material.thickness);
    let rows = |columns: &str, table: &str, test: &str| {
        database.prepare_cached(&format!(
            "SELECT {columns} FROM {table} WHERE {test} AND thickness =
                 (SELECT coalesce(min(thickness) FILTER (WHERE thickness >= ?1), max(thickness)) FROM {table} WHERE {test})
             ORDER BY 1"
        ))
    };
    if die.bridges.is_empty() {
        let row = |row: &rusqlite::Row| {
            row.try_into().map(|(size, disc_bridge, disc_side, bridge, side)| BridgeRow {
                size,
                disc_bridge,
                disc_side,
                bridge,
                side,
            })
        };
        let mut found = rows("size, disc_bridge, disc_side, bridge, side", "bridges", "material_group = ?2")?;
        die.bridges = found.query_map((thickness, die.group.code()), row)?.collect::<Result<_, _>>()?;
    }
    if die.tolerances.is_empty() {
        let row = |row: &rusqlite::Row| {
            let (width, width_tolerance, guide_clearance, guide_tolerance, knife_tolerance) = row.try_into()?;
            Ok(ToleranceRow { width, width_tolerance, guide_clearance, guide_tolerance, knife_tolerance })
        };
        let mut found =
            rows("width, width_tolerance, guide_clearance, guide_tolerance, knife_tolerance", "strip_tolerances", "1")?;
        die.tolerances = found.query_map([thickness], row)?.collect::<Result<_, _>>()?;
    }
    Ok(())
}
