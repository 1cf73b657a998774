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
    assert_eq!(window.plan().job.kerf, 1.9, "the job states it");
    window.open_warnings();
    window.click("Take the reference data’s figures");
    window.press(Modifiers::NONE, Key::Escape);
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

#[test]
fn the_sound_sheet_is_saved_whole_as_a_restart_and_as_a_dxf_while_another_has_a_conflict() {
    let home = tempfile::tempdir().unwrap();
    let sheet = |second_x: u32| {
        let placements = [100, second_x].map(|x| serde_json::json!({"part": "plate", "x": x, "y": 100}));
        serde_json::json!({"stock": "sheet", "length": 1000, "width": 500, "placements": placements})
    };
    let plan = |post: &str| {
        serde_json::json!({
            "name": "Gate", "parts": [{"id": "plate", "quantity": 4, "rect": [200, 100]}],
            "stock": [{"id": "sheet", "length": 1000, "width": 500}], "spacing": 10, "margin": 10, "kerf": 0.2,
            "cutting": {"process": "laser", "post": post, "lead_in": 4,
                        "chart": {"feed": 2000, "rapid": 9000, "pierce_seconds": 0.5}},
            "layouts": [sheet(600), sheet(150)]
        })
    };
    let stick = home.path().join("stick");
    fs::create_dir(&stick).unwrap();
    for post in ["cypcut", "grbl"] {
        let file = home.path().join(format!("{post}.raskroy"));
        fs::write(&file, plan(post).to_string()).unwrap();
        let own_home = tempfile::tempdir().unwrap();
        let mut window = Driver::start(own_home.path(), Language::English, &[file]);
        window.click("Output");
        assert!(window.shows("Some sheets get no program") && !window.is_enabled("Save the map as PDF…"));
        window.click("Save the programs…");
        window.choose(&stick);
        if post == "grbl" {
            window.click("One sheet, or a restart");
            window.fill("From contour", "2");
            window.click("Save the program of sheet 1…");
            window.choose(&stick);
        }
    }
    let count = |name: &str, word: &str| fs::read_to_string(stick.join(name)).unwrap().matches(word).count();
    assert_eq!([count("Gate-01.dxf", "POLYLINE"), count("Gate-01.nc", "M3"), count("R2_Gate-01.nc", "M3")], [2, 2, 1]);
    assert_eq!(fs::read_dir(&stick).unwrap().count(), 3);
}

#[test]
fn the_order_step_shows_a_plans_own_warnings_and_none_of_an_earlier_output() {
    let home = tempfile::tempdir().unwrap();
    let warning = |key| serde_json::json!({"key": key, "arguments": {"part": "plate", "count": 2}});
    let plan = serde_json::json!({
        "name": "Gate", "parts": [{"id": "plate", "rect": [200, 100]}],
        "stock": [{"id": "sheet", "length": 1000, "width": 500}], "layouts": [],
        "warnings": [warning("route-drill"), warning("revision-bevels-lost")]
    });
    let file = home.path().join("gate.raskroy");
    fs::write(&file, plan.to_string()).unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[file]);
    window.press(super::CTRL, Key::Num1);
    assert!(window.shows("has lost the bevels") && !window.shows("left for drilling"));
}
