//! Bars, coils and shears.

use std::collections::HashMap;

use super::Conflict;
use crate::geometry::{Bounds, Point, Shape};
use crate::model::{Job, Layout};
use crate::text::{Message, msg};

/// mm. Solvers round sizes up to a micrometre.
const SLACK: f64 = 5e-3;

fn conflict(placements: &[usize], at: Point, reason: Message) -> Conflict {
    Conflict { placements: placements.to_vec(), at, reason }
}

pub(super) fn bar(job: &Job, layout: &Layout) -> Vec<Conflict> {
    let (numbers, mut found) = (layout.part_numbers(job), Vec::new());
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by(|a, b| layout.placements[*a].x.total_cmp(&layout.placements[*b].x));
    // Of the piece before: its index, where its lower and upper edges end, and the slant of that end.
    let mut before: Option<(usize, [f64; 2], f64)> = None;
    for index in order {
        let (placement, part) = (&layout.placements[index], &job.parts[numbers[index]]);
        let (length, at) = (part.length() + job.sawing.allowance, Point::new(placement.x, 0.0));
        let turned = placement.angle.rem_euclid(360.0) != 0.0;
        let mut ends = part.mitres.map(|angle| {
            let setback = job.sawing.depth * angle.to_radians().tan();
            let corners = [(-setback).max(0.0), setback.max(0.0)];
            (if turned { [corners[1], corners[0]] } else { corners }, angle.to_radians().cos())
        });
        if turned != placement.mirror {
            ends.swap(0, 1);
        }
        if turned && !(placement.angle % 180.0 == 0.0 && part.allows_angle(placement.angle))
            || placement.mirror && !part.mirror
        {
            found.push(conflict(&[index], at, msg!("verify-may-not-turn", part = &part.id)));
        }
        if !job.section_allows(part, placement) {
            found.push(conflict(&[index], at, msg!("verify-other-hand", part = &part.id)));
        }
        let most = job.sawing.most_mitre;
        if most > 0.0 && part.mitres.iter().any(|angle| angle.abs() > most + 1e-6) {
            found.push(conflict(&[index], at, msg!("verify-swing", part = &part.id, most = most)));
        }
        if placement.x < job.margin - SLACK
            || placement.x + length > layout.length - job.margin.max(job.sawing.clamp) + SLACK
        {
            found.push(conflict(&[index], at, msg!("verify-off-bar", part = &part.id)));
        }
        if let Some((other, edges, slant)) = before {
            let gap = (0..2).map(|edge| placement.x + ends[0].0[edge] - edges[edge]).fold(f64::MAX, f64::min);
            if gap < job.kerf / slant.min(ends[0].1) - SLACK {
                found.push(conflict(&[other, index], at, msg!("verify-no-kerf", part = &part.id)));
            }
        }
        before = Some((index, ends[1].0.map(|setback| placement.x + length - setback), ends[1].1));
    }
    found
}

pub(super) fn coil(job: &Job, layout: &Layout) -> Vec<Conflict> {
    let (numbers, mut found) = (layout.part_numbers(job), Vec::new());
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by(|a, b| layout.placements[*a].y.total_cmp(&layout.placements[*b].y));
    let whole = job
        .stock_item(&layout.stock)
        .is_some_and(|stock| stock.length.is_some_and(|length| layout.length > length - SLACK));
    let mut free_from = f64::MIN;
    for (strips, index) in (1..).zip(order) {
        let (y, part) = (layout.placements[index].y, &job.parts[numbers[index]]);
        let knives = strips + u32::from(job.margin > 0.0);
        let faults = [
            (
                y < job.margin - SLACK || y + part.width() > layout.width - job.margin + SLACK,
                msg!("verify-off-coil", part = &part.id),
            ),
            (y < free_from - SLACK, msg!("verify-no-kerf", part = &part.id)),
            (
                job.slitting.knives > 0 && knives > job.slitting.knives,
                msg!("verify-knives", most = job.slitting.knives),
            ),
            (
                !whole && part.quantity.required() > 0 && job.ordered_length(part).is_none(),
                msg!("verify-short-run", part = &part.id),
            ),
        ];
        found.extend(
            faults
                .into_iter()
                .filter(|(fails, _)| *fails)
                .map(|(_, reason)| conflict(&[index], Point::new(0.0, y), reason)),
        );
        free_from = y + part.width() + job.kerf;
    }
    found
}

/// A piece on the shears' table.
struct Piece {
    bounds: Bounds,
    parts: Vec<usize>,
    /// Of the last cut that parted parts: its direction, and how many directions there have been.
    stage: Option<(bool, u32)>,
}

