//! After a change of kerf, parts that share cuts move to lie one new kerf apart, and their neighbours make room.

mod blocks;
mod room;
pub(crate) mod spread;

use self::blocks::Blocks;
use super::layouts::take_off_misfits;
use crate::geometry::{BoxIndex, Edge, Shape, Vector};
use crate::model::{Job, Plan, SHARED};
use crate::text::msg;
use crate::verify;

/// `old` is the job that the plan's layouts were made for.
pub(super) fn follow(old: &Job, plan: &mut Plan) {
    if old.kerf == plan.job.kerf || old.kerf.min(plan.job.kerf) < 2.0 * SHARED || plan.job.cutting.is_none() {
        return;
    }
    // A spacing or margin that has grown with the kerf is the user's to see in red, as on any sheet.
    let spacing = old.spacing.min(plan.job.spacing);
    let margin = old.margin.min(plan.job.margin);
    let rules = Job { spacing, margin, ..plan.job.clone() };
    let former = Job { kerf: old.kerf, ..rules.clone() };
    for number in 0..plan.layouts.len() {
        let layout = &mut plan.layouts[number];
        let Some(blocks) = Blocks::find(&former, layout) else { continue };
        let known = verify::conflicts(&former, layout);
        *layout = room::made_for(&blocks.spread(rules.kerf), &blocks.groups, &rules, layout);
        take_off_misfits(plan, number, &rules, &known, &msg!("edit-off-new-kerf"));
    }
}

/// The edges of a layout as it lies, each with its placement.
struct Edges {
    all: Vec<(usize, Edge)>,
    index: BoxIndex,
}

impl Edges {
    fn of(shapes: &[Shape]) -> Self {
        let all: Vec<_> =
            (0..).zip(shapes).flat_map(|(own, shape)| shape.edges().map(move |edge| (own, edge))).collect();
        Self { index: BoxIndex::new(all.iter().map(|(_, edge)| edge.bounds())), all }
    }

    /// Edges of different parts that may lie within `reach`, each pair once.
    fn pairs(&self, reach: f64) -> impl Iterator<Item = [(usize, Edge); 2]> {
        self.all.iter().flat_map(move |one| {
            let near = self.index.meeting(one.1.bounds().grown(reach)).map(|number| self.all[number]);
            near.filter(|other| other.0 > one.0).map(|other| [*one, other])
        })
    }
}

/// How far `to` has to move from `from` in one direction.
#[derive(Clone, Copy)]
struct Demand {
    from: usize,
    to: usize,
    along: Vector,
    need: f64,
}

impl Demand {
    fn met_by(&self, shifts: &[Vector]) -> f64 {
        self.along.dot(shifts[self.to] - shifts[self.from])
    }
}
