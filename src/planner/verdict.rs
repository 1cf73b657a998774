//! What a plan would give if it were written out now, for the window to show before anything is saved.

use std::sync::Arc;
use std::time::Duration;

use super::Extent;
use super::breaches::PlanBreaches;
use super::output::{Written, all_warnings, write_sheets};
use crate::model::{ChartFigure, Plan};
use crate::post::{Pass, Post, Program, Step};
use crate::text::Warning;
use crate::{Budget, Control, Error, Result, verify};

/// For the sound sheets of a plan whose conflicts have held routing back.
const ROUTING_TIME: Duration = Duration::from_secs(2);

/// The programs of one layout, and their moves as a machine would read them.
#[derive(Default)]
pub(crate) struct SheetPrograms {
    pub programs: Vec<Program>,
    pub steps: Vec<Step>,
}

/// A plan that has passed `verify`, or some of whose sheets have.
pub(crate) struct Verdict {
    /// All of the plan has passed.
    pub is_sound: bool,
    /// Why some sheets have no programs, where others have.
    pub refusals: Vec<Error>,
    /// A program can be written to start from any contour.
    pub can_restart: bool,
    /// With the names of its programs.
    pub plan: Arc<Plan>,
    /// For each layout; an error where the post cannot write them.
    pub programs: Result<Vec<Arc<SheetPrograms>>>,
    /// The same plan with all its warnings, for the map.
    pub with_warnings: Arc<Plan>,
    /// The programs are not offered until the user has set or accepted these.
    pub uncharted: Vec<ChartFigure>,
}

impl Verdict {
    pub fn of(mut plan: Plan) -> Result<Self> {
        let soundness = verify::plan(&plan);
        let is_sound = soundness.is_ok();
        if plan.job.cutting.is_none() {
            soundness?;
        } else if !is_sound {
            // The writer names each sheet that is left with no route.
            super::route_sound_sheets(&mut plan, Extent::Plan, &Control::new(Budget::Time(ROUTING_TIME)))?;
        }
        let found = plan.job.cutting.as_ref().map(|cutting| Post::find(&cutting.post));
        let post = found.as_ref().and_then(|found| found.as_ref().ok());
        let uncharted = post.map(|post| post.uncharted(&plan.job)).unwrap_or_default();
        let can_restart = post.is_some_and(|post| !post.writes_drawings());
        let mut refusals = Vec::new();
        let mut breaches = PlanBreaches::default();
        let programs = match &found {
            Some(Ok(post)) => write_sheets(&mut plan, post, Pass::Cut, Extent::Plan).and_then(|mut written| {
                breaches = std::mem::take(&mut written.breaches);
                read_back(&plan, post, written, &mut refusals)
            }),
            Some(Err(error)) => Err(error.clone()),
            None => Ok(Vec::new()),
        };
        let warnings = all_warnings(&plan, post, &breaches);
        let with_warnings = Arc::new(Plan { warnings: Warning::messages(warnings), ..plan.clone() });
        Ok(Self { is_sound, refusals, can_restart, plan: Arc::new(plan), with_warnings, programs, uncharted })
    }

    /// `None` if the layout has no programs.
    pub fn programs_of(&self, layout: usize) -> Option<Arc<SheetPrograms>> {
        self.programs.as_ref().ok()?.get(layout).filter(|sheet| !sheet.programs.is_empty()).cloned()
    }
}

/// The programs of each layout. A sheet that is refused adds to `refusals`; if every sheet is, the first is the error.
fn read_back(plan: &Plan, post: &Post, written: Written, refusals: &mut Vec<Error>) -> Result<Vec<Arc<SheetPrograms>>> {
    refusals.extend(written.refusals.into_iter().map(|refusal| refusal.error));
    if written.programs.is_empty() && !refusals.is_empty() {
        return Err(refusals.swap_remove(0));
    }
    let mut sheets: Vec<SheetPrograms> = plan.layouts.iter().map(|_| SheetPrograms::default()).collect();
    for (layout, program) in written.programs {
        sheets[layout].programs.push(program);
    }
    for (sheet, layout) in sheets.iter_mut().zip(&plan.layouts) {
        if !sheet.programs.is_empty() {
            sheet.steps = post.read_back(&plan.job, layout, &sheet.programs)?.steps;
        }
    }
    Ok(sheets.into_iter().map(Arc::new).collect())
}
