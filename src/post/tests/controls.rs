//! The rules of each control, as the data of its post state them.

use super::technology::{assert_has, expert_sheet, row, said, text, unmarked_sheet};
use super::{edited, random_sheet, round_trip};
use crate::model::*;
use crate::post::{Post, Program, test_figure};

fn on(process: Process) -> (Job, Layout) {
    let (mut job, layout) = test_figure();
    job.cutting.as_mut().unwrap().process = process;
    (job, layout)
}

#[test]
fn grbl_is_told_its_position_again_after_each_probe() {
    let (job, mut layout) = test_figure();
    let hole = &mut layout.route.as_mut().unwrap().strokes[0];
    hole.start = hole.moves.remove(0).to;
    let post = edited("grbl-plasma", &[]);
    let sound = post.write(&job, &layout, 1).unwrap().remove(0).text();
    assert_has(&sound, &["G0 Z3.8\nG0 X55.0 Y50.0\nM3 S1000\n"]);
    let unstated = Program::new("A.nc", sound.replace("G0 Z3.8\nG0 X55.0 Y50.0\n", "G0 Z3.8\n").into());
    assert_eq!(post.read_back(&job, &layout, &[unstated]).unwrap_err().cause().key(), "nc-arc-after-probe");

    let older = edited("grbl-plasma", &["control.probe_rounds_position = false"]);
    assert_has(&text(&older, &job, &layout), &["|G0 Z3.8|M3 S1000|"]);
    assert_has(&said(&older, &job, &layout), &["take the shipped post grbl-plasma"]);
}

#[test]
fn an_xpr_takes_its_record_after_m36_and_marks_with_its_own_torch() {
    let (mut job, layout) = expert_sheet();
    row(&mut job).as_mut().unwrap().material_number = Some(1153);
    let post = edited("hypertherm", &[]);
    let program = text(&post, &job, &layout);
    assert_has(&program, &["|M36 T1|G59 V509 F1153|G00 X70.0 Y30.0|M07 AR|G01 X90.0 Y30.0 F1500|M08|", "|M07 HS|"]);
    assert!(!program.contains("M09") && !program.contains("M11"));
    assert_eq!(round_trip(&post, &job, &layout).length(Some(Tool::Marker)), 20.0);
    let foreign = post.read(&post.write(&job, &layout, 1).unwrap()[0]).unwrap();
    assert_eq!((foreign.pierces(), foreign.length(Some(Tool::Marker))), (2, 20.0));
}

#[test]
fn fangling_marks_locks_the_height_and_takes_ten_thousand_lines() {
    let (job, layout) = expert_sheet();
    let post = edited("fangling", &[]);
    assert_has(&text(&post, &job, &layout), &["|M09|", "|M10|", "|M07|M38|", "|M08|M39|"]);
    assert_has(&said(&post, &job, &layout), &["set 1500 mm/min on the control", "set 0.7 s on the control"]);
    let (job, layout) = random_sheet(4, 900, 12);
    let programs = post.write(&job, &layout, 1).unwrap();
    assert!(programs.len() == 2 && programs.iter().all(|program| program.text().lines().count() <= 10_000));
}

#[test]
fn esab_has_other_switches_for_oxyfuel_and_counts_increments_after_82() {
    let (plasma, layout) = on(Process::Plasma);
    let oxyfuel = on(Process::Oxyfuel).0;
    let essi = edited("nce510-essi", &[]);
    assert_has(&text(&essi, &plasma, &layout), &["|32|31+1|82|3|CONTOUR_1|4|5|+470+500|6|53|47|39+1000|", "|54|"]);
    assert_has(&text(&essi, &oxyfuel, &layout), &["|6|7|39+1000|", "|8|"]);
    let eia = edited("nce510", &[]);
    assert_has(&text(&eia, &plasma, &layout), &["N1 G91|N2 G71|", " M65|", " M66|"]);
    assert!(!text(&eia, &oxyfuel, &layout).contains("M65"));
    for post in [essi, eia] {
        assert_eq!(post.read(&post.write(&oxyfuel, &layout, 1).unwrap()[0]).unwrap().pierces(), 2);
    }
}

#[test]
fn past_the_pierce_limit_an_edge_start_has_the_charts_wait_feed_and_cut_height() {
    let (mut job, mut layout) = unmarked_sheet();
    layout.route.as_mut().unwrap().strokes.drain(..2);
    let own = row(&mut job).as_mut().unwrap();
    own.pierce_height = None;
    own.pierce_limit = Some(8.0);
    assert_has(&text(&edited("mach3", &[]), &job, &layout), &["|G0 X47.000 Y50.000|G0 Z1.600|M3|G4 P0.7|"]);
    assert_has(&text(&edited("linuxcnc", &[]), &job, &layout), &["(o=0, ph=1.6, pd=0.7, ch=1.6,", "fr=1500)"]);
}

#[test]
fn comments_give_each_contour_the_number_that_it_has_on_the_map() {
    let (job, layout) = expert_sheet();
    let numbers = |name: &str| -> Vec<String> {
        let program = edited(name, &[]).write(&job, &layout, 1).unwrap()[0].text();
        program.lines().filter(|line| line.starts_with("(Contour")).map(str::to_owned).collect()
    };
    assert_eq!(numbers("linuxcnc"), ["(Contour 1)", "(Contour 2)", "(Contour 3)", "(Contour 4)"]);
    // It makes neither the spot nor the pierce ahead.
    assert_eq!(numbers("hypertherm"), ["(Contour 3)", "(Contour 4)"]);
}

#[test]
fn a_fault_among_the_codes_of_a_case_names_its_line() {
    let base = "format = 1\n[codes]\ncut_on = 'M07'\ncut_off = 'M08'\nend = 'M02'\n[when.oxyfuel]\n";
    for (line, key) in [("cut_of = 'M05'", "json-unknown-choice"), ("cut_off = 'M07'", "post-codes-alike")] {
        let error = Post::parse("own", &format!("{base}{line}\n")).unwrap_err();
        assert!(error.cause().key() == key && error.to_string().starts_with("line 7:"), "{error}");
    }
}
