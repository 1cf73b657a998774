use serde::{Deserialize, Serialize};

use crate::geometry::{Point, Pose};

/// How a part is bent along one of its marks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct Bend {
    /// A point of the bend line.
    pub at: Point,
    /// How far the flange turns, degrees: positive upwards from the drawing, towards the viewer.
    pub angle: f64,
    /// Inside the bend, where it is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
}

impl Bend {
    /// A flipped part is seen from its other face.
    pub fn posed(&self, pose: &Pose) -> Self {
        Self { at: pose.apply(self.at), angle: if pose.is_mirrored() { -self.angle } else { self.angle }, ..*self }
    }

    /// Such as `↑90°`.
    pub fn sign(&self) -> String {
        format!("{}{}°", if self.angle < 0.0 { '↓' } else { '↑' }, self.angle.abs().round())
    }
}
