//! When a job takes figures from the reference data: as it is opened, and as its material or machine changes.

use super::blanking;
use super::lookup::Lookup;
use super::machine::{Equipment, Machine};
use super::merge::Reach;
use super::metal::Metal;
use super::reference::ReferenceData;
use super::usual_rules::{Ruling, usual_cooling};
use super::variety::Fit;
use crate::model::{Job, LookedUp, Material, Plan, ProcessFigures, Timing};
use crate::text::{Message, Origin, Warning, msg};

/// The warnings that no longer hold once a job's material or machine has changed.
pub(crate) const OUTDATED_BY_CHANGE: &[Origin] = &[Origin::Setup, Origin::Reference, Origin::Chart];

impl ReferenceData {
    /// Fills in what the job leaves out. If its file names another material or machine than its figures were looked up
    /// for, those are renewed too.
    pub fn complete(&self, job: &mut Job) -> Vec<Warning> {
        let is_outdated = job.looked_up.as_ref().is_some_and(|record| !self.holds_for(record, job));
        self.look_up(job, if is_outdated { Reach::LookedUp } else { Reach::Missing })
    }

    /// The same with the warnings put in the plan. One that is laid out takes only what its nests and routes do not
    /// depend on: masses, prices, speeds where it has none, and its machine's table and timing.
    pub fn complete_plan(&self, plan: &mut Plan) {
        let warnings =
            if plan.layouts.is_empty() { self.complete(&mut plan.job) } else { self.complete_laid_out(plan) };
        plan.outdate(&[Origin::Reference]);
        plan.warn(warnings);
    }

    fn complete_laid_out(&self, plan: &mut Plan) -> Vec<Warning> {
        // Remnants that have been decided are on the map, and the shop's least size must not change them.
        let has_remnants = plan.layouts.iter().any(|layout| layout.decided_remnants(&plan.job).is_some());
        let has_speeds = plan.job.cutting.as_ref().is_some_and(|cutting| cutting.chart.is_some());
        let technology = plan.job.cutting.as_ref().and_then(|cutting| cutting.technology.clone());
        let mut lookup = Lookup::new(self, &mut plan.job, Reach::Missing);
        lookup.material();
        if !has_remnants {
            lookup.least_remnant();
        }
        lookup.machine();
        lookup.chart();
        let mut warnings = lookup.finish();
        warnings.extend(self.wrongly_turned(plan));
        if let Some(Ok(machine)) = self.blanking_machine(&plan.job) {
            blanking::take_rates(&mut plan.job, machine);
        }
        // A row's heights and current go with its own speeds, not with those that the plan was made with.
        if has_speeds && let Some(cutting) = &mut plan.job.cutting {
            cutting.technology = technology;
        }
        warnings
    }

    /// Renews the looked-up figures of a job that an edit has made from `before`. Stated figures stay, with a warning,
    /// unless they were facts of the former metal or process. Returns `None` if neither material nor machine has changed.
    pub fn follow(&self, before: &Job, job: &mut Job) -> Option<Vec<Warning>> {
        let group = |job: &Job| job.die.as_ref().map(|die| die.group);
        let is_same_metal = Metal::of_job(before).is_same(&Metal::of_job(job), &self.grades);
        let is_cut_alike = Equipment::of(before) == Equipment::of(job) && before.mode() == job.mode();
        if is_same_metal && is_cut_alike && group(before) == group(job) {
            return None;
        }
        let mut record = job.looked_up.take().map_or_else(|| LookedUp::none_of(before), |record| *record);
        let mut warnings = Vec::from_iter(self.drop_facts_of_metal(before, job, &record.material));
        warnings.extend(self.follow_equipment(before, job, &mut record));
        job.looked_up = Some(Box::new(record));
        warnings.extend(self.look_up(job, Reach::Unstated));
        Some(warnings)
    }

    /// Gives a job this material.
    pub fn set_metal(&self, job: &mut Job, metal: &Metal) -> Option<Vec<Warning>> {
        let before = job.clone();
        metal.write_to(&mut job.material, &self.grades);
        self.follow(&before, job)
    }

    /// Gives a job this machine with its figures, also if it names the machine already.
    pub fn equip(&self, job: &mut Job, machine: &Machine) -> Vec<Warning> {
        let before = job.clone();
        job.cutting = machine.equipment().map(|equipment| equipment.write_to(job.cutting.take().unwrap_or_default()));
        let Some(cutting) = &mut job.cutting else { return self.equip_for_blanking(job, machine) };
        if let Some(post) = &machine.post {
            cutting.post.clone_from(post);
        }
        self.follow(&before, job).unwrap_or_else(|| self.look_up(job, Reach::Unstated))
    }

    fn equip_for_blanking(&self, job: &mut Job, machine: &Machine) -> Vec<Warning> {
        job.machine = Some(machine.name.clone());
        job.rates = machine.rates;
        let uses_die = job.kind.uses_die();
        let mut lookup = Lookup::new(self, job, Reach::Unstated);
        lookup.material();
        lookup.least_remnant();
        if uses_die {
            lookup.die()
        } else {
            lookup.gaps_of(machine)
        }
        let mut warnings = lookup.finish();
        self.take_section(job);
        warnings.extend(blanking::take_limits(job, machine, true));
        warnings
    }

