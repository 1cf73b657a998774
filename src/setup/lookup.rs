//! One pass over a job, which offers each figure what the reference data has for it.
//!
//! The steps come in order, as later figures follow from earlier ones: the mass of a metre from the density, the bridges
//! from the material group, and the rules from the lead-in.

use super::blanking;
use super::charts::Chart;
use super::machine::Machine;
use super::merge::{Merge, Reach};
use super::reference::{ReferenceData, kg_per_m, material_group};
use super::usual_rules::Ruling;
use crate::model::{ChartFigure, Cutting, Die, Job, LookedUp, MachineRules, Material, Technology, Thermal};
use crate::text::{Message, Origin, Warning, msg};

pub(super) struct Lookup<'a> {
    data: &'a ReferenceData,
    job: &'a mut Job,
    record: LookedUp,
    merge: Merge,
    warnings: Vec<Warning>,
}

impl<'a> Lookup<'a> {
    pub fn new(data: &'a ReferenceData, job: &'a mut Job, reach: Reach) -> Self {
        let record = job.looked_up.take().map(|record| *record).unwrap_or_default();
        Self { data, job, record, merge: Merge::new(reach), warnings: Vec::new() }
    }

    /// What a grade gives is renewed only with the grade.
    fn merge_of_grade(&self) -> Merge {
        let is_same = self.data.grades.are_one_grade(&self.record.material.grade, &self.job.material.grade);
        Merge::new(if is_same { Reach::Missing } else { self.merge.reach })
    }

    pub fn material(&mut self) {
        let of_grade = self.merge_of_grade();
        let grade = self.data.grade(&self.job.material.grade);
        let own = &mut self.job.material;
        let record = &mut self.record.material;
        of_grade.value(&mut own.density, &mut record.density, grade.map(|grade| grade.density));
        of_grade.value(&mut own.price_per_kg, &mut record.price_per_kg, grade.and_then(|grade| grade.price_per_kg));
        if self.job.cutting.is_some() || own.thermal.is_some() {
            let thermal = grade.and_then(|grade| Thermal::of_family(&grade.family));
            of_grade.value(&mut own.thermal, &mut record.thermal, thermal);
        }
        if own.density.is_none() && !own.grade.trim().is_empty() {
            self.warnings.push(Warning::decision(Origin::Reference, msg!("shop-unknown-grade", grade = &own.grade)));
        }
        let Some(name) = &own.section else { return };
        let section = self.data.section(name);
        let found = section.zip(own.density).map(|(section, density)| kg_per_m(section.kg_per_m, density));
        if self.merge.value(&mut own.kg_per_m, &mut record.kg_per_m, found) && section.is_none() {
            self.warnings.push(unknown_name(name, msg!("register-sections")));
        }
    }

    pub fn least_remnant(&mut self) {
        let least = if self.job.kind.cuts_bars() { [self.data.least_bar, 1.0] } else { self.data.least_remnant };
        self.job.least_remnant.get_or_insert(least);
    }

    pub fn die(&mut self) {
        if !self.job.kind.uses_die() {
            return;
        }
        let group = material_group(self.data.grade(&self.job.material.grade));
        let is_other_grade = self.merge_of_grade().reach != Reach::Missing;
        if self.job.die.as_ref().is_none_or(|die| is_other_grade && die.group == self.record.group) {
            self.job.die.get_or_insert_with(Die::default).group = group;
            self.record.group = group;
        }
        let Some(die) = &mut self.job.die else { return };
        let bridges = self.data.bridges(die.group, self.job.material.thickness);
        let tolerances = self.data.tolerances(self.job.material.thickness);
        self.merge.value(&mut die.bridges, &mut self.record.bridges, bridges.clone());
        self.merge.value(&mut die.tolerances, &mut self.record.tolerances, tolerances.clone());
        if die.bridges != bridges || die.tolerances != tolerances {
            self.merge.kept.push(msg!("die-allowances"));
        }
    }

    /// The table and the timing are the machine's own, whatever the job says. A job that names no known machine keeps its own.
    pub fn machine(&mut self) {
        let machine = self.data.named_machine(self.job);
        let Some(cutting) = &mut self.job.cutting else { return };
        match (machine, &cutting.machine) {
            (Some(machine), _) => {
                cutting.table = machine.table();
                cutting.timing = machine.timing;
                if cutting.post.is_empty() {
                    cutting.post = machine.post.clone().unwrap_or_default();
                }
                if machine.process != Some(cutting.process) {
                    let doubt = msg!("setup-machine-of-other-process", machine = &machine.name);
                    self.warnings.push(Warning::decision(Origin::Reference, doubt));
                }
            }
            (None, Some(name)) => self.warnings.push(unknown_name(name, msg!("register-machines"))),
            (None, None) => {}
        }
    }

