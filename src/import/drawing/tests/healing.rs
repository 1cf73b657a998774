//! Contours with slips in them, from a drawing or from a job, and what is said of them.

use std::f64::consts::PI;
use std::path::Path;

use serde_json::{Value, json};

use super::*;
use crate::geometry::{Contour, Shape};
use crate::import::parse_plan;
use crate::model::Plan;
use crate::post::Post;
use crate::{Budget, Control, planner};

fn job_of(part: Value) -> Value {
    json!({"parts": [part], "stock": [{"id": "s", "length": 400, "width": 300}], "spacing": 6, "margin": 8, "kerf": 1,
           "cutting": {"process": "plasma", "post": "linuxcnc", "lead_in": 4, "lead_out": 2}})
}

fn parsed(file: &Value) -> Result<Plan> {
    parse_plan(file.to_string().as_bytes(), Path::new(""))
}

/// Nested, routed and verified as the machine would read it.
fn cut(job: &Job) -> Plan {
    let mut plan = planner::plan(job, &Control::new(Budget::Work(1)).with_threads(1), &|_| {}).unwrap();
    assert_eq!(planner::programs(&mut plan, &Post::find("linuxcnc").unwrap()).unwrap().len(), 1);
    plan
}

/// The same contour from each of its vertices, either way round.
fn every_way(outline: &Value) -> Vec<Contour> {
    let outline: Contour = serde_json::from_value(outline.clone()).unwrap();
    let from_each = |contour: Contour| {
        let vertices = contour.vertices().to_vec();
        (0..vertices.len()).map(move |first| Contour::new([&vertices[first..], &vertices[..first]].concat()))
    };
    from_each(outline.reversed()).chain(from_each(outline)).collect()
}

#[test]
fn spikes_slits_backsteps_and_loops_leave_a_contour_of_a_job_that_can_be_cut() {
    let slips = [
        (json!([[40, 50], [40, 70], [40, 50]]), "spike"),
        (json!([[39.99999, 50], [40, 70], [40.00001, 50]]), "spike"),
        (json!([[40.004, 50], [40, 30], [39.996, 50]]), "spike"),
        (json!([[40, 50], [40.7, 49.996]]), "spike"),
        (json!([[40, 50], [40.7, 50.06]]), "spike"),
        (json!([[-0.5, 50, -2.414], [0, 50.5]]), "loop"),
    ];
    for (slip, word) in slips {
        let mut outline = vec![json!([0, 0]), json!([80, 0]), json!([80, 50])];
        outline.extend(slip.as_array().unwrap().iter().cloned());
        outline.extend((word == "spike").then(|| json!([0, 50])));
        for (number, outline) in every_way(&outline.into()).into_iter().enumerate() {
            let plan = parsed(&job_of(json!({"id": "p", "contours": [outline]}))).unwrap();
            assert_near(plan.job.parts[0].shape.area(), 4000.0, 1.5);
            assert_near(plan.job.parts[0].shape.perimeter(), 260.0, 0.1);
            assert!(plan.warnings.len() == 1 && plan.warnings[0].to_string().contains(word), "{slip}");
            if number == 0 {
                assert!(planner::warnings(&cut(&plan.job), None).contains(&plan.warnings[0]));
            }
        }
    }
}

#[test]
fn sound_contours_and_those_of_a_plan_stay_as_given() {
    let pointed = json!([[[0, 0], [40, 0], [80, 0], [200, 0.4], [80, 1], [80, 50], [0, 50]]]);
    let plan = parsed(&job_of(json!({"id": "p", "contours": pointed}))).unwrap();
    assert_eq!(
        (&plan.job.parts[0].shape, plan.warnings.len()),
        (&serde_json::from_value::<Shape>(pointed).unwrap(), 0)
    );

    let slit = json!([[[0, 0], [80, 0], [80, 50], [40.004, 50], [40, 30], [39.996, 50], [0, 50]]]);
    let mut file = job_of(json!({"id": "p", "contours": slit}));
    file["stock"] = json!([{"id": "s", "contours": slit}]);
    assert!(parsed(&file).unwrap().warnings[1].to_string().starts_with("remnant “s”: a spike"));
    file["layouts"] = json!([{"stock": "s", "length": 80, "width": 50, "placements": []}]);
    let plan = parsed(&file).unwrap();
    assert_eq!((plan.job.parts[0].shape.vertex_count(), plan.warnings.len()), (7, 0));
}

