//! Utilisation, mass, time and cost.

use crate::model::{Cutting, Job, Layout, Move, Part, Plan, Role, Route, Stroke, Tool, Totals};

/// The figures of one sheet of a layout, whatever its repeats.
pub fn sheet_totals(job: &Job, layout: &Layout) -> Totals {
    Sums::of(job, layout).totals(job)
}

/// The figures of a whole plan, every repeat counted.
pub fn totals(plan: &Plan) -> Totals {
    let mut sums = plan
        .layouts
        .iter()
        .fold(Sums::default(), |sums, layout| sums.plus(&Sums::of(&plan.job, layout), layout.repeat.into()));
    if plan.job.kind.cuts_strips() {
        let tallies = plan.job.parts.iter().zip(crate::kinds::coil::tallies(&plan.job, &plan.layouts));
        sums.parts_area -= tallies
            .filter(|(_, tally)| tally.by_length)
            .map(|(part, tally)| part.width() * tally.surplus())
            .sum::<f64>();
    }
    sums.totals(&plan.job)
}

/// What cutting takes for all pieces of one part on one sheet.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PartFigures {
    /// The part's index in the job.
    pub part: usize,
    pub pieces: u32,
    pub cut_m: f64,
    /// A pierce that serves several parts is shared among them.
    pub pierces: f64,
    pub minutes: Option<f64>,
    pub cost: Option<f64>,
}

/// One entry for each part on the layout. Idle moves, crop lines and the like are shared by cut length, so the entries
/// add up to the sheet's totals.
pub(crate) fn part_figures(job: &Job, layout: &Layout) -> Vec<PartFigures> {
    let numbers = layout.part_numbers(job);
    let mut pieces = vec![0; job.parts.len()];
    numbers.iter().for_each(|&number| pieces[number] += 1);
    let (mut own, mut common) = (vec![Work::default(); job.parts.len()], Work::default());
    if let (Some(route), Some(cutting)) = (&layout.route, &job.cutting) {
        common.idle = route.idle_length();
        for stroke in &route.strokes {
            let work = Work::of_stroke(stroke, cutting);
            let lengths: Vec<f64> = stroke
                .contours
                .iter()
                .map(|at| job.parts[numbers[at.placement]].shape.contours()[at.contour].length())
                .collect();
            let whole: f64 = lengths.iter().sum();
            common = common.plus(&work, f64::from(stroke.contours.is_empty()));
            for (at, length) in stroke.contours.iter().zip(lengths) {
                own[numbers[at.placement]] = own[numbers[at.placement]].plus(&work, length / whole);
            }
        }
    }
    let whole: f64 = own.iter().map(|work| work.cut).sum();
    let cutting = job.cutting.as_ref().filter(|_| whole > 0.0);
    let figures = |part: usize| {
        let work = own[part].plus(&common, if whole > 0.0 { own[part].cut / whole } else { 0.0 });
        let (minutes, cost) = (cutting.and_then(|how| work.minutes(how)), cutting.and_then(|how| work.costs(how)));
        PartFigures {
            part,
            pieces: pieces[part],
            cut_m: work.cut / 1000.0,
            pierces: work.starts,
            minutes: minutes.map(|time| time.0),
            cost: cost.map(|costs| costs.iter().sum()),
        }
    };
    (0..job.parts.len()).filter(|&part| pieces[part] > 0).map(figures).collect()
}

/// What the machine does, in mm and counts. Torches that work together count as one.
#[derive(Clone, Copy, Default)]
struct Work {
    cut: f64,
    /// The length that would take as long at the full feed.
    timed_cut: f64,
    idle: f64,
    /// Every time that the cutting tool is lit.
    starts: f64,
    /// The starts that must wait to pierce.
    pierces: f64,
}

impl Work {
    fn of_route(route: &Route, cutting: &Cutting) -> Self {
        let strokes = route.strokes.iter().map(|stroke| Self::of_stroke(stroke, cutting));
        strokes.fold(Self { idle: route.idle_length(), ..Self::default() }, |sum, work| sum.plus(&work, 1.0))
    }

