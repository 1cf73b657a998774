use super::*;
use crate::geometry::{Pose, Shape, Vector};
use crate::model::Stock;

fn job() -> Job {
    Job { stock: vec![Stock::sheet("s", 3000.0, 1500.0)], margin: 10.0, spacing: 10.0, ..Job::default() }
}

fn plate(length: f64, width: f64, holes: &[[f64; 3]]) -> Part {
    let holes = holes.iter().map(|[x, y, radius]| Contour::circle(Point::new(*x, *y), *radius));
    Part::new("deck", Shape::new(Shape::rectangle(length, width).outline().clone(), holes), Quantity::Count(2))
}

fn proposed(part: &Part, allowance: f64) -> Pieces {
    let seaming = Seaming { allowance, ..Seaming::default() };
    let pieces = Split::proposed(part, &job(), seaming).unwrap().pieces(part, true).unwrap();
    assert!(pieces.parts.iter().all(|piece| has_stock(&job(), piece)));
    pieces
}

#[test]
fn a_plate_is_split_into_the_fewest_pieces() {
    for (length, width, count) in [(2900.0, 1400.0, 1), (4000.0, 1400.0, 2), (3500.0, 2500.0, 3), (4400.0, 4400.0, 5)] {
        let part = plate(length, width, &[]);
        let pieces = proposed(&part, 0.0).parts;
        assert_eq!(pieces.len(), count, "{length} × {width}");
        assert!((pieces.iter().map(|piece| piece.shape.area()).sum::<f64>() - length * width).abs() < 1e-3);
        let askew = part.posed(&Pose::new(Vector::new(70.0, -40.0), 31.0, false));
        assert_eq!(proposed(&askew, 0.0).parts.len(), count, "{length} × {width} askew");
    }
}

#[test]
fn a_seam_keeps_off_holes_and_each_piece_has_its_allowance_and_marks() {
    let Pieces { parts, welds, .. } = proposed(&plate(4000.0, 1400.0, &[[2010.0, 300.0, 50.0]]), 3.0);
    assert!((welds[0].start.x - 1907.0).abs() < 0.1, "{welds:?}");
    assert!((parts[0].length() + parts[1].length() - 4006.0).abs() < 1e-6);
    assert_eq!([parts[0].shape.holes().len(), parts[1].shape.holes().len()], [0, 1]);
    for (piece, id) in parts.iter().zip(["deck/1", "deck/2"]) {
        assert_eq!((piece.id.as_str(), piece.quantity, &*piece.texts[0].text), (id, Quantity::Count(2), "-1-"));
        assert!((piece.marks[0].0[0].point.y - 700.0).abs() < 1e-6 && piece.marking.as_ref().unwrap().lines);
    }
}

#[test]
fn a_ring_becomes_like_sectors_between_its_bolts() {
    let bolts = (0..24).map(|bolt| (Vector::at_angle(f64::from(bolt * 15).to_radians()) * 1850.0).to_point());
    let holes = bolts.map(|centre| Contour::circle(centre, 15.0)).chain([Contour::circle(Point::ORIGIN, 1700.0)]);
    let ring = Part::new("flange", Shape::new(Contour::circle(Point::ORIGIN, 2000.0), holes), Quantity::Count(2));
    let Pieces { parts, copies, welds } = proposed(&ring, 0.0);
    assert_eq!((parts.len(), copies, welds.len(), parts[0].quantity), (1, 4, 4, Quantity::Count(8)));
    assert!(parts[0].shape.holes().len() == 6 && (4.0 * parts[0].shape.area() - ring.shape.area()).abs() < 1e-3);
}

#[test]
fn seams_set_by_hand_may_end_on_each_other_and_are_held_to_the_holes() {
    let part = plate(4000.0, 2000.0, &[[1000.0, 1000.0, 20.0]]);
    let by_hand = |seams: &[[[f64; 2]; 2]]| {
        let seams = seams.iter().map(|seam| seam.map(Point::from)).collect();
        let seaming = Seaming { allowance: 5.0, ..Seaming::default() };
        Split { seams, sectors: None, seaming }.pieces(&part, false)
    };
    let tee = by_hand(&[[[2000.0, 0.0], [2000.0, 2000.0]], [[2000.0, 1000.0], [4000.0, 1000.0]]]).unwrap();
    assert_eq!((tee.parts.len(), tee.welds.len(), &tee.parts[0].marking), (3, 3, &None));
    assert_eq!(by_hand(&[[[1030.0, 0.0], [1030.0, 2000.0]]]).err().unwrap().key(), "split-near-hole");
    assert_eq!(by_hand(&[[[5000.0, 0.0], [5000.0, 2000.0]]]).err().unwrap().key(), "split-seam-misses");
}
