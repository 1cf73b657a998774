//! The cuts that part a remnant from the skeleton.

use crate::geometry::{Bounds, Contour, Curve, Edge, Shape, polygon};

/// Booleans round to a thousandth of a millimetre.
const ROUNDING: f64 = 0.002;

/// The stretches of the outline of `rectangles`, half a kerf out, that run through the metal of the sheet.
/// `parted` is what earlier cuts have taken away.
pub(super) fn lines(rectangles: &[Bounds], kerf: f64, sheet: &Shape, parted: &[Bounds]) -> Vec<Curve> {
    let rings: Vec<_> =
        rectangles.iter().map(|rectangle| Contour::rectangle(rectangle.grown(kerf / 2.0)).flatten(1.0)).collect();
    let borders =
        sheet.edges().chain(parted.iter().flat_map(|gone| Contour::rectangle(*gone).edges().collect::<Vec<_>>()));
    let borders: Vec<Edge> = borders.collect();
    let in_metal = |edge: &Edge| {
        let middle = edge.middle();
        edge.length() > ROUNDING
            && sheet.contains(middle)
            && sheet.contours().iter().all(|contour| contour.distance_to_point(middle) > ROUNDING)
            && !parted.iter().any(|gone| gone.grown(ROUNDING).contains(middle))
    };
    let mut lines = Vec::new();
    for region in polygon::to_shapes(polygon::difference(&rings, &[])) {
        let mut runs: Vec<Vec<Edge>> = Vec::new();
        for edge in
            without_flat_corners(&region).outline().edges().flat_map(|edge| split(edge, &borders)).filter(in_metal)
        {
            match runs.last_mut().filter(|run| follows(run, &edge)) {
                Some(run) => run.push(edge),
                None => runs.push(vec![edge]),
            }
        }
        if runs.len() > 1 && follows(&runs[runs.len() - 1], &runs[0][0]) {
            let first = runs.remove(0);
            runs.last_mut().into_iter().for_each(|last| last.extend(&first));
        }
        lines.extend(runs.iter().map(|run| Curve::from_edges(run)));
    }
    lines
}

fn follows(run: &[Edge], edge: &Edge) -> bool {
    run.last().is_some_and(|last| last.end.distance(edge.start) <= ROUNDING)
}

fn split(edge: Edge, borders: &[Edge]) -> Vec<Edge> {
    let crossings = borders.iter().flat_map(|border| edge.crossings(border)).map(|at| edge.share_of(at));
    let mut shares: Vec<f64> = crossings.chain([0.0, 1.0]).collect();
    shares.sort_by(f64::total_cmp);
    shares.windows(2).map(|pair| edge.between(pair[0], pair[1])).collect()
}

/// A polygon without the vertices that booleans leave in the middle of its sides.
pub(super) fn without_flat_corners(shape: &Shape) -> Shape {
    let sharp = |contour: &Contour| {
        let turning = contour.edges().zip(contour.edges().cycle().skip(1));
        let corners = turning.filter(|(before, after)| before.chord().angle_to(after.chord()).abs() > 1e-6);
        Contour::polygon(corners.map(|(before, _)| before.end))
    };
    Shape::new(sharp(shape.outline()), shape.holes().iter().map(sharp))
}
