use fastrand::Rng;
use serde_json::{Value, json};

use crate::kinds::{coil, offcuts};
use crate::model::Plan;
use crate::nest::trials::{cheapest_division, plan};
use crate::verify;

fn bars(parts: &[(f64, u32)], stock: Value) -> Value {
    let parts: Vec<Value> = (0..)
        .zip(parts)
        .map(|(id, (length, count))| json!({"id": format!("p{id}"), "length": length, "quantity": count}))
        .collect();
    json!({"kind": "linear", "parts": parts, "stock": stock})
}

fn with(mut job: Value, fields: Value) -> Value {
    job.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    job
}

fn repeats(plan: &Plan) -> Vec<(&str, u32)> {
    plan.layouts.iter().map(|layout| (layout.stock.as_str(), layout.repeat)).collect()
}

#[test]
fn small_orders_of_bars_and_coils_agree_with_brute_force() {
    let mut random = Rng::with_seed(1);
    for round in 0..60 {
        let sizes: Vec<(f64, u32)> =
            (0..4).map(|_| (f64::from(random.u32(300..1400)) / 2.0, random.u32(1..3))).collect();
        let pieces: Vec<f64> =
            sizes.iter().flat_map(|&(size, count)| std::iter::repeat_n(size, count as usize)).collect();
        let stock = [(1000.0, 10.0), (f64::from(random.u32(750..1600)), f64::from(random.u32(7..17)))];
        let knives = if round % 2 == 0 { 99 } else { random.u32(3..6) };
        let least = cheapest_division(pieces.len(), |set| {
            let taken =
                pieces.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1).map(|(_, size)| size + 3.0);
            let room = taken.sum::<f64>() - 3.0 + 20.0;
            stock
                .iter()
                .filter(|(size, _)| room <= *size && set.count_ones() < knives)
                .map(|(_, price)| *price)
                .reduce(f64::min)
        });
        let mut job = with(
            bars(
                &sizes,
                json!(stock.map(
                    |(length, price)| json!({"id": format!("{length}/{price}"), "length": length, "price": price})
                )),
            ),
            json!({"kerf": 3, "margin": 10}),
        );
        if round % 2 == 1 {
            job = serde_json::from_str(&job.to_string().replace("\"length\"", "\"width\"")).unwrap();
            job["stock"].as_array_mut().unwrap().iter_mut().for_each(|coil| coil["length"] = 5e5.into());
            job = with(job, json!({"kind": "coil", "slitting": {"knives": knives}}));
        }
        let totals = plan(&job, 60).totals;
        assert_eq!(totals.metal_cost, Some(least), "{job}");
    }
}

#[test]
fn the_optimum_beats_longest_first_and_only_it_is_called_optimal() {
    let job = bars(&[(3060.0, 60), (1620.0, 60), (1560.0, 60), (1380.0, 120)], json!([{"id": "bar", "length": 6000}]));
    let [solved, unsolved] = [300, 0].map(|work| plan(&job, work).totals);
    let merit = solved.merit.unwrap();
    assert_eq!((solved.stock, merit.least_stock, merit.baseline_stock), (90, Some(90), Some(110)));
    assert!(merit.optimal && (merit.saving.unwrap() - 2.0 / 11.0).abs() < 1e-9);
    assert_eq!((unsolved.stock, unsolved.merit.unwrap().optimal), (110, false));
}

#[test]
fn remnants_go_first_and_the_leftover_is_gathered_on_one_bar() {
    let stock = json!([{"id": "new", "length": 6000}, {"id": "old", "length": 2100, "remnant": true, "count": 2}]);
    let job =
        with(bars(&[(2000.0, 6)], stock), json!({"kerf": 4, "margin": 10, "sawing": {"clamp": 60, "allowance": 2}}));
    assert_eq!(repeats(&plan(&job, 200)), [("old", 2), ("new", 2)]);
    let plan = plan(&bars(&[(2600.0, 2), (1700.0, 2), (900.0, 1)], json!([{"id": "new", "length": 6000}])), 200);
    assert_eq!(offcuts(&plan.job, &plan.layouts[1], [500.0, 1.0])[0].size().x, 2500.0);
}

