use std::f64::consts::{FRAC_PI_2, TAU};

use super::{Bounds, COINCIDENT, Point, Pose, Vector};

/// An arc that strays less than this from its chord is a line, mm. Its centre would be too far off to compute with.
const FLAT: f64 = 1e-6;

/// A straight line or circular arc from `start` to `end`. A place on it is a share of its length, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub start: Point,
    pub end: Point,
    /// tan(sweep / 4): 0 for a line, 1 for an anticlockwise half circle.
    pub bulge: f64,
}

/// The circle that a curved [`Edge`] lies on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    pub centre: Point,
    pub radius: f64,
}

impl Edge {
    pub fn new(start: Point, end: Point, bulge: f64) -> Self {
        Self { start, end, bulge }
    }

    pub fn line(start: Point, end: Point) -> Self {
        Self::new(start, end, 0.0)
    }

    /// The arc from `start` about `centre` through `sweep` radians, less than a full turn.
    pub(crate) fn about(centre: Point, start: Point, sweep: f64) -> Self {
        Self::new(start, centre + (start - centre).turned(sweep), (sweep / 4.0).tan())
    }

    pub(crate) fn chord(&self) -> Vector {
        self.end - self.start
    }

    pub fn is_line(&self) -> bool {
        self.bulge == 0.0 || self.sagitta() < FLAT
    }

    /// How far the middle of the edge lies from its chord.
    pub(crate) fn sagitta(&self) -> f64 {
        self.bulge.abs() * self.chord().length() / 2.0
    }

    pub fn arc(&self) -> Option<Arc> {
        (!self.is_line()).then(|| {
            let (chord, inverse) = (self.chord(), 1.0 / self.bulge);
            Arc {
                centre: self.start + chord * 0.5 + chord.left() * ((inverse - self.bulge) / 4.0),
                radius: chord.length() * (inverse + self.bulge).abs() / 4.0,
            }
        })
    }

    /// Radians, positive anticlockwise.
    pub(crate) fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    pub fn length(&self) -> f64 {
        self.arc().map_or_else(|| self.chord().length(), |arc| arc.radius * self.sweep().abs())
    }

    pub fn point_at(&self, share: f64) -> Point {
        match self.arc() {
            _ if share == 0.0 => self.start,
            _ if share == 1.0 => self.end,
            Some(arc) => arc.centre + (self.start - arc.centre).turned(self.sweep() * share),
            None => self.start.lerp(self.end, share),
        }
    }

    pub(crate) fn middle(&self) -> Point {
        self.start + self.chord() * 0.5 - self.chord().left() * (self.bulge / 2.0)
    }

    /// The unit direction of travel.
    pub(crate) fn direction_at(&self, share: f64) -> Vector {
        let along = self.chord().unit();
        if self.bulge == 0.0 { along } else { along.turned(self.sweep() * (share - 0.5)) }
    }

    /// The stretch between two shares.
    pub fn between(&self, from: f64, to: f64) -> Self {
        Self::new(self.point_at(from), self.point_at(to), (self.bulge.atan() * (to - from)).tan())
    }

    /// The edge that runs `distance` to the right of this one. `None` for an arc that has no room for it inside.
    pub(crate) fn beside(&self, distance: f64) -> Option<Self> {
        let has_room = self.arc().is_none_or(|arc| arc.radius + distance * self.bulge.signum() > COINCIDENT);
        let moved = |share: f64| self.point_at(share) - self.direction_at(share).left() * distance;
        has_room.then(|| Self::new(moved(0.0), moved(1.0), self.bulge))
    }

    /// The same edge with its ends slid along its line or circle. `None` if they pass each other.
    #[cfg(feature = "window")]
    pub(crate) fn with_ends(&self, start: Point, end: Point) -> Option<Self> {
        let Some(Arc { centre, .. }) = self.arc() else {
            return ((end - start).dot(self.chord().unit()) > -COINCIDENT).then(|| Self::line(start, end));
        };
        let slid = |from: Point, to: Point| (from - centre).angle_to(to - centre);
        let sweep = self.sweep() + slid(self.end, end) - slid(self.start, start);
        (sweep * self.bulge.signum() > -1e-9 && sweep.abs() < TAU).then(|| Self::new(start, end, (sweep / 4.0).tan()))
    }

