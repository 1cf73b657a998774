//! A revised drawing takes the place of its part, and the placements that still fit stay.

use std::collections::HashSet;

use crate::geometry::congruence::Outlines;
use crate::geometry::{Bounds, Point, Pose, Shape, Vector};
use crate::import::clues;
use crate::intake::Ordered;
use crate::model::{ContourEdit, Job, Layout, Part, Plan};
use crate::text::{Origin, Warning, msg};
use crate::verify;

/// For each line, the number of the job's part that has its name, revision aside. No part is named twice.
pub(crate) fn predecessors(job: &Job, lines: &[Ordered]) -> Vec<Option<usize>> {
    let key = |part: &Part| clues::without_revision(&part.id).to_lowercase();
    let mut known: std::collections::HashMap<String, usize> = job.parts.iter().map(key).zip(0..).collect();
    lines.iter().map(|line| known.remove(&key(&line.part))).collect()
}

/// Whether a line is plainly a new state of its namesake: read from the same file, or named with another revision. A
/// bare namesake may be another customer's.
pub(crate) fn is_revision(line: &Ordered, namesake: &Part) -> bool {
    let file = |part: &Part| part.source.as_ref().map(|source| source.file.clone());
    line.part.id.to_lowercase() != namesake.id.to_lowercase()
        || file(namesake).is_some() && file(namesake) == file(&line.part)
}

/// Adds the lines to the order. If `replaces`, one that has a predecessor takes its place.
pub(crate) fn receive(plan: &mut Plan, lines: Vec<Ordered>, replaces: bool) {
    let predecessors = predecessors(&plan.job, &lines);
    let mut added = Vec::new();
    for (line, predecessor) in lines.into_iter().zip(predecessors) {
        match predecessor {
            Some(number) if replaces => replace(plan, number, line),
            _ => added.push(line.part),
        }
    }
    plan.job.add_parts(added);
}

/// The old part's quantity stays unless the new one has its own.
fn replace(plan: &mut Plan, number: usize, Ordered { part: new, is_counted, .. }: Ordered) {
    let old = &plan.job.parts[number];
    let quantity = if is_counted { new.quantity } else { old.quantity };
    change_part(plan, number, Part { quantity, ..redrawn(old, &new) });
    super::order::rename_part(plan, number, &new.id);
}

/// The old part with its rules and technology, and with what a new drawing shows laid where the old one was.
pub(crate) fn redrawn(old: &Part, new: &Part) -> Part {
    // The grain runs along the x axis of a part whose angles are limited, so that one is not turned.
    let may_turn = |pose: &Pose| old.angles.is_none() || pose.direct(Vector::new(1.0, 0.0)).x > 1.0 - 1e-9;
    let unchanged = new.shape.poses_on(&old.shape).find(may_turn);
    let pose = unchanged.or_else(|| best_overlay(&new.shape, &old.shape, may_turn)).unwrap_or(Pose::IDENTITY);
    let Part { shape, marks, bends, texts, faults, source, .. } = new.posed(&pose);
    let reshaped = if unchanged.is_some() { old.clone() } else { old.reshaped(shape) };
    let mut part = Part { marks, bends, texts, faults, source, ..reshaped };
    let outline = Outlines::new(part.shape.outline().edges());
    part.bevels.retain(|bevel| old.edge_near(bevel.at).is_some_and(|edge| outline.cover(&edge, &Pose::IDENTITY)));
    part
}

/// Puts a changed part of the same id in the place of the old one. The placements that still fit stay.
pub(crate) fn change_part(plan: &mut Plan, number: usize, part: Part) {
    let before = plan.placed_counts()[number];
    let old = std::mem::replace(&mut plan.job.parts[number], part.clone());
    let is_reshaped = old.shape != part.shape;
    if is_reshaped {
        for placement in super::order::placement_lists(plan).flatten().filter(|placement| placement.part == old.id) {
            placement.edits = ContourEdit::carried(&placement.edits, &old.shape, &part.shape);
        }
    }
    if is_reshaped || !old.drilled_holes().eq(part.drilled_holes()) {
        take_off_misfits(plan, &old.id);
    }
    take_off_surplus(plan, number);
    let kept = plan.placed_counts()[number];
    if kept < before || is_reshaped && kept > 0 {
        let note = msg!("revision-replaced", part = &old.id, kept = kept, removed = before - kept);
        plan.warn([Warning::note(Origin::Intake, note)]);
    }
    if part.bevels.len() < old.bevels.len() {
        let loss = msg!("revision-bevels-lost", part = &old.id, count = old.bevels.len() - part.bevels.len());
        plan.warn([Warning::decision(Origin::Intake, loss)]);
    }
}

