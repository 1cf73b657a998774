//! Lets all bodies push each other apart at once: L-BFGS on the sum of squared overlap depths.

use std::collections::VecDeque;

use super::body::{Body, Contact, TOUCH};
use super::sheet::Sheet;
use crate::control::Meter;
use crate::geometry::Point;

const HISTORY: usize = 6;
/// Progress is judged over this many iterations.
const WINDOW: usize = 8;

/// Lengths that the relaxation works to.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// Bodies are pushed this much farther apart than they must be, so that they get clear in finite time.
    pub pad: f64,
    /// Probes this near to touching are watched, until bodies have moved as far.
    pub skin: f64,
}

/// Where a relaxation ended.
#[derive(Clone, Copy, Default)]
pub(super) struct Strain {
    pub energy: f64,
    /// Beyond the pad.
    pub deepest: f64,
    /// How fast the energy would fall if the right wall gave way.
    pub thrust: f64,
}

impl Strain {
    pub fn is_clear(&self) -> bool {
        self.deepest <= TOUCH
    }

    /// How far the right wall must give way to free the bodies, if they behave as one spring.
    pub fn excess_length(&self) -> f64 {
        2.0 * self.energy / self.thrust.max(1e-12)
    }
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

/// Runs until the bodies are clear, or `WINDOW` iterations leave more than `stall` of the energy.
pub(super) fn relax(sheet: &mut Sheet, scale: Scale, stall: f64, iterations: usize, meter: &mut Meter) -> Strain {
    let count = sheet.bodies.len();
    let mut state =
        Relaxation { sheet, scale, watches: Vec::new(), travel: vec![0.0; count], listed_at: Vec::new(), effort: 0 };
    state.list_pairs();
    let (mut gradient, mut next_gradient) = (vec![0.0; 3 * count], vec![0.0; 3 * count]);
    let mut strain = state.evaluate(&mut gradient);
    let mut history: VecDeque<(Vec<f64>, Vec<f64>, f64)> = VecDeque::new();
    let mut window_start = strain.energy;
    for iteration in 1..=iterations {
        if strain.is_clear() {
            break;
        }
        let mut step = descent(&gradient, &history);
        let longest = step.iter().fold(0.0_f64, |most, part| most.max(part.abs()));
        let mut length = (4.0 * scale.skin / longest).min(1.0);
        let slope = dot(&step, &gradient);
        let mut taken = 0.0;
        let mut next = strain;
        for _ in 0..6 {
            state.advance(&step, length - taken);
            taken = length;
            next = state.evaluate(&mut next_gradient);
            if next.energy <= strain.energy + 1e-4 * slope * length || next.is_clear() {
                break;
            }
            // The least of the parabola through what is known.
            length *= (-slope * length / (2.0 * (next.energy - strain.energy - slope * length))).clamp(0.1, 0.6);
        }
        step.iter_mut().for_each(|part| *part *= taken);
        let change: Vec<f64> = next_gradient.iter().zip(&gradient).map(|(new, old)| new - old).collect();
        let curvature = dot(&step, &change);
        if next.energy > strain.energy {
            history.clear();
        } else if curvature > 1e-18 {
            history.truncate(HISTORY - 1);
            history.push_front((step, change, curvature));
        }
        std::mem::swap(&mut gradient, &mut next_gradient);
        strain = next;
        if iteration % WINDOW == 0 {
            if strain.energy > stall * window_start || meter.is_over() {
                break;
            }
            window_start = strain.energy;
        }
    }
    meter.charge(state.effort as f64 * 3e-6);
    strain
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    // Four running sums, so that the compiler may use vector registers.
    let ((quads, rest), (other_quads, other_rest)) = (one.as_chunks::<4>(), other.as_chunks::<4>());
    let sums = quads
        .iter()
        .zip(other_quads)
        .fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    sums.iter().sum::<f64>() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The two-loop recursion of L-BFGS.
fn descent(gradient: &[f64], history: &VecDeque<(Vec<f64>, Vec<f64>, f64)>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|part| -part).collect();
    let add = |direction: &mut [f64], factor: f64, other: &[f64]| {
        direction.iter_mut().zip(other).for_each(|(part, by)| *part += factor * by)
    };
    let mut shares = [0.0; HISTORY];
    for ((step, change, curvature), share) in history.iter().zip(&mut shares) {
        *share = dot(step, &direction) / curvature;
        add(&mut direction, -*share, change);
    }
    let compliance = history.front().map_or(0.1, |(_, change, curvature)| curvature / dot(change, change));
    direction.iter_mut().for_each(|part| *part *= compliance);
    for ((step, change, curvature), share) in history.iter().zip(shares).rev() {
        let back = dot(change, &direction) / curvature;
        add(&mut direction, share - back, step);
    }
    direction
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
                    body.probe(neighbour, wanted + skin, |probe, hit| {
                        probes.push(probe);
                        if hit.distance < wanted {
                            meet(probe, hit);
                        }
                    });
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
