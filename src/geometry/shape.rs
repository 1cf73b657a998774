use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Bounds, COINCIDENT, Contour, Edge, Point, Pose};

/// A piece of flat metal: an anticlockwise outline and clockwise holes, so the metal is always left of travel.
/// Clones share the contours. In JSON, the list of contours, the outline first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(try_from = "Vec<Contour>")]
pub struct Shape(Arc<[Contour]>);

impl TryFrom<Vec<Contour>> for Shape {
    type Error = &'static str;
    fn try_from(contours: Vec<Contour>) -> Result<Self, Self::Error> {
        let mut contours = contours.into_iter();
        Ok(Self::new(contours.next().ok_or("expected an outline")?, contours))
    }
}

impl Shape {
    /// The contours may run either way.
    pub fn new(outline: Contour, holes: impl IntoIterator<Item = Contour>) -> Self {
        let holes = holes.into_iter().map(|hole| hole.oriented(false));
        Self([outline.oriented(true)].into_iter().chain(holes).collect())
    }

    /// From contours that already have the metal on their left. Those after the first may be islands in its holes.
    pub(crate) fn from_oriented(contours: impl IntoIterator<Item = Contour>) -> Self {
        Self(contours.into_iter().collect())
    }

    /// With a corner at the origin.
    pub fn rectangle(length: f64, width: f64) -> Self {
        Self::new(Contour::rectangle(Bounds::around([Point::ORIGIN, Point::new(length, width)])), [])
    }

    /// Centred on the origin.
    pub fn disc(diameter: f64) -> Self {
        Self::new(Contour::circle(Point::ORIGIN, diameter / 2.0), [])
    }

    pub fn outline(&self) -> &Contour {
        &self.0[0]
    }

    pub fn holes(&self) -> &[Contour] {
        &self.0[1..]
    }

    /// The outline, then the holes.
    pub fn contours(&self) -> &[Contour] {
        &self.0
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.0.iter().flat_map(Contour::edges)
    }

    /// Net of the holes.
    pub(crate) fn vertex_count(&self) -> usize {
        self.contours().iter().map(|contour| contour.vertices().len()).sum()
    }

    pub fn area(&self) -> f64 {
        self.0.iter().map(Contour::signed_area).sum()
    }

    /// Of all contours.
    pub fn perimeter(&self) -> f64 {
        self.0.iter().map(Contour::length).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.outline().bounds()
    }

    /// Whether the point lies in the metal.
    pub fn contains(&self, point: Point) -> bool {
        self.outline().contains(point) && !self.holes().iter().any(|hole| hole.contains(point))
    }

    /// Contours keep their numbers.
    pub fn posed(&self, pose: &Pose) -> Self {
        let place =
            |contour: &Contour| if pose.is_mirrored() { contour.posed(pose).reversed() } else { contour.posed(pose) };
        Self(self.0.iter().map(place).collect())
    }

    /// A point well inside the metal, with its distance from the nearest edge: the best of a few sections.
    pub fn inner_point(&self) -> (Point, f64) {
        let bounds = self.bounds();
        let depth = |point| self.0.iter().map(|contour| contour.distance_to_point(point)).fold(f64::INFINITY, f64::min);
        let mut best = (bounds.centre(), 0.0);
        for share in [0.5003, 0.371, 0.629, 0.243, 0.757, 0.107, 0.893] {
            let y = bounds.min.y + bounds.size().y * share;
            let section = Edge::line(Point::new(bounds.min.x - 1.0, y), Point::new(bounds.max.x + 1.0, y));
            let crossed = self.edges().filter(|edge| edge.bounds().grown(COINCIDENT).meets(section.bounds()));
            let mut stops: Vec<f64> = crossed.flat_map(|edge| edge.crossings(&section)).map(|at| at.x).collect();
            stops.sort_by(f64::total_cmp);
            let mut spans: Vec<_> =
                stops.windows(2).map(|pair| (pair[1] - pair[0], Point::new(pair[0].midpoint(pair[1]), y))).collect();
            spans.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, point) in spans.into_iter().filter(|(_, point)| self.contains(*point)).take(2) {
                let found = depth(point);
                if found > best.1 * 1.05 {
                    best = (point, found);
                }
            }
        }
        best
    }
}
