//! From a product to accepted plans.

use super::*;
use crate::text::Language;

fn states(shop: &Shop) -> Vec<String> {
    found(shop, Register::Orders, &Query::default(), "state")
}

#[test]
fn a_second_order_nests_on_the_first_ones_remnant_and_masses_balance_to_the_gram() {
    let shop = frame_shop();
    let received = grams_in_store(&shop);
    order(&shop, "17", "Р-100", 2);
    let first_plan = nested(&shop, &["17"]);
    assert!((first_plan.job.part("Р-112").unwrap().shape.bounds().size().x - 200.0).abs() < 1e-6);
    let first = shop.accept(&first_plan, Shortage::Refuse).unwrap();
    assert_eq!((&first.taken[..], &first.credited[..]), (&[("Л1".to_owned(), 1)][..], &[("17".to_owned(), 14)][..]));
    // Eight ribs and six discs of 10 mm steel.
    let blanks = (8.0 * 400.0 * 150.0 + 6.0 * std::f64::consts::PI * 1e4) * 10.0 * 7.85e-3;
    assert_eq!((first.stock_grams, first.parts_grams), (353_250, blanks.round() as i64));
    let remnant = &first.remnants[0].0;
    assert_eq!(found(&shop, Register::Stock, &Query::default().filter("number", remnant), "parent"), ["Л1"]);

    order(&shop, "18", "Р-110", 2);
    let second = shop.accept(&nested(&shop, &["18"]), Shortage::Refuse).unwrap();
    assert!(second.taken.iter().all(|taken| first.remnants.contains(taken)), "{second:?}");
    assert_eq!(states(&shop), ["done", "done"]);
    for booking in [&first, &second] {
        assert_eq!(booking.stock_grams, booking.parts_grams + booking.remnant_grams + booking.scrap_grams);
        assert!(booking.scrap_grams > 0 && booking.remnant_grams > 0);
    }
    let gone = first.parts_grams + first.scrap_grams + second.parts_grams + second.scrap_grams;
    assert_eq!(grams_in_store(&shop), received - gone);
    let norms = shop.papers().norms(Subject::Orders(&["17".into(), "18".into()])).unwrap().to_json();
    assert!((norms["sums"]["net_metal_kg"].as_f64().unwrap() * 1000.0 - gone as f64).abs() < 0.01);
    assert_eq!(shop.archive().kim_history(false).unwrap().cell(0, "plans"), 2);

    assert!(refusal(shop.reverse(&first.plan)).contains("is used"));
    shop.reverse(&second.plan).unwrap();
    shop.reverse(&first.plan).unwrap();
    assert_eq!((grams_in_store(&shop), states(&shop)), (received, vec!["new".into(), "new".into()]));
    assert_eq!(shop.accept(&shop.archive().plan(&first.plan).unwrap(), Shortage::Refuse).unwrap().plan, first.plan);
}

#[test]
fn a_remnant_is_booked_with_the_name_that_is_marked_on_it() {
    let shop = frame_shop();
    order(&shop, "17", "Р-110", 1);
    let mut job = shop.orders().job(&shop.orders().batches(&["17"]).unwrap()[0], None).unwrap().job;
    job.cutting.get_or_insert_default().marking_text = true;
    shop.accept(&solved(&job), Shortage::Refuse).unwrap();
    assert!(found(&shop, Register::Ledger, &Query::default(), "note").contains(&"17/1-1".to_owned()));
}

#[test]
fn the_same_work_is_accepted_once_however_it_is_nested() {
    let shop = frame_shop();
    order(&shop, "17", "Р-110", 1);
    let plan = nested(&shop, &["17"]);
    let rival = nested(&shop, &["17"]);
    shop.accept(&plan, Shortage::Refuse).unwrap();
    let before = contents(&shop);
    let renamed = Plan { job: Job { name: "again".into(), ..plan.job.clone() }, ..plan.clone() };
    assert!(refusal(shop.accept(&renamed, Shortage::Receive)).contains("already accepted as the plan P-000001"));
    assert!(refusal(shop.accept(&rival, Shortage::Receive)).contains("need none of these parts"));
    assert_eq!(contents(&shop), before);
}

