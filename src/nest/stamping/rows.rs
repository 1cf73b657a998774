//! Rows of a blank at one angle to the feed.

use super::contact::{self, Convolution, Interval, is_clear, least_pitch};
use crate::geometry::polygon::Ring;
use crate::geometry::{Bounds, Contour, Pose, Vector};
use crate::model::Scheme;

/// How every other row lies, compared with the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Partner {
    Same,
    Opposed,
    /// Reflected end for end.
    Reversed,
    /// Reflected side for side.
    Flipped,
}

impl Partner {
    /// Its angle and whether it is mirrored, beside a blank at `angle`.
    pub fn pose(self, angle: f64) -> (f64, bool) {
        match self {
            Self::Same => (angle, false),
            Self::Opposed => (angle + 180.0, false),
            Self::Reversed => (-angle, true),
            Self::Flipped => (180.0 - angle, true),
        }
    }

    pub fn scheme(self, in_one_row: bool) -> Scheme {
        match (self, in_one_row) {
            (Self::Same, true) => Scheme::Single,
            (Self::Same, false) => Scheme::Double,
            (Self::Opposed, true) => Scheme::OpposedSingle,
            (Self::Opposed, false) => Scheme::OpposedDouble,
            (_, true) => Scheme::MirroredSingle,
            (_, false) => Scheme::MirroredDouble,
        }
    }
}

/// The blanks of one pitch. The first, third and so on lie at `angle`; the others as the partner does.
#[derive(Clone, Debug)]
pub(super) struct Array {
    pub scheme: Scheme,
    pub partner: Partner,
    pub angle: f64,
    pub pitch: f64,
    /// Of the box round one blank.
    pub size: Vector,
    /// The lower left corner of each blank's box.
    pub corners: Vec<Vector>,
}

impl Array {
    pub fn rows(&self) -> u32 {
        if self.scheme == self.partner.scheme(true) { 1 } else { self.corners.len() as u32 }
    }

    pub fn lowest(&self) -> f64 {
        self.corners.iter().map(|corner| corner.y).fold(f64::MAX, f64::min)
    }

    /// Across the strip.
    pub fn extent(&self) -> f64 {
        self.corners.iter().map(|corner| corner.y).fold(f64::MIN, f64::max) - self.lowest() + self.size.y
    }

    /// How far each row starts after row `lead`.
    pub fn lags(&self, lead: usize) -> impl Iterator<Item = f64> + '_ {
        self.corners.iter().map(move |corner| (corner.x - self.corners[lead].x + 1e-7).rem_euclid(self.pitch) - 1e-7)
    }
}

pub(super) struct Blank {
    outline: Contour,
    grown: Ring,
    bridge: f64,
    with_same: Convolution,
    with_opposed: Convolution,
}

/// A blank and its partner at one angle.
pub(super) struct Pair {
    partner: Partner,
    angle: f64,
    size: Vector,
    bridge: f64,
    with_same: Convolution,
    with_partner: Option<Convolution>,
    /// From the offset between the two boxes to that between the two origins.
    shift: Vector,
    /// What one row forbids along itself.
    own: Vec<Interval>,
}

impl Blank {
    pub fn new(outline: &Contour, bridge: f64) -> Self {
        let grown = contact::grown(outline, bridge / 2.0);
        let negated: Ring = grown.iter().map(|point| (-point.to_vector()).to_point()).collect();
        let (with_same, with_opposed) = (Convolution::new(&grown, &negated), Convolution::new(&grown, &grown));
        Self { outline: outline.clone(), grown, bridge, with_same, with_opposed }
    }

    pub fn bounds(&self, (angle, mirror): (f64, bool)) -> Bounds {
        let pose = Pose::new(Vector::ZERO, angle, mirror);
        self.outline.edges().map(|edge| edge.posed(&pose).bounds()).fold(Bounds::EMPTY, Bounds::union)
    }

    /// About how long one cut takes, ms.
    pub fn effort(&self) -> f64 {
        1e-3 + self.with_same.len() as f64 * 1e-6
    }

    pub fn pair(&self, partner: Partner, angle: f64) -> Pair {
        let (radians, (other_angle, mirror)) = (angle.to_radians(), partner.pose(angle));
        let posed = |pose: Pose| self.grown.iter().map(move |point| pose.apply(*point));
        let with_partner = match partner {
            Partner::Same => None,
            Partner::Opposed => Some(self.with_opposed.turned(radians)),
            Partner::Reversed | Partner::Flipped => {
                let negated: Ring = posed(Pose::new(Vector::ZERO, other_angle + 180.0, mirror)).rev().collect();
                Some(Convolution::new(&posed(Pose::new(Vector::ZERO, angle, false)).collect::<Ring>(), &negated))
            }
        };
        let (first, with_same) = (self.bounds((angle, false)), self.with_same.turned(radians));
        let (sums, own) = (first.min.to_vector() + first.max.to_vector(), with_same.cut(0.0));
        let shift = match partner {
            Partner::Same => Vector::ZERO,
            Partner::Opposed => sums,
            Partner::Reversed => Vector::new(sums.x, 0.0),
            Partner::Flipped => Vector::new(0.0, sums.y),
        };
        Pair { partner, angle, size: first.size(), bridge: self.bridge, with_same, with_partner, shift, own }
    }
}

