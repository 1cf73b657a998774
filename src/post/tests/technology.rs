//! What each shipped post makes of a chart's row and of a machine's rules.

use super::{edited, round_trip, shipped};
use crate::geometry::Point;
use crate::model::*;
use crate::post::{Post, Program, test_figure};

/// The test figure with a mark, a spot, its hole pierced ahead, cut slowly and overcut, and a lift to its outline.
pub(super) fn expert_sheet() -> (Job, Layout) {
    let (mut job, mut layout) = test_figure();
    job.material.thickness = 10.0;
    let cutting = job.cutting.as_mut().unwrap();
    cutting.process = Process::Plasma;
    cutting.chart = Some(CutChart { feed: 1500.0, rapid: 9000.0, pierce_seconds: 0.7, small_hole_feed: None });
    cutting.technology = Some(Technology {
        current: Some(85.0),
        gas: "Air".to_owned(),
        pierce_height: Some(4.5),
        cut_height: Some(1.6),
        voltage: Some(128.0),
        family: "carbon".to_owned(),
        ..Technology::default()
    });
    let strokes = &mut layout.route.as_mut().unwrap().strokes;
    let overcut = strokes[0].edges().nth(1).unwrap().between(0.0, 0.125);
    strokes[0].moves.push(Move::along(&overcut, Role::Overcut));
    strokes[0].moves.iter_mut().for_each(|step| step.slow = true);
    strokes[0].from_edge = true;
    strokes[1].lift = true;
    let line = vec![Move { to: Point::new(90.0, 30.0), ..Move::default() }];
    let mark = Stroke { tool: Tool::Marker, start: Point::new(70.0, 30.0), moves: line, ..Stroke::default() };
    let spot = Stroke { tool: Tool::Spot, start: Point::new(45.0, 50.0), ..Stroke::default() };
    let pierce = Stroke { start: strokes[0].start, ..Stroke::default() };
    strokes.splice(0..0, [mark, spot, pierce]);
    (job, layout)
}

pub(super) fn unmarked_sheet() -> (Job, Layout) {
    let (job, mut layout) = expert_sheet();
    layout.route.as_mut().unwrap().strokes.remove(0);
    (job, layout)
}

/// The program on one line, its blocks parted by `|`, without the contours' numbers.
pub(super) fn text(post: &Post, job: &Job, layout: &Layout) -> String {
    let program = post.write(job, layout, 1).unwrap()[0].text();
    program.lines().filter(|line| !line.starts_with("(Contour")).flat_map(|line| [line, "|"]).collect()
}

pub(super) fn said(post: &Post, job: &Job, layout: &Layout) -> String {
    post.warnings(job, layout).iter().map(ToString::to_string).collect()
}

pub(super) fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "{piece} in {text}");
    }
}

pub(super) fn row(job: &mut Job) -> &mut Option<Technology> {
    &mut job.cutting.as_mut().unwrap().technology
}

