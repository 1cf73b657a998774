use std::path::Path;

use super::*;
use crate::model::{ChartFigure, CutChart, Cutting, Job, Kind, MachineRules, Material, MaterialGroup, Plan, Process};
use crate::planner::Delivery;
use crate::post::{Library, test_figure};
use crate::shop::Shop;
use crate::text::{Origin, Severity, Warning};

fn data() -> ReferenceData {
    Shop::in_memory().unwrap().reference_data().unwrap()
}

fn sheet(grade: &str, thickness: f64) -> Metal {
    Metal { grade: Some(grade.to_owned()), thickness: Some(thickness), section: None }
}

fn steel(thickness: f64) -> Material {
    Material { grade: "Ст3".to_owned(), thickness, ..Material::default() }
}

fn cutting(job: &mut Job) -> &mut Cutting {
    job.cutting.as_mut().unwrap()
}

fn read(text: &str) -> Job {
    crate::import::parse_plan(text.as_bytes(), Path::new("")).unwrap().job
}

/// What the shipped plasma gives a job of this metal that states nothing.
fn fresh(data: &ReferenceData, metal: &Metal) -> Job {
    let mut job = Job::default();
    metal.write_to(&mut job.material, &data.grades);
    data.equip(&mut job, data.machine("Plasma 3015").unwrap());
    job
}

fn said(warnings: &[Warning]) -> String {
    warnings.iter().map(Warning::to_string).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_grade_is_known_however_it_is_spelt_and_keeps_its_variety() {
    let grades = Grades::default();
    for (written, usual) in [
        ("ст. 3", "Ст3"),
        ("СтЗсп5 ГОСТ 380-2005", "Ст3сп5"),
        ("St3ps", "Ст3пс"),
        ("Сталь 09г2c-12", "09Г2С-12"),
        ("20пс", "Сталь 20пс"),
        ("10кп", "10кп"),
        ("s355j2+n EN 10025-2", "S355J2+N"),
        ("D16AT", "Д16АТ"),
        ("AMg6БМ", "АМг6БМ"),
        ("EN AW-6061 T6", "6061-T6"),
        ("1.4301", "AISI 304"),
    ] {
        assert_eq!(grades.usual(written), usual);
        assert_eq!(grades.usual(usual), usual);
    }
    for other in ["20Х", "40ХМ", "40ХН", "Ст36", "AISI 304L", "Д16ч"] {
        assert!(grades.find(other).is_none(), "{other} is a metal of its own");
    }
}

#[test]
fn a_part_that_names_no_variety_takes_any_and_one_that_does_takes_no_other() {
    let grades = Grades::default();
    for (wanted, offered, fit) in [
        ("Д16", "Д16АМ", Fit::Sure),
        ("Д16Т", "Д16АТ", Fit::Sure),
        ("Ст3сп", "Ст3сп5", Fit::Sure),
        ("Д16АТ", "Д16", Fit::Unconfirmed),
        ("Ст3сп5", "Ст3сп", Fit::Unconfirmed),
        ("Д16АТ", "Д16АМ", Fit::Other),
        ("Ст3сп5", "Ст3кп", Fit::Other),
        ("20Х13", "20", Fit::Other),
        ("Hardox 450", "hardox450", Fit::Sure),
    ] {
        assert_eq!(grades.fit(wanted, offered), fit, "{wanted} from {offered}");
    }
    assert!(is_same_thickness(3.0, 2.99) && !is_same_thickness(0.1, 0.12) && !is_same_thickness(0.5, 0.55));
}

#[test]
fn a_change_of_material_gives_what_a_fresh_job_of_that_material_gets() {
    let data = data();
    let mut job = fresh(&data, &sheet("Ст3", 2.0));
    for metal in [sheet("12Х18Н10Т", 20.0), sheet("Ст3", 45.0), sheet("АМг3", 4.0), sheet("Ст3", 2.0)] {
        let warnings = data.set_metal(&mut job, &metal).unwrap();
        assert_eq!(job, fresh(&data, &metal));
        assert!(warnings.iter().all(|warning| warning.origin == Origin::Chart), "{}", said(&warnings));
    }
    assert!(data.set_metal(&mut job, &sheet("ст 3", 2.0)).is_none());
}

#[test]
fn stated_figures_stay_with_a_warning_until_they_are_restored() {
    let data = data();
    let mut job = fresh(&data, &sheet("Ст3", 4.0));
    let thick = fresh(&data, &sheet("Ст3", 16.0));
    // The second is the chart's own figure at a thickness that the job then passes through.
    job.kerf = 1.1;
    job.spacing = fresh(&data, &sheet("Ст3", 10.0)).spacing;
    let spacing = job.spacing;
    job.material.price_per_kg = Some(50.0);
    cutting(&mut job).chart.as_mut().unwrap().pierce_seconds = 3.0;
    cutting(&mut job).machine_rules.as_mut().unwrap().overcut = 0.0;
    data.set_metal(&mut job, &sheet("Ст3", 10.0)).unwrap();
    let warnings = data.set_metal(&mut job, &sheet("Ст3", 16.0)).unwrap();

    assert_eq!([job.kerf, job.spacing, job.margin], [1.1, spacing, thick.margin]);
    assert_eq!(job.material.price_per_kg, Some(50.0));
    let charted = thick.cutting.clone().unwrap();
    assert_eq!(cutting(&mut job).chart, Some(CutChart { pierce_seconds: 3.0, ..charted.chart.unwrap() }));
    assert_eq!(cutting(&mut job).machine_rules, Some(MachineRules { overcut: 0.0, ..charted.machine_rules.unwrap() }));
    assert_eq!(cutting(&mut job).technology, charted.technology);
    let [kept] = &warnings[..] else { panic!("{}", said(&warnings)) };
    assert_eq!((kept.origin, kept.severity), (Origin::Setup, Severity::Decision));
    assert!(["“Kerf, mm” is 1.1", "Time to pierce", "Overcut"].iter().all(|words| kept.to_string().contains(words)));

    assert!(data.restore(&mut job).is_empty());
    assert_eq!((job.kerf, job.cutting, job.material.price_per_kg), (thick.kerf, thick.cutting, Some(50.0)));
}

#[test]
fn prices_that_were_stated_for_one_metal_do_not_pass_to_another() {
    let data = data();
    let text = r#"{"material": {"grade": "Ст3", "thickness": 2, "price_per_kg": 40}, "parts": [],
                   "stock": [{"id": "thin", "length": 2000, "width": 1000, "price": 2100}]}"#;
    let mut thicker = read(text);
    data.set_metal(&mut thicker, &sheet("Ст3сп5", 8.0)).unwrap();
    assert_eq!((thicker.stock[0].price, thicker.material.price_per_kg), (None, Some(40.0)));
    let mut stainless = read(text);
    let warnings = data.set_metal(&mut stainless, &sheet("12Х18Н10Т", 2.0)).unwrap();
    assert_eq!((stainless.stock[0].price, stainless.material.price_per_kg), (None, Some(380.0)));
    assert!(said(&warnings).contains("Price per kg") && said(&warnings).contains("“thin”"), "{}", said(&warnings));
}

