mod block_ends;
mod cooling;
mod detailed;
mod exact;
mod held;
mod machine;
mod marking;
mod notes;
mod replay;
mod replay_faults;
mod rules;
mod special;

use crate::geometry::samples::random_shape;
use crate::geometry::{Bounds, Contour, Point, Shape};
use crate::model::*;
use crate::post::Library;
use crate::{Budget, Control, planner, verify};

/// One sheet with `shape` at each of `places`.
fn sheet_of(shape: Shape, places: &[(f64, f64)], size: [f64; 2]) -> Plan {
    let job = Job {
        parts: vec![Part::new("part", shape, Quantity::Count(places.len() as u32))],
        stock: vec![Stock::sheet("sheet", size[0], size[1])],
        material: Material { thickness: 10.0, ..Material::default() },
        spacing: 10.0,
        margin: 5.0,
        kerf: 1.0,
        cutting: Some(Cutting { process: Process::Oxyfuel, lead_in: 4.0, lead_out: 2.0, ..Cutting::default() }),
        ..Job::default()
    };
    let placements = places.iter().map(|&(x, y)| Placement::new("part", x, y, 0.0)).collect();
    Plan { layouts: vec![Layout { placements, ..Layout::new("sheet", size[0], size[1]) }], ..Plan::new(job) }
}

/// A sheet just filled with 100 by 60 plates, `gap` apart.
fn grid(columns: u32, rows: u32, gap: f64) -> Plan {
    let places: Vec<_> = (0..columns * rows)
        .map(|index| (gap + f64::from(index / rows) * (100.0 + gap), gap + f64::from(index % rows) * (60.0 + gap)))
        .collect();
    let mut plan = sheet_of(
        Shape::rectangle(100.0, 60.0),
        &places,
        [gap + f64::from(columns) * (100.0 + gap), gap + f64::from(rows) * (60.0 + gap)],
    );
    plan.job.spacing = gap;
    plan.job.margin = gap;
    plan
}

fn with_holes(radii: &[f64]) -> Shape {
    let holes = radii
        .iter()
        .zip(1..)
        .map(|(&radius, number)| Contour::circle(Point::new(25.0 * f64::from(number), 30.0), radius));
    Shape::new(Shape::rectangle(100.0, 60.0).outline().clone(), holes)
}

/// Routes afresh, which verifies the route too.
fn routed(plan: &mut Plan, change: impl FnOnce(&mut Cutting)) -> Route {
    routed_with(60, plan, change)
}

fn routed_with(work: u64, plan: &mut Plan, change: impl FnOnce(&mut Cutting)) -> Route {
    change(plan.job.cutting.as_mut().unwrap());
    plan.layouts[0].route = None;
    planner::route(plan, &Control::new(Budget::Work(work)).with_threads(1)).unwrap();
    plan.layouts[0].route.clone().unwrap()
}

fn roles(stroke: &Stroke, role: Role) -> usize {
    stroke.moves.iter().filter(|step| step.role == role).count()
}

fn is_clockwise(stroke: &Stroke) -> bool {
    Contour::from_edges(
        stroke.edges().zip(&stroke.moves).filter(|(_, step)| step.role == Role::Contour).map(|(edge, _)| edge),
    )
    .signed_area()
        < 0.0
}

#[test]
fn random_orders_read_back_true_from_their_programs() {
    let mut random = fastrand::Rng::with_seed(4);
    for case in 0..20 {
        let parts = (0..3).map(|kind| Part {
            mirror: true,
            ..Part::new(
                format!("p{kind}"),
                random_shape(&mut random, 40.0 + 70.0 * f64::from(kind)),
                Quantity::Count(4),
            )
        });
        let kerf = [0.0, 0.2, 1.5, 3.0][case % 4];
        let mut job = Job {
            parts: parts.collect(),
            kerf,
            spacing: kerf * [1.0, 1.5, 4.0][case % 3] + [0.0, 4.0][case % 2],
            ..grid(6, 6, 10.0).job
        };
        let process = [Process::Laser, Process::Plasma, Process::Oxyfuel, Process::Waterjet][case / 5];
        job.cutting =
            Some(Cutting { process, lead_in: 5.0 * random.f64(), lead_out: 3.0 * random.f64(), ..Cutting::default() });
        let mut plan = planner::plan(&job, &Control::new(Budget::Work(30)).with_threads(1), &|_| {})
            .unwrap_or_else(|error| panic!("case {case}: {error}"));
        verify::plan(&plan).unwrap();
        for post in ["linuxcnc", "2r32m"] {
            let programs = planner::programs(&mut plan, &Library::shipped().find(post).unwrap())
                .unwrap_or_else(|error| panic!("case {case}, {post}: {error}"));
            assert_eq!(programs.len(), plan.layouts.len());
        }
    }
}

