//! 500 orders of 20,000 pieces in 40 materials, planned and released by one command.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use raskroy::model::{Job, Part, Plan, Quantity};
use raskroy::shop::{Query, Record, Register, Shop};

const ORDERS: usize = 500;
const LINES: usize = 5;
const PIECES_A_LINE: usize = 8;
const GRADES: [&str; 4] = ["Ст3", "09Г2С", "S355", "12Х18Н10Т"];
const THICKNESSES: [u32; 8] = [2, 3, 4, 5, 6, 8, 10, 12];
const SECTIONS: [&str; 4] = ["Швеллер 20", "Швеллер 12", "Уголок 50×50×5", "Уголок 75×75×6"];
const MATERIALS: usize = 40;
const KINDS: usize = 25;

fn raskroy(database: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_raskroy"));
    command.arg("--db").arg(database).args(["--lang", "en", "shop"]).stdout(Stdio::null());
    command
}

/// 32 materials are sheet and 8 are bars. The orders fall due over the next week.
pub fn prepare(database: &Path) {
    let shop = Shop::open(database).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let sheets = GRADES.iter().flat_map(|grade| THICKNESSES.map(|thickness| (*grade, thickness)));
    for (material, (grade, thickness)) in sheets.enumerate() {
        let mut job = Job::default();
        job.material.grade = grade.into();
        job.material.thickness = thickness.into();
        for kind in 0..KINDS {
            let shape = crate::orders::plate(random.u64(..), 100.0 + 500.0 * random.f64().powi(2));
            job.parts.push(Part::new(format!("Д{material}-{kind}"), shape, Quantity::Count(1)));
        }
        let file = database.with_extension("json");
        std::fs::write(&file, Plan::new(job).to_json()).unwrap();
        assert!(raskroy(database).arg("keep-parts").arg(file).status().unwrap().success());
        let thickness = thickness.to_string();
        let lot =
            [("grade", grade), ("thickness", &thickness), ("length", "3000"), ("width", "1500"), ("quantity", "50")];
        shop.put(Register::Stock, &lot.into()).unwrap();
    }
    let bars = GRADES[..2].iter().flat_map(|grade| SECTIONS.map(|section| (*grade, section)));
    for (material, (grade, section)) in (GRADES.len() * THICKNESSES.len()..).zip(bars) {
        for kind in 0..KINDS {
            let [designation, length] = [format!("Д{material}-{kind}"), random.u32(300..4000).to_string()];
            let item = [("designation", &*designation), ("grade", grade), ("section", section), ("length", &length)];
            shop.put(Register::Items, &item.into()).unwrap();
        }
        let lot = [("grade", grade), ("section", section), ("length", "12000"), ("quantity", "200")];
        shop.put(Register::Stock, &lot.into()).unwrap();
    }
    let today = jiff::ZonedDateTime::now().date();
    let due = |order: usize| today.saturating_add(jiff::Span::new().days(1 + order as i64 % 7)).to_string();
    let orders = (0..ORDERS).map(|order| Record::from([("number", order.to_string()), ("due", due(order))]));
    shop.put_all(Register::Orders, orders).unwrap();
    let line = |number: usize| {
        let order = number / LINES;
        let item = format!("Д{}-{}", (order + 7 * (number % LINES)) % MATERIALS, random.usize(..KINDS));
        Record::from([("order", order.to_string()), ("item", item), ("quantity", PIECES_A_LINE.to_string())])
    };
    shop.put_all(Register::OrderLines, (0..ORDERS * LINES).map(line)).unwrap();
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let database = std::env::var_os("RASKROY_BENCH_DB").map_or_else(|| folder.path().join("shop.db"), Into::into);
    prepare(&database);
    let started = Instant::now();
    let mut planning = raskroy(&database).args(["plan", "--release", "--time", "115"]).spawn().unwrap();
    let mut memory = String::new();
    while planning.try_wait().unwrap().is_none() {
        memory = crate::peak_memory_of(&planning.id().to_string()).unwrap_or(memory);
        std::thread::sleep(Duration::from_millis(50));
    }
    let seconds = started.elapsed().as_secs_f64();
    let plans = Shop::open(&database).unwrap().list(Register::Plans, &Query::default()).unwrap();
    let sum = |key: &str| (0..plans.total).filter_map(|row| plans.cell(row, key).as_f64()).sum::<f64>();
    println!(
        "{} pieces on {} sheets and bars in {} plans, KIM {:.1} %: {seconds:.1} s, {memory}",
        sum("parts"),
        sum("sheets"),
        plans.total,
        100.0 * sum("parts_kg") / sum("stock_kg")
    );
}
