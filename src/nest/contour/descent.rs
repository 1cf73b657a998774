//! L-BFGS on the energy of bodies that press on each other.

use std::collections::VecDeque;

use super::body::TOUCH;
use crate::control::Meter;

const HISTORY: usize = 6;
/// Progress is judged over this many iterations.
const WINDOW: usize = 8;

/// Where a descent ended.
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

/// Bodies with some freedoms, each a length.
pub(super) trait System {
    fn freedoms(&self) -> usize;
    fn advance(&mut self, direction: &[f64], length: f64);
    fn evaluate(&mut self, gradient: &mut [f64]) -> Strain;
}

pub(super) struct Limits {
    /// The most that one freedom changes at a time.
    pub step: f64,
    /// The descent ends when `WINDOW` iterations leave more than this share of the energy.
    pub stall: f64,
    pub iterations: usize,
}

/// Runs until the bodies are clear, or a limit is met.
pub(super) fn descend(system: &mut impl System, limits: Limits, meter: &Meter) -> Strain {
    let (mut gradient, mut next_gradient) = (vec![0.0; system.freedoms()], vec![0.0; system.freedoms()]);
    let mut strain = system.evaluate(&mut gradient);
    let mut history: VecDeque<(Vec<f64>, Vec<f64>, f64)> = VecDeque::new();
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
        for _ in 0..6 {
            system.advance(&step, length - taken);
            taken = length;
            next = system.evaluate(&mut next_gradient);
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
    let ((quads, rest), (other_quads, other_rest)) = (one.as_chunks::<4>(), other.as_chunks::<4>());
    let sums = quads
        .iter()
        .zip(other_quads)
        .fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    sums.iter().sum::<f64>() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The two-loop recursion of L-BFGS.
fn downhill(gradient: &[f64], history: &VecDeque<(Vec<f64>, Vec<f64>, f64)>) -> Vec<f64> {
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
