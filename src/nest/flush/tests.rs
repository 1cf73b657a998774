use super::*;
use crate::geometry::{Contour, Point, Shape, samples};
use crate::model::{Costs, Cutting, Part, Placement, Plan, Process, Quantity, Stock};
use crate::nest::contour;
use crate::post::Library;
use crate::{Budget, planner, verify};

fn job(shapes: impl IntoIterator<Item = Shape>, count: u32) -> Job {
    let part = |(number, shape)| Part::new(format!("p{number}"), shape, Quantity::Count(count));
    let costs = Some(Costs { cut_per_m: 40.0, idle_per_m: 0.4, pierce: 5.0 });
    let post = "linuxcnc".into();
    Job {
        parts: shapes.into_iter().enumerate().map(part).collect(),
        stock: vec![Stock::sheet("sheet", 1200.0, 600.0)],
        spacing: 8.0,
        margin: 12.0,
        kerf: 0.4,
        cutting: Some(Cutting { post, lead_in: 3.0, multi_contour: true, costs, ..Cutting::default() }),
        ..Job::default()
    }
}

/// A panel, a gusset, an angle or a plate with round corners.
fn plate(random: &mut fastrand::Rng, kind: usize) -> Shape {
    let long = 120.0 + 180.0 * random.f64();
    let short = 70.0 + 90.0 * random.f64();
    let polygon = |corners: &[(f64, f64)]| Contour::polygon(corners.iter().map(|&(x, y)| Point::new(x, y)));
    let outline = match kind % 4 {
        0 => return Shape::rectangle(long, short),
        1 => polygon(&[(0.0, 0.0), (long, 0.0), (long, 25.0), (25.0, short), (0.0, short)]),
        2 => polygon(&[(0.0, 0.0), (long, 0.0), (long, 40.0), (40.0, 40.0), (40.0, short), (0.0, short)]),
        _ => Contour::rounded_rectangle(Point::ORIGIN, crate::geometry::Vector::new(long, short), 20.0),
    };
    Shape::new(outline, [])
}

fn panels(count: usize) -> Vec<Shape> {
    let mut random = fastrand::Rng::with_seed(4);
    (0..count).map(|_| plate(&mut random, 0)).collect()
}

fn improved(job: &Job) -> Vec<Layout> {
    let control = Control::new(Budget::Work(100)).with_threads(1);
    let plain = contour::nest(job, &control, &mut control.meter().slice(20.0), &|_| {});
    let layouts = improve(job, &plain, &control, &mut control.meter(), &|_| {});
    let counts = |layouts: &[Layout]| Plan { layouts: layouts.to_vec(), ..Plan::new(job.clone()) }.placed_counts();
    assert_eq!(counts(&layouts), counts(&plain));
    for layout in &layouts {
        assert_eq!(verify::conflicts(job, layout).first().map(|conflict| &conflict.reason), None);
    }
    layouts
}

fn shared(job: &Job, layouts: &[Layout]) -> Vec<Edge> {
    layouts.iter().flat_map(|layout| layout.shared_edges(job)).collect()
}

#[test]
fn any_parts_keep_the_spacing_wherever_they_share_no_cut() {
    let mut random = fastrand::Rng::with_seed(2);
    for case in 0..12 {
        let mut shapes: Vec<Shape> = (0..5).map(|kind| plate(&mut random, kind)).collect();
        shapes.push(samples::random_shape(&mut random, 120.0));
        shapes.push(Shape::new(
            Shape::rectangle(330.0, 260.0).outline().clone(),
            [Contour::circle(Point::new(165.0, 130.0), 110.0)],
        ));
        let mut job = job(shapes, 3);
        job.kerf = [0.0, 0.4, 2.5][case % 3];
        job.parts.iter_mut().for_each(|part| part.mirror = case % 2 == 0);
        job.parts[1].angles = Some(vec![30.0, 210.0]);
        if case % 4 == 0 {
            let corners = [(0.0, 0.0), (900.0, 0.0), (900.0, 300.0), (500.0, 300.0), (400.0, 600.0), (0.0, 600.0)];
            let shape = Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), []);
            job.stock.push(Stock { shape: Some(shape), count: Some(1), ..Stock::sheet("remnant", 900.0, 600.0) });
        }
        let layouts = improved(&job);
        assert!(!shared(&job, &layouts).is_empty(), "case {case}");
        let placements = layouts.iter().flat_map(|layout| &layout.placements);
        assert!(placements.filter(|at| at.part == "p1").all(|at| job.parts[1].allows_angle(at.angle)));
    }
}

