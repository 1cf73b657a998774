use super::shapes::Standard;
use super::sheet::{IndexedLayout, with_blocks};
use super::space::{Clash, Group, Space};
use super::*;
use crate::geometry::{Contour, Point, Shape, Vector, Vertex};
use crate::model::{ContourRef, Cutting, Job, Layout, Part, Placement, Plan, Quantity, Route, Stock};

/// Spacing 5, margin 10 and kerf 2 on a sheet of 1000 by 500.
fn plan(placements: &[(&str, f64, f64, f64)]) -> Plan {
    let hook =
        [(0.0, 0.0, 0.0), (90.0, 0.0, 0.3), (90.0, 60.0, 0.0), (70.0, 60.0, -0.9), (20.0, 60.0, 0.0), (0.0, 60.0, 0.0)];
    let shapes = [
        ("plate", Shape::rectangle(100.0, 50.0)),
        ("disc", Shape::disc(40.0)),
        ("ring", Standard::Ring { diameter: 300.0, bore: 200.0 }.shape().unwrap()),
        ("wedge", Standard::Triangle { base: 100.0, height: 50.0, offset: 0.0 }.shape().unwrap()),
        ("hook", Shape::new(Contour::new(hook.map(|(x, y, bulge)| Vertex::new(x, y, bulge)).into()), [])),
    ];
    let parts = shapes.map(|(id, shape)| Part::new(id, shape, Quantity::Count(6))).into();
    let stock = vec![Stock::sheet("s", 1000.0, 500.0)];
    let cutting = Some(Cutting::default());
    let job = Job { parts, stock, spacing: 5.0, margin: 10.0, kerf: 2.0, cutting, ..Job::default() };
    let placements = placements.iter().map(|&(id, x, y, angle)| Placement::new(id, x, y, angle)).collect();
    Plan { layouts: vec![Layout { placements, ..Layout::new("s", 1000.0, 500.0) }], ..Plan::new(job) }
}

fn place(plan: &Plan, index: usize) -> Point {
    Point::new(plan.layouts[0].placements[index].x, plan.layouts[0].placements[index].y)
}

fn gap(plan: &Plan, one: usize, other: usize) -> f64 {
    let (from, to) = IndexedLayout::new(&plan.job, &plan.layouts[0]).gap_between(one, other).unwrap();
    from.distance(to)
}

/// Where the first part's origin gets to when slid towards `target`.
fn slid(plan: &Plan, target: Point) -> Point {
    let space = Space::around(&plan.job, &plan.layouts[0], &[0]);
    let group = Group::new(&plan.job, &plan.layouts[0].placements[..1]);
    place(plan, 0) + space.slide(&group, Vector::ZERO, target - place(plan, 0))
}

#[test]
fn a_part_slides_along_a_neighbour_and_into_the_corner() {
    let plan = plan(&[("plate", 300.0, 300.0, 0.0), ("plate", 300.0, 100.0, 0.0)]);
    assert!(slid(&plan, Point::new(330.0, 120.0)).distance(Point::new(330.0, 155.0)) < 1e-6);
    assert!(slid(&plan, Point::new(-200.0, 900.0)).distance(Point::new(10.0, 440.0)) < 1e-6);
}

#[test]
fn a_disc_slides_round_the_inside_of_a_ring() {
    let plan = plan(&[("disc", 500.0, 175.0, 0.0), ("ring", 500.0, 250.0, 0.0)]);
    let reached = slid(&plan, Point::new(620.0, 250.0));
    assert!((reached.distance(Point::new(500.0, 250.0)) - 75.0).abs() < 1e-5);
    assert!(reached.distance(Point::new(575.0, 250.0)) < 3.0, "{reached:?}");
}

#[test]
fn dragging_at_random_never_breaks_the_spacing_and_stops_exactly_at_it() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut contacts = 0;
    for round in 0..60 {
        let ids = ["plate", "disc", "wedge", "hook"];
        let [one, other] = [0; 2].map(|_| (ids[random.usize(..4)], [0.0, 90.0, random.f64() * 360.0][round % 3]));
        let mut plan = plan(&[(one.0, 200.0, 250.0, one.1), (other.0, 500.0, 250.0, other.1)]);
        plan.job.spacing = [5.0, 0.0][round % 2];
        plan.job.cutting = None;
        for _ in 0..12 {
            let target = Point::new(400.0 + 200.0 * random.f64(), 150.0 + 200.0 * random.f64());
            let reached = slid(&plan, target);
            plan.layouts[0].placements[0].x = reached.x;
            plan.layouts[0].placements[0].y = reached.y;
            let found = gap(&plan, 0, 1);
            let wanted = plan.job.spacing.max(1e-4);
            assert!(found > wanted - 1e-5, "round {round}: {found}");
            if reached.distance(target) > 1e-6 {
                assert!(found < wanted + 1e-5, "round {round}: stopped {found} away");
                contacts += 1;
            }
        }
    }
    assert!(contacts > 150, "{contacts}");
}

