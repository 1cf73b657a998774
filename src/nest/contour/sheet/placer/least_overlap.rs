//! The move of the search: where an item overlaps the others least.

use super::{Fit, Placer, SCANNED_CELLS};
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::collision::raster::{Spot, Weight};
use crate::nest::contour::sheet::links::WALLS;
use crate::nest::contour::sheet::refine::Candidate;

/// An item below this share of the size of another may be overlooked by it.
const MUCH_SMALLER: f64 = 0.55;
/// An item that costs less than this share of its usual best place elsewhere seldom looks for one.
const CONTENT: f64 = 0.27;
const SPOTS_REFINED: usize = 2;
/// Copying how twins lie gives denser nests. Copying places from a lattice does not.
const IMITATIONS_A_MOVE: usize = 2;
const ORIENTATIONS_A_MOVE: usize = 10;
/// Added at random to the scores of spots, in the score of an item that only touches its neighbours.
const NOISE: f64 = 1.3;
/// The weight of an item that is overlooked.
const OVERLOOKED: f64 = 0.2;
/// Weights that make no difference to the raster.
const NEARLY_ONCE: std::ops::Range<f64> = 0.9..1.1;
/// One move in so many looks elsewhere, however content the item is.
const RESTLESS_ONE_IN: u8 = 10;
/// The share of the latest in the running mean of what places elsewhere cost.
const RECENCY: f64 = 0.2;
/// A spot within so many cells is where the item already is.
const SAME_PLACE: f64 = 1.5;
/// A scan gives one spot for each such share of the item's length.
const STRETCH: f64 = 0.7;
/// A neighbour below this share of an item's size is not worth copying its fit with.
const LEAST_MATE: f64 = 0.7;

pub(crate) struct Move<'a> {
    pub to: Candidate<'a>,
    /// Whether it costs too little to be worth a longer search.
    pub is_content: bool,
}

/// A spot of the raster for an item at one orientation.
struct LikelySpot {
    spot: Spot,
    fit: Fit,
}

impl<'a> Placer<'a> {
    /// Makes light of items much smaller than `placed`. They find new places easily, and would otherwise keep it out of
    /// every gap and hole that they have settled in.
    pub fn overlook_small(&self, placed: &PlacedItem, weights: &mut Vec<Weight>) {
        let known = weights.len();
        for (number, other) in self.sheet.placed_items.iter().enumerate().skip(self.sheet.fixed) {
            if other.collider.size < MUCH_SMALLER * placed.collider.size
                && weights[..known].iter().all(|entry| entry.number != number)
            {
                weights.push(Weight { number, times: OVERLOOKED });
            }
        }
    }

