//! The shop's registers.

use raskroy::model::Plan;
use raskroy::shop::{Query, Register, Shop, Shortage};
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

/// Five sheets that give two plates each, and an order for ten that is overdue.
fn plates(shop: &Shop) {
    plates_from("sheet", shop);
}

fn plates_from(form: &str, shop: &Shop) {
    let metal = [("grade", "Ст3"), ("thickness", "10")];
    let rows: [(Register, &[(&str, &str)]); 4] = [
        (Register::Items, &[metal[0], metal[1], ("designation", "П"), ("length", "950"), ("width", "600")]),
        (
            Register::Stock,
            &[
                metal[0],
                metal[1],
                ("number", "Л"),
                ("form", form),
                ("length", "1700"),
                ("width", "1000"),
                ("quantity", "5"),
            ],
        ),
        (Register::Orders, &[("number", "17"), ("due", "2020-01-01")]),
        (Register::OrderLines, &[("order", "17"), ("item", "П"), ("quantity", "10")]),
    ];
    for (register, row) in rows {
        shop.put(register, &row.iter().copied().collect()).unwrap();
    }
}

#[test]
fn a_plan_is_released_partly_cut_spoiled_and_its_order_cancelled_and_restored() {
    let home = tempfile::tempdir().unwrap();
    let shop = Shop::open(&home.path().join("shop.db")).unwrap();
    plates(&shop);
    let order = |key| shop.list(Register::Orders, &Query::default()).unwrap().cell(0, key).clone();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    let click_all = |window: &mut Driver, labels: &[&str]| labels.iter().for_each(|label| window.click(label));
    click_all(&mut window, &["Shop", "Orders", "Nest…", "Open as a job"]);
    window.press(egui::Modifiers::NONE, egui::Key::F5);
    click_all(&mut window, &["Shop", "Release to the queue", "Shop", "Queue"]);
    assert!(window.shows("Late") && window.shows("-01.ngc"));
    click_all(&mut window, &["Report as cut…", "Report as cut"]);
    assert!(window.shows("Parts for the order 17: 2"));
    click_all(&mut window, &["Close", "Archive of layouts", "Spoiled parts…", "Save"]);
    assert_eq!([order("nested"), order("cut")], [9, 1]);
    click_all(&mut window, &["Orders", "Cancel the order", "Cancel the order"]);
    assert!(window.shows("their metal is free: 4") && order("state") == "cancelled");
    // The day's backup was made before the window's first change.
    click_all(&mut window, &["Shop", "Backups…", "Restore", "Restore"]);
    assert!(window.shows("The shop is replaced") && order("state") == "new");
    assert_eq!(window.plan().totals.parts, 10);
}

#[test]
fn a_receipt_is_offered_for_sheets_that_are_gone_but_not_for_a_remnant() {
    for form in ["sheet", "remnant"] {
        let home = tempfile::tempdir().unwrap();
        let shop = Shop::open(&home.path().join("shop.db")).unwrap();
        plates_from(form, &shop);
        let mut window = Driver::start(home.path(), Language::English, &[]);
        ["Shop", "Orders", "Nest…", "Open as a job"].iter().for_each(|label| window.click(label));
        window.press(egui::Modifiers::NONE, egui::Key::F5);
        let mut rival = Plan::clone(&window.plan());
        (rival.job.ticket, rival.job.orders) = (None, Vec::new());
        shop.accept(&rival, Shortage::Refuse).unwrap();
        ["Shop", "Release to the queue"].iter().for_each(|label| window.click(label));
        assert!(window.shows("Another plan may have taken it"));
        assert_eq!(window.shows("Enter a receipt"), form == "sheet");
    }
}

#[test]
fn a_row_that_another_seat_has_changed_is_not_saved_over_unawares() {
    let home = tempfile::tempdir().unwrap();
    let shop = Shop::open(&home.path().join("shop.db")).unwrap();
    plates(&shop);
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("Shop");
    window.click("Orders");
    window.click("Edit…");
    shop.put(Register::Orders, &[("number", "17"), ("customer", "Alpha"), ("note", "urgent")].into()).unwrap();
    window.fill("Customer", "Beta");
    let stored = |key| shop.list(Register::Orders, &Query::default()).unwrap().cell(0, key).clone();
    assert!(window.shows("Customer: Alpha") && stored("customer") == "Alpha");
    window.click("Save");
    assert_eq!([stored("customer"), stored("note")], ["Beta", "urgent"]);
}

