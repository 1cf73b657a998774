//! After an edit of one cut, the others keep the places in the order that the technologist has seen.

use std::collections::HashMap;

use super::order::{Tour, Visit};
use super::site::Site;
use super::task::{Task, lineage};
use crate::geometry::Point;
use crate::model::ContourRef;

/// The tour that the layout had, with contours ranked by hand brought forward. `None` if it had none.
pub(super) fn tour(site: &Site, tasks: &[Task], visits: &[Visit]) -> Option<Tour> {
    if !site.terms.keeps_order || site.layout.former_order.is_empty() {
        return None;
    }
    let mut former: HashMap<ContourRef, (usize, Point)> = HashMap::new();
    for (place, (contour, start)) in site.layout.former_order.iter().enumerate() {
        former.entry(*contour).or_insert((place, *start));
    }
    let own = |task: usize| tasks[task].contours.iter().filter_map(|at| former.get(at)).min_by_key(|(place, _)| *place);
    // No task comes after one that cuts round it, and a hole that was not cut before goes just ahead of its outline.
    let key = |task: usize| {
        let stage = if visits[task].zone.is_none() { visits[task].stage } else { usize::MAX };
        let place = lineage(tasks, task).filter_map(own).map(|(place, _)| *place).min().unwrap_or(usize::MAX);
        (stage, place, std::cmp::Reverse(lineage(tasks, task).count()))
    };
    let mut order: Vec<usize> = (0..tasks.len()).collect();
    order.sort_by_cached_key(|task| key(*task));
    let mut is_done = vec![false; tasks.len()];
    let mut at = Point::ORIGIN;
    let mut steps = Vec::new();
    for task in order {
        let ways = &visits[task].ways;
        let start = own(task).map_or(at, |(_, start)| *start);
        // The two directions may share a pierce, and then the firmer end decides as it did before.
        let cost =
            |way: &usize| ways[*way].entry.distance(start) + 1e-3 * ways[*way].strain_given(|other| is_done[other]);
        let way = (0..ways.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        at = ways[way].exit;
        is_done[task] = true;
        steps.push((task, way));
    }
    Some(Tour { steps, optimal: false, bound: 0.0 })
}
