//! A periodic packing of one item.

use std::f64::consts::FRAC_PI_2;

use crate::geometry::{Point, Vector};

/// One item of a cell.
#[derive(Clone, Copy)]
pub(crate) struct LatticeSite {
    pub orientation: usize,
    pub degrees: f64,
    pub at: Point,
}

#[derive(Clone)]
pub(crate) struct Lattice {
    pub sites: Vec<LatticeSite>,
    /// From a cell to the next in its row, and to the next row.
    pub steps: [Vector; 2],
}

impl Lattice {
    pub fn area_each(&self) -> f64 {
        self.steps[0].cross(self.steps[1]).abs() / self.sites.len() as f64
    }

    fn turned(&self, radians: f64) -> Self {
        let turned = |site: &LatticeSite| LatticeSite {
            degrees: site.degrees + radians.to_degrees(),
            at: site.at.to_vector().turned(radians).to_point(),
            ..*site
        };
        Self { sites: self.sites.iter().map(turned).collect(), steps: self.steps.map(|step| step.turned(radians)) }
    }

    /// Turned so that each of its directions of rows runs along and across the sheet.
    pub fn squared(&self) -> impl Iterator<Item = Self> {
        let [mut short, mut long] = self.steps;
        // Gauss's reduction to the two shortest steps.
        for _ in 0..8 {
            (short, long) = (long - short * (long.dot(short) / short.dot(short)).round(), short);
        }
        [short, long, short + long, short - long]
            .into_iter()
            .flat_map(|row| [0.0, FRAC_PI_2].map(|quarter| self.turned(quarter - row.angle())))
    }
}
