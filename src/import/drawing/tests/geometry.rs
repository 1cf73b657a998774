//! From curves to parts.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::geometry::{Point, Vector};

#[test]
fn doubled_overlapping_and_broken_lines_make_one_clean_outline() {
    let mess = [
        line("0", [0.0, 0.0, 60.0, 0.0]),
        line("0", [100.0, 0.0, 40.0, 0.0]),
        line("0", [100.0, 0.04, 100.0, 50.0]),
        line("0", [100.01, 50.0, 100.01, 20.0]),
        lines(&[[100.0, 50.0], [70.0, 50.0], [69.999, 50.0], [-0.05, 50.0]]),
        lines(&[[0.0, 50.03], [0.0, 0.0], [0.0, 50.03]]),
        circle(50.0, 25.0, 5.0),
        " 0 ARC 10 50 20 25 40 5 50 10 51 200 0 ARC 10 50 20 25 40 5 50 200 51 10".to_owned(),
    ];
    let reading = read(&mess.concat());
    assert_eq!(fault_keys(&reading), [""; 0]);
    let shape = &reading.parts[0].shape;
    assert_eq!(shape.holes().len(), 1);
    assert!(shape.outline().vertices().len() <= 5);
    assert_near(shape.area(), 5000.0 - 25.0 * PI, 1.0);
}

#[test]
fn arcs_of_one_circle_become_a_circle() {
    let thirds: String =
        (0..3).map(|third| format!(" 0 ARC 10 5 20 5 40 30 50 {} 51 {}", third * 120, third * 120 + 120)).collect();
    assert_eq!(read(&thirds).parts[0].shape.outline().vertices().len(), 2);
}

#[test]
fn an_ellipse_becomes_few_arcs_within_a_hundredth() {
    for (major, ratio, most_arcs) in [(300.0, 0.4, 70), (8.0, 0.6, 20), (2000.0, 0.05, 130)] {
        let reading = read(&format!("0 ELLIPSE 10 0 20 0 11 {major} 21 0 40 {ratio}"));
        let outline = reading.parts[0].shape.outline();
        assert!(outline.vertices().len() <= most_arcs, "{} arcs", outline.vertices().len());
        for angle in (0..2000).map(|step| TAU * f64::from(step) / 2000.0) {
            assert!(outline.distance_to_point(Point::new(major * angle.cos(), major * ratio * angle.sin())) <= 0.01);
        }
    }
}

#[test]
fn a_rational_spline_that_is_a_circle_reads_as_one() {
    let square = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let control = |(index, [x, y]): (usize, [i32; 2])| {
        format!(" 10 {} 20 {} 41 {}", x * 40, y * 40, if index % 2 == 0 { 1.0 } else { 0.5_f64.sqrt() })
    };
    let knots: String = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|knot| format!(" 40 {knot}")).concat();
    let controls: String = square.into_iter().enumerate().map(control).collect();
    let reading = read(&format!("0 SPLINE 71 2 {knots} {controls}"));
    assert_eq!(reading.parts[0].shape.outline().vertices().len(), 2);
    assert_near(reading.parts[0].shape.area(), 1600.0 * PI, 1e-3);
}

#[test]
fn a_closed_spline_by_fit_points_passes_through_them_smoothly() {
    let points: Vec<Vector> = (0..12).map(|step| Vector::at_angle(TAU * f64::from(step) / 12.0) * 50.0).collect();
    let fits: String = points.iter().map(|point| format!(" 11 {} 21 {}", point.x, point.y)).collect();
    let reading = read(&format!("0 SPLINE 70 1 71 3 {fits}"));
    let outline = reading.parts[0].shape.outline();
    assert!(points.iter().all(|point| outline.distance_to_point(point.to_point()) <= 0.01));
    assert_near(outline.area(), 2500.0 * PI, 5.0);
}

#[test]
fn blocks_mirror_stretch_and_repeat() {
    let blocks =
        "0 SECTION 2 BLOCKS 0 BLOCK 2 D 10 5 20 0 0 LWPOLYLINE 70 1 10 5 20 -10 42 1 10 5 20 10 0 ENDBLK 0 ENDSEC";
    let bounds = |insert: &str| {
        let reading =
            read_with(file_with(blocks, &format!("0 INSERT 2 D {insert}")), &DrawingOptions::default()).unwrap();
        let bounds = reading.bounds();
        (reading.parts.len(), [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|at| at.round() as i32))
    };
    assert_eq!(bounds("10 100 20 0"), (1, [100, -10, 110, 10]));
    assert_eq!(bounds("10 100 20 0 41 -1"), (1, [90, -10, 100, 10]));
    assert_eq!(bounds("10 100 20 0 230 -1"), (1, [-110, -10, -100, 10]));
    assert_eq!(bounds("10 0 20 0 41 3"), (1, [0, -10, 30, 10]));
    assert_eq!(bounds("10 0 20 0 50 90 70 3 44 40"), (3, [-10, 0, 10, 90]));
}

