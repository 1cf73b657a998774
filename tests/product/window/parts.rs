//! The part editor, splitting, plates, long lists and the line of warnings.

use serde_json::{Value, json};

use super::*;

fn opened(home: &Path, plan: Value) -> Driver {
    let file = home.join("order.raskroy");
    std::fs::write(&file, plan.to_string()).unwrap();
    let mut window = Driver::start(home, Language::English, &[file]);
    window.press(CTRL, Key::Num1);
    window
}

fn order(parts: Value) -> Value {
    json!({"material": {"grade": "Ст3", "thickness": 10}, "parts": parts, "spacing": 10, "margin": 10,
           "stock": [{"id": "sheet", "length": 1000, "width": 500}],
           "cutting": {"process": "plasma", "machine": "Plasma 3015", "post": "linuxcnc"}})
}

fn saved(window: &Driver) -> Value {
    serde_json::from_str(&window.plan().to_json()).unwrap()
}

#[test]
fn a_hole_is_resized_and_left_for_drilling_and_the_placements_stay() {
    let home = tempfile::tempdir().unwrap();
    let plate = json!({"id": "plate", "quantity": 2, "contours": [[[0, 0], [200, 0], [200, 100], [0, 100]], [[109, 50, 1], [91, 50, 1]]]});
    let mut window = opened(home.path(), order(json!([plate])));
    window.press(Modifiers::NONE, Key::F5);
    let before = window.plan();
    window.press(CTRL, Key::Num1);
    window.click("Edit the part…");
    window.click_middle_of_last_canvas();
    window.fill("Diameter", "300");
    assert!(!window.is_enabled("Apply"));
    window.press(CTRL, Key::Z);
    window.click_middle_of_last_canvas();
    window.fill("Diameter", "26");
    window.click("Leave for drilling");
    window.click("Apply");
    let part = &window.plan().job.parts[0];
    assert_eq!((part.length(), part.shape.holes()[0].bounds().size().x), (200.0, 26.0));
    assert_eq!(window.plan().layouts[0].placements, before.layouts[0].placements);
    window.press(Modifiers::NONE, Key::F5);
    assert_eq!(window.plan().layouts[0].route.as_ref().unwrap().drilled.len(), 2);
}

#[test]
fn an_oversize_part_is_split_as_proposed() {
    let home = tempfile::tempdir().unwrap();
    let mut window =
        opened(home.path(), order(json!([{"id": "deck", "rect": [1500, 400]}, {"id": "pad", "rect": [50, 50]}])));
    assert!(window.shows("No sheet of the order holds it"));
    window.click("Split…");
    window.fill("Seam 1: X", "600");
    window.click("Split the part");
    let parts: Vec<_> = window.plan().job.parts.iter().map(|part| (part.id.clone(), part.length())).collect();
    assert_eq!(parts, [("deck/1".to_owned(), 600.0), ("deck/2".to_owned(), 900.0), ("pad".to_owned(), 50.0)]);
}

#[test]
fn a_plate_gets_a_margin_and_a_clamp_and_the_nest_is_spread_to_them() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.press(CTRL, Key::Num1);
    window.click("Margins, clamps and defects");
    window.fill("Left", "150");
    window.click("Add by figures");
    window.click("Apply");
    assert_eq!(saved(&window)["stock"][0]["zones"][0]["clamp"], true);
    assert!(window.shows("Spread to the new gap"));
    window.press(CTRL, Key::Num2);
    window.click("Spread to the new gap");
    assert_eq!(corner(&window.plan(), 0), [150.0, 100.0]);
    assert!(!window.shows("Conflicts"));
    assert_eq!(corner(&window.plan(), 1), [600.0, 300.0]);
}

#[test]
fn parts_are_found_changed_together_and_multiplied_into_kits() {
    let home = tempfile::tempdir().unwrap();
    let part =
        |number: usize| json!({"id": format!("{} {number}", ["Rib", "Pad"][number % 2]), "rect": [50 + number, 40]});
    let mut window = opened(home.path(), order((0..60).map(part).collect()));
    window.fill("Search", "rib");
    window.press(CTRL, Key::A);
    window.fill("Quantity", "5");
    window.click("× N kits…");
    window.fill("Number of kits", "3");
    window.click("Multiply");
    let counts: Vec<u32> = window.plan().job.parts.iter().map(|part| part.quantity.required()).collect();
    assert_eq!(counts, [15, 3].repeat(30));
    window.click("Remove these from the order");
    assert!(window.plan().job.parts.iter().all(|part| part.id.starts_with("Pad")));
}

#[test]
fn a_warning_is_accepted_once_and_the_mode_is_chosen_in_the_job() {
    let home = tempfile::tempdir().unwrap();
    let mut plan = order(json!([{"id": "pad", "rect": [50, 50]}]));
    plan["stock"].as_array_mut().unwrap().push(json!({"id": "long", "length": 9000, "width": 1500}));
    let mut window = opened(home.path(), plan);
    window.open_warnings();
    window.click("Accept all");
    assert!(window.shows("No warnings") && saved(&window)["accepted"].is_array());
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Cutting mode");
    window.click_containing("65 A");
    let cutting = &saved(&window)["cutting"];
    assert_eq!([&cutting["mode"]["current"], &cutting["technology"]["current"]], [65.0; 2]);
}
