use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::geometry::{Pose, Vector, Vertex};
use crate::nest::trials::{job, plan};
use crate::verify;

fn dart(die: Value) -> Value {
    let mut job = json!({"kind": "stamping", "material": {"thickness": 1}, "stock": [{"id": "sheet", "length": 1000, "width": 500}],
        "parts": [{"id": "dart", "quantity": "fill", "contours": [[[0, 0], [30, 50], [30, 20], [60, 10]]]}]});
    job["die"] = die;
    job
}

fn disc(length: u32, width: u32) -> Value {
    json!({"kind": "stamping", "material": {"thickness": 1}, "stock": [{"id": "sheet", "length": length, "width": width}],
        "parts": [{"id": "disc", "quantity": "fill", "circle": 75}]})
}

fn strips(json: &Value) -> Vec<Strip> {
    plan(json, 5000).layouts.remove(0).alternatives
}

fn figures(strip: &Strip) -> (f64, f64, u32) {
    ((strip.width * 100.0).round() / 100.0, (strip.pitch * 100.0).round() / 100.0, strip.blanks)
}

/// The worked examples of the thesis, as corrected, from the shipped tables alone.
#[test]
fn the_dart_has_the_published_widths_and_true_pitches() {
    let single = dart(json!({"schemes": ["single"]}));
    let at = |angle: f64| {
        let mut job = single.clone();
        job["parts"][0]["angles"] = json!([angle]);
        figures(strips(&job).iter().find(|strip| strip.direction == Direction::Along).unwrap())
    };
    assert_eq!((at(0.0), at(-54.44)), ((55.45, 55.40, 153), (53.12, 53.65, 162)));
    assert_eq!((at(-33.3).2, at(-33.8).2), (225, 234));
    assert!(strips(&single)[0].blanks >= 234 && strips(&dart(json!({})))[0].blanks >= 308);
}

#[test]
fn staggered_discs_give_the_corrected_counts() {
    let at_30_degrees = |json: &Value, target: usize, rows| {
        let study = Study::new(&job(json), 0);
        study.strip(&study.targets[target], &rows::discs(Scheme::Staggered, rows, 75.0, 76.0, 38.0 * 3_f64.sqrt()))
    };
    assert_eq!(figures(&at_30_degrees(&disc(3500, 1250), 1, 5)), (344.39, 76.0, 780));
    assert_eq!(at_30_degrees(&disc(4000, 1500), 0, 3).blanks, 1092);
    assert!(strips(&disc(3500, 1250))[0].blanks >= 780 && strips(&disc(4000, 1500))[0].kim >= 0.804);
}

#[test]
fn each_kind_of_die_has_its_width() {
    let width = |kind| {
        let mut job = dart(json!({"type": kind, "schemes": ["single"], "knife_tolerance": 0.2, "angle_range": [0, 0]}));
        job["stock"][0] = json!({"id": "coil", "width": 400});
        figures(&strips(&job)[0]).0
    };
    assert_eq!(["side-pressure", "guides", "one-knife", "two-knives"].map(width), [54.4, 55.45, 57.35, 59.05]);
}

/// A star of lines and arcs, or a hook that its neighbours can reach into.
fn concave(random: &mut Rng) -> Contour {
    if random.u8(..3) == 0 {
        let (arm, wall) = (30.0 + 30.0 * random.f64(), 3.0 + 5.0 * random.f64());
        let corners = [
            (0., 0.),
            (arm, 0.),
            (arm, 40.),
            (arm - wall, 40.),
            (arm - wall, wall),
            (wall, wall),
            (wall, 25.),
            (0., 25.),
        ];
        return Contour::new(corners.map(|(x, y)| Vertex::new(x, y, 0.0)).into());
    }
    let count = random.u32(5..11);
    let vertex = |corner: u32| {
        let at = Vector::at_angle(std::f64::consts::TAU * f64::from(corner) / f64::from(count))
            * (8.0 + 30.0 * random.f64());
        Vertex::new(at.x, at.y, if random.bool() { 0.0 } else { 0.2 * random.f64() - 0.1 })
    };
    Contour::new((0..count).map(vertex).collect())
}

fn gap(one: &Contour, other: &Contour) -> f64 {
    one.edges().flat_map(|edge| other.edges().map(move |its| edge.distance(&its))).fold(f64::MAX, f64::min)
}

#[test]
fn on_concave_blanks_the_bridge_is_kept_and_no_shorter_pitch_keeps_it() {
    let mut random = Rng::with_seed(1);
    for _ in 0..30 {
        let mut json = dart(json!({"bridge": 1.5, "max_rows": 4}));
        json["parts"][0] =
            json!({"id": "blank", "quantity": "fill", "mirror": true, "contours": [concave(&mut random)]});
        json["stock"][0] = json!({"id": "coil", "width": 600});
        let (job, angle) = (job(&json), random.f64() * 180.0);
        let study = Study::new(&job, 0);
        for sweep in study.sweeps() {
            let scheme = sweep.partner.scheme(sweep.in_one_row);
            let strip = study.at_angle(scheme, angle).unwrap();
            assert_eq!(
                verify::conflicts(&job, &stamping::of_strip(&job, 0, &strip, Vec::new())[0]),
                [],
                "{scheme:?} {json}"
            );
        }
        let outline = job.parts[0].shape.outline().posed(&Pose::new(Vector::ZERO, angle, false));
        let fed = |by: f64| outline.posed(&Pose::shift(Vector::new(by, 0.0)));
        let keeps =
            |pitch: f64| (1..=(100.0 / pitch) as u32).all(|step| gap(&outline, &fed(pitch * f64::from(step))) >= 1.51);
        let pitch = study.at_angle(Scheme::Single, angle).unwrap().pitch;
        assert!((10..100).all(|share| !keeps(pitch * f64::from(share) / 100.0)) && !keeps(pitch - 1e-3), "{json}");
    }
}

