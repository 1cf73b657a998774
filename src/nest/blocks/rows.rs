//! Rows of parts that meet along straight edges, and the best mixture of such rows in a rectangle.
//!
//! Any part can meet its copy, turned half round, along a straight edge of its hull. Doing so on two edges in turn makes
//! a row: of a triangle or trapezoid it is the familiar strip. Two parallel edges make a row with no turning: a grid.

use crate::geometry::polygon::convex_hull;
use crate::geometry::{Bounds, Edge, Point, Pose, Vector};
use crate::model::Part;

/// An edge shorter than this share of the part's size is not worth sharing.
const LEAST_EDGE: f64 = 0.2;
const FIT: f64 = 1e-6;

/// One or two parts repeated along x, with further rows above; or, if `upright`, the same along y.
#[derive(Clone)]
pub(super) struct Row {
    /// Each part's origin and angle, and where it ends along the row.
    members: Vec<(Vector, f64, f64)>,
    pitch: f64,
    height: f64,
    /// From one row to the next.
    row_gap: f64,
    /// From the ends and sides of a field of these rows to another field.
    field_gap: f64,
    upright: bool,
}

/// A straight edge of the hull, moved out by half the gap and drawn on to meet its neighbours.
struct Seam {
    edge: Edge,
    middle: Point,
}

/// The rows that the part's allowed angles permit.
pub(super) fn of(part: &Part, gap: f64, spacing: f64) -> Vec<Row> {
    let seams = seams(part, gap);
    let mut rows = Vec::new();
    for (index, one) in seams.iter().enumerate() {
        for other in &seams[..index] {
            let (own, its) = (one.edge.chord().unit(), other.edge.chord().unit());
            let step = other.middle - one.middle;
            if own.cross(its).abs() < 1e-7 {
                let square = own.left() * step.dot(own.left());
                let overlaps = step.dot(own).abs() < 0.4 * (one.edge.length() + other.edge.length());
                rows.extend(if overlaps { laid(part, &seams, square, None, gap, spacing) } else { Vec::new() });
            } else if stays_between(part, one, other) {
                rows.extend(laid(part, &seams, step * 2.0, Some(other.middle), gap, spacing));
            }
        }
    }
    // Pairs that share the longest edge can always stand in a row at the spacing.
    if let Some(longest) = seams.last() {
        let along = longest.edge.chord().unit();
        let reaches =
            part.shape.outline().flatten(0.001).into_iter().map(|point| (point - longest.middle).dot(along).abs());
        let pairs = laid(
            part,
            &seams,
            along * (2.0 * reaches.fold(0.0, f64::max) + spacing + 0.002),
            Some(longest.middle),
            gap,
            spacing,
        );
        let density = |row: &Row| row.density(part.shape.outline().area(), gap);
        let best = rows.iter().map(density).fold(0.0, f64::max);
        rows.extend(pairs.into_iter().filter(|row| density(row) > best));
    }
    // Of rows that are alike, as a rectangle's are, one is enough.
    let key = |row: &Row| {
        (
            row.upright,
            [row.pitch / row.members.len() as f64, row.height, row.members[0].2].map(|size| (size * 1e3) as i64),
        )
    };
    rows.sort_by_key(key);
    rows.dedup_by_key(|row| key(row));
    rows
}

/// The longest last.
fn seams(part: &Part, gap: f64) -> Vec<Seam> {
    let outline = part.shape.outline();
    let hull = convex_hull(&outline.flatten(0.01));
    let mut edges: Vec<Edge> = Vec::new();
    for edge in outline.edges() {
        match edges.last_mut().filter(|last| {
            last.is_line() && edge.is_line() && Edge::line(last.start, edge.end).distance_to_point(edge.start) < 1e-5
        }) {
            Some(last) => last.end = edge.end,
            None => edges.push(edge),
        }
    }
    let least = LEAST_EDGE * outline.area().sqrt();
    let supports = |edge: &Edge| hull.iter().all(|corner| edge.chord().unit().cross(*corner - edge.start) > -1e-4);
    let seam = |index: usize| {
        let (edge, along) = (edges[index], edges[index].chord().unit());
        let overhang =
            |neighbour: Edge, turn: f64| if neighbour.is_line() { gap / 2.0 * (turn.abs() / 2.0).tan() } else { 0.0 };
        let (before, after) = (edges[(index + edges.len() - 1) % edges.len()], edges[(index + 1) % edges.len()]);
        let shift = overhang(after, along.angle_to(after.chord())) - overhang(before, before.chord().angle_to(along));
        Seam { edge, middle: edge.middle() - along.left() * (gap / 2.0) + along * (shift / 2.0) }
    };
    let mut seams: Vec<Seam> = (0..edges.len())
        .filter(|&index| edges[index].is_line() && edges[index].length() > least && supports(&edges[index]))
        .map(seam)
        .collect();
    seams.sort_by(|a, b| a.edge.length().total_cmp(&b.edge.length()));
    seams.split_off(seams.len().saturating_sub(5))
}

