//! What a job takes from its saw, shears or press, and from its section.

use super::machine::Machine;
use super::reference::ReferenceData;
use crate::model::{Described, Die, Figure, Job, Kind, Part, Plan, Rates, Sawing, Shearing};
use crate::text::{Origin, Warning, machine_name, msg};

/// Which of two figures asks less of a machine.
#[derive(Clone, Copy)]
enum Safer {
    Smaller,
    Greater,
}

/// Gives a job the limits of its machine, where 0 is no limit.
struct Limiting {
    /// The machine has just been chosen, so the job's figures were another's.
    replaces: bool,
    warnings: Vec<Warning>,
}

impl Limiting {
    fn take<T>(&mut self, owner: &mut T, figure: &Figure<T>, limit: Option<f64>, safer: Safer) {
        let Some(found) = limit.filter(|limit| *limit > 0.0) else { return };
        let own = (figure.get)(owner).filter(|own| *own > 0.0 && !self.replaces);
        if let Some(own) = own {
            if matches!(safer, Safer::Smaller if own <= found) || matches!(safer, Safer::Greater if own >= found) {
                return;
            }
            let taken = msg!("blanking-limit-taken", name = figure.field.title(), own = own, found = found);
            self.warnings.push(Warning::decision(Origin::Setup, taken));
        }
        (figure.set)(owner, Some(found));
    }
}

/// A job may keep within its machine's limits, but not go beyond them. With `replaces`, it takes them all.
pub(super) fn take_limits(job: &mut Job, machine: &Machine, replaces: bool) -> Vec<Warning> {
    let limits = machine.limits;
    let mut limiting = Limiting { replaces, warnings: Vec::new() };
    match job.kind {
        Kind::Linear => {
            limiting.take(&mut job.sawing, &Sawing::CLAMP, limits.clamp, Safer::Greater);
            limiting.take(&mut job.sawing, &Sawing::MOST_MITRE, limits.most_mitre, Safer::Smaller);
            limiting.take(&mut job.sawing, &Sawing::BUNDLE, limits.bundle, Safer::Smaller);
        }
        Kind::Guillotine => {
            // Shears that state no blade cannot cut more than their table is wide.
            limiting.take(&mut job.shearing, &Shearing::BLADE, limits.blade.or(machine.width), Safer::Smaller);
            limiting.take(&mut job.shearing, &Shearing::GAUGE, limits.gauge, Safer::Smaller);
            limiting.take(&mut job.shearing, &Shearing::LEAST_STRIP, limits.least_strip, Safer::Greater);
        }
        Kind::Stamping => {
            if let Some(die) = &mut job.die {
                limiting.take(die, &Die::MAX_WIDTH, limits.max_width, Safer::Smaller);
            }
        }
        Kind::Contour | Kind::Coil => {}
    }
    limiting.warnings
}

/// Fills in the times and the price that the job leaves out.
pub(super) fn take_rates(job: &mut Job, machine: &Machine) {
    for figure in Rates::FIGURES {
        let rate = (figure.get)(&job.rates).or((figure.get)(&machine.rates));
        (figure.set)(&mut job.rates, rate);
    }
}

impl ReferenceData {
    /// The saw, shears or press that a job names. The error says why it cannot be used.
    pub(super) fn blanking_machine(&self, job: &Job) -> Option<Result<&Machine, Warning>> {
        let name = job.machine.as_ref()?;
        let doubt = match self.machine(name) {
            Some(machine) if machine.kind == job.kind && !job.kind.is_routed() => return Some(Ok(machine)),
            Some(_) => msg!("blanking-wrong-machine", machine = machine_name(name)),
            None => msg!("shop-unknown-name", name = name, register = msg!("register-machines")),
        };
        Some(Err(Warning::decision(Origin::Reference, doubt)))
    }

    /// Gives a job of mitred pieces the depth and the symmetry of its section, where it leaves them out.
    pub fn take_section(&self, job: &mut Job) {
        let section = job.material.section.as_ref().and_then(|name| self.section(name));
        if let Some(section) = section.and_then(|section| section.cross_section())
            && job.parts.iter().any(Part::is_mitred)
        {
            job.take_section(section);
        }
    }

    /// A plan of an earlier version states no symmetry, and may have turned pieces that its section does not allow.
    pub(super) fn wrongly_turned(&self, plan: &Plan) -> Option<Warning> {
        if !plan.job.kind.cuts_bars() || plan.job.sawing.symmetry.is_some() {
            return None;
        }
        let mut job = plan.job.clone();
        self.take_section(&mut job);
        job.sawing.symmetry = job.likely_symmetry();
        let is_turned = |part: &&Part| {
            let mut pieces = plan.layouts.iter().flat_map(|layout| &layout.placements);
            part.is_mitred() && pieces.any(|piece| piece.part == part.id && !job.section_allows(part, piece))
        };
        let parts: Vec<&str> = job.parts.iter().filter(is_turned).map(|part| part.id.as_str()).collect();
        let doubt = msg!("bars-turned-before", parts = parts.join(", "));
        (!parts.is_empty()).then(|| Warning::decision(Origin::Reference, doubt))
    }
}