#[test]
fn another_process_brings_its_own_kerf_and_post_and_leaves_the_stated_gaps() {
    let data = data();
    let mut job = fresh(&data, &sheet("Ст3", 4.0));
    job.kerf = 1.1;
    job.margin = 33.0;
    let warnings = data.equip(&mut job, data.machine("Laser 3015").unwrap());
    assert!(job.kerf < 0.5 && job.margin == 33.0 && cutting(&mut job).post == "linuxcnc-laser");
    assert!(said(&warnings).contains("former process") && said(&warnings).contains("is 33"), "{}", said(&warnings));
}

#[test]
fn rules_that_are_switched_off_stay_off_and_come_back_as_the_machines() {
    let data = data();
    let mut job = fresh(&data, &sheet("Ст3", 10.0));
    data.switch_rules(&mut job, false);
    data.set_metal(&mut job, &sheet("Ст3", 2.0)).unwrap();
    assert_eq!((cutting(&mut job).machine_rules, cutting(&mut job).least_hole), (Some(MachineRules::default()), 0.0));
    data.switch_rules(&mut job, true);
    data.set_metal(&mut job, &sheet("Ст3", 6.0)).unwrap();
    assert_eq!(job, fresh(&data, &sheet("Ст3", 6.0)));
}

#[test]
fn a_die_takes_the_bridges_and_the_group_of_its_new_material() {
    let data = data();
    let of = |grade: &str, thickness| {
        let material = Material { grade: grade.to_owned(), thickness, ..Material::default() };
        let mut job = Job { kind: Kind::Stamping, material, ..Job::default() };
        data.complete(&mut job);
        job
    };
    let mut job = like_for_sheets(&of("08пс", 1.0)).unwrap();
    data.set_metal(&mut job, &sheet("АМг3", 4.0)).unwrap();
    assert_eq!(job.die, of("АМг3", 4.0).die);
    assert_eq!(job.die.unwrap().group, MaterialGroup::Aluminium);
}