    fn of_stroke(stroke: &Stroke, cutting: &Cutting) -> Self {
        let slow = cutting.chart.and_then(|chart| chart.small_hole_feed).unwrap_or(0.6);
        let timed = |(edge, step): (crate::geometry::Edge, &Move)| edge.length() / if step.slow { slow } else { 1.0 };
        let starts = f64::from(stroke.tool == Tool::Cutter);
        let timed_cut = stroke.edges().zip(&stroke.moves).map(timed).sum();
        Self {
            cut: stroke.length(),
            timed_cut,
            idle: 0.0,
            starts,
            pierces: if stroke.from_edge { 0.0 } else { starts },
        }
    }

    fn plus(&self, other: &Self, times: f64) -> Self {
        Self {
            cut: self.cut + times * other.cut,
            timed_cut: self.timed_cut + times * other.timed_cut,
            idle: self.idle + times * other.idle,
            starts: self.starts + times * other.starts,
            pierces: self.pierces + times * other.pierces,
        }
    }

    /// In all, and of idle moves.
    fn minutes(&self, cutting: &Cutting) -> Option<(f64, f64)> {
        let chart = cutting.chart?;
        let idle = self.idle / chart.rapid;
        Some((self.timed_cut / chart.feed + idle + self.pierces * chart.pierce_seconds / 60.0, idle))
    }

    /// Of cutting, of idle moves and of pierces.
    fn costs(&self, cutting: &Cutting) -> Option<[f64; 3]> {
        cutting.costs.map(|costs| {
            [self.cut / 1000.0 * costs.cut_per_m, self.idle / 1000.0 * costs.idle_per_m, self.starts * costs.pierce]
        })
    }
}

/// The figures that add up over sheets.
#[derive(Clone, Default)]
struct Sums {
    parts: f64,
    sheets: f64,
    parts_area: f64,
    stock_area: f64,
    /// Of the stock that has a price of its own, and the count of that which has none.
    price: f64,
    unpriced: f64,
    /// Sheets that have parts and no route yet.
    unrouted: f64,
    work: Work,
    /// If each contour had its own pierce and leads. The idle path is taken as it is.
    one_by_one: Work,
}

