//! What the shop knows of a plan's sheets once it is booked: their lots, days and bar codes.

use serde::Deserialize;

use crate::model::Plan;
use crate::report::SheetTag;
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{Column, column};
use crate::shop::database::{Connection, params};
use crate::shop::orders::queue::{self, DUE, Run, SheetCode};
use crate::text::Language;

pub(super) struct Booked {
    pub archived: ArchivedPlan,
    pub runs: Vec<Run>,
}

impl Booked {
    /// `None` for a plan that has no sheets waiting or cut.
    pub fn of(database: &Connection, plan: &Plan) -> Outcome<Option<Self>> {
        let Some(archived) = ArchivedPlan::of(database, plan)? else { return Ok(None) };
        let runs = queue::runs(database, archived.id)?;
        Ok((!runs.is_empty()).then_some(Self { archived, runs }))
    }

    /// One for each of so many layouts.
    pub fn tags(&self, database: &Connection, layouts: usize, language: Language) -> Outcome<Vec<SheetTag>> {
        const DAY: Column = column!("due", "column-due", Date);
        #[derive(Deserialize)]
        struct Due {
            layout: usize,
            due: Option<String>,
        }
        let plan = self.archived.id;
        let tag = |layout| SheetTag {
            plan: self.archived.number.clone(),
            code: SheetCode { plan, layout }.digits(),
            ..SheetTag::default()
        };
        let mut tags: Vec<SheetTag> = (1..=layouts).map(tag).collect();
        let days = format!("SELECT q.layout, {DUE} AS due FROM queue q WHERE q.plan = :plan");
        for Due { layout, due } in database.all(&days, params![plan])? {
            tags[layout].due = DAY.show(&due.into(), language);
        }
        for run in &self.runs {
            let tag = &mut tags[run.layout];
            tag.lots.push(format!("{} × {}", run.lot.number, run.waiting + run.cut));
            tag.heats.push(run.lot.heat.clone().unwrap_or_default());
            tag.locations.push(run.lot.location.clone().unwrap_or_default());
        }
        Ok(tags)
    }
}
