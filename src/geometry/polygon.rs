//! Regions of straight edges, for booleans and growth. A region is a set of rings with the inside to their left.

use clipper2::{EndType, FillRule, JoinType, Milli, Paths};
use geo::ConvexHull;

use super::{Contour, Point, Shape};

pub(crate) type Ring = Vec<Point>;

pub(crate) fn flatten(shape: &Shape, tolerance: f64) -> Vec<Ring> {
    shape.contours().iter().map(|contour| contour.flatten(tolerance)).collect()
}

pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    (2..ring.len()).map(|index| (ring[index - 1] - ring[0]).cross(ring[index] - ring[0])).sum::<f64>() / 2.0
}

/// Anticlockwise.
pub(crate) fn convex_hull(points: &[Point]) -> Ring {
    let hull = geo::LineString::from_iter(points.iter().map(|point| (point.x, point.y))).convex_hull();
    hull.exterior().coords().skip(1).map(|corner| Point::new(corner.x, corner.y)).collect()
}

/// The first ring is the outline, and the others are holes.
pub(crate) fn triangles(rings: &[Ring]) -> Vec<[Point; 3]> {
    let corners = rings.concat();
    let hole_starts: Vec<u32> =
        (1..rings.len()).map(|ring| rings[..ring].iter().map(Vec::len).sum::<usize>() as u32).collect();
    let mut numbers = Vec::new();
    earcut::Earcut::new().earcut(corners.iter().map(|corner| [corner.x, corner.y]), &hole_starts, &mut numbers);
    numbers.as_chunks().0.iter().map(|triangle: &[u32; 3]| triangle.map(|number| corners[number as usize])).collect()
}

pub(crate) fn difference(subject: &[Ring], clip: &[Ring]) -> Vec<Ring> {
    clipper2::difference(to_paths(subject), to_paths(clip), FillRule::NonZero).map(to_rings).unwrap_or_default()
}

/// Grows a region, or shrinks it if `by` is negative, with rounded corners.
pub(crate) fn grow(region: &[Ring], by: f64) -> Vec<Ring> {
    to_rings(clipper2::inflate(to_paths(region), by, JoinType::Round, EndType::Polygon, 0.0))
}

/// The region that a disc covers as it is moved along open paths.
pub(crate) fn swept(paths: &[Vec<Point>], radius: f64) -> Vec<Ring> {
    to_rings(clipper2::inflate(to_paths(paths), radius, JoinType::Round, EndType::Round, 0.0))
}

/// Sorts the rings of a region into outlines, each with its holes.
pub(crate) fn to_shapes(region: Vec<Ring>) -> Vec<Shape> {
    let (mut outlines, holes): (Vec<_>, Vec<_>) =
        region.into_iter().map(Contour::polygon).partition(|contour| contour.signed_area() > 0.0);
    outlines.sort_by(|a, b| a.area().total_cmp(&b.area()));
    let mut holes_of = vec![Vec::new(); outlines.len()];
    for hole in holes.into_iter().filter(|hole| hole.vertices().len() > 2) {
        let probe = hole.edge(0).middle();
        if let Some(owner) = outlines.iter().position(|outline| outline.contains(probe)) {
            holes_of[owner].push(hole);
        }
    }
    outlines.into_iter().zip(holes_of).rev().map(|(outline, holes)| Shape::new(outline, holes)).collect()
}

fn to_paths(region: &[Ring]) -> Paths<Milli> {
    region.iter().map(|ring| ring.iter().map(|point| (point.x, point.y)).collect::<Vec<_>>()).collect::<Vec<_>>().into()
}

fn to_rings(paths: Paths<Milli>) -> Vec<Ring> {
    paths.iter().map(|path| path.iter().map(|point| Point::new(point.x(), point.y())).collect()).collect()
}
