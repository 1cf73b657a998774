//! What one row of each kind of table does to the database.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::ImportKind;
use super::metal_name::MetalName;
use super::stock::Stocktaking;
use super::units;
use crate::shop::database::Value;
use crate::shop::database::failure::{Outcome, require};

use crate::number::{self, Amount, Notation, Unit};
use crate::shop::archive::items;
use crate::shop::database::register::{QUANTITY, parse};
use crate::shop::database::{Connection, params};
use crate::shop::editing::edit::{Edits, Target};
use crate::shop::{Record, Register};
use crate::text::{Message, msg};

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
    /// The column of levels.
    pub level_key: Option<&'static str>,
    /// Levels are outline numbers such as 1.2.1, not depths.
    pub outlined: bool,
    /// Items whose kind the table has stated.
    described: HashSet<i64>,
    /// What rows go into that have no parent of their own.
    pub assembly: Option<String>,
    /// Of the items in this section of a specification.
    pub section_kind: Option<&'static str>,
    /// Items whose quantity is dropped, since they go into nothing.
    loose: Vec<String>,
    /// What the lines above the table say of its orders.
    pub heading: Record,
    pub notes: Vec<Message>,
    /// For a table of stock.
    pub stock: Option<Stocktaking<'a>>,
}

impl<'a> Writer<'a> {
    pub fn new(database: &'a Connection, kind: ImportKind, order: &str, folder: &'a Path) -> Self {
        Self {
            edits: Edits::new(database),
            kind,
            folder,
            order: order.to_owned(),
            counts: HashMap::new(),
            branch: Vec::new(),
            level_key: None,
            assembly: None,
            section_kind: None,
            loose: Vec::new(),
            heading: Record::default(),
            notes: Vec::new(),
            outlined: false,
            described: HashSet::new(),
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
        self.spread_metal(&mut record)?;
        let level = self.level_key.and_then(|key| record.take(key));
        record.take("position");
        let unit = record.take("unit");
        let standard = record.take("standard");
        if let Some(stock) = &mut self.stock {
            return stock.write(record, unit.as_deref(), standard.as_deref());
        }
        if let Some(unit) = unit.filter(|unit| units::is_measure(unit)) {
            return Err(msg!("table-not-pieces", unit = unit).into());
        }
        match self.kind {
            ImportKind::Orders => self.order_line(record),
            ImportKind::BillOfMaterials => self.component(record, level),
            ImportKind::Rows(register) => self.edits.save(register, Target::Matching, &record).map(drop),
        }
    }

    /// Takes apart the whole name of the metal, which may stand in the column of grades too.
    fn spread_metal(&self, record: &mut Record) -> Outcome<()> {
        let database = self.edits.database;
        let is_of_metal = [ImportKind::Orders, ImportKind::BillOfMaterials, ImportKind::Rows(Register::Stock)];
        let mut names: Vec<String> = ["metal", "variant"].iter().filter_map(|key| record.take(key)).collect();
        if is_of_metal.contains(&self.kind)
            && let Some(grade) = record.get("grade")
            && parse::named(database, Register::Grades, grade)?.is_none()
            && MetalName::read(database, grade)?.is_some()
        {
            names.splice(0..0, record.take("grade"));
        }
        let name = names.join(" ");
        match MetalName::read(database, &name)? {
            Some(metal) if self.stock.is_some() => metal.fill_lot(record, &name),
            Some(metal) => metal.fill_part(record, &name),
            None => require(name.is_empty() || record.get("grade").is_some(), || msg!("table-not-metal", name = name)),
        }
    }

    pub fn take_notes(&mut self) -> Vec<Message> {
        self.notes.extend(super::listed(&self.loose).map(|items| msg!("table-quantities-dropped", items = items)));
        std::mem::take(&mut self.notes)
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
        let heading = ["customer", "due", "note"]
            .into_iter()
            .filter_map(|key| Some((key, record.take(key).or_else(|| self.heading.get(key).map(str::to_owned))?)));
        let heading: Record = heading.chain([("number", self.order.clone())]).collect();
        let order = self.edits.save(Register::Orders, Target::Matching, &heading)?;
        let count = quantity(record.take("quantity").as_deref())?;
        let database = self.edits.database;
        let designation = designation(&mut record)?;
        let item = match parse::named(database, Register::Items, &designation)? {
            Some(item) => self.agree(item, record).map(|()| item)?,
            None if self.section_kind == Some("bought") => {
                record.set("kind", "bought");
                self.edits.save(Register::Items, Target::New, &record)?
            }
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
        /// The first four are the material. The sizes of a drawn part are those of its drawing.
        const KEYS: [&str; 8] = ["grade", "variety", "thickness", "section", "length", "width", "diameter", "mitres"];
        let database = self.edits.database;
        let sql = format!("SELECT {} FROM items WHERE id = :item", KEYS.join(", "));
        let before = database.row(&sql, params![item])?.values;
        let keys =
            if items::has_drawing(database, item)? { KEYS[..4].to_vec() } else { [&KEYS[..], &["drawing"]].concat() };
        let given: Record = keys.iter().filter_map(|key| Some((*key, record.take(key)?))).collect();
        if given == Record::default() {
            return Ok(());
        }
        self.edits.save(Register::Items, Target::Row(item), &given)?;
        let after = database.row(&sql, params![item])?.values;
        let changed = before.iter().zip(&after).position(|(before, after)| *before != Value::Null && before != after);
        match changed.and_then(|at| Register::Items.table().column(KEYS[at])) {
            Some(column) => Err(msg!("table-contradicts-archive", column = column.caption()).into()),
            None => Ok(()),
        }
    }

    fn component(&mut self, mut record: Record, level: Option<String>) -> Outcome<()> {
        let mut parent = record.take("parent");
        let count = record.take("quantity");
        if record.get("kind").is_none()
            && let Some(kind) = self.section_kind
        {
            record.set("kind", kind);
        }
        let database = self.edits.database;
        let designation = designation(&mut record)?;
        if let Some(level) = &level {
            let depth = if self.outlined {
                level.trim_matches('.').split('.').count()
            } else {
                level.trim_matches('.').parse().map_err(|_| msg!("number-unreadable", value = level))?
            };
            self.branch.retain(|(above, _)| *above < depth);
            parent = parent.or_else(|| self.branch.last().map(|(_, above)| above.clone()));
            self.branch.push((depth, designation.clone()));
        }
        let item = self.edits.save(Register::Items, Target::Matching, &record)?;
        if record.get("kind").is_some() {
            self.described.insert(item);
        }
        let Some(parent) = parent.or_else(|| self.assembly.clone()).filter(|parent| *parent != designation) else {
            // One of the top of a tree is what the tree describes.
            let is_counted = count.is_some_and(|count| count != "1" || level.is_none());
            if is_counted {
                self.loose.push(designation);
            }
            return Ok(());
        };
        let owner = self.edits.save(Register::Items, Target::Matching, &[("designation", parent.as_str())].into())?;
        let count = quantity(count.as_deref())?;
        // A tree lists a shared assembly's contents again under each use.
        let listed = self.counts.insert((owner, item), count);
        require(listed.is_none() || (level.is_some() && listed == Some(count)), || {
            msg!("table-listed-twice", item = &designation, parent = &parent)
        })?;
        let promote = "UPDATE items SET kind = CASE WHEN EXISTS (SELECT 1 FROM components WHERE item = :item) THEN 'assembly' ELSE 'product' END
                       WHERE id = :item AND grade IS NULL AND kind = :kind";
        if !self.described.contains(&owner) {
            database.execute(promote, params![item = owner, kind = "part"])?;
        }
        let row = Record::from([("parent", parent), ("item", designation), ("quantity", count.to_string())]);
        self.edits.save(Register::Components, Target::Matching, &row)?;
        if !self.described.contains(&item) {
            database.execute(promote, params![item, kind = "product"])?;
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
    let text = text.ok_or_else(|| msg!("shop-required", column = QUANTITY.caption()))?;
    parse::count(text).map_err(|cause| parse::in_column(cause.into(), &QUANTITY))
}

/// `1500×6000` or `10×1500×6000`, in any order: the largest is the length and the smallest of three the thickness.
fn spread_sizes(text: &str, record: &mut Record) -> Outcome<()> {
    if let Some(diameter) = text.strip_prefix(['⌀', 'Ø', 'ø', '∅', 'Ф', 'ф', 'D', 'd']) {
        record.set("diameter", diameter);
        return Ok(());
    }
    let mut sizes = sizes_of(text)?;
    sizes.sort_by(|a, b| b.total_cmp(a));
    for (key, size) in ["length", "width", "thickness"].into_iter().zip(sizes) {
        if record.get(key).is_none() {
            record.set(key, size.to_string());
        }
    }
    Ok(())
}

/// In millimetres. A unit after the last size is that of all that have none, but a thickness: `10×1,5×6 м`.
fn sizes_of(text: &str) -> Result<Vec<f64>, Message> {
    let texts: Vec<&str> = text.split(['x', 'X', 'х', 'Х', '×', '*']).collect();
    if texts.len() > 3 || !texts.iter().all(|size| number::is_size_or_count(size)) {
        return Err(msg!("table-bad-sizes", value = text));
    }
    let last_unit = texts.last().and_then(|size| Unit::named(number::written_unit(size)));
    let mut sizes = Vec::new();
    for (at, size) in texts.iter().enumerate() {
        let mut amount = Amount::read(size, Notation::Unknown)?;
        let is_thickness = at == 0 && texts.len() == 3 && last_unit == Some(Unit::Metre) && amount.value >= 0.3;
        if amount.unit.is_none() && !is_thickness {
            amount.unit = last_unit;
        }
        sizes.push(amount.in_unit(Unit::Millimetre).ok_or_else(|| Unit::Millimetre.refusal(text))?);
    }
    Ok(sizes)
}
