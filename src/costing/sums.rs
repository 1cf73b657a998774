//! The figures that add up over sheets.

use super::blanking;
use super::estimate::MetalCost;
use super::work::WorkCost;
use crate::model::{Job, Layout, Part, Role, Stroke, Totals};
use crate::operations::Work;
use crate::post::Post;
use crate::remnant;

#[derive(Clone, Default)]
pub(super) struct Sums {
    parts: f64,
    sheets: f64,
    pub parts_area: f64,
    stock_area: f64,
    remnants_area: f64,
    /// `None` if any sheet has no price.
    metal: Option<MetalCost>,
    /// Sheets that have parts and no route yet.
    unrouted: f64,
    work: Work,
    /// If each contour had its own pierce and leads. The idle path is taken as it is.
    one_by_one: Work,
    /// Of a saw, shears or a press.
    blanking_minutes: Option<f64>,
}

impl Sums {
    pub fn of_nothing() -> Self {
        Self { metal: Some(MetalCost::default()), ..Self::default() }
    }

    pub fn of(job: &Job, layout: &Layout, post: Option<&Post>) -> Self {
        let mut pieces = vec![0.0; job.parts.len()];
        layout.part_numbers(job).into_iter().for_each(|number| pieces[number] += 1.0);
        let sum = |measure: &dyn Fn(&Part) -> f64| -> f64 {
            job.parts
                .iter()
                .zip(&pieces)
                .filter(|(_, count)| **count > 0.0)
                .map(|(part, count)| count * measure(part))
                .sum()
        };
        let stock_area = layout.sheet(job).area();
        let remnants_area = remnant::of(job, layout).iter().fold(0.0, |sum, remnant| sum + remnant.shape.area());
        let mut sums = Self {
            parts: layout.placements.len() as f64,
            sheets: 1.0,
            parts_area: sum(&|part| job.net_area(part)),
            stock_area,
            remnants_area,
            metal: MetalCost::of_sheet(job, layout, job.mass(stock_area), share(remnants_area, stock_area)),
            unrouted: f64::from(!layout.placements.is_empty()),
            blanking_minutes: blanking::minutes(job, layout),
            ..Self::default()
        };
        if job.kind.cuts_strips() {
            sums.parts_area *= layout.length;
        }
        if let (Some(route), Some(cutting)) = (&layout.route, &job.cutting) {
            sums.work = Work::as_posted(job, layout, post);
            sums.unrouted = 0.0;
            let shares =
                |stroke: &Stroke| stroke.contours.len() > 1 || stroke.moves.iter().any(|step| step.role == Role::Link);
            let starts = sum(&|part| part.shape.contours().len() as f64) - route.drilled.len() as f64;
            let alone = Work {
                cut: sum(&|part| part.shape.perimeter()) + starts * (cutting.lead_in + cutting.lead_out),
                starts,
                ..sums.work
            };
            sums.one_by_one =
                if route.torches.is_some() || route.strokes.iter().any(shares) { alone } else { sums.work };
        }
        sums
    }

    pub fn plus(self, other: &Self, times: f64) -> Self {
        Self {
            parts: self.parts + times * other.parts,
            sheets: self.sheets + times * other.sheets,
            parts_area: self.parts_area + times * other.parts_area,
            stock_area: self.stock_area + times * other.stock_area,
            remnants_area: self.remnants_area + times * other.remnants_area,
            metal: MetalCost::add(self.metal, other.metal, times),
            unrouted: self.unrouted + times * other.unrouted,
            work: self.work.plus(&other.work, times),
            one_by_one: self.one_by_one.plus(&other.one_by_one, times),
            blanking_minutes: other.blanking_minutes.map(|each| self.blanking_minutes.unwrap_or(0.0) + times * each),
        }
    }

    pub fn totals(&self, job: &Job) -> Totals {
        // Time and cost of only some of the sheets would mislead.
        let is_routed = self.sheets > 0.0 && self.unrouted == 0.0;
        let cutting = if is_routed { job.cutting.as_ref() } else { None };
        let minutes = cutting.and_then(|how| self.work.minutes(how));
        let cost = cutting.and_then(|how| self.work.cost(how));
        let saves_pierces = self.one_by_one.starts > self.work.starts;
        let one_by_one = if saves_pierces { cutting.and_then(|how| self.one_by_one.cost(how)) } else { None };
        let metal = if self.sheets > 0.0 { self.metal } else { None };
        let blanking_cost = blanking::cost(job, self.blanking_minutes);
        Totals {
            kim: share(self.parts_area, self.stock_area),
            net_kim: Some(share(self.parts_area, self.stock_area - self.remnants_area)),
            parts: self.parts as u64,
            stock: self.sheets as u64,
            parts_kg: job.mass(self.parts_area),
            stock_kg: job.mass(self.stock_area),
            remnants_kg: job.mass(self.remnants_area),
            cut_m: self.work.cut / 1000.0,
            idle_m: self.work.idle / 1000.0,
            pierces: self.work.starts as u64,
            minutes: minutes.map(|minutes| minutes.all).or(self.blanking_minutes),
            idle_minutes: minutes.map(|minutes| minutes.idle),
            merit: None,
            metal_cost: metal.map(|metal| metal.taken),
            remnants_value: metal.map(|metal| metal.returned),
            cutting_cost: cost.map(WorkCost::all).or(blanking_cost),
            cut_cost: cost.map(|cost| cost.cutting).or(blanking_cost),
            idle_cost: cost.map(|cost| cost.idle),
            pierce_cost: cost.map(|cost| cost.pierces),
            one_by_one_cost: one_by_one.map(WorkCost::all),
        }
    }
}

fn share(part: f64, whole: f64) -> f64 {
    // An empty sum is -0, which would be printed so.
    if whole > 0.0 { part / whole + 0.0 } else { 0.0 }
}
