//! True-shape nesting: the least stock for the order, then the largest remnant.
//!
//! All rests on two operations on one sheet, `shorten` and `fill`, which both let parts overlap and then `separate` them.

mod body;
mod crew;
mod descent;
mod draft;
mod field;
mod fill;
mod form;
mod lattice;
mod mask;
mod patterns;
mod piece;
mod placer;
mod problem;
mod raster;
mod refine;
mod relax;
mod screen;
mod separate;
mod sheet;
mod shorten;
mod simd;
mod skyline;
#[cfg(test)]
mod tests;
mod tiling;

use crew::Crew;
use draft::{Draft, compare};
use fill::{Wishes, by_size, enrich, top_up};
use patterns::Patterns;
use problem::Problem;
use sheet::Sheet;

use crate::control::{Control, Meter};
use crate::model::{Job, Layout, Quantity};

const ROUNDS_A_STAGE: f64 = 22.0;

/// Keeps the best complete nest, and tells the caller of each.
struct Record<'a, 'r> {
    best: Draft<'a>,
    report: &'r (dyn Fn(Vec<Layout>) + Sync),
}

impl<'a> Record<'a, '_> {
    fn offer(&mut self, draft: Draft<'a>) {
        if compare(draft.rank(), self.best.rank()).is_lt() {
            (self.report)(draft.layouts());
            self.best = draft;
        }
    }
}

/// Nests the job's parts on its stock. `report` gets the first valid nest and each better one.
pub(crate) fn nest(
    job: &Job,
    control: &Control,
    meter: &mut Meter,
    report: &(dyn Fn(Vec<Layout>) + Sync),
) -> Vec<Layout> {
    let problem = Problem::new(job);
    let mut crew = Crew::new(&problem, control.threads(), control.seed());
    let fillers: Vec<u32> = job
        .parts
        .iter()
        .map(|part| if part.quantity == Quantity::Fill { crate::limits::PIECES_ON_STOCK as u32 } else { 0 })
        .collect();
    let has_fillers = fillers.iter().any(|&count| count > 0);
    let mut record = Record { best: Draft::new(&problem), report };
    if !record.best.is_complete() {
        let mut own = meter.slice(meter.left() * if has_fillers { 0.6 } else { 1.0 });
        record.best.complete_at_once(&mut crew.workers[0].placer, &mut own);
        report(record.best.layouts());
        // A strip is tiled by `improve`. Tiled sheets must be among the patterns that it starts from.
        if job.stock.iter().any(|stock| !stock.is_strip()) && !tiling::abundant(&problem, &problem.demand).is_empty() {
            let mut tiled = Draft::new(&problem);
            tiled.complete(&mut crew.workers[0].placer, &mut own);
            record.offer(tiled);
        }
        improve(&mut crew, &mut record, &mut own);
        meter.charge(own.spent());
    }
    if has_fillers {
        add_fillers(&mut crew, &mut record, &fillers, meter);
    }
    record.best.layouts()
}

/// Makes the nest again sheet by sheet, giving each its share of the time, and shortens the last.
fn improve<'a>(crew: &mut Crew<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let problem = crew.problem;
    let mut draft = Draft::new(problem);
    let mut patterns = Patterns::new(record.best.sheets.iter().map(|(sheet, _)| sheet.clone()));
    let sheet_area = record.best.sheets.iter().map(|(sheet, _)| sheet.area()).fold(1.0, f64::max);
    let mut last_offer = meter.spent();
    while !meter.is_over() && !draft.open_blanks().is_empty() {
        patterns.trim(&draft);
        let open = draft.open_blanks();
        if problem.blanks[open[0]].stock.is_strip() {
            draft.complete(&mut crew.workers[0].placer, meter);
            break;
        }
        let sheets_left = problem.area_of(&draft.demand) / sheet_area;
        let mut stage = meter.slice(meter.left() * stage_share(&draft, sheets_left));
        let round = (stage.left() / ROUNDS_A_STAGE).clamp(60.0, 600.0);
        // With few parts the search soon has seen all there is.
        let endurance = 4.0 * f64::from(draft.demand.iter().sum::<u32>()).powi(3);
        while !stage.is_over() && stage.spent() < endurance && !patterns.hopeful_blanks(&draft).is_empty() {
            patterns.search(crew, &draft, round.min(endurance), &mut stage);
        }
        meter.charge(stage.spent());
        let settled = draft.sheets.len();
        if let Some(sheet) = patterns.finishing(&draft) {
            draft.take(sheet.clone(), 1);
        } else if !patterns.commit(&mut draft) {
            open.into_iter().for_each(|blank| draft.set_aside(blank));
        }
        draft.fill_gaps(settled, &mut crew.workers[0].placer, meter);
        // Completing a draft takes a while on a large order, so it is done only now and then.
        if sheets_left < 4.0 || meter.spent() > last_offer + 0.2 * meter.left() {
            let mut completed = draft.clone();
            completed.complete(&mut crew.workers[0].placer, meter);
            completed.sheets[draft.sheets.len()..].iter().for_each(|(sheet, _)| patterns.add(sheet.clone(), &draft));
            record.offer(completed);
            last_offer = meter.spent();
        }
    }
    draft.complete(&mut crew.workers[0].placer, meter);
    record.offer(draft);
    shorten_last(crew, record, meter);
}