impl Sums {
    fn of(job: &Job, layout: &Layout) -> Self {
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
        let mut sums = Self {
            parts: layout.placements.len() as f64,
            sheets: 1.0,
            parts_area: sum(&|part| job.net_area(part)),
            stock_area: layout.sheet(job).area(),
            unrouted: f64::from(!layout.placements.is_empty()),
            ..Self::default()
        };
        if job.kind.cuts_strips() {
            sums.parts_area *= layout.length;
        }
        match job.stock_item(&layout.stock).and_then(|stock| stock.price.zip(stock.length)) {
            Some((price, length)) => sums.price = price * layout.length / length,
            None => sums.unpriced = 1.0,
        }
        if let (Some(route), Some(cutting)) = (&layout.route, &job.cutting) {
            (sums.work, sums.unrouted) = (Work::of_route(route, cutting), 0.0);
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

    fn plus(self, other: &Self, times: f64) -> Self {
        Self {
            parts: self.parts + times * other.parts,
            sheets: self.sheets + times * other.sheets,
            parts_area: self.parts_area + times * other.parts_area,
            stock_area: self.stock_area + times * other.stock_area,
            price: self.price + times * other.price,
            unpriced: self.unpriced + times * other.unpriced,
            unrouted: self.unrouted + times * other.unrouted,
            work: self.work.plus(&other.work, times),
            one_by_one: self.one_by_one.plus(&other.one_by_one, times),
        }
    }

    fn totals(&self, job: &Job) -> Totals {
        // Time and cost of only some of the sheets would mislead.
        let cutting = job.cutting.as_ref().filter(|_| self.sheets > 0.0 && self.unrouted == 0.0);
        let (minutes, costs) =
            (cutting.and_then(|how| self.work.minutes(how)), cutting.and_then(|how| self.work.costs(how)));
        let stock_kg = job.mass(self.stock_area);
        Totals {
            kim: if self.stock_area > 0.0 { self.parts_area / self.stock_area } else { 0.0 },
            parts: self.parts as u64,
            stock: self.sheets as u64,
            parts_kg: job.mass(self.parts_area),
            stock_kg,
            cut_m: self.work.cut / 1000.0,
            idle_m: self.work.idle / 1000.0,
            pierces: self.work.starts as u64,
            minutes: minutes.map(|time| time.0),
            idle_minutes: minutes.map(|time| time.1),
            merit: None,
            metal_cost: (self.unpriced == 0.0 && self.price > 0.0)
                .then_some(self.price)
                .or(stock_kg.zip(job.material.price_per_kg).map(|(mass, price)| mass * price)),
            cutting_cost: costs.map(|costs| costs.iter().sum()),
            cut_cost: costs.map(|costs| costs[0]),
            idle_cost: costs.map(|costs| costs[1]),
            pierce_cost: costs.map(|costs| costs[2]),
            one_by_one_cost: cutting
                .filter(|_| self.one_by_one.starts > self.work.starts)
                .and_then(|how| self.one_by_one.costs(how))
                .map(|costs| costs.iter().sum()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Costs, CutChart};

    /// The worked examples of Petunin, Chentsov and Chentsov (2020), for 12Х18Н10Т on a CO2 laser.
    #[test]
    fn costs_match_the_monograph() {
        for (cut, idle, starts, [cut_per_m, pierce], published) in [
            (54.7, 43.07, 69.0, [24.9, 2.5], 1552.92),
            (52.02, 0.7, 6.0, [24.9, 2.5], 1310.05),
            (101.85, 26.92, 163.0, [76.1, 8.6], 9170.09),
        ] {
            let cutting = Cutting { costs: Some(Costs { cut_per_m, idle_per_m: 0.42, pierce }), ..Cutting::default() };
            let cost: f64 = Work { cut: cut * 1000.0, idle: idle * 1000.0, starts, ..Work::default() }
                .costs(&cutting)
                .unwrap()
                .iter()
                .sum();
            assert!((cost / published - 1.0).abs() < 1e-3, "{cost} for {published}");
        }
    }

    #[test]
    fn an_empty_sheet_takes_metal_and_leaves_time_and_cutting_cost_as_they_are() {
        let (mut job, routed) = crate::post::test_figure();
        job.stock[0].price = Some(100.0);
        job.cutting = Some(Cutting {
            chart: Some(CutChart { feed: 500.0, rapid: 6000.0, ..CutChart::default() }),
            costs: Some(Costs { cut_per_m: 50.0, idle_per_m: 1.0, pierce: 5.0 }),
            ..Cutting::default()
        });
        let alone = sheet_totals(&job, &routed);
        let empty = Layout::new("sheet", routed.length, routed.width);
        let both = totals(&Plan { layouts: vec![routed, empty], ..Plan::new(job) });
        assert!(alone.minutes.is_some() && alone.cutting_cost.is_some());
        assert_eq!(
            (both.minutes, both.cutting_cost, both.metal_cost),
            (alone.minutes, alone.cutting_cost, Some(200.0))
        );
    }

    #[test]
    fn mitres_take_metal_off_a_piece() {
        let rail = Part { mitres: [45.0, -45.0], ..Part::bar("rail", 550.0, crate::model::Quantity::Count(1)) };
        let mut job = Job { kind: crate::model::Kind::Linear, parts: vec![rail], ..Job::default() };
        job.sawing.depth = 50.0;
        let placements = vec![crate::model::Placement::new("rail", 0.0, 0.0, 0.0)];
        assert!((sheet_totals(&job, &Layout { placements, ..Layout::new("bar", 1000.0, 1.0) }).kim - 0.5).abs() < 1e-9);
    }

    #[test]
    fn time_counts_slow_moves_and_no_pierce_at_an_edge() {
        let cutting = Cutting {
            chart: Some(CutChart { feed: 500.0, rapid: 6000.0, pierce_seconds: 30.0, small_hole_feed: Some(0.5) }),
            ..Cutting::default()
        };
        let to = |x: f64, slow| Move { to: crate::geometry::Point::new(x, 0.0), slow, ..Move::default() };
        let first = Stroke { moves: vec![to(1000.0, false), to(1500.0, true)], ..Stroke::default() };
        let second =
            Stroke { start: first.end(), from_edge: true, moves: vec![to(3000.0, false)], ..Stroke::default() };
        let route = Route { strokes: vec![first, second], ..Route::default() };
        assert_eq!(Work::of_route(&route, &cutting).minutes(&cutting), Some((2.0 + 2.0 + 3.0 + 0.5 + 0.5, 0.5)));
    }
}