    /// The kerf and gaps of a saw or of shears. A saw's own kerf comes before that of the chart.
    pub fn gaps_of(&mut self, machine: &Machine) {
        let row = self.data.chart(machine, &self.job.material);
        if row.is_none() && machine.limits.kerf.is_none() {
            self.warnings.push(no_chart(&self.job.material));
        }
        let chart = row.unwrap_or_else(|| self.data.nearest_chart(machine, &self.job.material));
        self.gaps(&Chart { kerf: machine.limits.kerf.unwrap_or(chart.kerf), ..chart });
    }

    /// What a job takes from the saw, shears or press that it names, and from its section.
    pub fn blanking(&mut self) {
        self.data.take_section(self.job);
        match self.data.blanking_machine(self.job) {
            Some(Ok(machine)) => {
                if self.job.kerf == 0.0 && self.job.kind.cuts_bars() {
                    let charted = self.data.chart(machine, &self.job.material).map(|chart| chart.kerf);
                    self.job.kerf = machine.limits.kerf.or(charted).unwrap_or(0.0);
                    self.record.cutting.kerf = self.job.kerf;
                }
                self.warnings.extend(blanking::take_limits(self.job, machine, false));
                blanking::take_rates(self.job, machine);
            }
            Some(Err(doubt)) => self.warnings.push(doubt),
            None => {}
        }
    }

    /// Returns whether the kerf was taken.
    fn gaps(&mut self, chart: &Chart) -> bool {
        let job = &mut *self.job;
        let record = &mut self.record;
        let has_kerf = self.merge.length(&Job::KERF.field, &mut job.kerf, &mut record.cutting.kerf, chart.kerf);
        self.merge.length(&Job::SPACING.field, &mut job.spacing, &mut record.spacing, chart.spacing);
        self.merge.length(&Job::MARGIN.field, &mut job.margin, &mut record.margin, chart.margin);
        has_kerf
    }

    /// Where no row serves, the nearest one gives the kerf, gaps and leads, and they are marked as uncharted.
    pub fn chart(&mut self) {
        self.drop_unknown_mode();
        let Some(before) = self.job.cutting.clone() else { return };
        let row = self.data.chart_of_job(self.job);
        let has_row = row.is_some();
        let chart = row.unwrap_or_else(|| self.data.nearest_chart_of_job(self.job));
        let took_kerf = self.gaps(&chart);
        let Some(own) = &mut self.job.cutting else { return };
        let record = &mut self.record.cutting;
        let merge = &mut self.merge;
        let took_in = merge.length(&Cutting::LEAD_IN.field, &mut own.lead_in, &mut record.lead_in, chart.lead_in);
        merge.length(&Cutting::LEAD_OUT.field, &mut own.lead_out, &mut record.lead_out, chart.lead_out);
        let took_speeds = merge.group(&mut own.chart, &mut record.chart, chart.speeds);
        let took_costs = merge.group(&mut own.costs, &mut record.costs, chart.costs);
        technology(merge, &mut own.technology, &mut record.technology, chart.technology);

        let is_renewed = merge.reach != Reach::Missing;
        if is_renewed {
            own.uncharted.clear();
        }
        // A job that leaves its kerf out has 0, and with no row nothing says that this is meant.
        let omits_kerf = before.chart.is_none() && self.job.kerf == 0.0;
        if omits_kerf && has_row && before.machine.is_some() && chart.kerf > 0.0 {
            self.warnings.push(Warning::decision(Origin::Setup, msg!("setup-no-kerf", kerf = chart.kerf)));
        }
        // Speeds that were stated for another material are no better than none.
        let has_old_speeds = is_renewed && !has_row && !took_speeds;
        let doubts = [
            (ChartFigure::Feed, has_old_speeds),
            (ChartFigure::Dwell, has_old_speeds || has_row && took_speeds && !chart.has_dwell),
            (ChartFigure::Kerf, !has_row && (took_kerf || omits_kerf)),
            (ChartFigure::Leads, !has_row && took_in),
        ];
        for (figure, is_uncharted) in doubts {
            if is_uncharted && !own.uncharted.contains(&figure) {
                own.uncharted.push(figure);
            }
        }
        // An unknown grade has its own warning.
        let is_known = is_renewed || self.data.grade(&self.job.material.grade).is_some();
        if !has_row && is_known && (took_speeds || took_costs) {
            self.warnings.push(no_chart(&self.job.material));
        }
    }

