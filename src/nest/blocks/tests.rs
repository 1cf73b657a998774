use crate::geometry::{Contour, Point, Pose, Shape, Vector, Vertex};
use crate::model::{Costs, Cutting, Job, Material, Part, Plan, Quantity, Stock};
use crate::post::Library;
use crate::{Budget, Control, planner};

fn job(parts: impl IntoIterator<Item = (Shape, Quantity)>, length: f64, width: f64, kerf: f64) -> Job {
    let costs = Some(Costs { cut_per_m: 40.0, idle_per_m: 0.4, pierce: 5.0 });
    Job {
        parts: parts
            .into_iter()
            .enumerate()
            .map(|(number, (shape, quantity))| Part::new(format!("p{number}"), shape, quantity))
            .collect(),
        stock: vec![Stock::sheet("sheet", length, width)],
        material: Material { thickness: 5.0, density: Some(7850.0), price_per_kg: Some(1.0), ..Material::default() },
        spacing: 3.0 + 2.0 * kerf,
        margin: 7.0 + kerf,
        kerf,
        cutting: Some(Cutting {
            post: "linuxcnc".into(),
            lead_in: 6.0,
            lead_out: 3.0,
            multi_contour: true,
            costs,
            ..Cutting::default()
        }),
        ..Job::default()
    }
}

fn polygon(corners: &[(f64, f64)]) -> Shape {
    Shape::new(Contour::polygon(corners.iter().map(|&(x, y)| Point::new(x, y))), [])
}

fn with_hole(shape: Shape) -> Shape {
    let (centre, depth) = shape.inner_point();
    Shape::new(shape.outline().clone(), [Contour::circle(centre, depth / 2.0)])
}

/// Planned, posted, and verified from the program's text: every part comes free, to size, from metal that is held.
fn cut(job: &Job) -> Plan {
    let mut plan = planner::plan(job, &Control::new(Budget::Work(80)).with_threads(1), &|_| {}).unwrap();
    planner::programs(&mut plan, &Library::shipped().find("linuxcnc").unwrap()).unwrap();
    assert!(plan.unplaced.is_empty());
    plan
}

fn saving(plan: &Plan) -> f64 {
    plan.totals.one_by_one_cost.map_or(0.0, |alone| 1.0 - plan.totals.cutting_cost.unwrap() / alone)
}

#[test]
fn random_figures_at_any_angle_come_free_and_to_size_for_less() {
    let mut random = fastrand::Rng::with_seed(11);
    for case in 0..32 {
        let [long, short, lean] =
            [(60.0, 90.0), (40.0, 40.0), (10.0, 30.0)].map(|(least, span)| least + span * random.f64());
        let shape = match case % 4 {
            0 => Shape::rectangle(long, short),
            1 => Shape::disc(long),
            2 => polygon(&[(0.0, 0.0), (long, 0.0), (lean, short)]),
            _ => polygon(&[(0.0, 0.0), (long + lean, 0.0), (long, short), (lean / 2.0, short)]),
        };
        let shape = if random.bool() { with_hole(shape) } else { shape }.posed(&Pose::new(
            Vector::new(5.0, -9.0),
            360.0 * random.f64(),
            false,
        ));
        let quantity = if random.bool() { Quantity::Fill } else { Quantity::Count(random.u32(8..60)) };
        let plan = cut(&job(
            [(shape, quantity)],
            500.0 + 300.0 * random.f64(),
            400.0,
            [0.0, 0.2, 1.0, 2.5][random.usize(..4)],
        ));
        assert!(saving(&plan) > 0.03, "case {case} saves {}", saving(&plan));
    }
}

#[test]
fn a_strip_of_triangles_takes_one_pierce() {
    for corners in [[(0.0, 0.0), (100.0, 0.0), (30.0, 70.0)], [(0.0, 0.0), (90.0, 0.0), (0.0, 70.0)]] {
        let plan = cut(&job([(polygon(&corners), Quantity::Fill)], 900.0, 86.0, 0.2));
        assert!(plan.totals.parts >= 15);
        assert_eq!(plan.totals.pierces, 1);
    }
}

#[test]
fn a_row_of_discs_takes_one_pierce() {
    let plan = cut(&job([(Shape::disc(60.0), Quantity::Fill)], 900.0, 75.0, 0.2));
    assert_eq!((plan.totals.parts, plan.totals.pierces), (14, 1));
}

#[test]
fn staggered_discs_take_one_pierce() {
    let plan = cut(&job([(Shape::disc(60.0), Quantity::Fill)], 700.0, 400.0, 2.0));
    assert!(plan.totals.parts > 60 && plan.totals.pierces == 1);
}

#[test]
fn a_grid_mixes_orientations_where_that_holds_more() {
    let plan = cut(&job([(Shape::rectangle(300.0, 200.0), Quantity::Fill)], 616.0, 516.0, 0.2));
    assert_eq!(plan.totals.parts, 5);
}

#[test]
fn blocks_nest_among_other_parts_and_brackets_pair_up() {
    let bracket = polygon(&[(0.0, 0.0), (120.0, 0.0), (120.0, 25.0), (30.0, 35.0), (20.0, 70.0), (0.0, 70.0)]);
    let other = crate::geometry::samples::random_shape(&mut fastrand::Rng::with_seed(1), 120.0);
    let parts = [(with_hole(Shape::rectangle(80.0, 50.0)), 14), (bracket, 6), (other, 3)];
    let plan = cut(&job(parts.map(|(shape, count)| (shape, Quantity::Count(count))), 1200.0, 500.0, 0.4));
    for part in ["p0", "p1"] {
        assert!(
            plan.layouts[0].placements.iter().any(|placement| placement.part == part && placement.block.is_some()),
            "{part}"
        );
    }
    assert!(saving(&plan) > 0.15);
}

#[test]
fn the_choice_flips_with_the_price_of_metal() {
    // Back to back these share their long edge; one inside the other they take half the metal.
    let corners = [
        (0.0, 0.0, 0.0),
        (300.0, 0.0, 0.0),
        (300.0, 140.0, 0.0),
        (285.0, 140.0, -0.85),
        (15.0, 140.0, 0.0),
        (0.0, 140.0, 0.0),
    ];
    let cradle = Shape::new(Contour::new(corners.map(|(x, y, bulge)| Vertex::new(x, y, bulge)).into()), []);
    let planned = |price_per_kg: f64| {
        let mut job = job([(cradle.clone(), Quantity::Count(12))], 3000.0, 400.0, 0.2);
        job.material.price_per_kg = Some(price_per_kg);
        cut(&job)
    };
    let [cheap, dear] = [0.5, 5000.0].map(planned);
    assert!(saving(&cheap) > saving(&dear));
    assert!(cheap.totals.net_kim < dear.totals.net_kim);
}

#[test]
fn plasma_cuts_a_block_whose_rows_meet_a_shared_cut_less_than_a_kerf_apart() {
    let mut job = job([(Shape::rectangle(170.0, 60.0), Quantity::Fill)], 1407.0, 889.0, 1.7);
    job.stock[0].count = Some(1);
    job.cutting.as_mut().unwrap().process = crate::model::Process::Plasma;
    assert!(saving(&cut(&job)) > 0.2);
}
