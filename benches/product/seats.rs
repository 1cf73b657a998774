//! Eight seats that accept plans on one server, which is stopped dead once among them; and the registers of a large shop
//! there. Run it as `.ci/postgres cargo bench -- seats`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use raskroy::ErrorKind;
use raskroy::shop::{Query, Register, Shop, Shortage};

use super::shop;

const SEATS: usize = 8;
const ACCEPTANCES: usize = 1_000;

pub fn run() {
    let (Ok(server), Ok(restart)) = (std::env::var("RASKROY_TEST_POSTGRES"), std::env::var("RASKROY_TEST_RESTART"))
    else {
        return println!("needs a server: .ci/postgres cargo bench -- seats");
    };
    let mut client = postgres::Client::connect(&format!("{server}/postgres"), postgres::NoTls).unwrap();
    let [busy, large] = ["busy", "large"].map(|name| {
        client.batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
        PathBuf::from(format!("{server}/{name}"))
    });
    accept_together(&busy, &restart);
    let (_folder, file) = shop::large();
    let started = Instant::now();
    let mut copy = Command::new(env!("CARGO_BIN_EXE_raskroy"));
    assert!(copy.arg("--db").arg(file).args(["shop", "copy"]).arg(&large).output().unwrap().status.success());
    println!("copied to the server in {:.1} s", started.elapsed().as_secs_f64());
    shop::time_registers(&large);
}

fn accept_together(address: &Path, restart: &str) {
    let first = Shop::open(address).unwrap();
    shop::prepare(&first, ACCEPTANCES);
    let received = total(&first, Register::Stock, "kg");
    let (next, failures, started) = (AtomicUsize::new(0), AtomicUsize::new(0), Instant::now());
    let work = |seat: Shop| {
        while let number @ ..ACCEPTANCES = next.fetch_add(1, Ordering::Relaxed) {
            while let Err(error) = seat.accept(&shop::plan(number), Shortage::Refuse) {
                // The connection was lost after the server had the whole change.
                if error.cause().key() == "shop-already-accepted" {
                    break;
                }
                assert_eq!(error.kind(), ErrorKind::System, "{error}");
                failures.fetch_add(1, Ordering::Relaxed);
                std::thread::sleep(Duration::from_millis(500));
            }
        }
    };
    std::thread::scope(|scope| {
        for seat in (0..SEATS).map(|_| Shop::open(address).unwrap()).collect::<Vec<_>>() {
            scope.spawn(|| work(seat));
        }
        while next.load(Ordering::Relaxed) < ACCEPTANCES / 2 {
            std::thread::sleep(Duration::from_millis(5));
        }
        assert!(Command::new("sh").args(["-c", restart]).status().unwrap().success());
    });
    let seconds = started.elapsed().as_secs_f64();
    let accepted = first.list(Register::Plans, &Query::default().filter("state", "accepted")).unwrap().total;
    let left = total(&first, Register::Stock, "kg");
    let gone = total(&first, Register::Plans, "parts_kg") + total(&first, Register::Plans, "scrap_kg");
    let is_balanced = left == received - gone && left == total(&first, Register::Ledger, "kg");
    let is_credited = total(&first, Register::Orders, "cut") == total(&first, Register::Orders, "ordered");
    println!("{accepted} accepted by {SEATS} seats in {seconds:.1} s; {failures:?} tries were told of the stop");
    assert!(accepted == ACCEPTANCES && is_balanced && is_credited);
    println!("the ledger balances to the gram");
}

/// Of a column, in thousandths.
fn total(shop: &Shop, register: Register, key: &str) -> i64 {
    let rows = shop.list(register, &Query::default()).unwrap();
    (0..rows.total).map(|row| (1e3 * rows.cell(row, key).as_f64().unwrap()).round() as i64).sum()
}
