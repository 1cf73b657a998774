//! What is written out, for the command line and the window alike: the files, what they replace, and what an earlier
//! plan left behind.

mod survey;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::fs;

pub(crate) use survey::Survey;

use super::output::{Written, all_warnings, write_sheets};
use super::{Extent, Refusal};
use crate::import::PlanFile;
use crate::model::{Job, Plan};
use crate::post::usb::Drive;
use crate::post::{Naming, Pass, Post, Program, speeds, test_figure};
use crate::text::{Language, Origin, Severity, Subject, Warning, machine_name, msg};
use crate::{Error, Result, files, report};

/// The names of the plan and its map among the results of a run.
const PLAN_FILE: &str = "plan.json";
const MAP_FILE: &str = "map.pdf";

/// Verified files, ready to be saved.
pub(crate) struct Delivery {
    /// With the names of its programs, and all that the technologist should know of it as its warnings.
    pub plan: Plan,
    pub files: Vec<Program>,
    /// Why each sheet that was asked for and has no program has none.
    pub refusals: Vec<Error>,
    extent: Extent,
    /// `None` for a plan that has no programs.
    post: Option<Post>,
    naming: Option<Naming>,
    pass: Pass,
    /// The programs that this very plan had when it was last written out.
    earlier_names: Vec<String>,
}

/// What the user allows to be done to files that are there already.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Permission {
    pub replace: bool,
    pub remove_stale: bool,
}

impl Delivery {
    /// The programs of a routed plan, or their dry runs. A sheet that can have none is named in a warning and does not
    /// stop the others; it is an error only if no sheet is left. With no post there are no programs.
    pub fn new(plan: Plan, post: Option<&Post>, pass: Pass) -> Result<Self> {
        Self::of_extent(plan, post, pass, Extent::Plan)
    }

    /// The same for a part of the plan.
    pub fn of_extent(plan: Plan, post: Option<&Post>, pass: Pass, extent: Extent) -> Result<Self> {
        if let Extent::Sheet { layout, .. } = extent
            && plan.layouts.get(layout).is_none_or(|layout| layout.placements.is_empty())
        {
            return Err(Error::input(msg!("post-no-sheet", sheet = layout + 1, count = plan.layouts.len())));
        }
        let mut delivery = Self::gather(plan, post, pass, extent)?;
        if delivery.files.is_empty() && !delivery.refusals.is_empty() {
            return Err(delivery.refusals.swap_remove(0));
        }
        Ok(delivery)
    }

    /// The same for a new nest, which is too dear to lose even if it has no program at all.
    pub fn of_sound_sheets(plan: Plan, post: Option<&Post>) -> Result<Self> {
        Self::gather(plan, post, Pass::Cut, Extent::Plan)
    }

    fn gather(mut plan: Plan, post: Option<&Post>, pass: Pass, extent: Extent) -> Result<Self> {
        let earlier_names = program_names(&plan);
        let written = match post {
            Some(post) => write_sheets(&mut plan, post, pass, extent)?,
            None => Written::default(),
        };
        let files = written.programs.into_iter().map(|(_, program)| program).collect();
        let refusals = written.refusals.into_iter().map(|refusal| explained(&mut plan, refusal)).collect();
        let mut warnings = all_warnings(&plan, post, &written.breaches);
        if let Extent::Sheet { layout, restart: Some(contour) } = extent {
            let advice = msg!("post-warning-restart", contour = contour);
            warnings.push(Warning::note(Origin::Output, advice).of_sheet(layout + 1).for_operator());
        }
        plan.warnings = Warning::messages(warnings);
        let naming = post.map(|post| post.naming(&plan.job));
        Ok(Self { post: post.cloned(), naming, plan, files, pass, extent, refusals, earlier_names })
    }

    /// With no files yet.
    fn of_plan(plan: Plan) -> Self {
        Self {
            plan,
            files: Vec::new(),
            refusals: Vec::new(),
            extent: Extent::Plan,
            post: None,
            naming: None,
            pass: Pass::Cut,
            earlier_names: Vec::new(),
        }
    }

    /// Programs of several plans, and their papers. They say nothing of other files, so none is stale.
    pub fn of_files(files: Vec<Program>) -> Result<Self> {
        let mut names = HashSet::new();
        if let Some(twin) = files.iter().find(|file| !names.insert(file.name.to_ascii_uppercase())) {
            return Err(Error::input(msg!("week-same-name", name = &twin.name)));
        }
        Ok(Self { files, extent: Extent::Sheet { layout: 0, restart: None }, ..Self::of_plan(Plan::default()) })
    }

