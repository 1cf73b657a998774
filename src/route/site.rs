//! The sheet as the router sees it: where the parts are, and how near the tool may come to them.

use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point, Shape, Vector};
use crate::model::{ContourEdit, ContourRef, Cutting, Job, Layout, Process, Remnant, Rules, Torches};

/// Rounding in the offset may bring the tool this much nearer than its radius, mm.
pub(super) const SLACK: f64 = 0.002;

/// What one try at routing a sheet must keep to.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    /// The job's, less any special cuts that are given up.
    pub cutting: &'a Cutting,
    /// No cut may enter them.
    pub remnants: &'a [Remnant],
    /// Where earlier tries failed. Starts, links and loops keep away if they can.
    pub trouble: &'a [Point],
    /// The placements that their tabs did not hold, once for each such try. Each time gives one more tab.
    pub unheld: &'a [usize],
    /// Whether parts one kerf apart are cut as a block, or each on its own.
    pub shares_cuts: bool,
    /// The sheet's number in its plan, from 1. Its remnants are named by it.
    pub sheet: usize,
    /// Whether the layout's former order of cutting is kept, if it has one.
    pub keeps_order: bool,
}

impl<'a> Terms<'a> {
    pub fn of(cutting: &'a Cutting) -> Self {
        Self { cutting, remnants: &[], trouble: &[], unheld: &[], shares_cuts: true, sheet: 1, keeps_order: false }
    }
}

pub(super) struct Site<'a> {
    pub job: &'a Job,
    pub cutting: &'a Cutting,
    pub terms: Terms<'a>,
    pub layout: &'a Layout,
    pub sheet: Shape,
    /// For each placement, its part's number in the job.
    pub parts: Vec<usize>,
    /// One for each placement; then any that only stand in the tool's way.
    pub shapes: Vec<Shape>,
    pub radius: f64,
    /// For each placement, what is fixed about its contours.
    pub edits: Vec<Vec<ContourEdit>>,
    /// Of the sheet's clamps and defects, for the lowest torch.
    pub keep_outs: Vec<Bounds>,
    /// From the lowest torch, whose path is routed, to each.
    torches: Vec<Vector>,
    edges: Vec<Obstacle>,
    index: BoxIndex,
    remnant_edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(super) struct Obstacle {
    pub edge: Edge,
    pub bounds: Bounds,
    pub owner: ContourRef,
}

/// The edges of parts round one place of work.
pub(super) struct Vicinity<'s> {
    site: &'s Site<'s>,
    /// Each with whether it is being cut here.
    edges: Vec<(Obstacle, bool)>,
}

impl<'a> Site<'a> {
    pub fn new(
        job: &'a Job,
        terms: Terms<'a>,
        layout: &'a Layout,
        shapes: Vec<Shape>,
        torches: Option<Torches>,
    ) -> Self {
        let mut edges = Vec::new();
        for (placement, shape) in shapes.iter().enumerate() {
            for (contour, own) in shape.contours().iter().enumerate() {
                edges.extend(own.edges().map(|edge| Obstacle {
                    edge,
                    bounds: edge.bounds(),
                    owner: ContourRef { placement, contour },
                }));
            }
        }
        let index = BoxIndex::new(edges.iter().map(|obstacle| obstacle.bounds));
        let parts = layout.part_numbers(job);
        let shifts = Torches::shifts(torches);
        let zones = layout.keep_outs(job).iter();
        Self {
            job,
            edits: parts.iter().zip(&layout.placements).map(|(part, piece)| job.parts[*part].edits_of(piece)).collect(),
            keep_outs: zones.flat_map(|zone| shifts.iter().map(|shift| zone.bounds().moved(-*shift))).collect(),
            cutting: terms.cutting,
            terms,
            remnant_edges: terms.remnants.iter().flat_map(|remnant| remnant.shape.edges()).collect(),
            layout,
            sheet: layout.sheet(job),
            parts,
            shapes,
            radius: job.kerf / 2.0,
            torches: shifts,
            edges,
            index,
        }
    }

    pub fn is_thermal(&self) -> bool {
        self.cutting.effective_rules() == Rules::Thermal
    }

    /// Plasma leaves its square edge to the right of travel, so the part must be there: against a circuit's direction.
    pub fn must_reverse(&self) -> bool {
        self.cutting.process == Process::Plasma
    }

    /// A cut this near a part leaves no metal between itself and the part's own cut.
    pub fn web_clearance(&self) -> f64 {
        3.0 * self.radius + 0.3
    }

    pub fn obstacles(&self, bounds: Bounds) -> impl Iterator<Item = &Obstacle> {
        self.index.meeting(bounds).map(|number| &self.edges[number])
    }

    /// The contours that pass within `distance` of a point, each once for every edge of it that does.
    pub fn owners_near(&self, point: Point, distance: f64) -> impl Iterator<Item = ContourRef> {
        let near = self.obstacles(Bounds::around([point]).grown(distance));
        near.filter(move |obstacle| obstacle.edge.distance_to_point(point) < distance).map(|obstacle| obstacle.owner)
    }

