//! Packs bounding boxes well. Each notch of a skyline takes the box that is flush with most of its sides, or else the
//! first that fits, and annealing searches for the best order of the boxes. The scoring follows Leung, Zhang and Sim
//! (2011, doi 10.1016/j.ejor.2011.06.002).

use fastrand::Rng;

use super::Sheet;
use super::skyline::{FLUSH, Notch, Skyline};
use crate::control::Meter;
use crate::geometry::{Point, Vector};
use crate::nest::contour::problem::Problem;

/// With more boxes than this, too few orders can be tried.
pub(crate) const MOST_BOXES: u32 = 800;
/// A loss of this share of a mean box's value is taken about one time in three.
const TEMPERATURE: f64 = 0.03;
/// One move in so many turns a box, and the others swap two.
const TURN_ONE_IN: u8 = 5;
/// Milliseconds to try one box in one notch.
const EFFORT: f64 = 3e-6;
/// The share of the length that the next aim takes off.
const CUT: f64 = 1e-3;
const BEST_FITNESS: u8 = 5;

#[derive(Clone, Copy)]
struct Way {
    orientation: usize,
    size: Vector,
}

#[derive(Clone, Copy)]
struct Boxed {
    item_id: usize,
    value: f64,
    /// The preferred way up first. Both are alike if it may not turn.
    ways: [Way; 2],
}

#[derive(Clone)]
pub(crate) struct Sequence<'a> {
    problem: &'a Problem<'a>,
    empty: Sheet<'a>,
    boxes: Vec<Boxed>,
    random: Rng,
}

/// What one order of the boxes gives.
#[derive(Default)]
struct Laying {
    skyline: Skyline,
    waiting: Vec<Boxed>,
    laid: Vec<(usize, usize, Point)>,
    value: f64,
}

impl<'a> Sequence<'a> {
    /// `empty` has nothing on it, fixed or free.
    pub fn new(problem: &'a Problem<'a>, empty: Sheet<'a>, counts: &[u32], values: &[f64], mut random: Rng) -> Self {
        let gap = Vector::new(problem.job.gap(), problem.job.gap());
        let mut boxes = Vec::new();
        for (item_id, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let item = &problem.items[item_id];
            let way =
                |orientation: usize| Way { orientation, size: item.orientations[orientation].bounds.size() + gap };
            let tighter = |a: &Way, b: &Way| (a.size.x * a.size.y).total_cmp(&(b.size.x * b.size.y));
            let Some(first) = (0..item.squared).map(way).min_by(tighter) else { continue };
            let second =
                (0..item.squared).map(way).filter(|way| (way.size - first.size).length() > FLUSH).min_by(tighter);
            let ways = [first, second.unwrap_or(first)];
            let area = first.size.x * first.size.y;
            let most = (problem.containers[empty.container].capacity / area + 1.0) as u32;
            let boxed = Boxed { item_id, value: values[item_id], ways };
            boxes.extend(std::iter::repeat_n(boxed, count.min(most).min(MOST_BOXES) as usize));
        }
        let noise = random.f64();
        boxes.sort_by_cached_key(|boxed| std::cmp::Reverse((boxed.value * (1.0 - noise * random.f64())).to_bits()));
        boxes.truncate(MOST_BOXES as usize);
        Self { problem, empty, boxes, random }
    }

