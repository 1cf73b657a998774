//! Steers idle moves round parts that are already free: one may have tipped up into the torch's way.

use crate::geometry::{Contour, Edge, Point};
use crate::model::{Stroke, Tool};
use crate::route::site::Site;

/// A detour may add this share of the move's length, or `CHEAP` mm.
const DETOUR: f64 = 0.1;
const CHEAP: f64 = 10.0;

pub(super) fn steer(site: &Site, strokes: &mut [Stroke]) {
    let (mut freed, mut at) = (vec![false; site.shapes.len()], Point::ORIGIN);
    let mut last_stroke = vec![usize::MAX; site.shapes.len()];
    for (number, stroke) in strokes.iter().enumerate().filter(|(_, stroke)| stroke.tool == Tool::Cutter) {
        stroke.contours.iter().filter(|cut| cut.contour == 0).for_each(|cut| last_stroke[cut.placement] = number);
    }
    for (number, stroke) in strokes.iter_mut().enumerate() {
        stroke.via = detour(site, &freed, at, stroke.start);
        stroke
            .contours
            .iter()
            .filter(|cut| last_stroke[cut.placement] == number)
            .for_each(|cut| freed[cut.placement] = true);
        at = stroke.end();
    }
}

fn detour(site: &Site, freed: &[bool], from: Point, to: Point) -> Vec<Point> {
    let first_crossed = |leg: Edge| {
        let mut outlines = site
            .obstacles(leg.bounds())
            .filter(|obstacle| obstacle.owner.contour == 0 && freed[obstacle.owner.placement]);
        outlines
            .find(|obstacle| obstacle.edge.crossings(&leg).next().is_some())
            .map(|obstacle| obstacle.owner.placement)
    };
    let Some(placement) = first_crossed(Edge::line(from, to)) else { return Vec::new() };
    let room = (site.job.gap() / 2.0).max(1.0);
    let corners: Vec<Point> = Contour::rectangle(site.shapes[placement].bounds().grown(room)).flatten(1.0);
    let pairs = (0..4).flat_map(|index| {
        [
            vec![corners[index]],
            vec![corners[index], corners[(index + 1) % 4]],
            vec![corners[index], corners[(index + 3) % 4]],
        ]
    });
    let legs = |via: &[Point]| -> Vec<Edge> {
        [from].iter().chain(via).zip(via.iter().chain([&to])).map(|(start, end)| Edge::line(*start, *end)).collect()
    };
    let longest = from.distance(to) + (DETOUR * from.distance(to)).max(CHEAP);
    let mut ways: Vec<(f64, Vec<Point>)> =
        pairs.map(|via| (legs(&via).iter().map(Edge::length).sum(), via)).filter(|way| way.0 <= longest).collect();
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_clear = |via: &Vec<Point>| {
        via.iter().all(|corner| site.sheet.bounds().contains(*corner))
            && legs(via).into_iter().all(|leg| first_crossed(leg).is_none())
    };
    ways.into_iter().map(|way| way.1).find(is_clear).unwrap_or_default()
}
