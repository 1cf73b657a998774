//! Bounds on input, far above real use. Past one the product refuses at once.

pub(crate) const FILE_BYTES: u64 = 200 << 20;
/// Any coordinate or size in the plane, mm.
pub(crate) const COORDINATE: f64 = 1e7;
/// Vertices of one part or remnant, holes included.
pub(crate) const VERTICES: usize = 200_000;
/// Pieces in one job.
pub(crate) const PIECES: u64 = 1_000_000;
/// The text of a post.
pub(crate) const POST_BYTES: usize = 64 << 10;
/// Lines of one NC program.
pub(crate) const PROGRAM_LINES: usize = 3_000_000;
/// Entities and vertices of one drawing, as written and again with its blocks expanded.
pub(crate) const DRAWING_ENTITIES: usize = 2_000_000;
/// Blocks within blocks.
pub(crate) const BLOCK_DEPTH: usize = 64;
/// Points computed on the splines and ellipses of one drawing.
pub(crate) const CURVE_SAMPLES: usize = 20_000_000;
/// The widest gap that a drawing's tolerance may close, mm.
pub(crate) const JOIN_TOLERANCE: f64 = 10.0;
