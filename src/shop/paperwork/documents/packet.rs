//! A machine's shift as one packet: the list of its sheets in the order of cutting, their maps, and their programs.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use jiff::civil::Date;

use super::booked::Booked;
use crate::model::Plan;
use crate::planner::Delivery;
use crate::post::{Post, Program};
use crate::report::pdf::{Cell, Column, Document, Table};
use crate::report::{self, SheetTag, figures};
use crate::setup::{Machine, post_of};
use crate::shop::SheetChoice;
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::Connection;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::parse;
use crate::shop::orders::batches::material_name;
use crate::shop::orders::jobs::Workshop;
use crate::shop::orders::queue;
use crate::shop::reference::materials;
use crate::shop::work::calendar::Calendar;
use crate::shop::work::schedule::{self, Waiting};
use crate::text::{Language, day, machine_name, msg, tr};
use crate::{Result, planner};

/// How much of a machine's queue goes into a packet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stretch {
    /// What it will cut on its next working day.
    Shift,
    /// What it will have cut by this day, as a person would type it.
    Through(String),
    All,
}

#[derive(Clone)]
pub(crate) struct Packet {
    pub pdf: Vec<u8>,
    /// Each with the number of its plan.
    pub sheets: Vec<(String, SheetChoice)>,
    /// The plans, each with the indices of its layouts that are in the packet.
    plans: Vec<(Plan, Vec<usize>)>,
    first_day: Date,
}

/// A plan with what its maps need.
struct Mapped {
    plan: Plan,
    post: Option<Post>,
    tags: Vec<SheetTag>,
    layouts: Vec<usize>,
}

impl Packet {
    /// The programs, each proved again, and the papers.
    pub fn delivery(self) -> Result<Delivery> {
        let mut files = Vec::new();
        for (mut plan, layouts) in self.plans {
            files.extend(planner::programs_of(&mut plan, &layouts)?);
        }
        files.push(Program::new(format!("shift-{}.pdf", self.first_day), self.pdf));
        Delivery::of_files(files)
    }
}

pub(in crate::shop::paperwork) fn of(
    database: &Connection,
    only: Option<&str>,
    stretch: &Stretch,
    language: Language,
) -> Outcome<Packet> {
    let workshop = Workshop::of(database)?;
    let machines = &workshop.data.machines;
    let only = only.map(|name| workshop.machine(name)).transpose()?;
    let mut document = Document::new(tr!(language, "week-packet"), language, true);
    let mut plans: BTreeMap<i64, Mapped> = BTreeMap::new();
    let mut sheets = Vec::new();
    let mut first_day = Date::MAX;
    for own in schedule::waiting(database, machines)?.chunk_by(|one, next| one.machine == next.machine) {
        let machine = machines.iter().find(|machine| Some(&machine.name) == own[0].machine.as_ref());
        if only.is_some() && only != machine {
            continue;
        }
        let lines = chosen(database, own, machine, stretch)?;
        let Some((day, _)) = lines.first() else { continue };
        first_day = first_day.min(*day);
        list(&mut document, &lines, language);
        for run in lines.chunk_by(|one, next| one.1.plan_id == next.1.plan_id) {
            let mapped = match plans.entry(run[0].1.plan_id) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unread) => unread.insert(Mapped::of(database, run[0].1.plan_id, language)?),
            };
            let before = mapped.layouts.len();
            for (_, line) in run {
                if !mapped.layouts.contains(&line.layout) {
                    mapped.layouts.push(line.layout);
                    sheets.push((
                        line.plan.clone(),
                        SheetChoice { layout: Some(line.layout + 1), ..SheetChoice::default() },
                    ));
                }
            }
            let new = &mapped.layouts[before..];
            report::add_sheets(&mut document, &mapped.plan, new, mapped.post.as_ref(), &mapped.tags, language);
        }
    }
    require(!sheets.is_empty(), || msg!("week-nothing-waits"))?;
    let plans = plans.into_values().map(|mapped| (mapped.plan, mapped.layouts)).collect();
    Ok(Packet { pdf: document.finish()?, sheets, plans, first_day })
}

