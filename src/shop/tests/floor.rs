//! The queue, sheets cut one by one, and what goes wrong.

use super::*;

/// Ordered, nested and cut of the only order; on hand and reserved of the lot `Л`.
fn books(shop: &Shop) -> [i64; 5] {
    let of_order = ["ordered", "nested", "cut"].map(|key| sum(shop, &format!("SELECT sum({key}) FROM orders")));
    let of_lot = ["on_hand", "reserved"].map(|key| sum(shop, &format!("SELECT {key} FROM stock WHERE number = 'Л'")));
    [&of_order[..], &of_lot].concat().try_into().unwrap()
}

fn released() -> (Shop, Plan, String) {
    let shop = plate_shop(new_shop());
    let plan = nested(&shop, &["17"]);
    let number = shop.queue().reserve(&plan, Shortage::Refuse).unwrap().plan;
    (shop, plan, number)
}

#[test]
fn two_of_five_sheets_are_cut_one_goes_back_and_the_rest_is_accepted() {
    let (shop, plan, number) = released();
    let before = grams_in_store(&shop);
    let first = shop.queue().report_cut(&number, &so_many(2)).unwrap();
    assert_eq!((books(&shop), &first.credited[..]), ([10, 10, 4, 3, 3], &[("17".to_owned(), 4)][..]));
    assert_eq!(grams_in_store(&shop), before - first.parts_grams - first.scrap_grams);
    assert!(refusal(shop.queue().reserve(&plan, Shortage::Refuse)).contains("partly cut"));
    assert!(refusal(shop.queue().report_cut(&number, &so_many(4))).contains("in the queue: 3"));
    assert_eq!(shop.queue().send_back(&number, &so_many(1)).unwrap(), 1);
    assert_eq!((books(&shop), shop.orders().batches(&["17"]).unwrap()[0].pieces()), ([10, 8, 4, 3, 2], 2));
    assert_eq!(column(&shop, Register::Plans, "state"), ["started"]);
    assert_eq!(shop.accept(&plan, Shortage::Refuse).unwrap().taken, [("Л".to_owned(), 2)]);
    assert_eq!(books(&shop), [10, 8, 8, 1, 0]);
    assert_eq!(
        ["state", "sheets", "parts"].map(|key| column(&shop, Register::Plans, key).concat()),
        ["accepted", "4", "8"]
    );
    let minutes: f64 = column(&shop, Register::Plans, "minutes")[0].parse().unwrap();
    assert!((minutes / plan.totals.minutes.unwrap() - 0.8).abs() < 0.02);
    shop.reverse(&number).unwrap();
    assert_eq!((books(&shop), grams_in_store(&shop)), ([10, 0, 0, 5, 0], before));
}

#[test]
fn sheets_that_were_sent_back_are_not_accepted_with_their_plan() {
    let (shop, plan, number) = released();
    shop.queue().send_back(&number, &so_many(3)).unwrap();
    shop.accept(&plan, Shortage::Refuse).unwrap();
    assert_eq!(books(&shop), [10, 4, 4, 3, 0]);
}

#[test]
fn the_queue_goes_by_due_date_and_marks_what_will_be_late() {
    let shop = plate_shop(new_shop());
    order(&shop, "17", "П", 6);
    order(&shop, "18", "П", 4);
    put(&shop, Register::Orders, &["number=17;due=2027-01-08", "number=18;due=2027-01-07"]);
    for order in ["17", "18"] {
        let job = shop.orders().job(&shop.orders().batches(&[order]).unwrap()[0], Some("Комета")).unwrap().job;
        shop.queue().reserve(&solved(&job), Shortage::Refuse).unwrap();
    }
    let queue = |machine| shop.queue().schedule_at(machine, "2027-01-08 07:00".parse().unwrap()).unwrap();
    let ends =
        |key| [0, queue(None).rows.len() - 1].map(|row| queue(None).cell(row, key).as_str().unwrap_or("").to_owned());
    assert_eq!([ends("orders"), ends("finish"), ends("state")], [["18", "17"], ["2027-01-08"; 2], ["late", ""]]);
    assert_eq!(
        (queue(Some("комета")).to_json()["sums"]["waiting"].as_i64(), queue(Some("SUPRAREX")).total),
        (Some(5), 0)
    );
    // Its five sheets then take it past the weekend.
    put(&shop, Register::Machines, &["name=Комета;hours=0,5"]);
    assert!(*ends("finish")[1] >= *"2027-01-11" && ends("state")[1] == "late", "{:?}", queue(None).to_json());
}