    /// The place of least weighted overlap for an item that is not on the sheet. `None` if it does not fit the walls.
    pub fn best_place(&mut self, item_id: usize, weights: &[Weight]) -> Option<Candidate<'a>> {
        self.look_elsewhere(item_id, None, None, weights)
    }

    /// The same for one that is, which may only shift where it lies.
    pub fn best_move(&mut self, current: PlacedItem<'a>, weights: &[Weight]) -> Move<'a> {
        let item_id = current.item_id;
        let staying = self.refine(current, weights, f64::INFINITY);
        // A scan is dear, and in vain while staying costs much less than places elsewhere have of late.
        let bar = if self.random.u8(..RESTLESS_ONE_IN) == 0 { 0.0 } else { CONTENT * self.elsewhere[item_id] };
        if staying.cost <= bar {
            return Move { to: staying, is_content: true };
        }
        let to = self.look_elsewhere(item_id, Some(current), Some(staying), weights).unwrap_or(staying);
        Move { to, is_content: to.cost == 0.0 }
    }

    fn look_elsewhere(
        &mut self,
        item_id: usize,
        current: Option<PlacedItem<'a>>,
        mut best: Option<Candidate<'a>>,
        weights: &[Weight],
    ) -> Option<Candidate<'a>> {
        let mut tried = 0;
        let mut cheapest = f64::INFINITY;
        for LikelySpot { spot, fit: Fit { orientation, play } } in self.likely_spots(item_id, current, weights) {
            if tried == SPOTS_REFINED || is_clear(best) {
                break;
            }
            let mask = self.problem.mask(item_id, orientation);
            let spot = self.raster.pinpoint(spot, mask, play, mask.stride() - 1, self.random.bool());
            let placed = self.place_at_spot(item_id, orientation, spot, play);
            if !current.is_some_and(|own| {
                own.orientation == orientation && own.at.distance(placed.at) < SAME_PLACE * self.problem.cell
            }) {
                tried += 1;
                cheapest = cheapest.min(self.challenge(&mut best, placed, weights));
            }
        }
        if cheapest.is_finite() {
            self.elsewhere[item_id] += RECENCY * (cheapest - self.elsewhere[item_id]);
        }
        for _ in 0..IMITATIONS_A_MOVE {
            if !is_clear(best)
                && let Some(placed) = self.imitation(item_id)
            {
                self.challenge(&mut best, placed, weights);
            }
        }
        best
    }

    /// Refines an item, and makes it the best if it costs less. Returns its cost.
    fn challenge(&mut self, best: &mut Option<Candidate<'a>>, placed: PlacedItem<'a>, weights: &[Weight]) -> f64 {
        let rival = best.map_or(f64::INFINITY, |found| found.cost);
        let found = self.refine(placed, weights, rival);
        if found.cost < rival {
            *best = Some(found);
        }
        found.cost
    }

    /// A few spots of a band of the raster, the best first.
    fn likely_spots(&mut self, item_id: usize, current: Option<PlacedItem>, weights: &[Weight]) -> Vec<LikelySpot> {
        let orientations = self.orientations(item_id, ORIENTATIONS_A_MOVE);
        let all = self.raster.column_of(self.sheet.walls.max.x) + 1;
        let band = self.raster.columns_in(SCANNED_CELLS);
        let middle = current
            .filter(|_| self.random.bool())
            .map_or(self.random.usize(..all), |placed| self.raster.column_of(placed.bounds().min.x));
        let last = orientations.iter().map(|way| (way.play.x / self.raster.cell) as usize + 1).max().unwrap_or(0);
        let first = middle.saturating_sub(band / 2).min(last.saturating_sub(band));
        let counted =
            weights.iter().copied().filter(|weight| weight.number != WALLS && !NEARLY_ONCE.contains(&weight.times));
        self.effort += self.raster.prepare(first..first + band, self.longest(item_id, &orientations), counted);
        let mut likely = Vec::new();
        for fit @ Fit { orientation, play } in orientations {
            let mask = self.problem.mask(item_id, orientation);
            let stride = mask.stride();
            self.effort += self.raster.scan(mask, play, stride, self.random.usize(..stride), &mut self.spots);
            let length = self.problem.items[item_id].orientations[orientation].bounds.size().x / self.raster.cell;
            // The raster is no truer than this, and noise lets near ties take turns.
            let noise = NOISE * mask.graze();
            // One from each stretch nearly as long as the item, so that the spots differ.
            for stretch in self.spots.chunks((STRETCH * length) as usize / stride + 1) {
                let least =
                    stretch.iter().fold(stretch[0], |least, spot| if spot.score < least.score { *spot } else { least });
                likely.push(LikelySpot { spot: Spot { score: least.score + noise * self.random.f64(), ..least }, fit });
            }
        }
        // Some may prove to be where the item already is.
        let most = SPOTS_REFINED + 2;
        if likely.len() > most {
            likely.select_nth_unstable_by(most, |a, b| a.spot.score.total_cmp(&b.spot.score));
            likely.truncate(most);
        }
        likely.sort_unstable_by(|a, b| a.spot.score.total_cmp(&b.spot.score));
        likely
    }

    /// An item set against a host just as one of its twins lies against a twin of that host. So a close fit, which the
    /// raster is too coarse to see, spreads over the sheet once it is found.
    fn imitation(&mut self, item_id: usize) -> Option<PlacedItem<'a>> {
        let placed_items = self.sheet.free();
        let random = &mut self.random;
        self.effort += 5 * placed_items.len();
        let model = any(placed_items, random, |placed| placed.item_id == item_id)?;
        let mates = placed_items
            .iter()
            .filter(|placed| placed.at != model.at && placed.collider.size > LEAST_MATE * model.collider.size);
        let apart =
            mates.map(|placed| (placed.at.distance(model.at) / (placed.collider.size + model.collider.size), placed));
        let mate = apart.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        let host =
            any(placed_items, random, |placed| std::ptr::eq(placed.collider, mate.collider) && placed.at != mate.at)?;
        let placed = model.twin_at(model.degrees - mate.degrees + host.degrees, host.place(mate.locate(model.at)))?;
        self.sheet.walls.grown(self.problem.cell).encloses(placed.bounds()).then_some(placed)
    }
}

fn is_clear(best: Option<Candidate>) -> bool {
    best.is_some_and(|found| found.cost == 0.0)
}

fn any<'s, 'a>(
    placed_items: &'s [PlacedItem<'a>],
    random: &mut fastrand::Rng,
    wanted: impl Fn(&&PlacedItem) -> bool,
) -> Option<&'s PlacedItem<'a>> {
    let count = placed_items.iter().filter(&wanted).count();
    placed_items.iter().filter(&wanted).nth(random.usize(..count.max(1)))
}