#[test]
fn a_part_wholly_inside_another_clashes_but_one_in_a_hole_does_not() {
    let plan = plan(&[("disc", 0.0, 0.0, 0.0), ("ring", 500.0, 250.0, 0.0)]);
    let mut tight = plan.job.clone();
    tight.spacing = 0.0;
    let space = Space::around(&tight, &plan.layouts[0], &[0]);
    let group = Group::new(&tight, &plan.layouts[0].placements[..1]);
    let clashes = [(625.0, 250.0), (500.0, 250.0), (-100.0, 50.0)].map(|(x, y)| space.clash(&group, Vector::new(x, y)));
    assert_eq!(clashes, [Some(Clash::Part(2)), None, Some(Clash::Edge)]);
}

#[test]
fn bumps_and_nudges_stop_at_contact() {
    let mut plan = plan(&[("disc", 700.0, 120.0, 0.0), ("plate", 300.0, 100.0, 0.0)]);
    arrange::bump(&plan.job, &mut plan.layouts[0], &[0], Vector::new(-1.0, 0.0)).unwrap();
    arrange::nudge(&plan.job, &mut plan.layouts[0], &[0], Vector::new(-10.0, 0.0));
    arrange::bump(&plan.job, &mut plan.layouts[0], &[0], Vector::new(0.0, -1.0)).unwrap();
    assert!(place(&plan, 0).distance(Point::new(425.0, 30.0)) < 1e-6);
}

#[test]
fn turns_and_flips_keep_to_the_order() {
    let mut plan = plan(&[("wedge", 300.0, 200.0, 0.0)]);
    plan.job.parts[3].angles = Some(vec![0.0, 180.0]);
    arrange::turn(&plan.job, &mut plan.layouts[0], &[0], 15.0).unwrap();
    assert_eq!(plan.layouts[0].placements[0].angle, 180.0);
    assert!(place(&plan, 0).distance(Point::new(400.0, 250.0)) < 1e-9);
    assert!(arrange::mirror(&plan.job, &mut plan.layouts[0], &[0]).is_err());
    plan.job.parts[3].mirror = true;
    arrange::mirror(&plan.job, &mut plan.layouts[0], &[0]).unwrap();
    assert!(IndexedLayout::new(&plan.job, &plan.layouts[0]).shapes[0].contains(Point::new(302.0, 205.0)));
}

#[test]
fn a_strip_fills_the_order_at_the_tightest_pitch() {
    let mut plan = plan(&[("plate", 10.0, 10.0, 0.0), ("disc", 270.0, 30.0, 0.0)]);
    assert_eq!(repeat::fill_strip(&mut plan, 0, &[0], Vector::new(1.0, 0.0)).unwrap().len(), 6);
    assert!((gap(&plan, 0, 2) - 5.0).abs() < 1e-6 && (place(&plan, 3).x - 325.0).abs() < 1e-6);
    assert_eq!(repeat::fill_strip(&mut plan, 0, &[0], Vector::new(0.0, 1.0)).unwrap_err().key(), "edit-all-placed");
}

#[test]
fn an_array_of_slanted_parts_interlocks_without_conflict() {
    let mut plan = plan(&[("plate", 100.0, 20.0, 30.0)]);
    let made = repeat::array(&plan.job, &mut plan.layouts[0], &[0], [4, 3], 0.0).unwrap();
    assert_eq!(made.len(), 12);
    let gaps =
        (0..12).flat_map(|one| (0..one).map(move |other| (one, other))).map(|(one, other)| gap(&plan, one, other));
    assert!((gaps.fold(f64::MAX, f64::min) - 5.0).abs() < 1e-5);
}

