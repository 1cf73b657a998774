//! Parts that lie one kerf apart are cut as a block: each shared edge once, with as few pierces as pay.

mod graph;
mod style;
mod walk;

use graph::Graph;
use style::Style;
use walk::Plan;

use super::narrows::Narrows;
use super::site::Site;
use super::task::{Task, Work, merge};
use crate::control::Meter;
use crate::geometry::{Bounds, BoxIndex, Edge, Groups, Vector};

/// Tool paths this near each other are one cut, mm.
const SHARED: f64 = 0.005;

/// Replaces each set of outlines whose tool paths touch by one task.
pub(super) fn gather(site: &Site, tasks: Vec<Task>, meter: &mut Meter) -> Vec<Task> {
    let joined_by_hand = site.layout.placements.iter().any(|placement| placement.block.is_some());
    let may_touch = site.cutting.multi_contour || joined_by_hand || site.job.gap() <= site.job.kerf + SHARED;
    if !(may_touch && site.terms.shares_cuts) {
        return tasks;
    }
    let outer = tasks
        .iter()
        .enumerate()
        .filter(|(_, task)| task.outer)
        .filter_map(|(number, task)| Some((number, task.circuit()?)));
    let edges: Vec<(usize, Edge)> =
        outer.flat_map(|(number, circuit)| circuit.contour.edges().map(move |edge| (number, edge))).collect();
    let (index, mut groups) = (BoxIndex::new(edges.iter().map(|(_, edge)| edge.bounds())), Groups::new(tasks.len()));
    for (one, edge) in &edges {
        for (other, its) in
            index.meeting(edge.bounds().grown(SHARED)).map(|near| &edges[near]).filter(|near| near.0 < *one)
        {
            if tasks[*one].parent == tasks[*other].parent
                && groups.find(*one) != groups.find(*other)
                && edge.distance(its) < SHARED
            {
                groups.join(*one, *other);
            }
        }
    }
    let blocks = groups.sets().into_iter().filter(|members| members.len() > 1);
    let blocks = blocks.map(|members| {
        let own: Vec<&Task> = members.iter().map(|&member| &tasks[member]).collect();
        (members, block(site, &own, meter))
    });
    let blocks = blocks.collect();
    merge(tasks, blocks)
}

fn block(site: &Site, members: &[&Task], meter: &mut Meter) -> Task {
    let graph = Graph::new(site, members);
    // Sweeps run along and across the block's longest shared edge.
    let shared = graph
        .cuts
        .iter()
        .filter(|cut| cut.edge.is_line() && cut.faces.iter().all(|&face| graph.faces[face].part.is_some()));
    let axis = shared
        .max_by(|a, b| a.length.total_cmp(&b.length))
        .map_or(Vector::new(1.0, 0.0), |cut| cut.edge.chord().unit());
    let bounds = members.iter().map(|task| task.bounds).fold(Bounds::EMPTY, Bounds::union);
    let mut sweeps = vec![axis, axis.left(), Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)];
    sweeps.truncate(if (axis.x * axis.y).abs() < 1e-6 { 2 } else { 4 });
    let mut plans: Vec<Plan> = Vec::new();
    let touch_at_points = graph.cuts.iter().all(|cut| cut.faces.iter().any(|&face| graph.faces[face].part.is_none()));
    let styles: &[Style] =
        if touch_at_points { &[Style::Snake] } else { &[Style::Rows, Style::Strips, Style::Closing] };
    let small = graph.cuts.len() < 400;
    for sweep in sweeps.iter().copied().chain(sweeps.iter().map(|&sweep| -sweep).filter(|_| small)) {
        for &style in styles {
            for first in 0..if small && style != Style::Strips { 4 } else { 1 } {
                let rival = plans.iter().map(|plan| 1.1 * plan.cost).fold(f64::INFINITY, f64::min);
                plans.extend(walk::plan(site, &graph, style, sweep, first, rival));
                meter.charge(3e-4 * graph.cuts.len() as f64);
            }
        }
    }
    plans.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.strokes.len().cmp(&b.strokes.len())));
    let (least, fewest) = (plans[0].cost, plans[0].strokes.len());
    plans.retain(|plan| plan.strokes.len() <= fewest);
    plans.dedup_by(|a, b| a.strokes[0].start == b.strokes[0].start);
    let ways = plans.into_iter().take(8).map(|plan| (plan.strokes, (plan.cost - least) / walk::idle_price(site)));
    Task {
        contours: members.iter().map(|task| task.contours[0]).collect(),
        bounds,
        work: Work::Block(ways.collect()),
        outer: true,
        parent: None,
        narrows: Narrows::default(),
    }
}
