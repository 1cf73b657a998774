//! From a batch to a job: its machine, its figures, and the stock to cut it from.

use super::batches::{Batch, material_name};
use super::lots::{self, as_laid, as_stock, holds, table_of, usable};
use crate::geometry::Vector;
use crate::model::{Job, Plan, Stock, StockForm};
use crate::setup::{Machine, ReferenceData};
use crate::shop::Register;
use crate::shop::database::Connection;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::reference::data::reference_data;
use crate::shop::reference::materials;
use crate::shop::store::stock::{Lot, Source};
use crate::text::{Origin, Warning, machine_name, msg};

/// Of the sheet that most shops buy, mm².
const USUAL_AREA: f64 = 3000.0 * 1500.0;

/// All that jobs are made from beside their batches and lots. It is read once, and any thread may use it.
pub(in crate::shop) struct Workshop {
    pub data: ReferenceData,
    planning_kim: f64,
    sheet_sizes: Vec<Vector>,
}

pub(in crate::shop) fn fresh_ticket() -> Option<String> {
    Some(format!("{:016x}", fastrand::u64(..)))
}

pub(super) fn free_stock(database: &Connection, job: &Job) -> Outcome<Vec<Stock>> {
    let data = reference_data(database)?;
    let free = Lot::free_for(database, job.kind, &job.material, &job.orders)?;
    let lots = usable(&free, job.kind, data.named_machine(job));
    for caution in Lot::cautions(&lots, &job.material) {
        database.notify(caution);
    }
    Ok(as_stock(&lots, job.kind))
}

/// No two of them count on the same metal.
pub(super) fn jobs(database: &Connection, batches: &[&Batch], machine: Option<&str>) -> Outcome<Vec<Plan>> {
    let workshop = Workshop::of(database)?;
    let mut offered = batches.iter().map(|batch| batch.lots(database)).collect::<Outcome<Vec<_>>>()?;
    lots::divide(batches, &mut offered, workshop.planning_kim);
    batches.iter().zip(&offered).map(|(batch, lots)| workshop.job(batch, lots, machine)).collect()
}

impl Workshop {
    pub fn of(database: &Connection) -> Outcome<Self> {
        let sheet_sizes = materials::sheet_sizes(database)?;
        Ok(Self {
            data: reference_data(database)?,
            planning_kim: materials::settings(database)?.planning_kim,
            sheet_sizes: sheet_sizes.into_iter().map(|[length, width]| Vector::new(length, width)).collect(),
        })
    }

    pub fn machine(&self, name: &str) -> Outcome<&Machine> {
        let unknown = || msg!("shop-unknown-name", name = name, register = Register::Machines.title());
        Ok(self.data.machine(name).ok_or_else(unknown)?)
    }

