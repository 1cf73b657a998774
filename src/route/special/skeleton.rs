//! The last cuts: the crop line that parts the remnant from the skeleton, and cuts that break the skeleton up.

use super::marks::{along, append_nearest_first};
use crate::geometry::{Bounds, Curve, Edge, Point};
use crate::model::{Role, Stroke};
use crate::route::site::Site;

pub(super) fn append(site: &Site, crop_lines: &[Curve], strokes: &mut Vec<Stroke>) {
    let crops: Vec<Vec<Edge>> = crop_lines.iter().map(|line| line.edges().collect()).collect();
    let on_rim = |point: Point| site.sheet.edges().any(|edge| edge.distance_to_point(point) < site.radius + 0.01);
    append_nearest_first(strokes, crops.clone(), |edges| Stroke {
        from_edge: on_rim(edges[0].start),
        ..along(edges, Role::Crop)
    });
    if site.cutting.skeleton == 0.0 {
        return;
    }
    let used = site.shapes.iter().map(|shape| shape.bounds()).fold(Bounds::EMPTY, Bounds::union);
    let pieces = (used.size().x / site.cutting.skeleton.max(50.0)).round();
    for piece in 1..pieces as usize {
        let x = used.min.x + used.size().x * piece as f64 / pieces;
        let webs = webs_along(site, x, used, crops.iter().flatten()).into_iter().map(|web| vec![web]);
        // Each web starts at the sheet's edge or in the kerf of a part.
        append_nearest_first(strokes, webs.collect(), |edges| Stroke {
            from_edge: true,
            ..along(edges, Role::Skeleton)
        });
    }
}

/// The stretches of the line across the sheet at `x` that run through the skeleton, clear of every part.
fn webs_along<'e>(site: &Site, x: f64, used: Bounds, crops: impl Iterator<Item = &'e Edge>) -> Vec<Edge> {
    let sheet = site.sheet.bounds();
    let line = Edge::line(Point::new(x, sheet.min.y), Point::new(x, sheet.max.y));
    let mut beside: Vec<usize> =
        site.obstacles(line.bounds().grown(site.radius + 0.1)).map(|obstacle| obstacle.owner.placement).collect();
    beside.sort_unstable();
    beside.dedup();
    let keep_out: Vec<_> = beside
        .iter()
        .flat_map(|&placement| crate::route::circuit::tool_paths(site.shapes[placement].outline(), site.radius + 0.02))
        .filter(|path| path.signed_area() > 0.0)
        .collect();
    let crops: Vec<f64> = crops.flat_map(|edge| edge.crossings(&line)).map(|at| at.y).collect();
    let borders =
        keep_out.iter().flat_map(|path| path.edges()).chain(site.sheet.edges()).flat_map(|edge| edge.crossings(&line));
    let mut stops: Vec<f64> = borders.map(|at| at.y).chain(crops.iter().copied()).collect();
    stops.sort_by(f64::total_cmp);
    let webs = stops.windows(2).map(|pair| Edge::line(Point::new(x, pair[0]), Point::new(x, pair[1])));
    // Beyond a crop line, as seen from the parts, lies the remnant.
    let in_remnant = |y: f64| crops.iter().any(|&crop| (crop < y) != (crop < used.centre().y));
    let in_skeleton = |point: Point| {
        site.sheet.contains(point) && !in_remnant(point.y) && !keep_out.iter().any(|path| path.contains(point))
    };
    webs.filter(|web| web.length() > site.job.kerf.max(0.5) && in_skeleton(web.middle())).collect()
}
