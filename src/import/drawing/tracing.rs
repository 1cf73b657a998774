//! From the curves to be cut to closed contours, and what is left over.

use super::chain::{Chain, probes, runs_along};
use super::clean::{self, Cleaned};
use super::rings::{self, WELD};
use super::{DrawingOptions, Fault, Remedy, gaps};
use crate::geometry::{Bounds, BoxIndex, Contour, Edge};

pub(super) struct Outline {
    pub contour: Contour,
    pub bounds: Bounds,
    pub area: f64,
    pub layer: usize,
    /// Why it cannot be cut. It still keeps its holes from being taken for parts.
    pub flaw: Option<Flaw>,
}

pub(super) struct Flaw {
    pub faults: Vec<Fault>,
    pub chains: Vec<Chain>,
}

impl Outline {
    fn new(contour: Contour, layer: usize, flaw: Option<Flaw>) -> Self {
        Self { bounds: contour.bounds(), area: contour.area(), contour, layer, flaw }
    }

    pub fn to_chain(&self) -> Chain {
        Chain { edges: self.contour.edges().collect(), layer: self.layer }
    }
}

pub(super) struct Tracing {
    /// The largest first.
    pub outlines: Vec<Outline>,
    pub strays: Vec<Chain>,
}

pub(super) fn trace(figures: Vec<Chain>, options: &DrawingOptions) -> Tracing {
    let tolerance = options.tolerance;
    let (mut outlines, mut loose) = (Vec::new(), Vec::new());
    // A figure that closes by itself stays whole, whatever touches it.
    for figure in figures {
        match (figure.start().distance(figure.end()) <= WELD).then(|| clean::contour(&figure.edges, tolerance)) {
            Some(Cleaned::Sound(contour)) => outlines.push(Outline::new(contour, figure.layer, None)),
            _ => loose.extend(figure.exploded()),
        }
    }
    let mut open = add_rings(loose, tolerance, &mut outlines);
    if !options.close_gaps.is_empty() {
        let (unclosed, strays) = gaps::find(open, tolerance);
        let wanted =
            |gap: &Edge| options.close_gaps.iter().any(|at| at.distance(gap.middle()) <= gap.length().max(0.5));
        let mended = unclosed.into_iter().flat_map(|outline| outline.closed_at(wanted)).chain(strays);
        open = add_rings(mended.collect(), tolerance, &mut outlines);
    }
    let mut outlines = without_duplicates(outlines, tolerance);
    let (unclosed, strays) = gaps::find(off_outlines(open, &outlines, tolerance), tolerance);
    for outline in unclosed {
        let faults = outline
            .gaps()
            .filter(|gap| gap.length() > tolerance)
            .map(|gap| Fault::gap(gap.middle(), gap.length()).with(Remedy::CloseGap(gap.middle())));
        let (faults, contour, layer) = (faults.collect(), outline.contour(), outline.chains[0].layer);
        outlines.push(Outline::new(contour, layer, Some(Flaw { faults, chains: outline.chains })));
    }
    outlines.sort_by(|a, b| b.area.total_cmp(&a.area));
    Tracing { outlines, strays }
}

/// Returns the chains left open.
fn add_rings(loose: Vec<Chain>, tolerance: f64, outlines: &mut Vec<Outline>) -> Vec<Chain> {
    let (rings, mut open) = rings::find(loose, tolerance);
    for ring in rings {
        match clean::contour(&ring.edges, tolerance) {
            Cleaned::Sound(contour) => outlines.push(Outline::new(contour, ring.layer, None)),
            Cleaned::Flat => open.push(ring),
            Cleaned::Crossing(at) => {
                let (contour, layer) = (Contour::from_edges(ring.edges.iter().copied()), ring.layer);
                let flaw = Flaw { faults: vec![Fault::self_crossing(at)], chains: vec![ring] };
                outlines.push(Outline::new(contour, layer, Some(flaw)));
            }
        }
    }
    open
}

fn without_duplicates(outlines: Vec<Outline>, tolerance: f64) -> Vec<Outline> {
    let corners = BoxIndex::new(outlines.iter().map(|outline| Bounds::around([outline.bounds.min])));
    let mut repeated = vec![false; outlines.len()];
    for (number, outline) in outlines.iter().enumerate() {
        if repeated[number] {
            continue;
        }
        for other in corners.meeting(Bounds::around([outline.bounds.min]).grown(tolerance)) {
            if other > number && outlines[other].bounds.max.distance(outline.bounds.max) <= 2.0 * tolerance {
                let (one, two) = (outline.to_chain().edges, outlines[other].to_chain().edges);
                repeated[other] |= runs_along(&one, &two, tolerance) && runs_along(&two, &one, tolerance);
            }
        }
    }
    outlines.into_iter().zip(repeated).filter(|(_, repeated)| !repeated).map(|(outline, _)| outline).collect()
}

/// Drops specks, and lines that only go over a contour once more.
fn off_outlines(mut open: Vec<Chain>, outlines: &[Outline], tolerance: f64) -> Vec<Chain> {
    if open.is_empty() {
        return open;
    }
    let edges: Vec<Edge> = outlines.iter().flat_map(|outline| outline.contour.edges()).collect();
    let index = BoxIndex::new(edges.iter().map(Edge::bounds));
    let on_outline = |probe| {
        index
            .meeting(Bounds::around([probe]).grown(tolerance))
            .any(|edge| edges[edge].distance_to_point(probe) <= tolerance)
    };
    open.retain(|chain| {
        chain.length() > tolerance && !probes(chain.edges.iter().copied()).chain([chain.end()]).all(on_outline)
    });
    open
}
