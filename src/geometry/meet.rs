//! Where two edges cross, and where they come nearest.

use super::{Arc, Bounds, COINCIDENT, Edge, Point};

impl Edge {
    /// Points where the edges cross or touch. Edges that run along one another give none.
    pub(crate) fn crossings(&self, other: &Self) -> impl Iterator<Item = Point> + use<> {
        let (one, other) = (*self, *other);
        self.prolonged_crossings(&other).filter(move |point| {
            one.distance_to_point(*point) <= COINCIDENT && other.distance_to_point(*point) <= COINCIDENT
        })
    }

    /// Where the whole lines or circles that the edges lie on meet.
    pub(crate) fn prolonged_crossings(&self, other: &Self) -> impl Iterator<Item = Point> + use<> {
        let candidates = match (self.arc(), other.arc()) {
            (None, None) => [lines_meet(self, other), None],
            (None, Some(circle)) => line_meets_circle(self, circle),
            (Some(circle), None) => line_meets_circle(other, circle),
            (Some(first), Some(second)) => circles_meet(first, second),
        };
        candidates.into_iter().flatten()
    }

    /// Whether some point of the edge lies in a box.
    pub(crate) fn enters(&self, bounds: Bounds) -> bool {
        let corners = bounds.corners();
        let side = |number: usize| Self::line(corners[number], corners[(number + 1) % 4]);
        bounds.meets(self.bounds())
            && (bounds.contains(self.start) || (0..4).any(|number| side(number).crossings(self).next().is_some()))
    }

    /// The nearest pair of points: one on this edge, one on the other.
    pub(crate) fn closest(&self, other: &Self) -> (Point, Point) {
        if let Some(crossing) = self.crossings(other).next() {
            return (crossing, crossing);
        }
        let from_here = [Some(self.start), Some(self.end)].into_iter().chain(facing_points(self, other)).flatten();
        let from_there = [Some(other.start), Some(other.end)].into_iter().chain(facing_points(other, self)).flatten();
        from_here
            .map(|point| (point, other.nearest(point)))
            .chain(from_there.map(|point| (self.nearest(point), point)))
            .map(|pair| ((pair.1 - pair.0).dot(pair.1 - pair.0), pair))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((self.start, other.start), |(_, pair)| pair)
    }

    pub(crate) fn distance(&self, other: &Self) -> f64 {
        let (here, there) = self.closest(other);
        here.distance(there)
    }
}

/// Away from the ends, a nearest pair lies on a line that is normal to both edges.
fn facing_points(edge: &Edge, other: &Edge) -> [Option<Point>; 2] {
    let Some(arc) = edge.arc() else { return [None; 2] };
    let normal = other.arc().map_or_else(|| other.chord().left(), |circle| circle.centre - arc.centre).unit();
    [arc.radius, -arc.radius]
        .map(|reach| Some(arc.centre + normal * reach).filter(|point| *point != arc.centre && edge.spans(*point)))
}

fn lines_meet(one: &Edge, other: &Edge) -> Option<Point> {
    let turn = one.chord().cross(other.chord());
    let share = (other.start - one.start).cross(other.chord()) / turn;
    (turn.abs() > 1e-12).then(|| one.start.lerp(one.end, share))
}

fn line_meets_circle(line: &Edge, circle: Arc) -> [Option<Point>; 2] {
    let along = line.chord().unit();
    let foot = line.start + along * (circle.centre - line.start).dot(along);
    let away = foot.distance(circle.centre);
    if away > circle.radius + COINCIDENT {
        return [None; 2];
    }
    let half = ((circle.radius - away) * (circle.radius + away)).max(0.0).sqrt();
    [Some(foot - along * half), (half > COINCIDENT).then(|| foot + along * half)]
}

fn circles_meet(one: Arc, other: Arc) -> [Option<Point>; 2] {
    let apart = one.centre.distance(other.centre);
    let (sum, difference) = (one.radius + other.radius, one.radius - other.radius);
    if apart < COINCIDENT || apart > sum + COINCIDENT || apart < difference.abs() - COINCIDENT {
        return [None; 2];
    }
    let along = (other.centre - one.centre) / apart;
    let reach = (apart + sum * difference / apart) / 2.0;
    let foot = one.centre + along * reach;
    let half = ((one.radius - reach) * (one.radius + reach)).max(0.0).sqrt();
    [Some(foot + along.left() * half), (half > COINCIDENT).then(|| foot - along.left() * half)]
}