#[test]
fn a_plans_file_whose_thickness_is_edited_gets_new_speeds_and_keeps_what_it_states() {
    let data = data();
    let mut job = read(
        r#"{"material": {"grade": "Ст3", "thickness": 4}, "parts": [], "stock": [], "spacing": 7,
            "cutting": {"process": "plasma", "machine": "Plasma 3015"}}"#,
    );
    data.complete(&mut job);
    let mut edited = read(&Plan::new(job).to_json());
    edited.material.thickness = 16.0;
    data.complete(&mut edited);
    assert_eq!(cutting(&mut edited).chart, cutting(&mut fresh(&data, &sheet("Ст3", 16.0))).chart);
    assert_eq!([edited.spacing, edited.kerf, cutting(&mut edited).lead_in], [7.0, 0.0, 0.0]);
}

#[test]
fn all_figures_of_a_plan_of_an_earlier_version_are_renewed() {
    let data = data();
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-4/cooled.plan.json");
    let mut job = like(&crate::import::read_plan(&file).unwrap().job);
    let before = job.clone();
    let warnings = data.set_metal(&mut job, &sheet("Ст3", before.material.thickness + 6.0)).unwrap();
    assert!(job.kerf != before.kerf && cutting(&mut job).chart != before.cutting.unwrap().chart);
    assert_eq!(said(&warnings), "");
}

#[test]
fn with_no_row_nothing_of_the_last_thickness_stays_and_all_that_is_missing_is_named() {
    let data = data();
    let post = Library::shipped().find("mach3").unwrap();
    let mut job = fresh(&data, &sheet("Ст3", 3.0));
    assert_eq!((job.kerf, post.uncharted(&job)), (1.61, vec![]));
    data.set_metal(&mut job, &sheet("Ст3", 45.0)).unwrap();
    let warning = post.warnings(&job, &test_figure().1).pop().unwrap().to_string();
    for words in ["45 mm", "feed of 1000", "no pierce dwell", "kerf of 3.8", "leads"] {
        assert!(warning.contains(words), "{warning}");
    }

    // What the user accepts in place of the row goes with the material.
    let mut stand_ins = StandIns::new(&job, post.uncharted(&job));
    stand_ins.speeds.feed = 200.0;
    stand_ins.accept(&mut job);
    assert_eq!(post.uncharted(&job), [] as [ChartFigure; 0]);
    data.set_metal(&mut job, &sheet("Ст3", 3.0)).unwrap();
    assert_eq!(job, fresh(&data, &sheet("Ст3", 3.0)));
}

#[test]
fn the_test_figure_has_the_feed_and_dwell_of_a_row() {
    let data = data();
    for (name, dwell, feed) in [("mach3", "G4 P0.75\n", "F2261\n"), ("grbl", "G4 P2\n", "F1100\n")] {
        let post = Library::shipped().find(name).unwrap();
        let delivery = Delivery::of_test_figure(&post, data.test_job(&post, None, steel(10.0)).unwrap()).unwrap();
        let text = delivery.files[1].text();
        assert!(text.contains(dwell) && text.contains(feed), "{text}");
        assert_eq!(data.test_job(&post, None, steel(45.0)).unwrap_err().cause().key(), "post-test-no-chart");
    }
}

#[test]
fn a_named_machine_gives_its_table_though_the_job_has_its_own_speeds_and_prices() {
    let own = Cutting {
        process: Process::Laser,
        machine: Some("хебр-1а".to_owned()),
        chart: Some(CutChart::default()),
        costs: Some(Default::default()),
        ..Cutting::default()
    };
    let mut job = Job { cutting: Some(own), ..test_figure().0 };
    data().complete(&mut job);
    assert_eq!((job.table().length, job.table().width), (Some(2500.0), Some(1250.0)));
    assert_eq!(cutting(&mut job).chart, Some(CutChart::default()));
}

#[test]
fn a_job_that_names_a_machine_is_told_of_a_missing_process_or_kerf() {
    let shop = Shop::in_memory().unwrap();
    let keys = |kerf: f64, process: Process| {
        let cutting = Cutting { process, machine: Some("Plasma 3015".into()), ..Cutting::default() };
        let mut job = Job { material: steel(10.0), kerf, cutting: Some(cutting), ..Job::default() };
        Vec::from_iter(shop.complete(&mut job).unwrap().iter().map(|warning| warning.key().to_owned()))
    };
    assert_eq!(keys(2.0, Process::Laser), ["setup-machine-of-other-process"]);
    assert_eq!(keys(0.0, Process::Plasma), ["setup-no-kerf"]);
    assert!(keys(2.0, Process::Plasma).is_empty());
}
