//! Improves the order of a block's cuts by annealing: runs of cuts are moved to other turns, or made the other way.
//!
//! A change touches a window of the order. Before and after it the same cuts are made as were, so only the window is
//! priced again.

mod change;
mod detour;

use std::ops::Range;

use detour::Detours;

use super::ends::{Gauge, KnownZones, void_price};
use super::graph::{Exit, Graph};
use super::style::mean_side;
use super::walk;
use crate::control::Meter;
use crate::route::site::Site;

/// The temperature at the start and at the end, as a share of a part's mean side.
const HEAT: [f64; 2] = [0.25, 0.01];
/// The search ends after this many changes times the square of the number of cuts.
const ENDURANCE: f64 = 20.0;
/// A larger block is a lattice, which the walks by style suit.
const MOST_CUTS: usize = 2500;
/// Changes between two looks at the meter.
const BATCH: usize = 64;
/// The work of a change for each cut of its window, ms.
const EFFORT: f64 = 1e-4;

struct Ordering<'o> {
    site: &'o Site<'o>,
    graph: &'o Graph,
    gauge: Option<&'o Gauge<'o>>,
    /// Shorter cuts hold nothing.
    stub: f64,
    order: Vec<Exit>,
    /// For each cut, its place in the order.
    turns: Vec<usize>,
    /// For each face, the turn of its last cut.
    freed: Vec<usize>,
    /// For each turn, what it costs to bring the tool to that cut.
    transfers: Vec<f64>,
    /// For each face, what its end counts for.
    ends: Vec<f64>,
    /// The faces that are freed in the window.
    touched: Vec<usize>,
    zones: KnownZones,
    detours: Detours,
    random: fastrand::Rng,
}

/// `None` if no cheaper order is found.
pub(super) fn improve(
    site: &Site,
    graph: &Graph,
    gauge: Option<&Gauge>,
    order: &[Exit],
    meter: &mut Meter,
) -> Option<Vec<Exit>> {
    if order.len() > MOST_CUTS {
        return None;
    }
    let mut state = Ordering::new(site, graph, gauge, order)?;
    let side = mean_side(graph);
    let most_changes = ENDURANCE * (order.len() as f64).powi(2);
    let mut changes = 0.0;
    let mut rise = 0.0;
    let mut least_rise = 0.0;
    let mut best = None;
    while !meter.is_over() && changes < most_changes {
        let progress = meter.progress().max(changes / most_changes);
        let heat = side * HEAT[0] * (HEAT[1] / HEAT[0]).powf(progress);
        for _ in 0..BATCH {
            let Some(change) = state.propose() else { continue };
            meter.charge(EFFORT * change.window().len() as f64);
            let allowance = -heat * state.random.f64().max(1e-9).ln();
            rise += state.try_change(&change, allowance).unwrap_or(0.0);
            if rise < least_rise - 1e-6 {
                least_rise = rise;
                best = Some(state.order.clone());
            }
        }
        changes += BATCH as f64;
    }
    best
}

impl<'o> Ordering<'o> {
    /// `None` if the order leaves some face unheld.
    fn new(site: &'o Site, graph: &'o Graph, gauge: Option<&'o Gauge>, order: &[Exit]) -> Option<Self> {
        let mut state = Self {
            site,
            graph,
            gauge,
            stub: walk::stub_length(site),
            order: order.to_vec(),
            turns: vec![0; order.len()],
            freed: vec![0; graph.faces.len()],
            transfers: Vec::new(),
            ends: Vec::new(),
            touched: Vec::new(),
            zones: KnownZones::default(),
            detours: Detours::new(site, graph),
            random: fastrand::Rng::with_seed(order.len() as u64),
        };
        state.freed[graph.outside] = usize::MAX;
        state.renumber(0..order.len());
        state.transfers = (0..order.len()).map(|turn| state.transfer(turn)).collect();
        state.ends = (0..graph.faces.len()).map(|face| state.end(face)).collect();
        state.touched.iter().all(|&face| state.is_held(face)).then_some(state)
    }

    /// Keeps a change that costs less than `allowance` more, and returns that rise.
    fn try_change(&mut self, change: &change::Change, allowance: f64) -> Option<f64> {
        let window = change.window();
        let former = self.order[window.clone()].to_vec();
        change.apply(&mut self.order);
        self.renumber(window.clone());
        let rise = self.price(window.clone(), allowance);
        if rise.is_none() {
            self.order[window.clone()].copy_from_slice(&former);
            self.renumber(window);
        }
        rise
    }

    /// Takes up the costs of a changed window, if it is sound and they have risen by less than `allowance`.
    fn price(&mut self, window: Range<usize>, allowance: f64) -> Option<f64> {
        if !self.touched.iter().all(|&face| self.is_held(face)) {
            return None;
        }
        let turns = window.start..(window.end + 1).min(self.order.len());
        let mut rise = -self.transfers[turns.clone()].iter().sum::<f64>();
        rise -= self.touched.iter().map(|&face| self.ends[face]).sum::<f64>();
        let mut ends = Vec::with_capacity(self.touched.len());
        for index in 0..self.touched.len() {
            ends.push(self.end(self.touched[index]));
            rise += ends[index];
        }
        let mut transfers = Vec::with_capacity(turns.len());
        for turn in turns.clone() {
            let cost = self.transfer(turn);
            transfers.push(cost);
            rise += cost;
            if rise > allowance {
                return None;
            }
        }
        self.transfers[turns].copy_from_slice(&transfers);
        for (&face, end) in self.touched.iter().zip(ends) {
            self.ends[face] = end;
        }
        Some(rise)
    }

    /// Brings the turns of a window up to date, and lists the faces that are freed in it.
    fn renumber(&mut self, window: Range<usize>) {
        self.touched.clear();
        for turn in window.clone().rev() {
            let cut = self.order[turn].cut;
            self.turns[cut] = turn;
            for face in self.graph.cuts[cut].faces {
                if self.freed[face] < window.end && !self.touched.contains(&face) {
                    self.touched.push(face);
                    self.freed[face] = turn;
                }
            }
        }
    }

    /// Whether its last cut is long enough to hold it, and lies against a face that is freed later. A pocket of stubs
    /// alone is all kerf.
    fn is_held(&self, face: usize) -> bool {
        let cuts = &self.graph.cuts;
        let last = &cuts[self.order[self.freed[face]].cut];
        if last.length < self.stub {
            return self.graph.faces[face].cuts.iter().all(|&cut| cuts[cut].length < self.stub);
        }
        last.faces.iter().any(|&other| self.freed[other] > self.freed[face])
    }

    fn end(&mut self, face: usize) -> f64 {
        let void = self.gauge.map(|gauge| gauge.void(face, &self.order, &self.turns, &self.freed, &mut self.zones));
        void.map_or(0.0, |void| void_price(self.site, void))
    }

    fn transfer(&mut self, turn: usize) -> f64 {
        let from = turn.checked_sub(1).map(|before| self.graph.far_end(self.order[before]));
        let to = self.graph.near_end(self.order[turn]);
        if from == Some(to) {
            return 0.0;
        }
        self.detours.cheapest(self.graph, from, to, |cut| self.turns[cut] < turn, |face| self.freed[face] >= turn)
    }
}
