//! What lies to the left of a straight line, with its arcs kept.

use super::{Contour, Edge, Point, Shape};

/// What is nearer to the line than this lies on it, mm.
const ON_LINE: f64 = 1e-5;

impl Edge {
    /// How far a point lies to the left of this straight edge's whole line.
    pub(crate) fn height_of(&self, point: Point) -> f64 {
        self.chord().unit().cross(point - self.start)
    }

    /// The edge in stretches, none of which crosses the line.
    fn divided_by(&self, line: &Self) -> Vec<Self> {
        let is_within = |at: &Point| {
            self.distance_to_point(*at) < ON_LINE && at.distance(self.start).min(at.distance(self.end)) > ON_LINE
        };
        let crossings = self.prolonged_crossings(line).filter(is_within);
        let mut shares: Vec<f64> = crossings.map(|at| self.share_of(at)).chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        shares.windows(2).map(|pair| self.between(pair[0], pair[1])).collect()
    }

    /// Its stretches that lie left of the line.
    pub(crate) fn left_of(&self, line: &Self) -> impl Iterator<Item = Self> + use<> {
        let line = *line;
        self.divided_by(&line).into_iter().filter(move |stretch| line.height_of(stretch.middle()) > ON_LINE)
    }
}

impl Shape {
    /// The pieces of metal that lie left of the whole line of a straight edge.
    pub(crate) fn left_of(&self, line: &Edge) -> Vec<Self> {
        let is_kept = |edge: &Edge| line.height_of(edge.middle()) > ON_LINE;
        let mut rings = Vec::new();
        let mut runs: Vec<Vec<Edge>> = Vec::new();
        for contour in self.contours() {
            let mut edges: Vec<Edge> = contour.edges().flat_map(|edge| edge.divided_by(line)).collect();
            let Some(dropped) = edges.iter().position(|edge| !is_kept(edge)) else {
                rings.push(contour.clone());
                continue;
            };
            edges.rotate_left(dropped);
            runs.extend(edges.split(|edge| !is_kept(edge)).filter(|run| !run.is_empty()).map(<[Edge]>::to_vec));
        }
        rings.extend(closed_along(line, runs));
        let (outlines, holes): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| ring.signed_area() > 0.0);
        let with_holes = |outline: Contour| {
            let own: Vec<Contour> =
                holes.iter().filter(|hole| outline.contains(hole.edge(0).middle())).cloned().collect();
            Self::new(outline, own)
        };
        outlines.into_iter().map(with_holes).collect()
    }
}

/// Each run starts and ends on the line. The metal is on the left, so from an end the way leads forwards along the
/// line, to the first start that it meets.
fn closed_along(line: &Edge, mut runs: Vec<Vec<Edge>>) -> Vec<Contour> {
    let station = |point: Point| line.chord().unit().dot(point - line.start);
    let mut rings = Vec::new();
    while let Some(mut ring) = runs.pop() {
        loop {
            let end = ring[ring.len() - 1].end;
            let ahead = |start: Point| {
                let way = station(start) - station(end);
                if way < -ON_LINE { f64::INFINITY } else { way }
            };
            let next = (0..runs.len()).min_by(|a, b| ahead(runs[*a][0].start).total_cmp(&ahead(runs[*b][0].start)));
            let Some(next) = next.filter(|next| ahead(runs[*next][0].start) < ahead(ring[0].start)) else {
                ring.push(Edge::line(end, ring[0].start));
                break;
            };
            ring.push(Edge::line(end, runs[next][0].start));
            ring.extend(runs.swap_remove(next));
        }
        rings.push(Contour::from_edges(ring));
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Bounds, Vector};

    #[test]
    fn the_two_sides_of_any_line_hold_all_the_metal() {
        let comb = [
            [0.0, 0.0],
            [300.0, 0.0],
            [300.0, 200.0],
            [200.0, 200.0],
            [200.0, 100.0],
            [100.0, 100.0],
            [100.0, 200.0],
            [0.0, 200.0],
        ];
        let window = Contour::rectangle(Bounds::around([Point::new(120.0, 20.0), Point::new(280.0, 60.0)]));
        let shape = Shape::new(
            Contour::polygon(comb.map(Point::from)),
            [Contour::circle(Point::new(50.0, 100.0), 30.0), window],
        );
        let mut random = fastrand::Rng::with_seed(3);
        for round in 0..500 {
            // Many lines run along an edge or through a corner.
            let through = Point::new(20.0 * f64::from(random.u8(..16)), 20.0 * f64::from(random.u8(..11)));
            let degrees = if round % 2 == 0 { 90.0 * f64::from(random.u8(..4)) } else { 360.0 * random.f64() };
            let line = Edge::line(through, through + Vector::at_angle(degrees.to_radians()));
            let pieces = [shape.left_of(&line), shape.left_of(&line.reversed())].concat();
            let area: f64 = pieces.iter().map(Shape::area).sum();
            assert!((area - shape.area()).abs() < 1e-3, "{line:?}");
        }
        assert_eq!(shape.left_of(&Edge::line(Point::new(0.0, 150.0), Point::new(1.0, 150.0))).len(), 2);
    }
}
