//! Offsets and booleans of contours, with their arcs kept.

use cavalier_contours::polyline::{BooleanOp, PlineSource, PlineSourceMut, Polyline};

use super::{Contour, Point, Vertex};

impl Contour {
    /// The loops that run `distance` to the right of this one, in the same direction, arcs kept and corners rounded.
    /// On the contour of a [`Shape`](super::Shape) that is the side of the scrap.
    ///
    /// There are none where a hole is too narrow, and several where a neck is.
    pub(crate) fn offset(&self, distance: f64) -> Vec<Self> {
        if distance == 0.0 {
            return vec![self.clone()];
        }
        let centre = self.bounds().centre();
        let polyline = self.to_polyline(centre);
        // The library asserts on contours that touch themselves; for those there is no answer.
        let loops = std::panic::catch_unwind(|| polyline.parallel_offset(-distance)).unwrap_or_default();
        loops.iter().filter_map(|found| Self::of_polyline(found, centre)).collect()
    }

    /// What this contour or the other holds: anticlockwise outlines, and clockwise the islands that they close in.
    pub(crate) fn united(&self, other: &Self) -> Vec<Self> {
        self.combined(other, BooleanOp::Or)
    }

    /// The same for what this one holds and the other does not.
    pub(crate) fn without(&self, other: &Self) -> Vec<Self> {
        self.combined(other, BooleanOp::Not)
    }

    fn combined(&self, other: &Self, operation: BooleanOp) -> Vec<Self> {
        let centre = self.bounds().centre();
        let [own, its] = [self, other].map(|contour| contour.clone().oriented(true).to_polyline(centre));
        let Ok(result) = std::panic::catch_unwind(|| own.boolean(&its, operation)) else { return Vec::new() };
        let outlines = result.pos_plines.iter().map(|found| (found, true));
        let loops = outlines.chain(result.neg_plines.iter().map(|found| (found, false)));
        loops
            .filter_map(|(found, is_outline)| Some(Self::of_polyline(&found.pline, centre)?.oriented(is_outline)))
            .collect()
    }

    /// Near the origin the library's absolute tolerances mean the same for every contour.
    fn to_polyline(&self, centre: Point) -> Polyline {
        let mut polyline = Polyline::new_closed();
        for vertex in self.vertices() {
            polyline.add(vertex.point.x - centre.x, vertex.point.y - centre.y, vertex.bulge.clamp(-1.0, 1.0));
        }
        polyline.remove_redundant(1e-5).unwrap_or(polyline)
    }

    fn of_polyline(polyline: &Polyline, centre: Point) -> Option<Self> {
        let vertices = polyline.iter_vertexes().map(|at| Vertex::new(at.x + centre.x, at.y + centre.y, at.bulge));
        let contour = Self::new(vertices.collect());
        (polyline.is_closed() && contour.vertices().len() > 1).then_some(contour)
    }
}