#[test]
fn a_part_in_a_hole_goes_before_the_hole_and_the_hole_before_its_outline() {
    let frame = Shape::new(
        Shape::rectangle(300.0, 200.0).outline().clone(),
        [Contour::rectangle(Bounds::around([Point::new(20.0, 20.0), Point::new(280.0, 180.0)]))],
    );
    let mut plan = sheet_of(with_holes(&[8.0]), &[(100.0, 70.0)], [400.0, 300.0]);
    plan.job.parts.push(Part::new("frame", frame, Quantity::Count(1)));
    plan.layouts[0].placements.insert(0, Placement::new("frame", 10.0, 10.0, 0.0));
    let order: Vec<_> = routed(&mut plan, |_| {})
        .strokes
        .iter()
        .map(|stroke| (stroke.contours[0].placement, stroke.contours[0].contour))
        .collect();
    assert_eq!(order, [(1, 1), (1, 0), (0, 1), (0, 0)]);
}

#[test]
fn leads_shrink_in_small_holes_and_the_smallest_holes_are_left_for_drilling() {
    let mut plan = sheet_of(with_holes(&[0.4, 2.0, 10.0]), &[(20.0, 20.0)], [200.0, 100.0]);
    let route = routed(&mut plan, |cutting| cutting.small_hole = 5.0);
    let hole = |contour: usize| route.strokes.iter().find(|stroke| stroke.contours[0].contour == contour).unwrap();
    let lead = |contour: usize| hole(contour).edges().next().unwrap().length();
    assert_eq!(route.drilled, [ContourRef { placement: 0, contour: 1 }]);
    assert!(lead(2) < 3.0 && (lead(3) - 4.0).abs() < 1e-6);
    assert!(hole(2).moves.iter().all(|step| step.slow) && !hole(3).moves[0].slow);
    assert_eq!(routed(&mut plan, |cutting| cutting.least_hole = 5.0).drilled.len(), 2);
    assert_eq!(planner::warnings(&plan, None)[0].key(), "route-drill");
}

#[test]
fn plasma_keeps_the_part_on_its_right() {
    let mut plan = grid(3, 2, 12.0);
    plan.job.parts[0].shape = with_holes(&[8.0]);
    for stroke in routed(&mut plan, |cutting| cutting.process = Process::Plasma).strokes {
        assert_eq!(is_clockwise(&stroke), stroke.contours[0].contour == 0);
    }
}

#[test]
fn hand_edits_survive_routing_again() {
    let mut plan = grid(3, 3, 12.0);
    let edit = ContourEdit {
        start: Some(Point::new(50.0, 60.0)),
        clockwise: Some(false),
        rank: Some(0),
        ..ContourEdit::default()
    };
    plan.layouts[0].placements[7].edits.push(edit);
    let route = routed(&mut plan, |_| {});
    let first = &route.strokes[0];
    let placement = &plan.layouts[0].placements[7];
    assert_eq!(first.contours[0].placement, 7);
    assert!(
        first.moves[0].to.distance(Point::new(placement.x + 50.0, placement.y + 60.5)) < 1e-6 && !is_clockwise(first)
    );
}

#[test]
fn a_small_sheet_is_proved_and_a_large_one_is_bounded() {
    let small = routed(&mut grid(2, 2, 12.0), |cutting| cutting.rules = Some(Rules::Shortest));
    assert!(small.proof.unwrap().optimal);
    let large = routed(&mut grid(8, 6, 12.0), |cutting| cutting.rules = Some(Rules::Shortest));
    let proof = large.proof.unwrap();
    assert!(!proof.optimal && (0.3..1.0).contains(&(1000.0 * proof.bound_m / large.idle_length())));
}

#[test]
fn figures_of_the_parts_add_up_to_the_sheets() {
    let mut plan = grid(3, 2, 12.0);
    plan.job.parts.push(Part::new("holed", with_holes(&[8.0]), Quantity::Count(1)));
    plan.layouts[0].placements[2].part = "holed".into();
    routed(&mut plan, |cutting| {
        (cutting.chain, cutting.costs) = (80.0, Some(Costs { cut_per_m: 95.0, idle_per_m: 0.95, pierce: 25.0 }))
    });
    let figures = crate::costing::part_figures(&plan.job, &plan.layouts[0], crate::setup::post_of(&plan.job).as_ref());
    assert!(
        (figures.iter().map(|part| part.cost.unwrap()).sum::<f64>() - plan.totals.cutting_cost.unwrap()).abs() < 1e-6
    );
}
