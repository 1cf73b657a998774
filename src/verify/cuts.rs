//! Sweeps the kerf along a route: it must take nothing from a part, and leave nothing on one.

use super::{Conflict, Parts};
use crate::geometry::{Bounds, BoxIndex, Edge, Point, Pose, Vector};
use crate::model::{Route, Tool};
use crate::text::msg;

/// One move with the cutting tool on. Time is the length cut before.
pub(super) struct Kerf {
    pub edge: Edge,
    pub length: f64,
    pub stroke: usize,
    pub begins: f64,
}

impl Kerf {
    pub fn time_at(&self, point: Point) -> f64 {
        self.begins + self.length * self.edge.share_of(point)
    }
}

pub(super) struct Kerfs {
    /// In the order of cutting.
    pub all: Vec<Kerf>,
    pub index: BoxIndex,
    pub radius: f64,
    pub tolerance: f64,
    /// From the lowest torch to each.
    torches: Vec<Vector>,
}

impl Kerfs {
    pub fn new(route: &Route, radius: f64, tolerance: f64) -> Self {
        let (count, pitch) = route.torches.map_or((1, 0.0), |torches| (torches.count, torches.pitch));
        let torches: Vec<Vector> = (0..count).map(|torch| Vector::new(0.0, f64::from(torch) * pitch)).collect();
        let cutting = route.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter);
        let (mut all, mut time) = (Vec::new(), 0.0);
        for (stroke, (own, shift)) in
            cutting.flat_map(|stroke| torches.iter().map(move |shift| (stroke, Pose::shift(*shift)))).enumerate()
        {
            // A pierce alone still makes a hole.
            for edge in own.edges().chain(own.moves.is_empty().then(|| Edge::line(own.start, own.start))) {
                all.push(Kerf { edge: edge.posed(&shift), length: edge.length(), stroke, begins: time });
                time += edge.length();
            }
        }
        Self { index: BoxIndex::new(all.iter().map(|kerf| kerf.edge.bounds())), all, radius, tolerance, torches }
    }

    pub fn stay_in_scrap(&self, parts: &Parts) -> Result<(), Conflict> {
        let leads = parts.job.cutting.as_ref().map_or(0.0, |cutting| cutting.lead_in.max(cutting.lead_out));
        let table = parts.layout.sheet(parts.job).bounds().grown(2.0 * self.radius + leads + 1.0);
        let gouge = |placement: usize, at: Point| {
            Err(Conflict { placements: vec![placement], at, reason: msg!("cut-into-part", part = parts.id(placement)) })
        };
        let least = self.radius - self.tolerance;
        for (number, kerf) in self.all.iter().enumerate() {
            let bounds = kerf.edge.bounds();
            if !table.encloses(bounds) {
                return Err(Conflict { placements: Vec::new(), at: kerf.edge.end, reason: msg!("cut-beyond-sheet") });
            }
            if least > 0.0 {
                for (placement, edge) in parts.edges_near(bounds.grown(least)) {
                    let (here, there) = kerf.edge.closest(edge);
                    if here.distance(there) < least {
                        return gouge(*placement, there);
                    }
                }
            }
            // A tool that keeps clear of every edge is in a part only if it started there.
            let starts = number == 0 || self.all[number - 1].stroke != kerf.stroke;
            for at in
                if least > 0.0 { Vec::from_iter(starts.then_some(kerf.edge.start)) } else { parts.probes(&kerf.edge) }
            {
                if let Some(placement) = parts.holding(at, (-least).max(1e-6)).next() {
                    return gouge(placement, at);
                }
            }
        }
        Ok(())
    }

    /// When the last of each part's edges is first cut; an error if some edge never is.
    pub fn finish_times(&self, parts: &Parts) -> Result<Vec<f64>, Conflict> {
        let planned = parts.layout.route.as_ref();
        let on_each_torch = |point: Point| self.torches.iter().map(move |shift| point + *shift);
        let tabs = planned.iter().flat_map(|route| &route.tabs).flat_map(|tab| {
            on_each_torch(tab.at).map(|at| (at, tab.width / 2.0 + 2.0 * (self.radius + self.tolerance)))
        });
        let tabs: Vec<(Point, f64)> = tabs.collect();
        let tab_index = BoxIndex::new(tabs.iter().map(|&(at, reach)| Bounds::around([at]).grown(reach)));
        // The same hole is drilled in every part of a kind, whichever torch cuts it.
        let drilled: std::collections::HashSet<(usize, usize)> = planned
            .iter()
            .flat_map(|route| &route.drilled)
            .map(|at| (parts.numbers[at.placement], at.contour))
            .collect();
        let least_hole = parts.job.cutting.as_ref().map_or(0.0, |cutting| cutting.least_hole);
        let mut finished = vec![0.0_f64; parts.shapes.len()];
        for (placement, shape) in parts.shapes.iter().enumerate() {
            for (contour, own) in shape.contours().iter().enumerate() {
                let size = parts.job.parts[parts.numbers[placement]].shape.contours()[contour].bounds().size();
                let is_drilled = contour > 0
                    && size.x.max(size.y) < least_hole
                    && drilled.contains(&(parts.numbers[placement], contour));
                let excused = |at: Point| {
                    is_drilled
                        || tab_index.meeting(Bounds::around([at])).any(|tab| tabs[tab].0.distance(at) < tabs[tab].1)
                };
                for edge in own.edges() {
                    finished[placement] = finished[placement].max(self.finish_time(parts, placement, &edge, excused)?);
                }
            }
        }
        Ok(finished)
    }

    fn finish_time(
        &self,
        parts: &Parts,
        placement: usize,
        edge: &Edge,
        excused: impl Fn(Point) -> bool,
    ) -> Result<f64, Conflict> {
        let beside = |share: f64, distance: f64| edge.point_at(share) - edge.direction_at(share).left() * distance;
        let near: Vec<&Kerf> = self
            .index
            .meeting(edge.bounds().grown(self.radius + self.tolerance))
            .map(|number| &self.all[number])
            .collect();
        let ends = near.iter().flat_map(|kerf| [kerf.edge.start, kerf.edge.end]);
        let mut shares: Vec<f64> = ends
            .filter(|end| edge.distance_to_point(*end) < self.radius + self.tolerance)
            .map(|end| edge.share_of(end))
            .chain([0.0, 1.0])
            .collect();
        shares.sort_by(f64::total_cmp);
        let (length, mut latest) = (edge.length(), 0.0_f64);
        // Between two ends of cuts the edge is cut all along or not at all, but for a cut that only crosses.
        for pair in shares.windows(2).filter(|pair| (pair[1] - pair[0]) * length > 1e-6) {
            for share in [0.03, 0.5, 0.97].map(|within| pair[0] + (pair[1] - pair[0]) * within) {
                let (wanted, roomy) = (beside(share, self.radius), self.radius + self.tolerance);
                let passes = near.iter().filter(|kerf| kerf.edge.distance_to_point(wanted) <= self.tolerance);
                match passes.map(|kerf| kerf.time_at(wanted)).reduce(f64::min) {
                    Some(time) => latest = latest.max(time),
                    // No round tool reaches into an inner corner or a slit.
                    None if parts.borders(placement, beside(share, roomy), roomy - 1e-5) || excused(wanted) => {}
                    None => {
                        let reason = msg!("cut-missing", part = parts.id(placement));
                        return Err(Conflict { placements: vec![placement], at: edge.point_at(share), reason });
                    }
                }
            }
        }
        Ok(latest)
    }
}
