//! Where a torch may feel for the plate. Over an edge or a hole it would miss, and be driven into the table.

use std::f64::consts::TAU;

use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point, Shape, Vector};
use crate::model::{Job, Layout, Stroke, Tool};

/// Of whole metal round a point chosen for probing, mm: about a shield's radius.
const CLEARANCE: f64 = 6.0;
/// A pierce nearer than this to the sheet's edge is not probed in place, mm.
const EDGE_CLEARANCE: f64 = 2.0;
/// How far from a start whole metal is looked for, nearest first, mm.
const RINGS: [f64; 7] = [8.0, 14.0, 22.0, 40.0, 80.0, 160.0, 320.0];
const DIRECTIONS: u32 = 16;

/// Knows what is left of the sheet before each stroke.
pub(crate) struct TouchOff<'a> {
    strokes: &'a [Stroke],
    sheet: Shape,
    /// Each with the index of the stroke that cuts it.
    kerfs: Vec<(usize, Edge)>,
    kerf_index: BoxIndex,
    /// The same: what is inside one is loose or gone.
    contours: Vec<(usize, Contour)>,
    contour_index: BoxIndex,
}

impl<'a> TouchOff<'a> {
    pub fn new(job: &Job, layout: &Layout, strokes: &'a [Stroke]) -> Self {
        let mut kerfs = Vec::new();
        let mut contours = Vec::new();
        for (number, stroke) in strokes.iter().enumerate().filter(|(_, stroke)| stroke.tool == Tool::Cutter) {
            let pierce = Edge::line(stroke.start, stroke.start);
            kerfs.extend(stroke.edges().chain([pierce]).map(|edge| (number, edge)));
            for at in stroke.contours.iter().filter(|_| !stroke.moves.is_empty()) {
                let Some(placement) = layout.placements.get(at.placement) else { continue };
                let contour = job.part(&placement.part).and_then(|part| part.shape.contours().get(at.contour));
                contours.extend(contour.map(|contour| (number, contour.posed(&placement.pose()))));
            }
        }
        Self {
            strokes,
            sheet: layout.sheet(job),
            kerf_index: BoxIndex::new(kerfs.iter().map(|(_, edge)| edge.bounds())),
            contour_index: BoxIndex::new(contours.iter().map(|(_, contour)| contour.bounds())),
            kerfs,
            contours,
        }
    }

    /// For the stroke of this index: its start if it pierces whole metal there, or else whole metal nearby.
    pub fn point(&self, stroke: usize) -> Option<Point> {
        let Stroke { start, from_edge, .. } = self.strokes[stroke];
        if !from_edge && self.is_on_sheet(start, EDGE_CLEARANCE) && !self.is_cut_out(start, stroke) {
            return Some(start);
        }
        self.whole_metal_near(start, stroke)
    }

    /// The same where that stroke itself may have been made.
    pub fn point_once_begun(&self, stroke: usize) -> Option<Point> {
        self.whole_metal_near(self.strokes[stroke].start, stroke + 1)
    }

    fn whole_metal_near(&self, start: Point, stroke: usize) -> Option<Point> {
        let ring = |radius: f64| {
            (0..DIRECTIONS)
                .map(move |step| start + Vector::at_angle(TAU * f64::from(step) / f64::from(DIRECTIONS)) * radius)
        };
        RINGS.into_iter().flat_map(ring).find(|&point| {
            self.is_on_sheet(point, CLEARANCE) && !self.is_near_kerf(point, stroke) && !self.is_cut_out(point, stroke)
        })
    }

    fn is_on_sheet(&self, point: Point, clearance: f64) -> bool {
        self.sheet.contains(point) && self.sheet.edges().all(|edge| edge.distance_to_point(point) >= clearance)
    }

    fn is_near_kerf(&self, point: Point, before: usize) -> bool {
        let mut near =
            self.kerf_index.meeting(Bounds::around([point]).grown(CLEARANCE)).map(|index| &self.kerfs[index]);
        near.any(|(stroke, edge)| *stroke < before && edge.distance_to_point(point) < CLEARANCE)
    }

    fn is_cut_out(&self, point: Point, before: usize) -> bool {
        let mut near = self.contour_index.meeting(Bounds::around([point])).map(|index| &self.contours[index]);
        near.any(|(stroke, contour)| *stroke < before && contour.contains(point))
    }
}
