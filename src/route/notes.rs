//! What a route gives up of what the job asked for, in words for the technologist.

use std::collections::{BTreeMap, BTreeSet};

use super::circuit::tool_paths;
use super::edits::{edit_of, has_tabs};
use super::order::Step;
use super::site::Site;
use super::task::{Task, Work};
use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point};
use crate::model::{ContourRef, HoleRoom, Role, Route, Stroke, Tool};
use crate::text::{Origin, Warning, msg};

/// More parts with a poor side than this are counted, not named.
const MOST_NAMED: usize = 3;
/// Between two looks at what lies beside a shared cut, mm.
const SIDE_STEP: f64 = 10.0;
/// A round tool leaves up to this many kerfs of metal in an ordinary inner corner. More is a slot that it cannot enter.
const CORNER_KERFS: f64 = 1.5;

pub(super) fn of(site: &Site, tasks: &[Task], steps: &[Step], route: &Route) -> Vec<Warning> {
    let mut notes = uncut_slots(site, route);
    notes.extend(tight_slots(site, route));
    notes.extend(poor_sides(site, route));
    notes.extend(short_leads(tasks, steps));
    notes.extend(unused_special_cuts(site, tasks, route));
    notes.extend(ignored_edits(site, tasks, route));
    notes.extend(joints(site, tasks, steps));
    notes
}

fn uncut_slots(site: &Site, route: &Route) -> Vec<Warning> {
    let drilled: BTreeSet<(usize, usize)> =
        route.drilled.iter().map(|hole| (site.parts[hole.placement], hole.contour)).collect();
    let kinds: BTreeSet<usize> = site.parts.iter().copied().collect();
    let slot = |number: usize| {
        let part = &site.job.parts[number];
        let mut cut = (0..).zip(part.shape.contours()).filter(|(contour, _)| !drilled.contains(&(number, *contour)));
        let at = cut.find_map(|(_, contour)| out_of_reach(contour, site.radius))?;
        Some(
            Warning::decision(
                Origin::Output,
                msg!("route-slot-uncut", part = &part.id, x = at.x.round(), y = at.y.round()),
            )
            .of_part(&part.id),
        )
    };
    kinds.into_iter().filter_map(slot).collect()
}

/// Slots that are cut although they are narrower than the least hole.
fn tight_slots(site: &Site, route: &Route) -> Vec<Warning> {
    let cut = route.strokes.iter().flat_map(|stroke| &stroke.contours).filter(|at| at.contour > 0);
    let holes: BTreeSet<(usize, usize)> = cut.map(|at| (site.parts[at.placement], at.contour)).collect();
    let is_tight = |(part, hole): &(usize, usize)| {
        site.cutting.room_in(&site.job.parts[*part].shape.contours()[*hole]) == HoleRoom::Tight
    };
    let parts: BTreeSet<usize> = holes.into_iter().filter(is_tight).map(|(part, _)| part).collect();
    let warning = |part: usize| {
        let id = &site.job.parts[part].id;
        Warning::decision(Origin::Output, msg!("route-tight-slot", part = id, least = site.cutting.least_hole))
            .of_part(id)
    };
    parts.into_iter().map(warning).collect()
}

/// A point of the contour that the kerf stays well short of.
fn out_of_reach(contour: &Contour, radius: f64) -> Option<Point> {
    let path: Vec<Edge> = tool_paths(contour, radius).iter().flat_map(Contour::edges).collect();
    let index = BoxIndex::new(path.iter().map(Edge::bounds));
    let reach = radius + (2.0 * radius * CORNER_KERFS).max(1.0);
    contour.edges().flat_map(|edge| [edge.start, edge.middle()]).find(|&point| {
        let mut near = index.meeting(Bounds::around([point]).grown(reach));
        near.all(|edge| path[edge].distance_to_point(point) > reach)
    })
}

/// Plasma bevels what is left of its travel: one part of every shared cut, and a contour reversed by hand.
fn poor_sides(site: &Site, route: &Route) -> Vec<Warning> {
    let reach = site.radius + 0.01;
    let may_be_poor = |stroke: &&Stroke| {
        let is_reversed = |at: &ContourRef| edit_of(site, *at).is_some_and(|edit| edit.clockwise.is_some());
        site.must_reverse()
            && (site.job.kerfs_meet() || stroke.contours.len() > 1 || stroke.contours.iter().any(is_reversed))
    };
    let legs = route.strokes.iter().filter(may_be_poor).flat_map(|stroke| stroke.edges().zip(&stroke.moves));
    let mut pieces: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for (edge, _) in legs.filter(|(edge, step)| step.role == Role::Contour && edge.length() > 2.0 * site.job.kerf) {
        let looks = (edge.length() / SIDE_STEP).ceil();
        for share in (0..looks as usize).map(|look| (look as f64 + 0.5) / looks) {
            let at = edge.point_at(share);
            for obstacle in site.obstacles(Bounds::around([at]).grown(reach)) {
                let along = obstacle.edge.direction_at(obstacle.edge.share_of(at)).dot(edge.direction_at(share));
                let is_poor = along > 0.9 && obstacle.edge.distance_to_point(at) < reach;
                if let Some(&part) = site.parts.get(obstacle.owner.placement).filter(|_| is_poor) {
                    pieces.entry(part).or_default().insert(obstacle.owner.placement);
                }
            }
        }
    }
    if pieces.len() > MOST_NAMED {
        let count: usize = pieces.values().map(BTreeSet::len).sum();
        return vec![Warning::decision(Origin::Output, msg!("route-poor-sides", count = count))];
    }
    let mut notes = Vec::new();
    for (part, pieces) in pieces {
        let id = &site.job.parts[part].id;
        notes.push(
            Warning::decision(Origin::Output, msg!("route-poor-side", part = id, count = pieces.len())).of_part(id),
        );
    }
    notes
}

