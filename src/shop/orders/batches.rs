//! From orders to jobs: what is still to nest, split by material and kind of cutting, with the stock to cut it from.

use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::Vector;
use crate::model::{Job, Kind, Material, OrderShare, Part, Plan, Quantity, Stock, StockForm};
use crate::setup::{Machine, Metal, ReferenceData};
use crate::shop::archive::items::{Item, cutting_code};
use crate::shop::archive::structure::ItemCount;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::grid::cells;
use crate::shop::database::register::LotForm;
use crate::shop::database::register::{CUTTING, Column, column, parse};
use crate::shop::database::{Connection, params};
use crate::shop::orders::progress::{Order, orders_by_due};
use crate::shop::reference::data::reference_data;
use crate::shop::reference::materials;
use crate::shop::store::provenance::is_same_firm;
use crate::shop::store::stock::Lot;
use crate::shop::{Grid, Register};
use crate::text::{Origin, Warning, machine_name, msg};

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

    /// What is free of its metal, and may be cut for its orders.
    pub(in crate::shop) fn lots(&self, database: &Connection) -> Outcome<Vec<Lot>> {
        Lot::free_for(database, self.kind, &self.material, &self.orders)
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
            let material = material_name(&batch.material);
            let orders = batch.orders.join(", ");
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

pub(super) fn free_stock(database: &Connection, job: &Job) -> Outcome<Vec<Stock>> {
    let data = reference_data(database)?;
    let free = Lot::free_for(database, job.kind, &job.material, &job.orders)?;
    let lots = usable(&free, job.kind, data.named_machine(job));
    for doubt in Lot::doubt_of(&lots, &job.material).into_iter().chain(Lot::delay_of(&lots)) {
        database.notify(doubt);
    }
    Ok(as_stock(&lots, job.kind))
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
    // The archive has looked the material's figures up, and nobody has stated any.
    job.count_all_as_looked_up();
    job.take_section_from_parts();
    let data = reference_data(database)?;
    let machine = choose_machine(&data, &job, lots, machine)?;
    let mut warnings = match machine {
        Some(machine) => data.equip(&mut job, machine),
        None => data.complete(&mut job),
    };
    if !batch.unready.is_empty() {
        warnings.push(Warning::decision(Origin::Intake, msg!("shop-unready", parts = batch.unready.join(", "))));
    }
    let planning_kim = materials::settings(database)?.planning_kim;
    let usable =
        first_choice(usable(lots, job.kind, machine), |lots| are_enough(lots, batch, job.margin, planning_kim));
    let doubts = Lot::doubt_of(&usable, &job.material).into_iter().chain(Lot::delay_of(&usable));
    warnings.extend(doubts.map(|doubt| Warning::decision(Origin::Store, doubt)));
    job.stock = as_stock(&usable, job.kind);
    if !are_enough(&usable, batch, job.margin, planning_kim)
        && let Some(to_buy) = size_to_buy(database, &job, &usable, machine)?
    {
        warnings.push(Warning::decision(Origin::Store, msg!("shop-stock-to-buy", stock = &to_buy.id)));
        job.stock.push(to_buy);
    }
    if let Some(machine) = machine {
        let name = machine_name(&machine.name);
        for part in job.parts.iter().filter(|part| !holds(table_of(machine), part, 0.0)) {
            let too_large = msg!("table-part", part = &part.id, machine = name.clone());
            warnings.push(Warning::decision(Origin::Setup, too_large).of_part(&part.id));
        }
        if job.kind.is_routed() && job.stock.is_empty() {
            warnings.push(Warning::decision(Origin::Store, msg!("table-nothing-to-buy", machine = name)));
        }
    }
    Ok(Plan { warnings: Warning::messages(warnings), ..Plan::new(job) })
}

/// The customer's own metal if that is enough, else what is on hand, else also what is on order, and only then lots that
/// may be of another variety.
fn first_choice(lots: Vec<Lot>, are_enough: impl Fn(&[Lot]) -> bool) -> Vec<Lot> {
    let choices: [fn(&Lot) -> bool; 3] =
        [|lot| lot.expected.is_none() && lot.owner.is_some(), |lot| lot.expected.is_none(), |_| true];
    let chosen = |is_chosen: fn(&Lot) -> bool| -> Vec<Lot> {
        lots.iter().filter(|lot| !lot.is_unconfirmed && is_chosen(lot)).cloned().collect()
    };
    choices.into_iter().map(chosen).find(|chosen| are_enough(chosen)).unwrap_or(lots)
}

/// Whether the lots have room for every part, and the area for all at the KIM that estimates go by.
fn are_enough(lots: &[Lot], batch: &Batch, margin: f64, planning_kim: f64) -> bool {
    let free: f64 = lots.iter().map(|lot| lot.area() * lot.free as f64).sum();
    let has_room = batch.parts.iter().all(|part| lots.iter().any(|lot| holds(lot.size(), part, margin)));
    has_room && batch.area() <= free * planning_kim
}

/// What some orders still need of one item.
#[derive(Default)]
struct Demand {
    /// For each order, its place among all by their due dates, and its pieces.
    shares: Vec<(usize, i64)>,
    /// The customer who has metal of their own for it. Their parts are nested apart, or it could not be used.
    owner: Option<String>,
}

pub(in crate::shop) fn batches(database: &Connection, orders: &[impl AsRef<str>]) -> Outcome<Vec<Batch>> {
    let left =
        "SELECT item, ordered - nested AS quantity FROM order_parts WHERE \"order\" = :order AND ordered > nested";
    let orders = orders_by_due(database, orders)?;
    let owners =
        "SELECT DISTINCT owner FROM stock WHERE owner IS NOT NULL AND on_hand + on_order > reserved ORDER BY 1";
    let owners: Vec<String> = database.all(owners, params![])?;
    let mut demands: BTreeMap<(i64, Option<&String>), Demand> = BTreeMap::new();
    for (rank, order) in orders.iter().enumerate() {
        let owner = owners.iter().find(|owner| order.customer.as_ref().is_some_and(|name| is_same_firm(owner, name)));
        for ItemCount { item, quantity } in database.all(left, params![order = order.id])? {
            let owner = match owner {
                Some(owner) if has_metal_for(database, owner, item)? => Some(owner),
                _ => None,
            };
            let demand = demands.entry((item, owner)).or_default();
            demand.shares.push((rank, quantity));
            demand.owner = owner.cloned();
        }
    }
    let mut groups: BTreeMap<_, Vec<(Item, Demand)>> = BTreeMap::new();
    for ((item, owner), demand) in demands {
        let item = Item::load(database, item)?;
        let group = (material_name(&item.material), cutting_code(item.cutting), owner);
        groups.entry(group).or_default().push((item, demand));
    }
    let groups = join_varieties(database, groups.into_values().collect())?;
    let mut batches: Vec<Batch> = groups.iter().map(|items| batch_of(items, &orders)).collect();
    batches.sort_by_key(|batch| batch.parts.is_empty());
    Ok(batches)
}

fn has_metal_for(database: &Connection, owner: &str, item: i64) -> Outcome<bool> {
    let item = Item::load(database, item)?;
    let lots = Lot::free_of(database, item.cutting, &item.material)?;
    Ok(lots.iter().any(|lot| lot.owner.is_some() && lot.may_go_to(Some(owner))))
}

/// Parts that name no variety, or less of it, share a nest with those that name one: where only one such group can take
/// them, and can use all the free lots that they could. The groups keep their order.
fn join_varieties(database: &Connection, mut groups: Vec<Vec<(Item, Demand)>>) -> Outcome<Vec<Vec<(Item, Demand)>>> {
    let grades = parse::grades(database)?;
    let firsts: Vec<Item> = groups.iter().map(|group| group[0].0.clone()).collect();
    let owners: Vec<Option<String>> = groups.iter().map(|group| group[0].1.owner.clone()).collect();
    let metals: Vec<Metal> = firsts.iter().map(|item| Metal::of(item.cutting, &item.material)).collect();
    let mut guests: Vec<usize> = (0..groups.len()).filter(|&group| firsts[group].blank().is_some()).collect();
    guests.sort_by_key(|&group| metals[group].vagueness(&grades));
    for guest in guests {
        let kind = firsts[guest].cutting;
        let mut hosts = (0..groups.len()).filter(|&host| {
            let is_open = host != guest && !groups[host].is_empty() && firsts[host].cutting == kind;
            is_open && owners[host] == owners[guest] && metals[guest].takes(&metals[host], &grades)
        });
        let (Some(host), None) = (hosts.next(), hosts.next()) else { continue };
        let of_host = Lot::free_of(database, kind, &firsts[host].material)?;
        let of_guest = Lot::free_of(database, kind, &firsts[guest].material)?;
        if of_host.len() == of_guest.len() {
            let items = std::mem::take(&mut groups[guest]);
            groups[host].extend(items);
        }
    }
    groups.retain(|group| !group.is_empty());
    Ok(groups)
}

/// There is at least one item. All have the same kind of cutting, and may be cut from the material of the first.
fn batch_of(items: &[(Item, Demand)], orders: &[Order]) -> Batch {
    let (first, _) = &items[0];
    let ranks: BTreeSet<usize> = items.iter().flat_map(|(_, demand)| &demand.shares).map(|(rank, _)| *rank).collect();
    let mut batch = Batch {
        orders: ranks.into_iter().map(|rank| orders[rank].number.clone()).collect(),
        kind: first.cutting,
        material: first.material.clone(),
        parts: Vec::new(),
        unready: Vec::new(),
    };
    for (item, demand) in items {
        let share = |(rank, pieces): &(usize, i64)| OrderShare {
            order: orders[*rank].number.clone(),
            quantity: (*pieces).try_into().unwrap_or(u32::MAX),
        };
        let orders: Vec<OrderShare> = demand.shares.iter().map(share).collect();
        let quantity = Quantity::Count(orders.iter().fold(0, |sum, share| share.quantity.saturating_add(sum)));
        match item.blank() {
            Some(blank) => batch.parts.push(Part { quantity, orders, ..blank }),
            None => batch.unready.push(item.designation.clone()),
        }
    }
    batch
}

fn choose_machine<'a>(
    data: &'a ReferenceData,
    job: &Job,
    lots: &[Lot],
    name: Option<&str>,
) -> Outcome<Option<&'a Machine>> {
    if let Some(name) = name {
        let unknown = msg!("shop-unknown-name", name = name, register = Register::Machines.title());
        let machine = data.machine(name).ok_or(unknown)?;
        require(machine.kind == job.kind, || msg!("shop-wrong-machine", machine = name))?;
        return Ok(Some(machine));
    }
    // Of machines that suit equally, the first is taken.
    let of_kind = data.machines.iter().rev().filter(|machine| machine.kind == job.kind);
    Ok(of_kind.max_by_key(|machine| {
        let takes_parts = job.parts.iter().all(|part| holds(table_of(machine), part, 0.0));
        let takes_lots = usable(lots, job.kind, Some(machine)).len();
        (data.is_charted(machine, &job.material), takes_parts, takes_lots)
    }))
}