    /// What matters to a tool working within `bounds` on the contours for which `own` holds.
    pub fn vicinity(&self, bounds: Bounds, own: impl Fn(ContourRef) -> bool) -> Vicinity<'_> {
        let reach = self.web_clearance().max(self.radius + self.cutting.lead_in);
        Vicinity {
            site: self,
            edges: self.obstacles(bounds.grown(reach)).map(|obstacle| (*obstacle, own(obstacle.owner))).collect(),
        }
    }

    /// Whether a cut that starts in scrap stays there, and leaves a web to every contour but those for which `own` holds.
    pub fn admits(&self, edge: &Edge, own: impl Fn(ContourRef) -> bool) -> bool {
        self.avoids_trouble(edge) && self.vicinity(edge.bounds(), own).admits(edge, self.web_clearance())
    }

    pub fn avoids_trouble(&self, edge: &Edge) -> bool {
        self.terms.trouble.iter().all(|point| edge.distance_to_point(*point) > self.web_clearance())
    }

    /// Whether a cut that starts outside the remnants takes nothing from them.
    pub fn spares_remnants(&self, edge: &Edge) -> bool {
        let bounds = edge.bounds().grown(self.radius + SLACK);
        let mut near = self.remnant_edges.iter().filter(|border| border.bounds().meets(bounds));
        near.all(|border| edge.distance(border) > self.radius)
    }

    fn keeps_out_of_zones(&self, edge: &Edge) -> bool {
        let mut near = self.keep_outs.iter().filter(|zone| zone.meets(edge.bounds().grown(self.radius)));
        near.all(|zone| {
            !edge.enters(*zone) && Contour::rectangle(*zone).edges().all(|side| side.distance(edge) > self.radius)
        })
    }

    /// Where each torch is while the lowest is at a point.
    pub fn torches_at(&self, point: Point) -> impl Iterator<Item = Point> {
        self.torches.iter().map(move |shift| point + *shift)
    }

    /// For every torch, as are the next two.
    pub fn is_on_sheet(&self, point: Point) -> bool {
        self.torches_at(point).all(|at| self.sheet.contains(at) && self.distance_to_rim(at) >= self.radius)
    }

    pub fn is_on_rim(&self, point: Point) -> bool {
        self.torches_at(point).all(|at| self.distance_to_rim(at) < self.radius + 0.01)
    }

    /// Whether a cut stays within the machine's table, where that is known.
    fn is_on_table(&self, edge: &Edge) -> bool {
        let Some(table) = self.cutting.table else { return true };
        let Bounds { min, max } = edge.bounds();
        let is_past = |size: Option<f64>, least: f64| size.is_some() && least < -SLACK;
        !is_past(table.length, min.x) && !is_past(table.width, min.y) && self.torches_at(max).all(|at| table.holds(at))
    }

    fn distance_to_rim(&self, point: Point) -> f64 {
        self.sheet.edges().map(|edge| edge.distance_to_point(point)).fold(f64::INFINITY, f64::min)
    }
}

impl Vicinity<'_> {
    /// Whether a cut keeps the tool's radius from the contours being cut, and `others` from the rest.
    pub fn admits(&self, edge: &Edge, others: f64) -> bool {
        if !self.site.spares_remnants(edge) || !self.site.is_on_table(edge) || !self.site.keeps_out_of_zones(edge) {
            return false;
        }
        let bounds = edge.bounds().grown(others.max(self.site.radius));
        self.edges.iter().filter(|(obstacle, _)| obstacle.bounds.meets(bounds)).all(|&(obstacle, own)| {
            let least = if own { self.site.radius } else { others } - SLACK;
            if least > 0.0 {
                return edge.distance(&obstacle.edge) >= least;
            }
            // With no kerf a lead ends on the contour, and only crossing it is wrong.
            edge.crossings(&obstacle.edge).all(|at| at.distance(edge.start).min(at.distance(edge.end)) < 0.01)
        })
    }

    /// Whether a point that a tool has reached from the scrap is still there. Only a tool of no width can have left it.
    pub fn is_in_scrap(&self, point: Point) -> bool {
        let mut near = self.edges.chunk_by(|a, b| a.0.owner.placement == b.0.owner.placement);
        self.site.radius > SLACK || near.all(|own| !self.site.shapes[own[0].0.owner.placement].contains(point))
    }

    /// Whether every part is farther than `distance` from the point.
    pub fn is_clear(&self, point: Point, distance: f64) -> bool {
        let bounds = Bounds::around([point]).grown(distance);
        self.edges
            .iter()
            .all(|(obstacle, _)| !obstacle.bounds.meets(bounds) || obstacle.edge.distance_to_point(point) > distance)
    }
}
