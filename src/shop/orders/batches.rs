//! What is still to nest of some orders, split by material and kind of cutting.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Kind, Material, OrderShare, Part, Quantity};
use crate::setup::Metal;
use crate::shop::Grid;
use crate::shop::archive::items::{Item, cutting_code};
use crate::shop::archive::structure::ItemCount;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{CUTTING, Column, column, parse};
use crate::shop::database::{Connection, params};
use crate::shop::orders::progress::{Order, orders_by_due};
use crate::shop::store::provenance::is_same_firm;
use crate::shop::store::stock::Lot;
use crate::text::msg;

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

    pub(super) fn area(&self) -> f64 {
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
    let mut orders = orders_by_due(database, orders)?;
    // Of those that are due on one day, what has been begun is finished first.
    orders.sort_by_key(|order| (order.due().is_none(), order.due(), !order.is_begun));
    let owners =
        "SELECT DISTINCT owner FROM stock WHERE owner IS NOT NULL AND on_hand + on_order > reserved ORDER BY 1";
    let owners: Vec<String> = database.all(owners, params![])?;
    let mut demands: BTreeMap<(i64, Option<&String>), Demand> = BTreeMap::new();
    let mut has_metal = BTreeMap::new();
    for (rank, order) in orders.iter().enumerate() {
        let owner = owners.iter().find(|owner| order.customer.as_ref().is_some_and(|name| is_same_firm(owner, name)));
        for ItemCount { item, quantity } in database.all(left, params![order = order.id])? {
            if let Some(owner) = owner
                && let Entry::Vacant(unknown) = has_metal.entry((owner, item))
            {
                unknown.insert(has_metal_for(database, owner, item)?);
            }
            let owner = owner.filter(|owner| has_metal[&(*owner, item)]);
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
            due: orders[*rank].due(),
            may_wait: false,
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
