//! What CAD programs put into a file beside the part.

use std::f64::consts::PI;

use super::*;

fn plate() -> String {
    rectangle(0.0, 0.0, 90.0, 50.0) + &circle(20.0, 25.0, 5.0)
}

fn read_file(sections: &str, entities: &str) -> Reading {
    read_with(file_with(sections, entities), &DrawingOptions::default()).unwrap()
}

#[test]
fn features_sketches_lettering_and_no_cut_layers_make_no_holes() {
    let with_ring_on = |layer: &str| read(&format!("{} {} 8 {layer}", plate(), circle(60.0, 25.0, 8.0)));
    let ignored = "IV_FEATURE_PROFILES IV_FEATURE_PROFILES_DOWN IV_UNCONSUMED_SKETCHES IV_TOOL_CENTER_DOWN \
                   IV_ALTREP_FRONT NO_CUT NoCut Do~not~cut Don't~cut 5-non-cutting Не~резать НЕ_РІЗАТИ";
    for layer in ignored.split(' ') {
        let reading = with_ring_on(layer);
        assert_eq!((counts(&reading), fault_keys(&reading).len()), ([1, 1], 0), "{layer}");
    }
    for layer in ["TEXT_ONLY", "Part~label", "Lettering", "Надпись~детали", "IV_MARK_SURFACE"] {
        let reading = with_ring_on(layer);
        assert_eq!((counts(&reading), reading.parts[0].marks.len()), ([1, 1], 1), "{layer}");
        assert_eq!(fault_keys(&reading), ["drawing-marked-rings"]);
    }
    for layer in ["IV_INTERIOR_PROFILES", "IV_MARK_THROUGH", "TEXT_CUT", "Piano~cut", "No~1~cut", "Texture"] {
        assert_eq!(counts(&with_ring_on(layer)), [1, 2], "{layer}");
    }
}

#[test]
fn a_frozen_layer_hides_a_whole_block_and_one_that_is_off_only_what_takes_its_layer() {
    let with_layer = |style: &str| {
        let sections = format!(
            "0 SECTION 2 TABLES 0 LAYER 2 OLD {style} 0 ENDSEC 0 SECTION 2 BLOCKS
             0 BLOCK 2 INNER 0 CIRCLE 8 PART 10 60 20 25 40 4 0 ENDBLK 0 BLOCK 2 OUTER 0 INSERT 8 PART 2 INNER 0 ENDBLK 0 ENDSEC"
        );
        counts(&read_file(&sections, &(plate() + " 0 INSERT 8 OLD 2 OUTER")))
    };
    assert_eq!(with_layer("70 1 62 7"), [1, 1]);
    assert_eq!(with_layer("70 0 62 -7"), [1, 2]);
}

#[test]
fn a_hatch_of_release_12_is_not_cut() {
    for (block, data, holes) in [("*X7", "", 1), ("_X7", "1001 ACAD 1000 HATCH", 1), ("*U7", "", 2)] {
        let blocks =
            format!("0 SECTION 2 BLOCKS 0 BLOCK 2 {block} {} 0 ENDBLK 0 ENDSEC", rectangle(50.0, 10.0, 8.0, 8.0));
        assert_eq!(counts(&read_file(&blocks, &format!("{} 0 INSERT 2 {block} {data}", plate()))), [1, holes]);
    }
}

#[test]
fn inch_settings_with_no_units_are_doubted_where_inches_would_fit_a_sheet() {
    let faults = |header: &str, length: f64| {
        read_file(&format!("0 SECTION 2 HEADER {header} 0 ENDSEC"), &rectangle(0.0, 0.0, length, 8.0)).faults
    };
    assert_eq!(faults("9 $MEASUREMENT 70 0", 14.0)[0].remedy, Some(Remedy::SetUnits(Units::Inch)));
    assert_eq!(faults("9 $MEASUREMENT 70 0 9 $INSUNITS 70 0", 14.0).len(), 1);
    assert_eq!(faults("9 $MEASUREMENT 70 0", 600.0), []);
    assert_eq!(faults("9 $MEASUREMENT 70 1", 14.0), []);
    assert_eq!(faults("9 $MEASUREMENT 70 0 9 $INSUNITS 70 4", 14.0), []);
}

