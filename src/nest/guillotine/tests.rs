use fastrand::Rng;
use serde_json::{Value, json};

use crate::kinds::{guillotine, offcuts};
use crate::model::Layout;
use crate::nest::trials::{cheapest_division, cut_up, plan};
use crate::verify;

fn job(parts: impl IntoIterator<Item = ([u32; 2], u32)>, stock: Value) -> Value {
    let parts: Vec<Value> = (0..)
        .zip(parts)
        .map(|(id, (rect, count))| json!({"id": format!("p{id}"), "rect": rect, "quantity": count}))
        .collect();
    json!({"kind": "guillotine", "parts": parts, "stock": stock})
}

/// For each set of rectangles, the least boxes that guillotine cuts can part it from.
fn least_boxes(sizes: &[[u32; 2]], kerf: u32) -> Vec<Vec<[u32; 2]>> {
    let mut boxes: Vec<Vec<[u32; 2]>> = vec![Vec::new(); 1 << sizes.len()];
    for set in 1..boxes.len() {
        let [x, y] = sizes[set.trailing_zeros() as usize];
        let mut found = if set.is_power_of_two() { vec![[x, y], [y, x]] } else { Vec::new() };
        for subset in (1..set).filter(|subset| subset & set == *subset) {
            for (a, b) in boxes[subset].iter().flat_map(|a| boxes[set ^ subset].iter().map(move |b| (a, b))) {
                found.extend([[a[0] + b[0] + kerf, a[1].max(b[1])], [a[0].max(b[0]), a[1] + b[1] + kerf]]);
            }
        }
        found.sort_unstable();
        found.dedup_by(|later, kept| later[1] >= kept[1]);
        boxes[set] = found;
    }
    boxes
}

#[test]
fn small_orders_agree_with_brute_force() {
    let mut random = Rng::with_seed(1);
    for _ in 0..20 {
        let sizes: Vec<[u32; 2]> = (0..7).map(|_| [random.u32(150..900), random.u32(150..700)]).collect();
        let (boxes, stock) = (least_boxes(&sizes, 2), [([1200, 800], 10.0), ([1000, 500], 6.0)]);
        let least = cheapest_division(sizes.len(), |set| {
            let holds =
                |sheet: &[u32; 2]| boxes[set].iter().any(|size| size[0] + 10 <= sheet[0] && size[1] + 10 <= sheet[1]);
            stock.iter().filter(|(sheet, _)| holds(sheet)).map(|(_, price)| *price).reduce(f64::min)
        });
        let stock = stock.map(|([length, width], price)| json!({"id": length.to_string(), "length": length, "width": width, "price": price}));
        let mut job = job(sizes.into_iter().map(|size| (size, 1)), json!(stock));
        (job["kerf"], job["margin"]) = (2.into(), 5.into());
        assert!([50, 3000].into_iter().any(|work| plan(&job, work).totals.metal_cost == Some(least)), "{job}");
    }
}

#[test]
fn every_limit_of_the_shears_is_kept_in_small_and_large_orders() {
    let mut random = Rng::with_seed(2);
    for round in 0..40 {
        let most = if round % 4 == 0 { 120 } else { 8 };
        let parts: Vec<_> =
            (0..7).map(|_| ([random.u32(6..90) * 10, random.u32(6..60) * 10], random.u32(1..most))).collect();
        let stock = json!([{"id": "a", "length": 3000, "width": 1250}, {"id": "b", "length": 1400, "width": 700, "count": 2, "remnant": true}]);
        let mut job = job(parts, stock);
        let mut maybe = |value: u32| if random.bool() { value } else { 0 };
        job["shearing"] = json!({"stages": maybe(2 + round % 2), "blade": maybe(2000), "least_strip": maybe(25), "gauge": maybe(950), "like_strips": maybe(1) == 1});
        (job["kerf"], job["margin"], job["parts"][0]["angles"]) = (maybe(3).into(), maybe(8).into(), json!([0]));
        job["parts"][1]["quantity"] = if round % 5 == 0 { "fill".into() } else { 3.into() };
        assert!(plan(&job, 10).unplaced.is_empty(), "{job}");
    }
}

#[test]
fn a_large_order_repeats_a_few_dense_patterns() {
    let parts = [([610, 305], 2000), ([420, 410], 1500), ([990, 180], 900), ([250, 240], 3000)];
    let plan = plan(&job(parts, json!([{"id": "sheet", "length": 2500, "width": 1250}])), 300);
    assert!(plan.layouts.len() <= 12 && plan.totals.kim > 0.95, "{} {}", plan.layouts.len(), plan.totals.kim);
}

#[test]
fn another_outline_is_sheared_as_its_least_rectangle() {
    let askew = json!([[[0, 0], [800, 600], [770, 640], [370, 330], [-30, 40]]]);
    let job = json!({"kind": "guillotine", "parts": [{"id": "p", "contours": askew, "quantity": 10}], "stock": [{"id": "s", "length": 1000.1, "width": 500.1}]});
    assert_eq!(plan(&job, 20).totals.stock, 1);
}

