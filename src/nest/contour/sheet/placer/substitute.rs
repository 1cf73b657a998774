//! A part that is not on the sheet takes the place of one that is.

use super::Placer;
use crate::nest::contour::collision::raster::Weight;
use crate::nest::contour::sheet::refine::Candidate;

/// On the raster, a gain of worth makes up for this share of as much overlap.
const GAIN_IN_OVERLAP: f64 = 0.4;
/// So many of the best bids are tried on the true outlines.
const REFINED: usize = 2;
/// A refinement aims at this many times the most that a bid may cost, as the raster's place for it is rough.
const LENIENCE: f64 = 1.5;

/// A part that may take an item's place.
#[derive(Clone, Copy)]
pub(crate) struct Bid {
    pub item_id: usize,
    /// How much more it is worth than the item, in mm² of the sheet.
    pub gain: f64,
}

impl<'a> Placer<'a> {
    /// The bid that costs least in the place of an item, if its cost less `price` times its gain is below `rival`.
    pub fn best_substitute(
        &mut self,
        number: usize,
        bids: &[Bid],
        weights: &[Weight],
        price: f64,
        mut rival: f64,
    ) -> Option<(Bid, Candidate<'a>)> {
        let radii = bids.iter().map(|bid| self.problem.items[bid.item_id].collider(false).radius);
        let centre = self.vacate(number, radii.reduce(f64::max)?);
        let mut likely = Vec::with_capacity(bids.len());
        for &bid in bids {
            if let Some(swapped) = self.swapped(bid.item_id, centre) {
                let rank = swapped.score - GAIN_IN_OVERLAP * self.raster.score_of(bid.gain);
                likely.push((rank, bid, swapped.placed));
            }
        }
        likely.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = None;
        for (_, bid, placed) in likely.into_iter().take(REFINED) {
            let most = rival + price * bid.gain;
            if most > 0.0 {
                let found = self.refine(placed, weights, most * LENIENCE);
                if found.cost < most {
                    rival = found.cost - price * bid.gain;
                    best = Some((bid, found));
                }
            }
        }
        best
    }
}
