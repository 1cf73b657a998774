//! Spreading a nest to a wider gap or margin. The parts keep their angles and their neighbours.

use super::Demand;
use super::blocks::Blocks;
use super::room::{Aim, MET, STRIDE, Solution, demands, solve};
use crate::edit::arrange;
use crate::edit::layouts::take_off_misfits;
use crate::geometry::{Groups, Vector};
use crate::model::{Job, Layout, Placement, Plan};
use crate::text::msg;
use crate::{Control, verify};

/// For one sheet, beside one for each part that may have to come off.
const ROUNDS: usize = 60;
/// Parts are jammed when a round leaves more than this share of the last one's shortfall.
const JAMMED: f64 = 0.9;

/// Mends every sheet that has conflicts. A part that its row has no room for goes to a clear place on the same sheet, or
/// else back to the list.
pub(crate) fn spread(plan: &mut Plan, control: &Control) {
    let job = plan.job.clone();
    let reason = msg!("edit-off-new-gap");
    for number in 0..plan.layouts.len() {
        let mut layout = plan.layouts[number].clone();
        if verify::conflicts(&job, &layout).is_empty() {
            continue;
        }
        let ousted = spread_sheet(&job, &mut layout, control);
        if control.is_stopped() {
            return;
        }
        plan.layouts[number] = layout;
        take_off_misfits(plan, number, &job, &[], &reason);
        for placement in ousted {
            let alone = [Placement { block: None, ..placement }];
            if arrange::insert_clear(&job, &mut plan.layouts[number], &alone, None).is_err() {
                plan.reasons.insert(alone[0].part.clone(), reason.clone());
            }
        }
    }
}

/// Returns the parts that have come off.
fn spread_sheet(job: &Job, layout: &mut Layout, control: &Control) -> Vec<Placement> {
    let mut ousted = Vec::new();
    let mut last_shortfall = f64::INFINITY;
    for _ in 0..ROUNDS + 3 * layout.placements.len() {
        let count = layout.placements.len();
        let groups = Blocks::find(job, layout).map_or_else(|| Groups::new(count), |blocks| blocks.groups);
        let asked = demands(job, layout, &groups, &vec![Vector::ZERO; count], Aim::Gap);
        if control.is_stopped() || asked.iter().all(|demand| demand.need < MET / 10.0) {
            break;
        }
        let solution = solve(&asked, count);
        if solution.shortfall > MET && solution.shortfall > JAMMED * last_shortfall {
            ousted.extend(arrange::remove(layout, &[most_jammed(job, layout, &asked, &solution)]));
            last_shortfall = f64::INFINITY;
            continue;
        }
        last_shortfall = solution.shortfall;
        // The demands hold only while neighbours stay about where they are to each other.
        let slip = |demand: &Demand| (solution.shifts[demand.to] - solution.shifts[demand.from]).length();
        let allowed = (4.0 * STRIDE / asked.iter().map(slip).fold(0.0, f64::max)).min(1.0);
        for (number, placement) in layout.placements.iter_mut().enumerate() {
            let shift = solution.shifts[groups.find(number)] * allowed;
            placement.x += shift.x;
            placement.y += shift.y;
        }
        layout.fit_strip(job);
    }
    ousted
}

/// Of the parts that are pressed hardest, the smallest, and of those the farthest from the zero.
fn most_jammed(job: &Job, layout: &Layout, asked: &[Demand], solution: &Solution) -> usize {
    let mut pressures = vec![0.0; layout.placements.len() + 1];
    for (demand, push) in asked.iter().zip(&solution.pushes) {
        pressures[demand.from] += push;
        pressures[demand.to] += push;
    }
    pressures.pop();
    let hardest = pressures.iter().copied().fold(0.0, f64::max);
    let shapes = layout.shapes(job);
    let rank = |number: &usize| {
        let shape = &shapes[*number];
        (shape.area().round() as i64, -shape.bounds().centre().to_vector().length() as i64)
    };
    (0..shapes.len()).filter(|number| pressures[*number] >= 0.6 * hardest).min_by_key(rank).unwrap_or_default()
}
