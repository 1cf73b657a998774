//! Whether two shapes are one, moved and turned.

use super::{Bounds, BoxIndex, Edge, Point, Pose, Shape};

/// Outlines that stay this near to each other are the same, mm.
pub(crate) const SAME_OUTLINE: f64 = 0.05;
/// So many ways of laying one on the other are tried.
const MOST_TRIALS: usize = 64;

/// Edges that can be asked whether a point lies on them.
pub(crate) struct Outlines {
    edges: Vec<Edge>,
    index: BoxIndex,
}

impl Outlines {
    pub fn new(edges: impl IntoIterator<Item = Edge>) -> Self {
        let edges: Vec<Edge> = edges.into_iter().collect();
        Self { index: BoxIndex::new(edges.iter().map(Edge::bounds)), edges }
    }

    pub fn pass_through(&self, point: Point) -> bool {
        let mut near = self.index.meeting(Bounds::around([point]).grown(SAME_OUTLINE));
        near.any(|number| self.edges[number].distance_to_point(point) <= SAME_OUTLINE)
    }

    pub fn cover(&self, edge: &Edge, pose: &Pose) -> bool {
        [edge.start, edge.middle()].into_iter().all(|point| self.pass_through(pose.apply(point)))
    }
}

impl Shape {
    /// The poses, without mirroring, that lay this shape on `other`.
    pub(crate) fn poses_on<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Pose> + 'a {
        let slack = SAME_OUTLINE * self.perimeter();
        let is_alike = self.holes().len() == other.holes().len()
            && (self.area() - other.area()).abs() <= slack / 2.0
            && (self.perimeter() - other.perimeter()).abs() <= 1e-3 * self.perimeter();
        is_alike.then(|| self.trials(other)).into_iter().flatten()
    }

    fn trials<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Pose> + 'a {
        let ([own_centre, centre], outlines) = ([self, other].map(Self::centre_of_edges), Outlines::new(other.edges()));
        let farthest = |a: &Point, b: &Point| a.distance(own_centre).total_cmp(&b.distance(own_centre));
        let arm = self.landmarks().max_by(farthest).unwrap_or(own_centre) - own_centre;
        let arms = other.landmarks().map(move |point| point - centre);
        let turns = arms
            .filter(move |its| (its.length() - arm.length()).abs() <= 2.0 * SAME_OUTLINE)
            .map(move |its| arm.angle_to(its));
        let pose = move |turn: f64| {
            Pose::new(centre.to_vector() - own_centre.to_vector().turned(turn), turn.to_degrees(), false)
        };
        [0.0]
            .into_iter()
            .chain(turns)
            .take(MOST_TRIALS)
            .map(pose)
            .filter(move |pose| self.edges().all(|edge| outlines.cover(&edge, pose)))
    }

    /// Points that do not depend on where a contour starts or an arc is divided: corners, and centres of arcs.
    fn landmarks(&self) -> impl Iterator<Item = Point> + '_ {
        self.edges().map(|edge| match edge.arc() {
            Some(arc) if arc.radius < edge.length() => arc.centre,
            _ => edge.start,
        })
    }

    /// Of the edges as wires of even weight.
    fn centre_of_edges(&self) -> Point {
        let moment = |edge: Edge| match edge.arc() {
            Some(arc) => arc.centre.to_vector() * edge.length() - edge.chord().left() * arc.radius.copysign(edge.bulge),
            None => edge.middle().to_vector() * edge.length(),
        };
        (self.edges().map(moment).fold(super::Vector::ZERO, |sum, own| sum + own) / self.perimeter()).to_point()
    }
}
