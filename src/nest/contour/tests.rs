use super::collision::raster::Weight;
use super::problem::Problem;
use super::sheet::placer::Placer;
use super::sheet::{Sheet, lattices};
use crate::geometry::samples::random_shape;
use crate::geometry::{Contour, Point, Shape};
use crate::model::{Job, Kind, Part, Placement, Plan, Quantity, Stock};
use crate::nest::trials::cut_up;
use crate::planner::{self, Scope};
use crate::{Budget, Control, verify};

fn job(parts: impl IntoIterator<Item = (Shape, u32)>, stock: impl Into<Vec<Stock>>, spacing: f64) -> Job {
    let parts = parts
        .into_iter()
        .enumerate()
        .map(|(number, (shape, count))| Part::new(format!("p{number}"), shape, Quantity::Count(count)));
    Job { parts: parts.collect(), stock: stock.into(), spacing, margin: spacing, ..Job::default() }
}

fn control(work: u64) -> Control {
    Control::new(Budget::Work(work)).with_threads(2)
}

fn plan(job: &Job) -> Plan {
    planner::plan(job, &control(60), &|_| {}).unwrap()
}

fn counted(stock: Stock, count: u32) -> Stock {
    Stock { count: Some(count), ..stock }
}

fn strip(width: f64) -> Stock {
    Stock { id: "strip".into(), width: Some(width), ..Stock::default() }
}

fn l_shaped_remnant() -> Stock {
    let corners = [(0.0, 0.0), (500.0, 0.0), (500.0, 150.0), (200.0, 180.0), (200.0, 400.0), (0.0, 400.0)];
    let shape = Shape::new(
        Contour::polygon(corners.map(|(x, y)| Point::new(x, y))),
        [Contour::circle(Point::new(100.0, 100.0), 30.0)],
    );
    Stock { id: "remnant".into(), shape: Some(shape), count: Some(1), ..Stock::default() }
}

#[test]
fn random_orders_with_arcs_nest_validly_at_every_report() {
    let mut random = fastrand::Rng::with_seed(7);
    for case in 0..16 {
        let parts: Vec<_> =
            (0..4).map(|kind| (random_shape(&mut random, 50.0 + 40.0 * f64::from(kind)), random.u32(1..7))).collect();
        let stock = [
            vec![strip(300.0)],
            vec![Stock::sheet("sheet", 400.0, 300.0)],
            vec![l_shaped_remnant(), Stock::sheet("sheet", 600.0, 300.0)],
        ];
        let mut job = job(parts, stock[case % 3].clone(), [0.0, 4.0][case % 2]);
        job.parts[0].angles = Some(vec![0.0, 180.0]);
        job.parts[1].angles = Some(vec![30.0]);
        job.parts[2].mirror = true;
        let plan =
            planner::plan(&job, &control(25).with_seed(case as u64), &|better| verify::plan(better).unwrap()).unwrap();
        verify::plan(&plan).unwrap();
        assert!(plan.unplaced.is_empty(), "case {case}");
    }
}

#[test]
fn a_counted_budget_repeats_its_result() {
    let mut random = fastrand::Rng::with_seed(1);
    let job = job((0..3).map(|_| (random_shape(&mut random, 100.0), 5)), [strip(250.0)], 2.0);
    assert_eq!(plan(&job).layouts, plan(&job).layouts);
}

#[test]
fn the_search_beats_its_own_first_nest() {
    let mut random = fastrand::Rng::with_seed(3);
    let job = job((0..4).map(|_| (random_shape(&mut random, 100.0), 4)), [strip(250.0)], 2.0);
    let first = std::sync::OnceLock::new();
    let last = planner::plan(&job, &control(100), &|better| _ = first.set(better.totals.kim)).unwrap();
    assert!(last.totals.kim > 1.05 * first.get().unwrap());
}

