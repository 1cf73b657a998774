//! Drawing sheets, and what on a drawing is probably no cut.

use std::f64::consts::PI;

use super::pictures::{IN_MM, pdf, svg};
use super::*;
use crate::geometry::Point;
use crate::import::{CurveRole, LayerRole};

/// An A4 border in single lines, with side columns and a title block that states 1:2.
const BORDER: &str = "0.5 w 20 5 m 205 5 l S 205 5 m 205 292 l S 205 292 m 20 292 l S 20 292 m 20 5 l S
    8 5 12 145 re S 8 30 m 20 30 l 8 65 m 20 65 l S
    20 60 m 205 60 l 20 45 m 205 45 l 20 20 m 205 20 l 85 5 m 85 60 l 155 5 m 155 45 l 180 20 m 180 45 l S
    BT /T 3 Tf 185 30 Td (1:2) Tj -90 20 Td (Bracket) Tj ET";
/// A view of 100 by 60 on paper with a hole, and its side view.
const VIEWS: &str = "40 200 100 60 re S 60 220 20 20 re S 160 200 20 60 re S";

/// The length of the first view, and two heavy marks of a section.
fn dimension(length: &str, width: &str) -> String {
    format!(
        "1 w 90 265 m 90 285 l 90 165 m 90 185 l S 0.18 w 40 200 m 40 188 l 140 200 m 140 188 l 40 190 m 140 190 l S
         40 190 m 44 190.6 l 44 189.4 l h 140 190 m 136 190.6 l 136 189.4 l h f
         BT /T 3 Tf 88 191 Td ({length}) Tj -60 40 Td ({width}) Tj ET"
    )
}

fn sheet(views: &str, notes: &str) -> Vec<u8> {
    pdf(&[&format!("{BORDER} {views} {notes}")], "")
}

#[test]
fn a_sheet_gives_its_main_view_at_the_scale_that_its_dimensions_confirm() {
    let reading = read(sheet(VIEWS, &dimension("200", "120")));
    assert_eq!((size(only(&reading)), only(&reading).holes().len()), ([200.0, 120.0], 1));
    assert_eq!(faults(&reading), ["drawing-view-taken", "drawing-border-left-out", "artwork-thin-lines"]);
    assert!(faults(&read(sheet(VIEWS, &dimension("200", "7")))).contains(&"pdf-stated-scale"));
}

#[test]
fn dimensions_that_belie_the_stated_scale_are_told_of() {
    let reading = read(sheet(VIEWS, &dimension("500", "300")));
    let doubt = reading.faults.iter().find(|fault| fault.message.key() == "drawing-other-scale").unwrap();
    assert!(doubt.message.to_string().contains("500 × 300"), "{}", doubt.message);
}

#[test]
fn the_flat_pattern_is_proposed_and_a_click_takes_another_view() {
    let notes = format!("{} BT /T 3 Tf 50 110 Td (Up 90 R 2) Tj ET", dimension("200", "120"));
    let file = sheet(&format!("{VIEWS} 45 90 70 50 re S"), &notes);
    assert_eq!(size(only(&read(&file))), [140.0, 100.0]);
    let clicked = read(&file).select(Point::new(100.0, 520.0), 2.0, true, 0.1).unwrap().choice;
    assert_eq!(clicked.role, LayerRole::Ignore);
    let curves = vec![CurveRole { role: LayerRole::Cut, ..clicked }];
    let reading = read_with(&file, DrawingOptions { curves, ..DrawingOptions::default() });
    assert_eq!((size(only(&reading)), only(&reading).holes().len()), ([200.0, 120.0], 1));
}

#[test]
fn within_a_border_with_no_dimensions_all_is_cut() {
    assert_eq!(read(sheet(VIEWS, "")).parts.len(), 2);
}

#[test]
fn a_panel_with_bend_lines_and_notes_is_no_border() {
    let panel =
        "0 0 210 297 re S 20 0 m 20 297 l 190 0 m 190 297 l 0 20 m 210 20 l 0 277 m 210 277 l S 90 90 30 30 re S
        BT /T 3 Tf 100 10 Td (Up 90) Tj 0 275 Td (Up 90) Tj ET";
    assert_eq!(size(only(&read(pdf(&[panel], "")))), [210.0, 297.0]);
}

