//! The time that a machine takes beyond length over feed: speeding up, slowing for corners, probing and lifting.
//!
//! Every figure here is assumed, as usual for its kind of machine.

use super::{Height, Operation};
use crate::geometry::Edge;
use crate::model::{Cutting, Process};

/// How far a control lets the path round a corner, mm. It sets the speed there, as grbl's junction deviation does.
const CORNER_DEVIATION: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dynamics {
    /// mm/s².
    acceleration: f64,
    probe_seconds: f64,
    /// Down to the plate and up again to travel height.
    stroke_seconds: f64,
    /// From travel height all the way up, and back.
    lift_seconds: f64,
}

impl Dynamics {
    /// `None` for a job with no machine's figures or rules: it is timed by length over feed alone.
    pub fn of(cutting: &Cutting) -> Option<Self> {
        let usual = match cutting.process {
            Process::Laser => Self { acceleration: 5000.0, probe_seconds: 0.0, stroke_seconds: 0.3, lift_seconds: 0.4 },
            Process::Plasma => {
                Self { acceleration: 1000.0, probe_seconds: 2.0, stroke_seconds: 1.0, lift_seconds: 1.5 }
            }
            Process::Oxyfuel => {
                Self { acceleration: 300.0, probe_seconds: 0.0, stroke_seconds: 2.0, lift_seconds: 3.0 }
            }
            Process::Waterjet => {
                Self { acceleration: 500.0, probe_seconds: 0.0, stroke_seconds: 1.0, lift_seconds: 2.0 }
            }
        };
        (cutting.technology.is_some() || cutting.machine_rules.is_some()).then_some(usual)
    }

    /// What the head's own moves take, s.
    pub fn head_seconds(&self, operation: &Operation) -> f64 {
        match operation {
            Operation::Probe => self.probe_seconds,
            Operation::Height(Height::Lifted) => self.lift_seconds,
            Operation::Off(_) => self.stroke_seconds,
            _ => 0.0,
        }
    }

    /// The seconds lost on a path from rest to rest, against running each edge at its feed, in mm/min.
    pub fn lost_seconds(&self, path: &[(Edge, f64)]) -> f64 {
        struct Leg {
            edge: Edge,
            length: f64,
            /// mm/s.
            feed: f64,
            /// The same, or less on a tight arc.
            top: f64,
        }
        let leg = |&(edge, feed): &(Edge, f64)| {
            let on_arc = edge.arc().map_or(f64::INFINITY, |arc| (self.acceleration * arc.radius).sqrt());
            Leg { edge, length: edge.length(), feed: feed / 60.0, top: on_arc.min(feed / 60.0) }
        };
        let legs: Vec<Leg> = path.iter().map(leg).filter(|leg| leg.length > 0.0).collect();
        let mut speeds = vec![0.0; legs.len() + 1];
        for (index, pair) in legs.windows(2).enumerate() {
            speeds[index + 1] = self.corner_speed(&pair[0].edge, &pair[1].edge).min(pair[0].top).min(pair[1].top);
        }
        let reach = |from: f64, length: f64| (from * from + 2.0 * self.acceleration * length).sqrt();
        for (index, leg) in legs.iter().enumerate() {
            speeds[index + 1] = speeds[index + 1].min(reach(speeds[index], leg.length));
        }
        for (index, leg) in legs.iter().enumerate().rev() {
            speeds[index] = speeds[index].min(reach(speeds[index + 1], leg.length));
        }
        let lost = |(leg, ends): (&Leg, &[f64])| {
            let mean_square = (ends[0] * ends[0]).midpoint(ends[1] * ends[1]);
            let peak = leg.top.min((mean_square + self.acceleration * leg.length).sqrt());
            let ramps = (peak * peak - mean_square) / self.acceleration;
            let seconds = (2.0 * peak - ends[0] - ends[1]) / self.acceleration + (leg.length - ramps) / peak;
            seconds - leg.length / leg.feed
        };
        legs.iter().zip(speeds.windows(2)).map(lost).sum()
    }

    /// That of the arc which touches both edges and passes the corner at the deviation.
    fn corner_speed(&self, before: &Edge, after: &Edge) -> f64 {
        let half_turn_cosine =
            1_f64.midpoint(before.direction_at(1.0).dot(after.direction_at(0.0))).clamp(0.0, 1.0).sqrt();
        (self.acceleration * CORNER_DEVIATION * half_turn_cosine / (1.0 - half_turn_cosine)).sqrt()
    }
}