#[test]
fn a_part_too_large_for_its_place_changes_with_one_that_has_room_to_spare() {
    let shapes = [(100.0, 100.0), (112.0, 98.0), (96.0, 98.0)].map(|(x, y)| (Shape::rectangle(x, y), 1));
    let mut job = job(shapes, [Stock::sheet("sheet", 315.0, 100.0)], 0.0);
    job.parts.iter_mut().for_each(|part| part.angles = Some(vec![0.0]));
    let problem = Problem::new(&job);
    let placed_items =
        [(0, 100.0), (1, 0.0), (2, 210.0)].map(|(id, x)| problem.place_by_corner(id, 0, Point::new(x, 0.0)));
    let gone = |number| Weight { number, times: 0.0 };
    // As an exchange, and with the partner left to find its own place.
    for way in 0..2 {
        let mut placer = Placer::new(&problem, 1);
        placer.load(Sheet { placed_items: placed_items.into(), fixed: 1, ..Sheet::empty(&problem, 0) });
        assert!(!placer.sheet.is_sound());
        let swap = placer.likely_swaps(1).unwrap()[way];
        assert!(placer.try_swap(1, swap, [&[gone(1), gone(2)], &[gone(2)]], 1e4));
        assert!(placer.sheet.is_sound() && placer.sheet.placed_items[1].at.x > 200.0);
    }
}

#[test]
fn parts_go_into_holes() {
    let frame = Shape::new(
        Shape::rectangle(300.0, 300.0).outline().clone(),
        [Contour::circle(Point::new(150.0, 150.0), 120.0)],
    );
    let plan = plan(&job([(frame, 1), (Shape::disc(90.0), 3)], [counted(Stock::sheet("sheet", 310.0, 310.0), 1)], 5.0));
    assert!(plan.unplaced.is_empty());
}

#[test]
fn a_remnant_goes_before_a_sheet_and_the_smallest_sheet_that_will_do_before_a_larger() {
    let stock = [Stock::sheet("large", 2000.0, 1000.0), Stock::sheet("small", 700.0, 400.0), l_shaped_remnant()];
    let plan = plan(&job([(Shape::rectangle(120.0, 120.0), 10)], stock, 5.0));
    assert_eq!(plan.layouts.iter().map(|layout| layout.stock.as_str()).collect::<Vec<_>>(), ["remnant", "small"]);
}

#[test]
fn a_long_part_fits_only_aslant() {
    let plan = plan(&job([(Shape::rectangle(1080.0, 20.0), 1)], [Stock::sheet("sheet", 1000.0, 500.0)], 0.0));
    assert!(plan.unplaced.is_empty());
}

#[test]
fn pinned_parts_stay_and_count() {
    let pin = Placement::new("p0", 200.0, 100.0, 15.0);
    let stock = Stock { placed: vec![pin.clone()], ..Stock::sheet("sheet", 500.0, 300.0) };
    let plan = plan(&job([(Shape::rectangle(100.0, 60.0), 8)], [stock], 5.0));
    assert_eq!(plan.layouts[0].placements[0], Placement { pinned: true, ..pin });
    assert_eq!((plan.totals.parts, plan.totals.stock), (8, 1));
}

#[test]
fn fillers_take_the_room_that_counted_parts_leave() {
    let mut job =
        job([(Shape::rectangle(200.0, 200.0), 1), (Shape::disc(50.0), 0)], [Stock::sheet("sheet", 400.0, 200.0)], 0.0);
    job.parts[1].quantity = Quantity::Fill;
    let plan = plan(&job);
    assert_eq!((plan.placed_counts()[0], plan.totals.stock), (1, 1));
    assert!(plan.placed_counts()[1] >= 14);
}

#[test]
fn short_stock_goes_to_the_higher_priority_and_each_part_left_out_has_its_reason() {
    let parts = [
        (Shape::rectangle(190.0, 190.0), 2),
        (Shape::rectangle(150.0, 150.0), 2),
        (Shape::disc(500.0), 1),
        (Shape::rectangle(20.0, 300.0), 1),
    ];
    let mut job = job(parts, [counted(Stock::sheet("sheet", 400.0, 200.0), 1)], 2.0);
    job.parts[1].priority = 1;
    job.parts[3].angles = Some(vec![0.0]);
    let plan = plan(&job);
    assert_eq!(plan.placed_counts(), [0, 2, 0, 0]);
    assert_eq!(
        plan.reasons.values().map(|reason| reason.key()).collect::<Vec<_>>(),
        ["unplaced-no-stock", "unplaced-too-large", "unplaced-angles"]
    );
}

#[test]
fn a_large_order_repeats_a_few_patterns() {
    let mut random = fastrand::Rng::with_seed(5);
    let plan = plan(&job(
        [(random_shape(&mut random, 200.0), 900), (random_shape(&mut random, 80.0), 2500)],
        [Stock::sheet("sheet", 600.0, 400.0)],
        3.0,
    ));
    assert_eq!(plan.totals.parts, 3400);
    assert!(plan.layouts.len() < 10 && plan.totals.stock > 50);
}

