//! What a new order starts from: the last one's settings, or the example.

use crate::gui::Session;
use crate::model::{Cutting, Job, Material, Plan, Process, Stock};
use crate::shop::Shop;
use crate::text::{Language, tr};
use crate::{Result, files, import};

macro_rules! embedded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/examples/frame/", $name)))),*]
    };
}

const EXAMPLE: [(&str, &str); 9] = embedded![
    "job.json",
    "base.dxf",
    "bracket.dxf",
    "cheek.dxf",
    "flange.dxf",
    "gusset.dxf",
    "lug.dxf",
    "rib.dxf",
    "washer.dxf"
];

pub(super) fn first_cutting() -> Cutting {
    Cutting { process: Process::Plasma, post: "linuxcnc".into(), lead_in: 6.0, lead_out: 2.0, ..Cutting::default() }
}

pub(in crate::gui) fn blank(session: &Session) -> Job {
    let mut first = Job {
        material: Material { grade: "Ст3".into(), thickness: 10.0, density: Some(7850.0), ..Material::default() },
        stock: vec![Stock::sheet("3000×1500", 3000.0, 1500.0)],
        spacing: 10.0,
        margin: 10.0,
        kerf: 2.0,
        cutting: Some(first_cutting()),
        ..Job::default()
    };
    if let Some(last) = session.settings.last_setup.clone().filter(|job| Plan::new(job.clone()).validate().is_ok()) {
        return last;
    }
    // Without the database the figures above serve; the Order step will say what is wrong with it.
    let _ = Shop::open_or_default(session.database.as_deref()).and_then(|shop| {
        let plasma = shop.machines()?.into_iter().find(|machine| machine.process == Some(Process::Plasma));
        plasma.map(|machine| shop.equip(&mut first, &machine)).transpose()?;
        shop.complete(&mut first)
    });
    first
}

/// What the next order takes over from this one. Remnants and counted sheets may be gone by then.
pub(super) fn setup_of(job: &Job) -> Job {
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

/// It is unpacked and read like any user's order.
pub(in crate::gui) fn example(language: Language) -> Result<Plan> {
    let folder = tempfile::tempdir().map_err(|error| files::write_error(&std::env::temp_dir(), &error))?;
    for (name, text) in EXAMPLE {
        let path = folder.path().join(name);
        std::fs::write(&path, text).map_err(|error| files::write_error(&path, &error))?;
    }
    let mut plan = import::read_job(&folder.path().join(EXAMPLE[0].0))?;
    plan.job.name = tr!(language, "example-frame");
    for (part, name) in plan.job.parts.iter_mut().zip(tr!(language, "example-frame-parts").split(", ")) {
        name.clone_into(&mut part.id);
    }
    Ok(plan)
}
