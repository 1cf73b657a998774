//! Heat on the Route step, and the parts of a block there.

use std::path::Path;

use egui::{Key, Modifiers};
use raskroy::text::Language;
use serde_json::json;

use super::Driver;

/// Opens the Route step on twelve plates of 200 by 100, `gap` apart.
fn plates(home: &Path, gap: f64) -> Driver {
    let place = |index: u32| json!({"part": "plate", "x": 10.0 + (200.0 + gap) * f64::from(index / 3), "y": 10.0 + (100.0 + gap) * f64::from(index % 3)});
    let plan = json!({
        "name": "Plates", "material": {"grade": "Ст3", "thickness": 10},
        "parts": [{"id": "plate", "quantity": 12, "rect": [200, 100]}],
        "stock": [{"id": "sheet", "length": 1200, "width": 500}], "spacing": 10, "margin": 10, "kerf": 2,
        "cutting": {"process": "oxyfuel", "post": "2r32m", "lead_in": 4, "lead_out": 1, "multi_contour": gap < 10.0},
        "layouts": [{"stock": "sheet", "length": 1200, "width": 500, "placements": (0..12).map(place).collect::<Vec<_>>()}]
    });
    std::fs::write(home.join("plates.raskroy"), plan.to_string()).unwrap();
    let mut window = Driver::start(home, Language::English, &[home.join("plates.raskroy")]);
    window.click("Route");
    window
}

#[test]
fn time_for_cooling_shows_what_it_bought_and_a_tolerance_names_the_parts_past_it() {
    let home = tempfile::tempdir().unwrap();
    let mut window = plates(home.path(), 10.0);
    let plain = window.plan().totals.idle_m;
    assert!(!window.shows("before and after"));
    window.click("Cooling and shrinkage");
    window.fill("Time for cooling", "5");
    assert!(window.shows("Heat before and after cooling") && window.plan().totals.idle_m > plain);
    window.fill("Shrinkage allowed", "0,02");
    assert!(window.shows("Shrink past the tolerance"));
    window.click("Show heat");
    window.click_sheet(320.0, 170.0);
    assert!(window.shows("mm in 200"));
    window.click("Output");
    assert!(window.shows("may shrink by up to"));
}

#[test]
fn a_new_plasma_order_starts_with_time_for_cooling() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.press(Modifiers::COMMAND, Key::N);
    assert_eq!(window.plan().job.cutting.as_ref().unwrap().cooling, 0.05);
}

#[test]
fn a_part_in_a_block_is_not_offered_a_direction() {
    let home = tempfile::tempdir().unwrap();
    let mut window = plates(home.path(), 2.0);
    window.click("Direction");
    window.click_sheet(320.0, 170.0);
    assert!(window.shows("shares its cuts in a block") && !window.shows("Reverse"));
    assert!(window.plan().layouts[0].placements.iter().all(|placement| placement.edits.is_empty()));
}
