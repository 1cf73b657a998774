//! Whether the parts that have tabs or joints are still held by the sheet once all is cut.
//!
//! Kerfs can part metal from the sheet only by closing a ring, or by running out to its edge. Most sheets have no such
//! kerfs near these parts. Where there are some, they are taken out of the sheet, and the pieces are looked at.

use std::collections::BTreeSet;

use super::Swept;
use super::loose::NO_WEB;
use crate::geometry::{Bounds, BoxIndex, Point, Shape, polygon};

/// Of the polygons that stand for the kerfs and the sheet, mm.
const TOLERANCE: f64 = 0.01;
/// A piece of the skeleton holds a part only if it reaches this far beyond it, mm.
const LEAST_REACH: f64 = 25.0;
/// Metal is scrap, and no nib on a part, if it lies this far beyond the part's kerf, mm.
const LEAST_SCRAP: f64 = 1.0;

/// Those of the `wanted` placements that drop.
pub(super) fn dropped(swept: &Swept, wanted: &BTreeSet<usize>) -> Vec<usize> {
    if wanted.is_empty() {
        return Vec::new();
    }
    let Swept { parts, kerfs, rings, .. } = swept;
    let sheet = parts.layout.sheet(parts.job);
    let reach = kerfs.radius + kerfs.tolerance;
    let mut parting: BTreeSet<usize> = wanted.iter().filter_map(|placement| rings.closed_by[*placement]).collect();
    for rim in sheet.edges() {
        let near = kerfs.index.meeting(rim.bounds().grown(reach)).map(|number| &kerfs.all[number]);
        parting.extend(near.filter(|kerf| kerf.edge.distance(&rim) < reach).map(|kerf| kerf.stroke));
    }
    let networks: BTreeSet<usize> = parting.into_iter().map(|stroke| rings.networks.find(stroke)).collect();
    let cuts: Vec<_> = kerfs.all.iter().filter(|kerf| networks.contains(&rings.networks.find(kerf.stroke))).collect();

    let mut in_doubt: BTreeSet<usize> = wanted.iter().copied().filter(|at| rings.closed_by[*at].is_some()).collect();
    for kerf in &cuts {
        let near = parts.edges_near(kerf.edge.bounds(), reach);
        in_doubt.extend(near.map(|(placement, _)| placement).filter(|placement| wanted.contains(placement)));
    }
    if in_doubt.is_empty() {
        return Vec::new();
    }
    let mut paths: Vec<Vec<Point>> = Vec::new();
    for stroke in cuts.chunk_by(|one, next| one.stroke == next.stroke) {
        let points = stroke.iter().flat_map(|kerf| kerf.edge.flatten(TOLERANCE));
        paths.push(points.chain(stroke.last().map(|last| last.edge.end)).collect());
    }
    let removed = polygon::swept(&paths, kerfs.radius + NO_WEB / 2.0);
    let left = polygon::to_shapes(polygon::difference(&polygon::flatten(&sheet, TOLERANCE), &removed));
    let pieces = Pieces::new(swept, &sheet, left);
    let cores = parts.cores();
    in_doubt.into_iter().filter(|&placement| !pieces.hold(swept, placement, cores[placement].0)).collect()
}

/// What the sheet falls into, the largest first.
struct Pieces {
    all: Vec<Piece>,
    index: BoxIndex,
}

struct Piece {
    shape: Shape,
    has_scrap: bool,
    reaches_rim: bool,
}

impl Pieces {
    fn new(swept: &Swept, sheet: &Shape, shapes: Vec<Shape>) -> Self {
        let is_scrap = |point: Point| !swept.parts.any_borders(point, 2.0 * swept.kerfs.radius + LEAST_SCRAP);
        let is_on_rim = |point: Point| sheet.edges().any(|rim| rim.distance_to_point(point) < 2.0 * TOLERANCE);
        let mut all = Vec::new();
        for shape in shapes {
            let corners = || shape.outline().vertices().iter().map(|vertex| vertex.point);
            let has_scrap = corners().any(is_scrap);
            let reaches_rim = corners().any(is_on_rim);
            all.push(Piece { shape, has_scrap, reaches_rim });
        }
        Self { index: BoxIndex::new(all.iter().map(|piece| piece.shape.bounds())), all }
    }

    /// `core` is a point in the part's metal.
    fn hold(&self, swept: &Swept, placement: usize, core: Point) -> bool {
        let parts = &swept.parts;
        // The largest piece has by far the most corners, so it is taken without a test if no other has the part.
        let mut smaller = self.index.meeting(Bounds::around([core])).filter(|number| *number > 0);
        let number = smaller.find(|number| self.all[*number].shape.contains(core)).unwrap_or(0);
        let Some(piece) = self.all.get(number).filter(|piece| piece.has_scrap) else { return false };
        let around = parts.boxes.meeting(Bounds::around([core]));
        // A part in a hole has only that hole's slug to hold it.
        if around.filter(|host| *host != placement).any(|host| parts.shapes[host].outline().contains(core)) {
            return true;
        }
        let is_cut_up = parts.job.cutting.as_ref().is_some_and(|cutting| cutting.skeleton > 0.0);
        let is_large =
            number == 0 || !parts.shapes[placement].bounds().grown(LEAST_REACH).encloses(piece.shape.bounds());
        is_large && (piece.reaches_rim || is_cut_up)
    }
}
