//! Offsets and booleans of contours, with their arcs kept.

use cavalier_contours::polyline::{BooleanOp, PlineSource, PlineSourceMut, Polyline};

use super::{Bounds, Contour, Point, Vertex};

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

    pub(crate) fn crosses(&self, other: &Self) -> bool {
        let bounds = other.bounds();
        let mut near = self.edges().filter(|edge| edge.bounds().meets(bounds));
        near.any(|edge| other.edges().any(|its| edge.crossings(&its).next().is_some()))
    }

    /// Contours that cross become one, which has the label of the largest. The islands that they close in are listed too,
    /// clockwise.
    pub(crate) fn joined<Label: Copy>(mut contours: Vec<(Self, Label)>) -> Vec<(Self, Label)> {
        // A lug joins its plate first, and the hole in the lug then crosses nothing.
        contours.sort_by(|a, b| b.0.area().total_cmp(&a.0.area()));
        let mut done: Vec<(Self, Label, Bounds)> = Vec::new();
        let mut islands = Vec::new();
        for (contour, mut label) in contours {
            let mut whole = contour.oriented(true);
            let mut bounds = whole.bounds();
            for number in (0..done.len()).rev() {
                let (other, its_label, its_bounds) = &done[number];
                if !its_bounds.meets(bounds) || !other.crosses(&whole) {
                    continue;
                }
                let (mut outlines, inner): (Vec<_>, Vec<_>) =
                    other.united(&whole).into_iter().partition(|ring| ring.signed_area() > 0.0);
                let is_sound = |ring: &Self| ring.area() > 1e-3 && ring.self_crossing().is_none();
                if outlines.len() == 1 && outlines.iter().chain(&inner).all(is_sound) {
                    whole = outlines.remove(0);
                    bounds = whole.bounds();
                    label = *its_label;
                    islands.extend(inner.into_iter().map(|island| (island, label)));
                    done.remove(number);
                }
            }
            done.push((whole, label, bounds));
        }
        done.into_iter().map(|(contour, label, _)| (contour, label)).chain(islands).collect()
    }

    /// What this contour or the other holds: anticlockwise outlines, and clockwise the islands that they close in.
    pub(crate) fn united(&self, other: &Self) -> Vec<Self> {
        self.combined(other, BooleanOp::Or)
    }

    /// The same for what this one holds and the other does not.
    #[cfg(feature = "window")]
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
