//! Where the metal of a plan goes. In whole grams, stock = parts + remnants + scrap.

use crate::costing::{MetalCost, PartFigures};
use crate::geometry::Shape;
use crate::model::{Job, Layout, Plan};
use crate::post::Post;
use crate::setup::post_of;
use crate::shop::store::stock::Lot;
use crate::{costing, remnant};

/// So many sheets of one layout, from one lot if the plan is being booked.
#[derive(Clone)]
pub(in crate::shop) struct Requisition {
    pub layout: usize,
    pub count: i64,
    pub lot: Option<Lot>,
    /// Where the layout is one pitch of a coil: how many blanks each coil gives.
    pub blanks: Option<i64>,
}

impl Requisition {
    /// How many times the layout is cut from each: once, unless it is one pitch of a coil.
    pub fn pitches(&self, layout: &Layout) -> f64 {
        self.blanks.map_or(1.0, |blanks| fed_length(layout, blanks) / layout.length)
    }
}

/// Of the coil that so many blanks take, where the layout is one pitch of it.
pub(in crate::shop) fn fed_length(layout: &Layout, blanks: i64) -> f64 {
    (blanks as f64 / layout.placements.len() as f64).ceil() * layout.length
}

/// The masses are those of one sheet.
pub(in crate::shop) struct SheetBalance {
    pub taken: Requisition,
    pub masses: Masses,
    pub remnants: Vec<Leftover>,
    /// What is left of a coil beyond the length used. It is neither used nor a remnant.
    pub tail: Option<Leftover>,
}

/// A piece that goes back to the store.
pub(in crate::shop) struct Leftover {
    pub shape: Shape,
    pub grams: i64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Areas {
    stock: f64,
    parts: f64,
    remnants: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::shop) struct Masses {
    pub stock: i64,
    pub parts: i64,
    pub remnants: i64,
    /// The same three as areas, which are known even where the density is not.
    areas: Areas,
}

impl Masses {
    pub fn scrap(&self) -> i64 {
        self.stock - self.parts - self.remnants
    }

    pub fn kim(&self) -> f64 {
        self.areas.parts / self.areas.stock
    }

    /// By mass where that is known, so that money follows the ledger's grams.
    fn returned_share(&self) -> f64 {
        if self.stock > 0 { self.remnants as f64 / self.stock as f64 } else { self.areas.remnants / self.areas.stock }
    }

    /// Of the metal that does not go back to stock.
    pub fn net_kim(&self) -> f64 {
        self.areas.parts / (self.areas.stock - self.areas.remnants)
    }

    pub fn plus(self, other: &Self, times: i64) -> Self {
        let add = |sum: i64, each: i64| sum.saturating_add(each.saturating_mul(times));
        Self {
            stock: add(self.stock, other.stock),
            parts: add(self.parts, other.parts),
            remnants: add(self.remnants, other.remnants),
            areas: Areas {
                stock: self.areas.stock + other.areas.stock * times as f64,
                parts: self.areas.parts + other.areas.parts * times as f64,
                remnants: self.areas.remnants + other.areas.remnants * times as f64,
            },
        }
    }
}

/// For all pieces of one part. Each sheet is charged to its parts in proportion to their masses.
#[derive(Clone, Debug, Default)]
pub(in crate::shop) struct PartBalance {
    pub pieces: i64,
    pub pierces: f64,
    pub blank_grams: f64,
    pub gross_grams: f64,
    pub net_grams: f64,
    pub minutes: Option<f64>,
    pub cutting_cost: Option<f64>,
    pub metal: Option<MetalCost>,
}

pub(in crate::shop) struct Balance {
    pub sheets: Vec<SheetBalance>,
    /// One for each part of the job.
    pub parts: Vec<PartBalance>,
    pub masses: Masses,
    /// `None` if any sheet has no price.
    pub metal: Option<MetalCost>,
}

impl Balance {
    /// By the job's own density, whatever is in the store.
    pub fn on_paper(plan: &Plan) -> Self {
        let used = plan.layouts.iter().enumerate().filter(|(_, layout)| !layout.placements.is_empty());
        Self::new(
            plan,
            used.map(|(number, layout)| Requisition {
                layout: number,
                count: layout.repeat.into(),
                lot: None,
                blanks: None,
            })
            .collect(),
        )
    }

    /// A sheet from the store weighs what the ledger says and costs what its lot does. Its pieces have their shares.
    pub fn new(plan: &Plan, taken: Vec<Requisition>) -> Self {
        let job = &plan.job;
        let mut balance = Self {
            sheets: Vec::new(),
            parts: vec![PartBalance { metal: Some(MetalCost::default()), ..PartBalance::default() }; job.parts.len()],
            masses: Masses::default(),
            metal: Some(MetalCost::default()),
        };
        let post = post_of(job);
        for taken in taken {
            balance.add_sheets(job, &plan.layouts[taken.layout], taken, post.as_ref());
        }
        balance
    }