    /// The test figure's dry run and its cut. `job` is the figure's, set up for a machine and a material.
    pub fn of_test_figure(post: &Post, job: Job) -> Result<Self> {
        if post.writes_drawings() {
            return Ok(Self { files: vec![post.try_out_for(&job)?.0], ..Self::of_plan(Plan::new(job)) });
        }
        let mut files = post.write_dry_run(&job, &test_figure().1, 1, None)?;
        files.push(post.try_out_for(&job)?.0);
        let speeds = speeds(&job);
        let chart = msg!(
            "post-test-chart",
            grade = &job.material.grade,
            thickness = job.material.thickness,
            machine =
                machine_name(job.cutting.as_ref().and_then(|cutting| cutting.machine.as_deref()).unwrap_or_default()),
            feed = speeds.feed,
            seconds = speeds.pierce_seconds
        );
        let mut plan = Plan::new(job);
        plan.warn([msg!("post-test-advice"), chart].map(|advice| Warning::note(Origin::Output, advice).for_operator()));
        plan.warn(post.guesses().map(|guesses| Warning::decision(Origin::Output, guesses)));
        Ok(Self { files, ..Self::of_plan(plan) })
    }

    /// Adds the cutting map, named to go beside the programs.
    pub fn add_map(&mut self, language: Language) -> Result<()> {
        let name = self.naming.as_ref().map_or(MAP_FILE.to_owned(), Naming::map);
        self.files.push(Program::new(name, report::cutting_map_for(&self.plan, self.post.as_ref(), language)?));
        Ok(())
    }

    /// What saving would meet on the drive.
    pub fn survey(&self, drive: &Drive) -> Survey {
        Survey::new(self, drive)
    }

    /// Saves all the files or none. Returns a warning of the stale programs that stay.
    pub fn save(&self, drive: &Drive, permission: Permission) -> Result<Option<Warning>> {
        let survey = self.survey(drive);
        if !permission.replace && !survey.replaced.is_empty() {
            return Err(Error::input(msg!("usb-exists", names = survey.replaced.join(", "))).in_file(&drive.path));
        }
        self.write(drive, &survey, permission)
    }

    /// Saves the results of a run: the programs, the map and the plan, last. The order's own earlier results are
    /// replaced unasked, another order's only with permission, and programs of unknown origin with a warning.
    pub fn save_results(mut self, drive: &Drive, permission: Permission, language: Language) -> Result<Plan> {
        let survey = self.survey(drive);
        if !permission.replace {
            survey.spare_other_orders(drive)?;
        }
        let map = report::cutting_map_for(&self.plan, self.post.as_ref(), language)?;
        self.plan.warn(survey.warning_of_replaced());
        if !permission.remove_stale {
            self.plan.warn(survey::warning_of_stale(&survey.stale));
        }
        self.files.push(Program::new(MAP_FILE, map));
        let file = PlanFile::of(&self.plan)?;
        self.plan.warn(file.omission.map(|omission| Warning::note(Origin::Output, omission)));
        self.files.push(Program::new(PLAN_FILE, file.bytes));
        let left = self.write(drive, &survey, permission)?;
        if permission.remove_stale {
            self.plan.warn(left);
        }
        Ok(self.plan)
    }

    /// Refuses, before the wait for a nest, a job whose first program would replace another order's.
    pub fn check_folder(job: &Job, post: &Post, drive: &Drive) -> Result<()> {
        let naming = post.naming(job);
        let names = drive.names().into_iter().filter(|name| naming.sheet_of(name, Pass::Cut) == Some(1));
        let files = names.map(|name| Program::new(name, Vec::new())).collect();
        let foreseen = Self { files, ..Self::of_plan(Plan::new(job.clone())) };
        if foreseen.files.is_empty() { Ok(()) } else { foreseen.survey(drive).spare_other_orders(drive) }
    }

    fn write(&self, drive: &Drive, survey: &Survey, permission: Permission) -> Result<Option<Warning>> {
        // A drive that has been pulled out must not come back as a folder.
        if drive.free_bytes.is_none() {
            files::create_folder(&drive.path)?;
        }
        drive.save(&self.files)?;
        // Where case matters, an old file may now stand beside the new one that the control cannot tell it from.
        let present = drive.names();
        let has_twin = |old: &&String| present.iter().filter(|name| name.eq_ignore_ascii_case(old)).count() > 1;
        let is_new = |name: &String| self.files.iter().any(|file| file.name == *name);
        let twins = survey.replaced.iter().filter(has_twin).filter(|old| !is_new(old));
        let stays = |name: &&String| fs::remove_file(drive.path.join(name)).is_err();
        let mut left: Vec<String> = twins.filter(stays).cloned().collect();
        left.extend(survey.stale.iter().filter(|name| !permission.remove_stale || stays(name)).cloned());
        Ok(survey::warning_of_stale(&left))
    }
}

/// Gives the plan a warning of the refusal. Routing says better than the writer why a sheet has no route.
fn explained(plan: &mut Plan, refusal: Refusal) -> Error {
    let sheet = Subject::Sheets(vec![refusal.layout + 1]);
    let of_routing = plan.stored_warnings().find(|said| said.severity == Severity::Stop && said.subject == sheet);
    if let Some(said) = of_routing
        && plan.layouts[refusal.layout].route.is_none()
    {
        return Error::input(said.message);
    }
    plan.warn([refusal.warning()]);
    refusal.error
}

fn program_names(plan: &Plan) -> Vec<String> {
    plan.layouts.iter().filter_map(|layout| layout.program.clone()).collect()
}