#[test]
fn qtplasmac_gets_its_material_scribe_spot_height_lock_and_overcut() {
    let (mut job, layout) = expert_sheet();
    let post = edited("linuxcnc", &[]);
    assert_has(
        &text(&post, &job, &layout),
        &[
            "|(o=0, ph=4.5, pd=0.7, ch=1.6, kw=0.0, th=1, ca=85, cv=128, fr=1500)|T1 M6|G43 H0|G0 X70.0 Y30.0|M3 $1 S1|",
            "|M5 $1|T0 M6|G43 H0|G0 X45.0 Y50.0|M3 $2 S1|G91|G1 X0.000001 ",
            "|M62 P2|M67 E3 Q60|G1 X55.0 Y50.0 F#<_hal[plasmac.cut-feed-rate]>|",
            "|G90|M5 $0|G0 X47.0 Y50.0|M3 $0 S1|",
            "|M62 P3|G3 ",
            "|M63 P3|M5 $0|M63 P2|M67 E3 Q0|G0 ",
        ],
    );
    let read = round_trip(&post, &job, &layout);
    let strokes: Vec<_> = read.route.strokes.iter().map(|stroke| (stroke.tool, stroke.moves.len())).collect();
    assert_eq!(strokes, [(Tool::Marker, 1), (Tool::Spot, 0), (Tool::Cutter, 0), (Tool::Cutter, 4), (Tool::Cutter, 7)]);
    assert!(read.route.strokes[3].moves.iter().all(|step| step.slow));
    row(&mut job).as_mut().unwrap().material_number = Some(7);
    let by_number = text(&post, &job, &layout);
    assert!(by_number.contains("|M190 P7|M66 P3 L3 Q1|") && !by_number.contains("(o=0"));
    *row(&mut job) = None;
    assert_has(&text(&post, &job, &layout), &["|(o=0, ph=3.8, pd=0.7, ch=1.5, kw=0.0, th=1, fr=1500)|"]);
    assert_has(&said(&post, &job, &layout), &["a default pierce height of 3.8 mm"]);
    job.cutting.as_mut().unwrap().chart = None;
    assert!(!text(&post, &job, &layout).contains("(o=0"));
    assert_has(&said(&post, &job, &layout), &["on the control yourself", "feed"]);
}

#[test]
fn a_floating_head_lifts_first_and_never_probes_in_a_hole() {
    let (mut job, layout) = unmarked_sheet();
    let post = edited("mach3", &[]);
    assert_has(
        &text(&post, &job, &layout),
        &[
            "G40|G0 Z20.000|G0 X47.000 Y50.000|G31 Z-100 F500|G92 Z0|G0 Z1.500|G92 Z0|G0 Z4.500|M3|G4 P0.7|M5|G0 Z20.000|",
            "|G0 X55.000 Y50.000|G31 Z-100 F500|G92 Z0|G0 Z1.500|G92 Z0|G0 Z20.000|G0 X47.000 Y50.000|G0 Z4.500|M3|G1 Z1.600 ",
            "|G0 Z40.000|G0 X20.000 Y10.000|",
        ],
    );
    assert_has(
        &said(&post, &job, &layout),
        &["centre spots", "locking height control", "arc on", "floating head’s switch"],
    );
    *row(&mut job) = None;
    assert_has(&text(&post, &job, &layout), &["|G0 Z3.800|M3|"]);
    assert_has(&said(&post, &job, &layout), &["a default pierce height of 3.8 mm"]);
}

#[test]
fn the_way_aside_to_probe_is_counted_in_the_idle_path() {
    let (mut job, layout) = unmarked_sheet();
    job.cutting.as_mut().unwrap().post = "mach3".into();
    let driven = round_trip(&edited("mach3", &[]), &job, &layout).length(None);
    assert!(driven > layout.route.as_ref().unwrap().idle_length() + 15.0);
    let stated = crate::costing::sheet_totals(&job, &layout, Some(&edited("mach3", &[]))).idle_m * 1000.0;
    assert!((stated - driven).abs() < 0.01, "{stated} against {driven}");
}

#[test]
fn a_torch_left_on_the_plate_fails_the_read_back() {
    for name in ["mach3", "grbl-plasma"] {
        let fault = edited(name, &["codes.before_cut = ''"]).try_out().unwrap_err();
        assert_eq!(fault.cause().key(), "nc-fires-on-plate", "{name}");
        let fault = edited(name, &["codes.after_cut = 'G0 Z0'"]).try_out().unwrap_err();
        assert_eq!(fault.cause().key(), "nc-rapid-on-plate", "{name}");
    }
}

