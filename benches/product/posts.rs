//! Writing and timing a program of 20,000 moves, and reading it back.

use std::time::Instant;

use raskroy::geometry::{Contour, Point};
use raskroy::model::{Move, Plan, Role, Stroke};
use raskroy::planner;
use raskroy::post::{Library, test_figure};

pub fn run() {
    let (mut job, mut layout) = test_figure();
    let mut random = fastrand::Rng::with_seed(1);
    // With a chart's row, time counts acceleration, corners and probing.
    let cutting = serde_json::json!({
        "process": "plasma", "chart": {"feed": 1900, "rapid": 15000, "pierce_seconds": 0.7},
        "technology": {"current": 85, "voltage": 128, "pierce_height": 3.8, "cut_height": 1.5}
    });
    job.cutting = Some(serde_json::from_value(cutting).unwrap());
    (layout.length, layout.width) = (5300.0, 1500.0);
    (job.stock[0].length, job.stock[0].width) = (Some(layout.length), Some(layout.width));
    let stroke = |_| {
        let centre = Point::new(100.0 + 5000.0 * random.f64(), 100.0 + 1300.0 * random.f64());
        let (circle, mut stroke) = (Contour::circle(centre, 3.0 + 90.0 * random.f64()), Stroke::default());
        stroke.start = circle.edge(0).start;
        for (number, edge) in circle
            .edges()
            .flat_map(|half| {
                (0..10).map(move |tenth| half.between(f64::from(tenth) / 10.0, f64::from(tenth + 1) / 10.0))
            })
            .enumerate()
        {
            stroke.moves.push(Move::along(&edge, Role::Contour));
            stroke.moves[number].bulge *= (number % 2) as f64;
        }
        stroke
    };
    layout.route.get_or_insert_default().strokes = (0..1000).map(stroke).collect();
    let mut plan = Plan::new(job.clone());
    plan.layouts.push(layout.clone());
    let started = Instant::now();
    planner::refresh(&mut plan);
    let timed = started.elapsed();
    println!("timing: {:.1} minutes of cutting, worked out in {timed:.1?}", plan.totals.minutes.unwrap());
    // A nested DXF holds the parts, and none of these moves.
    for name in Library::shipped().names().into_iter().filter(|name| name != "cypcut") {
        let post = Library::shipped().find(&name).unwrap();
        let started = Instant::now();
        let programs = post.write(&job, &layout, 1).unwrap();
        let written = started.elapsed();
        let moves = post.read_back(&job, &layout, &programs).unwrap().steps.len();
        let read = started.elapsed() - written;
        println!("post {name}: {moves} moves written and timed in {:.1?}, read in {read:.1?}", written + timed);
    }
}