#[test]
fn one_row_of_discs_is_fed_by_a_diameter_and_a_bridge() {
    let strips = strips(&disc(2000, 100));
    let single = strips.iter().find(|strip| strip.rows == 1).unwrap();
    assert!((single.pitch - 75.0 - single.bridge).abs() < 1e-9, "{single:?}");
}

#[test]
fn opposed_blanks_interlock_at_the_least_pitch() {
    let mut json = dart(json!({"bridge": 2, "schemes": ["opposed-single"], "angle_range": [0, 0]}));
    json["parts"][0]["contours"] = json!([[[0, 0], [40, 0], [0, 30]]]);
    json["stock"][0] = json!({"id": "coil", "width": 100});
    // The leg, the bridge beside it, and the bridge across the hypotenuse taken along the feed.
    assert!((strips(&json)[0].pitch - (40.0 + 2.0 + 2.0 / 0.6)).abs() < 1e-4);
}

#[test]
fn a_finer_sweep_finds_nothing_better() {
    let mut random = Rng::with_seed(4);
    for stock in [json!({"id": "coil", "width": 600}), json!({"id": "sheet", "length": 2000, "width": 1000})] {
        let mut json = dart(json!({}));
        (json["parts"][0]["contours"], json["stock"][0]) = (json!([concave(&mut random)]), stock);
        let [usual, fine] = [1, 3].map(|fineness| {
            json["die"]["fineness"] = fineness.into();
            plan(&json, 1 << 20).totals.kim
        });
        assert!(fine <= usual * 1.001, "{usual} {fine}");
    }
}

#[test]
fn limits_offcuts_ready_strips_and_counted_orders_are_honoured() {
    let narrow = &strips(&dart(json!({"max_width": 60, "angle_range": [20, 70]})))[0];
    assert!(narrow.width <= 60.0 && (20.0..=70.0).contains(&(narrow.angle + stamping::turn(narrow.direction))));

    let mut long = dart(
        json!({"type": "side-pressure", "schemes": ["single"], "bridge": 1, "side_bridge": 1, "width_tolerance": 0}),
    );
    long["parts"][0] = json!({"id": "pad", "rect": [98, 38], "quantity": "fill"});
    long["stock"][0] = json!({"id": "sheet", "length": 430, "width": 345});
    let one_way = strips(&long)[0].blanks;
    long["die"]["both_ways"] = true.into();
    assert!(strips(&long)[0].blanks > one_way && strips(&long)[0].offcut_strips > 0);

    let mut ready = dart(json!({}));
    (ready["stock"][0], ready["parts"][0]["quantity"]) =
        (json!({"id": "strip", "length": 2000, "width": 70, "ready": true, "count": 3}), 1000.into());
    let short = plan(&ready, 5000);
    let strip = short.layouts[0].strip.as_ref().unwrap();
    assert_eq!((strip.width, strip.strips, short.unplaced["dart"]), (70.0, 1, 1000 - 3 * strip.blanks));
    ready["stock"][0]["count"] = Value::Null;
    assert_eq!(plan(&ready, 5000).totals.parts, 1000);
    ready["stock"][0]["width"] = 20.into();
    assert_eq!(plan(&ready, 5000).reasons["dart"].key(), "unplaced-no-strip");
}

#[test]
fn remnants_are_stamped_first_and_the_last_sheet_gives_only_the_strips_needed() {
    let order = |count: u32| {
        json!({"kind": "stamping", "material": {"thickness": 2}, "parts": [{"id": "pad", "quantity": count, "rect": [60, 45]}],
               "stock": [{"id": "new", "length": 2000, "width": 1000},
                         {"id": "left", "length": 737, "width": 410, "count": 1, "remnant": true}]})
    };
    let stock = |count| plan(&order(count), 200).layouts.into_iter().map(|layout| layout.stock).collect::<Vec<_>>();
    assert_eq!(stock(50), ["left"]);
    assert_eq!(stock(200), ["left", "new"]);
    let plan = plan(&order(200), 200);
    let last = &plan.layouts[1];
    let needed = last.placements.len().div_ceil(last.strip.as_ref().unwrap().per_strip as usize);
    assert_eq!(stamping::used_lanes(&plan.job, last).len(), needed);
    assert!(plan.totals.net_kim.unwrap() > 2.0 * plan.totals.kim && verify::plan(&plan).is_ok());
}
