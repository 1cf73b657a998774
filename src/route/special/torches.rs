//! Several torches at a set pitch, all cutting the same figure.

use std::collections::HashMap;

use crate::geometry::{Pose, Shape, Vector};
use crate::model::{Cutting, Job, Layout, Placement, Torches};

/// The work of the lowest torch.
pub(in crate::route) struct Bank {
    /// `None` where one torch cuts everything.
    pub torches: Option<Torches>,
    pub placements: Vec<usize>,
    /// The layout's shapes, and below them those that the upper torches have beneath their own.
    pub shapes: Vec<Shape>,
}

impl Bank {
    /// The torches work together only if the whole layout repeats at their pitch.
    pub fn of(job: &Job, cutting: &Cutting, layout: &Layout) -> Self {
        let mut shapes = layout.shapes(job);
        let torches = cutting.torches.filter(|torches| torches.count > 1);
        let Some((torches, placements)) =
            torches.and_then(|torches| Some((torches, lowest_copies(&layout.placements, torches)?)))
        else {
            return Self { torches: None, placements: (0..shapes.len()).collect(), shapes };
        };
        let down = Pose::shift(Vector::new(0.0, -torches.pitch));
        let below: Vec<Shape> = placements.iter().map(|&placement| shapes[placement].posed(&down)).collect();
        shapes.extend(below);
        Self { torches: Some(torches), placements, shapes }
    }
}

fn lowest_copies(placements: &[Placement], torches: Torches) -> Option<Vec<usize>> {
    let mut columns: HashMap<_, Vec<usize>> = HashMap::new();
    for (number, at) in placements.iter().enumerate() {
        columns.entry((&at.part, at.x.to_bits(), at.angle.to_bits(), at.mirror)).or_default().push(number);
    }
    let mut lowest = Vec::new();
    for mut column in columns.into_values() {
        column.sort_by(|a, b| placements[*b].y.total_cmp(&placements[*a].y));
        while let Some(base) = column.pop() {
            for torch in 1..torches.count {
                let wanted = placements[base].y + f64::from(torch) * torches.pitch;
                column.remove(column.iter().position(|&other| (placements[other].y - wanted).abs() < 1e-3)?);
            }
            lowest.push(base);
        }
    }
    lowest.sort_unstable();
    Some(lowest)
}
