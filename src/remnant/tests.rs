use super::*;
use crate::geometry::Curve;
use crate::geometry::Vector;
use crate::model::{Part, Placement, Quantity, Stock};

/// A sheet of 3000 × 1500 with rectangles given as x, y, length, width.
fn nest(boxes: &[[f64; 4]]) -> (Job, Layout) {
    let mut job = Job { spacing: 10.0, kerf: 2.0, stock: vec![Stock::sheet("s", 3000.0, 1500.0)], ..Job::default() };
    let mut layout = Layout::new("s", 3000.0, 1500.0);
    for (number, [x, y, length, width]) in boxes.iter().enumerate() {
        job.parts.push(Part::new(number.to_string(), Shape::rectangle(*length, *width), Quantity::Count(1)));
        layout.placements.push(Placement::new(number.to_string(), *x, *y, 0.0));
    }
    (job, layout)
}

#[test]
fn a_filled_end_leaves_a_rectangle_and_one_straight_cut() {
    let (job, layout) = nest(&[[10.0, 10.0, 980.0, 1480.0]]);
    let [remnant] = &find(&job, &layout)[..] else { panic!("one remnant") };
    assert_eq!(remnant.shape.bounds().size(), Vector::new(2000.0, 1500.0));
    assert_eq!(remnant.shape.outline().vertices().len(), 4);
    assert_eq!(remnant.crop.len(), 1);
    assert!(remnant.crop[0].0.iter().all(|vertex| vertex.point.x == 999.0));
    assert!((remnant.crop[0].length() - 1500.0).abs() < 1e-9);
}

#[test]
fn a_filled_corner_leaves_an_angle() {
    let (job, layout) = nest(&[[10.0, 10.0, 980.0, 480.0]]);
    let [remnant] = &find(&job, &layout)[..] else { panic!("one remnant") };
    assert_eq!(remnant.shape.area(), 3000.0 * 1500.0 - 1000.0 * 500.0);
    assert_eq!(remnant.crop[0].edges().count(), 2);
}

#[test]
fn what_is_below_the_least_size_is_scrap() {
    let (job, layout) = nest(&[[10.0, 10.0, 2800.0, 1400.0]]);
    assert!(find(&job, &layout).is_empty());
    assert_eq!(find(&Job { least_remnant: Some([500.0, 150.0]), ..job.clone() }, &layout).len(), 1);
}

#[test]
fn a_part_across_the_middle_leaves_two() {
    let (job, layout) = nest(&[[1000.0, 10.0, 500.0, 1480.0]]);
    let lengths: Vec<f64> = find(&job, &layout).iter().map(|found| found.shape.bounds().size().x).collect();
    assert_eq!(lengths, [1490.0, 990.0]);
}

#[test]
fn random_nests_on_odd_stock_leave_sound_remnants() {
    let mut random = fastrand::Rng::with_seed(4);
    let corners = [[0.0, 0.0], [3000.0, 0.0], [3000.0, 900.0], [2200.0, 1500.0], [0.0, 1500.0]];
    let odd =
        Shape::new(Contour::polygon(corners.map(Point::from)), [Contour::circle(Point::new(2300.0, 400.0), 60.0)]);
    let mut seen = 0;
    for round in 0..30 {
        let boxes: Vec<_> = (0..random.usize(1..9))
            .map(|_| [1800.0, 1100.0, 400.0, 380.0].map(|most| 5.0 + random.f64() * most))
            .collect();
        let (mut job, layout) = nest(&boxes);
        job.stock[0].shape = (round % 2 == 0).then(|| odd.clone());
        let (remnants, parts, sheet) = (find(&job, &layout), layout.shapes(&job), layout.sheet(&job));
        for (number, remnant) in remnants.iter().enumerate() {
            let apart = |other: &Shape| {
                let distances =
                    remnant.shape.edges().flat_map(|edge| other.edges().map(move |far| edge.distance(&far)));
                if remnant.shape.contains(other.inner_point().0) { 0.0 } else { distances.fold(f64::MAX, f64::min) }
            };
            assert!(parts.iter().all(|part| apart(part) > 9.99));
            assert!(remnants[..number].iter().all(|earlier| apart(&earlier.shape) > 1.99));
            assert!(sheet.contains(remnant.shape.inner_point().0) && !remnant.crop.is_empty());
            for edge in remnant.crop.iter().flat_map(Curve::edges) {
                assert!(remnants.iter().all(|any| !any.shape.contains(edge.middle())));
                assert!(parts.iter().flat_map(Shape::edges).all(|side| side.distance(&edge) > 8.99));
            }
            seen += 1;
        }
    }
    assert!(seen >= 30);
}

#[test]
fn remnants_are_stored_with_their_layout_until_anything_that_they_follow_from_changes() {
    let (job, mut layout) = nest(&[[10.0, 10.0, 980.0, 1480.0]]);
    // Not what `find` would give, so that it shows which of the two is read.
    let chosen = Remnant { shape: Shape::rectangle(7.0, 7.0), crop: Vec::new() };
    layout.store_remnants(&job, vec![chosen.clone()]);
    let mut layout: Layout = serde_json::from_str(&serde_json::to_string(&layout).unwrap()).unwrap();
    decide(&job, &mut layout);
    assert_eq!(of(&job, &layout)[..], [chosen]);
    let length = |job: &Job, layout: &Layout| of(job, layout)[0].shape.bounds().size().x;
    assert_eq!(length(&Job { spacing: 20.0, ..job.clone() }, &layout), 1990.0);
    assert_eq!(length(&nest(&[[10.0, 10.0, 880.0, 1480.0]]).0, &layout), 2100.0);
    layout.placements[0].x += 50.0;
    assert_eq!(length(&job, &layout), 1950.0);
}

#[test]
fn lines_set_by_hand_hold_while_they_clear_the_parts() {
    let (job, layout) = nest(&[[10.0, 10.0, 980.0, 480.0]]);
    let areas = |x, y, corner| -> Vec<f64> {
        let mut layout = layout.clone();
        decide(&job, &mut layout);
        layout.crop = CropLines { x, y, corner };
        of(&job, &layout).iter().map(|remnant| remnant.shape.area() / 1e6).collect()
    };
    assert_eq!(areas(Some(1200.0), None, None), [1.8 * 1.5]);
    assert_eq!(areas(None, Some(1000.0), None), [1.5]);
    assert_eq!(areas(Some(2000.0), Some(1000.0), None), [2.5]);
    assert_eq!(areas(Some(2000.0), None, Some(Point::new(500.0, 1000.0))), [2.25]);
    assert_eq!(areas(Some(990.0), None, None), [4.0], "as with no line");
    assert!(beyond(&job, &layout, CropLines { x: Some(2900.0), ..CropLines::default() }).is_empty());
}
