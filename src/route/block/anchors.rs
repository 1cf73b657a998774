//! For each part of a block, the side by which it is held to the last.
//!
//! Each such side lies against solid scrap or against a part that is freed later, so they form trees that grow from
//! the sheet. While they stand, any other cut can be made and frees nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::geometry::Vector;
use crate::route::order::{NEARLY_WEAK, strain};

/// A side that faces against the sweep counts as this much more strain than one that faces along it. Sides in line
/// can be cut in one run.
const AGAINST_SWEEP: f64 = 0.6;
/// Strains that differ by less are equal, so that rounding does not break a line.
const GRAIN: f64 = 0.05;

/// A shorter side holds nothing, mm.
const LEAST_SIDE: f64 = 5.0;

/// A side that could hold a face. The least is taken first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    strain: i64,
    /// Of equal sides, the one that the sweep reaches last.
    height: Reverse<i64>,
    cut: usize,
    face: usize,
}

/// For each cut, the face that it holds. `voids` are the gauge's likely ones.
pub(super) fn anchors(graph: &Graph, voids: &[[f64; 2]], sweep: Vector, stub: f64) -> Vec<Option<usize>> {
    let mut holds = vec![None; graph.cuts.len()];
    let mut is_held = vec![false; graph.faces.len()];
    let mut offers = BinaryHeap::new();
    let mut last_held = Some(graph.outside);
    while let Some(holder) = last_held {
        is_held[holder] = true;
        for &number in graph.faces[holder].cuts.iter().filter(|&&cut| graph.cuts[cut].length >= stub.max(LEAST_SIDE)) {
            let cut = &graph.cuts[number];
            let side = usize::from(cut.faces[0] == holder);
            let outward = cut.edge.chord().unit().left() * if side == 0 { -1.0 } else { 1.0 };
            // A side that is sound enough is as good as any.
            let own = (strain(voids[number][side]) - NEARLY_WEAK).max(0.0);
            offers.push(Reverse(Offer {
                strain: ((own + AGAINST_SWEEP * (1.0 - outward.dot(sweep)) / 2.0) / GRAIN).round() as i64,
                height: Reverse(cut.edge.middle().to_vector().dot(sweep).round() as i64),
                cut: number,
                face: cut.faces[side],
            }));
        }
        let taken = std::iter::from_fn(|| offers.pop()).find(|Reverse(offer)| !is_held[offer.face]);
        last_held = taken.map(|Reverse(offer)| *holds[offer.cut].insert(offer.face));
    }
    holds
}
