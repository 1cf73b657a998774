//! What the machine does for a route, and the time and money that it takes.

use crate::geometry::Edge;
use crate::model::{Cutting, Move, Route, Stroke, Tool};

/// What the machine does, in mm and counts. Torches that work together count as one.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub cut: f64,
    /// The length that would take as long at the full feed.
    pub timed_cut: f64,
    pub idle: f64,
    /// Every time that the cutting tool is lit.
    pub starts: f64,
    /// The starts that must wait to pierce.
    pub pierces: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Minutes {
    pub all: f64,
    pub idle: f64,
}

#[derive(Clone, Copy)]
pub(super) struct WorkCost {
    pub cutting: f64,
    pub idle: f64,
    pub pierces: f64,
}

impl WorkCost {
    pub fn all(self) -> f64 {
        self.cutting + self.idle + self.pierces
    }
}

impl Work {
    pub fn of_route(route: &Route, cutting: &Cutting) -> Self {
        let strokes = route.strokes.iter().map(|stroke| Self::of_stroke(stroke, cutting));
        strokes.fold(Self { idle: route.idle_length(), ..Self::default() }, |sum, work| sum.plus(&work, 1.0))
    }

    pub fn of_stroke(stroke: &Stroke, cutting: &Cutting) -> Self {
        let slow = cutting.chart.and_then(|chart| chart.small_hole_feed).unwrap_or(0.6);
        let timed = |(edge, step): (Edge, &Move)| edge.length() / if step.slow { slow } else { 1.0 };
        let starts = f64::from(stroke.tool == Tool::Cutter);
        let timed_cut = stroke.edges().zip(&stroke.moves).map(timed).sum();
        Self {
            cut: stroke.length(),
            timed_cut,
            idle: 0.0,
            starts,
            pierces: if stroke.from_edge { 0.0 } else { starts },
        }
    }

    pub fn plus(&self, other: &Self, times: f64) -> Self {
        Self {
            cut: self.cut + times * other.cut,
            timed_cut: self.timed_cut + times * other.timed_cut,
            idle: self.idle + times * other.idle,
            starts: self.starts + times * other.starts,
            pierces: self.pierces + times * other.pierces,
        }
    }

    pub fn minutes(&self, cutting: &Cutting) -> Option<Minutes> {
        let chart = cutting.chart?;
        let idle = self.idle / chart.rapid;
        Some(Minutes { all: self.timed_cut / chart.feed + idle + self.pierces * chart.pierce_seconds / 60.0, idle })
    }

    pub fn cost(&self, cutting: &Cutting) -> Option<WorkCost> {
        cutting.costs.map(|costs| WorkCost {
            cutting: self.cut / 1000.0 * costs.cut_per_m,
            idle: self.idle / 1000.0 * costs.idle_per_m,
            pierces: self.starts * costs.pierce,
        })
    }
}