    fn add_sheets(&mut self, job: &Job, layout: &Layout, taken: Requisition, post: Option<&Post>) {
        let mut figures: Vec<PartFigures> = costing::part_figures(job, layout, post);
        if let (Some(only), Some(blanks)) = (figures.first_mut(), taken.blanks) {
            let pitches = taken.pitches(layout);
            only.pieces = blanks as u32;
            only.minutes = only.minutes.map(|each| each * pitches);
            only.cost = only.cost.map(|each| each * pitches);
        }
        let areas: Vec<f64> =
            figures.iter().map(|figures| job.net_area(&job.parts[figures.part]) * f64::from(figures.pieces)).collect();
        let parts_area: f64 = areas.iter().sum();
        let count = taken.count;
        let sheet = weigh(job, Usage::of(job, layout, &taken), parts_area, taken);
        let masses = sheet.masses;
        let kg = (masses.stock > 0).then(|| masses.stock as f64 / 1000.0);
        let metal = match sheet.taken.lot.as_ref().and_then(|lot| price_per_kg(job, layout, lot)).zip(kg) {
            Some((price, kg)) => Some(MetalCost { taken: price * kg, returned: price * kg * masses.returned_share() }),
            None => MetalCost::of_sheet(job, layout, kg, masses.returned_share()),
        };
        self.metal = MetalCost::add(self.metal, metal, count as f64);
        for (figures, area) in figures.iter().zip(areas) {
            let part = &mut self.parts[figures.part];
            // So many whole sheets are charged to this part.
            let share = count as f64 * area / parts_area;
            part.pieces += i64::from(figures.pieces) * count;
            part.pierces += figures.pierces * count as f64;
            part.metal = MetalCost::add(part.metal, metal, share);
            part.blank_grams += share * masses.parts as f64;
            part.gross_grams += share * masses.stock as f64;
            part.net_grams += share * (masses.stock - masses.remnants) as f64;
            part.minutes = figures.minutes.map(|each| part.minutes.unwrap_or(0.0) + each * count as f64);
            part.cutting_cost = figures.cost.map(|each| part.cutting_cost.unwrap_or(0.0) + each * count as f64);
        }
        self.masses = self.masses.plus(&masses, count);
        self.sheets.push(sheet);
    }

    /// Of each part of the job.
    pub fn pieces(&self) -> Vec<i64> {
        self.parts.iter().map(|part| part.pieces).collect()
    }
}

/// The lot may be another than the job was priced for. `None` leaves the sheet at the price that the job gives it.
fn price_per_kg(job: &Job, layout: &Layout, lot: &Lot) -> Option<f64> {
    let has_own_price = job.stock_item(&layout.stock).is_some_and(|stock| stock.price.is_some());
    lot.price.or(if has_own_price { None } else { job.material.price_per_kg })
}

/// The metal that one sheet takes, and its usable remnants.
struct Usage {
    sheet: Shape,
    remnants: Vec<Shape>,
}

impl Usage {
    /// A coil that is wider than the strip leaves a band.
    fn of(job: &Job, layout: &Layout, taken: &Requisition) -> Self {
        let Some(blanks) = taken.blanks else {
            let remnants = remnant::of(job, layout).iter().map(|remnant| remnant.shape.clone()).collect();
            return Self { sheet: layout.sheet(job), remnants };
        };
        let length = fed_length(layout, blanks);
        let width = taken.lot.as_ref().and_then(|lot| lot.width).unwrap_or(layout.width);
        let [least_length, least_width] = job.least_remnant_size();
        let mut remnants = Vec::new();
        if length >= least_length && width - layout.width >= least_width {
            remnants.push(Shape::rectangle(length, width - layout.width));
        }
        Self { sheet: Shape::rectangle(length, width), remnants }
    }
}

/// Every piece weighs its share, by area, of the whole sheet or coil.
fn weigh(job: &Job, Usage { sheet, remnants }: Usage, parts_area: f64, taken: Requisition) -> SheetBalance {
    let whole_area = taken.lot.as_ref().map_or(sheet.area(), Lot::area);
    let whole_grams = match &taken.lot {
        Some(lot) => lot.grams as f64,
        None => 1000.0 * job.mass(sheet.area()).unwrap_or(0.0),
    };
    let grams = |area: f64| (whole_grams * area / whole_area).round() as i64;
    let width = sheet.bounds().size().y;
    let tail_length = (whole_area - sheet.area()) / width;
    let tail = (tail_length >= job.least_remnant_size()[0])
        .then(|| Leftover { shape: Shape::rectangle(tail_length, width), grams: grams(tail_length * width) });
    let areas = Areas {
        stock: whole_area - tail.as_ref().map_or(0.0, |tail| tail.shape.area()),
        parts: parts_area,
        remnants: remnants.iter().map(Shape::area).sum(),
    };
    let stock = grams(whole_area) - tail.as_ref().map_or(0, |tail| tail.grams);
    let remnants: Vec<Leftover> =
        remnants.into_iter().map(|shape| Leftover { grams: grams(shape.area()), shape }).collect();
    let returned = remnants.iter().map(|remnant| remnant.grams).sum();
    // With no kerf there is no scrap, and rounding must not make it negative.
    let masses = Masses { stock, parts: grams(parts_area).min(stock - returned), remnants: returned, areas };
    SheetBalance { taken, masses, remnants, tail }
}
