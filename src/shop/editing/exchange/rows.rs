//! What one row of each kind of table does to the database.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use rusqlite::Connection;

use super::ImportKind;
use super::stock::Stocktaking;
use super::units::Unit;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::fold;
use crate::shop::database::register::{QUANTITY, parse};
use crate::shop::editing::edit::{Edits, Target};
use crate::shop::{Record, Register};
use crate::text::msg;

pub(super) struct Writer<'a> {
    edits: Edits<'a>,
    kind: ImportKind,
    folder: &'a Path,
    /// That of the row before, for tables that give it once for several rows.
    order: String,
    /// How many of an item the table has put into an order or an assembly so far.
    counts: HashMap<(i64, i64), i64>,
    /// The items above the last row of a tree, each with its level.
    branch: Vec<(usize, String)>,
    /// Levels are outline numbers such as 1.2.1, not depths.
    pub outlined: bool,
    /// Items whose kind the table has stated.
    described: HashSet<i64>,
    /// For a table of stock.
    pub stock: Option<Stocktaking<'a>>,
}

impl<'a> Writer<'a> {
    pub fn new(database: &'a Connection, kind: ImportKind, order: &str, folder: &'a Path) -> Self {
        let (counts, branch, described) = Default::default();
        Self {
            edits: Edits::new(database),
            kind,
            folder,
            order: order.to_owned(),
            counts,
            branch,
            outlined: false,
            described,
            stock: None,
        }
    }

    pub fn write(&mut self, mut record: Record) -> Outcome<()> {
        if let Some(sizes) = record.take("dimensions") {
            spread_sizes(&sizes, &mut record)?;
        }
        if let Some(drawing) = record.take("drawing") {
            // A column "Drawing" often holds the drawing's number rather than a file.
            if drawing.to_lowercase().ends_with(".dxf") {
                record.set("drawing", self.folder.join(drawing.replace('\\', "/")).to_string_lossy());
            } else if record.get("designation").is_none() {
                record.set("designation", drawing);
            }
        }
        let unit = record.take("unit");
        if let Some(stock) = &mut self.stock {
            return stock.write(record, unit.as_deref());
        }
        if let Some(unit) = unit.filter(|unit| Unit::is_measure(unit)) {
            return Err(msg!("table-not-pieces", unit = unit).into());
        }
        match self.kind {
            ImportKind::Orders => self.order_line(record),
            ImportKind::BillOfMaterials => self.component(record),
            ImportKind::Rows(register) => self.edits.save(register, Target::Matching, &record).map(drop),
        }
    }

    /// A row that is passed over may still name the order of those below it.
    pub fn pass_over(&mut self, order: &str) {
        order.clone_into(&mut self.order);
    }

    pub fn finish(self) -> Outcome<()> {
        self.edits.finish()
    }

    /// Rows of one part add up; together they replace the quantity that the order had.
    fn order_line(&mut self, mut record: Record) -> Outcome<()> {
        self.order = record.take("order").unwrap_or_else(|| self.order.clone());
        require(!self.order.trim().is_empty(), || msg!("table-no-order"))?;
        let heading = ["customer", "due", "note"].into_iter().filter_map(|key| Some((key, record.take(key)?)));
        let heading: Record = heading.chain([("number", self.order.clone())]).collect();
        let order = self.edits.save(Register::Orders, Target::Matching, &heading)?;
        let count = quantity(record.take("quantity").as_deref())?;
        let (database, designation) = (self.edits.database, designation(&mut record)?);
        let item = match parse::named(database, Register::Items, &designation)? {
            Some(item) => self.agree(item, record).map(|()| item)?,
            None if record.get("grade").is_some() => self.edits.save(Register::Items, Target::New, &record)?,
            None => parse::existing(database, Register::Items, &designation)?,
        };
        let total = self.counts.entry((order, item)).or_default();
        *total += count;
        let line =
            Record::from([("order", self.order.clone()), ("item", designation), ("quantity", total.to_string())]);
        self.edits.save(Register::OrderLines, Target::Matching, &line).map(drop)
    }

