//! Grades, sheet sizes, rolled sections, and the shop's settings.

use rusqlite::Connection;

use crate::Result;
use crate::import::{KFactor, KFactors};
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::{Register, Shop};

/// The masses of rolled sections are listed for this, kg/m³.
pub(in crate::shop) const STEEL_DENSITY: f64 = 7850.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grade {
    pub name: String,
    /// kg/m³.
    pub density: f64,
    pub price_per_kg: Option<f64>,
    /// The group that cut charts go by: `carbon`, `stainless`, `aluminium`, `copper`, `magnesium`, `titanium` or `other`.
    pub family: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    pub name: String,
    /// In steel.
    pub kg_per_m: f64,
    /// Of a bar as it is sold.
    pub length: f64,
}

pub(in crate::shop) struct Settings {
    pub company: String,
    pub currency: String,
    pub least_remnant: [f64; 2],
    pub least_bar: f64,
    pub planning_kim: f64,
}

impl Shop {
    pub(crate) fn grades(&self) -> Result<Vec<Grade>> {
        self.read(|database| grades(database, None))
    }

    /// Lengths and widths of sheets as they are sold, the smallest first.
    pub(crate) fn sheet_sizes(&self) -> Result<Vec<[f64; 2]>> {
        self.read(sheet_sizes)
    }

    pub(crate) fn sections(&self) -> Result<Vec<Section>> {
        self.read(|database| sections(database, None))
    }

    pub(crate) fn k_factors(&self) -> Result<KFactors> {
        self.read(k_factors)
    }
}

pub(in crate::shop) fn k_factors(database: &Connection) -> Outcome<KFactors> {
    let mut rows = database.prepare_cached("SELECT radius_ratio, k_factor FROM k_factors")?;
    let rows = rows.query_map([], |row| Ok(KFactor { radius_ratio: row.get(0)?, share: row.get(1)? }))?;
    Ok(KFactors::new(rows.collect::<Result<_, _>>()?))
}

pub(in crate::shop) fn settings(database: &Connection) -> Outcome<Settings> {
    let sql = "SELECT coalesce(company, ''), coalesce(currency, ''), least_length, least_width, least_bar, planning_kim FROM settings";
    let (company, currency, length, width, least_bar, planning_kim) =
        database.prepare_cached(sql)?.query_row([], |row| row.try_into())?;
    Ok(Settings { company, currency, least_remnant: [length, width], least_bar, planning_kim })
}

fn grades(database: &Connection, only: Option<i64>) -> Outcome<Vec<Grade>> {
    let mut rows =
        database.prepare_cached("SELECT name, density, price, family FROM grades WHERE id = coalesce(?, id)")?;
    let grade = |row: &rusqlite::Row| {
        Ok(Grade { name: row.get(0)?, density: row.get(1)?, price_per_kg: row.get(2)?, family: row.get(3)? })
    };
    Ok(rows.query_map([only], grade)?.collect::<Result<_, _>>()?)
}

pub(in crate::shop) fn grade(database: &Connection, name: &str) -> Outcome<Option<Grade>> {
    parse::named(database, Register::Grades, name)?.map_or(Ok(None), |id| Ok(grades(database, Some(id))?.pop()))
}

fn sections(database: &Connection, only: Option<i64>) -> Outcome<Vec<Section>> {
    let mut rows = database.prepare_cached("SELECT name, kg_per_m, length FROM sections WHERE id = coalesce(?, id)")?;
    let section = |row: &rusqlite::Row| Ok(Section { name: row.get(0)?, kg_per_m: row.get(1)?, length: row.get(2)? });
    Ok(rows.query_map([only], section)?.collect::<Result<_, _>>()?)
}

pub(in crate::shop) fn section(database: &Connection, name: &str) -> Outcome<Option<Section>> {
    parse::named(database, Register::Sections, name)?.map_or(Ok(None), |id| Ok(sections(database, Some(id))?.pop()))
}

pub(in crate::shop) fn sheet_sizes(database: &Connection) -> Outcome<Vec<[f64; 2]>> {
    let mut rows = database.prepare_cached("SELECT length, width FROM sheets ORDER BY length * width")?;
    Ok(rows.query_map([], |row| Ok([row.get(0)?, row.get(1)?]))?.collect::<Result<_, _>>()?)
}