#[test]
fn orders_share_a_nest_and_a_reservation_holds_its_sheet() {
    let shop = frame_shop();
    order(&shop, "17", "Р-111", 2);
    order(&shop, "18", "Р-111", 3);
    put(&shop, Register::Items, &["designation=Т;grade=Ст3;thickness=3;diameter=50", "designation=Болт"]);
    put(&shop, Register::OrderLines, &["order=18;item=Т;quantity=1", "order=18;item=Болт;quantity=4"]);
    let batches = shop.orders().batches(&["17", "18"]).unwrap();
    let split: Vec<_> = batches.iter().map(|batch| (batch.orders.len(), batch.pieces(), batch.unready.len())).collect();
    assert_eq!(split, [(2, 5, 0), (1, 1, 0), (1, 0, 1)]);
    let to_buy = shop.papers().purchase(&Request::for_orders(&["18"])).unwrap();
    assert!(to_buy.cell(0, "buy_kg") == 0.0 && to_buy.cell(1, "buy_kg").as_f64().unwrap() > 0.06);
    let plan = nested(&shop, &["17", "18"]);
    shop.queue().reserve(&plan, Shortage::Refuse).unwrap();
    let number = shop.queue().reserve(&plan, Shortage::Refuse).unwrap().plan;
    assert_eq!(
        (states(&shop), found(&shop, Register::Stock, &Query::default(), "reserved")),
        (vec!["started".into(), "nested".into()], vec!["1".into()])
    );
    assert_eq!(shop.accept(&plan, Shortage::Refuse).unwrap().plan, number);
    assert_eq!(found(&shop, Register::Stock, &Query::default().filter("number", "Л1"), "reserved"), ["0"]);
    assert_eq!(found(&shop, Register::Orders, &Query::default(), "cut"), ["3", "2"]);
}

#[test]
fn missing_sheets_are_refused_or_received() {
    let shop = frame_shop();
    shop.store().enter("Л1", Movement::WriteOff, 2, "").unwrap();
    order(&shop, "17", "Р-111", 2);
    let plan = nested(&shop, &["17"]);
    let before = contents(&shop);
    assert!(refusal(shop.accept(&plan, Shortage::Refuse)).contains("1 more of “3000×1500”"));
    let rehearsed = shop.queue().rehearse(&plan).unwrap();
    assert_eq!(contents(&shop), before);
    assert_eq!(shop.accept(&plan, Shortage::Receive).unwrap(), rehearsed);
}

#[test]
fn a_refusal_counts_the_missing_sheets_of_all_layouts() {
    let shop = plate_shop(new_shop());
    order(&shop, "18", "П", 7);
    let plan = nested(&shop, &["18"]);
    assert_eq!((plan.layouts.len(), plan.totals.stock), (2, 4));
    shop.store().enter("Л", Movement::WriteOff, 5, "").unwrap();
    assert!(refusal(shop.queue().reserve(&plan, Shortage::Refuse)).contains("4 more of “Л”"));
}

#[test]
fn a_plan_that_would_spoil_the_sheet_is_not_accepted() {
    let shop = frame_shop();
    order(&shop, "17", "Р-111", 2);
    let mut plan = nested(&shop, &["17"]);
    plan.layouts[0].placements[1] = plan.layouts[0].placements[0].clone();
    assert!(shop.accept(&plan, Shortage::Receive).is_err());
}

#[test]
fn a_strip_takes_its_length_from_a_coil() {
    let shop = frame_shop();
    put(&shop, Register::Stock, &["number=К;form=coil;grade=09Г2С;thickness=10;length=20000;width=400"]);
    order(&shop, "17", "Р-111", 4);
    let mut job = shop.orders().job(&shop.orders().batches(&["17"]).unwrap()[0], None).unwrap().job;
    job.stock = vec![crate::model::Stock { id: "strip".into(), width: Some(400.0), ..Default::default() }];
    let plan = solved(&job);
    let before = grams_in_store(&shop);
    let booking = shop.accept(&plan, Shortage::Refuse).unwrap();
    assert!(
        (shop.store().lot(&booking.remnants[0].0).unwrap().length + plan.layouts[0].length - 20_000.0).abs() < 0.01
    );
    assert_eq!(grams_in_store(&shop), before - booking.stock_grams + booking.remnant_grams);
}