#[test]
fn mitred_ends_share_cuts() {
    // Four sides of 1560 with 45° ends on a section of 100: 6240 end to end, 5940 and three kerfs when turned in turn.
    let side = |more: Value| with(json!({"id": "side", "length": 1560, "quantity": 8, "mitres": [45, 45]}), more);
    let job = |part| json!({"kind": "linear", "parts": [part], "stock": [{"id": "bar", "length": 6000}], "kerf": 2, "sawing": {"depth": 100}});
    let mut shared = plan(&job(side(json!({}))), 200);
    assert_eq!((repeats(&shared), shared.totals.merit.unwrap().optimal), (vec![("bar", 2)], true));
    assert!((shared.layouts[0].placements[1].x - 1460.0 - 8_f64.sqrt()).abs() < 1e-9);
    assert_eq!(plan(&job(side(json!({"angles": [0]}))), 200).totals.stock, 3);
    shared.layouts[0].placements[1].angle = 0.0;
    assert!(!verify::conflicts(&shared.job, &shared.layouts[0]).is_empty());
}

#[test]
fn random_jobs_with_every_option_are_verified_and_complete() {
    let mut random = Rng::with_seed(2);
    for _ in 0..12 {
        let mut part = |id: u32| {
            let mitres = [(); 2].map(|()| [0, 0, 45, -45, 30][random.usize(..5)]);
            let quantity = if id == 0 { json!("fill") } else { json!(random.u32(..30)) };
            json!({"id": id.to_string(), "length": f64::from(random.u32(400..5400)) / 2.0, "quantity": quantity, "mitres": mitres, "mirror": random.bool()})
        };
        let parts: Vec<Value> = (0..6).map(&mut part).collect();
        let stock = json!([{"id": "a", "length": 6000}, {"id": "b", "length": 11700, "count": 2}]);
        let job = json!({"kind": "linear", "parts": parts, "stock": stock, "kerf": 2.5, "margin": 15, "sawing": {"depth": 60, "clamp": 120}});
        assert!(plan(&job, 20).unplaced.is_empty());
    }
}

#[test]
fn when_stock_runs_short_the_urgent_part_is_cut_and_the_rest_have_reasons() {
    let mut job = bars(&[(3000.0, 4), (2500.0, 4), (7000.0, 1)], json!([{"id": "bar", "length": 6000, "count": 2}]));
    job["parts"][1]["priority"] = 1.into();
    let plan = plan(&job, 100);
    let reasons: Vec<_> =
        plan.reasons.iter().map(|(id, reason)| (id.as_str(), plan.unplaced[id], reason.key())).collect();
    assert_eq!(reasons, [("p0", 4, "unplaced-no-stock"), ("p2", 1, "unplaced-too-long")]);
}

#[test]
fn an_order_of_many_lengths_and_little_time_is_solved_in_parts() {
    let mut random = Rng::with_seed(3);
    let sizes: Vec<(f64, u32)> = (0..500).map(|step| (f64::from(1000 + 3 * step), random.u32(1..3))).collect();
    let merit = plan(&bars(&sizes, json!([{"id": "bar", "length": 6000}])), 40).totals.merit.unwrap();
    assert!(merit.gap < 0.1 && merit.saving.is_some(), "{merit:?}");
}

#[test]
fn an_order_of_over_400_lengths_in_hundredths_is_solved_whole_and_proved() {
    // Each long piece has one mate that fills its bar to the hundredth, so any rounding or parting of the order loses.
    let mut random = Rng::with_seed(4);
    let long = (0..210).map(|step| 3100.0 + 4.0 * f64::from(step) + f64::from(random.u32(..100)) / 100.0);
    let mut sizes: Vec<(f64, u32)> =
        long.flat_map(|long| [(long, 1), (((6000.0 - long) * 100.0).round() / 100.0, 1)]).collect();
    sizes.extend([(1530.01, 6), (1469.99, 6), (1440.0, 6), (1560.0, 6)]);
    let totals = plan(&bars(&sizes, json!([{"id": "bar", "length": 6000}])), 3_000).totals;
    assert_eq!((totals.stock, totals.merit.unwrap().optimal), (216, true));
}

#[test]
fn a_coil_order_takes_the_least_length_and_opens_no_more_coils_than_there_are() {
    let metres = |count: u64| {
        let parts = json!([{"id": "a", "width": 500, "metres": 400}, {"id": "b", "width": 250, "metres": 400}, {"id": "c", "width": 200, "metres": 500}]);
        let job = json!({"kind": "coil", "parts": parts, "stock": [{"id": "coil", "width": 1000, "length": 2e6, "count": count}]});
        let plan = plan(&job, 300);
        assert!(plan.unplaced.is_empty() && plan.totals.stock <= count);
        plan.layouts.iter().map(|layout| layout.length * f64::from(layout.repeat) / 1e3).sum::<f64>()
    };
    assert_eq!(metres(1), 500.0);
    assert!((400.0..=420.0).contains(&metres(9)), "{}", metres(9));
}

