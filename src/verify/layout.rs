//! Gaps, margins, angles and mirroring of true shapes.

use std::collections::BTreeMap;

use super::{Conflict, Parts};
use crate::geometry::{BoxIndex, Contour, Edge, Groups, Point};
use crate::model::{Job, Layout, SHARED};
use crate::text::msg;

/// A gap may fall this far short, mm.
const SLACK: f64 = 0.002;

pub(super) fn conflicts(job: &Job, layout: &Layout) -> Vec<Conflict> {
    let parts = Parts::new(job, layout);
    let cores = parts.cores();
    let rooms: Vec<f64> = parts.numbers.iter().map(|&number| job.bevel_room(&job.parts[number])).collect();
    let mut found = Vec::new();
    for (number, placement) in layout.placements.iter().enumerate() {
        let part = &job.parts[parts.numbers[number]];
        let turned = (!part.allows_angle(placement.angle))
            .then(|| msg!("conflict-angle", part = &part.id, angle = placement.angle));
        let flipped = (placement.mirror && !part.mirror).then(|| msg!("conflict-mirror", part = &part.id));
        found.extend(turned.into_iter().chain(flipped).map(|reason| Conflict {
            placements: vec![number],
            at: cores[number].0,
            reason,
        }));
    }
    found.extend(off_sheet(&parts, &cores, &rooms));
    found.extend(in_zones(&parts, &rooms));
    found.extend(in_drilled_holes(&parts, &cores));
    found.extend(too_close(&parts, &cores, &rooms));
    found
}

fn off_sheet(parts: &Parts, cores: &[(Point, f64)], rooms: &[f64]) -> Vec<Conflict> {
    let sheet = parts.layout.sheet(parts.job);
    let margins = parts.layout.margins(parts.job);
    let rim: Vec<Edge> = sheet.edges().collect();
    let index = BoxIndex::new(rim.iter().map(Edge::bounds));
    let is_off = |point: Point| !sheet.contains(point) && rim.iter().all(|edge| edge.distance_to_point(point) > SLACK);
    let mut faults = BTreeMap::new();
    let off = |placement: usize, at: Point| (at, msg!("conflict-off-sheet", part = parts.id(placement)));
    for (placement, &(core, _)) in cores.iter().enumerate().filter(|(_, core)| is_off(core.0)) {
        faults.insert(placement, off(placement, core));
    }
    for (placement, edge) in parts.edges() {
        let reach = margins.most() + rooms[placement] + SLACK;
        for other in index.meeting(edge.bounds().grown(reach)).map(|number| &rim[number]) {
            let wanted = margins.facing(other.direction_at(0.5).left()) + rooms[placement];
            let (here, there) = edge.closest(other);
            let touches = here.distance(there) < SLACK;
            if let Some(at) = touches
                .then(|| parts.probes(edge).into_iter().chain(beyond(edge, other)).find(|&at| is_off(at)))
                .flatten()
            {
                faults.insert(placement, off(placement, at));
            } else if here.distance(there) < wanted - SLACK {
                let reason = || {
                    msg!("conflict-margin", part = parts.id(placement), found = here.distance(there), wanted = wanted)
                };
                faults.entry(placement).or_insert_with(|| (here, reason()));
            }
        }
    }
    // A part can cover a hole in a remnant, or a spike of its rim, with every edge of its own on the metal.
    for at in rim.iter().flat_map(|edge| [edge.start, edge.middle()]) {
        faults.extend(parts.holding(at, SLACK).map(|placement| (placement, off(placement, at))));
    }
    faults.into_iter().map(|(placement, (at, reason))| Conflict { placements: vec![placement], at, reason }).collect()
}

/// A part keeps the spacing from a clamp or a defect, as it does from another part.
fn in_zones(parts: &Parts, rooms: &[f64]) -> Vec<Conflict> {
    let most_room = rooms.iter().copied().fold(0.0, f64::max);
    let mut faults = BTreeMap::new();
    for zone in parts.layout.keep_outs(parts.job) {
        let bounds = zone.bounds();
        let border = Contour::rectangle(bounds);
        let is_near = |(placement, edge): &(usize, &Edge)| {
            let wanted = parts.job.gap() + rooms[*placement] - SLACK;
            edge.enters(bounds.grown(-SLACK)) || border.edges().any(|side| side.distance(edge) < wanted)
        };
        let beside = parts.edges_near(bounds, parts.job.gap() + most_room).filter(is_near);
        let beside = beside.map(|(placement, edge)| (placement, edge.nearest(bounds.centre())));
        let over = parts.holding(bounds.centre(), 0.0).map(|placement| (placement, bounds.centre()));
        for (placement, at) in beside.chain(over) {
            let reason = msg!("conflict-zone", part = parts.id(placement), zone = zone.name());
            faults.entry(placement).or_insert(Conflict { placements: vec![placement], at, reason });
        }
    }
    faults.into_values().collect()
}