/// Each with the day on which it will be cut. A sheet with a revised part is never handed over.
fn chosen<'a>(
    database: &Connection,
    lines: &'a [Waiting],
    machine: Option<&Machine>,
    stretch: &Stretch,
) -> Outcome<Vec<(Date, &'a Waiting)>> {
    let now = jiff::ZonedDateTime::now().datetime();
    let mut calendar = Calendar::starting(now, machine, materials::settings(database)?.work_days);
    let finish = |line: &'a Waiting| (calendar.finish(line.place().expected, line.all_minutes()), line);
    let mut dated: Vec<(Date, &Waiting)> = lines.iter().map(finish).collect();
    let last = match stretch {
        Stretch::Shift => dated[0].0,
        Stretch::Through(day) => parse::date(day)?,
        Stretch::All => Date::MAX,
    };
    dated.retain(|(day, _)| *day <= last);
    for (_, line) in dated.extract_if(.., |(_, line)| !line.changed.is_empty()) {
        database.notify(msg!("week-outdated-left-out", plan = &line.plan, layout = line.layout + 1));
    }
    Ok(dated)
}

impl Mapped {
    fn of(database: &Connection, id: i64, language: Language) -> Outcome<Self> {
        let archived = ArchivedPlan::with_id(database, id)?;
        let plan = archived.plan(database)?;
        let booked = Booked { runs: queue::runs(database, id)?, archived };
        let tags = booked.tags(database, plan.layouts.len(), language)?;
        Ok(Self { post: post_of(&plan.job), plan, tags, layouts: Vec::new() })
    }
}

/// With a column for the operator to tick.
fn list(document: &mut Document, lines: &[(Date, &Waiting)], language: Language) {
    let machine = lines[0].1.machine.as_deref().map(|name| machine_name(name).to_text(language));
    document.page([tr!(language, "week-packet")].into_iter().chain(machine).collect::<Vec<_>>().join(" · "));
    let mut table = Table::new(vec![
        Column::text(tr!(language, "column-finish"), 20.0),
        Column::text(tr!(language, "column-plan"), 24.0),
        Column::text(tr!(language, "map-program"), 30.0),
        Column::text(tr!(language, "column-material"), 40.0),
        Column::text(tr!(language, "column-dimensions"), 25.0),
        Column::text(tr!(language, "column-lot"), 22.0),
        Column::text(tr!(language, "column-location"), 20.0),
        Column::number(tr!(language, "map-repeat"), 14.0),
        Column::number(tr!(language, "figure-time"), 22.0),
        Column::text(tr!(language, "column-due"), 20.0),
        Column::text(tr!(language, "map-cut-by"), 30.0),
    ]);
    for (finish, line) in lines {
        table.row([
            day(*finish).to_text(language).into(),
            format!("{} / {}", line.plan, line.layout + 1).into(),
            Cell::Bold(line.program.clone().unwrap_or_default()),
            material_name(&line.material()).into(),
            line.size().into(),
            line.lot.as_str().into(),
            line.location.clone().unwrap_or_default().into(),
            Cell::Bold(line.waiting.to_string()),
            line.all_minutes().map(|minutes| figures::duration(minutes, language)).unwrap_or_default().into(),
            line.place().due.map(|due| day(due).to_text(language)).unwrap_or_default().into(),
            "".into(),
        ]);
    }
    document.table(&table);
}

/// Sheets that have been cut meanwhile are passed over.
pub(in crate::shop::paperwork) fn lock(database: &Connection, sheets: &[(String, SheetChoice)]) -> Outcome<()> {
    for (number, choice) in sheets {
        let archived = ArchivedPlan::named(database, number)?;
        let runs = queue::runs(database, archived.id)?;
        if runs.iter().any(|run| Some(run.layout + 1) == choice.layout && run.waiting > 0) {
            queue::lock(database, &archived, choice, true)?;
        }
    }
    Ok(())
}