#[test]
fn a_pinned_part_stays_as_it_is() {
    let mut job = job(panels(6), 2);
    let pin = Placement { pinned: true, ..Placement::new("p0", 300.0, 200.0, 17.0) };
    job.stock[0].placed.push(pin.clone());
    let layouts = improved(&job);
    assert!(layouts[0].placements.contains(&pin));
    assert!(!shared(&job, &layouts).is_empty());
}

#[test]
fn barred_parts_and_edges_share_no_cut() {
    let mut job = job([Shape::rectangle(200.0, 90.0), Shape::rectangle(150.0, 70.0)], 6);
    job.parts[0].unshared_edges = vec![Point::new(100.0, 0.0), Point::new(100.0, 90.0)];
    job.parts[1].cut_alone = true;
    let layouts = improved(&job);
    let edges = shared(&job, &layouts);
    assert!(!edges.is_empty() && edges.iter().all(|edge| edge.length() < 90.01));
    let placements = layouts.iter().flat_map(|layout| &layout.placements);
    assert!(placements.filter(|at| at.part == "p1").all(|at| at.block.is_none()));
}

#[test]
fn an_edge_with_a_low_step_is_not_shared() {
    let corners = [(0.0, 0.0), (200.0, 0.0), (200.0, 80.0), (100.0, 80.0), (100.0, 83.0), (0.0, 83.0)];
    let job = job([Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), [])], 1);
    let faces = cover::faces(&job, &job.parts[0]);
    assert!(faces.iter().all(|face| face.middle().y != 83.0));
    assert!(faces.iter().any(|face| face.middle().y == 0.0));
}

#[test]
fn a_block_for_oxy_fuel_is_no_longer_than_its_limit() {
    let mut job = job(panels(8), 4);
    job.stock = vec![Stock::sheet("sheet", 6000.0, 300.0)];
    job.cutting.as_mut().unwrap().process = Process::Oxyfuel;
    let layout = &improved(&job)[0];
    let mut blocks = std::collections::BTreeMap::new();
    for (at, shape) in layout.placements.iter().zip(layout.shapes(&job)).filter(|(at, _)| at.block.is_some()) {
        let bounds = blocks.entry(at.block).or_insert(shape.bounds());
        *bounds = bounds.union(shape.bounds());
    }
    assert!(blocks.len() > 1 && blocks.values().all(|bounds| bounds.span() <= Process::Oxyfuel.longest_block()));
}

/// Planned, posted, and verified from the program's text.
#[test]
fn unlike_parts_are_cut_for_less_than_one_by_one() {
    let mut random = fastrand::Rng::with_seed(7);
    for (process, kerf) in [(Process::Laser, 0.2), (Process::Plasma, 1.8)] {
        let mut job = job((0..20).map(|kind| plate(&mut random, kind)).collect::<Vec<_>>(), 1);
        job.kerf = kerf;
        job.cutting.as_mut().unwrap().process = process;
        let mut plan = planner::plan(&job, &Control::new(Budget::Work(400)).with_threads(1), &|_| {}).unwrap();
        planner::programs(&mut plan, &Library::shipped().find("linuxcnc").unwrap()).unwrap();
        let ratio = plan.totals.cutting_cost.unwrap() / plan.totals.one_by_one_cost.unwrap();
        assert!(plan.unplaced.is_empty() && ratio < 0.88, "{process:?}: {ratio}");
    }
}
