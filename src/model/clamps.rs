//! The way of the head round a sheet's clamps.

use super::{Job, Layout, Torches};
use crate::geometry::{Bounds, Edge, Point};

/// A way passes the corner of a clamp's room at this distance, so that a post's rounding cannot bring it in, mm.
const PASSING: f64 = 1.0;

/// The places that the lowest torch must keep out of, so that none is over a clamp.
#[derive(Clone, Debug)]
pub(crate) struct Clamps {
    boxes: Vec<Bounds>,
    /// Where it may turn: over the sheet, as nothing is known of what lies beside it.
    area: Bounds,
}

impl Clamps {
    pub fn of(job: &Job, layout: &Layout, torches: Option<Torches>) -> Self {
        let shifts = Torches::shifts(torches);
        let clamps = layout.keep_outs(job).iter().filter(|zone| zone.clamp);
        let boxes = clamps.flat_map(|clamp| shifts.iter().map(|shift| clamp.bounds().moved(-*shift))).collect();
        let mut area = layout.sheet(job).bounds();
        area.max.y -= shifts.last().map_or(0.0, |highest| highest.y);
        Self { boxes, area }
    }

    pub fn are_in_the_way(&self, leg: &Edge) -> bool {
        self.boxes.iter().any(|clamp| leg.enters(*clamp))
    }

    /// The corners of the shortest way. There are none if the straight one is clear, or if no way is.
    pub fn way_round(&self, from: Point, to: Point) -> Vec<Point> {
        // The head cannot keep out of a place where it has to be.
        let in_way = self.boxes.iter().filter(|clamp| !clamp.contains(from) && !clamp.contains(to));
        let boxes: Vec<Bounds> = in_way.copied().collect();
        let is_clear = |start: Point, end: Point| !boxes.iter().any(|clamp| Edge::line(start, end).enters(*clamp));
        if is_clear(from, to) {
            return Vec::new();
        }
        let corners = boxes.iter().flat_map(|clamp| clamp.grown(PASSING).corners());
        let places: Vec<Point> = [from, to].into_iter().chain(corners.filter(|at| self.area.contains(*at))).collect();
        // Dijkstra's search, from place 0 to place 1.
        let mut lengths = vec![f64::INFINITY; places.len()];
        let mut before = vec![0; places.len()];
        let mut waiting: Vec<usize> = (0..places.len()).collect();
        lengths[0] = 0.0;
        while let Some(nearest) =
            (0..waiting.len()).min_by(|a, b| lengths[waiting[*a]].total_cmp(&lengths[waiting[*b]]))
        {
            let here = waiting.swap_remove(nearest);
            if here == 1 {
                break;
            }
            for &next in &waiting {
                let length = lengths[here] + places[here].distance(places[next]);
                if length < lengths[next] && is_clear(places[here], places[next]) {
                    lengths[next] = length;
                    before[next] = here;
                }
            }
        }
        let back = std::iter::successors(Some(before[1]), |place| Some(before[*place])).take_while(|place| *place != 0);
        let mut way: Vec<Point> = back.map(|place| places[place]).collect();
        way.reverse();
        way
    }
}
