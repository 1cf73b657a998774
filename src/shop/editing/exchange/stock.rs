//! Rows of stock. A row that stands for a lot already in the store sets its count; any other is a receipt.

use std::collections::HashSet;

use super::alike::{LotsOnHand, Traits};
use super::units;
use crate::limits;
use crate::number::{self, Unit};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{self, QUANTITY, parse};
use crate::shop::database::{Connection, params};
use crate::shop::editing::edit::{self, Target};
use crate::shop::store::corrections;
use crate::shop::store::section_mass::{self, TubeStandard};
use crate::shop::store::stock::{Lot, LotFacts};
use crate::shop::{Record, Register};
use crate::text::{Message, msg};

/// Weighed metal differs from its nominal mass by up to this share. So that the count is never in doubt, it may not
/// come to more than `MOST_ODD_PIECES`.
const WEIGHING_ERROR: f64 = 0.05;
const MOST_ODD_PIECES: f64 = 0.25;
/// More lots are not named in a note.
const MOST_NAMED: usize = 20;

/// The table that rows come from.
pub(super) struct Source {
    /// Its quantities are what is on hand, not what has come.
    pub is_balance: bool,
    pub file: String,
    /// Of its contents. The ledger keeps it, and so knows the table again.
    pub digest: String,
}

pub(super) struct Stocktaking<'a> {
    database: &'a Connection,
    source: Source,
    /// When the same table was last received, if it was.
    pub received_before: Option<String>,
    pub may_repeat: bool,
    /// Lots with higher ids are the table's own.
    last_lot: i64,
    /// `None` unless the table is a balance.
    on_hand: Option<LotsOnHand>,
    counted: HashSet<i64>,
    changes: Vec<String>,
    conversions: Vec<String>,
    prices: Vec<String>,
    empty_rows: usize,
}

/// The lot that a row describes.
struct TrialLot {
    lot: Lot,
    traits: Traits,
}

impl<'a> Stocktaking<'a> {
    pub fn new(database: &'a Connection, source: Source) -> Outcome<Self> {
        let earlier =
            "SELECT time FROM ledger WHERE entry = 'receipt' AND note LIKE ('%#' || :digest) ORDER BY id DESC LIMIT 1";
        Ok(Self {
            received_before: database.first(earlier, params![digest = source.digest])?,
            last_lot: database.one("SELECT coalesce(max(id), 0) FROM stock", params![])?,
            on_hand: source.is_balance.then(|| LotsOnHand::read(database)).transpose()?,
            database,
            source,
            may_repeat: false,
            counted: HashSet::new(),
            changes: Vec::new(),
            conversions: Vec::new(),
            prices: Vec::new(),
            empty_rows: 0,
        })
    }

    /// `standards` are those that the name of the metal cites.
    pub fn write(&mut self, mut record: Record, unit: Option<&str>, standards: Option<&str>) -> Outcome<()> {
        let amount = record.take("quantity").ok_or_else(|| msg!("shop-required", column = QUANTITY.caption()))?;
        let money = ["unit_price", "value"].map(|key| record.take(key).and_then(|text| text.parse().ok()));
        let named = record.get("number").map(|number| parse::named(self.database, Register::Stock, number));
        let named = named.transpose()?.flatten();
        let seeks_alike = self.source.is_balance && self.last_lot > 0 && record.get("number").is_none();
        let is_empty = amount == "0";
        let count = if is_empty { 0 } else { self.pieces(&amount, unit, standards, &record)? };
        if !is_empty && record.get("price").is_none() {
            self.price(&mut record, money, unit, count)?;
        }
        let known = match named {
            None if seeks_alike => match self.describe(&record) {
                Ok(described) => self.like_lot(&described.traits, count)?,
                // An empty row may well be of metal that the shop does not know.
                Err(_) if is_empty => None,
                Err(failure) => return Err(failure),
            },
            named => named,
        };
        match known {
            Some(lot) if named.is_some() => self.edit(lot, &record).and_then(|()| self.set_count(lot, count)),
            Some(lot) => self.fill_in(lot, &record).and_then(|()| self.set_count(lot, count)),
            None if is_empty => {
                self.empty_rows += 1;
                Ok(())
            }
            None => self.receive(record, count),
        }
    }

    pub fn notes(&self) -> Vec<Message> {
        let listed = |items: &[String]| {
            let more = if items.len() > MOST_NAMED { "; …" } else { "" };
            (!items.is_empty()).then(|| items[..items.len().min(MOST_NAMED)].join("; ") + more)
        };
        let recounted = self.counted.iter().filter(|lot| **lot <= self.last_lot).count();
        let notes = [
            listed(&self.conversions).map(|amounts| msg!("table-converted", amounts = amounts)),
            listed(&self.prices).map(|prices| msg!("table-prices-converted", prices = prices)),
            (recounted > 0).then(|| msg!("table-recounted", count = recounted)),
            listed(&self.changes).map(|lots| msg!("table-counts-changed", lots = lots)),
            (self.empty_rows > 0).then(|| msg!("table-empty-rows", count = self.empty_rows)),
        ];
        notes.into_iter().flatten().collect()
    }

