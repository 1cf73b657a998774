mod charts;
mod costs;
mod database;
mod exchange;
mod registers;
mod tables;
mod work;

use super::*;
use crate::model::Job;

/// `key=value` pairs with `;` between.
fn record(fields: &str) -> Record {
    fields.split(';').filter_map(|field| field.split_once('=')).collect()
}

fn put(shop: &Shop, register: Register, rows: &[&str]) {
    shop.put_all(register, rows.iter().map(|fields| record(fields))).unwrap();
}

/// One column of the rows that a query finds.
fn found(shop: &Shop, register: Register, query: &Query, key: &str) -> Vec<String> {
    let grid = shop.list(register, query).unwrap();
    (0..grid.rows.len()).map(|row| grid.cell(row, key).to_string().trim_matches('"').to_owned()).collect()
}

/// Everything that the user can see.
fn contents(shop: &Shop) -> Vec<serde_json::Value> {
    Register::ALL.iter().map(|register| shop.list(*register, &Query::default()).unwrap().to_json()).collect()
}

/// A frame of two sides and a plate, a side being two ribs and a plate; and two sheets to cut them from.
fn frame_shop() -> Shop {
    let shop = Shop::in_memory().unwrap();
    fill(&shop);
    shop
}

fn fill(shop: &Shop) {
    let items = [
        "designation=Р-100;name=Рама;kind=product",
        "designation=Р-110;name=Боковина;kind=Сборочная единица",
        "designation=Р-111;name=Ребро;grade=09Г2С;thickness=10;length=400;width=150",
        "designation=Р-112;name=Шайба;grade=09Г2С;thickness=10;diameter=196;allowance=2",
    ];
    put(shop, Register::Items, &items);
    let components = [
        "parent=Р-100;item=Р-110;quantity=2",
        "parent=Р-100;item=Р-112;quantity=1",
        "parent=Р-110;item=Р-111;quantity=2",
        "parent=Р-110;item=Р-112;quantity=1",
    ];
    put(shop, Register::Components, &components);
    put(shop, Register::Stock, &["number=Л1;grade=09Г2С;thickness=10;length=3000;width=1500;quantity=2;heat=7741"]);
}

#[track_caller]
fn refusal<T: std::fmt::Debug>(result: Result<T>) -> String {
    result.unwrap_err().to_string()
}
