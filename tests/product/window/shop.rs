//! The shop's registers.

use raskroy::shop::{Query, Register, Shop};
use raskroy::text::Language;

use super::Driver;

#[test]
fn an_order_is_imported_nested_accepted_and_reversed() {
    let home = tempfile::tempdir().unwrap();
    let table = home.path().join("17.csv");
    std::fs::write(&table, "Обозначение;Марка;Толщина;Длина;Ширина;Кол-во\nПланка;Ст3;4;300;100;2\n").unwrap();
    let shop = Shop::open(&home.path().join("shop.db")).unwrap();
    let state = || shop.list(Register::Orders, &Query::default()).unwrap().cell(0, "state").clone();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.drop_file(&table);
    assert!(window.shows("All rows are good: 1"));
    window.click("Import");
    assert!(window.shows("Планка"));
    window.click("Edit…");
    window.fill("Due", "soon");
    assert!(window.shows("is not a date"));
    window.fill("Due", "31.01.2027");
    assert!(window.shows("2027-01-31"));

    window.click("Nest…");
    window.click("Open as a job");
    window.press(egui::Modifiers::NONE, egui::Key::F5);
    window.click("Output");
    window.click("Accept the plan…");
    assert!(window.shows("Parts for the order 17: 2") && !window.is_enabled("Accept"));
    window.click("Enter a receipt for sheets or bars that are not in stock");
    window.click("Accept");
    window.click("Close");
    assert_eq!(state(), "done");

    window.click("Shop");
    window.click("Archive of layouts");
    window.click("Reverse the acceptance");
    window.click("Reverse the acceptance");
    assert_eq!(state(), "new");
    for register in [Register::Items, Register::Stock, Register::Ledger, Register::Grades, Register::Settings] {
        window.click(&register.title().to_text(Language::English));
    }
    assert!(window.shows("Currency"));
}
