//! The closed path of the tool's centre round one contour, measured along its length.

use crate::geometry::{Contour, Edge, Point, Vector, polygon};

/// The tool path may differ from the exact offset by this much where it has to be a polygon, mm.
const POLYGON_TOLERANCE: f64 = 0.004;
/// A finely drawn contour is followed within this, mm.
const THINNING: f64 = 0.003;

/// Metal to keep lies to the left. A station is a distance from the first vertex, and wraps round.
#[derive(Clone)]
pub(super) struct Circuit {
    pub contour: Contour,
    /// The station of each vertex, then the whole length.
    stations: Vec<f64>,
}

impl Circuit {
    pub fn new(contour: Contour) -> Self {
        let lengths = contour.edges().scan(0.0, |sum, edge| {
            *sum += edge.length();
            Some(*sum)
        });
        Self { stations: [0.0].into_iter().chain(lengths).collect(), contour }
    }

    pub fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1]
    }

    pub fn vertex_stations(&self) -> &[f64] {
        &self.stations[..self.stations.len() - 1]
    }

    /// Whether it goes round a part, not round scrap.
    pub fn is_outer(&self) -> bool {
        self.contour.signed_area() > 0.0
    }

    pub fn is_convex(&self) -> bool {
        turns_one_way(&self.contour)
    }

    /// The edge at a station and the share along it. At a vertex it is the edge that leaves.
    fn locate(&self, station: f64) -> (usize, f64) {
        let station = (station + 1e-7).rem_euclid(self.length());
        let index = self.stations.partition_point(|&start| start <= station).clamp(1, self.stations.len() - 1) - 1;
        (
            index,
            ((station - 1e-7 - self.stations[index]) / (self.stations[index + 1] - self.stations[index]))
                .clamp(0.0, 1.0),
        )
    }

    pub fn point(&self, station: f64) -> Point {
        let (index, share) = self.locate(station);
        self.contour.edge(index).point_at(share)
    }

    /// The directions of travel on arriving at a station and on leaving it.
    pub fn directions(&self, station: f64) -> [Vector; 2] {
        [station - 1e-6, station].map(|station| {
            let (index, share) = self.locate(station);
            self.contour.edge(index).direction_at(share)
        })
    }

    pub fn station_of(&self, point: Point) -> f64 {
        let distances = self.contour.edges().map(|edge| edge.distance_to_point(point)).enumerate();
        let index = distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |nearest| nearest.0);
        self.stations[index]
            + self.contour.edge(index).share_of(point) * (self.stations[index + 1] - self.stations[index])
    }

    /// The edges from a station on for `length`; backwards if that is negative.
    pub fn stretch(&self, from: f64, length: f64) -> Vec<Edge> {
        if length < 0.0 {
            return self.stretch(from + length, -length).iter().rev().map(Edge::reversed).collect();
        }
        let (mut index, mut share) = self.locate(from);
        let mut edges = Vec::new();
        let mut left = length;
        while left > 1e-6 {
            let own = self.stations[index + 1] - self.stations[index];
            let end = if share + left / own > 1.0 - 1e-9 { 1.0 } else { share + left / own };
            edges.push(self.contour.edge(index).between(share, end));
            left -= (end - share) * own;
            index = (index + 1) % self.vertex_stations().len();
            share = 0.0;
        }
        edges
    }
}

/// The paths that keep a tool of this radius on the scrap side of a contour.
pub(super) fn tool_paths(contour: &Contour, radius: f64) -> Vec<Contour> {
    let contour = &contour.thinned(THINNING);
    let exact = contour.offset(radius);
    if radius == 0.0 || (exact.len() == 1 && turns_one_way(contour) && turns_one_way(&exact[0])) {
        return exact;
    }
    // Offsetting arcs can lose a loop among many tiny edges. The polygon offset is coarser but never does, so it checks.
    let outer = contour.signed_area() > 0.0;
    let ring = contour.clone().oriented(true).flatten(POLYGON_TOLERANCE);
    let rough = polygon::grow(&[ring], if outer { radius } else { -radius }).into_iter().map(Contour::polygon);
    let rough: Vec<Contour> =
        rough.map(|path| if outer { path } else { path.reversed() }).filter(|path| path.vertices().len() > 2).collect();
    let area = |paths: &[Contour]| paths.iter().map(Contour::signed_area).sum::<f64>();
    let agree =
        (area(&exact) - area(&rough)).abs() < 2.0 * POLYGON_TOLERANCE * contour.length() + 0.02 * radius * radius;
    if agree { exact } else { rough }
}

fn turns_one_way(contour: &Contour) -> bool {
    let side = contour.signed_area().signum();
    let count = contour.vertices().len();
    (0..count).all(|index| {
        let edge = contour.edge(index);
        let next = contour.edge((index + 1) % count);
        edge.bulge * side >= 0.0 && edge.direction_at(1.0).cross(next.direction_at(0.0)) * side > -1e-9
    })
}
