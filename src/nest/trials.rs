//! What the tests of the solvers share.

use serde_json::Value;

use crate::model::{Job, Plan};
use crate::{Budget, Control, import, planner};

pub(super) fn job(json: &Value) -> Job {
    import::parse_plan(json.to_string().as_bytes(), "".as_ref()).unwrap().job
}

/// The planner verifies every plan that it returns. This also saves it and reads it again.
pub(super) fn plan(json: &Value, work: u64) -> Plan {
    let control = Control::new(Budget::Work(work)).with_threads(1);
    let plan = planner::plan(&job(json), &control, &|_| {}).unwrap_or_else(|error| panic!("{error}\n{json}"));
    assert_eq!(import::parse_plan(plan.to_json().as_bytes(), "".as_ref()).unwrap(), plan);
    plan
}

/// The least cost of dividing `count` pieces among stock, where `cost` prices a set of them, given as bits.
pub(super) fn cheapest_division(count: usize, cost: impl Fn(usize) -> Option<f64>) -> f64 {
    let costs: Vec<Option<f64>> = (0..1 << count).map(cost).collect();
    let mut least = vec![0.0; 1 << count];
    for set in 1..least.len() {
        let subsets = (1..=set).filter(|subset| subset & set == *subset);
        least[set] =
            subsets.filter_map(|subset| Some(costs[subset]? + least[set ^ subset])).fold(f64::INFINITY, f64::min);
    }
    least[least.len() - 1]
}

/// The sizes of `count` rectangles that a larger one is cut into, in whole millimetres.
pub(super) fn cut_up(size: [f64; 2], count: usize, random: &mut fastrand::Rng) -> Vec<[f64; 2]> {
    let mut pieces = vec![size];
    while pieces.len() < count {
        pieces.sort_by(|a, b| (b[0] * b[1]).total_cmp(&(a[0] * a[1])));
        let side = usize::from(pieces[0][1] > pieces[0][0]);
        let mut other = pieces[0];
        other[side] = (other[side] * (0.3 + 0.4 * random.f64())).round();
        pieces[0][side] -= other[side];
        pieces.push(other);
    }
    pieces
}