#[test]
fn two_edges_share_a_cut_and_the_block_is_chosen_whole() {
    let mut plan = plan(&[("wedge", 600.0, 300.0, 40.0), ("wedge", 100.0, 100.0, 0.0), ("disc", 900.0, 50.0, 0.0)]);
    let sheet = IndexedLayout::new(&plan.job, &plan.layouts[0]);
    let [moving, fixed] =
        [0, 1].map(|index| sheet.edge_at(sheet.shapes[index].outline().edge(1).middle(), 1.0, |_| true).unwrap());
    join::share_cut(&plan.job, &mut plan.layouts[0], moving, fixed).unwrap();
    assert!((gap(&plan, 0, 1) - 2.0).abs() < 1e-9 && plan.layouts[0].placements[0].angle == 180.0);
    assert!(!plan.job.cutting.as_ref().unwrap().multi_contour, "nesting is not asked for more blocks");
    assert_eq!(crate::verify::conflicts(&plan.job, &plan.layouts[0]), []);
    assert_eq!(with_blocks(&plan.layouts[0], [1]), [0, 1]);
    let copy = arrange::copies(&plan.layouts[0], &[0, 1]);
    arrange::insert(&mut plan.layouts[0], copy);
    assert_eq!(with_blocks(&plan.layouts[0], [3]), [3, 4]);
}

#[test]
fn an_edge_aligns_with_the_sheet_at_the_margin() {
    let mut plan = plan(&[("plate", 400.0, 200.0, 20.0)]);
    let sheet = IndexedLayout::new(&plan.job, &plan.layouts[0]);
    let [moving, fixed] = [sheet.shapes[0].outline().edge(0).middle(), Point::new(50.0, 0.0)]
        .map(|at| sheet.edge_at(at, 1.0, |_| true).unwrap());
    join::align(&plan.job, &mut plan.layouts[0], moving, fixed).unwrap();
    assert!(plan.layouts[0].placements[0].angle == 0.0 && (place(&plan, 0).y - 10.0).abs() < 1e-9);
}

#[test]
fn new_parts_find_room_until_there_is_none() {
    let mut plan = plan(&[]);
    let ring = arrange::new_placement(&plan.job, 2, Point::ORIGIN);
    let placed =
        (0..9).take_while(|_| arrange::insert_clear(&plan.job, &mut plan.layouts[0], &ring, None).is_ok()).count();
    assert!((3..=4).contains(&placed) && place(&plan, 0).distance(Point::new(160.0, 160.0)) < 1e-6);
}

#[test]
fn only_edits_that_change_the_cut_drop_the_route() {
    let mut before = plan(&[("plate", 10.0, 10.0, 0.0)]);
    before.layouts[0].route = Some(Route::default());
    let keeps_route = |change: fn(&mut Plan)| {
        let mut after = before.clone();
        change(&mut after);
        settle(&before, &mut after);
        after.layouts[0].route.is_some()
    };
    assert!(keeps_route(|plan| plan.layouts[0].placements[0].pinned = true));
    assert!(keeps_route(|plan| plan.job.parts[0].quantity = Quantity::Fill));
    assert!(!keeps_route(|plan| plan.job.kerf = 1.0));
    assert!(!keeps_route(|plan| plan.job.stock[0].length = Some(900.0)));
    assert!(!keeps_route(|plan| route::reverse(plan, outline_of_first(route::Copies::One))));
}

#[test]
fn renaming_and_removing_parts_leave_the_plan_valid() {
    let mut plan = plan(&[("plate", 10.0, 10.0, 0.0), ("disc", 500.0, 100.0, 0.0)]);
    order::rename_part(&mut plan, 0, "disc");
    order::remove_part(&mut plan, 1);
    plan.validate().unwrap();
    assert_eq!(plan.layouts[0].placements, [Placement::new("disc (2)", 10.0, 10.0, 0.0)]);
}

#[test]
fn standard_shapes_have_their_areas_or_say_what_is_wrong() {
    let area = |standard: Standard| standard.shape().unwrap().area();
    let flange = |bolts| Standard::Flange { diameter: 200.0, bore: 100.0, bolt_circle: 150.0, bolt_hole: 20.0, bolts };
    assert!((area(flange(8)) / std::f64::consts::PI - 6700.0).abs() < 1e-6);
    assert!((area(Standard::Rectangle { length: 60.0, width: 20.0, corner_radius: 10.0 }) - 1114.159).abs() < 1e-3);
    assert_eq!(area(Standard::Rectangle { length: 60.0, width: 20.0, corner_radius: 0.0 }), 1200.0);
    assert_eq!(flange(30).shape().unwrap_err().key(), "edit-bolts-meet");
}

/// `change` made as the window makes it.
fn edited(before: &Plan, change: impl FnOnce(&mut Plan)) -> Plan {
    let mut after = before.clone();
    change(&mut after);
    settle(before, &mut after);
    after
}

