//! Lets all items push each other apart at once: L-BFGS on the sum of squared overlap depths.

use super::Sheet;
use super::descent::{Limits, Strain, System, descend};
use crate::control::Meter;
use crate::geometry::Point;
use crate::nest::contour::collision::effort;
use crate::nest::contour::collision::placed_item::{Contact, PlacedItem};
use crate::nest::contour::problem::Scale;

/// The most that an item moves in one step, in skins.
const LONGEST_STEP: f64 = 4.0;
/// Pairs are listed again once an item has strayed this many skins.
const STRAY: f64 = 3.0;

/// Two items, and the probes of each that are about to touch the other.
struct Watch {
    placed_items: [usize; 2],
    probes: [Vec<u32>; 2],
    /// The sum of the items' travel at which the lists go stale.
    valid_until: f64,
}

struct Relaxation<'s, 'a> {
    sheet: &'s mut Sheet<'a>,
    /// For each item from the first, whether it keeps its angle.
    is_held: &'s [bool],
    scale: Scale,
    watches: Vec<Watch>,
    /// How far any point of each item can have moved so far.
    travel: Vec<f64>,
    /// Where each item was when the pairs were listed.
    listed_at: Vec<(Point, f64)>,
    /// In nanoseconds, roughly.
    effort: usize,
}

/// How long a relaxation goes on while items still overlap.
#[derive(Clone, Copy)]
pub(crate) struct Persistence {
    /// It ends when a few iterations leave more than this share of the energy.
    pub stall: f64,
    pub iterations: usize,
}

/// Runs until the items are clear, or its persistence ends.
pub(crate) fn relax(sheet: &mut Sheet, scale: Scale, persistence: Persistence, meter: &mut Meter) -> Strain {
    relax_holding(sheet, &[], scale, persistence, meter)
}

/// The same where some items only slide.
pub(super) fn relax_holding(
    sheet: &mut Sheet,
    is_held: &[bool],
    scale: Scale,
    persistence: Persistence,
    meter: &mut Meter,
) -> Strain {
    let Persistence { stall, iterations } = persistence;
    let count = sheet.placed_items.len();
    let mut state = Relaxation {
        sheet,
        is_held,
        scale,
        watches: Vec::new(),
        travel: vec![0.0; count],
        listed_at: Vec::new(),
        effort: 0,
    };
    state.list_pairs();
    let strain = descend(&mut state, Limits { step: LONGEST_STEP * scale.skin, stall, iterations }, meter);
    meter.charge(effort::milliseconds(state.effort));
    strain
}

impl Relaxation<'_, '_> {
    fn list_pairs(&mut self) {
        let pairs = self.sheet.near_pairs(2.0 * STRAY * self.scale.skin);
        self.watches = pairs
            .into_iter()
            .map(|pair| Watch { placed_items: pair.into(), probes: Default::default(), valid_until: -1.0 })
            .collect();
        self.listed_at = self.sheet.placed_items.iter().map(|placed| (placed.at, placed.degrees)).collect();
        self.effort += effort::LISTING * self.listed_at.len();
    }
}

impl System for Relaxation<'_, '_> {
    fn freedoms(&self) -> usize {
        3 * self.sheet.placed_items.len()
    }

    fn advance(&mut self, direction: &[f64], length: f64) {
        let mut strayed = false;
        for (number, step) in direction.as_chunks::<3>().0.iter().enumerate().skip(self.sheet.fixed) {
            if *step != [0.0; 3] {
                let placed = &mut self.sheet.placed_items[number];
                let moved = placed.stepped(step.map(|part| part * length));
                let since = |(at, degrees): (Point, f64)| {
                    moved.at.distance(at) + (moved.degrees - degrees).to_radians().abs() * moved.collider.radius
                };
                self.travel[number] += since((placed.at, placed.degrees));
                strayed |= since(self.listed_at[number]) > STRAY * self.scale.skin;
                *placed = moved;
            }
        }
        if strayed {
            self.list_pairs();
        }
    }

    fn evaluate(&mut self, gradient: &mut [f64]) -> Strain {
        let placed_items = &self.sheet.placed_items;
        let Scale { pad, skin } = self.scale;
        let gradient = gradient.as_chunks_mut::<3>().0;
        gradient.fill([0.0; 3]);
        let mut strain = Strain { deepest: -pad, ..Strain::default() };
        let push = |gradient: &mut [f64; 3], placed: &PlacedItem, contact: &Contact, sign: f64| {
            let force = 2.0 * sign * contact.weight * contact.depth;
            gradient
                .iter_mut()
                .zip(placed.easing(contact.at, contact.away))
                .for_each(|(part, easing)| *part -= force * easing);
        };
        let record = |strain: &mut Strain, contact: &Contact| {
            strain.energy += contact.weight * contact.depth * contact.depth;
            strain.deepest = strain.deepest.max(contact.depth - pad);
        };
        for watch in &mut self.watches {
            let [first, second] = watch.placed_items;
            let wanted = placed_items[first].collider.halo + placed_items[second].collider.halo + pad;
            let travelled = self.travel[first] + self.travel[second];
            let stale = travelled > watch.valid_until;
            if stale {
                watch.valid_until = travelled + skin;
                self.effort += effort::WATCHING;
            }
            for (probes, (one, other)) in watch.probes.iter_mut().zip([(first, second), (second, first)]) {
                let placed = &placed_items[one];
                let neighbour = &placed_items[other];
                let mut meet = |probe: u32, hit| {
                    let contact = placed.contact(probe, neighbour, hit, wanted);
                    record(&mut strain, &contact);
                    push(&mut gradient[one], placed, &contact, 1.0);
                    push(&mut gradient[other], neighbour, &contact, -1.0);
                };
                if stale {
                    probes.clear();
                    placed.probe(
                        neighbour,
                        wanted + skin,
                        #[inline(always)]
                        |probe, hit| {
                            probes.push(probe);
                            if hit.distance < wanted {
                                meet(probe, hit);
                            }
                        },
                    );
                } else if !probes.is_empty() {
                    let relative = placed.seen_from(neighbour);
                    for &probe in probes.iter() {
                        if let Some(hit) = neighbour
                            .collider
                            .field
                            .within(relative.apply(placed.collider.probes[probe as usize].at), wanted)
                        {
                            meet(probe, hit);
                        }
                    }
                }
                self.effort += effort::watched_probes(probes.len());
            }
        }
        for (number, placed) in placed_items.iter().enumerate().skip(self.sheet.fixed) {
            placed.wall_contacts(self.sheet.walls, pad, |contact| {
                record(&mut strain, &contact);
                push(&mut gradient[number], placed, &contact, 1.0);
                if contact.away.x < 0.0 {
                    strain.thrust += 2.0 * contact.weight * contact.depth;
                }
            });
        }
        gradient[..self.sheet.fixed].fill([0.0; 3]);
        gradient.iter_mut().zip(self.is_held).filter(|(_, is_held)| **is_held).for_each(|([.., turn], _)| *turn = 0.0);
        self.effort += effort::RELAXING * placed_items.len();
        strain
    }
}
