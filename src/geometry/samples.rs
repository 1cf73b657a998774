//! Random shapes for property tests.

use std::f64::consts::TAU;

use super::{Contour, Point, Shape, Vector, Vertex};

/// A star of lines and arcs about `size` across, round the origin, half the time with a hole.
pub(crate) fn random_shape(random: &mut fastrand::Rng, size: f64) -> Shape {
    loop {
        let corners = random.usize(4..10);
        let vertices = (0..corners).map(|corner| {
            let direction = Vector::at_angle(TAU * (corner as f64 + 0.5 * random.f64()) / corners as f64);
            let bulge = if random.bool() { 0.0 } else { random.f64() * 0.6 - 0.2 };
            Vertex { point: (direction * size * (0.25 + 0.25 * random.f64())).to_point(), bulge }
        });
        let outline = Contour::new(vertices.collect());
        let depth = outline.distance_to_point(Point::ORIGIN);
        if outline.self_crossing().is_none() && depth > 0.1 * size {
            return Shape::new(
                outline,
                random.bool().then(|| Contour::circle(Point::ORIGIN, depth * (0.3 + 0.4 * random.f64()))),
            );
        }
    }
}
