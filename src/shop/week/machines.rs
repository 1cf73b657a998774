//! Which machine cuts each batch. Of those that suit it, the cheapest is taken that can have it done in time.

use jiff::civil::Date;

use super::needs::{Need, Survey};
use super::pieces;
use crate::model::Job;
use crate::setup::Machine;
use crate::shop::orders::batches::Batch;
use crate::shop::work::calendar::Calendar;

/// Idle moves and loading add this share to the time of cuts and pierces. Assumed.
const OVERHEAD: f64 = 0.2;
/// For a piece of a saw, shears or a press that states no time for a cut, in seconds. Assumed.
const USUAL_CUT: f64 = 20.0;

/// What a batch would mean to one machine. The figures are rough, as nothing is nested yet.
struct Offer<'a> {
    machine: &'a Machine,
    /// The plate is too thick for it to pierce.
    needs_edge_starts: bool,
    days_late: i32,
    cost: f64,
    minutes: f64,
    finish: Date,
}

/// The most urgent batches choose first.
pub(super) fn assign(survey: &mut Survey) {
    let Survey { workshop, needs, named_machine, calendars, .. } = survey;
    needs.sort_by_key(|need| days(need).min().unwrap_or(Date::MAX));
    for need in needs {
        let due = Batch { parts: pieces::due_parts(&need.batch.parts), ..need.batch.clone() };
        let suited = match named_machine.as_ref().filter(|machine| machine.kind == due.kind) {
            Some(named) => vec![named],
            None => workshop.suited_machines(&due, &need.lots),
        };
        let last_day = days(need).max().unwrap_or(Date::MAX);
        let offer = |machine| {
            Offer::of(machine, &workshop.equipped(&due, Some(machine)).job, &calendars[&machine.id], last_day)
        };
        let Some(best) = suited.into_iter().map(offer).min_by(Offer::compare) else { continue };
        if let Some(calendar) = calendars.get_mut(&best.machine.id) {
            calendar.spend(best.minutes);
        }
        need.machine = Some(best.machine.clone());
    }
}

/// Of the pieces that cannot wait.
fn days(need: &Need) -> impl Iterator<Item = Date> {
    let shares = need.batch.parts.iter().flat_map(|part| &part.orders);
    shares.filter(|share| !share.may_wait).filter_map(|share| share.due)
}

impl<'a> Offer<'a> {
    fn of(machine: &'a Machine, job: &Job, calendar: &Calendar, last_day: Date) -> Self {
        let mut metres = 0.0;
        let mut contours = 0.0;
        for part in &job.parts {
            let count = f64::from(part.quantity.required());
            metres += count * part.shape.perimeter() / 1e3;
            contours += count * part.shape.contours().len() as f64;
        }
        let (minutes, cost) = match &job.cutting {
            Some(cutting) => (
                cutting.chart.map_or(0.0, |chart| 1e3 * metres / chart.feed + contours * chart.pierce_seconds / 60.0),
                cutting.costs.map(|costs| metres * costs.cut_per_m + contours * costs.pierce),
            ),
            None => {
                let minutes = contours * job.rates.cut_seconds.unwrap_or(USUAL_CUT) / 60.0;
                (minutes, job.rates.hour_cost.map(|rate| rate * minutes / 60.0))
            }
        };
        let minutes = minutes * (1.0 + OVERHEAD);
        let finish = calendar.clone().spend(minutes);
        Self {
            machine,
            needs_edge_starts: job.exceeded_pierce_limit().is_some(),
            days_late: finish.since(last_day).map_or(0, |span| span.get_days().max(0)),
            cost: cost.unwrap_or(f64::MAX),
            minutes,
            finish,
        }
    }

    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        let fitness = |offer: &Self| (offer.needs_edge_starts, offer.days_late);
        fitness(self).cmp(&fitness(other)).then(self.cost.total_cmp(&other.cost)).then(self.finish.cmp(&other.finish))
    }
}
