use super::*;
use crate::geometry::{Contour, Vector};
use crate::model::{Cutting, Move, Part, Placement, Stock, Stroke};

fn job() -> Job {
    let frame =
        Shape::new(Shape::rectangle(100.0, 100.0).outline().clone(), [Contour::circle(Point::new(50.0, 50.0), 40.0)]);
    let mut parts =
        vec![Part::new("frame", frame, Quantity::Count(2)), Part::new("disc", Shape::disc(20.0), Quantity::Count(2))];
    parts[0].angles = Some(vec![0.0, 45.0]);
    Job {
        parts,
        stock: vec![Stock::sheet("sheet", 400.0, 200.0)],
        spacing: 5.0,
        margin: 10.0,
        kerf: 2.0,
        cutting: Some(Cutting::default()),
        ..Job::default()
    }
}

fn layout(places: &[(&str, f64, f64)]) -> Layout {
    Layout {
        placements: places.iter().map(|&(part, x, y)| Placement::new(part, x, y, 0.0)).collect(),
        ..Layout::new("sheet", 400.0, 200.0)
    }
}

fn faults(job: &Job, layout: &Layout) -> Vec<String> {
    conflicts(job, layout).iter().map(|conflict| conflict.reason.key().to_owned()).collect()
}

#[test]
fn gaps_and_margins_are_exact_on_arcs() {
    assert!(faults(&job(), &layout(&[("frame", 10.0, 10.0), ("disc", 85.0, 60.0), ("disc", 125.0, 20.0)])).is_empty());
    assert_eq!(faults(&job(), &layout(&[("frame", 10.0, 10.0), ("disc", 85.01, 60.0)])), ["conflict-gap"]);
    assert_eq!(faults(&job(), &layout(&[("disc", 19.99, 50.0)])), ["conflict-margin"]);
    assert_eq!(faults(&job(), &layout(&[("disc", 500.0, 50.0)])), ["conflict-off-sheet"]);
}

#[test]
fn with_no_spacing_parts_may_touch_but_not_overlap() {
    let job = Job { spacing: 0.0, margin: 0.0, cutting: None, ..job() };
    assert!(faults(&job, &layout(&[("frame", 0.0, 0.0), ("frame", 100.0, 0.0)])).is_empty());
    assert_eq!(faults(&job, &layout(&[("frame", -0.01, 0.0)])), ["conflict-off-sheet"]);
    for (other, x, y) in [("frame", 99.99, 0.0), ("frame", 0.0, 0.0), ("disc", 12.0, 12.0)] {
        assert_eq!(faults(&job, &layout(&[("frame", 0.0, 0.0), (other, x, y)])), ["conflict-overlap"]);
    }
}

#[test]
fn one_kerf_is_gap_enough_only_where_cuts_may_be_shared() {
    let (mut job, touching) = (job(), layout(&[("frame", 10.0, 10.0), ("frame", 112.0, 10.0)]));
    assert_eq!(faults(&job, &touching), ["conflict-gap"]);
    job.cutting = Some(Cutting { multi_contour: true, ..Cutting::default() });
    assert!(faults(&job, &touching).is_empty());
    assert_eq!(faults(&job, &layout(&[("frame", 10.0, 10.0), ("frame", 113.0, 10.0)])), ["conflict-gap"]);
}

#[test]
fn angles_mirroring_quantities_and_stock_are_held_to() {
    let mut turned = layout(&[("frame", 300.0, 150.0)]);
    (turned.placements[0].angle, turned.placements[0].mirror) = (90.0, true);
    assert_eq!(faults(&job(), &turned), ["conflict-angle", "conflict-mirror"]);
    let mut whole = Plan { layouts: vec![Layout { repeat: 3, ..layout(&[("disc", 50.0, 50.0)]) }], ..Plan::new(job()) };
    assert_eq!(plan(&whole).unwrap_err().cause().key(), "verify-too-many");
    (whole.layouts[0].repeat, whole.job.stock[0].count) = (2, Some(1));
    assert_eq!(plan(&whole).unwrap_err().cause().key(), "verify-stock-short");
}

fn stroke(edges: impl IntoIterator<Item = Edge>) -> Stroke {
    let edges: Vec<Edge> = edges.into_iter().collect();
    Stroke {
        start: edges[0].start,
        moves: edges.iter().map(|edge| Move::along(edge, Default::default())).collect(),
        ..Stroke::default()
    }
}

