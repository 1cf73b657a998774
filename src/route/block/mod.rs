//! Parts that lie one kerf apart are cut as a block: each shared edge once, with as few pierces as pay.

mod anchors;
mod choice;
mod ends;
mod graph;
mod reorder;
mod style;
mod walk;

use ends::Gauge;
use graph::Graph;

use super::narrows::Narrows;
use super::rigidity::Survey;
use super::site::Site;
use super::task::{Task, Work, merge};
use crate::control::Meter;
use crate::geometry::{Bounds, BoxIndex, Edge, Groups};
use crate::model::SHARED;

/// The share of the time in which the walks over the blocks are improved.
const REORDERING_SHARE: f64 = 0.7;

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
    let index = BoxIndex::new(edges.iter().map(|(_, edge)| edge.bounds()));
    let mut groups = Groups::new(tasks.len());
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
    let sets: Vec<Vec<usize>> = groups.sets().into_iter().filter(|members| members.len() > 1).collect();
    let survey = (site.is_thermal() && !sets.is_empty()).then(|| Survey::new(site, &tasks));
    let mut waiting: usize = sets.iter().map(Vec::len).sum();
    let blocks = sets.into_iter().map(|members| {
        let share = REORDERING_SHARE * members.len() as f64 / waiting as f64;
        waiting -= members.len();
        let task = block(site, survey.as_ref(), &tasks, &members, share, meter);
        (members, task)
    });
    let blocks = blocks.collect();
    merge(tasks, blocks)
}

/// With a `survey`, its parts end by the rigidity measure. Its best walk is improved for `share` of the time left.
fn block(
    site: &Site,
    survey: Option<&Survey>,
    tasks: &[Task],
    numbers: &[usize],
    share: f64,
    meter: &mut Meter,
) -> Task {
    let members: Vec<&Task> = numbers.iter().map(|&number| &tasks[number]).collect();
    let graph = Graph::new(site, &members);
    let gauge = survey.map(|survey| Gauge::new(&graph, survey, tasks, numbers));
    Task {
        contours: members.iter().map(|task| task.contours[0]).collect(),
        bounds: members.iter().map(|task| task.bounds).fold(Bounds::EMPTY, Bounds::union),
        work: Work::Block(choice::ways(site, &graph, gauge.as_ref(), share, meter)),
        outer: true,
        parent: None,
        narrows: Narrows::default(),
    }
}