/// Plates one kerf apart from the margin on, and a disc at the spacing from the last column.
fn block(columns: u32, rows: u32) -> Plan {
    let cells = (0..columns).flat_map(|column| (0..rows).map(move |row| (f64::from(column), f64::from(row))));
    let plates: Vec<_> = cells.map(|(column, row)| ("plate", 10.0 + 102.0 * column, 10.0 + 52.0 * row, 0.0)).collect();
    let mut plan = plan(&plates);
    plan.layouts[0].placements.iter_mut().for_each(|placement| placement.block = Some(1));
    let disc = plan.job.parts[1].shape.bounds().min;
    plan.layouts[0].placements.push(Placement::new(
        "disc",
        13.0 + 102.0 * f64::from(columns) - disc.x,
        15.0 - disc.y,
        0.0,
    ));
    plan.job.parts[0].quantity = Quantity::Count(columns * rows);
    assert_eq!(crate::verify::conflicts(&plan.job, &plan.layouts[0]), []);
    plan
}

#[test]
fn a_change_of_kerf_rebuilds_blocks_and_moves_their_neighbours_aside() {
    let before = block(8, 5);
    for kerf in [0.2, 4.5] {
        let after = edited(&before, |plan| plan.job.kerf = kerf);
        assert_eq!(crate::verify::conflicts(&after.job, &after.layouts[0]), []);
        assert_eq!(after.layouts[0].placements.len(), 41);
        let diagonal = place(&after, 39) - place(&after, 0);
        assert!((diagonal - Vector::new(7.0 * (100.0 + kerf), 4.0 * (50.0 + kerf))).length() < 1e-3, "{diagonal:?}");
    }
}

#[test]
fn what_a_wider_kerf_pushes_off_the_sheet_is_unplaced_with_that_reason() {
    let after = edited(&block(2, 9), |plan| plan.job.kerf = 4.5);
    assert_eq!(crate::verify::conflicts(&after.job, &after.layouts[0]), []);
    assert_eq!((after.unplaced["plate"], after.reasons["plate"].key()), (2, "edit-off-new-kerf"));
}

#[test]
fn another_stock_keeps_the_parts_that_it_holds() {
    let mut before = plan(&[("plate", 10.0, 10.0, 0.0), ("plate", 800.0, 10.0, 0.0)]);
    before.job.stock.push(Stock { count: Some(1), ..Stock::sheet("short", 600.0, 500.0) });
    let mut after = edited(&before, |plan| assert_eq!(layouts::change_stock(plan, 0, 1), Ok(1)));
    assert_eq!((after.layouts[0].length, after.layouts[0].placements.len()), (600.0, 1));
    assert_eq!(after.reasons["plate"].key(), "edit-off-other-stock");
    assert!(layouts::add(&mut after, 0).is_ok() && layouts::change_stock(&mut after, 1, 1).is_err());
}

#[test]
fn a_route_outlives_a_change_of_post_but_not_of_its_crop_line() {
    let mut before = plan(&[("plate", 10.0, 10.0, 0.0)]);
    before.job.cutting.as_mut().unwrap().crop = true;
    before.layouts[0].route = Some(Route::default());
    assert!(edited(&before, |plan| plan.job.cutting.as_mut().unwrap().post = "grbl".into()).layouts[0].route.is_some());
    let through = |x, y| layouts::crop_through(&before.job, &before.layouts[0], Point::new(x, y), false);
    let lines = through(300.2, 40.0).unwrap().lines;
    assert_eq!([lines.x, through(50.0, 200.0).unwrap().lines.y], [Some(300.0), Some(200.0)]);
    assert!(edited(&before, |plan| layouts::set_crop(plan, 0, lines)).layouts[0].route.is_none());
}

#[test]
fn the_nesters_own_blocks_are_rebuilt_and_cut_with_as_few_pierces() {
    let control = crate::Control::new(crate::Budget::Work(40)).with_threads(1);
    for (id, count) in [("plate", 23), ("wedge", 31), ("disc", 40)] {
        let mut job = plan(&[]).job;
        job.parts.retain(|part| part.id == id);
        job.parts[0].quantity = Quantity::Count(count);
        job.stock = vec![Stock::sheet("s", 1000.0, 390.0)];
        job.spacing = 12.0;
        job.cutting = Some(Cutting { multi_contour: true, lead_in: 3.0, post: "grbl".into(), ..Cutting::default() });
        let before = crate::planner::plan(&job, &control, &|_| {}).unwrap();
        for kerf in [0.3, 2.4] {
            let mut after = edited(&before, |plan| plan.job.kerf = kerf);
            crate::planner::route(&mut after, &control).unwrap();
            assert_eq!(crate::verify::plan(&after), Ok(()), "{id} {kerf}");
            let lost = before.totals.parts - after.totals.parts;
            let pierces = [&before, &after].map(|own| own.totals.pierces);
            assert!(lost <= if kerf < job.kerf { 0 } else { u64::from(count) / 5 }, "{id} {kerf}: {lost}");
            assert!(after.layouts[0].route.is_some() && pierces[1] <= pierces[0] + 2, "{id} {kerf}: {pierces:?}");
        }
    }
}

