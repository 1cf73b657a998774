//! Marking of bend and engraving lines. It is all done first, while the sheet is whole and flat.

use crate::geometry::{Contour, Edge, Point};
use crate::model::{Move, Role, Stroke, Tool};
use crate::route::site::Site;

pub(super) fn strokes(site: &Site, placements: &[usize]) -> Vec<Stroke> {
    let has_marks =
        |placement: &usize| site.cutting.marking && !site.job.parts[site.parts[*placement]].marks.is_empty();
    let mut marked: Vec<(Point, usize)> = placements
        .iter()
        .copied()
        .filter(has_marks)
        .map(|placement| (site.shapes[placement].bounds().centre(), placement))
        .collect();
    // Up and down the sheet in bands.
    let band = (site.layout.length * site.layout.width / marked.len().max(1) as f64).sqrt() * 1.5;
    let key = |centre: Point| {
        ((centre.x / band) as i64, if (centre.x / band) as i64 % 2 == 0 { centre.y } else { -centre.y })
    };
    marked.sort_by(|a, b| key(a.0).partial_cmp(&key(b.0)).unwrap_or(std::cmp::Ordering::Equal));
    let mut strokes: Vec<Stroke> = Vec::new();
    for (_, placement) in marked {
        let pose = site.layout.placements[placement].pose();
        let lines = site.job.parts[site.parts[placement]]
            .marks
            .iter()
            .map(|mark| mark.posed(&pose).edges().flat_map(halves).collect());
        append_nearest_first(&mut strokes, lines.collect(), |edges| Stroke {
            tool: Tool::Marker,
            ..along(edges, Role::Contour)
        });
    }
    strokes
}

/// A move is at most a half circle.
fn halves(edge: Edge) -> Vec<Edge> {
    let there_and_back = Contour::from_edges([edge, Edge::line(edge.end, edge.start)]);
    there_and_back.edges().rev().skip(1).rev().collect()
}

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
