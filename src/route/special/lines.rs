//! Open lines as strokes, for the marker and for skeleton cuts.

use crate::geometry::{Edge, Point};
use crate::model::{Move, Role, Stroke};

pub(super) fn along(edges: &[Edge], role: Role) -> Stroke {
    Stroke {
        start: edges[0].start,
        moves: edges.iter().map(|edge| Move::along(edge, role)).collect(),
        ..Stroke::default()
    }
}

/// Appends a stroke for each open line, taking next whichever has an end nearest to the tool.
pub(super) fn append_nearest_first(
    strokes: &mut Vec<Stroke>,
    mut lines: Vec<Vec<Edge>>,
    stroke: impl Fn(&[Edge]) -> Stroke,
) {
    // Looking at only so many keeps an engraving of countless lines from taking quadratic time.
    const CONSIDERED: usize = 200;
    lines.retain(|line| !line.is_empty());
    lines.reverse();
    loop {
        let at = strokes.last().map_or(Point::ORIGIN, Stroke::end);
        let ends = lines
            .iter()
            .enumerate()
            .rev()
            .take(CONSIDERED)
            .flat_map(|(number, line)| [(line[0].start, number, false), (line[line.len() - 1].end, number, true)]);
        let Some((_, number, backwards)) = ends.min_by(|a, b| a.0.distance(at).total_cmp(&b.0.distance(at))) else {
            return;
        };
        let line = lines.remove(number);
        strokes.push(stroke(&if backwards { line.iter().rev().map(Edge::reversed).collect() } else { line }));
    }
}
