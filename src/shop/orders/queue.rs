//! The sheets of booked plans: those that wait for their machine, and those that are cut.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::credits::{self, Credited};
use crate::model::{Plan, Replaced};
use crate::setup::post_of;

use crate::costing;
use crate::shop::archive::plans::{self, ArchivedPlan};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{EntryKind, PlanState};
use crate::shop::database::{Connection, params};
use crate::shop::store::balance::{Balance, Requisition};
use crate::shop::store::stock::{Entry, Lot};
use crate::text::{fold, msg};

/// Some of the sheets of a plan that wait.
#[derive(Clone, Debug, Default)]
pub(crate) struct SheetChoice {
    /// Counted from 1; `None` for any.
    pub layout: Option<usize>,
    /// Its number; `None` for any.
    pub lot: Option<String>,
    /// The number of the lot that they were really cut from, if that is not the reserved one.
    pub used: Option<String>,
    /// The first so many; `None` for all.
    pub count: Option<i64>,
    /// How many the user saw waiting. Another number means that another seat has reported some.
    pub seen: Option<i64>,
}

/// What a scanner reads for a layout, which is counted from 1, or with 0 for any of the plan. It is digits alone, as a
/// scanner types letters in whatever language the keyboard is set to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SheetCode {
    pub plan: i64,
    pub layout: usize,
}

impl SheetCode {
    const LAYOUTS: i64 = 10_000;

    pub fn read(text: &str) -> Option<Self> {
        let number: i64 = text.trim().parse().ok().filter(|number| *number >= Self::LAYOUTS)?;
        Some(Self { plan: number / Self::LAYOUTS, layout: (number % Self::LAYOUTS) as usize })
    }

    /// A layout beyond the four digits has the code of its plan.
    pub fn digits(self) -> String {
        let layout = if (self.layout as i64) < Self::LAYOUTS { self.layout } else { 0 };
        format!("{:06}{layout:04}", self.plan)
    }
}

/// The sheets of one layout that come from one lot.
pub(in crate::shop) struct Run {
    id: i64,
    pub layout: usize,
    pub lot: Lot,
    pub blanks: Option<i64>,
    pub waiting: i64,
    pub cut: i64,
    pub is_locked: bool,
}

impl Run {
    pub fn taken(&self, count: i64) -> Requisition {
        Requisition { layout: self.layout, count, lot: Some(self.lot.clone()), blanks: self.blanks }
    }

    /// So many leave the queue, `cut` of them for the machine.
    pub fn advance(&self, database: &Connection, count: i64, cut: i64) -> Outcome<()> {
        let sql = "UPDATE queue SET waiting = waiting - :count, cut = cut + :cut WHERE id = :id";
        database.execute(sql, params![count, cut, id = self.id]).map(drop)
    }

    /// Frees the metal of so many.
    pub fn send_back(&self, database: &Connection, plan: i64, count: i64) -> Outcome<()> {
        Entry::holding(EntryKind::Release, self.lot.id, -count).for_plan(plan).post(database, "")?;
        self.advance(database, count, 0)
    }

    /// Has so many wait on another lot instead, and returns their run.
    pub fn move_to(&self, database: &Connection, plan: i64, lot: Lot, count: i64) -> Outcome<Self> {
        self.send_back(database, plan, count)?;
        let own = database.row("SELECT parts, program, minutes FROM queue WHERE id = :id", params![id = self.id])?;
        let row = params![
            plan,
            layout = self.layout as i64,
            stock = lot.id,
            blanks = self.blanks,
            waiting = count,
            cut = 0,
            parts = own.named::<String>("parts")?,
            program = own.named::<Option<String>>("program")?,
            minutes = own.named::<Option<f64>>("minutes")?,
        ];
        let id = database.insert("queue", row)?;
        Entry::holding(EntryKind::Reserve, lot.id, count).for_plan(plan).post(database, "")?;
        Ok(Self { id, layout: self.layout, lot, blanks: self.blanks, waiting: count, cut: 0, is_locked: false })
    }
}

