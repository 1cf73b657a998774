//! Lots of metal, and the ledger whose entries alone change their counts.

use rusqlite::Connection;

use crate::geometry::{Shape, Vector};
use crate::model::{Kind, Material};
use crate::report::picture::{Ink, Picture};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::parse;
use crate::shop::database::register::{self, EntryKind, LotForm};
use crate::shop::reference::materials::STEEL_DENSITY;
use crate::shop::{Register, Shop};
use crate::text::msg;
use crate::{Result, limits};

/// An entry that the storekeeper makes by hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Movement {
    Receipt,
    /// Sets pieces aside, so that no plan takes them.
    Reserve,
    /// Frees pieces reserved by hand.
    Release,
    WriteOff,
}

/// Like pieces under one number.
#[derive(Clone, Debug)]
pub(crate) struct Lot {
    pub id: i64,
    pub number: String,
    pub form: LotForm,
    pub length: f64,
    /// `None` for a bar.
    pub width: Option<f64>,
    /// Of a remnant that is not a rectangle.
    pub shape: Option<Shape>,
    /// Of one piece.
    pub grams: i64,
    /// On hand and not reserved.
    pub free: i64,
    /// Left by a plan.
    has_parent: bool,
}

impl Lot {
    fn select(database: &Connection, test: &str, values: impl rusqlite::Params) -> Outcome<Vec<Self>> {
        let sql = format!(
            "SELECT id, number, form, length, width, contours, grams, on_hand - reserved, parent IS NOT NULL FROM stock WHERE {test} ORDER BY id"
        );
        let lot = |row: &rusqlite::Row| {
            let contours: Option<String> = row.get(5)?;
            let unreadable =
                |error| rusqlite::Error::FromSqlConversionFailure(5, rusqlite::types::Type::Text, Box::new(error));
            let shape = contours.map(|json| serde_json::from_str(&json)).transpose().map_err(unreadable)?;
            Ok(Self {
                id: row.get(0)?,
                number: row.get(1)?,
                form: row.get(2)?,
                length: row.get(3)?,
                width: row.get(4)?,
                shape,
                grams: row.get(6)?,
                free: row.get(7)?,
                has_parent: row.get(8)?,
            })
        };
        Ok(database.prepare_cached(&sql)?.query_map(values, lot)?.collect::<Result<_, _>>()?)
    }

    pub(in crate::shop) fn named(database: &Connection, number: &str) -> Outcome<Self> {
        Self::with_id(database, parse::existing(database, Register::Stock, number)?)
    }

    pub(in crate::shop) fn with_id(database: &Connection, id: i64) -> Outcome<Self> {
        Ok(Self::select(database, "id = ?", [id])?.pop().ok_or_else(|| msg!("shop-no-row"))?)
    }

    /// The lots of a material that have pieces free, the oldest first.
    pub(in crate::shop) fn free_of(database: &Connection, kind: Kind, material: &Material) -> Outcome<Vec<Self>> {
        let grade = parse::named(database, Register::Grades, &material.grade)?;
        if kind.cuts_bars() {
            let section = parse::named(database, Register::Sections, material.section.as_deref().unwrap_or_default())?;
            return Self::select(database, "grade = ? AND section = ? AND on_hand > reserved", (grade, section));
        }
        let test =
            "grade = ?1 AND thickness BETWEEN ?2 - 0.001 AND ?2 + 0.001 AND section IS NULL AND on_hand > reserved";
        Self::select(database, test, (grade, material.thickness))
    }

    pub fn is_remnant(&self) -> bool {
        self.has_parent || matches!(self.form, LotForm::Remnant | LotForm::Offcut)
    }

    /// A bar has a nominal width of 1, as in a job.
    pub fn size(&self) -> Vector {
        Vector::new(self.length, self.width.unwrap_or(1.0))
    }

    pub fn area(&self) -> f64 {
        self.shape.as_ref().map_or(self.size().x * self.size().y, Shape::area)
    }

    /// Its outline; `None` for a bar.
    pub fn picture(&self) -> Option<Picture> {
        let mut picture = Picture::default();
        picture.area(Ink::Stock, self.outline()?);
        Some(picture)
    }

    /// `None` for a bar.
    pub fn outline(&self) -> Option<Shape> {
        self.shape.clone().or(self.width.map(|width| Shape::rectangle(self.length, width)))
    }
}

