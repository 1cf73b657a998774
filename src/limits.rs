//! Bounds on input, far above real use. Past one the product refuses at once.

pub(crate) const FILE_BYTES: u64 = 200 << 20;
/// A job or plan. Reading one takes up to three times this in memory.
pub(crate) const PLAN_BYTES: u64 = 500 << 20;
/// Any coordinate or size in the plane, mm.
pub(crate) const COORDINATE: f64 = 1e7;
/// Vertices of one part or remnant, holes included.
pub(crate) const VERTICES: usize = 200_000;
/// Pieces in one job.
pub(crate) const PIECES: u64 = 1_000_000;
/// Different parts in a job of true shapes.
pub(crate) const SHAPES: usize = 20_000;
/// Vertices of all pieces of a job.
pub(crate) const JOB_VERTICES: u64 = 20_000_000;
/// Entries of one list in a job or plan, and lists within lists.
pub(crate) const JSON_LIST: usize = 1_000_000;
pub(crate) const JSON_DEPTH: usize = 64;
/// Values in one part, and in all the rest of a job.
pub(crate) const JSON_VALUES: usize = 2_000_000;
/// The text of a post.
pub(crate) const POST_BYTES: usize = 64 << 10;
/// Lines of one NC program.
pub(crate) const PROGRAM_LINES: usize = 3_000_000;
/// Bytes of one of its lines.
pub(crate) const BLOCK_BYTES: usize = 100_000;
/// A program whose dialect has to be learnt, and which is held in memory word by word for that.
pub(crate) const SAMPLE_LINES: usize = 1_000_000;
pub(crate) const SAMPLE_WORDS: usize = 5_000_000;
/// Pieces of one part in one of the shop's orders.
pub(crate) const ORDERED_PIECES: i64 = 1_000_000_000;
/// Characters in one field of the shop database.
pub(crate) const FIELD_LETTERS: usize = 1000;
/// The mass of one sheet, bar or coil.
pub(crate) const PIECE_GRAMS: f64 = 1e9;
/// Rows and columns of an imported table.
pub(crate) const TABLE_ROWS: usize = 500_000;
pub(crate) const TABLE_COLUMNS: usize = 256;
/// Its cells, on all sheets, up to the last that is filled in each row.
pub(crate) const TABLE_CELLS: usize = 5_000_000;
/// The text in them.
pub(crate) const TABLE_BYTES: usize = 50 << 20;
/// Entities and vertices of one drawing, as written and again with its blocks expanded.
pub(crate) const DRAWING_ENTITIES: usize = 1_000_000;
/// Letters of a drawing's own text on one part.
pub(crate) const MARKED_LETTERS: usize = 2000;
/// Blocks within blocks.
pub(crate) const BLOCK_DEPTH: usize = 64;
/// Points computed on the splines and ellipses of one drawing.
pub(crate) const CURVE_SAMPLES: usize = 10_000_000;
/// Pairs of edges in one drawing whose bounding boxes meet.
pub(crate) const MEETING_EDGES: usize = 50_000_000;
/// The widest gap that a drawing's tolerance may close, mm.
pub(crate) const JOIN_TOLERANCE: f64 = 10.0;
/// Parts that one array or strip adds by hand.
#[cfg(feature = "window")]
pub(crate) const HAND_COPIES: u64 = 50_000;
/// Drawings in one preview.
pub(crate) const DRAWINGS_AT_ONCE: usize = 10_000;
/// Fillers or stamped blanks on one sheet or bar.
pub(crate) const PIECES_ON_STOCK: usize = 300_000;
/// Elements within elements of an SVG file, and forms within forms of a PDF.
pub(crate) const ELEMENT_DEPTH: usize = 256;
/// Elements or attributes of an SVG file, and values of a PDF outside what it draws. Libraries hold them all at once.
pub(crate) const MARKUP_ITEMS: usize = 4_000_000;
/// Comparisons of an SVG file's elements with the rules of its style sheets.
pub(crate) const STYLE_MATCHES: usize = 200_000_000;
/// Pages of a PDF, and different solids of a STEP file.
pub(crate) const SKETCHES: usize = 5000;
/// Bends and flanges of one part.
pub(crate) const FLANGES: usize = 2000;
/// What is compressed in one DWG, PDF, SVGZ or ZIP file, unpacked.
pub(crate) const UNPACKED_BYTES: usize = 400 << 20;
/// How long another's library may take over a file, and how much longer for each megabyte of it.
pub(crate) const READING_SECONDS: u64 = 10;
pub(crate) const READING_SECONDS_A_MEGABYTE: u64 = 2;
/// How many times a drawing may be enlarged or reduced.
pub(crate) const SCALE: f64 = 10_000.0;
/// The kerf of an old NC program, mm.
pub(crate) const PROGRAM_KERF: f64 = 20.0;
/// Curves of one drawing that have a role of their own.
pub(crate) const CHOSEN_CURVES: usize = 1000;
/// Clamps and defects of one plate.
pub(crate) const KEEP_OUTS: usize = 100;
/// That one part is split into.
pub(crate) const SPLIT_PIECES: usize = 64;
