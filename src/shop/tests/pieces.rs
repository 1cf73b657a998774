//! The order of each piece, and what follows from it: credits, spares, costs and heats.

use super::*;
use crate::model::{Quantity, Tool};

/// Bars that give two pins each, two of one heat and the rest of another. Order 1 is due first.
fn pin_shop() -> Shop {
    let shop = new_shop();
    put(&shop, Register::Items, &["designation=Ось;grade=Ст3;section=Круг 20;length=2900"]);
    put(&shop, Register::Stock, &["number=A;grade=Ст3;section=Круг 20;quantity=9;heat=H1;certificate=C1;price=80"]);
    put(&shop, Register::Orders, &["number=1;due=2031-01-10", "number=2;due=2031-02-10"]);
    put(&shop, Register::OrderLines, &["order=1;item=Ось;quantity=4", "order=2;item=Ось;quantity=1"]);
    shop
}

fn cut_of(shop: &Shop, number: &str) -> String {
    found(shop, Register::Orders, &Query::default().filter("number", number), "cut").concat()
}

fn layout_for(plan: &Plan, order: &str) -> Option<usize> {
    let has_it = |layout: &crate::model::Layout| layout.placements.iter().any(|at| at.order.as_deref() == Some(order));
    plan.layouts.iter().position(has_it).map(|index| index + 1)
}

#[test]
fn a_cut_piece_goes_to_its_own_order_and_is_traced_to_the_bar_that_was_used() {
    let shop = pin_shop();
    let plan = nested(&shop, &["1", "2"]);
    assert_eq!(plan.pieces_by_order(), [((0, Some("1")), 4), ((0, Some("2")), 1)].into());
    let number = shop.queue().reserve(&plan, Shortage::Refuse).unwrap().plan;
    assert_eq!(cells_of(&shop.queue().schedule(None).unwrap(), "due"), ["2031-01-10", "2031-02-10"]);
    put(&shop, Register::Stock, &["number=B;grade=Ст3;section=Круг 20;heat=H2", "number=C;grade=Ст3;section=Круг 30"]);
    let from = |lot: &str| SheetChoice { layout: layout_for(&plan, "2"), used: Some(lot.into()), ..so_many(1) };
    assert!(refusal(shop.queue().report_cut(&number, &from("C"))).contains("cannot stand in"));
    assert_eq!(shop.queue().report_cut(&number, &from("B")).unwrap().taken, [("B".to_owned(), 1)]);
    assert_eq!([cut_of(&shop, "1"), cut_of(&shop, "2")], ["0", "1"]);
    assert_eq!(shop.store().lot("A").unwrap().free, 7);

    let code = shop.queue().schedule(None).unwrap().cell(0, "code").as_str().unwrap().to_owned();
    let (coded, sheet) = shop.queue().sheet_with_code(&code).unwrap().unwrap();
    assert_eq!(shop.queue().report_cut(&coded, &sheet).unwrap().credited, [("1".to_owned(), 2)]);
    let trace = |name, key| cells_of(&shop.papers().trace(name).unwrap(), key);
    assert_eq!([trace("2", "heat"), trace("h1", "order"), trace("C1", "quantity")], [["H2"], ["1"], ["2"]]);
}

#[test]
fn spare_pieces_go_to_the_next_order_with_their_cost() {
    let shop = pin_shop();
    let mut job = shop.orders().job(&shop.orders().batches(&["1", "2"]).unwrap()[0], None).unwrap().job;
    job.parts[0].quantity = Quantity::Count(8);
    let number = shop.accept(&solved(&job), Shortage::Refuse).unwrap().plan;
    shop.spoilage().record(&number, &spoiled("Ось", 1)).unwrap();
    assert_eq!(cells_of(&shop.papers().spares().unwrap(), "quantity"), ["2"]);
    let charges = shop.papers().charges(&number).unwrap();
    assert_eq!(cells_of(&charges, "charged_to"), ["order", "order", "spares", "spoilage"]);
    assert_eq!(cells_of(&charges, "quantity"), ["4", "1", "2", "1"]);
    let cost = shop.list(Register::Plans, &Query::default()).unwrap().cell(0, "cost").as_f64().unwrap();
    assert!((charges.sum("cost").unwrap() - cost).abs() < 1e-6);

    shop.take_notices();
    order(&shop, "3", "Ось", 5);
    assert_eq!((cut_of(&shop, "3"), notices(&shop)), ("2".to_owned(), vec!["shop-spares-given".to_owned()]));
    assert_eq!(shop.orders().batches(&["3"]).unwrap()[0].pieces(), 3);
    assert!(shop.papers().spares().unwrap().rows.is_empty());
}

#[test]
fn spare_pieces_of_a_revised_part_are_given_to_no_order() {
    let shop = pin_shop();
    let mut job = shop.orders().job(&shop.orders().batches(&["1", "2"]).unwrap()[0], None).unwrap().job;
    job.parts[0].quantity = Quantity::Count(6);
    shop.accept(&solved(&job), Shortage::Refuse).unwrap();
    put(&shop, Register::Items, &["designation=Ось;length=2800"]);
    order(&shop, "3", "Ось", 1);
    assert_eq!([cut_of(&shop, "2"), cut_of(&shop, "3")], ["1", "0"]);
    shop.orders().set_cancelled("1", true).unwrap();
    assert_eq!(cut_of(&shop, "1"), "4");
}

#[test]
fn each_piece_is_marked_with_its_own_order_alone() {
    let shop = frame_shop();
    put(&shop, Register::Settings, &["least_length=9000;least_width=9000"]);
    order(&shop, "7101", "Р-111", 1);
    order(&shop, "8202", "Р-111", 1);
    let marks = |orders: &[&str]| {
        let mut job = shop.orders().job(&shop.orders().batches(orders).unwrap()[0], Some("Plasma 3015")).unwrap().job;
        job.cutting.as_mut().unwrap().marking_text = true;
        let route = solved(&job).layouts.remove(0).route.unwrap();
        route.strokes.iter().filter(|stroke| stroke.tool == Tool::Marker).count()
    };
    let alone = marks(&["7101"]) + marks(&["8202"]);
    assert!(alone > 0 && marks(&["7101", "8202"]) == alone);
}
