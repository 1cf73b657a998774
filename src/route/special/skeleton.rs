//! The last cuts: the crop line that parts the remnant from the skeleton, and cuts that break the skeleton up.

use super::lines::{along, append_nearest_first};
use crate::geometry::{Bounds, Contour, Edge, Point};
use crate::model::{Role, Stroke, Tab};
use crate::route::circuit::tool_paths;
use crate::route::site::Site;

/// A skeleton cut stops this far short of the centre of a part's kerf, mm.
const SHORT_OF_KERF: f64 = 0.02;
/// It leaves this much metal beside a tab, and is shifted in steps of so many mm to do that.
const CLEAR_OF_TAB: f64 = 3.0;
const SHIFTS: [f64; 7] = [0.0, 10.0, -10.0, 20.0, -20.0, 30.0, -30.0];

pub(super) fn append(site: &Site, strokes: &mut Vec<Stroke>, tabs: &[Tab]) {
    if site.cutting.crop {
        let lines = site.terms.remnants.iter().flat_map(|remnant| &remnant.crop);
        append_nearest_first(strokes, lines.map(|line| line.edges().collect()).collect(), |edges| Stroke {
            from_edge: site.is_on_rim(edges[0].start),
            ..along(edges, Role::Crop)
        });
    }
    if site.cutting.skeleton > 0.0 {
        break_up(site, strokes, tabs);
    }
}

fn break_up(site: &Site, strokes: &mut Vec<Stroke>, tabs: &[Tab]) {
    let used = site.shapes.iter().map(|shape| shape.bounds()).fold(Bounds::EMPTY, Bounds::union);
    let pieces = (used.size().x / site.cutting.skeleton.max(50.0)).round();
    let remnants: Vec<Contour> =
        site.terms.remnants.iter().flat_map(|remnant| round(site, remnant.shape.outline())).collect();
    let zones: Vec<Contour> = site.keep_outs.iter().flat_map(|zone| round(site, &Contour::rectangle(*zone))).collect();
    // A web ends at the sheet's edge or in a kerf, but against a zone or a remnant that is not cropped, in solid metal.
    let solid = [&zones[..], if site.cutting.crop { &[] } else { &remnants }].concat();
    let is_solid = |point: Point| solid.iter().any(|path| path.distance_to_point(point) < 0.01);
    let kept = [remnants, zones].concat();
    for piece in 1..pieces as usize {
        let x = used.min.x + used.size().x * piece as f64 / pieces;
        let webs = webs_sparing(site, x, &kept, tabs).into_iter().map(|web| vec![web]);
        append_nearest_first(strokes, webs.collect(), |edges| {
            let web = if is_solid(edges[0].start) { edges[0].reversed() } else { edges[0] };
            Stroke { from_edge: !is_solid(web.start), ..along(&[web], Role::Skeleton) }
        });
    }
}

/// The webs near `x` that cut no tab away. The line is shifted to spare them all, or as many as it can.
fn webs_sparing(site: &Site, x: f64, kept: &[Contour], tabs: &[Tab]) -> Vec<Edge> {
    let mut best = Vec::new();
    let mut least_lost = usize::MAX;
    for x in SHIFTS.map(|shift| x + shift) {
        let room = |tab: &Tab| tab.width / 2.0 + site.job.kerf + CLEAR_OF_TAB;
        let near: Vec<&Tab> = tabs.iter().filter(|tab| (tab.at.x - x).abs() < room(tab)).collect();
        let spares = |web: &Edge| near.iter().all(|tab| web.distance_to_point(tab.at) >= room(tab));
        let (spared, lost): (Vec<Edge>, Vec<Edge>) = webs_along(site, x, kept).into_iter().partition(spares);
        if lost.len() < least_lost {
            least_lost = lost.len();
            best = spared;
        }
        if least_lost == 0 {
            break;
        }
    }
    best
}

/// The paths within which the tool would touch what an outline holds.
fn round(site: &Site, outline: &Contour) -> impl Iterator<Item = Contour> + use<> {
    tool_paths(outline, site.radius + SHORT_OF_KERF).into_iter().filter(|path| path.signed_area() > 0.0)
}

/// The stretches of the line across the sheet at `x` that run through the skeleton, clear of every part and all that is `kept`.
fn webs_along(site: &Site, x: f64, kept: &[Contour]) -> Vec<Edge> {
    let sheet = site.sheet.bounds();
    let line = Edge::line(Point::new(x, sheet.min.y), Point::new(x, sheet.max.y));
    let mut beside: Vec<usize> =
        site.obstacles(line.bounds().grown(site.radius + 0.1)).map(|obstacle| obstacle.owner.placement).collect();
    beside.sort_unstable();
    beside.dedup();
    let parts = beside.iter().flat_map(|&placement| round(site, site.shapes[placement].outline()));
    let keep_out: Vec<Contour> = parts.chain(kept.iter().cloned()).collect();
    let borders = keep_out.iter().flat_map(Contour::edges).chain(site.sheet.edges());
    let mut stops: Vec<f64> = borders.flat_map(|edge| edge.crossings(&line)).map(|at| at.y).collect();
    stops.sort_by(f64::total_cmp);
    let webs = stops.windows(2).map(|pair| Edge::line(Point::new(x, pair[0]), Point::new(x, pair[1])));
    let in_skeleton = |point: Point| site.sheet.contains(point) && !keep_out.iter().any(|path| path.contains(point));
    webs.filter(|web| web.length() > site.job.kerf.max(0.5) && in_skeleton(web.middle())).collect()
}
