//! Where straight edges of neighbours lie one kerf apart, so that one cut makes both.

use super::{Job, Layout};
use crate::geometry::{BoxIndex, Edge, Vector};

/// Edges within this of one kerf apart share a cut, mm.
pub(crate) const SHARED: f64 = 0.005;

/// Two straight edges of outlines that lie alongside each other, with only scrap or a kerf between them.
pub(crate) struct Facing {
    /// What of the first has the second opposite.
    pub stretch: Edge,
    /// The unit direction from the first to the second.
    pub across: Vector,
    pub distance: f64,
}

impl Facing {
    /// Both have their metal to the left.
    pub fn of(one: &Edge, other: &Edge) -> Option<Self> {
        let along = one.chord().unit();
        let across = -along.left();
        let distances = [other.start, other.end].map(|end| (end - one.start).dot(across));
        let from = (other.end - one.start).dot(along).max(0.0);
        let to = (other.start - one.start).dot(along).min(one.length());
        let is_parallel = one.is_line() && other.is_line() && (distances[0] - distances[1]).abs() < SHARED;
        (is_parallel && distances[0] > -SHARED && to - from > SHARED).then(|| Self {
            stretch: Edge::line(one.start + along * from, one.start + along * to),
            across,
            distance: distances[0],
        })
    }
}

impl Layout {
    /// The middle line of each kerf that two parts share.
    pub(crate) fn shared_edges(&self, job: &Job) -> Vec<Edge> {
        let is_automatic = job.cutting.as_ref().is_some_and(|cutting| cutting.multi_contour);
        let mut lines: Vec<(usize, Edge)> = Vec::new();
        for (number, (part, placement)) in self.part_numbers(job).into_iter().zip(&self.placements).enumerate() {
            if is_automatic || placement.block.is_some() {
                let outline = job.parts[part].shape.outline().posed(&placement.pose()).oriented(true);
                lines.extend(outline.edges().filter(Edge::is_line).map(|line| (number, line)));
            }
        }
        let index = BoxIndex::new(lines.iter().map(|(_, line)| line.bounds()));
        let mut shared = Vec::new();
        for (owner, line) in &lines {
            let near = index.meeting(line.bounds().grown(job.kerf + SHARED)).map(|near| &lines[near]);
            for facing in near.filter(|(other, _)| other < owner).filter_map(|(_, its)| Facing::of(line, its)) {
                if (facing.distance - job.kerf).abs() < SHARED {
                    let aside = facing.across * (job.kerf / 2.0);
                    shared.push(Edge::line(facing.stretch.start + aside, facing.stretch.end + aside));
                }
            }
        }
        shared
    }
}