#[test]
fn nesting_a_selection_or_the_rest_leaves_the_other_parts_alone() {
    let mut before = plan(&job([(Shape::disc(90.0), 8)], [Stock::sheet("sheet", 900.0, 300.0)], 5.0));
    before.layouts[0].placements[7].x = 800.0;
    let after =
        planner::nest(&before, &Scope::Selection { layout: 0, placements: vec![7] }, &control(30), &|_| {}).unwrap();
    assert_eq!(after.layouts[0].placements[..7], before.layouts[0].placements[..7]);
    assert!(after.layouts[0].placements[7].x < 500.0);
    before.job.parts[0].quantity = Quantity::Count(12);
    let after = planner::nest(&before, &Scope::Rest, &control(30), &|_| {}).unwrap();
    assert_eq!(after.layouts[0].placements[..8], before.layouts[0].placements);
    assert_eq!((after.totals.parts, after.totals.stock), (12, 1));
    verify::plan(&after).unwrap();
}

fn hook() -> Shape {
    let corners = [(0.0, 0.0), (100.0, 0.0), (100.0, 20.0), (20.0, 20.0), (20.0, 80.0), (0.0, 80.0)];
    Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), [])
}

#[test]
fn hundreds_of_like_parts_start_from_a_dense_lattice() {
    for angles in [None, Some(vec![0.0, 180.0]), Some(vec![0.0])] {
        let mut job = job([(hook(), 400)], [strip(1000.0)], 0.0);
        job.parts[0].angles.clone_from(&angles);
        // The first nest, which has no lattice, takes about half of this.
        let plan = planner::plan(&job, &control(150), &|_| {}).unwrap();
        // The hook tiles the plane, but fills only 40 % of its bounding box.
        assert!(plan.unplaced.is_empty() && plan.totals.kim > 0.8, "{angles:?}: {}", plan.totals.kim);
    }
}

#[test]
fn every_lattice_of_a_random_shape_keeps_the_spacing() {
    let mut random = fastrand::Rng::with_seed(11);
    for case in 0..4 {
        let mut job = job([(random_shape(&mut random, 100.0), 60)], [Stock::sheet("sheet", 700.0, 500.0)], 3.0);
        job.parts[0].mirror = case % 2 == 0;
        let problem = Problem::new(&job);
        let meter = control(100).meter();
        let lattices = lattices::of(&problem, 0, &meter);
        assert!(!lattices.is_empty(), "case {case}");
        for lattice in lattices.iter().step_by(7) {
            let mut sheet = Sheet::empty(&problem, 0);
            for (i, j) in (-2..=2).flat_map(|i| (-2..=2).map(move |j| (f64::from(i), f64::from(j)))) {
                let shift = lattice.steps[0] * i + lattice.steps[1] * j;
                let sites = lattice.sites.iter();
                sheet.placed_items.extend(
                    sites.map(|site| problem.place(0, site.orientation, site.at + shift).turned_to(site.degrees)),
                );
            }
            let conflicts = verify::conflicts(&job, &sheet.layout(&problem, 1));
            assert!(conflicts.iter().all(|conflict| conflict.placements.len() < 2), "case {case}: {conflicts:?}");
        }
    }
}

#[test]
fn priced_sheets_are_chosen_by_price_and_not_by_area() {
    let priced = |id, length, price| Stock { price: Some(price), ..Stock::sheet(id, length, 300.0) };
    let plan = plan(&job([(Shape::disc(280.0), 1)], [priced("small", 300.0, 90.0), priced("large", 400.0, 60.0)], 5.0));
    assert_eq!(plan.layouts[0].stock, "large");
}

/// Rectangles that a larger one is cut into, each then cut aslant in two, with `spacing` between all.
fn jigsaw(size: [f64; 2], rectangles: usize, spacing: f64, random: &mut fastrand::Rng) -> Vec<Shape> {
    let sizes = cut_up(size.map(|side| side + spacing), rectangles, random);
    let halves = |[x, y]: [f64; 2]| {
        let (length, width) = (x - spacing, y - spacing);
        let [low, high] = [(); 2].map(|()| length * (0.2 + 0.6 * random.f64()));
        let aside = spacing / 2.0 * (high - low).hypot(width) / width;
        let half = |side: f64, aside: f64| [(side, 0.0), (low + aside, 0.0), (high + aside, width), (side, width)];
        [half(0.0, -aside), half(length, aside)]
            .map(|corners| Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), []))
    };
    sizes.into_iter().flat_map(halves).collect()
}

