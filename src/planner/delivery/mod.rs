//! What is written out, for the command line and the window alike: the files, what they replace, and what an earlier
//! plan left behind.

mod survey;
#[cfg(test)]
mod tests;

use std::fs;

pub(crate) use survey::Survey;

use crate::model::{Job, Plan};
use crate::post::usb::Drive;
use crate::post::{Naming, Pass, Post, Program, speeds, test_figure};
use crate::text::{Language, Message, msg};
use crate::{Error, Result, files, report};

/// The names of the plan and its map among the results of a run.
const PLAN_FILE: &str = "plan.json";
const MAP_FILE: &str = "map.pdf";

/// Verified files, ready to be saved.
pub(crate) struct Delivery {
    /// With the names of its programs, and all that the technologist should know of it as its warnings.
    pub plan: Plan,
    pub files: Vec<Program>,
    /// `None` for a plan that has no programs.
    naming: Option<Naming>,
    pass: Pass,
    /// The programs that this very plan had when it was last written out.
    earlier_names: Vec<String>,
}

/// What the user allows to be done to files that are there already.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leave {
    pub replace: bool,
    pub remove_stale: bool,
}

impl Delivery {
    /// The programs of a routed plan, or their dry runs. With no post there are none.
    pub fn new(mut plan: Plan, post: Option<&Post>, pass: Pass) -> Result<Self> {
        let earlier_names = program_names(&plan);
        let programs = post.map_or(Ok(Vec::new()), |post| super::programs(&mut plan, post))?;
        Self::of_programs(plan, post, pass, programs, earlier_names)
    }

    /// The same for a new nest, which is too dear to lose: a sheet that can have no program is named in a warning.
    pub fn of_sound_sheets(mut plan: Plan, post: Option<&Post>) -> Result<Self> {
        let Some(post) = post else { return Self::new(plan, None, Pass::Cut) };
        let earlier_names = program_names(&plan);
        let written = super::output::write_sheets(&mut plan, post)?;
        // Routing has said why a sheet has no route.
        for (_, refusal) in written.refusals.iter().filter(|(layout, _)| plan.layouts[*layout].route.is_some()) {
            let warning = msg!("sheet-refused", cause = refusal.to_message());
            if !plan.warnings.contains(&warning) {
                plan.warnings.push(warning);
            }
        }
        Self::of_programs(plan, Some(post), Pass::Cut, written.programs, earlier_names)
    }

    fn of_programs(
        mut plan: Plan,
        post: Option<&Post>,
        pass: Pass,
        programs: Vec<(usize, Program)>,
        earlier_names: Vec<String>,
    ) -> Result<Self> {
        let mut files = Vec::new();
        if let Some(post) = post {
            for (layout, program) in programs {
                let is_first_piece = plan.layouts[layout].program.as_ref() == Some(&program.name);
                match pass {
                    Pass::Cut => files.push(program),
                    Pass::Dry if is_first_piece => {
                        files.extend(post.write_dry_run(&plan.job, &plan.layouts[layout], layout + 1)?);
                    }
                    Pass::Dry => {}
                }
            }
        }
        plan.warnings = super::all_warnings(&plan, post);
        Ok(Self { naming: post.map(|post| post.naming(&plan.job)), plan, files, pass, earlier_names })
    }

    /// The test figure's dry run and its cut. `job` is the figure's, set up for a machine and a material.
    pub fn of_test_figure(post: &Post, job: Job) -> Result<Self> {
        let mut files = post.write_dry_run(&job, &test_figure().1, 1)?;
        files.push(post.try_out_for(&job)?.0);
        let speeds = speeds(&job);
        let chart = msg!(
            "post-test-chart",
            grade = &job.material.grade,
            thickness = job.material.thickness,
            machine = job.cutting.as_ref().and_then(|cutting| cutting.machine.clone()).unwrap_or_default(),
            feed = speeds.feed,
            seconds = speeds.pierce_seconds
        );
        let warnings = [msg!("post-test-advice"), chart].into_iter().chain(post.guesses()).collect();
        let plan = Plan { warnings, ..Plan::new(job) };
        Ok(Self { plan, files, naming: None, pass: Pass::Cut, earlier_names: Vec::new() })
    }

    /// Adds the cutting map, named to go beside the programs.
    pub fn add_map(&mut self, language: Language) -> Result<()> {
        let name = self.naming.as_ref().map_or(MAP_FILE.to_owned(), Naming::map);
        self.files.push(Program::new(name, report::cutting_map(&self.plan, language)?));
        Ok(())
    }

    /// What saving would meet on the drive.
    pub fn survey(&self, drive: &Drive) -> Survey {
        Survey::new(self, drive)
    }

    /// Saves all the files or none. Returns a warning of the stale programs that stay.
    pub fn save(&self, drive: &Drive, leave: Leave) -> Result<Option<Message>> {
        let survey = self.survey(drive);
        if !leave.replace && !survey.replaced.is_empty() {
            return Err(Error::input(msg!("usb-exists", names = survey.replaced.join(", "))).in_file(&drive.path));
        }
        self.write(drive, &survey, leave)
    }

    /// Saves the results of a run: the programs, the map and the plan, last. The order's own earlier results are
    /// replaced unasked, another order's only with leave, and programs of unknown origin with a warning.
    pub fn save_results(mut self, drive: &Drive, leave: Leave, language: Language) -> Result<Plan> {
        let survey = self.survey(drive);
        if !leave.replace {
            survey.spare_other_orders(drive)?;
        }
        let map = report::cutting_map(&self.plan, language)?;
        self.plan.warnings.extend(survey.warning_of_replaced());
        self.plan.warnings.extend(survey::warning_of_stale(&survey.stale).filter(|_| !leave.remove_stale));
        self.files.push(Program::new(MAP_FILE, map));
        self.files.push(Program::new(PLAN_FILE, self.plan.to_json().into_bytes()));
        let left = self.write(drive, &survey, leave)?;
        self.plan.warnings.extend(left.filter(|_| leave.remove_stale));
        Ok(self.plan)
    }

    /// Refuses, before the wait for a nest, a job whose first program would replace another order's.
    pub fn check_folder(job: &Job, post: &Post, drive: &Drive) -> Result<()> {
        let naming = post.naming(job);
        let names = drive.names().into_iter().filter(|name| naming.sheet_of(name, Pass::Cut) == Some(1));
        let files = names.map(|name| Program::new(name, Vec::new())).collect();
        let foreseen =
            Self { plan: Plan::new(job.clone()), files, naming: None, pass: Pass::Cut, earlier_names: Vec::new() };
        if foreseen.files.is_empty() { Ok(()) } else { foreseen.survey(drive).spare_other_orders(drive) }
    }

    fn write(&self, drive: &Drive, survey: &Survey, leave: Leave) -> Result<Option<Message>> {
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
        left.extend(survey.stale.iter().filter(|name| !leave.remove_stale || stays(name)).cloned());
        Ok(survey::warning_of_stale(&left))
    }
}

fn program_names(plan: &Plan) -> Vec<String> {
    plan.layouts.iter().filter_map(|layout| layout.program.clone()).collect()
}
