//! The Machines page.

use raskroy::shop::{Query, Register, Shop};
use raskroy::text::Language;

use super::Driver;

#[test]
fn a_machine_is_given_a_rating_a_rule_a_post_and_a_row_and_the_order_takes_them() {
    let home = tempfile::tempdir().unwrap();
    let job = serde_json::json!({
        "material": {"grade": "Ст3", "thickness": 10}, "parts": [{"id": "plate", "rect": [200, 100]}],
        "stock": [{"id": "sheet", "length": 1000, "width": 500}],
        "cutting": {"process": "plasma", "machine": "Plasma 3015", "post": "linuxcnc"}
    });
    std::fs::write(home.path().join("job.json"), job.to_string()).unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[home.path().join("job.json")]);
    window.click("Machines");
    window.click("Set up machines and posts…");
    window.fill("Current, A", "65");
    window.click("Save");

    window.click("Rules");
    window.fill("Drill below ⌀, mm", "50000");
    window.click("Save");
    assert!(window.shows("Drill below ⌀, mm: "));
    window.fill("Drill below ⌀, mm", "14");
    window.click("Save");

    window.click("Post");
    window.click("Posts");
    window.click("mach3");
    window.click("Give it this post");
    assert!(!window.shows("N1 "));
    window.click("Number the blocks");
    assert!(window.shows("N1 "));

    window.click("Cut charts");
    assert!(window.shows("Powermax 65 A") && !window.shows("Powermax 105 A"));
    window.click("Add…");
    window.fill("Thickness, mm", "10");
    window.click("Edit…");
    window.fill("Feed, mm/min", "990");
    let shop = Shop::open(&home.path().join("shop.db")).unwrap();
    assert_eq!(shop.list(Register::Charts, &Query::default().filter("machine", "Plasma 3015")).unwrap().total, 1);

    window.click("Apply to the open order");
    let job = &window.plan().job;
    let cutting = job.cutting.as_ref().unwrap();
    assert_eq!((cutting.post.as_str(), cutting.least_hole), ("mach3", 14.0));
    assert_eq!((job.kerf, cutting.chart.unwrap().feed), (1.52, 990.0), "the kerf is that of the row copied");
}