fn table_of(machine: &Machine) -> Vector {
    Vector::new(machine.length.unwrap_or(f64::MAX), machine.width.unwrap_or(f64::MAX))
}

/// The size in which stock lies on the machine's table: as it is booked, or else turned if it `may_turn`.
fn as_laid(size: Vector, may_turn: bool, machine: Option<&Machine>) -> Option<Vector> {
    let Some(table) = machine.map(table_of) else { return Some(size) };
    if size.x <= table.x && size.y <= table.y {
        Some(size)
    } else if may_turn && size.y <= table.x && size.x <= table.y {
        Some(Vector::new(size.y, size.x))
    } else {
        None
    }
}

/// The lots that this kind of cutting and this machine can take, each with the sizes in which it lies on the table.
fn usable(lots: &[Lot], kind: Kind, machine: Option<&Machine>) -> Vec<Lot> {
    let mut usable = Vec::new();
    for lot in lots.iter().filter(|lot| has_form_for(lot, kind)) {
        let is_rectangular_sheet = lot.width.is_some() && lot.shape.is_none() && lot.form != LotForm::Coil;
        if let Some(size) = as_laid(lot.size(), is_rectangular_sheet, machine) {
            let mut laid = lot.clone();
            laid.length = size.x;
            laid.width = lot.width.and(Some(size.y));
            usable.push(laid);
        }
    }
    usable
}