#[test]
fn a_hole_that_touches_an_edge_is_kept_and_one_that_crosses_is_refused() {
    let disc = |x: f64, y: f64| json!([[x + 8.0, y, 1], [x - 8.0, y, 1]]);
    let with_holes = |holes: &[Value]| {
        let contours = [&[json!([[0, 0], [80, 0], [80, 50], [0, 50]])], holes].concat();
        parsed(&job_of(json!({"id": "p", "contours": contours})))
    };
    let kept = [
        (vec![disc(40.0, 8.0)], 1),
        (vec![json!([[40, 50], [30, 30], [50, 30]])], 1),
        (vec![disc(30.0, 25.0), disc(46.0, 25.0)], 2),
        (vec![disc(30.0, 25.0), disc(30.0, 25.0)], 1),
    ];
    for (holes, count) in kept {
        let plan = with_holes(&holes).unwrap();
        assert_eq!((plan.job.parts[0].shape.holes().len(), plan.warnings.len()), (count, 1));
        assert_eq!(cut(&plan.job).totals.pierces, count as u64 + 1);
    }
    assert_eq!(with_holes(&[disc(40.0, 6.0)]).unwrap_err().cause().key(), "shape-contours-cross");

    let reading =
        read(&(rectangle(0.0, 0.0, 80.0, 50.0) + &lines(&[[40.0, 50.0], [30.0, 30.0], [50.0, 30.0], [40.0, 50.0]])));
    assert_eq!(fault_keys(&reading), ["drawing-hole-touches"]);
    assert_near(reading.parts[0].shape.area(), 3800.0, 1.0);
    let across = read(&(rectangle(0.0, 0.0, 80.0, 50.0) + &circle(40.0, 25.0, 25.0)));
    assert_eq!((counts(&across), fault_keys(&across)), ([1, 0], vec!["drawing-contours-cross"]));
}

#[test]
fn an_outline_that_goes_round_a_hole_by_a_slit_is_an_outline_and_a_hole() {
    let keyholed = json!([
        [0, 0],
        [80, 0],
        [80, 50],
        [0, 50],
        [0, 25],
        [30, 25],
        [30, 35],
        [50, 35],
        [50, 15],
        [30, 15],
        [30, 25],
        [0, 25]
    ]);
    for outline in every_way(&keyholed) {
        let plan = parsed(&job_of(json!({"id": "p", "contours": [outline]}))).unwrap();
        assert_eq!((plan.job.parts[0].shape.holes().len(), plan.warnings.len()), (1, 1));
        assert_near(plan.job.parts[0].shape.area(), 3600.0, 1e-6);
    }
    let bow = json!({"id": "p", "contours": [[[0, 0], [40, 25], [80, 50], [80, 0], [40, 25], [0, 60]]]});
    assert_eq!(parsed(&job_of(bow)).unwrap_err().cause().key(), "shape-crosses-itself");
}

#[test]
fn a_loop_at_a_corner_of_a_drawing_is_cut_off() {
    let sides = lines(&[[0.0, 50.0], [0.0, 0.0], [80.0, 0.0], [80.0, 50.0], [-0.2, 50.0]]);
    let reading = read(&(sides + " 0 ARC 10 -0.2 20 50.2 40 0.2 50 0 51 270" + &lines(&[[0.0, 50.2], [0.0, 50.0]])));
    assert_eq!(fault_keys(&reading), ["drawing-loop-removed"]);
    assert_eq!(counts(&reading), [1, 0]);
    assert_near(reading.parts[0].shape.area(), 4000.0, 0.01);
}

