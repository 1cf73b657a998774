use std::f64::consts::PI;

use super::*;

/// Four pieces of S355, 200 by 100 by 12.
pub(crate) fn nc1(piece: &str, section: &str, code: &str, blocks: &str) -> String {
    let header = ["7", "D1", "1", piece, "S355J2", "4", section, code, "200.00,200.00", "100.00", "12", "12", "12.00"];
    let rest = ["0"; 7].into_iter().chain([""; 4]);
    let lines: Vec<String> = header.into_iter().chain(rest).map(|line| format!("  {line}\r\n")).collect();
    format!("ST\r\n** made for a test\r\n{}{}EN\r\n", lines.concat(), blocks.replace('|', "\r\n"))
}

const OUTLINE: &str = "AK|  v 0.00u 0 0|  200 0 0|  200 80 20|  180 100 0|  0 100 0|  0 0 0|";

#[test]
fn a_plate_has_its_contours_holes_slots_stamp_and_header() {
    let blocks = "IK| v 30u 70 -10| 50 70 -10| 30 70 0|BO| v 30.00s 30 18 0|\tv 80s 30 14 0.00l 20 0 90| v 130 30 10 0l 20 10 0|SI| v 100s 80 0 008 К-7|";
    let reading = read(encoding_rs::WINDOWS_1251.encode(&nc1("К-7", "PL12", "B", &[OUTLINE, blocks].concat())).0);
    let holes = PI * (100.0 + 81.0 + 49.0 + 25.0) + 14.0 * 20.0 + (30.0 * 20.0 - 100.0);
    assert_near(only(&reading).area(), 20_000.0 - 400.0 * (1.0 - PI / 4.0) - holes, 1e-6);
    let part = &reading.to_parts("file")[0];
    let stated = &reading.parts[0].particulars;
    assert_eq!(
        (part.id.as_str(), part.quantity.required(), &*part.texts[0].text, part.texts[0].height),
        ("К-7", 4, "К-7", 8.0)
    );
    assert_eq!((stated.thickness(), stated.grade(), faults(&reading)), (Some(12.0), Some("S355J2"), vec![]));
}

#[test]
fn what_is_not_cut_through_is_named() {
    let blocks = "BO| v 30 30 18 5| v 60 30g 12 0| v 90 30m 0| o 50 6 5 20|KA| 150 0 150 100 90 5|SC| 0 0 0|";
    let reading = read(nc1("P", "PL12", "B", &[&OUTLINE.replace("200 0 0", "200 0 0 45 2"), blocks].concat()));
    assert_eq!(faults(&reading), ["dstv-bevel", "dstv-on-edge", "dstv-blind", "dstv-thread", "dstv-unread-block"]);
    assert_eq!((only(&reading).holes().len(), reading.parts[0].marks.len()), (0, 5));
}

#[test]
fn a_half_circle_survives_the_rounding_of_its_radius() {
    let reading = read(nc1("P", "PL12", "B", "AK| v 0 0 116.85| 233.69 0 116.85| 0 0 0|"));
    assert_eq!(size(only(&reading)), [233.69, 233.69]);
}

#[test]
fn a_section_is_a_bar_and_only_a_job_of_bars_takes_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("b.nc1"), nc1("B1", "IPE100", "I", "BO| v 30 30 18|")).unwrap();
    let job = |kind: &str| {
        let text = format!(r#"{{"kind": "{kind}", "stock": [], "parts": [{{"id": "b", "drawing": "b.nc1"}}]}}"#);
        crate::import::parse_plan(text.as_bytes(), folder.path())
    };
    let bar = job("linear").unwrap().job.parts.remove(0);
    assert_eq!((bar.length(), bar.width(), bar.quantity.required(), bar.faults.len()), (200.0, 1.0, 4, 1));
    assert!(job("contour").unwrap_err().to_string().contains("needs a job of bars"));
}

#[test]
fn a_bad_line_is_refused_by_its_number() {
    assert!(refusal(nc1("P", "PL12", "B", &OUTLINE.replace("200 80", "200 ?"))).starts_with("line 30:"));
    assert!(refusal(nc1("P", "PL12", "B", OUTLINE).replace("EN\r\n", "")).contains("truncated"));
    assert!(refusal(nc1("P", "PL12", "B", OUTLINE).replace("  4\r", "  2.5\r")).starts_with("line 8:"));
}

#[test]
fn a_window_is_cut_and_a_deep_countersink_is_not() {
    let reading = read(nc1("P", "PL12", "B", "BO| v 20 20 0 0l 40 30 0| v 120 50 14 0| v 120 50s 38 12|"));
    assert_near(only(&reading).area(), 20_000.0 - 1200.0 - PI * 49.0, 1e-6);
    assert_eq!(faults(&reading), ["dstv-blind"]);
}

#[test]
fn only_the_front_is_marked() {
    let reading = read(nc1("P", "PL12", "B", "PU| v 20 20| 20 80|PU| h 90 20| 90 80|"));
    assert_eq!((reading.parts[0].marks.len(), faults(&reading)), (1, vec!["dstv-on-back"]));
}

#[test]
fn a_plate_with_no_outline_has_the_slanted_ends_of_its_header() {
    let mut lines: Vec<String> = nc1("P", "PL12", "B", "").lines().map(str::to_owned).collect();
    lines[18] = "  45".to_owned();
    let reading = read(lines.join("\n"));
    assert_near(only(&reading).area(), 15_000.0, 1e-6);
    assert_eq!((size(only(&reading)), faults(&reading)), ([200.0, 100.0], vec!["dstv-skew-plate"]));
}

#[test]
fn a_long_beam_raises_no_doubt() {
    assert_eq!(faults(&read(nc1("B", "IPE100", "I", "").replace("200.00,200.00", "18000"))), [""; 0]);
}

#[test]
fn a_bend_line_keeps_its_angle() {
    let reading = read(nc1("P", "PL12", "B", "KA| 150 0 150 100 -90 5|"));
    assert_eq!(
        reading.parts[0].bends.iter().map(|bend| (bend.angle, bend.radius)).collect::<Vec<_>>(),
        [(-90.0, Some(5.0))]
    );
}

#[test]
fn an_outline_that_belies_its_header_is_told_of() {
    assert_eq!(faults(&read(nc1("P", "PL12", "B", &OUTLINE.replace("200 0 0", "280 0 0")))), ["dstv-other-size"]);
}
