//! Sweeps the kerf along a route: it must take nothing from a part, and leave nothing on one.

use std::collections::BTreeSet;

use super::{Conflict, Parts};
use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point, Pose, Shape, Vector};
use crate::model::{ContourEdit, ContourRef, HoleRoom, Placement, Process, Role, Route, Tool, Torches};
use crate::text::msg;

/// A contour is cut twice if the tool goes the same way again along this share of it. A link or an overcut takes less.
const TWICE: f64 = 0.95;

/// One move with the cutting tool on. Time is the length cut before.
pub(super) struct Kerf {
    pub edge: Edge,
    pub length: f64,
    /// Each torch's counts as a stroke of its own.
    pub stroke: usize,
    pub begins: f64,
    /// The arc may be out for it. It must spare the parts all the same, but it cuts no edge.
    is_overcut: bool,
}

/// When things are first cut through.
pub(super) struct Finished {
    /// For each placement, the last of its edges.
    pub parts: Vec<f64>,
    /// The last of each contour that is cut.
    pub contours: Vec<(ContourRef, f64)>,
}

/// How a stretch of a contour is cut.
#[derive(Default)]
struct Coverage {
    finished: f64,
    cut: f64,
    cut_again: f64,
}

impl Kerf {
    pub fn time_at(&self, point: Point) -> f64 {
        self.begins + self.length * self.edge.share_of(point)
    }

    fn heading_at(&self, point: Point) -> Vector {
        self.edge.direction_at(self.edge.share_of(point))
    }
}

pub(super) struct Kerfs {
    /// In the order of cutting.
    pub all: Vec<Kerf>,
    pub index: BoxIndex,
    pub radius: f64,
    pub tolerance: f64,
    /// From the lowest torch to each.
    pub torches: Vec<Vector>,
}

