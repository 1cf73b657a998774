//! What the Output step holds back, and what it does to a folder.

use std::fs;
use std::path::Path;

use egui::{Key, Modifiers};
use raskroy::text::Language;

use super::Driver;

/// Opens an order of one plate for a plasma machine whose table is 3000 by 1500.
fn order(home: &Path, sheet_length: u32) -> Driver {
    let job = serde_json::json!({
        "name": "Gate", "material": {"grade": "Ст3", "thickness": 10}, "parts": [{"id": "plate", "rect": [200, 100]}],
        "stock": [{"id": "sheet", "length": sheet_length, "width": 500}], "spacing": 10, "margin": 10, "kerf": 1.9,
        "cutting": {"process": "plasma", "machine": "Plasma 3015", "post": "mach3", "lead_in": 5}
    });
    fs::write(home.join("gate.json"), job.to_string()).unwrap();
    Driver::start(home, Language::English, &[home.join("gate.json")])
}

#[test]
fn figures_with_no_chart_are_filled_in_before_programs_replace_the_stale_ones() {
    let home = tempfile::tempdir().unwrap();
    let mut window = order(home.path(), 1000);
    window.fill("Thickness", "45");
    assert_eq!(window.plan().job.kerf, 3.8, "that of the nearest row, 40 mm");
    window.press(Modifiers::NONE, Key::F5);
    window.click("Output");
    assert!(
        !window.shows("Verified") && !window.is_enabled("Save the programs…") && !window.is_enabled("Save to USB…")
    );
    window.fill("Time to pierce", "3,5");
    window.click("Cut with these figures");
    window.fill("Name of the programs", "G7");

    let stick = home.path().join("stick");
    fs::create_dir(&stick).unwrap();
    for name in ["G7-02.tap", "G8-02.tap"] {
        fs::write(stick.join(name), "old").unwrap();
    }
    window.click("Save the programs…");
    window.choose(&stick);
    assert!(window.shows("G7-02.tap") && stick.join("G7-02.tap").exists());
    window.click("Save");
    assert!(fs::read_to_string(stick.join("G7-01.tap")).unwrap().contains("G4 P3.5"));
    assert!(!stick.join("G7-02.tap").exists() && stick.join("G8-02.tap").exists());
}

#[test]
fn a_sheet_longer_than_the_table_is_named_on_the_order_and_not_nested() {
    let home = tempfile::tempdir().unwrap();
    let mut window = order(home.path(), 6000);
    assert!(window.shows("does not fit the machine’s table of 3000 × 1500"));
    window.press(Modifiers::NONE, Key::F5);
    assert!(window.shows("None of the sheets can be cut") && window.plan().layouts.is_empty());
}