#[test]
fn cuts_are_found_again_for_parts_moved_by_hand_unless_they_interlock() {
    let plan = plan(&job([([600, 400], 4)], json!([{"id": "s", "length": 2000, "width": 1000}])), 30);
    let largest = offcuts(&plan.job, &plan.layouts[0], [500.0, 200.0])[0].size();
    assert!(largest.x * largest.y >= 800_000.0);
    let faults = |spots: [(f64, f64, f64); 4]| {
        let mut layout = plan.layouts[0].clone();
        layout.placements.iter_mut().zip(spots).for_each(|(part, spot)| (part.x, part.y, part.angle) = spot);
        let layout = Layout { cuts: guillotine::of_placements(&plan.job, &layout, true), ..layout };
        verify::conflicts(&plan.job, &layout)
            .iter()
            .map(|conflict| conflict.reason.key().to_owned())
            .collect::<Vec<_>>()
    };
    assert!(faults([(10.0, 0.0, 0.0), (0.0, 500.0, 0.0), (1100.0, 30.0, 90.0), (1300.0, 0.0, 0.0)]).is_empty());
    assert_eq!(
        faults([(0.0, 0.0, 0.0), (1000.0, 0.0, 90.0), (400.0, 600.0, 0.0), (400.0, 400.0, 90.0)]),
        ["verify-not-freed"]
    );
}

#[test]
fn the_check_notices_each_broken_limit() {
    let good = plan(&job([([700, 400], 3), ([300, 190], 4)], json!([{"id": "s", "length": 2000, "width": 1000}])), 30);
    for (limit, key) in [
        (json!({"blade": 900}), "verify-blade"),
        (json!({"gauge": 100}), "verify-gauge"),
        (json!({"least_strip": 200}), "verify-narrow"),
        (json!({"stages": 1}), "verify-stages"),
    ] {
        let mut job = good.job.clone();
        job.shearing = serde_json::from_value(limit).unwrap();
        assert_eq!(verify::conflicts(&job, &good.layouts[0])[0].reason.key(), key);
    }
    let mut moved = good.layouts[0].clone();
    moved.placements[0].x += 1.0;
    assert_eq!(verify::conflicts(&good.job, &moved)[0].reason.key(), "verify-cut-hits-part");
}

#[test]
fn three_stages_stack_like_parts_within_a_strip() {
    // Only a strip of one large part and two stacks of three small ones leaves no waste.
    let mut job = job([([600, 900], 200), ([350, 300], 1200)], json!([{"id": "s", "length": 1300, "width": 1800}]));
    job["shearing"] = json!({"stages": 3});
    job["parts"].as_array_mut().unwrap().iter_mut().for_each(|part| part["angles"] = json!([0]));
    let plan = plan(&job, 50);
    assert_eq!((plan.totals.stock, plan.layouts.len(), plan.totals.merit.unwrap().optimal), (100, 1, true));
}

#[test]
fn the_last_sheet_is_packed_to_its_end() {
    let mut random = Rng::with_seed(3);
    let sizes = [cut_up([1900.0, 1000.0], 9, &mut random), cut_up([600.0, 1000.0], 5, &mut random)].concat();
    let plan = plan(
        &job(
            sizes.into_iter().map(|size| (size.map(|side| side as u32), 1)),
            json!([{"id": "s", "length": 2000, "width": 1000}]),
        ),
        400,
    );
    let largest = offcuts(&plan.job, &plan.layouts[1], [500.0, 200.0])[0].size();
    assert!(plan.totals.stock == 2 && largest.x * largest.y >= 1.35e6, "{largest:?}");
}

#[test]
fn an_order_of_many_kinds_is_laid_out_densely_within_the_limits() {
    let mut random = Rng::with_seed(4);
    let parts: Vec<_> =
        (0..320).map(|_| ([random.u32(4..30) * 50, random.u32(2..14) * 50], random.u32(1..4))).collect();
    let mut job = job(parts, json!([{"id": "s", "length": 3000, "width": 1500}]));
    job["shearing"] = json!({"stages": 3, "gauge": 2000});
    let [first, solved] = [0, 150].map(|work| plan(&job, work).totals);
    assert!(solved.stock < first.stock && solved.kim > 0.96, "{} {}", solved.kim, first.kim);
}

#[test]
fn a_mix_of_sheet_sizes_is_found_that_leaves_no_waste() {
    let stock = json!([{"id": "large", "length": 1500, "width": 1000}, {"id": "small", "length": 1000, "width": 1000}]);
    // The parts cover 5.5 m², which neither size holds without waste alone.
    let plan = plan(&job([([500, 500], 10), ([500, 250], 24)], stock), 200);
    let taken: f64 = plan.layouts.iter().map(|layout| f64::from(layout.repeat) * layout.length * layout.width).sum();
    assert_eq!(taken, 5.5e6);
}