#[test]
fn gaps_from_the_page_s_rounding_close_at_any_scale() {
    let file = pdf(&["0 0 m 50 0 l S 50.06 0.03 m 50 30 l 0 30 l 0 0.05 l S"], "");
    let reading = read_with(file, DrawingOptions { scale: Some(10.0), ..DrawingOptions::default() });
    assert_near(only(&reading).area(), 150_000.0, 200.0);
}

#[test]
fn a_circle_round_a_hole_is_not_cut_unless_it_is_chosen() {
    let file = svg(
        IN_MM,
        r#"<rect width="100" height="100"/><circle cx="50" cy="50" r="3.3"/><circle cx="50" cy="50" r="6.5"/>"#,
    );
    let reading = read(&file);
    assert_near(only(&reading).area(), 1e4 - PI * 3.3 * 3.3, 1e-6);
    assert_eq!(faults(&reading), ["drawing-countersinks"]);
    let curves = vec![CurveRole { at: Point::new(50.0, 56.5), role: LayerRole::Cut, contour: true }];
    assert_eq!(read_with(&file, DrawingOptions { curves, ..DrawingOptions::default() }).parts.len(), 2);
    let washer = svg(IN_MM, r#"<circle cx="50" cy="50" r="3.3"/><circle cx="50" cy="50" r="6.5"/>"#);
    assert_eq!(only(&read(washer)).holes().len(), 1);
}

#[test]
fn a_fill_on_a_hairline_part_is_a_mark() {
    let body = r#"<rect width="90" height="50" stroke-width="0.05"/><circle cx="30" cy="20" r="9" fill="navy" stroke="none"/>"#;
    let reading = read(svg(IN_MM, body));
    assert_eq!((only(&reading).area().round(), reading.parts[0].marks.len()), (4500.0, 1));
    assert_eq!(faults(&reading), ["drawing-marked-rings"]);
}

#[test]
fn strokes_saved_as_strips_or_as_three_lines_give_their_middle() {
    let strips =
        "-0.15 -0.15 70.3 0.3 re -0.15 39.85 70.3 0.3 re f -0.15 -0.15 0.3 40.3 re f 69.85 -0.15 0.3 40.3 re f";
    let three = "-0.15 -0.15 70.3 40.3 re S 0 0 70 40 re S 0.15 0.15 69.7 39.7 re S";
    for (content, note) in [(strips, "artwork-thin-fills"), (three, "drawing-strokes-merged")] {
        let reading = read(pdf(&[content], ""));
        assert_eq!((size(only(&reading)), only(&reading).holes().len()), ([70.0, 40.0], 0), "{note}");
        assert!(faults(&reading).contains(&note));
    }
}

#[test]
fn the_views_of_an_inventor_sheet_are_set_apart() {
    let circle = |x: u32, radius: u32| format!("0|CIRCLE|8|0|10|{x}|20|0|40|{radius}|");
    let block = |name: &str, body: String| format!("0|BLOCK|2|{name}|10|0|20|0|{body}0|ENDBLK|");
    let view = |name: &str| format!("0|INSERT|8|*IDW_BlockReferenceLayer|2|{name}|10|-10000|20|-10000|");
    let blocks = block("*I1", circle(0, 50) + &circle(20, 5)) + &block("*I2", circle(30, 40));
    let file = format!(
        "0|SECTION|2|BLOCKS|{blocks}0|ENDSEC|0|SECTION|2|ENTITIES|{}{}0|ENDSEC|0|EOF|",
        view("*I1"),
        view("*I2")
    );
    let reading = read(file.replace('|', "\n"));
    assert_near(only(&reading).area(), PI * (2500.0 - 25.0), 1e-6);
    assert_eq!(faults(&reading), ["drawing-view-taken"]);
}

/// A plate drawn 100 by 60, with a linear dimension along each side, and other entities.
fn dimensioned_dxf(written: [u32; 2], other: &str) -> String {
    let picture =
        |name: &str, text: u32| format!("0|BLOCK|2|{name}|10|0|20|0|0|MTEXT|10|0|20|0|40|3|1|{text}|0|ENDBLK|");
    let blocks = picture("*D1", written[0]) + &picture("*D2", written[1]);
    let plate = "0|LWPOLYLINE|70|1|10|0|20|0|10|100|20|0|10|100|20|60|10|0|20|60|";
    let dimensions = "0|DIMENSION|2|*D1|70|32|13|0|23|0|14|100|24|60|0|DIMENSION|2|*D2|70|33|13|0|23|0|14|0|24|60|";
    format!("0|SECTION|2|BLOCKS|{blocks}0|ENDSEC|0|SECTION|2|ENTITIES|{plate}{dimensions}{other}0|ENDSEC|0|EOF|")
        .replace('|', "\n")
}

#[test]
fn a_dxf_is_scaled_only_where_its_title_block_and_its_dimensions_agree() {
    let title = "0|TEXT|10|150|20|-40|40|3|1|1:5|";
    let reading = read(dimensioned_dxf([500, 300], title));
    assert_eq!((size(only(&reading)), faults(&reading)), ([500.0, 300.0], vec!["drawing-stated-scale"]));
    let reading = read(dimensioned_dxf([100, 60], title));
    assert_eq!((size(only(&reading)), faults(&reading)), ([100.0, 60.0], vec![]));
}

#[test]
fn dimensions_at_another_scale_offer_it() {
    let file = dimensioned_dxf([200, 120], "");
    let reading = read(&file);
    assert_eq!((size(only(&reading)), faults(&reading)), ([100.0, 60.0], vec!["drawing-other-scale"]));
    let mut options = DrawingOptions::default();
    options.apply(reading.faults[0].remedy.as_ref().unwrap());
    let mended = read_with(&file, options);
    assert_eq!((size(only(&mended)), faults(&mended)), ([200.0, 120.0], vec![]));
}

#[test]
fn a_note_gives_its_bend_line_a_way_and_an_angle() {
    let bend = "0|LINE|8|BEND|10|40|20|0|11|40|21|60|0|TEXT|10|42|20|30|40|3|1|DOWN 45.5%%d R 1.5|";
    let reading = read(dimensioned_dxf([100, 60], bend));
    let [bend] = reading.parts[0].bends[..] else { panic!("{:?}", reading.parts[0].bends) };
    assert_eq!((bend.at, bend.angle, bend.radius), (Point::new(40.0, 30.0), -45.5, Some(1.5)));
}

#[test]
fn letters_drawn_as_outlines_are_marked_and_a_stencil_is_cut() {
    let plate = r#"<rect width="100" height="60"/>"#;
    let l_and_t = r#"<path d="M10 10h1.5v8.5h5v1.5h-6.5z"/><path d="M28 10h8v1.5h-3.2v8.5h-1.6v-8.5h-3.2z"/>"#;
    let o = r#"<path d="M18.5 10h7v10h-7z"/><path d="M20 11.5h4v7h-4z"/>"#;
    let file = svg(IN_MM, &[plate, l_and_t, o].concat());
    let reading = read(&file);
    assert_eq!((only(&reading).holes().len(), reading.parts[0].marks.len()), (0, 4));
    assert_eq!(faults(&reading), ["drawing-lettering"]);
    let at = reading.parts[0].marks[0].edges().next().unwrap().middle();
    let curves = vec![CurveRole { at, role: LayerRole::Cut, contour: true }];
    assert_eq!(read_with(&file, DrawingOptions { curves, ..DrawingOptions::default() }).parts.len(), 2);
    let c = r#"<path d="M18.5 10h7v1.5h-5.5v7h5.5v1.5h-7z"/>"#;
    assert_eq!(only(&read(svg(IN_MM, &[plate, l_and_t, c].concat()))).holes().len(), 3);
}

#[test]
fn a_style_sheet_goes_on_after_a_declaration_that_is_not_understood() {
    let body = r#"<style>.off { --x: ?; display: none }</style><rect width="90" height="50"/><circle class="off" cx="30" cy="20" r="9"/>"#;
    assert_eq!(only(&read(svg(IN_MM, body))).holes().len(), 0);
}
