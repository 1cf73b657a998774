//! Saws, shears and presses, and the mitres of archived pieces.

use super::*;
use crate::model::Symmetry;

fn job_for(shop: &Shop, item: &str, count: u32) -> Job {
    put(shop, Register::Items, &[&format!("designation=Д;grade=Ст3;{item}")]);
    order(shop, "1", "Д", count);
    shop.orders().job(&shop.orders().batches(&["1"]).unwrap()[0], None).unwrap().job
}

#[test]
fn a_saw_gives_its_kerf_its_bundles_and_the_time_and_cost_of_the_queue() {
    let shop = new_shop();
    let saw = "name=Band saw;kerf=1,5;clamp=100;bundle=4;cut_seconds=30;sawing_rate=8;load_minutes=2;hour_cost=600";
    put(&shop, Register::Machines, &[saw]);
    let job = job_for(&shop, "section=Квадрат 20;length=2900", 16);
    assert_eq!((job.kerf, job.sawing.clamp), (1.5, 100.0));
    shop.queue().reserve(&solved(&job), Shortage::Receive).unwrap();
    // Two bundles of 2 min and three cuts of 0.5 min; and 24 sections of 4 cm² at 0.5 min.
    let minutes = 2.0 * 3.5 + 12.0;
    let queue = shop.queue().schedule(Some("Band saw")).unwrap();
    assert!((queue.sum("minutes").unwrap() - minutes).abs() < 0.01);
    let cost: f64 = column(&shop, Register::Plans, "cutting_cost").concat().parse().unwrap();
    assert!((cost - 10.0 * minutes).abs() < 0.1);
}

#[test]
fn shears_get_no_cut_longer_than_their_blade_whatever_the_job_says() {
    let shop = new_shop();
    let mut job = job_for(&shop, "thickness=6;length=5000;width=240;cutting=guillotine", 2);
    assert_eq!(solved(&job).unplaced["Д"], 2);
    job.shearing.blade = 6000.0;
    assert_eq!(shop.complete(&mut job).unwrap()[0].key(), "blanking-limit-taken");
    assert_eq!(job.shearing.blade, 3200.0);
}

#[test]
fn a_press_times_its_strokes_and_strips() {
    let shop = new_shop();
    put(&shop, Register::Machines, &["name=Blanking press;max_width=70;cut_seconds=3;load_minutes=1"]);
    put(&shop, Register::Stock, &["grade=Ст3;thickness=1;length=1000;width=1000"]);
    let plan = solved(&job_for(&shop, "thickness=1;length=60;width=60;cutting=stamping", 20));
    // One row of 15 or 16 blanks, so two strips.
    assert_eq!(plan.totals.minutes.map(f64::round), Some(2.0 + 1.0));
}

#[test]
fn the_archive_gives_mitres_with_the_depth_and_symmetry_of_their_section() {
    let shop = new_shop();
    let job = job_for(&shop, "section=Уголок 50×50×5;length=1200;mitres=45° / 22,5", 4);
    assert_eq!(
        (job.parts[0].mitres, job.sawing.depth, job.sawing.symmetry),
        ([45.0, 22.5], 50.0, Some(Symmetry::None))
    );
    let plan = solved(&job);
    assert!(shop.papers().norms(Subject::Plan(&plan)).unwrap().cell(0, "overall_kim").as_f64().unwrap() <= 1.0);
    assert!(refusal(shop.put(Register::Items, &record("designation=Д;mitres=45"))).contains("two ends"));

    let mut other = job.clone();
    other.parts[0].mitres = [30.0, -30.0];
    shop.registers().keep_parts(&other).unwrap();
    assert_eq!(column(&shop, Register::Items, "mitres"), ["30 / -30"]);
    assert!(refusal(shop.queue().reserve(&plan, Shortage::Receive)).contains('Д'));

    put(&shop, Register::Machines, &["name=Band saw;most_mitre=40"]);
    let mut steep = job;
    shop.complete(&mut steep).unwrap();
    assert_eq!(solved(&steep).reasons["Д"].key(), "unplaced-mitre");
}
