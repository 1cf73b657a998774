//! What the technologist should know of a plan's nests and routes.

use std::collections::{BTreeMap, BTreeSet};

use crate::heat::{PlanHeat, Plate};
use crate::model::{Plan, Route};
use crate::nest::blocks::Tiler;
use crate::nest::flush;
use crate::text::{Origin, Subject, Warning, msg};

pub(super) fn of(plan: &Plan) -> Vec<Warning> {
    let mut notes = holes_to_drill(plan);
    notes.extend(unused_blocks(plan));
    let unshared_prices = plan.job.stock.iter().filter(|stock| stock.price.is_some() && stock.area().is_none());
    notes.extend(
        unshared_prices.map(|stock| Warning::note(Origin::Output, msg!("nest-strip-price", stock = &stock.id))),
    );
    notes.extend(by_sheet(plan));
    for (sheet, layout) in (1..).zip(&plan.layouts) {
        let is_passed_over = layout.crop.are_set() && crate::remnant::beyond(&plan.job, layout, layout.crop).is_empty();
        notes.extend(
            is_passed_over.then(|| {
                Warning::decision(Origin::Output, msg!("route-crop-passed-over", sheet = sheet)).of_sheet(sheet)
            }),
        );
        notes.extend(layout.route.iter().flat_map(|route| of_route(plan, sheet, route)));
    }
    notes.extend(of_heat(plan));
    notes
}

/// Parts that shrink past the tolerance, and what the heat model lacks where the job relies on it.
fn of_heat(plan: &Plan) -> Vec<Warning> {
    let job = &plan.job;
    let Some(cutting) = job.routed_cutting() else { return Vec::new() };
    let tolerance = cutting.shrinkage_tolerance;
    if let Err(unmodelled) = Plate::new(job, cutting) {
        let Some(cause) = unmodelled.lack() else { return Vec::new() };
        let uncooled = cutting
            .asks_for_cooling()
            .then(|| Warning::note(Origin::Output, msg!("route-not-cooled", cause = cause.clone())));
        return uncooled
            .into_iter()
            .chain(
                (tolerance > 0.0)
                    .then(|| Warning::note(Origin::Output, msg!("route-shrinkage-unchecked", cause = cause))),
            )
            .collect();
    }
    let is_guessed = job.material.thermal.is_none() && (cutting.asks_for_cooling() || tolerance > 0.0);
    let mut notes = Vec::from_iter(is_guessed.then(|| Warning::note(Origin::Output, msg!("route-heat-as-steel"))));
    if tolerance > 0.0
        && let Ok(heat) = PlanHeat::new(plan)
    {
        let pieces = job.parts.iter().zip(heat.parts).filter_map(|(part, worst)| Some((part, worst?)));
        notes.extend(pieces.filter(|(_, worst)| worst.past_tolerance > 0).map(|(part, worst)| {
            let sheets: Vec<String> = worst.sheets.iter().map(usize::to_string).collect();
            Warning::decision(
                Origin::Output,
                msg!(
                    "route-shrinkage",
                    part = &part.id,
                    shrinkage = (100.0 * worst.heat.shrinkage).ceil() / 100.0,
                    tolerance = tolerance,
                    count = worst.past_tolerance,
                    sheets = sheets.join(", ")
                ),
            )
            .of_part(&part.id)
        }));
    }
    notes
}

fn holes_to_drill(plan: &Plan) -> Vec<Warning> {
    let mut drilled: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
    for layout in &plan.layouts {
        for hole in layout.route.iter().flat_map(|route| &route.drilled) {
            drilled.entry(&layout.placements[hole.placement].part).or_default().insert(hole.contour);
        }
    }
    drilled
        .into_iter()
        .map(|(part, holes)| {
            Warning::note(Origin::Output, msg!("route-drill", part = part, count = holes.len()))
                .of_part(part)
                .for_operator()
        })
        .collect()
}

fn unused_blocks(plan: &Plan) -> Option<Warning> {
    let job = &plan.job;
    job.routed_cutting().filter(|cutting| cutting.multi_contour)?;
    let placements = || plan.layouts.iter().flat_map(|layout| &layout.placements);
    // Pinned parts may lie one kerf apart with no block named.
    let routes = plan.layouts.iter().filter_map(|layout| layout.route.as_ref());
    let shares = job.cutting.as_ref().is_some_and(|cutting| cutting.chain + cutting.bridge == 0.0 && !cutting.snake)
        && routes.flat_map(|route| &route.strokes).any(|stroke| stroke.contours.len() > 1);
    if shares || placements().count() < 2 || placements().any(|placement| placement.block.is_some()) {
        return None;
    }
    let mut repeated = job.parts.iter().zip(plan.placed_counts()).filter(|(_, count)| *count > 1);
    let cause = if flush::is_possible(job) || repeated.any(|(part, _)| Tiler::new(part, job.kerf, job.gap()).is_some())
    {
        msg!("route-blocks-lost")
    } else {
        msg!("route-blocks-impossible")
    };
    Some(Warning::note(Origin::Output, cause))
}

/// Each note once, with all the sheets that it holds for.
fn by_sheet(plan: &Plan) -> Vec<Warning> {
    let mut sheets_of: Vec<(Warning, Vec<usize>)> = Vec::new();
    for (sheet, layout) in (1..).zip(&plan.layouts) {
        for note in layout.route.iter().flat_map(|route| &route.notes) {
            match sheets_of.iter_mut().find(|(known, _)| known.message == *note) {
                Some((_, sheets)) => sheets.push(sheet),
                None => sheets_of.push((Warning::stored(note, Origin::Output), vec![sheet])),
            }
        }
    }
    sheets_of.into_iter().map(|(note, sheets)| on_sheets(note, sheets)).collect()
}

/// A note of a part stays that part's.
fn on_sheets(note: Warning, mut sheets: Vec<usize>) -> Warning {
    sheets.dedup();
    let numbers: Vec<String> = sheets.iter().map(usize::to_string).collect();
    let message = match &numbers[..] {
        [sheet] => msg!("route-on-sheet", sheet = sheet, note = note.message),
        _ => msg!("route-on-sheets", sheets = numbers.join(", "), note = note.message),
    };
    let subject = if note.subject == Subject::Order { Subject::Sheets(sheets) } else { note.subject };
    Warning { message, subject, origin: Origin::Output, ..note }
}

/// Weak ends, and torches that stand idle.
fn of_route(plan: &Plan, sheet: usize, route: &Route) -> Vec<Warning> {
    let torches = plan.job.cutting.as_ref().and_then(|cutting| cutting.torches);
    let one_torch = torches.is_some_and(|torches| torches.count > 1) && route.torches.is_none();
    let weak = route.weak_ends.len();
    let weak = (weak > 0)
        .then(|| Warning::note(Origin::Output, msg!("route-weak-ends", sheet = sheet, count = weak)).of_sheet(sheet));
    weak.into_iter()
        .chain(one_torch.then(|| {
            Warning::note(Origin::Output, msg!("route-one-torch", sheet = sheet)).of_sheet(sheet).for_operator()
        }))
        .collect()
}