#[test]
fn parts_that_cover_sheets_exactly_are_found_with_or_without_spacing() {
    let mut random = fastrand::Rng::with_seed(7);
    for (spacing, angles) in [(0.0, Some(vec![0.0, 90.0, 180.0, 270.0])), (6.0, None)] {
        let shapes: Vec<Shape> =
            [3, 4].into_iter().flat_map(|count| jigsaw([900.0, 700.0], count, spacing, &mut random)).collect();
        let sheet = Stock::sheet("sheet", 900.0 + 2.0 * spacing, 700.0 + 2.0 * spacing);
        let mut job = job(shapes.into_iter().map(|shape| (shape, 1)), [sheet], spacing);
        job.parts.iter_mut().for_each(|part| part.angles.clone_from(&angles));
        assert_eq!(planner::plan(&job, &control(2_000), &|_| {}).unwrap().totals.stock, 2, "{spacing}");
    }
}

#[test]
fn rectangles_are_packed_flush_on_a_strip() {
    let sizes = cut_up([1200.0, 800.0], 14, &mut fastrand::Rng::with_seed(2));
    let job = job(sizes.into_iter().map(|[x, y]| (Shape::rectangle(x, y), 1)), [strip(800.0)], 0.0);
    assert!((planner::plan(&job, &control(200), &|_| {}).unwrap().totals.kim - 1.0).abs() < 1e-6);
}

#[test]
fn true_shapes_take_no_more_sheets_than_the_shears() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut part = |_| (Shape::rectangle(random.u32(100..700).into(), random.u32(80..450).into()), random.u32(1..4));
    let job = job((0..30).map(&mut part), [Stock::sheet("sheet", 1250.0, 600.0)], 4.0);
    let sheared = Job { kind: Kind::Guillotine, kerf: job.spacing, ..job.clone() };
    assert!(plan(&job).totals.stock <= plan(&sheared).totals.stock);
}

#[test]
fn straight_sided_parts_lie_square_and_not_nearly_so() {
    let corners = [(0.0, 0.0), (300.0, 0.0), (220.0, 130.0), (40.0, 130.0)];
    let trapezoid = Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), []);
    let job = job([(trapezoid, 9), (Shape::rectangle(260.0, 90.0), 9)], [Stock::sheet("sheet", 2000.0, 620.0)], 5.0);
    let plan = planner::plan(&job, &control(600), &|_| {}).unwrap();
    let off_square = |placement: &Placement| ((placement.angle + 45.0).rem_euclid(90.0) - 45.0).abs();
    let offs: Vec<f64> = plan.layouts[0].placements.iter().map(off_square).collect();
    assert!(offs.iter().filter(|off| (1e-6..1.0).contains(*off)).count() <= 1, "{offs:?}");
}

#[test]
fn an_order_of_sets_repeats_its_sheets() {
    let mut random = fastrand::Rng::with_seed(6);
    let job = job((0..8).map(|_| (random_shape(&mut random, 170.0), 12)), [Stock::sheet("sheet", 600.0, 400.0)], 3.0);
    let plan = planner::plan(&job, &control(400), &|_| {}).unwrap();
    assert!(plan.layouts.len() + 2 <= plan.totals.stock as usize, "{} for {}", plan.layouts.len(), plan.totals.stock);
}

#[test]
fn a_kit_is_nested_whole_and_tighter_than_at_first() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut plate = || Shape::rectangle(f64::from(random.u32(60..320)), f64::from(random.u32(40..200)));
    let mut parts: Vec<(Shape, u32)> = (0..40).map(|_| (plate(), 1)).collect();
    parts.extend((0..40).map(|kind| (random_shape(&mut random, 80.0 + 4.0 * f64::from(kind)), 2)));
    let job = job(parts, [Stock::sheet("sheet", 900.0, 600.0)], 4.0);
    let used = |plan: &Plan| {
        let ends = plan
            .layouts
            .iter()
            .map(|layout| layout.shapes(&job).iter().map(|shape| shape.bounds().max.x).fold(0.0, f64::max));
        900.0 * (plan.layouts.len() - 1) as f64 + ends.fold(900.0, f64::min)
    };
    let first = planner::plan(&job, &control(1), &|_| {}).unwrap();
    let best = planner::plan(&job, &control(1200), &|better| verify::plan(better).unwrap()).unwrap();
    assert!(best.unplaced.is_empty());
    assert!(used(&best) < 0.97 * used(&first), "{} against {}", used(&best), used(&first));
}
