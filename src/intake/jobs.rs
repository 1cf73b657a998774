//! A job for each batch, set up for its material, and a file for each job.

use std::path::{Path, PathBuf};

use super::{Batch, Intake, Stuff};
use crate::model::{Cutting, Job, Kind, Material, Plan, Process, Stock};
use crate::shop::{GradeNames, Shop};
use crate::text::{Language, Message};
use crate::{Result, files, planner};

/// Of a section that the reference data does not list, and of a saw's cut and trim, mm.
const USUAL_BAR: f64 = 12_000.0;
const SAW_KERF: f64 = 3.0;
const SAW_TRIM: f64 = 10.0;

pub(crate) fn first_cutting() -> Cutting {
    let process = Process::Plasma;
    Cutting {
        process,
        cooling: process.usual_cooling(),
        post: "linuxcnc".into(),
        lead_in: 6.0,
        lead_out: 2.0,
        ..Cutting::default()
    }
}

/// What an order starts from when there is no earlier one to follow. Without a database these figures serve.
pub(crate) fn first_job(shop: Option<&Shop>) -> Job {
    let mut first = Job {
        material: Material { grade: "Ст3".into(), thickness: 10.0, density: Some(7850.0), ..Material::default() },
        stock: vec![Stock::sheet("3000×1500", 3000.0, 1500.0)],
        spacing: 10.0,
        margin: 10.0,
        kerf: 2.0,
        cutting: Some(first_cutting()),
        ..Job::default()
    };
    let _ = shop.map(|shop| {
        let plasma = shop.machines()?.into_iter().find(|machine| machine.process == Some(Process::Plasma));
        plasma.map(|machine| shop.equip(&mut first, &machine)).transpose()?;
        shop.complete(&mut first)
    });
    first
}

/// A job that has no time for cooling gets its process's usual share.
pub(crate) fn as_new_order(mut job: Job) -> Job {
    if let Some(cutting) = job.cutting.as_mut().filter(|cutting| cutting.cooling == 0.0) {
        cutting.cooling = cutting.process.usual_cooling();
    }
    job
}

/// What the next order takes over from this one. Remnants and counted sheets may be gone by then.
pub(crate) fn setup_of(job: &Job) -> Job {
    let sizes = job.stock.iter().filter(|stock| !stock.is_remnant());
    Job {
        stock: sizes.map(|stock| Stock { count: None, placed: Vec::new(), ..stock.clone() }).collect(),
        material: job.material.clone(),
        cutting: job.cutting.clone(),
        spacing: job.spacing,
        margin: job.margin,
        kerf: job.kerf,
        ..Job::default()
    }
}

/// The same for a job of the same kind. `None` for bars and coils, which drawings of plates do not go on.
pub(crate) fn setup_for_sheets(job: &Job) -> Option<Job> {
    (!job.kind.lies_in_a_row()).then(|| Job {
        kind: job.kind,
        die: job.die.clone(),
        shearing: job.shearing,
        ..setup_of(job)
    })
}

impl Stuff {
    /// Gives a job this material, with the figures of the reference data for it.
    pub fn set_up(&self, job: &mut Job, shop: &Shop) -> Result<Vec<Message>> {
        let before = job.material.clone();
        let material = &mut job.material;
        if let Some(grade) = self.grade.as_ref().filter(|grade| !GradeNames::are_alike(grade, &before.grade)) {
            (material.grade, material.density, material.price_per_kg, material.thermal) =
                (grade.clone(), None, None, None);
        }
        material.thickness = self.thickness.unwrap_or(material.thickness);
        if self.section.is_some() && self.section != material.section {
            (material.section, material.kg_per_m) = (self.section.clone(), None);
        }
        if job.material == before {
            return Ok(Vec::new());
        }
        shop.take_chart(job)?;
        shop.complete(job)
    }
}

fn bar_job(section: &str, grade: &str, shop: &Shop) -> Result<Job> {
    let listed = shop.sections()?.into_iter().find(|listed| GradeNames::are_alike(&listed.name, section));
    let length = listed.map_or(USUAL_BAR, |listed| listed.length);
    Ok(Job {
        kind: Kind::Linear,
        material: Material { grade: grade.to_owned(), ..Material::default() },
        stock: vec![Stock { id: length.to_string(), length: Some(length), ..Stock::default() }],
        kerf: SAW_KERF,
        margin: SAW_TRIM,
        ..Job::default()
    })
}

impl Intake {
    /// A new order for each batch that does not join the open one, with the stock and machine of `like` for sheets.
    /// Each tells of all that was left out, since that may have belonged to any.
    pub fn plans(&self, batches: &[Batch], like: &Job, shop: &Shop, language: Language) -> Result<Vec<Plan>> {
        let is_one_of_several = batches.len() > 1;
        let plan = |batch: &Batch| {
            let mut job = match &batch.stuff.section {
                Some(section) => bar_job(section, &like.material.grade, shop)?,
                None => like.clone(),
            };
            let mut warnings = [self.omissions(), batch.notes.clone(), batch.stuff.set_up(&mut job, shop)?].concat();
            warnings.extend(batch.assumptions(&job).into_iter().filter(|_| is_one_of_several));
            let suffix = if is_one_of_several || batch.stuff.section.is_some() {
                batch.stuff.to_text(language)
            } else {
                String::new()
            };
            job.name = format!("{}, {suffix}", self.name).trim_matches([',', ' ']).to_owned();
            job.add_parts(batch.lines.iter().map(|line| line.part.clone()));
            let mut plan = Plan { warnings, ..Plan::new(job) };
            plan.validate()?;
            planner::refresh(&mut plan);
            Ok(plan)
        };
        batches.iter().filter(|batch| !batch.joins_open).map(plan).collect()
    }
}

/// Each under its order's name. No file is replaced: a name that is taken gets a number.
pub(crate) fn save_all(plans: &[Plan], folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    files::create_folder(folder)?;
    let save = |plan: &Plan| {
        let safe = files::safe_name(&format!("{}.{extension}", plan.job.name));
        let stem = safe.strip_suffix(extension).unwrap_or(&safe).trim_end_matches('.');
        let path = |stem: &str| folder.join(format!("{stem}.{extension}"));
        let path = path(&crate::model::free_name(stem, |stem| path(stem).exists()));
        files::write(&path, &crate::import::PlanFile::of(plan)?.bytes).map(|()| path)
    };
    plans.iter().map(save).collect()
}
