//! What a new order starts from: the last one's settings.

use crate::Result;
use crate::gui::Session;
use crate::model::{Cutting, Job, Material, Plan, Process, Stock};
use crate::shop::Shop;
use crate::text::Language;

/// A kind of cutting, as the start page and the New menu offer it.
pub(in crate::gui) struct Offer {
    pub name: String,
    /// One sentence on what it is for.
    pub about: String,
    pub blank: fn(&Session) -> Job,
    pub example: fn(Language) -> Result<Plan>,
}

pub(in crate::gui) fn first_cutting() -> Cutting {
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
pub(in crate::gui) fn setup_of(job: &Job) -> Job {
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
