//! Orders made up for measuring.

use std::f64::consts::TAU;

use raskroy::geometry::{Contour, Point, Shape, Vector, Vertex};
use raskroy::model::{CutChart, Cutting, Job, Layout, Part, Placement, Plan, Process, Quantity, Stock};

/// A lobed plate about `size` across with a hole, different for each `seed`.
pub fn plate(seed: u64, size: f64) -> Shape {
    let mut random = fastrand::Rng::with_seed(seed);
    let corners = (0..7).map(|corner| Vertex {
        point: (Vector::at_angle(TAU * f64::from(corner) / 7.0) * size * (0.3 + 0.17 * random.f64())).to_point(),
        bulge: if corner % 2 == 0 { 0.15 } else { 0.0 },
    });
    Shape::new(Contour::new(corners.collect()), [Contour::circle(Point::ORIGIN, 0.1 * size)])
}

/// `pieces` parts of `kinds` kinds, from 80 to 400 mm, on sheets of 3000 by 1500.
pub fn mixed(kinds: u32, pieces: u32) -> Job {
    let mut job = Job::default();
    let part = |kind: u32| {
        Part::new(
            format!("p{kind}"),
            plate(kind.into(), 80.0 + 320.0 * f64::from(kind) / f64::from(kinds)),
            Quantity::Count(pieces / kinds),
        )
    };
    job.parts = (0..kinds).map(part).collect();
    job.stock.push(Stock::sheet("sheet", 3000.0, 1500.0));
    (job.spacing, job.margin) = (8.0, 10.0);
    job
}

/// One sheet, twice as long as wide, of plates with two contours each, to be cut by laser under the thermal rules.
pub fn laid_out(contours: u32) -> Plan {
    let (pieces, mut job, mut cutting) = (contours / 2, Job::default(), Cutting::default());
    let rows = (f64::from(pieces) / 2.0).sqrt() as u32;
    let size = [pieces.div_ceil(rows), rows].map(|count| 20.0 + 66.0 * f64::from(count));
    job.parts = (0..5).map(|kind| Part::new(format!("p{kind}"), plate(kind, 60.0), Quantity::Count(pieces))).collect();
    job.stock.push(Stock::sheet("sheet", size[0], size[1]));
    (cutting.process, cutting.lead_in, cutting.lead_out) = (Process::Laser, 3.0, 1.0);
    (job.spacing, job.margin, job.kerf, job.cutting) = (5.0, 5.0, 0.2, Some(cutting));
    let mut layout = Layout::new("sheet", size[0], size[1]);
    let at = |index: u32| 43.0 + 66.0 * f64::from(index);
    layout.placements = (0..pieces)
        .map(|piece| {
            Placement::new(format!("p{}", piece % 5), at(piece / rows), at(piece % rows), f64::from(piece * 37 % 360))
        })
        .collect();
    let mut plan = Plan::new(job);
    plan.layouts.push(layout);
    plan
}

/// The same sheet in 6 mm steel, to be cut by plasma with 5 % more time for cooling.
pub fn to_cool(contours: u32) -> Plan {
    let mut plan = laid_out(contours);
    let mut chart = CutChart::default();
    (chart.feed, chart.rapid, chart.pierce_seconds) = (2800.0, 12_000.0, 0.5);
    (plan.job.material.thickness, plan.job.kerf) = (6.0, 1.6);
    if let Some(cutting) = &mut plan.job.cutting {
        (cutting.process, cutting.chart, cutting.cooling) = (Process::Plasma, Some(chart), 0.05);
        cutting.post = "linuxcnc".into();
    }
    plan
}
