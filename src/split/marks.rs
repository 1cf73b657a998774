//! What a piece keeps of its part, and the marks by which a welder matches it to its neighbours.

use super::division::{Division, Piece};
use crate::geometry::{Curve, Edge, Point, Shape};
use crate::model::{Bevel, Inscription, Marking, Part};

/// A line of this length runs into each piece from the middle of a weld, mm.
const TICK: f64 = 40.0;
/// Of the weld's number, mm.
const HEIGHT: f64 = 20.0;
/// An edge of a piece this near to an edge of its part is a stretch of it, mm.
const SAME_EDGE: f64 = 1e-3;

/// The part with this shape, and with those of its marks, bevels and technology that lie on the piece.
pub(super) fn piece(part: &Part, shape: Shape, own: &Piece) -> Part {
    let mut piece = part.reshaped(shape);
    piece.source = None;
    piece.marks = part.marks.iter().flat_map(|mark| clipped(mark, own)).collect();
    piece.bends.retain(|bend| own.shape.contains(bend.at));
    piece.texts.retain(|text| own.shape.contains(text.at));
    let along = |point: Point| middles_along(part, point, &piece.shape);
    let bevels = part.bevels.iter().flat_map(|bevel| along(bevel.at).into_iter().map(|at| Bevel { at, ..*bevel }));
    piece.bevels = bevels.collect();
    piece.unshared_edges = part.unshared_edges.iter().flat_map(|point| along(*point)).collect();
    if let Some(marking) = &mut piece.marking {
        marking.at.take_if(|at| !own.shape.contains(*at));
    }
    piece
}

fn clipped(mark: &Curve, piece: &Piece) -> Vec<Curve> {
    let mut edges: Vec<Edge> = mark.edges().collect();
    for seam in &piece.seams {
        edges = edges.iter().flat_map(|edge| edge.left_of(seam)).collect();
    }
    edges.retain(|edge| piece.shape.outline().contains(edge.middle()));
    edges.chunk_by(|edge, next| edge.end.distance(next.start) < SAME_EDGE).map(Curve::from_edges).collect()
}

/// Of the edges of `shape` that are stretches of the part's edge nearest to `point`.
fn middles_along(part: &Part, point: Point, shape: &Shape) -> Vec<Point> {
    let Some(whole) = part.edge_near(point) else { return Vec::new() };
    let middles = shape.outline().edges().map(|edge| edge.middle());
    middles.filter(|at| whole.distance_to_point(*at) < SAME_EDGE).collect()
}

/// The two pieces of a weld get lines that meet and, if `are_numbered`, the weld's number beside them.
pub(super) fn add_match_marks(
    piece: &mut Part,
    division: &Division,
    number: usize,
    are_numbered: bool,
    can_mark: bool,
) {
    for (name, weld) in (1_usize..).zip(&division.welds).filter(|(_, weld)| weld.between.contains(&number)) {
        let edge = if weld.between[0] == number { weld.edge } else { weld.edge.reversed() };
        let along = edge.chord().unit();
        let inwards = |depth: f64| -> Point { edge.middle() + along.left() * depth };
        let tick = Edge::line(inwards(0.1 * TICK), inwards(TICK));
        if piece.shape.contains(tick.start) && piece.shape.contains(tick.end) {
            piece.marks.push(Curve::from_edges(&[tick]));
        }
        let at = inwards(TICK + HEIGHT);
        if are_numbered && piece.shape.contains(at) {
            let text = format!("-{name}-").into();
            let angle = along.angle().to_degrees();
            piece.texts.push(Inscription { text, at, anchor: [0.5, 0.5], height: HEIGHT, angle });
        }
    }
    if can_mark {
        let own = piece.marking.as_deref().cloned().unwrap_or_default();
        piece.marking = Some(Box::new(Marking { lines: true, ..own }));
    }
}