    /// The most valuable sheet found when the meter runs out or all boxes are on it.
    pub fn fill(&mut self, meter: &mut Meter) -> Sheet<'a> {
        let mut laying = Laying::default();
        self.lay(&mut laying, meter);
        let (mut best, mut best_value, mut value) = (laying.laid.clone(), laying.value, laying.value);
        let temperature = TEMPERATURE * value / laying.laid.len().max(1) as f64;
        while best.len() < self.boxes.len() && !meter.is_over() {
            let [one, other] = [(); 2].map(|()| self.random.usize(..self.boxes.len()));
            let turns = self.random.u8(..TURN_ONE_IN) == 0 || self.boxes[one].item_id == self.boxes[other].item_id;
            let change = |boxes: &mut [Boxed]| if turns { boxes[one].ways.reverse() } else { boxes.swap(one, other) };
            change(&mut self.boxes);
            self.lay(&mut laying, meter);
            if laying.value < value + temperature * self.random.f64().ln() {
                change(&mut self.boxes);
                continue;
            }
            value = laying.value;
            if value > best_value {
                (best, best_value) = (laying.laid.clone(), value);
            }
        }
        let place = |(item_id, orientation, corner)| self.problem.place_by_corner(item_id, orientation, corner);
        Sheet { placed_items: best.into_iter().map(place).collect(), ..self.empty.clone() }
    }

    /// The shortest sheet found that holds all boxes and ends before `rival`. Its right wall is at its reach.
    pub fn shorten(&mut self, rival: f64, meter: &mut Meter) -> Option<Sheet<'a>> {
        let (mut shortest, mut reach) = (None, rival);
        while !meter.is_over() {
            self.empty.walls.max.x = reach - CUT * (reach - self.empty.walls.min.x);
            let mut sheet = self.fill(meter);
            if sheet.placed_items.len() == self.boxes.len() {
                reach = sheet.reach();
                sheet.walls.max.x = reach;
                shortest = Some(sheet);
            }
        }
        shortest
    }

    /// No packing of the boxes ends before this.
    pub fn least_reach(&self) -> f64 {
        let (walls, gap) = (self.empty.walls, self.problem.job.gap());
        let area: f64 = self.boxes.iter().map(|boxed| boxed.ways[0].size.x * boxed.ways[0].size.y).sum();
        let length = |boxed: &Boxed| {
            let fitting = boxed.ways.iter().filter(|way| way.size.y <= walls.size().y + gap + FLUSH);
            fitting.map(|way| way.size.x).fold(f64::INFINITY, f64::min)
        };
        walls.min.x + self.boxes.iter().map(length).fold(area / (walls.size().y + gap), f64::max) - gap
    }

    fn lay(&self, laying: &mut Laying, meter: &mut Meter) {
        let Laying { skyline, waiting, laid, value } = laying;
        skyline.clear(self.empty.walls, self.problem.job.gap());
        waiting.clone_from(&self.boxes);
        laid.clear();
        *value = 0.0;
        let mut tried = 100;
        while !waiting.is_empty() {
            let notch = skyline.notch();
            tried += waiting.len() + 10;
            match fittest(waiting, notch) {
                Some((index, way)) => {
                    let boxed = waiting.remove(index);
                    let [low, high] = notch.sides.map(|side| is_flush(side, way.size.x));
                    let is_high = if low == high { notch.sides[1] > notch.sides[0] } else { high };
                    laid.push((boxed.item_id, way.orientation, skyline.cover(notch, way.size, is_high)));
                    *value += boxed.value;
                }
                None if skyline.give_up(notch) => {}
                None => break,
            }
        }
        meter.charge(EFFORT * tried as f64);
    }
}

fn is_flush(one: f64, other: f64) -> bool {
    (one - other).abs() <= FLUSH
}

fn fittest(waiting: &[Boxed], notch: Notch) -> Option<(usize, Way)> {
    let (mut best, mut best_fitness) = (None, 0);
    let room = notch.room + Vector::new(FLUSH, FLUSH);
    for (index, boxed) in waiting.iter().enumerate() {
        for way in boxed.ways.iter().filter(|way| (way.size.y <= room.y) & (way.size.x <= room.x)) {
            let level = notch.sides.map(|side| u8::from(is_flush(side, way.size.x)));
            let fitness =
                if is_flush(way.size.y, notch.room.y) { 3 + level[0] + level[1] } else { 1 + (level[0] | level[1]) };
            if fitness > best_fitness {
                (best, best_fitness) = (Some((index, *way)), fitness);
            }
        }
        if best_fitness == BEST_FITNESS {
            break;
        }
    }
    best
}
