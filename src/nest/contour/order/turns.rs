//! Shares the parts that are left among sheets that are searched at the same time.

use super::draft::Draft;
use crate::nest::contour::sheet::Sheet;

/// A sheet in its turn.
pub(super) struct Turn<'a> {
    pub number: usize,
    pub sheet: Sheet<'a>,
    /// Its own parts and its share of the heap.
    pub allowed: Vec<u32>,
}

/// A turn for each worker. Different sheets divide the heap between them; workers on the same sheet each see all of it.
pub(super) fn deal<'a>(
    draft: &Draft<'a>,
    numbers: &[usize],
    workers: usize,
    random: &mut fastrand::Rng,
) -> Vec<Turn<'a>> {
    let mut allowed: Vec<Vec<u32>> =
        numbers.iter().map(|&number| draft.sheets[number].sheet.counts(draft.demand.len())).collect();
    for (item_id, &count) in draft.demand.iter().enumerate() {
        (0..count).for_each(|_| allowed[random.usize(..numbers.len())][item_id] += 1);
    }
    let turn =
        |(&number, allowed): (&usize, Vec<u32>)| Turn { number, sheet: draft.sheets[number].sheet.clone(), allowed };
    numbers.iter().zip(allowed).cycle().take(workers).map(turn).collect()
}
