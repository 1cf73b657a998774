//! Bars, shears and stamping at the sizes that they are built for.

use std::time::{Duration, Instant};

use raskroy::geometry::{Contour, Point, Shape, Vector};
use raskroy::model::{Job, Kind, Part, Plan, Quantity, Stock};
use raskroy::{Budget, Control, planner};

fn timed(name: &str, job: &Job) -> Plan {
    let started = Instant::now();
    let plan = planner::plan(job, &Control::new(Budget::Time(Duration::from_secs(9))), &|_| {}).unwrap();
    let (totals, seconds) = (&plan.totals, started.elapsed().as_secs_f64());
    let gap = totals.merit.map(|merit| format!(", {:.3} % above the bound", 100.0 * merit.gap)).unwrap_or_default();
    let peak = crate::peak_memory();
    let counts = format!("{} parts from {} in {} layouts", totals.parts, totals.stock, plan.layouts.len());
    println!("{name}: {seconds:.2} s, {counts}, KIM {:.4}{gap}; peak memory so far {peak}", totals.kim);
    plan
}

/// `kinds` quantities that add up to `total`.
fn quantities(kinds: usize, total: usize, random: &mut fastrand::Rng) -> Vec<Quantity> {
    let mut marks: Vec<usize> = (1..kinds).map(|_| random.usize(..total - kinds)).chain([0, total - kinds]).collect();
    marks.sort_unstable();
    marks.windows(2).map(|pair| Quantity::Count((1 + pair[1] - pair[0]) as u32)).collect()
}

pub fn bars() {
    let (mut random, mut job) = (fastrand::Rng::with_seed(1), Job::default());
    (job.kind, job.kerf, job.margin) = (Kind::Linear, 3.0, 10.0);
    for (id, quantity) in quantities(200, 100_000, &mut random).into_iter().enumerate() {
        job.parts.push(Part::bar(id.to_string(), random.u32(200..5000).into(), quantity));
    }
    job.stock.push(Stock::sheet("bar", 12_000.0, 1.0));
    job.stock[0].width = None;
    timed("bars, 200 lengths", &job);
}

pub fn shears() {
    let (mut random, mut job) = (fastrand::Rng::with_seed(1), Job::default());
    job.kind = Kind::Guillotine;
    for (id, quantity) in quantities(100, 10_000, &mut random).into_iter().enumerate() {
        job.parts.push(Part::new(
            id.to_string(),
            Shape::rectangle(random.u32(100..1200).into(), random.u32(80..700).into()),
            quantity,
        ));
    }
    job.stock.push(Stock::sheet("sheet", 3000.0, 1500.0));
    timed("shears, 100 sizes", &job);
}

/// Lobed blanks of 200 edges in all schemes, on a sheet and from a coil, each then swept ten times finer.
pub fn stamping() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..4 {
        let waves: Vec<(f64, f64)> = (0..5).map(|_| (7.0 * random.f64(), 6.0 * random.f64())).collect();
        let corner = |number: u32| {
            let angle = std::f64::consts::TAU * f64::from(number) / 200.0;
            let swell: f64 =
                (2..).zip(&waves).map(|(lobes, (size, phase))| size * (f64::from(lobes) * angle + phase).sin()).sum();
            Point::ORIGIN + Vector::at_angle(angle) * (40.0 + swell)
        };
        let mut job = Job::default();
        (job.kind, job.material.thickness) = (Kind::Stamping, 1.0);
        job.parts.push(Part::new("blank", Shape::new(Contour::polygon((0..200).map(corner)), []), Quantity::Fill));
        job.parts[0].mirror = true;
        job.stock.push(Stock::sheet(if round % 2 == 0 { "sheet" } else { "coil" }, 2500.0, 1250.0));
        job.stock[0].length.take_if(|_| round % 2 == 1);
        let usual = timed(&format!("stamping, {}", job.stock[0].id), &job).totals.kim;
        job.die.get_or_insert_default().fineness = Some(10.0);
        let fine =
            planner::plan(&job, &Control::new(Budget::Time(Duration::from_secs(600))), &|_| {}).unwrap().totals.kim;
        println!("  ten times finer in angle and in offset: {:+.3} %", 100.0 * (fine / usual - 1.0));
    }
}
