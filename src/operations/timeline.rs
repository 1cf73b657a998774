//! When each operation of a route happens.

use super::{Head, Operation, Start, Work};
use crate::model::{CutChart, Cutting, Stroke};

/// An operation with its seconds, counted from the start of the program.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timed {
    pub operation: Operation,
    pub begins: f64,
    pub ends: f64,
}

/// The operations of [`of_route`](super::of_route), whose seconds add up to the route's [`Work`].
pub(crate) fn timeline(strokes: &[Stroke], cutting: &Cutting, chart: CutChart) -> Vec<Timed> {
    let mut head = Head::default();
    let mut lists: Vec<Vec<Operation>> = strokes.iter().map(|stroke| head.stroke(stroke)).collect();
    lists.push(head.park(true));
    let mut timed = Vec::new();
    let mut clock = 0.0;
    for list in lists {
        let work = Work::of_operations(&list, cutting);
        // What corners lose is spread along the stroke, and what the head's moves take comes before it.
        let seconds_a_mm = 60.0 / chart.feed + work.cut_delay / work.timed_cut.max(f64::MIN_POSITIVE);
        clock += work.idle_delay;
        for operation in list {
            let begins = clock;
            clock += match operation {
                Operation::Rapid(edge) => 60.0 * edge.length() / chart.rapid,
                Operation::Cut(cut) | Operation::Overcut(cut) => {
                    seconds_a_mm * cut.edge.length() / cut.condition.feed_share(cutting)
                }
                Operation::Pierce(Start::Pierce | Start::Ahead) => chart.pierce_seconds,
                _ => 0.0,
            };
            timed.push(Timed { operation, begins, ends: clock });
        }
    }
    timed
}
