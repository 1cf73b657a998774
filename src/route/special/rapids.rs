//! Steers idle moves round clamps, and round metal that is already free: it may have tipped up into the torch's way.

use std::collections::HashMap;

use crate::geometry::{Contour, Edge, Point};
use crate::model::{Clamps, ContourRef, Route, Tool};
use crate::route::site::Site;

/// A detour may add this share of the move's length, or `CHEAP` mm.
const DETOUR: f64 = 0.1;
const CHEAP: f64 = 10.0;

/// For each contour of each shape, whether what it holds is loose and in the way.
struct Loose(Vec<Vec<bool>>);

/// Under the thermal rules, round freed parts. Where the machine's slats are known, round slugs too, but not round what
/// a tab holds; and if there is no cheap way round, the head is lifted.
pub(super) fn steer(site: &Site, route: &mut Route) {
    let knows_slats = site.cutting.knows_slats();
    let clamps = Clamps::of(site.job, site.layout, route.torches);
    let minds_loose = knows_slats || site.is_thermal();
    if !minds_loose && site.keep_outs.is_empty() {
        return;
    }
    let mut last_stroke: HashMap<ContourRef, usize> = HashMap::new();
    for (number, stroke) in route.strokes.iter().enumerate().filter(|(_, stroke)| stroke.tool == Tool::Cutter) {
        last_stroke.extend(stroke.contours.iter().map(|cut| (*cut, number)));
    }
    last_stroke.retain(|cut, _| cut.contour == 0 || site.cutting.could_tip(contour(site, *cut).bounds()));
    if knows_slats {
        for tab in &route.tabs {
            for owner in site.owners_near(tab.at, site.radius + 0.01).filter(|owner| owner.placement == tab.placement) {
                last_stroke.remove(&owner);
            }
        }
    }
    let mut loose = Loose(site.shapes.iter().map(|shape| vec![false; shape.contours().len()]).collect());
    let mut at = Point::ORIGIN;
    for (number, stroke) in route.strokes.iter_mut().enumerate() {
        let straight = Edge::line(at, stroke.start);
        if clamps.are_in_the_way(&straight) {
            stroke.via = clamps.way_round(at, stroke.start);
            let crosses = |leg: Edge| loose.first_crossed(site, leg).is_some();
            stroke.lift = knows_slats && legs(at, &stroke.via, stroke.start).into_iter().any(crosses);
        } else if minds_loose && let Some(crossed) = loose.first_crossed(site, straight) {
            stroke.via = detour(site, &loose, &clamps, crossed, straight);
            stroke.lift = knows_slats && stroke.via.is_empty();
        }
        for cut in stroke.contours.iter().filter(|cut| last_stroke.get(cut) == Some(&number)) {
            loose.0[cut.placement][cut.contour] = true;
        }
        at = stroke.end();
    }
}

fn contour<'s>(site: &'s Site, at: ContourRef) -> &'s Contour {
    &site.shapes[at.placement].contours()[at.contour]
}

impl Loose {
    fn first_crossed(&self, site: &Site, leg: Edge) -> Option<ContourRef> {
        let mut borders = site.obstacles(leg.bounds()).filter(|near| self.0[near.owner.placement][near.owner.contour]);
        borders.find(|border| border.edge.crossings(&leg).next().is_some()).map(|border| border.owner)
    }
}

/// The corners of a way round `crossed`; none if every clear one is too long.
fn detour(site: &Site, loose: &Loose, clamps: &Clamps, crossed: ContourRef, straight: Edge) -> Vec<Point> {
    let Edge { start: from, end: to, .. } = straight;
    let room = (site.job.gap() / 2.0).max(1.0);
    let corners: Vec<Point> = Contour::rectangle(contour(site, crossed).bounds().grown(room)).flatten(1.0);
    let pairs = (0..4).flat_map(|index| {
        [
            vec![corners[index]],
            vec![corners[index], corners[(index + 1) % 4]],
            vec![corners[index], corners[(index + 3) % 4]],
        ]
    });
    let longest = from.distance(to) + (DETOUR * from.distance(to)).max(CHEAP);
    let mut ways: Vec<(f64, Vec<Point>)> = pairs
        .map(|via| (legs(from, &via, to).iter().map(Edge::length).sum(), via))
        .filter(|way| way.0 <= longest)
        .collect();
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_clear = |via: &Vec<Point>| {
        via.iter().flat_map(|corner| site.torches_at(*corner)).all(|at| site.sheet.bounds().contains(at))
            && legs(from, via, to)
                .iter()
                .all(|leg| loose.first_crossed(site, *leg).is_none() && !clamps.are_in_the_way(leg))
    };
    ways.into_iter().map(|way| way.1).find(is_clear).unwrap_or_default()
}

fn legs(from: Point, via: &[Point], to: Point) -> Vec<Edge> {
    [from].iter().chain(via).zip(via.iter().chain([&to])).map(|(start, end)| Edge::line(*start, *end)).collect()
}
