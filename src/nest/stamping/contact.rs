//! Where two blanks would come nearer than the bridge.
//!
//! Each is grown by half the bridge. The offsets at which they overlap are then the Minkowski sum of one with the other
//! negated, and a point is in that sum where the convolution of the two outlines winds round it (Guibas, Ramshaw and
//! Stolfi). So a line of offsets is cut into intervals by counting crossings, with no polygon booleans.

use std::f64::consts::{PI, TAU};

use geo::Simplify;

use crate::geometry::polygon::{self, Ring};
use crate::geometry::{Contour, Point, Vector};

/// An outline whose convolution has more segments than this is simplified, outwards.
const MOST_SEGMENTS: f64 = 12_000.0;
/// Contact nearer than this is touching, mm.
const TOUCH: f64 = 1e-7;

pub(super) type Interval = (f64, f64);

/// An anticlockwise polygon round the outline, at least `by` from it. Straight sides are exactly that far.
pub(super) fn grown(outline: &Contour, by: f64) -> Ring {
    let mut tolerance = (outline.bounds().size().length() * 2e-5).max(1e-3);
    let exact = outline.offset(by).into_iter().max_by(|a, b| a.area().total_cmp(&b.area()));
    let mut ring = exact.filter(|found| found.area() > outline.area()).map(|found| round_about(&found, tolerance));
    loop {
        match ring {
            Some(ring) if ring.len() as f64 * turning(&ring) / PI <= MOST_SEGMENTS || ring.len() < 50 => return ring,
            _ => tolerance *= 2.0,
        }
        let simplified = |ring: &[Point]| {
            let line: geo::LineString = ring.iter().chain(ring.first()).map(|point| (point.x, point.y)).collect();
            line.simplify(tolerance).coords().skip(1).map(|corner| Point::new(corner.x, corner.y)).collect::<Ring>()
        };
        let rings = polygon::grow(&[outline.flatten(tolerance)], 1.01 * (by + 2.0 * tolerance) + 2e-3);
        let outer = rings.into_iter().max_by(|a, b| polygon::signed_area(a).total_cmp(&polygon::signed_area(b)));
        ring =
            Some(outer.map_or_else(
                || Contour::rectangle(outline.bounds().grown(by)).flatten(1.0),
                |outer| simplified(&outer),
            ));
    }
}

/// Chords of hollow arcs and tangents of bulging ones.
fn round_about(contour: &Contour, tolerance: f64) -> Ring {
    let mut ring = Ring::new();
    for edge in contour.edges() {
        match edge.arc().filter(|_| edge.bulge > 0.0) {
            None => ring.extend(edge.flatten(tolerance)),
            Some(arc) => {
                let count = edge.chord_count(tolerance);
                let step = edge.sweep() / count as f64;
                let corner = |number: usize| {
                    arc.centre + (edge.start - arc.centre).turned(step * (number as f64 + 0.5)) / (step / 2.0).cos()
                };
                ring.extend([edge.start].into_iter().chain((0..count).map(corner)));
            }
        }
    }
    ring
}

fn headings(ring: &[Point], nudge: f64) -> Vec<f64> {
    (0..ring.len()).map(|at| ((ring[(at + 1) % ring.len()] - ring[at]).angle() + nudge).rem_euclid(TAU)).collect()
}

fn turn(from: f64, to: f64) -> f64 {
    (to - from + PI).rem_euclid(TAU) - PI
}

/// All turning, left and right alike, in radians.
fn turning(ring: &[Point]) -> f64 {
    let headings = headings(ring, 0.0);
    (0..ring.len()).map(|at| turn(headings[at], headings[(at + 1) % ring.len()]).abs()).sum()
}

/// Directed segments that wind round every offset at which two outlines overlap.
#[derive(Clone, Debug, Default)]
pub(super) struct Convolution(Vec<[Vector; 2]>);

impl Convolution {
    /// Of two anticlockwise rings, the second already negated.
    pub fn new(one: &[Point], other: &[Point]) -> Self {
        // Parallel sides are the rule here. Nudging one ring's headings settles each tie the same way in both passes.
        let (own, others, mut segments) = (headings(one, 0.0), headings(other, 7.3e-10), Vec::new());
        for (sides, side_headings, corners, corner_headings) in
            [(one, &own, other, &others), (other, &others, one, &own)]
        {
            let mut sorted: Vec<(f64, usize)> = side_headings.iter().copied().zip(0..).collect();
            sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let ranks: Vec<usize> =
                corner_headings.iter().map(|heading| sorted.partition_point(|side| side.0 < *heading)).collect();
            for (after, corner) in corners.iter().enumerate() {
                let before = (after + corners.len() - 1) % corners.len();
                let left = turn(corner_headings[before], corner_headings[after]) >= 0.0;
                let (from, to) = if left { (before, after) } else { (after, before) };
                let wraps = corner_headings[to] < corner_headings[from];
                for rank in ranks[from]..ranks[to] + if wraps { sorted.len() } else { 0 } {
                    let side = sorted[rank % sorted.len()].1;
                    let [start, end] =
                        [side, (side + 1) % sides.len()].map(|at| sides[at].to_vector() + corner.to_vector());
                    segments.push(if left { [start, end] } else { [end, start] });
                }
            }
        }
        Self(segments)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn turned(&self, radians: f64) -> Self {
        let turn = Vector::at_angle(radians);
        Self(self.0.iter().map(|ends| ends.map(|end| end.turned_by(turn))).collect())
    }

    /// The stretches of x that are wound round at this y, in order.
    pub fn cut(&self, y: f64) -> Vec<Interval> {
        let crossing = self.0.iter().filter(|[start, end]| (start.y > y) != (end.y > y));
        let at = |[start, end]: &[Vector; 2]| {
            (start.x + (end.x - start.x) * (y - start.y) / (end.y - start.y), if end.y < start.y { 1 } else { -1 })
        };
        let mut crossings: Vec<(f64, i32)> = crossing.map(at).collect();
        crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut intervals, mut winding, mut start) = (Vec::<Interval>::new(), 0, 0.0);
        for (x, change) in crossings {
            match (winding > 0, winding + change > 0) {
                // Segments that run back along one another make the winding dip for no length at all.
                (false, true) => {
                    start = intervals.pop_if(|(_, end)| x - *end < 10.0 * TOUCH).map_or(x, |(start, _)| start)
                }
                (true, false) if x - start > TOUCH => intervals.push((start, x)),
                _ => {}
            }
            winding += change;
        }
        intervals
    }
}

/// The least pitch of which no multiple, positive or negative, falls inside an interval. One must start at 0 or before.
pub(super) fn least_pitch(intervals: impl Iterator<Item = Interval> + Clone) -> f64 {
    let positive = intervals.map(|(from, to)| if from + to < 0.0 { (-to, -from) } else { (from, to) });
    let mut pitch = positive.clone().filter(|(from, _)| *from <= TOUCH).map(|(_, to)| to).fold(1e-3, f64::max);
    loop {
        let raised = positive.clone().fold(pitch, |pitch, (from, to)| {
            let multiple = ((from + TOUCH) / pitch).floor().max(0.0) + 1.0;
            if multiple * pitch < to - TOUCH { to / multiple } else { pitch }
        });
        if std::mem::replace(&mut pitch, raised) == raised {
            return pitch;
        }
    }
}

/// Whether a row of this pitch through `x` keeps out of the intervals.
pub(super) fn is_clear(x: f64, pitch: f64, intervals: &[Interval]) -> bool {
    intervals.iter().all(|(from, to)| x + (((from + TOUCH - x) / pitch).floor() + 1.0) * pitch >= to - TOUCH)
}
