//! Jobs and plans as releases wrote them. The fixtures are never edited: users' files like them must keep working.

use std::path::{Path, PathBuf};

use raskroy::text::Language;
use raskroy::{Budget, Control, import, planner, report, verify};
use serde_json::{Value, json};

const KINDS: [&str; 5] = ["contour", "linear", "coil", "guillotine", "stamping"];

fn fixture(kind: &str, file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-1/{kind}.{file}.json"))
}

#[test]
fn plans_of_format_1_open_and_verify_with_the_same_figures() {
    for kind in KINDS {
        let saved = import::read_plan(&fixture(kind, "plan")).unwrap();
        verify::plan(&saved).unwrap();
        let mut refreshed = saved.clone();
        planner::refresh(&mut refreshed);
        assert_eq!(
            (refreshed.totals.parts, refreshed.totals.stock),
            (saved.totals.parts, saved.totals.stock),
            "{kind}"
        );
        assert!((refreshed.totals.kim - saved.totals.kim).abs() < 1e-9, "{kind}");
        assert!(report::cutting_map(&saved, Language::Russian).unwrap().starts_with(b"%PDF"));
    }
}

/// The place of a stored value that `read` has lost or changed. It may have gained fields.
fn first_loss(stored: &Value, read: &Value) -> Option<String> {
    let within = |name: &dyn std::fmt::Display, stored, read| Some(format!("/{name}{}", first_loss(stored, read)?));
    match stored {
        Value::Object(fields) => fields.iter().find_map(|(name, value)| within(name, value, &read[name])),
        Value::Array(items) => items.iter().enumerate().find_map(|(index, item)| within(&index, item, &read[index])),
        _ => (stored != read).then(String::new),
    }
}

#[test]
fn plans_of_later_releases_open_whole_and_verify() {
    for name in ["4/document.raskroy", "4/cooled.plan.json", "8/contour.plan.json", "8/linear.plan.json"] {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-{name}"));
        let mut stored: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        stored.as_object_mut().unwrap().remove("variants");
        let plan = import::read_plan(&file).unwrap();
        assert_eq!(first_loss(&stored, &serde_json::from_str(&plan.to_json()).unwrap()), None, "{name}");
        verify::plan(&plan).unwrap();
    }
}

#[test]
fn jobs_of_format_1_are_planned_whole() {
    for kind in KINDS {
        let mut job = import::read_job(&fixture(kind, "job")).unwrap().job;
        job.cutting = None;
        let plan = planner::plan(&job, &Control::new(Budget::Work(20)).with_threads(1), &|_| {}).unwrap();
        assert!(plan.unplaced.is_empty() && !plan.layouts.is_empty(), "{kind}");
    }
}

#[test]
fn jobs_with_kits_taped_remnants_and_a_saw_are_planned_whole() {
    for (kind, pieces) in [("contour", 10), ("linear", 7)] {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-8/{kind}.job.json"));
        let job = import::read_job(&file).unwrap().job;
        let plan = planner::plan(&job, &Control::new(Budget::Work(20)).with_threads(1), &|_| {}).unwrap();
        assert_eq!(plan.totals.parts, pieces, "{kind}");
    }
}

/// Replaces or removes one value, found by a random walk from the root.
fn damage(value: &mut Value, random: &mut fastrand::Rng) {
    let odd = [
        json!(null),
        json!(0),
        json!(-1),
        json!(1e-9),
        json!(0.06),
        json!(3),
        json!(9e6),
        json!(1e300),
        json!(u32::MAX),
        json!(""),
        json!("fill"),
        json!([]),
        json!({}),
        json!(true),
    ];
    match value {
        Value::Object(fields) if !fields.is_empty() && random.u8(..20) > 0 => {
            let name = fields.keys().nth(random.usize(..fields.len())).unwrap().clone();
            if random.u8(..12) == 0 { drop(fields.remove(&name)) } else { damage(&mut fields[&name], random) }
        }
        Value::Array(items) if !items.is_empty() && random.u8(..20) > 0 => {
            let index = random.usize(..items.len());
            if random.u8(..12) == 0 { drop(items.remove(index)) } else { damage(&mut items[index], random) }
        }
        _ => *value = odd[random.usize(..odd.len())].clone(),
    }
}

#[test]
fn damaged_jobs_and_plans_are_refused_or_sound_but_never_panic() {
    let (mut random, mut opened) = (fastrand::Rng::with_seed(1), 0);
    for (kind, file) in KINDS.into_iter().flat_map(|kind| [(kind, "job"), (kind, "plan")]) {
        let sound: Value = serde_json::from_slice(&std::fs::read(fixture(kind, file)).unwrap()).unwrap();
        for round in 0..300 {
            let mut damaged = sound.clone();
            // Most of what can go wrong in a plan is in its layouts.
            damage(if file == "plan" && round % 2 == 0 { &mut damaged["layouts"] } else { &mut damaged }, &mut random);
            if let Ok(mut plan) = import::parse_plan(damaged.to_string().as_bytes(), Path::new("")) {
                planner::refresh(&mut plan);
                opened += usize::from(verify::plan(&plan).is_ok() && plan.totals.kim.is_finite());
            }
        }
    }
    assert!((100..2500).contains(&opened), "{opened}");
}