#[test]
fn parts_that_each_have_their_own_copy_of_an_edge_stay_apart() {
    let first = rectangle(0.0, 0.0, 80.0, 50.0);
    let pair = first.clone() + &rectangle(80.0, 10.0, 40.0, 30.0) + &circle(100.0, 25.0, 5.0);
    assert_eq!((counts(&read(&pair)), fault_keys(&read(&pair))), ([2, 1], vec!["drawing-shared-edge"]));
    assert_near(read(&pair).parts[1].shape.area(), 1200.0 - 25.0 * PI, 1e-6);
    let bent = remedied(&pair);
    assert_eq!((counts(&bent), bent.parts[0].marks.len()), ([1, 1], 1));
    let grid: String =
        (0..6).map(|cell| rectangle(f64::from(cell % 3) * 40.0, f64::from(cell / 3) * 30.0, 40.0, 30.0)).collect();
    assert_eq!((counts(&read(&grid)), read(&grid).leftovers.len()), ([6, 0], 0));

    let bend = line("0", [30.0, 0.0, 30.0, 50.0]);
    assert_eq!(counts(&read(&(first.clone() + &bend + &bend))), [1, 0]);
    let flanged = first + &lines(&[[80.0, 0.0], [120.0, 0.0], [120.0, 50.0], [80.0, 50.0]]);
    assert_eq!(counts(&read(&flanged.repeat(2))), [1, 0]);
}

#[test]
fn an_outline_broken_by_tabs_keeps_its_holes_however_it_branches() {
    let left = lines(&[[39.0, 0.0], [0.0, 0.0], [0.0, 50.0], [39.0, 50.0]]);
    let middle = lines(&[[41.0, 0.0], [80.0, 0.0], [80.0, 50.0], [41.0, 50.0]]);
    let right =
        lines(&[[80.0, 0.0], [120.0, 0.0], [120.0, 24.0]]) + &lines(&[[80.0, 50.0], [120.0, 50.0], [120.0, 26.0]]);
    let drawing = left + &middle + &right + &circle(20.0, 25.0, 5.0) + &circle(100.0, 25.0, 5.0);
    let reading = read(&drawing);
    let mut options = DrawingOptions::default();
    reading.faults.iter().filter_map(|fault| fault.remedy.as_ref()).for_each(|remedy| options.apply(remedy));
    assert_eq!((reading.parts.len(), options.close_gaps.len()), (0, 3));
    assert_eq!(counts(&read_with(file_with("", &drawing), &options).unwrap()), [1, 2]);
}

#[test]
fn the_faults_of_a_drawing_stay_with_its_parts_in_a_saved_plan_and_are_said_once() {
    let folder = tempfile::tempdir().unwrap();
    let open = lines(&[[202.0, 0.0], [260.0, 0.0], [260.0, 50.0], [200.0, 50.0], [200.0, 0.0]]);
    std::fs::write(
        folder.path().join("set.dxf"),
        file_with("", &(circle(0.0, 0.0, 20.0) + &circle(90.0, 0.0, 30.0) + &open)),
    )
    .unwrap();
    let file = job_of(json!({"id": "p", "dxf": "set.dxf"})).to_string();
    let plan = cut(&parse_plan(file.as_bytes(), folder.path()).unwrap().job);
    let reopened = parse_plan(plan.to_json().as_bytes(), Path::new("")).unwrap();
    let warnings = planner::warnings(&reopened, None);
    let of_drawing: Vec<String> =
        warnings.iter().map(ToString::to_string).filter(|text| text.starts_with("set.dxf")).collect();
    assert_eq!(of_drawing, ["set.dxf: a contour is open, with a gap of 2 mm at (201; 0), and is not cut"]);
}
