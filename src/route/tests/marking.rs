use super::*;
use crate::geometry::{Curve, Edge, Vertex};

fn marked(route: &Route) -> Vec<Edge> {
    route.strokes.iter().filter(|stroke| stroke.tool == Tool::Marker).flat_map(Stroke::edges).collect()
}

fn with_text(plan: &mut Plan) -> Route {
    routed(plan, |cutting| (cutting.process, cutting.marking_text) = (Process::Laser, true))
}

fn note_keys(route: &Route) -> Vec<&str> {
    route.notes.iter().map(|note| note.key()).filter(|key| key.contains("text") || key.contains("mark")).collect()
}

fn named(mut plan: Plan, designation: &str) -> Plan {
    plan.job.parts[0].id = designation.to_owned();
    plan.layouts[0].placements.iter_mut().for_each(|placement| placement.part = designation.to_owned());
    plan
}

#[test]
fn text_keeps_clear_of_holes_and_edges_of_any_part() {
    for seed in 0..6 {
        let shape = if seed == 0 {
            with_holes(&[10.0, 9.0, 10.0])
        } else {
            random_shape(&mut fastrand::Rng::with_seed(seed), 150.0)
        };
        let mut plan = named(sheet_of(shape, &[(200.0, 200.0)], [400.0, 400.0]), "К-12");
        plan.job.name = "Заказ 17".to_owned();
        plan.layouts[0].placements[0].angle = 37.0 * seed as f64;
        assert!(marked(&routed(&mut plan, |cutting| cutting.marking = true)).is_empty());
        let route = with_text(&mut plan);
        assert_eq!(note_keys(&route), [""; 0]);
        let part = plan.layouts[0].shapes(&plan.job).remove(0);
        let text = marked(&route);
        assert!(text.len() > 40);
        for line in text {
            assert!(part.contains(line.start) && part.edges().all(|edge| edge.distance(&line) > 1.8), "seed {seed}");
        }
    }
}

#[test]
fn text_reads_the_right_way_on_a_mirrored_part() {
    for mirror in [false, true] {
        let mut plan = named(sheet_of(Shape::rectangle(100.0, 60.0), &[(120.0, 20.0)], [250.0, 100.0]), "Г");
        let drawn =
            Inscription { text: "Г".into(), at: Point::new(10.0, 40.0), anchor: [0.0; 2], height: 10.0, angle: 0.0 };
        plan.job.parts[0].texts.push(drawn);
        plan.job.parts[0].mirror = true;
        plan.layouts[0].placements[0].mirror = mirror;
        let route = with_text(&mut plan);
        let (upper, lower): (Vec<Edge>, Vec<Edge>) = marked(&route).into_iter().partition(|line| line.start.y > 55.0);
        assert!((upper[0].start.x - if mirror { 107.0 } else { 133.0 }).abs() < 4.0);
        for letter in [upper, lower] {
            let stem = letter.iter().find(|line| line.chord().x.abs() < 1e-6).unwrap();
            let bar = letter.iter().find(|line| line.chord().y.abs() < 1e-6).unwrap();
            assert!(bar.middle().x > stem.middle().x && bar.middle().y > stem.middle().y);
        }
    }
}

#[test]
fn a_small_part_gets_a_shorter_text_or_a_warning() {
    let notes = |side: f64, designation: &str| {
        let mut plan = named(sheet_of(Shape::rectangle(side, side), &[(20.0, 20.0)], [90.0, 90.0]), designation);
        let route = with_text(&mut plan);
        (note_keys(&route).join(" "), marked(&route).is_empty())
    };
    assert_eq!(notes(16.0, "АБВГ.301111.012"), ("route-text-shortened".to_owned(), false));
    assert_eq!(notes(6.0, "АБВГ.301111.012"), ("route-text-no-room".to_owned(), true));
    assert_eq!(notes(40.0, "板1"), ("route-text-letters".to_owned(), false));
}

#[test]
fn a_remnant_is_named_and_the_program_is_checked_as_read_back() {
    let mut plan = sheet_of(Shape::rectangle(200.0, 180.0), &[(10.0, 10.0), (10.0, 200.0)], [1500.0, 400.0]);
    plan.job.orders = vec!["17".to_owned()];
    let route = with_text(&mut plan);
    assert_eq!(route.remnant_marks[0].name, "17/1-1");
    assert!(marked(&route).iter().any(|line| line.start.x > 300.0));
    let post = Library::shipped().find("hypertherm").unwrap();
    planner::programs(&mut plan, &post).unwrap();
    // A line from one part to the other: both its ends are on metal.
    let stray = Stroke {
        tool: Tool::Marker,
        start: Point::new(100.0, 100.0),
        moves: vec![Move { to: Point::new(100.0, 250.0), ..Move::default() }],
        ..Stroke::default()
    };
    plan.layouts[0].route.as_mut().unwrap().strokes.insert(0, stray);
    assert!(planner::programs(&mut plan, &post).unwrap_err().to_string().contains("marker"));
}

#[test]
fn a_bend_line_is_marked_only_on_the_metal() {
    let mut plan = sheet_of(with_holes(&[10.0]), &[(20.0, 20.0)], [140.0, 100.0]);
    plan.job.parts[0].marks.push(Curve(vec![Vertex::new(25.0, -8.0, 0.0), Vertex::new(25.0, 68.0, 0.0)]));
    let route = routed(&mut plan, |cutting| cutting.marking = true);
    assert!((marked(&route).iter().map(Edge::length).sum::<f64>() - 40.0).abs() < 1e-6);
    assert_eq!(note_keys(&route), ["route-marks-trimmed"]);
}
