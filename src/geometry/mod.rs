//! Plane geometry of lines and circular arcs, in millimetres.

mod bounds;
pub(crate) mod congruence;
mod contour;
mod edge;
mod edge_index;
mod groups;
mod half_plane;
mod index;
mod meet;
mod offset;
mod point;
pub(crate) mod polygon;
mod pose;
#[cfg(test)]
pub(crate) mod samples;
mod shape;
mod tangents;
#[cfg(test)]
mod tests;
mod thinning;

pub use bounds::Bounds;
pub use contour::{Contour, Curve, Vertex};
pub use edge::{Arc, Edge};
pub(crate) use edge_index::EdgeIndex;
pub(crate) use groups::Groups;
pub(crate) use index::BoxIndex;
pub use point::{Point, Vector};
pub use pose::Pose;
pub use shape::Shape;

/// Points nearer than this are one point, mm.
pub(crate) const COINCIDENT: f64 = 1e-6;
