//! Each machine's sheets in the order of cutting, released and proposed, and what the planner should look at.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::{Date, DateTime};
use serde::Deserialize;

use super::pieces::listed;
pub(crate) use super::proposal::SheetKey;
use super::proposal::{Proposal, Proposed};
use crate::model::{Kind, Replaced};
use crate::setup::Machine;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::QueueState;
use crate::shop::database::{Connection, params};
use crate::shop::orders::batches::material_name;
use crate::shop::reference::{machines, materials};
use crate::shop::work::calendar::Calendar;
use crate::shop::work::schedule::{self, Place, Waiting};
use crate::text::{Message, msg};

#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    /// One for each of the shop's machines, then those of sheets that name none of them.
    pub lanes: Vec<Lane>,
    /// What is late or short, the gravest first.
    pub alerts: Vec<Message>,
    /// For each day, the pieces that are due on it and not released. The last day there is has those with no date.
    pub unplanned: BTreeMap<Date, u64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub machine: Option<String>,
    /// `None` for a machine that the shop does not know.
    pub kind: Option<Kind>,
    pub slots: Vec<Slot>,
}

/// The sheets of one layout.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub key: SheetKey,
    /// The number of its plan; `None` while it is only proposed.
    pub plan: Option<String>,
    /// The released sheets whose place it is proposed to take.
    pub replaces: Option<Replaced>,
    pub material: String,
    pub count: i64,
    /// For all its sheets.
    pub minutes: f64,
    /// The day of its own earliest piece.
    pub due: Option<Date>,
    /// The day on which it will be cut.
    pub finish: Date,
    pub state: Option<QueueState>,
    pub is_locked: bool,
    pub is_to_buy: bool,
    pub(super) expected: Option<Date>,
    turn: Option<f64>,
}

impl Slot {
    fn released(line: &Waiting) -> Self {
        let Place { expected, due, turn } = line.place();
        Self {
            key: SheetKey { ticket: line.ticket.clone(), layout: line.layout },
            plan: Some(line.plan.clone()),
            replaces: None,
            material: material_name(&line.material()),
            count: line.waiting,
            minutes: line.all_minutes().unwrap_or(0.0),
            due,
            finish: Date::MAX,
            state: (!line.changed.is_empty()).then_some(QueueState::Outdated),
            is_locked: line.locked,
            is_to_buy: false,
            expected,
            turn,
        }
    }

    fn proposed(proposal: &Proposal, proposed: &Proposed, number: usize) -> Self {
        let layout = &proposed.plan.layouts[number];
        let key = SheetKey { ticket: proposed.ticket().to_owned(), layout: number };
        Self {
            turn: proposal.turns.get(&key).copied(),
            key,
            plan: None,
            replaces: proposed.plan.job.replaces.first().cloned(),
            material: material_name(&proposed.plan.job.material),
            count: layout.repeat.into(),
            minutes: proposed.minutes[number].unwrap_or(0.0) * f64::from(layout.repeat),
            due: layout.due(&proposed.plan.job),
            finish: Date::MAX,
            state: None,
            is_locked: false,
            is_to_buy: proposed.is_to_buy(layout),
            expected: proposed.expected,
        }
    }

    fn place(&self) -> Place {
        Place { expected: self.expected, due: self.due, turn: self.turn }
    }
}

impl Timeline {
    pub(super) fn at(database: &Connection, proposal: &Proposal, now: DateTime) -> Outcome<Self> {
        let machines = machines::machines(database)?;
        let work_days = materials::settings(database)?.work_days;
        let lane = |machine: &Machine| Lane {
            machine: Some(machine.name.clone()),
            kind: Some(machine.kind),
            slots: Vec::new(),
        };
        let mut timeline =
            Self { lanes: machines.iter().map(lane).collect(), alerts: Vec::new(), unplanned: BTreeMap::new() };
        let replaced =
            proposal.plans.iter().flat_map(|proposed| &proposed.plan.job.replaces).chain(&proposal.withdrawn);
        let replaced: BTreeSet<(&String, usize)> = replaced.map(|sheet| (&sheet.plan, sheet.layout)).collect();
        for line in schedule::waiting(database, &machines)? {
            if !replaced.contains(&(&line.plan, line.layout + 1)) {
                timeline.add(line.machine.as_deref(), Slot::released(&line));
            }
        }
        for proposed in &proposal.plans {
            for number in 0..proposed.plan.layouts.len() {
                timeline.add(proposed.plan.job.machine_name(), Slot::proposed(proposal, proposed, number));
            }
        }
        for (number, lane) in timeline.lanes.iter_mut().enumerate() {
            let mut calendar = Calendar::starting(now, machines.get(number), work_days);
            lane.slots.sort_by(|a, b| a.place().compare(b.place()));
            for slot in &mut lane.slots {
                slot.finish = calendar.finish(slot.expected, Some(slot.minutes));
                slot.state = slot.place().state(slot.state.is_some(), slot.finish);
            }
        }
        timeline.look_at_orders(database, now.date())?;
        timeline.look_at_sheets();
        Ok(timeline)
    }

