//! KIM, consumption norms, time and cost of parts, products, orders and plans.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::costing::MetalCost;
use crate::model::{Job, Material, Part, Plan};
use crate::shop::Register;
use crate::shop::archive::items::Item;
use crate::shop::archive::plans;
use crate::shop::archive::revision::{ArchiveMatch, PastJobs};
use crate::shop::archive::structure::{self, ItemCount};
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::Basis;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, id_list, or_default, params};
use crate::shop::orders::progress::orders_by_due;
use crate::shop::reference::materials;
use crate::shop::store::balance::{Balance, PartBalance};

/// SQL that keeps the rows `p` of plans' parts that are of an item and credited to any of a list of orders.
fn credited_to(orders: &[i64]) -> String {
    let orders = id_list(orders);
    format!(
        "CROSS JOIN credits c ON c.plan = p.plan AND c.item = p.item WHERE p.item = :item AND c.\"order\" IN {orders}"
    )
}

/// What a statement or a document is about.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject<'a> {
    /// One product, assembly or part, by its designation.
    Item(&'a str),
    /// By their numbers.
    Orders(&'a [String]),
    Plan(&'a Plan),
}

/// One part of a subject. Figures are for one piece; masses are kg.
pub(in crate::shop) struct Norm {
    pub designation: String,
    /// `None` for a part of a plan that is not in the archive.
    pub item: Option<Item>,
    /// The finished part.
    pub drawn: Option<Part>,
    pub material: Material,
    pub quantity: i64,
    /// `None` where the shape or the material is unknown.
    pub cutting: Option<CuttingNorm>,
    pub finished: Option<f64>,
    /// Of the operations after cutting.
    later_minutes: Option<f64>,
    pub later_cost: Option<f64>,
}

#[derive(Clone, Copy)]
pub(in crate::shop) struct CuttingNorm {
    pub basis: Basis,
    pub blank: f64,
    pub gross: f64,
    pub net: f64,
    pub minutes: Option<f64>,
    pub cost: Option<f64>,
    /// At the prices of the plans that cut it. `None` takes the grade's price of today.
    pub metal: Option<MetalCost>,
}

impl CuttingNorm {
    fn of(made: &PartBalance, basis: Basis) -> Option<Self> {
        let pieces = made.pieces as f64;
        let norm = Self {
            basis,
            blank: made.blank_grams / pieces / 1000.0,
            gross: made.gross_grams / pieces / 1000.0,
            net: made.net_grams / pieces / 1000.0,
            minutes: made.minutes.map(|sum| sum / pieces),
            cost: made.cutting_cost.map(|sum| sum / pieces),
            metal: MetalCost::add(Some(MetalCost::default()), made.metal, 1.0 / pieces),
        };
        (norm.blank > 0.0).then_some(norm)
    }

    fn metal_cost(&self, material: &Material) -> Option<MetalCost> {
        let by_mass = |price: f64| MetalCost { taken: self.gross * price, returned: (self.gross - self.net) * price };
        self.metal.or(material.price_per_kg.map(by_mass))
    }
}

pub(in crate::shop) fn norms(database: &Connection, subject: Subject) -> Outcome<Vec<Norm>> {
    match subject {
        Subject::Plan(plan) => of_plan(database, plan),
        Subject::Item(designation) => of_item(database, designation),
        Subject::Orders(numbers) => of_orders(database, numbers),
    }
}

fn of_plan(database: &Connection, plan: &Plan) -> Outcome<Vec<Norm>> {
    plan.validate()?;
    let mut norms = Vec::new();
    let plan = plans::completed(database, plan)?;
    for (part, made) in plan.job.parts.iter().zip(Balance::on_paper(&plan).parts).filter(|(_, made)| made.pieces > 0) {
        let cutting = CuttingNorm::of(&made, Basis::Plan);
        let own = match ArchiveMatch::of(database, &plan.job, part)? {
            ArchiveMatch::Current(item) => {
                Norm::new(database, Some(weighed_as_in(&plan.job, item)), made.pieces, cutting)?
            }
            ArchiveMatch::Superseded(item) if !plan.job.orders.is_empty() => {
                Norm::new(database, Some(as_cut(&item, &plan.job, part)), made.pieces, cutting)?
            }
            ArchiveMatch::Superseded(_) | ArchiveMatch::Unknown => Norm::new(database, None, made.pieces, cutting)?,
        };
        let drawn = own.drawn.clone().or_else(|| Some(part.clone()));
        norms.push(Norm { designation: part.id.clone(), drawn, material: plan.job.material.clone(), ..own });
    }
    Ok(norms)
}

fn of_item(database: &Connection, designation: &str) -> Outcome<Vec<Norm>> {
    let whole = ItemCount { item: parse::existing(database, Register::Items, designation)?, quantity: 1 };
    let mut norms = Vec::new();
    for (item, count) in structure::unfolded(database, &[whole])? {
        let item = Item::load(database, item)?;
        let cutting = expected(database, &item)?;
        norms.push(Norm::new(database, Some(item), count, cutting)?);
    }
    Ok(norms)
}

fn of_orders(database: &Connection, numbers: &[String]) -> Outcome<Vec<Norm>> {
    let parts = "SELECT item, greatest(ordered, nested) AS quantity FROM order_parts WHERE \"order\" = :order";
    let orders: Vec<i64> = orders_by_due(database, numbers)?.into_iter().map(|order| order.id).collect();
    let mut counts: BTreeMap<i64, i64> = BTreeMap::new();
    for order in &orders {
        for ItemCount { item, quantity } in database.all(parts, params![order])? {
            *counts.entry(item).or_default() += quantity;
        }
    }
    let mut past = PastJobs::default();
    let mut norms = Vec::new();
    for (item, count) in counts {
        norms.extend(of_ordered(database, Item::load(database, item)?, &orders, count, &mut past)?);
    }
    Ok(norms)
}

/// The item as a plan cuts it. Its present drawing, revision, allowance and mass are those of another part.
fn as_cut(item: &Item, job: &Job, part: &Part) -> Item {
    Item {
        revision: String::new(),
        cutting: job.kind,
        material: job.material.clone(),
        drawn: Some(part.clone()),
        allowance: 0.0,
        mass: None,
        ..item.clone()
    }
}

/// A row for the pieces of each plan that cut the item before it was changed, and one for the rest.
fn of_ordered(
    database: &Connection,
    item: Item,
    orders: &[i64],
    mut count: i64,
    past: &mut PastJobs,
) -> Outcome<Vec<Norm>> {
    #[derive(Deserialize)]
    struct Cut {
        plan: i64,
        part: String,
    }
    let cut = format!("SELECT DISTINCT p.plan, p.part FROM plan_parts p {} ORDER BY 1, 2", credited_to(orders));
    let cut: Vec<Cut> = database.all(&cut, params![item = item.id])?;
    let mut norms = Vec::new();
    let mut current = Vec::new();
    for Cut { plan, part: name } in cut {
        let Some((job, part)) = past.superseded_part(database, plan, &name, &item)? else {
            current.push(plan);
            continue;
        };
        let made = credited(database, &item, orders, &[plan])?;
        count -= made.pieces;
        norms.push(Norm::new(
            database,
            Some(as_cut(&item, job, part)),
            made.pieces,
            CuttingNorm::of(&made, Basis::Plan),
        )?);
    }
    if count > 0 {
        let cutting = with_expected(database, &item, &credited(database, &item, orders, &current)?, count)?;
        let item = match current.last() {
            Some(plan) => weighed_as_in(past.job(database, *plan)?, item),
            None => item,
        };
        norms.push(Norm::new(database, Some(item), count, cutting)?);
    }
    Ok(norms)
}

/// A section's mass may have been corrected since a plan weighed its blanks. The part must not outweigh its blank for that.
fn weighed_as_in(job: &Job, mut item: Item) -> Item {
    item.material.kg_per_m = job.material.kg_per_m.or(item.material.kg_per_m);
    item
}

impl Norm {
    fn new(database: &Connection, item: Option<Item>, quantity: i64, cutting: Option<CuttingNorm>) -> Outcome<Self> {
        #[derive(Deserialize)]
        struct Operation {
            kim: Option<f64>,
            minutes: Option<f64>,
            cost: Option<f64>,
        }
        let sql =
            "SELECT kim, minutes, cost FROM operations WHERE item = :item AND operation != 'cutting' ORDER BY step";
        let later: Vec<Operation> = database.all(sql, params![item = item.as_ref().map(|item| item.id)])?;
        let drawn = item.as_ref().and_then(|item| item.drawn.clone());
        let material = item.as_ref().map(|item| item.material.clone()).unwrap_or_default();
        let blank = cutting.map(|cutting| cutting.blank);
        // Each operation keeps its share of the metal that reaches it.
        let kept = later.iter().filter_map(|step| step.kim).reduce(|a, b| a * b);
        let by_operations = kept.zip(blank).map(|(kept, blank)| kept * blank);
        let by_drawing = match (&item, &drawn, blank) {
            (Some(item), Some(drawn), Some(blank)) => {
                // Mitres leave a piece lighter than its length, by more than the gram that blanks are rounded to.
                let is_mitred = |whole: f64| item.cutting.cuts_bars() && whole > blank + 1e-3;
                material
                    .mass_as(item.cutting, drawn.shape.area())
                    .map(|whole| if is_mitred(whole) { blank } else { whole })
            }
            _ => None,
        };
        Ok(Self {
            designation: item.as_ref().map(|item| item.designation.clone()).unwrap_or_default(),
            finished: item.as_ref().and_then(|item| item.mass).or(by_operations).or(by_drawing).or(blank),
            later_minutes: sum_of_known(later.iter().map(|step| step.minutes)),
            later_cost: sum_of_known(later.iter().map(|step| step.cost)),
            item,
            drawn,
            material,
            quantity,
            cutting,
        })
    }

    /// Of all operations.
    pub fn minutes(&self) -> Option<f64> {
        sum_of_known([self.cutting.and_then(|cutting| cutting.minutes), self.later_minutes])
    }

    /// Of the metal net of remnants, and of all operations.
    pub fn cost(&self) -> Option<f64> {
        self.cost_with(MetalCost::net)
    }

    /// The same with the remnants charged too.
    pub fn gross_cost(&self) -> Option<f64> {
        self.cost_with(|metal| metal.taken)
    }

    fn cost_with(&self, charged: fn(MetalCost) -> f64) -> Option<f64> {
        let metal = self.cutting.and_then(|cutting| cutting.metal_cost(&self.material)).map(charged);
        sum_of_known([metal, self.cutting.and_then(|cutting| cutting.cost), self.later_cost])
    }
}

/// `None` if none is known.
fn sum_of_known(figures: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    figures.into_iter().flatten().reduce(|a, b| a + b)
}

/// The sums of a part's figures in plans, each plan weighted by `share` of its pieces.
fn made(database: &Connection, share: &str, rows: &str, item: &Item) -> Outcome<PartBalance> {
    #[derive(Deserialize)]
    struct Sums {
        #[serde(deserialize_with = "or_default")]
        pieces: f64,
        #[serde(deserialize_with = "or_default")]
        blank_grams: f64,
        #[serde(deserialize_with = "or_default")]
        gross_grams: f64,
        #[serde(deserialize_with = "or_default")]
        net_grams: f64,
        minutes: Option<f64>,
        cutting_cost: Option<f64>,
        all_priced: bool,
        metal_cost: Option<f64>,
        net_metal_cost: Option<f64>,
    }
    let columns =
        ["blank_grams", "gross_grams", "net_grams", "minutes", "cutting_cost", "metal_cost", "net_metal_cost"];
    let weighted = columns.map(|column| format!("sum(p.{column} * {share}) AS {column}")).join(", ");
    let sql = format!(
        "SELECT sum(p.quantity * {share}) AS pieces, count(*) = count(p.metal_cost) AS all_priced, {weighted}
         FROM plan_parts p {rows}"
    );
    let sums: Sums = database.one(&sql, params![item = item.id])?;
    let metal = match (sums.metal_cost, sums.net_metal_cost) {
        (Some(taken), Some(net)) if sums.all_priced => Some(MetalCost { taken, returned: taken - net }),
        _ => None,
    };
    Ok(PartBalance {
        pieces: sums.pieces.round() as i64,
        blank_grams: sums.blank_grams,
        gross_grams: sums.gross_grams,
        net_grams: sums.net_grams,
        minutes: sums.minutes,
        cutting_cost: sums.cutting_cost,
        metal,
        ..PartBalance::default()
    })
}

/// For pieces that are not nested yet. Past plans count by their KIM, so a new revision keeps its own mass.
pub(in crate::shop) fn expected(database: &Connection, item: &Item) -> Outcome<Option<CuttingNorm>> {
    let Some(blank) = item.blank().and_then(|blank| item.material.mass_as(item.cutting, blank.shape.area())) else {
        return Ok(None);
    };
    let past =
        made(database, "1", "CROSS JOIN plans ON plans.id = p.plan WHERE p.item = :item AND state = 'accepted'", item)?;
    let gross = blank / materials::settings(database)?.planning_kim;
    Ok(Some(match CuttingNorm::of(&past, Basis::History) {
        Some(past) => CuttingNorm {
            blank,
            gross: past.gross * blank / past.blank,
            net: past.net * blank / past.blank,
            metal: None,
            ..past
        },
        None => {
            CuttingNorm { basis: Basis::Estimate, blank, gross, net: gross, minutes: None, cost: None, metal: None }
        }
    }))
}

/// What these plans have charged these orders for the item.
fn credited(database: &Connection, item: &Item, orders: &[i64], plans: &[i64]) -> Outcome<PartBalance> {
    let rows = format!("{} AND p.plan IN {}", credited_to(orders), id_list(plans));
    made(database, "1.0 * c.quantity / p.quantity", &rows, item)
}

/// What the orders' own plans have charged, and for the rest of the pieces what is expected.
fn with_expected(database: &Connection, item: &Item, own: &PartBalance, count: i64) -> Outcome<Option<CuttingNorm>> {
    let share = own.pieces as f64 / count as f64;
    Ok(match (CuttingNorm::of(own, Basis::Plan), expected(database, item)?) {
        (Some(own), Some(rest)) if share < 1.0 => {
            let mixed = |own: f64, rest: f64| own * share + rest * (1.0 - share);
            let metal = own.metal_cost(&item.material).zip(rest.metal_cost(&item.material));
            Some(CuttingNorm {
                metal: metal.map(|(own, rest)| MetalCost {
                    taken: mixed(own.taken, rest.taken),
                    returned: mixed(own.returned, rest.returned),
                }),
                basis: rest.basis,
                gross: mixed(own.gross, rest.gross),
                net: mixed(own.net, rest.net),
                ..own
            })
        }
        (own, rest) => own.or(rest),
    })
}
