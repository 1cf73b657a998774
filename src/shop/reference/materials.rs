//! Grades, sheet sizes, rolled sections, and the shop's settings.

use crate::shop::database::{Cells, Connection};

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
    /// So many days of a week, from Monday.
    pub work_days: i8,
    /// For each material of a quote.
    pub setup_cost: f64,
    /// Percentages.
    pub markup: f64,
    pub tax: f64,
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
    let rows = database.all("SELECT radius_ratio, k_factor FROM k_factors ORDER BY id", ())?;
    Ok(KFactors::new(rows.into_iter().map(|(radius_ratio, share)| KFactor { radius_ratio, share }).collect()))
}

pub(in crate::shop) fn settings(database: &Connection) -> Outcome<Settings> {
    let row: Cells = database.one("SELECT * FROM settings", ())?;
    let text = |key| row.named::<Option<String>>(key).map(Option::unwrap_or_default);
    Ok(Settings {
        company: text("company")?,
        currency: text("currency")?,
        least_remnant: [row.named("least_length")?, row.named("least_width")?],
        least_bar: row.named("least_bar")?,
        planning_kim: row.named("planning_kim")?,
        work_days: row.named("work_days")?,
        setup_cost: row.named("setup_cost")?,
        markup: row.named("markup")?,
        tax: row.named("tax")?,
    })
}

fn grades(database: &Connection, only: Option<i64>) -> Outcome<Vec<Grade>> {
    let sql = "SELECT name, density, price, family FROM grades WHERE id = coalesce(?, id) ORDER BY id";
    let grade = |(name, density, price_per_kg, family)| Grade { name, density, price_per_kg, family };
    Ok(database.all(sql, [only])?.into_iter().map(grade).collect())
}

pub(in crate::shop) fn grade(database: &Connection, name: &str) -> Outcome<Option<Grade>> {
    parse::named(database, Register::Grades, name)?.map_or(Ok(None), |id| Ok(grades(database, Some(id))?.pop()))
}

fn sections(database: &Connection, only: Option<i64>) -> Outcome<Vec<Section>> {
    let sql = "SELECT name, kg_per_m, length FROM sections WHERE id = coalesce(?, id) ORDER BY id";
    let section = |(name, kg_per_m, length)| Section { name, kg_per_m, length };
    Ok(database.all(sql, [only])?.into_iter().map(section).collect())
}

pub(in crate::shop) fn section(database: &Connection, name: &str) -> Outcome<Option<Section>> {
    parse::named(database, Register::Sections, name)?.map_or(Ok(None), |id| Ok(sections(database, Some(id))?.pop()))
}

pub(in crate::shop) fn sheet_sizes(database: &Connection) -> Outcome<Vec<[f64; 2]>> {
    let sizes = database.all("SELECT length, width FROM sheets ORDER BY length * width, id", ())?;
    Ok(sizes.into_iter().map(|(length, width)| [length, width]).collect())
}