/// Whether the part keeps to its own cell of the row: the lines of its two seams must not meet within the row's height.
fn stays_between(part: &Part, one: &Seam, other: &Seam) -> bool {
    let (up, along) = ((other.middle - one.middle).unit().left(), one.edge.chord().unit());
    let apex = along * ((other.middle - one.middle).cross(other.edge.chord()) / along.cross(other.edge.chord()));
    part.shape
        .outline()
        .flatten(0.01)
        .into_iter()
        .all(|point| (point - one.middle).dot(up).abs() <= apex.dot(up).abs() + 1e-4)
}

/// The row that repeats by `step`, with a second part turned about `pivot`, laid along x and along y where it may be.
fn laid(part: &Part, seams: &[Seam], step: Vector, pivot: Option<Point>, gap: f64, spacing: f64) -> Vec<Row> {
    let row = |quarters: u8| {
        let exact = (f64::from(quarters) * 90.0 - step.angle().to_degrees()).rem_euclid(360.0);
        let angle = if (exact - exact.round()).abs() < 1e-7 { exact.round() % 360.0 } else { exact };
        let (turn, upright) = (Pose::new(Vector::ZERO, angle, false), quarters % 2 == 1);
        let swap = |vector: Vector| if upright { Vector::new(vector.y, vector.x) } else { vector };
        let poses = [(Vector::ZERO, angle)]
            .into_iter()
            .chain(pivot.map(|pivot| (turn.direct(pivot.to_vector() * 2.0), (angle + 180.0) % 360.0)));
        let boxes: Vec<(Vector, f64, Bounds)> = poses
            .map(|(at, angle)| (at, angle, part.shape.outline().posed(&Pose::new(at, angle, false)).bounds()))
            .collect();
        let whole = boxes.iter().map(|member| member.2).fold(Bounds::EMPTY, Bounds::union);
        let members = boxes
            .iter()
            .map(|&(at, angle, own)| (at - whole.min.to_vector(), angle, swap(own.max - whole.min).x))
            .collect();
        let lines = |direction: Vector| {
            seams.iter().filter(|seam| seam.edge.chord().unit().cross(direction.unit()).abs() < 1e-7).count()
        };
        let solid = pivot.is_none() && part.shape.outline().area() > 0.9 * whole.size().x * whole.size().y;
        let flush = (solid || pivot.is_some()) && has_flat_sides(seams, step, pivot, swap(whole.size()).y);
        let row_gap = if flush { gap } else { spacing };
        let field_gap = if solid && flush && lines(step.left()) == 2 { gap } else { spacing };
        let row = Row { members, pitch: step.length(), height: swap(whole.size()).y, row_gap, field_gap, upright };
        boxes.iter().all(|member| part.allows_angle(member.1)).then_some(row)
    };
    [[0, 2], [1, 3]].into_iter().filter_map(|turns| turns.into_iter().find_map(row)).collect()
}

/// Whether straight edges are the outermost of the row on both sides, so that the next row can share a cut with it.
fn has_flat_sides(seams: &[Seam], step: Vector, pivot: Option<Point>, height: f64) -> bool {
    let up = step.unit().left();
    let sides = seams
        .iter()
        .filter(|seam| seam.edge.chord().unit().dot(up).abs() < 1e-7)
        .map(|seam| seam.edge.start.to_vector().dot(up));
    let sides: Vec<f64> = sides
        .flat_map(|side| [Some(side), pivot.map(|pivot| 2.0 * pivot.to_vector().dot(up) - side)])
        .flatten()
        .collect();
    let span = sides.iter().copied().fold(f64::MIN, f64::max) - sides.iter().copied().fold(f64::MAX, f64::min);
    span > height - 1e-4
}

