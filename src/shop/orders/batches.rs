//! From orders to jobs: what is still to nest, split by material and kind of cutting, with the stock to cut it from.

use std::collections::BTreeMap;

use crate::shop::database::Connection;

use crate::Result;
use crate::geometry::Vector;
use crate::model::{Job, Kind, Material, Part, Plan, Quantity, Stock, StockForm};
use crate::shop::archive::items::{Item, cutting_code};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::grid::cells;
use crate::shop::database::register::LotForm;
use crate::shop::database::register::{CUTTING, Column, column, parse};
use crate::shop::orders::progress::orders_by_due;
use crate::shop::reference::charts::Chart;
use crate::shop::reference::{defaults, machines, materials};
use crate::shop::store::stock::Lot;
use crate::shop::{Grid, Machine, Register, Shop};
use crate::text::{Message, machine_name, msg};

/// The parts of some orders that can share a nest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Batch {
    /// The numbers of the orders that have parts in it.
    pub orders: Vec<String>,
    pub kind: Kind,
    pub material: Material,
    /// Blanks, each in the quantity that is not yet nested.
    pub parts: Vec<Part>,
    /// Designations of parts of this material whose shape, or the material itself, the archive does not give.
    pub unready: Vec<String>,
}

impl Batch {
    pub fn pieces(&self) -> u64 {
        self.parts.iter().map(|part| u64::from(part.quantity.required())).sum()
    }

    /// Of the blanks, kg.
    pub fn mass(&self) -> Option<f64> {
        self.material.mass_as(self.kind, self.area())
    }

    fn area(&self) -> f64 {
        self.parts.iter().map(|part| part.shape.area() * f64::from(part.quantity.required())).sum()
    }

    /// Batches as a table, numbered from 1.
    pub fn grid(batches: &[Self]) -> Grid {
        const COLUMNS: [Column; 7] = [
            column!("batch", "column-batch", Count),
            column!("material", "column-material", Text),
            column!("cutting", "column-cutting", Choice(CUTTING)),
            column!("orders", "column-order", Text),
            column!("parts", "column-parts", Count),
            column!("kg", "column-parts-mass", Number(1)),
            column!("unready", "column-unready", Text),
        ];
        let row = |(number, batch): (usize, &Self)| {
            let unready = Some(batch.unready.join(", ")).filter(|names| !names.is_empty());
            let (material, orders) = (material_name(&batch.material), batch.orders.join(", "));
            cells![number + 1, material, cutting_code(batch.kind), orders, batch.pieces(), batch.mass(), unready]
        };
        Grid::statement(msg!("shop-batches"), &COLUMNS, batches.iter().enumerate().map(row))
    }
}

/// Such as `09Г2С s10` or `Ст3 Уголок 50×50×5`.
pub(in crate::shop) fn material_name(material: &Material) -> String {
    match &material.section {
        Some(section) => format!("{} {section}", material.grade),
        None if material.thickness > 0.0 => format!("{} s{}", material.grade, material.thickness),
        None => material.grade.clone(),
    }
}

impl Shop {
    /// What is not yet nested of the orders with these numbers.
    pub(crate) fn batches(&self, orders: &[impl AsRef<str>]) -> Result<Vec<Batch>> {
        self.read(|database| batches(database, orders))
    }

    /// The job of a batch as a plan with nothing placed. Its stock is what lies free in the store, remnants first, and
    /// where that may not be enough, a size to buy. With no machine named, the one that suits the material and stock is taken.
    pub(crate) fn job(&self, batch: &Batch, machine: Option<&str>) -> Result<Plan> {
        self.read(|database| job(database, batch, &Lot::free_of(database, batch.kind, &batch.material)?, machine))
    }

    /// What lies free in the store of a job's material and fits its machine, remnants first.
    pub(crate) fn free_stock(&self, job: &Job) -> Result<Vec<Stock>> {
        self.read(|database| {
            let named = job.cutting.as_ref().and_then(|cutting| cutting.machine.as_ref());
            let machine = machines::machines(database)?.into_iter().find(|machine| Some(&machine.name) == named);
            let lots = Lot::free_of(database, job.kind, &job.material)?;
            Ok(as_stock(
                &lots.iter().filter(|lot| suits(lot, job.kind, machine.as_ref())).collect::<Vec<_>>(),
                job.kind,
            ))
        })
    }
}

