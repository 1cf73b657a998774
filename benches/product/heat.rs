//! What cooling buys on large sheets, in the time that it is given.

use std::time::{Duration, Instant};

use raskroy::{Budget, Control, planner};

use crate::orders::to_cool;

pub fn run() {
    for (contours, seconds) in [(500, 2), (500, 5), (5000, 5), (5000, 30)] {
        let mut plan = to_cool(contours);
        let started = Instant::now();
        planner::route(&mut plan, &Control::new(Budget::Time(Duration::from_secs(seconds)))).unwrap();
        let taken = started.elapsed().as_secs_f64();
        let route = serde_json::to_value(&plan.layouts[0].route).unwrap();
        let ratio = |figure: &str| {
            let [before, after] = ["before", "after"].map(|when| route["cooling"][when][figure].as_f64().unwrap());
            after / before
        };
        println!(
            "{contours} contours, {seconds} s allowed: {taken:.1} s; preheat × {:.2}, hottest tenth × {:.2}, machine time × {:.3}, weak ends {}",
            ratio("preheat"),
            ratio("hottest_tenth"),
            ratio("minutes"),
            route["weak_ends"].as_array().map_or(0, Vec::len),
        );
    }
}
