//! Moves of two items at once: one takes the place of another of about its size, which takes the place left or looks
//! for its own.
//!
//! Single moves hardly ever come to this, as no place costs more than one on top of another item.

use std::ops::Range;

use super::{Fit, Placer, drawn};
use crate::geometry::Point;
use crate::nest::contour::collision::effort;
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::collision::raster::{NEAR_COLUMNS, Weight};

/// A partner's area, as a share of the item's.
const PARTNER_AREAS: Range<f64> = 0.45..1.35;
/// So many partners are tried in the item's place.
const PARTNERS: usize = 10;
/// And the item in the places of so many of the best.
const VISITS: usize = 5;
const ORIENTATIONS: usize = 8;
/// A smaller partner fits the item's place better, but leaves less room: this share of the difference counts as overlap.
const CRAMPING: f64 = 0.35;
/// This share of a partner that is turned out is taken to overlap wherever it goes.
const HOMELESS: f64 = 0.25;
/// A partner is turned out only if the item then costs less than this share of what the two may.
const EVICTING: f64 = 0.8;
/// Added at random to scores, in the score of an item that only touches its neighbours.
const NOISE: f64 = 0.4;

/// An item in the place of another, as the raster sees it.
#[derive(Clone, Copy)]
pub(super) struct SwappedItem<'a> {
    pub placed: PlacedItem<'a>,
    pub score: f64,
}

/// An item in the place of a partner, and the partner in the item's.
#[derive(Clone, Copy)]
struct Visit<'a> {
    partner: usize,
    own: SwappedItem<'a>,
    partners: SwappedItem<'a>,
}

/// Where an item and its partner go.
#[derive(Clone, Copy)]
pub(crate) struct Swap<'a> {
    pub partner: usize,
    pub own: PlacedItem<'a>,
    /// `None` while the partner has yet to find a place.
    pub partners: Option<PlacedItem<'a>>,
}

impl<'a> Placer<'a> {
    /// By the raster, the best exchange of places for an item, and the best partner to turn out.
    pub fn likely_swaps(&mut self, number: usize) -> Option<[Swap<'a>; 2]> {
        let own = self.sheet.placed_items[number];
        let mut visits = Vec::with_capacity(VISITS);
        for (partner, partners) in self.guests_of(number)?.into_iter().take(VISITS) {
            let centre = self.vacate(partner, own.collider.radius);
            visits.extend(self.swapped(own.item_id, centre).map(|own| Visit { partner, own, partners }));
        }
        let best = |cost: &dyn Fn(&Visit) -> f64| visits.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let exchange = best(&|visit| visit.own.score + visit.partners.score)?;
        let eviction =
            best(&|visit| visit.own.score + HOMELESS * self.raster.score_of(visit.partners.placed.item.area))?;
        Some([
            Swap { partner: exchange.partner, own: exchange.own.placed, partners: Some(exchange.partners.placed) },
            Swap { partner: eviction.partner, own: eviction.own.placed, partners: None },
        ])
    }

    /// Makes the swap, on the true outlines, if the two items then cost less than `rival`. `weights` are those of the
    /// item and of its partner.
    pub fn try_swap(&mut self, number: usize, swap: Swap<'a>, weights: [&[Weight]; 2], rival: f64) -> bool {
        let own = self.refine(swap.own, weights[0], rival);
        if own.cost >= if swap.partners.is_some() { rival } else { EVICTING * rival } {
            return false;
        }
        let was = self.sheet.placed_items[number];
        let partners = if let Some(placed) = swap.partners {
            self.put_on_trial(number, own.placed);
            Some(self.refine(placed, weights[1], rival - own.cost))
        } else {
            self.put(number, own.placed);
            self.best_place(self.sheet.placed_items[swap.partner].item_id, weights[1])
        };
        let partners = partners.filter(|partners| own.cost + partners.cost < rival);
        self.put(number, if partners.is_some() { own.placed } else { was });
        if let Some(partners) = partners {
            self.put(swap.partner, partners.placed);
        }
        partners.is_some()
    }

    /// Some items of other parts, each with how it would lie in this item's place. The best fit is first.
    fn guests_of(&mut self, number: usize) -> Option<Vec<(usize, SwappedItem<'a>)>> {
        let own = self.sheet.placed_items[number];
        let mut partners: Vec<usize> = (self.sheet.fixed..self.sheet.placed_items.len())
            .filter(|&partner| {
                let placed = &self.sheet.placed_items[partner];
                placed.item_id != own.item_id && PARTNER_AREAS.contains(&(placed.item.area / own.item.area))
            })
            .collect();
        self.effort += self.sheet.placed_items.len();
        let partners: Vec<usize> = drawn(&mut partners, &mut self.random).take(PARTNERS).collect();
        let radii = partners.iter().map(|&partner| self.sheet.placed_items[partner].collider.radius);
        let centre = self.vacate(number, radii.reduce(f64::max)?);
        let mut guests: Vec<(usize, SwappedItem)> = Vec::with_capacity(partners.len());
        for partner in partners {
            let item_id = self.sheet.placed_items[partner].item_id;
            let twin = guests.iter().map(|(_, swapped)| *swapped).find(|swapped| swapped.placed.item_id == item_id);
            guests.extend(twin.or_else(|| self.swapped(item_id, centre)).map(|swapped| (partner, swapped)));
        }
        let rank = |swapped: &SwappedItem| {
            swapped.score + CRAMPING * self.raster.score_of((own.item.area - swapped.placed.item.area).max(0.0))
        };
        guests.sort_by(|a, b| rank(&a.1).total_cmp(&rank(&b.1)));
        Some(guests)
    }

    /// Makes the raster ready for guests of up to `radius` in the place of an item, and returns its centre.
    pub(super) fn vacate(&mut self, number: usize, radius: f64) -> Point {
        let centre = self.sheet.placed_items[number].halo_bounds().centre();
        let middle = self.raster.column_of(centre.x);
        let columns =
            middle.saturating_sub((radius / self.raster.cell) as usize + NEAR_COLUMNS + 1)..middle + NEAR_COLUMNS + 1;
        self.effort += self.raster.prepare(columns, radius, std::iter::once(Weight { number, times: 0.0 }));
        centre
    }

    pub(super) fn swapped(&mut self, item_id: usize, centre: Point) -> Option<SwappedItem<'a>> {
        let mut best = None;
        let mut least = f64::INFINITY;
        for fit @ Fit { orientation, play } in self.orientations(item_id, ORIENTATIONS) {
            let mask = self.problem.mask(item_id, orientation);
            let corner = centre - self.problem.items[item_id].orientations[orientation].bounds.size() / 2.0;
            self.effort += effort::NEAR_SCAN;
            let Some(spot) = self.raster.best_near(corner, mask, play) else { continue };
            let score = spot.score + NOISE * mask.graze() * self.random.f64();
            if score < least {
                least = score;
                best = Some((fit, spot));
            }
        }
        let (Fit { orientation, play }, spot) = best?;
        Some(SwappedItem { placed: self.place_at_spot(item_id, orientation, spot, play), score: least })
    }
}