#[test]
fn parts_lie_in_holes_and_may_touch() {
    let rings: String = [50.0, 40.0, 30.0, 20.0].map(|radius| circle(0.0, 0.0, radius)).concat();
    let reading = read(&(rings + &circle(60.0, 0.0, 10.0)));
    let holes: Vec<usize> = reading.parts.iter().map(|part| part.shape.holes().len()).collect();
    assert_eq!((holes, fault_keys(&reading).len()), (vec![1, 1, 0], 0));
}

#[test]
fn an_open_outline_names_its_gap_and_keeps_its_holes_from_being_parts() {
    let open = lines(&[[2.0, 0.0], [100.0, 0.0], [100.0, 50.0], [0.0, 50.0], [0.0, 0.0]]) + &circle(50.0, 25.0, 10.0);
    let reading = read(&open);
    assert!(reading.parts.is_empty());
    assert_eq!(
        reading.faults[0].message.to_string(),
        "a contour is open, with a gap of 2 mm at (1; 0), and is not cut"
    );
    assert_near(remedied(&open).parts[0].shape.area(), 5000.0 - 100.0 * PI, 1e-6);
}

#[test]
fn closing_an_overshot_corner_trims_it() {
    let overshot = lines(&[[-1.0, 0.0], [100.0, 0.0], [100.0, 50.0], [0.0, 50.0], [0.0, -1.0]]);
    assert_near(remedied(&overshot).parts[0].shape.area(), 5000.0, 1e-6);
}

#[test]
fn solid_bend_lines_do_not_split_a_part() {
    let bent =
        rectangle(0.0, 0.0, 100.0, 50.0) + &line("0", [30.0, 0.0, 30.0, 50.0]) + &line("0", [70.0, 0.0, 70.0, 50.0]);
    assert_eq!(fault_keys(&read(&bent)), ["drawing-lines-in-part"]);
    let reading = remedied(&bent);
    assert_eq!((reading.parts[0].shape.edges().count(), reading.parts[0].marks.len()), (4, 2));
}

#[test]
fn crossing_contours_are_left_out_with_their_place() {
    let reading = read(&(rectangle(0.0, 0.0, 100.0, 50.0) + &circle(100.0, 25.0, 10.0)));
    assert_eq!((fault_keys(&reading), reading.parts.len()), (vec!["drawing-contours-cross"], 1));
    let bow = read(&lines(&[[0.0, 0.0], [100.0, 50.0], [100.0, 0.0], [0.0, 60.0], [0.0, 0.0]]));
    assert_eq!((fault_keys(&bow), bow.parts.len()), (vec!["drawing-self-crossing"], 0));
}

#[test]
fn a_frame_is_noticed_and_goes_with_its_title_block() {
    let title = lines(&[[230.0, 5.0], [230.0, 60.0], [415.0, 60.0]]) + &line("0", [230.0, 30.0, 415.0, 30.0]);
    let paper = rectangle(0.0, 0.0, 420.0, 297.0) + &rectangle(20.0, 5.0, 395.0, 287.0) + &title;
    let drawing =
        paper + &rectangle(60.0, 100.0, 100.0, 50.0) + &circle(100.0, 125.0, 10.0) + &rectangle(300.0, 35.0, 20.0, 9.0);
    assert_eq!(fault_keys(&read(&drawing))[0], "drawing-frame");
    let reading = remedied(&drawing);
    assert_eq!((reading.parts.len(), reading.parts[0].shape.holes().len(), reading.faults.len()), (1, 1, 0));
    assert!(read(&(rectangle(0.0, 0.0, 297.0, 210.0) + &circle(50.0, 50.0, 10.0))).faults.is_empty());
}

#[test]
fn an_implausible_size_offers_other_units() {
    let file = file_with("0 SECTION 2 HEADER 9 $INSUNITS 70 6 0 ENDSEC", &rectangle(0.0, 0.0, 200.0, 100.0));
    assert_eq!(
        read_with(file, &DrawingOptions::default()).unwrap().faults[0].remedy,
        Some(Remedy::SetUnits(Units::Mm))
    );
    assert_eq!(remedied(&circle(0.0, 0.0, 1.0)).units, Units::Inch);
}

#[test]
fn layers_get_their_roles_from_names_and_linetypes() {
    let drawn = ["IV_BEND_DOWN", "Размеры", "Center~plate", "0 6 K5LT_THIN", "0 6 PHANTOM", "0 62 1"];
    let drawn: String = drawn.map(|layer| line(layer, [1.0, 1.0, 9.0, 9.0])).concat();
    let reading = read(&(rectangle(0.0, 0.0, 10.0, 10.0) + &drawn));
    let roles: Vec<String> = reading.layers.iter().map(|layer| format!("{} {:?}", layer.name, layer.role)).collect();
    let expected = "0 Cut, 0/K5LT_THIN Ignore, 0/PHANTOM Mark, 0/colour 1 Cut, Center plate Cut, IV_BEND_DOWN Mark, Размеры Ignore";
    assert_eq!(roles.join(", "), expected);
    assert_eq!(read(&(circle(0.0, 0.0, 9.0) + " 8 Bend_plate")).parts.len(), 1);
    assert_eq!(remedied(&(circle(0.0, 0.0, 9.0) + " 6 DASHED")).parts.len(), 1);
}
