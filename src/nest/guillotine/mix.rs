//! Which sheets to try for, where there are several sizes.
//!
//! Taking away the emptiest sheet mostly leaves too little metal, while some other mix of sizes would cost a little less
//! than the best plan and still hold the order.

use fastrand::Rng;

use super::order::Order;
use super::packing::Packing;
use super::tree::area;

const DRAWS: usize = 400;
/// A draw gives up fewer sheets than this.
const GIVEN_UP: usize = 5;
/// A sheet that has to be laid out anew counts as this share of its area less, at most.
const UPHEAVAL: f64 = 0.1;

pub(super) struct Mix {
    /// The numbers of the packing's sheets that go.
    pub dropped: Vec<usize>,
    /// How many sheets of each size it has.
    pub counts: Vec<usize>,
}

/// The roomiest of some random mixes that are near `packing` and cost no more than `goal`, and has not been `tried`.
pub(super) fn draw(order: &Order, packing: &Packing, goal: f64, tried: &[Vec<usize>], random: &mut Rng) -> Option<Mix> {
    let mut taken = vec![0; order.sources.len()];
    packing.sheets.iter().for_each(|sheet| taken[sheet.source] += 1);
    let cost = packing.cost(order);
    let upheaval = UPHEAVAL * random.f64();
    let mut best: Option<(f64, Mix)> = None;
    for _ in 0..DRAWS {
        let count = random.usize(1..GIVEN_UP);
        let mut mix = Mix { dropped: random.choose_multiple(0..packing.sheets.len(), count), counts: taken.clone() };
        let mut to_spend = goal - cost;
        let mut room = 0.0;
        for sheet in mix.dropped.iter().map(|&number| &packing.sheets[number]) {
            mix.counts[sheet.source] -= 1;
            to_spend += order.sources[sheet.source].cost;
            room -= (1.0 + upheaval) * area(sheet.size);
        }
        while let Some(source) = affordable(order, &mix.counts, to_spend, random) {
            mix.counts[source] += 1;
            to_spend -= order.sources[source].cost;
            room += area(order.sources[source].size);
        }
        if to_spend >= 0.0 && !tried.contains(&mix.counts) && best.as_ref().is_none_or(|(most, _)| room > *most) {
            best = Some((room, mix));
        }
    }
    best.map(|(_, mix)| mix)
}

/// Any size that is in stock. One that costs nothing is taken whenever it is needed, and has no part in a mix.
fn affordable(order: &Order, counts: &[usize], to_spend: f64, random: &mut Rng) -> Option<usize> {
    let may_take = |&number: &usize| {
        let source = &order.sources[number];
        source.cost > 0.0 && source.cost <= to_spend && source.count.is_none_or(|most| counts[number] < most as usize)
    };
    random.choose_multiple((0..counts.len()).filter(may_take), 1).pop()
}
