//! Slides and turns one body to the nearest least of its weighted overlap, by Gauss-Newton steps.

use super::body::{Body, Contact, TOUCH};
use super::relax::Scale;
use crate::geometry::Bounds;

const MOST_STEPS: usize = 6;
/// A step a little too long leaves the contact, where an exact one only nears its edge.
const OVERSHOOT: f64 = 1.2;
/// What any overlap at all costs, as a depth in skins.
const FIRST_TOUCH: f64 = 4.0;

/// A body that the moving one may meet, and what an overlap with it counts for.
pub(super) struct Neighbour<'s, 'a> {
    pub body: &'s Body<'a>,
    pub bounds: Bounds,
    pub weight: f64,
}

pub(super) struct Surroundings<'s, 'a> {
    pub neighbours: Vec<Neighbour<'s, 'a>>,
    pub walls: Bounds,
    pub wall_weight: f64,
    pub scale: Scale,
    /// In nanoseconds, roughly.
    pub effort: usize,
}

/// The sum of squared depths of some contacts, with its slope and Gauss-Newton curvature.
#[derive(Clone, Copy, Default)]
pub(super) struct Pressure {
    energy: f64,
    deepest: f64,
    force: [f64; 3],
    /// xx, xy, xt, yy, yt, tt.
    stiffness: [f64; 6],
}

impl Pressure {
    #[inline(always)]
    pub fn add(&mut self, body: &Body, contact: Contact) {
        let [x, y, turn] = body.easing(contact.at, contact.away);
        self.energy += contact.weight * contact.depth * contact.depth;
        self.deepest = self.deepest.max(contact.depth);
        add_scaled(&mut self.force, contact.weight * contact.depth, [x, y, turn]);
        add_scaled(&mut self.stiffness, contact.weight, [x * x, x * y, x * turn, y * y, y * turn, turn * turn]);
    }

    /// Grows as the depth, not its square, and jumps at the first touch: so the search gathers overlap in few pairs,
    /// where moving one body can end it.
    pub fn cost(&self, scale: Scale, sizes: f64) -> f64 {
        if self.deepest > scale.pad + TOUCH { (self.energy.sqrt() + FIRST_TOUCH * scale.skin) * sizes } else { 0.0 }
    }

    /// The step that would end the contacts, were they linear.
    fn step(&self) -> [f64; 3] {
        let [xx, xy, xt, yy, yt, tt] = self.stiffness;
        let damping = 0.004 * (xx + yy + tt) + 1e-18;
        let (xx, yy, tt) = (xx + damping, yy + damping, tt + 4.0 * damping);
        let adjugate = [
            [yy * tt - yt * yt, xt * yt - xy * tt, xy * yt - xt * yy],
            [0.0, xx * tt - xt * xt, xy * xt - xx * yt],
            [0.0, 0.0, xx * yy - xy * xy],
        ];
        let determinant = xx * adjugate[0][0] + xy * adjugate[0][1] + xt * adjugate[0][2];
        std::array::from_fn(|row| {
            (0..3).map(|column| adjugate[row.min(column)][row.max(column)] * self.force[column]).sum::<f64>()
                / determinant
        })
    }
}

#[inline(always)]
fn add_scaled<const N: usize>(sums: &mut [f64; N], factor: f64, terms: [f64; N]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// Overlap between large bodies is the harder to be rid of. The harmonic mean leans to the smaller, which can leave.
pub(super) fn pair_size(one: &Body, other: &Body) -> f64 {
    if other.piece.area > 0.0 {
        2.0 * one.form.size * other.form.size / (one.form.size + other.form.size)
    } else {
        one.form.size
    }
}

impl<'a> Surroundings<'_, 'a> {
    /// The body's cost and what presses on it; given up once the cost passes `enough`.
    fn assess(&mut self, body: &Body, enough: f64) -> (f64, Pressure) {
        let (mut cost, mut total, scale) = (0.0, Pressure::default(), self.scale);
        let mut include = |pressure: &Pressure, weight: f64| {
            if pressure.energy > 0.0 {
                // Reweighting makes a least-squares step lower the sum of roots.
                let factor = weight / (pressure.energy.sqrt() + 0.1 * scale.skin);
                add_scaled(&mut total.force, factor, pressure.force);
                add_scaled(&mut total.stiffness, factor, pressure.stiffness);
            }
            pressure.cost(scale, weight)
        };
        let mut pressure = Pressure::default();
        body.wall_contacts(self.walls, scale.pad, |contact| pressure.add(body, contact));
        cost += include(&pressure, self.wall_weight * body.form.size);
        let bounds = body.halo_bounds().grown(scale.pad);
        self.effort += 100;
        for neighbour in self.neighbours.iter().filter(|neighbour| neighbour.bounds.meets(bounds)) {
            let mut pressure = Pressure::default();
            body.contacts(
                neighbour.body,
                scale.pad,
                #[inline(always)]
                |contact| pressure.add(body, contact),
            );
            cost += include(&pressure, neighbour.weight);
            self.effort += 220;
            if cost > enough {
                break;
            }
        }
        (cost, total)
    }

    /// Moves the body by at most `range`, and returns it with its cost. It gives up early on beating `rival`.
    pub fn refine(&mut self, mut body: Body<'a>, range: f64, rival: f64) -> (Body<'a>, f64) {
        let (mut cost, mut pressure) = self.assess(&body, f64::INFINITY);
        let (mut length, mut range) = (OVERSHOOT, range);
        for _ in 0..MOST_STEPS {
            if cost == 0.0 {
                break;
            }
            let step = pressure.step();
            let extent = (step[0] * step[0] + step[1] * step[1]).sqrt() + 1.7 * step[2].abs();
            let factor = length.min(0.5 * range / extent);
            if !(factor * extent).is_normal() {
                break;
            }
            let moved = body.stepped(step.map(|part| part * factor));
            let (moved_cost, moved_pressure) = self.assess(&moved, cost);
            if moved_cost < cost {
                let gain = cost - moved_cost;
                (body, cost, pressure) = (moved, moved_cost, moved_pressure);
                range -= factor * extent;
                if gain < 0.01 * cost || cost - 3.0 * gain > rival {
                    break;
                }
            } else if length < 0.3 || cost > 1.5 * rival {
                break;
            } else {
                length = factor * 0.4;
            }
        }
        (body, cost)
    }
}
