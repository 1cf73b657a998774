//! What the shop holds when planning begins: the pieces that are due, the metal, the machines' load, and the waiting
//! sheets that may change.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use jiff::ToSpan;
use jiff::civil::Date;

use super::pieces;
use crate::geometry::Vector;
use crate::model::{Job, Plan, Quantity, Replaced};
use crate::setup::{Machine, Metal};
use crate::shop::archive::items::cutting_code;
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Connection, id_list, params};
use crate::shop::orders::batches::{self, Batch};
use crate::shop::orders::jobs::Workshop;
use crate::shop::orders::progress::open_orders;
use crate::shop::reference::materials;
use crate::shop::store::provenance::only_customer;
use crate::shop::store::stock::Lot;
use crate::shop::work::calendar::Calendar;
use crate::shop::work::schedule::{self, Waiting};
use crate::text::{Message, msg};

/// A remnant that has lain so many days is used even if it is hardly worth fetching.
const OLD_DAYS: i64 = 60;
/// New pieces are expected to cover no more than this share of what a waiting sheet has free.
const ROOM_FILLED: f64 = 0.6;
/// So many waiting sheets are tried for them.
const MOST_TRIED: usize = 2;

/// What to plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Their numbers; none for all that are open.
    pub orders: Vec<String>,
    /// As a person would type it. Pieces that are due later only fill sheets. `None` plans them all.
    pub through: Option<String>,
    /// It takes all the work of its kind.
    pub machine: Option<String>,
}

impl Request {
    pub fn for_orders(numbers: &[impl AsRef<str>]) -> Self {
        Self { orders: numbers.iter().map(|number| number.as_ref().to_owned()).collect(), ..Self::default() }
    }
}

/// How far plans are worked out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// No released sheet is touched.
    Nests,
    Programs,
}

pub(super) struct Survey {
    pub workshop: Workshop,
    pub needs: Vec<Need>,
    pub named_machine: Option<Machine>,
    /// By the machine's id, when it will have cut what is released.
    pub calendars: BTreeMap<i64, Calendar>,
    /// Outdated sheets, all of which leave the queue.
    pub withdrawn: Vec<Replaced>,
    pub notes: Vec<Message>,
}

/// One batch, and all that it may be cut from.
pub(super) struct Need {
    pub batch: Batch,
    pub lots: Vec<Lot>,
    /// The ids of the remnants among them that have lain long.
    pub old: BTreeSet<i64>,
    /// Of the new sheets or bars that the store has ever had of this metal.
    pub kept_sizes: Vec<Vector>,
    /// Waiting sheets with parts that have been revised.
    pub outdated: Vec<Reopened>,
    /// Waiting sheets that may have room for all that is due, the emptiest first.
    pub roomy: Vec<Reopened>,
    pub machine: Option<Machine>,
}

/// Released sheets of one layout that may be nested again.
pub(super) struct Reopened {
    /// Of that layout alone, without its revised parts. It names the sheets that it replaces.
    pub plan: Plan,
    pub expected: Option<Date>,
}

impl Survey {
    pub fn due_pieces(&self) -> u64 {
        self.needs.iter().flat_map(|need| &need.batch.parts).map(|part| u64::from(pieces::due(part))).sum()
    }
}

