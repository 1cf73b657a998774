//! Nesting by due dates. The parts that are due first are nested alone, on as little stock as they need. Later parts then
//! fill those sheets, and what is left of them is nested in the same way.

use super::contour::Report;
use crate::control::{Control, Meter};
use crate::model::{Backlog, Job, Layout, Stock, USUAL_KIM};
use crate::nest::contour;

/// The due parts get at least this share of their day's time. Filling counts as so many sheets of theirs.
const LEAST_FOR_DUE: f64 = 0.06;
const FILLING_SHEETS: f64 = 1.5;
/// Where a sheet must be nested anew to be filled, so many of the emptiest are, unless they are this full.
const MOST_REFILLED: usize = 3;
const FULL: f64 = 0.9;
/// Such a sheet chooses among later parts of so many times its area.
const CHOICE: f64 = 3.0;

/// Of the time, no more goes into nests that are only shown.
const REPORTING_SHARE: f64 = 0.02;

/// The solver of the job's kind, which knows nothing of dates.
pub(super) type Solver<'a> = &'a dyn Fn(&Job, &mut Meter) -> Vec<Layout>;

/// `report` is told of whole nests, in which the days that are still to come are nested in haste.
pub(super) fn nest(
    job: &Job,
    mut backlog: Backlog,
    solver: Solver,
    control: &Control,
    meter: &mut Meter,
    report: Report,
) -> Vec<Layout> {
    let mut rest = job.clone();
    let mut done: Vec<Layout> = Vec::new();
    let mut hasty = Vec::new();
    let mut next_report = 0.0;
    while let Some(due) = backlog.due_first() {
        let with_pins = |counts: Vec<u32>| -> Vec<u32> {
            rest.parts.iter().zip(counts).map(|(part, count)| count.max(rest.pinned_count(part))).collect()
        };
        let due = with_pins(due);
        let required = with_pins(backlog.counts(|line| !line.may_wait));
        if meter.spent() >= next_report {
            let before = meter.spent();
            hasty = [done.clone(), meter.spend(0.0, |meter| solver(&rest.with_counts(&required), meter))].concat();
            report(hasty.clone());
            next_report = meter.spent() + (meter.spent() - before) / REPORTING_SHARE;
        }
        let share = sheets_for(&rest, &due).ceil() / sheets_for(&rest, &required).ceil();
        backlog.take(&due);
        let layouts =
            meter.spend(meter.left() * share, |meter| one_day(&rest, &due, &mut backlog, solver, control, meter));
        if meter.is_stopped() {
            return hasty;
        }
        rest.use_up(&layouts);
        done.extend(layouts);
        if rest.stock.is_empty() {
            break;
        }
    }
    done
}

fn sheets_for(job: &Job, counts: &[u32]) -> f64 {
    let largest = job.stock.iter().filter_map(Stock::area).fold(0.0, f64::max);
    if largest > 0.0 { job.area_of(counts) / USUAL_KIM / largest } else { 1.0 }
}

/// The sheets for the parts that are `due`, filled from the backlog of `later` ones.
fn one_day(
    job: &Job,
    due: &[u32],
    later: &mut Backlog,
    solver: Solver,
    control: &Control,
    meter: &mut Meter,
) -> Vec<Layout> {
    let own = job.with_counts(due);
    if later.lines().is_empty() {
        return solver(&own, meter);
    }
    let sheets = sheets_for(job, due);
    let share = (sheets / (sheets + FILLING_SHEETS) * sheets.min(1.0)).max(LEAST_FOR_DUE);
    let mut layouts = meter.spend(meter.left() * share, |meter| solver(&own, meter));
    layouts.sort_by(|a, b| filled(job, b).total_cmp(&filled(job, a)));
    let is_plain = job
        .cutting
        .as_ref()
        .is_none_or(|cutting| !cutting.multi_contour && cutting.torches.is_none_or(|torches| torches.count <= 1));
    if job.kind.is_routed() && is_plain {
        contour::fill_with_later(job, &mut layouts, later, control, meter);
        return layouts;
    }
    let is_open = |layout: &&mut Layout| filled(job, layout) < FULL && layout.placements.iter().all(|at| !at.pinned);
    let mut open: Vec<&mut Layout> = layouts.iter_mut().filter(is_open).collect();
    open.drain(..open.len().saturating_sub(MOST_REFILLED));
    let count = open.len();
    for (number, layout) in open.into_iter().enumerate() {
        meter.spend(meter.left() / (count - number) as f64, |meter| refill(job, layout, later, solver, meter));
    }
    layouts
}

fn filled(job: &Job, layout: &Layout) -> f64 {
    job.area_of(&layout.counts(job)) / layout.sheet(job).area()
}

/// Nests the layout's parts again with later ones of a lower priority, on its own stock alone.
fn refill(job: &Job, layout: &mut Layout, later: &mut Backlog, solver: Solver, meter: &mut Meter) {
    const LATER: &str = "\0later";
    let Some(stock) = job.stock_item(&layout.stock).filter(|stock| !stock.is_strip()) else { return };
    let own = layout.counts(job);
    let mut room = CHOICE * layout.sheet(job).area() * f64::from(layout.repeat);
    let mut near = vec![0; own.len()];
    for line in later.lines() {
        if room > 0.0 {
            near[line.part] += line.count;
            room -= job.parts[line.part].shape.area() * f64::from(line.count);
        }
    }
    near.iter_mut().for_each(|count| *count /= layout.repeat);
    let mut trial = job.with_counts(&own);
    trial.parts.iter_mut().for_each(|part| part.priority = 1);
    for mut part in job.with_counts(&near).parts {
        part.id.push_str(LATER);
        part.priority = 0;
        trial.parts.push(part);
    }
    trial.stock = vec![Stock { count: Some(1), placed: Vec::new(), ..stock.clone() }];
    let Some(mut fuller) = solver(&trial, meter).pop() else { return };
    for placement in &mut fuller.placements {
        placement.part.truncate(placement.part.trim_end_matches(LATER).len());
    }
    fuller.repeat = layout.repeat;
    fuller.route = None;
    let added = fuller.counts(job).into_iter().zip(&own).map(|(now, own)| Some(now.checked_sub(*own)? * layout.repeat));
    if let Some(added) = added.collect::<Option<Vec<u32>>>() {
        later.take(&added);
        *layout = fuller;
    }
}
