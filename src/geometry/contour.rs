use serde::{Deserialize, Serialize};

use super::{Arc, Bounds, COINCIDENT, Edge, Point, Pose, Vector};

/// A corner, with the bulge of the edge that leaves it. In JSON, `[x, y]` or `[x, y, bulge]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(try_from = "Vec<f64>", into = "[f64; 3]")]
pub struct Vertex {
    pub point: Point,
    pub bulge: f64,
}

impl Vertex {
    pub const fn new(x: f64, y: f64, bulge: f64) -> Self {
        Self { point: Point::new(x, y), bulge }
    }
}

impl TryFrom<Vec<f64>> for Vertex {
    type Error = &'static str;
    fn try_from(numbers: Vec<f64>) -> Result<Self, Self::Error> {
        match numbers[..] {
            [x, y] => Ok(Self::new(x, y, 0.0)),
            [x, y, bulge] => Ok(Self::new(x, y, bulge)),
            _ => Err("expected [x, y] or [x, y, bulge]"),
        }
    }
}

impl From<Vertex> for [f64; 3] {
    fn from(vertex: Vertex) -> Self {
        [vertex.point.x, vertex.point.y, vertex.bulge]
    }
}

/// An open run of lines and arcs. It closes only if its last vertex repeats the first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Curve(pub Vec<Vertex>);

impl Curve {
    /// Each edge is taken to end where the next starts.
    pub(crate) fn from_edges(edges: &[Edge]) -> Self {
        let starts = edges.iter().map(|edge| Vertex { point: edge.start, bulge: edge.bulge });
        Self(starts.chain(edges.last().map(|edge| Vertex { point: edge.end, bulge: 0.0 })).collect())
    }

    pub fn edges(&self) -> impl DoubleEndedIterator<Item = Edge> + ExactSizeIterator + Clone + '_ {
        self.0.windows(2).map(|pair| Edge::new(pair[0].point, pair[1].point, pair[0].bulge))
    }

    pub fn length(&self) -> f64 {
        self.edges().map(|edge| edge.length()).sum()
    }

    pub fn posed(&self, pose: &Pose) -> Self {
        Self(posed(&self.0, pose))
    }

    /// Both ends, and points between whose chords follow the curve within `tolerance`.
    pub fn flatten(&self, tolerance: f64) -> Vec<Point> {
        self.edges().flat_map(|edge| edge.flatten(tolerance)).chain(self.0.last().map(|last| last.point)).collect()
    }
}

/// A closed loop of lines and arcs, with no edge of zero length and no arc beyond a half circle.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(from = "Vec<Vertex>")]
pub struct Contour(Vec<Vertex>);

impl From<Vec<Vertex>> for Contour {
    fn from(vertices: Vec<Vertex>) -> Self {
        Self::new(vertices)
    }
}

impl Contour {
    pub fn new(vertices: Vec<Vertex>) -> Self {
        let mut kept = Vec::with_capacity(vertices.len());
        for edge in Self(vertices).edges().filter(|edge| edge.chord().length() > COINCIDENT) {
            if edge.bulge.abs() > 1.0 + 1e-9 {
                let bulge = (edge.bulge.atan() / 2.0).tan();
                kept.extend([edge.start, edge.middle()].map(|point| Vertex { point, bulge }));
            } else {
                kept.push(Vertex { point: edge.start, bulge: edge.bulge });
            }
        }
        Self(kept)
    }

    /// Each edge is taken to end where the next starts.
    pub(crate) fn from_edges(edges: impl IntoIterator<Item = Edge>) -> Self {
        Self::new(edges.into_iter().map(|edge| Vertex { point: edge.start, bulge: edge.bulge }).collect())
    }

