//! The pieces that seams make of a shape, and the welds between them.

use super::is_opening;
use crate::geometry::{Edge, Point, Shape};
use crate::limits;
use crate::text::{Message, msg};

/// A seam that ends on another does not reach the piece beyond it by this much, mm.
const END_SLACK: f64 = 1.0;
/// An edge this near to a seam lies along it, mm.
const ON_SEAM: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Piece {
    /// As it lies in the welded part.
    pub shape: Shape,
    /// It is left of each.
    pub seams: Vec<Edge>,
}

/// A stretch along which two pieces meet.
pub(super) struct Weld {
    pub edge: Edge,
    /// The numbers of the pieces on its left and right.
    pub between: [usize; 2],
}

pub(super) struct Division {
    pub pieces: Vec<Piece>,
    pub welds: Vec<Weld>,
}

impl Piece {
    pub fn whole(shape: &Shape) -> Self {
        Self { shape: shape.clone(), seams: Vec::new() }
    }

    pub fn left_of(&self, seam: Edge) -> Vec<Self> {
        let seams = [&self.seams[..], &[seam]].concat();
        self.shape.left_of(&seam).into_iter().map(|shape| Self { shape, seams: seams.clone() }).collect()
    }

    fn is_reached_by(&self, seam: &Edge) -> bool {
        let slack = (END_SLACK / seam.length()).min(0.25);
        let inner = seam.between(slack, 1.0 - slack);
        self.shape.contains(inner.middle()) || self.shape.edges().any(|edge| edge.crossings(&inner).next().is_some())
    }

    fn edges_on_seams(&self) -> impl Iterator<Item = Edge> {
        let lies_on = |edge: &Edge, seam: &Edge| {
            [edge.start, edge.middle(), edge.end].iter().all(|point| seam.height_of(*point).abs() < ON_SEAM)
        };
        self.shape.outline().edges().filter(move |edge| self.seams.iter().any(|seam| lies_on(edge, seam)))
    }
}

impl Division {
    pub fn by_seams(shape: &Shape, seams: &[[Point; 2]]) -> Result<Self, Message> {
        let mut pieces = vec![Piece::whole(shape)];
        for (number, [start, end]) in (1_usize..).zip(seams) {
            let seam = Edge::line(*start, *end);
            let count = pieces.len();
            let cut = |piece: Piece| {
                let is_cut = seam.length() > ON_SEAM && piece.is_reached_by(&seam);
                if is_cut { [piece.left_of(seam), piece.left_of(seam.reversed())].concat() } else { vec![piece] }
            };
            pieces = pieces.into_iter().flat_map(cut).collect();
            if pieces.len() <= count {
                return Err(msg!("split-seam-misses", number = number));
            }
            if pieces.len() > limits::SPLIT_PIECES {
                return Err(msg!("split-too-many", most = limits::SPLIT_PIECES));
            }
        }
        // They are numbered from the left, and then from the bottom.
        pieces.sort_by_cached_key(|piece| {
            [piece.shape.bounds().min.x, piece.shape.bounds().min.y].map(|at| at.round() as i64)
        });
        Ok(Self::of(pieces))
    }

    pub fn of(pieces: Vec<Piece>) -> Self {
        let edges: Vec<(usize, Edge)> = (0..)
            .zip(&pieces)
            .flat_map(|(number, piece)| piece.edges_on_seams().map(move |edge| (number, edge)))
            .collect();
        let mut welds = Vec::new();
        for (left, edge) in &edges {
            for (right, its) in edges.iter().filter(|(right, _)| right > left) {
                let is_in_line = edge.height_of(its.start).abs().max(edge.height_of(its.end).abs()) < 10.0 * ON_SEAM;
                let shared = edge.between(edge.share_of(its.end), edge.share_of(its.start));
                if is_in_line && edge.chord().dot(its.chord()) < 0.0 && shared.length() > END_SLACK {
                    welds.push(Weld { edge: shared, between: [*left, *right] });
                }
            }
        }
        Self { pieces, welds }
    }

    /// The middle of a hole that a weld passes nearer than `room`.
    pub fn hole_near_weld(&self, whole: &Shape, room: f64) -> Option<Point> {
        let least = room.max(END_SLACK) - ON_SEAM;
        let is_near = |edge: Edge| self.welds.iter().any(|weld| weld.edge.distance(&edge) < least);
        let mut holes = whole.holes().iter().filter(|hole| !is_opening(hole));
        holes.find(|hole| hole.edges().any(is_near)).map(|hole| hole.bounds().centre())
    }

    /// Each piece as it is cut: it runs on past its seams by the allowance, along the outline of the whole. `None` if
    /// nothing is left of one.
    pub fn blanks(&self, whole: &Shape, allowance: f64) -> Option<Vec<Shape>> {
        let blank = |piece: &Piece| {
            let (inside, _) = piece.shape.inner_point();
            piece.seams.iter().try_fold(whole.clone(), |shape, seam| {
                shape.left_of(&seam.beside(allowance)?).into_iter().find(|found| found.contains(inside))
            })
        };
        self.pieces.iter().map(blank).collect()
    }
}
