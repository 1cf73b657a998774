use super::*;
use crate::geometry::{Curve, Vertex};

#[test]
fn tabs_follow_count_spacing_and_size_and_leave_their_width_uncut() {
    let mut plan = grid(1, 1, 20.0);
    let contour_length = |route: &Route| {
        route
            .strokes
            .iter()
            .flat_map(|stroke| stroke.edges().zip(&stroke.moves))
            .filter(|leg| leg.1.role == Role::Contour)
            .map(|leg| leg.0.length())
            .sum::<f64>()
    };
    let whole = contour_length(&routed(&mut plan, |_| {}));
    for (count, spacing, below_size, expected) in
        [(2, 0.0, 0.0, 2), (1, 70.0, 0.0, 5), (3, 0.0, 150.0, 3), (3, 0.0, 80.0, 0)]
    {
        let route = routed(&mut plan, |cutting| cutting.tabs = Some(Tabs { width: 3.0, count, spacing, below_size }));
        assert_eq!(route.tabs.len(), expected);
        assert!((whole - contour_length(&route) - 4.0 * expected as f64).abs() < 0.01);
    }
    plan.layouts[0].placements[0]
        .edits
        .push(ContourEdit { tabs: Some(vec![Point::new(30.0, 0.0)]), ..ContourEdit::default() });
    assert!(routed(&mut plan, |_| {}).tabs[0].at.distance(Point::new(50.0, 19.5)) < 1e-6);
}

#[test]
fn a_chain_saves_pierces_and_can_be_broken_by_hand() {
    let mut plan = grid(4, 3, 12.0);
    plan.job.parts[0].shape = with_holes(&[8.0]);
    let route = routed(&mut plan, |cutting| cutting.chain = 150.0);
    assert!(
        route.strokes.len() <= 24 - route.zones.len(),
        "each zone has a link, but there are {} pierces",
        route.strokes.len()
    );
    plan.layouts[0]
        .placements
        .iter_mut()
        .for_each(|own| own.edits.push(ContourEdit { chained: Some(false), ..ContourEdit::default() }));
    assert_eq!(routed(&mut plan, |_| {}).strokes.len(), 24);
}

#[test]
fn a_snake_cuts_a_row_with_one_pierce() {
    assert_eq!(routed(&mut grid(6, 1, 12.0), |cutting| cutting.snake = true).strokes.len(), 1);
    assert!(routed(&mut grid(5, 4, 12.0), |cutting| cutting.snake = true).strokes.len() <= 5);
}

#[test]
fn bridges_join_parts_into_one_contour() {
    let route = routed(&mut grid(3, 1, 12.0), |cutting| cutting.bridge = 4.0);
    assert_eq!((route.strokes.len(), route.tabs.len()), (1, 4));
}

#[test]
fn parts_by_the_edge_start_from_it() {
    let mut plan = sheet_of(Shape::rectangle(100.0, 60.0), &[(8.0, 100.0), (200.0, 100.0)], [400.0, 300.0]);
    let route = routed(&mut plan, |cutting| (cutting.edge_start, cutting.rules) = (15.0, Some(Rules::Shortest)));
    for stroke in &route.strokes {
        assert_eq!(
            (stroke.from_edge, stroke.start.x == 0.0),
            (stroke.contours[0].placement == 0, stroke.contours[0].placement == 0)
        );
    }
}

#[test]
fn corners_are_looped_where_there_is_room() {
    assert!(
        roles(&routed(&mut grid(1, 1, 30.0), |cutting| cutting.corner_loop = 8.0).strokes[0], Role::CornerLoop) >= 9
    );
    assert_eq!(
        roles(&routed(&mut grid(1, 1, 2.0), |cutting| cutting.corner_loop = 8.0).strokes[0], Role::CornerLoop),
        0
    );
}

#[test]
fn marks_come_first_and_the_crop_line_and_skeleton_last() {
    let mut plan = sheet_of(
        Shape::rectangle(200.0, 180.0),
        &[(10.0, 10.0), (220.0, 10.0), (10.0, 200.0), (220.0, 200.0)],
        [1500.0, 400.0],
    );
    plan.job.parts[0].marks.push(Curve(vec![Vertex::new(100.0, 0.0, 0.0), Vertex::new(100.0, 180.0, 0.0)]));
    let route = routed(&mut plan, |cutting| (cutting.marking, cutting.crop, cutting.skeleton) = (true, true, 140.0));
    let mut kinds: Vec<_> =
        route.strokes.iter().map(|stroke| (stroke.tool, stroke.moves[stroke.moves.len() / 2].role)).collect();
    kinds.dedup();
    assert_eq!(
        kinds,
        [
            (Tool::Marker, Role::Contour),
            (Tool::Cutter, Role::Contour),
            (Tool::Cutter, Role::Crop),
            (Tool::Cutter, Role::Skeleton)
        ]
    );
}

#[test]
fn several_torches_get_a_nest_that_repeats_at_their_pitch() {
    let mut job = grid(8, 9, 10.0).job;
    job.parts = vec![Part::new("part", random_shape(&mut fastrand::Rng::with_seed(2), 120.0), Quantity::Count(19))];
    job.cutting.as_mut().unwrap().torches = Some(Torches { count: 3, pitch: 200.0 });
    let mut plan = planner::plan(&job, &Control::new(Budget::Work(40)).with_threads(1), &|_| {}).unwrap();
    planner::programs(&mut plan, &Library::shipped().find("2r32m").unwrap()).unwrap();
    let counts: Vec<_> = plan
        .layouts
        .iter()
        .map(|layout| (layout.placements.len(), layout.route.as_ref().unwrap().torches.is_some()))
        .collect();
    assert_eq!(counts, [(18, true), (1, false)]);
    assert!(Library::shipped().find("grbl").is_ok_and(|post| planner::programs(&mut plan, &post).is_err()));
}

#[test]
fn a_bevel_widens_the_spacing_and_is_entered_by_loops() {
    let mut job = grid(5, 4, 10.0).job;
    job.parts[0].quantity = Quantity::Count(4);
    job.parts[0].bevels.push(Bevel { at: Point::new(50.0, 0.0), top: 45.0, bottom: 0.0 });
    let plan = planner::plan(&job, &Control::new(Budget::Work(40)).with_threads(1), &|_| {}).unwrap();
    let shapes = plan.layouts[0].shapes(&job);
    assert!(
        shapes[1..].iter().flat_map(Shape::edges).all(|edge| shapes[0].edges().all(|own| own.distance(&edge) > 29.99))
    );
    for stroke in &plan.layouts[0].route.as_ref().unwrap().strokes {
        let bevelled: f64 =
            stroke.edges().zip(&stroke.moves).filter(|leg| leg.1.bevel.is_some()).map(|leg| leg.0.length()).sum();
        assert!((bevelled - 100.0).abs() < 1e-3 && roles(stroke, Role::CornerLoop) >= 3);
    }
}
