//! What is left of the sheet before each stroke, and so where the torches may feel for the plate. Over an edge or a hole
//! they would miss, and be driven into the table.

use std::f64::consts::TAU;

use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point, Pose, Shape, Vector};
use crate::model::{Job, KeepOut, Layout, Stroke, Tool, Torches};

/// Of whole metal round a point chosen for probing, mm: about a shield's radius.
const CLEARANCE: f64 = 6.0;
/// A pierce nearer than this to the sheet's edge or to a kerf is not probed in place, mm.
const PIERCE_CLEARANCE: f64 = 2.0;
/// A cut that starts this near the side of a kerf or the sheet's edge starts in the open, mm.
const OPEN_WITHIN: f64 = 0.05;
/// How far from a start whole metal is looked for, nearest first, mm.
const RINGS: [f64; 7] = [8.0, 14.0, 22.0, 40.0, 80.0, 160.0, 320.0];
const DIRECTIONS: u32 = 16;

/// Points are the lowest torch's. What is said of one holds for every torch.
pub(crate) struct TouchOff<'a> {
    strokes: &'a [Stroke],
    sheet: Shape,
    zones: Vec<Bounds>,
    radius: f64,
    torches: Vec<Vector>,
    /// Each with the index of the stroke that cuts it.
    kerfs: Vec<(usize, Edge)>,
    kerf_index: BoxIndex,
    /// The same: what is inside one is loose or gone.
    contours: Vec<(usize, Contour)>,
    contour_index: BoxIndex,
}

impl<'a> TouchOff<'a> {
    pub fn new(job: &Job, layout: &Layout, strokes: &'a [Stroke], torches: Option<Torches>) -> Self {
        let torches = Torches::shifts(torches);
        let shifts: Vec<Pose> = torches.iter().copied().map(Pose::shift).collect();
        let parts = job.part_numbers();
        let mut kerfs = Vec::new();
        let mut contours = Vec::new();
        for (number, stroke) in strokes.iter().enumerate().filter(|(_, stroke)| stroke.tool == Tool::Cutter) {
            for edge in stroke.edges().chain([Edge::line(stroke.start, stroke.start)]) {
                kerfs.extend(shifts.iter().map(|shift| (number, edge.posed(shift))));
            }
            for at in stroke.contours.iter().filter(|_| !stroke.moves.is_empty()) {
                let Some(placement) = layout.placements.get(at.placement) else { continue };
                let Some(&part) = parts.get(placement.part.as_str()) else { continue };
                let Some(contour) = job.parts[part].shape.contours().get(at.contour) else { continue };
                let placed = contour.posed(&placement.pose());
                contours.extend(shifts.iter().map(|shift| (number, placed.posed(shift))));
            }
        }
        Self {
            strokes,
            sheet: layout.sheet(job),
            zones: layout.keep_outs(job).iter().map(KeepOut::bounds).collect(),
            radius: job.kerf / 2.0,
            torches,
            kerf_index: BoxIndex::new(kerfs.iter().map(|(_, edge)| edge.bounds())),
            contour_index: BoxIndex::new(contours.iter().map(|(_, contour)| contour.bounds())),
            kerfs,
            contours,
        }
    }

    /// For the stroke of this index: its start if it pierces whole metal there, or else whole metal nearby.
    pub fn point(&self, stroke: usize) -> Option<Point> {
        let Stroke { start, from_edge, .. } = self.strokes[stroke];
        if !from_edge && self.is_whole(start, self.radius + PIERCE_CLEARANCE, stroke) {
            return Some(start);
        }
        self.whole_metal_near(start, stroke)
    }

    /// The same where that stroke itself may have been made.
    pub fn point_once_begun(&self, stroke: usize) -> Option<Point> {
        self.whole_metal_near(self.strokes[stroke].start, stroke + 1)
    }

    /// Whether the stroke of this index starts at the sheet's edge, in a kerf or in a hole pierced before.
    pub fn starts_in_the_open(&self, stroke: usize) -> bool {
        let reach = self.radius + OPEN_WITHIN;
        let mut starts = self.torches.iter().map(|shift| self.strokes[stroke].start + *shift);
        starts.all(|start| self.is_near_rim(start, reach) || self.is_near_kerf(start, reach, stroke))
    }

    /// Whether a move made before the stroke of this index passes over a contour that is cut.
    pub fn crosses_cut_out(&self, leg: Edge, stroke: usize) -> bool {
        let mut near = self.contour_index.meeting(leg.bounds()).map(|index| &self.contours[index]);
        near.any(|(cut_by, contour)| {
            *cut_by < stroke && contour.edges().any(|edge| edge.crossings(&leg).next().is_some())
        })
    }

    fn whole_metal_near(&self, start: Point, stroke: usize) -> Option<Point> {
        let ring = |radius: f64| {
            (0..DIRECTIONS)
                .map(move |step| start + Vector::at_angle(TAU * f64::from(step) / f64::from(DIRECTIONS)) * radius)
        };
        RINGS.into_iter().flat_map(ring).find(|&point| self.is_whole(point, CLEARANCE, stroke))
    }

    fn is_whole(&self, point: Point, clearance: f64, before: usize) -> bool {
        self.torches.iter().map(|shift| point + *shift).all(|point| {
            self.sheet.contains(point)
                && !self.zones.iter().any(|zone| zone.contains(point))
                && !self.is_near_rim(point, clearance)
                && !self.is_near_kerf(point, clearance, before)
                && !self.is_cut_out(point, before)
        })
    }

    fn is_near_rim(&self, point: Point, distance: f64) -> bool {
        self.sheet.edges().any(|edge| edge.distance_to_point(point) < distance)
    }

    fn is_near_kerf(&self, point: Point, distance: f64, before: usize) -> bool {
        let mut near = self.kerf_index.meeting(Bounds::around([point]).grown(distance)).map(|index| &self.kerfs[index]);
        near.any(|(stroke, edge)| *stroke < before && edge.distance_to_point(point) < distance)
    }

    fn is_cut_out(&self, point: Point, before: usize) -> bool {
        let mut near = self.contour_index.meeting(Bounds::around([point])).map(|index| &self.contours[index]);
        near.any(|(stroke, contour)| *stroke < before && contour.contains(point))
    }
}