/// A new drawing may have another origin, or lie another way round. Of the poses that bring a corner or the middle of
/// its box to that of the old one, this lays the most of its edges on the old ones.
fn best_overlay(new: &Shape, old: &Shape, may_turn: impl Fn(&Pose) -> bool) -> Option<Pose> {
    let anchors = |Bounds { min, max }: Bounds| {
        [min.lerp(max, 0.5), min, max, Point::new(min.x, max.y), Point::new(max.x, min.y)]
    };
    let turned = [0.0, 90.0, 180.0, 270.0].into_iter().flat_map(|degrees| {
        let own = anchors(new.posed(&Pose::new(Default::default(), degrees, false)).bounds());
        own.into_iter().zip(anchors(old.bounds())).map(move |(own, its)| Pose::new(its - own, degrees, false))
    });
    let outlines = Outlines::new(old.edges());
    let shared =
        |pose: &Pose| new.edges().filter(|edge| outlines.cover(edge, pose)).map(|edge| edge.length()).sum::<f64>();
    let stays = Some(Pose::IDENTITY).filter(|pose| shared(pose) > 0.0);
    stays.into_iter().chain(turned).filter(may_turn).min_by_key(|pose| std::cmp::Reverse(shared(pose).round() as u64))
}

fn take_off_misfits(plan: &mut Plan, id: &str) {
    for number in 0..plan.layouts.len() {
        clear_conflicts(&plan.job, &mut plan.layouts[number], id);
    }
    for number in 0..plan.job.stock.len() {
        let stock = &plan.job.stock[number];
        let far = stock.far_corner();
        let length = if stock.is_strip() { crate::limits::COORDINATE } else { far.x };
        let mut pinned = Layout { placements: stock.placed.clone(), ..Layout::new(&stock.id, length, far.y) };
        clear_conflicts(&plan.job, &mut pinned, id);
        plan.job.stock[number].placed = pinned.placements;
    }
}

/// Of two copies that clash with each other, one is enough to take off.
fn clear_conflicts(job: &Job, layout: &mut Layout, id: &str) {
    if layout.placements.iter().all(|placement| placement.part != id) {
        return;
    }
    layout.fit_strip(job);
    let mut off: HashSet<usize> = HashSet::new();
    for conflict in verify::conflicts(job, layout) {
        if !conflict.placements.iter().any(|placement| off.contains(placement)) {
            off.extend(conflict.placements.iter().rfind(|placement| layout.placements[**placement].part == id));
        }
    }
    let mut numbers = 0..;
    layout.placements.retain(|_| numbers.next().is_some_and(|number| !off.contains(&number)));
}

/// When fewer are ordered than are placed, those of the last sheets go.
fn take_off_surplus(plan: &mut Plan, part: usize) {
    let Part { id, quantity: crate::model::Quantity::Count(ordered), .. } = plan.job.parts[part].clone() else {
        return;
    };
    let mut surplus = plan.placed_counts()[part].saturating_sub(ordered);
    for layout in plan.layouts.iter_mut().rev() {
        while let Some(last) = layout.placements.iter().rposition(|own| own.part == id && surplus > 0) {
            layout.placements.remove(last);
            surplus = surplus.saturating_sub(layout.repeat);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::intake::tests::{drawn, intake};

    /// Three plates of 100 by 50 with a notch, 10 apart, the last at the sheet's margin.
    fn revised(name: &str, outline: &str) -> Plan {
        let text = r#"{"spacing": 10, "margin": 10, "stock": [{"id": "s", "length": 340, "width": 200}],
            "parts": [{"id": "K-1", "quantity": 3, "contours": [[[0, 0], [100, 0], [100, 50], [20, 50], [20, 40], [0, 40]]]}],
            "layouts": [{"stock": "s", "length": 340, "width": 200, "placements":
                [{"part": "K-1", "x": 10, "y": 10}, {"part": "K-1", "x": 120, "y": 10}, {"part": "K-1", "x": 230, "y": 140}]}]}"#;
        let mut plan = crate::import::parse_plan(text.as_bytes(), "".as_ref()).unwrap();
        let lines = intake(&[(name, drawn(outline).as_bytes())]).batches(Some(&plan.job)).remove(0).lines;
        receive(&mut plan, lines, true);
        assert_eq!((plan.job.parts.len(), verify::layouts(&plan)), (1, Ok(())));
        plan
    }

    #[test]
    fn placements_stay_wherever_the_new_drawing_lies() {
        let plan = revised(
            "K-1 rev B.svg",
            r#"<g transform="translate(300 90) rotate(90)"><path d="M0 0H100V-50H20V-40H0Z"/><circle cx="60" cy="-25" r="9"/></g>"#,
        );
        assert_eq!(
            (plan.job.parts[0].id.as_str(), plan.job.parts[0].shape.holes().len(), plan.placed_counts()),
            ("K-1 rev B", 1, vec![3])
        );
        assert!(!plan.job.parts[0].shape.contains(Point::new(60.0, 25.0)));
    }

    #[test]
    fn only_placements_that_no_longer_fit_are_taken_off() {
        let plan = revised("K-1.svg", r#"<path d="M0 0H100V-20H108V-30H100V-50H20V-40H0Z"/>"#);
        assert_eq!(plan.layouts[0].placements.iter().map(|own| own.x).collect::<Vec<_>>(), [10.0]);
        assert!(plan.warnings[0].to_string().ends_with("still on the sheets: 1, taken off: 2"));
        assert_eq!(revised("K-1 2pcs.svg", r#"<path d="M0 0H100V-50H20V-40H0Z"/>"#).placed_counts(), [2]);
    }
}
