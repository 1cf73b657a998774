//! The order of cutting: a tour from the sheet's zero and back that makes each visit in one of its ways.

mod assignment;
mod chain;
pub(crate) mod exact;
mod search;
mod shape;

pub(super) use chain::Map;

use crate::control::{Control, Meter, Threads};
use crate::geometry::{Bounds, Point};

/// What an end zone that is wholly void is worth in idle travel, mm.
pub(super) const VOID_PENALTY: f64 = 1500.0;
/// Beyond this share of void the end is near to weak, and costs ten times as much more.
pub(super) const NEARLY_WEAK: f64 = 0.3;
/// A part with less of its surroundings in place than this hangs on a narrow strip or lies on an island.
pub(super) const LEAST_HOLD: f64 = 0.15;
const ISLAND_PENALTY: f64 = 1500.0;
/// Branch and bound is tried on up to this many visits.
const MOST_EXACT: usize = 18;

/// The share of some surroundings that is void: always, and once certain visits are made.
#[derive(Clone, Default)]
pub(super) struct Exposure {
    pub always: f64,
    pub shares: Vec<(usize, f64)>,
}

impl Exposure {
    #[inline]
    pub fn given(&self, done: impl Fn(usize) -> bool) -> f64 {
        self.shares.iter().fold(self.always, |void, &(visit, share)| if done(visit) { void + share } else { void })
    }
}

#[derive(Clone)]
pub(super) struct Way {
    pub entry: Point,
    pub exit: Point,
    /// In mm of idle travel.
    pub penalty: f64,
    pub end_zone: Exposure,
    /// Of a block, the end zones of those parts that other visits can weaken. The rest are in `penalty`.
    pub block_ends: Vec<Exposure>,
}

/// How bad an end zone with this share of void is.
#[inline]
pub(super) fn strain(void: f64) -> f64 {
    void + 10.0 * (void - NEARLY_WEAK).max(0.0)
}

impl Way {
    /// Of all its ends.
    #[inline]
    pub fn strain_given(&self, done: impl Fn(usize) -> bool) -> f64 {
        self.block_ends.iter().fold(strain(self.end_zone.given(&done)), |sum, end| sum + strain(end.given(&done)))
    }

    #[inline]
    fn cost_given(&self, done: impl Fn(usize) -> bool) -> f64 {
        self.penalty + VOID_PENALTY * self.strain_given(done)
    }
}

pub(super) struct Visit {
    pub ways: Vec<Way>,
    /// The visit that must come later.
    pub parent: Option<usize>,
    /// All visits of one stage come before any of the next.
    pub stage: usize,
    /// `None` where the technologist has given it a place in the order.
    pub zone: Option<usize>,
    pub hold: Exposure,
}

impl Visit {
    #[inline]
    fn island_cost(&self, done: impl Fn(usize) -> bool) -> f64 {
        ISLAND_PENALTY * (1.0 - (1.0 - self.hold.given(done)) / LEAST_HOLD).max(0.0)
    }

    fn bounds(&self) -> Bounds {
        Bounds::around(self.ways.iter().flat_map(|way| [way.entry, way.exit]))
    }
}

/// A visit and the way in which it is made.
pub(super) type Step = (usize, usize);

pub(super) struct Tour {
    pub steps: Vec<Step>,
    pub optimal: bool,
    /// No tour has a shorter idle path, mm.
    pub bound: f64,
}

/// Local search on every thread; then, for few visits, branch and bound from the best of them.
pub(super) fn solve(visits: &[Visit], control: &Control, threads: usize, meter: &mut Meter) -> Tour {
    let small = visits.len() <= MOST_EXACT;
    let slice = meter.slice(meter.left() * if small { 0.4 } else { 1.0 });
    let map = Map::new(visits);
    let results = Threads::new(threads).run(0..threads as u64, |thread| {
        let mut own = slice.clone();
        let (steps, cost) = search::search(&map, control.seed().wrapping_mul(977).wrapping_add(thread), &mut own);
        (steps, cost, own.spent())
    });
    meter.charge(results.iter().map(|result| result.2).fold(0.0, f64::max));
    let (steps, cost, _) = results.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    if !small {
        return Tour { steps, optimal: false, bound: map.bound() };
    }
    let mut own = meter.slice(meter.left().min(1500.0));
    let proof = exact::solve(&VisitOrder(visits), cost, &mut own);
    meter.charge(own.spent());
    let steps = proof.better.map_or(steps, |better| better.0);
    let is_plain = |visit: &Visit| {
        visit.hold.shares.is_empty() && visit.ways.iter().all(|way| way.cost_given(|_| true) == visit.ways[0].penalty)
    };
    let bound = if proof.complete && visits.iter().all(is_plain) {
        idle_length(visits, &steps)
    } else {
        proof.travel_bound.max(map.bound())
    };
    Tour { steps, optimal: proof.complete, bound }
}

pub(super) fn idle_length(visits: &[Visit], steps: &[Step]) -> f64 {
    let ways = steps.iter().map(|&(visit, way)| &visits[visit].ways[way]);
    let (length, last) =
        ways.fold((0.0, Point::ORIGIN), |(length, at), way| (length + at.distance(way.entry), way.exit));
    length + last.distance(Point::ORIGIN)
}

struct VisitOrder<'v>(&'v [Visit]);

impl exact::Problem for VisitOrder<'_> {
    fn way_counts(&self) -> Vec<usize> {
        self.0.iter().map(|visit| visit.ways.len()).collect()
    }

    fn precedes(&self, earlier: usize, later: usize) -> bool {
        self.0[earlier].parent == Some(later) || self.0[earlier].stage < self.0[later].stage
    }

    fn travel(&self, from: Option<Step>, to: Option<Step>) -> f64 {
        let exit = from.map_or(Point::ORIGIN, |(visit, way)| self.0[visit].ways[way].exit);
        exit.distance(to.map_or(Point::ORIGIN, |(visit, way)| self.0[visit].ways[way].entry))
    }

    fn penalty(&self, (visit, way): Step, done: u64) -> f64 {
        let is_done = |other: usize| done >> other & 1 == 1;
        self.0[visit].ways[way].cost_given(is_done) + self.0[visit].island_cost(is_done)
    }
}