#[test]
fn a_folder_is_quoted_and_becomes_an_order() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("Заявка");
    std::fs::create_dir(&folder).unwrap();
    let drawing = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/examples/frame/lug.dxf");
    std::fs::copy(drawing, folder.join("Ушко s8 09Г2С 12шт.dxf")).unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    assert!(window.shows("a new, empty one has been made"));
    ["Got it", "Shop", "Quotes", "Quote a folder…"].iter().for_each(|label| window.click(label));
    window.choose(&folder);
    window.click("Work out the prices");
    assert!(window.shows("09Г2С s8"));
    window.click("Make an order");
    let shop = Shop::open(&home.path().join("shop.db")).unwrap();
    assert_eq!(shop.list(Register::Orders, &Query::default()).unwrap().cell(0, "ordered"), 12);
}

#[test]
#[ignore = "needs a server"]
fn the_shop_moves_to_a_server_and_its_password_is_not_stored() {
    let (home, server) = (tempfile::tempdir().unwrap(), std::env::var("RASKROY_TEST_POSTGRES").unwrap());
    let mut client = postgres::Client::connect(&format!("{server}/postgres"), postgres::NoTls).unwrap();
    client.batch_execute("CREATE DATABASE raskroy").unwrap();
    let [_, _, user, password, host, port] =
        server.split([':', '@']).flat_map(|part| part.splitn(2, "//")).collect::<Vec<_>>()[..]
    else {
        panic!("an address with a user, a password and a port");
    };
    plates(&Shop::open(&home.path().join("shop.db")).unwrap());
    let mut window = Driver::start(home.path(), Language::English, &[]);
    let labels =
        ["Shop", "Shop database…", "On a PostgreSQL server, for several seats", "First copy the open shop there"];
    labels.iter().for_each(|label| window.click(label));
    for (label, text) in [("Port", port), ("Server", host), ("User", user), ("Password", "wrong")] {
        window.fill(label, text);
    }
    assert!(window.shows("has not let this user in"));
    window.fill("Password", password);
    ["Shop", "Orders", "Cancel the order", "Cancel the order"].iter().for_each(|label| window.click(label));
    let shared = Shop::open(format!("{server}/raskroy").as_ref()).unwrap();
    assert_eq!(shared.list(Register::Orders, &Query::default()).unwrap().cell(0, "state"), "cancelled");
    let settings = std::fs::read_to_string(home.path().join("settings.json")).unwrap();
    assert!(settings.contains(port) && !settings.contains(password));
    let mut window = Driver::start_with(home.path(), Language::English, &[], None);
    window.fill("Password", password);
    ["Shop", "Orders"].iter().for_each(|label| window.click(label));
    assert!(window.shows("Cancelled"));
}

#[test]
fn a_scanned_code_shows_its_sheet_and_enter_reports_it_cut() {
    let home = tempfile::tempdir().unwrap();
    let shop = Shop::open(&home.path().join("shop.db")).unwrap();
    plates(&shop);
    let cut = || shop.list(Register::Orders, &Query::default()).unwrap().cell(0, "cut").clone();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    ["Shop", "Orders", "Nest…", "Open as a job"].iter().for_each(|label| window.click(label));
    window.press(egui::Modifiers::NONE, egui::Key::F5);
    ["Shop", "Release to the queue", "Shop", "Queue"].iter().for_each(|label| window.click(label));
    window.fill("Scan or type a code", "0000070001");
    assert!(window.shows("o sheet with the code"));
    window.fill("Scan or type a code", "0000010001");
    assert!(window.shows("Press Enter to report") && cut() == 0);
    window.press(egui::Modifiers::NONE, egui::Key::Enter);
    assert_eq!(cut(), 2);
    window.press(egui::Modifiers::NONE, egui::Key::Escape);
    window.click("Orders and heats");
    assert!(window.shows("P-000001"));
    window.click("Turnover of metal");
    assert!(window.shows("Ст3 s10"));
}
