mod backups;
mod charts;
mod costs;
mod database;
mod exchange;
mod floor;
mod layouts;
mod lots;
mod machines;
mod pieces;
mod planning;
mod quotes;
mod registers;
mod seats;
mod sections;
mod server;
mod tables;
mod varieties;
mod week;
mod work;

use std::path::Path;
use std::sync::LazyLock;

use super::database::params;
use super::*;
use crate::model::{Job, Plan};
use crate::{Budget, Control, planner};

/// `.ci/postgres` names one. The tests then keep their shops there.
fn server() -> Option<String> {
    std::env::var("RASKROY_TEST_POSTGRES").ok()
}

fn on_server(sql: &str) {
    let mut client = postgres::Client::connect(&format!("{}/postgres", server().unwrap()), postgres::NoTls).unwrap();
    client.batch_execute(sql).unwrap();
}

fn fresh_name() -> String {
    format!("t{:x}", fastrand::u64(..))
}

/// The address of a new shop on the server.
fn new_on_server() -> Option<PathBuf> {
    static TEMPLATE: LazyLock<String> = LazyLock::new(|| {
        let name = fresh_name();
        on_server(&format!("CREATE DATABASE {name}"));
        Shop::open(Path::new(&format!("{}/{name}", server().unwrap()))).unwrap();
        name
    });
    let server = server()?;
    let name = fresh_name();
    on_server(&format!("CREATE DATABASE {name} TEMPLATE {}", *TEMPLATE));
    Some(format!("{server}/{name}").into())
}

fn new_shop() -> Shop {
    new_on_server().map_or_else(Shop::in_memory, |address| Shop::open(&address)).unwrap()
}

/// Of a new shop that several connections can open.
fn new_place(folder: &tempfile::TempDir) -> PathBuf {
    new_on_server().unwrap_or_else(|| folder.path().join("shop.db"))
}

fn order(shop: &Shop, number: &str, item: &str, count: u32) {
    put(shop, Register::Orders, &[&format!("number={number}")]);
    put(shop, Register::OrderLines, &[&format!("order={number};item={item};quantity={count}")]);
}

fn solved(job: &Job) -> Plan {
    planner::plan(job, &Control::new(Budget::Work(1)).with_threads(1), &|_| {}).unwrap()
}

fn nested(shop: &Shop, orders: &[&str]) -> Plan {
    solved(&shop.orders().job(&shop.orders().batches(orders).unwrap()[0], None).unwrap().job)
}

/// One column of a statement.
fn cells_of(grid: &Grid, key: &str) -> Vec<String> {
    (0..grid.rows.len()).map(|row| grid.cell(row, key).to_string().trim_matches('"').to_owned()).collect()
}

fn sum(shop: &Shop, sql: &str) -> i64 {
    shop.connection.one::<Option<f64>>(sql, params![]).unwrap().unwrap_or(0.0) as i64
}

fn grams_in_store(shop: &Shop) -> i64 {
    sum(shop, "SELECT sum(grams * on_hand) FROM stock")
}

/// One column of a whole register, in its own order.
fn column(shop: &Shop, register: Register, key: &str) -> Vec<String> {
    found(shop, register, &Query::default(), key)
}

fn notices(shop: &Shop) -> Vec<String> {
    shop.take_notices().iter().map(|notice| notice.key().to_owned()).collect()
}

/// Five sheets that give two plates each, and an order for ten.
fn plate_shop(shop: Shop) -> Shop {
    put(&shop, Register::Items, &["designation=П;grade=Ст3;thickness=10;length=950;width=600;rotation=quarter"]);
    put(&shop, Register::Stock, &["number=Л;grade=Ст3;thickness=10;length=1700;width=1000;quantity=5"]);
    order(&shop, "17", "П", 10);
    shop
}

fn so_many(count: i64) -> SheetChoice {
    SheetChoice { count: Some(count), ..SheetChoice::default() }
}

fn spoiled(part: &str, count: i64) -> Spoiled {
    Spoiled { part: part.into(), count, cause: "warping".into(), note: String::new() }
}

/// `key=value` pairs with `;` between.
fn record(fields: &str) -> Record {
    fields.split(';').filter_map(|field| field.split_once('=')).collect()
}

fn put(shop: &Shop, register: Register, rows: &[&str]) {
    shop.put_all(register, rows.iter().map(|fields| record(fields))).unwrap();
}

/// One column of the rows that a query finds.
fn found(shop: &Shop, register: Register, query: &Query, key: &str) -> Vec<String> {
    cells_of(&shop.list(register, query).unwrap(), key)
}

/// Everything that the user can see.
fn contents(shop: &Shop) -> Vec<serde_json::Value> {
    let registers = Register::ALL.iter().filter(|register| **register != Register::Restores);
    registers.map(|register| shop.list(*register, &Query::default()).unwrap().to_json()).collect()
}

/// A frame of two sides and a plate, a side being two ribs and a plate; and two sheets to cut them from.
fn frame_shop() -> Shop {
    let shop = new_shop();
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

fn grades(shop: &Shop) -> Vec<crate::setup::Grade> {
    shop.reference_data().unwrap().grades.iter().cloned().collect()
}