fn verdict(strokes: &[&Stroke]) -> Result<(), String> {
    let cuts = Route { strokes: strokes.iter().map(|&stroke| stroke.clone()).collect(), ..Route::default() };
    route(&job(), &layout(&[("frame", 10.0, 10.0), ("disc", 60.0, 60.0)]), &cuts, 0.0)
        .map_err(|conflict| conflict.reason.key().to_owned())
}

#[test]
fn a_route_must_free_each_part_whole_in_order_and_to_size() {
    let circle = |radius: f64| stroke(Contour::circle(Point::new(60.0, 60.0), radius).edges());
    let square = Contour::rectangle(Bounds::around([Point::new(9.0, 9.0), Point::new(111.0, 111.0)]));
    let (disc, hole, outline) = (circle(11.0), circle(39.0), stroke(square.edges()));
    assert_eq!(verdict(&[&disc, &hole, &outline]), Ok(()));
    let short = stroke(square.edges().take(3).chain([square.edge(3).between(0.0, 0.97)]));
    let stray = stroke([Edge::line(Point::new(14.0, 14.0), Point::new(14.0, 14.0) + Vector::new(2.0, 0.0))]);
    for (strokes, fault) in [
        (vec![&hole, &disc, &outline], "cut-from-loose"),
        (vec![&disc, &outline, &hole], "cut-from-loose"),
        (vec![&disc, &outline], "cut-missing"),
        (vec![&disc, &hole, &short], "cut-missing"),
        (vec![&circle(11.1), &hole, &outline], "cut-missing"),
        (vec![&circle(10.9), &hole, &outline], "cut-into-part"),
        (vec![&stray, &disc, &hole, &outline], "cut-into-part"),
    ] {
        assert_eq!(verdict(&strokes), Err(fault.to_owned()));
    }
}

#[test]
fn separate_cuts_that_close_a_ring_make_what_is_in_it_loose() {
    let circle = |radius: f64| stroke(Contour::circle(Point::new(60.0, 60.0), radius).edges());
    let outline = stroke(Contour::rectangle(Bounds::around([Point::new(9.0, 9.0), Point::new(111.0, 111.0)])).edges());
    let ring = Contour::rectangle(Bounds::around([Point::new(40.0, 40.0), Point::new(80.0, 80.0)]));
    let [a, b, c, d] = [0, 1, 2, 3].map(|side| stroke([ring.edge(side).between(-0.1, 1.1)]));
    assert_eq!(verdict(&[&a, &b, &c, &circle(11.0), &d, &circle(39.0), &outline]), Ok(()));
    assert_eq!(verdict(&[&a, &b, &c, &d, &circle(11.0), &circle(39.0), &outline]), Err("cut-from-loose".to_owned()));
}

/// A plate whose cut grazes the kerf of a peg 9 mm before its end.
#[test]
fn a_part_may_not_drop_where_its_kerf_runs_into_a_neighbours() {
    let verdict = |gap: f64, start: Point| {
        let plate = Part::new("plate", Shape::rectangle(40.0, 40.0), Quantity::Count(1));
        let peg = Part::new("peg", Shape::disc(4.0), Quantity::Count(1));
        let job = Job { parts: vec![plate, peg], spacing: 2.0, ..job() };
        let peg = Point::new(92.0 + gap, 70.0);
        let layout = layout(&[("plate", 50.0, 50.0), ("peg", peg.x, peg.y)]);
        // The peg's lead-in comes from the plate's own pierce, and with its kerf walls a pocket off.
        let pierce = Point::new(peg.x + 3.0, start.y);
        let to_peg = [Edge::line(pierce, Point::new(peg.x + 3.0, peg.y))];
        let peg_cut = stroke(to_peg.into_iter().chain(Contour::circle(peg, 3.0).edges()));
        let corners = [(91.0, 91.0), (49.0, 91.0), (49.0, 49.0), (91.0, 49.0)].map(|(x, y)| Point::new(x, y));
        let round = [&[pierce, start], &corners[..], &[start]].concat();
        let plate_cut = stroke(round.windows(2).map(|pair| Edge::line(pair[0], pair[1])));
        let cuts = Route { strokes: vec![peg_cut, plate_cut], ..Route::default() };
        route(&job, &layout, &cuts, 0.0).map_err(|conflict| conflict.reason.key().to_owned())
    };
    let start = Point::new(91.0, 79.0);
    assert_eq!(verdict(4.5, start), Ok(()));
    for gap in [3.0, 3.99, 4.01] {
        assert_eq!(verdict(gap, start), Err("cut-from-loose".to_owned()), "at a gap of {gap}");
    }
}
