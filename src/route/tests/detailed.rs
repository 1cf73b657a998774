use std::f64::consts::TAU;

use super::*;

#[test]
fn an_outline_of_very_many_vertices_is_cut_true_with_few_moves() {
    let vertices = 20_000;
    let vertex = |number: u32| {
        let angle = TAU * f64::from(number) / f64::from(vertices);
        let radius = 100.0 + 8.0 * (7.0 * angle).sin();
        Point::new(radius * angle.cos(), radius * angle.sin())
    };
    let outline = Contour::polygon((0..vertices).map(vertex));
    let mut plan = sheet_of(Shape::new(outline, []), &[(130.0, 130.0)], [260.0, 260.0]);
    let route = routed(&mut plan, |_| {});
    let stroke = &route.strokes[0];
    assert!(roles(stroke, Role::Contour) < 4_000, "{}", roles(stroke, Role::Contour));
    let part = &plan.layouts[0].shapes(&plan.job)[0];
    let cuts = stroke.edges().zip(&stroke.moves).filter(|(_, step)| step.role == Role::Contour);
    for (edge, _) in cuts.step_by(10) {
        assert!((part.outline().distance_to_point(edge.point_at(0.5)) - 0.5).abs() < 0.005);
    }
}