impl Kerfs {
    pub fn new(route: &Route, radius: f64, tolerance: f64) -> Self {
        let torches = Torches::shifts(route.torches);
        let cutting = route.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter);
        let (mut all, mut time) = (Vec::new(), 0.0);
        for (stroke, (own, shift)) in
            cutting.flat_map(|stroke| torches.iter().map(move |shift| (stroke, Pose::shift(*shift)))).enumerate()
        {
            // A pierce alone still makes a hole.
            let edges = own.edges().chain(own.moves.is_empty().then(|| Edge::line(own.start, own.start)));
            for (number, edge) in edges.enumerate() {
                let is_overcut = own.moves.get(number).is_some_and(|step| step.role == Role::Overcut);
                all.push(Kerf { edge: edge.posed(&shift), length: edge.length(), stroke, begins: time, is_overcut });
                time += edge.length();
            }
        }
        Self { index: BoxIndex::new(all.iter().map(|kerf| kerf.edge.bounds())), all, radius, tolerance, torches }
    }

    /// The move that the tool is making at a time, and the share of it that is made. There must be a move.
    pub fn tool_at(&self, time: f64) -> (&Kerf, f64) {
        let kerf = &self.all[self.all.partition_point(|kerf| kerf.begins <= time).max(1) - 1];
        (kerf, ((time - kerf.begins) / kerf.length.max(1e-9)).min(1.0))
    }

    /// The time at which the stroke of this number begins; past the last stroke, the end of all.
    pub fn time_of_stroke(&self, stroke: usize) -> f64 {
        self.all.get(self.all.partition_point(|kerf| kerf.stroke < stroke)).map_or(f64::INFINITY, |kerf| kerf.begins)
    }

    /// The moves that pass within `distance` of a point.
    pub fn passing(&self, point: Point, distance: f64) -> impl Iterator<Item = &Kerf> {
        let near = self.index.meeting(Bounds::around([point]).grown(distance)).map(|number| &self.all[number]);
        near.filter(move |kerf| kerf.edge.distance_to_point(point) < distance)
    }

    pub fn spare(&self, remnant: &Shape) -> Result<(), Conflict> {
        let least = self.radius - self.tolerance;
        let border: Vec<Edge> = remnant.edges().collect();
        let index = BoxIndex::new(border.iter().map(Edge::bounds));
        let is_deep = |point: &Point| {
            remnant.contains(*point) && border.iter().all(|edge| edge.distance_to_point(*point) > self.tolerance)
        };
        for kerf in self.index.meeting(remnant.bounds().grown(self.radius)).map(|number| &self.all[number]) {
            let beside = index.meeting(kerf.edge.bounds().grown(self.radius));
            let mut nearest = beside.map(|number| kerf.edge.closest(&border[number]));
            let grazed = nearest.find(|(here, there)| here.distance(*there) < least).map(|(_, there)| there);
            let entered =
                || [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| kerf.edge.point_at(share)).into_iter().find(is_deep);
            if let Some(at) = grazed.or_else(entered) {
                return Err(Conflict { placements: Vec::new(), at, reason: msg!("cut-into-remnant") });
            }
        }
        Ok(())
    }

    pub fn stay_in_scrap(&self, parts: &Parts) -> Result<(), Conflict> {
        let leads = parts.job.cutting.as_ref().map_or(0.0, |cutting| cutting.lead_in.max(cutting.lead_out));
        let table = parts.layout.sheet(parts.job).bounds().grown(2.0 * self.radius + leads + 1.0);
        let gouge = |placement: usize, at: Point| {
            Err(Conflict { placements: vec![placement], at, reason: msg!("cut-into-part", part = parts.id(placement)) })
        };
        let least = self.radius - self.tolerance;
        let zones = parts.layout.keep_outs(parts.job);
        for (number, kerf) in self.all.iter().enumerate() {
            if let Some(zone) = zones.iter().find(|zone| self.cuts_into(kerf, zone.bounds())) {
                let at = kerf.edge.nearest(zone.bounds().centre());
                return Err(Conflict { placements: Vec::new(), at, reason: msg!("cut-into-zone", zone = zone.name()) });
            }
            let bounds = kerf.edge.bounds();
            if !table.encloses(bounds) {
                return Err(Conflict { placements: Vec::new(), at: kerf.edge.end, reason: msg!("cut-beyond-sheet") });
            }
            if least > 0.0 {
                for (placement, edge) in parts.edges_near(bounds, least) {
                    let (here, there) = kerf.edge.closest(edge);
                    if here.distance(there) < least {
                        return gouge(placement, there);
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

    fn cuts_into(&self, kerf: &Kerf, zone: Bounds) -> bool {
        let least = self.radius - self.tolerance;
        kerf.edge.bounds().grown(self.radius).meets(zone)
            && (kerf.edge.enters(zone.grown(-self.tolerance))
                || Contour::rectangle(zone).edges().any(|side| side.distance(&kerf.edge) < least))
    }

    /// An error if some edge is never cut, or a contour twice.
    pub fn finish_times(&self, parts: &Parts) -> Result<Finished, Conflict> {
        let planned = parts.layout.route.as_ref();
        let on_each_torch = |point: Point| self.torches.iter().map(move |shift| point + *shift);
        let tabs = planned.iter().flat_map(|route| &route.tabs).flat_map(|tab| {
            on_each_torch(tab.at).map(|at| (at, tab.width / 2.0 + 2.0 * (self.radius + self.tolerance)))
        });
        let tabs: Vec<(Point, f64)> = tabs.collect();
        let tab_index = BoxIndex::new(tabs.iter().map(|&(at, reach)| Bounds::around([at]).grown(reach)));
        // The same hole is drilled in every part of a kind, whichever torch cuts it.
        let drilled: BTreeSet<(usize, usize)> = planned
            .iter()
            .flat_map(|route| &route.drilled)
            .map(|at| (parts.numbers[at.placement], at.contour))
            .collect();
        let is_too_small = |(part, hole): &(usize, usize)| {
            let hole = &parts.job.parts[*part].shape.contours()[*hole];
            parts.job.cutting.as_ref().is_some_and(|cutting| cutting.room_in(hole) == HoleRoom::TooLittle)
        };
        let too_small: BTreeSet<(usize, usize)> = drilled.iter().copied().filter(is_too_small).collect();
        let mut finished = Finished { parts: vec![0.0; parts.shapes.len()], contours: Vec::new() };
        for (placement, shape) in parts.shapes.iter().enumerate() {
            for (contour, own) in shape.contours().iter().enumerate() {
                let kind = (parts.numbers[placement], contour);
                let is_drilled = contour > 0
                    && drilled.contains(&kind)
                    && (too_small.contains(&kind)
                        || self.is_fixed(parts, placement, contour, |_, edit| edit.drill == Some(true)));
                let excused = |at: Point| {
                    is_drilled
                        || tab_index.meeting(Bounds::around([at])).any(|tab| tabs[tab].0.distance(at) < tabs[tab].1)
                };
                let sided = self.has_a_good_side(parts, placement, contour);
                let mut whole = Coverage::default();
                for edge in own.edges() {
                    let along = self.coverage(parts, placement, &edge, sided, excused)?;
                    whole.finished = whole.finished.max(along.finished);
                    whole.cut += along.cut;
                    whole.cut_again += along.cut_again;
                }
                if whole.cut_again > TWICE * whole.cut && whole.cut > own.length() / 2.0 {
                    let reason = msg!("cut-twice", part = parts.id(placement));
                    return Err(Conflict { placements: vec![placement], at: own.edge(0).start, reason });
                }
                if whole.cut > own.length() / 2.0 && is_drilled_by_part(parts, placement, contour) {
                    let reason = msg!("cut-drilled-hole", part = parts.id(placement));
                    return Err(Conflict { placements: vec![placement], at: own.edge(0).start, reason });
                }
                finished.parts[placement] = finished.parts[placement].max(whole.finished);
                if whole.cut > 0.0 {
                    finished.contours.push((ContourRef { placement, contour }, whole.finished));
                }
            }
        }
        Ok(finished)
    }

    /// Plasma leaves a square edge only to the right of travel, so the part must be there, unless the technologist has
    /// fixed the direction.
    fn has_a_good_side(&self, parts: &Parts, placement: usize, contour: usize) -> bool {
        let by_hand =
            |at: &Placement, edit: &ContourEdit| edit.clockwise.is_some() && (contour > 0 || at.block.is_none());
        parts.job.cutting.as_ref().is_some_and(|cutting| cutting.process == Process::Plasma)
            && !self.is_fixed(parts, placement, contour, by_hand)
    }

    /// Whether the technologist has made such an edit to a contour; with several torches, to that of any like part.
    fn is_fixed(
        &self,
        parts: &Parts,
        placement: usize,
        contour: usize,
        is_such: impl Fn(&Placement, &ContourEdit) -> bool,
    ) -> bool {
        let part = &parts.job.parts[parts.numbers[placement]];
        let has_it =
            |at: &Placement| ContourEdit::find(&part.edits_of(at), contour).is_some_and(|edit| is_such(at, edit));
        let own = &parts.layout.placements[placement];
        has_it(own)
            || self.torches.len() > 1 && parts.layout.placements.iter().any(|at| at.part == own.part && has_it(at))
    }

    /// `sided` asks that the part be right of the tool wherever the cut is its own alone.
    fn coverage(
        &self,
        parts: &Parts,
        placement: usize,
        edge: &Edge,
        sided: bool,
        excused: impl Fn(Point) -> bool,
    ) -> Result<Coverage, Conflict> {
        let beside = |share: f64, distance: f64| edge.point_at(share) - edge.direction_at(share).left() * distance;
        let near: Vec<&Kerf> = self
            .index
            .meeting(edge.bounds().grown(self.radius + self.tolerance))
            .map(|number| &self.all[number])
            .filter(|kerf| !kerf.is_overcut)
            .collect();
        let ends = near.iter().flat_map(|kerf| [kerf.edge.start, kerf.edge.end]);
        let mut shares: Vec<f64> = ends
            .filter(|end| edge.distance_to_point(*end) < self.radius + self.tolerance)
            .map(|end| edge.share_of(end))
            .chain([0.0, 1.0])
            .collect();
        shares.sort_by(f64::total_cmp);
        let length = edge.length();
        let roomy = self.radius + self.tolerance;
        let mut coverage = Coverage::default();
        // Between two ends of cuts the edge is cut all along or not at all, but for a cut that only crosses.
        for pair in shares.windows(2).filter(|pair| (pair[1] - pair[0]) * length > 1e-6) {
            for within in [0.03_f64, 0.5, 0.97] {
                let share = pair[0] + (pair[1] - pair[0]) * within;
                let wanted = beside(share, self.radius);
                let fault = |reason| Err(Conflict { placements: vec![placement], at: edge.point_at(share), reason });
                let mut passes = near.iter().filter(|kerf| kerf.edge.distance_to_point(wanted) <= self.tolerance);
                let Some(first) = passes.clone().min_by(|a, b| a.time_at(wanted).total_cmp(&b.time_at(wanted))) else {
                    // No round tool reaches into an inner corner or a slit.
                    let centre = beside(share, roomy);
                    if parts.borders(placement, centre, roomy - 1e-5)
                        || excused(wanted)
                        || parts.shapes[placement].contains(centre)
                    {
                        continue;
                    }
                    return fault(msg!("cut-missing", part = parts.id(placement)));
                };
                let nearer_end = if within == 0.5 { share } else { pair[within.round() as usize] };
                coverage.finished = coverage.finished.max(first.time_at(beside(nearer_end, self.radius)));
                if within == 0.5 {
                    let stretch = (pair[1] - pair[0]) * length;
                    coverage.cut += stretch;
                    if passes.clone().any(|later| self.repeats(first, later, wanted)) {
                        coverage.cut_again += stretch;
                    }
                }
                let faces_part = |along: f64| {
                    parts.any_borders(beside(share, roomy) + edge.direction_at(share) * along, roomy - 1e-5)
                };
                // A shared cut stays one up to the tool's radius beyond the neighbour's corner, where the two paths part, and
                // where it passes the kerf between two neighbours.
                let is_shared = || {
                    [0.0, -roomy, roomy].into_iter().any(faces_part)
                        || faces_part(-2.0 * roomy) && faces_part(2.0 * roomy)
                };
                // The metal is left of an edge, so a tool that runs its way has the part on its left.
                if sided
                    && passes.all(|kerf| kerf.heading_at(wanted).dot(edge.direction_at(share)) > 0.5)
                    && !is_shared()
                {
                    return fault(msg!("cut-wrong-side", part = parts.id(placement)));
                }
            }
        }
        Ok(coverage)
    }

    /// Whether a later move passes a point as the first did. Out and back along a slit is no second cut.
    fn repeats(&self, first: &Kerf, later: &Kerf, at: Point) -> bool {
        !std::ptr::eq(first, later)
            && later.time_at(at) - first.time_at(at) > 4.0 * (self.radius + self.tolerance) + 1.0
            && later.heading_at(at).dot(first.heading_at(at)) > 0.5
    }
}

/// Whether a part leaves this hole for drilling, and its piece does not say otherwise.
fn is_drilled_by_part(parts: &Parts, placement: usize, contour: usize) -> bool {
    let own = ContourEdit::find(&parts.layout.placements[placement].edits, contour);
    parts.job.parts[parts.numbers[placement]].drilled_holes().any(|hole| hole == contour)
        && own.is_none_or(|edit| edit.drill != Some(false))
}
