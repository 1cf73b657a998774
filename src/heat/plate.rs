//! The plate and the tool: how much heat a cut leaves, and how it spreads and fades.

use std::f64::consts::PI;

use crate::model::{CutChart, Cutting, Job, Process, Thermal};
use crate::text::{Message, msg};

/// °C.
const SHOP_TEMPERATURE: f64 = 20.0;
/// From each face, by convection and radiation, W/(mm²·K). Assumed.
const FACE_LOSS: f64 = 2e-5;
/// A slow line source holds a kerf's walls at the melting point with this power for each mm of thickness, over the
/// conductivity and the rise. It is a straight-line fit to the closed form.
const CONDUCTION: f64 = 1.6;
/// A pierce starts cold, so on average it takes this share of that power. Assumed.
const PIERCE_SHARE: f64 = 0.5;

/// Heat is counted as the rise that it gives an area of the plate, in K·mm².
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plate {
    /// mm²/s.
    pub(super) diffusivity: f64,
    /// In this time the faces lose all but 1/e of the heat, s.
    pub fading_seconds: f64,
    /// Left by each mm of cut, whatever its feed.
    heat_a_mm: f64,
    /// Conducted into the plate in each second of cutting.
    heat_a_second: f64,
    /// For each K.
    expansion: f64,
    pub chart: CutChart,
}

/// Why a job has no heat figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unmodelled {
    /// Its process brings no heat.
    Cold,
    NoSpeeds,
    NoThickness,
}

impl Unmodelled {
    /// What the user can supply to get them.
    pub fn lack(self) -> Option<Message> {
        match self {
            Self::Cold => None,
            Self::NoSpeeds => Some(msg!("heat-no-speeds")),
            Self::NoThickness => Some(msg!("heat-no-thickness")),
        }
    }
}

/// What a process leaves in the plate, over the least that melts its kerf. An arc and a flame also heat the top. Assumed.
fn excess(process: Process) -> Option<f64> {
    match process {
        Process::Laser => Some(1.0),
        Process::Plasma => Some(2.0),
        Process::Oxyfuel => Some(1.25),
        Process::Waterjet => None,
    }
}

impl Plate {
    pub fn new(job: &Job, cutting: &Cutting) -> Result<Self, Unmodelled> {
        let excess = excess(cutting.process).ok_or(Unmodelled::Cold)?;
        let chart = cutting.chart.ok_or(Unmodelled::NoSpeeds)?;
        let thickness = Some(job.material.thickness).filter(|mm| *mm > 0.0).ok_or(Unmodelled::NoThickness)?;
        let metal = job.material.thermal.unwrap_or(Thermal::CARBON_STEEL);
        let joules_a_cubic_mm = metal.capacity / 1e3;
        let diffusivity = metal.conductivity / metal.capacity;
        let rise = excess * (metal.melting - SHOP_TEMPERATURE);
        Ok(Self {
            diffusivity,
            fading_seconds: joules_a_cubic_mm * thickness / (2.0 * FACE_LOSS),
            heat_a_mm: rise * job.kerf,
            heat_a_second: rise * CONDUCTION * diffusivity,
            expansion: metal.expansion / 1e6,
            chart,
        })
    }

    /// What stays in the plate once the melt is blown out.
    pub(super) fn heat_of_cut(&self, length: f64, seconds: f64) -> f64 {
        self.heat_a_mm * length + self.heat_a_second * seconds
    }

    pub(super) fn heat_of_pierce(&self, seconds: f64) -> f64 {
        PIERCE_SHARE * self.heat_a_second * seconds
    }

    /// The mean square distance that heat has travelled after so many seconds, mm².
    pub fn spread(&self, age: f64) -> f64 {
        4.0 * self.diffusivity * age
    }

    /// The rise that a unit of heat of this age and spread gives at a distance, whose square is given.
    #[inline]
    pub fn rise(&self, age: f64, spread: f64, square_distance: f64) -> f64 {
        (-square_distance / spread - age / self.fading_seconds).exp() / (PI * spread)
    }

    /// How much shorter a length that is cut at this preheat is once it has cooled.
    pub fn shrinkage(&self, length: f64, preheat: f64) -> f64 {
        self.expansion * length * preheat
    }
}
