//! How each stage from drawing to program grows with ten times the contours.

use std::time::Instant;

use raskroy::import::{Drawing, DrawingOptions, parse_plan};
use raskroy::post::Library;
use raskroy::text::Language;
use raskroy::{Budget, Control, planner, report, verify};

use crate::orders::laid_out;

const STAGES: [&str; 6] = [
    "route under the thermal rules",
    "verify",
    "post, read back and verify",
    "PDF map",
    "import as DXF",
    "save and open",
];

fn seconds<T>(stage: impl FnOnce() -> raskroy::Result<T>) -> f64 {
    let started = Instant::now();
    stage().unwrap();
    started.elapsed().as_secs_f64()
}

/// The time of each stage, the idle path for each contour in mm, and the peak of memory.
fn measure(contours: u32) -> ([f64; 6], f64, String) {
    let (mut plan, post) = (laid_out(contours), Library::shipped().find("linuxcnc").unwrap());
    let folder = tempfile::tempdir().unwrap();
    let drawing = folder.path().join("sheet.dxf");
    std::fs::write(&drawing, report::layout_dxf(&plan, 0).unwrap()).unwrap();
    // The same search for each contour, whatever their number.
    let control = Control::new(Budget::Work(u64::from(contours) / 4));
    let times = [
        seconds(|| planner::route(&mut plan, &control)),
        seconds(|| verify::plan(&plan)),
        seconds(|| planner::programs(&mut plan, &post)),
        seconds(|| report::cutting_map(&plan, Language::English)),
        seconds(|| Drawing::open(&drawing).map(|drawing| drawing.read(&DrawingOptions::default()))),
        seconds(|| parse_plan(plan.to_json().as_bytes(), folder.path())),
    ];
    (times, 1000.0 * plan.totals.idle_m / f64::from(contours), crate::peak_memory())
}

pub fn run() {
    let [small, middle, large] = [500, 5000, 50_000].map(measure);
    println!("contours: 500, 5,000, 50,000");
    for (stage, name) in STAGES.iter().enumerate() {
        println!("{name}: {:.3} s, {:.3} s, {:.3} s", small.0[stage], middle.0[stage], large.0[stage]);
    }
    println!("idle path a contour: {:.1} mm, {:.1} mm, {:.1} mm", small.1, middle.1, large.1);
    println!("peak memory: {}, {}, {}", small.2, middle.2, large.2);
}
