//! L-BFGS on the energy of items that press on each other.

use std::collections::VecDeque;

use crate::control::Meter;
use crate::nest::contour::collision::placed_item::TOUCH;

const HISTORY: usize = 6;
/// Progress is judged over this many iterations.
const WINDOW: usize = 8;
/// A step must gain this share of what its slope promises.
const ARMIJO: f64 = 1e-4;
const MOST_BACKTRACKS: usize = 6;
/// The step for a unit of gradient while no curvature is known.
const FIRST_COMPLIANCE: f64 = 0.1;

/// Where a descent ended.
#[derive(Clone, Copy, Default)]
pub(crate) struct Strain {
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

    /// How far the right wall must give way to free the items, if they behave as one spring.
    pub fn excess_length(&self) -> f64 {
        2.0 * self.energy / self.thrust.max(1e-12)
    }
}

/// Items with some freedoms, each a length.
pub(crate) trait System {
    fn freedoms(&self) -> usize;
    fn advance(&mut self, direction: &[f64], length: f64);
    fn evaluate(&mut self, gradient: &mut [f64]) -> Strain;
}

pub(crate) struct Limits {
    /// The most that one freedom changes at a time.
    pub step: f64,
    /// The descent ends when `WINDOW` iterations leave more than this share of the energy.
    pub stall: f64,
    pub iterations: usize,
}

/// One step, and what it showed of the energy's curvature.
struct Correction {
    step: Vec<f64>,
    /// Of the gradient.
    change: Vec<f64>,
    curvature: f64,
}

/// Runs until the items are clear, or a limit is met.
pub(crate) fn descend(system: &mut impl System, limits: Limits, meter: &Meter) -> Strain {
    let mut gradient = vec![0.0; system.freedoms()];
    let mut next_gradient = gradient.clone();
    let mut strain = system.evaluate(&mut gradient);
    let mut history: VecDeque<Correction> = VecDeque::new();
    let mut window_start = strain.energy;
    for iteration in 1..=limits.iterations {
        if strain.is_clear() {
            break;
        }
        let mut step = downhill(&gradient, &history);
        let longest = step.iter().fold(0.0_f64, |most, part| most.max(part.abs()));
        let mut length = (limits.step / longest).min(1.0);
        let slope = dot(&step, &gradient);
        let mut taken = 0.0;
        let mut next = strain;
        for _ in 0..MOST_BACKTRACKS {
            system.advance(&step, length - taken);
            taken = length;
            next = system.evaluate(&mut next_gradient);
            if next.energy <= strain.energy + ARMIJO * slope * length || next.is_clear() {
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
            history.push_front(Correction { step, change, curvature });
        }
        std::mem::swap(&mut gradient, &mut next_gradient);
        strain = next;
        if iteration % WINDOW == 0 {
            if strain.energy > limits.stall * window_start || meter.is_over() {
                break;
            }
            window_start = strain.energy;
        }
    }
    strain
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    // Four running sums, so that the compiler may use vector registers.
    let (quads, rest) = one.as_chunks::<4>();
    let (other_quads, other_rest) = other.as_chunks::<4>();
    let sums = quads
        .iter()
        .zip(other_quads)
        .fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    sums.iter().sum::<f64>() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The two-loop recursion of L-BFGS.
fn downhill(gradient: &[f64], history: &VecDeque<Correction>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|part| -part).collect();
    let add = |direction: &mut [f64], factor: f64, other: &[f64]| {
        direction.iter_mut().zip(other).for_each(|(part, by)| *part += factor * by)
    };
    let mut shares = [0.0; HISTORY];
    for (Correction { step, change, curvature }, share) in history.iter().zip(&mut shares) {
        *share = dot(step, &direction) / curvature;
        add(&mut direction, -*share, change);
    }
    let compliance = history.front().map_or(FIRST_COMPLIANCE, |last| last.curvature / dot(&last.change, &last.change));
    direction.iter_mut().for_each(|part| *part *= compliance);
    for (Correction { step, change, curvature }, share) in history.iter().zip(shares).rev() {
        let back = dot(change, &direction) / curvature;
        add(&mut direction, share - back, step);
    }
    direction
}
