//! From what a customer sends to orders.

use super::*;

fn solids() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/solids")
}

fn plate(holes: &str) -> String {
    let page = r#"xmlns="http://www.w3.org/2000/svg" width="200mm" height="100mm" viewBox="0 0 200 100""#;
    format!(r#"<svg {page}><rect width="200" height="100"/>{holes}</svg>"#)
}

#[test]
fn a_folder_of_mixed_formats_goes_to_a_program_for_each_thickness() {
    let home = tempfile::tempdir().unwrap();
    let (folder, orders) = (home.path().join("Frame"), home.path().join("orders"));
    std::fs::create_dir(&folder).and(std::fs::create_dir(&orders)).unwrap();
    std::fs::copy(solids().join("assembly.step"), folder.join("frame.step")).unwrap();
    std::fs::write(folder.join("K-12 s10 3pcs.svg"), plate("")).unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.drop_file(&folder);
    window.fill("Quantity: frame", "2");
    assert!(window.shows("6 mm: 1 kinds, 14 pcs") && window.shows("10 mm: 2 kinds, 5 pcs"));
    window.click("Make orders (2)…");
    window.choose(&orders);
    assert_eq!((window.plan().job.name.as_str(), orders.read_dir().unwrap().count()), ("Frame, 6 mm", 2));

    window.click("Order 1 of 2 ▾");
    window.click("Frame, 10 mm");
    window.press(Modifiers::NONE, Key::F5);
    assert_eq!((window.plan().job.material.thickness, window.plan().totals.parts), (10.0, 5));
    window.click("Output");
    assert!(window.shows("Verified") && window.shows("Труба"));

    let nested_by_hand = window.plan().layouts[0].placements.clone();
    window.click("Order 2 of 2 ▾");
    window.click("All orders together…");
    window.click("Save");
    assert!(window.shows("not nested yet") && !window.is_enabled("Print all maps"));
    window.click("Nest and check all");
    assert!(window.shows("parts: 14") && window.plan().layouts[0].placements == nested_by_hand);
    window.click("Save all programs and maps…");
    std::fs::create_dir(home.path().join("stick")).unwrap();
    window.click("Another folder…");
    window.choose(&home.path().join("stick"));
    window.click("Save");
    assert_eq!(home.path().join("stick").read_dir().unwrap().count(), 3);
}

#[test]
fn a_revised_drawing_is_mended_by_a_click_and_replaces_its_part() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    let file = home.path().join("plate rev 2.svg");
    std::fs::write(&file, plate(r#"<circle cx="40" cy="50" r="15"/><rect x="100" y="30" width="40" height="40"/>"#))
        .unwrap();
    window.drop_file(&file);
    assert!(window.shows("holes: 2") && window.shows("Replace parts of the same name (1)"));
    window.click_middle_of_last_canvas();
    window.click("Mark");
    assert!(window.shows("holes: 1"));
    window.click("Add to the order");
    let plan = window.plan();
    let [part] = &plan.job.parts[..] else { panic!("{:?}", plan.job.parts) };
    assert_eq!((part.shape.holes().len(), part.marks.len(), plan.totals.parts), (1, 1, 2));
}

#[test]
fn pasted_rows_count_the_parts_of_the_order_and_add_others() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.click("Order");
    window.click("Paste rows…");
    window.fill("Rows", "Part;Qty;Diameter\nplate;9;\nplug;4;60");
    window.click("Add to the order");
    window.click("Add to the order");
    let counts: Vec<u32> = window.plan().job.parts.iter().map(|part| part.quantity.required()).collect();
    assert_eq!(counts, [9, 4]);
}
