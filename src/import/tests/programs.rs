use super::*;
use crate::post::Post;
use crate::{Budget, Control, import, planner};

pub(super) const SQUARE: &str = "G21 G90\nG0 X20 Y-6\nM3\nG1 Y-1 F900\nX0\nG2 X-1 Y0 I0 J1\nG1 Y40\nG2 X0 Y41 I1 J0\nG1 X40\n\
    G2 X41 Y40 I0 J-1\nG1 Y0\nG2 X40 Y-1 I-1 J0\nG1 X17\nY-4\nM5\nM30\n";

#[test]
fn a_part_comes_back_from_its_own_program() {
    let job = |post: &str, special: &str| {
        format!(
            r#"{{"material": {{"thickness": 10}}, "spacing": 15, "margin": 15, "kerf": 2.4, "stock": [{{"id": "s", "length": 400, "width": 300}}],
            "parts": [{{"id": "p", "quantity": 2, "contours": [[[0, 0], [120, 0], [120, 50, 0.3], [70, 90], [0, 90]], [[30, 30, 1], [60, 30, 1]]]}}],
            "cutting": {{"process": "oxyfuel", "post": "{post}", "lead_in": 6, "lead_out": 3 {special}}}}}"#
        )
    };
    for (post, special) in [("linuxcnc", ""), ("hypertherm", ""), ("mach3", r#", "chain": 60"#), ("fangling", "")] {
        let job = import::parse_plan(job(post, special).as_bytes(), "".as_ref()).unwrap().job;
        let mut plan = planner::plan(&job, &Control::new(Budget::Work(20)), &|_| {}).unwrap();
        let programs = planner::programs(&mut plan, &Post::find(post).unwrap()).unwrap();
        let reading = read(&programs[0].1.bytes);
        assert_eq!(reading.parts.len(), 2, "{post}: {:?}", reading.faults);
        for part in &reading.parts {
            assert!(part.shape.poses_on(&job.parts[0].shape).next().is_some(), "{post}: {:?}", part.shape);
        }
    }
}

#[test]
fn the_kerf_is_guessed_aloud_until_it_is_given() {
    let guessed = read(SQUARE);
    assert_eq!(
        (size(only(&guessed)), only(&guessed).vertex_count(), faults(&guessed)),
        ([40.0; 2], 4, vec!["program-kerf-guessed"])
    );
    let given = read_with(SQUARE, DrawingOptions { program_kerf: Some(1.0), ..DrawingOptions::default() });
    assert_eq!((size(only(&given)), faults(&given)), ([41.0; 2], vec![]));
    let compensated = read(SQUARE.replace("M3\n", "G41\nM3\n"));
    assert_eq!((size(only(&compensated)), faults(&compensated)), ([42.0; 2], vec![]));
}

#[test]
fn a_tab_is_closed_with_a_warning_and_an_open_cut_is_no_part() {
    let tabbed = read(SQUARE.replace("G1 X17", "G1 X23"));
    assert_eq!((size(only(&tabbed)), faults(&tabbed)[0]), ([40.0; 2], "program-tabs"));
    assert!(refusal("G21 G90\nG0 X0 Y0\nM3\nG1 X100 F900\nM5\nM30\n").contains("open line"));
}

#[test]
fn a_program_too_long_to_learn_is_refused_and_an_endless_line_is_no_block() {
    let long = format!("{SQUARE}{}", "\n".repeat(crate::limits::SAMPLE_LINES));
    assert!(refusal(long).contains("at most 1000000 lines"));
    let endless = format!("{}\n{SQUARE}", "G1".repeat(crate::limits::BLOCK_BYTES));
    let post = crate::post::Library::shipped().find("grbl").unwrap();
    let reading = post.read(&crate::post::Program::new("", endless.into_bytes()));
    assert!(format!("{reading:?}").contains("nc-not-a-block"));
}
