//! A technologist's ordinary day: the short way to a program, and changes by hand that outlast a save.

use std::fs;
use std::path::Path;

use egui::{Event, Key, Modifiers};
use raskroy::text::Language;

use super::{CTRL, Driver, two_plates};

#[test]
fn seven_drawings_reach_a_stick_that_is_then_remembered() {
    let home = tempfile::tempdir().unwrap();
    let (folder, stick) = (home.path().join("order"), home.path().join("stick"));
    [&folder, &stick].iter().for_each(|new| fs::create_dir(new).unwrap());
    for name in ["base", "bracket", "cheek", "flange", "gusset", "lug", "rib"] {
        let example = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("assets/examples/frame/{name}.dxf"));
        fs::copy(example, folder.join(format!("{name}.dxf"))).unwrap();
    }
    let mut window = Driver::start(home.path(), Language::English, &[folder]);
    window.fill("Quantity: base", "1");
    for quantity in ["2", "1", "2", "3", "2", "4"] {
        window.harness.event(Event::Text(quantity.to_owned()));
        window.press(Modifiers::NONE, Key::Enter);
    }
    window.click("Add to the order");
    let ordered: Vec<u32> = window.plan().job.parts.iter().map(|part| part.quantity.required()).collect();
    assert_eq!(ordered, [1, 2, 1, 2, 3, 2, 4]);
    window.press(Modifiers::NONE, Key::F5);
    window.click("Output");
    window.click("Save to USB…");
    window.click("Another folder…");
    window.choose(&stick);
    window.click("Save");
    drop(window);

    let written = || Vec::from_iter(fs::read_dir(&stick).unwrap().map(|file| file.unwrap().path()));
    assert_eq!(written().len(), 1);
    fs::remove_file(&written()[0]).unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("Restore");
    ["Output", "Save to USB…", "Save"].iter().for_each(|button| window.click(button));
    assert_eq!(written().len(), 1);
}

#[test]
fn a_crop_line_and_the_variants_are_saved_with_the_document() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.press(Modifiers::NONE, Key::F6);
    window.press(Modifiers::NONE, Key::F5);
    window.press(CTRL, Key::Z);
    window.press(CTRL, Key::Z);
    window.click("Crop line");
    window.click_sheet(50.0, 250.0);
    window.click_sheet(540.0, 260.0);
    window.fill("Corner, at X", "530");
    window.press(CTRL, Key::S);
    drop(window);

    let file = home.path().join("plates.raskroy");
    let saved: serde_json::Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
    assert_eq!(saved["layouts"][0]["crop"]["corner"][0], 530.0);
    assert!(saved["layouts"][0]["route"].to_string().contains("crop"));
    let mut window = Driver::start(home.path(), Language::English, &[file]);
    ["More ▾", "Compare variants", "Take"].iter().for_each(|button| window.click(button));
    assert_eq!(window.plan().totals.parts, 6);
}

#[test]
fn a_setting_stays_under_the_mouse_while_the_route_is_made_again() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.click("Route");
    window.click("Holes and marking");
    let (label, before) = ("Mark before cutting", window.plan());
    let place = window.middle_of(label);
    window.click_without_waiting(place);
    while window.harness.state().is_busy() || window.plan().layouts[0].route.is_none() {
        assert!(window.middle_of(label) == place && window.shows("Pierces"));
        window.harness.step();
    }
    assert!(window.plan().job != before.job && window.middle_of(label) == place);
}