impl Shop {
    /// Enters a movement of so many pieces of the lot with this number.
    pub(crate) fn move_stock(&self, number: &str, movement: Movement, count: u32, note: &str) -> Result<()> {
        self.write(|database| {
            let (lot, count) = (Lot::named(database, number)?, parse::count(&count.to_string())?);
            require(note.chars().count() <= limits::FIELD_LETTERS, || {
                msg!("shop-too-long", most = limits::FIELD_LETTERS)
            })?;
            let by_hand = "SELECT coalesce(sum(held), 0) FROM ledger WHERE stock = ? AND plan IS NULL";
            let held: i64 = database.query_row(by_hand, [lot.id], |row| row.get(0))?;
            let enough = || require(count <= lot.free, || msg!("shop-not-free", number = &lot.number, free = lot.free));
            let (kind, quantity, held) = match movement {
                Movement::Receipt => (EntryKind::Receipt, count, 0),
                Movement::Reserve => enough().map(|()| (EntryKind::Reserve, 0, count))?,
                Movement::WriteOff => enough().map(|()| (EntryKind::WriteOff, -count, 0))?,
                Movement::Release => {
                    require(count <= held, || msg!("shop-not-held", number = &lot.number, held = held))?;
                    (EntryKind::Release, 0, -count)
                }
            };
            Entry { kind, lot: lot.id, quantity, held, plan: None }.post(database, note)
        })
    }

    #[cfg(any(test, feature = "window"))]
    pub(crate) fn lot(&self, number: &str) -> Result<Lot> {
        self.read(|database| Lot::named(database, number))
    }
}

pub(in crate::shop) struct Entry {
    pub kind: EntryKind,
    pub lot: i64,
    /// The change in what is on hand.
    pub quantity: i64,
    /// The change in what is reserved.
    pub held: i64,
    pub plan: Option<i64>,
}

impl Entry {
    pub fn post(&self, database: &Connection, note: &str) -> Outcome<()> {
        let sql = "INSERT INTO ledger (time, entry, stock, quantity, held, plan, note) VALUES (?, ?, ?, ?, ?, ?, nullif(?, ''))";
        let id = database.prepare_cached(sql)?.insert((
            now(),
            self.kind,
            self.lot,
            self.quantity,
            self.held,
            self.plan,
            note,
        ))?;
        register::index(database, Register::Ledger, id)
    }
}

pub(in crate::shop) fn now() -> String {
    jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M:%S").to_string()
}

/// Such as `R-000123`, and not one that the user has already given to something.
pub(in crate::shop) fn fresh_number(database: &Connection, register: Register, prefix: &str) -> Outcome<String> {
    let last = format!("SELECT coalesce(max(id), 0) FROM {}", register.name());
    let mut serial: i64 = database.prepare_cached(&last)?.query_row([], |row| row.get(0))?;
    loop {
        serial += 1;
        let number = format!("{prefix}-{serial:06}");
        if parse::named(database, register, &number)?.is_none() {
            return Ok(number);
        }
    }
}

/// All that the mass of a lot's pieces depends on, to tell whether an edit has changed it.
pub(in crate::shop) fn metal(database: &Connection, lot: i64) -> Outcome<String> {
    let sql = "SELECT json_array(grade, thickness, section, length, width) FROM stock WHERE id = ?";
    Ok(database.prepare_cached(sql)?.query_row([lot], |row| row.get(0))?)
}

/// Checks and weighs a lot that is new or edited, and enters the pieces `received`.
pub(in crate::shop) fn settle_lot(
    database: &Connection,
    lot: i64,
    earlier: Option<String>,
    received: Option<i64>,
) -> Outcome<()> {
    let fill = "UPDATE stock AS t SET length = coalesce(length, (SELECT length FROM sections WHERE id = t.section)),
                    form = CASE WHEN section IS NULL THEN coalesce(form, 'sheet') WHEN form = 'remnant' THEN 'offcut' ELSE coalesce(form, 'bar') END
                WHERE id = ?";
    database.prepare_cached(fill)?.execute([lot])?;
    let facts = "SELECT t.number, t.form IN ('bar', 'offcut'), s.id IS NOT NULL, g.density * t.length * coalesce(s.kg_per_m / ?2, t.width * t.thickness * 1e-6),
                        EXISTS (SELECT 1 FROM ledger WHERE stock = t.id AND entry != 'receipt')
                 FROM stock t JOIN grades g ON g.id = t.grade LEFT JOIN sections s ON s.id = t.section WHERE t.id = ?1";
    let (number, is_bar, has_section, grams, used): (String, bool, bool, Option<f64>, bool) =
        database.prepare_cached(facts)?.query_row((lot, STEEL_DENSITY), |row| row.try_into())?;
    let grams = grams
        .filter(|grams| is_bar == has_section && *grams < limits::PIECE_GRAMS)
        .ok_or_else(|| msg!("shop-lot-needs-size"))?;
    if earlier != Some(metal(database, lot)?) {
        require(earlier.is_none() || (!used && received.is_none()), || msg!("shop-lot-fixed", number = number))?;
        database.prepare_cached("UPDATE stock SET grams = ? WHERE id = ?")?.execute([grams.round() as i64, lot])?;
    }
    received.map_or(Ok(()), |quantity| {
        Entry { kind: EntryKind::Receipt, lot, quantity, held: 0, plan: None }.post(database, "")
    })
}