#[test]
fn bars_sheared_sheets_stamping_and_coils_go_through_the_same_ledger() {
    let kinds = [
        ("section=Уголок 50x50x5;length=1000;allowance=5", "section=Уголок 50x50x5"),
        ("cutting=guillotine;thickness=2;length=500;width=400", "thickness=2;length=2500;width=1250"),
        ("cutting=stamping;thickness=1;diameter=75", "thickness=1;length=2000;width=1000"),
        ("cutting=coil;thickness=1;length=200000;width=150", "form=coil;thickness=1;length=200000;width=1250"),
    ];
    for (part, stock) in kinds {
        let shop = new_shop();
        put(&shop, Register::Items, &[&format!("designation=Д;grade=Ст3;{part}")]);
        put(&shop, Register::Stock, &[&format!("grade=Ст3;quantity=2;{stock}")]);
        let received = grams_in_store(&shop);
        let bookings = ["1", "2"].map(|number| {
            order(&shop, number, "Д", 2);
            let plan = nested(&shop, &[number]);
            assert!(plan.job.die.iter().all(|die| !die.bridges.is_empty()) && plan.totals.stock_kg.is_some());
            shop.papers().document(Paper::InformationCard, Subject::Plan(&plan), Language::Russian).unwrap();
            shop.accept(&plan, Shortage::Refuse).unwrap_or_else(|error| panic!("{part}: {error}"))
        });
        assert!(bookings[1].taken.iter().all(|taken| bookings[0].remnants.contains(taken)), "{part}: {bookings:?}");
        let gone: i64 = bookings.iter().map(|booking| booking.parts_grams + booking.scrap_grams).sum();
        assert_eq!((grams_in_store(&shop), states(&shop)), (received - gone, vec!["done".into(); 2]), "{part}");
        assert!(bookings.iter().all(|booking| booking.parts_grams > 0 && booking.scrap_grams >= 0));
    }
}

#[test]
fn norms_run_through_the_later_operations() {
    let shop = frame_shop();
    put(
        &shop,
        Register::Operations,
        &[
            "item=Р-111;operation=Штамповка;kim=80 %;minutes=1;cost=10",
            "item=Р-111;operation=machining;kim=0,5;minutes=2",
        ],
    );
    let figure = |key| shop.papers().norms(Subject::Item("Р-111")).unwrap().cell(0, key).as_f64().unwrap();
    assert!((figure("overall_kim") - 0.75 * 0.8 * 0.5).abs() < 1e-9 && (figure("norm_kg") - 4.71 / 0.75).abs() < 1e-9);
    assert_eq!(figure("minutes"), 3.0);
    order(&shop, "17", "Р-111", 4);
    let plan = nested(&shop, &["17"]);
    shop.accept(&plan, Shortage::Refuse).unwrap();
    assert!((figure("norm_kg") - 353.25 / 4.0).abs() < 0.01 && figure("net_norm_kg") < 20.0);
    let route = shop.papers().route("Р-111").unwrap();
    assert_eq!((route.cell(0, "operation"), route.cell(2, "step")), (&"cutting".into(), &15.into()));
    assert!((route.cell(0, "minutes").as_f64().unwrap() - plan.totals.minutes.unwrap() / 4.0).abs() < 1e-9);
}

#[test]
fn every_document_is_made_for_its_subjects() {
    let shop = frame_shop();
    order(&shop, "17", "Р-110", 1);
    let plan = nested(&shop, &["17"]);
    let orders = ["17".to_owned()];
    assert!(
        refusal(shop.papers().document(Paper::RemnantLabels, Subject::Plan(&plan), Language::English))
            .contains("when it is accepted")
    );
    shop.accept(&plan, Shortage::Refuse).unwrap();
    for (paper, language) in Paper::ALL.iter().zip(Language::ALL.into_iter().cycle()) {
        assert!(shop.papers().document(*paper, Subject::Plan(&plan), language).unwrap().starts_with(b"%PDF"));
        for subject in [Subject::Item("Р-100"), Subject::Orders(&orders)] {
            assert_eq!(shop.papers().document(*paper, subject, language).is_err(), paper.needs_plan());
        }
    }
}

/// The size of each part that a subject's labels and sketches show.
fn shown_sizes(shop: &Shop, subject: Subject) -> Vec<String> {
    let size = |norm: &paperwork::norms::Norm| norm.drawn.as_ref().unwrap().shape.bounds().size().x.round();
    let parts = shop.read(|database| paperwork::norms::norms(database, subject)).unwrap();
    parts.iter().map(|norm| format!("{} {} × {}", norm.designation, size(norm), norm.quantity)).collect()
}