pub(super) fn survey(database: &Connection, request: &Request, depth: Depth) -> Outcome<Survey> {
    let workshop = Workshop::of(database)?;
    let settings = materials::settings(database)?;
    let named_machine = request.machine.as_ref().map(|name| workshop.machine(name).cloned()).transpose()?;
    let through = request.through.as_deref().map(parse::date).transpose()?;
    let orders = if request.orders.is_empty() { open_orders(database)? } else { request.orders.clone() };
    let waiting = schedule::waiting(database, &workshop.data.machines)?;
    let calendars = calendars(&workshop.data.machines, &waiting, settings.work_days);
    let mut survey =
        Survey { workshop, needs: Vec::new(), named_machine, calendars, withdrawn: Vec::new(), notes: Vec::new() };
    let mut unready = Vec::new();
    let mut undated = BTreeSet::new();
    for mut batch in batches::batches(database, &orders)? {
        unready.append(&mut batch.unready);
        if let Some(through) = through {
            let shares = batch.parts.iter().flat_map(|part| &part.orders);
            undated.extend(shares.filter(|share| share.due.is_none()).map(|share| share.order.clone()));
            keep_timely(&mut batch, through, settings.early_days);
        }
        survey.needs.push(Need::of(database, batch)?);
    }
    if !unready.is_empty() {
        survey.notes.push(msg!("shop-unready", parts = unready.join(", ")));
    }
    if !undated.is_empty() {
        survey.notes.push(msg!("week-undated", orders = pieces::listed(undated)));
    }
    if depth == Depth::Programs {
        let mut queue = Queue { database, plans: HashMap::new(), reopened: BTreeSet::new() };
        queue.reopen_outdated(&mut survey, &waiting)?;
        queue.find_room(&mut survey, &waiting)?;
    }
    survey.needs.retain(|need| pieces::any_due(&need.batch.parts) || !need.outdated.is_empty());
    Ok(survey)
}

fn calendars(machines: &[Machine], waiting: &[Waiting], work_days: i8) -> BTreeMap<i64, Calendar> {
    let now = jiff::ZonedDateTime::now().datetime();
    let loaded = |machine: &Machine| {
        let mut calendar = Calendar::starting(now, Some(machine), work_days);
        let own = waiting.iter().filter(|line| line.machine.as_ref() == Some(&machine.name));
        calendar.spend(own.filter_map(Waiting::all_minutes).sum());
        (machine.id, calendar)
    };
    machines.iter().map(loaded).collect()
}

/// Pieces that are due after `through` may wait, and those that would be cut too early are left out.
fn keep_timely(batch: &mut Batch, through: Date, early_days: f64) {
    let last = through.checked_add((early_days as i64).days()).unwrap_or(Date::MAX);
    // A die or a slitter is set up for its parts, and has no gaps to fill.
    let has_gaps = !batch.kind.uses_die() && !batch.kind.cuts_strips();
    for part in &mut batch.parts {
        for share in &mut part.orders {
            share.may_wait = share.due.is_none_or(|due| due > through);
        }
        part.orders.retain(|share| !share.may_wait || has_gaps && share.due.is_none_or(|due| due <= last));
        pieces::recount(part);
    }
    batch.parts.retain(|part| part.quantity != Quantity::Count(0));
}

impl Need {
    fn of(database: &Connection, batch: Batch) -> Outcome<Self> {
        let lots = batch.lots(database)?;
        let remnants: Vec<i64> = lots.iter().filter(|lot| lot.is_remnant()).map(|lot| lot.id).collect();
        let since = jiff::ZonedDateTime::now().date().saturating_sub(OLD_DAYS.days()).to_string();
        let old = format!("SELECT stock FROM ledger WHERE stock IN {} AND time < :since", id_list(&remnants));
        let old = database.all(&old, params![since])?.into_iter().collect();
        let kept_sizes = Lot::sizes_ever_kept(database, batch.kind, &batch.material)?;
        Ok(Self { batch, lots, old, kept_sizes, outdated: Vec::new(), roomy: Vec::new(), machine: None })
    }

    /// Whether its pieces may go on these sheets.
    fn may_join(&self, database: &Connection, workshop: &Workshop, line: &Waiting) -> Outcome<bool> {
        let kind = self.batch.kind;
        let is_its_metal = cutting_code(kind) == line.cutting
            && Metal::of(kind, &self.batch.material).takes(&Metal::of(kind, &line.material()), &workshop.data.grades);
        if !is_its_metal {
            return Ok(false);
        }
        let customer = only_customer(database, &self.batch.orders)?;
        Ok(line.owner.is_none() || Lot::named(database, &line.lot)?.may_go_to(customer.as_deref()))
    }
}

/// The released plans, each read once.
struct Queue<'a> {
    database: &'a Connection,
    plans: HashMap<i64, Arc<Plan>>,
    /// The plan's id and the layout of the sheets that some batch may take.
    reopened: BTreeSet<(i64, usize)>,
}

