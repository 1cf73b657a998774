//! What a new order starts from: the usual figures, or those of an earlier order.

use super::machine::Equipment;
use super::reference::ReferenceData;
use super::usual_rules::usual_cooling;
use crate::model::{Cutting, Job, Material, Process, Stock};

/// For the first order of all. Without reference data these figures serve.
pub(crate) fn first_job(data: Option<&ReferenceData>) -> Job {
    let process = Process::Plasma;
    let mut first = Job {
        material: Material { grade: "Ст3".into(), thickness: 10.0, density: Some(7850.0), ..Material::default() },
        stock: vec![Stock::sheet("3000×1500", 3000.0, 1500.0)],
        spacing: 10.0,
        margin: 10.0,
        kerf: 2.0,
        cutting: Some(first_cutting(process)),
        ..Job::default()
    };
    // Nobody has stated any of this.
    first.count_all_as_looked_up();
    if let Some(data) = data {
        match data.machines.iter().find(|machine| machine.process == Some(process)) {
            Some(plasma) => data.equip(&mut first, plasma),
            None => data.complete(&mut first),
        };
    }
    first
}

fn first_cutting(process: Process) -> Cutting {
    let cooling = usual_cooling(process);
    Cutting { process, cooling, post: "linuxcnc".into(), lead_in: 6.0, lead_out: 2.0, ..Cutting::default() }
}

/// Names what a job is cut on; `None` asks for the layout only. Its figures are then for
/// [`follow`](ReferenceData::follow) to bring.
pub(crate) fn choose_equipment(job: &mut Job, chosen: Option<Equipment>) {
    let former = job.cutting.take();
    job.cutting = chosen.map(|chosen| {
        let cutting = former.unwrap_or_else(|| first_cutting(chosen.process));
        chosen.write_to(cutting)
    });
}

/// A job that has no time for cooling gets its process's usual share.
pub(crate) fn as_new_order(mut job: Job) -> Job {
    if let Some(cutting) = job.cutting.as_mut().filter(|cutting| cutting.cooling == 0.0) {
        cutting.cooling = usual_cooling(cutting.process);
    }
    job
}

/// What the next order takes over from this one. Remnants and counted sheets may be gone by then.
pub(crate) fn like(job: &Job) -> Job {
    let sizes = job.stock.iter().filter(|stock| !stock.is_remnant());
    Job {
        stock: sizes.map(unused).collect(),
        map: job.map,
        material: job.material.clone(),
        cutting: job.cutting.clone(),
        spacing: job.spacing,
        margin: job.margin,
        kerf: job.kerf,
        looked_up: job.looked_up.clone(),
        ..Job::default()
    }
}

/// Clamps stand on the table for the next sheet too, but defects were of one plate.
fn unused(stock: &Stock) -> Stock {
    let zones = stock.zones.iter().filter(|zone| zone.clamp).copied().collect();
    Stock { count: None, placed: Vec::new(), zones, price_per_kg: None, ..stock.clone() }
}

/// Marking is asked for one order, and would go unseen into the next.
#[cfg(feature = "window")]
pub(crate) fn without_marking(mut job: Job) -> Job {
    if let Some(cutting) = &mut job.cutting {
        cutting.marking = false;
        cutting.marking_text = false;
    }
    job
}

/// The same for a job of the same kind. `None` for bars and coils, which drawings of plates do not go on.
pub(crate) fn like_for_sheets(job: &Job) -> Option<Job> {
    if job.kind.lies_in_a_row() {
        return None;
    }
    let machine = job.machine.clone();
    Some(Job { kind: job.kind, die: job.die.clone(), shearing: job.shearing, machine, rates: job.rates, ..like(job) })
}