pub(in crate::shop) fn runs(database: &Connection, plan: i64) -> Outcome<Vec<Run>> {
    #[derive(Deserialize)]
    struct Row {
        id: i64,
        layout: usize,
        stock: i64,
        blanks: Option<i64>,
        waiting: i64,
        cut: i64,
        locked: bool,
    }
    let sql = "SELECT id, layout, stock, blanks, waiting, cut, locked FROM queue WHERE plan = :plan ORDER BY id";
    let mut runs = Vec::new();
    for Row { id, layout, stock, blanks, waiting, cut, locked } in database.all(sql, params![plan])? {
        runs.push(Run { id, layout, lot: Lot::with_id(database, stock)?, blanks, waiting, cut, is_locked: locked });
    }
    Ok(runs)
}

pub(in crate::shop) fn enter(
    database: &Connection,
    id: i64,
    plan: &Plan,
    taken: &[Requisition],
    are_cut: bool,
) -> Outcome<()> {
    let post = post_of(&plan.job);
    for taken in taken {
        let layout = &plan.layouts[taken.layout];
        let parts: BTreeSet<_> = layout.placements.iter().map(|at| &at.part).collect();
        let minutes = costing::sheet_totals(&plan.job, layout, post.as_ref()).minutes;
        let row = params![
            plan = id,
            layout = taken.layout as i64,
            stock = taken.lot.as_ref().map(|lot| lot.id),
            blanks = taken.blanks,
            waiting = if are_cut { 0 } else { taken.count },
            cut = if are_cut { taken.count } else { 0 },
            parts = serde_json::json!(parts).to_string(),
            program = layout.program,
            minutes = minutes.map(|each| each * taken.pitches(layout)),
        ];
        database.insert("queue", row)?;
    }
    // The parts of a job that is for no order are its own.
    database.update("plans", id, params![keeps_spares = !plan.job.orders.is_empty()])?;
    note_orders(database, id, plan, taken)
}

/// A coil's blanks are not counted by their layouts, and go to the orders that are due first.
fn note_orders(database: &Connection, id: i64, plan: &Plan, taken: &[Requisition]) -> Outcome<()> {
    database.execute("DELETE FROM plan_pieces WHERE plan = :id", params![id])?;
    let layouts: BTreeSet<usize> = taken.iter().filter(|run| run.blanks.is_none()).map(|run| run.layout).collect();
    let add = "INSERT INTO plan_pieces SELECT :id, :layout, :part, id, :pieces FROM orders WHERE key = :key
               ON CONFLICT DO NOTHING";
    for layout in layouts {
        for ((part, order), pieces) in plan.layouts[layout].pieces_by_order(&plan.job) {
            let Some(order) = order else { continue };
            let part = &plan.job.parts[part].id;
            let row = params![id, layout = layout as i64, part, pieces = pieces as i64, key = fold::key(order)];
            database.execute(add, row)?;
        }
    }
    Ok(())
}

/// SQL for the day on which the sheets of the row `q` of the queue are due: that of their own earliest piece, or else
/// of the plan's.
pub(in crate::shop) const DUE: &str =
    "CASE WHEN EXISTS (SELECT 1 FROM plan_pieces WHERE plan = q.plan AND layout = q.layout)
    THEN (SELECT min(o.due) FROM plan_pieces m JOIN orders o ON o.id = m.\"order\"
          WHERE m.plan = q.plan AND m.layout = q.layout AND o.cancelled = 0)
    ELSE (SELECT min(o.due) FROM credits c JOIN orders o ON o.id = c.\"order\"
          WHERE c.plan = q.plan AND c.quantity > c.cut) END";

