//! Bars, shears and stamping, and programs to and from a drive.

use egui::{Key, Modifiers};
use raskroy::text::Language;

use super::driver::Driver;
use super::two_plates;

#[test]
fn bars_are_pasted_nested_changed_by_hand_and_printed() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("New order: Bars and sections");
    window.click("Paste rows…");
    window.fill("Rows", "post 2900,5 4");
    window.click("Add");
    window.press(Modifiers::NONE, Key::F5);
    assert!(window.plan().totals.stock == 2 && window.shows("optimal"));

    window.click("Add a piece");
    window.click("1. post (2900.5)");
    assert!(window.shows("runs into the trim") && !window.is_enabled("Save the map as PDF…"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.click("Save the map as PDF…");
    window.choose(&home.path().join("map.pdf"));
    assert!(std::fs::read(home.path().join("map.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
fn the_cuts_of_the_shears_are_stepped_through() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("Example: Guillotine shears");
    window.press(Modifiers::NONE, Key::F5);
    window.click("Next cut");
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.plan().unplaced.is_empty() && window.shows("Cut 2 of"));
}

#[test]
fn another_scheme_of_stamping_is_taken_from_the_table() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("New order: Stamping");
    window.click("Disc…");
    window.click("Add");
    window.press(Modifiers::NONE, Key::F5);
    let best = window.plan().totals.parts;
    window.click("Single row");
    assert!(window.plan().totals.parts < best && window.plan().layouts[0].strip.as_ref().unwrap().rows == 1);
}

#[test]
fn a_program_goes_to_a_drive_and_teaches_a_post() {
    let home = tempfile::tempdir().unwrap();
    let (mut window, drive) = (two_plates(home.path()), home.path().join("drive"));
    std::fs::create_dir(&drive).unwrap();
    window.click("Output");
    window.click("Save to USB…");
    window.click("Another folder…");
    window.choose(&drive);
    window.click("Put the cutting map beside the programs");
    window.click("Save");
    assert!(window.shows("safe to remove") && drive.join("map_Plates_s10.pdf").exists());
    window.click("Close");

    window.click("Machines");
    window.click("Learn a post from a program…");
    window.choose(&drive.join("Plates_s10-01.ngc"));
    window.click("They are: make a post");
    assert!(window.shows("TEST-01.ngc"));
}
