//! Tries many walks over a block, and keeps those that cost least in cutting and in weak ends.

use super::anchors::anchors;
use super::ends::{Gauge, void_price};
use super::graph::Graph;
use super::reorder;
use super::style::Style;
use super::walk::{self, Plan, WalkRules};
use crate::control::Meter;
use crate::geometry::Vector;
use crate::route::order::NEARLY_WEAK;
use crate::route::site::Site;
use crate::route::task::{BlockEnd, BlockWay};

/// A block of fewer cuts is walked from every side, and from several starts.
const SMALL: usize = 400;
const STARTS: usize = 4;
/// A walk is given up once it costs this many times the best.
const RIVAL: f64 = 1.1;
/// Loose walks are tried until they have made so many cuts in all, or are so many for each cut of the block.
const LOOSE_CUTS: usize = 20_000;
const LOOSE_WALKS_A_CUT: usize = 2;
/// So many are tried even when time is up.
const FEWEST_LOOSE_WALKS: u64 = 16;
const MOST_WAYS: usize = 8;

struct RatedWalk {
    plan: Plan,
    ends: Vec<BlockEnd>,
    /// In mm of cut, with what its ends lack while no other part is cut.
    cost: f64,
}

struct Trials<'t> {
    site: &'t Site<'t>,
    graph: &'t Graph,
    gauge: Option<&'t Gauge<'t>>,
    judged: Vec<RatedWalk>,
}

impl Trials<'_> {
    fn best(&self) -> Option<&RatedWalk> {
        self.judged.iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn improve(&mut self, meter: &mut Meter) {
        let Some(best) = self.best() else { return };
        if let Some(order) = reorder::improve(self.site, self.graph, self.gauge, &best.plan.order, meter) {
            self.judged.push(judge(self.site, self.gauge, walk::replay(self.site, self.graph, &order)));
        }
    }

    /// Many walks by chance, unless one is known that makes each cut once in a single stroke.
    fn walk_loosely(&mut self, sweeps: &[Vector], meter: &mut Meter) {
        let cuts = self.graph.cuts.len();
        let walks = (LOOSE_CUTS / cuts).min(LOOSE_WALKS_A_CUT * cuts);
        let voids = self.gauge.map(Gauge::likely_voids);
        let stub = walk::stub_length(self.site);
        let mut ways: Vec<(Vector, Vec<Option<usize>>)> = Vec::new();
        for &sweep in sweeps {
            ways.push((sweep, Vec::new()));
            ways.extend(voids.iter().map(|voids| (sweep, anchors(self.graph, voids, sweep, stub))));
        }
        for (seed, (sweep, anchors)) in (0..walks as u64).zip(ways.iter().cycle()) {
            if self.best().is_some_and(|best| best.plan.links == 0.0 && best.plan.strokes.len() == 1)
                || (meter.is_over() && seed >= FEWEST_LOOSE_WALKS)
            {
                return;
            }
            self.walk(*sweep, &[Style::Loose(3 * seed)], anchors, meter);
        }
    }

    fn walk(&mut self, sweep: Vector, styles: &[Style], anchors: &[Option<usize>], meter: &mut Meter) {
        let is_small = self.graph.cuts.len() < SMALL;
        for &style in styles {
            let starts = match style {
                Style::Loose(seed) => {
                    let first = fastrand::Rng::with_seed(seed).usize(..STARTS);
                    first..first + 1
                }
                Style::Rows | Style::Closing | Style::Snake if is_small => 0..STARTS,
                _ => 0..1,
            };
            for first in starts {
                let rival = self.best().map_or(f64::INFINITY, |best| RIVAL * best.cost);
                let plan = walk::plan(self.site, self.graph, WalkRules { style, sweep, first, anchors }, rival);
                self.judged.extend(plan.map(|plan| judge(self.site, self.gauge, plan)));
                meter.charge(3e-4 * self.graph.cuts.len() as f64);
            }
        }
    }
}

fn judge(site: &Site, gauge: Option<&Gauge>, plan: Plan) -> RatedWalk {
    let ends = gauge.map_or(Vec::new(), |gauge| gauge.ends(&plan.order));
    let of_ends: f64 = ends.iter().map(|end| void_price(site, end.zone.always)).sum();
    RatedWalk { cost: plan.cost + of_ends, ends, plan }
}

/// Along and across the block's longest shared edge, and the sheet.
fn sweeps(graph: &Graph) -> Vec<Vector> {
    let shared = graph
        .cuts
        .iter()
        .filter(|cut| cut.edge.is_line() && cut.faces.iter().all(|&face| graph.faces[face].part.is_some()));
    let axis = shared
        .max_by(|a, b| a.length.total_cmp(&b.length))
        .map_or(Vector::new(1.0, 0.0), |cut| cut.edge.chord().unit());
    let mut sweeps = vec![axis, axis.left(), Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)];
    sweeps.truncate(if (axis.x * axis.y).abs() < 1e-6 { 2 } else { 4 });
    sweeps
}

/// At least one way, the best first. The best walk is improved for `share` of the time left.
pub(super) fn ways(site: &Site, graph: &Graph, gauge: Option<&Gauge>, share: f64, meter: &mut Meter) -> Vec<BlockWay> {
    let touch_at_points = graph.cuts.iter().all(|cut| cut.faces.iter().any(|&face| graph.faces[face].part.is_none()));
    let styles: &[Style] =
        if touch_at_points { &[Style::Snake] } else { &[Style::Rows, Style::Strips, Style::Closing] };
    let is_small = graph.cuts.len() < SMALL;
    let forwards = sweeps(graph);
    let backwards: Vec<Vector> = forwards.iter().map(|&sweep| -sweep).collect();
    let mut trials = Trials { site, graph, gauge, judged: Vec::new() };
    let also_backwards = if is_small { &backwards[..] } else { &[] };
    for &sweep in forwards.iter().chain(also_backwards) {
        trials.walk(sweep, styles, &[], meter);
    }
    if !touch_at_points {
        trials.walk_loosely(&[&forwards[..], &backwards].concat(), meter);
    }
    let is_strained = |best: &RatedWalk| best.ends.iter().any(|end| end.zone.always > NEARLY_WEAK);
    if let Some(gauge) = gauge
        && trials.best().is_some_and(is_strained)
    {
        let voids = gauge.likely_voids();
        for &sweep in backwards.iter().chain(&forwards) {
            if meter.is_over() && !is_small {
                break;
            }
            if !touch_at_points {
                let styles = if is_small { styles } else { &[Style::Strips] };
                trials.walk(sweep, styles, &anchors(graph, &voids, sweep, walk::stub_length(site)), meter);
            } else if !is_small && backwards.contains(&sweep) {
                // A snake has no choice of sides, only of its sweep.
                trials.walk(sweep, styles, &[], meter);
            }
        }
    }
    if !touch_at_points {
        meter.spend(share * meter.left(), |meter| trials.improve(meter));
    }
    let mut judged = trials.judged;
    judged.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.plan.strokes.len().cmp(&b.plan.strokes.len())));
    let least = judged[0].cost;
    let fewest = judged[0].plan.strokes.len();
    judged.retain(|way| way.plan.strokes.len() <= fewest);
    judged.dedup_by(|a, b| a.plan.strokes[0].start == b.plan.strokes[0].start);
    let way = |RatedWalk { plan, ends, cost }| BlockWay {
        strokes: plan.strokes,
        penalty: (cost - least) / walk::idle_price(site),
        ends,
    };
    judged.into_iter().take(MOST_WAYS).map(way).collect()
}
