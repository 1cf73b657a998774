//! Slots and mouths of an outline so narrow that the kerfs of their two sides run together.
//!
//! The ring round the part closes at such a mouth. A cut that starts behind it therefore ends on a part that has
//! already dropped, and one that starts just beside it leaves the part on a sliver while the slot is cut.

use std::ops::Range;

use super::circuit::Circuit;
use crate::geometry::{BoxIndex, Contour, Edge, Point};

/// How far a start keeps from a mouth, beyond the kerfs there, mm.
const CLEAR_OF_MOUTH: f64 = 10.0;
/// Mouths are sought on a path within this of the true one, mm.
const ROUGHNESS: f64 = 0.05;

/// The stretches of a circuit that lie behind a mouth, as stations. One may run on past the circuit's length.
#[derive(Clone, Default)]
pub(super) struct Narrows {
    stretches: Vec<Range<f64>>,
    length: f64,
    margin: f64,
}

impl Narrows {
    /// Kerfs run together where the path comes within `reach` of itself.
    pub fn of(circuit: &Circuit, reach: f64) -> Self {
        let mut narrows = Self { stretches: Vec::new(), length: circuit.length(), margin: CLEAR_OF_MOUTH + reach };
        if circuit.is_convex() {
            return narrows;
        }
        let (vertices, edges): (Vec<usize>, Vec<Edge>) = circuit.contour.thinned_edges(ROUGHNESS).into_iter().unzip();
        let index = BoxIndex::new(edges.iter().map(Edge::bounds));
        let station = |number: usize, point: Point| {
            circuit.vertex_stations()[vertices[number]] + edges[number].share_of(point) * edges[number].length()
        };
        for (number, edge) in edges.iter().enumerate() {
            for other in index.meeting(edge.bounds().grown(reach)).filter(|&other| other > number + 1) {
                let facing = &edges[other];
                let from_here = [edge.start, edge.end].map(|end| (end, facing.nearest(end)));
                let from_there = [facing.start, facing.end].map(|end| (edge.nearest(end), end));
                for (here, there) in from_here.into_iter().chain(from_there).chain([edge.closest(facing)]) {
                    if here.distance(there) < reach && face_across_scrap(edge, here, facing, there) {
                        narrows.add(circuit, station(number, here), station(other, there));
                    }
                }
            }
        }
        narrows
    }

    pub fn hold(&self, station: f64) -> bool {
        self.within(station, self.margin)
    }

    fn within(&self, station: f64, margin: f64) -> bool {
        self.stretches.iter().any(|stretch| {
            (station - stretch.start + margin).rem_euclid(self.length) < stretch.end - stretch.start + 2.0 * margin
        })
    }

    /// Of the two ways from one side of a mouth to the other, one goes round the part and the other round scrap.
    fn add(&mut self, circuit: &Circuit, one: f64, other: f64) {
        if self.within(one, 0.0) && self.within(other, 0.0) {
            return;
        }
        let mouth = Edge::line(circuit.point(other), circuit.point(one));
        let ring = Contour::from_edges(circuit.stretch(one, other - one).into_iter().chain([mouth]));
        let is_round_part = ring.signed_area() > circuit.contour.signed_area() / 2.0;
        let new = if is_round_part { other..one + self.length } else { one..other };
        self.stretches.retain(|known| known.start < new.start || known.end > new.end);
        self.stretches.push(new);
    }
}

/// Whether two points of the path are on opposite sides of a gap, and not of a thin rib of the part.
fn face_across_scrap(edge: &Edge, here: Point, facing: &Edge, there: Point) -> bool {
    let [heading, opposed] = [(edge, here), (facing, there)].map(|(own, at)| own.direction_at(own.share_of(at)));
    heading.dot(opposed) < -0.5 && heading.left().dot(there - here) < 1e-6
}