/// Makes the layout's cuts one by one, and looks at what is left.
pub(super) fn shears(job: &Job, layout: &Layout) -> Vec<Conflict> {
    let (shears, numbers) = (job.shearing, layout.part_numbers(job));
    let boxes: Vec<Bounds> = layout.shapes(job).iter().map(Shape::bounds).collect();
    let sheet = Bounds { min: Point::ORIGIN, max: Point::new(layout.length, layout.width) };
    let mut found = Vec::new();
    for (index, placement) in layout.placements.iter().enumerate() {
        let part = &job.parts[numbers[index]];
        if !sheet.grown(SLACK - job.margin).encloses(boxes[index]) {
            found.push(conflict(&[index], boxes[index].centre(), msg!("verify-off-sheet", part = &part.id)));
        }
        if !part.allows_angle(placement.angle) || placement.mirror && !part.mirror {
            found.push(conflict(&[index], boxes[index].centre(), msg!("verify-may-not-turn", part = &part.id)));
        }
    }
    let key = |bounds: Bounds| {
        [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|value| (value * 1e4 + 0.371).round() as i64)
    };
    let mut table =
        HashMap::from([(key(sheet), Piece { bounds: sheet, parts: (0..boxes.len()).collect(), stage: None })]);
    for (number, cut) in (1_usize..).zip(&layout.cuts) {
        let side = |point: Point| if cut.across { point.x } else { point.y };
        let halves = cut.halves(job.kerf);
        let at = if cut.across {
            Point::new(cut.at, cut.piece().centre().y)
        } else {
            Point::new(cut.piece().centre().x, cut.at)
        };
        let on_piece = cut.at > side(cut.min) - job.kerf - SLACK && cut.at < side(cut.max) + SLACK;
        let Some(piece) = table.remove(&key(cut.piece())).filter(|_| on_piece) else {
            found.push(conflict(&[], at, msg!("verify-no-such-piece", number = number)));
            return found;
        };
        let (near, far): (Vec<usize>, Vec<usize>) =
            piece.parts.iter().partition(|&&part| side(boxes[part].centre()) < cut.at);
        let hit = piece.parts.iter().filter(|&&part| {
            side(boxes[part].max) > cut.at + SLACK && side(boxes[part].min) < cut.at + job.kerf - SLACK
        });
        let hit: Vec<usize> = hit.copied().collect();
        let (parts_parts, turns) =
            (!near.is_empty() && !far.is_empty(), piece.stage.is_some_and(|(across, _)| across != cut.across));
        let stage = if parts_parts {
            Some((cut.across, piece.stage.map_or(1, |(_, stage)| stage + u32::from(turns))))
        } else {
            piece.stage
        };
        let widths = halves.map(|half| (side(half.max) - side(half.min)).max(0.0));
        let is_trim = [cut.at < job.margin + SLACK, cut.at > side(sheet.max) - job.margin - SLACK];
        let over = |value: f64, limit: f64| limit > 0.0 && value > limit + SLACK;
        let mixed = || piece.parts.iter().any(|&part| numbers[part] != numbers[piece.parts[0]]);
        let reason = if !hit.is_empty() {
            Some(msg!("verify-cut-hits-part", number = number))
        } else if over(cut.length(), shears.blade) {
            Some(msg!("verify-blade", number = number, length = cut.length()))
        } else if over(cut.gauge, shears.gauge) || (cut.gauge - widths[usize::from(cut.from_far)]).abs() > SLACK {
            Some(msg!("verify-gauge", number = number, gauge = cut.gauge))
        } else if shears.least_strip > 0.0
            && (0..2).any(|half| !is_trim[half] && widths[half] < shears.least_strip - SLACK)
        {
            Some(msg!("verify-narrow", number = number, least = shears.least_strip))
        } else if parts_parts && over(stage.map_or(0.0, |(_, stage)| stage.into()), shears.stages.into()) {
            Some(msg!("verify-stages", number = number, most = shears.stages))
        } else {
            (shears.like_strips && parts_parts && turns && mixed()).then(|| msg!("verify-mixed-strip", number = number))
        };
        found.extend(reason.map(|reason| conflict(if hit.is_empty() { &near } else { &hit }, at, reason)));
        for (bounds, parts) in halves.into_iter().zip([near, far]) {
            table.insert(key(bounds), Piece { bounds, parts, stage });
        }
    }
    let mut left: Vec<Piece> = table.into_values().filter(|piece| !piece.parts.is_empty()).collect();
    left.sort_by_key(|piece| piece.parts[0]);
    let unfinished =
        left.iter().filter(|piece| piece.parts.len() > 1 || !boxes[piece.parts[0]].grown(SLACK).encloses(piece.bounds));
    found.extend(unfinished.map(|piece| conflict(&piece.parts, piece.bounds.centre(), msg!("verify-not-freed"))));
    found
}