    /// An order may fill in what the archive leaves empty, but must not contradict it: other orders use the part too.
    fn agree(&mut self, item: i64, mut record: Record) -> Outcome<()> {
        const KEYS: [&str; 6] = ["grade", "thickness", "section", "length", "width", "diameter"];
        let database = self.edits.database;
        let mut facts = database.prepare_cached(&format!("SELECT {} FROM items WHERE id = ?", KEYS.join(", ")))?;
        let mut facts = || {
            facts
                .query_row([item], |row| (0..KEYS.len()).map(|at| row.get(at)).collect::<Result<Vec<Option<f64>>, _>>())
        };
        let before = facts()?;
        let has_drawing = database.prepare_cached("SELECT 1 FROM drawings WHERE item = ?")?.exists([item])?;
        let keys = if has_drawing {
            &KEYS[..3]
        } else {
            &["grade", "thickness", "section", "length", "width", "diameter", "drawing"][..]
        };
        let given: Record = keys.iter().filter_map(|key| Some((*key, record.take(key)?))).collect();
        if given == Record::default() {
            return Ok(());
        }
        self.edits.save(Register::Items, Target::Row(item), &given)?;
        let changed = before.iter().zip(facts()?).position(|(before, after)| before.is_some() && *before != after);
        match changed.and_then(|at| Register::Items.table().column(KEYS[at])) {
            Some(column) => Err(msg!("table-contradicts-archive", column = (column.caption)()).into()),
            None => Ok(()),
        }
    }

    fn component(&mut self, mut record: Record) -> Outcome<()> {
        let (mut parent, level, count) = (record.take("parent"), record.take("level"), record.take("quantity"));
        let (database, designation) = (self.edits.database, designation(&mut record)?);
        if let Some(level) = &level {
            let depth = if self.outlined {
                level.trim_matches('.').split('.').count()
            } else {
                level.trim_matches('.').parse().map_err(|_| msg!("shop-not-a-number", value = level))?
            };
            self.branch.retain(|(above, _)| *above < depth);
            parent = parent.or_else(|| self.branch.last().map(|(_, above)| above.clone()));
            self.branch.push((depth, designation.clone()));
        }
        let item = self.edits.save(Register::Items, Target::Matching, &record)?;
        if record.get("kind").is_some() {
            self.described.insert(item);
        }
        let Some(parent) = parent else { return Ok(()) };
        let owner = self.edits.save(Register::Items, Target::Matching, &[("designation", parent.as_str())].into())?;
        let count = quantity(count.as_deref())?;
        // A tree lists a shared assembly's contents again under each use.
        let listed = self.counts.insert((owner, item), count);
        require(listed.is_none() || (level.is_some() && listed == Some(count)), || {
            msg!("table-listed-twice", item = &designation, parent = &parent)
        })?;
        let mut promote = database.prepare_cached(
            "UPDATE items SET kind = iif(EXISTS (SELECT 1 FROM components WHERE item = ?1), 'assembly', 'product')
             WHERE id = ?1 AND grade IS NULL AND kind = ?2",
        )?;
        if !self.described.contains(&owner) {
            promote.execute((owner, "part"))?;
        }
        let row = Record::from([("parent", parent), ("item", designation), ("quantity", count.to_string())]);
        self.edits.save(Register::Components, Target::Matching, &row)?;
        if !self.described.contains(&item) {
            promote.execute((item, "product"))?;
        }
        Ok(())
    }
}

/// A table with names alone calls its parts by them, and one with files alone by those.
fn designation(record: &mut Record) -> Outcome<String> {
    let file = record.get("drawing").and_then(|path| Path::new(path).file_stem()?.to_str());
    let designation = record.get("designation").or(record.get("name")).or(file).map(str::to_owned);
    let designation = designation.ok_or_else(|| msg!("shop-required", column = msg!("column-designation")))?;
    record.set("designation", designation.clone());
    Ok(designation)
}

fn quantity(text: Option<&str>) -> Outcome<i64> {
    let text = text.ok_or_else(|| msg!("shop-required", column = (QUANTITY.caption)()))?;
    parse::count(text).map_err(|cause| parse::in_column(cause.into(), &QUANTITY))
}

/// `1500×6000` or `10×1500×6000`, in any order: the largest is the length and the smallest of three the thickness.
fn spread_sizes(text: &str, record: &mut Record) -> Outcome<()> {
    if let Some(diameter) = text.strip_prefix(['⌀', 'Ø', 'ø', '∅', 'Ф', 'ф', 'D', 'd']) {
        record.set("diameter", diameter);
        return Ok(());
    }
    let sizes = fold::fold(text).split('Х').map(parse::number).collect::<Result<Vec<f64>, _>>();
    let mut sizes = sizes.ok().filter(|sizes| sizes.len() <= 3).ok_or_else(|| msg!("table-bad-sizes", value = text))?;
    sizes.sort_by(|a, b| b.total_cmp(a));
    for (key, size) in ["length", "width", "thickness"].into_iter().zip(sizes) {
        if record.get(key).is_none() {
            record.set(key, size.to_string());
        }
    }
    Ok(())
}