impl Queue<'_> {
    fn plan(&mut self, id: i64) -> Outcome<Arc<Plan>> {
        if !self.plans.contains_key(&id) {
            self.plans.insert(id, Arc::new(ArchivedPlan::with_id(self.database, id)?.plan(self.database)?));
        }
        Ok(self.plans[&id].clone())
    }

    fn reopened(&mut self, line: &Waiting) -> Outcome<Reopened> {
        self.reopened.insert((line.plan_id, line.layout));
        let whole = self.plan(line.plan_id)?;
        let mut plan = pieces::of_released(self.database, &whole, &line.plan, line.layout)?;
        for layout in &mut plan.layouts {
            layout.placements.retain(|piece| !line.changed.contains(&piece.part));
        }
        plan.job.parts.retain(|part| !line.changed.contains(&part.id));
        Ok(Reopened { plan, expected: line.place().expected })
    }

    fn reopen_outdated(&mut self, survey: &mut Survey, waiting: &[Waiting]) -> Outcome<()> {
        for line in waiting.iter().filter(|line| !line.changed.is_empty() && line.orders.is_some()) {
            if self.reopened.contains(&(line.plan_id, line.layout)) {
                continue;
            }
            if waiting.iter().any(|other| other.locked && other.is_of_layout(line)) {
                self.reopened.insert((line.plan_id, line.layout));
                survey.notes.push(msg!("week-outdated-is-locked", plan = &line.plan, layout = line.layout + 1));
                continue;
            }
            let sheet = self.reopened(line)?;
            let job = &sheet.plan.job;
            survey.withdrawn.extend(job.replaces.iter().cloned());
            if job.kind.uses_die() {
                continue;
            }
            let mut host = None;
            for (number, need) in survey.needs.iter().enumerate() {
                if host.is_none() && need.may_join(self.database, &survey.workshop, line)? {
                    host = Some(number);
                }
            }
            if host.is_none() {
                survey.needs.push(Need::of(self.database, empty_batch(job))?);
            }
            let last = survey.needs.len() - 1;
            survey.needs[host.unwrap_or(last)].outdated.push(sheet);
        }
        Ok(())
    }

    /// A few urgent or spoiled pieces go on a sheet that waits anyway, where that spares opening another.
    fn find_room(&mut self, survey: &mut Survey, waiting: &[Waiting]) -> Outcome<()> {
        for need in survey.needs.iter_mut().filter(|need| pieces::any_due(&need.batch.parts)) {
            let kind = need.batch.kind;
            if kind.uses_die() || kind.cuts_strips() {
                continue;
            }
            let area = pieces::due_area(&need.batch.parts) / if kind.cuts_bars() { 1.0 } else { ROOM_FILLED };
            let machine = survey.named_machine.as_ref().filter(|machine| machine.kind == kind);
            let mut roomy = Vec::new();
            for line in waiting.iter().filter(|line| line.waiting == 1 && !line.locked && line.area() > area) {
                let is_free = line.place().expected.is_none()
                    && !self.reopened.contains(&(line.plan_id, line.layout))
                    && machine.is_none_or(|machine| line.machine.as_ref() == Some(&machine.name))
                    && waiting.iter().filter(|other| other.is_of_layout(line)).count() == 1;
                if is_free && need.may_join(self.database, &survey.workshop, line)? {
                    let plan = self.plan(line.plan_id)?;
                    let layout = &plan.layouts[line.layout];
                    let room = layout.sheet(&plan.job).area() - plan.job.area_of(&layout.counts(&plan.job));
                    let is_for_orders = layout.placements.iter().all(|piece| piece.order.is_some());
                    let is_sheet = plan.job.stock_item(&layout.stock).is_some_and(|stock| !stock.is_strip());
                    if room >= area && is_for_orders && is_sheet {
                        roomy.push((room, line));
                    }
                }
            }
            roomy.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, line) in roomy.into_iter().take(MOST_TRIED) {
                need.roomy.push(self.reopened(line)?);
            }
        }
        Ok(())
    }
}

fn empty_batch(job: &Job) -> Batch {
    Batch { orders: Vec::new(), kind: job.kind, material: job.material.clone(), parts: Vec::new(), unready: Vec::new() }
}