    fn pieces(&mut self, amount: &str, unit: Option<&str>, standards: Option<&str>, record: &Record) -> Outcome<i64> {
        let name = unit.unwrap_or_default();
        let unit =
            unit.map_or(Some(Unit::Piece), units::named).ok_or_else(|| msg!("table-unknown-unit", unit = name))?;
        if unit == Unit::Piece {
            return parse::count(amount).map_err(|cause| parse::in_column(cause.into(), &QUANTITY));
        }
        let lot = self.describe(record)?.lot;
        let mut each = units::in_piece(unit, &lot).ok_or_else(|| msg!("table-not-pieces", unit = name))?;
        let amount = number::read(amount, Unit::Bare)?;
        let mut remark = String::new();
        if unit.factor_to(Unit::Gram).is_some()
            && let Some(section) = record.get("section")
            && let Some(other) = section_mass::by_other_standard(self.database, section)?
        {
            let is_meant = match standards.and_then(TubeStandard::cited_in) {
                Some(cited) => cited == other.standard,
                None => is_exact(amount / (each * other.ratio)) && !is_exact(amount / each),
            };
            if is_meant {
                each *= other.ratio;
                remark = format!(" ({})", other.standard.name());
            }
        }
        let exact = amount / each;
        let pieces = exact.round();
        let is_whole = (exact - pieces).abs() <= MOST_ODD_PIECES.min(WEIGHING_ERROR * pieces);
        require(is_whole && (1.0..=limits::PIECES as f64).contains(&pieces), || {
            msg!("table-odd-amount", amount = amount, unit = name, pieces = exact, each = each)
        })?;
        self.conversions.push(format!("{amount} {name} → {pieces}{remark}"));
        Ok(pieces as i64)
    }

    /// Gives the record the price of a kilogram, from that of the row's unit or else from the value of all its pieces.
    /// Accounts write 0 for a price that they do not know.
    fn price(&mut self, record: &mut Record, money: [Option<f64>; 2], unit: Option<&str>, count: i64) -> Outcome<()> {
        let [for_unit, value] = money.map(|amount| amount.filter(|amount| *amount > 0.0));
        let Some(stated) = for_unit.or(value) else { return Ok(()) };
        let lot = self.describe(record)?.lot;
        let in_piece = unit.and_then(units::named).and_then(|unit| units::in_piece(unit, &lot)).unwrap_or(1.0);
        let for_piece = if for_unit.is_some() { stated * in_piece } else { stated / count as f64 };
        // So fine that the lot's value comes to the kopeck of its invoice.
        let price = (1e11 * for_piece / lot.grams.max(1) as f64).round() / 1e8;
        self.prices.push(format!("{stated} → {price:.2}"));
        record.set("price", price.to_string());
        Ok(())
    }

    /// A lot that a balance lists takes the price and the certificate that it lacks.
    fn fill_in(&self, lot: i64, record: &Record) -> Outcome<()> {
        let mut lacking = Record::default();
        for key in ["price", "certificate"] {
            let is_empty = format!("SELECT 1 FROM stock WHERE id = :lot AND {key} IS NULL");
            if let Some(value) = record.get(key)
                && self.database.exists(&is_empty, params![lot])?
            {
                lacking.set(key, value);
            }
        }
        if lacking != Record::default() {
            edit::save(self.database, Register::Stock, Target::Row(lot), &lacking)?;
        }
        Ok(())
    }

    /// Saves the row on trial, so that it is checked and weighed as any lot is.
    fn describe(&self, record: &Record) -> Outcome<TrialLot> {
        self.database.batch("SAVEPOINT trial")?;
        let described = edit::save(self.database, Register::Stock, Target::Matching, record).and_then(|id| {
            Ok(TrialLot { lot: Lot::with_id(self.database, id)?, traits: Traits::of(self.database, id)? })
        });
        self.database.batch("ROLLBACK TO trial; RELEASE trial")?;
        described
    }

    fn like_lot(&mut self, row: &Traits, count: i64) -> Outcome<Option<i64>> {
        self.on_hand.as_mut().map_or(Ok(None), |lots| lots.like(row, count, &self.counted))
    }

    /// A table whose rows are merely numbered must not turn the lots of those numbers into other metal.
    fn edit(&self, lot: i64, record: &Record) -> Outcome<()> {
        let metal = LotFacts::of(self.database, lot)?;
        edit::save(self.database, Register::Stock, Target::Matching, record)?;
        require(metal.is_still(&LotFacts::of(self.database, lot)?), || {
            msg!("shop-lot-fixed", number = record.get("number").unwrap_or_default())
        })
    }

    /// Rows of one lot add up.
    fn set_count(&mut self, id: i64, count: i64) -> Outcome<()> {
        let lot = Lot::with_id(self.database, id)?;
        let is_first_row = self.counted.insert(id);
        let count = if is_first_row { count } else { count + lot.on_hand };
        self.changes.extend(corrections::set_count(self.database, &lot, count, &self.source.file)?);
        Ok(())
    }

    fn receive(&mut self, mut record: Record, count: i64) -> Outcome<()> {
        if !self.may_repeat
            && !self.source.is_balance
            && let Some(time) = &self.received_before
        {
            // Said once: it is the table's fault, not each row's.
            self.may_repeat = true;
            return Err(msg!("table-received-before", time = time).into());
        }
        record.set("quantity", count.to_string());
        let lot = edit::save(self.database, Register::Stock, Target::New, &record)?;
        self.counted.insert(lot);
        let note = format!("{} #{}", self.source.file, self.source.digest);
        let annotate = "UPDATE ledger SET note = :note WHERE stock = :lot RETURNING id";
        // Metal on order has no entry yet.
        let entry = self.database.first(annotate, params![note = note.trim(), lot])?;
        entry.map_or(Ok(()), |entry| register::index(self.database, Register::Ledger, entry))
    }
}

/// Whether a mass is a whole count of pieces to within the rounding of a standard's table, as one that was worked out
/// from the count is.
fn is_exact(pieces: f64) -> bool {
    (pieces - pieces.round()).abs() <= (1e-3 * pieces).min(0.1)
}
