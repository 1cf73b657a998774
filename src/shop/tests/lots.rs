//! The price, certificate and owner of a lot, and metal on order.

use super::*;

const SHEET: &str = "grade=Ст3;thickness=10;length=2000;width=1000";

/// An order of Депо for one plate that takes a quarter of such a sheet, which weighs 157 kg.
fn shop_with(lots: &[&str]) -> Shop {
    let shop = new_shop();
    put(&shop, Register::Items, &["designation=П;grade=Ст3;thickness=10;length=450;width=950;rotation=none"]);
    put(&shop, Register::Orders, &["number=1;customer=ООО «Депо»", "number=2;customer=Завод"]);
    put(&shop, Register::OrderLines, &["order=1;item=П;quantity=1", "order=2;item=П;quantity=1"]);
    lots.iter().for_each(|lot| put(&shop, Register::Stock, &[&format!("{SHEET};{lot}")]));
    shop
}

#[test]
fn metal_is_costed_at_its_lots_price_which_the_remnant_inherits() {
    let shop = shop_with(&["number=A;price=90;heat=H1"]);
    let plan = nested(&shop, &["1"]);
    assert_eq!(plan.totals.metal_cost.map(f64::round), Some(90.0 * 157.0));
    let booking = shop.accept(&plan, Shortage::Refuse).unwrap();
    put(&shop, Register::Grades, &["name=Ст3;price=10"]);
    let lot = shop.registers().find(Register::Stock, &record("number=A")).unwrap().unwrap();
    let edit = |fields| shop.registers().save(Register::Stock, editing::edit::Target::Row(lot), &record(fields));
    edit("certificate=77").unwrap();
    assert!(refusal(edit("price=91")).contains("cannot be changed"));
    let of_remnant = |key| column(&shop, Register::Stock, key).remove(0);
    assert_eq!(["price", "heat", "certificate"].map(of_remnant), ["90.0", "H1", "77"]);

    let turnover = shop.papers().turnover("01.01.2020", "").unwrap();
    let left = booking.remnant_grams as f64 / 1000.0;
    let expected = [0.0, 157.0 + left, 157.0, left];
    for (stage, kg) in ["opening", "in", "out", "closing"].into_iter().zip(expected) {
        let [mass, value] = ["kg", "value"].map(|unit| turnover.sum(&format!("{stage}_{unit}")).unwrap());
        assert!((mass - kg).abs() < 1e-6 && (value - 90.0 * kg).abs() < 1e-6, "{stage}: {mass}, {value}");
    }
    let later = shop.papers().turnover("01.01.2100", "31.01.2100").unwrap();
    assert_eq!([later.sum("opening_kg"), later.sum("in_kg")], [Some(left), Some(0.0)]);
}

#[test]
fn a_price_in_a_table_is_for_its_rows_unit() {
    let tables = [
        "Номенклатура;Количество;Ед. изм.;Цена\nЛист 10х1000х2000 Ст3;0,314;т;72 000",
        "Номенклатура;Количество;Цена, руб.\nЛист 10х1000х2000 Ст3;2;11 304",
        "Номенклатура;Количество, шт;Цена за т\nЛист 10х1000х2000 Ст3;2;72000",
        "Номенклатура;Количество, кг;Сумма\nЛист 10х1000х2000 Ст3;314;22 608,00",
    ];
    for table in tables {
        let shop = new_shop();
        let table = table.replace('\n', ";№ сертификата;Владелец\n") + ";18/3;Депо";
        shop.registers().import(&Import::parse(table.as_bytes(), ImportKind::Rows(Register::Stock)).unwrap()).unwrap();
        let read = ["price", "certificate", "owner", "on_hand"].map(|key| column(&shop, Register::Stock, key).concat());
        assert_eq!(read, ["72.0", "18/3", "Депо", "2"], "{table}");
    }
}

#[test]
fn a_customers_metal_and_its_remnants_go_to_that_customer_alone() {
    let shop = shop_with(&["number=Own", "number=Theirs;owner=ооо Депо"]);
    let batches = shop.orders().batches(&["1", "2"]).unwrap();
    let stock = |batch| shop.orders().job(batch, None).unwrap().job.stock.into_iter().map(|stock| stock.id).collect();
    let offered: Vec<(String, Vec<String>)> =
        batches.iter().map(|batch| (batch.orders.concat(), stock(batch))).collect();
    assert_eq!(offered, [("2".into(), vec!["Own".into()]), ("1".into(), vec!["Theirs".into()])]);
    let of_other = nested(&shop, &["2"]);
    shop.accept(&nested(&shop, &["1"]), Shortage::Refuse).unwrap();
    assert_eq!(column(&shop, Register::Plans, "metal_cost"), ["0.0"]);
    assert_eq!(column(&shop, Register::Stock, "owner"), ["ооо Депо", "ооо Депо", "null"]);
    put(&shop, Register::Stock, &["number=Theirs;quantity=1"]);
    shop.store().enter("Own", Movement::WriteOff, 1, "").unwrap();
    assert!(shop.accept(&of_other, Shortage::Refuse).unwrap_err().is(crate::error::Trouble::MetalShort));
    assert!(shop.orders().free_stock(&of_other.job).unwrap().is_empty());
}

#[test]
fn a_plan_waits_for_metal_on_order_with_no_entry_in_the_ledger() {
    let shop = shop_with(&["number=A;quantity=3;expected=2099-03-02"]);
    let plan = nested(&shop, &["1"]);
    assert!(refusal(shop.accept(&plan, Shortage::Refuse)).contains("not arrived"));
    let number = shop.queue().reserve(&plan, Shortage::Refuse).unwrap().plan;
    let queue = shop.queue().schedule(None).unwrap();
    assert_eq!([cells_of(&queue, "state"), cells_of(&queue, "finish")], [["awaits_metal"], ["2099-03-02"]]);
    assert!(refusal(shop.queue().report_cut(&number, &so_many(1))).contains("not arrived"));
    assert_eq!((sum(&shop, "SELECT count(*) FROM ledger"), shop.store().lot("A").unwrap().free), (0, 2));

    shop.take_notices();
    shop.store().enter("A", Movement::Receipt, 2, "").unwrap();
    let lot = shop.store().lot("A").unwrap();
    assert_eq!((lot.on_hand, lot.free, lot.expected), (2, 1, None));
    assert_eq!(notices(&shop), ["shop-delivery-differs"]);
    assert_eq!(shop.queue().report_cut(&number, &so_many(1)).unwrap().taken, [("A".to_owned(), 1)]);
}

#[test]
fn the_windows_list_of_what_is_on_hand_has_the_metal_on_order_too() {
    let shop = plate_shop(new_shop());
    put(
        &shop,
        Register::Stock,
        &["number=З;grade=Ст3;thickness=8;length=900;width=900;quantity=2;expected=2030-01-10"],
    );
    let on_hand = Query::default().filter("on_hand", ">0");
    assert_eq!(found(&shop, Register::Stock, &on_hand, "number"), ["Л"]);
    assert_eq!(found(&shop, Register::Stock, &Query { with_ordered: true, ..on_hand }, "number"), ["З", "Л"]);
}