fn short_leads(tasks: &[Task], steps: &[Step]) -> Option<Warning> {
    let is_short = |&&(task, way): &&Step| match &tasks[task].work {
        Work::Circuit(_, starts) => tasks[task].outer && starts[way].shortfall > 0.0,
        Work::Block(_) => false,
    };
    let count = steps.iter().filter(is_short).count();
    (count > 0).then(|| Warning::note(Origin::Output, msg!("route-short-leads", count = count)))
}

fn unused_special_cuts(site: &Site, tasks: &[Task], route: &Route) -> Vec<Warning> {
    let cutting = site.cutting;
    let cuts = || route.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter && !stroke.contours.is_empty());
    let outlines = || tasks.iter().filter(|task| task.outer);
    let is_spliced = outlines().any(|task| task.circuit().is_some() && task.contours.len() > 1);
    let several = outlines().count() > 1;
    let alone: BTreeSet<ContourRef> =
        outlines().filter(|task| task.contours.len() == 1).map(|task| task.contours[0]).collect();
    let is_chain = |stroke: &Stroke| stroke.contours.len() > 1 && alone.contains(&stroke.contours[0]);
    let may_splice = several && !site.job.kerfs_meet();
    let unused = [
        ((cutting.snake || cutting.bridge > 0.0) && several && !may_splice, msg!("route-too-tight-to-splice")),
        (cutting.chain > 0.0 && several && !cuts().any(is_chain), msg!("route-no-chain")),
        (cutting.snake && cutting.bridge == 0.0 && may_splice && !is_spliced, msg!("route-no-snake")),
        (cutting.bridge > 0.0 && may_splice && !is_spliced, msg!("route-no-bridge")),
        (cutting.edge_start > 0.0 && !cuts().any(|stroke| stroke.from_edge), msg!("route-no-edge-start")),
        (route.torches.is_some() && (cutting.crop || cutting.skeleton > 0.0), msg!("route-no-crop-with-torches")),
    ];
    unused
        .into_iter()
        .filter(|(is_unused, _)| *is_unused)
        .map(|(_, note)| Warning::note(Origin::Output, note))
        .collect()
}

fn ignored_edits(site: &Site, tasks: &[Task], route: &Route) -> Vec<Warning> {
    let blocks = tasks.iter().filter(|task| task.circuit().is_none());
    let in_blocks =
        blocks.flat_map(|task| task.edits(site)).filter(|(_, edit)| edit.start.is_some() || edit.clockwise.is_some());
    let firsts: BTreeSet<ContourRef> =
        route.strokes.iter().filter_map(|stroke| stroke.contours.first().copied()).collect();
    let unchained = firsts.into_iter().filter(|at| edit_of(site, *at).is_some_and(|edit| edit.chained == Some(true)));
    let mut notes = Vec::new();
    for (placement, _) in in_blocks {
        let part = &site.layout.placements[placement].part;
        notes.push(Warning::note(Origin::Output, msg!("route-edit-in-block", part = part)).of_part(part));
    }
    for at in unchained {
        let part = &site.layout.placements[at.placement].part;
        notes.push(Warning::note(Origin::Output, msg!("route-not-chained", part = part)).of_part(part));
    }
    notes
}

/// The joints that must be broken after cutting, and the parts that could tip and can have none.
fn joints(site: &Site, tasks: &[Task], steps: &[Step]) -> Vec<Warning> {
    let jointed = steps.iter().filter(|&&(task, way)| tasks[task].joint(site, way).is_some()).count();
    let wants_joints = site.cutting.machine_rules.is_some_and(|rules| rules.joint > 0.0);
    let shared = tasks.iter().filter(|task| wants_joints && task.contours.len() > 1).flat_map(|task| &task.contours);
    let unheld = |at: &&ContourRef| site.cutting.could_tip(site.shapes[at.placement].bounds()) && !has_tabs(site, **at);
    let unheld = shared.filter(unheld).count();
    let notes = [
        (jointed > 0).then(|| Warning::note(Origin::Output, msg!("route-joints", count = jointed)).for_operator()),
        (unheld > 0).then(|| Warning::decision(Origin::Output, msg!("route-no-joints", count = unheld)).for_operator()),
    ];
    notes.into_iter().flatten().collect()
}
