//! The shop's machines: their tables, ratings and rules.

use rusqlite::Connection;

use crate::Result;
use crate::model::{Job, Kind, Process, Table};
use crate::shop::Shop;
use crate::shop::database::failure::Outcome;

/// For a machine that does not state its own, mm/min.
const USUAL_RAPID: f64 = 10_000.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Machine {
    pub name: String,
    /// The kind of job that it does.
    pub kind: Kind,
    /// `None` for saws and shears.
    pub process: Option<Process>,
    pub post: Option<String>,
    /// Of the largest stock that it takes.
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub id: i64,
    pub(super) rapid: f64,
    rules: OwnRules,
}

/// Where a machine departs from the usual rules of its process.
#[derive(Clone, Debug, PartialEq)]
struct OwnRules {
    least_hole: Option<f64>,
    small_hole: Option<f64>,
    centre_pierce: Option<f64>,
    overcut: Option<f64>,
    spot: Option<bool>,
    pre_pierce: Option<bool>,
    slat_pitch: Option<f64>,
    joint: Option<f64>,
}

impl Machine {
    fn read(row: &rusqlite::Row) -> rusqlite::Result<Self> {
        let process: String = row.get("process")?;
        let is_yes = |key| row.get::<_, Option<String>>(key).map(|code| code.map(|code| code == "yes"));
        Ok(Self {
            name: row.get("name")?,
            kind: match process.as_str() {
                "saw" => Kind::Linear,
                "shears" => Kind::Guillotine,
                _ => Kind::Contour,
            },
            process: serde_json::from_value(process.into()).ok(),
            post: row.get("post")?,
            length: row.get("length")?,
            width: row.get("width")?,
            id: row.get("id")?,
            rapid: row.get::<_, Option<f64>>("rapid")?.unwrap_or(USUAL_RAPID),
            rules: OwnRules {
                least_hole: row.get("least_hole")?,
                small_hole: row.get("small_hole")?,
                centre_pierce: row.get("centre_pierce")?,
                overcut: row.get("overcut")?,
                spot: is_yes("spot")?,
                pre_pierce: is_yes("pre_pierce")?,
                slat_pitch: row.get("slat_pitch")?,
                joint: row.get("joint")?,
            },
        })
    }

    pub(super) fn table(&self) -> Option<Table> {
        let side = |size: Option<f64>| size.filter(|size| *size > 0.0);
        Some(Table { length: side(self.length), width: side(self.width) }).filter(|table| *table != Table::default())
    }

    /// Gives a job the usual rules for its process and thickness, with this machine's own laid over them.
    pub(super) fn apply_rules(&self, job: &mut Job) {
        job.apply_usual_rules();
        let Some(cutting) = &mut job.cutting else { return };
        let own = &self.rules;
        cutting.least_hole = own.least_hole.unwrap_or(cutting.least_hole);
        cutting.small_hole = own.small_hole.unwrap_or(cutting.small_hole);
        let rules = cutting.machine_rules.get_or_insert_default();
        rules.centre_pierce = own.centre_pierce.unwrap_or(rules.centre_pierce);
        rules.overcut = own.overcut.unwrap_or(rules.overcut);
        rules.spot = own.spot.unwrap_or(rules.spot);
        rules.pre_pierce = own.pre_pierce.unwrap_or(rules.pre_pierce);
        rules.slat_pitch = own.slat_pitch.unwrap_or(rules.slat_pitch);
        rules.joint = own.joint.unwrap_or(rules.joint);
    }
}

impl Shop {
    pub(crate) fn machines(&self) -> Result<Vec<Machine>> {
        self.read(machines)
    }
}

pub(in crate::shop) fn machines(database: &Connection) -> Outcome<Vec<Machine>> {
    let mut rows = database.prepare_cached("SELECT * FROM machines ORDER BY id")?;
    Ok(rows.query_map([], Machine::read)?.collect::<Result<_, _>>()?)
}