#[test]
fn a_sketch_in_any_one_plane_is_read_in_that_plane() {
    let planes = [
        ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0], "210 0 220 -1 230 0"),
        ([0.0, 1.0, 0.0], [0.0, 0.0, 1.0], "210 1 220 0 230 0"),
        ([1.0, 0.0, 0.0], [0.0, 0.6, 0.8], "210 0 220 -0.8 230 0.6"),
    ];
    for (across, up, normal) in planes {
        let point = |code: usize, [x, y]: [f64; 2]| -> String {
            (0..3).map(|axis| format!(" {} {}", code + 10 * axis, across[axis] * x + up[axis] * y)).collect()
        };
        let line = |from, to| format!(" 0 LINE {} {}", point(10, from), point(11, to));
        let sides = line([0.0, 0.0], [90.0, 0.0]) + &line([90.0, 0.0], [0.0, 60.0]);
        let spline =
            format!(" 0 SPLINE {} {} {}", point(11, [0.0, 60.0]), point(11, [0.0, 30.0]), point(11, [0.0, 0.0]));
        let reading = read(&format!("{sides} {spline} {} {normal}", circle(20.0, 15.0, 5.0)));
        assert_eq!(fault_keys(&reading), ["drawing-side-plane"]);
        assert_near(reading.parts[0].shape.area(), 2700.0 - 25.0 * PI, 1e-3);
        assert_near(reading.parts[0].shape.holes()[0].bounds().centre().x, 20.0, 1e-6);
    }
}

#[test]
fn the_two_sides_of_a_stroke_are_one_contour() {
    let outline = rectangle(-0.15, -0.15, 90.3, 50.3) + &rectangle(0.15, 0.15, 89.7, 49.7);
    let reading = read(&(outline + &circle(20.0, 25.0, 3.15) + &circle(20.0, 25.0, 2.85)));
    assert_eq!((counts(&reading), fault_keys(&reading)), ([1, 1], vec!["drawing-strokes-merged"]));
    assert_near(reading.parts[0].shape.area(), 4500.0 - 9.0 * PI, 0.1);
    let inlay = read(&(plate() + &circle(60.0, 25.0, 15.0) + &circle(60.0, 25.0, 14.8)));
    assert_eq!((counts(&inlay), fault_keys(&inlay)), ([2, 2], vec!["drawing-lines-doubled"]));
    assert_eq!(fault_keys(&read(&(circle(0.0, 0.0, 40.0) + &circle(0.0, 0.0, 38.0)))), [""; 0]);
}

#[test]
fn exploded_dimensions_make_no_part_and_enlarge_none() {
    let tick = |x: f64, y: f64, _| lines(&[[x - 1.0, y - 1.0], [x + 1.0, y + 1.0]]);
    let open = |x: f64, y: f64, reach: f64| lines(&[[x + reach, y + 0.6], [x, y], [x + reach, y - 0.6]]);
    let closed = |x: f64, y: f64, reach: f64| lines(&[[x, y], [x + reach, y + 0.6], [x + reach, y - 0.6], [x, y]]);
    let solid =
        |x: f64, y: f64, reach: f64| format!(" 0 SOLID 10 {x} 20 {y} 11 {0} 21 {y}.6 12 {0} 22 {y}.1", x + reach);
    let unseen = |_, _, _| String::new();
    type Terminator<'a> = &'a dyn Fn(f64, f64, f64) -> String;
    // With the gap between the part and the extension lines, and by how much the dimension line stops short.
    let styles: [(Terminator, f64, f64); 7] = [
        (&tick, 2.0, 0.0),
        (&tick, 0.0, 0.0),
        (&open, 0.0, 0.0),
        (&closed, 0.0, 0.0),
        (&closed, 2.0, 3.0),
        (&solid, 0.0, 0.0),
        (&unseen, 2.0, 0.0),
    ];
    for (number, (terminator, gap, short)) in styles.into_iter().enumerate() {
        let dimension =
            |y: f64| lines(&[[short, y], [90.0 - short, y]]) + &terminator(0.0, y, 3.0) + &terminator(90.0, y, -3.0);
        let extensions = [0.0, 90.0].map(|x| lines(&[[x, 50.0 + gap], [x, 72.0]])).concat();
        let reading = read(&(plate() + &extensions + &dimension(60.0) + &dimension(70.0)));
        assert_eq!((counts(&reading), fault_keys(&reading)), ([1, 1], vec!["drawing-dimensions"]), "style {number}");
        assert_near(reading.parts[0].shape.area(), 4500.0 - 25.0 * PI, 1e-6);
    }
}

#[test]
fn a_title_block_beside_the_part_is_named() {
    let drawing = plate() + " 0 LWPOLYLINE 8 Title_Block 70 1 10 100 20 0 10 285 20 0 10 285 20 55 10 100 20 55";
    assert_eq!(fault_keys(&read(&drawing)), ["drawing-title-block"]);
    let reading = remedied(&drawing);
    assert_eq!((counts(&reading), reading.faults.len()), ([1, 1], 0));
}
