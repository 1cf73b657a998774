//! Blanks in their strips, on the exact outlines.

use std::collections::{HashMap, HashSet};

use super::Conflict;
use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point, Pose, Vector};
use crate::model::{Direction, Job, Layout, Placement};
use crate::text::msg;

/// mm.
const SLACK: f64 = 1e-3;
/// One fault in a pattern repeats all over the sheet.
const MOST_CONFLICTS: usize = 20;

pub(super) fn conflicts(job: &Job, layout: &Layout) -> Vec<Conflict> {
    let Some(strip) = &layout.strip else {
        return vec![Conflict { placements: Vec::new(), at: Point::ORIGIN, reason: msg!("verify-no-strip") }];
    };
    let (die, count) = (job.die.clone().unwrap_or_default(), layout.placements.len());
    let is_coil = job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_none());
    let bridge = strip.bridge.max(die.bridge.unwrap_or(0.0));
    let edge = strip.edge.max(die.side_bridge.unwrap_or(0.0) + die.width_tolerance.unwrap_or(0.0));

    // Each way that a blank lies is worked out once.
    let (mut known, mut outlines) = (HashMap::new(), Vec::<(Contour, Bounds)>::new());
    let mut lie = |(placement, part): (&Placement, usize)| {
        let lie = *known.entry((part, placement.angle.to_bits(), placement.mirror)).or_insert_with(|| {
            let outline =
                job.parts[part].shape.outline().posed(&Pose::new(Vector::ZERO, placement.angle, placement.mirror));
            outlines.push((outline.clone(), outline.bounds()));
            outlines.len() - 1
        });
        (lie, Vector::new(placement.x, placement.y))
    };
    let numbers = layout.part_numbers(job);
    let mut blanks: Vec<(usize, Vector)> =
        layout.placements.iter().zip(numbers.iter().copied()).map(&mut lie).collect();
    if is_coil {
        let longest = outlines.iter().map(|(_, bounds)| bounds.size().x).fold(0.0, f64::max);
        for stroke in 1..=((longest / layout.length) as u32).min(1000) + 2 {
            let fed: Vec<_> = blanks[..count]
                .iter()
                .map(|&(lie, at)| (lie, at + Vector::new(f64::from(stroke) * layout.length, 0.0)))
                .collect();
            blanks.extend(fed);
        }
    }
    let boxes: Vec<Bounds> = blanks.iter().map(|&(lie, at)| outlines[lie].1.moved(at)).collect();
    let room = |(lane, direction): (Bounds, Direction)| {
        let (end, side) = (if is_coil { -1e9 } else { edge }, edge + strip.play / 2.0);
        let inset = if direction == Direction::Along { Vector::new(end, side) } else { Vector::new(side, end) };
        let on_sheet = lane.max.x <= layout.length + SLACK && lane.max.y <= layout.width + SLACK;
        (on_sheet && die.max_width.is_none_or(|widest| strip.width <= widest + SLACK || layout.width == strip.width))
            .then(|| Bounds { min: lane.min + inset, max: lane.max - inset }.grown(SLACK))
    };
    let rooms: Vec<Bounds> = strip.lanes(layout.length, layout.width).filter_map(room).collect();
    let (lanes, neighbours) = (BoxIndex::new(rooms.iter().copied()), BoxIndex::new(boxes.iter().copied()));

    let (mut found, mut measured) = (Vec::new(), HashSet::new());
    for (index, placement) in layout.placements.iter().enumerate() {
        let (part, at) = (&job.parts[numbers[index]], boxes[index].centre());
        let in_range = |[from, to]: [f64; 2]| (placement.angle - from + 1e-6).rem_euclid(180.0) <= to - from + 2e-6;
        if !part.allows_angle(placement.angle)
            || !die.angle_range.is_none_or(in_range)
            || placement.mirror && !part.mirror
        {
            found.push(Conflict { placements: vec![index], at, reason: msg!("verify-may-not-turn", part = &part.id) });
        }
        if !lanes.meeting(boxes[index]).any(|lane| rooms[lane].encloses(boxes[index])) {
            found.push(Conflict { placements: vec![index], at, reason: msg!("verify-off-strip", part = &part.id) });
        }
        for other in neighbours.meeting(boxes[index].grown(bridge)).filter(|other| *other > index) {
            let ((own, here), (its, there)) = (blanks[index], blanks[other]);
            let offset = there - here;
            if measured.insert((own, its, (offset.x * 1e5).round() as i64, (offset.y * 1e5).round() as i64)) {
                let gap = gap(&outlines[own].0, &outlines[its].0.posed(&Pose::shift(offset)), bridge);
                let reason = msg!("verify-bridge", gap = gap, bridge = bridge);
                found.extend((gap < bridge - SLACK).then(|| Conflict {
                    placements: vec![index, other % count],
                    at,
                    reason,
                }));
            }
        }
        if found.len() >= MOST_CONFLICTS {
            break;
        }
    }
    found
}

/// The distance between two outlines, if it is less than `reach`.
fn gap(one: &Contour, other: &Contour, reach: f64) -> f64 {
    let index = BoxIndex::new(other.edges().map(|edge| edge.bounds()));
    let nearest = |edge: Edge| {
        index.meeting(edge.bounds().grown(reach)).map(|near| edge.distance(&other.edge(near))).fold(reach, f64::min)
    };
    one.edges().map(nearest).fold(reach, f64::min)
}