impl Pair {
    /// Rows farther apart than this do not meet.
    pub fn reach(&self) -> f64 {
        self.size.y + self.bridge
    }

    /// The offsets along the strip that a box `rise` above another may not have. Each is the partner's or not.
    fn forbidden(&self, from_partner: bool, to_partner: bool, rise: f64) -> Vec<Interval> {
        let negated = |intervals: Vec<Interval>| intervals.into_iter().map(|(from, to)| (-to, -from)).collect();
        match &self.with_partner {
            _ if rise.abs() > self.reach() - 1e-9 => Vec::new(),
            Some(_) if from_partner && !to_partner => negated(self.forbidden(false, true, -rise)),
            Some(other) if !from_partner && to_partner => other
                .cut(rise + self.shift.y)
                .into_iter()
                .map(|(from, to)| (from - self.shift.x, to - self.shift.x))
                .collect(),
            Some(_) if from_partner && self.partner != Partner::Opposed => negated(self.with_same.cut(rise)),
            _ => self.with_same.cut(rise),
        }
    }

    /// The tightest arrays with the partner `rise` higher; with `None`, in the same row.
    pub fn arrays(&self, rise: Option<f64>) -> Vec<Array> {
        let (scheme, y) = (self.partner.scheme(rise.is_none()), rise.unwrap_or(0.0));
        let array = |pitch, corners| Array {
            scheme,
            partner: self.partner,
            angle: self.angle,
            pitch,
            size: self.size,
            corners,
        };
        if scheme == Scheme::Single {
            return vec![array(least_pitch(self.own.iter().copied()), vec![Vector::ZERO])];
        }
        // At the least pitch the partner can be slid until it touches, so the ends of the intervals are enough to try.
        // Level with the first row it may do better at the ends of the strip.
        let forbidden = self.forbidden(false, true, y);
        let level = forbidden.iter().all(|(from, to)| *from >= 0.0 || *to <= 0.0).then_some(0.0);
        let pitch_at =
            |x: f64| least_pitch(forbidden.iter().map(|(from, to)| (from - x, to - x)).chain(self.own.iter().copied()));
        let ends = forbidden.iter().flat_map(|&(from, to)| [from, to]);
        let mut found: Vec<(f64, f64)> = level.into_iter().chain(ends).map(|x| (pitch_at(x), x)).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().take(3).map(|(pitch, x)| array(pitch, vec![Vector::ZERO, Vector::new(x, y)])).collect()
    }

    /// The array with one more row, as near as it will go on the side where the second lies.
    pub fn extended(&self, array: &Array) -> Array {
        const LEVELS: u32 = 16;
        let (count, side) = (array.corners.len(), array.corners[1].y.signum());
        let place = |rise: f64| {
            let y = array.corners[count - 1].y + side * rise;
            let of_row = |(row, corner): (usize, &Vector)| {
                let (x, intervals) = (corner.x, self.forbidden(row % 2 == 1, count % 2 == 1, y - corner.y));
                intervals.into_iter().map(move |(from, to)| (from + x, to + x))
            };
            let forbidden: Vec<Interval> = array.corners.iter().enumerate().flat_map(of_row).collect();
            let mut tried = [array.corners[count - 2].x].into_iter().chain(forbidden.iter().map(|(_, to)| *to));
            tried.find(|x| is_clear(*x, array.pitch, &forbidden)).map(|x| Vector::new(x, y))
        };
        let step = self.reach() / f64::from(LEVELS);
        let first = (1..=LEVELS).find_map(|level| Some((f64::from(level) * step, place(f64::from(level) * step)?)));
        let (mut rise, mut corner) =
            first.unwrap_or((self.reach(), array.corners[count - 1] + Vector::new(0.0, side * self.reach())));
        for halving in 1..14 {
            let lower = rise - step / f64::from(1 << halving);
            (rise, corner) = place(lower).map_or((rise, corner), |found| (lower, found));
        }
        Array { corners: [&array.corners[..], &[corner]].concat(), ..array.clone() }
    }
}

/// Discs `spacing` apart, centre to centre, in rows `rise` apart. Nearer rows than at 30° need a longer pitch.
pub(super) fn discs(scheme: Scheme, rows: u32, diameter: f64, spacing: f64, rise: f64) -> Array {
    let shift = (spacing * spacing - rise * rise).max(0.0).sqrt();
    let corner = |row: u32| {
        Vector::new(shift * f64::from(if scheme == Scheme::Oblique { row } else { row % 2 }), rise * f64::from(row))
    };
    let (pitch, size) = (spacing.max(2.0 * shift), Vector::new(diameter, diameter));
    Array { scheme, partner: Partner::Same, angle: 0.0, pitch, size, corners: (0..rows).map(corner).collect() }
}
