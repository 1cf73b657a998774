//! The styles in which a block can be walked. Each suits some figures, and the cheapest result is kept.

use super::graph::{Cut, Graph};
use crate::geometry::{Groups, Point, Vector};

/// Which cuts go first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Row after row of parts across the sweep, running as straight as can be.
    Rows,
    /// The same, but turning to free a part wherever that is possible: the zigzag of a strip of triangles.
    Closing,
    /// First all cuts along the sweep, leaving strips held at their far ends; then the cuts across: grids.
    Strips,
    /// Round a tree of parts that touch at points, out along one side of each branch and back along the other: discs.
    Snake,
    /// In wide bands across the sweep, turning as the seed has it: unlike parts, which lie in no rows.
    Loose(u64),
}

/// The widest band of a loose walk is so many parts wide.
const WIDEST_BAND: f64 = 4.0;

/// A number from 0 to 1 that depends only on the two.
pub(super) fn whim(seed: u64, cut: usize) -> f64 {
    fastrand::Rng::with_seed(seed << 32 | cut as u64).f64()
}

/// For each cut its turn: lower ranks are cut first.
pub(super) fn ranks(graph: &Graph, style: Style, sweep: Vector, anchors: &[Option<usize>]) -> Vec<i64> {
    let height = |point: Point| point.to_vector().dot(sweep);
    if style == Style::Snake {
        return vec![0; graph.cuts.len()];
    }
    if style != Style::Strips {
        let band =
            if let Style::Loose(seed) = style { 1.0 + WIDEST_BAND * whim(seed + 2, 0) * mean_side(graph) } else { 1.0 };
        let row =
            |face: &usize| graph.faces[*face].part.map(|_| (height(graph.faces[*face].centre) / band).round() as i64);
        return graph.cuts.iter().map(|cut| cut.faces.iter().filter_map(row).min().unwrap_or(0)).collect();
    }
    let holds_part = |cut: &Cut| {
        let middle = cut.edge.middle();
        let across = cut.edge.chord().unit().dot(sweep).abs() < 0.5;
        across
            && cut
                .faces
                .iter()
                .any(|&face| graph.faces[face].part.is_some() && height(graph.faces[face].centre) < height(middle))
    };
    let rank = |(number, cut): (usize, &Cut)| {
        let holds = anchors.get(number).map_or_else(|| holds_part(cut), Option::is_some);
        if holds { height(cut.edge.middle()).round() as i64 } else { i64::MIN }
    };
    graph.cuts.iter().enumerate().map(rank).collect()
}

/// Of a square part with the mean length of cut round it.
pub(super) fn mean_side(graph: &Graph) -> f64 {
    let parts = || graph.faces.iter().filter(|face| face.part.is_some());
    let length: f64 = parts().flat_map(|face| &face.cuts).map(|&cut| graph.cuts[cut].length).sum();
    length / 4.0 / parts().count() as f64
}

/// For each junction, whether a snake passes there from one part to the next. The tree is a comb, with its teeth across
/// the sweep, so that the parts come free row by row.
pub(super) fn crossings(graph: &Graph, sweep: Vector) -> Vec<bool> {
    let mut contacts: Vec<([i64; 3], usize, [usize; 2])> = Vec::new();
    for (number, junction) in graph.junctions.iter().enumerate() {
        let faces = junction.exits.iter().map(|&exit| graph.left_of(exit));
        if let [one, other] = faces.filter(|&face| graph.faces[face].part.is_some()).collect::<Vec<_>>()[..] {
            let [low, high] = [one, other].map(|face| graph.faces[face].centre.to_vector().dot(sweep));
            let order = [low.max(high), (low - high).abs(), junction.at.to_vector().dot(sweep.left())];
            contacts.push((order.map(|length| length.round() as i64), number, [one, other]));
        }
    }
    contacts.sort_unstable();
    let mut joined = Groups::new(graph.faces.len());
    let mut crosses = vec![false; graph.junctions.len()];
    for (_, junction, [one, other]) in contacts {
        crosses[junction] = joined.join(one, other);
    }
    crosses
}
