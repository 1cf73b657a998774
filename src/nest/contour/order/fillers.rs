//! Parts of which as many are made as fit.

use super::draft::{Draft, Repeated};
use super::rank::urgencies;
use crate::control::Meter;
use crate::model::Layout;
use crate::nest::contour::problem::Problem;
use crate::nest::contour::sheet::fill::{by_size, enrich, top_up};
use crate::nest::contour::sheet::goal::{Exchange, FillGoal};
use crate::nest::contour::sheet::pool::WorkerPool;
use crate::nest::contour::sheet::{Sheet, skyline, tiling};

/// Fills the sheets that the counted parts took, or new ones if they took none.
pub(super) fn add<'a>(
    pool: &mut WorkerPool<'a>,
    draft: &mut Draft<'a>,
    fillers: &[u32],
    meter: &mut Meter,
    report: &dyn Fn(Vec<Layout>),
) {
    let problem = pool.problem;
    draft.sheets = draft.with_pinned_sheets();
    if draft.sheets.is_empty() {
        draft.sheets = empty_sheets(problem, fillers);
    }
    let values = urgencies(problem);
    let item_ids = by_size(&pool.workers[0].placer, fillers);
    for Repeated { sheet, .. } in &mut draft.sheets {
        let container = &problem.containers[sheet.container];
        sheet.walls = container.walls;
        if container.stock.is_strip() {
            sheet.walls.max.x =
                sheet.placed_items.iter().map(|placed| placed.bounds().max.x).fold(container.walls.min.x, f64::max);
        }
        let placer = &mut pool.workers[0].placer;
        let lattice = tiling::of_order(placer, sheet.clone(), &item_ids, fillers, meter);
        placer.load(sheet.clone());
        top_up(placer, &item_ids, fillers, meter, Meter::is_over);
        let ways = [placer.sheet.clone(), sheet.clone()].map(|start| skyline::pack(problem, start, &item_ids, fillers));
        *sheet = ways
            .into_iter()
            .chain(lattice)
            .max_by(|a, b| a.worth(&values).total_cmp(&b.worth(&values)))
            .unwrap_or_else(|| sheet.clone());
    }
    for number in 0..draft.sheets.len() {
        report(draft.layouts());
        let mut results = vec![draft.sheets[number].sheet.clone(); pool.size()];
        let exchange = if problem.demand.iter().all(|&count| count == 0) { Exchange::Any } else { Exchange::None };
        let goal = FillGoal { allowed: fillers, values: &values, exchange };
        let share = meter.left() / (draft.sheets.len() - number) as f64;
        pool.work(&mut results, meter, share, |separator, sheet, meter| {
            *sheet = enrich(separator, sheet.clone(), goal, meter);
        });
        if let Some(fullest) = results.into_iter().max_by(|a, b| a.worth(&values).total_cmp(&b.worth(&values))) {
            draft.sheets[number].sheet = fullest;
        }
    }
    draft.sheets.retain(|taken| !taken.sheet.free().is_empty());
}

/// Of the stock that takes any filler: all that is counted, or else one sheet.
fn empty_sheets<'a>(problem: &'a Problem<'a>, fillers: &[u32]) -> Vec<Repeated<'a>> {
    let containers = &problem.containers;
    let is_usable = |&number: &usize| {
        let fits = |item_id: usize| fillers[item_id] > 0 && problem.fits(item_id, containers[number].walls);
        !containers[number].stock.is_strip() && (0..fillers.len()).any(fits)
    };
    let usable = (0..containers.len()).filter(is_usable);
    let empty = |number, repeat| Repeated { sheet: Sheet::empty(problem, number), repeat };
    let counted = usable.clone().filter(|&number| containers[number].stock.count.is_some());
    let counted: Vec<Repeated> = counted.map(|number| empty(number, containers[number].count)).collect();
    if counted.is_empty() { usable.take(1).map(|number| empty(number, 1)).collect() } else { counted }
}