/// The share of the time left that goes to choosing the next sheets.
fn stage_share(draft: &Draft, sheets_left: f64) -> f64 {
    let kinds = draft.demand.iter().filter(|&&count| count > 0).count() as f64;
    // A programme's solution has about a pattern for each kind of part, and all but their fractions are settled at once.
    let settled_at_once = (sheets_left - 0.5 * kinds) / sheets_left;
    (1.2 / (sheets_left + 0.5)).min(0.7).max(0.6 * settled_at_once)
}

fn shorten_last<'a>(crew: &mut Crew<'a>, record: &mut Record<'a, '_>, meter: &mut Meter) {
    let mut rest = record.best.clone();
    // The end to save is that of a strip, or else of new metal.
    let emptiness = |sheet: &Sheet| {
        let blank = &crew.problem.blanks[sheet.blank];
        4.0 * f64::from(blank.stock.is_strip())
            - 2.0 * f64::from(blank.stock.is_remnant())
            - sheet.area() / blank.capacity
    };
    let Some(last) =
        (0..rest.sheets.len()).max_by(|&a, &b| emptiness(&rest.sheets[a].0).total_cmp(&emptiness(&rest.sheets[b].0)))
    else {
        return;
    };
    rest.sheets[last..].rotate_left(1);
    let repeat = rest.sheets[rest.sheets.len() - 1].1;
    let Some(sheet) = rest.release_last() else { return };
    shorten::shorten(crew, sheet, meter, |shorter| {
        let mut draft = rest.clone();
        draft.take(shorter.clone(), repeat);
        record.offer(draft);
    });
}

/// Fills the sheets that the counted parts took; if they took none, all counted stock, or one sheet of the rest.
fn add_fillers<'a>(crew: &mut Crew<'a>, record: &mut Record<'a, '_>, fillers: &[u32], meter: &mut Meter) {
    let (problem, draft) = (crew.problem, &mut record.best);
    draft.sheets = draft.with_pinned_sheets();
    if draft.sheets.is_empty() {
        let takes_any = |number: &usize| {
            (0..fillers.len()).any(|kind| fillers[kind] > 0 && problem.fits(kind, problem.blanks[*number].walls))
        };
        let usable: Vec<usize> = (0..problem.blanks.len())
            .filter(|&number| !problem.blanks[number].stock.is_strip())
            .filter(takes_any)
            .collect();
        let counted = usable
            .iter()
            .filter(|&&number| problem.blanks[number].stock.count.is_some())
            .map(|&number| (number, problem.blanks[number].count));
        let counted: Vec<(usize, u32)> = counted.collect();
        let chosen =
            if counted.is_empty() { usable.first().map(|&number| (number, 1)).into_iter().collect() } else { counted };
        draft.sheets = chosen.into_iter().map(|(number, repeat)| (problem.empty_sheet(number), repeat)).collect();
    }
    let values = draft::urgencies(problem);
    let kinds = by_size(&crew.workers[0].placer, fillers);
    for (sheet, _) in &mut draft.sheets {
        let blank = &problem.blanks[sheet.blank];
        sheet.walls = blank.walls;
        if blank.stock.is_strip() {
            sheet.walls.max.x = sheet.bodies.iter().map(|body| body.bounds().max.x).fold(blank.walls.min.x, f64::max);
        }
        let placer = &mut crew.workers[0].placer;
        let lattice = tiling::of_order(placer, sheet.clone(), &kinds, fillers, meter);
        placer.load(sheet.clone());
        top_up(placer, &kinds, fillers, meter, Meter::is_over);
        let ways = [placer.sheet.clone(), sheet.clone()].map(|start| skyline::pack(problem, start, &kinds, fillers));
        *sheet = ways
            .into_iter()
            .chain(lattice)
            .max_by(|a, b| a.worth(&values).total_cmp(&b.worth(&values)))
            .unwrap_or_else(|| sheet.clone());
    }
    for number in 0..draft.sheets.len() {
        (record.report)(draft.layouts());
        let mut results = vec![draft.sheets[number].0.clone(); crew.size()];
        let wishes =
            Wishes { allowed: fillers, values: &values, exchange: problem.demand.iter().all(|&count| count == 0) };
        crew.work(
            &mut results,
            meter,
            meter.left() / (draft.sheets.len() - number) as f64,
            |separator, sheet, meter| {
                *sheet = enrich(separator, sheet.clone(), wishes, meter);
            },
        );
        if let Some(fullest) = results.into_iter().max_by(|a, b| a.worth(&values).total_cmp(&b.worth(&values))) {
            draft.sheets[number].0 = fullest;
        }
    }
    draft.sheets.retain(|(sheet, _)| !sheet.free().is_empty());
}
