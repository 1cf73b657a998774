//! Open chains that would make an outline but for the gaps between their ends.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::chain::Chain;
use crate::geometry::{Contour, Edge, Point};

/// The share of an outline's length that may be missing: from a single chain, and from one in several pieces.
const MOST_MISSING: [f64; 2] = [0.5, 0.05];

pub(super) struct OpenOutline {
    /// In order, each turned to run the same way round.
    pub chains: Vec<Chain>,
}

impl OpenOutline {
    /// After each chain, the line across to the next.
    pub fn gaps(&self) -> impl Iterator<Item = Edge> + '_ {
        let next = self.chains.iter().cycle().skip(1);
        self.chains.iter().zip(next).map(|(chain, next)| Edge::line(chain.end(), next.start()))
    }

    /// With every gap bridged.
    pub fn contour(&self) -> Contour {
        let bridged =
            self.chains.iter().zip(self.gaps()).flat_map(|(chain, gap)| chain.edges.iter().copied().chain([gap]));
        Contour::from_edges(bridged)
    }

    /// The chains with these gaps closed: ends that run past one another are trimmed, others bridged by a line.
    pub fn closed_at(mut self, wanted: impl Fn(&Edge) -> bool) -> Vec<Chain> {
        let gaps: Vec<_> = self.gaps().enumerate().filter(|(_, gap)| wanted(gap)).collect();
        for (number, gap) in gaps {
            let next = (number + 1) % self.chains.len();
            let last = self.chains[number].edges.len() - 1;
            let (before, after) = (self.chains[number].edges[last], self.chains[next].edges[0]);
            match before.crossings(&after).find(|at| at.distance(gap.middle()) <= 2.0 * gap.length()) {
                Some(at) if at.distance(before.start).min(at.distance(after.end)) > gap.length() => {
                    self.chains[number].edges[last] = before.between(0.0, before.share_of(at));
                    self.chains[next].edges[0] = after.between(after.share_of(at), 1.0);
                }
                _ => self.chains[number].edges.push(gap),
            }
        }
        self.chains
    }
}

/// The open outlines, and the chains that belong to none.
pub(super) fn find(chains: Vec<Chain>, tolerance: f64) -> (Vec<OpenOutline>, Vec<Chain>) {
    let ends: Vec<Point> = chains.iter().flat_map(|chain| [chain.start(), chain.end()]).collect();
    let partners = partners(&ends);
    let (mut outlines, mut strays) = (Vec::new(), Vec::new());
    let mut left: Vec<Option<Chain>> = chains.into_iter().map(Some).collect();
    for first in 0..left.len() {
        let (mut outline, mut entry) = (OpenOutline { chains: Vec::new() }, Some(2 * first));
        while let Some((end, mut chain)) = entry.and_then(|end| Some((end, left[end / 2].take()?))) {
            if end % 2 == 1 {
                chain.reverse();
            }
            outline.chains.push(chain);
            entry = partners[end ^ 1];
        }
        let drawn: f64 = outline.chains.iter().map(Chain::length).sum();
        let missing: f64 = outline.gaps().map(|gap| gap.length()).sum();
        let nearly_closed = entry == Some(2 * first)
            && outline.gaps().any(|gap| gap.length() > tolerance)
            && missing <= drawn * MOST_MISSING[usize::from(outline.chains.len() > 1)]
            && outline.contour().area() > drawn * tolerance;
        if nearly_closed { outlines.push(outline) } else { strays.extend(outline.chains) }
    }
    (outlines, strays)
}

/// Pairs the ends, the nearest first.
fn partners(ends: &[Point]) -> Vec<Option<usize>> {
    let tree =
        RTree::bulk_load(ends.iter().enumerate().map(|(end, at)| GeomWithData::new([at.x, at.y], end)).collect());
    let mut pairs = Vec::new();
    for (end, at) in ends.iter().enumerate() {
        let near = tree.nearest_neighbor_iter([at.x, at.y]).map(|found| found.data).take(5);
        pairs.extend(near.filter(|other| *other != end).map(|other| (at.distance(ends[other]), end, other)));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = vec![None; ends.len()];
    for (_, one, other) in pairs {
        if partners[one].is_none() && partners[other].is_none() {
            (partners[one], partners[other]) = (Some(other), Some(one));
        }
    }
    partners
}
