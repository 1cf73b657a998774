//! Slides and turns one item to the nearest least of its weighted overlap, by Gauss-Newton steps.

use super::Sheet;
use super::links::WALLS;
use crate::nest::contour::collision::boxes::Boxes;
use crate::nest::contour::collision::effort;
use crate::nest::contour::collision::placed_item::{PlacedItem, TOUCH};
use crate::nest::contour::collision::pressure::Pressure;
use crate::nest::contour::collision::raster::Weight;
use crate::nest::contour::problem::Scale;

const MOST_STEPS: usize = 4;
/// A step a little too long leaves the contact, where an exact one only nears its edge.
const OVERSHOOT: f64 = 1.2;
/// What any overlap at all costs, as a depth in skins. A high cost gives denser nests than a low one.
const FIRST_TOUCH: f64 = 3.5;
/// Levenberg's damping, as a share of the whole stiffness.
const DAMPING: f64 = 0.004;
/// A turn is damped this many times more than a slide.
const TURN_DAMPING: f64 = 4.0;
/// Added to a depth that is divided by, in skins.
const SOFTENING: f64 = 0.1;
/// How far the rim moves for a unit of turn on the lever.
const TURN_EXTENT: f64 = 1.7;
/// A step that gains less than this share of the cost is the last.
const LEAST_GAIN: f64 = 0.01;
/// All further steps are taken to gain at most this many times the last.
const GAINS_TO_COME: f64 = 3.0;
/// A step that fails is tried again this much shorter.
const BACKTRACK: f64 = 0.4;
/// But not once it is below this share of the full step.
const SHORTEST_STEP: f64 = 0.3;
/// A place that costs over this many times the rival's is not worth a step.
const HOPELESS: f64 = 1.7;

/// An item, and the weighted overlap where it lies.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub placed: PlacedItem<'a>,
    pub cost: f64,
}

pub(crate) struct Surroundings<'s, 'a> {
    pub sheet: &'s Sheet<'a>,
    pub boxes: &'s Boxes,
    /// The items whose overlap counts other than once. A weight of 0 takes an item away.
    pub weights: &'s [Weight],
    pub scale: Scale,
    /// In nanoseconds, roughly.
    pub effort: usize,
}

/// An item's cost where it lies, and what presses on it.
struct Assessment {
    cost: f64,
    pressure: Pressure,
}

impl Pressure {
    /// Grows as the depth, not its square, and jumps at the first touch: so the search gathers overlap in few pairs,
    /// where moving one item can end it.
    pub fn cost(&self, scale: Scale, sizes: f64) -> f64 {
        if self.deepest > scale.pad + TOUCH { (self.energy.sqrt() + FIRST_TOUCH * scale.skin) * sizes } else { 0.0 }
    }

    /// The step that would end the contacts, were they linear.
    fn step(&self) -> [f64; 3] {
        let [xx, xy, xt, yy, yt, tt] = self.stiffness;
        let damping = DAMPING * (xx + yy + tt) + 1e-18;
        let xx = xx + damping;
        let yy = yy + damping;
        let tt = tt + TURN_DAMPING * damping;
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

/// Overlap between large items is the harder to be rid of. The harmonic mean leans to the smaller, which can leave.
pub(crate) fn pair_size(one: &PlacedItem, other: &PlacedItem) -> f64 {
    if other.item.is_obstacle() {
        one.collider.size
    } else {
        2.0 * one.collider.size * other.collider.size / (one.collider.size + other.collider.size)
    }
}

impl<'a> Surroundings<'_, 'a> {
    /// Gives up once the cost passes `enough`.
    fn assess(&mut self, placed: &PlacedItem, enough: f64) -> Assessment {
        let mut cost = 0.0;
        let mut total = Pressure::default();
        let scale = self.scale;
        let mut include = |pressure: &Pressure, weight: f64| {
            if pressure.energy > 0.0 {
                // Reweighting makes a least-squares step lower the sum of roots.
                let factor = weight / (pressure.energy.sqrt() + SOFTENING * scale.skin);
                total.add_scaled(factor, pressure);
            }
            pressure.cost(scale, weight)
        };
        let weight_of =
            |number: usize| self.weights.iter().find(|entry| entry.number == number).map_or(1.0, |entry| entry.times);
        let bounds = placed.halo_bounds().grown(scale.pad);
        if !self.sheet.walls.encloses(bounds) {
            let pressure = Pressure::of_walls(placed, self.sheet.walls, scale.pad);
            cost += include(&pressure, weight_of(WALLS) * placed.collider.size);
        }
        self.effort += effort::WALL_TEST;
        for number in self.boxes.meeting(bounds) {
            let (other, weight) = (&self.sheet.placed_items[number], weight_of(number));
            if weight > 0.0 {
                cost += include(&Pressure::between(placed, other, scale.pad), weight * pair_size(placed, other));
                self.effort += effort::PAIR_TEST;
            }
            if cost > enough {
                break;
            }
        }
        Assessment { cost, pressure: total }
    }

    /// Moves the item by at most `range`, and returns it with its cost. It gives up early on beating `rival`, or on
    /// getting clear if that is 0. The cost of a hopeless place is only a lower bound.
    pub fn refine(&mut self, mut placed: PlacedItem<'a>, range: f64, rival: f64) -> Candidate<'a> {
        let enough = if rival > 0.0 { HOPELESS * rival } else { f64::INFINITY };
        let Assessment { mut cost, mut pressure } = self.assess(&placed, enough);
        if cost > enough {
            return Candidate { placed, cost };
        }
        let mut length = OVERSHOOT;
        let mut range = range;
        for _ in 0..MOST_STEPS {
            if cost == 0.0 {
                break;
            }
            let step = pressure.step();
            let extent = (step[0] * step[0] + step[1] * step[1]).sqrt() + TURN_EXTENT * step[2].abs();
            let factor = length.min(0.5 * range / extent);
            if !(factor * extent).is_normal() {
                break;
            }
            let moved = placed.stepped(step.map(|part| part * factor));
            let Assessment { cost: moved_cost, pressure: moved_pressure } = self.assess(&moved, cost);
            if moved_cost < cost {
                let gain = cost - moved_cost;
                placed = moved;
                cost = moved_cost;
                pressure = moved_pressure;
                range -= factor * extent;
                if gain < LEAST_GAIN * cost || cost - GAINS_TO_COME * gain > rival {
                    break;
                }
            } else if length < SHORTEST_STEP || rival == 0.0 {
                break;
            } else {
                length = factor * BACKTRACK;
            }
        }
        Candidate { placed, cost }
    }
}