/// Nothing can be cut from a hole that its part leaves for drilling.
fn in_drilled_holes(parts: &Parts, cores: &[(Point, f64)]) -> Vec<Conflict> {
    let mut found = Vec::new();
    for (owner, shape) in parts.shapes.iter().enumerate() {
        for hole in parts.job.parts[parts.numbers[owner]].drilled_holes().map(|hole| &shape.contours()[hole]) {
            let within = parts.boxes.meeting(hole.bounds()).filter(|other| hole.contains(cores[*other].0));
            found.extend(within.map(|other| Conflict {
                placements: vec![owner, other],
                at: cores[other].0,
                reason: msg!("conflict-in-drilled-hole", part = parts.id(other), other = parts.id(owner)),
            }));
        }
    }
    found
}

/// A point of `edge` on each side of each place where it crosses `other`.
fn beyond(edge: &Edge, other: &Edge) -> Vec<Point> {
    let mut shares: Vec<f64> = edge.crossings(other).map(|at| edge.share_of(at)).chain([0.0, 1.0]).collect();
    shares.sort_by(f64::total_cmp);
    shares.windows(2).map(|pair| edge.point_at(pair[0].midpoint(pair[1]))).collect()
}

fn too_close(parts: &Parts, cores: &[(Point, f64)], rooms: &[f64]) -> Vec<Conflict> {
    let job = parts.job;
    let reach = job.gap() + 2.0 * rooms.iter().copied().fold(0.0, f64::max) + SHARED;
    // For each pair that comes near, its least gap and where. An overlap is a negative gap.
    let mut gaps: BTreeMap<(usize, usize), (f64, Point)> = BTreeMap::new();
    let mut note = |one: usize, other: usize, gap: f64, at: Point| {
        let known = gaps.entry((one.min(other), one.max(other))).or_insert((gap, at));
        if gap < known.0 {
            *known = (gap, at);
        }
    };
    for (one, edge) in parts.edges() {
        let mut touches = false;
        let is_new = |other: usize| other < one || (other > one && job.gap() < SLACK);
        for (other, its) in parts.edges_of(is_new, edge.bounds(), reach) {
            let (here, there) = edge.closest(its);
            note(one, other, here.distance(there), here.lerp(there, 0.5));
            touches |= here.distance(there) < SLACK;
        }
        for at in if touches { parts.probes(edge) } else { Vec::new() } {
            parts.holding(at, SLACK).filter(|&other| other != one).for_each(|other| note(one, other, -1.0, at));
        }
    }
    for (one, &(core, _)) in cores.iter().enumerate() {
        parts.holding(core, 0.0).filter(|&other| other != one).for_each(|other| note(one, other, -1.0, core));
    }
    let mut blocks = Groups::new(cores.len());
    let block_of = |placement: usize| parts.layout.placements[placement].block;
    for (&(one, other), _) in gaps.iter().filter(|(_, gap)| (gap.0 - job.kerf).abs() <= SHARED) {
        let joined_by_hand = block_of(one).is_some() && block_of(one) == block_of(other);
        if job.cutting.as_ref().is_some_and(|cutting| cutting.multi_contour || joined_by_hand) {
            blocks.join(one, other);
        }
    }
    let conflict = |((one, other), (gap, at)): ((usize, usize), (f64, Point))| {
        let wanted =
            rooms[one] + rooms[other] + if blocks.find(one) == blocks.find(other) { job.kerf } else { job.gap() };
        let reason = || match gap {
            ..SLACK => msg!("conflict-overlap", part = parts.id(one), other = parts.id(other)),
            _ => msg!("conflict-gap", part = parts.id(one), other = parts.id(other), found = gap, wanted = wanted),
        };
        (gap < wanted - SLACK).then(|| Conflict { placements: vec![one, other], at, reason: reason() })
    };
    gaps.into_iter().filter_map(conflict).collect()
}
