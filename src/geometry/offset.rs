use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};

use super::{Contour, Vertex};

impl Contour {
    /// The loops that run `distance` to the right of this one, in the same direction, arcs kept and corners rounded.
    /// On the contour of a [`Shape`](super::Shape) that is the side of the scrap.
    ///
    /// There are none where a hole is too narrow, and several where a neck is.
    pub(crate) fn offset(&self, distance: f64) -> Vec<Self> {
        if distance == 0.0 {
            return vec![self.clone()];
        }
        // Near the origin the library's absolute tolerances mean the same for every contour.
        let centre = self.bounds().centre();
        let mut polyline = Polyline::new_closed();
        for vertex in self.vertices() {
            polyline.add(vertex.point.x - centre.x, vertex.point.y - centre.y, vertex.bulge.clamp(-1.0, 1.0));
        }
        let polyline = polyline.remove_redundant(1e-5).unwrap_or(polyline);
        // The library asserts on contours that touch themselves; for those there is no answer.
        let loops = std::panic::catch_unwind(|| polyline.parallel_offset(-distance)).unwrap_or_default();
        loops
            .iter()
            .filter(|found| found.is_closed())
            .map(|found| {
                Self::new(
                    found.iter_vertexes().map(|at| Vertex::new(at.x + centre.x, at.y + centre.y, at.bulge)).collect(),
                )
            })
            .filter(|found| found.vertices().len() > 1)
            .collect()
    }
}
