//! The changes that are tried: a run of cuts goes to a turn at which the tool is near it, or is made backwards.

use std::ops::Range;

use super::Ordering;
use crate::route::block::graph::Exit;
use crate::route::block::walk::may_take;

/// A change moves a run by no more turns than this.
const LONGEST_WINDOW: usize = 120;
/// The chances that a run which is being drawn stops where the tool does, and anywhere else.
const AT_BREAK: f64 = 0.6;
const MIDWAY: f64 = 0.12;
/// The chances that a run is made backwards, and that it then stays in its turn.
const BACKWARDS: f64 = 0.4;
const IN_PLACE: f64 = 0.2;
/// A run's new neighbour is sought fewer junctions away than this.
const WANDER: usize = 3;
/// The chance that the run is then put where the tool stops anyway.
const TO_BREAK: f64 = 0.3;

pub(super) struct Change {
    run: Range<usize>,
    /// The run goes before the cut that has this turn now.
    before: usize,
    is_backwards: bool,
}

impl Change {
    pub fn window(&self) -> Range<usize> {
        self.run.start.min(self.before)..self.run.end.max(self.before)
    }

    pub fn apply(&self, order: &mut [Exit]) {
        if self.is_backwards {
            let run = &mut order[self.run.clone()];
            run.reverse();
            run.iter_mut().for_each(|exit| *exit = exit.opposite());
        }
        if self.before < self.run.start {
            order[self.window()].rotate_right(self.run.len());
        } else {
            order[self.window()].rotate_left(self.run.len());
        }
    }
}

impl Ordering<'_> {
    pub(super) fn propose(&mut self) -> Option<Change> {
        let run = self.draw_run();
        let may_turn = self.order[run.clone()].iter().all(|exit| may_take(self.site, self.graph, exit.opposite()));
        let is_backwards = may_turn && self.random.f64() < BACKWARDS;
        if is_backwards && self.random.f64() < IN_PLACE {
            return Some(Change { before: run.start, run, is_backwards });
        }
        // The run is joined on by its start, or else by its end.
        let by_start = self.random.bool();
        let mut junction = if by_start == is_backwards {
            self.graph.far_end(self.order[run.end - 1])
        } else {
            self.graph.near_end(self.order[run.start])
        };
        for _ in 0..self.random.usize(..WANDER) {
            junction = self.graph.far_end(*self.random.choice(&self.graph.junctions[junction].exits)?);
        }
        let turn = self.turns[self.random.choice(&self.graph.junctions[junction].exits)?.cut];
        let mut before = turn + usize::from(self.graph.far_end(self.order[turn]) == junction);
        if self.random.f64() < TO_BREAK {
            let is_later = self.random.bool();
            while !self.is_break(before) {
                before = if is_later { before + 1 } else { before - 1 };
            }
        }
        let change = Change { before, run, is_backwards };
        let has_effect = !(change.run.start..=change.run.end).contains(&before);
        (has_effect && change.window().len() <= LONGEST_WINDOW).then_some(change)
    }

    /// Whether the tool stops before this turn.
    fn is_break(&self, turn: usize) -> bool {
        self.transfers.get(turn).is_none_or(|&cost| cost > 0.0)
    }

    fn draw_run(&mut self) -> Range<usize> {
        let middle = self.random.usize(..self.order.len());
        let mut run = middle..middle + 1;
        while run.start > 0 && !self.stops_at(run.start) {
            run.start -= 1;
        }
        while run.end < self.order.len() && !self.stops_at(run.end) {
            run.end += 1;
        }
        run
    }

    fn stops_at(&mut self, turn: usize) -> bool {
        self.random.f64() < if self.is_break(turn) { AT_BREAK } else { MIDWAY }
    }
}