    /// Replaces the stated figures of the machine and the die by the reference data's.
    pub fn restore(&self, job: &mut Job) -> Vec<Warning> {
        let material = job.looked_up.as_ref().map_or(&job.material, |record| &record.material).clone();
        job.looked_up = Some(Box::new(LookedUp { material, ..LookedUp::all_of(job) }));
        self.look_up(job, Reach::Unstated)
    }

    /// Switched off, the rules are all zero and not absent, or the machine's would come back.
    pub fn switch_rules(&self, job: &mut Job, are_on: bool) {
        let own_rules = self.chosen_machine(job).map(|machine| machine.rules.clone()).unwrap_or_default();
        let mut record = job.looked_up.take().unwrap_or_else(|| Box::new(LookedUp::none_of(job)));
        if let Some(cutting) = &mut job.cutting {
            let ruling = own_rules.over(Ruling::usual(cutting.process, job.material.thickness, cutting.lead_in));
            record.cutting.machine_rules = Some(ruling.rules);
            record.cutting.least_hole = ruling.least_hole;
            record.cutting.small_hole = ruling.small_hole;
            let taken = if are_on { ruling } else { Ruling::default() };
            cutting.machine_rules = Some(taken.rules);
            cutting.least_hole = taken.least_hole;
            cutting.small_hole = taken.small_hole;
        }
        job.looked_up = Some(record);
    }

    fn look_up(&self, job: &mut Job, reach: Reach) -> Vec<Warning> {
        let mut lookup = Lookup::new(self, job, reach);
        lookup.material();
        lookup.least_remnant();
        lookup.die();
        lookup.blanking();
        lookup.machine();
        lookup.chart();
        lookup.rules();
        lookup.finish()
    }

    /// Whether the record is of the job's present material and machine.
    fn holds_for(&self, record: &LookedUp, job: &Job) -> bool {
        let equipment = record.process.map(|process| Equipment { machine: record.machine.clone(), process });
        Metal::of(job.kind, &record.material).is_same(&Metal::of_job(job), &self.grades)
            && equipment == Equipment::of(job)
            && record.mode.as_ref() == job.mode()
    }

    /// A density or a price that was stated for one metal says nothing of another.
    fn drop_facts_of_metal(&self, before: &Job, job: &mut Job, record: &Material) -> Option<Warning> {
        let former = Metal::of_job(before);
        let is_other_grade = !self.grades.are_one_grade(&before.material.grade, &job.material.grade);
        let is_other_size =
            Metal { grade: None, ..former.clone() }.fit(&Metal::of_job(job), &self.grades) == Fit::Other;
        let mut figures = Vec::new();
        // Figures that were stated before the grade was are meant for it.
        if is_other_grade && former.grade.is_some() {
            figures.extend([Material::DENSITY, Material::PRICE]);
            job.material.thermal = None;
        }
        if is_other_size && before.material.section.is_some() {
            figures.push(Material::KG_PER_M);
            // These were of the former section, and the new one brings its own.
            job.sawing.symmetry = None;
            if job.material.section.as_ref().is_some_and(|name| self.section(name).is_some()) {
                job.sawing.depth = 0.0;
            }
        }
        let mut dropped = Vec::new();
        for figure in figures {
            let own = (figure.get)(&job.material);
            if own.is_some() && own != (figure.get)(record) {
                dropped.push(figure.field.caption());
            }
            (figure.set)(&mut job.material, None);
        }
        if is_other_size || is_other_grade && former.grade.is_some() {
            for stock in &mut job.stock {
                stock.price_per_kg = None;
                if stock.price.take().is_some() {
                    dropped.push(msg!("setup-price-of-stock", stock = &stock.id));
                }
            }
        }
        let message = msg!("setup-dropped", metal = former.name()?, figures = Message::list(dropped)?);
        Some(Warning::note(Origin::Setup, message))
    }

    /// A machine brings its own table and post, and another process its own kerf, leads, speeds, prices and rules.
    fn follow_equipment(&self, before: &Job, job: &mut Job, record: &mut LookedUp) -> Option<Warning> {
        let former = Equipment::of(before);
        if former == Equipment::of(job) {
            return None;
        }
        let post = self.chosen_machine(job).and_then(|machine| machine.post.clone());
        let own = ProcessFigures::of(job);
        let cutting = job.cutting.as_mut()?;
        cutting.table = None;
        cutting.mode = None;
        cutting.timing = Timing::default();
        if let Some(post) = post {
            cutting.post = post;
        }
        let former_process = former.map(|former| former.process);
        if former_process == Some(cutting.process) {
            return None;
        }
        let has_stated = std::mem::replace(&mut record.cutting, own.clone()) != own;
        if cutting.cooling == usual_cooling(former_process?) {
            cutting.cooling = usual_cooling(cutting.process);
        }
        has_stated.then(|| Warning::note(Origin::Setup, msg!("setup-other-process")))
    }
}
