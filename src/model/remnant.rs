use crate::geometry::{Curve, Shape};

/// Metal that goes back to stock, where it lies on its sheet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Remnant {
    pub shape: Shape,
    /// The paths of the tool's centre that free it, once those of the earlier remnants are cut.
    /// Each runs from an edge of the metal to an edge.
    pub crop: Vec<Curve>,
}
