//! What a route gives up, it says.

use super::*;

fn keys(route: &Route) -> Vec<&str> {
    route.notes.iter().map(|note| note.key()).collect()
}

#[test]
fn plasma_keeps_a_block_on_its_right_and_names_the_parts_of_its_shared_edges() {
    let gusset =
        Shape::new(Contour::polygon([(0.0, 0.0), (120.0, 0.0), (0.0, 90.0)].map(|(x, y)| Point::new(x, y))), []);
    let mut pair = sheet_of(gusset, &[(30.0, 30.0), (150.6, 120.8)], [300.0, 200.0]);
    pair.layouts[0].placements[1].angle = 180.0;
    let plates = sheet_of(
        Shape::rectangle(60.0, 40.0),
        &[(20.0, 20.0), (81.0, 20.0), (20.0, 61.0), (81.0, 61.0)],
        [300.0, 200.0],
    );
    let discs = sheet_of(Shape::disc(40.0), &[(50.0, 50.0), (91.0, 50.0), (132.0, 50.0)], [300.0, 200.0]);
    for (mut plan, has_shared_edges) in [(pair, true), (plates, true), (discs, false)] {
        let route = routed(&mut plan, |cutting| (cutting.process, cutting.multi_contour) = (Process::Plasma, true));
        assert!(route.strokes.iter().any(|stroke| stroke.contours.len() > 1));
        let shapes = plan.layouts[0].shapes(&plan.job);
        let legs = route.strokes.iter().flat_map(|stroke| stroke.edges().zip(&stroke.moves));
        for (edge, _) in legs.filter(|(_, step)| step.role == Role::Contour) {
            let has_part = |side: f64| {
                let beside = edge.point_at(0.4) + edge.direction_at(0.4).left() * side;
                shapes.iter().any(|shape| shape.contains(beside))
            };
            assert!(has_part(-0.6) || !has_part(0.6), "a part is on the left alone at {:?}", edge.start);
        }
        assert_eq!(keys(&route).contains(&"route-poor-side"), has_shared_edges);
    }
}

#[test]
fn plasma_the_wrong_way_round_is_refused_unless_set_by_hand() {
    let mut plan = grid(1, 1, 20.0);
    let anticlockwise = ContourEdit { clockwise: Some(false), ..ContourEdit::default() };
    plan.layouts[0].placements[0].edits.push(anticlockwise);
    assert_eq!(keys(&routed(&mut plan, |cutting| cutting.process = Process::Plasma)), ["route-poor-side"]);
    plan.layouts[0].placements[0].edits.clear();
    assert_eq!(verify::plan(&plan).unwrap_err().cause().key(), "cut-wrong-side");
}

#[test]
fn special_cuts_that_find_no_place_are_named() {
    let apart = || sheet_of(Shape::disc(40.0), &[(100.0, 100.0), (400.0, 200.0)], [500.0, 300.0]);
    assert!(routed(&mut apart(), |_| {}).notes.is_empty());
    assert_eq!(keys(&routed(&mut apart(), |cutting| cutting.chain = 20.0)), ["route-no-chain"]);
    assert_eq!(keys(&routed(&mut apart(), |cutting| cutting.snake = true)), ["route-no-snake"]);
    assert_eq!(keys(&routed(&mut apart(), |cutting| cutting.bridge = 4.0)), ["route-no-bridge"]);
    assert_eq!(keys(&routed(&mut apart(), |cutting| cutting.edge_start = 10.0)), ["route-no-edge-start"]);
    assert!(keys(&routed(&mut grid(1, 1, 2.0), |cutting| cutting.corner_loop = 8.0)).contains(&"route-no-loops"));
    let mut plan = apart();
    routed(&mut plan, |cutting| (cutting.multi_contour, cutting.edge_start) = (true, 10.0));
    let warnings = planner::warnings(&plan, None);
    assert_eq!(warnings[0].key(), "route-blocks-lost");
    assert!(warnings[1].to_string().starts_with("sheet 1: no cut starts from the edge"));
}

#[test]
fn a_slot_narrower_than_the_kerf_is_named() {
    let slotted = |width: f64| {
        let slot = [(50.0, 0.0), (50.0, 20.0), (50.0 + width, 20.0), (50.0 + width, 0.0)];
        let corners = [&[(0.0, 0.0)], &slot[..], &[(100.0, 0.0), (100.0, 60.0), (0.0, 60.0)]].concat();
        let shape = Shape::new(Contour::polygon(corners.into_iter().map(|(x, y)| Point::new(x, y))), []);
        routed(&mut sheet_of(shape, &[(50.0, 50.0)], [200.0, 200.0]), |_| {})
    };
    assert_eq!(keys(&slotted(0.6)), ["route-slot-uncut"]);
    assert!(slotted(1.4).notes.is_empty());
}
