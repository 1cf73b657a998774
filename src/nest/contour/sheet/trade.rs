//! A separation that may trade the sheet's items for parts that wait.
//!
//! An item that stays in the way gives its place to a part that fits better, or leaves. At first the sheet is bound to
//! keep its worth, so each loss is made good wherever that adds least overlap. Then it is let off, and soon comes clear.

use super::Sheet;
use super::placer::Bid;
use super::refine::Candidate;
use super::reserve::Reserve;
use super::separate::{Outcome, Separator};
use crate::control::Meter;

/// The cost of overlap that a mm² of worth is traded for.
const PRICE: f64 = 2.2;
/// Parts drawn for one place.
const BIDS: usize = 10;
/// The part that takes the place of an item in the way is worth up to these shares less, and more.
const MOST_LOSS: f64 = 0.5;
const MOST_GAIN: f64 = 0.2;
/// A loss is made good in the best of so many places, by a part that is worth up to this share more.
const PLACES: usize = 6;
const MOST_GROWTH: f64 = 1.5;
/// It may overshoot by this share of a mean item.
const OVERSHOOT: f64 = 0.2;
/// The first place that is tried for it may cost up to this for each mm², and the others must beat at least this.
const PRICE_LIMITS: [f64; 2] = [100.0, 0.1];
/// After so many draws that find no gain, the sheet is let off.
const MOST_MISSES: usize = 8;
/// Once it is let off, it has so many sweeps to come clear, and may lose this share of its worth.
const CLOSING_PATIENCE: usize = 40;
const MOST_DEFICIT: f64 = 0.02;

/// A way to add worth to the sheet.
struct Gain<'a> {
    /// The item that leaves for it.
    leaving: Option<usize>,
    found: Candidate<'a>,
    /// The overlap added for each mm² of worth.
    price: f64,
}

impl<'a> Separator<'a> {
    /// A clear sheet of about the worth that the reserve asks, if one is found. The sheet is bound to that worth until
    /// `patience` sweeps bring nothing.
    pub(super) fn separate_trading(
        &mut self,
        sheet: Sheet<'a>,
        reserve: Reserve,
        patience: usize,
        meter: &mut Meter,
    ) -> Option<Sheet<'a>> {
        self.begin(sheet, 0);
        self.reserve = Some(reserve);
        for patience in [patience, patience + CLOSING_PATIENCE] {
            if let Some(Outcome::Clear(clear)) = self.run(patience, meter) {
                return Some(clear);
            }
            self.reserve.as_mut()?.is_bound = false;
        }
        None
    }

    /// Trades an item for one that waits, or takes it off, if that beats its best move, which costs `alone`.
    pub(super) fn trade(&mut self, number: usize, alone: f64) -> bool {
        let item_id = self.placer.sheet.placed_items[number].item_id;
        let may_trade = |reserve: &&mut Reserve| alone > 0.0 && reserve.may_leave(item_id);
        let Some(reserve) = self.reserve.as_mut().filter(may_trade) else { return false };
        let value = reserve.value(item_id);
        let gains = -(alone / PRICE).min(MOST_LOSS * value)..MOST_GAIN * value;
        let bids = reserve.bids(value, gains, BIDS, &mut self.placer.random);
        let weights = self.links.weights(number, &[number]);
        if let Some((_, found)) = self.placer.best_substitute(number, &bids, &weights, PRICE, alone.min(PRICE * value))
        {
            self.enter(Some(number), found);
        } else if PRICE * value < alone {
            reserve.take_off(item_id);
            self.placer.remove(number);
            self.links.swap_remove(number);
        } else {
            return false;
        }
        true
    }

    /// Makes good what a bound sheet lacks. False if one that is let off has lost too much.
    pub(super) fn keep_worth(&mut self) -> bool {
        let mut misses = 0;
        while let Some(reserve) = self.reserve.as_mut().filter(|reserve| reserve.surplus < 0.0) {
            reserve.is_bound &= misses < MOST_MISSES;
            if !reserve.is_bound {
                return -reserve.surplus < MOST_DEFICIT * self.placer.sheet.area();
            }
            match self.cheapest_gain() {
                Some(Gain { leaving, found, .. }) => self.enter(leaving, found),
                None => misses += 1,
            }
        }
        true
    }

    fn cheapest_gain(&mut self) -> Option<Gain<'a>> {
        let numbers = self.free_numbers();
        let reserve = self.reserve.as_ref()?;
        let typical = self.placer.sheet.area() / numbers.len().max(1) as f64;
        let most = (-reserve.surplus + OVERSHOOT * typical).max(reserve.least_waiting() + 1.0);
        let mut best: Option<Gain> = None;
        let offer = |best: &mut Option<Gain<'a>>, gain: Gain<'a>| {
            if best.as_ref().is_none_or(|best| gain.price < best.price) {
                *best = Some(gain);
            }
        };
        for Bid { item_id, gain } in reserve.bids(0.0, 0.0..most, 1, &mut self.placer.random) {
            if let Some(found) = self.placer.best_place(item_id, &[]) {
                offer(&mut best, Gain { leaving: None, found, price: found.cost / gain });
            }
        }
        for number in self.placer.random.choose_multiple(numbers, PLACES) {
            let item_id = self.placer.sheet.placed_items[number].item_id;
            if !reserve.may_leave(item_id) {
                continue;
            }
            let value = reserve.value(item_id);
            let gains = 0.0..most.min(MOST_GROWTH * value);
            let bids = reserve.bids(value, gains, BIDS, &mut self.placer.random);
            let weights = self.links.weights(number, &[number]);
            let burden = self.links.burden(number, None);
            let price = best.as_ref().map_or(PRICE_LIMITS[0], |best| best.price.max(PRICE_LIMITS[1]));
            if let Some((bid, found)) = self.placer.best_substitute(number, &bids, &weights, price, burden) {
                offer(&mut best, Gain { leaving: Some(number), found, price: (found.cost - burden) / bid.gain });
            }
        }
        best
    }

    /// Puts an item of the reserve on the sheet, in the place of one that leaves or beside the others.
    fn enter(&mut self, leaving: Option<usize>, found: Candidate<'a>) {
        let Some(reserve) = &mut self.reserve else { return };
        reserve.put_on(found.placed.item_id);
        let number = leaving.unwrap_or(self.placer.sheet.placed_items.len());
        if leaving.is_some() {
            reserve.take_off(self.placer.sheet.placed_items[number].item_id);
            self.placer.put(number, found.placed);
        } else {
            self.placer.add(found.placed);
            self.links.push();
        }
        self.relink(number);
    }
}