    pub fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        Self::new(corners.into_iter().map(|point| Vertex { point, bulge: 0.0 }).collect())
    }

    /// Anticlockwise from the lower left corner.
    pub fn rectangle(bounds: Bounds) -> Self {
        Self::polygon(bounds.corners())
    }

    /// Anticlockwise. With the greatest radius it is a slot.
    pub(crate) fn rounded_rectangle(centre: Point, size: Vector, radius: f64) -> Self {
        let reach = Vector::new((size.x / 2.0 - radius).max(0.0), (size.y / 2.0 - radius).max(0.0));
        let mut edges: Vec<Edge> = Vec::new();
        for [x, y] in [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]] {
            let corner = centre + Vector::new(reach.x * x, reach.y * y);
            let start = corner + Vector::new(x + y, y - x) * (radius / 2.0);
            edges.extend(edges.last().map(|last| Edge::line(last.end, start)));
            edges.push(Edge::about(corner, start, std::f64::consts::FRAC_PI_2));
        }
        edges.push(Edge::line(edges[edges.len() - 1].end, edges[0].start));
        Self::from_edges(edges.into_iter().filter(|edge| edge.chord().length() > super::COINCIDENT))
    }

    /// Two anticlockwise halves.
    pub fn circle(centre: Point, radius: f64) -> Self {
        Self::new([radius, -radius].map(|reach| Vertex::new(centre.x + reach, centre.y, 1.0)).into())
    }

    pub fn vertices(&self) -> &[Vertex] {
        &self.0
    }

    /// The edge that leaves vertex `index`.
    pub fn edge(&self, index: usize) -> Edge {
        let next = if index + 1 == self.0.len() { 0 } else { index + 1 };
        Edge::new(self.0[index].point, self.0[next].point, self.0[index].bulge)
    }

    pub fn edges(&self) -> impl DoubleEndedIterator<Item = Edge> + ExactSizeIterator + Clone + '_ {
        (0..self.0.len()).map(|index| self.edge(index))
    }

    /// Positive for an anticlockwise contour.
    pub fn signed_area(&self) -> f64 {
        let Some(first) = self.0.first().map(|vertex| vertex.point) else { return 0.0 };
        self.edges().map(|edge| (edge.start - first).cross(edge.end - first) / 2.0 + edge.segment_area()).sum()
    }

    pub fn area(&self) -> f64 {
        self.signed_area().abs()
    }

    pub fn length(&self) -> f64 {
        self.edges().map(|edge| edge.length()).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.edges().map(|edge| edge.bounds()).fold(Bounds::EMPTY, Bounds::union)
    }

    /// A point on the contour itself may count either way.
    pub fn contains(&self, point: Point) -> bool {
        self.edges().filter(|edge| edge.crosses_ray(point)).count() % 2 == 1
    }

    pub(crate) fn distance_to_point(&self, point: Point) -> f64 {
        self.edges().map(|edge| edge.distance_to_point(point)).fold(f64::INFINITY, f64::min)
    }

    pub fn reversed(&self) -> Self {
        Self(self.edges().rev().map(|edge| Vertex { point: edge.end, bulge: -edge.bulge }).collect())
    }

    pub(crate) fn oriented(self, anticlockwise: bool) -> Self {
        if (self.signed_area() > 0.0) == anticlockwise { self } else { self.reversed() }
    }

    /// Mirroring turns an anticlockwise contour clockwise.
    pub fn posed(&self, pose: &Pose) -> Self {
        Self(posed(&self.0, pose))
    }

    /// A polygon with its corners on the contour, within `tolerance` of it.
    pub fn flatten(&self, tolerance: f64) -> Vec<Point> {
        self.edges().flat_map(|edge| edge.flatten(tolerance)).collect()
    }

    /// The open curve that runs once round, from the first vertex.
    pub(crate) fn to_curve(&self) -> Curve {
        Curve::from_edges(&self.edges().collect::<Vec<_>>())
    }

    /// The circle that it is, if it is one.
    pub(crate) fn as_circle(&self) -> Option<Arc> {
        const ROUND: f64 = 0.01;
        let first = self.edges().next()?.arc()?;
        let is_on_it =
            |arc: Arc| arc.centre.distance(first.centre) < ROUND && (arc.radius - first.radius).abs() < ROUND;
        self.edges().all(|edge| edge.arc().is_some_and(is_on_it)).then_some(first)
    }

    pub(crate) fn longest_line(&self) -> Option<Edge> {
        self.edges().filter(Edge::is_line).max_by(|a, b| a.length().total_cmp(&b.length()))
    }
}

fn posed(vertices: &[Vertex], pose: &Pose) -> Vec<Vertex> {
    let side = if pose.is_mirrored() { -1.0 } else { 1.0 };
    vertices.iter().map(|vertex| Vertex { point: pose.apply(vertex.point), bulge: vertex.bulge * side }).collect()
}