    fn drop_unknown_mode(&mut self) {
        let Some(mode) = self.job.mode() else { return };
        let machine = self.data.chosen_machine(self.job);
        if machine.is_some_and(|machine| self.data.chart_in(mode, machine, &self.job.material).is_some()) {
            return;
        }
        let thickness = self.job.material.thickness;
        let doubt = mode.name().map(|mode| msg!("setup-no-such-mode", mode = mode, thickness = thickness));
        self.warnings.extend(doubt.map(|doubt| Warning::decision(Origin::Setup, doubt)));
        if let Some(cutting) = &mut self.job.cutting {
            cutting.mode = None;
        }
    }

    /// A job that names no machine has no rules, unless the user has asked for the usual ones.
    pub fn rules(&mut self) {
        let machine = self.data.chosen_machine(self.job);
        let Some(own) = &self.job.cutting else { return };
        let usual = Ruling::usual(own.process, self.job.material.thickness, own.lead_in);
        let is_asked_for = self.record.cutting.machine_rules.is_some() && self.record.machine == own.machine;
        match machine {
            Some(machine) => self.take_rules(Some(machine.rules.over(usual))),
            None => self.take_rules(is_asked_for.then_some(usual)),
        }
    }

    fn take_rules(&mut self, found: Option<Ruling>) {
        let Some(own) = &mut self.job.cutting else { return };
        let record = &mut self.record.cutting;
        let is_switched_off = own.machine_rules == Some(MachineRules::default());
        if is_switched_off && own.machine_rules != record.machine_rules {
            return;
        }
        let had_rules = own.machine_rules.is_some();
        self.merge.group(&mut own.machine_rules, &mut record.machine_rules, found.map(|found| found.rules));
        let Ruling { least_hole, small_hole, .. } = found.unwrap_or_default();
        if had_rules {
            self.merge.length(&Cutting::LEAST_HOLE.field, &mut own.least_hole, &mut record.least_hole, least_hole);
            self.merge.length(&Cutting::SMALL_HOLE.field, &mut own.small_hole, &mut record.small_hole, small_hole);
        } else {
            // The sizes of holes come with the rules, unless the job states its own.
            self.merge.value(&mut own.least_hole, &mut record.least_hole, least_hole);
            self.merge.value(&mut own.small_hole, &mut record.small_hole, small_hole);
        }
    }

    /// Stores the record in the job, and returns the warnings.
    pub fn finish(mut self) -> Vec<Warning> {
        let Material { grade, thickness, section, .. } = self.job.material.clone();
        self.record.material = Material { grade, thickness, section, ..self.record.material };
        self.record.process = self.job.cutting.as_ref().map(|cutting| cutting.process);
        self.record.machine = self.job.cutting.as_ref().and_then(|cutting| cutting.machine.clone());
        self.record.mode = self.job.mode().cloned();
        self.job.looked_up = Some(Box::new(self.record));
        if self.merge.reach != Reach::Missing
            && let Some(figures) = Message::list(self.merge.kept)
        {
            self.warnings.push(Warning::decision(Origin::Setup, msg!("setup-kept", figures = figures)));
        }
        self.warnings
    }
}

/// Where the user has stated only some of a row's figures, its words still go with the rest.
fn technology(
    merge: &mut Merge,
    own: &mut Option<Technology>,
    record: &mut Option<Technology>,
    found: Option<Technology>,
) {
    let row = found.clone().unwrap_or_default();
    if merge.value(own, record, found) {
        return;
    }
    merge.group(own, record, Some(row.clone()));
    if let (Some(own), Some(record)) = (own, record) {
        merge.value(&mut own.nozzle, &mut record.nozzle, row.nozzle);
        merge.value(&mut own.gas, &mut record.gas, row.gas);
        merge.value(&mut own.family, &mut record.family, row.family);
    }
}

fn unknown_name(name: &str, register: Message) -> Warning {
    Warning::decision(Origin::Reference, msg!("shop-unknown-name", name = name, register = register))
}

pub(super) fn no_chart(material: &Material) -> Warning {
    let message = msg!("shop-no-chart", grade = &material.grade, thickness = material.thickness);
    Warning::decision(Origin::Chart, message)
}
