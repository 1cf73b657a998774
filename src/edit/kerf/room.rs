//! Making room for blocks that change their size: each block and each lone part moves whole, as little as it can.
//!
//! Each pair of near edges asks for a least distance along its normal. The shifts that meet all those demands are found
//! by projecting on to one after another (Hildreth's method).

use std::collections::BTreeMap;

use super::{Demand, Edges, SHARED};
use crate::geometry::{Contour, Edge, Groups, Point, Vector};
use crate::model::{Job, Layout, Stock};

/// No part moves much farther before the edges near it are looked up again, mm.
pub(super) const STRIDE: f64 = 3.0;
/// After the blocks have their new size, to make good what curved edges have left.
const LAST_STRIDES: usize = 8;
const SETTLED: f64 = 1e-6;
/// A demand that falls short by less is met, mm.
pub(super) const MET: f64 = SHARED / 5.0;
const OVER_RELAXATION: f64 = 1.5;
const MOST_SWEEPS: usize = 3000;
/// Whether the margins at the sheet's far end and far side are kept. What passes them has to come off.
const FAR_MARGINS: [[bool; 2]; 4] = [[true, true], [true, false], [false, true], [false, false]];

/// What the parts are moved for.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// Blocks change their size. The margins at the sheet's far end and far side are kept if it says so.
    Kerf { end: bool, side: bool },
    /// Every gap and margin is to be the job's.
    Gap,
}

pub(super) struct Solution {
    /// Of each group.
    pub shifts: Vec<Vector>,
    /// How hard each demand has pushed.
    pub pushes: Vec<f64>,
    /// Of the demand that is met worst, mm.
    pub shortfall: f64,
}

/// The layout with each part moved by its share of `spread`, and the groups moved apart.
pub(super) fn made_for(spread: &[Vector], groups: &Groups, job: &Job, layout: &Layout) -> Layout {
    let is_open = job.stock_item(&layout.stock).is_some_and(|stock| stock.is_strip());
    let strides = (farthest(spread) / STRIDE).ceil().max(1.0) as usize;
    let mut moved = layout.clone();
    for [end, side] in FAR_MARGINS.into_iter().filter(|[end, _]| !(*end && is_open)) {
        let mut is_clear = true;
        moved.clone_from(layout);
        for stride in 0..strides + LAST_STRIDES {
            let share = if stride < strides { 1.0 / strides as f64 } else { 0.0 };
            let within: Vec<Vector> = spread.iter().map(|shift| *shift * share).collect();
            let asked = demands(job, &moved, groups, &within, Aim::Kerf { end, side });
            let Solution { shifts, shortfall, .. } = solve(&asked, spread.len());
            let is_met = shortfall < MET;
            is_clear &= is_met;
            // With no margin left to give up, the best that can be done stands.
            if (!is_clear && (end || side)) || (stride >= strides && (!is_met || farthest(&shifts) < 100.0 * SETTLED)) {
                break;
            }
            let allowed = (2.0 * STRIDE / farthest(&shifts)).min(1.0);
            for (number, placement) in moved.placements.iter_mut().enumerate() {
                let shift = within[number] + shifts[groups.find(number)] * allowed;
                placement.x += shift.x;
                placement.y += shift.y;
            }
        }
        if is_clear {
            break;
        }
    }
    moved
}

fn farthest(shifts: &[Vector]) -> f64 {
    shifts.iter().map(|shift| shift.length()).fold(0.0, f64::max)
}

/// Of each pair of groups the strictest in each direction, once their parts have moved `within` them. The sheet is the
/// group after the last part's.
pub(super) fn demands(job: &Job, layout: &Layout, groups: &Groups, within: &[Vector], aim: Aim) -> Vec<Demand> {
    let edges = Edges::of(&layout.shapes(job));
    let rooms: Vec<f64> = layout.part_numbers(job).iter().map(|part| job.bevel_room(&job.parts[*part])).collect();
    let slack = 4.0 * STRIDE + 2.0 * rooms.iter().copied().fold(0.0, f64::max);
    let mut strictest: BTreeMap<_, Demand> = BTreeMap::new();
    let mut ask = |from: usize, own_shift: Vector, part: usize, (here, there): (Point, Point), wanted: f64| {
        let to = groups.find(part);
        let along = (there - here).unit();
        let gap = here.distance(there);
        // A gap that was far too small already need only not shrink.
        let is_excused = gap < wanted / 2.0 && matches!(aim, Aim::Kerf { .. });
        let wanted = if is_excused { gap.max(wanted.min(job.kerf)) } else { wanted };
        let need = wanted - gap - along.dot(within[part] - own_shift);
        let key = (from, to, (along.angle() * 12.0).round() as i64);
        if gap > SHARED && need > -slack && strictest.get(&key).is_none_or(|known| known.need < need) {
            strictest.insert(key, Demand { from, to, along, need });
        }
    };
    for [(one, edge), (other, its)] in edges.pairs(job.gap() + slack) {
        if groups.find(one) != groups.find(other) {
            ask(groups.find(one), within[one], other, edge.closest(&its), job.gap() + rooms[one] + rooms[other]);
        }
    }
    let mut keep_off = |rim: Edge, distance: f64| {
        for (part, edge) in edges.index.meeting(rim.bounds().grown(distance + slack)).map(|at| edges.all[at]) {
            ask(rooms.len(), Vector::ZERO, part, rim.closest(&edge), distance + rooms[part]);
        }
    };
    let [end, side] = match aim {
        Aim::Kerf { end, side } => [end, side],
        Aim::Gap => [!job.stock_item(&layout.stock).is_some_and(Stock::is_strip), true],
    };
    for rim in layout.sheet(job).edges() {
        let inwards = rim.direction_at(0.5).left();
        if inwards.x + inwards.y > 0.0 || if inwards.x < inwards.y { end } else { side } {
            keep_off(rim, layout.margins(job).facing(inwards));
        }
    }
    for zone in layout.keep_outs(job) {
        Contour::rectangle(zone.bounds()).edges().for_each(|rim| keep_off(rim, job.gap()));
    }
    strictest.into_values().collect()
}

pub(super) fn solve(demands: &[Demand], sheet: usize) -> Solution {
    let mut shifts = vec![Vector::ZERO; sheet + 1];
    let mut pushes = vec![0.0; demands.len()];
    for _ in 0..MOST_SWEEPS {
        let mut largest: f64 = 0.0;
        for (demand, push) in demands.iter().zip(&mut pushes) {
            let share = if demand.from == sheet { 1.0 } else { 0.5 };
            // A demand may only push.
            let step = (OVER_RELAXATION * share * (demand.need - demand.met_by(&shifts))).max(-*push);
            *push += step;
            shifts[demand.to] += demand.along * step;
            shifts[demand.from] += demand.along * -step;
            shifts[sheet] = Vector::ZERO;
            largest = largest.max(step.abs());
        }
        if largest < SETTLED {
            break;
        }
    }
    let shortfall = demands.iter().map(|demand| demand.need - demand.met_by(&shifts)).fold(0.0, f64::max);
    Solution { shifts, pushes, shortfall }
}