    /// With no machine named, the first of those that suit best is taken.
    pub fn job(&self, batch: &Batch, lots: &[Lot], machine: Option<&str>) -> Outcome<Plan> {
        require(!batch.parts.is_empty(), || msg!("shop-unready", parts = batch.unready.join(", ")))?;
        let machine = match machine {
            Some(name) => {
                let machine = self.machine(name)?;
                require(machine.kind == batch.kind, || msg!("shop-wrong-machine", machine = name))?;
                Some(machine)
            }
            None => {
                let suited = self.suited_machines(batch, lots).into_iter().rev();
                suited.max_by_key(|machine| usable(lots, batch.kind, Some(machine)).len())
            }
        };
        let mut plan = self.equipped(batch, machine);
        let job = &mut plan.job;
        let mut warnings = Vec::new();
        if !batch.unready.is_empty() {
            warnings.push(Warning::decision(Origin::Intake, msg!("shop-unready", parts = batch.unready.join(", "))));
        }
        let usable = first_choice(usable(lots, job.kind, machine), |lots| self.are_enough(lots, batch, job.margin));
        let cautions = Lot::cautions(&usable, &job.material);
        warnings.extend(cautions.into_iter().map(|caution| Warning::decision(Origin::Store, caution)));
        job.stock = as_stock(&usable, job.kind);
        if !self.are_enough(&usable, batch, job.margin) {
            let kept = usable.iter().filter(|lot| !lot.is_remnant()).map(Lot::size);
            if let Some(to_buy) = self.sizes_to_buy(job, kept, machine).into_iter().next() {
                warnings.push(Warning::decision(Origin::Store, msg!("shop-stock-to-buy", stock = &to_buy.id)));
                job.stock.push(to_buy);
            }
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
        plan.warn(warnings);
        Ok(plan)
    }

    /// The batch's job with the figures of this machine, and no stock yet.
    pub fn equipped(&self, batch: &Batch, machine: Option<&Machine>) -> Plan {
        let mut job = Job {
            name: format!("{} {}", batch.orders.join("+"), material_name(&batch.material)),
            kind: batch.kind,
            material: batch.material.clone(),
            parts: batch.parts.clone(),
            orders: batch.orders.clone(),
            ticket: fresh_ticket(),
            ..Job::default()
        };
        // The archive has looked the material's figures up, and nobody has stated any.
        job.count_all_as_looked_up();
        job.take_section_from_parts();
        let warnings = match machine {
            Some(machine) => self.data.equip(&mut job, machine),
            None => self.data.complete(&mut job),
        };
        Plan { warnings: Warning::messages(warnings), ..Plan::new(job) }
    }

    /// Those that suit equally well: by a chart for the metal, then by a table for every part, then for enough of the lots.
    pub fn suited_machines(&self, batch: &Batch, lots: &[Lot]) -> Vec<&Machine> {
        let fitness = |machine: &Machine| {
            let takes_parts = batch.parts.iter().all(|part| holds(table_of(machine), part, 0.0));
            let lots = usable(lots, batch.kind, Some(machine));
            let is_charted = self.data.is_charted(machine, &batch.material);
            (is_charted, takes_parts, self.are_enough(&lots, batch, 0.0), !lots.is_empty())
        };
        let of_kind = || self.data.machines.iter().filter(|machine| machine.kind == batch.kind);
        let best = of_kind().map(fitness).max();
        of_kind().filter(|machine| Some(fitness(machine)) == best).collect()
    }

    /// Whether the lots have room for every part, and the area for all at the KIM that estimates go by.
    fn are_enough(&self, lots: &[Lot], batch: &Batch, margin: f64) -> bool {
        let free: f64 = lots.iter().map(|lot| lot.area() * lot.free as f64).sum();
        let has_room = batch.parts.iter().all(|part| lots.iter().any(|lot| holds(lot.size(), part, margin)));
        has_room && batch.area() <= free * self.planning_kim
    }

    /// The sizes that hold the most parts: first those that the store has `kept`, then those that are sold, the usual first.
    pub fn sizes_to_buy(&self, job: &Job, kept: impl Iterator<Item = Vector>, machine: Option<&Machine>) -> Vec<Stock> {
        let mut sold: Vec<Vector> = match &job.material.section {
            Some(name) => self.data.section(name).iter().map(|section| Vector::new(section.length, 1.0)).collect(),
            None if job.kind.stock_form() == StockForm::Coil => Vec::new(),
            None => self.sheet_sizes.clone(),
        };
        sold.sort_by(|a, b| (a.x * a.y - USUAL_AREA).abs().total_cmp(&(b.x * b.y - USUAL_AREA).abs()));
        let mut sizes = Vec::new();
        for size in kept.chain(sold).filter_map(|size| as_laid(size, !job.kind.cuts_bars(), machine)) {
            if !sizes.contains(&size) {
                sizes.push(size);
            }
        }
        let held = |size: &Vector| job.parts.iter().filter(|part| holds(*size, part, job.margin)).count();
        let most = sizes.iter().map(held).max();
        let stock = |size: Vector| {
            if job.kind.cuts_bars() {
                Stock { id: size.x.to_string(), length: Some(size.x), ..Stock::default() }
            } else {
                Stock::sheet(format!("{}×{}", size.x, size.y), size.x, size.y)
            }
        };
        // A short bar is of use for the short pieces.
        sizes.sort_by_key(|size| Some(held(size)) != most);
        sizes.into_iter().filter(|size| job.kind.cuts_bars() || Some(held(size)) == most).map(stock).collect()
    }
}

/// The customer's own metal if that is enough, else what is on hand, else also what is on order, and only then lots that
/// may be of another variety.
fn first_choice(lots: Vec<Lot>, are_enough: impl Fn(&[Lot]) -> bool) -> Vec<Lot> {
    let up_to = |source: Source| -> Vec<Lot> { lots.iter().filter(|lot| lot.source() <= source).cloned().collect() };
    Source::ALL.into_iter().map(up_to).find(|chosen| are_enough(chosen)).unwrap_or(lots)
}
