//! Brings the tool from where it stopped to its next cut: along earlier cuts, or by a new pierce.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Walk;
use crate::model::Role;
use crate::route::block::graph::Exit;

/// The least cost of getting to a junction, and the last cut on the way.
#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    by: Option<Exit>,
}

impl Walk<'_> {
    /// Goes to a cut of `rank` that may be made; `cut` is one.
    pub(super) fn move_on(&mut self, rank: i64, cut: usize) {
        let forwards = Exit { cut, backwards: false };
        let last_resort = if self.may_take(forwards) { forwards } else { forwards.opposite() };
        let its_start = self.graph.near_end(last_resort);
        let surcharge = |walk: &Self, junction: usize| {
            walk.wanted_at(junction, rank).next()?;
            Some(if walk.begins_run(junction, rank) { 0.0 } else { walk.false_start })
        };
        if !self.transfer(its_start, surcharge) {
            // Only a graph spoilt by overlapping parts gets here. Verification will refuse the result.
            self.pierce(its_start);
            self.cut(last_resort);
        }
    }

    pub(super) fn move_to(&mut self, goal: usize) {
        self.transfer(goal, |_, junction| (junction == goal).then_some(0.0));
    }

    /// Goes to the junction that costs least with its `surcharge`, of those that have one. `last_resort` may be pierced
    /// even if it has no lead.
    fn transfer(&mut self, last_resort: usize, surcharge: impl Fn(&Self, usize) -> Option<f64>) -> bool {
        let graph = self.graph;
        let mut reached = vec![Arrival { cost: f64::INFINITY, by: None }; graph.junctions.len()];
        let mut queue = BinaryHeap::new();
        let pierces = (0..reached.len()).filter(|&junction| self.lead(junction).is_some()).chain([last_resort]);
        for (junction, cost) in
            pierces.map(|junction| (junction, self.pierce_cost(junction))).chain(self.tool.map(|(at, _)| (at, 0.0)))
        {
            reached[junction].cost = cost;
            // The bits of a number that is not negative sort as the number does.
            queue.push(Reverse((cost.to_bits(), junction)));
        }
        let mut goal: Option<(f64, usize)> = None;
        while let Some(Reverse((bits, junction))) = queue.pop() {
            let cost = f64::from_bits(bits);
            if goal.is_some_and(|(least, _)| cost >= least) {
                break;
            }
            if cost > reached[junction].cost {
                continue;
            }
            if let Some(more) = surcharge(self, junction)
                && goal.is_none_or(|(least, _)| cost + more < least)
            {
                goal = Some((cost + more, junction));
            }
            for &exit in graph.junctions[junction].exits.iter().filter(|exit| self.done[exit.cut]) {
                let far = graph.far_end(exit);
                let further = cost + graph.cuts[exit.cut].length;
                if further < reached[far].cost {
                    reached[far] = Arrival { cost: further, by: Some(exit) };
                    queue.push(Reverse((further.to_bits(), far)));
                }
            }
        }
        let Some((_, junction)) = goal else { return false };
        self.follow(&reached, junction);
        true
    }

    fn follow(&mut self, reached: &[Arrival], goal: usize) {
        let mut way = Vec::new();
        let mut source = goal;
        while let Some(exit) = reached[source].by {
            way.push(exit);
            source = self.graph.near_end(exit);
        }
        if self.tool.is_none_or(|(at, _)| at != source) {
            self.pierce(source);
        }
        for exit in way.into_iter().rev() {
            self.plan.cost += self.graph.cuts[exit.cut].length;
            self.plan.links += self.graph.cuts[exit.cut].length;
            self.travel(exit, Role::Link);
        }
    }
}