    pub(crate) fn reversed(&self) -> Self {
        Self::new(self.end, self.start, -self.bulge)
    }

    pub(crate) fn posed(&self, pose: &Pose) -> Self {
        Self::new(
            pose.apply(self.start),
            pose.apply(self.end),
            if pose.is_mirrored() { -self.bulge } else { self.bulge },
        )
    }

    /// Whether a point of the edge's circle belongs to the arc: the arc is all of the circle on its side of the chord.
    pub(super) fn spans(&self, on_circle: Point) -> bool {
        self.chord().cross(on_circle - self.start) * self.bulge <= 0.0
    }

    pub fn bounds(&self) -> Bounds {
        let ends = Bounds::around([self.start, self.end]);
        let Some(Arc { centre, radius }) = self.arc() else { return ends };
        [(radius, 0.0), (0.0, radius), (-radius, 0.0), (0.0, -radius)]
            .into_iter()
            .map(|(x, y)| centre + Vector::new(x, y))
            .filter(|extreme| self.spans(*extreme))
            .fold(ends, Bounds::including)
    }

    /// The point of the edge nearest to `point`.
    pub(crate) fn nearest(&self, point: Point) -> Point {
        let Some(arc) = self.arc() else { return self.start.lerp(self.end, self.share_on_chord(point)) };
        let on_circle = arc.centre + (point - arc.centre).unit() * arc.radius;
        if point != arc.centre && self.spans(on_circle) {
            on_circle
        } else if point.distance(self.start) <= point.distance(self.end) {
            self.start
        } else {
            self.end
        }
    }

    pub(crate) fn distance_to_point(&self, point: Point) -> f64 {
        self.nearest(point).distance(point)
    }

    /// The share at which the edge comes nearest to `point`.
    pub(crate) fn share_of(&self, point: Point) -> f64 {
        let Some(arc) = self.arc() else { return self.share_on_chord(point) };
        let from_middle = (self.middle() - arc.centre).angle_to(point - arc.centre);
        (0.5 + from_middle / self.sweep()).clamp(0.0, 1.0)
    }

    fn share_on_chord(&self, point: Point) -> f64 {
        let chord = self.chord();
        let squared = chord.dot(chord);
        if squared > 0.0 { ((point - self.start).dot(chord) / squared).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The signed area between the chord and the arc.
    pub(super) fn segment_area(&self) -> f64 {
        let Some(arc) = self.arc() else { return 0.0 };
        let sweep = self.sweep();
        if sweep.abs() < 1e-3 {
            // The exact form cancels to noise on a nearly flat arc, which is a parabola's two thirds.
            self.chord().dot(self.chord()) * self.bulge / 3.0
        } else {
            arc.radius * arc.radius * (sweep - sweep.sin()) / 2.0
        }
    }

    /// Whether the edge crosses the ray from `point` towards +x an odd number of times.
    pub(crate) fn crosses_ray(&self, point: Point) -> bool {
        // A point on the chord's line is taken as a hair to the right and above, in both tests alike.
        let chord = self.chord();
        let cross = chord.cross(point - self.start);
        let left = if cross != 0.0 { cross > 0.0 } else { chord.y < 0.0 || (chord.y == 0.0 && chord.x > 0.0) };
        let crosses_chord = (self.start.y > point.y) != (self.end.y > point.y) && left == (chord.y > 0.0);
        let in_segment =
            left == (self.bulge < 0.0) && self.arc().is_some_and(|arc| point.distance(arc.centre) < arc.radius);
        crosses_chord != in_segment
    }

    /// How many equal chords follow the edge within `tolerance`.
    pub(crate) fn chord_count(&self, tolerance: f64) -> usize {
        self.arc().map_or(1, |arc| {
            let step =
                (2.0 * (1.0 - tolerance.max(COINCIDENT) / arc.radius).max(0.0).acos()).clamp(TAU / 1e5, FRAC_PI_2);
            (self.sweep().abs() / step).ceil().max(1.0) as usize
        })
    }

    /// Points on the edge whose chords follow it within `tolerance`: the start, but not the end.
    pub(crate) fn flatten(&self, tolerance: f64) -> impl Iterator<Item = Point> + use<> {
        let (edge, count) = (*self, self.chord_count(tolerance));
        (0..count).map(move |step| edge.point_at(step as f64 / count as f64))
    }
}
