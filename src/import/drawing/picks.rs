//! Curves that the user has given a role of their own, whatever their layer's.

use super::chain::Chain;
use super::options::CurveRole;
use super::rings::WELD;
use super::{Layer, LayerRole};
use crate::geometry::{Bounds, BoxIndex, Curve, Edge, Point};

/// A choice names the curve that passes this near to its place, mm.
const REACH: f64 = 1.0;

/// Every curve of a sketch, with its role.
#[derive(Clone, Debug, Default)]
pub(super) struct Curves {
    pub chains: Vec<Chain>,
    pub roles: Vec<LayerRole>,
}

/// What a click has hit.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    /// The choice that would leave it as it is.
    pub choice: CurveRole,
    pub curves: Vec<Curve>,
}

impl Selection {
    /// What a drawing would give as its dimension: the length of a line, and else its longer side.
    pub fn size(&self) -> f64 {
        let edges: Vec<Edge> = self.curves.iter().flat_map(Curve::edges).collect();
        let size = edges.iter().map(Edge::bounds).fold(Bounds::EMPTY, Bounds::union).size();
        if matches!(&edges[..], [only] if only.is_line()) { size.length() } else { size.x.max(size.y) }
    }
}

impl Curves {
    pub fn new(chains: Vec<Chain>, layers: &[Layer]) -> Self {
        Self { roles: chains.iter().map(|chain| layers[chain.layer].role).collect(), chains }
    }

    /// Returns whether there is a curve at its place.
    pub fn choose(&mut self, choice: &CurveRole, tolerance: f64) -> bool {
        let Some((_, at)) = self.nearest(choice.at, REACH) else { return false };
        self.joined(at, choice.contour, tolerance).into_iter().for_each(|number| self.roles[number] = choice.role);
        true
    }

    pub fn select(&self, point: Point, reach: f64, contour: bool, tolerance: f64) -> Option<Selection> {
        let (number, at) = self.nearest(point, reach)?;
        let curves = self.joined(at, contour, tolerance).into_iter().map(|own| self.chains[own].to_curve()).collect();
        Some(Selection { choice: CurveRole { at, role: self.roles[number], contour }, curves })
    }

    /// The nearest curve and its nearest point, kept off the ends of an edge, where other curves meet it.
    fn nearest(&self, point: Point, reach: f64) -> Option<(usize, Point)> {
        const OFF_END: f64 = 0.05;
        let edges = self
            .chains
            .iter()
            .enumerate()
            .flat_map(|(number, chain)| chain.edges.iter().map(move |edge| (number, edge)));
        let near = edges.filter(|(_, edge)| edge.bounds().grown(reach).contains(point));
        let measured = near.map(|(number, edge)| (edge.distance_to_point(point), number, edge));
        let (_, number, edge) =
            measured.filter(|(distance, ..)| *distance <= reach).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((number, edge.point_at(edge.share_of(edge.nearest(point)).clamp(OFF_END, 1.0 - OFF_END))))
    }

    /// The curves through a point: one and its doubles. For a contour, also all of their layers that follow on from them.
    fn joined(&self, at: Point, contour: bool, tolerance: f64) -> Vec<usize> {
        let passes = |number: &usize| self.chains[*number].edges.iter().any(|edge| edge.distance_to_point(at) <= WELD);
        let mut found: Vec<usize> = (0..self.chains.len()).filter(passes).collect();
        if !contour {
            return found;
        }
        let ends: Vec<Point> = self.chains.iter().flat_map(|chain| [chain.start(), chain.end()]).collect();
        let is_open = |number: usize| ends[2 * number].distance(ends[2 * number + 1]) > WELD;
        let index = BoxIndex::new(ends.iter().map(|end| Bounds::around([*end])));
        let mut is_found = vec![false; self.chains.len()];
        found.iter().for_each(|number| is_found[*number] = true);
        let mut waiting: Vec<usize> = found.iter().copied().filter(|number| is_open(*number)).collect();
        while let Some(number) = waiting.pop() {
            for end in &ends[2 * number..][..2] {
                for next in index.meeting(Bounds::around([*end]).grown(tolerance)).map(|end| end / 2) {
                    if !is_found[next] && is_open(next) && self.chains[next].layer == self.chains[number].layer {
                        is_found[next] = true;
                        found.push(next);
                        waiting.push(next);
                    }
                }
            }
        }
        found
    }
}
