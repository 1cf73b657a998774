//! Constructions on the whole lines and circles that edges lie on. Each runs the way that its edge does.

use std::f64::consts::{PI, TAU};

use super::{Edge, Point, Vector};

impl Edge {
    /// Half of the circle, anticlockwise if the radius is positive.
    pub(crate) fn on_circle(centre: Point, radius: f64) -> Self {
        Self::about(centre, centre + Vector::new(radius, 0.0), PI.copysign(radius))
    }

    /// The arc about a centre, anticlockwise if `turn` is positive.
    pub(crate) fn round(centre: Point, start: Point, end: Point, turn: f64) -> Self {
        let sweep = ((start - centre).angle_to(end - centre) * turn.signum()).rem_euclid(TAU);
        Self::new(start, end, (sweep.copysign(turn) / 4.0).tan())
    }

    /// The point of its whole line or circle that is nearest to `point`.
    pub(crate) fn foot(&self, point: Point) -> Point {
        let along = self.chord().unit();
        match self.arc() {
            Some(arc) => arc.centre + (point - arc.centre).unit() * arc.radius,
            None => self.start + along * (point - self.start).dot(along),
        }
    }

    /// The arcs that leave this edge and join the next with no corner. A positive radius turns left.
    pub(crate) fn fillets_to(&self, next: &Self, radius: f64) -> Vec<Self> {
        let Some((own, its)) = self.beside(-radius).zip(next.beside(-radius)) else { return Vec::new() };
        let centres = own.prolonged_crossings(&its);
        centres.map(|centre| Self::round(centre, self.foot(centre), next.foot(centre), radius)).collect()
    }

    /// The line that leaves one circle and joins another with no corner. Each is a centre and a radius, which is
    /// positive for anticlockwise and 0 for a point.
    pub(crate) fn tangent((from, radius): (Point, f64), (to, next_radius): (Point, f64)) -> Option<Self> {
        let sine = (next_radius - radius) / from.distance(to);
        let to_centres = (to - from).unit().turned(-sine.asin()).left();
        (sine.abs() < 1.0).then(|| Self::line(from - to_centres * radius, to - to_centres * next_radius))
    }

    /// The angle by which the next edge turns away from this one, radians to the left.
    #[cfg(feature = "window")]
    pub(crate) fn turn_to(&self, next: &Self) -> f64 {
        self.direction_at(1.0).angle_to(next.direction_at(0.0))
    }
}