#[test]
fn strips_ordered_by_length_and_mass_are_made_within_the_overrun() {
    let parts = json!([{"id": "a", "width": 300, "metres": 2700}, {"id": "b", "width": 200, "kg": 3140}]);
    let job = json!({"kind": "coil", "material": {"thickness": 2, "density": 7850}, "parts": parts, "margin": 5,
        "stock": [{"id": "coil", "width": 1110, "length": 600_000}], "slitting": {"overrun": 0.1}});
    let plan = plan(&job, 200);
    let tallies = coil::tallies(&plan.job, &plan.layouts);
    assert!((tallies[1].ordered - 1e6).abs() < 1e-3 && tallies.iter().all(|tally| tally.missing() == 0.0));
    let run: f64 = plan.layouts.iter().map(|layout| layout.length * f64::from(layout.repeat)).sum();
    // Three of `a` beside one of `b` for 900 m, and five of `b` for 20 m. With no width wasted it would be 918.2 m.
    let merit = plan.totals.merit.unwrap();
    assert!((run - 920e3).abs() < 2.0 && (merit.gap - 0.002).abs() < 2e-4 && !merit.optimal, "{run} {merit:?}");
    let delivered = 300.0 * tallies[0].made.min(2.97e6) + 200.0 * tallies[1].made.min(1.1e6);
    assert!((plan.totals.kim - delivered / (1110.0 * run)).abs() < 1e-6);
}

#[test]
fn the_gap_is_in_length_though_some_strips_are_ordered_by_count() {
    let parts = json!([{"id": "a", "width": 500, "quantity": 2}, {"id": "b", "width": 240, "metres": 400}]);
    let totals =
        plan(&json!({"kind": "coil", "parts": parts, "stock": [{"id": "coil", "width": 1000, "length": 1e6}]}), 200)
            .totals;
    // A whole coil, and 100 m of another where 96 m would hold the strips.
    assert!((totals.merit.unwrap().gap - (1100.0 / 1096.0 - 1.0)).abs() < 1e-5, "{:?}", totals.merit);
}

#[test]
fn spare_width_takes_the_overrun_and_no_more_knives_than_there_are() {
    let job = |knives| {
        json!({"kind": "coil", "parts": [{"id": "a", "width": 100, "quantity": 8}], "margin": 5,
        "stock": [{"id": "coil", "width": 1250, "length": 1e5}], "slitting": {"overrun": 0.25, "knives": knives}})
    };
    assert_eq!(
        [0, 10, 5].map(|knives| plan(&job(knives), 50).totals).map(|totals| (totals.parts, totals.stock)),
        [(10, 1), (9, 1), (8, 2)]
    );
}

#[test]
fn a_mitred_angle_is_never_turned_and_a_turned_one_is_refused() {
    let frame = |section: &str| {
        json!({"kind": "linear", "material": {"section": section}, "sawing": {"depth": 50}, "kerf": 2,
               "parts": [{"id": "rail", "length": 1200, "quantity": 4, "mitres": [45, 45], "mirror": true}],
               "stock": [{"id": "bar", "length": 6000}]})
    };
    let is_turned = |plan: &Plan| plan.layouts[0].placements.iter().any(|piece| piece.angle != 0.0 || piece.mirror);
    let of_angle = plan(&frame("Уголок 50×50×5"), 50);
    let mut of_tube = plan(&frame("Труба 50×50×3"), 50);
    assert!(is_turned(&of_tube) && !is_turned(&of_angle));
    let swings = |plan: &Plan| -> Vec<f64> {
        crate::kinds::linear::cuts(&plan.job, &plan.layouts[0]).iter().map(|cut| cut.swing).collect()
    };
    assert_eq!(swings(&of_tube), [45.0, -45.0, 45.0, -45.0, 45.0]);
    assert_eq!(swings(&of_angle), [45.0, -45.0].repeat(4));
    of_tube.job.sawing.symmetry = of_angle.job.sawing.symmetry;
    assert_eq!(verify::plan(&of_tube).unwrap_err().cause().key(), "verify-other-hand");
}
