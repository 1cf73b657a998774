//! Where the metal of a plan goes. In whole grams, stock = parts + remnants + scrap.

use crate::costing::MetalCost;
use crate::geometry::Shape;
use crate::model::{Job, Layout, Plan};
use crate::shop::store::stock::Lot;
use crate::{costing, remnant};

/// So many sheets of one layout, from one lot if the plan is being booked.
#[derive(Clone)]
pub(in crate::shop) struct Taken {
    pub layout: usize,
    pub count: i64,
    pub lot: Option<Lot>,
    /// Where the layout is one pitch of a coil: how many blanks each coil gives.
    pub blanks: Option<i64>,
}

/// Of the coil that so many blanks take, where the layout is one pitch of it.
pub(in crate::shop) fn fed_length(layout: &Layout, blanks: i64) -> f64 {
    (blanks as f64 / layout.placements.len() as f64).ceil() * layout.length
}

/// The masses are those of one sheet.
pub(in crate::shop) struct SheetBalance {
    pub taken: Taken,
    pub masses: Masses,
    pub remnants: Vec<(Shape, i64)>,
    /// What is left of a coil beyond the length used. It is neither used nor a remnant.
    pub tail: Option<(Shape, i64)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::shop) struct Masses {
    pub stock: i64,
    pub parts: i64,
    pub remnants: i64,
    /// The same three as areas, which are known even where the density is not.
    areas: [f64; 3],
}

impl Masses {
    pub fn scrap(&self) -> i64 {
        self.stock - self.parts - self.remnants
    }

    pub fn kim(&self) -> f64 {
        self.areas[1] / self.areas[0]
    }

    /// By mass where that is known, so that money follows the ledger's grams.
    fn returned_share(&self) -> f64 {
        if self.stock > 0 { self.remnants as f64 / self.stock as f64 } else { self.areas[2] / self.areas[0] }
    }

    /// Of the metal that does not go back to stock.
    pub fn net_kim(&self) -> f64 {
        self.areas[1] / (self.areas[0] - self.areas[2])
    }

    pub fn plus(self, other: &Self, times: i64) -> Self {
        let add = |sum: i64, each: i64| sum.saturating_add(each.saturating_mul(times));
        Self {
            stock: add(self.stock, other.stock),
            parts: add(self.parts, other.parts),
            remnants: add(self.remnants, other.remnants),
            areas: [0, 1, 2].map(|at| self.areas[at] + other.areas[at] * times as f64),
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
            used.map(|(number, layout)| Taken { layout: number, count: layout.repeat.into(), lot: None, blanks: None })
                .collect(),
        )
    }

    /// A sheet from the store weighs what the ledger says, and its pieces their share of that.
    pub fn new(plan: &Plan, taken: Vec<Taken>) -> Self {
        let job = &plan.job;
        let mut balance = Self {
            sheets: Vec::new(),
            parts: vec![PartBalance { metal: Some(MetalCost::default()), ..PartBalance::default() }; job.parts.len()],
            masses: Masses::default(),
            metal: Some(MetalCost::default()),
        };
        for taken in taken {
            let layout = &plan.layouts[taken.layout];
            let mut figures = costing::part_figures(job, layout);
            for (figures, blanks) in figures.iter_mut().zip(taken.blanks) {
                figures.pieces = blanks as u32;
            }
            let area_of =
                |figures: &costing::PartFigures| job.net_area(&job.parts[figures.part]) * f64::from(figures.pieces);
            let parts_area: f64 = figures.iter().map(area_of).sum();
            let (used, remnants) = used_and_left(job, layout, &taken);
            let sheet = weigh(job, used, parts_area, remnants, taken);
            let (masses, count) = (sheet.masses, sheet.taken.count);
            let kg = (masses.stock > 0).then(|| masses.stock as f64 / 1000.0);
            let metal = MetalCost::of_sheet(job, layout, kg, masses.returned_share());
            balance.metal = MetalCost::add(balance.metal, metal, count as f64);
            for figures in &figures {
                let (part, share) = (&mut balance.parts[figures.part], count as f64 * area_of(figures) / parts_area);
                let add =
                    |sum: Option<f64>, each: Option<f64>| each.map(|each| sum.unwrap_or(0.0) + each * count as f64);
                part.pieces += i64::from(figures.pieces) * count;
                part.pierces += figures.pierces * count as f64;
                part.metal = MetalCost::add(part.metal, metal, share);
                part.blank_grams += share * masses.parts as f64;
                part.gross_grams += share * masses.stock as f64;
                part.net_grams += share * (masses.stock - masses.remnants) as f64;
                (part.minutes, part.cutting_cost) =
                    (add(part.minutes, figures.minutes), add(part.cutting_cost, figures.cost));
            }
            balance.masses = balance.masses.plus(&masses, count);
            balance.sheets.push(sheet);
        }
        balance
    }
}

/// The metal that one sheet takes, and its usable remnants. A coil that is wider than the strip leaves a band.
fn used_and_left(job: &Job, layout: &Layout, taken: &Taken) -> (Shape, Vec<Shape>) {
    let Some(blanks) = taken.blanks else {
        return (layout.sheet(job), remnant::of(job, layout).iter().map(|remnant| remnant.shape.clone()).collect());
    };
    let length = fed_length(layout, blanks);
    let width = taken.lot.as_ref().and_then(|lot| lot.width).unwrap_or(layout.width);
    let [least_length, least_width] = job.least_remnant_size();
    let is_usable = length >= least_length && width - layout.width >= least_width;
    (Shape::rectangle(length, width), Vec::from_iter(is_usable.then(|| Shape::rectangle(length, width - layout.width))))
}

fn weigh(job: &Job, sheet: Shape, parts_area: f64, remnants: Vec<Shape>, taken: Taken) -> SheetBalance {
    let (whole_area, whole_grams) = match &taken.lot {
        Some(lot) => (lot.area(), lot.grams as f64),
        None => (sheet.area(), 1000.0 * job.mass(sheet.area()).unwrap_or(0.0)),
    };
    let grams = |area: f64| (whole_grams * area / whole_area).round() as i64;
    let width = sheet.bounds().size().y;
    let tail = Some((whole_area - sheet.area()) / width).filter(|length| *length >= job.least_remnant_size()[0]);
    let tail = tail.map(|length| (Shape::rectangle(length, width), grams(length * width)));
    let used_area = whole_area - tail.as_ref().map_or(0.0, |(shape, _)| shape.area());
    let stock = grams(whole_area) - tail.as_ref().map_or(0, |(_, grams)| *grams);
    let areas = [used_area, parts_area, remnants.iter().map(Shape::area).sum()];
    let remnants: Vec<(Shape, i64)> = remnants.into_iter().map(|shape| (shape.clone(), grams(shape.area()))).collect();
    let returned = remnants.iter().map(|(_, grams)| grams).sum();
    // With no kerf there is no scrap, and rounding must not make it negative.
    let masses = Masses { stock, parts: grams(parts_area).min(stock - returned), remnants: returned, areas };
    SheetBalance { taken, masses, remnants, tail }
}
