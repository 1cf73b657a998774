//! Walks the tool over every cut of a block.
//!
//! One rule keeps every part held: a cut may close a ring of cuts only if it is the last of a face, which then drops
//! alone. Within that rule the tool runs on while it can. When it cannot, it goes along earlier cuts or pierces anew,
//! whichever is cheaper. Plasma takes a cut that is not shared only the way that has the part on its right.

mod transfer;

use std::cmp::Reverse;

use super::graph::{Exit, Graph, Lead};
use super::style::{Style, crossings, mean_side, ranks, whim};
use crate::geometry::{Edge, Groups, Vector};
use crate::model::{Move, Role, Stroke};
use crate::route::site::Site;

pub(super) struct Plan {
    pub strokes: Vec<Stroke>,
    /// Beyond cutting everything once, in mm of cut.
    pub cost: f64,
    /// The length that it goes along cuts already made.
    pub links: f64,
    /// Each cut as it is made.
    pub order: Vec<Exit>,
}

/// What sets one walk apart from the others.
#[derive(Clone, Copy)]
pub(super) struct WalkRules<'h> {
    pub style: Style,
    pub sweep: Vector,
    /// Picks among the places to start.
    pub first: usize,
    /// For each cut, the face whose last it must be. Empty where any may.
    pub anchors: &'h [Option<usize>],
}

/// The kerfs at the two ends of a shorter cut than this run into each other.
pub(super) fn stub_length(site: &Site) -> f64 {
    3.0 * site.job.kerf
}

/// What a mm of idle travel costs in mm of cut.
pub(super) fn idle_price(site: &Site) -> f64 {
    let by_cost =
        site.cutting.costs.filter(|costs| costs.cut_per_m > 0.0).map(|costs| costs.idle_per_m / costs.cut_per_m);
    by_cost.or(site.cutting.chart.map(|chart| chart.feed / chart.rapid)).unwrap_or(0.05).clamp(1e-3, 1.0)
}

struct Walk<'g> {
    site: &'g Site<'g>,
    graph: &'g Graph,
    /// Shorter cuts than this are stubs.
    stub: f64,
    /// What it is expected to cost to start in the middle of a run of cuts, as its other half needs a start too.
    false_start: f64,
    /// Lower ranks are cut first.
    ranks: Vec<i64>,
    anchors: &'g [Option<usize>],
    /// Empty unless the walk is a snake.
    crossings: Vec<bool>,
    /// The face that the last cut went round.
    last_face: Option<usize>,
    done: Vec<bool>,
    /// For each junction, whether its lead has been cut.
    led: Vec<bool>,
    uncut_sides: Vec<usize>,
    joined: Groups,
    plan: Plan,
    /// The junction where the tool is, and the way it is heading.
    tool: Option<(usize, Vector)>,
}

/// `None` once the cost passes `rival`, or if the anchors leave no cut that may be made.
pub(super) fn plan(site: &Site, graph: &Graph, rules: WalkRules, rival: f64) -> Option<Plan> {
    let WalkRules { style, sweep, first, anchors } = rules;
    let is_loose = matches!(style, Style::Loose(_));
    // A snake never stops short of a contact, so it has no need of the rule for stubs.
    let stub = if style == Style::Snake { 0.0 } else { stub_length(site) };
    let mut walk = Walk {
        stub,
        false_start: if is_loose { site.cutting.pierce_length().max(mean_side(graph) / 2.0) } else { 0.0 },
        ranks: ranks(graph, style, sweep, anchors),
        anchors,
        crossings: if style == Style::Snake { crossings(graph, sweep) } else { Vec::new() },
        ..Walk::new(site, graph)
    };
    // The kerfs at the two ends of a stub run into each other, so those ends count as joined from the start.
    for (number, cut) in graph.cuts.iter().enumerate().filter(|(_, cut)| cut.length < stub) {
        walk.joined.join(cut.ends[0], cut.ends[1]);
        walk.ranks[number] = walk.ranks[number]
            .min(cut.ends.iter().flat_map(|&end| &graph.junctions[end].exits).map(|exit| walk.ranks[exit.cut]).min()?);
    }
    let mut waiting: Vec<usize> = (0..graph.cuts.len()).collect();
    waiting.sort_by_key(|&cut| Reverse(walk.ranks[cut]));
    walk.begin(walk.ranks[*waiting.last()?], sweep, first);
    loop {
        while waiting.pop_if(|cut| walk.done[*cut]).is_some() {}
        let Some(last) = waiting.last() else { break };
        let &lowest = waiting.iter().rev().find(|&&cut| walk.may_cut(cut)).or(anchors.is_empty().then_some(last))?;
        let rank = walk.ranks[lowest];
        match walk.onward(rank, style) {
            Some(exit) => walk.cut(exit),
            None => walk.move_on(rank, lowest),
        }
        if walk.plan.cost > rival {
            return None;
        }
    }
    Some(walk.finish())
}

