//! Fewer vertices for a finely drawn contour.

use geo::Simplify;

use super::{Contour, Edge};

/// A contour of no more vertices than this is left as it is.
const FEW_VERTICES: usize = 200;

impl Contour {
    /// Edges within `tolerance` of the contour, each with the number of the vertex that it starts at. Runs of short
    /// edges become lines, and arcs that show stay.
    pub(crate) fn thinned_edges(&self, tolerance: f64) -> Vec<(usize, Edge)> {
        let vertices = self.vertices();
        if vertices.len() <= FEW_VERTICES {
            return self.edges().enumerate().collect();
        }
        let ring = vertices.iter().chain(&vertices[..1]).map(|vertex| (vertex.point.x, vertex.point.y));
        // A third each for the thinning, for chords that an arc's end splits, and for arcs that are taken as lines.
        let mut kept = geo::LineString::from_iter(ring).simplify_idx(tolerance / 3.0);
        let arcs = self.edges().enumerate().filter(|(_, edge)| edge.sagitta() > tolerance / 3.0);
        kept.extend(arcs.flat_map(|(number, _)| [number, number + 1]));
        kept.sort_unstable();
        kept.dedup();
        let edge = |from: usize, to: usize| {
            if to == from + 1 {
                self.edge(from)
            } else {
                Edge::line(vertices[from].point, vertices[to % vertices.len()].point)
            }
        };
        kept.windows(2).map(|ends| (ends[0], edge(ends[0], ends[1]))).collect()
    }

    /// The same as a contour. It stays whole where thinning would make it cross itself.
    pub(crate) fn thinned(&self, tolerance: f64) -> Self {
        let thinned = Self::from_edges(self.thinned_edges(tolerance).into_iter().map(|(_, edge)| edge));
        let is_thinner = (3..self.vertices().len()).contains(&thinned.vertices().len());
        if is_thinner && thinned.self_crossing().is_none() { thinned } else { self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Vector, Vertex};

    #[test]
    fn a_finely_drawn_arch_keeps_its_shape_and_its_arc() {
        let arch = (0..=5000).map(|step| Vector::at_angle(f64::from(step) / 5000.0 * std::f64::consts::PI) * 50.0);
        let mut vertices: Vec<Vertex> = arch.map(|at| Vertex::new(at.x, at.y, 0.0)).collect();
        vertices[5000].bulge = 0.4;
        let contour = Contour::new(vertices);
        let thinned = contour.thinned(0.01);
        assert!(thinned.vertices().len() < 300);
        assert!(thinned.edges().any(|edge| edge.bulge == 0.4));
        assert!(contour.vertices().iter().all(|vertex| thinned.distance_to_point(vertex.point) < 0.01));
    }
}
