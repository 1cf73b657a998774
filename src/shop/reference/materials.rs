//! Sheet sizes, rolled sections, and the shop's settings.

use serde::Deserialize;

use crate::Result;
use crate::import::{KFactor, KFactors, ReadingTables};
use crate::setup::Section;
use crate::shop::Shop;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, or_default, params};

#[derive(Deserialize)]
pub(in crate::shop) struct Settings {
    #[serde(deserialize_with = "or_default")]
    pub company: String,
    #[serde(deserialize_with = "or_default")]
    pub currency: String,
    /// The least size of a remnant that is worth keeping.
    pub least_length: f64,
    pub least_width: f64,
    pub least_bar: f64,
    pub planning_kim: f64,
    /// So many days of a week, from Monday.
    pub work_days: i8,
    /// A piece may be cut if it is due no more than so many days after the last day that is planned.
    pub early_days: f64,
    /// For each material of a quote.
    pub setup_cost: f64,
    /// Percentages.
    pub markup: f64,
    pub tax: f64,
}

impl Shop {
    /// Lengths and widths of sheets as they are sold, the smallest first.
    pub(crate) fn sheet_sizes(&self) -> Result<Vec<[f64; 2]>> {
        self.read(sheet_sizes)
    }

    pub(crate) fn reading_tables(&self) -> Result<ReadingTables> {
        self.read(|database| Ok(ReadingTables { k_factors: k_factors(database)?, grades: parse::grades(database)? }))
    }
}

pub(in crate::shop) fn k_factors(database: &Connection) -> Outcome<KFactors> {
    #[derive(Deserialize)]
    struct Row {
        radius_ratio: f64,
        k_factor: f64,
    }
    let rows: Vec<Row> = database.all("SELECT radius_ratio, k_factor FROM k_factors ORDER BY id", params![])?;
    Ok(KFactors::new(rows.iter().map(|row| KFactor { radius_ratio: row.radius_ratio, share: row.k_factor }).collect()))
}

pub(in crate::shop) fn settings(database: &Connection) -> Outcome<Settings> {
    database.one("SELECT * FROM settings", params![])
}

pub(super) fn sections(database: &Connection) -> Outcome<Vec<Section>> {
    database.all("SELECT name, kg_per_m, length, profile, size FROM sections ORDER BY id", params![])
}

pub(in crate::shop) fn sheet_sizes(database: &Connection) -> Outcome<Vec<[f64; 2]>> {
    #[derive(Deserialize)]
    struct Size {
        length: f64,
        width: f64,
    }
    let sizes: Vec<Size> = database.all("SELECT length, width FROM sheets ORDER BY length * width, id", params![])?;
    Ok(sizes.iter().map(|size| [size.length, size.width]).collect())
}
