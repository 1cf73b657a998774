//! A shop of 100,000 parts and 10,000 accepted plans: opening it, and listing, searching and sorting each register.

use std::path::{Path, PathBuf};
use std::time::Instant;

use raskroy::geometry::Shape;
use raskroy::model::{Job, Layout, Part, Placement, Plan, Quantity, Stock};
use raskroy::shop::{Query, Record, Register, Shop, Shortage};
use tempfile::TempDir;

const PARTS: usize = 100_000;
const PLANS: usize = 10_000;
const EACH: usize = PARTS / PLANS;
const NAMES: [&str; 7] = ["Косынка", "Ребро жёсткости", "Фланец", "Планка", "Кронштейн", "Накладка", "Стенка"];

fn part(number: usize) -> String {
    format!("АБВГ.{:06}.{:03}", number * 7919 % PARTS, number % 1000)
}

fn records<const FIELDS: usize>(
    shop: &Shop,
    register: Register,
    count: usize,
    row: impl Fn(usize) -> [(&'static str, String); FIELDS],
) {
    shop.put_all(register, (0..count).map(|number| Record::from(row(number)))).unwrap();
}

fn thickness(plan: usize) -> usize {
    1 + plan % 200
}

/// Each of so many products has its own parts, one order and one sheet.
pub fn prepare(shop: &Shop, products: usize) {
    let sized = |plan, length: &str, width: &str| {
        [
            ("grade", "09Г2С".to_owned()),
            ("thickness", thickness(plan).to_string()),
            ("length", length.into()),
            ("width", width.into()),
        ]
    };
    records(shop, Register::Items, products * EACH, |number| {
        let [grade, thickness, length, width] = sized(number / EACH, "100", "1000");
        [("designation", part(number)), ("name", NAMES[number % 7].into()), grade, thickness, length, width]
    });
    records(shop, Register::Items, products, |number| {
        [("designation", format!("И-{number}")), ("kind", "product".into())]
    });
    records(shop, Register::Components, products * EACH, |number| {
        [("parent", format!("И-{}", number / EACH)), ("item", part(number)), ("quantity", "1".into())]
    });
    records(shop, Register::Operations, products * EACH, |number| {
        [("item", part(number)), ("operation", "bending".into())]
    });
    records(shop, Register::Orders, products, |number| {
        [("number", format!("З-{number}")), ("customer", format!("Завод {}", number % 300))]
    });
    records(shop, Register::OrderLines, products, |number| {
        [("order", format!("З-{number}")), ("item", format!("И-{number}")), ("quantity", "1".into())]
    });
    records(shop, Register::Stock, products, |number| sized(number, "2000", "1000"));
}

/// For the order of that number. It leaves a remnant.
pub fn plan(number: usize) -> Plan {
    let (mut job, mut layout) = (Job::default(), Layout::new("sheet", 2000.0, 1000.0));
    (job.name, job.orders) = (format!("Раскрой {number}"), vec![format!("З-{number}")]);
    (job.material.grade, job.material.thickness) = ("09Г2С".into(), thickness(number) as f64);
    job.stock.push(Stock::sheet("sheet", 2000.0, 1000.0));
    for place in 0..EACH {
        job.parts.push(Part::new(part(number * EACH + place), Shape::rectangle(100.0, 1000.0), Quantity::Count(1)));
        layout.placements.push(Placement::new(part(number * EACH + place), 100.0 * place as f64, 0.0, 0.0));
    }
    let mut plan = Plan::new(job);
    plan.layouts.push(layout);
    plan
}

fn milliseconds<T>(action: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (action(), started.elapsed().as_secs_f64() * 1e3)
}

/// The file, and the folder that it goes with. `RASKROY_BENCH_DB` names a file to keep it in between runs.
pub fn large() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = std::env::var_os("RASKROY_BENCH_DB").map_or_else(|| folder.path().join("shop.db"), Into::into);
    if !path.exists() {
        let ((), time) = milliseconds(|| {
            let shop = Shop::open(&path).unwrap();
            prepare(&shop, PLANS);
            (0..PLANS).for_each(|number| drop(shop.accept(&plan(number), Shortage::Refuse).unwrap()));
        });
        println!("filled in {:.1} s, {} MB", time / 1e3, path.metadata().unwrap().len() >> 20);
    }
    (folder, path)
}

pub fn run() {
    time_registers(&large().1);
}

/// Each figure includes opening the database.
pub fn time_registers(path: &Path) {
    println!("{:18}{:>8}{:>8}{:>8}{:>8}{:>8}{:>8}   ms", "register", "rows", "open", "rare", "common", "none", "sort");
    let mut slowest = 0.0_f64;
    for &register in Register::ALL {
        let list = |words: &str, sort: Option<String>| {
            let mut query = Query::search(words);
            (query.limit, query.sort) = (Some(300), sort);
            milliseconds(|| Shop::open(path).unwrap().list(register, &query).unwrap())
        };
        let (page, opening) = list("", None);
        let first_column = page.to_json()["rows"][0].as_object().and_then(|row| row.keys().nth(1).cloned());
        let searching = ["4217", "ФЛАНЕЦ 09г2с", "нет такого"].map(|words| list(words, None).1);
        let [rare, common, none] = searching;
        println!(
            "{:18}{:8}{opening:8.1}{rare:8.1}{common:8.1}{none:8.1}{:8.1}",
            register.name(),
            page.total,
            list("", first_column).1
        );
        slowest = searching.into_iter().fold(slowest.max(opening), f64::max);
    }
    println!("slowest opening or search: {slowest:.1} ms");
}