pub(in crate::shop) fn job(database: &Connection, batch: &Batch, lots: &[Lot], machine: Option<&str>) -> Outcome<Plan> {
    require(!batch.parts.is_empty(), || msg!("shop-unready", parts = batch.unready.join(", ")))?;
    let mut job = Job {
        name: format!("{} {}", batch.orders.join("+"), material_name(&batch.material)),
        kind: batch.kind,
        material: batch.material.clone(),
        parts: batch.parts.clone(),
        orders: batch.orders.clone(),
        ticket: Some(format!("{:016x}", fastrand::u64(..))),
        ..Job::default()
    };
    let machine = choose_machine(database, &job, lots, machine)?;
    let mut warnings: Vec<Message> = Vec::new();
    if let Some(machine) = &machine {
        warnings.extend(defaults::equip(database, &mut job, machine)?);
    }
    let completing = defaults::complete(database, &mut job)?;
    warnings.extend(completing.into_iter().filter(|warning| warning.key() != "shop-no-chart"));
    warnings.extend((!batch.unready.is_empty()).then(|| msg!("shop-unready", parts = batch.unready.join(", "))));
    let usable: Vec<&Lot> = lots.iter().filter(|lot| suits(lot, job.kind, machine.as_ref())).collect();
    job.stock = as_stock(&usable, job.kind);
    let free: f64 = usable.iter().map(|lot| lot.area() * lot.free as f64).sum();
    let room = job.parts.iter().all(|part| usable.iter().any(|lot| holds(lot.size(), part, job.margin)));
    if !room || batch.area() > free * materials::settings(database)?.planning_kim {
        let to_buy = size_to_buy(database, &job, &usable, machine.as_ref())?;
        warnings.extend(to_buy.iter().map(|stock| msg!("shop-stock-to-buy", stock = &stock.id)));
        job.stock.extend(to_buy);
    }
    if let Some(machine) = &machine {
        let table = Vector::new(machine.length.unwrap_or(f64::MAX), machine.width.unwrap_or(f64::MAX));
        let too_large = job.parts.iter().filter(|part| !holds(table, part, 0.0));
        warnings
            .extend(too_large.map(|part| msg!("table-part", part = &part.id, machine = machine_name(&machine.name))));
        let has_stock = !job.kind.is_routed() || !job.stock.is_empty();
        warnings.extend((!has_stock).then(|| msg!("table-nothing-to-buy", machine = machine_name(&machine.name))));
    }
    Ok(Plan { warnings, ..Plan::new(job) })
}

pub(in crate::shop) fn batches(database: &Connection, orders: &[impl AsRef<str>]) -> Outcome<Vec<Batch>> {
    let left = "SELECT item, ordered - nested FROM order_parts WHERE \"order\" = ? AND ordered > nested";
    let orders = orders_by_due(database, orders)?;
    let mut wanted: BTreeMap<i64, (i64, Vec<usize>)> = BTreeMap::new();
    for (rank, order) in orders.iter().enumerate() {
        for (item, count) in database.all::<(i64, i64)>(left, [order.id])? {
            let entry = wanted.entry(item).or_default();
            entry.0 += count;
            entry.1.push(rank);
        }
    }
    let mut batches: BTreeMap<(String, String), (Batch, Vec<usize>)> = BTreeMap::new();
    for (item, (count, ranks)) in wanted {
        let item = Item::load(database, item)?;
        let empty = || Batch {
            orders: Vec::new(),
            kind: item.cutting,
            material: item.material.clone(),
            parts: Vec::new(),
            unready: Vec::new(),
        };
        let (batch, sharing) = batches
            .entry((material_name(&item.material), cutting_code(item.cutting)))
            .or_insert_with(|| (empty(), Vec::new()));
        sharing.extend(ranks);
        match item.blank() {
            Some(blank) => {
                batch.parts.push(Part { quantity: Quantity::Count(count.try_into().unwrap_or(u32::MAX)), ..blank })
            }
            None => batch.unready.push(item.designation),
        }
    }
    let named = |(batch, mut sharing): (Batch, Vec<usize>)| {
        sharing.sort_unstable();
        sharing.dedup();
        Batch { orders: sharing.into_iter().map(|rank| orders[rank].number.clone()).collect(), ..batch }
    };
    let mut batches: Vec<Batch> = batches.into_values().map(named).collect();
    batches.sort_by_key(|batch| batch.parts.is_empty());
    Ok(batches)
}

