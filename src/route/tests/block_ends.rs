use super::*;

/// A block of 200 by 150 plates one kerf apart, 6 mm from the sheet's edges but for `free` mm beyond its last column.
fn block(columns: u32, rows: u32, free: f64) -> Plan {
    let place = |index: u32| (6.0 + 201.0 * f64::from(index / rows), 6.0 + 151.0 * f64::from(index % rows));
    let places: Vec<_> = (0..columns * rows).map(place).collect();
    let size = [11.0 + 201.0 * f64::from(columns) + free, 11.0 + 151.0 * f64::from(rows)];
    let mut plan = sheet_of(Shape::rectangle(200.0, 150.0), &places, size);
    plan.job.cutting.as_mut().unwrap().multi_contour = true;
    plan
}

/// How many parts come free by a cut along the sheet's edge.
fn freed_at_the_edge(plan: &Plan, route: &Route) -> usize {
    let layout = &plan.layouts[0];
    let legs = route.strokes.iter().flat_map(|stroke| stroke.edges().zip(&stroke.moves));
    let cuts = legs.filter(|(_, step)| step.role == Role::Contour).map(|(edge, _)| edge);
    let points: Vec<Point> =
        cuts.flat_map(|edge| (0..40).map(move |step| edge.point_at((f64::from(step) + 0.5) / 40.0))).collect();
    let inner = layout.sheet(&plan.job).bounds().grown(-6.0);
    let last = |shape: &Shape| *points.iter().rfind(|point| shape.outline().distance_to_point(**point) < 0.6).unwrap();
    layout.shapes(&plan.job).iter().filter(|shape| !inner.contains(last(shape))).count()
}

#[test]
fn parts_of_a_block_are_freed_towards_the_solid_metal() {
    for process in [Process::Oxyfuel, Process::Plasma] {
        let mut plan = block(4, 3, 300.0);
        let route = routed(&mut plan, |cutting| cutting.process = process);
        assert_eq!(route.in_blocks, (0..12).collect::<Vec<_>>());
        assert!(route.weak_ends.is_empty() && freed_at_the_edge(&plan, &route) == 0, "{process:?}");
    }
}

#[test]
fn in_a_block_that_fills_the_sheet_only_the_last_part_is_weak_and_it_is_reported() {
    let mut plan = block(4, 3, 0.0);
    let shortest = routed(&mut plan, |cutting| cutting.rules = Some(Rules::Shortest));
    assert!(shortest.weak_ends.is_empty() && freed_at_the_edge(&plan, &shortest) > 1);
    let route = routed(&mut plan, |cutting| cutting.rules = Some(Rules::Thermal));
    assert_eq!((route.weak_ends.len(), freed_at_the_edge(&plan, &route)), (1, 1));
    assert_eq!(route.weak_ends[0].reason.key(), "weak-end-at-edge");
    assert!(planner::warnings(&plan, None).iter().any(|warning| warning.key() == "route-weak-ends"));
}

#[test]
fn a_block_goes_before_the_neighbour_that_holds_it_or_else_is_reported() {
    let mut plan = block(3, 1, 600.0);
    plan.job.parts[0].quantity = Quantity::Count(4);
    plan.layouts[0].placements.push(Placement::new("part", 618.0, 6.0, 0.0));
    assert!(routed(&mut plan, |_| {}).weak_ends.is_empty());
    plan.layouts[0].placements[3].edits.push(ContourEdit { rank: Some(1), ..ContourEdit::default() });
    let weak_ends = routed(&mut plan, |_| {}).weak_ends;
    assert!(matches!(&weak_ends[..], [end] if end.placement < 3), "{weak_ends:?}");
}

#[test]
fn more_search_cuts_a_block_of_unlike_plates_with_less_tool_path() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut plan = block(5, 5, 300.0);
    plan.job.parts.clear();
    plan.layouts[0].placements.clear();
    for row in 0..7 {
        let mut x = 6.0;
        while x < 850.0 {
            let length = f64::from(random.u32(60..220));
            let id = plan.job.parts.len().to_string();
            plan.layouts[0].placements.push(Placement::new(&id, x, 6.0 + 101.0 * f64::from(row), 0.0));
            plan.job.parts.push(Part::new(id, Shape::rectangle(length, 100.0), Quantity::Count(1)));
            x += length + 1.0;
        }
    }
    let [hasty, searched] = [1, 1500].map(|work| {
        let route = routed_with(work, &mut plan, |cutting| cutting.rules = Some(Rules::Shortest));
        assert_eq!(route.in_blocks.len(), plan.job.parts.len());
        let length: f64 = route.strokes.iter().flat_map(Stroke::edges).map(|edge| edge.length()).sum();
        (length, route.strokes.len())
    });
    assert!(searched != hasty && (searched.0 < hasty.0 || searched.1 < hasty.1), "{hasty:?} {searched:?}");
}
