use std::sync::Arc;

use super::affine::Affine;
use crate::geometry::{Point, Vector};

/// Plain text and where it stands. Its font is not kept.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::import) struct Text {
    /// Lines are parted by `\n`. The copies of a block share it.
    pub content: Arc<str>,
    pub at: Point,
    pub anchor: Anchor,
    /// Of a capital letter.
    pub height: f64,
    /// Of the baseline, radians.
    pub angle: f64,
}

/// Which point of a text stands at its place, in shares of its size from the lower left.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::import) struct Anchor {
    pub along: f64,
    pub up: f64,
}

impl Text {
    /// Under a map that mirrors, it covers the mirrored place and stays readable.
    pub fn mapped(&self, map: &Affine) -> Self {
        let baseline = Vector::at_angle(self.angle);
        let along = map.direct(baseline) * map.handedness();
        let is_mirrored = map.handedness() < 0.0;
        Self {
            content: self.content.clone(),
            at: map.apply(self.at),
            anchor: if is_mirrored { Anchor { along: 1.0 - self.anchor.along, ..self.anchor } } else { self.anchor },
            height: self.height * map.direct(baseline.left()).length(),
            angle: along.y.atan2(along.x),
        }
    }
}
