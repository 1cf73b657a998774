use std::collections::BTreeSet;
use std::f64::consts::PI;

use super::edges::{self, Element, Treatment};
use super::holes::{self, Opening, Pattern};
use super::*;
use crate::geometry::Vector;
use crate::model::{ContourEdit, Quantity};

/// 200 by 100, with two holes of 18 and a slot. The second hole is left for drilling.
fn plate() -> Part {
    let slot = Opening { length: 40.0, width: 12.0, corner_radius: 6.0, angle: 30.0 }.contour(Point::new(150.0, 50.0));
    let holes = [Contour::circle(Point::new(30.0, 30.0), 9.0), Contour::circle(Point::new(30.0, 70.0), 9.0), slot];
    let mut part =
        Part::new("plate", Shape::new(Shape::rectangle(200.0, 100.0).outline().clone(), holes), Quantity::Count(1));
    part.edits.push(ContourEdit { drill: Some(true), ..ContourEdit::blank(2) });
    part
}

fn of_outline(indices: &[usize]) -> BTreeSet<Element> {
    indices.iter().map(|&index| Element { contour: 0, index }).collect()
}

fn assert_outline_area(part: &Part, area: f64) {
    assert_eq!(fault(part), None);
    assert!((part.shape.outline().area() - area).abs() < 1e-6, "{} for {area}", part.shape.outline().area());
}

#[test]
fn resizing_holes_changes_nothing_else() {
    let mut part = plate();
    let alike = holes::alike(&part, 1);
    holes::resize(&mut part, &alike, Opening::round(26.0), false);
    let sizes: Vec<_> = part.shape.holes().iter().map(|hole| Opening::of(hole).unwrap()).collect();
    assert_eq!(sizes[..2], [Opening::round(26.0); 2]);
    assert_eq!(sizes[2], Opening { length: 40.0, width: 12.0, corner_radius: 6.0, angle: 30.0 });
    assert_eq!((part.shape.outline(), &part.edits), (plate().shape.outline(), &plate().edits));
}

#[test]
fn a_hole_keeps_its_technology_when_it_is_renumbered_or_repeated() {
    let mut part = plate();
    holes::remove(&mut part, &BTreeSet::from([1]));
    holes::repeat(
        &mut part,
        &BTreeSet::from([1]),
        Pattern::Grid { columns: 3, rows: 1, pitch: Vector::new(30.0, 0.0) },
    )
    .unwrap();
    assert_eq!((Vec::from_iter(part.drilled_holes()), fault(&part)), (vec![1, 3, 4], None));
    holes::repeat(&mut part, &BTreeSet::from([2]), Pattern::Circle { count: 2, centre: Point::new(150.0, 35.0) })
        .unwrap();
    assert!(holes::middle(&part.shape.holes()[4]).distance(Point::new(150.0, 20.0)) < 1e-9);
}

#[test]
fn overlapping_contours_are_a_fault_until_they_are_joined() {
    let mut part = plate();
    holes::add(&mut part, Contour::circle(Point::new(38.0, 30.0), 5.0));
    holes::add(&mut part, Contour::circle(Point::new(100.0, 0.0), 10.0));
    assert!(fault(&part).is_some() && holes::break_outline(&part));
    let mut with_lug = part.clone();
    holes::join_overlaps(&mut part, false).unwrap();
    holes::join_overlaps(&mut with_lug, true).unwrap();
    assert_outline_area(&part, 20_000.0 - PI * 50.0);
    assert_outline_area(&with_lug, 20_000.0 + PI * 50.0);
    let drilled: Vec<Point> = part.drilled_holes().map(|hole| holes::middle(&part.shape.contours()[hole])).collect();
    assert_eq!((part.shape.holes().len(), drilled), (3, vec![Point::new(30.0, 70.0)]));
    holes::add(
        &mut part,
        Opening { length: 10.0, width: 300.0, corner_radius: 0.0, angle: 0.0 }.contour(Point::new(70.0, 50.0)),
    );
    assert_eq!(holes::join_overlaps(&mut part, false).unwrap_err().key(), "editor-falls-apart");
}

#[test]
fn corners_are_rounded_and_chamfered_within_their_edges() {
    let mut part = plate();
    edges::treat_corners(&mut part, &of_outline(&[1, 2]), Treatment::Fillet, 10.0).unwrap();
    edges::treat_corners(&mut part, &of_outline(&[0]), Treatment::Chamfer, 8.0).unwrap();
    assert_outline_area(&part, 20_000.0 - 2.0 * (100.0 - PI * 25.0) - 32.0);
    assert!(edges::treat_corners(&mut plate(), &of_outline(&[1, 2]), Treatment::Fillet, 51.0).is_err());
}

#[test]
fn an_allowance_moves_only_its_edges_and_their_fillets() {
    let mut part = plate();
    edges::add_allowance(&mut part, &of_outline(&[0, 1]), 5.0).unwrap();
    assert_outline_area(&part, 205.0 * 105.0);
    let mut rounded = plate();
    edges::treat_corners(&mut rounded, &of_outline(&[0, 1, 2, 3]), Treatment::Fillet, 10.0).unwrap();
    let right =
        Element::all(&rounded).filter(|element| element.edge(&rounded).middle() == Point::new(200.0, 50.0)).collect();
    edges::add_allowance(&mut rounded, &right, 5.0).unwrap();
    assert_outline_area(&rounded, 205.0 * 100.0 - 400.0 + PI * 100.0);
    let bore = Element { contour: 1, index: 0 }.with_fellows(&rounded).into_iter().collect();
    edges::add_allowance(&mut rounded, &bore, 2.0).unwrap();
    assert_eq!(Opening::of(&rounded.shape.holes()[0]), Some(Opening::round(14.0)));
    assert!(edges::add_allowance(&mut rounded, &bore, 8.0).is_err());
}