#[test]
fn spoiled_parts_are_left_to_nest_and_their_metal_is_scrap() {
    let (shop, _, number) = released();
    assert!(refusal(shop.spoilage().record(&number, &spoiled("П", 1))).contains(": 0"));
    shop.queue().report_cut(&number, &so_many(2)).unwrap();
    let scrap = || sum(&shop, "SELECT scrap_grams FROM plans");
    let before = scrap();
    let record = shop.spoilage().record(&number, &spoiled("п", 3)).unwrap();
    assert_eq!((books(&shop), scrap() - before), ([10, 7, 1, 3, 3], 3 * 44_745));
    assert!(refusal(shop.spoilage().record(&number, &spoiled("П", 2))).contains(": 1"));
    shop.queue().report_cut(&number, &SheetChoice::default()).unwrap();
    assert_eq!((books(&shop), shop.orders().batches(&["17"]).unwrap()[0].pieces()), ([10, 7, 7, 0, 0], 3));
    assert_eq!(shop.archive().kim_history(false).unwrap().cell(0, "spoiled_kg").as_f64(), Some(134.235));
    assert!(refusal(shop.reverse(&number)).contains(&record));
    shop.spoilage().take_back(&record).unwrap();
    assert_eq!((books(&shop), scrap()), ([10, 10, 10, 0, 0], before));
}

#[test]
fn a_reduced_or_cancelled_order_frees_the_sheets_that_it_no_longer_needs() {
    let (shop, _, number) = released();
    shop.queue().report_cut(&number, &so_many(1)).unwrap();
    order(&shop, "17", "П", 5);
    assert_eq!(
        (books(&shop), notices(&shop)),
        ([5, 5, 2, 4, 2], vec!["shop-sheets-freed".into(), "shop-spare-parts".into()])
    );
    shop.orders().set_cancelled("17", true).unwrap();
    assert_eq!((books(&shop), shop.queue().schedule(None).unwrap().total), ([0, 2, 2, 4, 0], 0));
    assert_eq!(
        [Register::Orders, Register::Plans].map(|own| column(&shop, own, "state").concat()),
        ["cancelled", "accepted"]
    );
    shop.orders().set_cancelled("17", false).unwrap();
    assert_eq!((books(&shop), shop.orders().batches(&["17"]).unwrap()[0].pieces()), ([5, 2, 2, 4, 0], 3));
}

#[test]
fn a_sheet_that_another_order_shares_stays_in_the_queue() {
    let shop = frame_shop();
    order(&shop, "17", "Р-111", 2);
    order(&shop, "18", "Р-112", 3);
    shop.queue().reserve(&nested(&shop, &["17", "18"]), Shortage::Refuse).unwrap();
    shop.orders().set_cancelled("18", true).unwrap();
    assert_eq!((shop.queue().schedule(None).unwrap().total, notices(&shop)), (1, vec!["shop-spare-parts".into()]));
    shop.orders().set_cancelled("17", true).unwrap();
    assert_eq!(
        [column(&shop, Register::Plans, "state"), column(&shop, Register::Stock, "reserved")],
        [["saved"], ["0"]]
    );
}

#[test]
fn a_revision_flags_the_plan_and_keeps_what_is_cut() {
    let (shop, _, number) = released();
    shop.queue().report_cut(&number, &so_many(1)).unwrap();
    put(&shop, Register::Items, &["designation=П;name=Плита;revision=А"]);
    assert!(notices(&shop).is_empty());
    put(&shop, Register::Items, &["designation=П;length=900"]);
    assert_eq!((books(&shop), notices(&shop)), ([10, 2, 2, 4, 4], vec!["shop-plan-outdated".into()]));
    assert_eq!(
        (shop.queue().schedule(None).unwrap().cell(0, "state"), &*column(&shop, Register::Plans, "outdated")[0]),
        (&"outdated".into(), "П")
    );
    put(&shop, Register::Items, &["designation=П;length=950"]);
    assert_eq!((books(&shop), &*column(&shop, Register::Plans, "outdated")[0]), ([10, 10, 2, 4, 4], "null"));
    put(&shop, Register::Items, &["designation=П;thickness=12"]);
    let booking = shop.queue().report_cut(&number, &so_many(1)).unwrap();
    assert_eq!((booking.superseded, booking.credited, books(&shop)), (vec!["П".to_owned()], vec![], [10, 2, 2, 3, 3]));
    shop.orders().set_cancelled("17", true).unwrap();
    assert_eq!(books(&shop), [0, 2, 2, 3, 0]);
}

#[test]
fn a_remnant_is_corrected_to_its_measured_size_by_a_ledger_entry() {
    let (shop, _, number) = released();
    let alone = shop.queue().report_cut(&number, &so_many(1)).unwrap().remnants.remove(0).0;
    assert_eq!(shop.store().measure(&alone, 900.0, Some(300.0), "").unwrap(), alone);
    assert!(shop.store().lot(&alone).unwrap().grams.abs_diff(21_195) <= 1);
    assert!(refusal(shop.reverse(&number)).contains("measured"));
    assert!(refusal(shop.store().measure("Л", 900.0, Some(300.0), "")).contains("not a remnant"));
    shop.store().enter(&alone, Movement::Receipt, 1, "").unwrap();
    let apart = shop.store().measure(&alone, 800.0, Some(300.0), "").unwrap();
    assert_eq!(
        [&alone, &apart].map(|lot| shop.store().lot(lot).unwrap()).map(|lot| (lot.length, lot.free)),
        [(900.0, 1), (800.0, 1)]
    );
    assert_eq!(sum(&shop, "SELECT sum(grams) FROM ledger"), grams_in_store(&shop));
}

