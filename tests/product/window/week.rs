//! The planner's desk.

use egui::{Key, Modifiers};
use raskroy::shop::{Query, Register, Shop};
use raskroy::text::Language;

use super::Driver;

/// Three orders that are overdue: two in a metal that the store has, and one in a metal to buy.
fn imported(home: &std::path::Path) -> (Shop, Driver) {
    let table = home.join("orders.csv");
    let rows = "Заказ;Срок;Обозначение;Кол-во;Марка;Толщина;Длина;Ширина\n\
                1;05.03.2020;А;4;Ст3;10;940;450\n2;09.03.2020;Б;3;Ст3;10;300;200\n3;12.03.2020;В;1;Ст3;8;300;200\n";
    std::fs::write(&table, rows).unwrap();
    let shop = Shop::open(&home.join("shop.db")).unwrap();
    let lot = [("grade", "Ст3"), ("thickness", "10"), ("length", "2000"), ("width", "1000"), ("quantity", "5")];
    shop.put(Register::Stock, &lot.into()).unwrap();
    let mut window = Driver::start(home, Language::English, &[]);
    window.drop_file(&table);
    window.click("Import");
    (shop, window)
}

fn states(shop: &Shop, register: Register) -> Vec<String> {
    let grid = shop.list(register, &Query::default()).unwrap();
    (0..grid.total).map(|row| grid.cell(row, "state").as_str().unwrap().to_owned()).collect()
}

#[test]
fn imported_orders_are_planned_released_edited_and_saved_as_a_shift() {
    let home = tempfile::tempdir().unwrap();
    let (shop, mut window) = imported(home.path());
    window.click("Week");
    assert!(window.shows("Orders past their day: 3") && window.shows("not planned: 8"));
    window.click("Plan");
    assert!(window.shows("Order by order (estimate)") && window.shows("Sheets and bars to buy: 1"));
    assert_eq!(states(&shop, Register::Orders), ["new"; 3]);
    window.click("Release all");
    window.click("Put it on order");
    assert_eq!(states(&shop, Register::Orders), ["nested"; 3]);

    window.click_containing("P-000001 / 1");
    window.click("Edit by hand");
    window.press(Modifiers::COMMAND, Key::A);
    window.press(Modifiers::NONE, Key::ArrowRight);
    window.click("Shop");
    window.click("Week");
    assert!(window.shows("In place of P-000001 / 1: Ст3 s10"));
    window.click("Release all");
    assert_eq!(
        (states(&shop, Register::Orders), states(&shop, Register::Plans).len()),
        (vec!["nested".to_owned(); 3], 3)
    );

    window.click_containing("Save the shift…");
    std::fs::create_dir(home.path().join("stick")).unwrap();
    window.click("Another folder…");
    window.choose(&home.path().join("stick"));
    window.click("Save");
    assert!(home.path().join("stick").read_dir().unwrap().count() >= 2);
}

#[test]
fn a_selection_of_all_rows_outlasts_the_screen() {
    let home = tempfile::tempdir().unwrap();
    let (_shop, mut window) = imported(home.path());
    window.press(Modifiers::COMMAND, Key::A);
    assert!(window.shows("1 + 2 + 3") || window.shows("3 + 2 + 1"));
    window.click("← Back");
    window.click("Shop");
    window.click("Orders");
    assert!(window.shows("1 + 2 + 3") || window.shows("3 + 2 + 1"));
}
