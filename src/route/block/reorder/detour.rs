//! What it costs to bring the tool to a junction, found from that junction outwards so that few others are seen.

use crate::route::block::graph::Graph;
use crate::route::block::walk::{idle_price, pierce_price};
use crate::route::site::Site;

pub(super) struct Detours {
    /// For each junction, of a pierce with its lead.
    pierces: Vec<f64>,
    without_lead: f64,
    idle: f64,
    /// For each junction, the search in which it was last reached.
    seen: Vec<u64>,
    search: u64,
    /// Junctions to go on from, with their distances.
    open: Vec<(f64, usize)>,
}

impl Detours {
    pub fn new(site: &Site, graph: &Graph) -> Self {
        Self {
            pierces: graph.junctions.iter().map(|junction| pierce_price(site, junction.lead)).collect(),
            without_lead: pierce_price(site, None),
            idle: idle_price(site),
            seen: vec![0; graph.junctions.len()],
            search: 0,
            open: Vec::new(),
        }
    }

    /// Along the cuts that are made: from where the tool is, or from a pierce in a face that still has its metal.
    pub fn cheapest(
        &mut self,
        graph: &Graph,
        tool: Option<usize>,
        goal: usize,
        is_made: impl Fn(usize) -> bool,
        has_metal: impl Fn(usize) -> bool,
    ) -> f64 {
        self.search += 1;
        self.open.splice(.., [(0.0, goal)]);
        let mut least = self.without_lead;
        while let Some(nearest) = (0..self.open.len()).min_by(|&a, &b| self.open[a].0.total_cmp(&self.open[b].0)) {
            let (distance, number) = self.open.swap_remove(nearest);
            if distance >= least || tool == Some(number) {
                return least.min(distance);
            }
            if std::mem::replace(&mut self.seen[number], self.search) == self.search {
                continue;
            }
            let junction = &graph.junctions[number];
            if junction.lead.is_some_and(|lead| has_metal(lead.face)) {
                let idle = tool.map_or(0.0, |tool| graph.junctions[tool].at.distance(junction.at));
                least = least.min(distance + self.pierces[number] + self.idle * idle);
            }
            for &exit in junction.exits.iter().filter(|exit| is_made(exit.cut)) {
                let further = distance + graph.cuts[exit.cut].length;
                if further < least && self.seen[graph.far_end(exit)] != self.search {
                    self.open.push((further, graph.far_end(exit)));
                }
            }
        }
        least
    }
}