#[test]
fn a_stock_take_sets_all_its_counts_or_none() {
    let (shop, _, number) = released();
    shop.queue().send_back(&number, &so_many(2)).unwrap();
    put(&shop, Register::Stock, &["number=М;grade=Ст3;thickness=2;length=2000;width=1000"]);
    let count = |own: i64| shop.store().count(&[("М".into(), 4), ("Л".into(), own)], "");
    assert!(refusal(count(2)).contains("is reserved (3)"));
    assert_eq!(count(3).unwrap(), ["М: 1 → 4", "Л: 5 → 3"]);
    assert_eq!(column(&shop, Register::Ledger, "entry")[..2], ["count"; 2]);
}

#[test]
fn stamping_takes_its_length_from_coils_and_leaves_their_tails() {
    for (stock, coils) in [("length=200000;width=400", 1), ("length=5000;width=100;quantity=9", 2)] {
        let shop = new_shop();
        put(&shop, Register::Items, &["designation=Д;grade=Ст3;cutting=stamping;thickness=1;diameter=75"]);
        put(&shop, Register::Stock, &[&format!("number=К;form=coil;grade=Ст3;thickness=1;{stock}")]);
        order(&shop, "1", "Д", 101);
        let plan = nested(&shop, &["1"]);
        let before = grams_in_store(&shop);
        assert!(plan.job.stock_item(&plan.layouts[0].stock).unwrap().is_strip());
        let booking = shop.accept(&plan, Shortage::Refuse).unwrap();
        assert_eq!((&booking.taken[..], booking.credited[0].1), (&[("К".to_owned(), coils)][..], 101));
        assert_eq!(grams_in_store(&shop), before - booking.parts_grams - booking.scrap_grams);
        assert!(
            booking.parts_grams.abs_diff(3503) <= 2 && (1..booking.parts_grams).contains(&booking.scrap_grams),
            "{booking:?}"
        );
    }
}

#[test]
fn a_reservation_from_before_the_queue_joins_it() {
    let (shop, _, number) = released();
    let queue = shop.queue().schedule(None).unwrap().to_json();
    shop.connection.batch("DELETE FROM queue").unwrap();
    shop.write(super::super::work::acceptance::queue_reservations).unwrap();
    assert_eq!(shop.queue().schedule(None).unwrap().to_json(), queue);
    shop.queue().report_cut(&number, &so_many(2)).unwrap();
    assert_eq!(books(&shop), [10, 10, 4, 3, 3]);
}

#[test]
fn a_taped_remnant_is_received_and_measured_with_its_shape_and_mass() {
    use crate::model::Taped;
    let (shop, ..) = released();
    let metal = Record::from([("grade", "Ст3"), ("thickness", "10")]);
    let steps = Taped::Steps(vec![[1000.0, 800.0], [500.0, 400.0]]);
    let number = shop.registers().receive_remnant(metal, &steps).unwrap();
    let lot = shop.store().lot(&number).unwrap();
    assert_eq!((lot.length, lot.width, lot.area(), lot.grams, lot.free), (1500.0, Some(800.0), 1e6, 78_500, 1));
    shop.store().tape(&number, &Taped::Sides([400.0, 300.0, 400.0, 300.0, 500.0]), "").unwrap();
    let lot = shop.store().lot(&number).unwrap();
    assert_eq!((lot.length, lot.shape, lot.grams), (400.0, None, 9420));
    assert_eq!(sum(&shop, "SELECT sum(grams) FROM ledger"), grams_in_store(&shop));
}

#[test]
fn the_archive_keeps_a_parts_technology_and_an_edit_of_its_shape() {
    use crate::geometry::{Contour, Point, Shape};
    use crate::model::ContourEdit;
    let (shop, ..) = released();
    let mut part = shop.archive().item("П").unwrap().drawn.unwrap();
    part.shape = Shape::new(part.shape.outline().clone(), [Contour::circle(Point::new(50.0, 50.0), 15.0)]);
    shop.registers().change_part(&part).unwrap();
    put(&shop, Register::Items, &["designation=П;allowance=2"]);
    let item = shop.archive().item("П").unwrap();
    let mut job = Job { parts: vec![item.blank().unwrap()], material: item.material, ..Job::default() };
    job.parts[0].edits.push(ContourEdit { drill: Some(true), ..ContourEdit::blank(1) });
    shop.registers().keep_parts(&job).unwrap();
    let item = shop.archive().item("П").unwrap();
    assert_eq!((item.blank().unwrap().edits, item.drawn.unwrap().shape), (job.parts[0].edits.clone(), part.shape));
}