#[test]
fn a_superseded_part_is_named_and_not_credited_and_documents_show_what_is_cut() {
    for change in ["length=600;revision=Б", "thickness=12", "allowance=3"] {
        let shop = frame_shop();
        order(&shop, "17", "Р-110", 1);
        let plan = nested(&shop, &["17"]);
        put(&shop, Register::Items, &[&format!("designation=Р-111;{change}")]);
        assert!(refusal(shop.queue().reserve(&plan, Shortage::Refuse)).contains("archive: Р-111;"));
        let booking = shop.accept(&plan, Shortage::Refuse).unwrap();
        assert!(booking.summary()[0].to_string().contains("archive: Р-111."));
        assert_eq!((booking.credited[0].1, shop.orders().batches(&["17"]).unwrap()[0].pieces()), (1, 2));
        assert_eq!(shown_sizes(&shop, Subject::Plan(&plan)), ["Р-111 400 × 2", "Р-112 196 × 1"]);
    }
}

#[test]
fn a_moved_hole_supersedes_a_part_and_a_moved_drawing_does_not() {
    use crate::geometry::{Contour, Point, Pose, Shape, Vector};

    let shop = frame_shop();
    let with_hole = |x: f64| {
        Shape::new(Shape::rectangle(400.0, 150.0).outline().clone(), [Contour::circle(Point::new(x, 50.0), 10.0)])
    };
    let draw = |shape: Shape| {
        let mut job =
            Job { parts: vec![crate::model::Part::new("Р-111", shape, Default::default())], ..Job::default() };
        job.material.grade = "09Г2С".into();
        job.material.thickness = 10.0;
        job.parts[0].faults.push(crate::text::msg!("drawing-side-plane"));
        shop.registers().keep_parts(&job).unwrap();
    };
    draw(with_hole(100.0));
    order(&shop, "17", "Р-111", 2);
    let plan = nested(&shop, &["17"]);
    assert!(planner::warnings(&plan, None).iter().any(|warning| warning.key() == "drawing-side-plane"));
    draw(with_hole(100.0).posed(&Pose::new(Vector::new(30.0, 7.0), 90.0, false)));
    assert_eq!(shop.queue().rehearse(&plan).unwrap().superseded, [""; 0]);
    draw(with_hole(101.0));
    let booking = shop.queue().rehearse(&plan).unwrap();
    assert_eq!((booking.superseded, booking.credited), (vec!["Р-111".to_owned()], vec![]));
}

#[test]
fn pieces_cut_before_a_change_keep_their_own_size_and_norm_in_the_order() {
    let shop = frame_shop();
    order(&shop, "17", "Р-111", 2);
    shop.accept(&nested(&shop, &["17"]), Shortage::Refuse).unwrap();
    let orders = ["17".to_owned()];
    let before = shop.papers().norms(Subject::Orders(&orders)).unwrap().to_json();
    put(&shop, Register::Items, &["designation=Р-111;length=900;mass=9"]);
    assert_eq!(shop.papers().norms(Subject::Orders(&orders)).unwrap().to_json(), before);
    order(&shop, "17", "Р-111", 5);
    assert_eq!(shown_sizes(&shop, Subject::Orders(&orders)), ["Р-111 400 × 2", "Р-111 900 × 3"]);
}

#[test]
fn a_sheet_booked_short_side_first_is_laid_turned_and_accepted() {
    let shop = new_shop();
    put(&shop, Register::Items, &["designation=П;grade=Ст3;thickness=6;length=1800;width=500"]);
    put(&shop, Register::Stock, &["number=Л;grade=Ст3;thickness=6;length=1250;width=2500;quantity=2"]);
    order(&shop, "17", "П", 2);
    let job = shop.orders().job(&shop.orders().batches(&["17"]).unwrap()[0], Some("Plasma 3015")).unwrap().job;
    let offered: Vec<_> = job.stock.iter().map(|stock| (stock.id.as_str(), stock.length, stock.width)).collect();
    assert_eq!(offered, [("Л", Some(2500.0), Some(1250.0))]);
    assert_eq!(shop.accept(&solved(&job), Shortage::Refuse).unwrap().taken, [("Л".to_owned(), 1)]);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "the sum of the lot's entries")]
fn a_debug_build_notices_a_lot_that_differs_from_its_ledger() {
    let shop = frame_shop();
    shop.connection.batch("UPDATE stock SET on_hand = 7").unwrap();
    shop.store().enter("Л1", Movement::Receipt, 1, "").unwrap();
}