fn choose_machine(database: &Connection, job: &Job, lots: &[Lot], name: Option<&str>) -> Outcome<Option<Machine>> {
    let mut machines = machines::machines(database)?;
    if let Some(name) = name {
        let id = parse::existing(database, Register::Machines, name)?;
        let machine = machines.into_iter().find(|machine| machine.id == id && machine.kind == job.kind);
        return Ok(Some(machine.ok_or_else(|| msg!("shop-wrong-machine", machine = name))?));
    }
    machines.retain(|machine| machine.kind == job.kind);
    let mut ranked = Vec::new();
    for machine in machines {
        let table = Vector::new(machine.length.unwrap_or(f64::MAX), machine.width.unwrap_or(f64::MAX));
        let takes_parts = job.parts.iter().all(|part| holds(table, part, 0.0));
        let takes_lots = lots.iter().filter(|lot| suits(lot, job.kind, Some(&machine))).count();
        ranked.push(((Chart::of_machine(database, &machine, job)?.is_some(), takes_parts, takes_lots), machine));
    }
    Ok(ranked.into_iter().rev().max_by_key(|(rank, _)| *rank).map(|(_, machine)| machine))
}

fn fits(size: Vector, machine: Option<&Machine>) -> bool {
    machine.is_none_or(|machine| {
        size.x <= machine.length.unwrap_or(f64::MAX) && size.y <= machine.width.unwrap_or(f64::MAX)
    })
}

fn suits(lot: &Lot, kind: Kind, machine: Option<&Machine>) -> bool {
    let form = match kind.stock_form() {
        StockForm::AnyFlat => lot.form != LotForm::Coil,
        StockForm::Coil => lot.form == LotForm::Coil,
        StockForm::SheetOrFeed => lot.shape.is_none(),
        StockForm::Sheet | StockForm::Bar => lot.form != LotForm::Coil && lot.shape.is_none(),
    };
    form && fits(lot.size(), machine)
}

/// By its bounds, either way round.
fn holds(stock: Vector, part: &Part, margin: f64) -> bool {
    let size = part.shape.bounds().size();
    // A bar has a nominal width, and margins at its ends only.
    let across = if stock.y <= 1.0 { 0.0 } else { 2.0 * margin };
    size.x.max(size.y) + 2.0 * margin <= stock.x.max(stock.y) && size.x.min(size.y) + across <= stock.x.min(stock.y)
}

fn as_stock(lots: &[&Lot], kind: Kind) -> Vec<Stock> {
    let stock = |lot: &&Lot| Stock {
        id: lot.number.clone(),
        // A die is fed from a coil for as long as it needs.
        length: (lot.shape.is_none() && !(kind.uses_die() && lot.form == LotForm::Coil)).then_some(lot.length),
        width: lot.width.filter(|_| lot.shape.is_none() && !kind.cuts_bars()),
        shape: lot.shape.clone(),
        count: Some(lot.free.try_into().unwrap_or(u32::MAX)),
        remnant: lot.is_remnant(),
        ..Stock::default()
    };
    let mut stock: Vec<Stock> = lots.iter().map(stock).collect();
    stock.sort_by_key(|stock| !stock.remnant);
    stock
}

/// The size that the store already keeps, or else the usual one that holds every part.
fn size_to_buy(database: &Connection, job: &Job, lots: &[&Lot], machine: Option<&Machine>) -> Outcome<Option<Stock>> {
    const USUAL_AREA: f64 = 3000.0 * 1500.0;
    let kept = lots.iter().filter(|lot| !lot.is_remnant()).map(|lot| lot.size());
    let mut sold: Vec<Vector> = match &job.material.section {
        Some(name) => {
            materials::section(database, name)?.iter().map(|section| Vector::new(section.length, 1.0)).collect()
        }
        None if job.kind.stock_form() == StockForm::Coil => Vec::new(),
        None => {
            materials::sheet_sizes(database)?.into_iter().map(|[length, width]| Vector::new(length, width)).collect()
        }
    };
    sold.retain(|size| fits(*size, machine));
    sold.sort_by(|a, b| (a.x * a.y - USUAL_AREA).abs().total_cmp(&(b.x * b.y - USUAL_AREA).abs()));
    let roomy =
        kept.chain(sold.iter().copied()).find(|size| job.parts.iter().all(|part| holds(*size, part, job.margin)));
    Ok(roomy.or(sold.first().copied()).map(|size| {
        if job.kind.cuts_bars() {
            Stock { id: size.x.to_string(), length: Some(size.x), ..Stock::default() }
        } else {
            Stock::sheet(format!("{}×{}", size.x, size.y), size.x, size.y)
        }
    }))
}
