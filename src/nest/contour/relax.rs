//! Lets all bodies push each other apart at once: L-BFGS on the sum of squared overlap depths.

use super::body::{Body, Contact};
use super::descent::{Limits, Strain, System, descend};
use super::sheet::Sheet;
use crate::control::Meter;
use crate::geometry::Point;

/// Lengths that the relaxation works to.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// Bodies are pushed this much farther apart than they must be, so that they get clear in finite time.
    pub pad: f64,
    /// Probes this near to touching are watched, until bodies have moved as far.
    pub skin: f64,
}

/// Two bodies, and the probes of each that are about to touch the other.
struct Watch {
    bodies: [usize; 2],
    probes: [Vec<u32>; 2],
    /// The sum of the bodies' travel at which the lists go stale.
    valid_until: f64,
}

struct Relaxation<'s, 'a> {
    sheet: &'s mut Sheet<'a>,
    scale: Scale,
    watches: Vec<Watch>,
    /// How far any point of each body can have moved so far.
    travel: Vec<f64>,
    /// Where each body was when the pairs were listed.
    listed_at: Vec<(Point, f64)>,
    /// In nanoseconds, roughly.
    effort: usize,
}

/// Runs until the bodies are clear, or a few iterations leave more than `stall` of the energy.
pub(super) fn relax(sheet: &mut Sheet, scale: Scale, stall: f64, iterations: usize, meter: &mut Meter) -> Strain {
    let count = sheet.bodies.len();
    let mut state =
        Relaxation { sheet, scale, watches: Vec::new(), travel: vec![0.0; count], listed_at: Vec::new(), effort: 0 };
    state.list_pairs();
    let strain = descend(&mut state, Limits { step: 4.0 * scale.skin, stall, iterations }, meter);
    meter.charge(state.effort as f64 * 3e-6);
    strain
}

impl Relaxation<'_, '_> {
    fn list_pairs(&mut self) {
        let pairs = self.sheet.near_pairs(6.0 * self.scale.skin);
        self.watches = pairs
            .into_iter()
            .map(|pair| Watch { bodies: pair.into(), probes: Default::default(), valid_until: -1.0 })
            .collect();
        self.listed_at = self.sheet.bodies.iter().map(|body| (body.at, body.degrees)).collect();
        self.effort += 100 * self.listed_at.len();
    }
}

impl System for Relaxation<'_, '_> {
    fn freedoms(&self) -> usize {
        3 * self.sheet.bodies.len()
    }

    fn advance(&mut self, direction: &[f64], length: f64) {
        let mut strayed = false;
        for (number, step) in direction.as_chunks::<3>().0.iter().enumerate().skip(self.sheet.fixed) {
            if *step != [0.0; 3] {
                let body = &mut self.sheet.bodies[number];
                let moved = body.stepped(step.map(|part| part * length));
                let since = |(at, degrees): (Point, f64)| {
                    moved.at.distance(at) + (moved.degrees - degrees).to_radians().abs() * moved.form.radius
                };
                self.travel[number] += since((body.at, body.degrees));
                strayed |= since(self.listed_at[number]) > 3.0 * self.scale.skin;
                *body = moved;
            }
        }
        if strayed {
            self.list_pairs();
        }
    }

    fn evaluate(&mut self, gradient: &mut [f64]) -> Strain {
        let (bodies, Scale { pad, skin }) = (&self.sheet.bodies, self.scale);
        let gradient = gradient.as_chunks_mut::<3>().0;
        gradient.fill([0.0; 3]);
        let mut strain = Strain { deepest: -pad, ..Strain::default() };
        let push = |gradient: &mut [f64; 3], body: &Body, contact: &Contact, sign: f64| {
            let force = 2.0 * sign * contact.weight * contact.depth;
            gradient
                .iter_mut()
                .zip(body.easing(contact.at, contact.away))
                .for_each(|(part, easing)| *part -= force * easing);
        };
        let record = |strain: &mut Strain, contact: &Contact| {
            strain.energy += contact.weight * contact.depth * contact.depth;
            strain.deepest = strain.deepest.max(contact.depth - pad);
        };
        for watch in &mut self.watches {
            let [first, second] = watch.bodies;
            let wanted = bodies[first].form.halo + bodies[second].form.halo + pad;
            let travelled = self.travel[first] + self.travel[second];
            let stale = travelled > watch.valid_until;
            if stale {
                watch.valid_until = travelled + skin;
                self.effort += 200;
            }
            for (probes, (one, other)) in watch.probes.iter_mut().zip([(first, second), (second, first)]) {
                let (body, neighbour) = (&bodies[one], &bodies[other]);
                let mut meet = |probe: u32, hit| {
                    let contact = body.contact(probe, neighbour, hit, wanted);
                    record(&mut strain, &contact);
                    push(&mut gradient[one], body, &contact, 1.0);
                    push(&mut gradient[other], neighbour, &contact, -1.0);
                };
                if stale {
                    probes.clear();
                    body.probe(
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
                    let relative = body.seen_from(neighbour);
                    for &probe in probes.iter() {
                        if let Some(hit) =
                            neighbour.form.field.within(relative.apply(body.form.probes[probe as usize].at), wanted)
                        {
                            meet(probe, hit);
                        }
                    }
                }
                self.effort += 3 + 14 * probes.len();
            }
        }
        for (number, body) in bodies.iter().enumerate().skip(self.sheet.fixed) {
            body.wall_contacts(self.sheet.walls, pad, |contact| {
                record(&mut strain, &contact);
                push(&mut gradient[number], body, &contact, 1.0);
                if contact.away.x < 0.0 {
                    strain.thrust += 2.0 * contact.weight * contact.depth;
                }
            });
        }
        gradient[..self.sheet.fixed].fill([0.0; 3]);
        self.effort += 80 * bodies.len();
        strain
    }
}