/// The walk that makes the cuts in this order.
pub(super) fn replay(site: &Site, graph: &Graph, order: &[Exit]) -> Plan {
    let mut walk = Walk::new(site, graph);
    for &exit in order {
        if walk.tool.is_none_or(|(at, _)| at != graph.near_end(exit)) {
            walk.move_to(graph.near_end(exit));
        }
        walk.cut(exit);
    }
    walk.finish()
}

/// Whether the process lets a cut be made this way.
pub(super) fn may_take(site: &Site, graph: &Graph, exit: Exit) -> bool {
    let edged = graph.cuts[exit.cut].edged;
    !site.must_reverse() || !edged[usize::from(exit.backwards)] || edged[usize::from(!exit.backwards)]
}

/// What a pierce costs with its lead, or with none, in mm of cut. One close to a part spoils its edge, so a long way
/// round is better.
pub(super) fn pierce_price(site: &Site, lead: Option<Lead>) -> f64 {
    site.cutting.pierce_length() + 20_000.0 * lead.map_or(1.0, |lead| 1.0 - lead.share)
}

impl<'g> Walk<'g> {
    fn new(site: &'g Site<'g>, graph: &'g Graph) -> Self {
        Self {
            site,
            graph,
            stub: 0.0,
            false_start: 0.0,
            ranks: Vec::new(),
            anchors: &[],
            crossings: Vec::new(),
            last_face: None,
            done: vec![false; graph.cuts.len()],
            led: vec![false; graph.junctions.len()],
            uncut_sides: graph.faces.iter().map(|face| face.cuts.len()).collect(),
            joined: Groups::new(graph.junctions.len()),
            plan: Plan { strokes: Vec::new(), cost: 0.0, links: 0.0, order: Vec::new() },
            tool: None,
        }
    }

    fn finish(mut self) -> Plan {
        self.lead_out();
        for stroke in &mut self.plan.strokes {
            let mut seen = std::collections::HashSet::new();
            stroke.contours.retain(|part| seen.insert(*part));
        }
        self.plan
    }

    fn frees_face(&self, cut: usize) -> bool {
        self.graph.cuts[cut].faces.iter().any(|&face| face != self.graph.outside && self.uncut_sides[face] == 1)
    }

    /// `None` once its pocket has dropped out, or a rival has been cut.
    fn lead(&self, junction: usize) -> Option<Lead> {
        let own = &self.graph.junctions[junction];
        let lead = own.lead?;
        let has_metal = lead.face == self.graph.outside || self.uncut_sides[lead.face] > 0;
        (has_metal && !own.rivals.iter().any(|&rival| self.led[rival])).then_some(lead)
    }

    fn may_cut(&self, cut: usize) -> bool {
        let [start, end] = self.graph.cuts[cut].ends;
        let still_holds = self.anchors.get(cut).copied().flatten().is_some_and(|face| self.uncut_sides[face] > 1);
        !self.done[cut]
            && !still_holds
            && (self.graph.cuts[cut].length < self.stub
                || self.frees_face(cut)
                || self.joined.find(start) != self.joined.find(end))
    }

    fn may_take(&self, exit: Exit) -> bool {
        may_take(self.site, self.graph, exit)
    }

    /// The face that a snake is going round: left of its travel, but right for plasma.
    fn rounded_face(&self, exit: Exit) -> usize {
        self.graph.left_of(if self.site.must_reverse() { exit.opposite() } else { exit })
    }