    /// A layout whose sheets come from several lots is one slot.
    fn add(&mut self, machine: Option<&str>, slot: Slot) {
        let known = self.lanes.iter().position(|lane| lane.machine.as_deref() == machine);
        let number = known.unwrap_or_else(|| {
            self.lanes.push(Lane { machine: machine.map(str::to_owned), kind: None, slots: Vec::new() });
            self.lanes.len() - 1
        });
        let slots = &mut self.lanes[number].slots;
        match slots.iter_mut().find(|known| known.key == slot.key) {
            // A proposed plan that has been released from its document.
            Some(_) if slot.plan.is_none() => {}
            Some(known) => {
                known.count += slot.count;
                known.minutes += slot.minutes;
                known.expected = known.expected.max(slot.expected);
                known.is_locked |= slot.is_locked;
            }
            None => slots.push(slot),
        }
    }

    fn look_at_orders(&mut self, database: &Connection, today: Date) -> Outcome<()> {
        #[derive(Deserialize)]
        struct Open {
            number: String,
            due: Option<Date>,
            unplanned: u64,
        }
        let sql = "SELECT number, due, ordered - nested AS unplanned FROM orders WHERE cancelled = 0 AND cut < ordered
                   ORDER BY due NULLS LAST, id";
        let orders: Vec<Open> = database.all(sql, params![])?;
        for order in orders.iter().filter(|order| order.unplanned > 0) {
            *self.unplanned.entry(order.due.unwrap_or(Date::MAX)).or_default() += order.unplanned;
        }
        let overdue: Vec<String> = orders
            .into_iter()
            .filter(|order| order.due.is_some_and(|due| due < today))
            .map(|order| order.number)
            .collect();
        if !overdue.is_empty() {
            self.alerts.push(msg!("week-overdue", count = overdue.len(), orders = listed(overdue)));
        }
        Ok(())
    }

    fn look_at_sheets(&mut self) {
        let count = |state: QueueState| -> i64 {
            let slots = self.lanes.iter().flat_map(|lane| &lane.slots);
            slots.filter(|slot| slot.state == Some(state)).map(|slot| slot.count).sum()
        };
        let [late, outdated, awaiting] = [QueueState::Late, QueueState::Outdated, QueueState::AwaitsMetal].map(count);
        self.alerts.extend((late > 0).then(|| msg!("week-late-sheets", count = late)));
        self.alerts.extend((outdated > 0).then(|| msg!("week-outdated-sheets", count = outdated)));
        self.alerts.extend((awaiting > 0).then(|| msg!("week-awaiting-sheets", count = awaiting)));
    }

    /// The turns that put a sheet `before` another of its machine, or last. It joins the day of its new neighbour.
    pub(super) fn turns_for(&self, sheet: &SheetKey, before: Option<&SheetKey>) -> Vec<(SheetKey, f64)> {
        let Some(lane) = self.lanes.iter().find(|lane| lane.slots.iter().any(|slot| slot.key == *sheet)) else {
            return Vec::new();
        };
        let others: Vec<&Slot> = lane.slots.iter().filter(|slot| slot.key != *sheet).collect();
        let neighbour = others.iter().find(|slot| Some(&slot.key) == before).or(others.last());
        let Some(day) = neighbour.map(|slot| slot.place().turn().floor()) else { return Vec::new() };
        let of_day = others.into_iter().filter(|slot| slot.place().turn().floor() == day);
        let mut keys: Vec<&SheetKey> = of_day.map(|slot| &slot.key).collect();
        keys.insert(keys.iter().position(|key| Some(*key) == before).unwrap_or(keys.len()), sheet);
        let step = 0.99 / keys.len() as f64;
        keys.into_iter().enumerate().map(|(number, key)| (key.clone(), day + step * number as f64)).collect()
    }
}