fn has_form_for(lot: &Lot, kind: Kind) -> bool {
    match kind.stock_form() {
        StockForm::AnyFlat => lot.form != LotForm::Coil,
        StockForm::Coil => lot.form == LotForm::Coil,
        StockForm::SheetOrFeed => lot.shape.is_none(),
        StockForm::Sheet | StockForm::Bar => lot.form != LotForm::Coil && lot.shape.is_none(),
    }
}

/// By its bounds, either way round.
fn holds(stock: Vector, part: &Part, margin: f64) -> bool {
    let size = part.shape.bounds().size();
    // A bar has a nominal width, and margins at its ends only.
    let across = if stock.y <= 1.0 { 0.0 } else { 2.0 * margin };
    size.x.max(size.y) + 2.0 * margin <= stock.x.max(stock.y) && size.x.min(size.y) + across <= stock.x.min(stock.y)
}

fn as_stock(lots: &[Lot], kind: Kind) -> Vec<Stock> {
    let stock = |lot: &Lot| Stock {
        id: lot.number.clone(),
        // A die is fed from a coil for as long as it needs.
        length: (lot.shape.is_none() && !(kind.uses_die() && lot.form == LotForm::Coil)).then_some(lot.length),
        width: if lot.shape.is_none() && !kind.cuts_bars() { lot.width } else { None },
        shape: lot.shape.clone(),
        count: Some(lot.free.try_into().unwrap_or(u32::MAX)),
        remnant: lot.is_remnant(),
        price_per_kg: lot.price,
        ..Stock::default()
    };
    let mut stock: Vec<Stock> = lots.iter().map(stock).collect();
    stock.sort_by_key(|stock| !stock.remnant);
    stock
}

/// The size that the store already keeps, or else the usual one that holds every part.
fn size_to_buy(database: &Connection, job: &Job, lots: &[Lot], machine: Option<&Machine>) -> Outcome<Option<Stock>> {
    const USUAL_AREA: f64 = 3000.0 * 1500.0;
    let kept = lots.iter().filter(|lot| !lot.is_remnant()).map(|lot| lot.size());
    let sold: Vec<Vector> = match &job.material.section {
        Some(name) => {
            materials::section(database, name)?.iter().map(|section| Vector::new(section.length, 1.0)).collect()
        }
        None if job.kind.stock_form() == StockForm::Coil => Vec::new(),
        None => {
            materials::sheet_sizes(database)?.into_iter().map(|[length, width]| Vector::new(length, width)).collect()
        }
    };
    let mut sold: Vec<Vector> =
        sold.into_iter().filter_map(|size| as_laid(size, !job.kind.cuts_bars(), machine)).collect();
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