#[test]
fn hypertherm_chooses_a_process_only_by_codes_that_it_has() {
    let (mut job, layout) = expert_sheet();
    let post = edited("hypertherm", &[]);
    let process = "|G59 V503 F1|G59 V504 F85|G59 V505 F1|G59 V507 F31|M36 T3|M11|G00 X70.0 Y30.0|M09|";
    assert_has(&text(&post, &job, &layout), &[process, "|M10|M12|M36 T1|", "|M08 RF|M51|"]);
    // It cannot pierce ahead, so two cuts are all that start.
    assert_eq!(round_trip(&post, &job, &layout).pierces(), 2);
    job.material.thickness = 7.0;
    assert!(!text(&post, &job, &layout).contains("G59"));
    assert_has(&said(&post, &job, &layout), &["code for this thickness", "pierces ahead"]);
}

#[test]
fn every_post_cuts_an_expert_sheet_in_full_and_a_cut_whose_pierce_is_left_out_makes_its_own() {
    let (job, layout) = unmarked_sheet();
    let length: f64 = layout.route.iter().flat_map(|route| &route.strokes).map(Stroke::length).sum();
    for post in shipped() {
        assert!((round_trip(&post, &job, &layout).length(Some(Tool::Cutter)) - length).abs() < 0.5, "{}", post.name());
    }
    let post = edited("hypertherm", &["codes.edge_start = 'M50'"]);
    assert!(!text(&post, &job, &layout).contains("|M50|M50"));
}

#[test]
fn a_switch_is_written_though_its_figure_is_unknown() {
    let (job, layout) = unmarked_sheet();
    let post = edited("grbl", &["codes.cut_on = 'M3S{power}'", "codes.after_cut = '(a={power?}, b={current})'"]);
    assert_has(&text(&post, &job, &layout), &["|M3|", "|( b=85)|"]);
    assert_has(&said(&post, &job, &layout), &["power not set"]);
}

#[test]
fn a_restart_is_the_end_of_the_program_and_probes_clear_of_the_broken_cut() {
    let (job, layout) = unmarked_sheet();
    for post in shipped() {
        let programs = post.write_restart(&job, &layout, 1, 4).unwrap();
        assert!(programs[0].name.starts_with("R4_"), "{}", programs[0].name);
        assert_eq!(post.read_back(&job, &layout, &programs).unwrap().pierces(), 1, "{}", post.name());
        assert_eq!(post.write_restart(&job, &layout, 1, 5).unwrap_err().cause().key(), "post-no-contour");
    }
    let (marked_job, marked) = expert_sheet();
    let post = edited("linuxcnc", &[]);
    let rest = post.write_restart(&marked_job, &marked, 1, 4).unwrap();
    assert_eq!(post.read_back(&marked_job, &marked, &rest).unwrap().pierces(), 1, "the map does not number marks");
    let text = edited("mach3", &[]).write_restart(&job, &layout, 1, 4).unwrap()[0].text();
    assert_has(&text, &["G0 Z40.000\nG0 X20.000 Y10.000\nG0 X28.000 Y10.000\nG31"]);
}

#[test]
fn a_nested_dxf_holds_nominal_contours_and_marks_and_any_change_to_it_is_seen() {
    let (mut job, layout) = expert_sheet();
    job.kerf = 2.0;
    let post = edited("cypcut", &[]);
    let read = round_trip(&post, &job, &layout);
    assert!((read.length(Some(Tool::Cutter)) - job.parts[0].shape.perimeter()).abs() < 1e-4);
    assert_eq!((read.pierces(), read.length(Some(Tool::Marker))), (2, 20.0));
    let file = post.write(&job, &layout, 1).unwrap().remove(0);
    assert_eq!(file.name, "TEST-01.dxf");
    let changed = Program::new("A.dxf", file.text().replace("40\n10.000000", "40\n10.100000").into_bytes());
    assert_eq!(post.read_back(&job, &layout, &[changed]).unwrap_err().cause().key(), "post-drawing-differs");
    assert_eq!(post.write_dry_run(&job, &layout, 1, None).unwrap_err().cause().key(), "post-only-drawings");
}