fn outline_of_first(copies: route::Copies) -> route::Target {
    route::Target { sheet: 0, at: ContourRef { placement: 0, contour: 0 }, copies }
}

fn routed(mut plan: Plan) -> Plan {
    crate::planner::route_missing(&mut plan, &crate::Control::new(crate::Budget::Work(2000))).unwrap();
    plan
}

/// Plates in columns and rows, `gap` apart.
fn grid(columns: u32, rows: u32, gap: f64) -> Plan {
    let place = |number: u32| {
        ("plate", 10.0 + (100.0 + gap) * f64::from(number / rows), 10.0 + (50.0 + gap) * f64::from(number % rows), 0.0)
    };
    let mut plan = plan(&(0..columns * rows).map(place).collect::<Vec<_>>());
    plan.job.parts[0].quantity = Quantity::Count(columns * rows);
    plan
}

#[test]
fn an_edit_of_one_cut_is_the_parts_and_leaves_the_order_of_cutting() {
    let order = |plan: &Plan| -> Vec<usize> {
        plan.layouts[0].route.as_ref().unwrap().strokes.iter().map(|stroke| stroke.contours[0].placement).collect()
    };
    let before = routed(grid(5, 4, 20.0));
    let corner = Point::new(110.0, 60.0);
    let all = routed(edited(&before, |plan| route::set_start(plan, outline_of_first(route::Copies::All), corner)));
    assert_eq!(order(&all), order(&before));
    assert_eq!(
        (all.job.parts[0].edits[0].start, all.layouts[0].placements[0].edits.len()),
        (Some(Point::new(100.0, 50.0)), 0)
    );
    let one = routed(edited(&all, |plan| route::reverse(plan, outline_of_first(route::Copies::One))));
    assert_eq!((order(&one), &one.job.parts[0].edits), (order(&before), &all.job.parts[0].edits));
    assert!(one.layouts[0].placements[0].edits[0].clockwise.is_some());
}

#[test]
fn a_nest_spreads_to_a_wider_gap_and_loses_only_what_its_rows_cannot_hold() {
    let control = crate::Control::new(crate::Budget::Work(1));
    let spread_to = |mut plan: Plan, spacing: f64| {
        plan.job.spacing = spacing;
        plan.job.margin = 12.0;
        spread(&mut plan, &control);
        assert_eq!(crate::verify::conflicts(&plan.job, &plan.layouts[0]), []);
        plan
    };
    let roomy = spread_to(grid(8, 7, 5.0), 16.0);
    assert_eq!(roomy.layouts[0].placements.len(), 56);
    assert!(place(&roomy, 55).distance(Point::new(12.0 + 7.0 * 116.0, 12.0 + 6.0 * 66.0)) < 0.5);
    // Eight rows no longer fit the width.
    assert_eq!(spread_to(grid(8, 8, 5.0), 16.0).layouts[0].placements.len(), 56);
}

#[test]
fn a_part_slides_up_to_a_clamp_and_to_each_edges_own_margin() {
    let mut plan = plan(&[("plate", 300.0, 300.0, 0.0)]);
    plan.job.stock[0].margins.top = Some(40.0);
    let clamp = crate::geometry::Bounds::around([Point::new(0.0, 380.0), Point::new(50.0, 500.0)]);
    plan.job.stock[0].zones.push(crate::model::KeepOut::new(clamp, true));
    assert!(slid(&plan, Point::new(0.0, 900.0)).distance(Point::new(85.0, 410.0)) < 1e-6);
}

#[test]
fn a_common_cut_takes_the_end_of_the_edge_that_no_third_part_is_at() {
    let mut plan = plan(&[("plate", 600.0, 300.0, 90.0), ("plate", 100.0, 100.0, 0.0), ("disc", 120.0, 180.0, 0.0)]);
    let sheet = IndexedLayout::new(&plan.job, &plan.layouts[0]);
    let [moving, fixed] =
        [(575.0, 300.0), (105.0, 150.0)].map(|(x, y)| sheet.edge_at(Point::new(x, y), 1.0, |_| true).unwrap());
    join::share_cut(&plan.job, &mut plan.layouts[0], moving, fixed).unwrap();
    assert!(place(&plan, 0).distance(Point::new(200.0, 152.0)) < 1e-6, "{:?}", place(&plan, 0));
}
