//! The registers that jobs take their figures from, read in one go.

use std::collections::BTreeMap;

use super::{machines, materials};
use crate::Result;
use crate::model::{BridgeRow, Job, ToleranceRow};
use crate::setup::{DieRow, ReferenceData};
use crate::shop::Shop;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, params};
use crate::text::{Message, Warning};

impl Shop {
    /// Fills in what the job leaves out: density, thermal properties, price, mass per metre, least remnant, and the
    /// cutting's chart and costs; for a machine that is known here, also its settings and rules. Nothing that the job
    /// states is changed, but that machine's table. Figures that an earlier call filled in are renewed if the job's
    /// material or machine has changed since. Returns warnings of what the database does not know.
    pub fn complete(&self, job: &mut Job) -> Result<Vec<Message>> {
        Ok(Warning::messages(self.reference_data()?.complete(job)))
    }

    pub(crate) fn reference_data(&self) -> Result<ReferenceData> {
        self.read(reference_data)
    }
}

pub(in crate::shop) fn reference_data(database: &Connection) -> Outcome<ReferenceData> {
    let settings = materials::settings(database)?;
    let machines = machines::machines(database)?;
    let mut charts = BTreeMap::new();
    for machine in &machines {
        charts.insert(machine.id, machines::chart_rows(database, machine)?);
    }
    Ok(ReferenceData {
        grades: parse::grades(database)?,
        sections: materials::sections(database)?,
        machines,
        charts,
        bridges: bridges(database)?,
        tolerances: tolerances(database)?,
        least_remnant: [settings.least_length, settings.least_width],
        least_bar: settings.least_bar,
    })
}

fn bridges(database: &Connection) -> Outcome<BTreeMap<String, Vec<DieRow<BridgeRow>>>> {
    let mut tables: BTreeMap<String, Vec<DieRow<BridgeRow>>> = BTreeMap::new();
    for cells in database.rows("SELECT * FROM bridges ORDER BY size", params![])? {
        let row = BridgeRow {
            size: cells.named("size")?,
            disc_bridge: cells.named("disc_bridge")?,
            disc_side: cells.named("disc_side")?,
            bridge: cells.named("bridge")?,
            side: cells.named("side")?,
        };
        let table = tables.entry(cells.named("material_group")?).or_default();
        table.push(DieRow { thickness: cells.named("thickness")?, row });
    }
    Ok(tables)
}

fn tolerances(database: &Connection) -> Outcome<Vec<DieRow<ToleranceRow>>> {
    let mut table = Vec::new();
    for cells in database.rows("SELECT * FROM strip_tolerances ORDER BY width", params![])? {
        let row = ToleranceRow {
            width: cells.named("width")?,
            width_tolerance: cells.named("width_tolerance")?,
            guide_clearance: cells.named("guide_clearance")?,
            guide_tolerance: cells.named("guide_tolerance")?,
            knife_tolerance: cells.named("knife_tolerance")?,
        };
        table.push(DieRow { thickness: cells.named("thickness")?, row });
    }
    Ok(table)
}