    fn wanted_at(&self, junction: usize, rank: i64) -> impl Iterator<Item = Exit> + '_ {
        self.graph.junctions[junction]
            .exits
            .iter()
            .copied()
            .filter(move |exit| self.ranks[exit.cut] <= rank && self.may_cut(exit.cut) && self.may_take(*exit))
    }

    /// Whether some run of the cuts that are wanted must begin here: an odd number meet, and few enough only lead in.
    fn begins_run(&self, junction: usize, rank: i64) -> bool {
        let exits = self.graph.junctions[junction].exits.iter();
        let open = exits.filter(|exit| self.ranks[exit.cut] <= rank && self.may_cut(exit.cut)).count();
        let outwards = self.wanted_at(junction, rank).count();
        let only_outwards = self.wanted_at(junction, rank).filter(|exit| !self.may_take(exit.opposite())).count();
        (open % 2 == 1 && 2 * outwards > open) || 2 * only_outwards > open
    }

    fn onward(&self, rank: i64, style: Style) -> Option<Exit> {
        let (junction, heading) = self.tool?;
        let appeal = |exit: &Exit| {
            if let Some(&crosses) = self.crossings.get(junction) {
                let face = self.rounded_face(*exit);
                return 2.0 * f64::from(self.graph.faces[face].part.is_some())
                    + f64::from((Some(face) != self.last_face) == crosses);
            }
            let straightness = self.graph.cuts[exit.cut].headings[usize::from(exit.backwards)].dot(heading);
            let closes = style == Style::Closing && self.frees_face(exit.cut);
            let Style::Loose(seed) = style else { return straightness + 3.0 * f64::from(closes) };
            let frees = f64::from(self.frees_face(exit.cut));
            whim(seed, exit.cut) + whim(seed, 0) * straightness + 2.0 * whim(seed + 1, 0) * frees
        };
        self.wanted_at(junction, rank).max_by(|a, b| appeal(a).total_cmp(&appeal(b)))
    }

    /// A walk that takes every cut once must start where an odd number meet, so those places come first.
    fn begin(&mut self, rank: i64, sweep: Vector, choice: usize) {
        let junctions = &self.graph.junctions;
        let has_full_lead = |number: &usize| {
            junctions[*number].lead.is_some_and(|lead| lead.share == 1.0 && lead.face == self.graph.outside)
                && self.wanted_at(*number, rank).next().is_some()
        };
        let mut starts: Vec<usize> = (0..junctions.len()).filter(has_full_lead).collect();
        let key = |number: &usize| {
            let along = junctions[*number].at.to_vector().dot(sweep.left());
            (junctions[*number].exits.len() % 2 == choice / 2, if choice.is_multiple_of(2) { along } else { -along })
        };
        starts.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        if let Some(&start) = starts.first() {
            self.pierce(start);
        }
    }

    fn pierce_cost(&self, junction: usize) -> f64 {
        let own = &self.graph.junctions[junction];
        let idle = self.tool.map_or(0.0, |(at, _)| self.graph.junctions[at].at.distance(own.at));
        pierce_price(self.site, self.lead(junction)) + idle_price(self.site) * idle
    }

    fn pierce(&mut self, junction: usize) {
        self.plan.cost += self.pierce_cost(junction);
        // Marked first, so that the lead-out gives way to the lead-in.
        self.led[junction] |= self.lead(junction).is_some();
        self.lead_out();
        let own = &self.graph.junctions[junction];
        let lead = self.lead(junction).map(|lead| lead.edge.reversed()).filter(|lead| lead.length() > 0.0);
        let moves = lead.iter().map(|lead| Move::along(lead, Role::LeadIn)).collect();
        self.plan.strokes.push(Stroke { start: lead.map_or(own.at, |lead| lead.start), moves, ..Stroke::default() });
        self.tool = Some((junction, lead.map_or(Vector::ZERO, |lead| lead.chord().unit())));
    }

    fn lead_out(&mut self) {
        let lead = self
            .tool
            .and_then(|(at, _)| self.lead(at))
            .map(|lead| lead.edge)
            .filter(|lead| lead.length() * self.site.cutting.lead_out > 0.0);
        if let (Some(lead), Some(stroke), Some((at, _))) = (lead, self.plan.strokes.last_mut(), self.tool) {
            self.led[at] = true;
            stroke.moves.push(Move::along(
                &lead.between(0.0, (self.site.cutting.lead_out / lead.length()).min(1.0)),
                Role::LeadOut,
            ));
        }
    }

    fn cut(&mut self, exit: Exit) {
        let cut = &self.graph.cuts[exit.cut];
        self.last_face = Some(self.rounded_face(exit));
        self.done[exit.cut] = true;
        self.joined.join(cut.ends[0], cut.ends[1]);
        for &face in &cut.faces {
            self.uncut_sides[face] -= 1;
        }
        self.plan.order.push(exit);
        self.travel(exit, Role::Contour);
        if let Some(stroke) = self.plan.strokes.last_mut() {
            stroke.contours.extend(cut.faces.iter().filter_map(|&face| self.graph.faces[face].part));
        }
    }

    /// Runs along a cut, lengthening the last move where this one only continues it.
    fn travel(&mut self, exit: Exit, role: Role) {
        let edge = self.graph.edge(exit);
        let cut = &self.graph.cuts[exit.cut];
        self.tool = Some((self.graph.far_end(exit), -cut.headings[usize::from(!exit.backwards)]));
        let Some(stroke) = self.plan.strokes.last_mut() else { return };
        let from = stroke.moves.len().checked_sub(2).map_or(stroke.start, |before| stroke.moves[before].to);
        if let Some(last) = stroke.moves.last_mut().filter(|last| last.role == role) {
            let before = Edge::new(from, last.to, last.bulge);
            let whole = Edge::new(from, edge.end, (before.bulge.atan() + edge.bulge.atan()).tan());
            let same_circle = match (before.arc(), edge.arc()) {
                (Some(one), Some(other)) => one.centre.distance(other.centre) < 1e-4 && before.bulge * edge.bulge > 0.0,
                (None, None) => before.chord().dot(edge.chord()) > 0.0 && whole.distance_to_point(edge.start) < 1e-5,
                _ => false,
            };
            if same_circle && whole.bulge.abs() < 0.9 {
                *last = Move::along(&whole, role);
                return;
            }
        }
        stroke.moves.push(Move::along(&edge, role));
    }
}
