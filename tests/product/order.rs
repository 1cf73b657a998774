//! `raskroy order` and `inspect`, from drawings to jobs that run.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

#[test]
fn a_folder_becomes_jobs_that_run_and_inspect_says_where_each_figure_is_from() {
    let home = tempfile::tempdir().unwrap();
    let raskroy = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_raskroy"));
        let done =
            command.current_dir(&home).args(arguments).args(["--db", "shop.db", "--lang", "en"]).output().unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
        [done.stdout, done.stderr].map(|text| String::from_utf8(text).unwrap())
    };
    let (solids, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/solids"), home.path().join("Box"));
    std::fs::create_dir(&folder).unwrap();
    std::fs::copy(solids.join("z.step"), folder.join("Z 09Г2С 4шт.stp")).unwrap();
    std::fs::copy(solids.join("countersunk.step"), folder.join("pad.stp")).unwrap();

    raskroy(&["shop", "set", "k_factors", "radius_ratio=1", "k_factor=0.25"]);
    let seen: Value = serde_json::from_str(&raskroy(&["inspect", "Box/Z 09Г2С 4шт.stp", "--json"])[0]).unwrap();
    let part = &seen["parts"][0];
    assert_eq!([&part["thickness"], &part["quantity"], &part["grade"]], [&json!(3.0), &json!(4), &json!("09Г2С")]);
    assert_eq!(part["sources"], json!({"thickness": "file", "quantity": "name", "grade": "name"}));
    assert!(seen["warnings"][0].as_str().unwrap().contains("K-factor of 0.25"));

    let [listed, warnings] = raskroy(&["order", "Box", "--out", "jobs"]);
    assert!(listed.contains("Z: 200 × 111.8 mm, 4 pcs"), "{listed}");
    assert!(warnings.contains("No quantity is stated for pad"), "{warnings}");
    let [_, warnings] = raskroy(&["run", "jobs/Box, 10 mm.json", "--out", "out", "--work", "50"]);
    assert!(warnings.contains("countersinks") && warnings.contains("No quantity is stated"), "{warnings}");

    raskroy(&["order", "Box", "--out", "all", "--nest", "--time", "1"]);
    let results =
        home.path().join("all").read_dir().unwrap().flatten().filter(|entry| entry.path().join("map.pdf").exists());
    assert_eq!(results.count(), 2);
}
