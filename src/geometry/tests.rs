use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::samples::random_shape;
use super::*;

fn edges() -> impl Strategy<Value = Edge> {
    let point = || (-50.0..50.0, -50.0..50.0).prop_map(|(x, y)| Point::new(x, y));
    (point(), point(), prop_oneof![Just(0.0), -1.0..1.0]).prop_map(|(start, end, bulge)| Edge::new(start, end, bulge))
}

fn shapes() -> impl Strategy<Value = Shape> {
    any::<u64>().prop_map(|seed| random_shape(&mut fastrand::Rng::with_seed(seed), 100.0))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_distance_between_edges_is_that_of_their_nearest_points(one in edges(), other in edges()) {
        let sampled = (0..=400).map(|step| other.distance_to_point(one.point_at(f64::from(step) / 400.0))).fold(f64::INFINITY, f64::min);
        for found in [one.distance(&other), other.reversed().distance(&one)] {
            prop_assert!(found <= sampled + 1e-6 && found >= sampled - one.length() / 800.0 - 1e-6);
        }
    }

    #[test]
    fn an_edge_lies_within_its_bounds_and_finds_its_own_shares(edge in edges(), share in 0.0..1.0) {
        prop_assert!(edge.bounds().grown(1e-9).contains(edge.point_at(share)));
        prop_assert!((edge.share_of(edge.point_at(share)) - share).abs() < 1e-6);
    }

    #[test]
    fn an_offset_keeps_its_distance_and_its_arcs_from_any_vertex_and_either_way(shape in shapes(), distance in 0.05..3.0, first in 0..9_usize) {
        for contour in shape.contours() {
            let mut vertices = contour.vertices().to_vec();
            vertices.rotate_left(first % contour.vertices().len());
            let paths = contour.offset(distance);
            prop_assert!(!paths.is_empty());
            for other in [Contour::new(vertices).offset(distance), contour.reversed().offset(-distance)] {
                prop_assert!((other.iter().map(Contour::length).sum::<f64>() - paths.iter().map(Contour::length).sum::<f64>()).abs() < 1e-3);
            }
            for edge in paths.iter().flat_map(Contour::edges) {
                prop_assert!((contour.distance_to_point(edge.middle()) - distance).abs() < 1e-3 && !shape.contains(edge.middle()));
            }
            prop_assert!(paths[0].vertices().len() <= 3 * contour.vertices().len());
        }
    }

    #[test]
    fn a_pose_keeps_area_and_the_inside(shape in shapes(), angle in 0.0..360.0, mirror: bool) {
        let pose = Pose::new(Vector::new(7.0, -3.0), angle, mirror);
        let (moved, inside) = (shape.posed(&pose), shape.inner_point().0);
        prop_assert!((moved.area() - shape.area()).abs() < 1e-6 && moved.contains(pose.apply(inside)));
        prop_assert!(pose.undo(pose.apply(inside)).distance(inside) < 1e-9);
    }
}

#[test]
fn a_circle_holds_the_points_of_its_own_chord() {
    let circle = Contour::circle(Point::ORIGIN, 10.0);
    assert!((circle.area() - 100.0 * PI).abs() < 1e-9);
    assert!(
        circle.contains(Point::ORIGIN)
            && !circle.contains(Point::new(-11.0, 0.0))
            && !circle.contains(Point::new(11.0, 0.0))
    );
    assert!(circle.posed(&Pose::new(Vector::ZERO, 90.0, false)).contains(Point::ORIGIN));
}

#[test]
fn a_hole_narrower_than_the_offset_has_none() {
    assert!(Contour::circle(Point::ORIGIN, 1.0).reversed().offset(1.1).is_empty());
}