/// Each run with how many of its sheets are meant.
pub(in crate::shop) fn choose(
    database: &Connection,
    plan: &ArchivedPlan,
    sheets: &SheetChoice,
) -> Outcome<Vec<(Run, i64)>> {
    let lot = sheets.lot.as_ref().map(|number| Lot::named(database, number)).transpose()?;
    let mut runs = runs(database, plan.id)?;
    runs.retain(|run| {
        sheets.layout.is_none_or(|layout| layout == run.layout + 1)
            && lot.as_ref().is_none_or(|lot| lot.id == run.lot.id)
    });
    let waiting: i64 = runs.iter().map(|run| run.waiting).sum();
    require(sheets.seen.is_none_or(|seen| seen == waiting), || {
        msg!("shop-queue-changed", plan = &plan.number, waiting = waiting)
    })?;
    let mut left = sheets.count.unwrap_or(waiting);
    require((1..=waiting).contains(&left), || msg!("shop-not-waiting", plan = &plan.number, waiting = waiting))?;
    let mut chosen = Vec::new();
    for run in runs {
        let count = run.waiting.min(left);
        left -= count;
        if count > 0 {
            chosen.push((run, count));
        }
    }
    Ok(chosen)
}

/// Brings a plan's state, figures and credits up to date with its sheets. With none left it is merely saved.
pub(in crate::shop) fn settle(database: &Connection, id: i64, plan: &Plan) -> Outcome<Vec<Credited>> {
    database.execute("DELETE FROM queue WHERE plan = :id AND waiting = 0 AND cut = 0", params![id])?;
    let runs = runs(database, id)?;
    let balance_of = |count: fn(&Run) -> i64| {
        Balance::new(plan, runs.iter().filter(|run| count(run) > 0).map(|run| run.taken(count(run))).collect())
    };
    let state = match (runs.iter().any(|run| run.waiting > 0), runs.iter().any(|run| run.cut > 0)) {
        (false, false) => PlanState::Saved,
        (true, false) => PlanState::Reserved,
        (true, true) => PlanState::Started,
        (false, true) => PlanState::Accepted,
    };
    let balance = if runs.is_empty() { Balance::on_paper(plan) } else { balance_of(|run| run.waiting + run.cut) };
    let cut = if state == PlanState::Accepted { balance.pieces() } else { balance_of(|run| run.cut).pieces() };
    plans::set_figures(database, id, plan, &balance, &cut, state)?;
    credits::renew(database, id, &plan.job.orders)
}

pub(in crate::shop) fn send_back(database: &Connection, archived: &ArchivedPlan, sheets: &SheetChoice) -> Outcome<i64> {
    let chosen = choose(database, archived, sheets)?;
    chosen.iter().try_for_each(|(run, count)| run.send_back(database, archived.id, *count))?;
    settle(database, archived.id, &archived.plan(database)?)?;
    Ok(chosen.iter().map(|(_, count)| count).sum())
}

/// Sends back the sheets that others take the place of, unless that has been done.
pub(in crate::shop) fn withdraw(database: &Connection, replaced: &Replaced) -> Outcome<()> {
    let archived = ArchivedPlan::named(database, &replaced.plan)?;
    let mut runs = runs(database, archived.id)?;
    runs.retain(|run| run.layout + 1 == replaced.layout);
    let is_cut = runs.iter().map(|run| run.cut).sum::<i64>() > replaced.cut;
    require(!is_cut, || msg!("week-replaced-is-cut", plan = &replaced.plan, layout = replaced.layout))?;
    runs.retain(|run| run.waiting > 0);
    let is_locked = runs.iter().any(|run| run.is_locked);
    require(!is_locked, || msg!("week-replaced-is-locked", plan = &replaced.plan, layout = replaced.layout))?;
    if !runs.is_empty() {
        send_back(database, &archived, &SheetChoice { layout: Some(replaced.layout), ..SheetChoice::default() })?;
        database.notify(msg!("week-withdrawn", plan = &replaced.plan, layout = replaced.layout));
    }
    Ok(())
}

/// Returns how many sheets that concerns.
pub(in crate::shop) fn lock(
    database: &Connection,
    archived: &ArchivedPlan,
    sheets: &SheetChoice,
    locked: bool,
) -> Outcome<i64> {
    let chosen = choose(database, archived, sheets)?;
    chosen.iter().try_for_each(|(run, _)| database.update("queue", run.id, params![locked]))?;
    Ok(chosen.iter().map(|(run, _)| run.waiting).sum())
}
