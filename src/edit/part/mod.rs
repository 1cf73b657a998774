//! Changes to the shape of a part. While it is being edited its contours may overlap; [`fault`] says so, and
//! [`holes::join_overlaps`] mends it.

pub(crate) mod edges;
pub(crate) mod holes;
#[cfg(test)]
mod tests;

use crate::geometry::{Contour, Curve, Point, Shape, Vertex};
use crate::model::Part;
use crate::model::validate::validate_shape;
use crate::text::Message;

/// Why the part cannot be cut as it stands.
pub(crate) fn fault(part: &Part) -> Option<Message> {
    validate_shape(&part.shape, "").err().map(|error| error.cause().clone())
}

/// Where sizes are counted from: the centre of a round part, and else the lower left corner of its box.
pub(crate) fn zero(part: &Part) -> Point {
    part.shape.outline().as_circle().map_or(part.shape.bounds().min, |circle| circle.centre)
}

/// Makes the part and all that is drawn on it so many times as large, about the origin.
pub(crate) fn scale(part: &mut Part, factor: f64) {
    let scaled = |point: Point| (point.to_vector() * factor).to_point();
    let vertices =
        |vertices: &[Vertex]| vertices.iter().map(|own| Vertex { point: scaled(own.point), ..*own }).collect();
    part.shape =
        Shape::from_oriented(part.shape.contours().iter().map(|contour| Contour::new(vertices(contour.vertices()))));
    part.marks = part.marks.iter().map(|mark| Curve(vertices(&mark.0))).collect();
    part.carry_points(scaled);
    for text in &mut part.texts {
        text.height *= factor;
    }
}

/// The contour keeps its number, and so its technology.
fn set_contour(part: &mut Part, number: usize, contour: Contour) {
    let mut contours = part.shape.contours().to_vec();
    contours[number] = contour.oriented(number == 0);
    part.shape = Shape::from_oriented(contours);
}