impl Row {
    /// The share of a wide field that the parts cover, each with half of `gap` round it.
    pub fn density(&self, area: f64, gap: f64) -> f64 {
        (area + 2.0 * area.sqrt() * gap) * self.members.len() as f64 / (self.pitch * (self.height + self.row_gap))
    }

    fn own_way(&self, size: Vector) -> Vector {
        if self.upright { Vector::new(size.y, size.x) } else { size }
    }

    fn repeats(&self, end: f64, length: f64) -> usize {
        ((length + FIT - end) / self.pitch + 1.0) as usize
    }

    fn rows(&self, width: f64) -> usize {
        ((width + FIT + self.row_gap) / (self.height + self.row_gap)) as usize
    }

    fn count(&self, size: Vector) -> usize {
        let size = self.own_way(size);
        self.rows(size.y) * self.members.iter().map(|member| self.repeats(member.2, size.x)).sum::<usize>()
    }

    /// The extents along x, or along y, at which a field of these rows ends flush.
    fn stops(&self, along_y: bool, extent: f64) -> Vec<f64> {
        if along_y != self.upright {
            return (1..=self.rows(extent))
                .map(|rows| rows as f64 * (self.height + self.row_gap) - self.row_gap)
                .collect();
        }
        self.members
            .iter()
            .flat_map(|member| (0..self.repeats(member.2, extent)).map(|index| member.2 + index as f64 * self.pitch))
            .collect()
    }

    fn fill(&self, corner: Vector, size: Vector, poses: &mut Vec<(Vector, f64)>) {
        let size = self.own_way(size);
        for row in 0..self.rows(size.y) {
            for &(origin, angle, end) in &self.members {
                let shift = |index: usize| {
                    self.own_way(Vector::new(index as f64 * self.pitch, row as f64 * (self.height + self.row_gap)))
                };
                poses.extend((0..self.repeats(end, size.x)).map(|index| (corner + origin + shift(index), angle)));
            }
        }
    }
}

/// A field of one kind of row, with its corner and size.
type Field<'r> = (&'r Row, Vector, Vector);

/// The origins and angles of the most parts that fit in a rectangle, in up to four fields.
pub(super) fn tile(rows: &[Row], size: Vector) -> Vec<(Vector, f64)> {
    let choices = rows.iter().map(|row| row.stops(false, size.x).len() + row.stops(true, size.y).len()).sum::<usize>();
    let mut poses = Vec::new();
    let depth =
        [(90, 3), (900, 2), (100_000, 1)].into_iter().find(|&(most, _)| choices <= most).map_or(0, |entry| entry.1);
    for (row, corner, size) in fields(rows, Vector::ZERO, size, depth).1 {
        row.fill(corner, size, &mut poses);
    }
    poses
}

/// Cuts a slab for one field off the left or the bottom, and fills the rest likewise. Of equal counts the fewest fields win.
fn fields(rows: &[Row], corner: Vector, size: Vector, depth: usize) -> (usize, Vec<Field<'_>>) {
    let whole =
        rows.iter().rev().map(|row| (row.count(size), row)).max_by_key(|whole| whole.0).filter(|whole| whole.0 > 0);
    let Some((count, row)) = whole else { return (0, Vec::new()) };
    let mut best = (count, vec![(row, corner, size)]);
    let gap = rows.iter().map(|row| row.field_gap).fold(0.0, f64::max);
    for (row, along_y) in rows.iter().flat_map(|row| [(row, false), (row, true)]).filter(|_| depth > 0) {
        for stop in row.stops(along_y, if along_y { size.y } else { size.x }) {
            let (slab, shift) = if along_y {
                (Vector::new(size.x, stop), Vector::new(0.0, stop + gap))
            } else {
                (Vector::new(stop, size.y), Vector::new(stop + gap, 0.0))
            };
            let (more, mut rest) = fields(rows, corner + shift, size - shift, depth - 1);
            let count = row.count(slab) + more;
            if (count, best.1.len()) > (best.0, rest.len() + 1) {
                rest.push((row, corner, slab));
                best = (count, rest);
            }
        }
    }
    best
}
